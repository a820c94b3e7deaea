/** The environment of an open machine: the events that it may send, and the input that it starts the machine with. */
import { createEnvelope } from "../../eval/heap/actor.js";
import { type Field, Site, type Value } from "../../eval/heap/heap.js";
import { get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Undecided } from "../../eval/heap/signals.js";
import { ANY_OBJECT, Sort, type Type } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import type { Move } from "../../eval/heap/world.js";
import { remember } from "../../support/collections.js";
import { isReplay } from "../javascript/host.js";
import { XActor } from "./actor.js";
import { type Chart, describes, isSystemEvent } from "./chart.js";
import { DeclaredEvents, declared, declaredEventsOf } from "./declared-events.js";
import { xstateHost } from "./host.js";
import type { Logic } from "./logic.js";
import { eventsSentBy, sentByChildren } from "./sent-events.js";

/** The last word of the one event that stands for all which only a wildcard matches. */
const OTHER = "other";
const ROUTE = new DeclaredEvents(undefined).typeOf("xstate.route");

export function outsideMoves(runtime: Runtime, actor: XActor): Move[] {
  const own = movesFor(runtime, actor, actor.doubt(runtime));
  if (!isReplay(runtime) || !xstateHost(runtime).reachesChildren || actor.data.parent instanceof XActor) return own;
  const isBelow = (other: unknown): boolean =>
    other instanceof XActor && (other.data.parent === actor || isBelow(other.data.parent));
  const children = runtime.world.data.actors.filter(isBelow) as XActor[];
  return [...own, ...children.flatMap((child) => (child.data.logic.data.chart ? movesFor(runtime, child) : []))];
}

function movesFor(runtime: Runtime, actor: XActor, unknown?: Site): Move[] {
  const { logic, snapshot, site, life, parent, dispose, receivers } = actor.data;
  const { chart, type: kind } = logic.data;
  const outside = (tag: string, run: Move["run"]): Move => ({ task: "outside", actor, site, tag, unknown, run });
  if (life === "new")
    return parent instanceof XActor && parent.isLive ? [] : [outside("xstate.init", () => actor.start(runtime))];
  const send = (tag: string, type: Type): Move =>
    outside(tag, () => {
      const doubt = chart && doubtAbout(runtime, logic, chart, tag);
      if (doubt && isReplay(runtime)) throw new Undecided(doubt);
      runtime.path.taint ??= doubt;
      const message = xstateHost(runtime).event(runtime, type, tag, logic.data.site.span.file);
      actor.deliver(
        runtime,
        createEnvelope(runtime, { message, tag: get(runtime, message, "type"), origin: "outside" }),
      );
    });
  const isOrphan = parent instanceof XActor && parent.data.life === "evicted";
  const stop = isOrphan && dispose ? [outside("xstate.stop", () => actor.stop(runtime))] : [];
  if (!chart) return kind === "transition" || receivers.length > 0 ? [...stop, send("", ANY_OBJECT)] : stop;

  const events = declaredEventsOf(runtime, logic);
  const { nodes } = snapshot.data;
  const descriptors = [...new Set(nodes.flatMap(({ transitions }) => [...transitions.keys()]))];
  // Any event makes a machine try its eventless transitions again.
  const anyCounts = nodes.some(({ always }) => always.some(({ guard }) => guard !== undefined));
  const handled = chart.descriptors.flatMap((descriptor) =>
    descriptor.endsWith("*") && events.isClosed ? [] : descriptor.replace(/\*$/, OTHER),
  );
  const types = [...new Set([...events.listed.keys(), ...handled])].filter(
    (type) => !isSystemEvent(type) && (anyCounts || descriptors.some((descriptor) => describes(descriptor, type))),
  );
  const fromChildren = sentByChildren(runtime, actor);
  return [...types, ...descriptors.filter((descriptor) => descriptor === "xstate.route")].map((type) => ({
    ...send(type, type === "xstate.route" ? ROUTE : events.typeOf(type)),
    standsIn: fromChildren.has(type),
    view: runtime.precision.isModular ? viewOf(actor, type) : undefined,
  }));
}

const doubts = new WeakMap<Chart, Map<string, Site | false>>();

/** Set for an event that a search must allow for, but that nothing says the environment sends. */
function doubtAbout(runtime: Runtime, logic: Logic, chart: Chart, type: string): Site | undefined {
  const known = remember(doubts, chart, () => new Map<string, Site | false>());
  const isDoubtful = (): boolean => isUndeclared(runtime, logic, chart, type) || isOnlyFromActors(runtime, logic, type);
  return remember(known, type, () => isDoubtful() && new Site(chart.root.site.span, type)) || undefined;
}

function isUndeclared(runtime: Runtime, logic: Logic, chart: Chart, type: string): boolean {
  const events = declaredEventsOf(runtime, logic);
  if (isSystemEvent(type) || events.listed.has(type) || events.takesAnyName) return false;
  return events.isClosed || !chart.descriptors.includes(type);
}

/** The program has the code that drives the machine, and there only other actors make the event. */
function isOnlyFromActors(runtime: Runtime, logic: Logic, type: string): boolean {
  const host = xstateHost(runtime);
  const { file } = logic.data.site.span;
  const isSent = (one: string): boolean => host.isSent(one, file);
  if (isSent(type) || !logic.data.chart?.descriptors.some(isSent)) return false;
  return host.isMadeByActors(type, file) || logic.children.some((child) => eventsSentBy(runtime, child).has(type));
}

/** An event that only runs actions does the same in all states that have the same transitions for it. */
function viewOf({ data: { snapshot, logic } }: XActor, type: string): Field {
  const { nodes, context, children } = snapshot.data;
  const takers = nodes.filter((node) => node.candidates(type).length > 0);
  const isPlain = takers.every((node) => node.candidates(type).every(({ targets }) => !targets));
  const stubs = [...children].sort(([a], [b]) => (a < b ? -1 : 1));
  return isPlain && nodes.every(({ always }) => always.length === 0)
    ? [logic, type, takers, context, stubs]
    : undefined;
}

/** Starts logic as a framework or a parent that is not part of the system would. `inputOf` picks an input of a type. */
export function startOpen(runtime: Runtime, logic: Logic, inputOf: (declared: Type) => Value): void {
  runtime.at = logic.data.providedAt ?? logic.data.site;
  const input = inputOf(declared(runtime, logic, "input") ?? ANY_OBJECT);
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
