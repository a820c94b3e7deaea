/** The event-loop machine: what the interpreter, the builtins and the library models share while a move runs. */

import { type Delivery, RELIABLE_FIFO } from "../../mailboxes/delivery.js";
import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import { type AlarmData, createAlarm } from "../../model/alarms.js";
import type { Budget } from "../../model/budget.js";
import type { CheckKind, LossKind, Touched } from "../../model/losses.js";
import type { TraceStep } from "../../model/traces.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import type { Location } from "../../support/location.js";
import type { Actor } from "./actor.js";
import { isInert } from "./escape.js";
import { type Field, Heap, type HeapObject, Site, type Value } from "./heap.js";
import type { Host } from "./host.js";
import { Keys } from "./keys.js";
import type { Routine } from "./link.js";
import { Observations } from "./observations.js";
import { Activation, Path } from "./path.js";
import type { Journal } from "./protocol/journal.js";
import { Halt, NeedsWorld, Restart, Thrown, Undecided } from "./signals.js";
import type { Turn } from "./turn.js";
import type { Type } from "./types.js";
import { known, narrow, type Split, Unknown } from "./unknown.js";
import { type Builtin, Native } from "./values.js";
import { Places, widen } from "./widening.js";
import type { World } from "./world.js";

/** How coarsely a search sees states. */
export interface Precision {
  /** The values that one place may take before it is widened. Without it, values are exact. */
  readonly places?: Places;
  readonly mailbox?: MailboxAbstraction;
  /** Timers do not wait for the mailboxes to run empty. */
  readonly eagerTimers?: boolean;
  /** Timers fire in any order, whatever their delays. */
  readonly anyOrder?: boolean;
  /** Each actor is searched on its own, with the others as its environment. */
  readonly isModular?: boolean;
  /** Needless interleavings are left out. The set has the places whose actors were seen to send or to start anything. */
  readonly talkers?: Set<Site>;
  /** How many paths may split off in a call before it is given up, if that is not the usual number. */
  readonly mostSplits?: () => number;
}

/** The paths that may split off in one call before it is taken for unknown code. A helper may split only on inputs. */
const HELPER_SPLITS = 8;
const OWN_SPLITS = 150;
const PROBE_SPLITS = 48;
/** A loop that has branched in this many rounds is widened, and after that many more it is cut. */
const EXACT_ROUNDS = 3;
const MOST_ROUNDS = 24;
const MOST_PLAIN_ROUNDS = 2000;
const CALLS_APART = 2 ** 24;

export class Runtime {
  readonly heap = new Heap();
  readonly keys = new Keys(this.heap);
  at: Site;
  /** The actor whose code is running, and the message that it is handling. */
  actor: Actor | undefined;
  turn: Turn | undefined;
  /** The code that is running was called by unknown code. */
  calledFromOutside = false;
  /** The last `return` that was executed. */
  returned: Site | undefined;
  /** The last `throw`, for an exception that is not known and so cannot say where it comes from. */
  thrownAt: Site | undefined;
  path = new Path();
  stack: Activation[] = [];
  observations = new Observations();
  /** What was observed of the modules that all runs share. */
  readonly standing = new Observations();
  /** Set once for a system, before its first search or run. */
  delivery: Delivery = RELIABLE_FIFO;
  precision: Precision = {};
  /** The calls that are not followed, by routine. */
  opaque = new Map<Routine, Set<Site>>();
  /** These are skipped since they can neither send nor throw, as far as their text says. */
  readonly inert = new Set<Routine>();
  /** A probe has seen these do more than compute, so they are never skipped. */
  readonly effectful = new Set<Routine>();
  /** These are followed whatever it costs. */
  readonly essential = new Set<Routine>();
  /** These are followed for as long as a search follows any call that branches. */
  readonly favoured = new Set<Routine>();
  current: World | undefined;
  /** Set while actors are taken apart. */
  journal: Journal | undefined;
  private readonly constants = new Map<unknown, Value>();

