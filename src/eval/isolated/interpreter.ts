import type { Operator } from "../../ir/ir.js";
import { present } from "../../support/errors.js";
import type { ActorRules } from "./actors.js";
import { call, leave } from "./calls.js";
import type { Operation } from "./code.js";
import type { Context } from "./context.js";
import { answers, evaluate, evaluateQuickly, hasType, type PrimitiveOutcome, wrongType } from "./evaluate.js";
import { Sprint } from "./fast-path.js";
import { intervalOf } from "./intervals.js";
import { isNumber, toFloat } from "./numbers.js";
import { weightOf } from "./primitives.js";
import { access, fill } from "./records.js";
import { fork, type Successors, type Thread } from "./thread.js";
import { isAbstract, type OwnedValue, type RecordValue } from "./values.js";

/** Leave to do the one thing that others can observe. An access to a shared record needs its contents. */
export interface Permission {
  readonly contents: RecordValue | undefined;
}

/** The small step: one instruction of one actor, on values of any precision. */
export class Interpreter {
  /** Typed code is mostly arithmetic on machine integers. Small steps and an observer need each instruction alone. */
  private readonly fastPath: Sprint | undefined;

  constructor(
    private readonly context: Context,
    private readonly actors: ActorRules,
  ) {
    const { code, smallSteps, concrete } = context.options;
    this.fastPath =
      code.program.semantics.typed && !smallSteps && !concrete?.observer ? new Sprint(context) : undefined;
  }

  /** Without `permission`, a thread comes to rest before an instruction that others can observe. */
  step(thread: Thread, permission?: Permission): Successors {
    const { context } = this;
    if (!permission && this.fastPath?.run(thread)) return undefined;
    const { at } = thread;
    if (at.kind === "operation") return this.operate(thread, at, permission);
    if (at.kind === "return") return leave(context, thread, context.operand(thread, at.value));
    if (at.kind === "loop") {
      const { registers } = thread;
      for (const { index, variable } of at.carried)
        registers[index] = context.store.bind(variable, present(registers[index]));
      thread.at = at.body;
      return undefined;
    }
    const test = context.operand(thread, at.test);
    if (test.kind === "stored") return context.force(thread, [at.test]);
    thread.at = test === context.values.false ? at.alternative : at.consequent;
    return undefined;
  }

  private operate(thread: Thread, operation: Operation, permission: Permission | undefined): Successors {
    const { context, actors } = this;
    const { values } = context;
    const { operator } = operation;
    switch (operator.kind) {
      case "copy":
        return context.finish(thread, operation, present(context.operands(thread, operation)[0]));
      case "primitive":
      case "is":
      case "input":
        return context.force(thread, operation.operands) ?? this.compute(thread, operation, operator);
      case "call":
        return call(context, thread, operation, operator.spread === true);
      case "make": {
        const fields = context.operands(thread, operation);
        return context.finish(
          thread,
          operation,
          context.allocate(thread, present(operation.record), operator.mutable, fields),
        );
      }
      case "fill":
        return fill(context, thread, operation, operator);
      case "length":
      case "get":
      case "set":
        return access(context, thread, operation, operator, permission?.contents);
      case "print":
        if (context.options.concrete) {
          thread.emit({
            kind: "print",
            site: operation,
            text: context.display(thread, context.operands(thread, operation), true),
          });
        }
        return context.finish(thread, operation, values.void);
      case "self":
        return context.finish(thread, operation, values.actor(thread.self));
      case "become":
        return actors.become(thread, operation);
      case "peer":
        return context.finish(thread, operation, values.actor(actors.peer(operator.create)));
      case "create":
      case "send":
      case "delay":
        if (permission && operator.kind === "delay") return actors.delay(thread, operation);
        if (permission)
          return operator.kind === "send" ? actors.send(thread, operation, operator) : actors.create(thread, operation);
        thread.pending = { kind: operator.kind };
        return undefined;
      case "terminate":
        thread.pending = { kind: "stop", site: operation };
        return undefined;
      case "error":
        return thread.fail(
          context.display(thread, context.operands(thread, operation)) || "an error is raised",
          operation.span,
        );
      case "dynamic":
        throw new Error(`${operator.name} is outside the core of the IR`);
    }
  }

  private compute(
    thread: Thread,
    operation: Operation,
    operator: Extract<Operator, { kind: "primitive" | "is" | "input" }>,
  ): Successors {
    const { context } = this;
    const { values, options } = context;
    const operands = context.operands(thread, operation);
    const observer = options.concrete?.observer;
    const quick = operator.kind === "primitive" && !observer && evaluateQuickly(operator.name, operands, values);
    if (quick) return context.finish(thread, operation, quick);

    options.budget.charge(operands.reduce((work, operand) => work + weightOf(operand), 10));
    const outcomes =
      operator.kind === "primitive"
        ? evaluate(operator, operands, thread.heap, values)
        : operator.kind === "is"
          ? answers(hasType(present(operands[0]), operator.type), values)
          : this.read(thread, operation, operator.label, operands[0]);
    return fork(thread, outcomes, (copy, outcome) => {
      if ("fault" in outcome) return copy.fail(outcome.fault, operation.span);
      const { value, narrowed } = outcome;
      if (options.concrete && isAbstract(value)) return context.overflow(copy, operation);
      if (narrowed) narrow(copy, operation, narrowed);
      if (operator.kind === "input") copy.emit({ kind: "input", site: operation, value });
      return context.finish(copy, operation, observer?.computed(operation, operands, value, values) ?? value);
    });
  }

  private read(thread: Thread, operation: Operation, label: string, limit: OwnedValue | undefined): PrimitiveOutcome[] {
    const { inputs, options, values } = this.context;
    const choose = (): PrimitiveOutcome[] => inputs(operation, limit, thread.self).map((value) => ({ value }));
    if (!limit) return choose();
    options.concrete?.observer?.compared(operation, limit, values.integer(0n));
    const known = isNumber(limit) && (limit.kind === "ratio" || !Number.isFinite(toFloat(limit)) ? 0 : toFloat(limit));
    const { low, high } = intervalOf(limit) ?? {
      low: known || 0,
      high: limit.kind === "any" && limit.type === "number" ? 1 : known || 0,
    };
    const fault = { fault: wrongType(label, "limit above 0", limit, thread.heap) };
    return [...(high > 0 ? choose() : []), ...(low > 0 ? [] : [fault])];
  }
}

/** Puts what a comparison has shown of its operands into their variables. */
function narrow(thread: Thread, { operands }: Operation, narrowed: readonly OwnedValue[]): void {
  const [left, right] = operands.map((operand) => (operand.kind === "register" ? operand.register : undefined));
  if (left === right) return;
  if (left) thread.registers[left.index] = present(narrowed[0]);
  if (right) thread.registers[right.index] = present(narrowed[1]);
}
