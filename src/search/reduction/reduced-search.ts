import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import type { Alarm } from "../../model/alarms.js";
import type { Budget } from "../../model/budget.js";
import type { ActorId } from "../../model/identities.js";
import type { ActorSite, ProgramPoint } from "../../model/sites.js";
import type { Stepper } from "../../model/stepping.js";
import type { Sent } from "../../model/system.js";
import { Widened } from "../../model/widening.js";
import { type Chain, oldestFirst } from "../../support/collections.js";
import { IntegerList, VectorTable } from "../../support/vector-table.js";
import type { Engine } from "../engine.js";
import { ComponentSpace } from "../product/component-space.js";
import type { ActorMove, Process } from "../product/components.js";
import { Turns } from "../product/turns.js";
import type { Peak, Raised } from "../sightings.js";
import { Ample } from "./ample.js";
import { IndependentGroups, Mentions } from "./groups.js";
import { MutableState } from "./mutable-state.js";
import { Predecessors } from "./predecessors.js";
import { Proviso } from "./proviso.js";
import { ReducedResults } from "./results.js";
import { Symmetry } from "./symmetry.js";
import { Visibility } from "./visibility.js";

export interface Reduction {
  /**
   * The two exclude each other: what is learnt of one actor's steps would have to be learnt of all that it can be
   * exchanged with. Independent groups are searched apart with either.
   */
  readonly by: "order" | "symmetry";
  /** From this many states on, those that leave no choice are passed and not stored. */
  readonly stridesFrom: number;
  /** No name has got into the global store, so the names in a state are all that its actors can reach. */
  seesAllNames: boolean;
}

// The marks of a state. Any other is the version of the profiles that its expansion relied on.
const UNEXPANDED = -1;
const SETTLED = -2;

/** About so many moves that leave no choice are made in a row: more in a state that is dearer to store. */
const SHORT_STRIDE = 13;
const LONG_STRIDE = 127;
/** Up to here, a search that has learnt something starts over, and so drops the states that it would not reach again. */
const FEW_STATES = 5000;

/** A breadth-first search with real mailboxes, or exact multisets, that leaves out the states that show nothing that others do not. */
export class ReducedSearch implements Engine {
  readonly space: ComponentSpace;
  transientCount = 0;
  transitionCount = 0;
  /** How often an interleaving was left out. */
  savings = 0;
  private readonly budget: Budget;
  private states = new VectorTable();
  private marks = new IntegerList();
  private proviso = new Proviso();
  private readonly current: MutableState;
  private readonly groups: IndependentGroups;
  private readonly ample: Ample | undefined;
  private readonly symmetry: Symmetry;
  private readonly results: ReducedResults;
  private readonly visibility: Visibility;
  private cursor = 0;
  private hasRestarted = false;
  private versionOfPass = 0;
  private checkedEscapes = 0;
  private vector = new Int32Array(64);
  /** The moves made since the state was loaded. */
  private taken: Chain<ActorMove>;
  private reliesOnProfiles = false;

  constructor(
    stepper: Stepper,
    mailbox: MailboxAbstraction,
    private readonly reduction: Reduction,
  ) {
    const { machine } = stepper;
    const { system, budget } = machine;
    const turns = system.semantics.interleaving === "turn" ? new Turns() : undefined;
    const space = new ComponentSpace(stepper, () => mailbox, 0, undefined, turns);
    const mentions = new Mentions(space);
    this.space = space;
    this.budget = budget;
    this.current = new MutableState(space);
    this.groups = new IndependentGroups(this.current, mentions);
    this.symmetry = new Symmetry(this.current, mentions);
    this.visibility = new Visibility(this.current);
    const byOrder = reduction.by === "order";
    this.results = new ReducedResults(space, byOrder ? undefined : this.symmetry);
    this.ample = byOrder ? new Ample(this.current, mailbox, this.results.peaks(), this.visibility) : undefined;
    this.begin();
  }

  get stateCount(): number {
    return this.states.size;
  }

  get alarms(): ReadonlyMap<string, Raised> {
    return this.results.alarms;
  }

  get handled(): ReadonlySet<ProgramPoint> {
    return this.space.handled;
  }

  /** Whether some actors were seen that a search by symmetry would exchange. */
  get hasSymmetry(): boolean {
    return this.reduction.seesAllNames && this.symmetry.hasClasses;
  }

  peaks(): ReadonlyMap<ActorSite, Peak> {
    return this.results.peaks();
  }

  queueSizeOf(site: ActorSite): number {
    return this.results.queueSizeOf(site);
  }

  traffic(): Iterable<Sent> {
    return this.results.traffic();
  }

  /** Copies a state into `target`, by slot, and returns its length. */
  read(state: number, target: Int32Array): number {
    return this.current.spread(this.vector, this.states.read(state, this.vector), target);
  }

