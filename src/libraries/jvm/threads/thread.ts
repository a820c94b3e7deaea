/**
 * The thread of an actor, of a future or of main. Actors share nothing, so a turn is computed in one step, and what it
 * does to others waits in an outbox. Each later step carries out one of those effects, which lets other actors run
 * between two sends of one turn.
 */

import { Actor, Envelope } from "../../../eval/heap/actor.js";
import type { Continuation } from "../../../eval/heap/continuation.js";
import { Frame } from "../../../eval/heap/coroutines.js";
import { escapeAll } from "../../../eval/heap/escape.js";
import { HeapObject, type Maker, type Site, type Value } from "../../../eval/heap/heap.js";
import { isAlike } from "../../../eval/heap/inbox.js";
import { liveSlots } from "../../../eval/heap/live-slots.js";
import { type Future, runJob } from "../../../eval/heap/promises.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Blocked, Thrown } from "../../../eval/heap/signals.js";
import { setUndoably } from "../../../eval/heap/trail.js";
import type { Places } from "../../../eval/heap/widening.js";
import type { Move } from "../../../eval/heap/world.js";
import { Fixed } from "../../../support/fixed.js";
import { jvmHost } from "../objects/instances.js";

/**
 * An effect that is not `isVisible` commutes with all that other threads do, so it needs no step of its own. If it
 * `wakes` another thread, that one may get ahead of the next effect, which therefore waits for a later step.
 */
export class EffectKind extends Fixed {
  constructor(
    readonly isVisible: boolean,
    readonly run: (runtime: Runtime, held: readonly Value[]) => void,
    readonly wakes = false,
  ) {
    super();
  }
}

/** One that `repeats` stands for any number like it, in any order with its neighbors that repeat. */
class PendingEffect extends HeapObject<{ kind: EffectKind; held: readonly Value[]; site: Site; repeats: boolean }> {
  readonly kind = "pending-effect";
}

type ActorThreadData = {
  outbox: PendingEffect[];
  /** The calls that wait, the innermost first, and where each was made. */
  frames: Frame[];
  sites: Site[];
  /** What they wait for. Without it they only let others go first. */
  awaited: Future | undefined;
  /** What to do when the code ends. */
  ending: Continuation | undefined;
};

/** By thread, the last step in which it has woken another at once. */
const wakings = new WeakMap<ActorThread, number>();

export class ActorThread extends HeapObject<ActorThreadData> {
  readonly kind = "thread";

  constructor(maker: Maker) {
    super(maker, { outbox: [], frames: [], sites: [], awaited: undefined, ending: undefined });
  }

  get isIdle(): boolean {
    return this.data.outbox.length === 0 && this.data.frames.length === 0;
  }

  /** Whether one of its pending effects is about this. */
  holds(value: Value): boolean {
    return this.data.outbox.some(({ data }) => data.held.includes(value));
  }

  /** Where it waits, if it does. */
  get waitSite(): Site | undefined {
    const { awaited, outbox, sites } = this.data;
    return awaited?.isLive && outbox.length === 0 ? sites[0] : undefined;
  }

  /** Runs code up to its end, which `ending` is told of, or up to a wait. */
  run(runtime: Runtime, work: () => Value, ending: Continuation): void {
    this.proceed(runtime, [], [], ending, work);
  }

  private proceed(
    runtime: Runtime,
    frames: readonly Frame[],
    sites: readonly Site[],
    ending: Continuation,
    work: () => Value,
  ): void {
    const host = jvmHost(runtime);
    const { nesting } = host;
    let [value, thrown]: [Value?, Thrown?] = [];
    host.nesting = 0;
    try {
      for (let index = -1; index < frames.length; index++) {
        try {
          runtime.at = sites[index] ?? runtime.at;
          const failure = thrown;
          thrown = undefined;
          value = index < 0 ? work() : ((frames[index] as Frame).resume(runtime, value, failure) as Value);
        } catch (signal) {
          if (signal instanceof Blocked)
            return void this.suspend(runtime, signal, frames.slice(index + 1), sites.slice(index + 1), ending);
          if (!(signal instanceof Thrown)) throw signal;
          thrown = signal;
        }
      }
    } finally {
      host.nesting = nesting;
    }
    ending.run(runtime, [], { ok: !thrown, value: thrown ? thrown.value : value, site: thrown?.site ?? runtime.at });
  }

  private suspend(
    runtime: Runtime,
    blocked: Blocked,
    outer: readonly Frame[],
    sites: readonly Site[],
    ending: Continuation,
  ): void {
    const frames = blocked.frames.map(({ routine, pc, slots, site }) => {
      const kept: Value[] = slots.map(() => undefined);
      for (const slot of liveSlots(routine.body, pc)) kept[slot] = slots[slot];
      const frame = new Frame({ heap: runtime.heap, at: site.within(routine.body.code[pc] ?? site) }, routine, kept);
      frame.data.pc = pc;
      return frame;
    });
    Object.assign(this.edit(), {
      frames: [...frames, ...outer],
      sites: [...blocked.frames.map(({ site }) => site), ...sites],
      ending,
    });
  }

