import type { Fault } from "../../model/events.js";
import type { ActorId } from "../../model/identities.js";
import type { Chain } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { type LinkedBehavior, type LinkedInstruction, liveRegisters } from "./code.js";
import type { OwnedAction, OwnedEvent } from "./events.js";
import type { PrivateHeap } from "./heap.js";
import type { OwnedClosure, OwnedValue, StackFrame } from "./values.js";

/** An actor in the middle of a computation. This is the only mutable form of it; a `OwnedLocal` is the frozen one. */
export class Thread {
  registers: OwnedValue[] = [];
  events: Chain<OwnedEvent>;
  /** Set when the thread has come to rest. */
  pending: OwnedAction | undefined;

  constructor(
    readonly self: ActorId,
    public behavior: OwnedClosure<LinkedBehavior> | undefined,
    /** Never changed in place, so copies of a thread can share it. */
    public heap: PrivateHeap,
    public serial: number,
    public at: LinkedInstruction,
    /** A frame, the address of some frames, or `void` at the bottom of the stack. */
    public caller: OwnedValue,
  ) {}

  get hasBehavior(): boolean {
    return this.behavior !== undefined;
  }

  copy(): Thread {
    const copy = new Thread(this.self, this.behavior, this.heap, this.serial, this.at, this.caller);
    copy.registers = this.registers.slice();
    copy.events = this.events;
    return copy;
  }

  emit(item: OwnedEvent): void {
    this.events = { item, rest: this.events };
  }

  fail(message: string, span: Fault["span"], ...related: Fault["related"]): undefined {
    this.pending = { kind: "fail", fault: { message, span, related } };
  }

  /** Goes on from a frame, where `at` is the instruction whose live registers it holds. */
  restore(frame: StackFrame, at: LinkedInstruction): void {
    this.at = at;
    this.registers = [];
    let field = 0;
    for (const register of liveRegisters(at)) this.registers[register.index] = present(frame.fields[field++]);
    this.caller = present(frame.fields[field]);
  }
}

/** The threads that an instruction leads to. Nothing means that the same thread goes on, as it mostly does. */
export type Successors = readonly Thread[] | undefined;

/** Goes on in one thread for each choice. */
export function fork<T>(
  thread: Thread,
  choices: readonly T[],
  take: (thread: Thread, choice: T) => Successors,
): Successors {
  if (choices.length === 1) return take(thread, choices[0] as T);
  return choices.flatMap((choice) => {
    const copy = thread.copy();
    return take(copy, choice) ?? [copy];
  });
}
