import { hasEnded } from "../../model/events.js";
import { present } from "../../support/errors.js";
import { IntegerList } from "../../support/vector-table.js";
import type { Move, Occupant, Process, Seat } from "../process.js";
import type { World } from "../world.js";

const NONE: readonly never[] = [];

/** Whether the occupant has something to do without getting another message. */
export function isBusy(occupant: Occupant | undefined): occupant is Process {
  if (occupant?.kind !== "process") return false;
  const { kind } = occupant.local.pending;
  return kind === "receive" ? occupant.mailbox.size > 0 : kind !== "spin" && !hasEnded(occupant.local);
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
 * taken back. Stored, a state is the list of its occupants alone, so an empty seat costs nothing either.
 */
export class Scene {
  /** The occupied seats, and those of them whose actors are busy, in ascending order. */
  readonly seats: number[] = [];
  readonly busy: number[] = [];
  /** By seat. */
  private ids = new Int32Array(16);
  /** By occupant: its seat, or -1 for a record, and whether it is busy. */
  private readonly homes = new IntegerList();
  private readonly moods = new IntegerList();
  /** Pairs of a seat and its former occupant. */
  private readonly history: number[] = [];

  constructor(readonly world: World) {}

  at(seat: number): Occupant | undefined {
    return seat < this.ids.length ? this.world.occupants[this.ids[seat] as number] : undefined;
  }

  idAt(seat: number): number {
    return seat < this.ids.length ? (this.ids[seat] as number) : 0;
  }

  isBusy(seat: number): boolean {
    return this.moods.at(this.ids[seat] as number) === 1;
  }

  seatAt(index: number): Seat {
    return present(this.world.seats[index]);
  }

  /** A state as it is stored: pairs would double its size, so only a record, which cannot tell, has its seat before it. */
  load(vector: Int32Array, length: number): void {
    // Emptied from the end, a list keeps its room.
    while (this.seats.length > 0) this.ids[this.seats.pop() as number] = 0;
    while (this.busy.length > 0) this.busy.pop();
    while (this.history.length > 0) this.history.pop();
    for (let index = 0; index < length; index++) {
      const word = vector[index] as number;
      if (word < 0) this.put(~word, vector[++index] as number);
      else this.put(this.homeOf(word), word);
    }
  }

  /** Appends the occupant of a seat to a stored state, and returns the new length. */
  write(vector: Int32Array, length: number, seat: number, id = this.ids[seat] as number): number {
    const isRecord = this.homeOf(id) < 0;
    if (isRecord) vector[length] = ~seat;
    vector[length + Number(isRecord)] = id;
    return length + Number(isRecord) + 1;
  }

  /** Spreads a stored state out by seat, and returns the length of that. */
  spread(vector: Int32Array, length: number, target: Int32Array): number {
    target.fill(0);
    let seat = -1;
    for (let index = 0; index < length; index++) {
      const word = vector[index] as number;
      seat = word < 0 ? ~word : this.homeOf(word);
      target[seat] = word < 0 ? (vector[++index] as number) : word;
    }
    return seat + 1;
  }

  movesOf(seat: number): readonly Move[] {
    const occupant = this.at(seat);
    if (occupant?.kind !== "process") return NONE;
    return occupant.moves ?? this.world.movesOf(occupant, this.ids, this.ids.length);
  }

  /** Only the global store can name an actor that does not exist yet, and then the move cannot happen. */
  allows({ effects }: Move): boolean {
    if (!this.world.stepper.machine.isApproximate) return true;
    return effects.every(
      ({ kind, seat }) =>
        kind !== "send" ||
        this.at(seat.index) !== undefined ||
        effects.some((other) => other.kind === "create" && other.seat === seat),
    );
  }

  set(seat: number, id: number): void {
    this.history.push(seat, seat < this.ids.length ? (this.ids[seat] as number) : 0);
    this.put(seat, id);
  }

  /** Takes back every change since the state was loaded. */
  reset(): void {
    const { history } = this;
    while (history.length > 0) {
      const id = history.pop() as number;
      this.put(history.pop() as number, id);
    }
  }

  private homeOf(id: number): number {
    if (id >= this.homes.length) this.catchUp(id);
    return this.homes.at(id);
  }

  private catchUp(id: number): void {
    const { homes, moods, world } = this;
    while (homes.length <= id) {
      const occupant = world.occupants[homes.length];
      homes.push(occupant?.kind === "process" ? world.seat(occupant.local.self).index : -1);
      moods.push(Number(isBusy(occupant)));
    }
  }

  private put(seat: number, id: number): void {
    if (seat >= this.ids.length) {
      const grown = new Int32Array(2 * (seat + 1));
      grown.set(this.ids);
      this.ids = grown;
    }
    if (id >= this.homes.length) this.catchUp(id);
    const old = this.ids[seat] as number;
    this.ids[seat] = id;
    if (old === 0 && id !== 0) insert(this.seats, seat);
    else if (old !== 0 && id === 0) remove(this.seats, seat);
    const change = this.moods.at(id) - this.moods.at(old);
    if (change > 0) insert(this.busy, seat);
    else if (change < 0) remove(this.busy, seat);
  }
}
