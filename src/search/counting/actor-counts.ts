/**
 * How many actors the start-up of a system creates. The start-up is what the first actor, and each actor that it leads
 * to, does before it has a behavior. No message is taken in it, so each of these actors can be run alone.
 */

import { EXACT } from "../../model/abstraction.js";
import type { ActorMachine } from "../../model/actor-machine.js";
import type { ActorSystem } from "../../model/actor-system.js";
import { type Budget, Spent } from "../../model/budget.js";
import type { Interned, Local } from "../../model/events.js";
import type { RecordId } from "../../model/identities.js";
import type { ActorSite } from "../../model/sites.js";
import { Stepper } from "../../model/stepping.js";
import { Inapplicable } from "../../model/system.js";
import { Widened, WideningPolicy } from "../../model/widening.js";
import { remember } from "../../support/collections.js";
import { spanKey } from "../../support/location.js";

/**
 * The most actors that any start-up creates at a site, or infinity if that is not known. Sites go by their place in
 * the source, so the counts of a system with exact values serve a coarser one of the same program.
 */
export type ActorCounts = (site: ActorSite) => number;

export const UNCOUNTED: ActorCounts = () => Number.POSITIVE_INFINITY;

/** One actor in its start-up, with the shared records that it has made. */
interface Position {
  readonly local: Local;
  readonly records: ReadonlyMap<RecordId, Interned>;
  /** The ways on, by the numbers of positions. */
  readonly edges: { readonly next: number; readonly children: readonly number[] }[];
}

/** In states' worth of work. A start-up whose values are not exact seldom ends if it does not end soon. */
const MOST_STATES = 16_000;
const APPROXIMATE_PART = 1 / 8;

const counted = new WeakMap<ActorSystem, ActorCounts>();

/**
 * Knows nothing if the start-up does not end soon, or looks at what others can change. It has an allowance of its own,
 * and throws `Spent` only if a machine that draws on `budget` has used that up.
 */
export function countActors(system: ActorSystem, budget: Budget): ActorCounts {
  return remember(counted, system, () => {
    const own = budget.forRuns(Math.min(MOST_STATES, budget.maxStates));
    const widening = new WideningPolicy(EXACT);
    while (widening.widened.size === 0) {
      const machine = system.createMachine({ widening, budget: own });
      try {
        const positions = exploreStartUp(machine);
        return positions && !machine.store?.isUsed && !machine.missesSteps ? countsIn(positions) : UNCOUNTED;
      } catch (signal) {
        if (signal instanceof Inapplicable || (signal instanceof Spent && !own.hasAllowance)) break;
        if (!(signal instanceof Widened)) throw signal;
      }
    }
    return UNCOUNTED;
  });
}

function exploreStartUp(machine: ActorMachine): Position[] | undefined {
  const { budget } = machine;
  const used = budget.meter();
  const stepper = new Stepper(machine, "ordered");
  const positions: Position[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (local: Local, records: Position["records"]): number => {
    const key = `${local.id} ${[...records].map(([record, { id }]) => `${record.id}:${id}`)}`;
    return remember(numbers, key, () => positions.push({ local, records, edges: [] }) - 1);
  };
  const noRecords = new Map<RecordId, Interned>();
  numberOf(machine.start(), noRecords);
  for (const { local, records, edges } of positions) {
    const { pending } = local;
    if (local.hasBehavior || pending.kind === "receive") continue;
    if (machine.isApproximate && used() > APPROXIMATE_PART * budget.maxStates) return undefined;
    const contents = pending.kind === "access" ? records.get(pending.record) : undefined;
    if (pending.kind === "access" && !(pending.settled && contents)) return undefined;
    for (const { events, next } of stepper.compose(local, contents)) {
      budget.spend(10 + records.size);
      const after = new Map(records);
      const children: number[] = [];
      for (const event of events) {
        if (event.kind === "publish") after.set(event.record, event.contents);
        else if (event.kind === "create") children.push(numberOf(event.child, noRecords));
      }
      edges.push({ next: numberOf(next, after), children });
    }
  }
  return positions;
}

function countsIn(positions: readonly Position[]): ActorCounts {
  const places = positions.map(({ local }) => local.self.site.span);
  const known = new Map<ActorSite, number>();
  return (site) =>
    remember(known, site, () => {
      const place = spanKey(site.span);
      return mostCreated(
        positions,
        places.map((span) => spanKey(span) === place),
      );
    });
}

/** The longest path, where each child that `isCounted` adds 1. A create makes a new name, so it is on no cycle. */
function mostCreated(positions: readonly Position[], isCounted: readonly boolean[]): number {
  const most = positions.map(() => 0);
  const from = (position: number): number => most[position] as number;
  for (let hasGrown = true; hasGrown; ) {
    hasGrown = false;
    for (let at = positions.length - 1; at >= 0; at--) {
      for (const { next, children } of (positions[at] as Position).edges) {
        const total = children.reduce((sum, child) => sum + Number(isCounted[child]) + from(child), from(next));
        if (total > from(at)) [most[at], hasGrown] = [total, true];
      }
    }
  }
  return from(0);
}
