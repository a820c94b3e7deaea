import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import type { Budget } from "../../model/budget.js";
import { hasEnded } from "../../model/events.js";
import type { ActorSite } from "../../model/sites.js";
import type { Process } from "../product/components.js";
import type { Peak } from "../sightings.js";
import { isBusy, type MutableState } from "./mutable-state.js";
import { type Guard, mayAct, Neighbors } from "./neighbors.js";
import { BORN, type SlotProfile, SlotProfiles } from "./profiles.js";
import type { Visibility } from "./visibility.js";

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
  readonly profiles: SlotProfiles;
  private readonly neighbors: Neighbors;
  private readonly budget: Budget;
  private round = 0;
  private work = 0;
  private credit = FIRST_CREDIT;
  private queue: SlotProfile[] = [];

  constructor(
    private readonly current: MutableState,
    mailbox: MailboxAbstraction,
    peaks: ReadonlyMap<ActorSite, Peak>,
    private readonly visibility: Visibility,
  ) {
    this.profiles = new SlotProfiles(current.space);
    this.neighbors = new Neighbors(current, this.profiles, peaks, mailbox);
    this.budget = current.space.stepper.machine.budget;
  }

  /** Every move that is possible in a state that the search passes has to be learnt. */
  learn(slot: number): void {
    const { current } = this;
    if (!current.isBusy(slot)) return;
    for (const move of current.movesOf(slot)) this.profiles.footprintOf(current.at(slot) as Process, move);
  }

  /** Some but not all of the busy slots, at most `most` of them, or nothing. */
  choose(most: number): readonly number[] | undefined {
    const { busy } = this.current;
    for (let position = 0; position < busy.length && position < MAX_QUICK; position++) {
      const slot = busy[position] as number;
      if (this.neighbors.isFree(slot) && this.mayGoFirst(slot)) return [slot];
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
    const { busy } = this.current;
    const conflicts = new Map<number, number>();
    for (let position = 0; position < busy.length && conflicts.size < MAX_THOROUGH; position++) {
      // Whoever is in the way of one actor is the likeliest to be free itself.
      for (let slot = busy[position] as number; slot >= 0 && !conflicts.has(slot) && conflicts.size < MAX_THOROUGH; ) {
        const conflict = this.mayGoFirst(slot) ? this.conflictWith([slot]) : -1;
        if (conflict === undefined) return [slot];
        conflicts.set(slot, conflict);
        slot = conflict;
      }
    }
    let best: number[] | undefined;
    for (const [first, second] of most > 1 ? conflicts : []) {
      const chosen = [first];
      let conflict: number | undefined = second;
      while (
        conflict !== undefined &&
        conflict >= 0 &&
        chosen.length < (best ? best.length - 1 : Math.min(most, MAX_THOROUGH))
      ) {
        chosen.push(conflict);
        conflict = this.mayGoFirst(conflict) ? this.conflictWith(chosen) : -1;
      }
      if (conflict === undefined) best = chosen;
    }
    return best;
  }

  private mayGoFirst(slot: number): boolean {
    const moves = this.current.movesOf(slot);
    for (const move of moves) if (!this.current.allows(move) || this.visibility.isVisible(move)) return false;
    return moves.length > 0;
  }

  /** A busy slot from which something may come, by way of any others, that does not commute with the chosen. */
  private conflictWith(chosen: readonly number[]): number | undefined {
    const { current, profiles } = this;
    for (const slot of chosen) {
      const rival = this.neighbors.rivalOf(slot, chosen);
      if (rival !== undefined) return rival;
    }
    const round = ++this.round;
    for (const slot of chosen) profiles.at(slot).frozenIn = round;
    const guards = chosen.flatMap((slot) => this.neighbors.guardsOf(slot));
    this.gatherCone(guards);
    const { queue } = this;
    for (const source of queue) {
      source.queued = false;
      const component = current.at(source.slot.index);
      const future = source.future(component?.kind === "process" ? component.local : "unborn", source.available);
      this.work += 4 + future.length;
      for (const { profile, bit } of future) {
        if (profile.guardedIn === round && bit !== BORN && (bit & profile.tolerated) === 0)
          return source.cause.slot.index;
        if (profile.inCone !== round || (profile.available & bit) !== 0) continue;
        profile.available |= bit;
        const exists = current.at(profile.slot.index) !== undefined;
        if (profile.queued || (exists ? bit === BORN : (profile.available & BORN) === 0)) continue;
        if (!isBusy(current.at(profile.slot.index))) profile.cause = source.cause;
        profile.queued = true;
        queue.push(profile);
      }
    }
    return undefined;
  }

  /** Marks the guarded slots and all that can have an effect on them, and queues those of the latter that are busy. */
  private gatherCone(guards: readonly Guard[]): void {
    const { current, round } = this;
    const cone: SlotProfile[] = [];
    const admitWriters = ({ writers }: SlotProfile): void => {
      this.work += 4 + 2 * writers.length;
      for (const writer of writers) {
        if (writer.inCone === round || writer.frozenIn === round || !mayAct(writer, current)) continue;
        writer.inCone = round;
        cone.push(writer);
      }
    };
    for (const { profile, tolerated } of guards) {
      const component = current.at(profile.slot.index);
      if (component?.kind === "process" && hasEnded(component.local)) continue;
      profile.tolerated = profile.guardedIn === round ? profile.tolerated & tolerated : tolerated;
      profile.guardedIn = round;
      if ((profile.received & ~(BORN | profile.tolerated)) !== 0) admitWriters(profile);
    }
    this.queue = [];
    this.work += 20;
    for (const profile of cone) {
      admitWriters(profile);
      const component = current.at(profile.slot.index);
      profile.cause = profile;
      profile.queued = isBusy(component);
      profile.available = isBusy(component) ? this.profiles.waitingFor(profile, component) : 0;
      if (profile.queued) this.queue.push(profile);
    }
  }
}
