/** Keeps a widened state finite, by letting go of the objects of which one place has made too many. */
import { remember } from "../../support/collections.js";
import { Actor } from "./actor.js";
import { Ask } from "./asks.js";
import { abandon, blur } from "./escape.js";
import { Listener, Pending } from "./foreign.js";
import type { Field, HeapObject, Site } from "./heap.js";
import { abandonReactions } from "./promises.js";
import type { Runtime } from "./runtime.js";
import { cancel, Timer } from "./timers.js";
import { Cell, Closure, isFunction, List, Plain, Table } from "./values.js";
import type { Places } from "./widening.js";

export function thinOut(runtime: Runtime, places: Places, reached: ReadonlySet<HeapObject>): void {
  const { actors, timers, listeners } = runtime.world.data;
  const others = [...reached].filter((object) =>
    object instanceof Actor ? !object.isLive && object.isCounted : isData(object),
  );
  // The tasks that have waited longest go first. Of actors the dead and then the newest do, which soon ends all change.
  thin(runtime, places, [...runtime.world.data.asks], places.mostPerSite);
  thin(runtime, places, [...timers, ...listeners, ...runtime.world.data.pending].reverse(), places.mostPerSite);
  thin(runtime, places, [...actors, ...others.filter((object) => object instanceof Actor)], places.mostPerSite);
  thin(runtime, places, others.filter(isData), 8 + 4 * places.limit);
}

function isData(object: HeapObject): object is Cell | List | Table | Plain {
  return (
    object instanceof Cell ||
    object instanceof List ||
    object instanceof Table ||
    (object instanceof Plain && !isFunction(object))
  );
}

/** Keeps the first few objects of each site, and lets go of the rest. */
function thin(runtime: Runtime, places: Places, objects: readonly HeapObject[], room: number): void {
  const kept = new Map<Site | string, HeapObject[]>();
  for (const object of objects.length > room ? objects : []) {
    const callback = object instanceof Listener ? object.data.callback : undefined;
    const code = callback instanceof Closure ? callback.data.routine : callback?.data.builtin;
    const isByCode = object instanceof Timer || object instanceof Listener || object instanceof Pending;
    const peers = remember(kept, isByCode ? `${object.kind} ${object.site.uid} ${code?.uid}` : object.site, () => []);
    const work = peers.length < room ? undefined : workOf(runtime, object);
    const hasTwin = work !== undefined && peers.some((peer) => workOf(runtime, peer) === work);
    if (peers.length < room || (work !== undefined && !hasTwin && peers.length < room + DISTINCT_TASKS)) {
      peers.push(object);
      continue;
    }
    places.widened.add(object.site.label);
    if (hasTwin) runtime.assume(TWINS, object.site);
    else if (work !== undefined) runtime.lose("task", DISTINCT, object.site);
    evict(runtime, object);
  }
}

/** How many more tasks of a place are kept if they differ from all that are. */
const DISTINCT_TASKS = 2;
const TWINS =
  "where more equal timers, callbacks or asks wait than a search keeps, one is followed, and the others may send anything to the actors that they know";
const DISTINCT = "more different timers, callbacks or asks of one place wait than a search keeps (--max-states)";

/** Of a task: equal for two that would do the same. The one that stays then makes the checks of the other. */
function workOf({ keys, budget }: Runtime, object: HeapObject): string | undefined {
  const held = heldBy(object);
  const key = held && keys.of(held, { actorsClosed: true });
  budget.charge((key?.length ?? 0) / 8);
  return key;
}

function heldBy(object: HeapObject): Field[] | undefined {
  if (object instanceof Timer) return [object.data.owner, ...object.data.held];
  if (object instanceof Listener) return [object.data.owner, object.data.callback];
  if (object instanceof Pending) return [object.data.owner, object.data.future];
  if (object instanceof Ask) return [object.data.target, object.data.future];
  return object instanceof Actor ? object.work : undefined;
}

function evict(runtime: Runtime, object: HeapObject): void {
  const { world } = runtime;
  if (object instanceof Actor) object.evict(runtime);
  else if (object instanceof Ask) object.answerLater(runtime);
  else if (object instanceof Timer) {
    for (const value of object.data.held) abandon(runtime, value);
    cancel(runtime, object);
  } else if (object instanceof Listener) {
    world.remove("listeners", object);
    abandon(runtime, object.data.callback);
  } else if (object instanceof Pending) {
    world.remove("pending", object);
    abandonReactions(runtime, object.data.future);
  } else if (isData(object)) blur(runtime, object);
}
