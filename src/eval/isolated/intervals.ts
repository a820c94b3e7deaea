import type { OwnedValue } from "./values.js";

/** The integers from `low` to `high`, either of which may be infinite. */
export interface Interval {
  readonly low: number;
  readonly high: number;
  /** One integer between them that is left out. Only tests of equality make and use it. */
  readonly except?: number;
}

export const SAFE = Number.MAX_SAFE_INTEGER;

/** An interval that holds the value, if it is certain to be an exact integer. */
export function intervalOf(value: OwnedValue | undefined): Interval | undefined {
  if (value?.kind === "range") return value;
  if (value?.kind !== "integer") return undefined;
  const number = Number(value.value);
  if (number > SAFE) return { low: SAFE, high: Number.POSITIVE_INFINITY };
  return number < -SAFE ? { low: Number.NEGATIVE_INFINITY, high: -SAFE } : { low: number, high: number };
}

export function contains({ low, high, except }: Interval, number: number): boolean {
  return low <= number && number <= high && number !== except;
}

export function add(a: Interval, b: Interval): Interval {
  return { low: a.low + b.low, high: a.high + b.high };
}

export function subtract(a: Interval, b: Interval): Interval {
  return { low: a.low - b.high, high: a.high - b.low };
}

export function multiply(a: Interval, b: Interval): Interval {
  // An infinite bound is not a member, so its product with zero is zero.
  const products = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high].map((product) => product || 0);
  return { low: Math.min(...products), high: Math.max(...products) };
}

/** Nothing where the exponent may be negative, and the result no integer. */
export function power(base: Interval, exponent: Interval): Interval | undefined {
  const isSquare = exponent.low === exponent.high && exponent.low % 2 === 0;
  const low = base.low >= 0 || isSquare ? Number(base.low > 0) : Number.NEGATIVE_INFINITY;
  return exponent.low < 0 ? undefined : { low, high: Number.POSITIVE_INFINITY };
}

function magnitude({ low, high }: Interval): number {
  return Math.max(Math.abs(low), Math.abs(high));
}

// The three divisions leave out a divisor of zero, which their caller reports.

export function quotient(a: Interval, b: Interval): Interval {
  if (b.low >= 0) {
    const divided = (bound: number): number =>
      Number.isFinite(bound) ? Number(BigInt(bound) / BigInt(Math.max(b.low, 1))) : bound;
    return { low: Math.min(divided(a.low), 0), high: Math.max(divided(a.high), 0) };
  }
  return { low: -magnitude(a), high: magnitude(a) };
}

export function remainder(a: Interval, b: Interval): Interval {
  const most = magnitude(b) - 1;
  return { low: Math.max(Math.min(a.low, 0), -most), high: Math.min(Math.max(a.high, 0), most) };
}

export function modulo(_: Interval, b: Interval): Interval {
  return { low: Math.min(b.low + 1, 0), high: Math.max(b.high - 1, 0) };
}

export type Narrowing = readonly [Interval, Interval] | undefined;

function unlessEmpty(...sides: [Interval, Interval]): Narrowing {
  return sides.every(({ low, high, except }) => low < high || (low === high && low !== except)) ? sides : undefined;
}

/** What is left of the two when `a + gap <= b`, or nothing when that cannot be. */
export function whenBelow(a: Interval, b: Interval, gap: 0 | 1): Narrowing {
  return unlessEmpty(
    { low: a.low, high: Math.min(a.high, b.high - gap), except: a.except },
    { low: Math.max(b.low, a.low + gap), high: b.high, except: b.except },
  );
}

export function whenEqual(a: Interval, b: Interval): Narrowing {
  const [low, high] = [Math.max(a.low, b.low), Math.min(a.high, b.high)];
  return unlessEmpty({ low, high, except: a.except }, { low, high, except: b.except });
}

export function whenDifferent(a: Interval, b: Interval): Narrowing {
  const without = ({ low, high, except }: Interval, { low: other, high: otherHigh }: Interval): Interval => {
    if (other !== otherHigh) return { low, high, except };
    // Of two holes the first is kept, unless the second is zero, which guards a division.
    return {
      low: low === other ? low + 1 : low,
      high: high === other ? high - 1 : high,
      except: other === 0 ? 0 : (except ?? other),
    };
  };
  return unlessEmpty(without(a, b), without(b, a));
}

/** Holds both. A bound that moves goes on to the next threshold, so that a growing counter soon stops growing. */
export function widen(old: Interval, added: Interval, thresholds: readonly number[]): Interval {
  return {
    low: added.low >= old.low ? old.low : (thresholds.findLast((t) => t <= added.low) ?? Number.NEGATIVE_INFINITY),
    high: added.high <= old.high ? old.high : (thresholds.find((t) => t >= added.high) ?? Number.POSITIVE_INFINITY),
  };
}
