/** The global states of a system whose actors share a heap. A state is a snapshot of all that the world can reach. */

import { type Abstraction, EXACT } from "../../../model/abstraction.js";
import type { Alarm } from "../../../model/alarms.js";
import type { Budget } from "../../../model/budget.js";
import type { Observations } from "../../../model/observations.js";
import type { Goal } from "../../../model/runs.js";
import type { WholeSpace } from "../../../model/system.js";
import type { ScheduledMove } from "../../../model/traces.js";
import { SILENT, type StateGraph, type Visitor } from "../../../model/transition-system.js";
import { Widened } from "../../../model/widening.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import { STYLES } from "../concrete/inputs.js";
import { planOf, type Transition } from "../concrete/replay.js";
import { type HeapRuns, nameOf } from "../concrete/runs.js";
import type { Field, Site, Snapshot } from "../heap.js";
import { limitAtEnd } from "../joins/levels.js";
import { isSameData } from "../keys.js";
import type { Routine } from "../link.js";
import { hasDeadline, summarize } from "../message-loops.js";
import { Meter } from "../meter.js";
import { beginWorld, describe, movesOf, step } from "../moves.js";
import { ObservationLog } from "../observation-log.js";
import { Fork, Path } from "../path.js";
import { isSeparable } from "../protocol/journal.js";
import type { Precision, Runtime } from "../runtime.js";
import { Halt, Restart, Undecided } from "../signals.js";
import { PATIENT_DELAY } from "../timers.js";
import { Trail } from "../trail.js";
import { Unknown } from "../unknown.js";
import { widen } from "../widening.js";
import type { Move, World } from "../world.js";
import { Groups } from "./groups.js";
import { LoopFinder } from "./loops.js";
import { focusOn, loseInteractions, partsOf } from "./modular.js";
import { observationsOf } from "./observe.js";
import { precisionOf } from "./precision.js";
import { SuccessorCache } from "./successors.js";
import { HeapView } from "./view.js";
import type { Wording } from "./wording.js";

interface State {
  readonly id: number;
  snapshot: Snapshot;
  /** The first unknown that the best way to it depends on. */
  taint: Site | undefined;
  isExpanded: boolean;
  /** The moves of the first way to it. */
  readonly depth: number;
  /** The version of the places when it was widened. */
  readonly version: number | undefined;
}

/** What one search of a system has found out, and all others must heed. */
export interface Refinements {
  /** A timer would starve if it waited for the mailboxes to run empty. */
  eagerTimers: boolean;
  /** The places whose actors were seen to send or to start anything. Nothing, once groups of actors were seen to meet. */
  senderSites: Set<Site> | undefined;
}

const WORK_PER_PATH = 30;
const MOST_TRAPS = 16;

export class HeapSpace implements WholeSpace<Transition> {
  readonly log = new ObservationLog();
  readonly view: HeapView | undefined;
  isOpen = false;
  /** Some state has had a callback of unknown code, or an actor that cannot be taken apart from the others. */
  hasTies = false;
  private readonly runtime: Runtime;
  private readonly precision: Precision;
  private readonly meter: Meter;
  private readonly world: World;
  private readonly states: State[] = [];
  private readonly byKey = new Map<string, State>();
  private readonly steps: Transition[] = [];
  private readonly opaque = new Map<Routine, Set<Site>>();
  /** Where a path was too long, or a move had too many. */
  private cut: Site | undefined;
  private isTainted = false;
  /** The states in which an actor waits, by the alarm that it is if that is for ever; and those where a timer waits. */
  private readonly waits = new Map<string, { alarm: Alarm; states: number[]; raised: Set<number> }>();
  private readonly holdingTimers: number[] = [];
  /** Only exact states say for sure that a run is in a loop. */
  private readonly loops: LoopFinder | undefined;
  /** It has left moves out, and a move has shown that the groups of actors depend on each other. */
  private hasReduced = false;
  private hasDependentGroups = false;
  /** The places whose actors it has taken for silent. */
  private readonly silent = new Set<Site>();
  private groups: Groups | undefined;
  /** The views in which a move has been seen to change nothing, so that it need not run in them again. */
  private readonly idle = new Set<string>();
  private readonly progress = new Set<string>();
  /** Of the state that is being expanded. */
  private visitor: Visitor | undefined;
  private hasExit = false;

