import type { Literal } from "../../ir/ir.js";
import { writeLiteral } from "../../ir/literals.js";
import type { ActorId } from "../../model/identities.js";
import type { ProgramPoint } from "../../model/sites.js";
import { remember } from "../../support/collections.js";
import { Interner } from "../../support/vector-table.js";
import type { LinkedBehavior, LinkedInstruction, LinkedProcedure, RecordSite } from "./code.js";
import type { OwnedRecordId } from "./events.js";
import { SAFE } from "./intervals.js";
import type { Address } from "./store.js";

interface Interned {
  readonly id: number;
}

interface Parts extends Interned {
  readonly fields: readonly OwnedValue[];
  /** Whether a `private` reference is somewhere inside, so that walks can skip the rest. */
  readonly holdsPrivate: boolean;
}

export type Constant = Literal & Interned;

/** Some integer from `low` to `high`. Ranges of one `origin` are the same integer, read by an input that runs once. */
export interface IntegerRange extends Interned {
  readonly kind: "range";
  readonly low: number;
  readonly high: number;
  readonly except: number | undefined;
  readonly origin: ProgramPoint | undefined;
}

export type AnyType = "number" | "string" | "symbol" | "character";

/** An immutable record, or the contents of a mutable one. A concrete run may tell equal records apart by `stamp`. */
export interface RecordValue extends Parts {
  readonly kind: "record";
  readonly site: RecordSite;
  readonly stamp: number;
}

/** A procedure or a behavior with its captures. A behavior that an actor has taken on also holds its state. */
export interface OwnedClosure<Code extends LinkedProcedure | LinkedBehavior = LinkedProcedure | LinkedBehavior>
  extends Parts {
  readonly kind: "closure";
  readonly code: Code;
}

/** A place to go on from: the live registers at `at`, and last the caller, which is `void` for none. */
export interface StackFrame extends Parts {
  readonly kind: "frame";
  readonly at: LinkedInstruction;
  readonly depth: number;
}

export type Compound = RecordValue | OwnedClosure | StackFrame;

export type OwnedValue =
  | Constant
  | Compound
  | (Interned & { readonly kind: "actor"; readonly actor: ActorId })
  /** A mutable record in the heap of one actor, or of one message. */
  | (Interned & { readonly kind: "private"; readonly index: number; readonly site: RecordSite })
  /** A mutable record that several actors can reach. Its contents are part of the global state. */
  | (Interned & { readonly kind: "shared"; readonly record: OwnedRecordId; readonly site: RecordSite })
  // The rest are abstract.
  | IntegerRange
  | (Interned & { readonly kind: "any"; readonly type: AnyType })
  /** Any record from one site. Its fields are in the global store. */
  | (Interned & { readonly kind: "summary"; readonly site: RecordSite })
  /** Any of the values at an address of the global store. The choice is put off until something looks at it. */
  | (Interned & { readonly kind: "stored"; readonly address: Address });

export function holdsPrivate(value: OwnedValue): boolean {
  return value.kind === "private" || ("holdsPrivate" in value && value.holdsPrivate);
}

export function isAbstract(value: OwnedValue): boolean {
  return value.kind === "range" || value.kind === "any" || value.kind === "summary" || value.kind === "stored";
}

const SMALL = 2n ** 30n;

/** Makes values. Equal values are one object with one id, so a state can be compared and hashed by a few integers. */
export class OwnedValues {
  /** Whether anything was over-approximated. If not, a search with exact mailboxes saw only real behavior. */
  approximate = false;
  private count = 0;
  private readonly integers = new Map<string | number, Constant>();
  private readonly reals = new Map<number, Constant>();
  private readonly literals = new Map<Literal, Constant>();
  private readonly atoms = new Map<string, OwnedValue>();
  private readonly built = new Interner<OwnedValue>();

  readonly void = this.constant({ kind: "void" });
  readonly true = this.constant({ kind: "boolean", value: true });
  readonly false = this.constant({ kind: "boolean", value: false });

  constant(literal: Literal): Constant {
    if (literal.kind === "integer") return this.integer(literal.value);
    const key = `${literal.kind} ${writeLiteral(literal)}`;
    return remember(this.atoms, key, () => ({ ...literal, id: this.count++ })) as Constant;
  }

  /** As `constant`, but quick for a literal of the program. */
  literal(literal: Literal): Constant {
    return this.literals.get(literal) ?? remember(this.literals, literal, () => this.constant(literal));
  }

