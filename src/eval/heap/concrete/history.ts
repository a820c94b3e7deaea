/**
 * The history of a concrete run, in which a flood is looked for. The state is the whole heap but for the waiting messages.
 *
 * A message must mean the same for as long as it waits. What only it can reach cannot change, and counts by its contents.
 * What the state or another message can reach too counts by its identity, and its contents are then part of the state.
 */
import type { Change } from "../../../model/history.js";
import { remember } from "../../../support/collections.js";
import { type Location, spanKey } from "../../../support/location.js";
import type { Actor, Envelope } from "../actor.js";
import { AsyncActor } from "../async-actor.js";
import { eachObject, type HeapObject } from "../heap.js";
import { Inbox } from "../inbox.js";
import { isSameData, type KeyOptions } from "../keys.js";
import type { Runtime } from "../runtime.js";
import { dueTimers } from "../timers.js";
import type { Move } from "../world.js";
import type { ConcreteRun } from "./replay.js";

/** Keys cost more than moves, so there are none until a mailbox is this long. */
export const SUSPECT_LENGTH = 3;
const [HEAP, STRETCH] = [0, 1];

interface Waiting {
  readonly envelope: Envelope;
  readonly message: number;
  /** The objects that its key gives by their identity. */
  readonly shared: readonly HeapObject[];
}

/** The key of a concrete state, which has the order of its turns too. `named` are objects that are part of it in any case. */
export function keyOfState(
  { heap, keys, world, budget }: Runtime,
  nameOf: KeyOptions["nameOf"],
  named: Iterable<HeapObject> = [],
): string {
  const written = heap.dirty.filter(
    (one) => nameOf?.(one) === undefined && !(one.base && isSameData(one.data, one.base)),
  );
  const key = keys.of([world, world.data.runQueue], { opened: [...written, ...named], nameOf });
  budget.charge(key.length / 8);
  return key;
}

function inboxOf({ data }: Actor): Inbox | undefined {
  return "inbox" in data && data.inbox instanceof Inbox ? data.inbox : undefined;
}

