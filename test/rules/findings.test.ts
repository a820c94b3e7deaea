import { expect, test } from "vitest";
import { lintSources, run } from "../../src/index.js";
import { type AlarmData, createAlarm } from "../../src/model/alarms.js";
import { factsOfAlarms, type Standing } from "../../src/model/facts.js";
import { mergeFindings } from "../../src/rules/finding.js";
import { RULES } from "../../src/rules/index.js";
import { judge } from "../../src/rules/judge.js";

const location = { file: "a.ts", line: 3, column: 1, endLine: 3, endColumn: 9 };
const SHOWN: Standing = { kind: "witnessed", witness: { trace: [] } };
const OPEN: Standing = { kind: "open", obstacle: "no run was found" };

const judged = (name: string, alarm: AlarmData, standing: Standing) =>
  judge(factsOfAlarms({ name, location }, [createAlarm(alarm)], standing)).findings;
const unhandled = (tag: string, state: string): AlarmData => {
  const receiver = { name: "door", location };
  return { kind: "unhandled", cause: "no-case", location, tag, receiver, state, consequence: "drops it" };
};

test("of the systems that find one fault, the first that confirms it stands for all", () => {
  const all = [
    ...judged("first", { kind: "failure", location, error: "no key a" }, OPEN),
    ...judged("second", { kind: "failure", location, error: "no key b" }, SHOWN),
    ...judged("third", { kind: "failure", location, error: "no key c" }, SHOWN),
  ];
  expect(mergeFindings(all)).toMatchObject([{ system: "second", verdict: "confirmed", message: "no key b" }]);
});

test("one send has a finding for each message, whatever its text and the state of its receiver", () => {
  const alarms = [unhandled('"go: up"', "shut"), unhandled('"go: down"', "shut"), unhandled('"go: up"', "ajar")];
  expect(mergeFindings(alarms.flatMap((alarm) => judged("main", alarm, SHOWN))).map(({ message }) => message)).toEqual([
    'door has no case for "go: up" in the state shut, and drops it',
    'door has no case for "go: down" in the state shut, and drops it',
  ]);
});

test("neither a report nor a run shows the identity of a finding", async () => {
  const source = { file: "a.scm", text: '(error "at once")' };
  const findings = [...(await lintSources([source])).findings, ...(await run(source)).findings];
  expect(findings.map((finding) => "identity" in finding)).toEqual([false, false]);
});

test("no kind of check has two rules", () => {
  const kinds = RULES.flatMap(({ kinds }) => kinds);
  expect(kinds).toEqual([...new Set(kinds)]);
});
