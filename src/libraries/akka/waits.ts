/** The actors that block, and the asks that wait, for ever. */

import type { Actor, Envelope } from "../../eval/heap/actor.js";
import { Ask } from "../../eval/heap/asks.js";
import { reach } from "../../eval/heap/escape.js";
import type { HeapObject, Site, Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { type Alarm, createAlarm } from "../../model/alarms.js";
import { compareLocations } from "../../support/location.js";
import { JvmFuture } from "../jvm/threads/futures.js";
import { AkkaActor } from "./actor.js";

/** Without an ask, the actor blocks on a promise, or on what another has asked. */
interface Wait {
  readonly actor: AkkaActor;
  readonly site: Site;
  readonly ask?: Ask;
  /** The blocked actors that could end it. */
  readonly holders: readonly Actor[];
}

function leadsTo(runtime: Runtime, future: Value, object: HeapObject | undefined): boolean {
  return object !== undefined && reach(runtime, [future], true, true).has(object);
}

function partsOf(runtime: Runtime, { data }: Envelope): Value[] {
  return [data.sender, ...reach(runtime, [data.message], false)];
}

/** Those that have the message of an ask, waiting or in hand. It may have been passed on. */
function holdersOf(runtime: Runtime, ask: Ask, blocked: readonly AkkaActor[]): AkkaActor[] {
  const needed = new Set<HeapObject>([ask]);
  // The reply to one ask may be piped from that to another.
  for (const one of needed)
    for (const other of blocked.length > 0 ? runtime.world.data.asks : [])
      if (!needed.has(other) && leadsTo(runtime, other.data.future, one)) needed.add(other);
  const holds = (envelope: Envelope): boolean =>
    partsOf(runtime, envelope).some((part) => needed.has(part as HeapObject));
  // A child that has failed takes no message until its parent has had a turn to decide.
  const isStuck = ({ waiting, data }: AkkaActor): boolean => data.isSuspended && waiting.some(holds);
  // An actor that stops or restarts takes no message until the children that it stops have ended their turns.
  const delays = ({ data: { parent, mustStop, isStopInFlight } }: AkkaActor): boolean => {
    if (!parent || !(mustStop || isStopInFlight)) return false;
    const isDelayed = parent.data.mustStop || parent.delaysRestart(runtime);
    return isDelayed && (parent.waiting.some(holds) || delays(parent));
  };
  return blocked.filter((actor) => {
    const { current, children } = actor.data;
    return actor.waiting.some(holds) || (current && holds(current)) || children.some(isStuck) || delays(actor);
  });
}

function waitsOf(runtime: Runtime, actor: AkkaActor, blocked: readonly AkkaActor[]): Wait[] {
  const { waitSite, data } = actor.data.thread;
  const site = waitSite as Site;
  const asks = runtime.world.data.asks.filter(
    (ask) => ask.data.asker === actor && leadsTo(runtime, ask.data.future, data.awaited),
  );
  if (asks.length > 0) return asks.map((ask) => ({ actor, site, ask, holders: holdersOf(runtime, ask, blocked) }));
  const endsIt = (part: Value): boolean =>
    part instanceof Ask
      ? leadsTo(runtime, part.data.future, data.awaited)
      : part instanceof JvmFuture && part.data.isPromise && leadsTo(runtime, part, data.awaited);
  const holds = (other: AkkaActor): boolean =>
    [...other.waiting, ...(other === actor ? [] : [other.data.current ?? []].flat())].some((envelope) =>
      partsOf(runtime, envelope).some(endsIt),
    );
  return [{ actor, site, holders: blocked.filter(holds) }];
}

function deadlockOf(cycle: readonly Wait[]): Alarm[] {
  const waits = cycle.map(({ actor, site, ask }, index) => {
    const other = ask?.data.target ?? cycle[(index + 1) % cycle.length]?.actor;
    const target = other === actor ? undefined : other?.name;
    return { how: "blocks" as const, actor: actor.name, location: site.span, ask: ask?.data.site.span, target };
  });
  const [first] = waits.sort((a, b) => compareLocations(a.location, b.location));
  return first ? [createAlarm({ kind: "wait-cycle", location: first.location, waits })] : [];
}

/** The faults of the waits and the asks of a state, if they last for ever. */
export function stalledWaits(runtime: Runtime): Alarm[] {
  const { asks, actors } = runtime.world.data;
  const blocked = actors.filter(
    (actor): actor is AkkaActor => actor instanceof AkkaActor && actor.data.thread.waitSite !== undefined,
  );
  const waits = blocked.flatMap((actor) => waitsOf(runtime, actor, blocked));
  const cycleFrom = (chain: readonly Wait[]): readonly Wait[] | undefined => {
    const { holders } = chain.at(-1) as Wait;
    if (holders.includes((chain[0] as Wait).actor)) return chain;
    for (const next of waits.filter((wait) => holders.includes(wait.actor) && !chain.includes(wait))) {
      const cycle = cycleFrom([...chain, next]);
      if (cycle) return cycle;
    }
    return undefined;
  };
  const deadlocks = waits.flatMap((wait) => deadlockOf(cycleFrom([wait]) ?? []));
  // An ask that waits behind another wait is that wait's fault.
  const isBehind = (ask: Ask): boolean =>
    holdersOf(runtime, ask, blocked).length > 0 ||
    asks.some((other) => other !== ask && other.data.asker === ask.data.target);
  const kept = deadlocks.length > 0 ? [] : asks.filter((ask) => ask.data.stage === "handled" && !isBehind(ask));
  return [...deadlocks, ...kept.map((ask) => ask.unanswered(waits.some((wait) => wait.ask === ask)))];
}
