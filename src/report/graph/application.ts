/** Who sends what to whom in a whole application, from its message flow. */
import type { ActorProtocol, Caller, MessageFlow, ProtocolEvent } from "../../model/protocols.js";
import { groupBy, remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { compareLocations, compareText, showLocation, spanKey } from "../../support/location.js";
import { count } from "../../support/words.js";
import { printable } from "../terminal.js";
import { type ActorDefinition, isFullyRead } from "./definitions.js";
import { clipped, firstOf, mergedTags } from "./labels.js";
import type { Graph, GraphEdge, GraphNode } from "./model.js";

const MAX_TAGS = 3;
const MAX_TAG = 40;

export interface ApplicationView {
  readonly name: string;
  /** The files whose actors are drawn, with their neighbors. */
  readonly scope: ReadonlySet<string>;
  /** The only actor to draw with its neighbors. */
  readonly focus: ActorDefinition | undefined;
  readonly maxNodes: number;
}

type Endpoint = Omit<GraphNode, "id">;

interface Contact {
  readonly from: Endpoint;
  readonly to: Endpoint;
  readonly kind: "send" | "create" | "event";
  readonly tag?: string;
  readonly isAsk?: boolean;
  readonly isByClass?: boolean;
}

const STREAM: Endpoint = { label: "event stream", kind: "stream" };

export function applicationGraph(
  flow: MessageFlow,
  definitions: readonly ActorDefinition[],
  { name, scope, focus, maxNodes }: ApplicationView,
): Graph {
  const endpoints = endpointsOf(flow, definitions, focus);
  const endpointOf = ({ protocols }: ActorDefinition): Endpoint => present(endpoints.get(present(protocols[0])));
  const chosen = focus ? [focus] : definitions.filter(({ location }) => scope.has(location.file));
  const centers = new Set(chosen.map(endpointOf));
  const { contacts: every, partial } = contactsOf(endpoints);
  const isCentral = (one: Endpoint): boolean =>
    centers.has(one) || (!focus && one.location !== undefined && scope.has(one.location.file));
  const contacts = every.filter(({ from, to }) => isCentral(from) || isCentral(to));

  const weights = new Map([...centers].map((one) => [one, 0]));
  for (const { from, to } of contacts) for (const one of [from, to]) weights.set(one, (weights.get(one) ?? 0) + 1);
  const all = [...new Set([...endpoints.values(), STREAM])].filter((one) => weights.has(one));
  const weight = (one: Endpoint): number => (one.kind === "initial" ? Number.MAX_VALUE : present(weights.get(one)));
  const room = all.length > maxNodes ? maxNodes - 1 : all.length;
  const busiest = new Set(all.toSorted((a, b) => weight(b) - weight(a)).slice(0, room));
  const ids = new Map(all.filter((one) => busiest.has(one)).map((one, id) => [one, id]));
  const nodes: GraphNode[] = [...ids].map(([one, id]) => ({ id, ...one }));
  const summarized = room < all.length;
  if (summarized) nodes.push({ id: room, label: count(all.length - room, "other node"), kind: "rest" });
  const edges = edgesOf(contacts, (one) => ids.get(one) ?? room).filter(({ from, to }) => from < room || to < room);

  const unknown = new Set([...partial].flatMap(([from, sites]) => (isCentral(from) ? [...sites] : []))).size;
  const open = chosen.filter((one) => !isFullyRead(one)).length;
  const notes = [
    `${focus ? focus.name : count(chosen.length, "actor")}${focus || chosen.length < definitions.length ? ", with neighbors" : ""}. What an actor sends to itself, and the answers to asks, are left out.`,
    ...legendOf(nodes, edges),
    ...(unknown > 0 ? [`Of ${count(unknown, "send")}, the message or a receiver is not known.`] : []),
    ...(open > 0 ? [`Not complete: ${count(open, "actor")} could be read only in part.`] : []),
    ...(summarized ? [`Summarized: of ${count(all.length, "node")}, the busiest are shown.`] : []),
  ];
  return { version: 1, name, view: "actors", complete: open === 0, notes, summarized, nodes, edges };
}

/** The callers of one class are one node. */
function endpointsOf(
  { callers }: MessageFlow,
  definitions: readonly ActorDefinition[],
  focus: ActorDefinition | undefined,
): Map<ActorProtocol | Caller, Endpoint> {
  const endpoints = new Map<ActorProtocol | Caller, Endpoint>();
  for (const definition of definitions) {
    const { name, location, protocols } = definition;
    const endpoint: Endpoint = {
      name,
      label: printable(name.startsWith(`${definition.package}.`) ? name.slice(definition.package.length + 1) : name),
      kind: definition === focus ? "initial" : "normal",
      package: definition.package || undefined,
      location,
      details: [showLocation(location)],
    };
    for (const protocol of protocols) endpoints.set(protocol, endpoint);
  }
  const classOf = ({ name }: Caller): string => name.replace(/\..*/s, "");
  const sorted = callers.toSorted((a, b) => compareLocations(a.location, b.location));
  for (const group of groupBy(sorted, (caller) => `${classOf(caller)} ${caller.location.file}`).values()) {
    const first = present(group[0]);
    const name = group.length === 1 ? first.name : classOf(first);
    const details = [...new Set(group.map((one) => one.name))];
    const endpoint: Endpoint = { name, label: printable(name), kind: "caller", location: first.location, details };
    for (const caller of group) endpoints.set(caller, endpoint);
  }
  return endpoints;
}

function eventsOf(source: ActorProtocol | Caller): Set<ProtocolEvent> {
  if ("events" in source) return new Set(source.events);
  const turns = source.states.flatMap(({ transitions }) => [...transitions.values()].flat());
  return new Set([...[...source.start, ...turns].flatMap(({ events }) => events), ...source.hooks]);
}

/** `partial` has the places of the sends that may have other messages or receivers. */
function contactsOf(endpoints: ReadonlyMap<ActorProtocol | Caller, Endpoint>): {
  contacts: Contact[];
  partial: Map<Endpoint, Set<string>>;
} {
  const contacts: Contact[] = [];
  const partial = new Map<Endpoint, Set<string>>();
  for (const [source, from] of endpoints) {
    for (const event of eventsOf(source)) {
      if (event.kind === "spawn") contacts.push({ from, to: present(endpoints.get(event.child)), kind: "create" });
      if (event.kind !== "send") continue;
      if (event.isPartial) remember(partial, from, () => new Set()).add(spanKey(event.site));
      // An adapter changes the tag on the way to a subscriber. A send of several classes has no tag of its own.
      const published = event.tag === "a message" ? undefined : event.tag;
      for (const { receiver, tag, origin } of event.arrivals) {
        const to = present(endpoints.get(receiver));
        if (origin === "event")
          contacts.push(
            { from, to: STREAM, kind: "event", tag: published ?? tag },
            { from: STREAM, to, kind: "event", tag },
          );
        else if (receiver !== source && origin !== "library")
          contacts.push({ from, to, kind: "send", tag, isAsk: !!event.ask, isByClass: event.link !== "traced" });
      }
    }
  }
  const numbers = new Map([...endpoints.values(), STREAM].map((one, index) => [one, index]));
  const keyOf = ({ from, to, kind, tag, isAsk, isByClass }: Contact): string =>
    [numbers.get(from), numbers.get(to), kind, isAsk, isByClass, tag].join(" ");
  return { contacts: [...new Map(contacts.map((one) => [keyOf(one), one])).values()], partial };
}

function edgesOf(contacts: readonly Contact[], idOf: (endpoint: Endpoint) => number): GraphEdge[] {
  const groups = groupBy(contacts, ({ from, to, kind }) => `${idOf(from)} ${idOf(to)} ${kind}`);
  const edges = [...groups.values()].map((group): GraphEdge => {
    const { from, to, kind } = present(group[0]);
    const ends = { from: idOf(from), to: idOf(to) };
    if (kind === "create") return { ...ends, label: "", alarm: false, kind };
    const byTag = groupBy(group, ({ tag }) => tag ?? "");
    const tags = [...byTag.keys()].sort(compareText);
    const inferred = group.every(({ isByClass }) => isByClass);
    const marked = (tag: string, text: string, marksClass: boolean): string => {
      const own = byTag.get(tag) ?? [];
      const isByClass = marksClass && own.length > 0 && own.every((one) => one.isByClass);
      return `${text}${own.some(({ isAsk }) => isAsk) ? "?" : ""}${isByClass ? " (by class)" : ""}`;
    };
    const lines = mergedTags(tags).map((tag) => marked(tag, clipped(tag, MAX_TAG), !inferred));
    const messages = tags.map((tag) => marked(tag, tag, true));
    return { ...ends, label: firstOf(lines, MAX_TAGS, "\n"), alarm: false, kind, messages, inferred };
  });
  return edges.sort((a, b) => a.from - b.from || a.to - b.to || compareText(a.kind ?? "", b.kind ?? ""));
}

function legendOf(nodes: readonly GraphNode[], edges: readonly GraphEdge[]): string[] {
  const entries = [
    nodes.some(({ kind }) => kind === "caller") && "Yellow: code outside the actors.",
    edges.some(({ kind }) => kind === "create") && "Green, with a diamond: creates.",
    edges.some(({ inferred }) => inferred) && "Dashed: the receiver was found only by the class of the message.",
    edges.some(({ messages }) => messages?.some((one) => /\?( \(by class\))?$/.test(one))) && "?: an ask.",
  ].filter(Boolean);
  return entries.length > 0 ? [entries.join(" ")] : [];
}
