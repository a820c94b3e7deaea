import fc from "fast-check";
import { expect, test } from "vitest";
import { strongComponents } from "../../src/support/strong-components.js";
import { runs } from "../harness/properties.js";

const NODES = [0, 1, 2, 3, 4, 5, 6];

test("two nodes are in one component if each reaches the other", () => {
  const graphs = fc.array(fc.array(fc.constantFrom(...NODES), { maxLength: 3 }), { minLength: 7, maxLength: 7 });
  const property = fc.property(graphs, (graph) => {
    const reaches = (from: number, to: number): boolean => {
      const reached = new Set([from]);
      for (const node of reached) for (const next of graph[node]) reached.add(next);
      return reached.has(to);
    };
    const components = strongComponents(NODES, (node) => [...graph[node]]);
    expect(components.flat().sort()).toEqual(NODES);
    for (const component of components) {
      const [first] = component;
      expect(component.toSorted()).toEqual(NODES.filter((one) => reaches(one, first) && reaches(first, one)));
    }
  });
  fc.assert(property, runs(200));
});
