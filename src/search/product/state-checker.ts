import type { Propositions, Valuation } from "../../model/actor-machine.js";
import type { ActorSystem } from "../../model/actor-system.js";
import type { Alarm } from "../../model/alarms.js";
import { quiescence } from "../../model/event-alarms.js";
import type { ActorSite } from "../../model/sites.js";
import { present } from "../../support/errors.js";
import { Interner, VectorTable } from "../../support/vector-table.js";
import type { ComponentSpace } from "./component-space.js";
import type { Component, Process } from "./components.js";

/**
 * Whether the program has checks that only a whole state shows. A search proves them only if a `StateChecker` has seen its
 * states, and if it has kept every state at rest and every combination of the values in `Propositions.observed`.
 */
export function checksStates({ semantics, properties }: ActorSystem): boolean {
  return semantics.rest !== undefined || properties.length > 0;
}

export interface StoredStates {
  readonly space: ComponentSpace;
  readonly stateCount: number;
  /** Copies a state into `target`, which must have the width of the space, and returns its length. */
  read(state: number, target: Int32Array): number;
  raiseAt(alarm: Alarm, state: number): void;
}

/** Goes over the states of a search, apart from its hot loop, for deadlocks and violated invariants. */
export class StateChecker {
  private readonly propositions: Propositions | undefined;
  private checked = 0;
  private vector = new Int32Array(0);
  /** The slots that the properties read, once their actors exist. */
  private slots: Map<ActorSite, number> | undefined;
  /** By component: a number for the values that the properties read of it. */
  private readonly views: number[] = [];
  private readonly viewTable = new Interner<number>();
  private readonly key: Int32Array;
  private keys = new VectorTable();
  private valuations: Valuation[] = [];

  constructor(
    private readonly search: StoredStates,
    /** The search skips the states in which a saturated mailbox has run empty. */
    private readonly saturating: boolean,
  ) {
    this.propositions = search.space.stepper.machine.propositions;
    this.key = new Int32Array(this.propositions?.observed.size ?? 0);
  }

  catchUp(finished: boolean): void {
    const { search, propositions } = this;
    const { isApproximate, system } = search.space.stepper.machine;
    const { semantics } = system;
    // What the store holds may have grown since a state was checked.
    if (finished && isApproximate) [this.checked, this.keys, this.valuations] = [0, new VectorTable(), []];
    for (; this.checked < search.stateCount; this.checked++) {
      const length = this.read(this.checked);
      const rests = semantics.rest && this.mayRest(length);
      if (!(rests || propositions) || search.space.turns?.isTransient(search.space, this.vector, length)) continue;
      if (rests) search.raiseAt(quiescence(semantics.rest), this.checked);
      if (propositions) for (const alarm of this.valuation().alarms) search.raiseAt(alarm, this.checked);
    }
  }

  /** Nothing for a state inside a turn. Equal valuations of the observed values are one object. */
  valuationOf(state: number): Valuation | undefined {
    const { space } = this.search;
    const length = this.read(state);
    return space.turns?.isTransient(space, this.vector, length) ? undefined : this.valuation();
  }

  private read(state: number): number {
    const { width } = this.search.space;
    if (this.vector.length < width) this.vector = new Int32Array(2 * width);
    return this.search.read(state, this.vector);
  }

  private component(slot: number): Component | undefined {
    return this.search.space.components[this.vector[slot] as number];
  }

  private mayRest(length: number): boolean {
    for (let slot = 0; slot < length; slot++) {
      const component = this.component(slot);
      if (component?.kind !== "process") continue;
      const { size } = component.mailbox;
      if (size > 0 && !(this.saturating && size === Number.POSITIVE_INFINITY)) return false;
      if (component.local.pending.kind !== "receive") return false;
    }
    return true;
  }

  private valuation(): Valuation {
    const { key } = this;
    const propositions = present(this.propositions);
    const { slots: all } = this.search.space;
    this.slots ??= new Map(
      [...propositions.observed].map((site) => [
        site,
        present(all.find(({ identity }) => identity.site === site)).index,
      ]),
    );
    const { slots } = this;
    let position = 0;
    for (const slot of slots.values()) {
      const component = this.component(slot);
      if (component?.kind !== "process") return propositions.worst;
      key[position++] = this.views[component.id] ?? this.view(component);
    }
    const id = this.keys.intern(key, position);
    this.valuations[id] ??= propositions.evaluate(
      (site) => (this.component(present(slots.get(site))) as Process).local,
    );
    return this.valuations[id];
  }

  private view({ id, local }: Process): number {
    const values = present(this.propositions).readOf(local);
    this.views[id] = this.viewTable.intern([], values, (view) => view);
    return this.views[id];
  }
}
