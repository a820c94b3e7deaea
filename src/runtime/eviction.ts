/** Keeps a widened state finite, by letting go of the things of which one place has made too many. */
import { remember } from "../support/collections.js";
import { Actor } from "./actor.js";
import { Ask } from "./asks.js";
import { abandon, blur } from "./escape.js";
import { Listener, Pending } from "./foreign.js";
import type { Field, Site, Thing } from "./heap.js";
import { abandonReactions } from "./promises.js";
import type { Runtime } from "./runtime.js";
import { cancel, Timer } from "./timers.js";
import { Cell, Closure, isFunction, List, Plain, Table } from "./values.js";
import type { Places } from "./widening.js";

export function thinOut(runtime: Runtime, places: Places, reached: ReadonlySet<Thing>): void {
  const { actors, timers, listeners } = runtime.world.data;
  const others = [...reached].filter((thing) =>
    thing instanceof Actor ? !thing.isLive && thing.isCounted : isData(thing),
  );
  // The tasks that have waited longest go first. Of actors the dead and then the newest do, which soon ends all change.
  thin(runtime, places, [...runtime.world.data.asks], places.crowd);
  thin(runtime, places, [...timers, ...listeners, ...runtime.world.data.pending].reverse(), places.crowd);
  thin(runtime, places, [...actors, ...others.filter((thing) => thing instanceof Actor)], places.crowd);
  thin(runtime, places, others.filter(isData), 8 + 4 * places.limit);
}

function isData(thing: Thing): thing is Cell | List | Table | Plain {
  return (
    thing instanceof Cell ||
    thing instanceof List ||
    thing instanceof Table ||
    (thing instanceof Plain && !isFunction(thing))
  );
}

/** Keeps the first few things of each site, and lets go of the rest. */
function thin(runtime: Runtime, places: Places, things: readonly Thing[], room: number): void {
  const kept = new Map<Site | string, Thing[]>();
  for (const thing of things.length > room ? things : []) {
    const callback = thing instanceof Listener ? thing.data.callback : undefined;
    const code = callback instanceof Closure ? callback.data.routine : callback?.data.builtin;
    const isByCode = thing instanceof Timer || thing instanceof Listener || thing instanceof Pending;
    const peers = remember(kept, isByCode ? `${thing.kind} ${thing.site.uid} ${code?.uid}` : thing.site, () => []);
    const work = peers.length < room ? undefined : workOf(runtime, thing);
    const hasTwin = work !== undefined && peers.some((peer) => workOf(runtime, peer) === work);
    if (peers.length < room || (work !== undefined && !hasTwin && peers.length < room + DISTINCT_TASKS)) {
      peers.push(thing);
      continue;
    }
    places.widened.add(thing.site.label);
    if (hasTwin) runtime.assume(TWINS, thing.site);
    else if (work !== undefined) runtime.lose("task", DISTINCT, thing.site);
    evict(runtime, thing);
  }
}

/** How many more tasks of a place are kept if they differ from all that are. */
const DISTINCT_TASKS = 2;
const TWINS =
  "where more equal timers, callbacks or asks wait than a search keeps, one is followed, and the others may send anything to the actors that they know";
const DISTINCT = "more different timers, callbacks or asks of one place wait than a search keeps (--max-states)";

/** Of a task: equal for two that would do the same. The one that stays then makes the checks of the other. */
function workOf({ keys, budget }: Runtime, thing: Thing): string | undefined {
  const held = heldBy(thing);
  const key = held && keys.of(held, { actorsClosed: true });
  budget.charge((key?.length ?? 0) / 8);
  return key;
}

function heldBy(thing: Thing): Field[] | undefined {
  if (thing instanceof Timer) return [thing.data.owner, ...thing.data.held];
  if (thing instanceof Listener) return [thing.data.owner, thing.data.callback];
  if (thing instanceof Pending) return [thing.data.owner, thing.data.future];
  if (thing instanceof Ask) return [thing.data.target, thing.data.future];
  return thing instanceof Actor && thing.kind === "worker" ? Object.values(thing.data) : undefined;
}

function evict(runtime: Runtime, thing: Thing): void {
  const { world } = runtime;
  if (thing instanceof Actor) thing.evict(runtime);
  else if (thing instanceof Ask) thing.answerLater(runtime);
  else if (thing instanceof Timer) {
    for (const value of thing.data.held) abandon(runtime, value);
    cancel(runtime, thing);
  } else if (thing instanceof Listener) {
    world.remove("listeners", thing);
    abandon(runtime, thing.data.callback);
  } else if (thing instanceof Pending) {
    world.remove("pending", thing);
    abandonReactions(runtime, thing.data.future);
  } else if (isData(thing)) blur(runtime, thing);
}
