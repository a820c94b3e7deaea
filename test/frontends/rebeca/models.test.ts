import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { diningPhilosophers, ticketService } from "../../../bench/rebeca-models.mjs";
import { formatReport, lint, replay, run } from "../../../src/index.js";
import { check, modelOf } from "../../harness/rebeca.js";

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
