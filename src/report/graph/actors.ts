import type { Finding } from "../../rules/finding.js";
import { remember } from "../../support/collections.js";
import { type Location, spanKey } from "../../support/location.js";
import { count } from "../../support/words.js";
import type { SystemReport } from "../report.js";
import { printable } from "../terminal.js";
import { caveatsOf, EDGES_PER_NODE, EdgeSet, type Graph, type GraphNode } from "./model.js";

interface Party {
  readonly name: string;
  /** Nothing for one that is no create, such as a callback or the dead letters. */
  readonly bound: number | null | undefined;
  readonly locations: readonly Location[];
}

/** Traffic goes by names, so the creates of one name are one party, with the largest of their bounds. */
function partiesOf({ actors, traffic }: SystemReport): Party[] {
  const parties = new Map<string, Party>();
  for (const { name, location, bound } of actors) {
    const { bound: other = 0, locations = [] } = parties.get(name) ?? {};
    const larger = bound === null || other === null ? null : Math.max(bound, other);
    parties.set(name, { name, bound: larger, locations: [...locations, location] });
  }
  for (const name of traffic.flatMap(({ from, to }) => [from, to]))
    remember(parties, name, () => ({ name, bound: undefined, locations: [] }));
  parties.delete("main");
  return [...parties.values()];
}

/** Who sends what to whom. Of too many actors it keeps those with findings, and then the busiest. */
export function actorGraph(system: SystemReport, findings: readonly Finding[], maxNodes: number): Graph {
  const flagged = new Set(findings.filter(({ level }) => level !== "note").map(({ location }) => spanKey(location)));
  const failing = new Set(
    findings.flatMap(({ level, trace }) =>
      level === "error" && trace.at(-1)?.ends ? trace.at(-1)?.actor.replace(/#\d+$/, "") : [],
    ),
  );
  const weights = new Map<string, number>();
  for (const { from, to, location } of system.traffic) {
    for (const name of [from, to])
      weights.set(name, (weights.get(name) ?? 0) + (flagged.has(spanKey(location)) ? 1e6 : 1));
  }
  const all = partiesOf(system).map(({ name, bound, locations }) => {
    return { name, bound, alarm: failing.has(name) || locations.some((location) => flagged.has(spanKey(location))) };
  });
  const weight = ({ name, alarm }: (typeof all)[number]): number => (weights.get(name) ?? 0) + (alarm ? 1e6 : 0);
  const ranked = all.toSorted((a, b) => weight(b) - weight(a));

  const draw = (room: number): Pick<Graph, "nodes" | "edges"> => {
    const kept = new Set(ranked.slice(0, room));
    const nodes: GraphNode[] = [
      { id: 0, name: "main", label: "main", kind: failing.has("main") ? "alarm" : "initial" },
    ];
    for (const { name, bound, alarm } of all.filter((actor) => kept.has(actor))) {
      const proved = bound === undefined ? [] : [bound === null ? "no bound proved" : `bound ${bound}`];
      const label = [printable(name), ...proved].join("\n");
      nodes.push({ id: nodes.length, name, bound, label, kind: alarm ? "alarm" : "normal" });
    }
    const ids = new Map(nodes.map(({ name, id }) => [name, id]));
    const rest = nodes.length;
    if (kept.size < all.length)
      nodes.push({ id: rest, label: count(all.length - kept.size, "other actor"), kind: "rest" });
    const edges = new EdgeSet();
    for (const { from, to, tag, location } of system.traffic) {
      edges.add(ids.get(from) ?? rest, ids.get(to) ?? rest, printable(tag), flagged.has(spanKey(location)));
    }
    return { nodes, edges: edges.toArray(Math.max(12, maxNodes / 100)) };
  };

  let room = all.length < maxNodes ? all.length : maxNodes - 2;
  let drawn = draw(room);
  while (drawn.edges.length > EDGES_PER_NODE * maxNodes) {
    room = Math.floor(room * 0.8);
    drawn = draw(room);
  }
  const summarized = room < all.length;
  const notes = [
    ...caveatsOf(system),
    ...(summarized
      ? [`Summarized: ${room} of ${count(all.length, "actor")} are shown, those with findings and the busiest.`]
      : []),
  ];
  return { version: 1, name: system.name, view: "actors", complete: system.complete, notes, summarized, ...drawn };
}