export class History {
  /** One for each move. */
  readonly changes: Change[] = [];
  /** For each move: the sends that it has delivered, with the create of each receiver. */
  private readonly deliveries: { readonly create: string; readonly send: Location }[][] = [];
  private readonly numbers = new Map<string | HeapObject, number>();
  /** No loop reaches from one stretch of the run into the next, which describes all mailboxes afresh. */
  private stretch = 0;
  private mailboxes: Map<Actor, Waiting[]> | undefined;
  private hasWeakTimer = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly run: ConcreteRun,
  ) {}

  /** The sends to the actors of a create, from this move on. */
  sendsTo(create: string, start: number): Location[] {
    const sends = this.deliveries.slice(start).flatMap((all) => all.filter((one) => one.create === create));
    return [...new Map(sends.map(({ send }) => [spanKey(send), send])).values()];
  }

  /** Makes a move of the run, by calling `take`, and notes what it has changed. */
  record(move: Move, take: () => void): void {
    const { runtime, run } = this;
    const available = this.mailboxes ? run.available() : [];
    const [isPrompt, passedOver] = [this.isInRealOrder(move, available), this.passedOverBy(move, available)];
    take();
    const { effects } = runtime.path;
    this.hasWeakTimer ||= effects.unrefsTimer;
    // A thread that sleeps or waits for unknown code may well be slower than its receivers.
    const isPaced = effects.usesOutside && runtime.host.semantics.concurrency === "threads";
    const isDetermined = !(effects.readsInput || effects.readsMailbox || move.take || move.lose || move.repeat);
    const mayRepeat = isPrompt && !isPaced && isDetermined;
    if (!run.isSure || !mayRepeat || !this.areMailboxesQueues(move)) this.mailboxes = undefined;
    const queues = runtime.world.data.actors.map((actor) => inboxOf(actor)?.size ?? 0);
    if (!this.mailboxes) this.stretch++;
    if (!this.mailboxes && run.isSure && queues.some((size) => size >= SUSPECT_LENGTH)) this.mailboxes = new Map();
    this.deliveries.push([]);
    this.changes.push(
      this.mailboxes ? { ...this.change(this.mailboxes), passedOver } : { states: [[STRETCH, this.stretch]], sent: [] },
    );
  }

  /**
   * Whether the move comes now in every round of the real program. A timer is taken to fire only when all else is done,
   * and the state then has the exact time that each timer has left.
   */
  private isInRealOrder({ task, timer }: Move, available: readonly Move[]): boolean {
    const { world, host } = this.runtime;
    const { timers } = world.data;
    const turns = available.filter((move) => move.task === "receive" || move.timer?.data.isImmediate);
    // An immediate takes no time that could be compared with a delay.
    if (timer?.data.isImmediate && timers.some(({ data }) => !data.isImmediate)) return false;
    if (timer && !timer.data.isImmediate) {
      const isDue = timers.every(({ data }) => data.delay !== undefined) && dueTimers(world).includes(timer);
      return isDue && turns.length === 0 && !this.hasWeakTimer;
    }
    if (!timer && task !== "receive") return false;
    const isUnordered = ({ actor }: Move): boolean => actor instanceof AsyncActor && !actor.isOrdered;
    return host.semantics.concurrency === "threads" || turns.length < 2 || !turns.some(isUnordered);
  }

  /** All that could happen, or will in time, and does not in this move. */
  private passedOverBy(move: Move, available: readonly Move[]): number[] {
    if (!this.mailboxes) return [];
    const { actors, timers, asks, pending, listeners } = this.runtime.world.data;
    const ready = available.flatMap(({ task, actor }) => (task === "receive" && actor !== move.actor && actor) || []);
    const expiring = actors.filter(({ isExpiring }) => isExpiring);
    const tasks = [...timers.filter((timer) => timer !== move.timer), ...asks, ...pending, ...listeners, ...expiring];
    return [...ready.map((actor) => this.mailboxNumber(actor)), ...tasks.map((task) => this.number(task))];
  }

  /** Whether the move has only taken the front of its actor's mailbox, and added at the ends. */
  private areMailboxesQueues(move: Move): boolean {
    return [...(this.mailboxes ?? [])].every(([actor, waiting]) => {
      const queue = inboxOf(actor)?.data.queue ?? [];
      const taken = Number(actor === move.actor && waiting[0]?.envelope !== queue[0]);
      return waiting.slice(taken).every(({ envelope }, index) => queue[index] === envelope);
    });
  }

  private change(mailboxes: Map<Actor, Waiting[]>): Change {
    const { actors } = this.runtime.world.data;
    for (const actor of actors) if (inboxOf(actor)) remember(mailboxes, actor, () => []);
    let received: Change["received"];
    const emptied: number[] = [];
    const arrivals: [Actor, Envelope][] = [];
    for (const [actor, waiting] of mailboxes) {
      const queue = inboxOf(actor)?.data.queue ?? [];
      const taken = waiting[0]?.envelope === queue[0] ? undefined : waiting.shift();
      if (taken) received = { receiver: this.mailboxNumber(actor), message: taken.message, stays: false };
      if (waiting.length === 0 && (taken || queue.length > 0)) emptied.push(this.mailboxNumber(actor));
      for (const envelope of queue.slice(waiting.length)) arrivals.push([actor, envelope]);
    }
    const reachable = arrivals.length > 0 ? this.sharedBy(mailboxes, arrivals) : new Set<HeapObject>();
    const sent = arrivals.map(([actor, envelope]) => {
      const waiting = this.describe(envelope, reachable);
      const create = spanKey(actor.site.span);
      mailboxes.get(actor)?.push(waiting);
      this.deliveries.at(-1)?.push({ create, send: envelope.data.site.span });
      return { receiver: this.mailboxNumber(actor), create, message: waiting.message };
    });
    const states: Change["states"] = [
      [HEAP, this.number(this.stateKey(mailboxes))],
      [STRETCH, this.stretch],
    ];
    return { states, sent, received, emptied };
  }

  private stateKey(mailboxes: ReadonlyMap<Actor, readonly Waiting[]>): string {
    const named = new Set<HeapObject>();
    for (const waiting of mailboxes.values())
      for (const { shared } of waiting) for (const one of shared) named.add(one);
    const nameOf = (object: HeapObject): number | undefined =>
      object instanceof Inbox || named.has(object) ? this.number(object) : undefined;
    return keyOfState(this.runtime, nameOf, named);
  }

  /** The objects that the state can reach, or more than one of the new messages. */
  private sharedBy(
    mailboxes: ReadonlyMap<Actor, readonly Waiting[]>,
    arrivals: readonly [Actor, Envelope][],
  ): Set<HeapObject> {
    this.stateKey(mailboxes);
    const shared = new Set(this.runtime.keys.objects);
    const seen = new Set<HeapObject>();
    for (const [, envelope] of arrivals) {
      const parts = new Set<HeapObject>();
      const add = (object: HeapObject): void => {
        if (object.pin === undefined && !shared.has(object)) parts.add(object);
      };
      add(envelope);
      for (const part of parts) eachObject(part.data, add);
      for (const part of parts) (seen.has(part) ? shared : seen).add(part);
    }
    return shared;
  }

  private describe(envelope: Envelope, reachable: ReadonlySet<HeapObject>): Waiting {
    const shared = new Set<HeapObject>();
    const nameOf = (object: HeapObject): number | undefined => {
      if (object.pin !== undefined || !reachable.has(object)) return undefined;
      shared.add(object);
      return this.number(object);
    };
    const key = this.runtime.keys.of(envelope, { nameOf });
    this.runtime.budget.charge(key.length / 8);
    return { envelope, message: this.number(key), shared: [...shared] };
  }

  private mailboxNumber(actor: Actor): number {
    return this.number(`${this.stretch} ${this.number(actor)}`);
  }

  private number(value: string | HeapObject): number {
    return remember(this.numbers, value, () => this.numbers.size);
  }
}
