/** Joins a value of the running path with one of a waiting path. */

import { remember } from "../../../support/collections.js";
import { type Allocations, HeapObject, type Value } from "../heap.js";
import type { Runtime } from "../runtime.js";
import { hasRecipe } from "../samples.js";
import { TAG_KEYS } from "../turn.js";
import { Sort } from "../types.js";
import { known, Unknown, type UnknownData } from "../unknown.js";
import { Closure, List, Native, Plain, Table } from "../values.js";
import { canBeCase, sortsOf } from "./cases.js";
import type { Image } from "./image.js";
import { joinMore } from "./levels.js";
import type { Pairing } from "./pairing.js";
import { isSameSort, joinScalars, scalarOf, union } from "./scalars.js";

/** The two paths cannot be joined. */
export const APART = Symbol("apart");
export type Joined = Value | typeof APART;

/** The cases that one unknown may have, and how many of them may be objects that the move has made. */
const [MOST_CASES, MOST_MADE_CASES] = [64, 3];

export class ValueJoin {
  /** What the running path and the waiting one have held where there is now only an unknown or a vague object. */
  readonly forgotten: Value[] = [];
  readonly othersForgotten: Value[] = [];
  /** The unknowns with cases, and those of their cases that are still values of the waiting path. */
  private readonly adoptions: (readonly [Unknown, readonly Value[]])[] = [];
  /** Places that hold the same value on either path get the same unknown. */
  private readonly results = new Map<Value, Map<Value, Joined>>();

  constructor(
    private readonly runtime: Runtime,
    private readonly image: Image,
    private readonly pairing: Pairing,
    /** Collections of different sizes may be paired, and become vague. */
    private readonly blurs: boolean,
  ) {}

  /** Whether the running path's value can stay, as it is or as an object whose fields are joined. */
  match(given: Value, otherGiven: Value): boolean {
    const [live, other] = [known(given), this.image.known(otherGiven)];
    const { pairing } = this;
    if (pairing.isSame(given, otherGiven) || pairing.isSame(live, other)) return true;
    if (!(live instanceof HeapObject && other instanceof HeapObject)) return false;
    if (live.number !== undefined) return Object.is(live.number, other.number) && live.data.sort === other.data.sort;
    if (!pairing.areFree(live, other) || !this.isAlike(live, other)) return false;
    pairing.pair(live, other);
    return true;
  }

  /** Without `hasCases`, values of different shapes keep the paths apart. */
  join(given: Value, otherGiven: Value, hasCases = true): Joined {
    if (this.match(given, otherGiven)) return given;
    const [live, other] = [known(given), this.image.known(otherGiven)];
    const isShared = live instanceof Unknown || other instanceof Unknown || typeof live === "object";
    const join = (): Joined => this.summarize(live, other) ?? (hasCases ? this.list(live, other) : APART);
    if (!isShared || !hasCases) return join();
    return remember(
      remember(this.results, live, () => new Map<Value, Joined>()),
      other,
      join,
    );
  }

  /** Once all objects are paired. */
  finish(): void {
    for (const [unknown, others] of this.adoptions)
      unknown.data.cases = [...(unknown.data.cases ?? []), ...others.map((one) => this.pairing.adopt(one))];
    this.forgotten.push(...this.othersForgotten.map((value) => this.pairing.adopt(value)));
  }

  /** One unknown for two scalars of a sort, or for two unknowns that the evaluator treats alike. */
  private summarize(live: Value, other: Value): Unknown | undefined {
    const { runtime, image } = this;
    const mine = live instanceof Unknown ? live.data : undefined;
    const theirs = other instanceof Unknown ? image.dataOf(other) : undefined;
    if (mine?.cases || theirs?.cases) return undefined;
    const a = scalarOf(runtime, live, mine);
    const b = a && scalarOf(runtime, other, theirs);
    if (a && b) return isSameSort(a, b) ? joinScalars(runtime, a, b) : undefined;
    if (!mine || !theirs || mine.type || mine.declared !== theirs.declared) return undefined;
    const { site } = live as Unknown;
    if (!isOfOneKind(mine, theirs) || !this.isAnonymous(live as Unknown, other as Unknown)) return undefined;
    const facts = { ...mine, ...union(mine, theirs), whole: mine.whole && theirs.whole };
    return new Unknown({ heap: runtime.heap, at: site }, facts);
  }

