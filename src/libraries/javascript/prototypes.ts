/** The prototypes of the built-in classes. They start empty, and hold only what the program adds or replaces. */
import type { Value } from "../../eval/heap/heap.js";
import { Future } from "../../eval/heap/promises.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { isFunction, List, object, Pattern, Plain, Table, Token } from "../../eval/heap/values.js";

const HOSTS = { Object, Function, Array, String, Number, Boolean, BigInt, Symbol, RegExp, Map, Set, Promise };

export type ClassName = keyof typeof HOSTS;

export function prototypeOf(runtime: Runtime, name: ClassName): Plain {
  return runtime.constant(HOSTS[name], () => {
    const prototype = object(runtime);
    prototype.data.inner = name;
    return prototype;
  });
}

/** The member `prototype` of a built-in class. */
export function withPrototype(name: ClassName): (runtime: Runtime, key: string) => Value {
  return (runtime, key) => (key === "prototype" ? prototypeOf(runtime, name) : undefined);
}

/** The built-in class whose methods a value has. */
export function classOf(value: Value): ClassName {
  if (typeof value !== "object")
    return ({ string: "String", number: "Number", boolean: "Boolean" } as const)[typeof value as "string"] ?? "BigInt";
  if (isFunction(value)) return "Function";
  for (let link: Value = value; link instanceof Plain; link = link.data.prototype)
    if (typeof link.data.inner === "string") return link.data.inner as ClassName;
  if (value instanceof Table) return value.data.isSet ? "Set" : "Map";
  if (value instanceof Pattern) return "RegExp";
  return value instanceof List
    ? "Array"
    : value instanceof Token
      ? "Symbol"
      : value instanceof Future
        ? "Promise"
        : "Object";
}

/** Whether the platform gives the class a member of that name, which a model may lack. */
export function hostHas(name: ClassName, key: string): boolean {
  return key in HOSTS[name].prototype;
}
