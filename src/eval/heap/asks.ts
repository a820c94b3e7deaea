/** Requests that wait for a reply. Except in a plain run, one times out only once no reply can come. */

import { isReliableFifo } from "../../mailboxes/delivery.js";
import { type Alarm, createAlarm, type Wait } from "../../model/alarms.js";
import { compareLocations } from "../../support/location.js";
import { withArticle } from "../../support/words.js";
import { type Actor, Envelope } from "./actor.js";
import { Continuation } from "./continuation.js";
import { reach } from "./escape.js";
import { Pending } from "./foreign.js";
import { eachObject, type HeapObject, isShared, type Site, type Value } from "./heap.js";
import { Future, resolve, settle } from "./promises.js";
import type { Runtime } from "./runtime.js";
import { cancel, setTimer, type Timer } from "./timers.js";
import { Unknown } from "./unknown.js";
import { Builtin, Model, Native } from "./values.js";

/** The address for the reply, which is what the receiver gets hold of. */
export class Ask extends Model<{
  site: Site;
  future: Future;
  asker: Actor | undefined;
  target: Actor;
  /** The library's word for an ask, and the name of its method that sends, if references have one. */
  word: string;
  sends: string | undefined;
  tag: string;
  /** Its message is waiting, is being handled, or has been. It is `explained` once another finding says why no reply comes. */
  stage: "waiting" | "taken" | "handled" | "explained" | "closed";
  timer: Timer | undefined;
  /** Where actors are apart: how many turns have had it, once it has left the one that made it. */
  hops?: number;
}> {
  readonly kind = "ask";

  override get isLive(): boolean {
    return this.data.stage !== "closed";
  }

  member(runtime: Runtime, key: string): Value {
    return key === this.data.sends ? new Native(runtime, REPLY, [this]) : new Unknown(runtime);
  }

  /** Unknown code that has the address is assumed to reply. */
  override escape(runtime: Runtime): void {
    if (!this.isLive) return;
    runtime.assume(`unknown code that gets the reply address of ${withArticle(this.data.word)} answers it`);
    this.answerLater(runtime);
  }

  reply(runtime: Runtime, value: Value): void {
    const { future, asker, word } = this.data;
    runtime.turn?.acted();
    if (!this.isLive) return;
    runtime.tell(runtime.at, () => ({ kind: "access", step: `answers the ${word} of ${asker?.name ?? "main"}` }));
    this.close(runtime);
    resolve(runtime, future, value);
  }

  /** Takes the reply as coming from unknown code. */
  answerLater(runtime: Runtime): void {
    const { future, asker: owner, site } = this.data;
    this.close(runtime);
    runtime.world
      .edit()
      .pending.push(new Pending({ heap: runtime.heap, at: site }, { future, owner, site, outside: false }));
  }

  reach(stage: "taken" | "handled" | "explained"): void {
    if (this.isLive && this.data.stage !== "explained") this.edit().stage = stage;
  }

  close(runtime: Runtime): void {
    if (!isReliableFifo(runtime.delivery))
      runtime.assume("the reply to an ask arrives at once, whatever --delivery says", this.site);
    cancel(runtime, this.data.timer);
    runtime.world.remove("asks", this);
    Object.assign(this.edit(), { stage: "closed", asker: undefined, timer: undefined, future: new Future(runtime) });
  }

  /** No reply can come. A search goes on to the code that handles the timeout, at a time that it does not know. */
  expire(runtime: Runtime): void {
    const { future, asker, site } = this.data;
    this.close(runtime);
    if (!runtime.path.fork || runtime.journal) return;
    runtime.at = site;
    runtime.as(asker, () => setTimer(runtime, { delay: new Unknown(runtime) }, EXPIRED, [future]));
  }

  unanswered(blocksAsker = false): Alarm {
    const { site, target, word, tag } = this.data;
    return createAlarm({
      kind: "no-reply",
      location: site.span,
      tag,
      receiver: target.creation,
      request: word,
      blocksAsker,
    });
  }
}

const REPLY = new Builtin("reply", ({ runtime, held, args }) => (held[0] as Ask).reply(runtime, args[0]));

const TIME_OUT = new Continuation((runtime, [held]) => {
  const ask = held as Ask;
  const { future } = ask.data;
  ask.close(runtime);
  const value = runtime.host.error(runtime, "Error", "Query Timeout");
  settle(runtime, future, { ok: false, value, site: ask.site });
});

/** The finding is that of the ask, so a rejection that nothing handles needs none. */
const EXPIRED = new Continuation((runtime, [future], { site }) => {
  runtime.path.taint ??= site;
  settle(runtime, future as Future, { ok: false, value: new Unknown(runtime, { failure: true }), site });
});

