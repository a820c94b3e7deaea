/**
 * The chain of cases that a Java builder makes. Each kind of message is a path that passes all the cases before its own,
 * so the tests of their classes are made here, and not in the model.
 */
import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { isOfType } from "../jvm/objects/classes.js";
import { readField } from "../jvm/objects/fields.js";
import { ClassObject, classOf, fieldOf, isInstance } from "../jvm/objects/instances.js";
import { noteClauses } from "./handlers.js";
import { noteMiss } from "./turn.js";

/** In the order in which they were added. */
function chainOf(runtime: Runtime, last: Value): Value[] {
  const chain = [last];
  const isClause = (value: Value): boolean => isInstance(value) && value.data.type === classOf(runtime, last);
  for (let before = fieldOf(last, "$before"); isClause(before); before = fieldOf(before, "$before")) chain.push(before);
  runtime.budget.spend(chain.length / 2);
  return chain.reverse();
}

/** Notes that each case has been given the message, and returns the function that comes before them all. */
export function offer(runtime: Runtime, last: Value, message: Value): Value {
  const chain = chainOf(runtime, last);
  noteClauses(runtime, message, chain.toReversed());
  return readField(runtime, chain[0], "$before");
}

/** The first case after `tried` that the class of the message does not rule out, or null. */
export function nextClause(runtime: Runtime, last: Value, tried: Value, message: Value): Value {
  const chain = chainOf(runtime, last);
  for (const clause of chain.slice(chain.indexOf(tried) + 1)) {
    const type = fieldOf(clause, "$type");
    if (!(type instanceof ClassObject) || isOfType(runtime, message, type.data.type)) return clause;
    noteMiss(runtime, message);
  }
  return null;
}
