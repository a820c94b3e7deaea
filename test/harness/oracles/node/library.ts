/** What the sandbox and an instrumented library know of each other. */
import type { Exports } from "./loader.js";
import type { Fault, Observation, Place } from "./observation.js";

export interface Host {
  readonly observation: Observation;
  /** Loads a fresh copy of a package, or of a file in it. */
  load(specifier: string): Exports;
  /** The innermost line of the program in an error's stack, or in the present one. */
  placeOf(error?: unknown): Place | undefined;
}

/** An exported actor or machine, as its surroundings see it. */
export interface Port {
  /** The event types that a machine names. */
  readonly declared: readonly string[];
  start(input: unknown): void;
  send(message: unknown): void;
}

export interface Library {
  /** What the program imports. */
  readonly exports: Exports;
  portOf(exported: unknown): Port | undefined;
  /** Where the program is at fault, if the library made this error and its stack does not tell. */
  whereOf?(error: unknown): Pick<Fault, "place" | "words"> | undefined;
  /** Reports what only shows when the run is over. */
  finish(): void;
}

/** A message that was sent and is not yet taken up. */
export interface Letter {
  readonly message: unknown;
  readonly place?: Place;
}

// biome-ignore lint/suspicious/noExplicitAny: the instruments reach into private parts, which have no typings
export type Internal = any;

/** Replaces a method by one that is also given the original call. */
export function intercept(
  owner: Internal,
  name: string,
  replacement: (self: Internal, values: Internal[], proceed: () => Internal) => unknown,
) {
  const original = owner[name];
  owner[name] = function (this: unknown, ...values: unknown[]) {
    return replacement(this, values, () => original.apply(this, values));
  };
}

/** Reports a message that the program sent. One from outside has no place, and is no fault. */
export function reportLetter(observation: Observation, rule: string, { message, place }: Letter, symptom = false) {
  const detail = String((message as { type?: unknown } | undefined)?.type ?? message);
  if (place) observation.report({ rule, detail, place, symptom: symptom || rule === "unhandled-message" });
}
