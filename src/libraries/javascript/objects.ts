/** Namespaces of builtins, functions and symbols. */
import { call, construct } from "../../eval/heap/calls.js";
import { itemsOf } from "../../eval/heap/cursors.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { Builtin, builtins, type Call, Native, SYMBOL_PREFIX, Token } from "../../eval/heap/values.js";
import { Fixed } from "../../support/fixed.js";
import { arrayFrom } from "./arrays.js";
import { withPrototype } from "./prototypes.js";

/** A builtin whose members are given by name. What it does not have is unknown code. */
export function namespace(
  name: string,
  members: ReadonlyMap<string, Builtin>,
  own: Builtin["call"] = ({ runtime }) => runtime.fail("TypeError", `${name} is not a function`),
  traits: Builtin["traits"] = {},
): Builtin {
  const member = (runtime: Runtime, key: string, held: readonly Value[]): Value => {
    const found = members.get(key);
    if (found) return held.length > 0 ? new Native(runtime, found, held) : runtime.native(found);
    return (
      traits.member?.(runtime, key, held) ??
      (FUNCTION_METHODS.has(key) || key === "then" || key[0] === SYMBOL_PREFIX
        ? undefined
        : new Unknown(runtime, { outside: true }))
    );
  };
  return new Builtin(name, own, { ...traits, member });
}

const BOUND = new Builtin(
  "bound",
  ({ runtime, held: [callee, self, ...leading], args }) => call(runtime, callee, self, [...leading, ...args]),
  { construct: ({ runtime, held: [callee, , ...leading], args }) => construct(runtime, callee, [...leading, ...args]) },
);

export function argumentsIn(runtime: Runtime, list: Value): Value[] {
  return list === undefined || list === null ? [] : itemsOf(runtime, arrayFrom(runtime, list));
}

export const FUNCTION_METHODS = builtins({
  call: ({ runtime, self, args: [receiver, ...rest] }) => call(runtime, self, receiver, rest),
  apply: ({ runtime, self, args }) => call(runtime, self, args[0], argumentsIn(runtime, args[1])),
  bind: ({ runtime, self, args: [receiver, ...rest] }) => new Native(runtime, BOUND, [self, receiver, ...rest]),
});

/** The function that `bind` was called on, or the function itself. */
export function unbound(value: Value): Value {
  return value instanceof Native && value.data.builtin === BOUND ? unbound(value.data.held[0]) : value;
}

export function symbolFor(runtime: Runtime, name: string, description = name): Token {
  const key = `${SYMBOL_PREFIX}${name}`;
  return runtime.constant(key, () => new Token(runtime, { key, description }));
}

/** Code that is run once gives each symbol a key of its own. In a search, a state cannot tell how many there have been. */
function makeSymbol({ runtime, args: [description], site }: Call): Token {
  const isRunOnce = !runtime.path.fork;
  if (!isRunOnce && runtime.stack.length > 1)
    runtime.assume("no object has two keys that are symbols from one expression with one description");
  const text = isRunOnce ? new Fixed().uid : typeof known(description) === "string" ? description : "";
  return new Token(runtime, { key: `${SYMBOL_PREFIX}${site.uid} ${text}`, description });
}

const WELL_KNOWN = /^(iterator|asyncIterator|hasInstance|toPrimitive|toStringTag|species|dispose|asyncDispose)$/;

export const SYMBOL = namespace(
  "Symbol",
  builtins({
    for: ({ runtime, args: [name] }) =>
      typeof name === "string" ? symbolFor(runtime, `for ${name}`, name) : new Unknown(runtime),
  }),
  makeSymbol,
  {
    member: (runtime, key) =>
      WELL_KNOWN.test(key) ? symbolFor(runtime, key, `Symbol.${key}`) : withPrototype("Symbol")(runtime, key),
  },
);
