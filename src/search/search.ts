import type { MailboxAbstraction } from "../mailboxes/mailbox.js";
import type { Alarm } from "../model/alarms.js";
import type { Budget } from "../model/budget.js";
import type { ActorId } from "../model/identities.js";
import type { ActorSite, ProgramPoint } from "../model/sites.js";
import type { Stepper } from "../model/stepping.js";
import { remember } from "../support/collections.js";
import { present } from "../support/errors.js";
import { IntegerList, VectorTable } from "../support/vector-table.js";
import { ComponentSpace } from "./component-space.js";
import type { ActorMove, Component, Process, SlotEffect } from "./components.js";
import { type Exploration, type Peak, type Raised, type Sent, type Sighting, sight } from "./exploration.js";
import { Modular } from "./modular.js";
import { TimedComponentSpace } from "./timed/component-space.js";
import { Turns } from "./turns.js";

/** Under whole-turn stepping, this position of a vector names the slot of an actor that is in the middle of its turn. */
const TURN = 0;

/** A breadth-first search of the global states. It can be stopped by its budget, and go on later. */
export class Search implements Exploration {
  readonly space: ComponentSpace;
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
  /** States to expand again, since the store or a summary process has grown. */
  private outdated: number[] = [];
  private current = new Int32Array(16);
  private next = new Int32Array(16);

  constructor(stepper: Stepper, mailboxFor: (site: ActorSite) => MailboxAbstraction, summarizeFrom?: number) {
    const { machine } = stepper;
    const { budget, system } = machine;
    this.budget = budget;
    const { interleaving, time } = system.semantics;
    const turns = interleaving === "turn" ? new Turns() : undefined;
    this.wholeTurns = stepper.stepping === "turn" && !turns;
    const space = time
      ? new TimedComponentSpace(stepper)
      : new ComponentSpace(stepper, mailboxFor, this.wholeTurns ? 1 : 0, summarizeFrom, turns);
    const modular = summarizeFrom === 0;
    this.space = space;
    const main = machine.start();
    space.slot(main.self);
    const summaries = modular
      ? [main.self, ...system.actorSites.map((site) => system.identities.summary(site))].map((id) => space.summary(id))
      : [];
    summaries[0]?.admit(main);
    this.modular = modular
      ? new Modular(space, (move) => {
          for (const alarm of move.alarms) this.raise(alarm, 0, move);
        })
      : undefined;
    const components = (modular ? summaries : [space.withEmptyMailbox(main)]).map(({ id }) => id);
    const vector = Int32Array.from(this.wholeTurns ? [0, ...components] : components);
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
    return this.space.handled;
  }

  queueSizeOf(site: ActorSite): number {
    return this.space.queueSizes.get(site) ?? 0;
  }

  traffic(): Iterable<Sent> {
    return this.space.traffic();
  }

  /** Copies a state into `target`, which must have the width of the state space, and returns its length. */
  read(state: number, target: Int32Array): number {
    return this.states.read(state, target);
  }

  /** Raises an alarm that a whole state shows. */
  raiseAt(alarm: Alarm, state: number): void {
    const move = this.space.moves[this.arrivals.at(state)];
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
    for (const slot of this.space.slots) {
      if (!("declaredBound" in slot.identity.site)) continue;
      const { site } = slot.identity as ActorId;
      const summary = this.space.summaries.get(slot);
      const size = summary?.locals.size && summary.messages.size ? Number.POSITIVE_INFINITY : slot.peak;
      if (size >= (peaks.get(site)?.size ?? 0)) peaks.set(site, { size, at: slot.peakAt });
    }
    return peaks;
  }

  componentsOf(state: number): Component[] {
    this.reserve();
    const ids = this.current.subarray(this.wholeTurns ? 1 : 0, this.states.read(state, this.current));
    return [...ids].flatMap((id) => this.space.components[id] ?? []);
  }

  /** The components that are part of some state. Others exist only in the middle of a move. */
  componentsInUse(): Component[] {
    this.reserve();
    const used = new Uint8Array(this.space.components.length);
    for (let state = 0; state < this.states.size; state++) {
      const length = this.states.read(state, this.current);
      for (let slot = this.wholeTurns ? 1 : 0; slot < length; slot++) used[this.current[slot] as number] = 1;
    }
    return this.space.components.flatMap((component, id) => (component && used[id] ? component : []));
  }

