/**
 * A path that ends in a call, since it waits or has merged, need not leave the next one to start the move again. The call
 * goes back to a *checkpoint* that both have passed, and goes on from there as the next path.
 */

import type { Site, Value } from "../heap.js";
import { origins } from "../operations.js";
import type { Activation } from "../path.js";
import type { Runtime } from "../runtime.js";
import type { Halt } from "../signals.js";
import type { Mark, Trail } from "../trail.js";

/** The variables of the interpreter. */
export interface Registers {
  readonly pc: number;
  readonly merged: number;
  readonly empties: readonly (Site | undefined)[] | undefined;
}

export interface Checkpoint {
  /** How many decisions the path had taken. */
  readonly depth: number;
  readonly registers: Registers;
  readonly mark: Mark;
  /** What cannot be undone. The checkpoint is of use only while this stays the same. */
  readonly lasting: string;
  restore(): void;
}

const WORK = 6;

function lastingOf({ path }: Runtime, trail: Trail): string {
  return `${trail.losses} ${path.alarms.length} ${path.pins} ${path.scriptInputs}`;
}

export function takeCheckpoint(runtime: Runtime, activation: Activation, slots: Value[], registers: Registers): void {
  const { path, stack, heap, returned, thrownAt, calledFromOutside } = runtime;
  const { trail } = heap;
  // What a loop has widened cannot be taken back, and a graph needs each path from its start.
  if (!trail || runtime.precision.onStep || [...(activation.loops?.values() ?? [])].some(({ places }) => places))
    return;
  const { taint, isAside, dispatched, activations, joinLevel, points } = path;
  const { decisions, inputs, parts, sends, handlers, effects, script } = path;
  const lists: unknown[][] = [decisions, inputs, parts, sends, handlers, effects.sends, script?.trace ?? []];
  const lengths = lists.map(({ length }) => length);
  const [probes, values, origin] = [[...path.probes], [...slots], origins.get(slots)];
  const inert = stack.map((one) => one.inert);
  const restoreCall = activation.save();
  const restore = (): void => {
    for (const [index, list] of lists.entries()) list.length = lengths[index] as number;
    Object.assign(path, { taint, isAside, dispatched, activations, joinLevel, points, probes: [...probes] });
    Object.assign(runtime, { returned, thrownAt, calledFromOutside });
    Object.assign(slots, values);
    if (origin) origins.set(slots, origin);
    else origins.delete(slots);
    for (const [index, one] of stack.entries()) one.inert = inert[index];
    restoreCall();
  };
  runtime.budget.charge(WORK);
  const lasting = lastingOf(runtime, trail);
  activation.checkpoints ??= [];
  activation.checkpoints.push({ depth: decisions.length, registers, mark: trail.mark(), lasting, restore });
}

/** Makes the running path the next one, if that has passed a checkpoint of this call. */
export function backtrack(runtime: Runtime, { checkpoints = [] }: Activation, { reason }: Halt): Registers | undefined {
  const { path, heap } = runtime;
  // A search has no use for a path that an assumption rules out, but a replay has to know of it.
  const isDropped = reason === "merges" || (reason === "excluded" && path.fork !== undefined);
  const next = isDropped && checkpoints.length > 0 ? path.worklist?.peek() : undefined;
  if (!next || !heap.trail) return undefined;
  let shared = 0;
  while (shared < next.length && next[shared] === path.decisions[shared]) shared++;
  // The last decision of a path that has waited is its stop, which it has to take again to go on.
  const index = checkpoints.findLastIndex(({ depth }) => depth <= shared && depth < next.length);
  const checkpoint = checkpoints[index];
  if (checkpoint?.lasting !== lastingOf(runtime, heap.trail)) return undefined;
  checkpoints.length = index + 1;
  heap.trail.undoTo(checkpoint.mark);
  checkpoint.restore();
  path.prefix = path.worklist?.next() ?? next;
  runtime.budget.spend(WORK);
  return checkpoint.registers;
}
