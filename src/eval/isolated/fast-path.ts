/**
 * Runs a stretch of simple instructions on exact numbers at once, without the lists and forks of the general rules.
 * It stops before anything that could fail, fork or be observed, and at the head of a loop.
 */
import type { PrimitiveName } from "../../ir/ir.js";
import type { LinkedOperand, Operation } from "./code.js";
import type { Context } from "./context.js";
import type { Thread } from "./thread.js";
import type { OwnedValue } from "./values.js";

/** Nothing where the general rule has to decide. */
type Quick = (registers: readonly OwnedValue[]) => OwnedValue | undefined;

const is32 = (number: number): boolean => (number | 0) === number;

const ON_NUMBERS: Readonly<Partial<Record<PrimitiveName, (a: number, b: number) => number | boolean>>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  less: (a, b) => a < b,
  "less-or-equal": (a, b) => a <= b,
  "number-equal": (a, b) => a === b,
};

/** On safe integers. A result that is no safe integer leaves the operation to the general rule. */
const ON_INTEGERS: typeof ON_NUMBERS = {
  ...ON_NUMBERS,
  quotient: (a, b) => (a - (a % b)) / b,
  remainder: (a, b) => a % b,
  "bit-and": (a, b) => (is32(a) && is32(b) ? a & b : Number.NaN),
  "bit-or": (a, b) => (is32(a) && is32(b) ? a | b : Number.NaN),
  "bit-xor": (a, b) => (is32(a) && is32(b) ? a ^ b : Number.NaN),
  "bit-shift": (a, b) => (Math.abs(b) < 32 ? Math.floor(a * 2 ** b) : Number.NaN),
  wrap: (a, bits) => (bits <= 32 ? (a << (32 - bits)) >> (32 - bits) : Number.NaN),
};

const ON_REALS: typeof ON_INTEGERS = { ...ON_NUMBERS, divide: (a, b) => a / b };

function numberOf(value: OwnedValue | undefined): number {
  return value?.kind === "integer" ? Number(value.value) : Number.NaN;
}

/** Whether the value is equal only to itself. */
function isPlain(value: OwnedValue | undefined): boolean {
  return value?.kind === "actor" ? !value.actor.summary : value?.kind === "boolean" || value?.kind === "void";
}

export class Sprint {
  /** By the id of the instruction. */
  private readonly compiled: Quick[] = [];

  constructor(private readonly context: Context) {}

  /** Tells whether the thread has got any further. */
  run(thread: Thread): boolean {
    const { compiled, context } = this;
    const { registers } = thread;
    let { at } = thread;
    let steps = 0;
    for (; at.kind === "operation" || at.kind === "if"; steps++) {
      compiled[at.id] ??= at.kind === "if" ? this.operand(at.test) : this.compile(at);
      const value = (compiled[at.id] as Quick)(registers);
      if (value === undefined) break;
      if (at.kind === "operation") {
        if (at.target) registers[at.target.index] = value;
        at = at.next;
      } else if (value.kind === "boolean") at = value.value ? at.consequent : at.alternative;
      else break;
    }
    thread.at = at;
    context.options.budget.charge(steps >> 1);
    return steps > 0;
  }

  private operand(operand: LinkedOperand | undefined): Quick {
    if (operand?.kind === "register") {
      const { index } = operand.register;
      return (registers) => registers[index];
    }
    const value = operand?.kind === "literal" ? this.context.values.literal(operand.literal) : undefined;
    return () => value;
  }

  private compile({ operator, operands }: Operation): Quick {
    const { values } = this.context;
    const [first, second] = [this.operand(operands[0]), this.operand(operands[1])];
    if (operator.kind === "copy") return first;
    if (operator.kind === "get") {
      return (registers) => {
        const record = first(registers);
        const item =
          record?.kind === "record" && record.site.shape === operator.shape
            ? record.fields[numberOf(second(registers))]
            : undefined;
        return item?.kind === "unset" ? undefined : item;
      };
    }
    if (operator.kind !== "primitive") return () => undefined;
    if (operator.name === "not")
      return (registers) => (isPlain(first(registers)) ? values.boolean(first(registers) === values.false) : undefined);
    if (operator.name === "same-scalar")
      return (registers) =>
        isPlain(first(registers)) && isPlain(second(registers))
          ? values.boolean(first(registers) === second(registers))
          : undefined;
    const [apply, onReals] = [ON_INTEGERS[operator.name], ON_REALS[operator.name]];
    return (registers) => {
      const left = first(registers);
      const right = second(registers);
      if (onReals && left?.kind === "real" && right?.kind === "real") {
        const real = onReals(left.value, right.value);
        return typeof real === "boolean" ? values.boolean(real) : values.real(real);
      }
      const a = numberOf(left);
      const b = numberOf(right);
      if (!apply || !Number.isSafeInteger(a) || !Number.isSafeInteger(b)) return undefined;
      const result = apply(a, b);
      if (typeof result === "boolean") return values.boolean(result);
      return result === a ? left : Number.isSafeInteger(result) ? values.safeInteger(result) : undefined;
    };
  }
}
