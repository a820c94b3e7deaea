import type { Propositions } from "../../model/actor-machine.js";
import type { Alarm } from "../../model/alarms.js";
import type { Local } from "../../model/events.js";
import type { ActorSite } from "../../model/sites.js";
import { present } from "../../support/errors.js";
import { Interner, VectorTable } from "../../support/vector-table.js";
import type { PackedSlot } from "./packed-slot.js";

interface Watched {
  readonly slot: PackedSlot;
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
    private readonly slots: readonly PackedSlot[],
  ) {
    this.key = new Int32Array(this.propositions.observed.size);
  }

  /** The state must be one between turns. */
  violatedIn(state: Int32Array): readonly Alarm[] {
    const { key, propositions } = this;
    this.watched ??= [...propositions.observed].map((site) => ({ slot: this.slotOf(site), views: [] }));
    let position = 0;
    for (const { slot, views } of this.watched) {
      const content = slot.content.read(state);
      while (views.length <= content) views.push(-1);
      if (views[content] === -1) views[content] = this.viewOf(slot.contents[content] as Local);
      key[position++] = views[content] as number;
    }
    const id = this.keys.intern(key, position);
    return this.violations[id] ?? this.evaluate(id, state);
  }

  private evaluate(id: number, state: Int32Array): readonly Alarm[] {
    const localOf = (site: ActorSite): Local =>
      this.slotOf(site).contents[this.slotOf(site).content.read(state)] as Local;
    this.violations[id] = this.propositions.evaluate(localOf).alarms;
    return this.violations[id];
  }

  private slotOf(site: ActorSite): PackedSlot {
    return present(this.slots.find(({ identity }) => identity.site === site));
  }

  private viewOf(local: Local): number {
    const values = this.propositions.readOf(local);
    return this.viewTable.intern([], values, (view) => view);
  }
}
