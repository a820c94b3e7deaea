/** A run, as a reader sees it and as it is made again. Both are part of the JSON report. */
import type { Location } from "../support/location.js";

/** A step of a path through the actors' protocols, which no concrete run has followed. */
export interface EvidenceStep {
  readonly actor: string;
  /** What the actor does, in words. */
  readonly step: string;
  readonly location: Location;
}

export interface TraceStep extends EvidenceStep {
  readonly kind: "send" | "receive" | "stop" | "fail" | "access" | "input" | "output";
  /** Of a send or a receive. */
  readonly message?: string;
  /** Of a send. */
  readonly receiver?: string;
  readonly lost?: boolean;
  /** Of a receive: the index in the trace of the send, and whether the message also stays in the mailbox. */
  readonly sentAt?: number;
  readonly duplicated?: boolean;
  /** The actor terminates or fails with this step. */
  readonly ends?: boolean;
  /** The step is part of a loop that can be repeated for ever. */
  readonly repeats?: boolean;
  /** In a timed model: the actor's clock. */
  readonly time?: number;
}

export interface Schedule {
  readonly delivery: string;
  /** For a language that is read across files: the file and the name of the system to run. */
  readonly entry?: { readonly file: string; readonly system: string };
  readonly moves: readonly ScheduledMove[];
  /** For a message loop, or a property that only an endless run violates: the move from which the rest repeats. */
  readonly cycle?: number;
  /** Other actors may run in the middle of a turn, although the language has whole turns. */
  readonly splitTurns?: boolean;
  /** In the order in which each actor reads them. A number is a string, since it may have any size. */
  readonly inputs: readonly { readonly actor: string; readonly value: string | boolean }[];
}

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/**
 * In λα, a move lets one actor do its next receive, send, access to shared data, stop or failure. On an event loop it
 * runs one task, with the microtasks that follow.
 */
export interface ScheduledMove {
  readonly actor: string;
  /** The position in the mailbox of the message to receive, if it is not the front. */
  readonly take?: number;
  readonly lose?: boolean;
  readonly repeat?: boolean;
  readonly task?: "start" | "outside" | "timer" | "receive" | "resolve" | "reject" | "listener";
  /** Where the actor, timer, promise or listener was made, and which it is if several are alike. */
  readonly at?: Location;
  readonly tag?: string;
  readonly nth?: number;
  /** Of a timer, in milliseconds. */
  readonly delay?: number;
  /** Milliseconds since the start, where they matter. */
  readonly time?: number;
  /** The first input of the task: the event from outside, the value of the promise, or the input of the machine. */
  readonly event?: Json;
  /** Its further inputs. */
  readonly inputs?: readonly Json[];
  /** Of a script's start: the arguments after its name, if the run depends on them. */
  readonly argv?: readonly string[];
}
