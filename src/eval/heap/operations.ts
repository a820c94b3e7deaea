/** What each instruction computes, apart from those that change the flow of control. */

import { hide } from "./attributes.js";
import { call, construct, initialize, makeClass } from "./calls.js";
import {
  accept,
  advance,
  asyncCursorOver,
  type Cursor,
  close,
  cursorOver,
  itemsOf,
  keysCursor,
  remainder,
  step,
} from "./cursors.js";
import { escapeAll, store } from "./escape.js";
import type { Value } from "./heap.js";
import { pickCase, pickCases } from "./joins/cases.js";
import type { Instruction, Operand } from "./link.js";
import { binary, unary } from "./operators.js";
import { defineAccessor, defineProperty, deleteProperty, get, set } from "./properties.js";
import type { Runtime } from "./runtime.js";
import { Thrown } from "./signals.js";
import { copyProperties, omit } from "./spreading.js";
import { Sort } from "./types.js";
import { isPrimitive, known, Unknown } from "./unknown.js";
import { Cell, Closure, isConstructor, List, object, Pattern, Plain } from "./values.js";

/** By frame, the throw that its finalizer is running for. */
export const origins = new WeakMap<readonly Value[], Thrown>();

export function read(runtime: Runtime, slots: readonly Value[], operand: Operand): Value {
  switch (operand.kind) {
    case "constant":
      return operand.value;
    case "slot":
      return known(slots[operand.slot]);
    case "cell": {
      const cell = slots[operand.slot] as Cell | undefined;
      return cell?.data.vague ? new Unknown(runtime) : known(cell?.data.value);
    }
    case "closure": {
      // A variable whose declaration was jumped over gets its cell now.
      for (const slot of operand.from) (slots as Value[])[slot] ??= new Cell(runtime, undefined);
      const captured = operand.from.map((slot) => slots[slot] as Cell);
      return new Closure(runtime, operand.routine, captured);
    }
  }
}

export function operate(runtime: Runtime, instruction: Instruction, slots: readonly Value[], first: Value): Value {
  const { name, operands, span } = instruction;
  const from = (start: number): Value[] => {
    const values: Value[] = [];
    for (let index = start; index < operands.length; index++)
      values.push(read(runtime, slots, operands[index] as Operand));
    return values;
  };
  if (name === "host") {
    const values = operands.length > 0 ? [first] : [];
    for (let index = 1; index < operands.length; index++) values.push(read(runtime, slots, operands[index] as Operand));
    return runtime.host.operate?.(runtime, instruction, pickCases(runtime, values) as Value[]);
  }
  const given = operands[1] && read(runtime, slots, operands[1]);
  const second = name === "object" || name === "array" || name === "append" ? given : pickCase(runtime, given);
  switch (name) {
    case "get":
      return get(runtime, first, second, operands[2] ? from(2)[0] : first);
    case "invoke":
    case "construct":
    case "initialize": {
      const args = instruction.spread ? itemsOf(runtime, from(2)[0]) : from(2);
      if (name === "invoke") return call(runtime, first, second, args);
      if (first instanceof Closure && !isConstructor(first))
        runtime.fail("TypeError", `${instruction.label} is not a constructor`);
      if (name === "construct") return construct(runtime, first, args);
      const result = initialize(runtime, first, second, args);
      if (first instanceof Closure && result instanceof Plain && result !== second)
        runtime.assume("the constructor of a base class returns no other object than the instance");
      return result;
    }
    case "set":
      return void set(runtime, first, second, from(2)[0], operands.length > 3);
    case "define":
      return void defineProperty(runtime, first, second, from(2)[0]);
    case "define-getter":
    case "define-setter":
      return void defineAccessor(runtime, first, second, name === "define-getter" ? "get" : "set", from(2)[0]);
    case "delete":
      return deleteProperty(runtime, first, second, operands.length > 2);
    case "hide":
      return void hide(first as Plain);
    case "ensure":
      return first === undefined && runtime.fail(String(second), String(from(2)[0]));
    case "loose-this":
      return first ?? new Unknown(runtime, { sorts: Sort.object, outside: true });
    case "assume":
      return void runtime.assume(String(first));
    case "merge":
      return void copyProperties(runtime, first as Plain, second);
    case "omit":
      return omit(runtime, first, from(1));
    case "object": {
      const [made, entries] = [object(runtime), [first, second, ...from(2)]];
      for (let index = 0; index < operands.length; index += 2)
        defineProperty(runtime, made, entries[index], entries[index + 1]);
      return made;
    }
    case "array":
      return new List(runtime, [first, second, ...from(2)].slice(0, operands.length));
    case "append":
    case "append-all":
      return void append(
        runtime,
        first as List,
        name === "append" ? new List(runtime, [second]) : remainder(runtime, cursorOver(runtime, second)),
      );
    case "pattern":
      return new Pattern(runtime, { source: String(first), flags: String(second) });
    case "class":
      if (operands.length > 1 && second !== null && isPrimitive(second))
        runtime.fail("TypeError", `${instruction.label} extends ${second}, which is no class`);
      return makeClass(runtime, first as Closure, second);
    case "iterate":
    case "iterate-async":
      runtime.turn?.acted();
      return (name === "iterate" ? cursorOver : asyncCursorOver)(runtime, first);
    case "step":
      return step(runtime, first as Cursor, String(second), from(2)[0]);
    case "close":
      return close(runtime, first as Cursor, second === true);
    case "keys":
      return keysCursor(runtime, first);
    case "advance":
      if (operands.length > 1) return accept(runtime, first as Cursor, second);
      return advance(runtime, first as Cursor, instruction.target < 0);
    case "item":
      return known((first as Cursor).data.item);
    case "remainder":
      return remainder(runtime, first as Cursor);
    case "throw":
    case "rethrow":
      throw new Thrown(first, (name === "rethrow" && origins.get(slots)?.site) || runtime.at);
    case "global":
      return runtime.host.global(runtime, String(first));
    case "import":
    case "load":
    case "require":
      if (typeof first !== "string") return new Unknown(runtime);
      return runtime.host.import(
        runtime,
        span.file,
        first,
        name === "load" ? undefined : name === "import" ? String(second) : name,
      );
    case "module":
      return runtime.host.enter(runtime, first as Closure);
    case "unknown":
      escapeAll(runtime, [first, second, ...from(2)]);
      return new Unknown(runtime, { outside: first instanceof Unknown && first.data.outside });
    case "opaque":
      return (
        first instanceof Unknown &&
        (!first.isInput || (runtime.precision.places !== undefined && instruction.label !== "?."))
      );
    case "not":
    case "negate":
    case "to-number":
    case "to-text":
    case "complement":
    case "increment":
    case "decrement":
    case "typeof":
    case "nullish":
      return unary(runtime, name, first, instruction.decides);
    case "copy":
    case "declare":
    case "if":
    case "jump":
    case "return":
    case "await":
    case "yield":
      return first;
    default:
      return binary(runtime, name, first, second, instruction.decides);
  }
}

export function append(runtime: Runtime, list: List, more: List): void {
  if (list.data.vague || more.data.vague) {
    store(runtime, ...list.data.items, ...more.data.items);
    if (!list.data.vague) Object.assign(list.edit(), { items: [], vague: true });
  } else if (more.data.items.length > 0) list.edit().items = list.data.items.concat(more.data.items);
}
