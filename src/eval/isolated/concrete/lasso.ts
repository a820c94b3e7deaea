import type { Property } from "../../../ir/ir.js";
import { present } from "../../../support/errors.js";
import { holdsOn } from "../../../support/formula.js";
import type { Execution } from "./execution.js";

/**
 * Whether a concrete run, with its entries from `loopStart` on repeated for ever, is fair and violates the property.
 * This rests on nothing that a search or an automaton has found.
 */
export function violates(run: Execution, loopStart: number, { formula }: Property): boolean {
  const all = run.turnMonitor?.rests ?? [];
  const loop = all.findIndex(({ at }) => at === loopStart);
  const last = all.at(-1);
  if (!last || last.at !== run.log.length || last.state === undefined || last.state !== all[loop]?.state) return false;
  // Without a cycle the run has ended, and its last state repeats.
  const rests = loopStart === last.at ? all : all.slice(0, -1);
  const moved = new Set(run.log.slice(loopStart).map(({ actor }) => actor));
  const isStarved = last.enabled.some(
    (actor) => !moved.has(actor) && rests.slice(loop).every(({ enabled }) => enabled.includes(actor)),
  );
  const holds = (atom: number, position: number): boolean => present(rests[position]).valuation?.holds[atom] === true;
  return !isStarved && !holdsOn(formula, { length: rests.length, loop, holds });
}
