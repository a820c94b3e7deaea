import { readProgram } from "../driver/files.js";
import { analysisOf } from "../driver/languages/programs.js";
import { lowerSource } from "../frontends/index.js";
import { plugInFile } from "../mailboxes/load.js";
import { actorGraph } from "../report/graph/actors.js";
import { toDot, toSvg } from "../report/graph/dot.js";
import { READABLE_NODES } from "../report/graph/model.js";
import { stateGraph } from "../report/graph/states.js";
import { graphPage } from "../report/html/graph.js";
import { toJson } from "../report/index.js";
import { summaryOf } from "../search/portfolio/accounts.js";
import { productOf } from "../search/product/product-search.js";
import { type AnalysisFlags, analysisOptions, progressOn } from "./analysis.js";
import { EXIT, type ExitCode } from "./exit.js";
import { emit, guardOutput } from "./output.js";
import { startSpinner } from "./spinner.js";

interface GraphFlags extends AnalysisFlags {
  readonly view: "states" | "actors";
  readonly format: "dot" | "svg" | "json" | "html";
  readonly maxNodes?: number;
  readonly output?: string;
  readonly property?: string;
}

/** For formats that another program reads. */
const MAX_NODES = 100_000;

export async function graphCommand(
  file: string,
  { view, format, maxNodes, output, property, ...flags }: GraphFlags,
): Promise<ExitCode> {
  const options = await analysisOptions(flags);
  guardOutput(output, [file, property, plugInFile(flags.mailbox, ".")]);
  const program = await lowerSource(readProgram(file, property));
  const limit = maxNodes ?? (format === "svg" || format === "html" ? READABLE_NODES : MAX_NODES);
  const spinner = await startSpinner();
  let text: string;
  try {
    const analysis = analysisOf(program, { ...options, onProgress: progressOn(spinner) }, view === "states").run();
    const { representative: search } = analysis.portfolio;
    const { system, findings } = analysis.report();
    const graph =
      view === "actors"
        ? actorGraph(system, findings, limit)
        : stateGraph(productOf(search), summaryOf(search, analysis.portfolio), system, limit);
    if (format === "json") text = toJson(graph);
    else text = format === "dot" ? toDot(graph) : format === "svg" ? await toSvg(graph) : await graphPage(graph);
  } finally {
    spinner.stop();
  }
  emit(text, output);
  return EXIT.clean;
}
