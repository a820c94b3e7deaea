/** Concrete runs. Nothing is abstracted in them, and one that would have to branch on an unknown stops there. */

import { isReliableFifo } from "../../../mailboxes/delivery.js";
import type { Alarm } from "../../../model/alarms.js";
import { type Budget, Spent } from "../../../model/budget.js";
import type { Json, ScheduledMove, TraceStep } from "../../../model/traces.js";
import { seededRandom } from "../../../support/collections.js";
import { spanKey } from "../../../support/location.js";
import type { Actor } from "../actor.js";
import type { Site } from "../heap.js";
import { JoinLevel } from "../joins/levels.js";
import type { Worklist } from "../joins/worklist.js";
import type { Routine } from "../link.js";
import { Meter } from "../meter.js";
import { MoveEffects } from "../move-effects.js";
import { beginWorld, describe, type EntryPoint, isNamed, movesOf, step } from "../moves.js";
import { ObservationLog } from "../observation-log.js";
import { Path, type Script } from "../path.js";
import type { Runtime } from "../runtime.js";
import { Halt, Restart, Undecided } from "../signals.js";
import { dueTimers, type Timer } from "../timers.js";
import type { Trail } from "../trail.js";
import type { Type } from "../types.js";
import type { Unknown, UnknownData } from "../unknown.js";
import type { Move } from "../world.js";
import { Clock } from "./clock.js";
import { decode, orUndefined, Solver, STYLES, type Style, withInputs, withoutUndefined } from "./inputs.js";

/** The turns that a run takes on its own while it waits for the mailboxes to run empty. */
const MOST_TURNS = 2000;

const ENDINGS: Partial<Record<Halt["reason"], ConcreteRun["ending"]>> = { ends: "ended", merges: "joined" };

/** One way through a move, as a search has taken it. */
export interface Transition {
  readonly move: ScheduledMove;
  readonly inputs: readonly Unknown[];
  readonly learned: readonly (readonly [Unknown, UnknownData])[];
  /** The first unknown that it depends on, or the path before it does. */
  readonly taint: Site | undefined;
}

/** The moves of a path, with inputs that agree with all that it has learned. */
export function planOf(path: readonly Transition[], style: Style): ScheduledMove[] {
  const facts = new Map<Unknown, UnknownData>(path.flatMap(({ learned }) => learned));
  const solver = new Solver(facts, style);
  return path.map(({ move, inputs }) =>
    withInputs(
      move,
      inputs.map((input) => solver.solve(input)),
    ),
  );
}

