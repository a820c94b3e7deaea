/** A finding is confirmed only with inputs that the program can be given. Each clean program has a faulty twin. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { lint, lintSources, replay } from "../../../src/index.js";
import { inProject } from "../../harness/project.js";

const XSTATE = `import { assign, createActor, createMachine, fromCallback, fromPromise, sendTo, setup } from "xstate";\n`;
const NACT = 'import { dispatch, spawnStateless, start } from "nact";\n';

type Tree = Record<string, string>;

const lintTree = (files: Tree, options = {}) =>
  lintSources(
    Object.entries(files).map(([file, text]) => ({ file, text })),
    { maxStates: 20_000, ...options },
  );

async function verdicts(files: Tree) {
  const { findings, systems, skipped } = await lintTree(files);
  expect([systems.length > 0, skipped]).toEqual([true, []]);
  return findings.flatMap(({ rule, verdict }) => (rule === "dead-handler" ? [] : verdict)).join();
}

const failIf = (condition: string) => `{ if (${condition}) throw new Error("no"); }`;
const machine = (events: string, condition: string) =>
  `export const m = setup({ types: { events: {} as ${events} } })
    .createMachine({ on: { go: { actions: ({ event }) => ${failIf(condition)} } } });`;

describe("the fixtures", () => {
  test.each(["crew-pager.ts", "doorbell", "radio-relay.ts", "shelf-labels", "ticket-lookup.ts"])(
    "clean-%s has no finding",
    async (name) => {
      const { findings, skipped, systems } = await lint([`fixtures/inputs/clean-${name}`]);
      expect([findings, skipped, systems.length > 0]).toEqual([[], [], true]);
    },
  );

  test.each([
    ["crew-pager.ts", "ids: ['crew']", "ids: ['crow']", "unhandled-message"],
    ["radio-relay.ts", "high: { on: { 'tuner.down': 'low' } }", "high: {}", "unhandled-message"],
    ["ticket-lookup.ts", "Promise<{ seat: string }>", "Promise<{ seat: string } | null>", "reachable-error"],
  ])("clean-%s has a confirmed fault once it is broken", async (name, sound, broken, rule) => {
    const text = readFileSync(`fixtures/inputs/clean-${name}`, "utf8").replace(sound, broken);
    expect((await lintTree({ [name]: text })).findings).toMatchObject([{ rule, verdict: "confirmed" }]);
  });
});

describe("an event keeps to a type that comes", () => {
  const GO = 'export interface Go { type: "go"; level: 1 | 2 }';
  test.each<[string, string, string, Tree?]>([
    ["through a namespace import", 'import type * as E from "./e";', "E.Go"],
    ["from an import type", "", 'import("./e").Go'],
    ["through import-equals", 'import E = require("./e"); import Alias = E.Go;', "Alias"],
    ["through a star", 'import type { Go } from "./all";', "Go", { "all.ts": 'export type * from "./e";' }],
    ["under a name", 'import { E } from "./all";', "E.Go", { "all.ts": 'export * as E from "./e";' }],
    ["as a default", 'import Go from "./d";', "Go", { "d.ts": 'import { Go as X } from "./e"; export default X;' }],
    ["renamed", 'import { Y } from "./d";', "Y", { "d.ts": 'import { Go } from "./e"; export type { Go as Y };' }],
    ["from a declaration file", 'import type { Go } from "./ambient";', "Go", { "ambient.d.ts": GO }],
    ["from nested namespaces", `namespace A.B { ${GO} } namespace A { export type C = B.Go }`, "A.C"],
    ["from merged interfaces", 'interface Go { type: "go" } interface Go { level: 1 | 2 }', "Go"],
    ["beside one from a package", 'import type { Go } from "./e"; import type { Far } from "kit";', "Far | Go"],
  ])("%s", async (_, head, events, more) => {
    const files = (level: number) => ({
      "e.ts": GO,
      ...more,
      "m.ts": `${XSTATE}${head}\n${machine(events, `event.level === ${level}`)}`,
    });
    expect([await verdicts(files(3)), await verdicts(files(2))]).toEqual(["", "confirmed"]);
  });

  test.each([
    ["a cast of all types", "m.ts", "setup({ types: {} as unknown as { events: GO } })"],
    ["a value that is no object", "m.ts", "setup({ types: { events: undefined as unknown as GO } })"],
    ["a type argument", "m.ts", "setup<{}, GO>({})"],
    ["a comment", "m.js", "setup({ types: { events: /** @type {GO} */ ({}) } })"],
    ["a typedef", "m.js", "setup({ types: /** @type {Types} */ ({}) })"],
  ])("in %s", async (_, file, definition) => {
    const files = (level: number) => ({
      [file]: `${XSTATE}/** @typedef {{ events: GO }} Types */
        export const m = ${definition}.createMachine({ on: { go: { actions: ({ event }) => ${failIf(`event.level === ${level}`)} } } });`.replaceAll(
        "GO",
        '{ type: "go", level: 1 | 2 }',
      ),
    });
    expect([await verdicts(files(3)), await verdicts(files(2))]).toEqual(["", "confirmed"]);
  });
});

