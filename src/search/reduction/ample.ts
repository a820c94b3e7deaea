import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import type { Budget } from "../../model/budget.js";
import { hasEnded } from "../../model/events.js";
import type { ActorSite } from "../../model/sites.js";
import type { Peak } from "../exploration.js";
import type { Process } from "../process.js";
import { type Guard, mayAct, Neighbors } from "./neighbors.js";
import { isBusy, type Scene } from "./scene.js";
import { BORN, type Station, Stations } from "./stations.js";
import type { Traits } from "./traits.js";

/** How many actors get the quick test in one state, and how many the thorough one. */
const MAX_QUICK = 32;
const MAX_THOROUGH = 16;
/** The work that thorough tests may waste: at first, for each state, and for each actor that a success lets wait. */
const FIRST_CREDIT = 200_000;
const CREDIT_PER_STATE = 2;
const CREDIT_PER_WAITER = 4;

/**
 * Finds actors that may move before all others: whatever the others can do while these stand still, it makes no
 * difference to the outcome or to the size of any mailbox that it comes second.
 *
 * What the others can do is foreseen from the steps seen so far. That is sound once the search has ended with nothing
 * new to learn. For take the shortest run whose last step was never seen: all steps before it were foreseen rightly,
 * so the search has followed a reordering of them, and has come to a state in which the last could be taken.
 */
export class Ample {
  readonly stations: Stations;
  private readonly neighbors: Neighbors;
  private readonly budget: Budget;
  private round = 0;
  private work = 0;
  private credit = FIRST_CREDIT;
  private queue: Station[] = [];

  constructor(
    private readonly scene: Scene,
    mailbox: MailboxAbstraction,
    peaks: ReadonlyMap<ActorSite, Peak>,
    private readonly traits: Traits,
  ) {
    this.stations = new Stations(scene.world);
    this.neighbors = new Neighbors(scene, this.stations, peaks, mailbox);
    this.budget = scene.world.stepper.machine.budget;
  }

  /** Every move that is possible in a state that the search passes has to be learnt. */
  learn(seat: number): void {
    const { scene } = this;
    if (!scene.isBusy(seat)) return;
    for (const move of scene.movesOf(seat)) this.stations.footprintOf(scene.at(seat) as Process, move);
  }

  /** Some but not all of the busy seats, at most `most` of them, or nothing. */
  choose(most: number): readonly number[] | undefined {
    const { busy } = this.scene;
    for (let position = 0; position < busy.length && position < MAX_QUICK; position++) {
      const seat = busy[position] as number;
      if (this.neighbors.isFree(seat) && this.mayGoFirst(seat)) return [seat];
    }
    this.credit += CREDIT_PER_STATE;
    if (this.credit < 0) return undefined;
    this.work = 0;
    const chosen = this.search(Math.min(most, busy.length - 1));
    this.budget.charge(this.work >> 2);
    this.credit += chosen ? CREDIT_PER_WAITER * (busy.length - chosen.length) : -this.work;
    return chosen;
  }

  private search(most: number): readonly number[] | undefined {
    const { busy } = this.scene;
    const rivals = new Map<number, number>();
    for (let position = 0; position < busy.length && rivals.size < MAX_THOROUGH; position++) {
      // Whoever is in the way of one actor is the likeliest to be free itself.
      for (let seat = busy[position] as number; seat >= 0 && !rivals.has(seat) && rivals.size < MAX_THOROUGH; ) {
        const rival = this.mayGoFirst(seat) ? this.rivalOf([seat]) : -1;
        if (rival === undefined) return [seat];
        rivals.set(seat, rival);
        seat = rival;
      }
    }
    let best: number[] | undefined;
    for (const [first, second] of most > 1 ? rivals : []) {
      const chosen = [first];
      let rival: number | undefined = second;
      while (
        rival !== undefined &&
        rival >= 0 &&
        chosen.length < (best ? best.length - 1 : Math.min(most, MAX_THOROUGH))
      ) {
        chosen.push(rival);
        rival = this.mayGoFirst(rival) ? this.rivalOf(chosen) : -1;
      }
      if (rival === undefined) best = chosen;
    }
    return best;
  }

  private mayGoFirst(seat: number): boolean {
    const moves = this.scene.movesOf(seat);
    for (const move of moves) if (!this.scene.allows(move) || this.traits.isVisible(move)) return false;
    return moves.length > 0;
  }

  /** A busy seat from which something may come, by way of any others, that does not commute with the chosen. */
  private rivalOf(chosen: readonly number[]): number | undefined {
    const { scene, stations } = this;
    const round = ++this.round;
    for (const seat of chosen) stations.at(seat).frozenIn = round;
    const guards = chosen.flatMap((seat) => this.neighbors.guardsOf(seat));
    this.gatherCone(guards);
    const { queue } = this;
    for (const source of queue) {
      source.queued = false;
      const occupant = scene.at(source.seat.index);
      const future = source.future(occupant?.kind === "process" ? occupant.local : "unborn", source.available);
      this.work += 4 + future.length;
      for (const { station, bit } of future) {
        if (station.guardedIn === round && bit !== BORN && bit !== station.tolerated) return source.cause.seat.index;
        if (station.inCone !== round || (station.available & bit) !== 0) continue;
        station.available |= bit;
        const exists = scene.at(station.seat.index) !== undefined;
        if (station.queued || (exists ? bit === BORN : (station.available & BORN) === 0)) continue;
        if (!isBusy(scene.at(station.seat.index))) station.cause = source.cause;
        station.queued = true;
        queue.push(station);
      }
    }
    return undefined;
  }

  /** Marks the guarded seats and all that can have an effect on them, and queues those of the latter that are busy. */
  private gatherCone(guards: readonly Guard[]): void {
    const { scene, round } = this;
    const cone: Station[] = [];
    const admitWriters = ({ writers }: Station): void => {
      this.work += 4 + 2 * writers.length;
      for (const writer of writers) {
        if (writer.inCone === round || writer.frozenIn === round || !mayAct(writer, scene)) continue;
        writer.inCone = round;
        cone.push(writer);
      }
    };
    for (const { station, tolerated } of guards) {
      const occupant = scene.at(station.seat.index);
      if (occupant?.kind === "process" && hasEnded(occupant.local)) continue;
      station.tolerated = station.guardedIn === round && station.tolerated !== tolerated ? 0 : tolerated;
      station.guardedIn = round;
      if ((station.received & ~(BORN | station.tolerated)) !== 0) admitWriters(station);
    }
    this.queue = [];
    this.work += 20;
    for (const station of cone) {
      admitWriters(station);
      const occupant = scene.at(station.seat.index);
      station.cause = station;
      station.queued = isBusy(occupant);
      station.available = isBusy(occupant) ? this.stations.waitingFor(station, occupant) : 0;
      if (station.queued) this.queue.push(station);
    }
  }
}
