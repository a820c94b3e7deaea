/** The `match` of ts-pattern, which many handlers use in place of a switch. */
import { call } from "../../eval/heap/calls.js";
import { reach, store } from "../../eval/heap/escape.js";
import { show } from "../../eval/heap/faults.js";
import type { Value } from "../../eval/heap/heap.js";
import { binary, derived, isTruthy } from "../../eval/heap/operators.js";
import { get, ownKeys } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { BOOLEAN } from "../../eval/heap/types.js";
import { isPrimitive, known, Unknown } from "../../eval/heap/unknown.js";
import { Builtin, builtins, type Call, isFunction, List, Model, Native, Plain } from "../../eval/heap/values.js";
import { namespace } from "./objects.js";

class Match extends Model<{ value: Value; matched: boolean; result: Value }> {
  readonly kind = "match";

  member(runtime: Runtime, key: string): Value {
    const method = METHODS.get(key);
    return method ? new Native(runtime, method, [this]) : new Unknown(runtime);
  }
}

/** A pattern that is a test. It holds the name of the test and its operands. */
const TEST = new Builtin("pattern", () => undefined, { member: (runtime) => new Unknown(runtime) });

function matches(runtime: Runtime, pattern: Value, given: Value): boolean {
  const value = known(given);
  if (pattern instanceof Native && pattern.data.builtin === TEST) {
    const [name, ...operands] = pattern.data.held;
    if (name === "_" || name === "any") return true;
    if (name === "union") return operands.some((operand) => matches(runtime, operand, value));
    if (name === "not") return !matches(runtime, operands[0], value);
    if (name === "when") return isTruthy(runtime, call(runtime, operands[0], undefined, [value]));
    if (name === "instanceOf") return isTruthy(runtime, binary(runtime, "instanceof", value, operands[0]));
    if (isPrimitive(value) || value instanceof Plain)
      return name === "nullish" ? value === undefined || value === null : typeof value === name;
  }
  if (isPrimitive(pattern)) return isTruthy(runtime, binary(runtime, "===", value, pattern));
  const keys = isFunction(pattern) || pattern instanceof List ? undefined : ownKeys(pattern);
  if (!keys) return isTruthy(runtime, derived(runtime, BOOLEAN, [pattern, value]));
  return (
    !isPrimitive(value) && keys.every((key) => matches(runtime, get(runtime, pattern, key), get(runtime, value, key)))
  );
}

function branch({ runtime, held, args }: Call, applies: (value: Value) => boolean): Value {
  const match = held[0] as Match;
  const { value, matched } = match.data;
  if (matched || !applies(value)) return match;
  // A pattern that is not known may select a part of the value.
  const maySelect = [...reach(runtime, args.slice(0, -1), false)].some((object) => object instanceof Unknown);
  if (maySelect) store(runtime, value);
  const result = call(runtime, args.at(-1), undefined, [maySelect ? new Unknown(runtime) : value, value]);
  return new Match(runtime, { value, matched: true, result });
}

function finish({ runtime, held, args: [fallback] }: Call): Value {
  const { value, matched, result } = (held[0] as Match).data;
  if (!matched && fallback !== undefined) return call(runtime, fallback, undefined, [value]);
  return matched ? result : runtime.fail("Error", `no pattern matches ${show(value, 1)}`);
}

const METHODS = builtins({
  with: (given) => {
    const { runtime, args } = given;
    const [second] = args.slice(1, -1);
    const guard = args.length === 3 && isFunction(second) && !(second instanceof Native) ? second : undefined;
    const passes = (value: Value): boolean => !guard || isTruthy(runtime, call(runtime, guard, undefined, [value]));
    return branch(
      given,
      (value) => args.slice(0, guard ? 1 : -1).some((pattern) => matches(runtime, pattern, value)) && passes(value),
    );
  },
  when: (given) =>
    branch(given, (value) => isTruthy(given.runtime, call(given.runtime, given.args[0], undefined, [value]))),
  otherwise: (given) => (branch(given, () => true) as Match).data.result,
  exhaustive: finish,
  run: finish,
  returnType: ({ held }) => held[0],
});

const MAKERS = ["union", "not", "when", "instanceOf"].map(
  (name) => [name, ({ runtime, args }: Call) => new Native(runtime, TEST, [name, ...args])] as const,
);

const P = namespace("P", builtins(Object.fromEntries(MAKERS)), undefined, {
  member: (runtime, key) =>
    /^(_|any|string|number|boolean|nullish)$/.test(key) ? new Native(runtime, TEST, [key]) : undefined,
});

const MATCH = new Builtin(
  "match",
  ({ runtime, args }) => new Match(runtime, { value: args[0], matched: false, result: undefined }),
);

export const TS_PATTERN = namespace(
  "ts-pattern",
  new Map([
    ["match", MATCH],
    ["P", P],
    ["Pattern", P],
  ]),
);
