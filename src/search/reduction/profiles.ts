/** What the search has seen each actor do so far, from which it foresees what the actor may still do. */
import type { Budget } from "../../model/budget.js";
import { type Event, type Local, rearranges } from "../../model/events.js";
import { remember } from "../../support/collections.js";
import type { ComponentSpace } from "../product/component-space.js";
import type { ActorMove, Process, Slot } from "../product/components.js";

/** Each of the first messages to an actor has a bit of its own. This one is for all others, and for writing a record. */
export const OTHER = 1 << 28;
/** The actor is created. */
export const BORN = 1 << 29;
const READ = 1;
/** Of an actor with many steps that have been costly to look through, only what it ever sends is kept, and not when. */
const [FEW_STEPS, MAX_STEPS, MAX_LOOKS] = [200, 10_000, 50_000];
/** Messages are counted up to here, and then are `MANY`. */
export const MAX_COUNT = 6;
export const MANY = 2 ** 20;
const MAX_WAYS = 40;

/** What is done to a slot. Equal outputs are one object. */
export interface Output {
  readonly profile: SlotProfile;
  readonly bit: number;
}

interface Edge {
  /** The message that it takes, or 0. */
  readonly bit: number;
  readonly next: Local;
  readonly outputs: readonly Output[];
}

/** An actor before it is created. */
type Origin = Local | "unborn";

/** The steps that the actor of one slot was seen to take, as an automaton, and what others were seen to do to it. */
export class SlotProfile {
  /** The actors that were seen to send to this one, to access it or to create it. */
  readonly writers: SlotProfile[] = [];
  /** The bits of all that they sent. */
  received = 0;
  /** The bits of those messages that can change what it takes next. */
  rearranging = 0;
  /** Those of them that only go ahead of others, so that it makes no difference whether a plain one came first. */
  overtaking = 0;
  /** The bits of all that they sent, by writer. */
  readonly receivedFrom = new Map<SlotProfile, number>();
  components = 0;
  // The rest of the fields are scratch space of `Ample`, valid in the round that they name.
  inCone = 0;
  frozenIn = 0;
  guardedIn = 0;
  tolerated = 0;
  available = 0;
  queued = false;
  cause: SlotProfile = this;

  private readonly bits = new Map<number, number>();
  private readonly inputs = new Map<number, Output>();
  private readonly outputs = new Set<Output>();
  private edges: Map<Origin, Edge[]> | undefined = new Map();
  private steps = 0;
  private looks = 0;
  private futures = new Map<Origin, Map<number, readonly Output[]>>();
  private mosts = new Map<string, number>();
  private everything: readonly Output[] | undefined;

  constructor(
    readonly slot: Slot,
    readonly creator: SlotProfile | undefined,
  ) {}

  private get isCostly(): boolean {
    return this.steps > FEW_STEPS && this.looks > MAX_LOOKS;
  }

  bitOf(message: number): number {
    return remember(this.bits, message, () => (this.bits.size < 28 ? 1 << this.bits.size : OTHER));
  }

  input(bit: number): Output {
    return remember(this.inputs, bit, () => ({ profile: this, bit }));
  }

  /** Tells whether that changes what can be foreseen. */
  learn(from: Origin, edge: Edge): boolean {
    const known = this.outputs.size;
    for (const output of edge.outputs) {
      const { profile, bit } = output;
      this.outputs.add(output);
      profile.received |= bit;
      if (!profile.receivedFrom.has(this)) profile.writers.push(this);
      profile.receivedFrom.set(this, (profile.receivedFrom.get(this) ?? 0) | bit);
    }
    if (this.outputs.size > known) this.everything = undefined;
    if (!this.edges) return this.outputs.size > known;
    remember(this.edges, from, () => []).push(edge);
    if (++this.steps > MAX_STEPS || this.isCostly) this.edges = undefined;
    if (this.futures.size > 0) this.futures = new Map();
    if (this.mosts.size > 0) this.mosts = new Map();
    return true;
  }

  /** All that the actor may do from a local state on, if it can take the `available` messages in any order and number. */
  future(from: Origin, available: number): readonly Output[] {
    const { edges } = this;
    if (!edges || this.isCostly) {
      this.everything ??= [...this.outputs];
      return this.everything;
    }
    const known = this.futures.get(from)?.get(available);
    if (known) return known;
    const outputs = new Set<Output>();
    const reached = new Set([from]);
    let own = 0;
    for (const local of reached) {
      for (const edge of edges.get(local) ?? []) {
        if (edge.bit !== 0 && (edge.bit & available) === 0) continue;
        reached.add(edge.next);
        for (const output of edge.outputs) {
          outputs.add(output);
          if (output.profile === this) own |= output.bit;
        }
      }
    }
    this.looks += reached.size;
    const future = (own & ~available) === 0 ? [...outputs] : this.future(from, available | own);
    remember(this.futures, from, () => new Map()).set(available, future);
    return future;
  }

  /**
   * The most outputs to `target`, but for the `tolerated` ones, on any way from a local state; or `MANY`. The actor can
   * take each `waiting` message and each that it sends to itself once, and those that are `available` any number of times.
   */
  mostOf(
    target: SlotProfile,
    tolerated: number,
    from: Local,
    waiting: number[],
    available: number,
    budget: Budget,
  ): number {
    const { edges } = this;
    if (!edges || this.isCostly) return MANY;
    const bag = waiting.toSorted((a, b) => a - b);
    const counts = ({ profile, bit }: Output): boolean => profile === target && bit !== BORN && (bit & tolerated) === 0;
    return remember(this.mosts, `${target.slot.index} ${tolerated} ${from.id} ${available} ${bag}`, () =>
      this.count(edges, counts, from, bag, available, budget),
    );
  }

