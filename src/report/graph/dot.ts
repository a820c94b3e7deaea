import { groupBy } from "../../support/collections.js";
import { printable } from "../terminal.js";
import type { Graph, GraphEdge, GraphNode } from "./model.js";

const MANY_EDGES = 120;
const RED = "#c62828";
const GREEN = "#2e8540";
const PURPLE = "#8444ad";
const NODE_STYLES: Readonly<Record<GraphNode["kind"], string>> = {
  normal: "",
  initial: ', penwidth=2, fillcolor="#e3f0ff"',
  alarm: `, color="${RED}", fillcolor="#fdeaea"`,
  rest: ', style="rounded,dashed"',
  caller: ', shape=note, style=filled, fillcolor="#fff6d9"',
  stream: `, shape=hexagon, style=filled, color="${PURPLE}", fillcolor="#f3e9fa", margin=0.03`,
  start: ', shape=circle, style=filled, fillcolor="#e3f0ff", penwidth=2, margin=0',
  stop: ", shape=doublecircle, style=filled, margin=0",
};
const EDGE_STYLES: Readonly<Record<NonNullable<GraphEdge["kind"]>, string>> = {
  send: "",
  transition: "",
  create: `, color="${GREEN}", fontcolor="${GREEN}", penwidth=1.6, arrowhead=odiamond, arrowsize=1`,
  event: `, color="${PURPLE}", fontcolor="${PURPLE}"`,
};

/** Graphviz reads backslashes as escapes and ampersands as entities, even inside quotes. */
function quoted(text: string, lineEnd = "\\n"): string {
  const lines = text.split("\n").map((line) => printable(line).replace(/[\\"]/g, "\\$&").replaceAll("&", "&amp;"));
  return `"${lines.join(lineEnd)}${lineEnd === "\\l" ? lineEnd : ""}"`;
}

function tooltip(attribute: string, lines: readonly string[] | undefined): string {
  // Graphviz reads the backslashes of a tooltip twice.
  const escaped = lines?.map((line) => line.replaceAll("\\", "\\\\"));
  return escaped?.length ? `, ${attribute}=${quoted(escaped.join("\n"))}` : "";
}

function nodeLines({ view, nodes }: Graph): string[] {
  const line = ({ id, label, kind, details }: GraphNode): string =>
    `n${id} [label=${quoted(label, view === "states" ? "\\l" : "\\n")}${NODE_STYLES[kind]}${tooltip("tooltip", details)}];`;
  return [...groupBy(nodes, (node) => node.package)].flatMap(([name, members], index) =>
    name === undefined
      ? members.map(line)
      : [
          `subgraph cluster${index} {`,
          `  graph [label=${quoted(name)}, tooltip=" ", labeljust=l, fontsize=16, style="rounded,filled", color="#c5ccd6", fillcolor="#eef1f5"];`,
          ...members.map((node) => `  ${line(node)}`),
          "}",
        ],
  );
}

function edgeLine({ from, to, label, alarm, kind, messages, inferred }: GraphEdge): string {
  const attributes = [
    `label=${kind === "transition" && label ? quoted(label.replace(/^/gm, " "), "\\l") : quoted(kind && !label ? "" : ` ${label} `)}`,
    alarm ? `, color="${RED}", fontcolor="${RED}"` : "",
    kind ? EDGE_STYLES[kind] : "",
    inferred ? ", style=dashed" : "",
    tooltip("tooltip", messages),
    tooltip("labeltooltip", messages),
  ];
  return `n${from} -> n${to} [${attributes.join("")}];`;
}

/** Whether no edge leaves its package, so that Graphviz can lay each out alone and then fit them together. */
function isInPanels({ nodes, edges }: Graph): boolean {
  const packages = new Map(nodes.map((node) => [node.id, node.package]));
  return edges.every(({ from, to }) => packages.get(from) !== undefined && packages.get(from) === packages.get(to));
}

/** With `titled`, the name and the notes are part of the picture. */
export function toDot(graph: Graph, titled = true): string {
  const { name, view, notes, edges } = graph;
  const title = titled ? `label=${quoted([printable(name), ...notes].join("\n"))}, labelloc=t, ` : "";
  const isFlow = edges.some(({ kind }) => kind);
  const isPacked = isFlow && isInPanels(graph);
  // The best layout of many edges takes minutes, so Graphviz is told to settle for less.
  const isLarge = edges.length > MANY_EDGES && !isPacked;
  const effort = isLarge ? "nslimit=1, nslimit1=1, mclimit=0.1, searchsize=5, splines=line, " : "";
  const layout = isPacked ? "pack=8, packmode=clust, nodesep=0.15, ranksep=0.15, " : isFlow ? "nodesep=0.3, " : "";
  const lines = [
    `graph [${title}${effort}${layout}rankdir=${view === "actors" ? "LR" : "TB"}, fontname="Helvetica", fontsize=12];`,
    'node [shape=box, style="rounded,filled", color="#55606e", fillcolor="#f6f8fa", fontname="Helvetica", fontsize=11, margin="0.15,0.07"];',
    'edge [color="#55606e", fontname="Helvetica", fontsize=10, arrowsize=0.7];',
    // In a packed graph, Graphviz loses the label of an edge that spans only one rank.
    ...(isPacked ? ["edge [minlen=2];"] : []),
    ...nodeLines(graph),
    ...edges.map(edgeLine),
  ];
  return `digraph ${view} {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}

let graphviz: ReturnType<typeof import("@viz-js/viz").instance> | undefined;

/** Lays the graph out with Graphviz compiled to WebAssembly, so none has to be installed. */
export async function toSvg(graph: Graph, titled = true): Promise<string> {
  graphviz ??= import("@viz-js/viz").then(({ instance }) => instance());
  return (await graphviz).renderString(toDot(graph, titled), { format: "svg" });
}