  integer(value: bigint): Constant {
    // As a key, a bigint is slow, and is hashed by its lowest word alone.
    const key = value > -SMALL && value < SMALL ? Number(value) : value.toString(32);
    let constant = this.integers.get(key);
    if (!constant) {
      constant = { kind: "integer", value, id: this.count++ };
      this.integers.set(key, constant);
    }
    return constant;
  }

  /** As `integer`, but quick for one that is known already. */
  safeInteger(value: number): Constant {
    return this.integers.get(value) ?? this.integer(BigInt(value));
  }

  real(value: number): Constant {
    const make = (): Constant => this.constant({ kind: "real", value });
    // A map takes the two zeros for one.
    return value === 0 ? make() : remember(this.reals, value, make);
  }

  boolean(value: boolean): Constant {
    return value ? this.true : this.false;
  }

  /** An equal number that is a different object, so that an observer can follow it through a run. */
  distinct(number: Constant): Constant {
    return { ...number, id: this.count++ };
  }

  /** Bounds past the safe integers are moved outwards. */
  range(from: number, to: number, origin?: ProgramPoint, hole?: number): OwnedValue {
    const low = from < -SAFE ? Number.NEGATIVE_INFINITY : Math.min(from === hole ? from + 1 : from, SAFE);
    const high = to > SAFE ? Number.POSITIVE_INFINITY : Math.max(to === hole ? to - 1 : to, -SAFE);
    if (low === high) return this.integer(BigInt(low));
    const except = hole !== undefined && low < hole && hole < high ? hole : undefined;
    return this.abstract(`range ${low} ${high} ${except} ${origin?.id}`, (id) => ({
      kind: "range",
      id,
      low,
      high,
      except,
      origin,
    }));
  }

  anyInteger(origin?: ProgramPoint): OwnedValue {
    return this.range(Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY, origin);
  }

  any(type: AnyType): OwnedValue {
    return this.abstract(`any ${type}`, (id) => ({ kind: "any", id, type }));
  }

  summary(site: RecordSite): OwnedValue {
    return this.abstract(`summary ${site.id}`, (id) => ({ kind: "summary", id, site }));
  }

  stored(address: Address): OwnedValue {
    this.approximate = true;
    return { kind: "stored", id: this.count++, address };
  }

  actor(actor: ActorId): OwnedValue {
    return this.built.intern([0, actor.id], [], () => ({ kind: "actor", id: this.count++, actor }));
  }

  shared(record: OwnedRecordId): OwnedValue {
    return this.built.intern([1, record.id], [], () => ({
      kind: "shared",
      id: this.count++,
      record,
      site: record.site,
    }));
  }

  private(index: number, site: RecordSite): OwnedValue {
    return this.built.intern([2, site.id, index], [], () => ({ kind: "private", id: this.count++, index, site }));
  }

  record(site: RecordSite, fields: readonly OwnedValue[], stamp = 0): RecordValue {
    return this.built.intern([3, site.id, stamp], fields, () => {
      return { kind: "record", id: this.count++, fields, holdsPrivate: fields.some(holdsPrivate), site, stamp };
    }) as RecordValue;
  }

  closure<Code extends LinkedProcedure | LinkedBehavior>(
    code: Code,
    fields: readonly OwnedValue[],
  ): OwnedClosure<Code> {
    return this.built.intern([4, code.id], fields, () => {
      return { kind: "closure", id: this.count++, fields, holdsPrivate: fields.some(holdsPrivate), code };
    }) as OwnedClosure<Code>;
  }

  frame(at: LinkedInstruction, fields: readonly OwnedValue[]): StackFrame {
    return this.built.intern([5, at.id], fields, () => {
      const caller = fields.at(-1);
      const depth = caller?.kind === "frame" ? caller.depth + 1 : 1;
      return { kind: "frame", id: this.count++, fields, holdsPrivate: fields.some(holdsPrivate), at, depth };
    }) as StackFrame;
  }

  withFields(compound: Compound, fields: readonly OwnedValue[]): Compound {
    switch (compound.kind) {
      case "record":
        return this.record(compound.site, fields, compound.stamp);
      case "closure":
        return this.closure(compound.code, fields);
      case "frame":
        return this.frame(compound.at, fields);
    }
  }

  private abstract(key: string, make: (id: number) => OwnedValue): OwnedValue {
    this.approximate = true;
    return remember(this.atoms, key, () => make(this.count++));
  }
}
