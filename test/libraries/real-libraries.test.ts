import path from "node:path";
import { describe, expect, test } from "vitest";
import { type Finding, lint } from "../../src/index.js";
import { follow, ImpossibleMove, type Move, runScript, wander } from "../harness/oracles/node/drive.js";
import type { Observation, Place } from "../harness/oracles/node/observation.js";
import { type Fixture, fixturesOf, isAt, type Mark, shows } from "../harness/results/script-marks.js";
import { sampled } from "../harness/sizes.js";

/** A mailbox that gets this long before the run is cut is taken to grow for ever. */
const FLOOD = 50;

const nameOf = (rule: string, place?: Place) => `${rule} at ${place && `${path.basename(place.file)}:${place.line}`}`;

function fits({ rule, location, related }: Finding, mark: Mark) {
  return rule === mark.value && [location, ...related].some((place) => isAt(place, mark));
}

function accepts(finding: Finding, mark: Mark) {
  return fits(finding, mark) && (mark.either || finding.verdict === (mark.kind === "allow" ? "possible" : "confirmed"));
}

function isSubsequence(part: readonly unknown[], whole: readonly unknown[]) {
  return whole.reduce<number>((found, item) => (item === part[found] ? found + 1 : found), 0) === part.length;
}

/** The run of a confirmed finding. A schedule does not say whether outside events come in one task, so both are tried. */
async function reproductions({ entry, open }: Fixture, { rule, schedule }: Finding): Promise<Observation[]> {
  if (!open) return [await runScript({ file: entry })];
  const moves = schedule?.moves as readonly Move[];
  const runOut = rule === "unanswered-ask" || rule === "deadlock";
  const observations = [];
  let refusal: unknown;
  for (const burst of [false, true]) {
    try {
      observations.push(await follow({ file: entry }, moves, { burst, runOut }));
    } catch (error) {
      if (!(error instanceof ImpossibleMove)) throw error;
      refusal = error;
    }
  }
  if (observations.length === 0) throw refusal;
  return observations;
}

describe.each(["xstate", "nact", "akkajs"])("%s", (library) => {
  describe.each(sampled(fixturesOf(library)).map((fixture) => [path.basename(fixture.path), fixture] as const))(
    "%s",
    (_, fixture) => {
      const { entry, open, marks, surroundings } = fixture;
      const expected = marks.filter(({ kind }) => kind === "expect");
      const bounded = marks.filter(({ kind }) => kind === "expect-bound");
      let runs: Promise<Observation[]> | undefined;
      const realRuns = () => {
        runs ??= open ? wander({ file: entry }, surroundings) : runScript({ file: entry }).then((run) => [run]);
        return runs;
      };

      test("the real library does what the comments say", async () => {
        const observations = await realRuns();
        const faults = observations.flatMap((observation) => observation.faults);
        const mailboxes = observations.flatMap((observation) => observation.mailboxes);
        for (const { actor, place, peak } of mailboxes)
          if (peak >= FLOOD) faults.push({ rule: "unbounded-mailbox", detail: actor, place, symptom: true });
        const unseen = expected.filter((mark) => !faults.some((fault) => shows(fault, mark)));
        const unmarked = faults.filter((fault) => !fault.symptom && !marks.some((mark) => shows(fault, mark)));
        expect(unseen.map((mark) => nameOf(mark.value, mark))).toEqual([]);
        // A loop is reported at one of its sends.
        const isLoopMarked = expected.some(({ value }) => value === "message-loop");
        const strays = unmarked.filter(({ rule }) => !(rule === "message-loop" && isLoopMarked));
        expect(strays.map(({ rule, place, detail }) => `${nameOf(rule, place)}: ${detail}`)).toEqual([]);
        expect(mailboxes.length > 0 || expected.length > 0).toBe(true);
        for (const mark of bounded) {
          const peaks = mailboxes.filter(({ place }) => place && isAt(place, mark)).map(({ peak }) => peak);
          expect(Math.max(...peaks)).toBe(Number(mark.value));
        }
      });

      test("the report is what the comments say, and the real library bears it out", async () => {
        const { findings, systems, skipped } = await lint([fixture.path]);
        const alarms = findings.filter(({ level }) => level !== "note");
        const missed = expected.filter((mark) => !findings.some((finding) => accepts(finding, mark)));
        const strays = alarms.filter((alarm) => !marks.some((mark) => accepts(alarm, mark)));
        expect({
          skipped,
          missed: missed.map((mark) => nameOf(mark.value, mark)),
          strays: strays.map(
            ({ verdict, rule, location, message }) => `${verdict} ${nameOf(rule, location)}: ${message}`,
          ),
          complete: systems.length > 0 && systems.every(({ complete }) => complete),
        }).toEqual({ skipped: [], missed: [], strays: [], complete: !fixture.isIncomplete });

        const actors = systems.flatMap((system) => system.actors);
        const boundOf = (some: typeof actors) =>
          Math.max(...some.map(({ bound }) => bound ?? Number.POSITIVE_INFINITY));
        const createdAt = (place?: Place) => actors.filter(({ location }) => place && isAt(location, place));
        for (const mark of bounded) expect(boundOf(createdAt(mark)), nameOf("bound", mark)).toBe(Number(mark.value));
        for (const { actor, place, peak } of (await realRuns()).flatMap(({ mailboxes }) => mailboxes)) {
          if (peak === 0) continue;
          const candidates = createdAt(place).length > 0 ? createdAt(place) : actors;
          expect(boundOf(candidates), `the bound of ${actor}`).toBeGreaterThanOrEqual(peak);
        }

        for (const finding of alarms.filter(({ verdict, trace }) => verdict === "confirmed" && trace.length > 0)) {
          const name = nameOf(finding.rule, finding.location);
          const own = marks.filter((mark) => fits(finding, mark));
          const showing = (await reproductions(fixture, finding)).filter(({ faults }) =>
            faults.some((fault) => own.some((mark) => shows(fault, mark))),
          );
          expect(showing.length, `runs that show ${name}`).toBeGreaterThan(0);
          if (library !== "xstate") continue;
          const types = finding.trace.filter(({ kind }) => kind === "receive").map(({ message }) => message);
          expect(
            showing.some(({ received }) =>
              isSubsequence(
                types,
                received.map((type) => type ?? "a message"),
              ),
            ),
            `${name} receives ${types}, and XState ${showing[0].received.slice(0, 100)}`,
          ).toBe(true);
        }
      });
    },
  );
});

