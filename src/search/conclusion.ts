/** The one way from what the searches and the runs of a system have shown to the facts that the rules judge. */
import { isDeepStrictEqual } from "node:util";
import type { Alarm } from "../model/alarms.js";
import type { AlarmFacts, CreateFacts, Facts, Standing } from "../model/facts.js";
import { type Loss, only, type Skipped } from "../model/losses.js";
import type { Assumption, Population } from "../model/observations.js";
import type { SearchSummary, Traffic } from "../model/summaries.js";
import { compareLocations, compareText, spanKey } from "../support/location.js";
import { isWhole } from "./knowledge.js";
import { checkLiveness } from "./liveness/check.js";
import { obstacleOf, shortfallOf, summariesOf, UNBOUNDED } from "./portfolio/accounts.js";
import type { Portfolio } from "./portfolio/portfolio.js";

export interface Conclusion {
  readonly facts: Facts;
  readonly assumptions: readonly Assumption[];
  readonly traffic: readonly Traffic[];
  readonly states: number;
  readonly searches: readonly SearchSummary[];
  /** The properties that are neither proved nor violated. */
  readonly unsettled: readonly Skipped[];
}

const CONTRADICTION = "a concrete run did what a finished search had ruled out, so that search is unsound";
const CUT_SHORT = "a run ends at its first error or missed deadline, so nothing after that is checked";

export function conclude(portfolio: Portfolio): Conclusion {
  const { system, settings, knowledge, budget } = portfolio;
  const { name, location, vocabulary } = system;
  const { best } = knowledge;
  const unsound = settings.unsound ?? (knowledge.isContradicted ? CONTRADICTION : undefined);
  const isSound = best !== undefined && !unsound;
  const sources = (best ? [best] : knowledge.searches).map(({ observations }) => observations);
  const isCutShort =
    system.actors?.semantics.interleaving === "turn" &&
    knowledge.alarms().some(({ kind }) => kind === "failure" || kind === "missed-deadline");
  const { alarms: violations, unsettled } = checkLiveness(portfolio, isCutShort);
  const premises = system.premises();

  const shortfall = unsound ?? shortfallOf(portfolio);
  const losses: Loss[] = [...premises.losses, ...sources.flatMap((one) => one.losses)];
  // A coarse search that finishes is sound, but may take a dead handler for a live one.
  if (shortfall && isSound) losses.push({ kind: "precision", reason: shortfall, location, kinds: ["unused-handler"] });
  else if (shortfall) losses.unshift({ kind: "search", reason: shortfall, location });
  for (const { reason, location: at } of unsettled)
    losses.push({ kind: "property", reason, location: at, ...only({ kind: "violation", location: at }) });

  const creates = [...knowledge.populations()].flatMap(([key, population]) => {
    const create = createFacts(portfolio, key, population, isSound);
    return population.isMain && create.peak === 0 && (!isSound || create.bound === 0) ? [] : create;
  });
  const handlers = [...new Map(sources.flatMap((one) => [...one.handlers]))].map(([key, handler]) => ({
    ...handler,
    // A handler that only comes after the failure which ends a run is no second finding.
    isDead: isSound && !isCutShort && !portfolio.evidence.handlers.has(key) && knowledge.isDead(key),
  }));
  const assumptions = [
    ...premises.assumptions,
    ...(isCutShort ? [{ message: CUT_SHORT, location }] : []),
    ...sources.flatMap((one) => one.assumptions),
  ];
  return {
    facts: {
      name,
      location,
      vocabulary,
      alarms: [...alarmFacts(portfolio), ...violations],
      creates: system.actors ? creates : creates.sort((a, b) => compareLocations(a.location, b.location)),
      handlers,
      checks: sources.flatMap(({ checks }) => checks),
      losses,
    },
    assumptions: [...new Map(assumptions.map((one) => [one.message, one])).values()],
    traffic: orderedTraffic(sources.flatMap(({ traffic }) => traffic)),
    states: budget.states,
    searches: summariesOf(portfolio),
    unsettled,
  };
}

