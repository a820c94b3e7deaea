/**
 * A *modular* search takes one actor at a time, and lets it get any message at any time. So its state needs no mailbox,
 * timer or future. Code that would run later is checked at once, on a *side path* that goes no further.
 */
import { abandon } from "../../../eval/heap/escape.js";
import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Halt } from "../../../eval/heap/signals.js";
import { apply } from "../calls/functions.js";
import { ENDED, PlainThread } from "./plain-threads.js";

export function isModular({ precision, current }: Runtime): boolean {
  return precision.isModular === true && current !== undefined;
}

/** `run` calls the code. The path that goes on takes it to do, at any time, whatever it could. */
export function onSidePath(runtime: Runtime, code: Value, run: () => void): void {
  if (runtime.path.fork && runtime.choose(2, runtime.at) === 1) {
    runtime.path.isAside = true;
    run();
    throw new Halt("merges");
  }
  abandon(runtime, code);
}

export function runOnSidePath(runtime: Runtime, code: Value, before: () => void = () => {}): void {
  onSidePath(runtime, code, () => {
    before();
    const plain = PlainThread.create(runtime, { name: "a callback", owner: runtime.owner });
    plain.run(runtime, () => apply(runtime, code, []), ENDED, true);
  });
}
