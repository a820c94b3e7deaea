/** How many actors `main` makes at most. It takes no messages, so it can be run alone. */

import type { ActorSite, Site } from "../../eval/isolated/code.js";
import { everyInput } from "../../eval/isolated/inputs.js";
import { Machine } from "../../eval/isolated/machine.js";
import type { RecordValue } from "../../eval/isolated/values.js";
import { type Budget, withinBudget } from "../../model/budget.js";
import type { Local } from "../../model/events.js";
import type { ActorId, RecordId } from "../../model/identities.js";
import { Stepper } from "../../model/stepping.js";
import { Precision, Widened } from "../../model/widening.js";
import { remember } from "../../support/collections.js";
import { FEW_CHOICES } from "../rung.js";
import type { System } from "../system.js";

/** The most actors that a site ever makes. */
export type Census = ReadonlyMap<Site, number>;

interface Position {
  readonly local: Local;
  readonly cells: ReadonlyMap<RecordId, RecordValue>;
}

/** Empty if `main` does not come to an end within the budget's allowance, or looks at what others can change. */
export function takeCensus(system: System, budget: Budget): Census {
  const precision = new Precision(Number.POSITIVE_INFINITY);
  const machine = new Machine({ ...system, precision, budget, inputs: everyInput(system.code, FEW_CHOICES) });
  const stepper = new Stepper(machine, "ordered");
  // No two actors of one run have the same name, so no run has more than there are names.
  const children = new Map<ActorSite, Set<ActorId>>();
  const positions = new Map<string, Position>([["", { local: machine.start(), cells: new Map() }]]);
  let isAlone = true;

  const explore = (): void => {
    for (const { local, cells } of positions.values()) {
      const { pending } = local;
      const contents = pending.kind === "access" ? cells.get(pending.record) : undefined;
      if (pending.kind === "receive" && !local.behavior) continue;
      isAlone = !local.behavior && (pending.kind !== "access" || (pending.settled && contents !== undefined));
      if (!isAlone) return;
      for (const { events, next } of stepper.compose(local, contents)) {
        budget.spend(10 + cells.size);
        const after = new Map(cells);
        for (const event of events) {
          if (event.kind === "publish") after.set(event.record, event.contents);
          if (event.kind === "create") remember(children, event.child.self.site, () => new Set()).add(event.child.self);
        }
        const key = `${next.id} ${[...after].map(([record, { id }]) => `${record.id}:${id}`)}`;
        if (!positions.has(key)) positions.set(key, { local: next, cells: after });
      }
    }
  };

  try {
    if (!withinBudget(explore) || !isAlone || machine.store.isUsed) return new Map();
  } catch (error) {
    if (error instanceof Widened) return new Map();
    throw error;
  }
  return new Map([...children].map(([site, names]) => [site, names.size]));
}