  constructor(
    readonly host: Host,
    public budget: Budget,
    location: Location,
  ) {
    this.at = new Site(location);
  }

  get world(): World {
    if (!this.current) throw new NeedsWorld();
    return this.current;
  }

  /** The actor that the tasks of the running code belong to. */
  get owner(): Actor | undefined {
    return this.actor?.home;
  }

  /** Evaluates something once for all runs. */
  constant<T extends Value>(key: unknown, make: () => T): T {
    if (!this.constants.has(key)) this.constants.set(key, this.apart(make));
    return this.constants.get(key) as T;
  }

  native(builtin: Builtin): Native {
    return this.constant(builtin, () => new Native(this, builtin));
  }

  /** Runs `work` with no world and no choices, and pins what it makes. */
  apart<T extends Field>(work: () => T): T {
    const { at, actor, turn, path, stack, current } = this;
    Object.assign(this, { actor: undefined, turn: undefined, path: new Path(), stack: [], current: undefined });
    try {
      return this.heap.apart(work);
    } finally {
      Object.assign(this, { at, actor, turn, path, stack, current });
    }
  }

  /** Takes what the start of a system has defined out of every later state. Equal definitions get equal names. */
  pin(roots: Field): void {
    if (!this.current || this.current.data.started) return;
    const group = this.keys.number(`${this.path.pins++} ${this.keys.of(roots)}`);
    this.heap.pin([...this.keys.objects, ...this.keys.settled], `g${group}`);
  }

  /** Picks one of some options; other paths pick the others. `unknown` says that the choice is not a witness's. */
  choose(options: number, unknown?: Site): number {
    if (options === 1) return 0;
    const { path } = this;
    if (path.script?.guess) return path.script.guess(options);
    this.host.beforeChoice?.(this, unknown);
    if (!path.fork) {
      const isSkipped = ({ routine }: Activation): boolean =>
        routine?.file.isHelper === true &&
        !this.effectful.has(routine) &&
        (!path.script?.followsHelpers || routine.procedure.suspends !== undefined);
      if (path.script) this.giveUpOn(this.stack.find(isSkipped));
      if (path.script?.branch) return path.script.branch(options, unknown ?? this.at);
      throw new Undecided(unknown ?? this.at);
    }
    path.taint ??= unknown;
    return this.branch(options, () => this.countSplits(options - 1, unknown !== undefined));
  }

  /** Splits a path of a search. `onSplit` is not called where it repeats the decision of another. */
  branch(options: number, onSplit?: () => void): number {
    const { prefix, decisions, fork } = this.path;
    const repeated = prefix[decisions.length];
    if (repeated === undefined) {
      for (let option = options - 1; option > 0; option--) present(fork).pending.push([...decisions, option]);
      onSplit?.();
    }
    decisions.push(repeated ?? 0);
    return repeated ?? 0;
  }

  private countSplits(more: number, isBlind: boolean): void {
    const { splits } = present(this.path.fork);
    const most = this.precision.mostSplits?.() ?? OWN_SPLITS;
    const probe = this.path.probes.at(-1);
    if (probe) {
      splits.set(probe.id, (splits.get(probe.id) ?? 0) + more);
      if (present(splits.get(probe.id)) > Math.min(most, PROBE_SPLITS)) throw new Halt("cut");
      return;
    }
    let costly: Activation | undefined;
    for (const activation of this.stack) {
      const { routine } = activation;
      if (!routine || !this.mayGiveUp(activation) || activation.depth < this.path.dispatched) continue;
      if (most > 0 && this.favoured.has(routine)) continue;
      const total = (splits.get(activation.id) ?? 0) + more;
      splits.set(activation.id, total);
      // Of helpers the outermost goes, and of the actors' own code the innermost that has had most of the splits.
      if (
        this.host.semantics.cutoffs.skipsHelpersEarly &&
        !this.effectful.has(routine) &&
        (routine.file.isHelper
          ? isBlind || total > HELPER_SPLITS
          : (total > HELPER_SPLITS || this.precision.places?.isTotal) && isBlind && isInert(this, activation))
      )
        this.giveUpOn(activation);
      if (total > most || (costly && total > most / 2)) costly = activation;
    }
    if (costly && this.host.semantics.cutoffs.costlyCall === "drop paths") this.giveUpHere(costly);
    this.giveUpOn(costly);
  }

