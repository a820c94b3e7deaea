import type { Value } from "../../eval/heap/heap.js";
import { binary, isTruthy, unary } from "../../eval/heap/operators.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Thrown } from "../../eval/heap/signals.js";
import { Builtin, builtins, isFunction, Plain } from "../../eval/heap/values.js";
import { FUNCTION_METHODS, namespace } from "./objects.js";
import { isIdentical } from "./reflection.js";

function assertion(holds: (runtime: Runtime, args: readonly Value[]) => Value, operands: number): Builtin["call"] {
  return ({ runtime, args }) => {
    const message = args[operands];
    if (isTruthy(runtime, holds(runtime, args))) return;
    if (message instanceof Plain && !isFunction(message)) throw new Thrown(message, runtime.at);
    runtime.fail("Error", typeof message === "string" ? message : "an assertion fails");
  };
}

const ok = assertion((_, [value]) => value, 1);
const strictEqual = assertion((runtime, [a, b]) => isIdentical(runtime, a, b), 2);
const notStrictEqual = assertion((runtime, [a, b]) => unary(runtime, "not", isIdentical(runtime, a, b)), 2);
const ASSERTIONS = builtins({
  ok,
  fail: assertion(() => false, 0),
  equal: assertion((runtime, [a, b]) => binary(runtime, "==", a, b), 2),
  notEqual: assertion((runtime, [a, b]) => unary(runtime, "not", binary(runtime, "==", a, b)), 2),
  strictEqual,
  notStrictEqual,
  ifError: assertion((runtime, [value]) => unary(runtime, "nullish", value), 0),
});

function assertModule(assertions: ReadonlyMap<string, Builtin>): Builtin {
  return namespace("assert", assertions, ok, {
    member: (runtime, key) => {
      if (key === "strict") return runtime.native(STRICT_ASSERT);
      if (/^[a-z]/.test(key) && !FUNCTION_METHODS.has(key) && key !== "then") runtime.assume(`assert.${key} holds`);
      return undefined;
    },
  });
}

export const ASSERT = assertModule(ASSERTIONS);
export const INVARIANT = new Builtin("invariant", ok);
export const STRICT_ASSERT = assertModule(
  new Map([...ASSERTIONS, ...builtins({ equal: strictEqual, notEqual: notStrictEqual })]),
);
