/**
 * Watches an actor handle one message. Where a handler is an ordinary function, a message is unhandled if the function
 * compares its tag, finds no match, and then does nothing.
 */
import type { Envelope } from "./actor.js";
import { HeapObject, type Maker, type Value } from "./heap.js";
import type { Runtime } from "./runtime.js";
import { staticEffectsOf } from "./static-effects.js";
import { isPrimitive, known, Unknown } from "./unknown.js";
import { Closure, isFunction, List, Plain, Token } from "./values.js";

export const TAG_KEYS = ["type", "kind", "tag", "_tag", "cmd", "command", "action", "op", "event", "topic"];
const COMPLAINT =
  /(^|[:\]] *|got |an? )(unknown|unexpected|unhandled|unsupported|unrecogni|invalid|ignor)|not (handled|supported)/i;

/** Whether what is logged says that a message was not expected. */
export function complains(values: readonly Value[]): boolean {
  return values.some((value) => typeof value === "string" && COMPLAINT.test(value));
}

/** The tag of a message whose tag property is undefined, as a misspelt constant is. It is also the key that a table is asked for. */
export const UNDEFINED_TAG = "undefined";

/** What kind of message it is: the value of its tag property, the name of its class, or the primitive itself. */
export function tagOf(given: Value): Value {
  const message = known(given);
  if (isPrimitive(message)) return typeof message === "string" ? message : undefined;
  if (!(message instanceof Plain)) return message instanceof Token ? message : undefined;
  const { properties, prototype } = message.data;
  const key = TAG_KEYS.find((one) => properties.has(one));
  const tag = key && known(properties.get(key));
  if (typeof tag === "string" || typeof tag === "number" || tag instanceof Token) return tag;
  const type = prototype instanceof Plain ? prototype.data.properties.get("constructor") : undefined;
  if (type instanceof Closure) return type.data.routine.procedure.name;
  return key && tag === undefined ? UNDEFINED_TAG : undefined;
}

function textsIn(message: Value): Value[] {
  const parts =
    message instanceof List ? message.data.items : message instanceof Plain ? message.data.properties.values() : [];
  return [...parts].map(known).filter((part) => typeof part === "string");
}

export class Turn extends HeapObject<{
  envelope: Envelope;
  tag: Value;
  /** The tags that it was compared with in vain. */
  misses: readonly string[];
  matched: boolean;
  /** What the handler has done since the last miss. */
  done: "nothing" | "log" | "effect";
}> {
  readonly kind = "turn";
  /** Where the log of writes stood at the last miss. It counts only within the move that the miss was in. */
  private since = { epoch: -1, position: 0, serial: 0 };

  constructor(maker: Maker, envelope: Envelope) {
    super(maker, { envelope, tag: envelope.data.tag, misses: [], matched: false, done: "nothing" });
  }

  /** The program has sent an object or an array without a tag. Any text in it may be what its handler goes by. */
  get hasNoTag(): boolean {
    const { tag, envelope } = this.data;
    return tag === undefined && envelope.isChecked && textsIn(envelope.data.message).length > 0;
  }

  compared(runtime: Runtime, left: Value, right: Value, result: Value): void {
    if (this.data.matched || result instanceof Unknown) return;
    const { message } = this.data.envelope.data;
    const own =
      message instanceof Unknown
        ? TAG_KEYS.map((key) => message.data.children?.get(key))
        : [this.data.tag, ...(this.hasNoTag ? textsIn(message) : [])];
    const isTag = (value: Value): boolean =>
      value === undefined
        ? this.data.tag === UNDEFINED_TAG
        : value === known(message) || own.some((tag) => known(tag) === value);
    const other = isTag(left) ? right : left;
    // A comparison with null, or of the whole object with a primitive, checks that there is a message, not which.
    const isCheck = other === null || (other === undefined && !(left instanceof HeapObject));
    if ((!isTag(left) && !isTag(right)) || isCheck || (left instanceof Plain && right !== undefined)) return;
    // A branch for the tag counts even if another condition keeps it from being reached.
    const routine = runtime.stack.at(-1)?.routine;
    const { tag } = this.data;
    if (result || (routine && typeof tag === "string" && staticEffectsOf(routine).compares.has(tag)))
      this.edit().matched = true;
    else this.miss(runtime, typeof other === "string" ? [other] : [""]);
  }

  /** A key was looked for in a list or a set. A message that is a text may be data there, and says nothing. */
  sought(runtime: Runtime, key: Value, among: readonly Value[]): void {
    const { tag, envelope } = this.data;
    if (typeof tag !== "string" || key !== tag || !(known(envelope.data.message) instanceof Plain)) return;
    if (among.includes(tag)) this.compared(runtime, tag, tag, true);
    else if (among.every((one) => typeof one === "string"))
      for (const other of among) this.compared(runtime, tag, other, false);
  }

  /** The tag was the key of a table of handlers. */
  lookedUp(runtime: Runtime, found: Value): void {
    if (this.data.matched) return;
    if (found === undefined) this.miss(runtime, ["", ""]);
    else if (isFunction(found) || found === true) this.edit().matched = true;
  }

  private miss({ heap }: Runtime, tags: readonly string[]): void {
    const misses = [...this.data.misses, ...tags].slice(0, 64);
    Object.assign(this.edit(), {
      misses,
      done: this.data.done === "effect" && this.data.misses.length > 0 ? "effect" : "nothing",
    });
    const { since } = this;
    heap.trail?.onUndo(() => Object.assign(this, { since }));
    this.since = { epoch: heap.epoch, position: heap.position(), serial: heap.serial };
  }

  acted(): void {
    if (!this.data.matched && this.data.done !== "effect") this.edit().done = "effect";
  }

  /** A branch that only complains is no handler. */
  logged(values: readonly Value[]): void {
    if (!this.data.matched && !complains(values) && this.data.done === "nothing") this.edit().done = "log";
  }

  madeAfterMiss({ serial, pin }: HeapObject): boolean {
    return pin === undefined && serial >= this.since.serial;
  }

  get isUnmatched(): boolean {
    return !this.data.matched && this.data.misses.length > 0;
  }

  fellThrough({ heap }: Runtime): boolean {
    const { done, misses } = this.data;
    const { epoch, position, serial } = this.since;
    const isProgramData = (object: HeapObject): boolean => ["object", "array", "table", "cell"].includes(object.kind);
    const wrote = heap.log
      .slice(position)
      .some((object) => (object.serial < serial || object.pin !== undefined) && isProgramData(object));
    return (
      this.isUnmatched &&
      epoch === heap.epoch &&
      !wrote &&
      (done === "nothing" || (done === "log" && misses.length > 1))
    );
  }
}
