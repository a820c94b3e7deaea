/**
 * Asks where actors are apart. A reply address is in one place at a time, so the turn that has it knows whether it is
 * answered twice, or dropped. What waits for the reply is in one of three places:
 *
 * - With threads it travels with the address, and the turn that answers starts the callbacks.
 * - If it waits for several replies, it is an actor of its own, a `Join`.
 * - On an event loop it stays with the asker, whose state it may use. Replies that it only collects reach it by way of
 *   a `Join`, in one fixed order.
 */
import { remember } from "../../../support/collections.js";
import { Actor, type ActorData } from "../actor.js";
import { Ask } from "../asks.js";
import { Continuation } from "../continuation.js";
import { type Field, HeapObject, type Site, type Value } from "../heap.js";
import { Future, whenSettled } from "../promises.js";
import type { Runtime } from "../runtime.js";
import { NotIsolated } from "../signals.js";
import { byKey, type Effect, freeKey, sendsIn } from "./effects.js";
import type { Form } from "./forms.js";
import { Journal, type Separable, type Ties, UNTIED } from "./journal.js";
import type { Participant } from "./participants.js";
import { isNoActor, reachable } from "./sharing.js";

/** An address that is passed on more often than this may be going round. */
const MOST_HOPS = 4;

export class Reply extends HeapObject<{ ok: boolean; value: Value; site: Site }> {
  readonly kind = "reply";

  override get loose(): readonly string[] {
    return VALUE;
  }
}

const VALUE = ["value"];

/** It takes a reply only once a callback waits for it, so the order in which the replies arrive makes no difference. */
export class Join extends Actor<ActorData> implements Separable {
  readonly kind = "join";
  readonly facade = {};
  readonly takesOutside = false;
  readonly parent = undefined;

  member(): Value {
    return undefined;
  }

  moves(): [] {
    return [];
  }

  separate(): boolean {
    return true;
  }

  begin(): void {}
  halt(): void {}
  evict(): void {}
  detach(): void {}
}

function hasThreads({ host }: Runtime): boolean {
  return host.semantics.concurrency === "threads";
}

/** Whether the join in this state takes the reply with the key now. */
export function awaits(runtime: Runtime, { objects, data }: Form, key = ""): boolean {
  const { futures } = data[objects.findIndex(({ kind }) => kind === "state")] as Ties;
  const future = hasThreads(runtime) || key === futures.keys().next().value ? futures.get(key) : undefined;
  return future !== undefined && (data[objects.indexOf(future)] as Future["data"]).reactions.length > 0;
}

const RELAY = new Continuation((runtime, [home, key], { ok, value, site }) => {
  // A rejection does not wait for the other replies.
  if (!ok && home instanceof Join && !hasThreads(runtime)) throw new NotIsolated();
  runtime.journal?.note(["reply", home as Actor, key as string, new Reply(runtime, { ok, value, site })]);
});

/** Whether it is answered in the end depends on whole runs. */
export function leaveOpen(runtime: Runtime, { isLive, site }: Ask): void {
  const reason = "its receiver keeps the reply address for later, and no search has shown that it always answers";
  if (isLive) runtime.lose("precision", reason, site, { kinds: ["no-reply"], within: [site.span] });
}

function asksIn(roots: Field): Ask[] {
  return [...reachable(roots, isNoActor)].filter((one): one is Ask => one instanceof Ask && one.isLive);
}

/** Puts the asks that these objects hold back into the world. */
export function resumeAsks(runtime: Runtime, roots: Field): void {
  runtime.world.edit().asks = asksIn(roots);
}

/** Gives a place to what waits for the replies to the asks that a participant has made. Returns the joins that it creates. */
export function placeAsks(runtime: Runtime, { actor, journal, effects }: Participant): Participant[] {
  const fresh = runtime.world.data.asks.filter(({ data }) => data.hops === undefined);
  for (const ask of fresh) ask.edit().hops = 0;
  if (!hasThreads(runtime) && !(actor instanceof Join)) {
    const groups = collectedOf(fresh, [
      Object.values(actor?.data ?? {}),
      Object.values(journal.data),
      runtime.world.data.modules,
    ]);
    for (const ask of fresh) {
      if (!actor || ask.data.asker !== actor) throw new NotIsolated();
      journal.recorder.noteAsk(actor.site, ask.data.target.site);
      relay(runtime, ask, journal);
    }
    return groups.map((group) => join(runtime, group, journal, effects));
  }
  // If this one is lost, only the ask that its asker was handling is known to be no second finding.
  for (const { data } of fresh)
    for (const outer of asksIn(data.future))
      if (outer.data.target !== data.asker && !fresh.includes(outer)) leaveOpen(runtime, outer);
  if (!(actor instanceof Join)) return groupsOf(fresh).map((group) => join(runtime, group, journal, effects));
  for (const ask of fresh) relay(runtime, ask, journal);
  if ([...journal.data.futures.values()].every(({ data }) => data.reactions.length === 0)) {
    actor.edit().life = "stopped";
    journal.edit().futures = new Map();
  }
  return [];
}