  /** An unknown object that has been given a callback is known by its place. */
  private isAnonymous(live: Unknown, other: Unknown): boolean {
    const { listeners } = this.runtime.world.data;
    return (
      live.site === other.site ||
      !listeners.some(({ data }) => [live.site, other.site].some((site) => site === data.holder))
    );
  }

  private list(live: Value, other: Value): Joined {
    const { image, pairing } = this;
    const mine = casesOf(live, known, (unknown) => unknown.data);
    const theirs = casesOf(other, image.known.bind(image), image.dataOf.bind(image));
    if (!mine.every(canBeCase) || !theirs.every(canBeCase)) return APART;
    const rest = theirs.filter((one) => !mine.some((own) => pairing.isSame(own, one)) && !this.absorb(mine, one));
    const isMade = (one: Value, allocations: Pick<Allocations, "has"> | undefined): boolean =>
      one instanceof HeapObject && !(one instanceof Unknown) && allocations?.has(one) === true;
    const made =
      mine.filter((one) => isMade(one, this.runtime.heap.allocations)).length +
      rest.filter((one) => isMade(one, image.allocations)).length;
    const isTooMany = rest.length > 0 && (made > MOST_MADE_CASES || mine.length + rest.length > MOST_CASES);
    if (isTooMany && this.runtime.path.fork) joinMore(this.runtime);
    const [own, others] = isTooMany && this.blurs ? this.blur(mine, rest) : [mine, rest];
    if ((isTooMany && !this.blurs) || own.length + others.length > MOST_CASES) return APART;
    if (own.length === 1 && others.length === 0 && own !== mine) return own[0];
    const sorts = [...own, ...others].reduce((all: number, one) => all | sortsOf(one), 0);
    const unknown = new Unknown(this.runtime, { sorts, cases: own });
    this.adoptions.push([unknown, others]);
    return unknown;
  }

  /** Puts one unknown in the place of the cases that are mere data, as widening would. */
  private blur(mine: Value[], theirs: Value[]): [Value[], Value[]] {
    const { runtime } = this;
    const isData = (value: Value): boolean =>
      value instanceof HeapObject &&
      !(value instanceof Unknown || value.number !== undefined) &&
      (runtime.host.isData?.(value) ?? !(value instanceof Plain && value.data.prototype));
    const [lost, othersLost] = [mine.filter(isData), theirs.filter(isData)];
    const [declared, ...more] = new Set([...lost, ...othersLost].map((one) => runtime.host.declaredOf?.(one)));
    if (lost.length + othersLost.length < 2) return [mine, theirs];
    this.forgotten.push(...lost);
    this.othersForgotten.push(...othersLost);
    const facts = { sorts: Sort.object | Sort.array, declared: more.length === 0 ? declared : undefined };
    const isSummary = (value: Value, data: (unknown: Unknown) => UnknownData): boolean =>
      value instanceof Unknown &&
      value.site === runtime.at &&
      !data(value).type &&
      data(value).declared === facts.declared &&
      data(value).sorts === facts.sorts;
    return [
      [...mine.filter((one) => !isData(one) && !isSummary(one, ({ data }) => data)), new Unknown(runtime, facts)],
      theirs.filter((one) => !isData(one) && !isSummary(one, (unknown) => this.image.dataOf(unknown))),
    ];
  }

