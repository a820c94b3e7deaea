/** The step of one actor, as a search asks for it. */

import type { ActorSystem } from "./actor-system.js";
import type { Alarm } from "./alarms.js";
import type { Budget } from "./budget.js";
import type { Interned, Local, Message, Step, Stimulus } from "./events.js";
import type { ActorId, Naming } from "./identities.js";
import type { Renamer } from "./renaming.js";
import type { ActorSite, ProgramPoint } from "./sites.js";
import type { Timing } from "./time.js";
import type { WideningPolicy } from "./widening.js";

export type InputChoice =
  /** Covers every input: a choice among at most so many values is made value by value, and a wider one is a range. */
  | { readonly kind: "enumerate"; readonly upTo: number }
  /** Tries only these numbers for each input. A search with them finds real behavior, and proves nothing. */
  | { readonly kind: "sample"; readonly samples: ReadonlyMap<ProgramPoint, readonly bigint[]> };

export const EVERY_INPUT: InputChoice = { kind: "enumerate", upTo: 16 };

export interface MachineOptions {
  readonly budget: Budget;
  readonly widening: WideningPolicy;
  /** The default is `EVERY_INPUT`. */
  readonly inputs?: InputChoice;
  readonly naming?: Naming;
  /** The sends, by `spanKey`, whose numbers and strings are widened, so that their messages become alike. */
  readonly blurred?: ReadonlySet<string>;
  /** Pause after every instruction. */
  readonly smallSteps?: boolean;
}

/**
 * It knows nothing of mailboxes or of other actors: it takes a local state and a stimulus, and gives events and the
 * next local state. Any step may throw `Spent`, or `Widened`, after which the machine is of no more use.
 */
export interface ActorMachine {
  readonly system: ActorSystem;
  readonly budget: Budget;
  /** Every message that was ever sent, by id. */
  readonly messages: readonly Message[];
  readonly names: Renamer;
  /** Whether anything was over-approximated. If not, a search with exact mailboxes saw only real behavior. */
  readonly isApproximate: boolean;
  /** Some path was not followed to its end, so a search may show faults but proves nothing. */
  readonly missesSteps?: boolean;
  /** The first actor, before it has done anything. */
  start(): Local;
  /** Does what the actor has pending, and then computes up to the next thing that others could observe. */
  advance(local: Local, stimulus: Stimulus): Step[];
  /** What it means that the receiver has terminated, with the message `waiting` or before it was sent. */
  undelivered(message: Message, receiver: ActorSite, waiting: boolean): Alarm | undefined;
  /** What becomes of a waiting message when one that `amends` arrives. Nothing, if it is taken back. */
  amend?(waiting: Message, by: Message): Message | undefined;
  /** A whole macro step in one go, or nothing if it has to be put together from `advance`. */
  fastStep?(local: Local, stimulus: Stimulus, isWholeTurn: boolean): Step | undefined;
  readonly store?: GlobalStore;
  /** A system whose semantics has `time` needs it. */
  readonly timing?: Timing;
  /** A system with properties needs it. */
  readonly propositions?: Propositions;
  readonly labels?: MachineLabels;
}

/** The contents of a mailbox after the arrival of a message that `rearranges` them. */
export function rearranged(machine: ActorMachine, waiting: readonly Message[], message: Message): Message[] {
  if (message.amends) return waiting.flatMap((one) => (one.isAmendable ? (machine.amend?.(one, message) ?? []) : one));
  const place = waiting.findIndex(({ overtakes, isSignal }) => !(overtakes && isSignal));
  return waiting.toSpliced(place < 0 ? waiting.length : place, 0, message);
}

/** Something computed from the store, which must be computed again when what it read has grown. */
export interface StoreReader {
  stale: boolean;
}

/** Where widened values go. It is shared by all actors and all states, and only grows. */
export interface GlobalStore {
  /** Who is told when an address that is read now grows later. */
  reader: StoreReader | undefined;
  readonly isUsed: boolean;
  /** The values in it that may name actors or shared records, in the order in which they came. */
  readonly escaped: readonly Interned[];
}

/** What the propositions come to in one state. */
export interface Valuation {
  /** By proposition. With exact values this is its truth. */
  readonly holds: readonly boolean[];
  /** The invariants that may be violated, and the properties that may fail to be evaluated. */
  readonly alarms: readonly Alarm[];
}

/** The atoms of the system's properties. */
export interface Propositions {
  /** The sites of the actors that they read, each of which has one actor. */
  readonly observed: ReadonlySet<ActorSite>;
  /** For a state of which nothing is known. */
  readonly worst: Valuation;
  /** The values that they read of an actor. A move that changes none is invisible. */
  readOf(local: Local): readonly Interned[];
  evaluate(localOf: (site: ActorSite) => Local): Valuation;
}

export type NameOf = (actor: ActorId) => string;

/** Words for a drawing of the states. */
export interface MachineLabels {
  behavior(local: Local): string | undefined;
  /** The values that the behavior holds. */
  state(local: Local, nameOf: NameOf): string[];
  /** Where the actor is in its code. */
  line(local: Local): number | undefined;
  payload(message: Message, nameOf: NameOf): string[];
  /** The payload in full, for comparing it with that of another search. A value that is not exact is undefined. */
  parts(message: Message): (string | undefined)[];
  contents(contents: Interned, nameOf: NameOf): string;
}
