/** The report, as the library returns it and as `--format json` writes it. */
import type { Location } from "../support/location.js";

export type Level = "error" | "warning" | "note";

/** A proved check gives no finding, so it has no verdict here. */
export type Verdict = "confirmed" | "possible";

export interface Report {
  readonly version: 1;
  readonly findings: readonly Finding[];
  readonly systems: readonly SystemReport[];
  readonly skipped: readonly Skipped[];
  /** Findings that are known and accepted, if there are any. They are not among `findings`, and never fail a run. */
  readonly suppressed?: readonly SuppressedFinding[];
  /** Present if a baseline was used. `stale` counts its entries that are fixed. */
  readonly baseline?: { readonly file: string; readonly stale: number };
  /** Present if the report is that of a part of the systems. */
  readonly shard?: Shard;
}

export interface Shard {
  /** From 1 to `count`. */
  readonly index: number;
  readonly count: number;
}

export interface SuppressedFinding extends Finding {
  readonly suppression:
    | { readonly kind: "comment"; readonly reason?: string; readonly location: Location }
    | { readonly kind: "baseline" };
}

export interface Finding {
  readonly rule: string;
  /** The rule's level, or the one that the config gives it, whatever the verdict. */
  readonly level: Level;
  readonly verdict: Verdict;
  readonly message: string;
  readonly location: Location;
  readonly related: readonly RelatedLocation[];
  /** The name of the system that it was found in. */
  readonly system: string;
  /** The run that confirms it. Empty if it is only possible, or if it is that something never happens. */
  readonly trace: readonly TraceStep[];
  /** What it takes to make the run again. */
  readonly schedule?: Schedule;
}

export interface RelatedLocation extends Location {
  readonly message: string;
}

export interface TraceStep {
  readonly actor: string;
  /** What the actor does, in words. */
  readonly step: string;
  readonly location: Location;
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
  /** For a property that only an endless run violates: the move from which the rest repeats. */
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

export interface SystemReport {
  readonly name: string;
  readonly location: Location;
  /** The analysis gave nothing up. What depends on code outside the run may be unchecked all the same. */
  readonly complete: boolean;
  /** Why it is not complete, or why it is less precise than it could be. */
  readonly shortfall?: string;
  /** Explored by all searches together. */
  readonly states: number;
  readonly assumptions: readonly { readonly message: string; readonly location: Location }[];
  readonly actors: readonly ActorReport[];
  /** Who may send what to whom, with an entry for each send expression. */
  readonly traffic: readonly Traffic[];
  /** By rule. */
  readonly checks: Readonly<Record<string, CheckCounts>>;
  /** The checks that are neither proved nor findings. A stored report may lack it. */
  readonly unchecked?: readonly Unchecked[];
  readonly searches: readonly SearchSummary[];
}

export interface ActorReport {
  readonly name: string;
  /** The create expression. One entry covers all actors that it creates. */
  readonly location: Location;
  /** The proved upper bound on waiting messages. */
  readonly bound: number | null;
  /** The most waiting messages in a concrete run. */
  readonly peak: number;
  /** What is proved holds however many actors the expression creates. */
  readonly anyNumber?: true;
  /** In Rebeca: a queue size that is proved to do. It counts the running message too, and after an exact search is the least. */
  readonly queueSize?: number;
}

export interface Traffic {
  /** The name of an actor, or `main`. */
  readonly from: string;
  readonly to: string;
  readonly tag: string;
  readonly location: Location;
}

export interface CheckCounts {
  readonly proved: number;
  readonly confirmed: number;
  readonly possible: number;
  /** A stored report may lack it. */
  readonly unchecked?: number;
}

export interface Unchecked {
  readonly rule: string;
  readonly reason: string;
  readonly location: Location;
}

export interface SearchSummary {
  readonly mailbox: string;
  readonly values: "exact" | "widened" | "0cfa";
  /** How it left out interleavings, if it did. */
  readonly reduction?: "order" | "symmetry";
  readonly finished: boolean;
  readonly states: number;
  readonly transitions: number;
}

export interface Skipped {
  readonly reason: string;
  readonly location: Location;
  /** A bundle or a binary file that was only found under a folder. It never fails a run. */
  readonly benign?: boolean;
  /** The file was read, and only this definition in it is left out. */
  readonly part?: boolean;
}
