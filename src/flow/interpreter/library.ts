/** What the abstract interpreter asks of the models of the libraries, and what it gives them. */
import type { JvmClass } from "../../ir/jvm/classes.js";
import type { Signature } from "../../ir/jvm/operations.js";
import type { Location } from "../../support/location.js";
import type { EffectPath } from "../effect-paths.js";
import type { Agent, FlowSet, Token } from "../tokens.js";
import type { FlowInterpreter } from "./interpreter.js";

/** How some paths through a call end. */
export interface PathResult {
  readonly value: FlowSet;
  readonly path: EffectPath;
  readonly isThrown?: boolean;
  /** Of a test: what the operand at a position can be on these paths. */
  readonly narrows?: readonly [number, FlowSet];
}

export type PathResults = readonly PathResult[];

export interface FlowCall {
  readonly flow: FlowInterpreter;
  readonly receiver: FlowSet;
  readonly name: string;
  /** As they are written, in all lists. */
  readonly args: readonly FlowSet[];
  /** The implicit variables around the call, and then the instance whose code makes it. */
  readonly implicits: readonly FlowSet[];
  readonly signature: Signature;
  readonly site: Location;
  /** The source's words for what is called. */
  readonly label: string;
  readonly isUsed: boolean;
}

/** Without a result, the call is one of unknown code. One that `isLazy` gets by-name arguments as functions. */
export type MethodModel = ((call: FlowCall) => PathResults | FlowSet | undefined) & { readonly isLazy?: boolean };

/**
 * By `Class.method`, with several of either set apart by `|`. An object is `Class$`, a constructor `new`, and `*` is any
 * method, or a receiver whose class is not known.
 */
export type MethodModels = Readonly<Record<string, MethodModel>>;

export function lazily(model: (call: FlowCall) => PathResults | FlowSet | undefined): MethodModel {
  return Object.assign((call: FlowCall) => model(call), { isLazy: true });
}

/** A field, or a variable that closures share. */
export interface StateVariable {
  readonly name: string;
  readonly declaration: Location;
  readonly isMutable: boolean;
  readonly agent: Agent | undefined;
  /** The class of the instance that has it. */
  readonly holder?: JvmClass;
}

export interface FlowLibrary {
  readonly methods: readonly MethodModels[];
  isRelevant(type: JvmClass): boolean;
  /** Further names under which the methods of an instance are looked up. */
  rolesOf(type: JvmClass): readonly string[];
  /** Calls a function that is no closure. */
  apply(token: Token, args: readonly FlowSet[], site: Location): PathResults | undefined;
  itemsOf(collection: FlowSet): FlowSet;
  sequenceOf(items: readonly FlowSet[]): FlowSet;
  /** Whether `+=` changes it in place. */
  grows(token: Token): boolean;
  /** An implicit argument that no variable gives. */
  implicitOf(type: JvmClass): FlowSet | undefined;
  /** What a call of unknown code gives, if more is known of that than its type. */
  resultOfUnknown(call: FlowCall): FlowSet | undefined;
  /** Code that is not followed gets these values. */
  escape(values: FlowSet, site: Location): EffectPath;
  /** The values are put where they outlast the turn. */
  keep(values: FlowSet, site: Location): EffectPath;
  access(variable: StateVariable, value: FlowSet, isWrite: boolean, site: Location): void;
  /** The thread blocks until the callbacks of these calls have run. */
  await(callbacks: readonly Location[]): void;
  /** A handler has tested the probe for a class, or compared it with a value. */
  noteCase(wanted: FlowSet, site: Location): void;
}
