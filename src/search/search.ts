import type { MailboxAbstraction } from "../mailboxes/mailbox.js";
import type { Alarm } from "../model/alarms.js";
import type { Budget } from "../model/budget.js";
import type { ActorId } from "../model/identities.js";
import type { ActorSite, ProgramPoint } from "../model/sites.js";
import type { Stepper } from "../model/stepping.js";
import { remember } from "../support/collections.js";
import { present } from "../support/errors.js";
import { IntegerList, VectorTable } from "../support/vector-table.js";
import { type Exploration, type Peak, type Raised, type Sent, type Sighting, sight } from "./exploration.js";
import { Modular } from "./modular.js";
import type { Effect, Move, Occupant, Process } from "./process.js";
import { TimedWorld } from "./timed/world.js";
import { Turns } from "./turns.js";
import { World } from "./world.js";

/** Under whole-turn stepping, this position of a vector names the seat of an actor that is in the middle of its turn. */
const TURN = 0;

/** A breadth-first search of the global states. It can be stopped by its budget, and go on later. */
export class Search implements Exploration {
  readonly world: World;
  readonly alarms = new Map<string, Raised>();
  private readonly states = new VectorTable();
  /** For each state: the state and the move that first reached it, and the number of its moves. */
  private readonly parents = new IntegerList();
  private readonly arrivals = new IntegerList();
  private readonly degrees = new IntegerList();
  private readonly budget: Budget;
  private readonly wholeTurns: boolean;
  /** The states inside a turn or the start-up, or after a failure that ends the run. They are not counted as states. */
  private readonly transients = new IntegerList();
  private readonly modular: Modular | undefined;
  private expanded = 0;
  /** States to expand again, since the store or a crowd has grown. */
  private outdated: number[] = [];
  private current = new Int32Array(16);
  private next = new Int32Array(16);

  constructor(stepper: Stepper, mailboxFor: (site: ActorSite) => MailboxAbstraction, crowdFrom?: number) {
    const { machine } = stepper;
    const { budget, system } = machine;
    this.budget = budget;
    const { interleaving, time } = system.semantics;
    const turns = interleaving === "turn" ? new Turns() : undefined;
    this.wholeTurns = stepper.stepping === "turn" && !turns;
    const world = time
      ? new TimedWorld(stepper)
      : new World(stepper, mailboxFor, this.wholeTurns ? 1 : 0, crowdFrom, turns);
    const modular = crowdFrom === 0;
    this.world = world;
    const main = machine.start();
    world.seat(main.self);
    const crowds = modular
      ? [main.self, ...system.actorSites.map((site) => system.identities.summary(site))].map((id) => world.crowd(id))
      : [];
    crowds[0]?.admit(main);
    this.modular = modular
      ? new Modular(world, (move) => {
          for (const alarm of move.alarms) this.raise(alarm, 0, move);
        })
      : undefined;
    const occupants = (modular ? crowds : [world.newborn(main)]).map(({ id }) => id);
    const vector = Int32Array.from(this.wholeTurns ? [0, ...occupants] : occupants);
    this.add(vector, vector.length, -1, -1);
  }

  get stateCount(): number {
    return this.states.size;
  }

  get transientCount(): number {
    return this.transients.length;
  }

  get transitionCount(): number {
    const transient = this.transients.data.subarray(0, this.transients.length);
    const all = this.degrees.data.reduce((sum, degree) => sum + degree, 0);
    return transient.reduce((sum, state) => sum - this.degrees.at(state), all);
  }

  get handled(): ReadonlySet<ProgramPoint> {
    return this.world.handled;
  }

  slotsOf(site: ActorSite): number {
    return this.world.slots.get(site) ?? 0;
  }

  traffic(): Iterable<Sent> {
    return this.world.traffic();
  }

  /** Copies a state into `target`, which must have the width of the world, and returns its length. */
  read(state: number, target: Int32Array): number {
    return this.states.read(state, target);
  }

  /** Raises an alarm that a whole state shows. */
  raiseAt(alarm: Alarm, state: number): void {
    const move = this.world.moves[this.arrivals.at(state)];
    if (move) this.raise(alarm, this.parents.at(state), move);
    else remember(this.alarms, alarm.key, () => ({ alarm, sightings: [], count: 1 }));
  }

  /** Explores to the fixed point, or throws `Spent`. */
  run(): void {
    if (this.modular) {
      this.modular.run();
      this.degrees.data[0] = this.modular.moveCount;
      this.expanded = 1;
      return;
    }
    do {
      for (; this.expanded < this.states.size; this.expanded++) this.expand(this.expanded);
      for (; this.outdated.length > 0; this.outdated.pop()) this.expand(this.outdated.at(-1) ?? 0);
      if (this.expanded === this.states.size) this.findOutdated();
    } while (this.expanded < this.states.size || this.outdated.length > 0);
  }

  /** The largest mailbox of each site that was seen to create an actor. */
  peaks(): Map<ActorSite, Peak> {
    const peaks = new Map<ActorSite, Peak>();
    for (const seat of this.world.seats) {
      if (!("declaredBound" in seat.identity.site)) continue;
      const { site } = seat.identity as ActorId;
      const crowd = this.world.crowds.get(seat);
      const size = crowd?.locals.size && crowd.messages.size ? Number.POSITIVE_INFINITY : seat.peak;
      if (size >= (peaks.get(site)?.size ?? 0)) peaks.set(site, { size, at: seat.peakAt });
    }
    return peaks;
  }

