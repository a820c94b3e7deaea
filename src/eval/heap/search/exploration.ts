/** One search of a system's states, at one precision. It goes breadth first, but prefers states that are sure to be real, and those in which an actor has got further. */
import type { Alarm } from "../../../model/alarms.js";
import { Spent } from "../../../model/budget.js";
import type { SearchSummary } from "../../../model/summaries.js";
import type { ScheduledMove } from "../../../model/traces.js";
import { remember } from "../../../support/collections.js";
import type { Field, Site, Snapshot } from "../heap.js";
import { isSameData } from "../keys.js";
import type { Routine } from "../link.js";
import { beginWorld, describe, movesOf, type System, step } from "../moves.js";
import { Observations } from "../observations.js";
import { Fork, Path } from "../path.js";
import { isSeparable } from "../protocol/journal.js";
import type { Precision, Runtime } from "../runtime.js";
import { Halt, Restart, Undecided } from "../signals.js";
import { Unknown } from "../unknown.js";
import { widen } from "../widening.js";
import type { Move, World } from "../world.js";
import { Groups } from "./groups.js";
import { focusOn, loseInteractions, partsOf } from "./modular.js";
import type { Edge, Search, Sighting } from "./search.js";

export interface State {
  snapshot: Snapshot;
  edge: Edge | undefined;
  successors: Set<State> | undefined;
  /** The process can end here, or the search does not know what follows. */
  hasExit: boolean;
  stalls: readonly Alarm[];
  holdsTimer: boolean;
  /** The moves of the first way to it. */
  readonly depth: number;
  /** The version of the places when it was widened. */
  readonly version: number | undefined;
}

const MOST_WAYS = 4;
const WORK_PER_PATH = 30;

export class Exploration implements Search {
  readonly observations = new Observations();
  readonly states = new Map<string, State>();
  readonly sightings = new Map<string, Sighting>();
  readonly opaque = new Map<Routine, Set<Site>>();
  transitions = 0;
  cut: Site | undefined;
  isOpen = false;
  /** Some state has had a timer, an ask, a callback or an actor that cannot be taken apart from the others. */
  hasTies = false;
  /** It has left moves out, and a move has shown that the groups of actors depend on each other. */
  hasReduced = false;
  hasDependentGroups = false;
  /** The places whose actors it has taken for silent. */
  private readonly silent = new Set<Site>();
  private groups: Groups | undefined;
  /** The views in which a move has been seen to change nothing, so that it need not run in them again. */
  private readonly idle = new Set<string>();
  private readonly world: World;
  /** By urgency: sure and novel, sure, tainted and novel, tainted. */
  private readonly queues: State[][] = [[], [], [], []];
  private readonly cursors = [0, 0, 0, 0];
  private readonly progress = new Set<string>();

  constructor(
    private readonly runtime: Runtime,
    private readonly system: System,
    readonly precision: Precision,
  ) {
    if (precision.isModular && runtime.host.semantics.modularContext === "none")
      loseInteractions(this.observations, system);
    this.world = beginWorld(runtime);
    this.arrive(undefined);
  }

  get isExhausted(): boolean {
    return this.queues.every((queue, index) => queue.length === this.cursors[index]);
  }

  get finished(): boolean {
    return this.isExhausted && !this.isVoid && !this.cut && !this.observations.isSampled;
  }

  get holdsTimer(): boolean {
    return [...this.states.values()].some(({ holdsTimer }) => holdsTimer);
  }

  get summary(): SearchSummary {
    const { precision, finished, states, transitions } = this;
    const values = precision.places?.widened.size ? "widened" : "exact";
    return { mailbox: precision.mailbox?.name ?? "exact", values, finished, states: states.size, transitions };
  }

  /** What it has left out may have mattered. What it has found is real all the same. */
  get isVoid(): boolean {
    return (
      (this.hasReduced && this.hasDependentGroups) || [...this.silent].some((site) => this.precision.talkers?.has(site))
    );
  }

