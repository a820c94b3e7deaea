import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import type { Budget } from "../../model/budget.js";
import { hasEnded } from "../../model/events.js";
import type { ActorSite } from "../../model/sites.js";
import { remember } from "../../support/collections.js";
import type { Peak } from "../exploration.js";
import type { Process } from "../process.js";
import { isBusy, type Scene } from "./scene.js";
import { BORN, MANY, MAX_COUNT, OTHER, type Output, type Station, type Stations } from "./stations.js";

/** Others may do nothing to this seat but `tolerated`, if a move is to go before theirs. */
export interface Guard {
  readonly station: Station;
  readonly tolerated: number;
  /** Nothing but the size of the mailbox is at stake. */
  readonly isForSize: boolean;
}

const UNKNOWN = -1;
const MAX_WRITERS = 32;

/** One writer of a guarded seat, with the answer for each of its occupants. */
interface Check extends Guard {
  readonly writer: Station;
  readonly seat: number;
  /** All that any third actor was ever seen to send to the writer. */
  readonly available: number;
  /** Sparse, since each lesson makes the checks anew, and a writer can have very many occupants. */
  readonly threats: (number | undefined)[];
}

interface Checks {
  /** Of the stations when the list was made. */
  version: number;
  /** Nothing if there would be too many. */
  list: readonly Check[] | undefined;
}

/** Whether the actor lives, or can still be created. One that is missing may have been split off for good. */
export function mayAct(station: Station, scene: Scene): boolean {
  let serial = Number.POSITIVE_INFINITY;
  for (let at: Station | undefined = station; at; at = at.creator) {
    const occupant = scene.at(at.seat.index);
    if (occupant?.kind === "process") return !hasEnded(occupant.local) && occupant.local.serial <= serial;
    serial = at.seat.identity.serial;
  }
  return false;
}

/**
 * The quick test of whether one actor may go first. It looks only at those who write to the seats that the actor's
 * moves touch, and assumes the worst of what they get from others, so that its answers can be kept.
 */
export class Neighbors {
  /** Moves that differ only in the rest of the mailbox share their events, and so their checks. */
  private readonly lists = new Map<object, Checks>();
  private readonly byMove: (Checks | undefined)[] = [];
  private readonly budget: Budget;
  /** A mailbox keeps no order, so that any two sends commute. */
  private readonly isUnordered: boolean;
  /** What an actor takes next does not depend on what arrives later, and it takes each message once. */
  private readonly isFifo: boolean;

  constructor(
    private readonly scene: Scene,
    private readonly stations: Stations,
    private readonly peaks: ReadonlyMap<ActorSite, Peak>,
    mailbox: MailboxAbstraction,
  ) {
    const { order, duplicating } = scene.world.stepper.machine.system.delivery;
    this.isUnordered = mailbox.name === "multiset" || order === "unordered";
    this.isFifo = mailbox.name === "exact" && order === "fifo" && !duplicating;
    this.budget = scene.world.stepper.machine.budget;
  }

  guardsOf(seat: number): Guard[] {
    const { scene, stations } = this;
    const guards: Guard[] = [];
    for (const move of scene.movesOf(seat)) {
      const { outputs, drains } = stations.footprintOf(scene.at(seat) as Process, move);
      // To take a message early would hide how many could have piled up behind it.
      if (drains) guards.push({ station: stations.at(seat), tolerated: 0, isForSize: this.isFifo });
      for (const { station, bit } of outputs) {
        if (bit === BORN || (this.isUnordered && "declaredBound" in station.seat.identity.site)) continue;
        // Two equal messages, like two reads, leave the same behind in either order.
        guards.push({ station, tolerated: bit === OTHER ? 0 : bit, isForSize: false });
      }
    }
    return guards;
  }

  isFree(seat: number): boolean {
    const { scene } = this;
    let arrivals = 0;
    const checks = this.checksOf(seat);
    if (!checks) return false;
    for (const check of checks) {
      const id = scene.idAt(check.seat);
      if (id === 0) {
        this.budget.charge(1);
        if (mayAct(check.writer, scene)) return false;
        continue;
      }
      const ordinal = this.stations.ordinalOf(check.writer, id);
      const { threats } = check;
      threats[ordinal] ??= this.threatOf(scene.at(check.seat) as Process, check);
      const threat = threats[ordinal] as number;
      if (threat > 0 && (threat === MANY || !check.isForSize)) return false;
      arrivals += threat;
    }
    if (arrivals === 0) return true;
    // They would wait behind the message that is taken, which matters only if no run has made the mailbox as long.
    const { mailbox, local } = scene.at(seat) as Process;
    return mailbox.size + arrivals <= (this.peaks.get(local.self.site)?.size ?? 0);
  }

  private checksOf(seat: number): readonly Check[] | undefined {
    const { scene, stations } = this;
    const { byMove } = this;
    const moves = scene.movesOf(seat);
    const first = moves[0];
    if (!first) return [];
    while (byMove.length <= first.id) byMove.push(undefined);
    const checks = byMove[first.id] ?? this.listFor(moves.length === 1 ? first.events : moves);
    byMove[first.id] = checks;
    if (checks.version !== stations.version) {
      const guards = this.guardsOf(seat).filter(
        ({ station, tolerated }) => (station.received & ~(BORN | tolerated)) !== 0,
      );
      const isQuick = guards.every(({ station }) => station.writers.length <= MAX_WRITERS);
      checks.list = isQuick ? guards.flatMap((guard) => this.checksFor(guard, stations.at(seat))) : undefined;
      this.budget.charge(10);
      checks.version = stations.version;
    }
    return checks.list;
  }

  private listFor(key: object): Checks {
    return remember(this.lists, key, () => ({ version: UNKNOWN, list: [] }));
  }

  private checksFor(guard: Guard, own: Station): Check[] {
    const { station, tolerated } = guard;
    const checks: Check[] = [];
    for (const [writer, bits] of station.receivedFrom) {
      if (writer === own || (bits & ~(BORN | tolerated)) === 0) continue;
      let available = 0;
      for (const [other, sent] of writer.receivedFrom) if (other !== own && other !== writer) available |= sent;
      checks.push({
        station,
        tolerated,
        isForSize: guard.isForSize,
        writer,
        seat: writer.seat.index,
        available,
        threats: [],
      });
      this.budget.charge(2 + (writer.writers.length >> 2));
    }
    return checks;
  }

  /** How many times the writer may do what the guard forbids. */
  private threatOf(occupant: Process, { station, tolerated, writer, available }: Check): number {
    const bits = (available | this.stations.waitingFor(writer, occupant)) & ~BORN;
    if (hasEnded(occupant.local) || (bits === 0 && !isBusy(occupant))) return 0;
    const counts = ({ station: to, bit }: Output): boolean => to === station && bit !== BORN && bit !== tolerated;
    const future = writer.future(occupant.local, bits);
    this.budget.charge(2 + (future.length >> 2));
    if (!future.some(counts)) return 0;
    if (!this.isFifo || occupant.mailbox.size > MAX_COUNT) return MANY;
    const waiting = occupant.mailbox.messages().map((message) => writer.bitOf(message));
    return writer.mostOf(station, tolerated, occupant.local, waiting, available, this.budget);
  }
}