  raiseAt(alarm: Alarm, state: number): void {
    this.current.load(this.vector, this.states.read(state, this.vector));
    this.results.raiseAt(alarm, state, this.current.slots[0] ?? 0);
  }

  /** Goes over the states again until all have been expanded with all that there is to learn. */
  run(): void {
    for (;;) {
      const { marks, states } = this;
      for (; this.cursor < states.size; this.cursor++) {
        const mark = marks.at(this.cursor);
        if (mark !== SETTLED && mark !== this.version) this.expand(this.cursor);
        this.checkEscapes();
      }
      const isStale = this.space.refresh().size > 0;
      if (!isStale && this.version === this.versionOfPass) return;
      if (isStale) marks.data.fill(UNEXPANDED);
      this.budget.charge(states.size >> 2);
      [this.cursor, this.versionOfPass] = [0, this.version];
      if (this.space.turns || states.size < this.reduction.stridesFrom || states.size > FEW_STATES) continue;
      this.budget.states -= states.size;
      [this.states, this.marks, this.proviso] = [new VectorTable(), new IntegerList(), new Proviso()];
      this.results.predecessors = new Predecessors(this.space);
      this.hasRestarted = true;
      this.transitionCount = 0;
      this.begin();
    }
  }

  private begin(): void {
    const { current, space } = this;
    const main = space.stepper.machine.start();
    current.load(this.vector, 0);
    current.set(space.slot(main.self).index, space.withEmptyMailbox(main).id);
    this.results.noteBirth(main.self.site);
    this.taken = undefined;
    this.store(-1, current.slots);
  }

  private get version(): number {
    return this.ample?.profiles.version ?? 0;
  }

  private expand(state: number): void {
    const { current, space, ample } = this;
    const length = this.states.read(state, this.vector);
    this.budget.spend(2 + (length >> 2));
    current.load(this.vector, length);
    const holders = space.turns?.allowed(space, this.vector, length);
    const busy = holders
      ? current.slots.filter((slot, position) => holders[position] === 1 && current.busy.includes(slot))
      : [...current.busy];
    if (space.turns && !holders && this.partitionOnce(state)) return;
    for (const slot of busy) ample?.learn(slot);
    const { version } = this;
    const hasChoice = !holders && busy.length > 1 && !this.proviso.isExhausted(state);
    const chosen = hasChoice ? ample?.choose(Number.POSITIVE_INFINITY) : undefined;
    if (chosen) this.savings++;
    this.reliesOnProfiles = chosen !== undefined;
    const waiting = chosen ? busy.filter((slot) => !chosen.includes(slot)) : [];
    let advances = false;
    for (const slot of chosen ?? busy) advances = this.moveFrom(state, slot, !holders, waiting) || advances;
    if (!advances) {
      for (const slot of waiting) this.moveFrom(state, slot, true, []);
      this.proviso.exhaust(state);
    }
    this.marks.data[state] = this.reliesOnProfiles ? version : SETTLED;
  }

  /** Makes each move of a slot, and those that follow without a choice. Tells whether the `waiting` slots may wait. */
  private moveFrom(state: number, slot: number, strides: boolean, waiting: readonly number[]): boolean {
    const { current } = this;
    let advances = false;
    for (const first of current.movesOf(slot)) {
      if (!current.allows(first)) continue;
      this.taken = undefined;
      const stride = current.slots.length < 64 ? SHORT_STRIDE : LONG_STRIDE;
      let left = strides && (this.hasRestarted || this.states.size >= this.reduction.stridesFrom) ? 4 * stride : 1;
      for (let move: ActorMove | undefined = first; move; move = --left > 0 ? this.nextMove(move) : undefined) {
        // Strides that end at the same moves end in the same states, wherever they began.
        const isLandmark = move.id % stride === 0 || (move === first && this.taken !== undefined);
        if (this.visibility.endsStride(move) || isLandmark) left = 0;
        this.apply(state, move);
      }
      const canSplit = this.reduction.seesAllNames && !this.space.turns;
      const onward: number[] = [];
      const groups = canSplit ? this.groups.divide() : [current.slots];
      if (groups.length > 1) this.savings++;
      for (const slots of groups) {
        const successor = this.store(state, slots);
        if (waiting.length > 0 && this.isWaiting(slots, waiting)) onward.push(successor);
      }
      advances ||= waiting.length > 0 && this.proviso.defer(state, onward);
      current.reset();
    }
    return advances;
  }

  /** Whether one of these slots has been waiting, and has not moved since. */
  private isWaiting(slots: readonly number[], waiting: readonly number[]): boolean {
    return waiting.some((slot) => {
      let step = this.taken;
      while (step && step.item.slot !== slot) step = step.rest;
      return !step && (slots === this.current.slots || slots.includes(slot));
    });
  }

