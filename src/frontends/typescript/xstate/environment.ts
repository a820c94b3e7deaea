/** The environment of an open machine: the events that it may send, and the input that it starts the machine with. */
import { envelope } from "../../../runtime/actor.js";
import { type Field, Thing, type Value } from "../../../runtime/heap.js";
import { get } from "../../../runtime/properties.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { ANY, ANY_OBJECT, literalType, Sort, Type } from "../../../runtime/types.js";
import { Unknown } from "../../../runtime/unknown.js";
import { Plain } from "../../../runtime/values.js";
import type { Move } from "../../../runtime/world.js";
import { remember } from "../../../support/collections.js";
import { setting } from "../setting.js";
import { XActor } from "./actor.js";
import { describes, isSystemEvent } from "./chart.js";
import type { Logic } from "./logic.js";
import { sentByChildren } from "./repertoire.js";

/** The type that `types: { events: {} as T }` or `types: {} as { events: T }` declares. */
function declared(runtime: Runtime, { data: { types } }: Logic, key: "events" | "input"): Type | undefined {
  const asserted = (value: Value): Type | undefined =>
    value instanceof Thing ? setting(runtime).assertedType(value.site.span) : undefined;
  return types instanceof Plain
    ? (asserted(types.data.properties.get(key)) ?? asserted(types)?.properties.get(key))
    : undefined;
}

const catalogs = new WeakMap<object, Map<string, Type>>();

/** The events that a machine declares, by their types. */
function catalogOf(runtime: Runtime, logic: Logic): Map<string, Type> {
  const owner = logic.data.chart ?? logic.data.site;
  let catalog = catalogs.get(owner);
  if (catalog) return catalog;
  catalog = new Map();
  catalogs.set(owner, catalog);
  const events = declared(runtime, logic, "events");
  for (const variant of events?.parts.variants ?? (events ? [events] : [])) {
    for (const type of variant.properties.get("type")?.parts.literals ?? []) {
      if (!catalog.has(String(type))) catalog.set(String(type), eventType(String(type), variant));
    }
  }
  return catalog;
}

function eventType(type: string, declared?: Type): Type {
  const properties = (): Map<string, Type> =>
    new Map([["type", literalType(type)], ...[...(declared?.properties ?? [])].filter(([key]) => key !== "type")]);
  return new Type({ sorts: Sort.object, properties, rest: declared ? declared.parts.rest : () => ANY });
}

export function outsideMoves(runtime: Runtime, actor: XActor): Move[] {
  const { logic, snapshot, site, life } = actor.data;
  const { chart, type: kind } = logic.data;
  const outside = (tag: string, run: Move["run"]): Move => ({
    task: "outside",
    actor,
    site,
    tag,
    unknown: actor.doubt(runtime),
    run,
  });
  if (life === "new")
    return actor.data.parent instanceof XActor && actor.data.parent.isLive
      ? []
      : [outside("xstate.init", () => actor.start(runtime))];
  const send = (tag: string, type: Type): Move =>
    outside(tag, () => {
      const message = runtime.input(type);
      actor.deliver(runtime, envelope(runtime, { message, tag: get(runtime, message, "type"), origin: "outside" }));
    });
  const { parent, dispose, receivers } = actor.data;
  const isOrphan = parent instanceof XActor && parent.data.life === "evicted";
  const stop = isOrphan && dispose ? [outside("xstate.stop", () => actor.stop(runtime))] : [];
  if (!chart) return kind === "transition" || receivers.length > 0 ? [...stop, send("", ANY_OBJECT)] : stop;

  const catalog = catalogOf(runtime, logic);
  const { nodes } = snapshot.data;
  const descriptors = [...new Set(nodes.flatMap(({ transitions }) => [...transitions.keys()]))];
  // Any event makes a machine try its eventless transitions again.
  const anyCounts = nodes.some(({ always }) => always.some(({ guard }) => guard !== undefined));
  const named = [
    ...new Set([...catalog.keys(), ...chart.descriptors.map((descriptor) => descriptor.replace(/\*$/, "other"))]),
  ];
  const types = named.filter(
    (type) => !isSystemEvent(type) && (anyCounts || descriptors.some((descriptor) => describes(descriptor, type))),
  );
  const fromChildren = sentByChildren(runtime, actor);
  return [...types, ...descriptors.filter((descriptor) => descriptor === "xstate.route")].map((type) => ({
    ...send(
      type,
      remember(catalog, type, () => eventType(type)),
    ),
    standsIn: fromChildren.has(type),
    view: runtime.precision.isModular ? viewOf(actor, type) : undefined,
  }));
}

/** An event that only runs actions does the same in all states that have the same transitions for it. */
function viewOf({ data: { snapshot, logic } }: XActor, type: string): Field {
  const { nodes, context, children } = snapshot.data;
  const takers = nodes.filter((node) => node.candidates(type).length > 0);
  const isPlain = takers.every((node) => node.candidates(type).every(({ targets }) => !targets));
  const shells = [...children].sort(([a], [b]) => (a < b ? -1 : 1));
  return isPlain && nodes.every(({ always }) => always.length === 0)
    ? [logic, type, takers, context, shells]
    : undefined;
}

/** Starts logic as a framework or a parent that is not part of the system would. */
export function startOpen(runtime: Runtime, logic: Logic): void {
  runtime.at = logic.data.providedAt ?? logic.data.site;
  const input = runtime.input(declared(runtime, logic, "input") ?? ANY_OBJECT);
  const parent = new Unknown(runtime, { outside: true, sorts: Sort.object });
  const actor = XActor.create(runtime, logic, {
    key: "x:0",
    id: "x:0",
    systemId: undefined,
    input,
    wantsSnapshots: false,
    parent,
  });
  runtime.at = actor.site;
  actor.offer(runtime);
  actor.start(runtime);
}
