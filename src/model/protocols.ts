/**
 * An application as the flow analysis sees it: each actor is an automaton, whose edges are the messages that it takes
 * and what it does about them. Values are joined, so it has every run of the program, and some more.
 */
import type { Location } from "../support/location.js";
import type { NamedPlace } from "./alarms.js";

export interface MessageFlow {
  readonly actors: readonly ActorProtocol[];
  /** The code outside all actors that sends, asks or creates. */
  readonly callers: readonly Caller[];
  readonly races: readonly Race[];
}

export interface Caller extends NamedPlace {
  readonly events: readonly ProtocolEvent[];
}

/** The actors of one definition that one expression creates. Its place is that of the definition. */
export interface ActorProtocol extends NamedPlace {
  /** Nothing if no code of the run was seen to create it. */
  readonly creation: Location | undefined;
  /** The qualified name of the class or the object that has its code. */
  readonly owner: string | undefined;
  readonly isTyped: boolean;
  /** Code that is not followed has its reference, and may send it anything. */
  readonly isExposed: boolean;
  readonly start: readonly ProtocolEdge[];
  readonly states: readonly ProtocolState[];
  readonly inbox: readonly InboxEntry[];
  /** What it does in the hooks of its life cycle. */
  readonly hooks: readonly ProtocolEvent[];
}

export interface ProtocolState extends NamedPlace {
  /** Some of its handlers cannot be read. */
  readonly isOpen: boolean;
  /** An arrival that cannot come in this state has no entry. */
  readonly transitions: ReadonlyMap<InboxEntry, readonly ProtocolEdge[]>;
}

/** The messages of one class that one send brings to one actor, with one sender. */
export interface InboxEntry {
  readonly tag: string;
  /** The same for all messages of one class, whatever they hold. */
  readonly messageClass: string;
  readonly receiver: ActorProtocol;
  readonly site: Location;
  readonly origin: Origin;
  /** Its class is known, and not only a type that it has. */
  readonly isExact: boolean;
  /** Only its receiver, or the library, can make it. */
  readonly isPrivate: boolean;
  /** A case of its receiver for the class of which it is the companion object, or the other way round. */
  readonly namesake: Location | undefined;
  /** Of an event: where its receiver subscribes. */
  readonly subscription: Location | undefined;
  /** The asks that wait for a reply to it. */
  readonly asks: readonly AskSite[];
  /** Those whose reply address it has on every path, and not just in an option or a collection. */
  readonly sureAsks: readonly AskSite[];
}

/**
 * A `failure` tells that outside work or an ask has failed. An `outside` message is public, and no code of the run makes
 * it. An `untraced` one has a case, and the analysis has found no send for it.
 */
export type Origin = "send" | "timer" | "failure" | "event" | "watch" | "library" | "outside" | "untraced";

export interface AskSite {
  readonly site: Location;
  readonly tag: string;
  /** Something is done with its future. */
  readonly isAwaited: boolean;
}

/** One way to take a message. The paths through the handler that have the same events are one. */
export interface ProtocolEdge {
  readonly fate: Fate;
  readonly events: readonly ProtocolEvent[];
  /** The states that may follow. There is none if the actor stops. */
  readonly targets: readonly ProtocolState[];
  /** The case that takes the message, if that is known. */
  readonly handler?: Location;
  /** The groups of cases that have none for it. */
  readonly tried?: readonly Location[];
  readonly isCatchAll?: boolean;
  /** It assigns a variable of the actor. */
  readonly writes?: boolean;
  /** It takes an exception that only code which is not followed might throw, or lacks the effects of a recursive call. */
  readonly isDoubtful?: boolean;
}

/**
 * A message is `dropped` if no case takes it, and `logged` or `rejected` if a catch-all only logs or throws. It is `fatal`
 * if the lack of a case fails the actor. The handler `throws` if it fails for another reason, and is `open` if it cannot be read.
 */
export type Fate = "handled" | "stashed" | "dropped" | "logged" | "rejected" | "fatal" | "throws" | "open";

export type ProtocolEvent = EventData & {
  /** Some of the paths that were joined lack it. */
  readonly isOptional?: boolean;
  /** It happens in a callback, once a future has come to this end. */
  readonly after?: "success" | "failure";
};

export type EventData = { readonly site: Location } & (
  | Sending
  /** A reply address is stored or given to unknown code, which may answer later. */
  | { readonly kind: "keep"; readonly asks: readonly AskSite[] }
  | { readonly kind: "spawn"; readonly child: ActorProtocol; readonly name: ChildName }
  /** A future with a callback may fail. */
  | { readonly kind: "fail"; readonly causes: readonly FailureCause[] }
  /** It asks whether it has a child of some name. */
  | { readonly kind: "look-up" }
  | { readonly kind: "stop"; readonly actors: readonly ActorProtocol[] }
  /** Without a key, every timer is cancelled. */
  | { readonly kind: "cancel"; readonly key: string | undefined }
  | { readonly kind: "stash" | "unstash" }
);

/** A `given` name is made from the message. One that is `unknown` may well be new each time. */
export type ChildName = { readonly text: string } | "given" | "unknown";

export interface Sending {
  readonly kind: "send";
  readonly tag: string;
  /** One for each receiver and each class of message that it may have. */
  readonly arrivals: readonly InboxEntry[];
  readonly link: Link;
  /** The asks that it answers, or whose reply addresses it passes on. */
  readonly serves: readonly AskSite[];
  readonly ask?: AskSite;
  /** What names the timer, if it starts one. */
  readonly timer?: { readonly key: string; readonly repeats: boolean };
  /** Of a send that follows a failure: what may have failed. */
  readonly causes?: readonly FailureCause[];
  /** The message is not known, or a receiver is outside the code. */
  readonly isPartial: boolean;
  /** It goes to the sender of the message that is being handled. */
  readonly isReply: boolean;
  /** It goes to the reply address of an ask. */
  readonly answers: boolean;
  /** Of a watch, which sends when its actor has stopped: those that are known. */
  readonly watched?: readonly ActorProtocol[];
  /** It has no receiver at all: the address is null, or the message that it answers has no sender. */
  readonly lost?:
    | { readonly reason: "null" }
    | { readonly reason: "no-sender"; readonly requester: ActorProtocol | undefined; readonly messageClass: string };
}

/** An ask that times out, outside work, or a `throw`. With `isCaught`, the program recovers from some of its failures. */
export interface FailureCause extends NamedPlace {
  readonly ask?: AskSite;
  readonly isCaught?: boolean;
}

/**
 * How the receivers were found. The reference was `traced` to them; or it comes from outside, and they are the `only`
 * actor, or `several`, with a case for that class.
 */
export type Link = "traced" | "only" | "several";

/** What belongs to an actor is used outside its turns. */
export interface Race {
  readonly actor: ActorProtocol;
  /** A member of the library, or a variable of the actor. */
  readonly used: string;
  readonly access: "call" | "read" | "write";
  readonly site: Location;
  readonly callback: Location;
  /** Of a variable. */
  readonly declaration?: Location;
}
