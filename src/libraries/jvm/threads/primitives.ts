/** The primitives that the model of futures is written in. */
import { Future, settle } from "../../../eval/heap/promises.js";
import { Unknown } from "../../../eval/heap/unknown.js";
import { noteEffect } from "../../akka/turn.js";
import type { Primitives } from "../primitives.js";
import {
  complete,
  hear,
  newPromise,
  outcomeOf,
  outsideFuture,
  runLater,
  senderFor,
  toFuture,
  waitFor,
  whenComplete,
} from "./futures.js";
import { isAlone } from "./modular.js";
import { block } from "./thread.js";

export const FUTURES: Primitives = {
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
    noteEffect(runtime);
    return complete(runtime, future, ok === true, value);
  },
  outcome(runtime, [future]) {
    if (future instanceof Future) hear(future);
    if (
      future instanceof Future &&
      future.isLive &&
      isAlone(runtime) &&
      !/^\$then$/.test(runtime.stack.at(-1)?.routine?.procedure.name ?? "")
    )
      return new Unknown(runtime);
    return future instanceof Future ? outcomeOf(runtime, future) : new Unknown(runtime);
  },
  whenComplete(runtime, [future, code]) {
    noteEffect(runtime);
    whenComplete(runtime, future as Future, code);
  },
  launch(runtime, [code]) {
    noteEffect(runtime);
    runLater(runtime, code);
  },
  await: (runtime, [future]) => waitFor(runtime, future as Future),
  pause(runtime) {
    runtime.journal?.keeper.publish();
    if (!isAlone(runtime)) block(runtime);
  },
};
