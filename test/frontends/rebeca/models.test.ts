import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { diningPhilosophers, ticketService } from "../../../bench/rebeca-models.mjs";
import { formatReport, lint, lintSources, replay, run } from "../../../src/index.js";
import { cli, project } from "../../harness/cli.js";
import { check, modelOf } from "../../harness/rebeca/check.js";

const MODELS = readdirSync("fixtures/rebeca", { recursive: true }).filter((file) => file.endsWith(".rebeca"));
const read = (name: string) => readFileSync(`fixtures/rebeca/${name}`, "utf8");
const EXACT = { mailbox: "exact", reduction: false };

function marks(source, kind: string) {
  return (source?.text ?? "").split("\n").flatMap((row, index) => {
    const value = new RegExp(`${kind}: ([\\w-]+)`).exec(row)?.[1];
    return value ? { value, place: `${source.file}:${index + 1}` } : [];
  });
}

test.each(MODELS)("%s gives what its comments expect, and each finding replays", async (name) => {
  const file = path.join("fixtures/rebeca", name);
  const other = file.replace(/rebeca$/, "property");
  const properties = readdirSync(path.dirname(file)).includes(path.basename(other))
    ? { file: other, text: readFileSync(other, "utf8") }
    : undefined;
  const source = { file, text: read(name), properties };
  const { findings, systems, skipped } = await lint([file]);
  const placeOf = ({ location }) => `${location.file}:${location.line}`;
  expect([systems[0].complete, skipped]).toEqual([true, []]);
  expect(findings.map((finding) => `${finding.verdict} ${finding.rule} ${placeOf(finding)}`)).toEqual(
    [...marks(properties, "expect"), ...marks(source, "expect")].map(
      ({ value, place }) => `confirmed ${value} ${place}`,
    ),
  );
  for (const { value, place } of marks(source, "expect-size"))
    expect(systems[0].actors.find((actor) => placeOf(actor) === place).queueSize).toBe(Number(value));
  for (const finding of findings)
    expect(await replay(source, finding)).toMatchObject({ reproduced: true, trace: finding.trace });
});

test.each([
  [diningPhilosophers(3), 1370],
  [diningPhilosophers(4), 16_507],
  [ticketService(2), 51],
  [ticketService(3), 252],
])("model %# has the states that other checkers count", async (text, states) => {
  const { system, findings } = await check(text, undefined, EXACT);
  expect([system.states, system.searches[0].states, findings]).toEqual([states, states, []]);
});

describe("queues", () => {
  test("an overflow says which size would do, and with that size there is none", async () => {
    const { alarms } = await check(read("small-queue.rebeca"));
    expect(alarms.map(({ message }) => /a size of (\d+) would do/.exec(message)?.[1])).toEqual(["2", "3"]);
    const mended = read("small-queue.rebeca").replace("Probe(1)", "Probe(2)").replace("Collector(2)", "Collector(3)");
    expect((await check(mended)).findings).toEqual([]);
  });

  test.each(["auto", "exact"])("a queue that no size would hold is shown as a loop (%s)", async (mailbox) => {
    const text = "reactiveclass A(3) { A() { self.go(); } msgsrv go() { self.go(); self.go(); } } main { A a():(); }";
    const { findings } = await check(text, undefined, { mailbox });
    expect(findings.map(({ rule, verdict }) => `${verdict} ${rule}`)).toEqual([
      "confirmed mailbox-overflow",
      "confirmed unbounded-mailbox",
    ]);
  });

  test.each(["auto", "exact"])("a flood does not hide a fault that takes many turns (%s)", async (mailbox) => {
    const text = `reactiveclass A(2) { knownrebecs { A other; } statevars { int n; } A(boolean counts) { if (counts) self.count(); else self.flood(); }
      msgsrv flood() { other.noise(); self.flood(); } msgsrv noise() { } msgsrv count() { assertion(++n < 400); self.count(); } }
      main { A a(b):(false); A b(b):(true); }`;
    expect((await check(text, undefined, { mailbox })).rules("confirmed")).toEqual([
      "mailbox-overflow",
      "reachable-error",
    ]);
  });

  test.each(["set", "multiset", "multiset:1", "list:1", "list:4", "graph"])(
    "the %s mailbox finds a deadlock",
    async (mailbox) => {
      expect(
        (await check(read("two-keys.rebeca"), undefined, { mailbox, maxStates: 30_000 })).rules("confirmed"),
      ).toEqual(["deadlock"]);
    },
  );

  test("a lost message is a deadlock under lossy delivery", async () => {
    const { alarms } = await check(read("ltl/lift.rebeca"), undefined, { delivery: "fifo,lossy" });
    expect(alarms).toMatchObject([{ rule: "deadlock", verdict: "confirmed" }]);
  });

  test("finer steps let a message in between two sends, and say so", async () => {
    const text = `reactiveclass A(2) { knownrebecs { B b; C c; } A() { self.go(); } msgsrv go() { c.go(); b.first(); } }
      reactiveclass C(2) { knownrebecs { B b; } msgsrv go() { b.second(); } }
      reactiveclass B(3) { statevars { boolean set; } msgsrv first() { set = true; } msgsrv second() { assertion(set); } }
      main { A a(b, c):(); B b():(); C c(b):(); }`;
    expect((await check(text)).rules()).toEqual(["deadlock"]);
    const { alarms, system } = await check(text, undefined, { stepping: "ordered" });
    expect(system.assumptions[0].message).toContain("in the middle of a turn");
    expect(
      (
        await replay(
          modelOf(text),
          alarms.find(({ rule }) => rule === "reachable-error"),
        )
      ).reproduced,
    ).toBe(true);
  });
});