  /** The moves from a state with their successors, or nothing if the search has not got that far. */
  transitionsOf(state: number): [ActorMove, number][] | undefined {
    if (state >= this.expanded) return undefined;
    const transitions: [ActorMove, number][] = [];
    // Looking is no part of the search, so the budget does not stop it.
    this.budget.lift();
    this.expand(state, (move, successor) => transitions.push([move, successor]));
    return transitions;
  }

  private expand(state: number, visit?: (move: ActorMove, successor: number) => void): void {
    const { space, states, wholeTurns } = this;
    this.budget.spend(4);
    this.reserve();
    const length = states.read(state, this.current);
    const holder = wholeTurns ? (this.current[TURN] as number) : 0;
    const { turns } = space;
    const allowed = turns?.allowed(space, this.current, length);
    let degree = 0;
    for (let slot = holder || (wholeTurns ? 1 : 0), end = holder ? holder + 1 : length; slot < end; slot++) {
      const component = space.components[this.current[slot] as number];
      if (component === undefined || allowed?.[slot] === 0) continue;
      const moves = (component.kind === "process" && component.moves) || space.movesOf(component, this.current, length);
      this.reserve();
      const { current, next } = this;
      for (const move of moves) {
        for (let index = 0; index < length; index++) next[index] = current[index] as number;
        next[slot] = move.component;
        if (wholeTurns) next[TURN] = component.kind === "process" && move.next.pending.kind === "access" ? slot : 0;
        let nextLength = length;
        for (const effect of move.effects) if (nextLength > 0) nextLength = this.apply(effect, nextLength, state, move);
        if (nextLength === 0) continue;
        turns?.passTime(space, next, nextLength);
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
  private apply(effect: SlotEffect, length: number, state: number, move: ActorMove): number {
    const { next, space } = this;
    const { slot } = effect;
    for (let index = length; index <= slot.index; index++) next[index] = 0;
    const component = space.components[next[slot.index] as number];
    if (effect.kind === "send") {
      // Only the global store can name an actor that does not exist yet.
      if (component === undefined || component.kind === "record") return 0;
      const arrival = space.arrive(component, effect.message);
      next[slot.index] = arrival.next.id;
      if (arrival.alarm) this.raise(arrival.alarm, state, move);
      if (arrival.size > slot.peak) [slot.peak, slot.peakAt] = [arrival.size, this.sighting(state, move)];
    } else if (effect.kind === "create" && component !== undefined) {
      const summary = space.summary(effect.component.local.self);
      if (component !== summary) summary.admit((component as Process).local);
      summary.admit(effect.component.local);
      next[slot.index] = summary.id;
    } else next[slot.index] = effect.component.id;
    return Math.max(length, slot.index + 1);
  }

  private add(vector: Int32Array, length: number, parent: number, move: number): number {
    const known = this.states.size;
    const state = this.states.intern(vector, length);
    if (state === known) {
      this.parents.push(parent);
      this.arrivals.push(move);
      this.degrees.push(0);
      if (this.space.turns?.isTransient(this.space, vector, length)) this.transients.push(state);
      else this.budget.states++;
      this.budget.charge(length >> 1);
    }
    return state;
  }

  private raise(alarm: Alarm, state: number, move: ActorMove): void {
    sight(this.alarms, alarm, () => this.sighting(state, move));
  }

  private sighting(state: number, move: ActorMove): Sighting {
    const path = (): ActorMove[] => {
      const moves = [move];
      for (let at = state; at > 0; at = this.parents.at(at))
        moves.push(present(this.space.moves[this.arrivals.at(at)]));
      return moves.reverse();
    };
    return { path };
  }

  private findOutdated(): void {
    const components = this.space.refresh();
    if (components.size === 0) return;
    this.reserve();
    for (let state = this.states.size - 1; state >= 0; state--) {
      const length = this.states.read(state, this.current);
      let index = this.wholeTurns ? 1 : 0;
      while (index < length && !components.has(this.current[index] as number)) index++;
      if (index < length) this.outdated.push(state);
      this.budget.charge(1 + (length >> 1));
    }
  }

  /** Makes room for slots that were added since the last call. */
  private reserve(): void {
    if (this.space.width <= this.current.length) return;
    const { current } = this;
    this.current = new Int32Array(2 * this.space.width);
    this.current.set(current);
    this.next = new Int32Array(2 * this.space.width);
  }
}
