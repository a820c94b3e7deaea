import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import type { Alarm } from "../../model/alarms.js";
import type { Budget } from "../../model/budget.js";
import type { ActorId } from "../../model/identities.js";
import type { ActorSite, ProgramPoint } from "../../model/sites.js";
import type { Stepper } from "../../model/stepping.js";
import { Widened } from "../../model/widening.js";
import { type Chain, oldestFirst } from "../../support/collections.js";
import { IntegerList, VectorTable } from "../../support/vector-table.js";
import type { Exploration, Peak, Raised, Sent } from "../exploration.js";
import type { Move, Process } from "../process.js";
import { Turns } from "../turns.js";
import { World } from "../world.js";
import { Ample } from "./ample.js";
import { Groups, Mentions } from "./groups.js";
import { Observations } from "./observations.js";
import { Proviso } from "./proviso.js";
import { Scene } from "./scene.js";
import { Symmetry } from "./symmetry.js";
import { Trails } from "./trails.js";
import { Traits } from "./traits.js";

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

// The marks of a state. Any other is the version of the stations that its expansion relied on.
const UNEXPANDED = -1;
const SETTLED = -2;

/** About so many moves that leave no choice are made in a row: more in a state that is dearer to store. */
const SHORT_STRIDE = 13;
const LONG_STRIDE = 127;
/** Up to here, a search that has learnt something starts over, and so drops the states that it would not reach again. */
const FEW_STATES = 5000;

/** A breadth-first search with real mailboxes, or exact multisets, that leaves out the states that show nothing that others do not. */
export class ReducedSearch implements Exploration {
  readonly world: World;
  transientCount = 0;
  transitionCount = 0;
  /** How often an interleaving was left out. */
  savings = 0;
  private readonly budget: Budget;
  private states = new VectorTable();
  private marks = new IntegerList();
  private proviso = new Proviso();
  private readonly scene: Scene;
  private readonly groups: Groups;
  private readonly ample: Ample | undefined;
  private readonly symmetry: Symmetry;
  private readonly observations: Observations;
  private readonly traits: Traits;
  private cursor = 0;
  private hasRestarted = false;
  private versionOfPass = 0;
  private checkedEscapes = 0;
  private vector = new Int32Array(64);
  /** The moves made since the state was loaded. */
  private trail: Chain<Move>;
  private reliesOnStations = false;

  constructor(
    stepper: Stepper,
    mailbox: MailboxAbstraction,
    private readonly reduction: Reduction,
  ) {
    const { machine } = stepper;
    const { system, budget } = machine;
    const turns = system.semantics.interleaving === "turn" ? new Turns() : undefined;
    const world = new World(stepper, () => mailbox, 0, undefined, turns);
    const mentions = new Mentions(world);
    this.world = world;
    this.budget = budget;
    this.scene = new Scene(world);
    this.groups = new Groups(this.scene, mentions);
    this.symmetry = new Symmetry(this.scene, mentions);
    this.traits = new Traits(this.scene);
    const byOrder = reduction.by === "order";
    this.observations = new Observations(world, byOrder ? undefined : this.symmetry);
    this.ample = byOrder ? new Ample(this.scene, mailbox, this.observations.peaks(), this.traits) : undefined;
    this.begin();
  }

  get stateCount(): number {
    return this.states.size;
  }

  get alarms(): ReadonlyMap<string, Raised> {
    return this.observations.alarms;
  }

  get handled(): ReadonlySet<ProgramPoint> {
    return this.world.handled;
  }

  /** Whether some actors were seen that a search by symmetry would exchange. */
  get hasSymmetry(): boolean {
    return this.reduction.seesAllNames && this.symmetry.hasClasses;
  }

  peaks(): ReadonlyMap<ActorSite, Peak> {
    return this.observations.peaks();
  }

  slotsOf(site: ActorSite): number {
    return this.observations.slotsOf(site);
  }

  traffic(): Iterable<Sent> {
    return this.observations.traffic();
  }

  /** Copies a state into `target`, by seat, and returns its length. */
  read(state: number, target: Int32Array): number {
    return this.scene.spread(this.vector, this.states.read(state, this.vector), target);
  }

