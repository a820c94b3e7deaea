/** Turns what the searches of a system have found into its part of the report. */

import { isDeepStrictEqual } from "node:util";
import { showDelivery } from "../../../mailboxes/delivery.js";
import type { AlarmFacts, CreateFacts, Facts } from "../../../model/facts.js";
import { breaksCompleteness, checkKey, isSystemWide, type Loss } from "../../../model/losses.js";
import type { SystemReport } from "../../../report/report.js";
import { systemReport } from "../../../report/system.js";
import type { Finding, IdentifiedFinding } from "../../../rules/finding.js";
import { judge } from "../../../rules/judge.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import { compareLocations, compareText, type Location, spanKey } from "../../../support/location.js";
import { count, enumerate } from "../../../support/words.js";
import type { Site } from "../heap.js";
import type { Observations } from "../observations.js";
import { PATIENT_DELAY } from "../timers.js";
import { checksOf, lossesOf } from "./checks.js";
import type { Ladder, Witness } from "./ladder.js";
import type { Search, Sighting } from "./search.js";

/** Of a long trace, the steps at its start and its end that a report keeps. */
const [FIRST_STEPS, LAST_STEPS] = [40, 160];
const NAMED_CALLS = 4;
const UNBOUNDED = "no search could bound it";

export interface Conclusion {
  readonly system: SystemReport;
  readonly findings: IdentifiedFinding[];
  readonly losses: Loss[];
}

/** Of the finished searches that have given up least, the most precise. */
function bestOf(finished: readonly Search[]): Search | undefined {
  const without = (test: (loss: Loss) => boolean): Search[] =>
    finished.filter(({ observations }) => !observations.hasLost(test));
  const choices = [
    without(breaksCompleteness),
    without(isSystemWide),
    without(({ kind }) => kind === "actor" || kind === "interaction"),
    without(({ kind }) => kind === "interaction"),
  ];
  const least = choices.find(({ length }) => length > 0) ?? finished;
  return (
    least.find(({ precision }) => !precision.places) ??
    least.find(({ anyNumberOf }) => anyNumberOf !== undefined) ??
    least.findLast(({ precision }) => !precision.isModular) ??
    least.at(-1)
  );
}

/** `given` is what holds of the system apart from its searches. */
export function conclude(
  ladder: Ladder,
  given: { assumptions: readonly { message: string; location: Location }[]; losses: readonly Loss[] },
): Conclusion {
  const { system, finished, searches, witnesses } = ladder;
  const { name, location } = system;
  const isFinished = finished.length > 0;
  const best = bestOf(finished) ?? present(searches[0]);
  const sources = isFinished ? [best.observations] : searches.map(({ observations }) => observations);
  const populations = new Map(sources.flatMap((observations) => [...observations.populations]));
  const showsFloods = isFinished && !best.isOpen && !best.observations.missesRuns;
  const creates = [...populations].map(([place, { name, site }]): CreateFacts => {
    const bound = ladder.bound(place);
    const isDeclared = best.observations.checked.has(checkKey({ kind: "overflow", location: site.span }));
    return {
      name,
      location: site.span,
      peak: Math.max(...searches.map(({ observations }) => observations.populations.get(place)?.peak ?? 0)),
      anyNumber: finished.some(({ anyNumberOf }) => anyNumberOf?.includes(site)),
      declaredBound: ladder.runtime.host.declaredBound(site.span),
      ...(Number.isFinite(bound)
        ? { bound }
        : {
            boundObstacle: isDeclared ? UNBOUNDED : undefined,
            flood: showsFloods ? { kind: "open", obstacle: UNBOUNDED } : undefined,
          }),
    };
  });
  const shown = [...witnesses.values()];
  const confirmed = shown.map((witness): AlarmFacts => {
    const { alarm, trace, moves, doubt, related, system: whole = system } = witness;
    const schedule = {
      delivery: showDelivery(ladder.runtime.delivery),
      entry: { file: whole.location.file, system: whole.name },
      moves,
      inputs: [],
    };
    return {
      alarm: doubt ? { ...alarm, onlyIfConfirmed: false } : alarm,
      standing: doubt
        ? { kind: "open", obstacle: doubt }
        : { kind: "witnessed", witness: { trace: shorten(trace), schedule, related } },
      isConsequence: shown.some((other) => breaksOutOf(witness, other)),
    };
  });
  const open = [...ladder.unconfirmed()].map(
    ([key, sighting]): AlarmFacts => ({
      alarm: sighting.alarm,
      standing: { kind: "open", obstacle: obstacleOf(ladder, best, key, sighting) },
    }),
  );
  const facts: Facts = {
    name,
    location,
    vocabulary: "library",
    alarms: [...confirmed, ...open],
    creates: creates.sort((a, b) => compareLocations(a.location, b.location)),
    handlers: [],
    checks: sources.flatMap(checksOf),
    losses: [
      ...(isFinished ? [] : [{ kind: "search", reason: shortfallOf(ladder), location } as const]),
      ...given.losses,
      ...sources.flatMap(lossesOf),
    ],
  };
  const { findings, tally, losses } = judge(facts);
  const assumptions = [
    ...given.assumptions,
    ...sources.flatMap((observations) => assumptionsOf(observations)),
    ...(best.precision.eagerTimers || ladder.hasThreads ? [] : patience(best, location)),
  ];
  const report = systemReport(facts, tally, {
    states: ladder.budget.states,
    assumptions: [...new Map(assumptions.map((assumption) => [assumption.message, assumption])).values()],
    traffic: [...new Map(sources.flatMap(({ routes }) => [...routes])).values()].sort(
      (a, b) =>
        compareLocations(a.location, b.location) ||
        compareText(`${a.from} ${a.to} ${a.tag}`, `${b.from} ${b.to} ${b.tag}`),
    ),
    searches: searches.map(({ summary }) => summary),
  });
  return { system: report, findings, losses };
}

