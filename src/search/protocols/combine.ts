/** One set of facts from the searches of a system and from the protocols of its actors. */
import type { AlarmFacts, Facts } from "../../model/facts.js";
import { type Check, checkKey, isSystemWide, type Loss, touches } from "../../model/losses.js";
import type { Assumption } from "../../model/observations.js";
import type { Traffic } from "../../model/summaries.js";
import type { Conclusion } from "../conclusion.js";

/** What the protocols show of some actors. It is plain data. */
export interface ProtocolFacts {
  readonly alarms: readonly AlarmFacts[];
  readonly checks: readonly (Check & { readonly loss: Loss | undefined })[];
  /** The handlers that could not be read. */
  readonly losses: readonly Loss[];
  readonly assumptions: readonly Assumption[];
  readonly traffic: readonly Traffic[];
}

/** No other search lets an ask time out or follows a stash to its end, and none sees a race on a variable. */
function isOwn({ alarm }: AlarmFacts): boolean {
  return alarm.kind === "lost-failure" || alarm.kind === "stuck" || alarm.kind === "outside-turn";
}

/** To the searches, a piped failure that has no case is an unhandled message like any other. */
function faultOf({ alarm }: AlarmFacts): string {
  const isFailure = alarm.kind === "lost-failure" || (alarm.kind === "unhandled" && /\bFailure$/.test(alarm.tag));
  return checkKey(isFailure ? { kind: "lost-failure", location: alarm.location } : alarm);
}

const JOINED = "only the protocols cover what happens between its actors, and they do not decide this";

/**
 * The searches know more of values and of order, so their verdict on a check stands. With `isClosed` they have seen all
 * that the actors are ever sent.
 */
export function combine(conclusion: Conclusion, protocols: ProtocolFacts, isClosed: boolean): Conclusion {
  const { facts } = conclusion;
  const isWhole = !facts.losses.some(isSystemWide);
  const met = new Set(facts.checks.map(checkKey));
  const raised = new Map(facts.alarms.map((one) => [checkKey(one.alarm), one]));
  const isUntouched = (check: Check): boolean => !facts.losses.some((loss) => touches(loss, check));
  const isProved = (check: Check): boolean =>
    !raised.has(checkKey(check)) && (met.has(checkKey(check)) || (isWhole && isClosed)) && isUntouched(check);
  const byFault = new Map(facts.alarms.map((one) => [faultOf(one), one]));
  const alarms = protocols.alarms.filter((one) => {
    const other = (raised.get(checkKey(one.alarm)) ?? byFault.get(faultOf(one)))?.standing.kind;
    if (other) return other === "open" && one.standing.kind !== "open";
    return isOwn(one) || !isProved(one.alarm);
  });
  const replaced = new Set(alarms.flatMap((one) => [checkKey(one.alarm), faultOf(one)]));
  const isReplaced = (one: AlarmFacts): boolean =>
    one.standing.kind === "open" && (replaced.has(checkKey(one.alarm)) || replaced.has(faultOf(one)));
  const checks = protocols.checks.filter((check) => check.kind === "lost-failure" || !isProved(check));
  const lifted = facts.losses.map(
    (loss): Loss =>
      loss.kind === "interaction" && protocols.losses.length === 0
        ? { ...loss, kind: "precision", reason: JOINED }
        : loss,
  );
  const combined: Facts = {
    ...facts,
    alarms: [...facts.alarms.filter((one) => !isReplaced(one)), ...alarms],
    checks: [...facts.checks, ...checks],
    proved: checks.filter(({ loss }) => !loss),
    losses: [...lifted, ...(isWhole ? [] : protocols.losses), ...checks.flatMap(({ loss }) => loss ?? [])],
  };
  const isUsed = alarms.length + checks.length > 0;
  return {
    ...conclusion,
    facts: combined,
    assumptions: [...conclusion.assumptions, ...(isUsed ? protocols.assumptions : [])],
    traffic: isWhole ? conclusion.traffic : protocols.traffic,
  };
}
