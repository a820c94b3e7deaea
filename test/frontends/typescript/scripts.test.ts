import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { lint, lintSources, replay } from "../../../src/index.js";
import { cli, project } from "../../harness/cli.js";

const XSTATE =
  'import { assign, createActor, createMachine, fromCallback, sendParent, sendTo, setup } from "xstate";\n';
const NACT = 'import { dispatch, query, spawn, spawnStateless, start, stop } from "nact";\n';

const lintText = (text: string, options = {}) => lintSources([{ file: "a.ts", text }], options);
const brief = ({ findings }) => findings.map(({ verdict, rule, location }) => `${verdict} ${rule} ${location.line}`);
const assumed = ({ systems }) =>
  systems.flatMap(({ assumptions }) => assumptions.map(({ message }) => message)).join("\n");
const throwing = (setUp: string, condition: string) =>
  `${NACT}${setUp}\ndispatch(spawnStateless(start(), () => { if (${condition}) throw new Error("no"); }), "go");`;

describe("what cannot be read", () => {
  test("a file that does not parse is reported with its place, and the rest go on", async () => {
    const report = await lintSources([
      { file: "broken.ts", text: "const fine = 1;\nconst wrong = (1 +;\n" },
      { file: "a.ts", text: throwing("", "true") },
    ]);
    expect(report.skipped).toMatchObject([
      { reason: "syntax error: Expression expected", location: { line: 2, column: 19 } },
    ]);
    expect(brief(report)).toEqual(["confirmed reachable-error 3"]);
  });

  test("an imported file that does not parse gives unknown values", async () => {
    const report = await lintSources([
      { file: "flags.ts", text: "export const strict = ;" },
      { file: "a.ts", text: throwing('import { strict } from "./flags";', "strict") },
    ]);
    expect([report.skipped.length, ...brief(report)]).toEqual([1, "possible reachable-error 3"]);
  });

  test.each([
    ["Machine", 'import { Machine } from "xstate";\nexport const m = Machine({});'],
    ["cond", `${XSTATE}export const m = createMachine({ on: { go: { cond: "ready" } } });`],
    ["services", `${XSTATE}export const m = createMachine({}, { services: {} });`],
  ])("XState 4 is skipped when it has %s", async (_, text) => {
    const { systems, skipped } = await lintText(text);
    expect([systems, skipped.map(({ reason }) => reason)]).toEqual([[], [expect.stringContaining("XState 4")]]);
  });

  test("XState 4 is skipped when package.json asks for it, which does not fail a named file", () => {
    const folder = project({
      "package.json": '{ "dependencies": { "xstate": "^4.38.0" } }',
      "a.ts": `${XSTATE}export const m = createMachine({});`,
    });
    expect(cli(folder, ["a.ts"])).toMatchObject({ status: 0, stdout: expect.stringContaining("XState 4") });
  });

  test("a machine whose states come from unknown code is skipped, not proved", async () => {
    const report = await lintText(
      `${XSTATE}import { states } from "kit";\nexport const m = createMachine({ states });`,
    );
    expect([report.systems, report.skipped[0].reason]).toEqual([[], expect.stringContaining("cannot be followed")]);
  });

  test.each([
    ["brackets", `${"[".repeat(20_000)}${"]".repeat(20_000)}`],
    ["operators", `1${" + 1".repeat(20_000)}`],
    ["arrows", `${"x => ".repeat(20_000)}1`],
  ])("deep %s are refused", async (_, expression) => {
    const { skipped } = await lintText(`${NACT}const deep = ${expression};`);
    expect(skipped.map(({ reason }) => reason)).toEqual(["the code is nested more than 500 levels deep"]);
  });

  test("a tree without actor code has no systems, whatever its comments and strings say", async () => {
    const report = await lintText('// import "xstate"\nexport const name = \'import { spawn } from "nact"\';');
    expect([report.systems, report.skipped]).toEqual([[], []]);
  });
});

