/** Which calls of the program's own code cost too much to follow, and how one is given up and taken for unknown code. */

import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { isInert } from "./escape.js";
import { joinMore } from "./joins/levels.js";
import type { Routine } from "./link.js";
import type { Activation, Fork } from "./path.js";
import type { Runtime } from "./runtime.js";
import { Halt, Restart, Undecided } from "./signals.js";

/** The paths that may split off in a helper before it is skipped. It may split only on inputs. */
const HELPER_SPLITS = 8;
/** By how far the paths of a probe are joined, those that may split off in it before they are joined further. */
const PROBE_SPLITS = [24, 48];
/** The parts of the budget that one state and one probe may take. After that, a call with more splits than these is given up. */
const [LONG_STATE, LONG_PROBE, LATE_SPLITS] = [1 / 25, 1 / 150, 24];
/** The calls of one function that may be under way with a split between each and the next. */
const MOST_RECURSIONS = 12;

/** What it has learned of routines holds for all searches. The calls that one search has given up are `runtime.opaque`. */
export class CallPolicy {
  /** These are skipped since they can neither send nor throw, as far as their text says. */
  readonly inert = new Set<Routine>();
  /** A probe has seen these do more than compute, so they are never skipped. */
  readonly effectful = new Set<Routine>();
  /** These are followed whatever it costs. */
  readonly essential = new Set<Routine>();
  /** These are followed for as long as a search follows any call that branches. */
  readonly favoured = new Set<Routine>();

  constructor(private readonly runtime: Runtime) {}

  /** Notes that a path has split. `isBlind` says that it is on an unknown which is no input. */
  countSplits(more: number, isBlind: boolean): void {
    const fork = present(this.runtime.path.fork);
    const { splits } = fork;
    const probe = this.runtime.path.probes.at(-1);
    const most = this.mostSplits(fork, probe);
    this.limitRecursion();
    if (probe) {
      const total = (splits.get(probe.id) ?? 0) + more;
      splits.set(probe.id, total);
      if (total > (PROBE_SPLITS[this.runtime.path.joinLevel] ?? total)) joinMore(this.runtime);
      if (total > most) throw new Halt("cut");
      return;
    }
    let costly: Activation | undefined;
    for (const activation of this.runtime.stack) {
      const { routine } = activation;
      if (!routine || !this.mayGiveUp(activation) || activation.depth < this.runtime.path.dispatched) continue;
      if (most > 0 && this.favoured.has(routine)) continue;
      const total = (splits.get(activation.id) ?? 0) + more;
      splits.set(activation.id, total);
      // Of helpers the outermost goes, and of the actors' own code the innermost that has had most of the splits.
      if (
        this.runtime.host.semantics.cutoffs.skipsHelpersEarly &&
        !this.effectful.has(routine) &&
        (routine.file.isHelper
          ? isBlind || total > HELPER_SPLITS
          : (total > HELPER_SPLITS || this.runtime.precision.places?.isTotal) &&
            isBlind &&
            isInert(this.runtime, activation))
      )
        this.giveUpOn(activation);
      if (total > most || (costly && total > most / 2)) costly = activation;
    }
    if (costly && most >= LATE_SPLITS) joinMore(this.runtime);
    if (costly) this.runtime.observations.lastProgress = this.runtime.budget.spent;
    this.giveUpOn(costly);
  }

  /** The splits that a call may have. There is a limit only once the search is short of time. */
  private mostSplits({ probeStarts }: Fork, probe: Activation | undefined): number {
    const { budget, precision, observations } = this.runtime;
    const isLong = probe
      ? budget.spent - remember(probeStarts, probe.id, () => budget.spent) > LONG_PROBE
      : budget.spent - (observations.lastProgress ?? budget.spent) > LONG_STATE;
    const own = isLong ? LATE_SPLITS : Number.POSITIVE_INFINITY;
    return Math.min(own, precision.mostSplits?.() ?? own);
  }

  /** Paths meet only within one call, so no join brings a recursion that unknowns drive to an end. */
  private limitRecursion(): void {
    const { stack } = this.runtime;
    const routine = stack.findLast((one) => this.mayGiveUp(one))?.routine;
    const calls = stack.length > MOST_RECURSIONS ? stack.filter((one) => one.routine === routine) : [];
    if (new Set(calls.map(({ depth }) => depth)).size > MOST_RECURSIONS) this.giveUpOn(calls[0]);
  }

  /** A routine that suspends goes on from other places than its call, so it is given up for all of them. */
  isOpaque(routine: Routine): boolean {
    const sites = this.runtime.opaque.get(routine);
    return sites !== undefined && (routine.procedure.suspends !== undefined || sites.has(this.runtime.at));
  }

  mayGiveUp({ routine }: Activation): boolean {
    return routine !== undefined && !routine.file.isLibrary && !this.essential.has(routine);
  }

  /** A concrete run is about to branch. It skips the outermost helper instead, if it is in one. */
  giveUpHelper(): void {
    const { path, stack } = this.runtime;
    const isSkipped = ({ routine }: Activation): boolean =>
      routine?.file.isHelper === true &&
      !this.effectful.has(routine) &&
      (!path.script?.followsHelpers || routine.procedure.suspends !== undefined);
    this.giveUpOn(stack.find(isSkipped));
  }

  /** The last resort, for paths that no join can keep few. */
  giveUpInnermost(): void {
    const { path, stack, at } = this.runtime;
    if (!path.fork) throw new Undecided(at);
    this.giveUpOn(stack.findLast((one) => this.mayGiveUp(one) && one.depth >= path.dispatched));
  }

  /** From now on the call is taken for unknown code. */
  giveUpOn(activation: Activation | undefined): void {
    if (!activation?.routine || !this.mayGiveUp(activation)) return;
    if (this.runtime.path.probes.length > 0) throw new Halt("cut");
    remember(this.runtime.opaque, activation.routine, () => new Set()).add(activation.site);
    if (activation.inert) this.inert.add(activation.routine);
    throw new Restart();
  }
}
