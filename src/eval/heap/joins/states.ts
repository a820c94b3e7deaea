/**
 * Joins the state of a call on the running path with that on a waiting one. Only the fields that hold values of the
 * program may differ. So paths stay apart if they have done different things to actors, which the other fields record.
 */
import { Envelope } from "../actor.js";
import { type Data, type Field, HeapObject, type Value } from "../heap.js";
import { isSameData } from "../keys.js";
import type { Activation } from "../path.js";
import type { Runtime } from "../runtime.js";
import { known, Unknown, type UnknownData } from "../unknown.js";
import { isFunction, List, Plain, Table } from "../values.js";
import { canBeCase } from "./cases.js";
import type { Image } from "./image.js";
import { JoinLevel } from "./levels.js";
import { writtenBy } from "./merging.js";
import { Pairing } from "./pairing.js";
import { type Edit, Patch } from "./patch.js";
import { union } from "./scalars.js";
import { APART, isOfOneKind, ValueJoin } from "./values.js";

/**
 * What makes the running path cover the waiting one too: a patch, `true` if it does already, or `false` if they have to
 * stay apart. A result gets no cases, since a library may be about to look at it.
 */
export function joinStates(
  runtime: Runtime,
  activation: Activation,
  variables: readonly Value[],
  image: Image,
  isResult: boolean,
): Patch | boolean {
  const { heap } = runtime;
  const firstSerial = heap.serial;
  const join = new StateJoin(runtime, activation, image);
  const isJoined = join.run(variables, isResult);
  if (isJoined && join.edits.length > 0) return new Patch(runtime, firstSerial, join, image.taint ?? runtime.at);
  heap.discardFrom(firstSerial);
  return isJoined;
}

class StateJoin {
  readonly edits: Edit[] = [];
  private hasVagueObjects = false;
  private readonly pairing: Pairing;
  private readonly values: ValueJoin;
  private readonly blurs: boolean;

  constructor(
    private readonly runtime: Runtime,
    activation: Activation,
    private readonly image: Image,
  ) {
    this.blurs = runtime.path.joinLevel >= JoinLevel.collections;
    this.pairing = new Pairing(runtime, image, activation.firstSerial, writtenBy(runtime, activation));
    this.values = new ValueJoin(runtime, image, this.pairing, this.blurs);
  }

  get forgotten(): readonly Value[] {
    return this.values.forgotten;
  }

  get isBlurred(): boolean {
    return this.hasVagueObjects || this.forgotten.length > 0;
  }

  run(variables: readonly Value[], isResult: boolean): boolean {
    const { pairing, image } = this;
    if (!variables.every((value, index) => this.place(undefined, "", index, value, image.variables[index], !isResult)))
      return false;
    for (const [live, other] of pairing.pairs) {
      this.runtime.budget.charge(3);
      if (!this.object(live, image.dataOf(other))) return false;
    }
    this.values.finish();
    return true;
  }

  private place(object: Edit[0], name: string, key: Edit[2], live: Value, other: Value, hasCases = true): boolean {
    if (live === other && typeof live !== "object" && live !== 0) return true;
    const joined = this.values.join(live, other, hasCases);
    if (joined === APART) return false;
    if (!Object.is(joined, live)) this.edits.push([object, name, key, joined]);
    return true;
  }

  private object(live: HeapObject, theirs: Data): boolean {
    if (live instanceof Unknown) return this.unknown(live, theirs as UnknownData);
    const { data: mine, loose } = live;
    const collection = live instanceof List || live instanceof Table ? live : undefined;
    for (const name in { ...mine, ...theirs }) {
      if (loose.includes(name) || ((collection || live instanceof Plain) && name === "vague")) continue;
      // The place of a send in a trace is all that may differ.
      if (!(live instanceof Envelope && name === live.unkeyed) && !this.isEqual(mine[name], theirs[name])) return false;
    }
    if (live instanceof Plain) return this.properties(live, theirs as Plain["data"]);
    if (collection && !hasSameSize(collection.data, theirs as List["data"])) return this.blur(collection, theirs);
    return loose.every((name) => {
      const [own, other] = [mine[name], theirs[name]];
      if (!Array.isArray(own) || !Array.isArray(other))
        return this.place(live, name, undefined, own as Value, other as Value, !(live instanceof Envelope));
      return own.length === other.length && own.every((item, at) => this.place(live, name, at, item, other[at]));
    });
  }

  private isEqual(mine: Field, theirs: Field): boolean {
    if (mine instanceof HeapObject || theirs instanceof HeapObject)
      return this.values.match(mine as Value, theirs as Value);
    if (Object.is(mine, theirs) && !(Array.isArray(mine) || mine instanceof Map)) return true;
    if (mine instanceof Map && theirs instanceof Map) return this.isEqual([...mine], [...theirs]);
    if (!Array.isArray(mine) || !Array.isArray(theirs) || mine.length !== theirs.length) return false;
    return mine.every((item, index) => this.isEqual(item, theirs[index]));
  }