test.each([
  ["Far", "!event.id", "possible"],
  ['{ type: "go"; far: Far }', "!event.far", "possible"],
  ['Far & { type: "go" }', "!event.id", "possible"],
  ['Omit<Far, "x">', "event.id === 1", "possible"],
  ['{ type: "go"; far: Far; near: number }', "event.near === 1", "confirmed"],
  ['{ type: "go"; r: { ok: true; v: 1 } | { ok: false; v: null } }', "event.r.v === null && event.r.ok", ""],
  ['{ type: "go"; r: { ok: true; v: 1 } | { ok: false; v: null } }', "event.r.v === null && !event.r.ok", "confirmed"],
  ['{ type: "go"; r: { a: 1 } | { b: 1 } }', '!("a" in event.r)', "confirmed"],
  ['{ type: "go"; a: 1 } | { type: "go"; a: 2 }', "event.a === 2", "confirmed"],
  ['{ type: "go"; pair: [number, string] }', "event.pair.length !== 2", ""],
  ['{ type: "go"; size: number | "auto" }', 'typeof event.size === "string" && event.size !== "auto"', "possible"],
])("with events of %s, a throw if %s is %j", async (events, condition, expected) => {
  const text = `${XSTATE}import type { Far } from "kit";\n${machine(events, condition)}`;
  expect(await verdicts({ "m.ts": text })).toBe(expected);
});

describe("the result of a promise keeps to its type", () => {
  const lookUp = (logic: string, type: string) => ({
    "m.ts": `${XSTATE}import { read } from "kit"; import type { Far } from "kit";
      type T = ${type};
      async function request<R>(): Promise<R> { const response = await read(); return response.json(); }
      async function unwrapped(): Promise<T> { const body = await read(); return body.result; }
      export const m = setup({ types: { input: {} as { api: { read(): Promise<T> } } } }).createMachine({
        context: ({ input }) => ({ api: input.api }),
        invoke: { src: ${logic}, input: ({ context }) => context.api, onError: {},
          onDone: { actions: ({ event }) => ${failIf("event.output === null")} } },
      });`,
  });

  test.each([
    "fromPromise((): Promise<T> => read())",
    "fromPromise(async (): Promise<T> => await read())",
    "fromPromise<T>(() => read())",
    "fromPromise(() => read() as Promise<T>)",
    "fromPromise(async () => { const found: T = await read(); return found; })",
    "fromPromise(async () => (await read()) as T)",
    "fromPromise((): Promise<T> => read().then((response) => response.json()))",
    "fromPromise(() => read().then((found: T) => found))",
    "fromPromise(() => request<T>())",
    "fromPromise(unwrapped)",
    "fromPromise(() => read()) as PromiseActorLogic<T>",
    "fromPromise(() => new Promise<T>((resolve) => { read().then(resolve, () => {}); }))",
    "fromPromise(async () => { const [found]: [T] = await Promise.all([read()]); return found; })",
    "fromPromise(({ input }) => input.read())",
  ])("%s", async (logic) => {
    const all = [];
    for (const type of ["{ seat: 1 }", "{ seat: 1 } | null", "Far"]) all.push(await verdicts(lookUp(logic, type)));
    expect(all).toEqual(["", "confirmed", "possible"]);
  });

  test("which logic that is provided has from the logic that it replaces", async () => {
    const text = (type: string) => `${XSTATE}import { read } from "kit";
      export const m = setup({ actors: { read: fromPromise(async (): Promise<${type}> => { throw new Error("stub"); }) } })
        .createMachine({ invoke: { src: "read", onError: {}, onDone: { actions: ({ event }) => ${failIf("!event.output")} } } })
        .provide({ actors: { read: fromPromise(() => read()) } });`;
    expect([await verdicts({ "m.ts": text("1") }), await verdicts({ "m.ts": text("0 | 1") })]).toEqual([
      "",
      "confirmed",
    ]);
  });

  test("and is any value where nothing declares one", async () => {
    expect(await verdicts(lookUp("fromPromise(() => read())", "1"))).toBe("confirmed");
    expect(await verdicts(lookUp("fromPromise(() => read<T>())", "1"))).toBe("possible");
  });
});

