/** Refusals of what a caller has passed. */
import { UsageError } from "./errors.js";
import { enumerate } from "./words.js";

export function invalid(option: string, value: unknown, expected: string): never {
  throw new UsageError(`${option} cannot be ${JSON.stringify(value) ?? String(value)}; expected ${expected}`);
}

export function oneOf<T extends string>(option: string, value: unknown, allowed: readonly T[]): T {
  return allowed.find((known) => known === value) ?? invalid(option, value, enumerate(allowed, "or"));
}
