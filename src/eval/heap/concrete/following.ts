/** Follows a plan to an alarm, with every outcome of the branches on unknowns. */

import type { Alarm } from "../../../model/alarms.js";
import type { Budget } from "../../../model/budget.js";
import type { ScheduledMove } from "../../../model/traces.js";
import { seededRandom } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import type { Site } from "../heap.js";
import { Worklist } from "../joins/worklist.js";
import type { EntryPoint } from "../moves.js";
import type { Runtime } from "../runtime.js";
import { Undecided } from "../signals.js";
import { Trail } from "../trail.js";
import { STYLES, type Style } from "./inputs.js";
import { ConcreteRun, concretely } from "./replay.js";

export interface Attempt {
  readonly run: ConcreteRun;
  /** The alarm as this run raised it. */
  readonly alarm: Alarm | undefined;
}

export interface Following {
  readonly plan: readonly ScheduledMove[];
  readonly wanted: (alarm: Alarm) => boolean;
  readonly style?: Style;
  /** The actors take their turns, and timers fire, in the library's own order, whatever the plan says. */
  readonly naturally?: boolean;
}

/** The runs that one replay may take to go through all branches on unknowns. */
const MOST_BRANCHES = 16;
/** Beyond that its runs are joined, and may branch this often. */
const MOST_JOINED_BRANCHES = 400;
const SAMPLES = 3;

/** What the second replay may spend, which follows the calls that the first has skipped. */
const SECOND_LOOK_STATES = 1600;

/**
 * Follows a plan. Where it branches on an unknown, the alarm counts only if it is raised whichever way that goes. The
 * calls that only compute are skipped, since their branches would be too many. If any was, a second replay follows them:
 * one may be sure to throw, which is then the alarm, or comes before it.
 */
export function follow(runtime: Runtime, system: EntryPoint, budget: Budget, following: Following): Attempt {
  const all = (attempts: readonly Attempt[]): boolean => attempts.every(({ alarm }) => alarm);
  const replayRaising = (account: Budget, followsHelpers: boolean): Replays => {
    const exact = replayAll(runtime, system, account, following, followsHelpers, all);
    return (exact.isTooWide && replayJoined(runtime, system, account, following, followsHelpers)) || exact;
  };
  const skipping = replayRaising(budget, false);
  if (!skipping.hasSkipped) return skipping.verdict;
  const isRaised = skipping.verdict.alarm !== undefined;
  const none = (attempts: readonly Attempt[]): boolean =>
    attempts.every(({ alarm, run }) => !alarm && !run.obstacle && run.ending !== "stuck");
  const account = budget.forRuns(SECOND_LOOK_STATES);
  const second = isRaised ? replayAll(runtime, system, account, following, true, none) : replayRaising(account, true);
  return second.holds ? second.verdict : skipping.verdict;
}

interface Replays {
  readonly verdict: Attempt;
  readonly holds: boolean;
  readonly hasSkipped: boolean;
  /** There were too many outcomes to try them all. */
  readonly isTooWide?: boolean;
}

/** Replays a plan with each outcome of its branches on unknowns, as long as `holds` does of the runs so far. */
function replayAll(
  runtime: Runtime,
  system: EntryPoint,
  budget: Budget,
  following: Following,
  followsHelpers: boolean,
  holds: (attempts: readonly Attempt[]) => boolean,
): Replays {
  return concretely(runtime, budget, () => {
    const pending: number[][] = [[]];
    const attempts: Attempt[] = [];
    let blamed: Site | undefined;
    let hasSkipped = false;
    for (const prefix of pending) {
      const taken: number[] = [];
      const branch = (options: number, unknown: Site): number => {
        const repeated = prefix[taken.length];
        for (let option = 1; repeated === undefined && option < options; option++) pending.push([...taken, option]);
        blamed = repeated === undefined && prefix.length > 0 ? blamed : unknown;
        if (pending.length > MOST_BRANCHES) throw new Undecided(unknown);
        return taken[taken.push(repeated ?? 0) - 1] ?? 0;
      };
      const run = new ConcreteRun(runtime, system, following.style ?? STYLES[0], { branch, followsHelpers });
      const { alarm } = followOnce(run, following);
      hasSkipped ||= runtime.path.hasSkipped;
      attempts.push({ run, alarm: alarm && run.timed() ? alarm : undefined });
      if (!holds(attempts) || pending.length > MOST_BRANCHES) {
        run.obstacle ??= blamed;
        return {
          verdict: { run, alarm: undefined },
          holds: false,
          hasSkipped,
          isTooWide: pending.length > MOST_BRANCHES,
        };
      }
    }
    return { verdict: present(attempts[0]), holds: true, hasSkipped };
  });
}

