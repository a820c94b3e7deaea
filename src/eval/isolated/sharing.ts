/**
 * Mutable records stay private to one actor for as long as they can, since only then can its accesses run without
 * interleaving. These rules deal with a record that leaves its actor.
 */

import { present } from "../../support/errors.js";
import { liveRegisters, type Operation } from "./code.js";
import type { Context } from "./context.js";
import type { OwnedRecordId } from "./events.js";
import { compact, type PrivateHeap, Relocation, reachable } from "./heap.js";
import type { Thread } from "./thread.js";
import { holdsPrivate, type OwnedValue } from "./values.js";

/** Makes shared every private record that `roots` reach, and returns `payload` as it is afterwards. */
export function share(
  context: Context,
  thread: Thread,
  roots: readonly OwnedValue[],
  payload: readonly OwnedValue[],
): OwnedValue[] {
  const { values, options } = context;
  const records = new Map<number, OwnedRecordId>();
  for (const index of reachable(roots, thread.heap)) {
    const { site } = present(thread.heap[index]);
    // An actor that stands for many cannot give a record a name of its own.
    if (thread.self.summary || thread.self.member) options.widening.widen(site);
    const record = options.identities.exact(site, thread.self, thread.serial++);
    options.widening.count(site, record.id);
    records.set(index, record);
  }
  if (records.size === 0) return [...payload];
  const relocation = new Relocation(values, (index, site) => {
    const record = records.get(index);
    return record ? values.shared(record) : values.private(index, site);
  });
  thread.heap = thread.heap.map((contents) => relocation.apply(contents));
  thread.registers = thread.registers.map((value) => relocation.apply(value));
  thread.caller = relocation.apply(thread.caller);
  thread.behavior &&= relocation.apply(thread.behavior);
  for (const [index, record] of records)
    thread.emit({ kind: "publish", record, contents: present(thread.heap[index]) });
  options.budget.charge(8 * relocation.work + thread.registers.length);
  return payload.map((value) => relocation.apply(value));
}

/**
 * Prepares values for another actor. Records that this actor can still reach after `operation` become shared; the
 * others move with the values, as their cargo.
 */
export function giveAway(
  context: Context,
  thread: Thread,
  operation: Operation,
  payload: readonly OwnedValue[],
): { roots: readonly OwnedValue[]; heap: PrivateHeap } {
  if (!payload.some(holdsPrivate)) return { roots: payload, heap: [] };
  const { values } = context;
  const live = liveRegisters(operation.next).filter((register) => register !== operation.target);
  const own = [
    thread.caller,
    thread.behavior ?? values.void,
    ...live.map((register) => present(thread.registers[register.index])),
  ];
  const retained = new Set(reachable(own, thread.heap));
  const common = reachable(payload, thread.heap)
    .filter((index) => retained.has(index))
    .map((index) => values.private(index, present(thread.heap[index]).site));
  const given = share(context, thread, common, payload);
  return compact(given, thread.heap, values);
}

/** Takes the cargo of a message into the heap, and returns the payload as it is there. */
export function takeOver(
  { values }: Context,
  thread: Thread,
  payload: readonly OwnedValue[],
  cargo: PrivateHeap,
): readonly OwnedValue[] {
  if (cargo.length === 0) return payload;
  const offset = thread.heap.length;
  const relocation = new Relocation(values, (index, site) => values.private(offset + index, site));
  thread.heap = [...thread.heap, ...cargo.map((contents) => relocation.apply(contents))];
  return payload.map((value) => relocation.apply(value));
}
