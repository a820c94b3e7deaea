/** What a drawing and a comparison see of the states of a search. No value of an evaluator gets past it. */

export interface StateView<Step> {
  /** A line for each actor, with its behavior, its data and its mailbox. */
  lines(state: number): string[];
  /** What a summary merges states by: each actor's behavior, and if wanted the tags that wait. */
  outline(state: number, withTags: boolean): string[];
  hasFailedActor(state: number): boolean;
  /** Who does what, with a line for each actor that takes part. */
  step(step: Step): string[];
  /** The ways out of a state that are not among the transitions of the search. */
  otherSteps?(state: number): readonly OtherStep[];
  /** Whether some state has an actor with a mailbox. The machines of a statechart take their events at once. */
  readonly hasMailboxes: boolean;
  /** By a key of the create, which is the same in all searches of a system. */
  mailboxes(): ReadonlyMap<string, SeenMailboxes>;
}

export interface OtherStep {
  readonly lines: readonly string[];
  /** Nothing, if the run ends with it. */
  readonly successor: number | undefined;
  readonly isAlarming: boolean;
}

/** The mailboxes that the actors of one create have in the states of a search. */
export interface SeenMailboxes {
  /** By the numbers that the mailboxes hold. */
  readonly messages: readonly MessageOutline[];
  /** Each once, and whether a message is ever taken from it. */
  readonly boxes: ReadonlyMap<SeenMailbox, boolean>;
  /** Some messages could not be told apart or recognized, so equal mailboxes may seem to differ. */
  readonly isAmbiguous: boolean;
  /** What enqueuing these messages into the empty mailbox gives. */
  abstractionOf(queue: readonly number[]): SeenMailbox;
}

export interface SeenMailbox {
  readonly size: number;
  /** Of an exact mailbox, these are its contents in order. */
  messages(): number[];
  /** The messages that may be taken next. */
  fronts(): number[];
}

/** A message as text, by which it is recognized in another search of the same system. */
export interface MessageOutline {
  /** Stands for the expression that sends it. */
  readonly send: string;
  /** Its sender and its values. One that is not known exactly is undefined. */
  readonly parts: readonly (string | undefined)[];
}
