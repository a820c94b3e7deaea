/**
 * The Büchi automaton of a formula, by a tableau. A state is what the rest of a run still owes. States are made as a
 * search asks for them, letter by letter.
 */

import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import type { Formula } from "../../support/formula.js";

/** A formula with negation only on atoms. Equal ones are one object. */
type Normal = { readonly id: number } & (
  | { readonly kind: "constant"; readonly value: boolean }
  | { readonly kind: "atom"; readonly atom: number; readonly value: boolean }
  | { readonly kind: "next"; readonly left: Normal }
  | { readonly kind: "and" | "or" | "until" | "release"; readonly left: Normal; readonly right: Normal }
);

/** One way to meet some formulas on one letter. Both sets have a bit for each formula. */
interface Way {
  /** What must hold from the next position on. */
  readonly owed: bigint;
  /** The untils that it has put off. A run is accepted if it puts none off for ever. */
  readonly postponed: bigint;
}

const DONE: readonly Way[] = [{ owed: 0n, postponed: 0n }];

function bit({ id }: Normal): bigint {
  return 1n << BigInt(id);
}

export class Automaton {
  /** The first state is 0. `level` counts the untils, in their order, that have been met since it was last accepting. */
  private readonly states: { readonly owed: bigint; readonly level: number }[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly formulas = new Map<string, Normal>();
  private readonly untils: Normal[];

  /** It accepts the runs of which `formula` holds. `spend` hears of the work, and may throw to end it. */
  constructor(
    formula: Formula,
    private readonly spend: (work: number) => void = () => {},
  ) {
    const root = this.normal(formula, true);
    this.untils = [...this.formulas.values()].filter(({ kind }) => kind === "until");
    this.state(bit(root), 0);
  }

  isAccepting(state: number): boolean {
    return this.states[state]?.level === this.untils.length;
  }

  successors(state: number, holds: (atom: number) => boolean): number[] {
    const { owed, level } = present(this.states[state]);
    const known = new Map<Normal, readonly Way[]>();
    const ways = (formula: Normal): readonly Way[] =>
      remember(known, formula, () => {
        switch (formula.kind) {
          case "constant":
            return formula.value ? DONE : [];
          case "atom":
            return holds(formula.atom) === formula.value ? DONE : [];
          case "next":
            return [{ owed: bit(formula.left), postponed: 0n }];
          case "and":
            return this.both(ways(formula.left), ways(formula.right));
          case "or":
            return this.least([...ways(formula.left), ...ways(formula.right)]);
          case "until":
            return this.least([
              ...ways(formula.right),
              ...this.both(ways(formula.left), [{ owed: bit(formula), postponed: bit(formula) }]),
            ]);
          case "release":
            return this.both(ways(formula.right), [...ways(formula.left), { owed: bit(formula), postponed: 0n }]);
        }
      });
    const all = [...this.formulas.values()]
      .filter((formula) => owed & bit(formula))
      .reduce((sofar, formula) => this.both(sofar, ways(formula)), DONE);
    return all.map((way) => {
      let next = level === this.untils.length ? 0 : level;
      while (next < this.untils.length && !(way.postponed & bit(present(this.untils[next])))) next++;
      return this.state(way.owed, next);
    });
  }

  private both(first: readonly Way[], second: readonly Way[]): Way[] {
    return this.least(
      first.flatMap((a) => second.map((b) => ({ owed: a.owed | b.owed, postponed: a.postponed | b.postponed }))),
    );
  }

  /** Leaves out each way that owes and puts off all that another does. */
  private least(ways: readonly Way[]): Way[] {
    this.spend(10 + 2 * ways.length ** 2);
    const covers = (a: Way, b: Way): boolean =>
      (a.owed | b.owed) === b.owed && (a.postponed | b.postponed) === b.postponed;
    return ways.filter(
      (way, index) =>
        !ways.some((other, at) => at !== index && covers(other, way) && (at < index || !covers(way, other))),
    );
  }

  private state(owed: bigint, level: number): number {
    return remember(this.numbers, `${owed.toString(32)} ${level}`, () => this.states.push({ owed, level }) - 1);
  }

  private intern(key: string, make: (id: number) => Normal): Normal {
    return remember(this.formulas, key, () => make(this.formulas.size));
  }

  /** The formula if `value` is true, and else its negation. */
  private normal(formula: Formula, value: boolean): Normal {
    const constant = (truth: boolean): Normal =>
      this.intern(`${truth}`, (id) => ({ id, kind: "constant", value: truth }));
    const join = (kind: "and" | "or" | "until" | "release", left: Normal, right: Normal): Normal =>
      this.intern(`${kind} ${left.id} ${right.id}`, (id) => ({ id, kind, left, right }));
    switch (formula.kind) {
      case "atom":
        return this.intern(`${formula.atom} ${value}`, (id) => ({ id, kind: "atom", atom: formula.atom, value }));
      case "not":
        return this.normal(formula.operand, !value);
      case "next": {
        const left = this.normal(formula.operand, value);
        return this.intern(`next ${left.id}`, (id) => ({ id, kind: "next", left }));
      }
      case "always":
      case "eventually": {
        const someday = (formula.kind === "eventually") === value;
        return join(someday ? "until" : "release", constant(someday), this.normal(formula.operand, value));
      }
      default: {
        const [left, right] = [this.normal(formula.left, value), this.normal(formula.right, value)];
        if (formula.kind === "until") return join(value ? "until" : "release", left, right);
        if (formula.kind === "weak-until")
          return join(value ? "release" : "until", right, join(value ? "or" : "and", left, right));
        return join((formula.kind === "and") === value ? "and" : "or", left, right);
      }
    }
  }
}
