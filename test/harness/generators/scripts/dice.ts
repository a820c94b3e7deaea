import fc from "fast-check";

/** Reads choices off a list of numbers. A roll of 0, as after the list's end, is always the plainest choice. */
export class Dice {
  private next = 0;

  constructor(private readonly rolls: readonly number[]) {}

  /** From 0 to `limit - 1`. */
  below(limit: number): number {
    return (this.rolls[this.next++] ?? 0) % limit;
  }

  chance(percent: number): boolean {
    return this.below(100) >= 100 - percent;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Makes one of the choices, each as often as its weight says. */
  weighted<T>(...choices: [weight: number, make: () => T][]): T {
    return this.pick(choices.flatMap(([weight, make]) => Array<() => T>(weight).fill(make)))();
  }

  times<T>(least: number, most: number, make: (index: number) => T): T[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }
}

/** Programs whose parts refer to each other are easier to write in order than to compose. They shrink with the rolls. */
export function written<T>(rolls: number, write: (dice: Dice) => T): fc.Arbitrary<T> {
  return fc.array(fc.noBias(fc.nat(9999)), { minLength: rolls, maxLength: rolls }).map((list) => write(new Dice(list)));
}
