/** What went wrong in a run, as plain data. The rules decide what to say about it. */
import { type Location, spanKey } from "../support/location.js";

/** An actor by its create, a behavior by its definition, or a message by its send. */
export interface NamedPlace {
  readonly name: string;
  readonly location: Location;
}

/** Alarms of one `key` are the same check at the same place. */
export type Alarm = AlarmData & { readonly key: string };
export type AlarmKind = AlarmData["kind"];
export type AlarmOf<K extends AlarmKind> = Extract<Alarm, { kind: K }>;

export type AlarmData = Common &
  (
    | Failure
    | ({ readonly kind: "unhandled"; readonly tag: string } & Unhandled)
    | ({ readonly kind: "undelivered"; readonly tag: string } & Undelivered)
    | { readonly kind: "overflow"; readonly actor: string; readonly declaredBound: number }
    | { readonly kind: "wait-cycle"; readonly waits: readonly Wait[] }
    /** No actor has anything left to do, in a language that forbids that. */
    | { readonly kind: "quiescence" }
    /** `request` is the library's word, such as `ask` or `query`. With `blocksAsker`, that handles no more messages. */
    | {
        readonly kind: "no-reply";
        readonly tag: string;
        readonly receiver: NamedPlace;
        readonly request: string;
        readonly blocksAsker: boolean;
        readonly handler?: Location;
      }
    /** `tag` brings the failure. With `isStuck`, the receiver then never leaves the state. */
    | {
        readonly kind: "lost-failure";
        readonly tag: string;
        readonly receiver: NamedPlace;
        readonly state: NamedPlace;
        readonly isStuck: boolean;
      }
    | ({
        readonly kind: "stuck";
        readonly actor: NamedPlace;
        readonly state: string;
        readonly entry: Location | undefined;
      } & Stuck)
    /** `user` is a callback, or else another actor. */
    | {
        readonly kind: "outside-turn";
        readonly used: string;
        readonly user: NamedPlace | { readonly location: Location };
        /** If what is used is a variable of the actor. `others` are its further uses on other threads. */
        readonly variable?: {
          readonly declaration: Location;
          readonly isWritten: boolean;
          readonly others: readonly Location[];
        };
      }
    | ({ readonly kind: "dropped-action" } & DroppedAction)
    | { readonly kind: "wiped-state"; readonly tag: string; readonly actor: NamedPlace }
    | ({ readonly kind: "loop"; readonly actor: NamedPlace; readonly others: readonly Location[] } & Loop)
    | { readonly kind: "missed-deadline"; readonly tag: string; readonly receiver: NamedPlace; readonly late: number }
    | Violation
  );

interface Common {
  readonly location: Location;
  /** Tells the alarms of one kind at one place apart. */
  readonly detail?: string;
  /** It says that something never happens, so it is dropped if any path adds this to `cleared`. */
  readonly clearedBy?: string;
  /** Of a cycle of waits: the messages that would end it. */
  readonly awaited?: readonly string[];
  /** It is no fault unless it happens in the library's real order, so it is reported only with a replay. */
  readonly onlyIfConfirmed?: boolean;
  /** A library has rejected a definition, which is a finding even where no actor gets to run. */
  readonly isMisuse?: boolean;
}

interface Failure {
  readonly kind: "failure";
  /** The error, as the program or its language words it. */
  readonly error: string;
  /** What the library does about it, such as "the worker restarts". */
  readonly consequence?: string;
  readonly actor?: NamedPlace;
  /** Where the values that it is about are defined. */
  readonly definitions?: readonly Location[];
  /** It is a turn that never ends. Only exact values show that, so no other search rules it out. */
  readonly isEndless?: boolean;
}

