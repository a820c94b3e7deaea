import type { SearchSummary } from "../../model/summaries.js";
import type { ProductSearch } from "../../search/product/product-search.js";
import { remember } from "../../support/collections.js";
import { count } from "../../support/words.js";
import type { SystemReport } from "../report.js";
import { Labels } from "./labels.js";
import { atMost, caveatsOf, EDGES_PER_NODE, EdgeSet, type Graph, type GraphEdge, type GraphNode } from "./model.js";

const MAX_LINES = 12;
/** A summary looks at no more states than this. */
const MAX_MERGED = 100_000;

interface Drawing {
  readonly nodes: GraphNode[];
  readonly edges: GraphEdge[];
}

/**
 * The flow graph of a search. If it is too big, states are merged by behaviors and waiting tags, or by behaviors alone; if that
 * is still too big, only the nodes nearest to the start are kept.
 */
export function stateGraph(
  search: ProductSearch,
  summary: SearchSummary,
  system: SystemReport,
  maxNodes: number,
): Graph {
  const { mailbox, values, states, transitions } = summary;
  const labels = new Labels(search.space);
  const notes = [
    `${count(states, "state")} and ${count(transitions, "transition")}, with the ${mailbox} mailbox and ${values} values.`,
  ];
  notes.push(...caveatsOf(system));

  const fits = (nodes: number, edges: number): boolean => nodes <= maxNodes && edges <= EDGES_PER_NODE * maxNodes;
  const tooBig = !fits(states, transitions);
  const drawn = Math.min(search.stateCount, MAX_MERGED);
  let drawing = tooBig ? merged(search, labels, drawn, true) : whole(search, labels, search.stateCount);
  if (tooBig) {
    const withTags = fits(drawing.nodes.length, drawing.edges.length);
    if (!withTags) drawing = merged(search, labels, drawn, false);
    const which = states > MAX_MERGED ? `of the first ${count(MAX_MERGED, "state")}, those` : "states";
    notes.push(
      `Summarized: ${which} in which every actor has the same behavior${withTags ? " and waiting tags" : ""} are one node.`,
    );
    const all = drawing.nodes.length;
    drawing = nearest(drawing, maxNodes);
    if (drawing.nodes.at(-1)?.kind === "rest")
      notes.push(`Of ${count(all, "node")}, those nearest to the start are shown.`);
  }
  return {
    version: 1,
    name: system.name,
    view: "states",
    complete: system.complete,
    notes,
    summarized: tooBig,
    ...drawing,
  };
}

function kindOf(search: ProductSearch, state: number): GraphNode["kind"] {
  const failed = search.product
    .componentsOf(state)
    .some((component) => component.kind === "process" && component.local.pending.kind === "failed");
  return failed ? "alarm" : state === 0 ? "initial" : "normal";
}

function whole(search: ProductSearch, labels: Labels, states: number): Drawing {
  const drawing: Drawing = { nodes: [], edges: [] };
  for (let state = 0; state < states; state++) {
    const lines = search.product.componentsOf(state).map((component) => labels.component(component));
    const transitions = search.exploration.transitionsOf(state);
    const label = [...atMost(lines, MAX_LINES), ...(transitions ? [] : ["(not explored)"])].join("\n");
    drawing.nodes.push({ id: state, label, kind: kindOf(search, state) });
    for (const [move, to, alarm] of transitions ?? []) {
      if (to < states) drawing.edges.push({ from: state, to, label: labels.move(move), alarm });
    }
  }
  return drawing;
}

function merged(search: ProductSearch, labels: Labels, states: number, withTags: boolean): Drawing {
  const groups = new Map<string, { id: number; lines: string[]; kind: GraphNode["kind"]; size: number }>();
  const groupOf = Array.from({ length: states }, (_, state) => {
    const lines = search.product.componentsOf(state).flatMap((component) => labels.outline(component, withTags) ?? []);
    const group = remember(groups, lines.join("\n"), () => ({
      id: groups.size,
      lines,
      kind: kindOf(search, state),
      size: 0,
    }));
    group.size++;
    return group.id;
  });
  const edges = new EdgeSet();
  groupOf.forEach((from, state) => {
    for (const [move, successor, alarm] of search.exploration.transitionsOf(state) ?? []) {
      const to = groupOf[successor];
      if (to !== undefined && (to !== from || alarm || !withTags)) edges.add(from, to, labels.move(move), alarm);
    }
  });
  const nodes = [...groups.values()].map(({ id, lines, kind, size }) => {
    return { id, kind, label: [...atMost(lines, MAX_LINES), `(${count(size, "state")})`].join("\n") };
  });
  return { nodes, edges: edges.toArray(3) };
}

/** Nodes are numbered breadth first, so the lowest are the nearest. */
function nearest(drawing: Drawing, maxNodes: number): Drawing {
  const { nodes, edges } = drawing;
  const maxEdges = EDGES_PER_NODE * maxNodes;
  if (nodes.length <= maxNodes && edges.length <= maxEdges) return drawing;
  const reach = edges.map(({ from, to }) => Math.max(from, to)).sort((a, b) => a - b);
  const kept = Math.max(1, Math.min(maxNodes - 1, reach[maxEdges - maxNodes] ?? maxNodes));
  const onward = new EdgeSet();
  for (const { from, to, alarm } of edges) if (from < kept && to >= kept) onward.add(from, kept, "", alarm);
  return {
    nodes: [...nodes.slice(0, kept), { id: kept, label: count(nodes.length - kept, "more node"), kind: "rest" }],
    edges: [...edges.filter(({ from, to }) => from < kept && to < kept), ...onward.toArray(1)],
  };
}
