/** All that the rules get to know about one system. It is plain data, and holds nothing of an evaluator. */
import type { Location, RelatedLocation } from "../support/location.js";
import type { Alarm, NamedPlace } from "./alarms.js";
import type { Check, Loss } from "./losses.js";
import type { EvidenceStep, Schedule, TraceStep } from "./traces.js";

export interface Facts {
  readonly name: string;
  readonly location: Location;
  /** λα and Rebeca word some findings about mailboxes in one way, and the libraries in another. */
  readonly vocabulary: "calculus" | "library";
  /** Those that a run has shown or no search has ruled out. */
  readonly alarms: readonly AlarmFacts[];
  readonly creates: readonly CreateFacts[];
  readonly handlers: readonly HandlerFacts[];
  /** The checks that the searches have met, with or without an alarm. */
  readonly checks: readonly Check[];
  /** Those of them that another analysis has proved, whatever the losses. */
  readonly proved?: readonly Check[];
  readonly losses: readonly Loss[];
}

export type Standing =
  | { readonly kind: "witnessed"; readonly witness: Witness }
  /** It was not replayed, but a path of messages that the program itself sends leads to it. */
  | { readonly kind: "likely"; readonly evidence: readonly EvidenceStep[] }
  /** `obstacle` says what keeps it from being ruled out or shown. */
  | { readonly kind: "open"; readonly obstacle: string }
  /** The source alone decides it. */
  | { readonly kind: "evident" };

/** A run that shows it. */
export interface Witness {
  readonly trace: readonly TraceStep[];
  readonly schedule?: Schedule;
  /** What else is known of the runs that show it, such as how many actors they take. */
  readonly related?: readonly RelatedLocation[];
  /** Of a flood: the sends to the mailbox in the loop that ends the run. */
  readonly loopSends?: readonly Location[];
  /** Of a liveness property: the run comes to an end, and has no loop. */
  readonly ends?: boolean;
}

export interface AlarmFacts {
  readonly alarm: Alarm;
  readonly standing: Standing;
  /** It only follows from another alarm, whose finding stands for it. */
  readonly isConsequence?: boolean;
}

/** The actors that one expression creates. */
export interface CreateFacts extends NamedPlace {
  /** The proved upper bound on waiting messages. */
  readonly bound?: number;
  /** The most waiting messages in a concrete run. */
  readonly peak: number;
  readonly declaredBound?: number;
  /** Why the declared bound is not proved, where a search may end without an alarm for it. */
  readonly boundObstacle?: string;
  /** The least declared bound that would do, where the running message keeps its slot. */
  readonly queueSize?: number;
  /** What is proved does not depend on how many actors it creates. */
  readonly anyNumber?: boolean;
  /** For a mailbox that is, or may be, without a bound. */
  readonly flood?: Standing;
}

export interface HandlerFacts {
  readonly tag: string;
  readonly location: Location;
  readonly behavior: NamedPlace;
  /** It is proved that no run of this system gets to it. */
  readonly isDead: boolean;
  /** All that it does is to raise an error. */
  readonly onlyFails?: boolean;
  /** No further search is needed for it: its message may come, if only from other code or after a timeout. */
  readonly isExempt?: boolean;
  /** No code of the run even names its message. It is known only for the libraries. */
  readonly isNeverSent?: boolean;
  /** An earlier handler that takes its message. */
  readonly shadowedBy?: Location;
}

/** The facts of what took no search: the alarms of one run, or of the source. */
export function factsOfAlarms({ name, location }: NamedPlace, alarms: readonly Alarm[], standing: Standing): Facts {
  const none = { creates: [], handlers: [], checks: [], losses: [] };
  return { name, location, vocabulary: "library", alarms: alarms.map((alarm) => ({ alarm, standing })), ...none };
}