describe("time", () => {
  const clock = (members: string) =>
    `reactiveclass A(4) { statevars { int n; Timer t; } ${members} } main { A a():(); }`;

  test.each([
    [5, []],
    [4, ["deadline-miss"]],
  ])("a start at 5 with a deadline of %i", async (deadline, rules) => {
    const text = clock(`A() { self.go(); } msgsrv go() { delay(2); self.go() after(5) deadline(${deadline}); }`);
    expect((await check(text)).rules()).toEqual(rules);
  });

  test("each send that is late has its own finding, with times in the trace", async () => {
    const { alarms, system } = await check(
      clock(`A() { self.go(); } msgsrv go() { switch (?(0, 1, 2)) {
        case 0: self.go() deadline(9); break;
        case 1: self.go() deadline(1); break;
        case 2: self.go() deadline(2); } delay(3); }`),
    );
    expect(alarms.map(({ location, trace }) => [location.line, trace.at(-1).time, trace.at(-1).step])).toEqual([
      [3, 3, "gets to go at time 3, but it was due by 1"],
      [4, 3, "gets to go at time 3, but it was due by 2"],
    ]);
    expect(system.checks["deadline-miss"]).toEqual({ proved: 1, confirmed: 2, possible: 0, unchecked: 0 });
  });

  test.each(["now", "now()", "currentMessageArrival"])("a model that reads %s is not folded by shifts", async (now) => {
    const { alarms } = await check(
      clock(`A() { self.go(); } msgsrv go() { assertion(${now} < 100); self.go() after(10); }`),
    );
    expect(alarms.map(({ rule, trace }) => [rule, trace.at(-1).time])).toEqual([["reachable-error", 100]]);
  });

  test("a timer and the waiting time are relative, so the states stay finite", async () => {
    const { findings, system } = await check(
      clock(`A() { assertion(getTimerValue(t) == -1); self.go(); }
        void work() { delay(2); }
        msgsrv go() { self.end() after(1); work(); startTimer(t); work(); assertion(getTimerValue(t) == 2); }
        msgsrv end() { assertion(currentMessageWaitingTime == 3 && getTimerValue(t) == 2); self.later() after(7); }
        msgsrv later() { assertion(getTimerValue(t) == 9); stopTimer(t); self.go(); }`),
    );
    expect([findings, system.complete, system.states]).toEqual([[], true, 3]);
  });

  test("a delivery model is not applied, and the report says so", async () => {
    const { system, findings } = await check(read("watchdog.rebeca"), undefined, { delivery: "fifo,lossy" });
    expect([findings, system.complete, system.shortfall]).toEqual([
      [],
      false,
      expect.stringContaining("fifo,lossy does not apply"),
    ]);
  });

  test("without its priorities the watchdog barks", async () => {
    const text = read("watchdog.rebeca").replace(/@priority\(\d\)/g, "");
    expect((await check(text, read("watchdog.property"))).rules("confirmed")).toEqual(["property-violation"]);
  });

  test("a new rebec starts at its creator's time", async () => {
    const { findings } =
      await check(`reactiveclass B(2) { B() { self.hello(); } msgsrv hello() { assertion(now != 7); } }
      reactiveclass A(2) { A() { delay(7); new B():(); } } main { A a():(); }`);
    expect(findings.map(({ rule }) => rule)).toEqual(["reachable-error"]);
  });

  test("a variable named like a clock leaves the model untimed", async () => {
    const { findings } = await check(`reactiveclass A(3) { A() { self.one(); self.two(); } statevars { int now; }
      msgsrv one() { now = 1; self.one(); } msgsrv two() { assertion(now == 1); self.two(); } } main { A a():(); }`);
    expect(findings).toEqual([]);
  });
});