  /**
   * Gives up one call without starting the move again. The paths that have split off in it are dropped, and one that
   * does not follow it takes their place. Later moves do not follow it either.
   */
  private giveUpHere({ id, depth, routine, site }: Activation): never {
    const fork = present(this.path.fork);
    const prefix = this.path.decisions.slice(0, depth);
    const isInside = (other: readonly number[]): boolean =>
      other.length > depth && prefix.every((one, index) => one === other[index]);
    fork.pending.splice(0, fork.pending.length, ...fork.pending.filter((other) => !isInside(other)), prefix);
    fork.retraced.set(prefix, id);
    fork.abandoned.set(id, fork.abandoned.size + 1);
    remember(fork.opaque, present(routine), () => new Set()).add(site);
    const lost = fork.splits.get(id) ?? 0;
    for (const outer of this.stack) fork.splits.set(outer.id, Math.max(0, (fork.splits.get(outer.id) ?? 0) - lost));
    throw new Halt("merges");
  }

  /** Whether the call that is about to begin was given up in this move, on this path or on another. */
  isAbandoned(routine: Routine): boolean {
    const { path } = this;
    if (!path.fork?.opaque.get(routine)?.has(this.at)) return false;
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
    const sites = this.opaque.get(routine);
    return sites !== undefined && (routine.procedure.suspends !== undefined || sites.has(this.at));
  }

  mayGiveUp({ routine }: Activation): boolean {
    return routine !== undefined && !routine.file.isLibrary && !this.essential.has(routine);
  }

  /** From now on the call is taken for unknown code. */
  giveUpOn(activation: Activation | undefined): void {
    if (!activation?.routine || !this.mayGiveUp(activation)) return;
    if (this.path.probes.length > 0) throw new Halt("cut");
    remember(this.opaque, activation.routine, () => new Set()).add(activation.site);
    if (activation.inert) this.inert.add(activation.routine);
    throw new Restart();
  }

  /** Tests an unknown. Where both answers are open, the path picks one and remembers it. */
  decide(unknown: Unknown, [yes, no]: Split): boolean {
    const [ifSo, ifNot] = [narrow(unknown.data, yes), narrow(unknown.data, no)];
    if (!ifSo || !ifNot) return ifSo !== undefined;
    const answer = this.choose(2, unknown.isInput ? undefined : unknown.site) === 0;
    unknown.learn(answer ? ifSo : ifNot);
    return answer;
  }

  /** A value from outside, which a witness is free to pick. */
  input(type: Type): Value {
    if (this.path.script) return this.path.script.input(type);
    const input = new Unknown(this, { ...type.parts.facts, type: this.current && type, sorts: type.parts.sorts });
    this.path.inputs.push(input);
    this.path.parts.push(input);
    return known(input);
  }

  activate(routine?: Routine): Activation {
    return new Activation(this.path, this.heap.serial, this.heap.position(), this.at, routine);
  }

  /** The state of a call, given what its variables hold. */
  keyOf(activation: Activation, variables: Field, queuesAsSets = false): string {
    const opened = this.writtenBy(activation);
    const key = this.keys.of(variables, { from: activation.firstSerial, opened, queuesAsSets });
    this.budget.spend(key.length / 8);
    return key;
  }

  writtenBy(activation: Activation): ReadonlySet<HeapObject> {
    this.heap.position();
    return activation.written(this.heap.log);
  }

