/** Begins the turn that a message or a signal calls for. */
import { present } from "../../../support/errors.js";
import { Envelope } from "../actor.js";
import type { HeapObject } from "../heap.js";
import { settle } from "../promises.js";
import type { Runtime } from "../runtime.js";
import { Halt } from "../signals.js";
import { type Effect, later, sending } from "./effects.js";
import type { Journal, Notice, Separable } from "./journal.js";
import type { MessageType } from "./message-types.js";
import type { Reply } from "./requests.js";

/** Returns false if it is dropped before the actor sees it. */
export function receive(
  runtime: Runtime,
  journal: Journal,
  type: MessageType,
  payload: HeapObject | undefined,
): boolean {
  const actor = journal.actor as Separable;
  const { role, key = "" } = type;
  const { timers, notices, futures } = journal.data;
  switch (role) {
    case "stop":
      actor.halt(runtime, false);
      return true;
    case "supervision":
      actor.signal?.(payload as Envelope);
      return true;
    case "tick": {
      // Where actors have no names of their own, it may be the tick of another.
      const timer = timers.get(key);
      if (timer) journal.edit().timers = without(timers, key);
      timer?.move().run(runtime);
      return timer !== undefined;
    }
    case "watch": {
      const notice = payload as Notice;
      journal.edit().notices = [...notices.filter(({ data }) => data.watcher !== notice.data.watcher), notice];
      return false;
    }
    case "notice":
      return actor.notice?.(runtime, payload as Envelope) ?? false;
    case "reply": {
      const future = futures.get(key);
      if (!future) throw new Halt("excluded");
      journal.edit().futures = without(futures, key);
      settle(runtime, future, (payload as Reply).data);
      return true;
    }
    default: {
      const timer = type.repeats ? undefined : timers.get(key);
      if (timer) journal.edit().timers = without(timers, key);
      if (timer) runtime.world.remove("timers", timer);
      actor.begin(runtime, payload as Envelope);
      return true;
    }
  }
}

/** The next round of the periodic timer that has sent this message. Call it before the turn. */
export function nextRound(
  runtime: Runtime,
  { actor }: Journal,
  type: MessageType,
  payload: HeapObject | undefined,
): Effect[] {
  const { role, site, key, repeats, outlasts } = type;
  if (!repeats) return [];
  const envelope = new Envelope({ heap: runtime.heap, at: site }, { ...(present(payload) as Envelope).data });
  return later([sending(actor, { role, site, key, repeats, outlasts }, envelope)], { site, key, isQuiet: true });
}

/** What an actor that has ended sends to its watchers. If there are several, any may hear of it first. */
export function lastNotices(notices: readonly Notice[]): Effect[] {
  return notices.flatMap(({ data: { watcher, envelope } }) => {
    const { site } = envelope.data;
    const notice = sending(watcher, { role: "notice", site }, envelope);
    return notices.length > 1 ? later([notice], { site }) : notice;
  });
}

function without<T>(map: ReadonlyMap<string, T>, key: string): Map<string, T> {
  return new Map([...map].filter(([other]) => other !== key));
}
