/** Abstract values. A token stands for the values of one form, and a flow set is a choice among tokens. Equal ones are one object. */
import type { JvmClass } from "../ir/jvm/classes.js";
import type { Field } from "../ir/jvm/members.js";
import type { JvmType } from "../ir/jvm/types.js";
import { Dependency } from "./fixpoint.js";
import type { FlowCode } from "./interpreter/code.js";

export type FormData =
  /** `undefined` is the unit value, and an argument that is left out. */
  | { readonly kind: "constant"; readonly value: string | boolean | null | undefined }
  /** Any value of the type. */
  | { readonly kind: "typed"; readonly type: JvmType }
  /** A name that no file of the run defines. */
  | { readonly kind: "external"; readonly path: string }
  | { readonly kind: "class"; readonly type: JvmClass }
  /** A value of exactly this class. Its parts are its components, and an empty one is any value of its declared type. */
  | { readonly kind: "record"; readonly type: JvmClass }
  /** The objects that one expression makes for one agent. */
  | {
      readonly kind: "instance";
      readonly type: JvmClass;
      readonly fields: Map<string, FlowCell>;
      readonly agent: Agent | undefined;
      /** The field of an object whose value it is, as a constant of an enum is. There is then only one. */
      readonly field?: Field;
    }
  /** Its parts are the values that it captures. */
  | { readonly kind: "closure"; readonly code: FlowCode }
  | { readonly kind: "model"; readonly model: Model<unknown>; readonly subject: unknown };

export type Form = FormData & {
  readonly id: number;
  /** It has to do with actors, whatever its parts are. */
  readonly isRelevant: boolean;
  /** By class, whether its values are instances of that. */
  readonly answers: Map<JvmClass, boolean | undefined>;
  /** A summary stands for all tokens of its form that were nested too deeply. It keeps their parts here. */
  readonly cells?: FlowCell[];
  /** Of a summary, the number of that form. */
  readonly base?: number;
};

/** Whoever runs code: an actor, or the rest of the program. */
export interface Agent {
  readonly id: number;
  readonly name: string;
}

export interface ModelTraits {
  /** The class of the library model that it is an instance of. */
  readonly className?: string;
  /** It matters only by its parts. */
  readonly isContainer?: boolean;
  /** Paths that give different ones are kept apart. */
  readonly isDecisive?: boolean;
  /** Whoever has it owes a reply. */
  readonly isAddress?: boolean;
  readonly isFunction?: boolean;
}

/** A kind of value that a library defines. Its tokens differ by their subjects. */
export class Model<Subject> {
  constructor(
    readonly name: string,
    readonly traits: ModelTraits = {},
  ) {}

  has({ form }: Token): boolean {
    return form.kind === "model" && form.model === this;
  }

  subjectOf({ form }: Token): Subject | undefined {
    return form.kind === "model" && form.model === this ? (form.subject as Subject) : undefined;
  }

  subjectsIn({ tokens }: FlowSet): Subject[] {
    return tokens.filter((token) => this.has(token)).map((token) => this.subjectOf(token) as Subject);
  }
}

export class Token {
  readonly depth: number;
  readonly isRelevant: boolean;
  /** It is, or holds, the message that is being handled. */
  readonly holdsMessage: boolean;
  /** The reply addresses that it is or holds. */
  readonly addresses: readonly Token[];
  /** The set of just this token. */
  readonly alone: FlowSet;

  constructor(
    readonly id: number,
    readonly form: Form,
    readonly parts: readonly FlowSet[],
    readonly isMessage: boolean,
  ) {
    this.depth = parts.length === 0 ? 0 : 1 + Math.max(...parts.map(({ depth }) => depth));
    this.isRelevant = form.isRelevant || parts.some(({ isRelevant }) => isRelevant);
    this.holdsMessage = isMessage || parts.some(({ holdsMessage }) => holdsMessage);
    this.addresses = form.kind === "model" && form.model.traits.isAddress ? [this] : addressesIn(parts);
    this.alone = new FlowSet(id, [this]);
  }

  get isFunction(): boolean {
    const { form } = this;
    return form.kind === "closure" || (form.kind === "model" && form.model.traits.isFunction === true);
  }
}

/** It has at most one token of each form, in the order of the forms. */
export class FlowSet {
  readonly depth: number;
  readonly isRelevant: boolean;
  readonly holdsMessage: boolean;
  readonly addresses: readonly Token[];
  unions: Map<FlowSet, FlowSet> | undefined = undefined;

  constructor(
    readonly id: number,
    readonly tokens: readonly Token[],
  ) {
    this.depth = tokens.reduce((most, { depth }) => Math.max(most, depth), 0);
    this.isRelevant = tokens.some(({ isRelevant }) => isRelevant);
    this.holdsMessage = tokens.some(({ holdsMessage }) => holdsMessage);
    this.addresses = addressesIn(tokens);
  }

  get only(): Token | undefined {
    return this.tokens.length === 1 ? this.tokens[0] : undefined;
  }

  get hasFunction(): boolean {
    return this.tokens.some(({ isFunction }) => isFunction);
  }
}

const NO_ADDRESSES: readonly Token[] = [];

function addressesIn(holders: readonly { readonly addresses: readonly Token[] }[]): readonly Token[] {
  let all = NO_ADDRESSES;
  for (const { addresses } of holders)
    if (addresses.length > 0) all = all.length === 0 ? addresses : [...new Set([...all, ...addresses])];
  return all;
}

/** No value has flowed here yet. */
export const NOTHING = new FlowSet(0, []);

/** All that is ever stored in one place. */
export class FlowCell extends Dependency {
  value = NOTHING;
}
