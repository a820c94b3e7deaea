/**
 * Turns a journal into effects. What the turn has started for later goes to its actor's courier:
 *
 * - A thread is run at once and alone, and what it does to others is an order.
 * - So is a timer whose message cannot be taken back. If it is for the actor itself, which can cancel it, the order has a key.
 * - Any other timer stays in the actor's state, and the order is to send a tick for it.
 */
import { present } from "../../../support/errors.js";
import { Actor, Envelope } from "../actor.js";
import { Ask } from "../asks.js";
import type { Data, HeapObject, Value } from "../heap.js";
import { isSameData } from "../keys.js";
import type { Runtime } from "../runtime.js";
import { NotIsolated } from "../signals.js";
import { PATIENT_DELAY, Timer, TimerAction } from "../timers.js";
import { perform } from "../world.js";
import { byKey, type Effect, freeKey, later, sending } from "./effects.js";
import { Journal, type JournalEntry, UNTIED } from "./journal.js";
import { type MessageTraits, SPENT } from "./message-types.js";
import { leaveOpen } from "./requests.js";
import { isNoActor, reachable } from "./sharing.js";

/** The steps that an actor may take without a message, and the threads that one turn may lead to. */
const MOST_STEPS = 200;
const MOST_TASKS = 2000;

/** Lets an actor or a thread go on for as long as it can without a message. */
export function settle(runtime: Runtime, actor: Actor): void {
  for (let steps = 0; actor.isLive; steps++) {
    const move = actor.moves(runtime).find(({ task }) => task === "receive");
    if (!move) return;
    if (steps > MOST_STEPS) throw new NotIsolated();
    perform(runtime, move);
  }
}

export class Background {
  private tasks = 0;
  /** What the actor and its messages hold, as it was before the first task. */
  private held: Map<HeapObject, Data> | undefined;

  /** Unless the turn `hasEnded`, it is in a loop, and no other code can be run. */
  constructor(
    private readonly runtime: Runtime,
    private readonly journal: Journal,
    private readonly hasEnded: boolean,
  ) {}

  effects(): Effect[] {
    const { runtime, journal } = this;
    const effects = this.effectsOf(journal);
    for (const [object, data] of this.held ?? [])
      if (object.data !== data && !isSameData(object.data, data)) throw new NotIsolated();
    if (!this.hasEnded) return effects;
    for (const timer of journal.data.timers.values()) this.release(timer);
    runtime.journal = journal;
    return effects;
  }

  private effectsOf(journal: Journal): Effect[] {
    const effects: Effect[] = [];
    const { entries } = journal.data;
    for (const [index, entry] of entries.entries()) {
      if (entry[0] === "timer") effects.push(...this.started(journal, entry[1], entries.slice(index + 1)));
      else if (entry[0] === "cancel") effects.push(...this.cancelled(journal, entry[1], entry[2], effects));
      else effects.push(...this.effectOf(journal, entry));
    }
    return effects;
  }

  private effectOf(journal: Journal, entry: Exclude<JournalEntry, { 0: "timer" | "cancel" }>): Effect[] {
    const [, other] = entry;
    const { site } = other;
    switch (entry[0]) {
      case "send":
        return [sending(other, { role: "message", site: entry[2].data.site }, entry[2])];
      case "supervision":
        return [sending(other, { role: "supervision", site }, entry[2])];
      case "requeue":
        return entry[2].toReversed().map((one) => sending(other, { role: "unstashed", site: one.data.site }, one));
      case "birth":
        if (journal.isTask) throw new NotIsolated();
        return [{ kind: "birth", child: other, parent: entry[2] }];
      case "stop":
        return [sending(other, { role: "stop", site })];
      case "late-stop":
        return later([sending(other, { role: "stop", site })], { site });
      case "watch":
        return journal.isNew(other) ? [] : [sending(other, { role: "watch", site }, entry[2])];
      case "reply":
        return [sending(other, { role: "reply", site, key: entry[2], overtakes: other.kind !== "join" }, entry[3])];
      case "task":
        return later(
          this.task(() => settle(this.runtime, other)),
          { site },
        );
    }
  }

  private task(run: () => void): Effect[] {
    const { runtime } = this;
    if (!this.hasEnded || ++this.tasks > MOST_TASKS) throw new NotIsolated();
    this.held ??= this.guard();
    const journal = new Journal(runtime, this.journal.recorder, undefined, UNTIED, true);
    runtime.journal = journal;
    run();
    return this.effectsOf(journal);
  }

  /** A task runs too early here, so it must not change what anyone else could look at meanwhile. */
  private guard(): Map<HeapObject, Data> {
    const { actor, data } = this.journal;
    const given = data.entries.filter(([kind]) => kind !== "task" && kind !== "timer" && kind !== "cancel");
    const timers = [...data.timers.values()].map((timer) => timer.data.held);
    const roots = [actor, given, timers, data.notices, this.runtime.world.data.modules];
    const held = [...reachable(roots, (object) => !(object instanceof Ask || object instanceof Timer))];
    for (const object of held) object.epoch = -1;
    return new Map(held.flatMap((object) => (object instanceof Timer ? [] : [[object, object.data]])));
  }

