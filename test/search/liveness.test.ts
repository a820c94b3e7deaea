import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Automaton } from "../../src/search/liveness/buchi.js";
import { findViolation } from "../../src/search/liveness/nested-search.js";
import { seededRandom } from "../../src/support/collections.js";
import { holdsOn, invariantsOf } from "../../src/support/formula.js";
import { project } from "../harness/cli.js";
import { runs } from "../harness/properties.js";
import { check } from "../harness/rebeca.js";
import { IS_FULL_SIZE } from "../harness/sizes.js";

const KINDS = ["not", "next", "always", "eventually", "and", "or", "until", "weak-until"];

function formulaOf(random, depth: number) {
  if (depth === 0 || random(6) === 0) return { kind: "atom", atom: random(2) };
  const kind = random(KINDS.length);
  if (kind < 4) return { kind: KINDS[kind], operand: formulaOf(random, depth - 1) };
  return { kind: KINDS[kind], left: formulaOf(random, depth - 1), right: formulaOf(random, depth - 1) };
}

const has = (atom: number, letter: number) => ((letter >> atom) & 1) === 1;

/** The definition, position by position, on the word `letters` whose part from `loop` on repeats. */
function holds(formula, letters: number[], loop: number, at = 0): boolean {
  const step = (position: number) => (position + 1 < letters.length ? position + 1 : loop);
  const future = [at];
  while (future.length < letters.length) future.push(step(future.at(-1)));
  const of = (part) => (position: number) => holds(part, letters, loop, position);
  const { kind, operand, left, right } = formula;
  if (kind === "atom") return has(formula.atom, letters[at]);
  if (kind === "not") return !of(operand)(at);
  if (kind === "next") return of(operand)(step(at));
  if (kind === "always") return future.every(of(operand));
  if (kind === "eventually") return future.some(of(operand));
  if (kind === "and") return of(left)(at) && of(right)(at);
  if (kind === "or") return of(left)(at) || of(right)(at);
  const first = future.findIndex(of(right));
  return first < 0 ? kind === "weak-until" && future.every(of(left)) : future.slice(0, first).every(of(left));
}

function accepts(automaton: Automaton, letters: number[], loop: number) {
  const successors = (node: string) => {
    const [state, at] = node.split(" ").map(Number);
    return automaton
      .successors(state, (atom) => has(atom, letters[at]))
      .map((next) => `${next} ${at + 1 < letters.length ? at + 1 : loop}`);
  };
  const reached = (nodes: string[]) => {
    const all = new Set(nodes);
    for (const node of all) for (const next of successors(node)) all.add(next);
    return all;
  };
  return [...reached(["0 0"])].some(
    (node) => automaton.isAccepting(Number.parseInt(node, 10)) && reached(successors(node)).has(node),
  );
}

function* seeds(amount: number) {
  const { seed, numRuns } = runs(amount);
  for (let run = 0; run < numRuns; run++) yield seededRandom(1_000_000 * seed + run);
}

test("an automaton accepts the words of which its formula holds", () => {
  for (const random of seeds(400)) {
    const formula = formulaOf(random, 4);
    const automaton = new Automaton(formula);
    for (let word = 0; word < 5; word++) {
      const letters = Array.from({ length: 1 + random(5) }, () => random(4));
      const loop = random(letters.length);
      const truth = holds(formula, letters, loop);
      const lasso = { length: letters.length, loop, holds: (atom, at) => has(atom, letters[at]) };
      const atoms = invariantsOf(formula);
      const asInvariant = atoms ? letters.every((letter) => atoms.every((atom) => has(atom, letter))) : truth;
      expect(
        [accepts(automaton, letters, loop), holdsOn(formula, lasso), asInvariant],
        JSON.stringify([formula, letters, loop]),
      ).toEqual([truth, truth, truth]);
    }
  }
});

