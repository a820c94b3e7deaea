/** The views of `graph` that come from the message flow of Scala and Java, and not from a search. */
import type { Files } from "../driver/files.js";
import { DEFAULT_MAX_STATES, type LintOptions } from "../driver/options.js";
import { modulesAround } from "../driver/systems.js";
import { isTestCode } from "../flow/jvm/test-code.js";
import { applicationGraph } from "../report/graph/application.js";
import { condensed } from "../report/graph/condense.js";
import { type ActorDefinition, definitionsOf } from "../report/graph/definitions.js";
import type { Graph } from "../report/graph/model.js";
import { protocolGraph } from "../report/graph/protocol.js";
import { present, UsageError } from "../support/errors.js";
import { isJvm } from "../support/source.js";
import { count, enumerate, suggest } from "../support/words.js";
import { guardOutput } from "./output.js";

interface FlowRequest {
  readonly path: string;
  readonly view: Graph["view"];
  readonly actor: string | undefined;
  readonly limit: number;
  readonly output: string | undefined;
  readonly isPicture: boolean;
}

/** Nothing if the files have no Scala or Java actors, and the view can be drawn of another language. */
export async function drawFlow(files: Files, options: LintOptions, request: FlowRequest): Promise<Graph | undefined> {
  const { path, view, actor, limit } = request;
  const needsFlow = view === "protocol" || actor !== undefined;
  const given = files.sources.filter(({ file }) => isJvm(file));
  if (given.length === 0) {
    if (!needsFlow) return undefined;
    const flag = view === "protocol" ? "--view protocol" : "--actor";
    throw new UsageError(`${flag} is only for Scala and Java, and ${path} has neither`);
  }
  const read = [...given, ...(await modulesAround(given))];
  guardOutput(
    request.output,
    read.map(({ file }) => file),
  );
  // Tests send to every actor, and would hide what the application itself does.
  const sources = given.every(isTestCode) ? read : read.filter((source) => !isTestCode(source));
  options.onProgress?.({ system: path, states: 0 });
  const { flowOf } = await import("../driver/languages/application.js");
  const flow = await flowOf(sources, options.maxStates ?? DEFAULT_MAX_STATES);
  const scope = new Set(given.map(({ file }) => file));
  const all = definitionsOf(flow);
  const local = all.filter(({ location }) => scope.has(location.file));
  if (local.length === 0) {
    if (!needsFlow) return undefined;
    throw new UsageError(`${path} defines no Scala or Java actor`);
  }
  const chosen = needsFlow ? chooseActor(local, path, actor) : undefined;
  const graph =
    chosen && view === "protocol"
      ? protocolGraph(chosen, limit)
      : applicationGraph(flow, all, { name: path, scope, focus: chosen, maxNodes: limit });
  return request.isPicture ? condensed(graph) : graph;
}

/** An actor goes by the name that tells it from the others, by its simple name, or by its qualified one. */
function chooseActor(all: readonly ActorDefinition[], path: string, name: string | undefined): ActorDefinition {
  const exact = all.filter((one) => name === undefined || one.name === name);
  const named = exact.length > 0 ? exact : all.filter(({ aliases }) => aliases.some((alias) => alias === name));
  if (named.length === 1) return present(named[0]);
  const names = (named.length > 0 ? named : all).map((one) => one.name);
  const amount = named.length === 0 ? "no actor" : count(named.length, "actor");
  const has = `${path} has ${amount}${name === undefined ? "" : ` named ${JSON.stringify(name)}`}`;
  const spellings = all.flatMap((one) => [one.name, ...one.aliases]);
  const hint = name !== undefined && named.length === 0 ? suggest(name, spellings) : "";
  const quoted = names.toSorted().map((one) => JSON.stringify(one));
  throw new UsageError(has + (hint || `; choose with --actor: ${enumerate(quoted, "or")}`));
}