  /** `rest` are the entries after the one that starts it. */
  private started(journal: Journal, timer: Timer, rest: readonly JournalEntry[]): Effect[] {
    const { continuation, owner, site } = timer.data;
    const ending = rest.find(
      (entry): entry is JournalEntry & { 0: "cancel" } => entry[0] === "cancel" && entry[1] === timer,
    );
    if (!(continuation instanceof TimerAction)) throw new NotIsolated();
    const held = ending?.[2] ?? timer.data.held;
    if (!hasTick(continuation, held)) return this.fired(journal, timer, held, ending !== undefined);
    // The timer of a new actor is taken up at that actor's start.
    if (ending || !owner || owner !== journal.actor) return [];
    const key = this.keep(journal, timer);
    const tick = sending(owner, { role: "tick", site, key, ...this.mannerOfTick(journal, timer) });
    return later([tick], { site, key, isQuiet: true });
  }

  private mannerOfTick({ recorder }: Journal, { data }: Timer): Partial<MessageTraits> {
    const { continuation, delay = 0, owner, site } = data;
    if ((continuation as TimerAction).effect !== "calls") return {};
    // An actor that waits in a turn takes no message, but its timers go on.
    const overtakes = delay < PATIENT_DELAY || recorder.has("waits", present(owner).site);
    if (!overtakes)
      this.runtime.assume(`actors empty their mailboxes before a timer of ${PATIENT_DELAY} ms or more fires`, site);
    return { isSignal: true, overtakes };
  }

  /** Runs what the timer does as a task. To cancel it is followed only if it sends a message to its own actor. */
  private fired(journal: Journal, timer: Timer, held: readonly Value[], isCancelled: boolean): Effect[] {
    const { runtime } = this;
    const { continuation, owner, site, repeats, id } = timer.data;
    const [target, envelope] = held;
    const isMessage = target instanceof Actor && envelope instanceof Envelope;
    if (repeats && !isMessage) throw new NotIsolated();
    if (repeats) runtime.assume("what a periodic timer has started is done before it fires again", site);
    this.release(timer);
    timer.edit().held = [];
    const mayCancel = isCancelled || id !== undefined || reachable(journal.actor).has(timer);
    if (mayCancel || !journal.actor)
      for (const one of reachable(held, isNoActor)) if (one instanceof Ask) leaveOpen(runtime, one);
    const run = (): void => continuation.run(runtime, held, { ok: true, value: undefined, site });
    const effects = this.task(() => perform(runtime, { task: "timer", actor: owner, site, run }));
    const [send] = effects;
    if (!isMessage || send?.kind !== "send") return later(effects, { site, isQuiet: true });
    if (!mayCancel || target !== journal.actor)
      return later([{ ...send, traits: { ...send.traits, repeats } }], { site, isQuiet: true });
    const key = this.keep(journal, timer);
    if (id === undefined)
      return later([{ ...send, traits: { ...send.traits, repeats, key, outlasts: "plain" } }], {
        site,
        key,
        isQuiet: true,
      });
    // A receive timeout takes the place of an earlier one, which covers the runs in which it waits for that to be taken.
    runtime.assume("a receive timeout does not fire while an earlier one waits in the mailbox", site);
    const timeout = { ...send, traits: { ...send.traits, key, outlasts: "spent", isMissed: false } } as const;
    return later([sending(target, { role: "withdrawal", site, key: SPENT }), timeout], { site, key, isQuiet: true });
  }

  private cancelled(journal: Journal, timer: Timer, held: readonly Value[], before: readonly Effect[]): Effect[] {
    const { timers } = journal.data;
    const [key] = [...timers].find(([, one]) => one === timer) ?? [];
    if (key === undefined) return [];
    journal.edit().timers = new Map([...timers].filter(([other]) => other !== key));
    const { site, continuation } = timer.data;
    // A message that outlasts its timer may be sent after the sends so far have had their effect.
    const isQuiet = hasTick(continuation as TimerAction, held) || before.length === 0;
    return [
      sending(undefined, { role: "recall", site, key, isQuiet }),
      sending(journal.actor, { role: "withdrawal", site, key }),
    ];
  }

  private keep(journal: Journal, timer: Timer): string {
    const key = freeKey(journal.data.timers, timer.data.site.uid);
    journal.edit().timers = byKey([...journal.data.timers, [key, timer]]);
    return key;
  }

  /** Takes it out of the world, and forgets its order among the others. */
  private release(timer: Timer): void {
    for (const list of ["timers", "runQueue"] as const) this.runtime.world.remove(list, timer);
    Object.assign(timer.edit(), { least: 0, most: 0, after: [] });
  }
}

function hasTick({ effect }: TimerAction, held: readonly Value[]): boolean {
  return effect === "calls" || (effect === "sends" && held[2] !== undefined);
}