  private properties(live: Plain, theirs: Plain["data"]): boolean {
    const mine = live.data;
    if ("type" in mine) return mine.vague === theirs.vague && this.fields(live, theirs.properties);
    const [keys, otherKeys] = [[...mine.properties.keys()], [...theirs.properties.keys()]];
    const isInOrder = keys.length === otherKeys.length && keys.every((key, index) => key === otherKeys[index]);
    const isCommon = (key: string): boolean => mine.properties.has(key) && theirs.properties.has(key);
    if (!isInOrder || mine.vague !== theirs.vague) {
      const valuesOf = (all: string[], { properties }: Plain["data"]): Value[] =>
        all.filter((key) => !isCommon(key)).map((key) => properties.get(key));
      const [lost, othersLost] = [valuesOf(keys, mine), valuesOf(otherKeys, theirs)];
      const isInherited = [...keys, ...otherKeys].some((key) => !isCommon(key) && inherits(live, key));
      if (!this.blurs || isFunction(live) || isInherited || ![...lost, ...othersLost].every(canBeCase)) return false;
      const properties = new Map([...mine.properties].filter(([key]) => isCommon(key)));
      this.edits.push([live, "properties", undefined, properties]);
      this.forget(live, lost, othersLost);
    }
    return keys
      .filter(isCommon)
      .every((key) => this.place(live, "properties", key, mine.properties.get(key), theirs.properties.get(key)));
  }

  /** Of an instance of a declared class, which lists a field only once it has been assigned. */
  private fields(live: Plain, theirs: ReadonlyMap<string, Value>): boolean {
    const { runtime } = this;
    const mine = live.data.properties;
    const join = (key: string): boolean => {
      const unset = mine.has(key) && theirs.has(key) ? { value: undefined } : runtime.host.unsetField?.(live, key);
      if (!unset) return false;
      const own = mine.has(key) ? mine.get(key) : unset.value;
      const other = theirs.has(key) ? theirs.get(key) : unset.value;
      return key[0] === "$" ? this.values.match(own, other) : this.place(live, "properties", key, own, other);
    };
    for (const key of mine.keys()) if (!join(key)) return false;
    for (const key of theirs.keys()) if (!mine.has(key) && !join(key)) return false;
    return true;
  }

  private blur(live: List | Table, theirs: Data): boolean {
    if (!this.blurs) return false;
    const itemsOf = (data: Data): Value[] => live.loose.flatMap((name) => data[name] as Value[]);
    for (const name of live.loose) this.edits.push([live, name, undefined, []]);
    this.forget(live, itemsOf(live.data), itemsOf(theirs));
    return true;
  }

  private forget(live: HeapObject, mine: readonly Value[], theirs: readonly Value[]): void {
    this.edits.push([live, "vague", undefined, true]);
    this.values.forgotten.push(...mine);
    this.values.othersForgotten.push(...theirs);
    this.hasVagueObjects = true;
  }

  /** It is one unknown on both paths, which have learned different things of it. */
  private unknown(live: Unknown, theirs: UnknownData): boolean {
    const mine = live.data;
    const isAlike = isOfOneKind(mine, theirs);
    // What a type says of a value is checked only while it is an input.
    if (mine.failure !== theirs.failure || (!isAlike && !this.blurs) || !this.isEqual(mine.cases, theirs.cases))
      return false;
    const isSameClass = mine.declared === theirs.declared;
    const settled = mine.settled && theirs.settled && this.pairing.isSame(known(live), this.image.known(theirs.value));
    const joined: UnknownData = {
      ...mine,
      ...union(mine, theirs),
      ...(!isAlike && { type: undefined, shape: undefined, outside: mine.outside && theirs.outside }),
      ...(!settled && { settled, value: undefined }),
      whole: mine.whole && theirs.whole,
      declared: isSameClass ? mine.declared : live.firstDeclared,
      children: isAlike && isSameClass ? this.commonParts(mine, theirs) : undefined,
    };
    for (const name of Object.keys(joined) as (keyof UnknownData)[])
      if (!isSameData({ field: joined[name] }, { field: mine[name] }))
        this.edits.push([live, name, undefined, joined[name]]);
    return true;
  }

  /** A part of an input that only one path has read is any value of its type again. */
  private commonParts({ children: mine }: UnknownData, { children: theirs }: UnknownData): UnknownData["children"] {
    const { pairing } = this;
    const isCommon = ([key, own]: [string, Value]): boolean => {
      const other = theirs?.get(key);
      if (!(own instanceof Unknown && other instanceof Unknown)) return false;
      if (pairing.areFree(own, other) && own.firstDeclared === other.firstDeclared) pairing.pair(own, other);
      return pairing.isSame(own, other);
    };
    const common = [...(mine ?? [])].filter(isCommon);
    return common.length > 0 ? new Map(common) : undefined;
  }
}

type Items = List["data"] & { keys?: Value[] };

function hasSameSize(a: Items, b: Items): boolean {
  const count = ({ items }: List["data"]): number => Object.keys(items).length;
  const hasHoles = count(a) < a.items.length || count(b) < b.items.length;
  return (
    a.vague === b.vague &&
    a.items.length === b.items.length &&
    a.keys?.length === b.keys?.length &&
    (!hasHoles || Object.keys(a.items).join() === Object.keys(b.items).join())
  );
}

function inherits({ data: { prototype } }: Plain, key: string): boolean {
  return prototype instanceof Plain && (prototype.data.properties.has(key) || inherits(prototype, key));
}
