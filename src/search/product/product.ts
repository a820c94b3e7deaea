import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import type { Budget } from "../../model/budget.js";
import type { ActorSite } from "../../model/sites.js";
import type { Stepper } from "../../model/stepping.js";
import type { TransitionSystem, Visitor } from "../../model/transition-system.js";
import { present } from "../../support/errors.js";
import { spanKey } from "../../support/location.js";
import { IntegerList, VectorTable } from "../../support/vector-table.js";
import { TimedComponentSpace } from "../timed/component-space.js";
import { ComponentSpace } from "./component-space.js";
import type { ActorMove, Component, Process, SlotEffect } from "./components.js";
import { Modular } from "./modular.js";
import { Turns } from "./turns.js";

/** Under whole-turn stepping, this position of a vector names the slot of an actor that is in the middle of its turn. */
const TURN = 0;

/** Separate actors as one transition system. A state is a vector with a component in each slot. */
export class Product implements TransitionSystem<ActorMove> {
  readonly space: ComponentSpace;
  private readonly states = new VectorTable();
  private readonly budget: Budget;
  private readonly wholeTurns: boolean;
  /** 1 for a state inside a turn or the start-up, or after a failure that ends the run. */
  private readonly transients = new IntegerList();
  private readonly modular: Modular | undefined;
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
    this.modular = modular ? new Modular(space) : undefined;
    const components = (modular ? summaries : [space.withEmptyMailbox(main)]).map(({ id }) => id);
    const vector = Int32Array.from(this.wholeTurns ? [0, ...components] : components);
    this.add(vector, vector.length);
  }

  step(id: number): ActorMove {
    return present(this.space.moves[id]);
  }

  isTransient(state: number): boolean {
    return this.transients.at(state) === 1;
  }

  /** Copies a state into `target`, which must have the width of the state space, and returns its length. */
  read(state: number, target: Int32Array): number {
    return this.states.read(state, target);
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

  expand(state: number, visitor: Visitor): void {
    // In a modular search every move leads from the one state to itself.
    if (this.modular)
      return void this.modular.run((move) => {
        for (const alarm of move.alarms) visitor.alarm(move.id, alarm);
        visitor.transition(move.id, state);
      });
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
        for (const effect of move.effects)
          if (nextLength > 0) nextLength = this.apply(effect, nextLength, move, visitor);
        if (nextLength === 0) continue;
        turns?.passTime(space, next, nextLength);
        for (const alarm of move.alarms) visitor.alarm(move.id, alarm);
        const known = states.size;
        const successor = this.add(next, nextLength);
        if (successor === known) visitor.discover(move.id, successor);
        visitor.transition(move.id, successor);
        degree++;
      }
    }
    this.budget.charge((degree + 1) * (3 + (length >> 2)));
  }

  /** Applies an effect to `next`, and returns its new length, or 0 if the move cannot happen in this state. */
  private apply(effect: SlotEffect, length: number, move: ActorMove, visitor: Visitor): number {
    const { next, space } = this;
    const { slot } = effect;
    for (let index = length; index <= slot.index; index++) next[index] = 0;
    const component = space.components[next[slot.index] as number];
    if (effect.kind === "send") {
      // Only the global store can name an actor that does not exist yet.
      if (component === undefined || component.kind === "record") return 0;
      const arrival = space.arrive(component, effect.message);
      next[slot.index] = arrival.next.id;
      if (arrival.alarm) visitor.alarm(move.id, arrival.alarm);
      if (arrival.size > slot.peak) {
        slot.peak = arrival.size;
        visitor.peak(move.id, spanKey(slot.identity.site.span), arrival.size);
      }
    } else if (effect.kind === "create" && component !== undefined) {
      const summary = space.summary(effect.component.local.self);
      if (component !== summary) summary.admit((component as Process).local);
      summary.admit(effect.component.local);
      next[slot.index] = summary.id;
    } else next[slot.index] = effect.component.id;
    return Math.max(length, slot.index + 1);
  }

  private add(vector: Int32Array, length: number): number {
    const known = this.states.size;
    const state = this.states.intern(vector, length);
    if (state === known) {
      const isTransient = this.space.turns?.isTransient(this.space, vector, length) === true;
      this.transients.push(Number(isTransient));
      if (!isTransient) this.budget.states++;
      this.budget.charge(length >> 1);
    }
    return state;
  }

  /** The states whose components have new moves, since the store or a summary process has grown. */
  outdated(): number[] {
    const components = this.modular ? new Set() : this.space.refresh();
    const outdated: number[] = [];
    this.reserve();
    for (let state = 0; components.size > 0 && state < this.states.size; state++) {
      const length = this.states.read(state, this.current);
      let index = this.wholeTurns ? 1 : 0;
      while (index < length && !components.has(this.current[index] as number)) index++;
      if (index < length) outdated.push(state);
      this.budget.charge(1 + (length >> 1));
    }
    return outdated;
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
