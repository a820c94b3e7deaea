/** The automaton of one actor: its states, and the messages that lead from one to another. */
import type { Fate, InboxEntry, ProtocolEdge, ProtocolEvent, ProtocolState } from "../../model/protocols.js";
import { isFed } from "../../search/protocols/traffic.js";
import { groupBy, remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { compareText, showLocation, spanKey } from "../../support/location.js";
import { count } from "../../support/words.js";
import { printable } from "../terminal.js";
import { type ActorDefinition, isFullyRead } from "./definitions.js";
import { clipped, firstOf, mergedTags, outerTag } from "./labels.js";
import { atMost, type Graph, type GraphEdge, type GraphNode } from "./model.js";

const MAX_MESSAGES = 6;
/** The label of a loop stands beside its node, where other edges pass. */
const MAX_LOOP_MESSAGES = 4;
const MAX_EFFECTS = 2;
const MAX_LINE = 64;
const MAX_NODE_LINE = 48;
const START = 0;

/** The fates of a message that a node lists, with the words for "always" and for "on some paths". */
const LISTED: readonly (readonly [readonly Fate[], string, string])[] = [
  [["stashed"], "stashes", "may stash"],
  [["dropped", "logged"], "drops", "may drop"],
  [["rejected", "fatal", "throws"], "fails on", "may fail on"],
];
/** The order of the effects in a label. */
const VERBS = ["create", "ask", "reply", "send", "unstash", "timer", "publish", "watch"];

interface StateChange {
  readonly from: number;
  readonly to: number;
  /** The start has none. */
  readonly arrival: InboxEntry | undefined;
  readonly transition: ProtocolEdge;
}

export function protocolGraph(definition: ActorDefinition, maxNodes: number): Graph {
  const { name, protocols } = definition;
  const keyOf = (state: ProtocolState): string => `${state.name} ${spanKey(state.location)}`;
  // The states come as they were found, so each is reached through earlier ones.
  const all = [
    ...groupBy(
      protocols.flatMap(({ states }) => states),
      keyOf,
    ).values(),
  ];
  const summarized = all.length + 2 > maxNodes;
  const kept = summarized ? all.slice(0, Math.max(0, maxNodes - 3)) : all;
  const ids = new Map(kept.flatMap((group, index) => group.map((state) => [state, index + 1] as const)));
  const rest = kept.length + 1;
  const stop = summarized ? rest + 1 : rest;

  const changesOf = (from: number, arrival: InboxEntry | undefined, transition: ProtocolEdge): StateChange[] => {
    const { fate, targets } = transition;
    const stops = targets.length === 0 && (fate === "handled" || fate === "stashed");
    return (stops ? [stop] : targets.map((state) => ids.get(state) ?? rest))
      .filter((to) => to !== from || fate === "handled")
      .map((to) => ({ from, to, arrival, transition }));
  };
  const changes = [
    ...protocols.flatMap(({ start }) => start.flatMap((one) => changesOf(START, undefined, one))),
    ...[...ids].flatMap(([{ transitions }, id]) =>
      [...transitions].flatMap(([arrival, ways]) => ways.flatMap((one) => changesOf(id, arrival, one))),
    ),
  ];
  const edges = edgesOf(shownOf(changes));

  const byName = groupBy(all, (group) => group[0]?.name);
  const nodes: GraphNode[] = [
    { id: START, label: "start", kind: "start" },
    ...kept.map((group, index) => stateNode(group, index + 1, present(byName.get(group[0]?.name)).length > 1)),
  ];
  if (summarized) nodes.push({ id: rest, label: count(all.length - kept.length, "more state"), kind: "rest" });
  if (edges.some(({ to }) => to === stop)) nodes.push({ id: stop, label: "stop", kind: "stop" });
  const complete = isFullyRead(definition);
  const notes = [
    `${count(all.length, "state")}. An edge reads "message / effects", and has the effects of all paths.`,
    ...(edges.some(({ inferred }) => inferred)
      ? ["Dashed: no send of the message was found, or only code that is not followed leads this way."]
      : []),
    ...(complete ? [] : ["Not complete: some handlers could not be read."]),
    ...(summarized ? ["Summarized: the states nearest to the start are shown."] : []),
  ];
  return { version: 1, name, view: "protocol", complete, notes, summarized, nodes, edges };
}

function isSupported({ arrival, transition }: StateChange): boolean {
  return !transition.isDoubtful && !(arrival && isUntraced(arrival));
}

/** A message of no known class meets every case, and so says as little as one that no send was found for. */
function isUntraced({ origin, messageClass }: InboxEntry): boolean {
  return origin === "untraced" || messageClass === "";
}

/**
 * An untraced message is shown only where no other makes the same change of state, and a doubtful transition only where
 * nothing else leads to its target.
 */
function shownOf(changes: readonly StateChange[]): StateChange[] {
  const pairOf = ({ from, to }: StateChange): string => `${from} ${to}`;
  const supported = changes.filter(isSupported);
  const pairs = new Set(supported.map(pairOf));
  const others = changes.filter((one) => one.from !== one.to && !pairs.has(pairOf(one)));
  const untraced = others.filter(
    ({ arrival, transition: { isDoubtful, isCatchAll } }) => arrival?.messageClass && !isDoubtful && !isCatchAll,
  );
  const shown = [...supported, ...untraced];
  const entered = new Set(shown.flatMap(({ from, to }) => (from === to ? [] : to)));
  return [...shown, ...others.filter(({ to, transition }) => !entered.has(to) && transition.targets.length > 0)];
}

function effectsOf(event: ProtocolEvent): string[] {
  if (event.kind === "spawn") return [`create ${event.child.name}`];
  if (event.kind === "unstash") return ["unstash"];
  if (event.kind !== "send" || event.after === "failure") return [];
  if (event.watched) return ["watch"];
  const tag = outerTag(event.tag);
  if (event.timer) return [`timer ${tag}`];
  if (event.ask) return [`ask ${tag}`];
  if (event.isReply || event.answers) return [`reply ${tag}`];
  return [`${event.arrivals.some(({ origin }) => origin === "event") ? "publish" : "send"} ${tag}`];
}

function edgesOf(changes: readonly StateChange[]): GraphEdge[] {
  const tagOf = ({ arrival }: StateChange): string => arrival?.tag ?? "";
  const sources = new Map<string, Set<number>>();
  for (const change of changes) remember(sources, outerTag(tagOf(change)), () => new Set()).add(change.from);
  const exact = new Set(changes.filter(({ arrival }) => arrival?.isExact).map(tagOf));
  // A message of a known class that few states take says most about each of them.
  const spread = (tag: string): number => present(sources.get(outerTag(tag))).size;
  const rank = (effect: string): number => VERBS.findIndex((verb) => effect.startsWith(verb));
  const effectsIn = (group: readonly StateChange[]): string[] => {
    const events = new Set(group.flatMap(({ transition }) => transition.events));
    return [...new Set([...events].flatMap(effectsOf))].sort((a, b) => rank(a) - rank(b));
  };
  const line = (tag: string, effects: string): string => (effects ? `${tag} / ${effects}`.trimStart() : tag);
  const edges = [...groupBy(changes, ({ from, to }) => `${from} ${to}`).values()].map((group): GraphEdge => {
    const { from, to } = present(group[0]);
    const byTag = [...groupBy(group, tagOf)].sort(
      ([a], [b]) => Number(exact.has(b)) - Number(exact.has(a)) || spread(a) - spread(b) || compareText(a, b),
    );
    const lines = [...groupBy(byTag, ([tag]) => outerTag(tag))].map(([outer, variants]) => {
      const tag = variants.length > 1 ? outer : present(variants[0])[0];
      const effects = effectsIn(variants.flatMap(([, own]) => own));
      const texts = [MAX_EFFECTS, 1].map((most) => line(tag, firstOf(effects, most, ", ")));
      return clipped(texts.find(({ length }) => length <= MAX_LINE) ?? present(texts.at(-1)), MAX_LINE);
    });
    return {
      from,
      to,
      label: atMost(lines, from === to ? MAX_LOOP_MESSAGES : MAX_MESSAGES).join("\n"),
      alarm: false,
      kind: "transition",
      messages: byTag.map(([tag, own]) => line(tag, effectsIn(own).join(", "))).filter(Boolean),
      inferred: !group.some(isSupported),
    };
  });
  return edges.sort((a, b) => a.from - b.from || a.to - b.to);
}

function stateNode(group: readonly ProtocolState[], id: number, hasNamesake: boolean): GraphNode {
  const { name, location } = present(group[0]);
  const fates = new Map<string, Set<Fate>>();
  for (const [arrival, transitions] of group.flatMap((state) => [...state.transitions])) {
    for (const { fate, isDoubtful } of transitions) {
      // A message that no code sends is only assumed to come, in any state.
      if (isDoubtful || isUntraced(arrival) || (isFed(arrival) && fate !== "stashed" && fate !== "handled")) continue;
      remember(fates, arrival.tag, () => new Set()).add(fate);
    }
  }
  const sorted = [...fates].sort(([a], [b]) => compareText(a, b));
  const lists = LISTED.flatMap(([listed, always, sometimes]) => {
    const having = sorted.filter(([, own]) => listed.some((fate) => own.has(fate)));
    const byVerb = groupBy(having, ([, own]) => ([...own].every((fate) => listed.includes(fate)) ? always : sometimes));
    return [...byVerb].map(([verb, own]) => ({ verb, tags: own.map(([tag]) => tag) }));
  }).sort((a, b) => Number(a.verb.startsWith("may")) - Number(b.verb.startsWith("may")));
  const brief = lists.map(({ verb, tags }) => {
    const short = mergedTags(tags).map((tag) => clipped(tag, 30));
    const texts = [3, 2, 1].map((most) => `${verb} ${firstOf(short, most, ", ")}`);
    return texts.find(({ length }) => length <= MAX_NODE_LINE) ?? present(texts.at(-1));
  });
  const title = printable(hasNamesake ? `${name} (line ${location.line})` : name);
  const open = group.some(({ isOpen }) => isOpen) ? ["(read only in part)"] : [];
  return {
    id,
    name,
    label: [title, ...brief, ...open].join("\n"),
    kind: "normal",
    location,
    details: [showLocation(location), ...lists.map(({ verb, tags }) => `${verb} ${tags.join(", ")}`)],
    fates: Object.fromEntries(lists.map(({ verb, tags }) => [verb, tags])),
  };
}
