// The general exploration on small random graphs, against plain algorithms on their adjacency lists.
import fc from "fast-check";
import { expect, test } from "vitest";
import { createAlarm } from "../../src/model/alarms.js";
import { Spent, withinBudget } from "../../src/model/budget.js";
import { SILENT, type TransitionSystem, type Visitor } from "../../src/model/transition-system.js";
import { Exploration } from "../../src/search/exploration.js";
import { startOfFile } from "../../src/support/location.js";
import { runs } from "../harness/properties.js";

/** A `late` edge appears only once the search has come to its first fixed point. */
interface Edge {
  readonly from: number;
  readonly to: number;
  readonly fails?: boolean;
  readonly late?: boolean;
  readonly silent?: boolean;
  readonly uncertain?: boolean;
}

const alarmOf = (id: number) =>
  createAlarm({ kind: "overflow", location: { ...startOfFile("graph"), line: id + 1 }, actor: "", declaredBound: 0 });

class Graph implements TransitionSystem<Edge> {
  /** The node of each state. */
  readonly nodes = [0];
  /** How many more edges it follows before it throws `Spent`. */
  fuel = Infinity;
  private hasGrown = false;

  constructor(
    readonly edges: readonly Edge[],
    private readonly exits: readonly number[] = [],
    private readonly rankOf = (_node: number) => 0,
  ) {}

  expand(state: number, visitor: Visitor): void {
    if (this.exits.includes(this.nodes[state])) visitor.exit();
    for (const [id, { from, to, fails, late, silent }] of this.edges.entries()) {
      if (from !== this.nodes[state] || (late && !this.hasGrown)) continue;
      if (this.fuel-- <= 0) throw new Spent();
      const step = silent ? SILENT : id;
      if (fails) visitor.alarm(step, alarmOf(id));
      if (!this.nodes.includes(to)) visitor.discover(step, this.nodes.push(to) - 1, this.rankOf(to));
      visitor.transition(step, this.nodes.indexOf(to));
    }
  }

  step(id: number): Edge {
    return this.edges[id];
  }

  isCertain(id: number): boolean {
    return !this.edges[id].uncertain;
  }

  outdated(): number[] {
    const grown = this.hasGrown ? [] : this.edges.filter(({ late }) => late).map(({ from }) => from);
    this.hasGrown = true;
    return this.nodes.flatMap((node, state) => (grown.includes(node) ? state : []));
  }
}

function distancesFrom(start: number, edges: readonly Edge[]): Map<number, number> {
  const distances = new Map([[start, 0]]);
  for (const [node, distance] of distances)
    for (const { from, to } of edges) if (from === node && !distances.has(to)) distances.set(to, distance + 1);
  return distances;
}

function explored(graph: Graph): Exploration<Edge> {
  const exploration = new Exploration(graph);
  exploration.run();
  return exploration;
}

function expectPath(path: readonly Edge[], end: number): void {
  expect([0, ...path.map(({ to }) => to)]).toEqual([...path.map(({ from }) => from), end]);
}

/** It has each state, edge and alarm that can be reached once, and a real path to it. */
function expectWhole(exploration: Exploration<Edge>, { nodes, edges }: Graph): void {
  const reached = distancesFrom(0, edges);
  const taken = edges.filter(({ from }) => reached.has(from));
  expect(new Set(nodes)).toEqual(new Set(reached.keys()));
  expect([exploration.stateCount, exploration.transitionCount]).toEqual([reached.size, taken.length]);
  for (const [state, node] of nodes.entries()) {
    expectPath(exploration.pathTo(state), node);
    expect(exploration.transitionsOf(state)).toEqual(
      edges.filter(({ from }) => from === node).map((edge) => [edge, nodes.indexOf(edge.to), edge.fails]),
    );
  }
  const failing = taken.filter(({ fails }) => fails);
  expect(exploration.alarms.size).toBe(failing.length);
  for (const edge of failing) {
    const path = exploration.alarms.get(alarmOf(edges.indexOf(edge)).key).sightings[0].path();
    expectPath(path, edge.to);
    expect(path.at(-1)).toBe(edge);
  }
}

