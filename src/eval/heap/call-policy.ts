/** Which calls of the program's own code cost too much to follow, and how one is given up and taken for unknown code. */
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { isInert } from "./escape.js";
import type { Routine } from "./link.js";
import type { Activation } from "./path.js";
import type { Runtime } from "./runtime.js";
import { Halt, Restart } from "./signals.js";

/** The paths that may split off in one call before it is taken for unknown code. A helper may split only on inputs. */
const HELPER_SPLITS = 8;
const OWN_SPLITS = 150;
const PROBE_SPLITS = 48;
const CALLS_APART = 2 ** 24;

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
    const { splits } = present(this.runtime.path.fork);
    const most = this.runtime.precision.mostSplits?.() ?? OWN_SPLITS;
    const probe = this.runtime.path.probes.at(-1);
    if (probe) {
      splits.set(probe.id, (splits.get(probe.id) ?? 0) + more);
      if (present(splits.get(probe.id)) > Math.min(most, PROBE_SPLITS)) throw new Halt("cut");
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
    if (costly && this.runtime.host.semantics.cutoffs.costlyCall === "drop paths") this.giveUpHere(costly);
    this.giveUpOn(costly);
  }

  /**
   * Gives up one call without starting the move again. The paths that have split off in it are dropped, and one that
   * does not follow it takes their place. Later moves do not follow it either.
   */
  private giveUpHere({ id, depth, routine, site }: Activation): never {
    const fork = present(this.runtime.path.fork);
    const prefix = this.runtime.path.decisions.slice(0, depth);
    const isInside = (other: readonly number[]): boolean =>
      other.length > depth && prefix.every((one, index) => one === other[index]);
    fork.pending.splice(0, fork.pending.length, ...fork.pending.filter((other) => !isInside(other)), prefix);
    fork.retraced.set(prefix, id);
    fork.abandoned.set(id, fork.abandoned.size + 1);
    remember(fork.opaque, present(routine), () => new Set()).add(site);
    const lost = fork.splits.get(id) ?? 0;
    for (const outer of this.runtime.stack)
      fork.splits.set(outer.id, Math.max(0, (fork.splits.get(outer.id) ?? 0) - lost));
    throw new Halt("merges");
  }

  /** Whether the call that is about to begin was given up in this move, on this path or on another. */
  isAbandoned(routine: Routine): boolean {
    const { path } = this.runtime;
    if (!path.fork?.opaque.get(routine)?.has(this.runtime.at)) return false;
    const { abandoned } = path.fork;
    const id = `${path.decisions.join()}/${path.activations}`;
    // Where a path repeats another, it has to do as that one did.
    if (!abandoned.has(id) && (!path.isNew || path.retracing !== undefined)) return false;
    // The calls after it must not be taken for those that it had made.
    path.activations = CALLS_APART * remember(abandoned, id, () => abandoned.size + 1);
    if (path.retracing === id) path.retracing = undefined;
    return true;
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

  /** From now on the call is taken for unknown code. */
  giveUpOn(activation: Activation | undefined): void {
    if (!activation?.routine || !this.mayGiveUp(activation)) return;
    if (this.runtime.path.probes.length > 0) throw new Halt("cut");
    remember(this.runtime.opaque, activation.routine, () => new Set()).add(activation.site);
    if (activation.inert) this.inert.add(activation.routine);
    throw new Restart();
  }
}