  constructor(
    private readonly runs: HeapRuns,
    abstraction: Abstraction,
    budget: Budget,
    private readonly refinements: Refinements,
    reduces: boolean,
    wording?: Wording,
  ) {
    const { runtime, entry } = runs;
    const isExact = abstraction.limit === EXACT && abstraction.mailbox.name === "exact";
    const senderSites = reduces && isExact ? refinements.senderSites : undefined;
    this.runtime = runtime;
    this.log.lastProgress = 0;
    this.loops = isExact ? new LoopFinder() : undefined;
    this.meter = new Meter(budget);
    this.view = wording && new HeapView(runtime, wording, abstraction, this);
    this.precision = {
      ...this.view?.hooks,
      ...precisionOf(abstraction, runtime, () => this.meter.spent),
      eagerTimers: refinements.eagerTimers,
      senderSites,
    };
    if (this.precision.isModular && runtime.host.semantics.modularContext === "none") loseInteractions(this.log, entry);
    this.world = beginWorld(runtime);
    this.enter();
    this.arrive(SILENT, 0, undefined);
  }

  get stateCount(): number {
    return this.states.length;
  }

  get gap(): string | undefined {
    const { cut, log } = this;
    if (cut) return `a turn has too many paths, or does not end, near ${cut.span.file}:${cut.span.line}`;
    return log.isSampled ? "only some values of an input could be tried" : undefined;
  }

  get isVoid(): boolean {
    const { precision, refinements } = this;
    return (
      (this.hasReduced && this.hasDependentGroups) ||
      [...this.silent].some((site) => precision.senderSites?.has(site)) ||
      (refinements.eagerTimers && !precision.eagerTimers && this.holdingTimers.length > 0)
    );
  }

  observe(): Observations {
    const { log, runs, precision, isOpen } = this;
    const message = `actors empty their mailboxes before a timer of ${PATIENT_DELAY} ms or more fires`;
    const isPatient = this.holdingTimers.length > 0 && !runs.hasThreads;
    return observationsOf(log, this.runtime.host, {
      isOpen,
      isApproximate: this.isTainted,
      sizes: log.populations,
      places: precision.places ? [precision.places] : [],
      more: isPatient ? [{ message, location: runs.entry.location }] : [],
    });
  }

  step(id: number): Transition {
    return present(this.steps[id]);
  }

  isCertain(id: number): boolean {
    return !this.step(id).taint;
  }

  follow(path: readonly Transition[], goal: Goal): void {
    const tried = new Set<string>();
    for (const style of STYLES) {
      const plan = planOf(path, style);
      if (goal.alarm === undefined) return void this.runs.fill(plan, style, goal);
      if (tried.size === tried.add(JSON.stringify(plan)).size) continue;
      if (this.loops?.raised.has(goal.alarm)) this.runs.showLoop(plan, goal);
      else this.runs.show(plan, style, goal);
    }
  }

  explain(paths: readonly (readonly Transition[])[]): string {
    const last = paths.flatMap((path) => path.at(-1) ?? []);
    if (last.some(({ move }) => move.task === "receive" || move.task === "timer"))
      return "no run in the library's own order of turns and timers was found that shows it";
    const taint = last.find((step) => step.taint)?.taint;
    return taint ? `no value was found for ${nameOf(taint)} that leads to it` : "no run was found that shows it";
  }

  /** Raises the alarm of each wait that some state can never get out of, and of each message loop. */
  inspect(graph: StateGraph, isFinished: boolean): void {
    for (const { alarm, states, raised } of this.waits.values()) {
      for (const state of raised.size < MOST_TRAPS ? graph.traps(states).slice(0, MOST_TRAPS) : [])
        if (state > 0 && raised.size < raised.add(state).size) graph.alarmAt(state, alarm);
    }
    if (!this.isVoid && !this.log.missesRuns) this.loops?.inspect(graph, (state) => !this.states[state]?.taint);
    if (isFinished && !this.gap && graph.hasTrap(this.holdingTimers)) this.refinements.eagerTimers = true;
  }

  /** Makes a state the current one, to look at. */
  visit(id: number): World {
    this.runtime.heap.restore(present(this.states[id]).snapshot);
    return this.world;
  }

  expand(id: number, visitor: Visitor): void {
    const state = present(this.states[id]);
    [this.visitor, this.hasExit] = [visitor, false];
    this.enter();
    this.visit(id);
    // More places may have been widened since it was found, and then a coarser state stands for it.
    const isCurrent = state.version === this.precision.places?.version;
    const coarser = isCurrent ? state : this.arrive(SILENT, state.depth, state.taint);
    if (coarser === state) this.takeMoves(state);
    else visitor.transition(SILENT, coarser.id);
    if (coarser !== state) this.view?.recordOther(id, undefined, coarser.id);
    if (this.hasExit) visitor.exit();
    state.isExpanded = true;
    this.log.lastProgress = this.meter.spent;
    if (this.hasDependentGroups) this.refinements.senderSites = undefined;
    if (this.isVoid) throw new Widened();
  }

