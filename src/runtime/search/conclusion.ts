/** Turns what the searches of a system have found into its part of the report. */
import { isDeepStrictEqual } from "node:util";
import type { CheckCounts, Finding, SystemReport } from "../../report/model.js";
import { compareFindings, RULES, ruleNamed } from "../../rules/index.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { compareLocations, compareText, type Location, spanKey } from "../../support/location.js";
import { count, enumerate } from "../../support/words.js";
import { Site } from "../heap.js";
import type { Alarm, Observations } from "../observations.js";
import { PATIENT_DELAY } from "../timers.js";
import type { Ladder, Witness } from "./ladder.js";
import type { Search, Sighting } from "./search.js";

/** Of a long trace, the steps at its start and its end that a report keeps. */
const [FIRST_STEPS, LAST_STEPS] = [40, 160];
const TOO_MANY_ACTORS =
  "only a search that keeps a few actors of each place finished, so no check counts as proved (--max-states)";
const ONE_AT_A_TIME =
  "only a search of one actor at a time finished, which does not rule out lost messages, deadlocks and clashing names (--max-states)";
const NAMED_CALLS = 4;

export function findingOf({ rule, message, location, related = [] }: Alarm, system: string): Finding {
  return {
    rule,
    level: present(ruleNamed(rule)).level,
    verdict: "confirmed",
    message,
    location,
    related,
    system,
    trace: [],
  };
}

