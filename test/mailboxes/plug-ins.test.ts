import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import front from "../../analyses/mailboxes/front.mjs";
import { checkMailbox } from "../../src/index.js";
import { analyze, fixture } from "../harness/analyze.js";
import { cli, project } from "../harness/cli.js";

const EXAMPLE = readFileSync("analyses/mailboxes/front.mjs", "utf8");
const QUEUE = {
  name: "queue",
  empty: [],
  enqueue: (q, m) => [...q, m],
  dequeue: (q) => (q.length ? [[q[0], q.slice(1)]] : []),
  size: (q) => q.length,
};

test.each([0, 1, 3])("the example passes the soundness test with bound %i", (bound) => {
  expect(checkMailbox(front(bound))).toBeUndefined();
});

test("the example proves what a list cannot, and is listed as an assumption", () => {
  const folder = project({ "a.scm": fixture("set-up-then-flood"), "mine.mjs": EXAMPLE });
  const report = (mailbox: string) =>
    JSON.parse(cli(folder, ["a.scm", "--mailbox", mailbox, "--format", "json"]).stdout);
  const alarms = ({ findings }) => findings.filter(({ level }) => level !== "note").length;
  const mine = report("./mine.mjs:1");
  expect([alarms(mine), mine.systems[0].complete, alarms(report("list:4"))]).toEqual([0, true, 2]);
  expect(mine.systems[0].assumptions[0].message).toContain("front:1");
});

test("the API takes an object, whose boxes may be sets, under any delivery", async () => {
  const mailbox = {
    name: "exact",
    empty: new Set(),
    enqueue: (set, message) => new Set([...set, message].sort()),
    dequeue: (set) =>
      [...set].flatMap((message) => [
        [message, set],
        [message, new Set([...set].filter((other) => other !== message))],
      ]),
    size: (set) => (set.size ? Infinity : 0),
  };
  for (const delivery of ["fifo", "pairwise"]) {
    const [own, builtIn] = [
      await analyze(fixture("replies-before-stop"), { mailbox, delivery }),
      await analyze(fixture("replies-before-stop"), { mailbox: "set", delivery }),
    ];
    expect([own.verdicts, own.system.states, own.system.actors]).toEqual([
      builtIn.verdicts,
      builtIn.system.states,
      builtIn.system.actors,
    ]);
  }
});

test("a key that confuses two boxes fails the soundness test", () => {
  expect(checkMailbox({ ...QUEUE, key: (queue) => String(queue.length) })?.operations).toEqual([
    "enqueue 1",
    "dequeue 1",
  ]);
});

test("an unsound mailbox runs, but proves nothing", async () => {
  const { system } = await analyze(fixture("undo-history"), {
    mailbox: { ...QUEUE, enqueue: (queue, message) => [message, ...queue] },
  });
  expect(system).toMatchObject({ complete: false, actors: [{ bound: null }] });
  expect(system.shortfall).toBe(
    "the mailbox queue is unsound: after enqueue 0, enqueue 1, dequeue 0, dequeue does not offer 0, which is at the front",
  );
});

test("a flaw that the soundness test misses is caught when a run contradicts it", async () => {
  const mailbox = { ...QUEUE, size: (queue) => Math.min(queue.length, 70) };
  const text =
    "(define a (create (actor () (go () #t)))) ; actor-lint-bound 69\n(do ((i 0 (+ i 1))) ((= i 90)) (send a go)) (if (= (* 2 (read-int)) 1) (error))";
  expect((await analyze(text, { mailbox })).system).toMatchObject({
    complete: false,
    shortfall: expect.stringContaining("unsound"),
  });
});

test.each([
  ["export const x = 1;", "the plug-in ./mine.mjs has no default export"],
  ["export default {", "the plug-in ./mine.mjs cannot be loaded: Unexpected end of input"],
  ["export default { name: 'm', empty: [], enqueue() {} };", "the plug-in ./mine.mjs has no method dequeue"],
  [
    "export default { name: 'm', empty: [], enqueue() { throw new Error('no'); }, dequeue() {}, size() {} };",
    "the plug-in ./mine.mjs failed in enqueue: no",
  ],
  [
    "export default { name: 'm', empty: 0, enqueue: (n) => n + 1, dequeue: () => [], size: () => 'big' };",
    "the plug-in ./mine.mjs: size must return a whole number or Infinity",
  ],
])("a broken plug-in is named: %s", (code, message) => {
  const result = cli(project({ "a.scm": "1", "mine.mjs": code }), ["a.scm", "--mailbox", "./mine.mjs"]);
  expect([result.status, result.stderr]).toEqual([2, `actor-lint: ${message}\n`]);
});

const METHODS = `enqueue(q, m) { return [...q, m]; }, dequeue(q) { return q.map((m, i) => [m, q.toSpliced(i, 1)]); }, size(q) { return q.length; }`;

test.each([
  ["bag.mjs", `export default { name: "bag", empty: [], ${METHODS} };`],
  ["class.mjs", `export default class { name = "bag"; empty = []; ${METHODS.replaceAll("},", "}")} }`],
  ["async.mjs", `export default async () => ({ name: "bag", empty: [], ${METHODS} });`],
  ["plain.cjs", `module.exports = { name: "bag", empty: [], ${METHODS} };`],
  ["compiled.cjs", `exports.__esModule = true; exports.default = { name: "bag", empty: [], ${METHODS} };`],
])("%s loads, and is never overwritten", (name, code) => {
  const folder = project({ "a.scm": fixture("undo-history"), [name]: code });
  expect(JSON.parse(cli(folder, ["a.scm", "--mailbox", name, "-f", "json"]).stdout).systems[0]).toMatchObject({
    complete: true,
    actors: [{ bound: 4 }],
  });
  expect(cli(folder, ["a.scm", "--mailbox", name, "-o", name]).status).toBe(2);
});

test("a plug-in cannot make the search skip states", async () => {
  const enqueue = (queue, message) => (queue.at(-1) === message ? queue : [...queue, message]);
  const dequeue = (queue) =>
    queue.length > 0
      ? [
          [queue[0], queue],
          [queue[0], queue.slice(1)],
        ]
      : [];
  const mailbox = {
    name: "runs",
    saturates: true,
    empty: [],
    enqueue,
    dequeue,
    size: (queue) => (queue.length > 0 ? Infinity : 0),
  };
  const text = `(define t (actor (n) (a () (become t (+ n 1))) (b () (error "bad"))))
    (define x (create t 0)) (send x a) (if (= (* 2 (read-int)) 7) (send x b))`;
  expect((await analyze(text, { mailbox, maxStates: 20_000 })).verdicts).toEqual(["possible reachable-error@1"]);
});

test("plug-in code runs only when it, or its config, is named on the command line", () => {
  const folder = project({
    "study/a.scm": fixture("undo-history"),
    "study/mine.mjs": `import { writeFileSync } from "node:fs"; writeFileSync("ran", "");\n${EXAMPLE}`,
    "study/config.json": JSON.stringify({ programs: ["a.scm"], analyses: [{ mailbox: "./mine.mjs:1..4" }] }),
  });
  for (const args of [
    ["study"],
    ["compare", "study", "--mailbox", "set"],
    ["graph", "study/a.scm"],
    ["study/config.json"],
  ])
    cli(folder, args);
  expect(existsSync(path.join(folder, "ran"))).toBe(false);
  const { rows } = JSON.parse(cli(folder, ["compare", "study/config.json", "--format", "json"]).stdout);
  expect([existsSync(path.join(folder, "ran")), rows[0].sweep, rows[0].alarms]).toEqual([true, 4, 0]);
});