  /** The one move that has to be made after this one, if there is just one and the state between is of no interest. */
  private nextMove(last: ActorMove): ActorMove | undefined {
    const { current, ample } = this;
    ample?.learn(last.slot);
    for (const { slot } of last.effects) ample?.learn(slot.index);
    const slot = (current.busy.length < 2 ? current.busy : ample?.choose(1))?.[0];
    if (slot === undefined) return undefined;
    const moves = current.movesOf(slot);
    const move = moves[0];
    if (!move || moves.length > 1 || !current.allows(move) || this.visibility.isVisible(move)) return undefined;
    if (current.busy.length > 1) {
      this.reliesOnProfiles = true;
      this.savings++;
    }
    return move;
  }

  private apply(state: number, move: ActorMove): void {
    const { current, space, results } = this;
    const taken = { item: move, rest: this.taken };
    this.taken = taken;
    this.transitionCount++;
    this.budget.charge(2 + move.effects.length);
    current.set(move.slot, move.component);
    for (const effect of move.effects) {
      const { slot } = effect;
      if (effect.kind === "send") {
        const { next, size, alarm } = space.arrive(current.at(slot.index) as Process, effect.message);
        current.set(slot.index, next.id);
        if (alarm) results.raise(alarm, state, taken, slot.identity as ActorId);
        if (size > slot.peak) results.notePeak(slot, size, state, taken);
        continue;
      }
      current.set(slot.index, effect.component.id);
      if (effect.kind === "publish") continue;
      results.noteBirth(effect.component.local.self.site);
      this.symmetry.noteBirth(effect.component.local);
    }
    for (const alarm of move.alarms) results.raise(alarm, state, taken);
  }

  /** Adds the part of the current state in these slots as a state, and returns its number. */
  private store(parent: number, slots: readonly number[]): number {
    const { current, space } = this;
    if (this.vector.length < 2 * space.width) this.vector = new Int32Array(4 * space.width);
    const { vector } = this;
    let length = 0;
    for (const slot of slots) length = current.write(vector, length, slot);
    const isTransient = space.turns?.isTransient(space, vector, length);
    const sorts = !this.ample && !isTransient && this.reduction.seesAllNames;
    const permutation = sorts ? this.symmetry.sort(slots) : undefined;
    if (permutation) {
      length = 0;
      for (const [slot, id] of this.symmetry.permute(slots, permutation))
        length = current.write(vector, length, slot, id);
    }
    const known = this.states.size;
    const state = this.states.intern(vector, length);
    this.budget.charge(1 + (length >> 2));
    if (state === known) {
      this.results.predecessors.add(parent, oldestFirst(this.taken), permutation);
      this.marks.push(UNEXPANDED);
      this.proviso.add();
      if (isTransient) this.transientCount++;
      else this.budget.states++;
    }
    return state;
  }

  /**
   * Where turns are whole, a rest is a fault and bounds are by actor. So groups and twins are looked for only once, in
   * the first state, and only if the start leaves no choice. Tells whether the state has fallen into groups.
   */
  private partitionOnce(state: number): boolean {
    const { current, results } = this;
    if (!this.reduction.seesAllNames) return false;
    if (!results.partition && state === this.transientCount && state === this.states.size - 1) {
      for (let earlier = 1; earlier <= state; earlier++)
        if (results.predecessors.parentOf(earlier) !== earlier - 1) return false;
      const isObserved = (slot: number): boolean =>
        this.space.stepper.machine.propositions?.observed.has(current.slotAt(slot).identity.site as ActorSite) === true;
      const groups = this.groups.divide(current.slots.filter(isObserved)).map((slots) => [...slots]);
      results.partition = { state, groups, observed: groups.findIndex((slots) => slots.some(isObserved)) };
      for (const slots of groups) this.symmetry.noteTwins(slots.filter((slot) => !isObserved(slot)));
    }
    const { partition } = results;
    if (partition?.state !== state || partition.groups.length < 2) return false;
    this.taken = undefined;
    this.savings = Number.POSITIVE_INFINITY;
    for (const slots of partition.groups) this.store(state, slots);
    this.marks.data[state] = SETTLED;
    return true;
  }

  /** Through the store any actor could get a name, so what was searched apart or renamed so far is void. */
  private checkEscapes(): void {
    const { store, names } = this.space.stepper.machine;
    if (!store || !this.reduction.seesAllNames || this.checkedEscapes === store.escaped.length) return;
    if (store.escaped.slice(this.checkedEscapes).some((value) => names.inValue(value).length > 0)) {
      this.reduction.seesAllNames = false;
      throw new Widened();
    }
    this.checkedEscapes = store.escaped.length;
  }
}
