/** The values and messages of the heap as text. */
import type { MessageOutline } from "../../../model/state-view.js";
import { spanKey } from "../../../support/location.js";
import { Actor, type Envelope } from "../actor.js";
import { HeapObject, type Value } from "../heap.js";
import type { Inbox } from "../inbox.js";
import { known, Unknown } from "../unknown.js";
import { Cell, Closure, isFunction, List, Plain, Table, Token } from "../values.js";

export type NamedValue = readonly [name: string, value: Value];

export interface ActorStatus {
  /** The name of its behavior or of its state. */
  readonly behavior?: string | undefined;
  /** The program's data that it holds. A name may be empty. */
  readonly values: readonly NamedValue[];
  /** What it is in the middle of. */
  readonly doing?: string | undefined;
  readonly stash?: readonly Envelope[];
  /** What it handles before its inbox, or without having one. */
  readonly front?: readonly Envelope[];
  readonly inbox?: Inbox;
  /** Its next step may take a message from the inbox. */
  readonly isReady?: boolean;
}

/** What only a language and its libraries can say. */
export interface Wording {
  statusOf(actor: Actor): ActorStatus;
  /** The class or the tag that an object goes by, which may be empty, and its other fields. */
  recordOf(object: Plain): { readonly name: string; readonly fields: readonly NamedValue[] };
  /** What kind of message an input has turned out to be. */
  tagOf(input: Unknown): string | undefined;
}

/** How deep a label and an outline look into a value. */
const DEPTH = { label: 2, outline: 6 };
const MOST_ITEMS = 64;

export class ValueWriter {
  /** Whether all that was written since this was last set is known. */
  private isExact = true;

  constructor(private readonly wording: Wording) {}

  fields(fields: readonly NamedValue[], depth = DEPTH.label): string {
    return fields.map(([name, value]) => `${name && `${name}: `}${this.value(value, depth)}`).join(", ");
  }

  message({ data: { message }, name }: Envelope): string {
    const value = known(message);
    return value instanceof Unknown ? name : this.value(value, DEPTH.label);
  }

  /** It has all that an inbox tells two messages apart by. */
  outline({ data: { message, site, sender, from, origin, isBackToBack, inTransit } }: Envelope): MessageOutline {
    const part = ([name, value]: NamedValue): string | undefined => {
      this.isExact = true;
      const text = this.fields([[name, value]], DEPTH.outline);
      return this.isExact ? text : undefined;
    };
    const value = known(message);
    const isRecord = value instanceof Plain && !isFunction(value) && !value.data.vague;
    const record = isRecord ? this.wording.recordOf(value) : undefined;
    const contents = record ? [record.name, ...record.fields.map(part)] : [part(["", value])];
    const parts = [`${origin} ${isBackToBack} ${inTransit} ${from?.name}`, part(["", sender]), ...contents];
    return { send: spanKey(site.span), parts };
  }

  private value(given: Value, depth: number): string {
    const value = known(given);
    if (!(value instanceof HeapObject)) return typeof value === "string" ? JSON.stringify(value) : String(value);
    if (value instanceof Actor) return value.name;
    if (value.number !== undefined) return String(value.number);
    if (value instanceof Token) return String(value.data.description);
    if (value instanceof Unknown || value.data.vague === true) return this.inexact("?");
    if (value instanceof Cell) return this.value(value.data.value, depth);
    if (isFunction(value)) return value instanceof Closure ? "λ" : value.data.builtin.name;
    if (value instanceof Plain) {
      const { name, fields } = this.wording.recordOf(value);
      const inside = this.some(fields, depth);
      return name ? `${name}${inside && `(${inside})`}` : `{${inside}}`;
    }
    if (value instanceof List) return `[${this.some(unnamed(value.data.items), depth)}]`;
    if (!(value instanceof Table)) return value.kind;
    const { isSet, keys, items } = value.data;
    const entries = keys.map((key, index): NamedValue => {
      return isSet || depth === 0 ? ["", key] : [this.value(key, depth - 1), items[index]];
    });
    return `{${this.some(entries, depth)}}`;
  }

  private some(fields: readonly NamedValue[], depth: number): string {
    if (fields.length === 0) return "";
    return depth === 0 || fields.length > MOST_ITEMS ? this.inexact("…") : this.fields(fields, depth - 1);
  }

  private inexact(text: string): string {
    this.isExact = false;
    return text;
  }
}

export function unnamed(values: readonly Value[]): NamedValue[] {
  return Array.from(values, (value) => ["", value]);
}