/** `known` are the tags that the receiver does take, of which the tag may be a misspelling. */
export type Unhandled =
  | {
      readonly cause: "no-handler";
      readonly receiver: NamedPlace;
      readonly behavior: NamedPlace | undefined;
      readonly known: readonly string[];
    }
  /** A partial function is not defined for it. `consequence` is what the receiver does, such as "drops it". */
  | {
      readonly cause: "no-case";
      readonly receiver: NamedPlace;
      readonly state?: string;
      readonly consequence: string;
      /** The cases of that state, the asks that wait for a reply to it, and the subscription that brings it. */
      readonly handlers?: readonly Location[];
      readonly asks?: readonly Location[];
      readonly subscription?: Location;
      /** A case that confuses its class with the companion object. */
      readonly namesake?: Location;
      /** The message that ends the start-up of the receiver. The alarm is at its send. */
      readonly overtakes?: string;
    }
  /** It takes no branch of a function that gets every message. */
  | { readonly cause: "no-branch"; readonly receiver: NamedPlace; readonly known: readonly string[] }
  | { readonly cause: "undefined-tag"; readonly receiver: NamedPlace }
  /** No state of a machine has a transition for it, or the function of other logic does nothing with it. */
  | {
      readonly cause: "no-transition" | "no-effect";
      readonly receiver: NamedPlace;
      readonly definition: NamedPlace;
      readonly known: readonly string[];
    }
  | {
      readonly cause: "wrong-state";
      readonly receiver: NamedPlace;
      readonly definition: NamedPlace;
      readonly state: string;
    }
  /** It goes to the parent of a top-level actor. */
  | { readonly cause: "guardian" };

export type Undelivered =
  | (ReceiverEnded & { readonly receiver: NamedPlace })
  /** It is a reply to `request`, which has no sender. Some libraries have a place for such replies. */
  | { readonly cause: "no-sender"; readonly request: NamedPlace | undefined; readonly toDeadLetters: boolean }
  | { readonly cause: "answered"; readonly ask: Location };

/** Where a message was when its receiver ended, and how that ended. `isEvent` is for a library that has that word. */
export type ReceiverEnded = { readonly isEvent?: boolean } & (
  | { readonly cause: "unsent"; readonly ending: Ending | "final-state" | "stopped-by-other" | "ancestor-stopped" }
  | { readonly cause: "waiting" | "stashed"; readonly ending: Ending }
);

/** `exits` are the messages that would end the wait. */
export type Stuck =
  | { readonly cause: "waits"; readonly exits: readonly string[]; readonly isAfterFailure: boolean }
  | { readonly cause: "stash" };

export type Ending = "terminated" | "stopped" | "crashed";

export type Wait = { readonly actor: string; readonly location: Location } & (
  | { readonly how: "awaits"; readonly request: string; readonly target: string | undefined }
  /** Without an ask, it blocks on a future that needs a message to the target. No target is the actor itself. */
  | { readonly how: "blocks"; readonly ask: Location | undefined; readonly target: string | undefined }
  | {
      readonly how: "in-state";
      readonly state: string;
      readonly tags: readonly string[];
      readonly senders: readonly string[];
    }
);

export type DroppedAction =
  /** The value of a call that describes an action, or the next behavior or state, is not used. */
  | { readonly cause: "unused-action" | "unused-behavior"; readonly name: string }
  | {
      readonly cause: "no-such-action" | "no-such-actor";
      readonly actor: string;
      readonly name: string;
      readonly known: readonly string[];
    }
  | { readonly cause: "stateless-supervisor" };

/** It is within one step of a machine, among the events that it handles, or among mailboxes. `tag` is one of those. */
export type Loop =
  | { readonly cause: "step"; readonly state: string }
  | { readonly cause: "events"; readonly tag: string; readonly isOneTag: boolean }
  | { readonly cause: "messages"; readonly tag: string; readonly partners: readonly string[] };

interface Violation {
  readonly kind: "violation";
  readonly property: string;
  /** It takes an endless run to show it, and not just a state. */
  readonly isLiveness: boolean;
  /** The property cannot be evaluated. */
  readonly failure?: { readonly error: string; readonly location: Location };
}

/** Whether a finished search that lacks the alarm rules it out. Only exact states show that something never ends. */
export function isRefutable(alarm: Alarm): boolean {
  return alarm.kind === "loop" ? alarm.cause !== "messages" : !(alarm.kind === "failure" && alarm.isEndless);
}

export function createAlarm(data: AlarmData): Alarm {
  return { key: `${data.kind} ${spanKey(data.location)} ${data.detail ?? ""}`, ...data };
}
