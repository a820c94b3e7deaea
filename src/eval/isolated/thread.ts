import type { Fault } from "../../model/events.js";
import type { ActorId } from "../../model/identities.js";
import type { Chain } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { type Instruction, liveSlots, type Template } from "./code.js";
import type { OwnedEvent, OwnedPending } from "./events.js";
import type { Heap } from "./heap.js";
import type { Closure, Frame, OwnedValue } from "./values.js";

/** An actor in the middle of a computation. This is the only mutable form of it; a `OwnedLocal` is the frozen one. */
export class Thread {
  slots: OwnedValue[] = [];
  events: Chain<OwnedEvent>;
  /** Set when the thread has come to rest. */
  pending: OwnedPending | undefined;

  constructor(
    readonly self: ActorId,
    public behavior: Closure<Template> | undefined,
    /** Never changed in place, so copies of a thread can share it. */
    public heap: Heap,
    public serial: number,
    public at: Instruction,
    /** A frame, the address of some frames, or `void` at the bottom of the stack. */
    public caller: OwnedValue,
  ) {}

  copy(): Thread {
    const copy = new Thread(this.self, this.behavior, this.heap, this.serial, this.at, this.caller);
    copy.slots = this.slots.slice();
    copy.events = this.events;
    return copy;
  }

  emit(item: OwnedEvent): void {
    this.events = { item, rest: this.events };
  }

  fail(message: string, span: Fault["span"], ...related: Fault["related"]): undefined {
    this.pending = { kind: "fail", fault: { message, span, related } };
  }

  /** Goes on from a frame, where `at` is the instruction whose live slots it holds. */
  restore(frame: Frame, at: Instruction): void {
    this.at = at;
    this.slots = [];
    let field = 0;
    for (const slot of liveSlots(at)) this.slots[slot.index] = present(frame.fields[field++]);
    this.caller = present(frame.fields[field]);
  }
}

/** The threads that an instruction leads to. Nothing means that the same thread goes on, as it mostly does. */
export type Fork = readonly Thread[] | undefined;

/** Goes on in one thread for each choice. */
export function fork<T>(thread: Thread, choices: readonly T[], take: (thread: Thread, choice: T) => Fork): Fork {
  if (choices.length === 1) return take(thread, choices[0] as T);
  return choices.flatMap((choice) => {
    const copy = thread.copy();
    return take(copy, choice) ?? [copy];
  });
}
