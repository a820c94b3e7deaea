/** The mailbox of an actor that receives its messages later: an exact queue, or a box of any mailbox abstraction. */
import { splitMailbox } from "../../mailboxes/channels.js";
import { type Delivery, isReliableFifo } from "../../mailboxes/delivery.js";
import { keyOf, type MailboxAbstraction, messagesOf } from "../../mailboxes/mailbox.js";
import { remember } from "../../support/collections.js";
import { Fixed } from "../../support/fixed.js";
import { Actor, Envelope } from "./actor.js";
import { Ask } from "./asks.js";
import { HeapObject, type Maker, type Value } from "./heap.js";
import type { Runtime } from "./runtime.js";
import { Unknown } from "./unknown.js";
import { isFunction, List, Plain } from "./values.js";

class Box extends Fixed {
  constructor(
    readonly abstraction: MailboxAbstraction,
    readonly contents: unknown,
  ) {
    super();
  }
}

const boxes = new WeakMap<MailboxAbstraction, Map<string, Box>>();

function intern(abstraction: MailboxAbstraction, contents: unknown): Box {
  const known = boxes.get(abstraction) ?? new Map<string, Box>();
  boxes.set(abstraction, known);
  return remember(known, keyOf(abstraction, contents), () => new Box(abstraction, contents));
}

/** A box holds `kind + CHANNEL * channel`, so that its channels follow from its numbers alone. */
export const CHANNEL = 2 ** 20;

/** The kind and the channel that a message gets in an inbox, unless another has them. It then gets the next free ones. */
export type Numbering = (inbox: Inbox, envelope: Envelope) => { readonly kind: number; readonly channel: number };

const splits = new WeakMap<MailboxAbstraction, Map<Delivery["order"], MailboxAbstraction>>();

export function splitBy(order: Delivery["order"], abstraction: MailboxAbstraction): MailboxAbstraction {
  if (order === "fifo") return abstraction;
  const channelOf = (number: number): number => (order === "pairwise" ? Math.floor(number / CHANNEL) : number);
  return remember(
    remember(splits, abstraction, () => new Map()),
    order,
    () => splitMailbox(abstraction, channelOf),
  );
}

/** A message that its receiver may take next. */
export interface Front {
  readonly envelope: Envelope;
  /** How many messages it overtakes. In an abstract mailbox that is not known, and it is 0. */
  readonly position: number;
  take(): Envelope;
  /** A duplicate, which leaves the message in its place. */
  copy(): Envelope;
}

/** What has arrived comes before all that is sent later. What is in transit does only as far as the order says. */
function precedes({ data: earlier }: Envelope, { data: later }: Envelope, order: Delivery["order"]): boolean {
  return !earlier.inTransit || (order === "pairwise" && earlier.from === later.from);
}

/** From now on it is the receiver's, which may stash it. */
function arrived(envelope: Envelope): Envelope {
  if (envelope.data.inTransit || envelope.data.from)
    Object.assign(envelope.edit(), { inTransit: false, from: undefined });
  return envelope;
}

function copyOf({ heap, site, data }: Envelope, message = data.message): Envelope {
  return arrived(new Envelope({ heap, at: site }, { ...data, message }));
}

/** The numbers in the box stand for `kinds`. The messages in `queue` come after those of the box. */
export class Inbox extends HeapObject<{ box: Box | undefined; kinds: (Envelope | undefined)[]; queue: Envelope[] }> {
  readonly kind = "inbox";

  constructor(maker: Maker) {
    super(maker, { box: undefined, kinds: [], queue: [] });
  }

  get size(): number {
    const { box, queue } = this.data;
    return (box ? box.abstraction.size(box.contents) : 0) + queue.length;
  }

  /** A message from outside can come before all that it holds. */
  mayBeOvertaken({ delivery }: Runtime): boolean {
    const { box, queue } = this.data;
    if (isReliableFifo(delivery) || box) return false;
    return queue.every(({ data }) => data.inTransit && delivery.order !== "fifo");
  }

  /** The transport is not for the library's own messages, nor for one that `isLocal`. */
  push({ delivery }: Runtime, envelope: Envelope, from: Actor | undefined, isLocal = false): void {
    if (!isReliableFifo(delivery)) {
      const inTransit = !isLocal && envelope.data.origin !== "system";
      Object.assign(envelope.edit(), { inTransit, from: delivery.order === "pairwise" ? from : undefined });
    }
    this.edit().queue.push(envelope);
  }

  /** Puts messages back at the front. An abstract box has no front, so there it takes them like any other. */
  restore(runtime: Runtime, envelopes: readonly Envelope[]): void {
    const { box } = this.data;
    if (!box) return void this.edit().queue.unshift(...envelopes);
    const fronts = this.fronts(runtime);
    const isExact = fronts.length === 1 && Number.isFinite(this.size);
    if (!isExact)
      runtime.assume("where a mailbox is too long to keep in order, unstashed messages are taken to join its end");
    const rest: Envelope[] = [];
    while (isExact && this.data.box && this.fronts(runtime).length === 1)
      rest.push((this.fronts(runtime)[0] as Front).take());
    this.edit().queue.unshift(...envelopes, ...rest);
  }

  /** Empties it, and returns every message that it may have held. */
  clear(): Envelope[] {
    const { kinds, queue } = this.data;
    Object.assign(this.edit(), { box: undefined, kinds: [], queue: [] });
    return [...kinds.filter((envelope) => envelope !== undefined), ...queue];
  }

