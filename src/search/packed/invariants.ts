import type { Propositions } from "../../model/actor-machine.js";
import type { Alarm } from "../../model/alarms.js";
import type { Local } from "../../model/events.js";
import type { ActorSite } from "../../model/sites.js";
import { present } from "../../support/errors.js";
import { Interner, VectorTable } from "../../support/vector-table.js";
import type { Chair } from "./chair.js";

interface Watched {
  readonly chair: Chair;
  /** By local state: a number for the values that the properties read of it. */
  readonly views: number[];
}

/** The invariants that a packed state violates. They are evaluated once for each combination of what they read. */
export class Invariants {
  private watched: Watched[] | undefined;
  private readonly viewTable = new Interner<number>();
  private readonly key: Int32Array;
  private readonly keys = new VectorTable();
  private readonly violations: (readonly Alarm[])[] = [];

  constructor(
    private readonly propositions: Propositions,
    private readonly chairs: readonly Chair[],
  ) {
    this.key = new Int32Array(this.propositions.observed.size);
  }

  /** The state must be one between turns. */
  violatedIn(state: Int32Array): readonly Alarm[] {
    const { key, propositions } = this;
    this.watched ??= [...propositions.observed].map((site) => ({ chair: this.chairOf(site), views: [] }));
    let position = 0;
    for (const { chair, views } of this.watched) {
      const holder = chair.holder.read(state);
      while (views.length <= holder) views.push(-1);
      if (views[holder] === -1) views[holder] = this.viewOf(chair.holders[holder] as Local);
      key[position++] = views[holder] as number;
    }
    const id = this.keys.intern(key, position);
    return this.violations[id] ?? this.evaluate(id, state);
  }

  private evaluate(id: number, state: Int32Array): readonly Alarm[] {
    const localOf = (site: ActorSite): Local =>
      this.chairOf(site).holders[this.chairOf(site).holder.read(state)] as Local;
    this.violations[id] = this.propositions.evaluate(localOf).alarms;
    return this.violations[id];
  }

  private chairOf(site: ActorSite): Chair {
    return present(this.chairs.find(({ identity }) => identity.site === site));
  }

  private viewOf(local: Local): number {
    const values = this.propositions.readOf(local);
    return this.viewTable.intern([], values, (view) => view);
  }
}