  occupantsOf(state: number): Occupant[] {
    this.reserve();
    const ids = this.current.subarray(this.wholeTurns ? 1 : 0, this.states.read(state, this.current));
    return [...ids].flatMap((id) => this.world.occupants[id] ?? []);
  }

  /** The occupants that are part of some state. Others exist only in the middle of a move. */
  occupantsInUse(): Occupant[] {
    this.reserve();
    const used = new Uint8Array(this.world.occupants.length);
    for (let state = 0; state < this.states.size; state++) {
      const length = this.states.read(state, this.current);
      for (let seat = this.wholeTurns ? 1 : 0; seat < length; seat++) used[this.current[seat] as number] = 1;
    }
    return this.world.occupants.flatMap((occupant, id) => (occupant && used[id] ? occupant : []));
  }

  /** The moves from a state with their successors, or nothing if the search has not got that far. */
  transitionsOf(state: number): [Move, number][] | undefined {
    if (state >= this.expanded) return undefined;
    const transitions: [Move, number][] = [];
    // Looking is no part of the search, so the budget does not stop it.
    this.budget.lift();
    this.expand(state, (move, successor) => transitions.push([move, successor]));
    return transitions;
  }

  private expand(state: number, visit?: (move: Move, successor: number) => void): void {
    const { world, states, wholeTurns } = this;
    this.budget.spend(4);
    this.reserve();
    const length = states.read(state, this.current);
    const holder = wholeTurns ? (this.current[TURN] as number) : 0;
    const { turns } = world;
    const allowed = turns?.allowed(world, this.current, length);
    let degree = 0;
    for (let seat = holder || (wholeTurns ? 1 : 0), end = holder ? holder + 1 : length; seat < end; seat++) {
      const occupant = world.occupants[this.current[seat] as number];
      if (occupant === undefined || allowed?.[seat] === 0) continue;
      const moves = (occupant.kind === "process" && occupant.moves) || world.movesOf(occupant, this.current, length);
      this.reserve();
      const { current, next } = this;
      for (const move of moves) {
        for (let index = 0; index < length; index++) next[index] = current[index] as number;
        next[seat] = move.occupant;
        if (wholeTurns) next[TURN] = occupant.kind === "process" && move.next.pending.kind === "access" ? seat : 0;
        let nextLength = length;
        for (const effect of move.effects) if (nextLength > 0) nextLength = this.apply(effect, nextLength, state, move);
        if (nextLength === 0) continue;
        turns?.passTime(world, next, nextLength);
        for (const alarm of move.alarms) this.raise(alarm, state, move);
        const successor = this.add(next, nextLength, state, move.id);
        visit?.(move, successor);
        degree++;
      }
    }
    this.degrees.data[state] = degree;
    this.budget.charge((degree + 1) * (3 + (length >> 2)));
  }

  /** Applies an effect to `next`, and returns its new length, or 0 if the move cannot happen in this state. */
  private apply(effect: Effect, length: number, state: number, move: Move): number {
    const { next, world } = this;
    const { seat } = effect;
    for (let index = length; index <= seat.index; index++) next[index] = 0;
    const occupant = world.occupants[next[seat.index] as number];
    if (effect.kind === "send") {
      // Only the global store can name an actor that does not exist yet.
      if (occupant === undefined || occupant.kind === "record") return 0;
      const arrival = world.arrive(occupant, effect.message);
      next[seat.index] = arrival.next.id;
      if (arrival.alarm) this.raise(arrival.alarm, state, move);
      if (arrival.size > seat.peak) [seat.peak, seat.peakAt] = [arrival.size, this.sighting(state, move)];
    } else if (effect.kind === "create" && occupant !== undefined) {
      const crowd = world.crowd(effect.occupant.local.self);
      if (occupant !== crowd) crowd.admit((occupant as Process).local);
      crowd.admit(effect.occupant.local);
      next[seat.index] = crowd.id;
    } else next[seat.index] = effect.occupant.id;
    return Math.max(length, seat.index + 1);
  }

  private add(vector: Int32Array, length: number, parent: number, move: number): number {
    const known = this.states.size;
    const state = this.states.intern(vector, length);
    if (state === known) {
      this.parents.push(parent);
      this.arrivals.push(move);
      this.degrees.push(0);
      if (this.world.turns?.isTransient(this.world, vector, length)) this.transients.push(state);
      else this.budget.states++;
      this.budget.charge(length >> 1);
    }
    return state;
  }

  private raise(alarm: Alarm, state: number, move: Move): void {
    sight(this.alarms, alarm, () => this.sighting(state, move));
  }

  private sighting(state: number, move: Move): Sighting {
    const path = (): Move[] => {
      const moves = [move];
      for (let at = state; at > 0; at = this.parents.at(at))
        moves.push(present(this.world.moves[this.arrivals.at(at)]));
      return moves.reverse();
    };
    return { path };
  }

  private findOutdated(): void {
    const occupants = this.world.refresh();
    if (occupants.size === 0) return;
    this.reserve();
    for (let state = this.states.size - 1; state >= 0; state--) {
      const length = this.states.read(state, this.current);
      let index = this.wholeTurns ? 1 : 0;
      while (index < length && !occupants.has(this.current[index] as number)) index++;
      if (index < length) this.outdated.push(state);
      this.budget.charge(1 + (length >> 1));
    }
  }

  /** Makes room for seats that were added since the last call. */
  private reserve(): void {
    if (this.world.width <= this.current.length) return;
    const { current } = this;
    this.current = new Int32Array(2 * this.world.width);
    this.current.set(current);
    this.next = new Int32Array(2 * this.world.width);
  }
}
