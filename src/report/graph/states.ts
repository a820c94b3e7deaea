import type { OtherStep } from "../../model/state-view.js";
import type { SearchSummary } from "../../model/summaries.js";
import type { FlowGraph } from "../../search/flow-graph.js";
import { remember } from "../../support/collections.js";
import { count } from "../../support/words.js";
import type { SystemReport } from "../report.js";
import { printable } from "../terminal.js";
import {
  atMost,
  caveatsOf,
  EDGES_PER_NODE,
  EdgeSet,
  type Graph,
  type GraphEdge,
  type GraphNode,
  NO_MAILBOXES,
} from "./model.js";

const MAX_LINES = 12;
const MAX_LINE = 90;
const END = "(the run ends)";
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
export function stateGraph(graph: FlowGraph, summary: SearchSummary, system: SystemReport, maxNodes: number): Graph {
  const { mailbox, values, states, transitions } = summary;
  const { stateCount } = graph.exploration;
  const size = `${count(states, "state")} and ${count(transitions, "transition")}`;
  const notes = [
    graph.view.hasMailboxes
      ? `${size}, with the ${mailbox} mailbox and ${values} values.`
      : `${size}, with ${values} values. ${NO_MAILBOXES}`,
    ...caveatsOf(system),
  ];

  const fits = (nodes: number, edges: number): boolean => nodes <= maxNodes && edges <= EDGES_PER_NODE * maxNodes;
  // The steps that are no transitions, and the end of a run, can make a graph too big.
  const full = fits(states, transitions) ? whole(graph) : undefined;
  const tooBig = !full || (graph.view.otherSteps !== undefined && !fits(full.nodes.length, full.edges.length));
  const drawn = Math.min(stateCount, MAX_MERGED);
  let drawing = tooBig ? merged(graph, drawn, true) : full;
  if (tooBig) {
    const withTags = fits(drawing.nodes.length, drawing.edges.length);
    if (!withTags) drawing = merged(graph, drawn, false);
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

function clip(text: string): string {
  const letters = [...printable(text)];
  return letters.length > MAX_LINE ? `${letters.slice(0, MAX_LINE - 1).join("")}…` : letters.join("");
}

function labelOf(lines: readonly string[], ...last: string[]): string {
  return [...atMost(lines, MAX_LINES).map(clip), ...last].join("\n");
}

function kindOf({ view }: FlowGraph, state: number): GraphNode["kind"] {
  return view.hasFailedActor(state) ? "alarm" : state === 0 ? "initial" : "normal";
}

/** The steps from a state, or nothing if the search has not got that far. */
function stepsOf({ exploration, view }: FlowGraph, state: number): OtherStep[] | undefined {
  const transitions = exploration.transitionsOf(state);
  const own = transitions?.map(([step, successor, isAlarming]) => ({ lines: view.step(step), successor, isAlarming }));
  return own && [...own, ...(view.otherSteps?.(state) ?? [])];
}

/** All steps that end a run lead to one node, which comes last. */
function withEnd({ nodes, edges }: Drawing): Drawing {
  const id = nodes.length;
  return { nodes: edges.some(({ to }) => to === id) ? [...nodes, { id, label: END, kind: "alarm" }] : nodes, edges };
}

function whole(graph: FlowGraph): Drawing {
  const { stateCount } = graph.exploration;
  const drawing: Drawing = { nodes: [], edges: [] };
  for (let state = 0; state < stateCount; state++) {
    const steps = stepsOf(graph, state);
    const label = labelOf(graph.view.lines(state), ...(steps ? [] : ["(not explored)"]));
    drawing.nodes.push({ id: state, label, kind: kindOf(graph, state) });
    for (const { lines, successor, isAlarming: alarm } of steps ?? []) {
      if (successor === undefined || successor < stateCount)
        drawing.edges.push({ from: state, to: successor ?? stateCount, label: labelOf(lines), alarm });
    }
  }
  return withEnd(drawing);
}

function merged(graph: FlowGraph, states: number, withTags: boolean): Drawing {
  const groups = new Map<string, { id: number; lines: string[]; kind: GraphNode["kind"]; size: number }>();
  const groupOf = Array.from({ length: states }, (_, state) => {
    const lines = graph.view.outline(state, withTags);
    const group = remember(groups, lines.join("\n"), () => ({
      id: groups.size,
      lines,
      kind: kindOf(graph, state),
      size: 0,
    }));
    group.size++;
    return group.id;
  });
  const edges = new EdgeSet();
  const labels = new Map<string, string>();
  groupOf.forEach((from, state) => {
    for (const { lines, successor, isAlarming: alarm } of stepsOf(graph, state) ?? []) {
      const to = successor === undefined ? groups.size : groupOf[successor];
      if (to === undefined || (to === from && !alarm && withTags)) continue;
      const label = remember(labels, lines.join("\n"), () => labelOf(lines));
      edges.add(from, to, label, alarm);
    }
  });
  const nodes = [...groups.values()].map(({ id, lines, kind, size }) => {
    return { id, kind, label: labelOf(lines, `(${count(size, "state")})`) };
  });
  return withEnd({ nodes, edges: edges.toArray(3) });
}

/** Nodes are numbered as they were found, so each is reached through lower ones. */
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
