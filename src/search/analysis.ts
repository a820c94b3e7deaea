import { narrate } from "../eval/isolated/concrete/narrate.js";
import { scheduleOf } from "../eval/isolated/concrete/schedule.js";
import { checksOf, handlersOf, loopOf } from "../eval/isolated/facts.js";
import type { CreateFacts, Facts, Standing } from "../model/facts.js";
import type { ActorSite } from "../model/sites.js";
import type { SearchSummary, Traffic } from "../model/summaries.js";
import { compareLocations, compareText, type Location } from "../support/location.js";
import { count, enumerate, groupDigits } from "../support/words.js";
import { CountingRung } from "./counting/rung.js";
import type { Ladder } from "./ladder.js";
import { ReducedRung } from "./reduction/rung.js";
import type { AnyRung } from "./rung.js";
import type { Witness } from "./witness/evidence.js";

/** `filled` is the site whose mailbox the loop of the run fills. Any other loop is a cycle of the schedule. */
export function witnessed({ run, loopStart, fewest = [] }: Witness, at: Location, filled?: ActorSite): Standing {
  const { name: system, location } = run.system.code.program;
  const schedule = {
    ...scheduleOf(run, filled ? undefined : loopStart),
    ...(location.file !== at.file && { entry: { file: location.file, system } }),
  };
  const related = fewest.map(({ site, count }) => ({
    ...site.span,
    message: `it takes ${groupDigits(count)} actors from here, and cannot happen with fewer`,
  }));
  const trace = narrate(run, { loopStart });
  return { kind: "witnessed", witness: { trace, schedule, related, ...loopOf(run, loopStart, filled) } };
}

/** All that is known of one system when the search ends. */
export interface Analysis extends Omit<Facts, "losses"> {
  /** A sound search covered every behavior, so whatever is not listed here cannot happen. */
  readonly complete: boolean;
  /** Why the analysis is not complete, or why it is coarser than it could be. */
  readonly shortfall: string | undefined;
  readonly states: number;
  readonly searches: readonly SearchSummary[];
  /** Who may send what to whom. */
  readonly traffic: readonly Traffic[];
}

const CONTRADICTION = "a concrete run did what a finished search had ruled out, so that search is unsound";

export function conclude(ladder: Ladder): Analysis {
  const { knowledge, evidence, system, settings, budget, rungs } = ladder;
  const { code } = system;
  const unsound = settings.unsound ?? (knowledge.isContradicted ? CONTRADICTION : undefined);
  const complete = !unsound && knowledge.finished.length > 0;
  const open = new Set(knowledge.alarms().map(({ key }) => key));
  // An unsound analysis is asked for to see what it misses, so runs may confirm its alarms but not add to them.
  const confirmed = [...evidence.alarms].filter(([key]) => !settings.unsound || open.has(key));
  const obstacle = obstacleOf(ladder);
  // A handler that only comes after the failure which ends a run is no second finding.
  const { isCutShort } = knowledge;

  const creates = knowledge.sites.map((site): CreateFacts => {
    const [bound, witness] = [knowledge.bound(site), evidence.loops.get(site)];
    const flood: Standing | undefined = witness
      ? witnessed(witness, site.span, site)
      : complete && !Number.isFinite(bound)
        ? { kind: "open", obstacle: obstacle(knowledge.floods.has(site)) }
        : undefined;
    const facts = {
      name: site.name,
      location: site.span,
      declaredBound: site.declaredBound,
      bound: complete && Number.isFinite(bound) ? bound : undefined,
      peak: knowledge.peak(site),
      flood,
      anyNumber:
        complete &&
        knowledge.finished.some(
          (rung) => rung instanceof CountingRung && rung.counts(site) && rung.isEndless(knowledge.floor.exact),
        ),
    };
    if (facts.bound === undefined || !code.program.semantics.runningKeepsSlot) return facts;
    const needed = knowledge.finished.flatMap(({ search }) =>
      Number.isFinite(search.peaks().get(site)?.size ?? 0) ? search.queueSizeOf(site) : [],
    );
    return { ...facts, queueSize: Math.min(bound + 1, ...needed) };
  });
  return {
    name: code.program.name,
    location: code.program.location,
    vocabulary: "calculus",
    checks: checksOf(code),
    complete,
    shortfall: unsound ?? shortfallOf(ladder),
    states: budget.states,
    traffic: trafficOf(ladder.best),
    searches: rungs.map(summarizeRung),
    alarms: [
      ...confirmed.map(([, witness]) => ({
        alarm: witness.alarm,
        standing: witnessed(witness, witness.alarm.location),
      })),
      ...knowledge.unconfirmed().map((alarm) => ({
        alarm,
        standing: { kind: "open" as const, obstacle: obstacle(knowledge.floor.search.alarms.has(alarm.key)) },
      })),
    ],
    creates: creates.filter(
      ({ bound, peak }, index) => knowledge.sites[index] !== code.mainSite || peak > 0 || (complete && bound !== 0),
    ),
    handlers: handlersOf(code, (routine) => complete && !isCutShort && knowledge.isDead(routine)),
  };
}

