import { causeOf, UsageError } from "../support/errors.js";
import { builtInMailbox } from "./index.js";
import { keyOf, type MailboxAbstraction } from "./mailbox.js";
import { checkMailbox } from "./soundness.js";

export interface PlugIn {
  /** Turns a wrong answer or a throw into a `UsageError` that names the plug-in. */
  readonly abstraction: MailboxAbstraction;
  /** How it failed the soundness test, if it did. It still runs, but proves nothing. */
  readonly flaw: string | undefined;
}

const METHODS = ["enqueue", "dequeue", "size"] as const;
const OPTIONAL_METHODS = ["key", "messages", "show"] as const;
const plugIns = new WeakMap<object, PlugIn>();

/** Checks and tests a user's abstraction, once. `origin` says where it came from. */
export function plugIn(candidate: unknown, origin = "the mailbox"): PlugIn {
  if (typeof candidate !== "object" || candidate === null) {
    throw new UsageError(`${origin} must be an object with name, empty, enqueue, dequeue and size`);
  }
  let known = plugIns.get(candidate);
  if (!known) {
    const own = candidate as MailboxAbstraction;
    const missing = METHODS.find((method) => typeof own[method] !== "function");
    if (missing) throw new UsageError(`${origin} has no method ${missing}`);
    const wrong = OPTIONAL_METHODS.find((method) => own[method] !== undefined && typeof own[method] !== "function");
    if (wrong) throw new UsageError(`${origin}: ${wrong} must be a method`);
    if (!("empty" in candidate)) throw new UsageError(`${origin} has no property empty`);
    if (typeof own.name !== "string" || own.name === "") throw new UsageError(`${origin} has no name`);
    const abstraction = guarded(own, origin);
    if (!own.key && keyOf(abstraction, abstraction.enqueue(abstraction.empty, 0)) === "{}") {
      throw new UsageError(`${origin} needs a method key, since its boxes look alike as JSON`);
    }
    const failure = checkMailbox(abstraction, { depth: 6, runs: 60 });
    const flaw =
      failure &&
      `the mailbox ${abstraction.name} is unsound: after ${failure.operations.join(", ")}, ${failure.reason}`;
    known = { abstraction, flaw };
    plugIns.set(candidate, known);
  }
  return known;
}

function guarded(own: MailboxAbstraction, origin: string): MailboxAbstraction {
  const guard =
    <Arguments extends unknown[], Result>(
      method: string,
      call: (...values: Arguments) => Result,
      expected = "",
      holds = (_: Result): boolean => true,
    ) =>
    (...values: Arguments): Result => {
      let result: Result;
      try {
        result = call(...values);
      } catch (error) {
        throw new UsageError(`${origin} failed in ${method}: ${causeOf(error)}`);
      }
      if (!holds(result)) throw new UsageError(`${origin}: ${method} must return ${expected}`);
      return result;
    };
  let largest = -1;
  const isMessage = (message: unknown): boolean =>
    Number.isInteger(message) && Number(message) >= 0 && Number(message) <= largest;
  const enqueue = (box: unknown, message: number): unknown => {
    largest = Math.max(largest, message);
    return own.enqueue(box, message);
  };
  const isText = (result: unknown): boolean => typeof result === "string";
  return {
    // The search trusts what it knows of the built-in names.
    name: builtInMailbox(own.name) ? `${own.name} (plug-in)` : own.name,
    empty: own.empty,
    enqueue: guard("enqueue", enqueue, "a box", (box) => box !== undefined),
    dequeue: guard(
      "dequeue",
      (box: unknown) => [...own.dequeue(box)],
      "[message, rest] pairs, of messages that were enqueued",
      (pairs) => pairs.every((pair) => Array.isArray(pair) && pair.length === 2 && isMessage(pair[0])),
    ),
    size: guard(
      "size",
      (box: unknown) => own.size(box),
      "a whole number or Infinity",
      (size) => size >= 0 && Math.floor(size) === size,
    ),
    key: own.key && guard("key", own.key.bind(own), "a string", isText),
    show: own.show && guard("show", own.show.bind(own), "a string", isText),
    messages:
      own.messages &&
      guard(
        "messages",
        (box: unknown) => [...(own.messages?.(box) ?? [])],
        "messages that were enqueued",
        (all) => all.every(isMessage),
      ),
  };
}
