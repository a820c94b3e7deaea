/** The private heap of an actor: its mutable records, which `private` values point to by index. */
import { present } from "../../support/errors.js";
import type { RecordSite } from "./code.js";
import { type Compound, holdsPrivate, type OwnedValue, type OwnedValues, type RecordValue } from "./values.js";

export type PrivateHeap = readonly RecordValue[];

/** The site of some private record that the value refers to. */
export function findPrivate(root: OwnedValue): RecordSite | undefined {
  for (
    let value: OwnedValue | undefined = root;
    value;
    value = "fields" in value ? value.fields.find(holdsPrivate) : undefined
  ) {
    if (value.kind === "private") return value.site;
  }
  return undefined;
}

/** The indices of the records that the roots reach, in an order that depends only on the shape of the data. */
export function reachable(roots: readonly OwnedValue[], heap: PrivateHeap): number[] {
  const indices: number[] = [];
  const seen = new Set<OwnedValue>();
  const pending = roots.filter(holdsPrivate);
  for (let value = pending.pop(); value; value = pending.pop()) {
    if (seen.has(value)) continue;
    seen.add(value);
    if (value.kind === "private") indices.push(value.index);
    const fields = value.kind === "private" ? present(heap[value.index]).fields : (value as Compound).fields;
    for (const field of fields) if (holdsPrivate(field)) pending.push(field);
  }
  return indices;
}

/** Replaces private references throughout values. It uses no recursion, since lists and stacks can be long. */
export class Relocation {
  private readonly done = new Map<OwnedValue, OwnedValue>();

  constructor(
    private readonly values: OwnedValues,
    private readonly move: (index: number, site: RecordSite) => OwnedValue,
  ) {}

  /** The compounds that were rebuilt so far. */
  get work(): number {
    return this.done.size;
  }

  apply<T extends OwnedValue>(root: T): T {
    const { done } = this;
    const pending: OwnedValue[] = holdsPrivate(root) ? [root] : [];
    for (let value = pending.at(-1); value; value = pending.at(-1)) {
      const before = pending.length;
      if (value.kind === "private") done.set(value, this.move(value.index, value.site));
      else if ("fields" in value && !done.has(value)) {
        for (const field of value.fields) if (holdsPrivate(field) && !done.has(field)) pending.push(field);
        if (pending.length > before) continue;
        const fields = value.fields.map((field) => done.get(field) ?? field);
        done.set(value, this.values.withFields(value, fields));
      }
      pending.pop();
    }
    return (done.get(root) ?? root) as T;
  }
}

/** Drops the records that the roots cannot reach and numbers the others canonically, so that equal data is equal. */
export function compact(
  roots: readonly OwnedValue[],
  heap: PrivateHeap,
  values: OwnedValues,
): { roots: readonly OwnedValue[]; heap: PrivateHeap; work: number } {
  const indices = heap.length === 0 ? [] : reachable(roots, heap);
  if (indices.length === 0) return { roots, heap: [], work: 0 };
  const positions = new Map(indices.map((index, position) => [index, position]));
  const relocation = new Relocation(values, (index, site) => values.private(present(positions.get(index)), site));
  const kept = indices.map((index) => relocation.apply(present(heap[index])));
  return { roots: roots.map((root) => relocation.apply(root)), heap: kept, work: relocation.work };
}