describe("unknown code", () => {
  test("a branch on it leaves a finding possible, and names it", async () => {
    const report = await lintText(throwing('import { isLate } from "clock";', "isLate()"));
    expect(brief(report)).toEqual(["possible reachable-error 3"]);
    expect(report.findings[0].message).toContain("`isLate` at a.ts:3");
    expect(assumed(report)).toContain("`isLate`");
  });

  test("a branch on it that makes no difference leaves a finding confirmed", async () => {
    const report = await lintText(throwing('if (process.env.DEBUG) console.log("debugging");', "true"));
    expect(brief(report)).toEqual(["confirmed reachable-error 3"]);
  });

  test("a function that it is given may be called at any time", async () => {
    const report = await lintText(
      throwing('import { watch } from "kit"; let seen = false; watch(() => { seen = true; });', "seen"),
    );
    expect(brief(report)).toEqual(["possible reachable-error 3"]);
  });

  test("a send to an unknown receiver is not counted as proved", async () => {
    const report = await lintText(
      `${NACT}import { far } from "kit";\ndispatch(spawnStateless(start(), () => dispatch(far, 1)), 2);`,
    );
    expect(report.systems[0].checks["dead-letter"].proved).toBe(1);
    expect(assumed(report)).toContain("unknown receiver");
  });
});

describe("budgets and abstractions", () => {
  const counter = (limit: string) =>
    `${XSTATE}export const m = createMachine({ context: { n: 0 }, on: { up: { actions: [assign({ n: ({ context }) => context.n + 1 }), ({ context }) => { if (${limit}) throw new Error("no"); }] } } });`;

  test("an endless counter is widened, and keeps its sign", async () => {
    const report = await lintText(counter("context.n < 0"));
    expect([report.findings, report.systems[0].complete]).toEqual([[], true]);
  });

  test("a fault too deep for a run stays possible", async () => {
    expect(brief(await lintText(counter("context.n === 1e9")))).toEqual(["possible reachable-error 2"]);
  });

  test("a search that is cut off proves nothing", async () => {
    const [system] = (await lintText(counter("context.n < 0"), { maxStates: 1 })).systems;
    expect([system.complete, system.checks["reachable-error"].proved]).toEqual([false, 0]);
  });

  test("a pinned mailbox is the only one that proves", async () => {
    const text = `${NACT}const till = spawn(start(), (open, type) => { if (type === "sell" && !open) throw new Error("closed"); return true; });
      dispatch(till, "open"); dispatch(till, "sell");`;
    expect(brief(await lintText(text, { mailbox: "list:2" }))).toEqual([]);
    expect(brief(await lintText(text, { mailbox: "multiset:2" }))).toContain("possible reachable-error 2");
  });

  test("a search of one actor at a time gives no bounds, and proves nothing of sends", async () => {
    const text = `${NACT}const system = start(); const b = spawnStateless(system, () => {}); // actor-lint-bound 1
      dispatch(spawnStateless(system, () => dispatch(b, 1)), 2);`;
    const report = await lintText(text, { values: "0cfa" });
    const [{ actors, checks, shortfall }] = report.systems;
    expect([actors.map(({ bound }) => bound), checks["dead-letter"].proved]).toEqual([[null, null], 0]);
    expect(shortfall).toContain("one actor at a time");
    expect(brief(report)).toContain("possible mailbox-overflow 2");
  });

  test("a timer fires even where the mailboxes never run empty", async () => {
    const text = `${NACT}const a = spawnStateless(start(), (type, { self }) => { if (type === "halt") throw new Error("no"); dispatch(self, "spin"); });
      dispatch(a, "spin"); setTimeout(() => dispatch(a, "halt"), 1000);`;
    expect((await lintText(text)).findings.map(({ rule }) => rule)).toContain("reachable-error");
  });
});

test("what a function declares after its machine is unknown there, not undefined", async () => {
  const text = `${XSTATE}import { useRef } from "react";
    export function Field() {
      const machine = createMachine({ on: { focus: { actions: () => input.current.focus() } } });
      const input = useRef(null);
    }`;
  const report = await lintText(text);
  expect([report.findings, report.systems.length]).toEqual([[], 1]);
});