  /** Makes one of the cases cover a value of the waiting path, if one can. */
  private absorb(cases: Value[], other: Value): boolean {
    return cases.some((live, index) => {
      const joined = this.match(live, other) ? live : this.summarize(live, other);
      if (joined !== undefined) cases[index] = joined;
      return joined !== undefined;
    });
  }

  /** Whether two objects that the call has made are worth joining field by field. */
  private isAlike(live: HeapObject, other: HeapObject): boolean {
    if (live.constructor !== other.constructor) return false;
    const [mine, theirs] = [live.data, this.image.dataOf(other)];
    if (live instanceof Unknown) return this.isAlikeUnknown(live, other as Unknown);
    if (live instanceof Closure || live instanceof Native)
      return mine.routine === theirs.routine && mine.builtin === theirs.builtin;
    const hasSameLength = (name: string): boolean =>
      (mine[name] as Value[]).length === (theirs[name] as Value[]).length;
    if (live instanceof List || live instanceof Table)
      return this.blurs || (mine.vague === theirs.vague && live.loose.every(hasSameLength));
    if (!(live instanceof Plain)) return live.site === other.site;
    const { properties, prototype, type, thrownAt } = theirs as Plain["data"] & { type?: unknown; thrownAt?: unknown };
    const isSameClass =
      (live.data as typeof theirs).type === type && (live.data as typeof theirs).thrownAt === thrownAt;
    if (!isSameClass || live.data.kept !== theirs.kept || !this.pairing.isSame(live.data.prototype, prototype))
      return false;
    const own = live.data.properties;
    const hasSameKeys = own.size === properties.size && [...own.keys()].every((key) => properties.has(key));
    if (!hasSameKeys && (type !== undefined || !this.blurs)) return false;
    return [...own].every(([key, value]) => this.isAlikeProperty(key, value, properties.get(key), type !== undefined));
  }

  /** A tag says what an object is, and a library model keeps its own structure in fields whose names start with `$`. */
  private isAlikeProperty(key: string, given: Value, otherGiven: Value, isInstance: boolean): boolean {
    const [live, other] = [known(given), this.image.known(otherGiven)];
    if (!isInstance)
      return !TAG_KEYS.includes(key) || live === other || ![typeof live, typeof other].includes("string");
    if (key[0] !== "$" || this.pairing.isSame(live, other)) return true;
    if (!(live instanceof HeapObject && other instanceof HeapObject) || !this.pairing.areFree(live, other))
      return false;
    return live instanceof Plain ? live.constructor === other.constructor : this.isAlike(live, other);
  }

  private isAlikeUnknown(live: Unknown, other: Unknown): boolean {
    const [mine, theirs] = [live.data, this.image.dataOf(other)];
    if (mine.cases || theirs.cases) return this.hasSameCases(mine, theirs);
    const isComputed = hasRecipe(live) || hasRecipe(other);
    return (
      live.site === other.site && live.firstDeclared === other.firstDeclared && isOfOneKind(mine, theirs) && !isComputed
    );
  }

  private hasSameCases({ cases: mine }: UnknownData, { cases: theirs }: UnknownData): boolean {
    const isSame = (live: Value, other: Value): boolean =>
      this.pairing.isSame(live, other) ||
      (live instanceof HeapObject &&
        other instanceof HeapObject &&
        this.pairing.areFree(live, other) &&
        this.isAlike(live, other));
    return mine?.length === theirs?.length && !!mine?.every((one, index) => isSame(one, theirs?.[index]));
  }
}

export function isOfOneKind(a: UnknownData, b: UnknownData): boolean {
  return a.type === b.type && a.shape === b.shape && a.outside === b.outside && a.failure === b.failure;
}

function casesOf(value: Value, settle: (value: Value) => Value, dataOf: (unknown: Unknown) => UnknownData): Value[] {
  const cases = value instanceof Unknown ? dataOf(value).cases : undefined;
  return cases ? [...new Set(cases.flatMap((one) => casesOf(settle(one), settle, dataOf)))] : [value];
}