describe("a schedule on the real library", () => {
  const start: Move = { actor: "main", task: "start" };
  const outside = (type: string, fields = {}): Move => ({ actor: "main", task: "outside", event: { type, ...fields } });
  const move = (task: Move["task"], fields = {}): Move => ({ actor: "main", task, ...fields });
  const listener = { at: { file: "fixtures/xstate/listener-sends-unknown-event.ts", line: 8 } };

  test.each([
    ["xstate/send-while-leaving.mjs", [start, outside("approach"), move("timer", { delay: 4000 })]],
    ["xstate/promise-body-throws.ts", [start, outside("refresh"), move("resolve", { event: { ok: false } })]],
    ["xstate/null-after-rejection.ts", [start, move("reject")]],
    ["xstate/listener-sends-unknown-event.ts", [start, move("listener", listener)]],
    ["xstate/input-skips-spawn.ts", [move("start", { event: { muted: true } }), outside("notify")]],
    ["xstate/payload-reaches-throw.ts", [start, outside("park", { vehicle: "bus" })]],
    ["nact/exported-actor.ts", [start, outside("SLEEP"), move("receive"), outside("READ")]],
    ["akkajs/exported-reference.ts", [start, outside("pop")]],
  ])("shows the fault of %s, and not without its last move", async (name, moves) => {
    const fixture = fixturesOf(path.dirname(name)).find((candidate) => candidate.path.endsWith(name)) as Fixture;
    const isShown = async (some: Move[]) =>
      (await follow({ file: fixture.entry }, some)).faults.some((fault) => shows(fault, fixture.marks[0]));
    expect([await isShown(moves), await isShown(moves.slice(0, -1))]).toEqual([true, false]);
  });

  test.each([
    [4000, "no such timer"],
    [250, "an older and shorter timer"],
  ])("cannot fire a timer of %d ms out of turn", async (delay, reason) => {
    const file = "fixtures/xstate/clean-wildcards-and-ignored-ticks.ts";
    await expect(follow({ file }, [start, move("timer", { delay })])).rejects.toThrow(reason);
  });
});
