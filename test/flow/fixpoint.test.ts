import fc from "fast-check";
import { expect, test } from "vitest";
import { Computation, Dependency, Fixpoint } from "../../src/flow/fixpoint.js";
import { runs } from "../harness/properties.js";

/** Sets of bits are the lattice. A term reads a cell or a summary, and only once its guard has the bit. */
type Term = { guard: number; bit: number; source: number; isSummary: boolean; shift: number };

const [CELLS, SUMMARIES] = [5, 4];
const below = (limit: number) => fc.nat(limit - 1);
const terms = fc.array(
  fc.record({ guard: below(CELLS), bit: below(3), source: below(CELLS), isSummary: fc.boolean(), shift: below(3) }),
  { minLength: 1, maxLength: 3 },
);
const systems = fc.record({
  start: fc.array(below(8), { minLength: CELLS, maxLength: CELLS }),
  summaries: fc.array(terms, { minLength: SUMMARIES, maxLength: SUMMARIES }),
  tasks: fc.array(fc.record({ target: below(CELLS), terms, isEager: fc.boolean() }), { minLength: 2, maxLength: 8 }),
});

/** A summary uses only those before `limit`, so that none is recursive. */
function evaluate(all: Term[], limit: number, cell: (at: number) => number, summary: (at: number) => number) {
  const termValue = ({ guard, bit, source, isSummary, shift }: Term) =>
    cell(guard) & (1 << bit) ? ((isSummary && source < limit ? summary(source) : cell(source)) << shift) & 255 : 0;
  return all.reduce((bits, term) => bits | termValue(term), 0);
}

class Summary extends Computation {
  value = 0;

  constructor(private readonly work: () => number) {
    super();
  }

  compute() {
    const before = this.value;
    this.value = this.work();
    return this.value !== before;
  }
}

test("the fixed point is that of naive iteration", () => {
  const property = fc.property(systems, ({ start, summaries, tasks }) => {
    const expected = [...start];
    const naive = (all: Term[], limit: number): number =>
      evaluate(
        all,
        limit,
        (at) => expected[at],
        (at) => naive(summaries[at], at),
      );
    for (let before = ""; before !== `${expected}`; ) {
      before = `${expected}`;
      for (const { target, terms } of tasks) expected[target] |= naive(terms, SUMMARIES);
    }

    const fixpoint = new Fixpoint();
    const cells = start.map((value) => Object.assign(new Dependency(), { value }));
    const read = (at: number) => {
      fixpoint.read(cells[at]);
      return cells[at].value;
    };
    const use = (at: number) => {
      fixpoint.use(known[at]);
      return known[at].value;
    };
    const known: Summary[] = summaries.map((all, at) => new Summary(() => evaluate(all, at, read, use)));
    for (const { target, terms, isEager } of tasks) {
      fixpoint[isEager ? "start" : "schedule"](() => {
        const cell = cells[target];
        const value = evaluate(terms, SUMMARIES, read, use) | cell.value;
        if (value === cell.value) return;
        cell.value = value;
        fixpoint.changed(cell);
      });
    }
    fixpoint.solve();
    expect(cells.map(({ value }) => value)).toEqual(expected);
  });
  fc.assert(property, runs(8000));
});

test("a task is not done again for a summary whose result has stayed the same", () => {
  const [fixpoint, cell] = [new Fixpoint(), Object.assign(new Dependency(), { value: 1 })];
  const sign = new Summary(() => {
    fixpoint.read(cell);
    return Math.sign(cell.value);
  });
  const seen: number[] = [];
  fixpoint.start(() => {
    fixpoint.use(sign);
    seen.push(sign.value);
  });
  for (const value of [2, 3, -1]) {
    cell.value = value;
    fixpoint.changed(cell);
    fixpoint.solve();
  }
  expect(seen).toEqual([1, -1]);
});