/**
 * Shows an alarm that does not depend on the many branches before it. One exact run gives the trace, and joined runs,
 * which between them cover every other, all have to raise it too.
 */
function replayJoined(
  runtime: Runtime,
  system: EntryPoint,
  budget: Budget,
  following: Following,
  followsHelpers: boolean,
): Replays | undefined {
  const style = following.style ?? STYLES[0];
  return concretely(runtime, budget, () => {
    let branches = 0;
    const count = (unknown: Site): undefined => {
      if (++branches > MOST_JOINED_BRANCHES) throw new Undecided(unknown);
    };
    const sample = (pick: (options: number) => number): Attempt | undefined => {
      const branch = (options: number, unknown: Site): number => count(unknown) ?? pick(options);
      branches = 0;
      const attempt = followOnce(new ConcreteRun(runtime, system, style, { branch, followsHelpers }), following);
      return attempt.alarm && attempt.run.timed() ? attempt : undefined;
    };
    // Most alarms do depend on a branch, which a few exact runs show at less cost.
    const random = seededRandom(1);
    if (![(options: number) => options - 1, ...new Array(SAMPLES).fill(random)].every(sample)) return undefined;
    const verdict = sample(() => 0);
    if (!verdict) return undefined;
    let { hasSkipped } = runtime.path;
    const [worklist, trail] = [new Worklist(), new Trail(runtime.heap)];
    const branch = (options: number, unknown: Site): number => runtime.branch(options, () => count(unknown));
    branches = 0;
    for (let ends = 0, prefix = worklist.next(); prefix; prefix = worklist.next()) {
      const run = new ConcreteRun(runtime, system, style, { branch, followsHelpers }, { prefix, worklist, trail });
      const { alarm } = followOnce(run, following);
      hasSkipped ||= runtime.path.hasSkipped;
      if (run.ending !== "joined" && (!alarm || !run.timed() || ++ends > MOST_BRANCHES)) return undefined;
    }
    return { verdict, holds: true, hasSkipped };
  });
}

function followOnce(run: ConcreteRun, { plan, wanted, naturally }: Following): Attempt {
  const done = (): boolean => run.alarms.some(wanted);
  for (const planned of plan) {
    if (naturally && planned.task === "receive") continue;
    if (naturally) run.settle(done);
    if (done() || run.ending) break;
    const timer = naturally && run.find(planned)?.timer;
    if (timer) run.waitFor(timer, done);
    if (done()) break;
    const move = run.find(planned);
    // An immediate has been run with the turns.
    if (naturally && planned.delay === 0 && move?.delay !== 0) continue;
    if (move && (!move.unknown || (move.task === "outside" && move.actor?.data.open === "offered")))
      run.take(move, planned);
    else if (planned.task !== "receive" || move) {
      run.obstacle = move?.task === "receive" ? undefined : move?.unknown;
      return { run, alarm: run.alarms.find(wanted) };
    }
  }
  if (!run.stalls.some(wanted) || naturally) run.settle(done);
  return { run, alarm: run.alarms.find(wanted) ?? run.stalls.find(wanted) };
}