/** The sets of more than one ask whose callbacks wait for each other. */
function groupsOf(asks: readonly Ask[]): Ask[][] {
  const groups = new Map<HeapObject, Set<Ask>>();
  for (const ask of asks.length > 1 ? asks : []) {
    const futures = [...reachable(ask.data.future, isNoActor)].filter((one) => one instanceof Future && one.isLive);
    const group = new Set([ask, ...futures.flatMap((future) => [...(groups.get(future) ?? [])])]);
    for (const [future, other] of groups) if ([...other].some((one) => group.has(one))) groups.set(future, group);
    for (const future of futures) groups.set(future, group);
  }
  return [...new Set(groups.values())]
    .filter(({ size }) => size > 1)
    .map((group) => asks.filter((ask) => group.has(ask)));
}

/** The sets of more than one ask whose replies are only collected, and that nothing among the `others` can look at. */
function collectedOf(asks: readonly Ask[], others: Field): Ask[][] {
  if (asks.length < 2) return [];
  const jobs = asks.flatMap(({ data }) => data.future.data.reactions);
  const seen = reachable([others, jobs.map(({ data }) => data.held)], (one) => isNoActor(one) && !(one instanceof Ask));
  const groups = new Map<Value, Ask[]>();
  for (const ask of asks) {
    const [job, other] = ask.data.future.data.reactions;
    if (job?.data.continuation.collects && !other && !seen.has(ask.data.future))
      remember(groups, job.data.held[0], () => []).push(ask);
  }
  return [...groups.values()].filter(({ length }) => length > 1);
}

function join(runtime: Runtime, asks: readonly Ask[], { recorder }: Journal, effects: Effect[]): Participant {
  const [{ site }] = asks as [Ask];
  const actor = new Join({ heap: runtime.heap, at: site }, { site, name: "the replies", life: "running", open: false });
  const journal = new Journal(runtime, recorder, actor, UNTIED);
  const asksFirst = (effect: Effect): boolean =>
    sendsIn([effect]).some(({ payload }) => asksIn(payload).some((ask) => asks.includes(ask)));
  effects.splice(Math.max(0, effects.findIndex(asksFirst)), 0, { kind: "birth", child: actor, parent: undefined });
  for (const ask of asks) relay(runtime, ask, journal);
  return { actor, journal, effects: [] };
}

/** The future stays with the actor of the journal, and the address gets one that sends its outcome there. */
function relay(runtime: Runtime, ask: Ask, journal: Journal): void {
  const { futures } = journal.data;
  const key = freeKey(futures, ask.site.uid);
  journal.edit().futures = byKey([...futures, [key, ask.data.future]]);
  runtime.at = ask.site;
  ask.edit().future = new Future(runtime);
  runtime.as(undefined, () => whenSettled(runtime, ask.data.future, RELAY, [journal.actor, key]));
}

/** Takes the asks out of the world, and reports those whose address nobody has. A turn that goes on keeps those that it `holds`. */
export function accountForAsks(runtime: Runtime, all: readonly Participant[], holds?: ReadonlySet<HeapObject>): void {
  const { world } = runtime;
  const left = new Set(world.data.asks);
  const claim = (roots: Field, isKept: boolean, hops: number): void => {
    for (const ask of asksIn(roots)) {
      if (!left.delete(ask) || holds?.has(ask)) throw new NotIsolated();
      if (ask.data.stage !== "handled") continue;
      const total = (ask.data.hops ?? 0) + hops;
      if (isKept || total > MOST_HOPS) leaveOpen(runtime, ask);
      else ask.edit().hops = total;
    }
  };
  for (const { actor, journal, effects } of left.size > 0 ? all : []) {
    const { timers, notices, futures } = journal.data;
    if (actor?.isLive && !holds)
      claim([Object.values(actor.data), timers, notices, futures], !(actor instanceof Join), 0);
    // On an event loop a message may wait for ever, behind a turn that does.
    for (const { payload, traits } of sendsIn(effects))
      claim(payload, !hasThreads(runtime) || traits.role === "watch", 1);
  }
  world.edit().asks = holds ? [...left] : [];
  const dropped = holds ? [] : [...left].filter(({ data }) => data.stage === "handled" || data.stage === "explained");
  for (const ask of dropped) {
    const isBlamed = dropped.some((other) => other !== ask && other.data.asker === ask.data.target);
    if (ask.data.stage === "handled" && !isBlamed) runtime.alarm(ask.unanswered());
    // The asker goes on with its timeout.
    if (!hasThreads(runtime)) all[0]?.journal.recorder.doubt();
  }
}
