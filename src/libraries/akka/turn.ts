/** Records how an actor handles one message, to tell whether it was handled and whether the context is used in its turn. */

import type { Envelope } from "../../eval/heap/actor.js";
import { explainAsks } from "../../eval/heap/asks.js";
import type { HeapObject, Value } from "../../eval/heap/heap.js";
import { Instruction } from "../../eval/heap/link.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Halt } from "../../eval/heap/signals.js";
import { Timer } from "../../eval/heap/timers.js";
import { setUndoably } from "../../eval/heap/trail.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { Cell, List } from "../../eval/heap/values.js";
import { isInstance, nameOf } from "../jvm/objects/instances.js";
import { PlainThread } from "../jvm/threads/plain-threads.js";
import { AkkaActor } from "./actor.js";
import { isSameBehavior } from "./behaviors.js";

/** It lasts for one step. A handler that waits has done something. */
interface TurnRecord {
  readonly epoch: number;
  /** What the handler is given, which for an adapted message is not what was sent. */
  message: Value;
  /** Some function has had no case for it. */
  isMissed: boolean;
  /** A handler that is not known may have taken it. */
  isDoubtful: boolean;
  /** Where objects stood when a catch-all took it. */
  caught?: { readonly position: number; readonly serial: number; readonly isOnlyCase: boolean };
  done: "nothing" | "log" | "complaint" | "effect";
}

const records = new WeakMap<Runtime, TurnRecord>();
const COMPLAINT = /unknown|unexpected|unhandled|unsupported|unrecogni|invalid|ignor|dropp|not (handled|supported)/i;

export function beginTurn(runtime: Runtime, message: Value): void {
  setUndoably(runtime.heap, records, runtime, {
    epoch: runtime.heap.epoch,
    message: known(message),
    isMissed: false,
    isDoubtful: false,
    done: "nothing",
  });
}

function recordOf(runtime: Runtime): TurnRecord | undefined {
  const record = records.get(runtime);
  if (record?.epoch !== runtime.heap.epoch || !(runtime.actor instanceof AkkaActor)) return undefined;
  if (!runtime.heap.trail?.isMarked) return record;
  // The caller may change it, and the path may go back to before that.
  const copy = { ...record };
  setUndoably(runtime.heap, records, runtime, copy);
  return copy;
}

/** The record, if the value is the message, or an `Event` or a pair that has it. */
function recordOn(runtime: Runtime, value: Value): TurnRecord | undefined {
  const record = recordOf(runtime);
  const parts =
    isInstance(value) && value.data.type.isLibrary && /^(Event|Tuple2)$/.test(value.data.type.name)
      ? [...value.data.properties.values()]
      : [];
  return record && [value, ...parts].some((part) => known(part) === known(record.message)) ? record : undefined;
}

export function currentMessage(runtime: Runtime): Value {
  return known(recordOf(runtime)?.message);
}

export function isCurrentMessage(runtime: Runtime, value: Value): boolean {
  return currentMessage(runtime) === value;
}

export function noteMiss(runtime: Runtime, value: Value): void {
  const record = recordOn(runtime, value);
  if (record) record.isMissed = true;
}

export function noteDoubt(runtime: Runtime): void {
  const record = recordOf(runtime);
  if (record) record.isDoubtful = true;
}

export function noteCatchAll(runtime: Runtime, value: Value, isOnlyCase: boolean): void {
  const record = recordOn(runtime, value);
  const { heap } = runtime;
  if (record && record.done !== "effect")
    Object.assign(record, {
      caught: { position: heap.position(), serial: heap.serial, isOnlyCase: isOnlyCase && !record.isMissed },
      done: "nothing",
    });
}

export function noteLog(runtime: Runtime, values: readonly Value[]): void {
  const record = recordOf(runtime);
  if (!record?.caught || record.done === "effect") return;
  const complains =
    /warn|error/.test(runtime.at.label) || values.some((value) => typeof value === "string" && COMPLAINT.test(value));
  if (record.done !== "complaint") record.done = complains ? "complaint" : "log";
}

export function noteEffect(runtime: Runtime): void {
  const record = recordOf(runtime);
  if (record?.caught) record.done = "effect";
}

/** An unknown call does something if it gets the message, or if nothing uses its result. */
export function noteCall(runtime: Runtime, args: readonly Value[]): void {
  const { at } = runtime;
  const isText = /(^|\.)(format|valueOf|toString|\w*Exception)$/.test(at.label);
  if (!isText && ((at instanceof Instruction && at.target < 0) || args.some((arg) => recordOn(runtime, arg))))
    noteEffect(runtime);
}