test("an event of no declared type is not taken to lack what the machine reads of it", async () => {
  const report = await lintText(
    `${XSTATE}export const m = createMachine({ context: { n: 0 }, on: { add: { actions: assign({ n: ({ context, event }) => context.n + event.order.lines.length }) } } });`,
  );
  expect([report.findings, report.systems.length]).toEqual([[], 1]);
});

test("a named file is analyzed with the actor code that it imports", () => {
  const folder = project({
    "main.js":
      'import { hire } from "./clerk.js";\nimport { dispatch, start } from "nact";\ndispatch(hire(start()), "file");',
    "clerk.js": `${NACT}export const hire = (parent) => spawnStateless(parent, () => { throw new Error("no"); });`,
  });
  const { findings } = JSON.parse(cli(folder, ["main.js", "--format", "json"]).stdout);
  expect(findings).toMatchObject([{ verdict: "confirmed", location: { file: "clerk.js" } }]);
});

test("unknown code whose result is used may add properties to an object, and keeps the others", async () => {
  const reading = (key: string) =>
    lintText(`${NACT}import { matches } from "matcher";
      dispatch(spawnStateless(start(), () => {
        const found = { id: 1 };
        const isMatch = matches("text", found);
        if (found.${key} === 2) throw new Error(String(isMatch));
      }), "go");`);
  expect(brief(await reading("version"))).toEqual(["possible reachable-error 6"]);
  expect(brief(await reading("id"))).toEqual([]);
});

test.each([
  ["imported", 0],
  ["(_, { sender }) => dispatch(sender, 1)", 1],
])("a query is proved to be answered only by a handler that is read: %s", async (handler, proved) => {
  const { systems } = await lintText(
    `${NACT}import { imported } from "handlers";\nquery(spawnStateless(start(), ${handler}), "get", 50);`,
  );
  const counts = { proved, confirmed: 0, possible: 0 };
  expect(systems).toMatchObject([{ checks: { "unanswered-ask": counts, "unhandled-message": counts } }]);
});

describe("a library of the config", () => {
  test("has its ask, stash, timers and stop", async () => {
    const report = await lint(["fixtures/in-house"]);
    expect(brief(report)).toEqual(["confirmed unanswered-ask 29", "confirmed dead-letter 31"]);
    expect(report.systems).toMatchObject([{ complete: true }]);
  });

  test.each([
    ['this.sender.tell("pong");', []],
    ["", ["possible unanswered-ask 5"]],
  ])("gives a handler the address of an ask that a callback makes: %s", async (body, expected) => {
    const library = {
      module: "kit",
      actor: "Actor",
      receive: "on",
      members: { sender: "sender" },
      reference: { tell: "tell", ask: "ask" },
      system: { export: "System", members: { create: "create", spawn: "spawn" } },
    };
    const text = `import { Actor, System } from "kit";
      import { later } from "scheduler";
      class Echo extends Actor { on() { ${body} } }
      const echo = System.create().spawn(new Echo());
      later.once("tick", () => echo.ask("ping"));`;
    expect(brief(await lintText(text, { libraries: [library] }))).toEqual(expected);
  });

  test("is known to run and to replay", () => {
    const report = `${project()}/report.json`;
    expect(cli(".", ["run", "fixtures/in-house/app/catalog.ts"]).stdout).toContain("prints 4");
    cli(".", ["fixtures/in-house", "--format", "json", "--output", report]);
    expect(cli(".", ["run", report]).stdout.match(/^Reproduced/gm)).toHaveLength(2);
  });

  test("with a wrong primitive is refused with its place", () => {
    const libraries = [{ module: "kit", actor: "Actor", receive: "on", members: { me: "myself" } }];
    const { status, stderr } = cli(project({ "actor-lint.config.json": JSON.stringify({ libraries }), "a.ts": "" }), [
      ".",
    ]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/actor-lint.config.json:1:\d+.*members/s)]);
  });
});