test.each([
  ['{ type: "a.known" }', ""],
  ['{ type: "a.known" } | { type: "a.new" }', "confirmed"],
  ["{ type: string }", "confirmed"],
  ["Far", "possible"],
  ["any", "possible"],
])("a wildcard under events of %s: %j", async (events, expected) => {
  const text = `${XSTATE}import type { Far } from "kit";
    export const m = setup({ types: { events: {} as ${events} } })
      .createMachine({ on: { "a.known": {}, "a.*": { actions: () => ${failIf("true")} } } });`;
  expect(await verdicts({ "m.ts": text })).toBe(expected);
});

describe("what the program itself gives", () => {
  test.each([
    ['export const go = (id: string) => actor.send({ type: "go", id });', "confirmed"],
    ['export const go = () => actor.send({ type: "go", id: "" });', "confirmed"],
    ['export const go = () => actor.send({ type: "go", id: "x" });', "possible"],
    ['export const go = (id: string) => { if (id) actor.send({ type: "go", id }); };', "possible"],
    ['export const go = () => actor.send({ type: "go", id: fresh() });', "possible"],
  ])("as a payload: %s", async (sender, expected) => {
    const files = {
      "m.ts": XSTATE + machine('{ type: "go"; id: string }', "!event.id"),
      "ui.ts": `import { actor, fresh } from "kit";\n${sender}`,
    };
    expect(await verdicts(files)).toBe(expected);
  });

  test.each([
    ["0", "confirmed"],
    ["3", ""],
    ["size", "confirmed"],
    ["measure()", "possible"],
  ])("as an input or an argument: %s", async (size, expected) => {
    const ui = (code: string) =>
      `import { useMachine } from "@xstate/react"; import { m } from "./m"; import { measure } from "kit";
      export function Pager({ size }) { ${code}; }`;
    const withInput = `${XSTATE}export const m = setup({ types: { input: {} as { size: number } } })
      .createMachine({ context: ({ input }) => ${failIf("input.size === 0")} });`;
    const factory = `${XSTATE}export const m = (size: number) => createMachine({ entry: () => ${failIf("size === 0")} });`;
    expect([
      await verdicts({ "m.ts": withInput, "ui.ts": ui(`useMachine(m, { input: { size: ${size} } })`) }),
      await verdicts({ "m.ts": factory, "ui.ts": ui(`useMachine(m(${size}))`) }),
    ]).toEqual([expected, expected]);
  });

  test("is not all that a function gets, if the program also hands the function on", async () => {
    const text = `${XSTATE}const make = (size: number) => createMachine({ entry: () => ${failIf("size === 0")} });
      export const one = make(3);`;
    expect(await verdicts({ "m.ts": text })).toBe("");
    expect(await verdicts({ "m.ts": `${text} export const all = (sizes) => sizes.map(make);` })).toBe("possible");
  });

  test("a handler that starts an actor on a branch which the script never takes is not called from outside", async () => {
    const script = (message: string) => ({
      "a.js": `${NACT}const system = start();
        const clerk = spawnStateless(system, (kind) => ${failIf('kind === "bad"')});
        dispatch(spawnStateless(system, (kind, { self }) => {
          if (kind === "idle") return;
          if (kind === "hire") dispatch(spawnStateless(self, () => dispatch(clerk, "bad")), "work");
        }), "${message}");`,
    });
    expect([await verdicts(script("idle")), await verdicts(script("hire"))]).toEqual(["", "confirmed"]);
  });
});

describe("a child that other code sends to", () => {
  const family = (limit: string, entry = "[]") => ({
    "item.ts": `${XSTATE}export const item = setup({ types: { input: {} as { limit: number } } }).createMachine({
      context: ({ input }) => ({ limit: input.limit }),
      on: { raise: { actions: assign({ limit: 9 }) }, use: { actions: ({ context }) => ${failIf("context.limit === 0")} } },
    });`,
    "list.ts": `${XSTATE}import { item } from "./item";
      export const list = setup({ actors: { item } }).createMachine({
        initial: "empty",
        states: { empty: { on: { add: "full" } }, full: { invoke: { src: "item", id: "one", input: { limit: ${limit} } }, entry: ${entry} } },
      });`,
  });

  test("is not confirmed against with an input or in a state that its parent rules out", async () => {
    for (const files of [family("3"), family("0", 'sendTo("one", { type: "raise" })')]) {
      const { findings } = await lintTree(files);
      expect(findings).toMatchObject([{ verdict: "possible", message: expect.stringContaining("without the parent") }]);
    }
  });

  test("is confirmed against by a run of its parent, which replays", async () => {
    const files = family("0");
    inProject(files);
    const [finding] = (await lint(["."])).findings;
    expect(finding.schedule?.moves.map(({ tag }) => tag)).toEqual([undefined, "add", "use"]);
    expect((await replay({ file: "list.ts", text: files["list.ts"] }, finding)).reproduced).toBe(true);
  });

  test("is confirmed against under the parent's own definition, where a provide that is not known hides it", async () => {
    const app = 'import { list } from "./list"; import { far } from "kit"; export const app = list.provide(far);';
    expect(await verdicts({ ...family("0"), "app.ts": app })).toBe("confirmed");
  });

  test("is confirmed against alone if the program also starts it as a root", async () => {
    const ui = 'import { useActorRef } from "@xstate/react"; import { item } from "./item";';
    const files = { ...family("3"), "ui.ts": `${ui} export const Item = (input) => useActorRef(item, { input });` };
    expect(await verdicts(files)).toBe("confirmed");
  });
});

