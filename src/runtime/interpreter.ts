/** Runs the code of one routine. Calls nest on the host's stack; a routine that suspends moves its frame to the heap. */
import { hide } from "./attributes.js";
import { call, construct, initialize, makeClass } from "./calls.js";
import { Completion } from "./coroutines.js";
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
import { keepAt, keepParameters, keepResult } from "./declarations.js";
import { escapeAll, store } from "./escape.js";
import type { Site, Value } from "./heap.js";
import type { Instruction, Operand, Routine } from "./link.js";
import { liveSlots, liveValues } from "./liveness.js";
import { Blocked } from "./nominal.js";
import { binary, isTruthy, unary } from "./operators.js";
import type { Activation } from "./path.js";
import { defineAccessor, defineProperty, deleteProperty, get, set } from "./properties.js";
import type { Runtime } from "./runtime.js";
import { NeedsWorld, Thrown, Undecided } from "./signals.js";
import { copyProperties, omit } from "./spreading.js";
import { Sort } from "./types.js";
import { isPrimitive, known, Unknown } from "./unknown.js";
import { Cell, Closure, isConstructor, List, object, Pattern, Plain } from "./values.js";

/** A routine has stopped at an `await` or a `yield`. */
export class Suspension {
  constructor(
    readonly pc: number,
    readonly value: Value,
  ) {}
}

const WORK_PER_INSTRUCTION = 1;
const MOST_DEPTH = 400;
/** The instructions that a helper may run in one call. */
const HELPER_STEPS = 200_000;
const RETURN = -1;

/** Runs from `start`. To resume a routine, give `thrown` or put the value into its slot first. */
export function execute(
  runtime: Runtime,
  routine: Routine,
  slots: Value[],
  start: number,
  thrown?: Thrown,
): Value | Suspension {
  const { stack, path, budget } = runtime;
  if (stack.length >= MOST_DEPTH) overflow(runtime);
  const activation = runtime.activate(routine);
  const { body } = routine;
  const { code } = body;
  let [pc, merged, steps] = [start, activation.depth, 0];
  let pending = thrown;
  // By slot, where the `undefined` comes from that a call has put there. Returning it passes the place on.
  let empties: Empties;
  const resumed = start > 0 ? code[start - 1] : undefined;
  if (resumed?.name === "await") empties = noting(empties, resumed, runtime.returned);
  activation.given = slots.slice(0, routine.captures.length + body.parameters.length + 2);
  activation.slots = slots;
  stack.push(activation);
  const { isHelper, isLibrary } = routine.file;
  if (!isHelper && !isLibrary) runtime.observations.routines.add(routine);
  try {
    if (start === 0) keepParameters(runtime, routine, slots);
    else if (resumed?.name === "await" && !thrown) keepAt(runtime, resumed, slots[resumed.target]);
    for (;;) {
      const instruction = code[pc] as Instruction;
      const at = isLibrary ? activation.site : instruction;
      try {
        if (pending) throw pending;
        activation.current = instruction;
        runtime.at = at;
        if (++steps % 64 === 0) {
          budget.spend(64 * WORK_PER_INSTRUCTION);
          if (steps > HELPER_STEPS && routine.file.isHelper && runtime.current) runtime.giveUpOn(activation);
        }
        const { name, operands, meeting } = instruction;
        if (meeting === "loop") startRound(runtime, activation, routine, slots, pc);
        const depth = path.decisions.length;
        if (depth > activation.depth && (meeting || (depth > merged && code[pc - 1]?.name === "invoke"))) {
          merged = depth;
          runtime.merge(activation, pc, liveValues(body, pc, slots));
        }
        if (name === "jump") {
          pc = instruction.destination;
          continue;
        }
        const first = operands[0] && read(runtime, slots, operands[0]);
        if (name === "if") {
          pc = isTruthy(runtime, first) ? pc + 1 : instruction.destination;
        } else if (name === "return") {
          budget.charge((steps % 64) + 8);
          keepResult(runtime, routine, first);
          runtime.returned = (first === undefined && originOf(empties, operands[0])) || instruction;
          if (depth > activation.depth) runtime.merge(activation, RETURN, [first, instruction.bare && instruction]);
          return first;
        } else if (name === "await" || name === "yield") {
          return new Suspension(pc, first);
        } else {
          const result = name === "copy" || name === "declare" ? first : operate(runtime, instruction, slots, first);
          runtime.at = at;
          if (name === "invoke" || name === "get" || name === "construct") keepAt(runtime, instruction, result);
          write(runtime, slots, instruction, result);
          if (result === undefined && (empties || name === "invoke"))
            empties = noting(
              empties,
              instruction,
              name === "invoke" ? runtime.returned : originOf(empties, operands[0]),
            );
          pc++;
        }
      } catch (signal) {
        pending = undefined;
        if (signal instanceof Blocked) signal.frames.push({ routine, pc, slots, site: activation.site });
        let { handler } = instruction;
        // Ahead of any run, a statement that cannot be evaluated is left out, unless it may have to do with actors.
        const isolated =
          !runtime.current && (signal instanceof Undecided || (routine.file.isHelper && isFailure(signal)));
        const takes = (role: string): boolean =>
          role === "isolate"
            ? isolated
            : signal instanceof Thrown && (role === "finally" || !(signal.value instanceof Completion));
        while (handler && !takes(handler.role)) handler = handler.outer;
        if (!handler) throw signal;
        if (handler.role === "isolate")
          runtime.assume(
            "a top-level statement of an imported module that cannot be evaluated changes only the variables that it names",
            instruction,
          );
        slots[handler.slot] = signal instanceof Thrown ? signal.value : undefined;
        if (signal instanceof Thrown && handler.role === "finally") origins.set(slots, signal);
        pc = handler.pc;
      }
    }
  } finally {
    stack.pop();
    runtime.at = activation.site;
  }
}

