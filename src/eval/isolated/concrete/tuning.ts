import type { Literal } from "../../../ir/ir.js";
import { writeLiteral } from "../../../ir/literals.js";
import { type Execution, inputKey, type Supply } from "./execution.js";
import { type Comparison, SlopeObserver } from "./slopes.js";

/** Values for some inputs, by actor and index. */
type Plan = ReadonlyMap<string, Literal>;

/** Changes to the inputs of one run, by their position in it. */
type Changes = readonly (readonly [position: number, value: Literal])[];

const MAX_PLANS = 2000;
/** How many inputs of a run are tried with blind guesses. */
const GUESSED_INPUTS = 12;

/**
 * Repeats a run with other inputs until `done`. Each comparison that depends on an input proposes values that would
 * turn it the other way, and those that promise an outcome that no run has had yet are tried first.
 */
export function tune(
  run: (supply: Supply, observer: SlopeObserver) => Execution,
  initial: Supply,
  constants: readonly number[],
  maxRuns: number,
  done: () => boolean,
): void {
  const promising: Plan[] = [new Map()];
  const others: Plan[] = [];
  const proposed = new Set<string>();
  const covered = new Set<string>();

  for (let runs = 0; runs < maxRuns && !done(); runs++) {
    // Every fourth run is a long shot, so that a goal that cannot be met does not use them all.
    const plan = (runs % 4 === 3 ? others.shift() : undefined) ?? promising.shift() ?? others.shift();
    if (!plan) return;
    const observer = new SlopeObserver();
    const { inputs, handled } = run((input) => plan.get(inputKey(input)) ?? initial(input), observer);
    const known = covered.size;
    for (const { site, difference } of observer.comparisons) covered.add(`${site.id} ${Math.sign(difference)}`);
    for (const { id } of [...handled, ...inputs.map(({ site }) => site)]) covered.add(`${id}`);

    const propose = (queue: Plan[], changes: Changes): void => {
      if (proposed.size >= MAX_PLANS) return;
      const next = new Map(plan);
      for (const [position, value] of changes) if (inputs[position]) next.set(inputKey(inputs[position]), value);
      const signature = [...next]
        .map(([key, value]) => `${key}=${writeLiteral(value)}`)
        .sort()
        .join();
      if (!proposed.has(signature)) queue.push(next);
      proposed.add(signature);
    };
    const values = inputs.map(({ value }) => value);
    observer.comparisons.forEach((comparison, index) => {
      for (const sign of [0, 1, -1]) {
        if (sign === Math.sign(comparison.difference)) continue;
        const queue = covered.has(`${comparison.site.id} ${sign}`) ? others : promising;
        const held = observer.comparisons
          .slice(0, index)
          .findLast((earlier) => earlier.difference === 0 && earlier.slopes.size > 1);
        for (const changes of solve(comparison, sign, held, values)) propose(queue, changes);
      }
    });
    if (covered.size === known && runs > 0 && !values.some(({ kind }) => kind === "boolean")) continue;
    values.slice(0, GUESSED_INPUTS).forEach((value, position) => {
      for (const guess of guesses(value, constants)) propose(others, [[position, guess]]);
    });
  }
}

/** One step of Newton's method towards a difference of the given sign. A second input can keep `held` an equality. */
function solve(
  { difference, slopes }: Comparison,
  sign: number,
  held: Comparison | undefined,
  values: readonly Literal[],
): Changes[] {
  const solutions: (Changes[number] | undefined)[][] = [];
  const move = (position: number, by: number, slope: number): Changes[number] | undefined => {
    const value = values[position];
    if (!Number.isFinite(by)) return undefined;
    if (value?.kind === "real") return [position, { kind: "real", value: value.value + by + (sign / slope) * 1e-9 }];
    const past = sign === 0 ? Math.round(by) : sign * slope > 0 ? Math.floor(by) + 1 : Math.ceil(by) - 1;
    return value?.kind === "integer" ? [position, { kind: "integer", value: value.value + BigInt(past) }] : undefined;
  };
  for (const [position, slope] of slopes) {
    solutions.push([move(position, -difference / slope, slope)]);
    for (const [partner, weight] of held?.slopes ?? []) {
      const ratio = -(held?.slopes.get(position) ?? 0) / weight;
      if (partner === position || !ratio) continue;
      const combined = slope + ratio * (slopes.get(partner) ?? 0);
      const [first, before, other] = [
        move(position, -difference / combined, combined),
        values[position],
        values[partner],
      ];
      if (first?.[1].kind !== "integer" || before?.kind !== "integer" || other?.kind !== "integer") continue;
      const shift = Math.round(ratio * Number(first[1].value - before.value));
      if (Number.isFinite(shift))
        solutions.push([first, [partner, { kind: "integer", value: other.value + BigInt(shift) }]]);
    }
  }
  return solutions.flatMap((changes) => (changes.every((change) => change !== undefined) ? [changes] : []));
}

/** An input may also matter through a loop count or an index, which no comparison shows. */
function guesses(value: Literal, constants: readonly number[]): Literal[] {
  if (value.kind === "boolean") return [{ kind: "boolean", value: !value.value }];
  if (value.kind !== "integer") return [];
  const near = constants
    .slice(-16)
    .reverse()
    .flatMap((constant) => [BigInt(constant) + 1n, BigInt(constant)]);
  return [value.value + 1n, value.value + 2n, value.value - 1n, ...near].map((guess) => ({
    kind: "integer",
    value: guess,
  }));
}
