import type { Propositions, Valuation } from "../model/actor-machine.js";
import type { ActorSystem } from "../model/actor-system.js";
import { quiescence } from "../model/event-alarms.js";
import type { ActorSite } from "../model/sites.js";
import { present } from "../support/errors.js";
import { Interner, VectorTable } from "../support/vector-table.js";
import type { Occupant, Process } from "./process.js";
import type { Search } from "./search.js";

/**
 * Whether the program has checks that only a whole state shows. A search proves them only if a `Judge` has seen its
 * states, and if it has kept every state at rest and every combination of the values in `Propositions.observed`.
 */
export function judgesStates({ semantics, properties }: ActorSystem): boolean {
  return semantics.rest !== undefined || properties.length > 0;
}

/** Goes over the states of a search, apart from its hot loop, for deadlocks and violated invariants. */
export class Judge {
  private readonly propositions: Propositions | undefined;
  private judged = 0;
  private vector = new Int32Array(0);
  /** The seats that the properties read, once their actors exist. */
  private seats: Map<ActorSite, number> | undefined;
  /** By occupant: a number for the values that the properties read of it. */
  private readonly views: number[] = [];
  private readonly viewTable = new Interner<number>();
  private readonly key: Int32Array;
  private keys = new VectorTable();
  private valuations: Valuation[] = [];

  constructor(
    private readonly search: Pick<Search, "world" | "stateCount" | "read" | "raiseAt">,
    /** The search skips the states in which a saturated mailbox has run empty. */
    private readonly saturating: boolean,
  ) {
    this.propositions = search.world.stepper.machine.propositions;
    this.key = new Int32Array(this.propositions?.observed.size ?? 0);
  }

  catchUp(finished: boolean): void {
    const { search, propositions } = this;
    const { isApproximate, system } = search.world.stepper.machine;
    const { semantics } = system;
    // What the store holds may have grown since a state was judged.
    if (finished && isApproximate) [this.judged, this.keys, this.valuations] = [0, new VectorTable(), []];
    for (; this.judged < search.stateCount; this.judged++) {
      const length = this.read(this.judged);
      const rests = semantics.rest && this.mayRest(length);
      if (!(rests || propositions) || search.world.turns?.isTransient(search.world, this.vector, length)) continue;
      if (rests) search.raiseAt(quiescence(semantics.rest), this.judged);
      if (propositions) for (const alarm of this.valuation().alarms) search.raiseAt(alarm, this.judged);
    }
  }

  /** Nothing for a state inside a turn. Equal valuations of the observed values are one object. */
  valuationOf(state: number): Valuation | undefined {
    const { world } = this.search;
    const length = this.read(state);
    return world.turns?.isTransient(world, this.vector, length) ? undefined : this.valuation();
  }

  private read(state: number): number {
    const { width } = this.search.world;
    if (this.vector.length < width) this.vector = new Int32Array(2 * width);
    return this.search.read(state, this.vector);
  }

  private occupant(seat: number): Occupant | undefined {
    return this.search.world.occupants[this.vector[seat] as number];
  }

  private mayRest(length: number): boolean {
    for (let seat = 0; seat < length; seat++) {
      const occupant = this.occupant(seat);
      if (occupant?.kind !== "process") continue;
      const { size } = occupant.mailbox;
      if (size > 0 && !(this.saturating && size === Number.POSITIVE_INFINITY)) return false;
      if (occupant.local.pending.kind !== "receive") return false;
    }
    return true;
  }

  private valuation(): Valuation {
    const { key } = this;
    const propositions = present(this.propositions);
    const { seats: all } = this.search.world;
    this.seats ??= new Map(
      [...propositions.observed].map((site) => [
        site,
        present(all.find(({ identity }) => identity.site === site)).index,
      ]),
    );
    const { seats } = this;
    let position = 0;
    for (const seat of seats.values()) {
      const occupant = this.occupant(seat);
      if (occupant?.kind !== "process") return propositions.worst;
      key[position++] = this.views[occupant.id] ?? this.view(occupant);
    }
    const id = this.keys.intern(key, position);
    this.valuations[id] ??= propositions.evaluate((site) => (this.occupant(present(seats.get(site))) as Process).local);
    return this.valuations[id];
  }

  private view({ id, local }: Process): number {
    const values = present(this.propositions).readOf(local);
    this.views[id] = this.viewTable.intern([], values, (view) => view);
    return this.views[id];
  }
}
