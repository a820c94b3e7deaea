/** What an analysis has given up. Proofs, `complete`, `unchecked` and what counts as fixed all follow from this list. */

import { contains, type Location, spanKey } from "../support/location.js";
import type { AlarmKind } from "./alarms.js";

/** A flood and a dead handler are facts about all runs, and so no alarms. */
export type CheckKind = AlarmKind | "flood" | "unused-handler";

export type LossKind =
  /** No sound search has finished. */
  | "search"
  /** The user has asked for something that the analysis of this language does not do. */
  | "option"
  /** A property was neither proved nor violated. */
  | "property"
  /** Each actor was searched alone, so what happens between actors was not. */
  | "interaction"
  /** A state had more of these than the search keeps. A task is a timer, a callback or an ask. */
  | "actor"
  | "task"
  | "message"
  /** A call of the program's own code was not followed. */
  | "call"
  /** A path went on past something that it could not evaluate, such as a wait or a line that does not parse. */
  | "path"
  /** An actor's handlers were never run. */
  | "handler"
  /** A check depends on what is outside the code, such as a receiver. Nothing was given up, so the system stays complete. */
  | "outside"
  /** A sound search has covered everything, but was too coarse to decide a check either way. That is complete too. */
  | "precision";

/** The checks that a loss keeps from being proved. */
export interface Touched {
  /** Every kind, if absent. */
  readonly kinds?: readonly CheckKind[];
  /** The kinds that it does not touch. */
  readonly spares?: readonly CheckKind[];
  /** The stretches of code that have them: a skipped function and all that it may call. The whole system, if absent. */
  readonly within?: readonly Location[];
}

/** Plain data, so that a worker can post it. */
export interface Loss extends Touched {
  readonly kind: LossKind;
  /** For users: what was given up, and why. */
  readonly reason: string;
  readonly location: Location;
  /** The checks in code that was never entered, which no search has therefore listed. */
  readonly hides?: readonly Check[];
}

/** Code that no system has analyzed. */
export interface Skipped {
  readonly reason: string;
  readonly location: Location;
  /** A bundle or a binary file that was only found under a folder. It never fails a run. */
  readonly benign?: boolean;
  /** The file was read, and only this definition in it is left out. */
  readonly part?: boolean;
}

/** A place where something of one kind might go wrong. An alarm is of the check that has its kind and its location. */
export interface Check {
  readonly kind: CheckKind;
  readonly location: Location;
}

export function checkKey({ kind, location }: Check): string {
  return `${kind} ${spanKey(location)}`;
}

export function breaksCompleteness({ kind }: Loss): boolean {
  return kind !== "outside" && kind !== "precision";
}

/** Whether runs of the system may be missing, and not just some checks. */
export function isSystemWide(loss: Loss): boolean {
  return breaksCompleteness(loss) && !loss.kinds;
}

export function touchesKind({ kinds, spares }: Touched, kind: CheckKind): boolean {
  return (kinds?.includes(kind) ?? true) && !spares?.includes(kind);
}

export function touches(touched: Touched, { kind, location }: Check): boolean {
  return touchesKind(touched, kind) && (touched.within?.some((span) => contains(span, location)) ?? true);
}

export function touchesFile(touched: Touched, kinds: readonly CheckKind[], file: string): boolean {
  const isInFile = touched.within?.some((span) => span.file === file) ?? true;
  return isInFile && kinds.some((kind) => touchesKind(touched, kind));
}

/** One check, and no other. */
export function only({ kind, location }: Check): Touched {
  return { kinds: [kind], within: [location] };
}