export class ConcreteRun {
  readonly trace: TraceStep[] = [];
  readonly moves: ScheduledMove[] = [];
  /** For each move, the index of its first step in the trace. */
  readonly traceStarts: number[] = [];
  readonly observations = new ObservationLog();
  /** The unknown at which it had to stop. */
  obstacle: Site | undefined;
  /** The process has ended, or a computation did not, or another run stands for this one. */
  ending: "ended" | "stuck" | "joined" | undefined;
  private readonly clock: Clock;
  private readonly path: Path;
  private readonly actors = new Set<Actor>();
  private offered: Json[] = [];
  private taken: Json[] = [];
  private hasDroppedTask = false;
  private argv: readonly string[] | undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly system: EntryPoint,
    private readonly style: Style,
    { guess, branch, followsHelpers }: Pick<Script, "guess" | "branch" | "followsHelpers">,
    joined?: { readonly prefix: readonly number[]; readonly worklist: Worklist; readonly trail: Trail },
  ) {
    const script: Script = {
      input: (type) => this.input(type),
      commandLine: () => this.commandLine(),
      trace: this.trace,
      guess,
      branch,
      followsHelpers,
    };
    this.path = new Path(joined?.prefix, undefined, script, joined?.worklist);
    this.clock = new Clock(runtime.host.semantics.concurrency === "threads");
    const precision = { eagerTimers: !guess, anyOrder: !guess };
    Object.assign(runtime, { path: this.path, observations: this.observations, precision });
    beginWorld(runtime);
    if (!joined) return;
    this.path.joinLevel = JoinLevel.collections;
    runtime.heap.track(joined.trail);
  }

  get alarms(): readonly Alarm[] {
    return this.path.alarms;
  }

  /** It can go on, and so far it has decided no unknown, left nothing out, and kept to the library's order. */
  get isSure(): boolean {
    const { ending, path, hasDroppedTask, observations } = this;
    return !(ending || path.taint || path.hasSkipped || hasDroppedTask || observations.missesRuns);
  }

  /** The trace, with the steps from this move on marked as a round that repeats. */
  traceRepeating(move: number): TraceStep[] {
    const start = this.traceStarts[move] ?? this.trace.length;
    return this.trace.map((step, index) => (index < start ? step : { ...step, repeats: true }));
  }

  /** How many actors each create has made. */
  get created(): Map<string, number> {
    const created = new Map<string, number>();
    for (const { site } of this.actors) created.set(spanKey(site.span), (created.get(spanKey(site.span)) ?? 0) + 1);
    return created;
  }

  get stalls(): Alarm[] {
    return this.ending ? [] : this.runtime.world.data.actors.flatMap((actor) => actor.stalls(this.runtime));
  }

  available(): Move[] {
    return this.ending ? [] : movesOf(this.runtime, this.system).moves;
  }

  /** The available move that a schedule means. If the code has moved, one at another place will do. */
  find(planned: ScheduledMove): Move | undefined {
    const available = this.available();
    const named = [false, true].map((anywhere) => available.filter((move) => isNamed(move, planned, anywhere)));
    const [alike = []] = named.filter((moves) => moves.length > 0);
    return alike[planned.nth ?? 0] ?? alike[0];
  }

  private input(type: Type): ReturnType<typeof decode> {
    const { notation } = type.parts;
    if (notation) {
      const json = notation.complete(withoutUndefined(this.offered.shift()), this.style);
      this.taken.push(orUndefined(json));
      return notation.read(this.runtime, json);
    }
    const json =
      this.offered.length > 0 ? (this.offered.shift() as Json) : new Solver(new Map(), this.style, true).fill(type);
    this.taken.push(json);
    return decode(this.runtime, json);
  }

  private commandLine(): readonly string[] | undefined {
    const { text, items } = this.style;
    if (/^\d+$/.test(text) && this.moves.length === 0) this.argv ??= Array.from({ length: items }, () => text);
    return this.argv;
  }

  take(move: Move, planned?: ScheduledMove): void {
    const { runtime } = this;
    const described = describe(move, this.available());
    const hasInputs = planned && (planned.event !== undefined || planned.inputs || move.task !== "outside");
    this.offered = hasInputs ? [orUndefined(planned.event), ...(planned.inputs ?? [])] : [];
    this.taken = [];
    if (move.task === "start" && Array.isArray(planned?.argv)) this.argv = planned.argv.map(String);
    this.clock.note(runtime.world, move);
    this.traceStarts.push(this.trace.length);
    this.path.effects = new MoveEffects();
    runtime.heap.beginEpoch();
    try {
      runtime.budget.spend(50);
      step(runtime, move);
    } catch (signal) {
      if (signal instanceof Undecided) this.obstacle = signal.site;
      else if (!(signal instanceof Halt || signal instanceof Spent)) throw signal;
      this.ending = (signal instanceof Halt && ENDINGS[signal.reason]) || "stuck";
    }
    this.hasDroppedTask ||= this.path.effects.dropsTask;
    for (const actor of runtime.world.data.actors) this.actors.add(actor);
    const { argv } = this;
    this.moves.push(withInputs({ ...described, ...(argv && move.task === "start" && { argv }) }, this.taken));
  }

  /** Lets the actors handle their messages in the library's own order, until `done`. */
  settle(done: () => boolean): void {
    for (let turns = 0; turns < MOST_TURNS && !done(); turns++) {
      const next = this.nextTurn();
      if (!next) return;
      this.take(next);
    }
  }

  /** Fires the timers that are due before this one. */
  waitFor(timer: Timer, done: () => boolean): void {
    for (let firings = 0; firings < MOST_TURNS && !done() && !this.ending; firings++) {
      const { world } = this.runtime;
      const due = dueTimers(world);
      if (!due[0] || due.includes(timer) || !world.data.timers.includes(timer)) return;
      this.take(due[0].move());
      this.settle(done);
    }
  }

  nextTurn(): Move | undefined {
    const available = this.available();
    const turns = available.filter(({ task }) => task === "receive");
    const [first] = this.runtime.world.data.runQueue;
    const immediate = first && available.find(({ timer }) => timer === first);
    return immediate ?? turns.find(({ actor }) => actor === first) ?? turns[0];
  }

  /** The moves with their times, or nothing if its timers cannot fire in this order. */
  timed(): ScheduledMove[] | undefined {
    const times = this.clock.solve();
    return times && this.moves.map((move, index) => (times[index] ? { ...move, time: times[index] } : move));
  }
}

/** Runs `work` on a budget of its own, and again each time a helper turns out to need taking for unknown code. */
export function concretely<T>(runtime: Runtime, budget: Budget, work: () => T): T {
  const saved = runtime.budget;
  Object.assign(runtime, { budget: new Meter(budget), opaque: new Map<Routine, Set<Site>>() });
  try {
    for (;;) {
      try {
        return work();
      } catch (signal) {
        if (!(signal instanceof Restart)) throw signal;
      }
    }
  } finally {
    runtime.budget = saved;
  }
}

/** One run as the library would make it. What is up to the environment or unknown is left to chance. */
export function runFreely(
  runtime: Runtime,
  system: EntryPoint,
  budget: Budget,
  seed: number,
  maxSteps: number,
): ConcreteRun {
  return concretely(runtime, budget, () => {
    const random = seededRandom(seed);
    const run = new ConcreteRun(runtime, system, STYLES[seed % STYLES.length] ?? STYLES[0], { guess: random });
    while (run.trace.length < maxSteps && run.moves.length < maxSteps) {
      const available = run.available().filter(({ task }) => task !== "reject");
      const isOrdered = runtime.host.semantics.concurrency === "event loop" && isReliableFifo(runtime.delivery);
      const move = (isOrdered ? run.nextTurn() : undefined) ?? available[random(available.length)];
      if (!move) break;
      run.take(move);
    }
    return run;
  });
}

export function isAlarm(key: string): (alarm: Alarm) => boolean {
  return (alarm) => alarm.key === key;
}