function alarmFacts(portfolio: Portfolio): AlarmFacts[] {
  const { knowledge, evidence, settings } = portfolio;
  const raised = new Set(knowledge.alarms().map(({ key }) => key));
  // An unsound analysis is asked for to see what it misses, so runs may confirm its alarms but not add to them.
  const shown = [...evidence.alarms]
    .filter(([key]) => !settings.unsound || raised.has(key))
    .map(([key, one]) => ({ alarm: one.alarm, witness: one.witness(), doubt: evidence.doubts.get(key) }));
  return [
    ...shown.map(({ alarm, witness, doubt }, index): AlarmFacts => {
      const isConsequence = shown.some((cause) => breaksOutOf(shown[index] ?? cause, cause));
      return doubt
        ? { alarm: { ...alarm, onlyIfConfirmed: false }, standing: { kind: "open", obstacle: doubt }, isConsequence }
        : { alarm, standing: { kind: "witnessed", witness }, isConsequence };
    }),
    ...knowledge.unconfirmed().map((alarm): AlarmFacts => ({ alarm, standing: open(portfolio, alarm) })),
  ];
}

function open(portfolio: Portfolio, alarm?: Alarm): Standing {
  return { kind: "open", obstacle: obstacleOf(portfolio, alarm) };
}

interface Shown {
  readonly alarm: Alarm;
  readonly witness: Extract<Standing, { kind: "witnessed" }>["witness"];
}

/**
 * An event is ignored only because the environment has ended a deadlock, by sending what an actor of the cycle should
 * have sent. The deadlock is the finding.
 */
function breaksOutOf({ alarm, witness }: Shown, { alarm: { awaited }, witness: earlier }: Shown): boolean {
  const [moves = [], before = []] = [witness.schedule?.moves, earlier.schedule?.moves];
  if (!alarm.clearedBy || !awaited || !isDeepStrictEqual(moves.slice(0, before.length), before)) return false;
  return moves.slice(before.length).some(({ task, tag }) => task === "outside" && awaited.includes(tag ?? ""));
}

function createFacts(portfolio: Portfolio, key: string, population: Population, isSound: boolean): CreateFacts {
  const { knowledge, evidence } = portfolio;
  const { name, location, declaredBound } = population;
  const facts = { name, location, declaredBound, peak: knowledge.peak(key) };
  const flood = evidence.floods.get(key);
  const bound = isSound ? knowledge.bound(key) : Number.POSITIVE_INFINITY;
  const anyNumber =
    isSound &&
    knowledge.endless.some(({ counting }) => [...(counting?.counted ?? [])].some(({ span }) => spanKey(span) === key));
  if (flood) return { ...facts, anyNumber, flood: { kind: "witnessed", witness: flood.witness() } };
  if (!Number.isFinite(bound)) {
    const isUnbounded = isSound && knowledge.finished.some((one) => isWhole(one) && !one.observations.isOpen);
    const boundObstacle = declaredBound !== undefined && !portfolio.system.actors ? UNBOUNDED : undefined;
    return { ...facts, anyNumber, boundObstacle, flood: isUnbounded ? open(portfolio) : undefined };
  }
  const sizes = knowledge.finished.flatMap(({ observations }) => observations.populations.get(key)?.queueSize ?? []);
  return {
    ...facts,
    anyNumber,
    bound,
    queueSize: population.queueSize === undefined ? undefined : Math.min(bound + 1, ...sizes),
  };
}

function orderedTraffic(all: readonly Traffic[]): Traffic[] {
  const words = ({ from, to, tag }: Traffic): string => `${from} ${to} ${tag}`;
  return [...new Map(all.map((one) => [`${spanKey(one.location)} ${words(one)}`, one])).values()].sort(
    (a, b) => compareLocations(a.location, b.location) || compareText(words(a), words(b)),
  );
}
