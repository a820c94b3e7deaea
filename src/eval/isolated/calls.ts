/** The rules for calls and returns. */
import { present } from "../../support/errors.js";
import { count } from "../../support/words.js";
import type { LinkedProcedure, Operation } from "./code.js";
import type { Context } from "./context.js";
import { intervalOf } from "./intervals.js";
import { fork, type Successors, type Thread } from "./thread.js";
import type { OwnedClosure, OwnedValue } from "./values.js";

export function arityFault(name: string, expected: number, got: number | string, atLeast = false): string {
  return `${name} takes ${atLeast ? "at least " : ""}${count(expected, "argument")}, but got ${got}`;
}

/** Starts a routine. `rest` is the record of further arguments, for a routine that takes them. */
export function enter(
  { store }: Context,
  thread: Thread,
  routine: LinkedProcedure,
  captures: readonly OwnedValue[],
  operands: readonly OwnedValue[],
  rest?: OwnedValue,
): undefined {
  const registers: OwnedValue[] = [];
  let position = 0;
  for (const register of routine.captures) registers[register.index] = present(captures[position++]);
  position = 0;
  for (const register of routine.parameters)
    registers[register.index] = store.bind(register.variable, present(operands[position++]));
  if (routine.rest && rest) registers[routine.rest.register.index] = rest;
  thread.registers = registers;
  thread.at = routine.entry;
}

export function call(context: Context, thread: Thread, operation: Operation, spread: boolean): Successors {
  const forks = context.force(thread, operation.operands, spread ? 2 : 1);
  if (forks) return forks;
  const [callee = context.values.void, ...written] = context.operands(thread, operation);
  if (callee.kind !== "closure" || callee.code.kind !== "routine") {
    return thread.fail(`${context.write(thread, callee)} is called, but is not a procedure`, operation.span);
  }
  const routine = callee.code;
  const array = spread ? written[0] : undefined;
  if (array?.kind === "summary") return callWithSummary(context, thread, operation, callee, routine, array);
  const record = array?.kind === "private" ? thread.heap[array.index] : array?.kind === "record" ? array : undefined;
  const operands = record?.fields ?? written;
  const { parameters, rest } = routine;
  if (rest ? operands.length < parameters.length : operands.length !== parameters.length) {
    return wrongArity(thread, operation, routine, operands.length);
  }
  const further = rest && context.allocate(thread, rest.site, false, operands.slice(parameters.length));
  push(context, thread, operation, routine);
  return enter(
    context,
    thread,
    routine,
    callee.fields,
    operands,
    rest && further && context.store.bind(rest.register.variable, further),
  );
}

function wrongArity(thread: Thread, operation: Operation, routine: LinkedProcedure, got: number | string): undefined {
  const { procedure, parameters, rest, span } = routine;
  const related = span === operation.span ? [] : [span];
  return thread.fail(
    arityFault(procedure.name, parameters.length, got, rest !== undefined),
    operation.span,
    ...related,
  );
}

/** Spreads an array whose length is known only as a range. */
function callWithSummary(
  context: Context,
  thread: Thread,
  operation: Operation,
  callee: OwnedClosure,
  routine: LinkedProcedure,
  { site }: Extract<OwnedValue, { kind: "summary" }>,
): Successors {
  const { store, values } = context;
  const { parameters, rest } = routine;
  const length = intervalOf(store.read(store.length(site))[0]);
  if (!length) return [];
  const most = rest ? Number.POSITIVE_INFINITY : parameters.length;
  const ways: boolean[] = [];
  if (length.high >= parameters.length && length.low <= most) ways.push(true);
  if (length.low < parameters.length || length.high > most) ways.push(false);
  return fork(thread, ways, (copy, fits) => {
    if (!fits) return wrongArity(copy, operation, routine, "another number");
    const item = store.field(site, 0).value;
    const surplus = values.range(Math.max(length.low - parameters.length, 0), length.high - parameters.length);
    const operands = parameters.map(() => item);
    push(context, copy, operation, routine);
    return enter(context, copy, routine, callee.fields, operands, rest && store.summarize(rest.site, surplus, [item]));
  });
}

/** Saves the caller, unless this is a tail call. The callers of a wide routine go to the store, which bounds the stack. */
function push(context: Context, thread: Thread, operation: Operation, callee: LinkedProcedure): void {
  const { next, target } = operation;
  if (next.kind === "return" && next.value.kind === "register" && next.value.register === target) return;
  const { store, values, options } = context;
  const frame = context.frame(thread, operation, next, (register) =>
    register === target ? values.void : context.kept(thread, register),
  );
  if (options.widening.isWide(callee)) {
    const owner = thread.self.member ? options.identities.summary(thread.self.site) : thread.self;
    const address = store.address(callee, owner.id);
    store.join(address, frame);
    thread.caller = address.value;
  } else {
    if (frame.depth > options.widening.limit) options.widening.widen(callee);
    thread.caller = frame;
  }
}

export function leave(context: Context, thread: Thread, result: OwnedValue): Successors {
  const { caller } = thread;
  const { store } = context;
  return fork(thread, caller.kind === "stored" ? store.read(caller.address) : [caller], (copy, frame) => {
    if (frame.kind !== "frame" || frame.at.kind !== "operation") {
      copy.pending = { kind: "receive" };
      return undefined;
    }
    const { target, next } = frame.at;
    copy.restore(frame, next);
    if (target) copy.registers[target.index] = store.bind(target.variable, result);
    return undefined;
  });
}
