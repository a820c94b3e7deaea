import fc from "fast-check";
import { expect, test } from "vitest";
import { Fixpoint } from "../../src/flow/fixpoint.js";
import { Lattice } from "../../src/flow/lattice.js";
import { FlowCell, type FlowSet, NOTHING } from "../../src/flow/tokens.js";
import { projectOf } from "../../src/frontends/jvm/host.js";
import { runs } from "../harness/properties.js";

const source = {
  file: "Shapes.scala",
  text: "trait Shape; class Round extends Shape; case class Box(content: Any); case class Both(left: Any, right: Any)",
};
const project = await projectOf([source]);
const { classes } = project.load(source);
const [shape, round, box, both] = ["Shape", "Round", "Box", "Both"].map(
  (name) => classes.filter((type) => type.name === name && !type.isObject)[0],
);
const values = new Lattice(
  project,
  new Fixpoint(),
  () => false,
  () => undefined,
);

const leaves = [values.true, values.null, values.constant("a"), values.typed(shape.type), values.typed(round.type)];

function setsOf(depth: number): fc.Arbitrary<FlowSet> {
  const leaf = fc.constantFrom(...leaves.keys()).map((at) => leaves[at]);
  if (depth === 0) return leaf;
  const part = setsOf(depth - 1);
  const token = fc.oneof(
    leaf,
    part.map((content) => values.record(box, [content])),
    fc.tuple(part, part).map((parts) => values.record(both, parts)),
  );
  return fc.array(token, { minLength: 1, maxLength: 3 }).map((all) => values.join(all));
}

const sets = fc.oneof({ arbitrary: setsOf(3), weight: 9 }, fc.constant(NOTHING));

// Equal sets are one object, so their numbers tell.
test.each<[string, (a: FlowSet, b: FlowSet, c: FlowSet) => [FlowSet, FlowSet]]>([
  ["a union commutes", (a, b) => [values.union(a, b), values.union(b, a)]],
  ["a union associates", (a, b, c) => [values.union(values.union(a, b), c), values.union(a, values.union(b, c))]],
  ["a union absorbs its parts", (a, b) => [values.union(values.union(a, b), a), values.union(a, b)]],
  ["a set is the union of its tokens", (a) => [values.join(a.tokens.map(({ alone }) => alone)), a]],
  ["the mark of the message comes off", (a) => [values.withoutMessage(values.asMessage(a)), a]],
])("%s", (_, sides) => {
  const property = fc.property(sets, sets, sets, (...given) => {
    const [left, right] = sides(...given);
    return left.id === right.id;
  });
  fc.assert(property, runs(1600));
});

test("any value of a class covers any value of a subclass", () => {
  expect(values.union(values.typed(round.type), values.typed(shape.type)).id).toBe(values.typed(shape.type).id);
});

test("a cell whose value is wrapped and stored again comes to rest, and keeps what is innermost", () => {
  const cell = new FlowCell();
  values.write(cell, values.record(box, [values.true]));
  const ids = Array.from({ length: 40 }, () => {
    values.write(cell, values.record(box, [cell.value]));
    return cell.value.id;
  });
  expect(new Set(ids.slice(20)).size).toBe(1);
  let inner = cell.value;
  for (let depth = 0; depth < 30; depth++) inner = values.map(inner, (token) => values.part(token, 0));
  expect(inner.tokens.includes(values.true.tokens[0])).toBe(true);
});
