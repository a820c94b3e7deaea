/** The primitives that the models of futures and threads are written in. */

import type { Value } from "../../../eval/heap/heap.js";
import { Future, settle } from "../../../eval/heap/promises.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { NotIsolated } from "../../../eval/heap/signals.js";
import { Unknown } from "../../../eval/heap/unknown.js";
import { apply, nested } from "../calls/functions.js";
import { actorLibrary } from "../objects/instances.js";
import type { Primitives } from "../primitives.js";
import {
  complete,
  newPromise,
  observe,
  outcomeOf,
  outsideFuture,
  runLater,
  senderFor,
  toFuture,
  waitFor,
  whenComplete,
} from "./futures.js";
import { isModular } from "./modular.js";
import { block, defer, EffectKind } from "./thread.js";

const runCode = (runtime: Runtime, [code]: readonly Value[]): void =>
  void nested(runtime, () => apply(runtime, code, []));
const [QUIETLY, VISIBLY] = [new EffectKind(false, runCode), new EffectKind(true, runCode)];

export const THREADS: Primitives = {
  /** Runs the function after the effects that are pending. With the flag it is a step of its own. */
  later(runtime, [isVisible, code]) {
    actorLibrary(runtime).turn.noteEffect(runtime);
    if (isVisible) runtime.journal?.recorder.publish();
    defer(runtime, isVisible ? VISIBLY : QUIETLY, [code]);
  },
  isModular: (runtime) => isModular(runtime),
  /** In a modular search it ends the step, so that the paths so far meet in a state and are not run again. */
  checkpoint: (runtime) => void (isModular(runtime) && block(runtime)),
  promise: (runtime, [isShared]) => newPromise(runtime, isShared === true),
  future: (runtime, [value]) => toFuture(runtime, value),
  outsideFuture: (runtime, [isInput]) => outsideFuture(runtime, undefined, isInput === true),
  completed(runtime, [ok, value]) {
    const future = newPromise(runtime, false);
    settle(runtime, future, { ok: ok === true, value, site: runtime.at });
    return future;
  },
  senderFor: (runtime, [code]) => senderFor(runtime, code),
  complete(runtime, [future, ok, value]) {
    actorLibrary(runtime).turn.noteEffect(runtime);
    return complete(runtime, future, ok === true, value);
  },
  outcome(runtime, [future]) {
    if (future instanceof Future) observe(future);
    // Apart from the threads that complete it, it is not known when that happens.
    if (future instanceof Future && future.isLive && runtime.journal) throw new NotIsolated();
    if (
      future instanceof Future &&
      future.isLive &&
      isModular(runtime) &&
      !/^\$then$/.test(runtime.stack.at(-1)?.routine?.procedure.name ?? "")
    )
      return new Unknown(runtime);
    return future instanceof Future ? outcomeOf(runtime, future) : new Unknown(runtime);
  },
  whenComplete(runtime, [future, code]) {
    actorLibrary(runtime).turn.noteEffect(runtime);
    whenComplete(runtime, future as Future, code);
  },
  launch(runtime, [code]) {
    actorLibrary(runtime).turn.noteEffect(runtime);
    runLater(runtime, code);
  },
  await: (runtime, [future]) => waitFor(runtime, future as Future),
  pause(runtime) {
    runtime.path.effects.usesOutside = true;
    runtime.journal?.recorder.publish();
    if (!isModular(runtime)) block(runtime);
  },
};