const node = fc.nat(7);
const edgesWith = (late: fc.Arbitrary<boolean>) =>
  fc.array(fc.record({ from: node, to: node, fails: fc.boolean(), late }, { noNullPrototype: true }), {
    minLength: 6,
    maxLength: 20,
  });
const [fixedEdges, growingEdges] = [edgesWith(fc.constant(false)), edgesWith(fc.constantFrom(false, false, true))];

test("it finds all that can be reached, by the shortest paths", () => {
  const property = fc.property(fixedEdges, (edges) => {
    const graph = new Graph(edges);
    const exploration = explored(graph);
    expectWhole(exploration, graph);
    const distances = distancesFrom(0, edges);
    for (const [state, one] of graph.nodes.entries())
      expect(exploration.pathTo(state)).toHaveLength(distances.get(one));
  });
  fc.assert(property, runs(1600));
});

test("nothing is lost or counted twice when states get more edges, have ranks, or are interrupted", () => {
  let interruptions = 0;
  const property = fc.property(growingEdges, fc.array(fc.nat(3)), (edges, fuels) => {
    const graph = new Graph(edges, [], (one) => one % 3);
    const exploration = new Exploration(graph);
    for (graph.fuel of [...fuels, Infinity]) if (!withinBudget(() => exploration.run())) interruptions++;
    expectWhole(exploration, graph);
  });
  fc.assert(property, runs(1600));
  expect(interruptions).toBeGreaterThan(runs(1600).numRuns / 2);
});

test("a trap is a state from which neither an exit nor an unmarked state can be reached, however far the search is", () => {
  let found = 0;
  const nodes = (maxLength: number) => fc.uniqueArray(node, { maxLength });
  const property = fc.property(fixedEdges, nodes(2), nodes(2), fc.nat(12), (edges, exits, unmarked, fuel) => {
    const graph = new Graph(edges, exits);
    const exploration = new Exploration(graph);
    const traps = () =>
      exploration
        .traps(graph.nodes.flatMap((one, state) => (unmarked.includes(one) ? [] : state)))
        .map((state) => graph.nodes[state]);
    const truth = [...distancesFrom(0, edges).keys()].filter((start) =>
      [...exits, ...unmarked].every((way) => !distancesFrom(start, edges).has(way)),
    );
    graph.fuel = fuel;
    withinBudget(() => exploration.run());
    expect(truth).toEqual(expect.arrayContaining(traps()));
    graph.fuel = Infinity;
    exploration.run();
    expect(traps().sort()).toEqual(truth.sort());
    found += truth.length;
  });
  fc.assert(property, runs(1600));
  expect(found).toBeGreaterThan(runs(1600).numRuns / 4);
});

test("states of a lower rank are expanded first", () => {
  const edges = [0, 0, 1, 2].map((from, index) => ({ from, to: index + 1 }));
  const graph = new Graph(edges, [], (one) => Number(one === 1));
  explored(graph);
  expect(graph.nodes).toEqual([0, 1, 2, 4, 3]);
});

test("a silent step is part of no path", () => {
  const edges = [
    { from: 0, to: 1, silent: true },
    { from: 1, to: 2 },
  ];
  const exploration = explored(new Graph(edges));
  expect([exploration.pathTo(2), exploration.transitionsOf(0)]).toEqual([[edges[1]], []]);
});

test("a path that is sure to be real comes before those that were found earlier", () => {
  const graph = new Graph([{ from: 0, to: 1, uncertain: true }, ...[0, 2].map((from) => ({ from, to: from + 2 }))]);
  const exploration = explored(graph);
  for (const state of [1, 3]) exploration.alarmAt(state, alarmOf(0));
  const [{ sightings }] = exploration.alarms.values();
  expect(sightings.map((one) => [one.path().at(-1).to, one.isUncertain])).toEqual([
    [4, false],
    [1, true],
  ]);
});