test("the nested search finds a fair violation if any short lasso is one, and reports only real ones", () => {
  const tally = { violated: 0, holds: 0, onlyIfFair: 0 };
  for (const random of seeds(700)) {
    const size = 2 + random(3);
    const edges = Array.from({ length: size }, (_, from) =>
      Array.from({ length: random(9) === 0 ? 0 : 1 + random(2) }, () => ({ from, to: random(size), mover: random(3) })),
    ).flat();
    const letters = Array.from({ length: size }, () => random(4));
    const formula = formulaOf(random, 3);
    const isFair = (cycle) =>
      [0, 1, 2].every((process) =>
        cycle.some(
          ({ from, mover }) => mover === process || !edges.some((edge) => edge.from === from && edge.mover === process),
        ),
      );
    const violates = (path, loop) =>
      !holds(
        formula,
        path.map(({ from }) => letters[from]),
        loop,
      );
    let [fair, unfair] = [false, false];
    const extend = (path, at) => {
      for (const [loop, { from }] of path.entries()) {
        if (from !== at || fair || !violates(path, loop)) continue;
        [fair, unfair] = [isFair(path.slice(loop)), true];
      }
      if (path.length < 7 && !fair) for (const edge of edges) if (edge.from === at) extend([...path, edge], edge.to);
    };
    extend([], 0);

    const starts = Array.from({ length: size + 1 }, (_, state) => edges.filter(({ from }) => from < state).length);
    const graph = {
      initial: [0],
      starts,
      letters,
      targets: edges.map(({ to }) => to),
      movers: edges.map(({ mover }) => mover),
      processes: 3,
      holds: has,
    };
    const found = findViolation(graph, formula);
    const context = JSON.stringify({ formula, edges, letters });
    tally[found ? "violated" : unfair ? "onlyIfFair" : "holds"]++;
    if (!found) {
      expect(fair, context).toBe(false);
      continue;
    }
    const path = [...found.prefix, ...found.cycle].map((edge) => edges[edge]);
    const loop = found.prefix.length;
    expect([0, ...path.map(({ to }) => to)], context).toEqual([...path.map(({ from }) => from), path[loop].from]);
    expect([isFair(path.slice(loop)), violates(path, loop)], context).toEqual([true, true]);
  }
  if (IS_FULL_SIZE) for (const amount of Object.values(tally)) expect(amount).toBeGreaterThan(5);
});

const hasSpin = ["spin", "gcc"].every((command) => !spawnSync(command, ["--version"]).error);
const PAIRS = readdirSync("fixtures/rebeca/ltl").flatMap((file) => (file.endsWith(".pml") ? file.slice(0, -4) : []));

describe.each(PAIRS)("the formulas of %s", (name) => {
  const read = (ending: string) => readFileSync(`fixtures/rebeca/ltl/${name}.${ending}`, "utf8");
  const stated = [...read("property").matchAll(/^ +(\w+): (.*)/gm)].map(([, property, rest]) => ({
    property,
    fair: !rest.includes("expect:"),
    unfair: !rest.includes("//"),
  }));

  test("have the stated verdicts", async () => {
    const { system, alarms } = await check(read("rebeca"), read("property"));
    const violated = alarms
      .filter(({ rule }) => rule === "property-violation")
      .map(({ message }) => message.split(" ")[2]);
    expect(violated).toEqual(stated.filter(({ fair }) => !fair).map(({ property }) => property));
    expect(system.checks["property-violation"]).toEqual({
      proved: stated.length - violated.length,
      confirmed: violated.length,
      possible: 0,
      unchecked: 0,
    });
  });

  test.skipIf(!hasSpin)("have them in SPIN too, with and without fairness", () => {
    const cwd = project({ "model.pml": read("pml") });
    execFileSync("spin", ["-a", "model.pml"], { cwd });
    execFileSync("gcc", ["-w", "-DNOREDUCE", "-DNFAIR=3", "-o", "pan", "pan.c"], { cwd });
    const passes = (property: string, ...flags: string[]) => {
      const { stdout } = spawnSync("./pan", ["-a", "-w16", ...flags, "-N", property], { cwd, encoding: "utf8" });
      expect(stdout).toMatch(new RegExp(`never claim\\s+\\+ \\(${property}\\)`));
      expect(stdout).not.toContain("too small");
      return /errors: 0/.test(stdout);
    };
    expect(
      stated.map(({ property }) => ({ property, fair: passes(property, "-f"), unfair: passes(property) })),
    ).toEqual(stated);
  });
});
