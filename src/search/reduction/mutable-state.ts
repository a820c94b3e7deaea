import { hasEnded } from "../../model/events.js";
import { present } from "../../support/errors.js";
import { IntegerList } from "../../support/vector-table.js";
import type { ComponentSpace } from "../product/component-space.js";
import type { ActorMove, Component, Process, Slot } from "../product/components.js";

const NONE: readonly never[] = [];

/** Whether the component has something to do without getting another message. */
export function isBusy(component: Component | undefined): component is Process {
  if (component?.kind !== "process") return false;
  const { kind } = component.local.pending;
  return kind === "receive" ? component.mailbox.size > 0 : kind !== "spin" && !hasEnded(component.local);
}

function insert(sorted: number[], item: number): void {
  let position = sorted.length;
  for (; position > 0 && (sorted[position - 1] as number) > item; position--)
    sorted[position] = sorted[position - 1] as number;
  sorted[position] = item;
}

function remove(sorted: number[], item: number): void {
  let carried = sorted.pop() as number;
  for (let position = sorted.length - 1; carried !== item; position--) {
    const next = sorted[position] as number;
    sorted[position] = carried;
    carried = next;
  }
}

/**
 * One global state, changed in place. A move costs as much as it changes, however many actors there are, and can be
 * taken back. Stored, a state is the list of its components alone, so an empty slot costs nothing either.
 */
export class MutableState {
  /** The occupied slots, and those of them whose actors are busy, in ascending order. */
  readonly slots: number[] = [];
  readonly busy: number[] = [];
  /** By slot. */
  private ids = new Int32Array(16);
  /** By component: its slot, or -1 for a record, and whether it is busy. */
  private readonly slotsById = new IntegerList();
  private readonly busyFlags = new IntegerList();
  /** Pairs of a slot and its former component. */
  private readonly history: number[] = [];

  constructor(readonly space: ComponentSpace) {}

  at(slot: number): Component | undefined {
    return slot < this.ids.length ? this.space.components[this.ids[slot] as number] : undefined;
  }

  idAt(slot: number): number {
    return slot < this.ids.length ? (this.ids[slot] as number) : 0;
  }

  isBusy(slot: number): boolean {
    return this.busyFlags.at(this.ids[slot] as number) === 1;
  }

  slotAt(index: number): Slot {
    return present(this.space.slots[index]);
  }

  /** A state as it is stored: pairs would double its size, so only a record, which cannot tell, has its slot before it. */
  load(vector: Int32Array, length: number): void {
    // Emptied from the end, a list keeps its room.
    while (this.slots.length > 0) this.ids[this.slots.pop() as number] = 0;
    while (this.busy.length > 0) this.busy.pop();
    while (this.history.length > 0) this.history.pop();
    for (let index = 0; index < length; index++) {
      const word = vector[index] as number;
      if (word < 0) this.put(~word, vector[++index] as number);
      else this.put(this.slotOf(word), word);
    }
  }

  /** Appends the component of a slot to a stored state, and returns the new length. */
  write(vector: Int32Array, length: number, slot: number, id = this.ids[slot] as number): number {
    const isRecord = this.slotOf(id) < 0;
    if (isRecord) vector[length] = ~slot;
    vector[length + Number(isRecord)] = id;
    return length + Number(isRecord) + 1;
  }

  /** Spreads a stored state out by slot, and returns the length of that. */
  spread(vector: Int32Array, length: number, target: Int32Array): number {
    target.fill(0);
    let slot = -1;
    for (let index = 0; index < length; index++) {
      const word = vector[index] as number;
      slot = word < 0 ? ~word : this.slotOf(word);
      target[slot] = word < 0 ? (vector[++index] as number) : word;
    }
    return slot + 1;
  }

  movesOf(slot: number): readonly ActorMove[] {
    const component = this.at(slot);
    if (component?.kind !== "process") return NONE;
    return component.moves ?? this.space.movesOf(component, this.ids, this.ids.length);
  }

  /** Only the global store can name an actor that does not exist yet, and then the move cannot happen. */
  allows({ effects }: ActorMove): boolean {
    if (!this.space.stepper.machine.isApproximate) return true;
    return effects.every(
      ({ kind, slot }) =>
        kind !== "send" ||
        this.at(slot.index) !== undefined ||
        effects.some((other) => other.kind === "create" && other.slot === slot),
    );
  }

  set(slot: number, id: number): void {
    this.history.push(slot, slot < this.ids.length ? (this.ids[slot] as number) : 0);
    this.put(slot, id);
  }

  /** Takes back every change since the state was loaded. */
  reset(): void {
    const { history } = this;
    while (history.length > 0) {
      const id = history.pop() as number;
      this.put(history.pop() as number, id);
    }
  }

  private slotOf(id: number): number {
    if (id >= this.slotsById.length) this.catchUp(id);
    return this.slotsById.at(id);
  }

  private catchUp(id: number): void {
    const { slotsById, busyFlags, space } = this;
    while (slotsById.length <= id) {
      const component = space.components[slotsById.length];
      slotsById.push(component?.kind === "process" ? space.slot(component.local.self).index : -1);
      busyFlags.push(Number(isBusy(component)));
    }
  }

  private put(slot: number, id: number): void {
    if (slot >= this.ids.length) {
      const grown = new Int32Array(2 * (slot + 1));
      grown.set(this.ids);
      this.ids = grown;
    }
    if (id >= this.slotsById.length) this.catchUp(id);
    const old = this.ids[slot] as number;
    this.ids[slot] = id;
    if (old === 0 && id !== 0) insert(this.slots, slot);
    else if (old !== 0 && id === 0) remove(this.slots, slot);
    const change = this.busyFlags.at(id) - this.busyFlags.at(old);
    if (change > 0) insert(this.busy, slot);
    else if (change < 0) remove(this.busy, slot);
  }
}
