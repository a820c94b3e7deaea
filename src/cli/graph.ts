import { statSync } from "node:fs";
import { type Files, readFiles, readProgram } from "../driver/files.js";
import type { LintOptions } from "../driver/options.js";
import { openUnits } from "../driver/systems.js";
import type { FoundSystem, OpenUnit } from "../driver/units.js";
import { plugInFile } from "../mailboxes/load.js";
import type { Skipped } from "../model/losses.js";
import { actorGraph } from "../report/graph/actors.js";
import { toDot, toSvg } from "../report/graph/dot.js";
import { type Graph, NO_MAILBOXES, READABLE_NODES } from "../report/graph/model.js";
import { stateGraph } from "../report/graph/states.js";
import { graphPage } from "../report/html/graph.js";
import { toJson } from "../report/index.js";
import { summaryOf } from "../search/portfolio/accounts.js";
import { present, SourceError, UsageError } from "../support/errors.js";
import { count, enumerate } from "../support/words.js";
import { type AnalysisFlags, analysisOptions, progressOn } from "./analysis.js";
import { EXIT, type ExitCode } from "./exit.js";
import { drawFlow } from "./graph-flow.js";
import { complain, emit, guardOutput } from "./output.js";
import { startSpinner } from "./spinner.js";

interface GraphFlags extends AnalysisFlags {
  readonly view: Graph["view"];
  readonly format: "dot" | "svg" | "json" | "html";
  readonly system?: string;
  readonly actor?: string;
  readonly maxNodes?: number;
  readonly output?: string;
  readonly property?: string;
}

interface Choice {
  readonly unit: OpenUnit;
  readonly system: FoundSystem;
}

/** For formats that another program reads. */
const MAX_NODES = 100_000;
/** Enough to see whether the actors have mailboxes. */
const FIRST_STATES = 200;

export async function graphCommand(
  path: string,
  { view, format, system: name, actor, maxNodes, output, property, ...flags }: GraphFlags,
): Promise<ExitCode> {
  if (actor !== undefined && view === "states") throw new UsageError("--actor needs --view actors or --view protocol");
  const needsFlow = view === "protocol" || actor !== undefined;
  if (needsFlow && name !== undefined)
    throw new UsageError("--system does not go with --actor or --view protocol, which look at the whole application");
  const given = await analysisOptions(flags);
  guardOutput(output, [path, property, plugInFile(flags.mailbox, ".")]);
  const files = filesAt(path, property);
  const limit = maxNodes ?? (format === "svg" || format === "html" ? READABLE_NODES : MAX_NODES);
  const spinner = await startSpinner();
  let text: string;
  let unread: readonly Skipped[];
  try {
    const options = { ...given, onProgress: progressOn(spinner) };
    const wantsFlow = needsFlow || (view === "actors" && name === undefined && isFolder(path));
    const request = { path, view, actor, limit, output, isPicture: format !== "json" };
    let graph = wantsFlow ? await drawFlow(files, options, request) : undefined;
    unread = files.unread;
    if (!graph) {
      const { units, skipped, read } = await openUnits(files, options);
      guardOutput(output, read);
      const choice = choose(units, skipped, path, name);
      graph = view === "actors" ? drawActors(choice, options, limit) : drawStates(choice, options, limit);
      unread = skipped.filter(({ part }) => !part);
    }
    if (format === "json") text = toJson(graph);
    else text = format === "dot" ? toDot(graph) : format === "svg" ? await toSvg(graph) : await graphPage(graph);
  } finally {
    spinner.stop();
  }
  emit(text, output);
  complain(unread);
  return EXIT.clean;
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

function filesAt(path: string, property: string | undefined): Files {
  return isFolder(path)
    ? readFiles([path], undefined, property)
    : { sources: [readProgram(path, property)], unread: [], onDisk: true };
}

/** A system goes by its whole name, or by what comes before the name of its file. */
function choose(units: readonly OpenUnit[], skipped: readonly Skipped[], path: string, name?: string): Choice {
  const all = units.flatMap((unit) => unit.systems.map((system) => ({ unit, system })));
  const [problem] = skipped;
  if (all.length === 0)
    throw problem ? new SourceError(problem.reason, problem.location) : new UsageError(`${path} has no actors to draw`);
  const exact = all.filter(({ system }) => name === undefined || system.name === name);
  const named = exact.length > 0 ? exact : all.filter(({ system }) => system.name.startsWith(`${name} in `));
  if (named.length === 1) return present(named[0]);
  const names = (named.length > 0 ? named : all).map(({ system }) => JSON.stringify(system.name));
  const amount = named.length === 0 ? "no system" : count(named.length, "system");
  const has = `${path} has ${amount}${name === undefined ? "" : ` named ${JSON.stringify(name)}`}`;
  throw new UsageError(`${has}; choose with --system: ${enumerate(names, "or")}`);
}

function drawActors({ unit, system: { name, analyze } }: Choice, options: LintOptions, limit: number): Graph {
  const { systems, findings } = unit.report();
  const own = findings.filter(({ system }) => system === name);
  const graph = actorGraph(present(systems.find((system) => system.name === name)), own, limit);
  if ((options.mailbox ?? "auto") === "auto") return graph;
  const { representative } = analyze({ ...options, maxStates: FIRST_STATES }, true).portfolio;
  return present(representative.graph).view.hasMailboxes ? graph : { ...graph, notes: [NO_MAILBOXES, ...graph.notes] };
}

function drawStates({ system }: Choice, options: LintOptions, limit: number): Graph {
  const analysis = system.analyze(options, true);
  const { portfolio } = analysis;
  const search = portfolio.representative;
  return stateGraph(present(search.graph), summaryOf(search, portfolio), analysis.report().system, limit);
}
