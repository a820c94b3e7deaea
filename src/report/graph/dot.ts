import { printable } from "../terminal.js";
import type { Graph, GraphNode } from "./model.js";

const MANY_EDGES = 120;
const RED = "#c62828";
const NODE_STYLES: Readonly<Record<GraphNode["kind"], string>> = {
  normal: "",
  initial: ', penwidth=2, fillcolor="#e3f0ff"',
  alarm: `, color="${RED}", fillcolor="#fdeaea"`,
  rest: ', style="rounded,dashed"',
};

/** Graphviz reads backslashes as escapes and ampersands as entities, even inside quotes. */
function quoted(text: string, lineEnd = "\\n"): string {
  const lines = text.split("\n").map((line) => printable(line).replace(/[\\"]/g, "\\$&").replaceAll("&", "&amp;"));
  return `"${lines.join(lineEnd)}${lineEnd === "\\l" ? lineEnd : ""}"`;
}

/** With `titled`, the name and the notes are part of the picture. */
export function toDot({ name, view, notes, nodes, edges }: Graph, titled = true): string {
  const title = titled ? `label=${quoted([printable(name), ...notes].join("\n"))}, labelloc=t, ` : "";
  // The best layout of many edges takes minutes, so Graphviz is told to settle for less.
  const effort = edges.length > MANY_EDGES ? "nslimit=1, nslimit1=1, mclimit=0.1, searchsize=5, splines=line, " : "";
  const lines = [
    `graph [${title}${effort}rankdir=${view === "actors" ? "LR" : "TB"}, fontname="Helvetica", fontsize=12];`,
    'node [shape=box, style="rounded,filled", color="#55606e", fillcolor="#f6f8fa", fontname="Helvetica", fontsize=11, margin="0.15,0.07"];',
    'edge [color="#55606e", fontname="Helvetica", fontsize=10, arrowsize=0.7];',
    ...nodes.map(
      ({ id, label, kind }) =>
        `n${id} [label=${quoted(label, view === "states" ? "\\l" : "\\n")}${NODE_STYLES[kind]}];`,
    ),
    ...edges.map(
      ({ from, to, label, alarm }) =>
        `n${from} -> n${to} [label=${quoted(` ${label} `)}${alarm ? `, color="${RED}", fontcolor="${RED}"` : ""}];`,
    ),
  ];
  return `digraph ${view} {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}

let graphviz: ReturnType<typeof import("@viz-js/viz").instance> | undefined;

/** Lays the graph out with Graphviz compiled to WebAssembly, so none has to be installed. */
export async function toSvg(graph: Graph, titled = true): Promise<string> {
  graphviz ??= import("@viz-js/viz").then(({ instance }) => instance());
  return (await graphviz).renderString(toDot(graph, titled), { format: "svg" });
}