  /** Ends the path if another has been at this point of the call in the same state. */
  merge(activation: Activation, point: number, variables: Field): void {
    const { fork, isNew, taint } = this.path;
    // A path that replaces those of an abandoned call has run up to that call before.
    if (!fork || !isNew || this.path.retracing !== undefined) return;
    const key = `${activation.id} ${point} ${this.keyOf(activation, variables)}`;
    if (fork.seen.has(key) || (taint && fork.seen.has(`?${key}`))) throw new Halt("merges");
    fork.seen.add(taint ? `?${key}` : key);
  }

  /** Starts a round of a loop. Returns whether the last round branched; the variables may then have been widened. */
  round(activation: Activation, point: number, variables: Value[]): boolean {
    const depth = this.path.decisions.length;
    const { cutoffs } = this.host.semantics;
    activation.loops ??= new Map();
    const loop = remember(activation.loops, point, () => ({ rounds: 0, plain: 0, depth, places: new Places(1) }));
    if (loop.depth === depth) {
      const { places } = this.precision;
      if (!places || !cutoffs.widensPlainLoops || ++loop.plain < places.longest) return false;
      // A count is widened after a few more rounds, and from then on the loop branches.
      this.widenRound(activation, point, loop.places, variables);
      if (loop.plain > MOST_PLAIN_ROUNDS) throw new Halt("cut");
      return true;
    }
    loop.depth = depth;
    if (++loop.rounds > MOST_ROUNDS) {
      this.giveUpOn(
        cutoffs.costlyLoop === "innermost call" ? this.stack.findLast((one) => this.mayGiveUp(one)) : activation,
      );
      throw new Halt("cut");
    }
    if (loop.rounds >= EXACT_ROUNDS) this.widenRound(activation, point, loop.places, variables);
    return true;
  }

  private widenRound(activation: Activation, point: number, places: Places, variables: Value[]): void {
    const work = (): void => this.widenCall(activation, places, variables);
    if (this.journal) this.journal.recorder.pause(activation, point, variables, work);
    else work();
  }

  widenCall(activation: Activation, places: Places, variables: Value[]): void {
    widen(this, places, variables, [...this.writtenBy(activation)], activation.firstSerial);
  }

  alarm(alarm: AlarmData): void {
    this.path.alarms.push(createAlarm(alarm));
  }

  assume(message: string, site = this.at): void {
    (this.current ? this.observations : this.standing).assume(message, site.span);
  }

  /** Records that something is given up. Unless `touched` says less, no check of the system is proved then. */
  lose(kind: LossKind, reason: string, site = this.at, touched: Touched = {}): void {
    (this.current ? this.observations : this.standing).lose(kind, site, () => ({ reason, ...touched }));
  }

  /** The check of this kind at this place depends on something that is not known. */
  leaveUnchecked(kind: CheckKind, reason: string, site = this.at): void {
    this.lose("outside", reason, site, { kinds: [kind], within: [site.span] });
  }

  /** Adds a step to the trace of a concrete run, and returns its index there. */
  tell(site: Site, step: () => Omit<TraceStep, "actor" | "location">, actor = this.actor): number | undefined {
    const trace = this.path.script?.trace;
    return trace && trace.push({ actor: actor?.name ?? "main", ...step(), location: site.span }) - 1;
  }

  fail(name: string, message: string, site = this.at, misuse = false): never {
    throw new Thrown(this.host.error(this, name, message), site, misuse);
  }

  /** Runs code on behalf of an actor. */
  as<T>(actor: Actor | undefined, work: () => T, turn?: Turn): T {
    const [outer, outerTurn] = [this.actor, this.turn];
    [this.actor, this.turn] = [actor, turn];
    try {
      return work();
    } finally {
      [this.actor, this.turn] = [outer, outerTurn];
    }
  }
}

/** Runs code of the program, and returns what it throws instead of passing it on. */
export function attempt(work: () => void): Thrown | undefined {
  try {
    work();
    return undefined;
  } catch (signal) {
    if (signal instanceof Thrown) return signal;
    throw signal;
  }
}