export function startAsk(
  runtime: Runtime,
  target: Actor,
  words: { word: string; sends?: string },
  timeout: Value,
): Ask {
  const { at: site, actor: asker } = runtime;
  const { word, sends } = words;
  const ask = new Ask(runtime, {
    site,
    future: new Future(runtime),
    asker,
    target,
    word,
    sends,
    tag: "",
    stage: "waiting",
    timer: undefined,
  });
  runtime.assume(`${withArticle(word)} does not time out while its reply can still come`);
  if (runtime.path.script?.guess && timeout !== undefined)
    ask.edit().timer = setTimer(runtime, { delay: timeout }, TIME_OUT, [ask]);
  for (const kind of ["no-reply", "wait-cycle"] as const) runtime.observations.check(kind, site);
  runtime.world.edit().asks.push(ask);
  return ask;
}

/** Another finding, or the transport, is why the asks among these values get no reply. */
export function explainAsks(runtime: Runtime, values: readonly Value[]): void {
  if (runtime.world.data.asks.length === 0) return;
  const parts = values.flatMap((value) =>
    value instanceof Envelope ? [value.data.message, value.data.sender] : [value],
  );
  for (const object of reach(
    runtime,
    parts.filter((part) => !(part instanceof Unknown)),
    false,
  ))
    if (object instanceof Ask) object.reach("explained");
}

/** Reports the asks whose reply address nobody holds any more. Their askers wait for ever. */
export function checkAsks(runtime: Runtime): void {
  const { world, heap } = runtime;
  const due = world.data.asks.filter(({ data }) => data.stage === "handled" || data.stage === "explained");
  if (due.length === 0) return;
  const held = new Set<HeapObject>();
  const add = (object: HeapObject): void => {
    if (!isShared(object) || object.data !== object.base) held.add(object);
  };
  const timeouts = world.data.asks.map(({ data }) => data.timer);
  eachObject({ ...world.data, asks: [], timers: world.data.timers.filter((timer) => !timeouts.includes(timer)) }, add);
  eachObject(
    heap.dirty.filter((object) => !(object instanceof Ask)),
    add,
  );
  // What waits for one reply may hold the address for another.
  for (const ask of world.data.asks) if (!due.includes(ask)) add(ask);
  for (const object of held) eachObject(object.data, add);
  for (const ask of due.filter((one) => !held.has(one))) {
    const blamed = due.some((other) => other !== ask && other.data.asker === ask.data.target);
    if (ask.data.stage === "handled" && !blamed) runtime.alarm(ask.unanswered());
    runtime.path.effects.dropsTask = true;
    if (ask.data.timer) ask.reach("explained");
    else ask.expire(runtime);
  }
}

/** The faults of the asks that wait, if they wait for ever. `isBlocked` tells whether an actor is in a turn. */
export function stalledAsks(runtime: Runtime, isBlocked: (actor: Actor) => boolean): Alarm[] {
  const { asks } = runtime.world.data;
  const waiting = asks.filter(({ data }) => data.stage === "waiting" && isBlocked(data.target));
  const cycleFrom = (chain: readonly Ask[]): readonly Ask[] | undefined => {
    const { target } = (chain.at(-1) as Ask).data;
    if (target === chain[0]?.data.asker) return chain;
    for (const next of asks.filter(
      (ask) => ask.data.asker === target && !chain.includes(ask) && isBlocked(ask.data.target),
    )) {
      const cycle = cycleFrom([...chain, next]);
      if (cycle) return cycle;
    }
    return undefined;
  };
  const deadlocks = waiting.flatMap((ask): Alarm[] => {
    const cycle = cycleFrom([ask]);
    const [first, ...others] = [...(cycle ?? [])].sort((a, b) => compareLocations(a.site.span, b.site.span));
    if (!first) return [];
    const waits = [first, ...others].map(
      ({ site, data: { asker, target, word } }): Wait => ({
        how: "awaits",
        actor: asker?.name ?? "main",
        location: site.span,
        request: word,
        target: target === asker ? undefined : target.name,
      }),
    );
    return [createAlarm({ kind: "wait-cycle", location: first.site.span, waits })];
  });
  if (deadlocks.length > 0) runtime.assume("the asks of a deadlock never time out", waiting[0]?.site);
  // An ask that waits behind another wait is that wait's fault.
  const kept = asks.filter(
    ({ data }) => data.stage === "handled" && !asks.some((other) => other.data.asker === data.target),
  );
  return [
    ...deadlocks,
    ...(deadlocks.length > 0
      ? []
      : kept.map((ask) => ask.unanswered(ask.data.asker !== undefined && isBlocked(ask.data.asker)))),
  ];
}