describe("properties", () => {
  const [lift, liftProperties] = [read("ltl/lift.rebeca"), read("ltl/lift.property")];

  test("a violation of liveness is a prefix and a cycle, with the changes that the property reads", async () => {
    const [{ trace, schedule }] = (await check(lift, "property { LTL { Settles: F(G(lift.level == 0)); } }")).alarms;
    const cycle = trace.filter(({ repeats }) => repeats);
    expect(trace.slice(-cycle.length)).toEqual(cycle);
    expect(cycle.length).toBeLessThan(trace.length);
    expect(cycle.map(({ step }) => step)).toEqual(expect.arrayContaining(["sets level to 1", "sets level to 0"]));
    expect(schedule).toMatchObject({ cycle: expect.any(Number), entry: { file: "m.rebeca" } });
  });

  test("a cycle that the model no longer has does not replay", async () => {
    const properties = "property { LTL { GoesUp: F(lift.level == 1); } }";
    const [finding] = (await check(lift, properties)).alarms;
    expect((await replay(modelOf(lift.replace("(1, true)", "(1, false)"), properties), finding)).reproduced).toBe(
      false,
    );
  });

  test("X counts turns, from the state after the constructors", async () => {
    const properties =
      "property { LTL { A: fuse.left == 3 && X(fuse.left == 2) && X(X(fuse.left == 1)); B: X(fuse.left == 3); } }";
    expect(
      (await check(read("ltl/fuse.rebeca"), properties)).alarms.map(({ message }) => message.split(" ")[2]),
    ).toEqual(["B", "can"]);
  });

  test.each([[{ mailbox: "list:4" }], [{ values: "0cfa" }], [{ stepping: "small" }], [{ maxStates: 3 }]])(
    "liveness is not settled with %j",
    async (options) => {
      const { skipped, system, alarms } = await check(lift, liftProperties, options);
      expect(skipped.map(({ reason, part }) => [/is not settled/.test(reason), part])).toEqual(
        new Array(9).fill([true, true]),
      );
      expect([
        system.checks["property-violation"].proved,
        alarms.filter(({ rule }) => rule === "property-violation"),
      ]).toEqual([0, []]);
    },
  );

  test("an invariant needs no exact search, and may read arrays and rebecs", async () => {
    const properties = "property { Assertion { Fine: iron.next != ann || iron.out; Wrong: brass.next == null; } }";
    const { alarms, system } = await check(read("two-keys.rebeca"), properties, { mailbox: "list:4" });
    expect(alarms[0]).toMatchObject({
      verdict: "confirmed",
      message: "the property Wrong is false in a reachable state",
    });
    expect(system.checks["property-violation"]).toEqual({ proved: 1, confirmed: 1, possible: 0, unchecked: 0 });
  });

  test("a property that cannot be evaluated is an error at its place", async () => {
    const text =
      "reactiveclass A(2) { statevars { int[2] v; int i; } A() { self.go(); } msgsrv go() { i = 2; self.go(); } } main { A a():(); }";
    const { alarms, system } = await check(text, "property { Assertion { Zero: a.v[a.i] == 0; } }");
    expect(alarms).toMatchObject([
      {
        verdict: "confirmed",
        message: expect.stringContaining("cannot be evaluated in a reachable state: v got index 2"),
      },
    ]);
    expect(system.checks["property-violation"].proved).toBe(0);
  });

  test("liveness is not proved of a model whose runs can end in an error", async () => {
    const { skipped } = await check(read("cloakroom.rebeca"), "property { LTL { Used: F(clerk.coats == 1); } }");
    expect(skipped).toMatchObject([{ reason: expect.stringContaining("some runs end in an error") }]);
  });

  test("TCTL, and liveness of a timed model, are skipped", async () => {
    const properties =
      "property { define { b = dog.barked; } LTL { Safe: G(!b); Live: F(b); } TCTL { Soon: AF(time <= 5, b); } }";
    const { skipped, system } = await check(read("watchdog.rebeca"), properties);
    expect(skipped.map(({ reason }) => reason.split(" is ")[0])).toEqual([
      "the LTL property Live",
      "the TCTL property Soon",
    ]);
    expect(system.checks["property-violation"].proved).toBe(1);
  });

  test("given texts are paired by name", async () => {
    const texts = [
      { file: "a.property", text: liftProperties },
      { file: "a.rebeca", text: lift },
    ];
    expect((await lintSources(texts)).findings).toHaveLength(4);
  });
});

