import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import type { Budget } from "../../model/budget.js";
import { hasEnded } from "../../model/events.js";
import type { ActorSite } from "../../model/sites.js";
import { remember } from "../../support/collections.js";
import type { Process } from "../product/components.js";
import type { Peak } from "../sightings.js";
import { isBusy, type MutableState } from "./mutable-state.js";
import { BORN, MANY, MAX_COUNT, OTHER, type Output, type SlotProfile, type SlotProfiles } from "./profiles.js";

/** Others may do nothing to this slot but what has a `tolerated` bit, if a move is to go before theirs. */
export interface Guard {
  readonly profile: SlotProfile;
  readonly tolerated: number;
  /** Nothing but the size of the mailbox is at stake. */
  readonly isForSize: boolean;
}

const UNKNOWN = -1;
const MAX_WRITERS = 32;

/** One writer of a guarded slot, with the answer for each of its components. */
interface Check extends Guard {
  readonly writer: SlotProfile;
  readonly slot: number;
  /** All that any third actor was ever seen to send to the writer. */
  readonly available: number;
  /** Sparse, since the checks are made anew whenever a profile grows, and a writer can have very many components. */
  readonly interferences: (number | undefined)[];
}

interface Checks {
  /** Of the profiles when the list was made. */
  version: number;
  /** Nothing if there would be too many. */
  list: readonly Check[] | undefined;
}

/** Whether the actor lives, or can still be created. One that is missing may have been split off for good. */
export function mayAct(profile: SlotProfile, current: MutableState): boolean {
  let serial = Number.POSITIVE_INFINITY;
  for (let at: SlotProfile | undefined = profile; at; at = at.creator) {
    const component = current.at(at.slot.index);
    if (component?.kind === "process") return !hasEnded(component.local) && component.local.serial <= serial;
    serial = at.slot.identity.serial;
  }
  return false;
}

/**
 * The quick test of whether one actor may go first. It looks only at those who write to the slots that the actor's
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
    private readonly current: MutableState,
    private readonly profiles: SlotProfiles,
    private readonly peaks: ReadonlyMap<ActorSite, Peak>,
    mailbox: MailboxAbstraction,
  ) {
    const { order, duplicating } = current.space.stepper.machine.system.delivery;
    this.isUnordered = mailbox.name === "multiset" || order === "unordered";
    this.isFifo = mailbox.name === "exact" && order === "fifo" && !duplicating;
    this.budget = current.space.stepper.machine.budget;
  }

  guardsOf(slot: number): Guard[] {
    const { current, profiles } = this;
    const guards: Guard[] = [];
    for (const move of current.movesOf(slot)) {
      const { outputs, drains } = profiles.footprintOf(current.at(slot) as Process, move);
      // To take a message early would hide how many could have piled up behind it.
      if (drains)
        guards.push({
          profile: profiles.at(slot),
          tolerated: 0,
          isForSize: this.isFifo && !move.actor.site.isUnordered,
        });
      for (const { profile, bit } of outputs) {
        const { site } = profile.slot.identity;
        const rearranges = (profile.rearranging & bit) !== 0;
        const isUnordered = "declaredBound" in site && (this.isUnordered || (site as ActorSite).isUnordered);
        if (bit === BORN || (isUnordered && !rearranges)) continue;
        // Two equal messages, like two reads, leave the same behind in either order.
        guards.push({
          profile,
          tolerated: bit === OTHER || rearranges ? 0 : bit | profile.overtaking,
          isForSize: false,
        });
      }
    }
    return guards;
  }

  /** A busy actor, but for those that are `chosen`, that could take a message which this one overtakes or takes back. */
  rivalOf(slot: number, chosen?: readonly number[]): number | undefined {
    const { current, profiles } = this;
    for (const move of current.movesOf(slot))
      for (const other of profiles.footprintOf(current.at(slot) as Process, move).overtaken)
        if (isBusy(current.at(other)) && !chosen?.includes(other)) return other;
    return undefined;
  }

  isFree(slot: number): boolean {
    const { current } = this;
    let arrivals = 0;
    const checks = this.checksOf(slot);
    if (!checks) return false;
    for (const check of checks) {
      const id = current.idAt(check.slot);
      if (id === 0) {
        this.budget.charge(1);
        if (mayAct(check.writer, current)) return false;
        continue;
      }
      const ordinal = this.profiles.ordinalOf(check.writer, id);
      const { interferences } = check;
      interferences[ordinal] ??= this.interferenceOf(current.at(check.slot) as Process, check);
      const interference = interferences[ordinal] as number;
      if (interference > 0 && (interference === MANY || !check.isForSize)) return false;
      arrivals += interference;
    }
    if (this.rivalOf(slot) !== undefined) return false;
    if (arrivals === 0) return true;
    // They would wait behind the message that is taken, which matters only if no run has made the mailbox as long.
    const { mailbox, local } = current.at(slot) as Process;
    return current.space.loadOf(mailbox) + arrivals <= (this.peaks.get(local.self.site)?.size ?? 0);
  }

  private checksOf(slot: number): readonly Check[] | undefined {
    const { current, profiles } = this;
    const { byMove } = this;
    const moves = current.movesOf(slot);
    const first = moves[0];
    if (!first) return [];
    while (byMove.length <= first.id) byMove.push(undefined);
    const checks = byMove[first.id] ?? this.listFor(moves.length === 1 ? first.events : moves);
    byMove[first.id] = checks;
    if (checks.version !== profiles.version) {
      const guards = this.guardsOf(slot).filter(
        ({ profile, tolerated }) => (profile.received & ~(BORN | tolerated)) !== 0,
      );
      const isQuick = guards.every(({ profile }) => profile.writers.length <= MAX_WRITERS);
      checks.list = isQuick ? guards.flatMap((guard) => this.checksFor(guard, profiles.at(slot))) : undefined;
      this.budget.charge(10);
      checks.version = profiles.version;
    }
    return checks.list;
  }

  private listFor(key: object): Checks {
    return remember(this.lists, key, () => ({ version: UNKNOWN, list: [] }));
  }

  private checksFor(guard: Guard, own: SlotProfile): Check[] {
    const { profile, tolerated } = guard;
    const checks: Check[] = [];
    for (const [writer, bits] of profile.receivedFrom) {
      if (writer === own || (bits & ~(BORN | tolerated)) === 0) continue;
      let available = 0;
      for (const [other, sent] of writer.receivedFrom) if (other !== own && other !== writer) available |= sent;
      checks.push({
        profile,
        tolerated,
        isForSize: guard.isForSize && (bits & profile.rearranging) === 0,
        writer,
        slot: writer.slot.index,
        available,
        interferences: [],
      });
      this.budget.charge(2 + (writer.writers.length >> 2));
    }
    return checks;
  }

  /** How many times the writer may do what the guard forbids. */
  private interferenceOf(component: Process, { profile, tolerated, writer, available }: Check): number {
    const bits = (available | this.profiles.waitingFor(writer, component)) & ~BORN;
    if (hasEnded(component.local) || (bits === 0 && !isBusy(component))) return 0;
    const counts = ({ profile: to, bit }: Output): boolean => to === profile && bit !== BORN && (bit & tolerated) === 0;
    const future = writer.future(component.local, bits);
    this.budget.charge(2 + (future.length >> 2));
    if (!future.some(counts)) return 0;
    if (!this.isFifo || component.mailbox.size > MAX_COUNT) return MANY;
    const waiting = component.mailbox.messages().map((message) => writer.bitOf(message));
    return writer.mostOf(profile, tolerated, component.local, waiting, available, this.budget);
  }
}