  /** Its next step, if it has begun something and can go on. */
  next(actor: Actor, after: (runtime: Runtime) => void = () => {}): Move | undefined {
    const { outbox, awaited } = this.data;
    if (this.isIdle || (outbox.length === 0 && awaited?.isLive)) return undefined;
    const isUrgent = outbox.length === 0 && awaited !== undefined;
    const run = (runtime: Runtime): void => {
      if (outbox.length === 0) this.resume(runtime);
      this.flush(runtime, !isUrgent);
      after(runtime);
    };
    const [target, envelope] = outbox[0]?.data.repeats ? [] : (outbox[0]?.data.held ?? []);
    const delivers =
      target instanceof Actor && envelope instanceof Envelope && outbox[0]?.data.kind.isVisible ? target : undefined;
    return { task: "receive", actor, site: actor.site, isUrgent, isSequel: true, delivers, run };
  }

  private resume(runtime: Runtime): void {
    const { frames, sites, ending } = this.data;
    Object.assign(this.edit(), { frames: [], sites: [], awaited: undefined, ending: undefined });
    this.proceed(runtime, frames, sites, ending as Continuation, () => undefined);
  }

  /** Carries out the effects at the front that are not visible, and if it may, one that is. */
  flush(runtime: Runtime, mayShow: boolean): void {
    let isSpent = !mayShow || wakings.get(this) === runtime.heap.epoch;
    for (
      let effect = this.data.outbox[0];
      effect && !(isSpent && effect.data.kind.isVisible);
      effect = this.data.outbox[0]
    ) {
      const next = effect.data.repeats ? this.pickRepeated(runtime, effect) : this.edit().outbox.shift();
      if (!next) continue;
      const { kind, held, site, repeats } = next.data;
      isSpent ||= kind.isVisible || kind.wakes;
      runtime.at = site;
      directly(runtime, () => kind.run(runtime, repeats ? held.map((one) => copyOf(runtime, one)) : held));
    }
  }

  private pickRepeated(runtime: Runtime, first: PendingEffect): PendingEffect | undefined {
    const { outbox } = this.data;
    const count = [...outbox, undefined].findIndex((effect) => !effect?.data.repeats);
    const picked = runtime.choose(count + 1, first.data.site);
    if (picked === count) this.edit().outbox.splice(0, count);
    return picked === count ? undefined : outbox[picked];
  }

  /** Keeps the outbox finite, however long the loop that fills it. */
  settle(runtime: Runtime, places: Places): void {
    const room = Math.max(4, 2 * places.mostPerSite);
    if (this.data.outbox.length <= room) return;
    const kept: PendingEffect[] = [];
    for (const effect of this.data.outbox) {
      const { kind, held, site } = effect.data;
      const same = kept.filter(({ data }) => data.site === site && data.kind === kind);
      const isCovered = same.some(({ data }) => data.repeats) || same.length >= room;
      const alike = isCovered && kind.isVisible ? same.findLast(({ data }) => isAlike(data.held, held)) : undefined;
      if (alike) {
        for (const one of kept.slice(kept.indexOf(alike)))
          if (!one.data.repeats && held.some((part) => part instanceof Envelope) && one.data.kind === kind)
            one.edit().repeats = true;
        if (alike.data.repeats) continue;
      }
      if (same.length < 2 * room && (kind.isVisible || same.length < room)) kept.push(effect);
      else {
        runtime.lose("message", "one turn does this more often than a search keeps", site);
        if (kind.isVisible && held.some((part) => part instanceof Envelope)) escapeAll(runtime, held, true);
        else directly(runtime, () => kind.run(runtime, held));
      }
    }
    if (kept.length < this.data.outbox.length) this.edit().outbox = kept;
  }

  /** Ends it, and returns all that it held. */
  release(): Value[] {
    const { outbox, frames } = this.data;
    Object.assign(this.edit(), { outbox: [], frames: [], sites: [], awaited: undefined, ending: undefined });
    return [...outbox, ...frames];
  }
}

function copyOf(runtime: Runtime, value: Value): Value {
  return value instanceof Envelope ? new Envelope({ heap: runtime.heap, at: value.site }, { ...value.data }) : value;
}

let isDirect = false;

/** While `work` runs, effects are carried out at once. */
export function directly(runtime: Runtime, work: () => void): void {
  const [was, { at }] = [isDirect, runtime];
  isDirect = true;
  try {
    work();
  } finally {
    [isDirect, runtime.at] = [was, at];
  }
}

/** The thread of the code that is running. A callback of unknown code has none. */
export function currentThread({ actor, calledFromOutside }: Runtime): ActorThread | undefined {
  const thread = actor && !calledFromOutside && !isDirect ? (actor.data as { thread?: ActorThread }).thread : undefined;
  return thread;
}

export function defer(runtime: Runtime, kind: EffectKind, held: readonly Value[]): void {
  void runtime.world;
  const thread = currentThread(runtime);
  const isAtOnce = runtime.precision.isModular || runtime.journal || (!kind.isVisible && !thread?.data.outbox.length);
  if (thread && !isAtOnce)
    return void thread.edit().outbox.push(new PendingEffect(runtime, { kind, held, site: runtime.at, repeats: false }));
  if (thread && kind.wakes) setUndoably(runtime.heap, wakings, thread, runtime.heap.epoch);
  directly(runtime, () => {
    kind.run(runtime, held);
    // The threads that it starts may get ahead of the next effect, so the journal must have them here.
    const { world, journal } = runtime;
    if (journal && world.data.microtasks.length > 0)
      for (const job of world.edit().microtasks.splice(0)) runJob(runtime, job);
  });
}

/** Makes the running code wait for the future, or only for its own next step. Returns if it cannot wait here. */
export function block(runtime: Runtime, future?: Future): void {
  const thread = currentThread(runtime);
  if (!thread || jvmHost(runtime).nesting > 0) return;
  thread.edit().awaited = future;
  throw new Blocked();
}
