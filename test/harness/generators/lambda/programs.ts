// Random λα programs. Each statement grows from a seed of its own, so shrinking removes whole statements.

import fc from "fast-check";
import { become, create, endless, guardedError, send, statement } from "./code.js";
import { block, Dice, form, type Plan, type Scope, type Signature, type Type, type Variable } from "./scope.js";

const TAGS = ["open", "work", "note", "done"];
const BEHAVIORS = ["alpha", "beta", "gamma", "delta"];
const ACTORS = ["ann", "bob", "cyd"];
const TYPES: Type[] = [
  "integer",
  "integer",
  "integer",
  "integer",
  "actor",
  "actor",
  "actor",
  "list",
  "vector",
  "function",
  "action",
];

/** A program holds only the helpers that it names. Each comes before those that it uses. */
const LIBRARY = {
  adder: "(define (adder k) (lambda (x) (+ x k)))",
  sum: "(define (sum xs) (if (null? xs) 0 (+ (car xs) (sum (cdr xs)))))",
  "first-or-zero": "(define (first-or-zero xs) (if (pair? xs) (car xs) 0))",
  "rest-of": "(define (rest-of xs) (if (null? xs) xs (cdr xs)))",
  "count-to": "(define (count-to n) (let up ((i 0)) (if (= i n) i (up (+ i 1)))))",
  "next-ticket!": "(define (next-ticket!) (set! total (+ total 1)) total)",
  spin: "(define (spin) (spin))",
  sink: "(define (sink n) (+ 1 (sink (+ n 1))))",
  total: "(define total 0)",
  table: "(define table (vector 0 0))",
};

type Seeds = { plan: number; handlers: number[][]; relay: number[]; main: number[] };

function makePlan(dice: Dice, unbounded: boolean): Plan {
  const mutation = dice.percent(35);
  const signature = (name: string, types: Type[]): Signature => ({
    name,
    parameters: types.map((type, index) => ({
      name: `${name}-${type}${index}`,
      type,
      assignable: mutation && dice.percent(15),
    })),
  });
  const someTypes = (most: number) => Array.from({ length: dice.below(most + 1) }, () => dice.pick(TYPES));
  return {
    tags: TAGS.slice(dice.below(2)).map((name) => signature(name, someTypes(2))),
    // The first behavior needs no other actor, so there is always a way to make one.
    behaviors: BEHAVIORS.slice(0, 2 + dice.below(3)).map((name, index) =>
      signature(name, index === 0 ? ["integer"] : [dice.pick(TYPES), ...someTypes(1)]),
    ),
    unbounded,
    errors: dice.percent(60),
    typeFaults: dice.percent(20),
    terminates: dice.percent(55),
    mutation,
    inputs: dice.percent(35),
  };
}

const parameterList = ({ parameters }: Signature) => form(...parameters.map(({ name }) => name));

/** A message that is passed back and forth forever, which puts cycles in a finite state space. */
function volleyClause(scope: Scope, { name, parameters }: Signature): string {
  const next = parameters.map((it) => (it.type === "integer" ? `(modulo (+ ${it.name} 1) 2)` : it.name));
  const check = scope.plan.errors && scope.dice.percent(30) ? [guardedError({ ...scope, depth: 0 })] : [];
  return block("volley (partner)", ...check, form("become", name, ...next), "(send partner volley self)");
}

