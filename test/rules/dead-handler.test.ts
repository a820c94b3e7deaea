import { readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { lint, lintSources } from "../../src/index.js";

const FOLDER = "fixtures/dead-handlers";

function markedIn(entry: string): string[] {
  if (statSync(entry).isDirectory()) return readdirSync(entry).flatMap((name) => markedIn(path.join(entry, name)));
  const lines = readFileSync(entry, "utf8").split("\n");
  return lines.flatMap((text, index) => (text.includes("expect: dead-handler") ? `${entry}:${index + 1}` : []));
}

const deadOf = ({ findings }) => findings.filter(({ rule }) => rule === "dead-handler");

test.each(readdirSync(FOLDER))("%s has the dead handlers that it marks, and no others", async (name) => {
  const entry = path.join(FOLDER, name);
  const report = await lint([entry], { jobs: 1 });
  const dead = deadOf(report);
  const places = dead.flatMap(({ location, related }) => [location, ...related]);
  expect(places.map(({ file, line }) => `${file}:${line}`).sort()).toEqual(markedIn(entry).sort());
  expect(dead.filter(({ verdict, trace }) => verdict !== "confirmed" || trace.length > 0)).toEqual([]);
  // Nothing is left out merely because a search has given up.
  expect(new Set(report.systems.map(({ complete }) => complete))).toEqual(new Set([true]));
  expect(report.systems.reduce((sum, { checks }) => sum + checks["dead-handler"].confirmed, 0)).toBe(dead.length);
});

test("the message tells a tag that nothing sends from one that comes in another state", async () => {
  const report = await lint([`${FOLDER}/Drawbridge.scala`], { jobs: 1 });
  expect(deadOf(report).map(({ message }) => message)).toEqual([
    "the handler of Lower in the state down of bridge never runs; Lower is sent, but never gets here",
    "the handler of Oil in the state down of bridge never runs; nothing sends Oil",
  ]);
});

test("a handler that another system leaves open is dead without that system", async () => {
  const file = `${FOLDER}/shared-class/Fan.scala`;
  const report = await lintSources([{ file, text: readFileSync(file, "utf8") }], { jobs: 1 });
  expect(deadOf(report).map(({ location }) => location.line)).toEqual([11, 12]);
});

test("no handler is dead if no search finishes", async () => {
  const report = await lint([`${FOLDER}/ticket-desk.ts`], { jobs: 1, maxStates: 1 });
  expect([report.systems[0].complete, deadOf(report)]).toEqual([false, []]);
});