test("a stored schedule with inputs and timers replays, and stops doing so once the fault is mended", async () => {
  const [finding] = JSON.parse(readFileSync("fixtures/stored/scripts-v1/report.json", "utf8")).findings;
  const source = { file: "moved/turnstile.ts", text: readFileSync("fixtures/stored/scripts-v1/turnstile.ts", "utf8") };
  expect((await replay(source, finding)).reproduced).toBe(true);
  expect((await replay({ ...source, text: source.text.replace("> 200", "< 0") }, finding)).reproduced).toBe(false);
});

test("ir prints a script, and graph says that it reads none", () => {
  const folder = project({ "a.js": "for (const x of [1]) console.log(x);" });
  expect(cli(folder, ["ir", "a.js"]).stdout).toMatch(/loop L\d+\n\s+let %\d+ = advance/);
  expect(cli(folder, ["graph", "a.js"])).toMatchObject({ status: 2, stderr: expect.stringContaining("only .scm") });
});

describe("functions that stand for an actor", () => {
  const store = `${NACT}const store = spawn(start(), (open = true, message) => {
    if (message.type === "close") return false;
    if (message.type === "get" && open) dispatch(message.replyTo, 1);
    return open;
  });\n`;
  const options = { maxStates: 1000 };

  test.each([
    ['export const shut = () => dispatch(store, { type: "shut" });', ["confirmed unhandled-message 7"]],
    [
      'export const get = () => query(store, (replyTo) => ({ type: "get", replyTo }), 9);',
      ["confirmed unanswered-ask 7"],
    ],
    ['export async function close(why) { if (!why) throw new Error("why?"); dispatch(store, { type: "close" }); }', []],
    ['addEventListener("unload", () => dispatch(store, { type: "shut" }));', ["confirmed unhandled-message 7"]],
  ])("%s", async (code, expected) => {
    expect(brief(await lintText(store + code, options))).toEqual(expected);
  });
});

test("a run from the initial state confirms nothing of a machine that the program has restored", async () => {
  const report =
    await lintText(`${XSTATE}const lamp = createMachine({ initial: "off", states: { off: { on: { flip: "on" } }, on: {} } });
    const first = createActor(lamp).start();
    first.send({ type: "flip" });
    const second = createActor(lamp, { snapshot: first.getPersistedSnapshot() }).start();
    if (!second.getSnapshot().matches("on")) throw new Error("forgotten");`);
  expect(brief(report)).toEqual(["possible reachable-error 6"]);
});

test.each([
  ["() => undefined", []],
  ["() => [].pop()", []],
  ["() => console.log(1)", ["confirmed lost-state 2"]],
  ['(state, { type }) => type === "a" ? { n: 2 } : { ...state }', ["confirmed unhandled-message 3"]],
])("the nact handler %s", async (handler, expected) => {
  const text = `${NACT}const one = spawn(start(), ${handler}, "one", { initialState: { n: 1 } });\ndispatch(one, { type: "b" });`;
  expect(brief(await lintText(text))).toEqual(expected);
});

test("what the environment causes by ending a deadlock is no finding of its own", async () => {
  const report = await lintText(`${XSTATE}const waiting = (event, action) =>
      ({ initial: "before", states: { before: { on: { [event]: { target: "after", actions: action } } }, after: {} } });
    const courier = createMachine(waiting("paid", sendParent({ type: "delivered" })));
    export const shop = createMachine({ invoke: { id: "courier", src: courier }, ...waiting("delivered", sendTo("courier", { type: "paid" })) });`);
  expect(brief(report)).toEqual(["confirmed deadlock 3"]);
});

test.each([{ mailbox: "list:2" }, { values: "0cfa" }])(
  "%j makes no system of a module that starts nothing",
  async (options) => {
    const text = `import { createMachine } from "xstate"; export const lamp = createMachine({ on: { toggle: {} } });`;
    const { systems } = await lintSources([{ file: "lamp.ts", text }], options);
    expect(systems.map(({ name, complete }) => [name, complete])).toEqual([["lamp in lamp.ts", true]]);
  },
);
