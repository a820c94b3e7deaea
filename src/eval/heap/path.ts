/**
 * One way through a move. The machine never copies itself: to take another branch it runs the move again, and repeats
 * the decisions that led there.
 */
import type { Alarm } from "../../model/alarms.js";
import type { TraceStep } from "../../model/traces.js";
import type { Actor } from "./actor.js";
import type { HeapObject, Site, Value } from "./heap.js";
import type { Instruction, Routine } from "./link.js";
import { liveValues } from "./live-slots.js";
import { MoveEffects } from "./move-effects.js";
import type { Type } from "./types.js";
import type { Unknown } from "./unknown.js";
import type { Places } from "./widening.js";

/** What the paths of one move know of each other. */
export class Fork {
  /** The decisions that start each path that is still to be run. */
  readonly pending: number[][] = [[]];
  /** By call and point, the states that some path has had there, and whether only tainted ones have. */
  readonly seen = new Map<string, Map<string, boolean>>();
  /** By activation, how many paths have split off in it. */
  readonly splits = new Map<string, number>();
  /** The calls that had too many, numbered by their activations, and the paths that start again from just before one. */
  readonly abandoned = new Map<string, number>();
  readonly retraced = new Map<readonly number[], string>();
  /** The places of those calls, by routine. */
  readonly opaque = new Map<Routine, Set<Site>>();
}

/** A concrete run, which takes its inputs from a list and tells its steps. */
export interface Script {
  input(type: Type): Value;
  /** The arguments of the process, if the run has any. */
  commandLine(): readonly string[] | undefined;
  readonly trace: TraceStep[];
  /** A run that needs no proof may decide what is unknown. */
  readonly guess?: (options: number) => number;
  /** A replay may take a branch on an unknown, if further replays take all the others. */
  readonly branch?: (options: number, unknown: Site) => number;
  /** It skips no call that can be probed. */
  readonly followsHelpers?: boolean;
}

export class Path {
  readonly decisions: number[] = [];
  /** The first unknown that it has branched on. */
  taint: Site | undefined;
  readonly alarms: Alarm[] = [];
  /** The inputs that the move has asked for, in order, and all that were made, with their parts. */
  readonly inputs: Unknown[] = [];
  readonly parts: Unknown[] = [];
  /** The actors that it has sent to. */
  readonly peers: Actor[] = [];
  /** Of the move that is running, or has run last. */
  effects = new MoveEffects();
  /** The sends that were delivered at once, in order. */
  readonly sends: Site[] = [];
  /** What it does depends on the state of an actor: it has read that, or delivered a message. */
  hasPeeked = false;
  /** A replay has skipped a call that a search would have probed. */
  hasSkipped = false;
  /** The probes that it is in, or was in when it ended. */
  readonly probes: Activation[] = [];
  /** It runs a callback ahead of its time, and ends before anything can look at what that throws. */
  isAside = false;
  /** The abandoned call that it has yet to get to. */
  retracing: string | undefined;
  /** How many decisions it took to tell what the message is. The calls that began before that are never given up. */
  dispatched = 0;
  activations = 0;
  pins = 0;

  constructor(
    readonly prefix: readonly number[] = [],
    readonly fork?: Fork,
    readonly script?: Script,
  ) {
    this.retracing = fork?.retraced.get(prefix);
  }

  /** Up to the end of its prefix, a path repeats one that has been run. */
  get isNew(): boolean {
    return this.decisions.length >= this.prefix.length;
  }
}

/**
 * A call that is under way. All paths that share the decisions before it have the same continuation, so they are in the
 * same state if they agree on its variables and on what it has written.
 */
export class Activation {
  readonly depth: number;
  readonly number: number;
  private name: string | undefined;
  private writes: Set<HeapObject> | undefined;
  /** By loop: how many of its rounds have branched and how many have not, and what its values were. */
  loops: Map<number, { rounds: number; plain: number; depth: number; places: Places }> | undefined;
  /** The instruction that it is at. */
  current: Site | undefined;
  /** What it was called with, and whether that has been found to be of no concern to the actors. */
  given: readonly Value[] = [];
  inert: boolean | undefined;
  slots: readonly Value[] = [];

  constructor(
    private readonly path: Path,
    readonly firstSerial: number,
    private cursor: number,
    readonly site: Site,
    readonly routine?: Routine,
  ) {
    this.depth = path.decisions.length;
    this.number = path.activations++;
  }

  get id(): string {
    this.name ??= `${this.path.decisions.slice(0, this.depth).join()}/${this.number}`;
    return this.name;
  }

  /** What it can still read. */
  get held(): Value[] {
    const { routine, current, slots } = this;
    return routine ? liveValues(routine.body, routine.body.code.indexOf(current as Instruction), slots) : [];
  }

  /** The objects from before the call that it has written. */
  written(log: readonly HeapObject[]): ReadonlySet<HeapObject> {
    this.writes ??= new Set();
    for (; this.cursor < log.length; this.cursor++) {
      const object = log[this.cursor] as HeapObject;
      if (object.serial < this.firstSerial || object.pin !== undefined) this.writes.add(object);
    }
    return this.writes;
  }
}
