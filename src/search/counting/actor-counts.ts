/** How many actors `main` makes at most. It takes no messages, so it can be run alone. */

import type { ActorSystem } from "../../model/actor-system.js";
import { type Budget, withinBudget } from "../../model/budget.js";
import type { Interned, Local } from "../../model/events.js";
import type { ActorId, RecordId } from "../../model/identities.js";
import type { ActorSite, ProgramPoint } from "../../model/sites.js";
import { Stepper } from "../../model/stepping.js";
import { Widened, WideningPolicy } from "../../model/widening.js";
import { remember } from "../../support/collections.js";

/** The most actors that a site ever makes. */
export type ActorCounts = ReadonlyMap<ProgramPoint, number>;

interface Position {
  readonly local: Local;
  readonly cells: ReadonlyMap<RecordId, Interned>;
}

/** Empty if `main` does not come to an end within the budget's allowance, or looks at what others can change. */
export function countActors(system: ActorSystem, budget: Budget): ActorCounts {
  const widening = new WideningPolicy(Number.POSITIVE_INFINITY);
  const machine = system.createMachine({ widening, budget });
  const stepper = new Stepper(machine, "ordered");
  // No two actors of one run have the same name, so no run has more than there are names.
  const children = new Map<ActorSite, Set<ActorId>>();
  const positions = new Map<string, Position>([["", { local: machine.start(), cells: new Map() }]]);
  let isAlone = true;

  const explore = (): void => {
    for (const { local, cells } of positions.values()) {
      const { pending } = local;
      const contents = pending.kind === "access" ? cells.get(pending.record) : undefined;
      if (pending.kind === "receive" && !local.hasBehavior) continue;
      isAlone = !local.hasBehavior && (pending.kind !== "access" || (pending.settled && contents !== undefined));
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
    if (!withinBudget(explore) || !isAlone || machine.store?.isUsed) return new Map();
  } catch (error) {
    if (error instanceof Widened) return new Map();
    throw error;
  }
  return new Map([...children].map(([site, names]) => [site, names.size]));
}
