/** The numbers that a program compares with. A count is widened up to one of them before it is widened to anything. */
import { remember } from "../../support/collections.js";
import type { Site, Value } from "./heap.js";

export class Thresholds {
  /** By comparison, the number that each side has always had, or null. */
  private readonly sides = new Map<Site, (number | null)[]>();

  note(site: Site, operands: readonly Value[]): void {
    const numbers = operands.map((value) => (typeof value === "number" && Number.isFinite(value) ? value : null));
    const sides = remember(this.sides, site, () => numbers);
    for (const [index, number] of numbers.entries()) if (sides[index] !== number) sides[index] = null;
  }

  private get all(): number[] {
    return [...this.sides.values()].flat().filter((number) => number !== null);
  }

  /** A guard with `<=` lets a count get one past its number. */
  above(value: number): number {
    return Math.min(...this.all.flatMap((number) => [number, number + 1]).filter((number) => number >= value));
  }

  below(value: number): number {
    return value >= 0
      ? 0
      : Math.max(...this.all.flatMap((number) => [number, number - 1]).filter((number) => number <= value));
  }
}
