/** The environment of an open machine: the events that it may send, and the input that it starts the machine with. */
import { envelope } from "../../eval/heap/actor.js";
import { type Field, Site } from "../../eval/heap/heap.js";
import { get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Undecided } from "../../eval/heap/signals.js";
import { ANY_OBJECT, Sort, type Type } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import type { Move } from "../../eval/heap/world.js";
import type { Written } from "../../frontends/typescript/callers.js";
import { isReplay } from "../../frontends/typescript/given.js";
import { setting } from "../../frontends/typescript/setting.js";
import { remember } from "../../support/collections.js";
import { XActor } from "./actor.js";
import { Catalog, catalogOf, declared } from "./catalog.js";
import { type Chart, describes, isSystemEvent } from "./chart.js";
import type { Logic } from "./logic.js";
import { repertoireOf, sentByChildren } from "./repertoire.js";

/** The last word of the one event that stands for all which only a wildcard matches. */
const OTHER = "other";
const ROUTE = new Catalog(undefined).typeOf("xstate.route");

export function outsideMoves(runtime: Runtime, actor: XActor): Move[] {
  const own = movesFor(runtime, actor, actor.doubt(runtime));
  if (!isReplay(runtime) || !setting(runtime).purpose.reachesChildren || actor.data.parent instanceof XActor)
    return own;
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
      const { given, callers } = setting(runtime);
      const message = given.some(runtime, type, callers.senders(tag, logic.data.site.span.file), tag);
      actor.deliver(runtime, envelope(runtime, { message, tag: get(runtime, message, "type"), origin: "outside" }));
    });
  const isOrphan = parent instanceof XActor && parent.data.life === "evicted";
  const stop = isOrphan && dispose ? [outside("xstate.stop", () => actor.stop(runtime))] : [];
  if (!chart) return kind === "transition" || receivers.length > 0 ? [...stop, send("", ANY_OBJECT)] : stop;

  const catalog = catalogOf(runtime, logic);
  const { nodes } = snapshot.data;
  const descriptors = [...new Set(nodes.flatMap(({ transitions }) => [...transitions.keys()]))];
  // Any event makes a machine try its eventless transitions again.
  const anyCounts = nodes.some(({ always }) => always.some(({ guard }) => guard !== undefined));
  const handled = chart.descriptors.flatMap((descriptor) =>
    descriptor.endsWith("*") && catalog.isClosed ? [] : descriptor.replace(/\*$/, OTHER),
  );
  const types = [...new Set([...catalog.listed.keys(), ...handled])].filter(
    (type) => !isSystemEvent(type) && (anyCounts || descriptors.some((descriptor) => describes(descriptor, type))),
  );
  const fromChildren = sentByChildren(runtime, actor);
  return [...types, ...descriptors.filter((descriptor) => descriptor === "xstate.route")].map((type) => ({
    ...send(type, type === "xstate.route" ? ROUTE : catalog.typeOf(type)),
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
  const catalog = catalogOf(runtime, logic);
  if (isSystemEvent(type) || catalog.listed.has(type) || catalog.takesAnyName) return false;
  return catalog.isClosed || !chart.descriptors.includes(type);
}

/** The program has the code that drives the machine, and there only other actors make the event. */
function isOnlyFromActors(runtime: Runtime, logic: Logic, type: string): boolean {
  const { callers } = setting(runtime);
  const { file } = logic.data.site.span;
  const isSent = (one: string): boolean => callers.senders(one, file).length > 0;
  if (isSent(type) || !logic.data.chart?.descriptors.some(isSent)) return false;
  return callers.isMadeByActors(type, file) || logic.children.some((child) => repertoireOf(runtime, child).has(type));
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

/** Starts logic as a framework or a parent that is not part of the system would. `inputs` are those that the program gives. */
export function startOpen(runtime: Runtime, logic: Logic, inputs: readonly Written[]): void {
  runtime.at = logic.data.providedAt ?? logic.data.site;
  const input = setting(runtime).given.only(runtime, declared(runtime, logic, "input") ?? ANY_OBJECT, inputs, "input");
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