/**
 * An event is ignored only because the environment has ended a deadlock, by sending what a machine of the cycle should
 * have sent. The deadlock is the finding.
 */
function breaksOutOf({ alarm, moves }: Witness, { alarm: { awaited }, moves: before }: Witness): boolean {
  if (!alarm.clearedBy || !awaited || !isDeepStrictEqual(moves.slice(0, before.length), before)) return false;
  return moves.slice(before.length).some(({ task, tag }) => task === "outside" && awaited.includes(tag ?? ""));
}

/** The same words about many numbered actors of one place stand once, with a star for the number. */
function abridge<T extends { message: string; location: Location }>(assumptions: Iterable<T>): T[] {
  const starred = ({ message }: T): string => message.replace(/\d+/g, "*");
  const alike = new Map<string, T[]>();
  for (const one of assumptions) remember(alike, `${spanKey(one.location)} ${starred(one)}`, () => []).push(one);
  return [...alike.values()].flatMap((all) =>
    all.length > NAMED_CALLS ? all.slice(0, 1).map((one) => ({ ...one, message: starred(one) })) : all,
  );
}

function shorten(trace: Finding["trace"]): Finding["trace"] {
  const kept = trace.flatMap((step, index) => (step.kind === "output" ? [] : index));
  const indexes =
    kept.length <= FIRST_STEPS + LAST_STEPS ? kept : [...kept.slice(0, FIRST_STEPS), ...kept.slice(-LAST_STEPS)];
  return indexes.map((index, position) => {
    const { sentAt, ...step } = present(trace[index]);
    const skipped = position === FIRST_STEPS ? kept.length - indexes.length : 0;
    const sent = sentAt === undefined ? -1 : indexes.indexOf(sentAt);
    return {
      ...step,
      ...(skipped > 0 && { step: `${step.step}, ${count(skipped, "step")} later` }),
      ...(sent >= 0 && { sentAt: sent }),
    };
  });
}

function nameOf({ label, span }: Site): string {
  if (/(createMachine|provide)$/.test(label)) return `a value that the machine at ${span.file}:${span.line} is given`;
  return `${label ? `\`${label}\` ` : "a value "}at ${span.file}:${span.line}`;
}

function obstacleOf(ladder: Ladder, { precision }: Search, key: string, { ways }: Sighting): string {
  const unknown = ladder.obstacles.get(key);
  if (unknown) return `the way to it depends on ${nameOf(unknown)}, which is not known`;
  const widened = [...(precision.places?.widened ?? [])].filter((name) => /^\w[\w$.]*$/.test(name)).slice(0, 3);
  const causes = [
    ...(widened.length > 0 ? [`the widening of ${enumerate(widened, "and")}`] : []),
    ...(precision.mailbox && ways.some(({ move }) => move.task === "receive")
      ? [`the ${precision.mailbox.name} mailbox`]
      : []),
  ];
  if (causes.length > 0) return `${causes.join(" with ")} cannot rule it out, and no run was found that shows it`;
  const taint = ways.find((way) => way.taint)?.taint;
  const isRace = ways.some(({ move }) => move.task === "receive" || move.task === "timer");
  if (isRace) return "no run in the library's own order of turns and timers was found that shows it";
  return taint ? `no value was found for ${nameOf(taint)} that leads to it` : "no run was found that shows it";
}

function shortfallOf({ searches, budget, settings }: Ladder): string {
  const cut = searches.findLast((search) => search.cut && search.isExhausted)?.cut;
  if (budget.timedOut)
    return `the time limit of ${count(settings.timeout, "second")} passed (--timeout) before any search finished`;
  if (cut) return `a turn has too many paths, or does not end, near ${cut.span.file}:${cut.span.line}`;
  return `the budget of ${count(settings.maxStates, "state")}, or the work that it allows, was spent (--max-states) before any search finished`;
}

function assumptionsOf({ assumptions, unknownCalls, sends }: Observations): { message: string; location: Location }[] {
  const list = (sites: readonly Site[], text: (names: string) => string): { message: string; location: Location }[] => {
    const [first] = sites;
    const names = [...new Set(sites.map(({ label, span }) => (label ? `\`${label}\`` : `line ${span.line}`)))];
    const more = names.length > NAMED_CALLS ? [`${names.length - NAMED_CALLS} more`] : [];
    return first
      ? [{ message: text(enumerate([...names.slice(0, NAMED_CALLS), ...more], "and")), location: first.span }]
      : [];
  };
  const inOrder = (sites: Iterable<Site>): Site[] => [...sites].sort((a, b) => compareLocations(a.span, b.span));
  return [
    ...abridge(assumptions.values()),
    ...list(inOrder(unknownCalls), (names) => `unknown code returns, and touches only what it is given: ${names}`),
    ...list(
      inOrder([...sends].flatMap(([site, isKnown]) => (isKnown ? [] : site))),
      (names) => `what is sent to an unknown receiver is not checked: ${names}`,
    ),
  ];
}

function patience({ holdsTimer }: Search, location: Location): { message: string; location: Location }[] {
  const message = `actors empty their mailboxes before a timer of ${PATIENT_DELAY} ms or more fires`;
  return holdsTimer ? [{ message, location }] : [];
}
