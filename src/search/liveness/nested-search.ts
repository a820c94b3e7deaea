/**
 * Looks for a weakly fair run that violates a formula, by a nested depth-first search over the product of a graph, an
 * automaton and a fairness counter.
 */

import { present } from "../../support/errors.js";
import type { Formula } from "../../support/formula.js";
import { Automaton } from "./buchi.js";

/** Only endless paths are runs, so a state that is to be the last of one needs an edge to itself. */
export interface RunGraph {
  readonly initial: readonly number[];
  /** By state. The edges of state `s` are those from `starts[s]` up to `starts[s + 1]`. */
  readonly starts: ArrayLike<number>;
  /** By state. States of one letter agree on every atom. One without edges needs none. */
  readonly letters: ArrayLike<number>;
  /** By edge. */
  readonly targets: ArrayLike<number>;
  /** By edge: a number below `processes`, or -1. A run is fair if each process for ever again moves or has no edge. */
  readonly movers: ArrayLike<number>;
  readonly processes: number;
  holds(atom: number, letter: number): boolean;
}

/** From `start`, the edges of the prefix, and then those of the cycle for ever. */
export interface FairCycle {
  readonly start: number;
  readonly prefix: readonly number[];
  readonly cycle: readonly number[];
}

/** `spend` hears of the work, and may throw to end it. */
export function findViolation(
  graph: RunGraph,
  formula: Formula,
  spend: (work: number) => void = () => {},
): FairCycle | undefined {
  const product = new Product(graph, new Automaton({ kind: "not", operand: formula }, spend), spend);
  const seed = product.findSeed();
  if (seed === undefined) return undefined;
  // The stacks of the search hold a lasso too, but a long one.
  const { start, edges: prefix } = graph.initial.includes(seed)
    ? { start: seed, edges: [] }
    : product.shortestPath(graph.initial, seed);
  const cycle = product.shortestPath([seed], seed).edges;
  const period = cycle.findIndex(
    (_, at) => cycle.length % (at + 1) === 0 && cycle.every((edge, index) => edge === cycle[index % (at + 1)]),
  );
  cycle.length = period + 1;
  while (prefix.length > 0 && prefix.at(-1) === cycle.at(-1)) {
    prefix.pop();
    cycle.unshift(present(cycle.pop()));
  }
  return { start, prefix, cycle };
}

/** Not yet entered, on the outer stack, left by the outer search, and seen by an inner one too. */
const [WHITE, CYAN, BLUE, RED] = [0, 1, 2, 3];

/**
 * A node is `layer * size + state`, and a layer is a state of the automaton with a counter. The counter leaves 0 at an
 * accepting state, waits at `p + 1` until process `p` moves or cannot, and comes back to 0 after the last. So a cycle
 * through an accepting state with the counter at 0 is fair.
 */
class Product {
  private readonly size: number;
  private readonly counters: number;
  /** By layer, and then by state. */
  private readonly colors: Uint8Array[] = [];
  /** By state of the automaton, and then by letter. */
  private readonly steps: (number[] | undefined)[][] = [];
  /** By process: the last state that was seen to have an edge of it. */
  private readonly movesIn: Int32Array;

  constructor(
    private readonly graph: RunGraph,
    private readonly automaton: Automaton,
    private readonly spend: (work: number) => void,
  ) {
    this.size = graph.starts.length - 1;
    this.counters = graph.processes + 1;
    this.movesIn = new Int32Array(graph.processes).fill(-1);
  }

  /** An accepting node that lies on a cycle. */
  findSeed(): number | undefined {
    // A node that has been entered stays on the stack as its complement, below its successors.
    const stack = [...this.graph.initial];
    const push = (next: number): void => {
      if (this.color(next) === WHITE) stack.push(next);
    };
    for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
      if (top >= 0 && this.color(top) === WHITE) {
        this.paint(top, CYAN);
        stack.push(-top - 1);
        this.eachSuccessor(top, push);
      } else if (top < 0) {
        const node = -top - 1;
        const accepts = this.isAccepting(node);
        if (accepts && this.reachesStack(node)) return node;
        this.paint(node, accepts ? RED : BLUE);
      }
    }
    return undefined;
  }

  /** A shortest path of at least one edge. */
  shortestPath(sources: readonly number[], goal: number): { start: number; edges: number[] } {
    const nodes = [...sources];
    const parents = sources.map(() => -1);
    const arrivals = [...parents];
    this.colors.length = 0;
    let found = -1;
    for (let at = 0; found < 0; at++) {
      this.eachSuccessor(present(nodes[at]), (next, edge) => {
        if (this.color(next) !== WHITE) return;
        this.paint(next, BLUE);
        if (next === goal) found = nodes.length;
        nodes.push(next);
        parents.push(at);
        arrivals.push(edge);
      });
    }
    const edges: number[] = [];
    for (; found >= sources.length; found = present(parents[found])) edges.push(present(arrivals[found]));
    return { start: present(nodes[found]) % this.size, edges: edges.reverse() };
  }

  /** The inner search. Every node on the outer stack leads to the seed. */
  private reachesStack(seed: number): boolean {
    const stack = [seed];
    let found = false;
    const visit = (next: number): void => {
      const color = this.color(next);
      found ||= color === CYAN;
      if (color !== BLUE) return;
      this.paint(next, RED);
      stack.push(next);
    };
    for (let node = stack.pop(); node !== undefined && !found; node = stack.pop()) this.eachSuccessor(node, visit);
    return found;
  }

  private isAccepting(node: number): boolean {
    const layer = Math.floor(node / this.size);
    return layer % this.counters === 0 && this.automaton.isAccepting(layer / this.counters);
  }

  private eachSuccessor(node: number, visit: (next: number, edge: number) => void): void {
    const { size, counters, movesIn } = this;
    const { starts, targets, movers, letters } = this.graph;
    const layer = Math.floor(node / size);
    const state = node - layer * size;
    const first = starts[state] as number;
    const end = starts[state + 1] as number;
    if (first === end) return;
    const steps = this.stepsOf(Math.floor(layer / counters), letters[state] as number);
    this.spend(2 + steps.length * (end - first));
    const from = layer % counters || (this.isAccepting(node) ? 1 : 0);
    if (from > 0)
      for (let edge = first; edge < end; edge++) if (movers[edge] !== -1) movesIn[movers[edge] as number] = state;
    for (let edge = first; edge < end; edge++) {
      let counter = from;
      while (counter > 0 && counter < counters && (movers[edge] === counter - 1 || movesIn[counter - 1] !== state))
        counter++;
      for (const step of steps)
        visit((step * counters + (counter % counters)) * size + (targets[edge] as number), edge);
    }
  }

  private stepsOf(state: number, letter: number): number[] {
    this.steps[state] ??= [];
    this.steps[state][letter] ??= this.automaton.successors(state, (atom) => this.graph.holds(atom, letter));
    return this.steps[state][letter];
  }

  private color(node: number): number {
    const layer = Math.floor(node / this.size);
    return this.colors[layer]?.[node - layer * this.size] ?? WHITE;
  }

  private paint(node: number, color: number): void {
    const layer = Math.floor(node / this.size);
    if (!this.colors[layer]) {
      this.spend(this.size >> 3);
      this.colors[layer] = new Uint8Array(this.size);
    }
    this.colors[layer][node - layer * this.size] = color;
  }
}
