/** The local states, messages and events of the model, with what this evaluator keeps in them. */

import type { Event, Local, MachineTypes, Message, NextAction, PathStep, Step, Stimulus } from "../../model/events.js";
import type { Identity } from "../../model/identities.js";
import type { LinkedBehavior, LinkedProcedure, Operation, RecordSite } from "./code.js";
import type { PrivateHeap } from "./heap.js";
import type { OwnedClosure, OwnedValue, OwnedValues, RecordValue, StackFrame } from "./values.js";

export interface OwnedTypes extends MachineTypes {
  readonly local: OwnedLocal;
  readonly message: OwnedMessage;
  readonly point: Operation;
  readonly behavior: LinkedBehavior;
  readonly handler: LinkedProcedure;
  readonly record: OwnedRecordId;
  readonly contents: RecordValue;
  readonly input: OwnedValue;
}

export type OwnedRecordId = Identity<RecordSite>;
export type OwnedAction = NextAction<OwnedTypes>;
export type OwnedEvent = Event<OwnedTypes>;
export type OwnedStep = Step<OwnedTypes>;
export type OwnedPathStep = PathStep<OwnedTypes>;
export type OwnedStimulus = Stimulus<OwnedTypes>;

export interface OwnedMessage extends Message {
  readonly site: Operation;
  readonly payload: readonly OwnedValue[];
  /** Mutable records that the sender gave away, and that the payload points into. */
  readonly cargo: PrivateHeap;
}

export interface OwnedLocal extends Local {
  readonly pending: OwnedAction;
  readonly behavior: OwnedClosure<LinkedBehavior> | undefined;
  readonly frame: StackFrame | undefined;
  readonly heap: PrivateHeap;
}

/** A path that a search of an isolated system has found. */
export function ownedPath(path: readonly PathStep[]): readonly OwnedPathStep[] {
  return path as readonly OwnedPathStep[];
}

/** Watches a concrete run compute with numbers. */
export interface Observer {
  /** May return a stand-in for the result. */
  computed(site: Operation, operands: readonly OwnedValue[], result: OwnedValue, values: OwnedValues): OwnedValue;
  /** The run would go another way if `left` were on the other side of `right`, or equal to it. */
  compared(site: Operation, left: OwnedValue, right: OwnedValue): void;
}
