/** The exceptions that the language itself throws. */
import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Thrown } from "../../../eval/heap/signals.js";
import { known, Unknown } from "../../../eval/heap/unknown.js";
import { classOf, fieldOf, type Instance, isInstance, make } from "./instances.js";

/** Its message is written for our reports, so the program cannot read it. */
export function exception(runtime: Runtime, name: string, message: Value): Instance {
  const error = make(runtime, name.includes(".") ? name : `java.lang.${name}`, {
    $message: message,
    $cause: null,
    $isReworded: true,
  });
  error.data.thrownAt = runtime.at;
  return error;
}

export function raise(runtime: Runtime, name: string, message: Value): never {
  throw new Thrown(exception(runtime, name, message), runtime.at);
}

export function refuseNull(runtime: Runtime, value: Value, message: Value = "null is used as a primitive value"): void {
  if (value === null) raise(runtime, "NullPointerException", message);
}

export function nullPointer(runtime: Runtime, member: string): never {
  const subject = runtime.at.label.replace(/\.?[^.]*$/, "");
  return raise(
    runtime,
    "NullPointerException",
    `cannot use \`${member}\`, since ${subject ? `\`${subject}\`` : "the value"} is null`,
  );
}

/** An exception is blamed on the first place that throws it, however it travels from there. */
export function noteThrow(runtime: Runtime, error: Value): void {
  if (error === null) nullPointer(runtime, "throw");
  if (isInstance(error) && !error.data.thrownAt) error.edit().thrownAt = runtime.at;
}

export function describeError(runtime: Runtime, error: Value): string {
  const name = classOf(runtime, known(error))?.name;
  const message = fieldOf(error, "$message");
  if (typeof message !== "string" || message === "")
    return `${name && name !== "Any" ? name : "an exception"} is thrown`;
  return message.length > 160 ? `${message.slice(0, 160)}…` : message;
}

export function isForeign(error: Value): boolean {
  const cause = fieldOf(error, "$cause");
  return (error instanceof Unknown && error.data.failure) || (cause instanceof Unknown && cause.data.failure);
}
