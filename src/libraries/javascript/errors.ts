/** `Error` and its subclasses. */
import { hide } from "../../eval/heap/attributes.js";
import { construct } from "../../eval/heap/calls.js";
import { listOf } from "../../eval/heap/cursors.js";
import type { Value } from "../../eval/heap/heap.js";
import { binary, toText } from "../../eval/heap/operators.js";
import { defineProperty, get, hasProperty } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Sort } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Builtin, object, Plain } from "../../eval/heap/values.js";

const ERROR_TEXT = new Builtin("toString", ({ runtime, self }) => {
  const [name, message] = [get(runtime, self, "name"), get(runtime, self, "message")];
  return message === "" ? name : binary(runtime, "+", binary(runtime, "+", name, ": "), message);
});

const CAPTURE = new Builtin("captureStackTrace", () => undefined);

function errorClass(name: string): Builtin {
  const prototypeOf = (runtime: Runtime): Value =>
    runtime.constant(builtin.traits, () => {
      const base = name === "Error" ? undefined : get(runtime, classNamed(runtime, "Error"), "prototype");
      const stack = new Unknown(runtime, { sorts: Sort.string });
      const own = { constructor: runtime.native(builtin), toString: runtime.native(ERROR_TEXT) };
      return hide(object(runtime, { name, message: "", stack, ...own }, base));
    });
  const builtin: Builtin = new Builtin(name, ({ runtime, args }) => construct(runtime, runtime.native(builtin), args), {
    member: (runtime, key) =>
      key === "prototype"
        ? prototypeOf(runtime)
        : key === "name"
          ? name
          : key === CAPTURE.name
            ? runtime.native(CAPTURE)
            : undefined,
    construct: ({ runtime, self, args }) => {
      const [message, options] = name === "AggregateError" ? args.slice(1) : args;
      if (name === "AggregateError") defineProperty(runtime, self, "errors", listOf(runtime, args[0]));
      if (message !== undefined) defineProperty(runtime, self, "message", toText(runtime, message));
      if (options !== undefined && hasProperty(runtime, options, "cause"))
        defineProperty(runtime, self, "cause", get(runtime, options, "cause"));
      if (self instanceof Plain) hide(self);
      return undefined;
    },
  });
  return builtin;
}

export const ERRORS: ReadonlyMap<string, Builtin> = new Map(
  ["", "Type", "Range", "Syntax", "Reference", "URI", "Eval", "Aggregate"].map((kind) => [
    `${kind}Error`,
    errorClass(`${kind}Error`),
  ]),
);

function classNamed(runtime: Runtime, name: string): Value {
  return runtime.native(ERRORS.get(name) ?? (ERRORS.get("Error") as Builtin));
}

export function makeError(runtime: Runtime, name: string, message: Value, more: Record<string, Value> = {}): Plain {
  return hide(object(runtime, { message, ...more }, get(runtime, classNamed(runtime, name), "prototype")));
}

export function isError(runtime: Runtime, value: Value): boolean {
  return value instanceof Plain && binary(runtime, "instanceof", value, classNamed(runtime, "Error")) === true;
}

/** Reads a global that no file declares. It `isDoubtful` if nothing says that other code supplies it. */
export function useUndeclared(runtime: Runtime, name: string, isDoubtful: boolean): void {
  if (!isDoubtful || !runtime.current) runtime.assume("a global that no file declares is there when it is used");
  else if (runtime.choose(2, runtime.at) === 1) runtime.fail("ReferenceError", `${name} is not declared`);
}
