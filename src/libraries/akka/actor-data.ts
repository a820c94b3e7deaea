/** The state that the machine keeps of an actor, beside its cell. */
import type { ActorData, Envelope } from "../../eval/heap/actor.js";
import type { Value } from "../../eval/heap/heap.js";
import { Inbox } from "../../eval/heap/inbox.js";
import type { Future } from "../../eval/heap/promises.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import type { Timer } from "../../eval/heap/timers.js";
import type { JvmType } from "../../ir/jvm/types.js";
import { isModular } from "../jvm/threads/modular.js";
import { ActorThread } from "../jvm/threads/thread.js";
import type { AkkaActor } from "./actor.js";
import type { Stashed } from "./stash.js";
import type { Supervisor } from "./supervision.js";

export type AkkaData = ActorData & {
  thread: ActorThread;
  inbox: Inbox;
  /** The messages that were unstashed, which come before those of the inbox. */
  front: Envelope[];
  stash: Stashed[];
  /** The failures of its children and the orders of its parent, which come before any message. */
  signals: Envelope[];
  cell: Value;
  system: Value;
  parent: AkkaActor | undefined;
  children: AkkaActor[];
  givenName: Value;
  /** The type of its messages. */
  accepts: JvmType | undefined;
  /** It is `created` until its parent's earlier sends are done. It starts again after a restart. */
  phase: "created" | "starting" | "running" | "stopping";
  /** It handles no more messages. */
  mustStop: boolean;
  /** Its stop is on the way, and may come between any two turns. */
  isStopInFlight: boolean;
  /** Its system is shutting down, so that what it loses is not missed. */
  isClosing: boolean;
  /** It is stopped since an actor above it has failed, and that failure is the finding. */
  isOrphan: boolean;
  supervisor: Supervisor;
  /** Its class overrides `supervisorStrategy`. */
  hasOwnStrategy: boolean;
  /** It waits for a decision on its own failure, or is held for one on that of its parent. */
  isSuspended: boolean;
  isHeld: boolean;
  /** It restarts only when this has fired. */
  backoff: Timer | undefined;
  current: Envelope | undefined;
  failedOn: Envelope | undefined;
  /** For each actor that it watches, an envelope from that actor. */
  watching: Envelope[];
  /** Code that is no longer followed may send it what only its own system can. */
  isWide: boolean;
  /** It watches, or has as children, actors that are not known. */
  watchesUnknown: boolean;
  hasLostChildren: boolean;
  /** Its system ends with it. */
  isGuardian: boolean;
  /** It is what an open system is there for, and has not got past its start yet. */
  isRoot: boolean;
  /** The futures that wait for its end. */
  stopFutures: Future[];
};

export type Origin = Pick<AkkaData, "name" | "cell" | "system" | "parent" | "givenName" | "accepts" | "supervisor">;

/** What an actor has none of when it is created, and again after its end, so that equal states look equal. */
export function blankData() {
  return {
    ...{ front: [], stash: [], signals: [], children: [], watching: [], stopFutures: [] },
    ...{ current: undefined, failedOn: undefined, backoff: undefined, open: false as const },
    ...{ mustStop: false, isStopInFlight: false, isSuspended: false, isHeld: false },
    ...{ isWide: false, watchesUnknown: false, hasLostChildren: false, hasOwnStrategy: false },
  };
}

export function initialData(runtime: Runtime, origin: Origin): AkkaData {
  return {
    ...blankData(),
    ...({ site: runtime.at, life: "running", phase: "created" } as const),
    ...{ thread: new ActorThread(runtime), inbox: new Inbox(runtime) },
    ...{ isClosing: false, isOrphan: false, isGuardian: false, isRoot: false },
    ...{ isWide: isModular(runtime), hasLostChildren: isModular(runtime) },
    ...origin,
  };
}