function currentEnvelope({ actor }: Runtime): Envelope | undefined {
  return actor instanceof AkkaActor ? actor.data.current : undefined;
}

export function isUndeclared(runtime: Runtime): boolean {
  const caught = recordOf(runtime)?.caught;
  return currentEnvelope(runtime)?.data.origin === "outside" && caught !== undefined && !caught.isOnlyCase;
}

/** The handler has returned. A catch-all that only logs, and keeps its behavior or makes it again, is no handler. */
export function checkCatchAll(runtime: Runtime, next: Value, current: Value): void {
  const record = recordOf(runtime);
  if (!record?.caught || (record.done !== "complaint" && (record.done !== "log" || record.caught.isOnlyCase))) return;
  // Where a typed actor takes texts, the last case is the one for texts in general.
  if (record.done === "log" && typeof record.message === "string" && (runtime.actor as AkkaActor).isTyped) return;
  if (!isSameBehavior(runtime, next, current)) return;
  if (!hasWritten(runtime, record.caught)) reportUnhandled(runtime, "only logs it");
}

export function historyOfTurn(runtime: Runtime): string {
  const { isMissed, isDoubtful, caught, done } = recordOf(runtime) ?? {};
  const catchAll = caught && [caught.isOnlyCase, done === "effect" || hasWritten(runtime, caught) ? "effect" : done];
  return [isMissed, isDoubtful, catchAll].join();
}

function hasWritten(runtime: Runtime, { position, serial }: NonNullable<TurnRecord["caught"]>): boolean {
  const isOlderData = (object: HeapObject): boolean =>
    (object instanceof Cell || object instanceof List || isInstance(object)) &&
    (object.serial < serial || object.pin !== undefined);
  return runtime.heap.log.slice(position).some(isOlderData);
}

export function reportUnhandled(runtime: Runtime, consequence = "drops it"): void {
  const [envelope, record, { actor }] = [currentEnvelope(runtime), recordOf(runtime), runtime];
  if (!envelope || !(actor instanceof AkkaActor)) return;
  if (record) record.caught = undefined;
  explainAsks(runtime, [envelope]);
  const { site, origin } = envelope.data;
  // The envelope of a watch has the watched actor as its sender, and `watchWith` gives it a message of the program.
  const isWatchWith = envelope.data.sender instanceof AkkaActor && !(known(envelope.data.message) instanceof Unknown);
  const isWatched = origin === "system" && (envelope.name === "Terminated" || isWatchWith);
  if (record?.isDoubtful) return void runtime.observations.sent(site, "", undefined, "");
  if (!envelope.isChecked && !isWatched) return;
  const { tag, message: sent } = envelope.data;
  const name = tag === undefined || typeof sent === "string" ? (nameOf(runtime, sent) ?? envelope.name) : envelope.name;
  runtime.alarm({
    kind: "unhandled",
    cause: "no-case",
    location: site.span,
    // A text is named by its value only where the search is exact.
    detail: /^("|a text$)/.test(envelope.name) ? "String" : envelope.name,
    tag: name,
    receiver: actor.creation,
    state: actor.fsmState,
    consequence,
  });
}

export function reportFailedMatch(runtime: Runtime, value: Value): boolean {
  if (!recordOn(runtime, value)) return false;
  if (!currentEnvelope(runtime)?.isChecked) throw new Halt("excluded");
  reportUnhandled(runtime, "fails with a MatchError");
  return true;
}

/** A timer that has sent a message is no sender that the program can see. */
export function senderOf({ data: { sender } }: Envelope): Value {
  return sender instanceof Timer || !sender ? undefined : sender;
}

/** Who sent the message that the running code is for. */
export function currentSender(runtime: Runtime): Value {
  const { actor } = runtime;
  const envelope = currentEnvelope(runtime);
  if (envelope?.data.sender === false) runtime.journal?.recorder.demand("sender", envelope.data.site);
  return actor instanceof PlainThread ? actor.data.sender : envelope?.data.sender;
}

/** `what` may be used only by the actor's own thread. */
export function checkTurn(runtime: Runtime, owner: Value, what: string): void {
  const { actor, at } = runtime;
  if (!(owner instanceof AkkaActor) || !actor || runtime.calledFromOutside) return;
  runtime.observations.check("outside-turn", at);
  if (actor === owner) return;
  runtime.tell(at, () => ({ kind: "access", step: `uses ${what} of ${owner.name}` }));
  const user = actor instanceof PlainThread ? { location: actor.site.span } : actor.creation;
  runtime.alarm({ kind: "outside-turn", location: at.span, used: what, user });
}