export function conclude(
  ladder: Ladder,
  extra: Iterable<{ message: string; location: Location }>,
): { system: SystemReport; findings: Finding[] } {
  const { system, finished, searches, witnesses } = ladder;
  const { name, location } = system;
  const complete = finished.length > 0;
  const best =
    finished.find(({ precision, observations }) => !precision.places && !observations.isLossy) ??
    finished.find(({ anyNumberOf }) => anyNumberOf !== undefined) ??
    finished.find(({ precision }) => !precision.places) ??
    finished.findLast(({ precision, observations }) => !precision.isModular && !observations.hasDroppedActors) ??
    finished.findLast(({ precision }) => !precision.isModular) ??
    finished.at(-1) ??
    present(searches[0]);
  const sources = complete ? [best.observations] : searches.map(({ observations }) => observations);
  const unconfirmed = [...ladder.unconfirmed()];
  const populations = new Map(sources.flatMap((observations) => [...observations.populations]));
  const actors = [...populations].map(([place, population]) => {
    const bound = ladder.bound(place);
    const peak = Math.max(...searches.map(({ observations }) => observations.populations.get(place)?.peak ?? 0));
    return {
      name: population.name,
      location: population.site.span,
      bound: Number.isFinite(bound) ? bound : null,
      peak,
      ...(finished.some(({ anyNumberOf }) => anyNumberOf?.includes(population.site)) && { anyNumber: true as const }),
    };
  });
  const shown = [...witnesses.values()];
  const sequels = shown.filter((witness) => shown.some((other) => breaksOutOf(witness, other)));
  const confirmed = shown
    .filter((witness) => !sequels.includes(witness))
    .map(({ alarm, trace, moves }): Finding => {
      const schedule = { delivery: "fifo", entry: { file: location.file, system: name }, moves, inputs: [] };
      return { ...findingOf(alarm, name), trace: shorten(trace), schedule };
    });
  const possible = (alarm: Alarm, obstacle: string): Finding => ({
    ...findingOf(alarm, name),
    verdict: "possible",
    message: `${alarm.message}: ${obstacle}`,
  });
  const floods = (complete && !best.isOpen ? actors : [])
    .filter(({ bound }) => bound === null)
    .map((actor) =>
      possible(
        {
          rule: "unbounded-mailbox",
          location: actor.location,
          message: `the mailbox of ${actor.name} may grow without limit`,
        },
        "no search could bound it",
      ),
    );
  const isRaised = (place: Location): boolean =>
    [...confirmed, ...unconfirmed.map(([, { alarm }]) => alarm)].some(
      ({ rule, location }) => rule === "mailbox-overflow" && location === place,
    );
  const overflows = actors
    .filter(
      ({ bound, location }) =>
        bound === null &&
        best.observations.checked.get("mailbox-overflow")?.has(spanKey(location)) &&
        !isRaised(location),
    )
    .map(({ name, location }) =>
      possible(
        { rule: "mailbox-overflow", location, message: `the mailbox of ${name} may hold more than its declared bound` },
        "no search could bound it",
      ),
    );
  const findings = [
    ...overflows,
    ...confirmed,
    ...unconfirmed
      .filter(([, { alarm }]) => !alarm.onlyIfConfirmed)
      .map(([key, sighting]) => possible(sighting.alarm, obstacleOf(ladder, best, key, sighting))),
    ...floods,
  ].sort(compareFindings);
  const { isLossy, hasDroppedActors } = best.observations;
  const caveat = hasDroppedActors ? TOO_MANY_ACTORS : best.precision.isModular && isLossy && ONE_AT_A_TIME;
  const shortfall = complete ? caveat : shortfallOf(ladder);
  const assumptions = [
    ...extra,
    ...sources.flatMap((observations) => assumptionsOf(observations)),
    ...(best.precision.eagerTimers || ladder.hasThreads ? [] : patience(best, location)),
  ];
  const report: SystemReport = {
    name,
    location,
    complete,
    ...(shortfall && { shortfall }),
    states: ladder.budget.states,
    assumptions: [...new Map(assumptions.map((assumption) => [assumption.message, assumption])).values()],
    actors: actors.sort((a, b) => compareLocations(a.location, b.location)),
    traffic: [...new Map(sources.flatMap(({ routes }) => [...routes])).values()].sort(
      (a, b) =>
        compareLocations(a.location, b.location) ||
        compareText(`${a.from} ${a.to} ${a.tag}`, `${b.from} ${b.to} ${b.tag}`),
    ),
    checks: countChecks(complete && !hasDroppedActors ? best : undefined, findings, [
      ...unconfirmed.map(([, { alarm }]) => alarm),
      ...sequels.map(({ alarm }) => alarm),
    ]),
    searches: searches.map(({ summary }) => summary),
  };
  return { system: report, findings };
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
  const widened = [...(precision.places?.widened ?? [])].filter((name) => /^[\w$.]+$/.test(name)).slice(0, 3);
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

function assumptionsOf({
  assumptions,
  unknownCalls,
  unfollowed,
  sends,
}: Observations): { message: string; location: Location }[] {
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
    ...list(
      inOrder([...unfollowed].map(({ procedure: { span, name } }) => new Site(span, name.includes(" ") ? "" : name))),
      (names) => `code with too many paths is not checked, and may send anything to the actors that it knows: ${names}`,
    ),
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

/** Only what a finished search has followed counts as proved. */
function countChecks(
  search: Search | undefined,
  findings: readonly Finding[],
  open: readonly Alarm[],
): Record<string, CheckCounts> {
  const { sends = new Map<Site, boolean>(), routines = [], checked } = search?.observations ?? {};
  const known = [...sends].flatMap(([site, isKnown]) => (isKnown ? site.span : []));
  const throws = [...routines]
    .filter((routine) => !search?.opaque.has(routine))
    .flatMap(({ body }) =>
      body.code.filter(({ name, handler }) => name === "throw" && handler?.role !== "catch").map(({ span }) => span),
    );
  const places: Record<string, readonly Location[]> = {
    "reachable-error": throws,
    "unhandled-message": known,
    "dead-letter": known,
  };
  const isPartial = search?.precision.isModular && search.observations.isLossy;
  const counts = RULES.map(({ id }) => {
    const own = findings.filter(({ rule }) => rule === id);
    const proved = new Set(
      isPartial && id !== "reachable-error" ? [] : [...(places[id] ?? []).map(spanKey), ...(checked?.get(id) ?? [])],
    );
    for (const { rule, location, related = [] } of [...own, ...open])
      if (rule === id) for (const place of [location, ...related]) proved.delete(spanKey(place));
    if (id === "unanswered-ask" || id === "deadlock")
      for (const [{ span }, isKnown] of sends) if (!isKnown) proved.delete(spanKey(span));
    for (const { span } of id === "reachable-error" ? (search?.observations.doubts ?? []) : [])
      proved.delete(spanKey(span));
    const confirmed = own.filter(({ verdict }) => verdict === "confirmed").length;
    return [id, { proved: proved.size, confirmed, possible: own.length - confirmed }] as const;
  });
  return Object.fromEntries(counts);
}