/** By frame, the throw that its finalizer is running for. */
const origins = new WeakMap<readonly Value[], Thrown>();

type Empties = (Site | undefined)[] | undefined;

function noting(empties: Empties = [], { target }: Instruction, origin: Site | undefined): Empties {
  if (target >= 0) empties[target] = origin;
  return empties;
}

function originOf(empties: Empties, operand: Operand | undefined): Site | undefined {
  return operand?.kind === "slot" ? empties?.[operand.slot] : undefined;
}

function isFailure(signal: unknown): boolean {
  return signal instanceof Thrown || signal instanceof NeedsWorld;
}

function overflow(runtime: Runtime): never {
  if (runtime.current) runtime.giveUpOn(runtime.stack.find((one) => one.routine === runtime.stack.at(-1)?.routine));
  throw new Undecided(runtime.at);
}

function startRound(runtime: Runtime, activation: Activation, routine: Routine, slots: Value[], pc: number): void {
  if (!runtime.path.fork) return;
  const live = liveSlots(routine.body, pc);
  const values = live.map((slot) => slots[slot]);
  if (!runtime.round(activation, pc, values)) return;
  for (const [index, slot] of live.entries()) slots[slot] = values[index];
}

function read(runtime: Runtime, slots: readonly Value[], operand: Operand): Value {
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

export function write(runtime: Runtime, slots: Value[], instruction: Instruction, value: Value): void {
  const { name, target, toCell } = instruction;
  if (target < 0) return;
  const cell = slots[target];
  if (!toCell) slots[target] = value;
  else if (name === "declare" || !(cell instanceof Cell))
    slots[target] = new Cell(
      runtime.host.nominal && runtime.at !== instruction
        ? { heap: runtime.heap, at: runtime.at.within(instruction) }
        : runtime,
      value,
    );
  else if (cell.data.vague) store(runtime, value);
  else cell.edit().value = value;
}

function operate(runtime: Runtime, instruction: Instruction, slots: readonly Value[], first: Value): Value {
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
    return runtime.host.nominal?.operate(runtime, instruction, values);
  }
  const second = operands[1] && read(runtime, slots, operands[1]);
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