test.each([
  `${XSTATE}const child = setup({ types: { input: {} as { n: number } } })
    .createMachine({ context: ({ input }) => ${failIf("input.n === 0")} });
    export const parent = createMachine({ invoke: { src: child.provide({}), input: { n: SIZE } } });`,
  `${NACT}export const boss = (system) => dispatch(spawnStateless(system, (_, { self }) => dispatch(hire(self), { n: SIZE })), "go");
    function hire(parent) { return spawnStateless(parent, ({ n }) => ${failIf("n === 0")}); }`,
])("a child that is met before its parent is left to the search of the parent: %#", async (text) => {
  const sized = (size: string) => verdicts({ "m.ts": text.replace("SIZE", size) });
  expect([await sized("2"), await sized("0")]).toEqual(["", "confirmed"]);
});

describe("a file that breaks a machine by what it provides", () => {
  const files = (name: string, head: string) => ({
    "src/m.ts": `${XSTATE}export const m = setup({ guards: { broken: () => false } })
      .createMachine({ on: { go: { guard: "broken", actions: () => ${failIf("true")} } } });`,
    [name]: `import { m } from "../src/m"; ${head}\nexport const other = m.provide({ guards: { broken: () => true } });`,
  });

  test.each([
    ["src/m.spec.tsx", ""],
    ["src/m.stories.ts", ""],
    ["src/m_test.ts", ""],
    ["tests/m.ts", ""],
    ["__mocks__/m.ts", ""],
    ["src/check.ts", 'import { test } from "node:test";'],
    ["src/check.ts", 'import { render } from "@testing-library/react";'],
    ["src/check.ts", '\ndescribe("m", () => {});'],
  ])("is a test as %s %s", async (name, head) => {
    expect(await verdicts(files(name, head))).toBe("");
  });

  test("is none by a name or a function that the program has too", async () => {
    const imported = { ...files("src/speed-test.ts", ""), "src/app.ts": 'export { other } from "./speed-test";' };
    const own = files("src/latest.ts", 'function test() {}\ntest("a");');
    expect([await verdicts(imported), await verdicts(own)]).toEqual(["confirmed", "confirmed"]);
  });

  test("hides no missing action from the program, if it is a test", async () => {
    const tree = {
      "m.ts": `${XSTATE}export const m = createMachine({ entry: "greet" });`,
      "m.test.ts": 'import { m } from "./m"; m.provide({ actions: { greet() {} } });',
    };
    expect((await lintTree(tree)).findings).toMatchObject([{ rule: "ignored-action", verdict: "confirmed" }]);
  });
});

test("a machine whose definition branches on an unknown is checked either way", async () => {
  const text = (action: string) =>
    `${XSTATE}export const m = setup({ delays: { soon: process.env.CI ? 0 : 9 } }).createMachine({ entry: ${action} });`;
  expect([await verdicts({ "m.ts": text("[]") }), await verdicts({ "m.ts": text('"greet"') })]).toEqual([
    "",
    "confirmed",
  ]);
});

test.each([
  ['import { PersistentActor } from "kit"; export class A extends PersistentActor {}', "does not map"],
  ['import { Actor } from "kit"; export class A extends logged(Actor) { on() {} }', "what a function makes"],
  ['import { Actor } from "kit"; export abstract class A extends Actor { on() {} }', "abstract"],
  [`${XSTATE}export const ticker = fromCallback(() => {});`, "starts this logic"],
  [`${XSTATE}import { far } from "far"; export const m = far.provide({ actions: {} });`, "this provide"],
])("handlers that no system runs are listed as skipped: %s", async (text, reason) => {
  const libraries = [{ module: "kit", actor: "Actor", receive: "on" }];
  const { skipped } = await lintTree({ "a.ts": text }, { libraries });
  expect(skipped).toMatchObject([{ part: true, reason: expect.stringContaining(reason) }]);
});
