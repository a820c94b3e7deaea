import type { MailboxAbstraction } from "./mailbox.js";

type Edge = readonly [from: number, to: number];

/** The queue is some walk from `head` to `tail`. The edges are sorted, and `head` reaches them all. */
type Graph = { readonly head: number; readonly tail: number; readonly edges: readonly Edge[] } | null;

function reachedFrom(head: number, edges: readonly Edge[]): Set<number> {
  const nodes = new Set([head]);
  for (const node of nodes) for (const [from, to] of edges) if (from === node) nodes.add(to);
  return nodes;
}

/** Which message may follow which. It keeps order however long the queue is, and forgets how often a cycle repeats. */
export const graphMailbox: MailboxAbstraction<Graph> = {
  name: "graph",
  empty: null,
  enqueue(graph, message) {
    if (!graph) return { head: message, tail: message, edges: [] };
    const others = graph.edges.filter(([from, to]) => from !== graph.tail || to !== message);
    const edges = [...others, [graph.tail, message] as const].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    return { head: graph.head, tail: message, edges };
  },
  *dequeue(graph) {
    if (!graph) return;
    // Where head and tail meet, this may be the last message, even if the node has successors.
    if (graph.head === graph.tail) yield [graph.head, null];
    for (const [from, head] of graph.edges) {
      if (from !== graph.head) continue;
      const nodes = reachedFrom(head, graph.edges);
      yield [from, { head, tail: graph.tail, edges: graph.edges.filter(([node]) => nodes.has(node)) }];
    }
  },
  // Every node reaches the tail, so there is exactly one walk only if the graph is a chain that ends there.
  size(graph) {
    if (!graph) return 0;
    const sources = new Set(graph.edges.map(([from]) => from));
    return sources.size === graph.edges.length && !sources.has(graph.tail)
      ? sources.size + 1
      : Number.POSITIVE_INFINITY;
  },
  key: (graph) => (graph ? `${graph.head} ${graph.tail} ${graph.edges}` : ""),
  messages: (graph) => (graph ? [graph.head, ...graph.edges.flat()] : []),
  show(graph, nameOf) {
    if (!graph) return "[]";
    const nodes = [...reachedFrom(graph.head, graph.edges)].map(nameOf);
    if (Number.isFinite(graphMailbox.size(graph))) return `[${nodes.join(", ")}]`;
    const edges = graph.edges.map((edge) => edge.map(nameOf).join("→"));
    return `[${nameOf(graph.head)} … ${nameOf(graph.tail)}] by ${edges.join(", ")}`;
  },
};
