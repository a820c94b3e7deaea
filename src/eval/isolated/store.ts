import type { GlobalStore, StoreReader } from "../../model/actor-machine.js";
import type { Budget } from "../../model/budget.js";
import type { Place, WideningPolicy } from "../../model/widening.js";
import { remember } from "../../support/collections.js";
import type { RecordSite } from "./code.js";
import { findPrivate } from "./heap.js";
import { intervalOf, widen } from "./intervals.js";
import type { AnyType, OwnedValue, OwnedValues } from "./values.js";

/** A set of values that only grows. Each kind of value can grow it only a finite number of times. */
export class Address {
  /** All exact integers are one range, which is kept apart from the other elements. */
  integers: OwnedValue | undefined;
  widenings = 0;
  readonly others = new Set<OwnedValue>();
  /** Addresses that hold whatever this one holds. */
  readonly supersets = new Set<Address>();
  readonly readers = new Set<StoreReader>();
  readonly value: OwnedValue;

  constructor(values: OwnedValues) {
    this.value = values.stored(this);
  }

  elements(): OwnedValue[] {
    return this.integers ? [this.integers, ...this.others] : [...this.others];
  }
}

/** How many constants of a type an address keeps before it holds any value of that type. */
const CONSTANTS: Readonly<Record<AnyType, number>> = { number: 1, string: 4, symbol: 64, character: 4 };
const MAX_WIDENINGS = 16;
const LENGTH = -1;

/** The global store of 0-CFA: one address for each wide place, shared by all actors and all states. */
export class Store implements GlobalStore {
  reader: StoreReader | undefined;
  /** The actors, shared records and frames that some address holds, in the order in which they came. */
  readonly escaped: OwnedValue[] = [];
  private readonly addresses = new Map<Place, Map<number, Address>>();
  private readonly thresholds: readonly number[];

  constructor(
    constants: readonly number[],
    private readonly values: OwnedValues,
    private readonly widening: WideningPolicy,
    private readonly budget: Budget,
  ) {
    this.thresholds = [0, ...constants].flatMap((n) => [n - 1, n, n + 1]).sort((a, b) => a - b);
  }

  get isUsed(): boolean {
    return this.addresses.size > 0;
  }

  address(place: Place, part = 0): Address {
    const parts = remember(this.addresses, place, () => new Map<number, Address>());
    return remember(parts, part, () => new Address(this.values));
  }

  /** All items of an array share one address. */
  field(site: RecordSite, index: number): Address {
    return this.address(site, site.shape.fields ? index : 0);
  }

  length(site: RecordSite): Address {
    return this.address(site, LENGTH);
  }

  read(address: Address): OwnedValue[] {
    if (this.reader) address.readers.add(this.reader);
    return address.elements();
  }

  /** What a place holds once `value` is put there: the value itself while the place is exact, or else its address. */
  bind(place: Place, value: OwnedValue): OwnedValue {
    if (!this.widening.isWide(place)) {
      // A member has a few passing names, and would lose them all in the store.
      if (value.kind !== "actor" || !value.actor.member) this.widening.count(place, value.id);
      return value;
    }
    if (value.kind === "actor" && this.widening.keepsActors) return value;
    const address = this.address(place);
    this.join(address, value);
    return address.value;
  }

  /** Adds a record to the summary of its site. */
  summarize(site: RecordSite, length: OwnedValue, fields: readonly OwnedValue[]): OwnedValue {
    this.join(this.length(site), length);
    for (const [index, field] of fields.entries()) this.join(this.field(site, index), field);
    return this.values.summary(site);
  }

  join(first: Address, value: OwnedValue): void {
    const pending: [Address, OwnedValue][] = [[first, value]];
    const opened = new Set<OwnedValue>();
    let work = 0;
    for (let item = pending.pop(); item; item = pending.pop(), work++) {
      const [address, added] = item;
      if (added.kind === "stored") {
        if (added.address === address || added.address.supersets.has(address)) continue;
        added.address.supersets.add(address);
        for (const element of added.address.elements()) pending.push([address, element]);
        continue;
      }
      const element = this.add(address, this.flatten(added, opened, pending));
      if (!element) continue;
      for (const reader of address.readers) reader.stale = true;
      address.readers.clear();
      for (const superset of address.supersets) pending.push([superset, element]);
    }
    this.budget.charge(4 * work);
  }

  /** Moves the parts of a value to addresses of their own, which bounds the depth of what an address holds. */
  private flatten(value: OwnedValue, opened: Set<OwnedValue>, pending: [Address, OwnedValue][]): OwnedValue {
    const { values } = this;
    if (value.kind === "private" || value.kind === "frame") {
      // The store outlives every heap, so a mutable record that reaches it has to be a summary from the start.
      const site = findPrivate(value);
      return site ? this.widening.widen(site) : value;
    }
    if (value.kind !== "record" && value.kind !== "closure") return value;
    const addresses = value.fields.map((_, index) => {
      if (value.kind === "record") return this.field(value.site, index);
      const capture = value.code.captures[index] ?? value.code;
      return this.address("variable" in capture ? capture.variable : capture);
    });
    if (!opened.has(value)) {
      opened.add(value);
      for (const [index, address] of addresses.entries()) pending.push([address, value.fields[index] ?? values.void]);
      if (value.kind === "record") pending.push([this.length(value.site), values.integer(BigInt(addresses.length))]);
    }
    if (value.kind === "record") return values.summary(value.site);
    return values.closure(
      value.code,
      addresses.map((address) => address.value),
    );
  }

  /** Returns the element that the address gains, if it gains one. */
  private add(address: Address, value: OwnedValue): OwnedValue | undefined {
    const interval = intervalOf(value);
    if (interval) {
      const old = intervalOf(address.integers);
      const exact = value.kind === "range" ? this.values.range(value.low, value.high) : value;
      const grown = old && widen(old, interval, address.widenings < MAX_WIDENINGS ? this.thresholds : []);
      const joined = grown && exact !== address.integers ? this.values.range(grown.low, grown.high) : exact;
      if (joined === address.integers) return undefined;
      address.widenings++;
      address.integers = joined;
      return joined;
    }
    if (address.others.has(value)) return undefined;
    const type = typeOf(value);
    let element = value;
    if (type) {
      const any = this.values.any(type);
      if (address.others.has(any)) return undefined;
      const peers = [...address.others].filter((other) => typeOf(other) === type);
      if (value === any || peers.length >= CONSTANTS[type]) {
        for (const peer of peers) address.others.delete(peer);
        element = any;
      }
    }
    address.others.add(element);
    if (element.kind === "actor" || element.kind === "shared" || element.kind === "frame") this.escaped.push(element);
    return element;
  }
}

function typeOf(value: OwnedValue): AnyType | undefined {
  if (value.kind === "any") return value.type;
  if (value.kind === "ratio" || value.kind === "real") return "number";
  return value.kind === "string" || value.kind === "symbol" || value.kind === "character" ? value.kind : undefined;
}
