import type { Operation } from "../code.js";
import type { Observer } from "../events.js";
import { isNumber, subtract, toFloat } from "../numbers.js";
import type { OwnedValue, OwnedValues } from "../values.js";

/** How much a number changes for each unit of change in an input, by the input's position in the run. */
export type Slopes = ReadonlyMap<number, number>;

/** A comparison whose outcome depends on inputs. */
export interface Comparison {
  readonly site: Operation;
  /** The left side less the right. */
  readonly difference: number;
  readonly slopes: Slopes;
}

const MAX_COMPARISONS = 200;
const MAX_INPUTS_PER_NUMBER = 8;

/** Differentiates a run by its inputs as it goes, which tells how to change an input so that a test comes out otherwise. */
export class SlopeObserver implements Observer {
  readonly comparisons: Comparison[] = [];
  private readonly slopes = new Map<OwnedValue, Slopes>();
  private inputCount = 0;

  computed(site: Operation, operands: readonly OwnedValue[], result: OwnedValue, values: OwnedValues): OwnedValue {
    if (this.comparisons.length >= MAX_COMPARISONS) return result;
    const { operator } = site;
    const [left = result, right = result] = operands;
    let slopes: Slopes | undefined;
    if (operator.kind === "input") slopes = new Map([[this.inputCount++, 1]]);
    else if (operator.kind === "primitive" && (this.slopes.has(left) || this.slopes.has(right))) {
      if (result.kind === "boolean") this.compared(site, left, right);
      if (["divide", "quotient", "remainder", "modulo"].includes(operator.name))
        this.compared(site, right, values.integer(0n));
      if (isNumber(left) && isNumber(right) && isNumber(result)) {
        slopes = this.combine(
          left,
          right,
          ...derivatives(operator.name, toFloat(left), toFloat(right), toFloat(result)),
        );
      }
    }
    if (!slopes || !isNumber(result)) return result;
    const standIn = values.distinct(result);
    this.slopes.set(standIn, slopes);
    return standIn;
  }

  compared(site: Operation, left: OwnedValue, right: OwnedValue): void {
    if (this.comparisons.length >= MAX_COMPARISONS || !isNumber(left) || !isNumber(right)) return;
    const slopes = this.combine(left, right, 1, -1);
    if (slopes.size > 0) this.comparisons.push({ site, difference: toFloat(subtract(left, right)), slopes });
  }

  private combine(left: OwnedValue, right: OwnedValue, byLeft: number, byRight: number): Slopes {
    const sum = new Map<number, number>();
    for (const [input, slope] of this.slopes.get(left) ?? []) sum.set(input, slope * byLeft);
    for (const [input, slope] of this.slopes.get(right) ?? []) sum.set(input, (sum.get(input) ?? 0) + slope * byRight);
    return new Map([...sum].slice(-MAX_INPUTS_PER_NUMBER));
  }
}

/** The derivatives of an operation by its two operands. What rounds or wraps around counts as a straight line. */
function derivatives(name: string, left: number, right: number, result: number): [number, number] {
  switch (name) {
    case "add":
      return [1, 1];
    case "subtract":
      return [1, -1];
    case "multiply":
      return [right, left];
    case "divide":
    case "quotient":
      return [1 / right, -left / right ** 2];
    case "power":
      return [right * left ** (right - 1), left > 0 ? result * Math.log(left) : 0];
    case "sqrt":
      return [0.5 / result, 0];
    default:
      return [1, 0];
  }
}