  /** The oldest message is the first. */
  fronts({ delivery: { order } }: Runtime): Front[] {
    const { box, kinds, queue } = this.data;
    if (!box) {
      return (order === "fifo" ? queue.slice(0, 1) : queue).flatMap((envelope, position) => {
        if (queue.slice(0, position).some((earlier) => precedes(earlier, envelope, order))) return [];
        const take = (): Envelope => arrived(this.edit().queue.splice(position, 1)[0] as Envelope);
        return { envelope, position, take, copy: () => copyOf(envelope) };
      });
    }
    return Array.from(box.abstraction.dequeue(box.contents), ([number, rest]) => {
      const envelope = kinds[number % CHANNEL] as Envelope;
      // It stands for other messages too, which must not see what the handler does to this one.
      const copy = (): Envelope => copyOf(envelope, clone(envelope.data.message, new Map()));
      const take = (): Envelope => {
        this.keep(box.abstraction, rest);
        return this.data.kinds.includes(envelope) ? copy() : arrived(envelope);
      };
      return { envelope, position: 0, take, copy };
    });
  }

  private keep(abstraction: MailboxAbstraction, contents: unknown): void {
    const inside = new Set(messagesOf(abstraction, contents).map((number) => number % CHANNEL));
    const kinds = this.data.kinds.map((envelope, index) => (inside.has(index) ? envelope : undefined));
    while (kinds.length > 0 && kinds.at(-1) === undefined) kinds.pop();
    Object.assign(this.edit(), { box: inside.size > 0 ? intern(abstraction, contents) : undefined, kinds });
  }

  /** Moves the queue into the box, and tells whether there was any. Messages that look alike become one kind. */
  absorb({ budget, delivery: { order }, precision }: Runtime, mailbox: MailboxAbstraction): boolean {
    if (this.data.queue.length === 0) return false;
    const abstraction = splitBy(order, mailbox);
    const { box, kinds, queue } = this.edit();
    let contents = box ? box.contents : abstraction.empty;
    for (const envelope of queue.splice(0)) {
      budget.spend(10 * kinds.length);
      const { from } = envelope.data;
      let index = kinds.findIndex((kind) => kind && kind.data.from === from && isAlike(kind, envelope, 0));
      const wanted = precision.numbering?.(this, envelope) ?? { kind: 0, channel: 0 };
      if (index < 0) for (index = wanted.kind; kinds[index]; ) index++;
      const channel =
        order === "pairwise" ? this.channelOf(from, messagesOf(abstraction, contents), wanted.channel) : 0;
      while (kinds.length < index) kinds.push(undefined);
      kinds[index] ??= envelope;
      contents = abstraction.enqueue(contents, index + CHANNEL * channel);
    }
    this.keep(abstraction, contents);
    return true;
  }

  /** That of the sender's other messages, or else the first that is free from `least` on. */
  private channelOf(from: Actor | undefined, numbers: readonly number[], least: number): number {
    const senders = new Map(
      numbers.map((number) => [Math.floor(number / CHANNEL), this.data.kinds[number % CHANNEL]?.data.from]),
    );
    for (const [channel, sender] of senders) if (sender === from) return channel;
    let channel = least;
    while (senders.has(channel)) channel++;
    return channel;
  }
}

function isCopied(value: Value): value is Plain | List {
  return (
    value instanceof HeapObject &&
    value.pin === undefined &&
    (value instanceof List || (value instanceof Plain && !isFunction(value) && !value.data.inner))
  );
}

function clone(value: Value, copies: Map<HeapObject, HeapObject>): Value {
  if (value instanceof Unknown) {
    const cases = value.data.cases?.map((one) => clone(one, copies));
    return new Unknown({ heap: value.heap, at: value.site }, { ...value.data, type: undefined, cases });
  }
  if (!isCopied(value)) return value;
  const maker = { heap: value.heap, at: value.site };
  if (copies.has(value)) return copies.get(value);
  const copy =
    value instanceof List
      ? new List(maker, [], value.data.vague)
      : new Plain(maker, { ...value.data, properties: new Map() });
  copies.set(value, copy);
  if (copy instanceof List) copy.data.items = (value as List).data.items.map((item) => clone(item, copies));
  else for (const [key, item] of (value as Plain).data.properties) copy.data.properties.set(key, clone(item, copies));
  return copy;
}

const DEEPEST = 6;

export function isAlike(a: unknown, b: unknown, depth = 0): boolean {
  if (Object.is(a, b)) return true;
  if (depth > 4 * DEEPEST) return false;
  if (a instanceof Map && b instanceof Map) return isAlike([...a], [...b], depth);
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => isAlike(item, b[index], depth + 1));
  if (!(a instanceof HeapObject && b instanceof HeapObject) || a.kind !== b.kind) return false;
  if (a instanceof Actor && b instanceof Actor) return a.isAlike(b);
  if (a instanceof Ask && b instanceof Ask) return !a.isLive && !b.isLive && a.site === b.site;
  const isStructural = (object: HeapObject): boolean =>
    object instanceof Envelope || object instanceof Unknown || object.number !== undefined || isCopied(object);
  return (
    isStructural(a) &&
    isStructural(b) &&
    Object.keys(a.data).every((name) => isAlike(a.data[name], b.data[name], depth + 1))
  );
}
