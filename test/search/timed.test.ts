import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { check } from "../harness/rebeca.js";

const read = (name: string) => readFileSync(`fixtures/rebeca/${name}`, "utf8");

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