  /** Searches and runs take turns at the one runtime. */
  private enter(): void {
    const { log: observations, precision, opaque, world: current, meter: budget } = this;
    Object.assign(this.runtime, { observations, precision, opaque, current, budget, path: new Path() });
  }

  private takeMoves(state: State): void {
    const { runtime, world } = this;
    this.visit(state.id);
    const { moves, held } = movesOf(runtime, this.runs.entry);
    for (const alarm of world.data.actors.flatMap((actor) => actor.stalls(runtime)))
      remember(this.waits, alarm.key, () => ({ alarm, states: [], raised: new Set<number>() })).states.push(state.id);
    if (held) this.holdingTimers.push(state.id);
    const isExhaustive = !held && !hasDeadline(world) && !moves.some(({ isUrgent, standsIn }) => isUrgent || standsIn);
    this.isOpen ||= world.isOpen;
    this.hasTies ||= world.hasOutsideTasks || world.data.actors.some((actor) => !isSeparable(actor) && !actor.work);
    this.groups =
      this.precision.senderSites &&
      !this.hasDependentGroups &&
      world.data.started &&
      (this.hasReduced || moves.length > 1)
        ? new Groups(runtime)
        : undefined;
    const send = this.precision.senderSites && this.groups?.safeSend(moves, this.precision.senderSites);
    const some = send ? [send] : (this.groups?.smallest(moves) ?? []);
    let isEnough = some.length > 0;
    for (const move of some) {
      const own = new Set<State>();
      while (!this.explore(state, move, moves, own));
      // The others must not wait for ever: not round a cycle, which has an edge to a state that is no deeper, nor at an end.
      isEnough &&=
        own.size > 0 && !this.hasExit && !this.hasDependentGroups && [...own].every(({ depth }) => depth > state.depth);
    }
    this.hasReduced ||= isEnough;
    if (isEnough && send?.delivers) this.silent.add(send.delivers.site);
    for (const move of isEnough ? [] : moves)
      if (!some.includes(move)) while (!this.explore(state, move, moves, new Set()));
    if (moves.some(({ task }) => task === "receive")) this.loops?.noteState(state.id, isExhaustive && !isEnough);
  }

  /** Runs every path of a move. Returns false if it has to be done again. */
  private explore(state: State, move: Move, all: readonly Move[], successors: Set<State>): boolean {
    const { runtime } = this;
    const fork = new Fork();
    this.visit(state.id);
    const described = describe(move, all);
    const view = move.view === undefined ? undefined : this.viewOf(move.view);
    if (view && this.idle.has(view)) return true;
    let isIdle = true;
    const reached = new SuccessorCache<State>(runtime, state.snapshot.objects.length, !this.world.data.started);
    const [ends, trail] = [new Map<string, number>(), new Trail(runtime.heap)];
    for (let paths = 0, prefix = fork.next(); prefix; prefix = fork.next()) {
      if (++paths > runtime.host.semantics.cutoffs.mostPaths[this.precision.places ? "widened" : "exact"]) {
        this.cut ??= move.site;
        this.hasExit = true;
        break;
      }
      this.visit(state.id);
      runtime.heap.track(trail);
      const path = new Path(prefix, fork);
      path.taint = state.taint;
      runtime.path = path;
      runtime.budget.spend(WORK_PER_PATH + state.snapshot.objects.length);
      let ending: Halt["reason"] | undefined;
      try {
        step(runtime, move);
        limitAtEnd(runtime, ends);
      } catch (signal) {
        if (signal instanceof Restart) return false;
        if (!(signal instanceof Halt || signal instanceof Undecided)) throw signal;
        ending = signal instanceof Halt ? signal.reason : "cut";
      }
      // A probe has a limit of its own, and paths that meet have one at each point.
      if (path.probes.length > 0 || ending === "merges") paths--;
      this.hasDependentGroups ||= this.groups?.hasKeptTo(move.actor, state.snapshot.objects.length) === false;
      const { actor } = move;
      if (actor && (path.peers.length > 0 || (actor.isLive && runtime.heap.log.includes(this.world))))
        this.precision.senderSites?.add(actor.site);
      if (ending === "cut") this.cut ??= runtime.at;
      if (ending === "cut" || ending === "ends") this.hasExit = true;
      isIdle &&= !path.hasPeeked && ending !== "cut" && ending !== "ends";
      if (ending && path.alarms.length === 0) continue;
      const taken = this.record(described, path);
      this.view?.record(this.step(taken), path);
      if (ending) this.view?.recordOther(state.id, this.step(taken), undefined, true);
      for (const alarm of path.alarms) this.visitor?.alarm(taken, alarm);
      if (ending) continue;
      for (const [create, { most }] of this.log.populations) this.visitor?.peak(taken, create, most);
      const summary = summarize(move, path.effects, path.alarms);
      for (const next of reached.of(() => this.split(taken, state.depth + 1))) {
        this.loops?.noteStep(taken, summary, next.depth <= state.depth);
        isIdle &&= next === state;
        if (move.standsIn) this.view?.recordOther(state.id, this.step(taken), next.id, path.alarms.length > 0);
        if (move.standsIn) continue;
        successors.add(next);
        this.visitor?.transition(taken, next.id);
      }
    }
    if (view && isIdle) this.idle.add(view);
    return true;
  }

