/** Actors that start together, as the portfolio of searches sees them. Both evaluators implement this. */
import type { Property } from "../ir/ir.js";
import type { Location } from "../support/location.js";
import type { Abstraction } from "./abstraction.js";
import type { ActorMachine, InputChoice } from "./actor-machine.js";
import type { ActorSystem } from "./actor-system.js";
import type { Budget } from "./budget.js";
import type { PathStep } from "./events.js";
import type { Facts, Witness } from "./facts.js";
import type { Loss } from "./losses.js";
import type { Assumption, Observations } from "./observations.js";
import type { FreeRun, Goal } from "./runs.js";
import type { ActorSite, ProgramPoint } from "./sites.js";
import type { StateView } from "./state-view.js";
import type { TransitionSystem } from "./transition-system.js";
import type { WideningPolicy } from "./widening.js";

export interface System {
  readonly name: string;
  readonly location: Location;
  readonly vocabulary: Facts["vocabulary"];
  /** Present where the actors own their values. Its searches are then all made of `separate` actors. */
  readonly actors?: ActorSystem;
  /** Present where the actors may share a heap. With `reduces`, needless interleavings may be left out. */
  whole?(abstraction: Abstraction, budget: Budget, reduces: boolean): WholeSpace<unknown>;
  /** Why the actors cannot be taken apart, as far as the searches so far have shown. */
  readonly inseparable: string | undefined;
  separate(abstraction: Abstraction, budget: Budget): SeparateSpace;
  /** What holds of it whatever the search: of its language, and of code that all searches share. */
  premises(): { readonly assumptions: readonly Assumption[]; readonly losses: readonly Loss[] };
  /** Makes a concrete run under a scheduler. */
  drive(run: FreeRun, goal: Goal): void;
}

/** The states of a system under one abstraction, with the way back from its paths to concrete runs. */
export interface StateSpace<Step> {
  /** Leads concrete runs along a path. */
  follow(path: readonly Step[], goal: Goal): void;
  /** In words: why no run was found for these paths, if neither the mailboxes nor the widening are to blame. */
  explain(paths: readonly (readonly Step[])[]): string;
}

export interface WholeSpace<Step> extends StateSpace<Step>, TransitionSystem<Step> {
  /** Present if its states are to be drawn or compared. */
  readonly view: StateView<Step> | undefined;
  observe(): Observations;
  /** What it has left out may have mattered, so its search must start over with a new space. Its alarms were real. */
  readonly isVoid: boolean;
  /** Why a search that has expanded every state has not seen every run. */
  readonly gap: string | undefined;
}

export interface Sent {
  readonly from: ActorSite;
  readonly to: ActorSite;
  readonly send: ProgramPoint;
  readonly tag: string;
}

/** What a search of separate actors has read off their events. */
export interface Activity {
  readonly machine: ActorMachine;
  readonly widening: WideningPolicy;
  /** The largest mailbox of each site that was seen to create an actor. */
  readonly peaks: ReadonlyMap<ActorSite, number>;
  /** Its mailboxes are exact, and each actor has an identity of its own. */
  readonly hasExactMailboxes: boolean;
  readonly handled: ReadonlySet<ProgramPoint>;
  queueSizeOf(site: ActorSite): number;
  traffic(): Iterable<Sent>;
}

export interface SeparateSpace extends StateSpace<PathStep> {
  readonly actors: ActorSystem;
  /** The same actors with exact values, if those of `actors` are widened whatever the options of its machines. */
  readonly exactActors?: ActorSystem;
  /** What its machines are made with, as the abstraction asks. */
  readonly inputs?: InputChoice;
  /** Called before each turn of its search, since searches take turns. */
  resume?(): void;
  observe(activity: Activity): Observations;
  /** At the fixed point: tells whether it is final. If not, the search starts over. It may throw `Inapplicable`. */
  review?(activity: Activity): boolean;
  /** A run that takes the prefix and can then repeat the cycle for ever, if that is fair and violates the property. */
  followCycle?(prefix: readonly PathStep[], cycle: readonly PathStep[], property: Property): Witness | undefined;
}

/** Thrown when a search has met what it cannot follow. The message says what, for the report. */
export class Inapplicable extends Error {}
