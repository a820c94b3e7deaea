/** The mailbox of an actor that receives its messages later: an exact queue, or a box of any mailbox abstraction. */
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

/** A message that may be at the front, and how to take it out. */
export interface Front {
  readonly letter: Envelope;
  take(runtime: Runtime): Envelope;
}

/** The box holds numbers, which are indexes into `kinds`. The messages in `queue` come after those of the box. */
export class Inbox extends HeapObject<{ box: Box | undefined; kinds: (Envelope | undefined)[]; queue: Envelope[] }> {
  readonly kind = "inbox";

  constructor(maker: Maker) {
    super(maker, { box: undefined, kinds: [], queue: [] });
  }

  get size(): number {
    const { box, queue } = this.data;
    return (box ? box.abstraction.size(box.contents) : 0) + queue.length;
  }

  push(letter: Envelope): void {
    this.edit().queue.push(letter);
  }

  /** Puts messages back at the front. An abstract box has no front, so there it takes them like any other. */
  restore(runtime: Runtime, letters: readonly Envelope[]): void {
    const { box } = this.data;
    if (!box) return void this.edit().queue.unshift(...letters);
    const fronts = this.fronts();
    const isExact = fronts.length === 1 && Number.isFinite(this.size);
    if (!isExact)
      runtime.assume("where a mailbox is too long to keep in order, unstashed messages are taken to join its end");
    const rest: Envelope[] = [];
    while (isExact && this.data.box && this.fronts().length === 1) rest.push((this.fronts()[0] as Front).take(runtime));
    this.edit().queue.unshift(...letters, ...rest);
  }

  /** Empties it, and returns every message that it may have held. */
  clear(): Envelope[] {
    const { kinds, queue } = this.data;
    Object.assign(this.edit(), { box: undefined, kinds: [], queue: [] });
    return [...kinds.filter((letter) => letter !== undefined), ...queue];
  }

  fronts(): Front[] {
    const { box, kinds, queue } = this.data;
    if (!box) return queue.slice(0, 1).map((letter) => ({ letter, take: () => this.edit().queue.shift() as Envelope }));
    return Array.from(box.abstraction.dequeue(box.contents), ([index, rest]) => {
      const letter = kinds[index] as Envelope;
      const take = (runtime: Runtime): Envelope => {
        this.keep(box.abstraction, rest);
        // It stands for other messages too, which must not see what the handler does to this one.
        return this.data.kinds.includes(letter)
          ? new Envelope(
              { heap: runtime.heap, at: letter.site },
              { ...letter.data, message: clone(letter.data.message, new Map()) },
            )
          : letter;
      };
      return { letter, take };
    });
  }

  private keep(abstraction: MailboxAbstraction, contents: unknown): void {
    const inside = new Set(messagesOf(abstraction, contents));
    const kinds = this.data.kinds.map((letter, index) => (inside.has(index) ? letter : undefined));
    while (kinds.length > 0 && kinds.at(-1) === undefined) kinds.pop();
    Object.assign(this.edit(), { box: inside.size > 0 ? intern(abstraction, contents) : undefined, kinds });
  }

  /** Moves the queue into the box. Messages that look alike become one kind. */
  absorb(runtime: Runtime, abstraction: MailboxAbstraction): void {
    if (this.data.queue.length === 0) return;
    const data = this.edit();
    let contents = data.box ? data.box.contents : abstraction.empty;
    for (const letter of data.queue.splice(0)) {
      runtime.budget.spend(10 * data.kinds.length);
      let index = data.kinds.findIndex((kind) => kind && isAlike(kind, letter, 0));
      if (index < 0) index = data.kinds.includes(undefined) ? data.kinds.indexOf(undefined) : data.kinds.length;
      data.kinds[index] ??= letter;
      contents = abstraction.enqueue(contents, index);
    }
    this.keep(abstraction, contents);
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
  if (value instanceof Unknown)
    return new Unknown({ heap: value.heap, at: value.site }, { ...value.data, type: undefined });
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