describe("the command", () => {
  const files = {
    "m.rebeca": read("ltl/lift.rebeca"),
    "m.property": read("ltl/lift.property"),
    "other.property": "property { Assertion { Low: lift.level < 1; } }",
  };

  test.each([
    [["m.rebeca"], 1, /GoesUp/],
    [["m.rebeca", "m.property"], 1, /GoesUp/],
    [[".", "--no-property"], 0, /no findings/],
    [["m.rebeca", "--property", "other.property"], 1, /1 error confirmed/],
    [["m.rebeca", "--property", "gone.property"], 2, /gone.property:1:1: cannot be read/],
    [["other.property"], 2, /give this file with --property/],
    [["graph", "m.rebeca"], 0, /lower: Floor\(lift, false, false, 0\)/],
    [["compare", "m.rebeca", "--mailbox", "exact,list:2", "--format", "json"], 0, /"states": 20,/],
    [["ir", "m.rebeca"], 0, /create @start Floor/],
  ])("%j", (args, status, output) => {
    const result = cli(project(files), args);
    expect([result.status, result.stdout + result.stderr]).toEqual([status, expect.stringMatching(output)]);
  });

  test("replays a report with the properties that it was made with", () => {
    const folder = project({ ...files, "other.property": "property { LTL { Up: F(lift.level == 1); } }" });
    cli(folder, ["m.rebeca", "--property", "other.property", "--format", "json", "--output", "report.json"]);
    expect(cli(folder, ["run", "report.json"]).stdout).toMatch(
      /can repeat for ever[\s\S]*Reproduced: property-violation at other.property/,
    );
  });

  test("a faulty property file fails the run, and the model is still checked", () => {
    const { status, stdout } = cli(
      project({ "m.rebeca": read("two-keys.rebeca"), "m.property": "property { LTL { A: F(" }),
      ["m.rebeca"],
    );
    expect([status, stdout]).toEqual([2, expect.stringMatching(/error\[deadlock\][\s\S]*expected an expression/)]);
  });

  test("a comment in a property file suppresses its finding", async () => {
    const properties =
      "property { LTL {\n// actor-lint-ignore property-violation -- known\nUp: F(lift.level == 1); } }";
    const { findings, suppressed } = await check(read("ltl/lift.rebeca"), properties);
    expect([findings, suppressed.length]).toEqual([[], 1]);
  });
});

test("every format shows the fixtures", async () => {
  const report = await lint(["fixtures/rebeca"], { jobs: 1 });
  for (const format of ["text", "json", "sarif", "github", "html"] as const)
    expect(await formatReport(report, format)).toMatch(/counter gets to order[\s\S]*GoesUp/);
});

test("a random run keeps turns whole and time in order", async () => {
  for (let seed = 0; seed < 20; seed++) {
    const { trace } = await run(modelOf(read("bakery-counter.rebeca")), { seed, maxSteps: 60 });
    const starts = trace.filter(({ kind }) => kind === "receive");
    expect(starts.map(({ time }) => time)).toEqual(starts.map(({ time }) => time).sort((a, b) => a - b));
    const first = trace.indexOf(starts[0]);
    expect(
      trace
        .slice(first + 1)
        .filter((step, index) => step.kind !== "receive" && step.actor !== trace[first + index].actor),
    ).toEqual([]);
  }
});
