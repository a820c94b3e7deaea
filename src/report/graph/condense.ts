/** Makes the picture of a crowded message flow readable. The JSON has the graph as it was. */
import { groupBy, remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { count } from "../../support/words.js";
import { clipped } from "./labels.js";
import { atMost, type Graph, type GraphEdge, type GraphNode } from "./model.js";

/** A graph with more edges is crowded. */
const FEW_CONTACTS = 70;
const FEW_TRANSITIONS = 30;
/** A state that more than half of the states lead to, and at least so many, is a common target. */
const LEAST_SOURCES = 5;

export function condensed(graph: Graph): Graph {
  if (graph.view === "protocol") return graph.edges.length > FEW_TRANSITIONS ? withCommonTargets(graph) : graph;
  const hasFocus = graph.nodes.some(({ kind }) => kind === "initial");
  if (hasFocus) return { ...graph, nodes: graph.nodes.map((node) => ({ ...node, package: undefined })) };
  const short = withShortPackages(graph);
  return graph.edges.length > FEW_CONTACTS ? byPackage(short) : short;
}

/** Leaves out what all packages start with, and a package that has every actor. */
function withShortPackages(graph: Graph): Graph {
  const packages = [...new Set(graph.nodes.flatMap((node) => node.package ?? []))].map((name) => name.split("."));
  const [first = []] = packages;
  const differs = first.findIndex((part, index) => packages.some((other) => other[index] !== part));
  const shared = differs < 0 ? first.length : differs;
  const shorten = (name: string): string => name.split(".").slice(shared).join(".") || name;
  const nodes = graph.nodes.map((node) => ({
    ...node,
    package: node.package && packages.length > 1 ? shorten(node.package) : undefined,
  }));
  return { ...graph, nodes };
}

/**
 * Lines between packages would cross the whole picture. So each package is drawn apart with all that its actors send, and
 * gets a copy of each receiver that is defined elsewhere. A caller is drawn apart in the same way.
 */
function byPackage(graph: Graph): Graph {
  const homeOf = ({ kind, package: name, label }: GraphNode): string | undefined =>
    kind === "caller"
      ? `${label} (no actor)`
      : kind === "stream" || kind === "rest"
        ? undefined
        : (name ?? "(no package)");
  const copies = new Map<string, GraphNode>();
  const within = (node: GraphNode, home: string | undefined): number => {
    if (homeOf(node) === home) return node.id;
    const kind = node.kind === "stream" ? "stream" : "rest";
    const label = node.package ? `${node.label}\nin ${node.package}` : node.label;
    const copy = (): GraphNode => ({ ...node, id: graph.nodes.length + copies.size, kind, label, package: home });
    return remember(copies, `${node.id} ${home}`, copy).id;
  };
  // A creation and the sends to the same actor share a line.
  const edges = [...groupBy(graph.edges, ({ from, to }) => `${from} ${to}`).values()].map((group): GraphEdge => {
    const edge = present(group.find(({ kind }) => kind !== "create") ?? group[0]);
    const [from, to] = [present(graph.nodes[edge.from]), present(graph.nodes[edge.to])];
    const home = homeOf(from) ?? homeOf(to);
    const kind = group.some((one) => one.kind === "create") ? "create" : edge.kind;
    return { ...edge, from: within(from, home), to: within(to, home), kind, label: shortest(edge) };
  });
  const used = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const own = graph.nodes.map((node) => ({ ...node, package: homeOf(node) }));
  const nodes = [...own.filter((node) => node.package !== undefined || used.has(node.id)), ...copies.values()];
  const note =
    "Each package shows what its actors send. A dashed box is defined elsewhere. --actor NAME shows one actor.";
  return { ...graph, nodes, edges, notes: [...graph.notes, note] };
}

/** The first line of a label, and a count of the other messages. */
function shortest({ label, messages = [] }: GraphEdge): string {
  const [first = "", ...others] = label.split("\n");
  return others.length === 0 ? label : `${first} +${messages.length - 1}`;
}

/** The edges into a common target become one, from a node that names their sources. Loops become a line of their node. */
function withCommonTargets(graph: Graph): Graph {
  const states = graph.nodes.filter(({ kind }) => kind === "normal");
  const loops = new Map(graph.edges.flatMap((edge) => (edge.from === edge.to ? [[edge.from, edge] as const] : [])));
  const nodes = graph.nodes.map((node): GraphNode => {
    const tags = loops.get(node.id)?.messages?.map(tagIn) ?? [];
    const lists = Object.entries({ "stays on": tags, ...node.fates }).filter(([, { length }]) => length > 0);
    const facts = lists.map(([verb, own]) => `${verb} ${own.length === 1 ? clipped(present(own[0]), 24) : own.length}`);
    const [title, ...lines] = node.label.split("\n");
    const rows = facts.flatMap((_, index) => (index % 2 === 0 ? facts.slice(index, index + 2).join(", ") : []));
    const label = [title, ...rows, ...lines.slice(Object.keys(node.fates ?? {}).length)].join("\n");
    const stays = tags.length > 0 ? [`stays on ${tags.join(", ")}`] : [];
    return { ...node, label, details: [...(node.details ?? []), ...stays] };
  });
  const moves = graph.edges.filter(({ from, to }) => from !== to);
  const edges: GraphEdge[] = [];
  for (const [to, incoming] of groupBy(moves, (edge) => edge.to)) {
    const common = incoming.filter(({ from, inferred }) => !inferred && graph.nodes[from]?.kind === "normal");
    if (common.length < LEAST_SOURCES || common.length <= states.length / 2) {
      edges.push(...incoming.map((edge) => ({ ...edge, label: briefly(edge) })));
      continue;
    }
    const sources = new Set(common.map(({ from }) => from));
    const titleOf = (id: number): string => present(present(graph.nodes[id]).label.split("\n")[0]);
    const missing = states.filter(({ id }) => id !== to && !sources.has(id)).map(({ id }) => titleOf(id));
    const lines = missing.length === 0 ? ["any other state"] : ["any other state but", ...atMost(missing, 8)];
    const from = nodes.length;
    nodes.push({ id: from, label: lines.join("\n"), kind: "rest", details: [...sources].map(titleOf) });
    const byTag = groupBy(
      common.flatMap(({ messages = [] }) => [...new Set(messages.map(tagIn))]),
      (tag) => tag,
    );
    const messages = [...byTag]
      .sort(([, a], [, b]) => b.length - a.length)
      .map(([tag, { length }]) => (length < common.length ? `${tag} (in ${count(length, "state")})` : tag));
    const label = atMost(messages, 4).join("\n");
    edges.push({ from, to, label, alarm: false, kind: "transition", messages });
    edges.push(...incoming.filter((edge) => !common.includes(edge)).map((edge) => ({ ...edge, label: briefly(edge) })));
  }
  return {
    ...graph,
    nodes,
    edges,
    notes: [...graph.notes, "A state counts its other messages, and its tooltip lists them."],
  };
}

/** What a line of a transition has before its effects. A tag in quotes may have a slash of its own. */
function tagIn(line: string): string {
  return /^(?:"(?:[^"\\]|\\.)*")?.*?(?= \/ |$)/s.exec(line)?.[0] ?? line;
}

/** The first message of a label, with its effects on a line of their own. */
function briefly({ label, messages = [] }: GraphEdge): string {
  const [first = "", ...others] = label.split("\n");
  const tag = tagIn(first);
  const lines = [others.length > 0 ? `${tag} +${messages.length - 1}` : tag, first.slice(tag.length)];
  return lines.filter(Boolean).join("\n");
}