  private count(
    edges: ReadonlyMap<Origin, Edge[]>,
    counts: (output: Output) => boolean,
    from: Local,
    waiting: number[],
    available: number,
    budget: Budget,
  ): number {
    const ways = new Map([["", { local: from, bag: waiting, count: 0 }]]);
    let most = 0;
    for (const { local, bag, count } of ways.values()) {
      most = Math.max(most, count);
      if (count > MAX_COUNT || bag.length > MAX_COUNT || ways.size > MAX_WAYS) return MANY;
      for (const { bit, next, outputs } of edges.get(local) ?? []) {
        const isSupplied = bit === 0 || (bit & available) !== 0;
        if (!isSupplied && !bag.includes(bit)) continue;
        budget.charge(10);
        const own = outputs.flatMap((output) => (output.profile === this ? output.bit : []));
        const way = {
          local: next,
          bag: [...(isSupplied ? bag : bag.toSpliced(bag.indexOf(bit), 1)), ...own].sort((a, b) => a - b),
          count: count + outputs.filter(counts).length,
        };
        remember(ways, `${next.id} ${way.count} ${way.bag}`, () => way);
      }
    }
    return most;
  }
}

/** What a move does to the slots. */
export interface Footprint {
  readonly outputs: readonly Output[];
  /** It takes a message or ends the actor, and so it makes a difference what has arrived before. */
  readonly drains: boolean;
  /** The slots of the others whose mailboxes it rearranges, and so it makes a difference whether they have moved. */
  readonly overtaken: readonly number[];
}

export class SlotProfiles {
  /** Counts the steps seen that changed what can be foreseen. */
  version = 0;
  private readonly bySlot: SlotProfile[] = [];
  /** By move, and by component. */
  private readonly footprints: (Footprint | undefined)[] = [];
  private readonly waiting: number[] = [];
  private readonly ordinals: number[] = [];
  /** The moves that differ only in the rest of the mailbox share their list of events. */
  private readonly byEvents = new Map<readonly Event[], Footprint>();

  constructor(private readonly space: ComponentSpace) {}

  at(index: number): SlotProfile {
    const { bySlot, space } = this;
    while (bySlot.length <= index) {
      const slot = space.slots[bySlot.length] as Slot;
      const { creator } = slot.identity;
      bySlot.push(new SlotProfile(slot, creator && bySlot[space.slot(creator).index]));
    }
    return bySlot[index] as SlotProfile;
  }

  /** Numbers the components of one slot. */
  ordinalOf(profile: SlotProfile, component: number): number {
    const { ordinals } = this;
    while (ordinals.length <= component) ordinals.push(-1);
    if (ordinals[component] === -1) ordinals[component] = profile.components++;
    return ordinals[component] as number;
  }

  /** The bits of the messages in the actor's mailbox. */
  waitingFor(profile: SlotProfile, { id, mailbox }: Process): number {
    const { waiting } = this;
    while (waiting.length <= id) waiting.push(-1);
    if (waiting[id] === -1)
      waiting[id] = mailbox.messages().reduce((bits, message) => bits | profile.bitOf(message), 0);
    return waiting[id] as number;
  }

  /** Learns the move, if it is new. */
  footprintOf(from: Process, move: ActorMove): Footprint {
    const { footprints } = this;
    while (footprints.length <= move.id) footprints.push(undefined);
    const footprint = footprints[move.id] ?? this.byEvents.get(move.events) ?? this.learn(from.local, move);
    footprints[move.id] = footprint;
    return footprint;
  }

  private learn(from: Local, { events, effects, next }: ActorMove): Footprint {
    const { space } = this;
    const own = this.at(space.slot(from.self).index);
    const overtaken: number[] = [];
    const outputs = effects.map((effect) => {
      const profile = this.at(effect.slot.index);
      if (effect.kind === "send" && rearranges(effect.message)) {
        const bit = profile.bitOf(effect.message.id);
        if ((profile.rearranging & bit) === 0) this.version++;
        profile.rearranging |= bit;
        if (effect.message.overtakes && bit !== OTHER) profile.overtaking |= bit;
        if (profile !== own) overtaken.push(effect.slot.index);
      }
      if (effect.kind === "send") return profile.input(profile.bitOf(effect.message.id));
      if (effect.kind === "publish") return profile.input(OTHER);
      if (profile.learn("unborn", { bit: 0, next: effect.component.local, outputs: [] })) this.version++;
      return profile.input(BORN);
    });
    if (from.pending.kind === "access") outputs.push(this.at(space.slot(from.pending.record).index).input(READ));
    const [first] = events;
    const bit = first?.kind === "receive" ? own.bitOf(first.message.id) : 0;
    if (own.learn(from, { bit, next, outputs })) this.version++;
    space.stepper.machine.budget.charge(30);
    const drains = events.some(
      ({ kind }) => kind === "receive" || kind === "stop" || kind === "fail" || kind === "alarm",
    );
    const footprint = { outputs, drains, overtaken };
    this.byEvents.set(events, footprint);
    return footprint;
  }
}