  raiseAt(alarm: Alarm, state: number): void {
    this.scene.load(this.vector, this.states.read(state, this.vector));
    this.observations.raiseAt(alarm, state, this.scene.seats[0] ?? 0);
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
      const isStale = this.world.refresh().size > 0;
      if (!isStale && this.version === this.versionOfPass) return;
      if (isStale) marks.data.fill(UNEXPANDED);
      this.budget.charge(states.size >> 2);
      [this.cursor, this.versionOfPass] = [0, this.version];
      if (this.world.turns || states.size < this.reduction.stridesFrom || states.size > FEW_STATES) continue;
      this.budget.states -= states.size;
      [this.states, this.marks, this.proviso] = [new VectorTable(), new IntegerList(), new Proviso()];
      this.observations.trails = new Trails(this.world);
      this.hasRestarted = true;
      this.transitionCount = 0;
      this.begin();
    }
  }

  private begin(): void {
    const { scene, world } = this;
    const main = world.stepper.machine.start();
    scene.load(this.vector, 0);
    scene.set(world.seat(main.self).index, world.newborn(main).id);
    this.observations.noteBirth(main.self.site);
    this.trail = undefined;
    this.store(-1, scene.seats);
  }

  private get version(): number {
    return this.ample?.stations.version ?? 0;
  }

  private expand(state: number): void {
    const { scene, world, ample } = this;
    const length = this.states.read(state, this.vector);
    this.budget.spend(2 + (length >> 2));
    scene.load(this.vector, length);
    const holders = world.turns?.allowed(world, this.vector, length);
    const busy = holders
      ? scene.seats.filter((seat, position) => holders[position] === 1 && scene.busy.includes(seat))
      : [...scene.busy];
    if (world.turns && !holders && this.open(state)) return;
    for (const seat of busy) ample?.learn(seat);
    const { version } = this;
    const hasChoice = !holders && busy.length > 1 && !this.proviso.isExhausted(state);
    const chosen = hasChoice ? ample?.choose(Number.POSITIVE_INFINITY) : undefined;
    if (chosen) this.savings++;
    this.reliesOnStations = chosen !== undefined;
    const waiting = chosen ? busy.filter((seat) => !chosen.includes(seat)) : [];
    let advances = false;
    for (const seat of chosen ?? busy) advances = this.moveFrom(state, seat, !holders, waiting) || advances;
    if (!advances) {
      for (const seat of waiting) this.moveFrom(state, seat, true, []);
      this.proviso.exhaust(state);
    }
    this.marks.data[state] = this.reliesOnStations ? version : SETTLED;
  }

  /** Makes each move of a seat, and those that follow without a choice. Tells whether the `waiting` seats may wait. */
  private moveFrom(state: number, seat: number, strides: boolean, waiting: readonly number[]): boolean {
    const { scene } = this;
    let advances = false;
    for (const first of scene.movesOf(seat)) {
      if (!scene.allows(first)) continue;
      this.trail = undefined;
      const stride = scene.seats.length < 64 ? SHORT_STRIDE : LONG_STRIDE;
      let left = strides && (this.hasRestarted || this.states.size >= this.reduction.stridesFrom) ? 4 * stride : 1;
      for (let move: Move | undefined = first; move; move = --left > 0 ? this.nextMove(move) : undefined) {
        // Strides that end at the same moves end in the same states, wherever they began.
        const isLandmark = move.id % stride === 0 || (move === first && this.trail !== undefined);
        if (this.traits.endsStride(move) || isLandmark) left = 0;
        this.apply(state, move);
      }
      const canSplit = this.reduction.seesAllNames && !this.world.turns;
      const onward: number[] = [];
      const groups = canSplit ? this.groups.divide() : [scene.seats];
      if (groups.length > 1) this.savings++;
      for (const seats of groups) {
        const successor = this.store(state, seats);
        if (waiting.length > 0 && this.isWaiting(seats, waiting)) onward.push(successor);
      }
      advances ||= waiting.length > 0 && this.proviso.defer(state, onward);
      scene.reset();
    }
    return advances;
  }

  /** Whether one of these seats has been waiting, and has not moved since. */
  private isWaiting(seats: readonly number[], waiting: readonly number[]): boolean {
    return waiting.some((seat) => {
      let step = this.trail;
      while (step && step.item.seat !== seat) step = step.rest;
      return !step && (seats === this.scene.seats || seats.includes(seat));
    });
  }

  /** The one move that has to be made after this one, if there is just one and the state between is of no interest. */
  private nextMove(last: Move): Move | undefined {
    const { scene, ample } = this;
    ample?.learn(last.seat);
    for (const { seat } of last.effects) ample?.learn(seat.index);
    const seat = (scene.busy.length < 2 ? scene.busy : ample?.choose(1))?.[0];
    if (seat === undefined) return undefined;
    const moves = scene.movesOf(seat);
    const move = moves[0];
    if (!move || moves.length > 1 || !scene.allows(move) || this.traits.isVisible(move)) return undefined;
    if (scene.busy.length > 1) {
      this.reliesOnStations = true;
      this.savings++;
    }
    return move;
  }

  private apply(state: number, move: Move): void {
    const { scene, world, observations } = this;
    const trail = { item: move, rest: this.trail };
    this.trail = trail;
    this.transitionCount++;
    this.budget.charge(2 + move.effects.length);
    scene.set(move.seat, move.occupant);
    for (const effect of move.effects) {
      const { seat } = effect;
      if (effect.kind === "send") {
        const { next, size, alarm } = world.arrive(scene.at(seat.index) as Process, effect.message);
        scene.set(seat.index, next.id);
        if (alarm) observations.raise(alarm, state, trail, seat.identity as ActorId);
        if (size > seat.peak) observations.notePeak(seat, size, state, trail);
        continue;
      }
      scene.set(seat.index, effect.occupant.id);
      if (effect.kind === "publish") continue;
      observations.noteBirth(effect.occupant.local.self.site);
      this.symmetry.noteBirth(effect.occupant.local);
    }
    for (const alarm of move.alarms) observations.raise(alarm, state, trail);
  }

  /** Adds the part of the scene in these seats as a state, and returns its number. */
  private store(parent: number, seats: readonly number[]): number {
    const { scene, world } = this;
    if (this.vector.length < 2 * world.width) this.vector = new Int32Array(4 * world.width);
    const { vector } = this;
    let length = 0;
    for (const seat of seats) length = scene.write(vector, length, seat);
    const isTransient = world.turns?.isTransient(world, vector, length);
    const sorts = !this.ample && !isTransient && this.reduction.seesAllNames;
    const permutation = sorts ? this.symmetry.sort(seats) : undefined;
    if (permutation) {
      length = 0;
      for (const [seat, id] of this.symmetry.permute(seats, permutation))
        length = scene.write(vector, length, seat, id);
    }
    const known = this.states.size;
    const state = this.states.intern(vector, length);
    this.budget.charge(1 + (length >> 2));
    if (state === known) {
      this.observations.trails.add(parent, oldestFirst(this.trail), permutation);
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
  private open(state: number): boolean {
    const { scene, observations } = this;
    if (!this.reduction.seesAllNames) return false;
    if (!observations.opening && state === this.transientCount && state === this.states.size - 1) {
      for (let earlier = 1; earlier <= state; earlier++)
        if (observations.trails.parentOf(earlier) !== earlier - 1) return false;
      const isObserved = (seat: number): boolean =>
        this.world.stepper.machine.propositions?.observed.has(scene.seatAt(seat).identity.site as ActorSite) === true;
      const groups = this.groups.divide(scene.seats.filter(isObserved)).map((seats) => [...seats]);
      observations.opening = { state, groups, observed: groups.findIndex((seats) => seats.some(isObserved)) };
      for (const seats of groups) this.symmetry.noteTwins(seats.filter((seat) => !isObserved(seat)));
    }
    const { opening } = observations;
    if (opening?.state !== state || opening.groups.length < 2) return false;
    this.trail = undefined;
    this.savings = Number.POSITIVE_INFINITY;
    for (const seats of opening.groups) this.store(state, seats);
    this.marks.data[state] = SETTLED;
    return true;
  }

  /** Through the store any actor could get a name, so what was searched apart or renamed so far is void. */
  private checkEscapes(): void {
    const { store, names } = this.world.stepper.machine;
    if (!store || !this.reduction.seesAllNames || this.checkedEscapes === store.escaped.length) return;
    if (store.escaped.slice(this.checkedEscapes).some((value) => names.inValue(value).length > 0)) {
      this.reduction.seesAllNames = false;
      throw new Widened();
    }
    this.checkedEscapes = store.escaped.length;
  }
}