  /** Goes on until the states or the budget's allowance run out. */
  run(): void {
    const { runtime, observations, precision, opaque, world, queues, cursors } = this;
    Object.assign(runtime, { observations, precision, opaque, current: world });
    try {
      while (!this.isExhausted && !this.isVoid) {
        const which = queues.findIndex((queue, index) => queue.length !== cursors[index]);
        const state = queues[which]?.[cursors[which] ?? 0] as State;
        if (!state.successors) this.expand(state);
        cursors[which] = (cursors[which] ?? 0) + 1;
      }
    } catch (error) {
      if (!(error instanceof Spent)) throw error;
    }
  }

  /** Makes a state the current one, to look at. */
  visit(state: State): World {
    this.runtime.heap.restore(state.snapshot);
    return this.world;
  }

  private expand(state: State): void {
    const { runtime, world } = this;
    this.visit(state);
    runtime.path = new Path();
    // More places may have been widened since it was found, and then a coarser state stands for it.
    const coarser = state.version === this.precision.places?.version ? state : this.arrive(state.edge);
    if (coarser !== state) {
      state.successors = new Set([coarser]);
      return;
    }
    this.visit(state);
    const { moves, held } = movesOf(runtime, this.system);
    state.stalls = world.data.actors.flatMap((actor) => actor.stalls(runtime));
    state.holdsTimer = held;
    this.isOpen ||= world.isOpen;
    this.hasTies ||= world.hasTasks || world.data.actors.some((actor) => !isSeparable(actor) && actor.name !== "main");
    const successors = new Set<State>();
    this.groups =
      this.precision.talkers && !this.hasDependentGroups && world.data.started && (this.hasReduced || moves.length > 1)
        ? new Groups(runtime)
        : undefined;
    const send = this.precision.talkers && this.groups?.safeSend(moves, this.precision.talkers);
    const some = send ? [send] : (this.groups?.smallest(moves) ?? []);
    let isEnough = some.length > 0;
    for (const move of some) {
      const own = new Set<State>();
      while (!this.explore(state, move, moves, own));
      // The others must not wait for ever: not round a cycle, which has an edge to a state that is no deeper, nor at an end.
      isEnough &&=
        own.size > 0 &&
        !state.hasExit &&
        !this.hasDependentGroups &&
        [...own].every(({ depth }) => depth > state.depth);
      for (const next of own) successors.add(next);
    }
    this.hasReduced ||= isEnough;
    if (isEnough && send?.delivers) this.silent.add(send.delivers.site);
    for (const move of isEnough ? [] : moves)
      if (!some.includes(move)) while (!this.explore(state, move, moves, successors));
    state.successors = successors;
  }

  /** Runs every path of a move. Returns false if it has to be done again. */
  private explore(state: State, move: Move, all: readonly Move[], successors: Set<State>): boolean {
    const { runtime } = this;
    const fork = new Fork();
    this.visit(state);
    const described = describe(move, all);
    const view = move.view === undefined ? undefined : this.viewOf(move.view);
    if (view && this.idle.has(view)) return true;
    let isIdle = true;
    for (let paths = 0, prefix = fork.pending.pop(); prefix; prefix = fork.pending.pop()) {
      if (++paths > runtime.host.semantics.cutoffs.mostPaths[this.precision.places ? "widened" : "exact"]) {
        this.cut ??= move.site;
        state.hasExit = true;
        break;
      }
      this.visit(state);
      const path = new Path(prefix, fork);
      path.taint = state.edge?.taint;
      runtime.path = path;
      runtime.budget.spend(WORK_PER_PATH + state.snapshot.objects.length);
      let ending: Halt["reason"] | undefined;
      try {
        step(runtime, move);
      } catch (signal) {
        if (signal instanceof Restart) return false;
        if (!(signal instanceof Halt || signal instanceof Undecided)) throw signal;
        ending = signal instanceof Halt ? signal.reason : "cut";
      }
      // A probe has a limit of its own.
      if (path.probes.length > 0) paths--;
      this.hasDependentGroups ||= this.groups?.hasKeptTo(move.actor, state.snapshot.objects.length) === false;
      const { actor } = move;
      if (actor && (path.peers.length > 0 || (actor.isLive && runtime.heap.log.includes(this.world))))
        this.precision.talkers?.add(actor.site);
      if (ending === "cut") this.cut ??= runtime.at;
      if (ending === "cut" || ending === "ends") state.hasExit = true;
      isIdle &&= !path.hasPeeked && ending !== "cut" && ending !== "ends";
      if (ending && path.alarms.length === 0) continue;
      const edge = this.edgeOf(state, described, path);
      for (const alarm of path.alarms) this.sight(alarm, edge);
      if (ending) continue;
      this.transitions++;
      for (const next of this.split(edge)) {
        isIdle &&= next === state;
        if (!move.standsIn) successors.add(next);
      }
    }
    for (const [routine, sites] of fork.opaque)
      for (const site of sites) remember(this.opaque, routine, () => new Set()).add(site);
    if (view && isIdle) this.idle.add(view);
    return true;
  }

