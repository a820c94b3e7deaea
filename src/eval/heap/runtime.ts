/** What the interpreter, the builtins and the library models share while a move runs. */

import { type Delivery, RELIABLE_FIFO } from "../../mailboxes/delivery.js";
import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import { type AlarmData, createAlarm } from "../../model/alarms.js";
import type { Budget } from "../../model/budget.js";
import type { CheckKind, LossKind, Touched } from "../../model/losses.js";
import type { TraceStep } from "../../model/traces.js";
import { present } from "../../support/errors.js";
import type { Location } from "../../support/location.js";
import type { Actor } from "./actor.js";
import { CallPolicy } from "./call-policy.js";
import { type Field, Heap, Site, type Value } from "./heap.js";
import type { Host } from "./host.js";
import type { Numbering } from "./inbox.js";
import { noteSplit } from "./joins/levels.js";
import { Keys } from "./keys.js";
import type { Routine } from "./link.js";
import { Meter } from "./meter.js";
import { ObservationLog } from "./observation-log.js";
import { Activation, Path } from "./path.js";
import type { Journal } from "./protocol/journal.js";
import { NeedsWorld, Thrown, Undecided } from "./signals.js";
import type { Turn } from "./turn.js";
import type { Type } from "./types.js";
import { known, narrow, type Split, Unknown } from "./unknown.js";
import { type Builtin, Native } from "./values.js";
import type { Places } from "./widening.js";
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
  readonly senderSites?: Set<Site>;
  /** How many paths may split off in a call before it is given up, in a search that has to come to an end. */
  readonly mostSplits?: () => number;
  /** Numbers the messages of abstract mailboxes alike in all states. Without it, each takes the least free number. */
  readonly numbering?: Numbering;
  /** Hears the steps that a trace would have, in a search whose graph is to be drawn. */
  readonly onStep?: (path: Path, step: Omit<TraceStep, "location">) => void;
}

export class Runtime {
  readonly heap = new Heap();
  readonly keys = new Keys(this.heap);
  at: Site;
  budget: Meter;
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
  observations = new ObservationLog();
  /** What was observed of the modules that all runs share. */
  readonly standing = new ObservationLog();
  /** Set once for a system, before its first search or run. */
  delivery: Delivery = RELIABLE_FIFO;
  precision: Precision = {};
  /** The calls that are not followed, by routine. */
  opaque = new Map<Routine, Set<Site>>();
  readonly callPolicy = new CallPolicy(this);
  current: World | undefined;
  /** Set while actors are taken apart. */
  journal: Journal | undefined;
  private readonly constants = new Map<unknown, Value>();

  constructor(
    readonly host: Host,
    budget: Budget,
    location: Location,
  ) {
    this.at = new Site(location);
    this.budget = new Meter(budget);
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
      if (path.script) this.callPolicy.giveUpHelper();
      if (path.script?.branch) return path.script.branch(options, unknown ?? this.at);
      throw new Undecided(unknown ?? this.at);
    }
    path.taint ??= unknown;
    noteSplit(this);
    return this.branch(options, () => this.callPolicy.countSplits(options - 1, unknown !== undefined));
  }

  /** Splits a path of a search. `onSplit` is not called where it repeats the decision of another. */
  branch(options: number, onSplit?: () => void): number {
    const { prefix, decisions, worklist } = this.path;
    const repeated = prefix[decisions.length];
    if (repeated === undefined) {
      for (let option = options - 1; option > 0; option--) present(worklist).pending.push([...decisions, option]);
      onSplit?.();
    }
    decisions.push(repeated ?? 0);
    return repeated ?? 0;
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
    this.path.effects.readsInput = true;
    if (this.path.script) {
      this.path.scriptInputs++;
      return this.path.script.input(type);
    }
    const input = new Unknown(this, { ...type.parts.facts, type: this.current && type, sorts: type.parts.sorts });
    this.path.inputs.push(input);
    this.path.parts.push(input);
    return known(input);
  }

  activate(routine?: Routine): Activation {
    return new Activation(this.path, this.heap.serial, this.heap.position(), this.at, routine);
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
    this.precision.onStep?.(this.path, { actor: actor?.name ?? "main", ...step() });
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