export function summarizeRung(rung: AnyRung): SearchSummary {
  const { name, widening, options, search, finished } = rung;
  return {
    mailbox: name,
    values: widening.everywhere ? "0cfa" : widening.widened.size > 0 || options.blurred ? "widened" : "exact",
    ...(rung instanceof ReducedRung && { reduction: rung.by }),
    finished,
    states: search.stateCount - search.transientCount,
    transitions: search.transitionCount,
  };
}

function trafficOf({ search }: AnyRung): Traffic[] {
  const traffic = new Map<string, Traffic>();
  for (const { from, to, send, tag } of search.traffic()) {
    const key = `${send.id} ${from.id} ${to.id}`;
    if (!traffic.has(key)) traffic.set(key, { from: from.name, to: to.name, tag, location: send.span });
  }
  return [...traffic.values()].sort(
    (a, b) => compareLocations(a.location, b.location) || compareText(a.from, b.from) || compareText(a.to, b.to),
  );
}

function shortfallOf({ knowledge, budget, settings, hasOutgrownBounds }: Ladder): string | undefined {
  const limit = budget.timedOut
    ? `the time limit of ${count(settings.timeout, "second")} passed (--timeout)`
    : `the budget of ${count(budget.maxStates, "state")}, or the work that it allows, was spent (--max-states)`;
  if (knowledge.finished.length === 0 && hasOutgrownBounds)
    return "a mailbox exceeds its declared bound, and the search for one that would do was given up";
  if (knowledge.finished.length === 0) return `${limit} before any search finished`;
  if (knowledge.settled || knowledge.floor.finished) return undefined;
  const cause = budget.timedOut ? limit : "the more precise searches outgrew their share of the budget (--max-states)";
  return `${cause}, so a coarser search gave the answer`;
}

/** Names the abstractions of the most precise search that has the check open. */
function obstacleOf({ knowledge, best, system }: Ladder): (onFloor: boolean) => string {
  const describe = (rung: AnyRung): string => {
    const { options, widening } = rung;
    const names = [...new Set([...widening.widened].flatMap((place) => ("name" in place && place.name) || []))];
    const causes = [
      options.summarizeFrom === 0
        ? "the analysis of one actor at a time"
        : rung instanceof CountingRung
          ? "the counting of actors and messages"
          : options.mailbox.name !== "exact" && `the ${options.mailbox.name} mailbox`,
      widening.everywhere && "0-CFA",
      options.blurred && "the widening of what many actors report to one",
      options.summarizeFrom !== undefined && options.summarizeFrom > 0 && "the busiest mailboxes collapsed to sets",
      widening.widened.size > 0 &&
        `the widening of ${names.length > 0 ? enumerate(names.slice(0, 3), "and") : "values"}`,
    ].filter((cause) => typeof cause === "string");
    if (causes.length > 0)
      return causes.length > 1 ? `${causes[0]} with ${enumerate(causes.slice(1), "and")}` : causes.join();
    const hasInputs = system.code.inputs.length > 0;
    return hasInputs ? "the abstraction of inputs to ranges" : "the abstraction of record identities and huge values";
  };
  return (onFloor) =>
    `${describe(onFloor ? knowledge.floor : best)} cannot rule it out, and no run was found that shows it`;
}