  private viewOf(roots: Field): string {
    const { keys, heap, budget } = this.runtime;
    const view = keys.of(roots, { opened: heap.dirty, actorsClosed: true });
    budget.spend(view.length / 8);
    return view;
  }

  /** Numbers the step that a path has just taken. */
  private record(move: ScheduledMove, { inputs, parts, taint }: Path): number {
    const touched = [...parts, ...this.runtime.heap.log.filter((object) => object instanceof Unknown)];
    // An input that has been written to is an input no longer, and what was known of it before that still holds.
    const learned = touched
      .filter((one) => one.isInput || parts.includes(one))
      .map((one) => [one, { ...one.data }] as const);
    this.isTainted ||= taint !== undefined;
    return this.steps.push({ move, inputs, learned, taint }) - 1;
  }

  private split(taken: number, depth: number): State[] {
    const transition = this.step(taken);
    const { runtime, world } = this;
    const parts = this.precision.isModular ? partsOf(runtime) : [];
    if (parts.length === 0 || (parts.length === 1 && world.data.actors.length < 2))
      return [this.arrive(taken, depth, transition.taint)];
    runtime.keys.of(world, { opened: runtime.heap.dirty });
    const [whole, { trail }] = [this.snapshot(), runtime.heap];
    loseInteractions(this.log, this.runs.entry);
    return parts.map((part) => {
      runtime.heap.restore(whole);
      // The paths that still wait may share objects with this one.
      runtime.heap.trail = trail;
      focusOn(runtime, part);
      const taint = transition.taint ?? part?.site ?? runtime.at;
      return this.arrive(this.steps.push({ ...transition, taint }) - 1, depth, taint);
    });
  }

  /** Of the objects in the last key. */
  private snapshot(): Snapshot {
    const objects = [...this.runtime.keys.objects, ...this.runtime.keys.settled];
    return { objects, data: objects.map(({ data }) => data) };
  }

  private arrive(taken: number, depth: number, taint: Site | undefined): State {
    const { runtime, world, precision } = this;
    const { heap, keys, budget } = runtime;
    if (precision.places) widen(runtime, precision.places, [], [world, ...heap.dirty]);
    const opened = heap.dirty.filter(({ data, base }) => !base || !isSameData(data, base));
    const key = keys.of(world, { opened });
    budget.charge(key.length / 8);
    const seen = this.byKey.get(key);
    if (seen && (seen.isExpanded || taint || !seen.taint)) return seen;
    const [id, snapshot] = [this.states.length, this.snapshot()];
    const state = seen ?? { id, snapshot, taint, isExpanded: false, depth, version: precision.places?.version };
    if (seen) Object.assign(seen, { snapshot, taint });
    else {
      budget.account.states++;
      this.states.push(state);
      this.byKey.set(key, state);
    }
    // States that are sure to be real go first, and among those the ones in which an actor has got further.
    const progress = world.data.actors.map((actor) => `${taint ? "?" : ""}${actor.progress}`);
    const isNovel = progress.some((one) => !this.progress.has(one));
    for (const one of progress) this.progress.add(one);
    this.visitor?.discover(taken, state.id, (taint ? 2 : 0) + (isNovel ? 0 : 1));
    return state;
  }
}
