/**
 * Values that are not known. An *input* may really take any value of its type, so a witness can pick one. Any other
 * unknown stands for one value that the analysis cannot see, so a run that branches on it confirms nothing.
 */
import { HeapObject, type Maker, type Primitive, type Value } from "./heap.js";
import type { Declared } from "./host.js";
import { ANY_SORT, NULLISH, OBJECTS, OPAQUE, SCALARS, Sort, sortOf, type Type } from "./types.js";

/** What the branches taken so far say about it. */
export type Constraints = {
  sorts: number;
  /** Bounds, if it is a number. */
  min: number;
  max: number;
  /** The only numbers and strings that it can be, and those that it is not. */
  among: readonly Primitive[] | undefined;
  except: readonly Primitive[];
};

export type UnknownData = Constraints & {
  /** If it is a number, it is a whole one. */
  whole: boolean;
  /** It can have only one value by now. */
  settled: boolean;
  value: Value;
  /** If it stands for the values that joined paths have had: those values. */
  cases: readonly Value[] | undefined;
  /** Of an input: its type, and the properties that were read. */
  type: Type | undefined;
  children: Map<string, Value> | undefined;
  /** Of a value from outside that is no input: its declared type, which says what its promises give. */
  shape: Type | undefined;
  /** If no witness may pick it since its type is opaque: the sorts of that type, whatever branches have learned. */
  declaredSorts: number | undefined;
  /** It comes from code that is not part of the project, and not from an abstraction of ours. */
  outside: boolean;
  /** It is the reason why an operation of such code failed. */
  failure: boolean;
  declared: Declared | undefined;
};

const NOTHING: readonly Primitive[] = [];
const CASES = ["cases"];

/** Types that say the same of promises are one shape, so that they do not tell states apart. */
export function shapeOf(type: Type | undefined): Type | undefined {
  if (!type || type.parts.undeclared || !(type.parts.sorts & OBJECTS)) return undefined;
  const isRead = ({ parts }: Type): unknown => parts.awaited ?? parts.signature ?? !parts.opaque;
  return (type.parts.variants ?? [type]).every(isRead) ? type : OPAQUE;
}

export class Unknown extends HeapObject<UnknownData> {
  readonly kind = "unknown";
  /** Its type before any test of its class. */
  readonly firstDeclared: Declared | undefined;
  /** It stands for the scalars of joined paths. */
  isJoined = false;

  override get loose(): readonly string[] {
    return this.data.cases && !this.data.settled ? CASES : super.loose;
  }

  override get unkeyed(): string {
    return "declaredSorts";
  }

  constructor(maker: Maker, known: Partial<UnknownData> = {}) {
    super(maker, {
      sorts: known.sorts ?? known.type?.parts.sorts ?? ANY_SORT,
      min: known.min ?? Number.NEGATIVE_INFINITY,
      max: known.max ?? Number.POSITIVE_INFINITY,
      among: known.among ?? known.type?.parts.literals,
      except: known.except ?? NOTHING,
      whole: known.whole ?? false,
      settled: false,
      value: undefined,
      cases: known.cases,
      type: known.type?.parts.opaque ? undefined : known.type,
      children: undefined,
      shape: known.type?.parts.opaque ? shapeOf(known.type) : shapeOf(known.shape),
      declaredSorts: known.type?.parts.opaque ? (known.sorts ?? known.type.parts.sorts) : undefined,
      outside: known.outside ?? known.type !== undefined,
      failure: known.failure ?? false,
      declared: known.declared,
    });
    this.firstDeclared = known.declared;
    const { settled, value } = settlement(this.data, known.declared);
    if (settled) Object.assign(this.data, { settled, value });
  }

  get isInput(): boolean {
    return this.data.type !== undefined;
  }

  /** An input that is called, or sent to, is something that no witness can write down. */
  takeAs(sorts: number): void {
    if (!this.isInput || !(this.data.sorts & sorts)) return;
    const shape = shapeOf(this.data.type);
    Object.assign(this.edit(), {
      sorts,
      among: undefined,
      except: NOTHING,
      type: undefined,
      children: undefined,
      shape,
    });
  }

  /** Adds what a branch has shown. */
  learn(facts: Constraints): void {
    const { sorts, min, max, among, except } = facts;
    Object.assign(this.edit(), { sorts, min, max, among, except }, settlement(facts, this.data.declared));
  }
}

/** The value itself, if what is known of an unknown leaves only one. */
export function known(value: Value): Value {
  return value instanceof Unknown && value.data.settled ? known(value.data.value) : value;
}

export function isPrimitive(value: Value): value is Primitive {
  return typeof value !== "object" || value === null;
}

const UNIT_SORTS = new Map<number, Primitive>([
  [Sort.undefined, undefined],
  [Sort.null, null],
  [Sort.false, false],
  [Sort.true, true],
]);

type Settlement = { settled: boolean; value: Primitive };

function settlement(facts: Constraints, declared: Declared | undefined): Settlement {
  const only = onlyValue(facts);
  if (!declared || typeof only.value !== "number") return only;
  const value = declared.exactly(only.value);
  return { settled: value !== undefined, value };
}

function onlyValue({ sorts, among, min, max }: Constraints): Settlement {
  if (UNIT_SORTS.has(sorts)) return { settled: true, value: UNIT_SORTS.get(sorts) };
  if (!(sorts & ~SCALARS) && among?.length === 1) return { settled: true, value: among[0] };
  return sorts === Sort.number && min === max ? { settled: true, value: min } : { settled: false, value: undefined };
}

export function allows({ sorts, min, max, among, except }: Constraints, value: Primitive): boolean {
  const sort = sortOf(value);
  if (!(sorts & sort) || except.includes(value)) return false;
  if (typeof value === "number" && (value < min || value > max)) return false;
  return !(sort & SCALARS) || (among?.includes(value) ?? true);
}

/** The facts with more added. If they contradict each other, there are none. */
export function narrow(facts: Constraints, more: Partial<Constraints>): Constraints | undefined {
  const next: Constraints = {
    sorts: facts.sorts & (more.sorts ?? ANY_SORT),
    min: Math.max(facts.min, more.min ?? facts.min),
    max: Math.min(facts.max, more.max ?? facts.max),
    among: facts.among,
    except: more.except ? [...new Set([...facts.except, ...more.except])].sort(bySpelling) : facts.except,
  };
  if (next.min > next.max || (next.min === next.max && next.except.includes(next.min))) next.sorts &= ~Sort.number;
  const among = (more.among ?? facts.among)?.filter((value) => allows(next, value));
  if (among) {
    next.sorts &= among.reduce((sorts: number, value) => sorts | sortOf(value), ~SCALARS);
    [next.among, next.except] = [among, NOTHING];
  }
  if (!(next.sorts & SCALARS)) [next.among, next.except] = [undefined, NOTHING];
  return next.sorts === 0 ? undefined : next;
}

function bySpelling(a: Primitive, b: Primitive): number {
  return `${typeof a}${a}` < `${typeof b}${b}` ? -1 : 1;
}

/** The two sides of a test. */
export type Split = readonly [yes: Partial<Constraints>, no: Partial<Constraints>];

export const TRUTHY: Split = [
  { sorts: ~(NULLISH | Sort.false), except: [0, ""] },
  { sorts: ~(OBJECTS | Sort.true), among: [0, "", Number.NaN] },
];

export function bySort(sorts: number): Split {
  return [{ sorts }, { sorts: ~sorts }];
}

export function equalTo(value: Primitive): Split {
  const sorts = sortOf(value);
  return sorts & SCALARS ? [{ sorts, among: [value] }, { except: [value] }] : bySort(sorts);
}