function render(seeds: Seeds, unbounded: boolean): string {
  const dice = new Dice(seeds.plan);
  const plan = makePlan(dice, unbounded);
  const actors = ACTORS.slice(0, 2 + dice.below(2)).map((name): Variable => ({ name, type: "actor" }));
  const shared: Variable[] = [];
  if (plan.mutation) shared.push({ name: "total", type: "integer", assignable: true });
  if (plan.mutation && dice.percent(50)) shared.push({ name: "table", type: "vector" });
  const globals = dice.percent(60) ? [...shared, ...actors] : shared;
  const missingHandlers = dice.percent(35);
  const sendsEarly = dice.percent(30);
  const volleys = dice.percent(12);

  const scopeOf = (seed: number, variables: Variable[], overrides: Partial<Scope> = {}): Scope => ({
    plan,
    dice: new Dice(seed),
    variables,
    tags: plan.tags,
    inActor: false,
    mayRelay: true,
    depth: 2,
    ...overrides,
  });
  const nextSeed = () => dice.below(2 ** 31);

  const behaviors = plan.behaviors.map((behavior, row) => {
    const own: Variable[] = [...behavior.parameters, { name: "self", type: "actor" }, ...globals];
    const clauses = plan.tags.flatMap((tag, column) => {
      if (missingHandlers && dice.percent(22)) return [];
      const inHandler = (seed: number) =>
        scopeOf(seed, [...tag.parameters, ...own], { tags: plan.tags.slice(column + 1), inActor: true });
      const body = (seeds.handlers[row * TAGS.length + column] ?? []).map((seed) => statement(inHandler(seed)));
      const closing = inHandler(nextSeed());
      // Without these, most exchanges would end after one message and leave the state as it was.
      if (closing.tags.length > 0 && dice.percent(30)) body.push(send(closing));
      if (dice.percent(30)) body.push(become(closing, behavior));
      return [block(`${tag.name} ${parameterList(tag)}`, ...(body.length > 0 ? body : ["#t"]))];
    });
    if (volleys) clauses.push(volleyClause(scopeOf(nextSeed(), behavior.parameters), behavior));
    return block(`define ${behavior.name}`, block(`actor ${parameterList(behavior)}`, ...clauses));
  });

  const relayVariables: Variable[] = [{ name: "to", type: "actor" }, { name: "n", type: "integer" }, ...shared];
  const inRelay = (seed: number) =>
    scopeOf(seed, relayVariables, { tags: plan.tags.slice(-1), mayRelay: false, depth: 1 });
  const helpers = {
    relay: block(
      "define (relay to n)",
      ...seeds.relay.map((seed) => statement(inRelay(seed))),
      send(inRelay(nextSeed()), "to"),
    ),
    spawn: "(define (spawn n) (create alpha n))",
    ...LIBRARY,
  };

  const main: string[] = [];
  for (const [index, { name }] of actors.entries()) {
    main.push(`(define ${name} ${create(scopeOf(nextSeed(), [...shared, ...actors.slice(0, index)]))})`);
    // The receiver may name an actor that main has not defined yet.
    if (sendsEarly && index === 0) main.push(send(scopeOf(nextSeed(), [...shared, ...actors.slice(0, 1)]), name));
  }
  const inMain = (seed: number) => scopeOf(seed, [...shared, ...actors]);
  // A volley runs beside everything else and multiplies its states.
  for (const scope of seeds.main.slice(volleys ? 2 : 0).map(inMain)) {
    const opening = { ...scope, tags: plan.tags.slice(0, 2) };
    main.push(scope.dice.weighted([4, () => send(opening)], [3, () => send(scope)], [2, () => statement(scope)]));
  }
  if (volleys) main.push(`(send ann volley ${dice.pick(actors).name})`);
  if (unbounded && dice.percent(70)) main.push(endless(inMain(nextSeed())));

  let text = [...behaviors, ...main].join("\n");
  for (const [name, definition] of Object.entries(helpers)) {
    if (text.split(/[\s()]+/).includes(name)) text = `${definition}\n${text}`;
  }
  return `${text}\n`;
}

const seed = fc.noShrink(fc.integer());
const seedList = (minLength: number, maxLength: number) => fc.array(seed, { minLength, maxLength });
const clauseCount = BEHAVIORS.length * TAGS.length;

const seeds = fc.noBias(
  fc.record({
    plan: seed,
    handlers: fc.array(seedList(0, 2), { minLength: clauseCount, maxLength: clauseCount }),
    relay: seedList(0, 1),
    main: seedList(3, 4),
  }),
);

/** Programs without integer inputs whose state space is nearly always finite and small. */
export const finitePrograms: fc.Arbitrary<string> = seeds.map((it) => render(it, false));

/** Adds floods, unbounded data, stacks and actors, integer inputs and silent loops. */
export const anyPrograms: fc.Arbitrary<string> = fc.oneof(
  { weight: 1, arbitrary: finitePrograms },
  { weight: 5, arbitrary: seeds.map((it) => render(it, true)) },
);