  private viewOf(roots: Field): string {
    const { keys, heap, budget } = this.runtime;
    const view = keys.of(roots, { opened: heap.dirty, actorsClosed: true });
    budget.spend(view.length / 8);
    return view;
  }

  private edgeOf(state: State, move: ScheduledMove, { inputs, parts, taint }: Path): Edge {
    const touched = [...parts, ...this.runtime.heap.log.filter((object) => object instanceof Unknown)];
    // An input that has been written to is an input no longer, and what was known of it before that still holds.
    const learned = touched
      .filter((one) => one.isInput || parts.includes(one))
      .map((one) => [one, { ...one.data }] as const);
    return { before: state.edge, depth: state.depth + 1, move, inputs, learned, taint };
  }

  sight(alarm: Alarm, edge: Edge, stalls = false): void {
    const { ways } = remember(this.sightings, alarm.key, () => ({ alarm, ways: [], stalls }));
    if (ways.length < MOST_WAYS) ways.push(edge);
    else if (!edge.taint && ways.at(-1)?.taint) ways.splice(0, MOST_WAYS, edge, ...ways.slice(0, -1));
  }

  private split(edge: Edge): State[] {
    const { runtime, world } = this;
    const parts = this.precision.isModular ? partsOf(runtime) : [];
    if (parts.length === 0 || (parts.length === 1 && world.data.actors.length < 2)) return [this.arrive(edge)];
    runtime.keys.of(world, { opened: runtime.heap.dirty });
    const whole = this.snapshot();
    loseInteractions(this.observations, this.system);
    return parts.map((part) => {
      runtime.heap.restore(whole);
      focusOn(runtime, part);
      return this.arrive({ ...edge, taint: edge.taint ?? part?.site ?? runtime.at });
    });
  }

  /** Of the objects in the last key. */
  private snapshot(): Snapshot {
    const objects = [...this.runtime.keys.objects, ...this.runtime.keys.settled];
    return { objects, data: objects.map(({ data }) => data) };
  }

  private arrive(edge: Edge | undefined): State {
    const { runtime, world, precision } = this;
    const { heap, keys, budget } = runtime;
    if (precision.places) widen(runtime, precision.places, [], [world, ...heap.dirty]);
    const opened = heap.dirty.filter(({ data, base }) => !base || !isSameData(data, base));
    const key = keys.of(world, { opened });
    budget.charge(key.length / 8);
    const seen = this.states.get(key);
    if (seen && (seen.successors || edge?.taint || !seen.edge?.taint)) return seen;
    const snapshot = this.snapshot();
    const state = seen ?? {
      snapshot,
      edge,
      successors: undefined,
      hasExit: false,
      stalls: [],
      holdsTimer: false,
      depth: edge?.depth ?? 0,
      version: precision.places?.version,
    };
    if (seen) Object.assign(seen, { snapshot, edge });
    else budget.states++;
    this.states.set(key, state);
    const progress = world.data.actors.map((actor) => `${edge?.taint ? "?" : ""}${actor.progress}`);
    const isNovel = progress.some((one) => !this.progress.has(one));
    for (const one of progress) this.progress.add(one);
    this.queues[(edge?.taint ? 2 : 0) + (isNovel ? 0 : 1)]?.push(state);
    return state;
  }
}
