/**
 * One way through a move. The machine never copies itself: to take another branch it runs the move again, and repeats
 * the decisions that led there.
 */

import type { Alarm } from "../../model/alarms.js";
import type { TraceStep } from "../../model/traces.js";
import type { Actor } from "./actor.js";
import type { HeapObject, Site, Value } from "./heap.js";
import type { Checkpoint } from "./joins/checkpoints.js";
import type { LoopState } from "./joins/loops.js";
import { Worklist } from "./joins/worklist.js";
import type { Instruction, Routine } from "./link.js";
import { liveValues } from "./live-slots.js";
import { MoveEffects } from "./move-effects.js";
import type { Type } from "./types.js";
import type { Unknown } from "./unknown.js";

/** What the paths of one move know of each other. */
export class Fork extends Worklist {
  /** By call and point, the states that paths have had there. */
  readonly seen = new Map<string, SeenStates>();
  /** The probes that have found a throw, or that cannot stand for others, by the decisions before them. */
  readonly eventfulProbes = new Set<string>();
  /** By probe, the part of the budget that the search had spent at its first split. */
  readonly probeStarts = new Map<string, number>();
  /** By activation, how many paths have split off in it. */
  readonly splits = new Map<string, number>();
}

export interface SeenStates {
  /** By key, whether only tainted paths have had the state. */
  readonly states: Map<string, boolean>;
  /** How many paths have gone on from the point, and the last of them. */
  paths: number;
  last: Path["prefix"] | undefined;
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
  probes: Activation[] = [];
  /** The calls within those probes that a recursion may repeat, and the height of the stack below each. */
  readonly probedCalls: { readonly signature: string; readonly height: number }[] = [];
  /** It runs a callback ahead of its time, and ends before anything can look at what that throws. */
  isAside = false;
  /** How many decisions it took to tell what the message is. The calls that began before that are never given up. */
  dispatched = 0;
  activations = 0;
  pins = 0;
  /** How many inputs it has taken from its script. */
  scriptInputs = 0;
  /** How far it is joined with others, the functions that decide that, and the points that it has passed since. */
  joinLevel = 0;
  readonly handlers: Routine[] = [];
  points = 0;

  constructor(
    public prefix: readonly number[] = [],
    readonly fork?: Fork,
    readonly script?: Script,
    /** A replay has one too if its paths are joined. */
    readonly worklist: Worklist | undefined = fork,
  ) {}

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
  private readonly firstWrite: number;
  private name: string | undefined;
  private writes: Set<HeapObject> | undefined;
  /** By the head of each loop. */
  loops: Map<number, LoopState> | undefined;
  /** By the head of each loop that it is in, the round. */
  rounds: Map<number, number> | undefined;
  /** The decisions up to its last stop at a meeting. */
  stopped: number;
  checkpoints: Checkpoint[] | undefined;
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
    this.firstWrite = cursor;
    this.stopped = this.depth;
    this.number = path.activations++;
  }

  get id(): string {
    this.name ??= `${this.path.decisions.slice(0, this.depth).join()}/${this.number}`;
    return this.name;
  }

  /** The decisions that a path must share with another to meet it here. Each kind of message keeps its own witness. */
  get sharedDepth(): number {
    return Math.max(this.depth, this.path.dispatched);
  }

  /** What it can still read. */
  get held(): Value[] {
    const { routine, current, slots } = this;
    return routine ? liveValues(routine.body, routine.body.code.indexOf(current as Instruction), slots) : [];
  }

  /** Returns a function that puts back what changes as the call goes on. */
  save(): () => void {
    const { cursor, stopped } = this;
    const [writes, rounds] = [[...(this.writes ?? [])], [...(this.rounds ?? [])]];
    const loops = [...(this.loops ?? [])].map(([head, loop]) => [head, { ...loop }] as const);
    return () => {
      Object.assign(this, { cursor, stopped, writes: new Set(writes), rounds: new Map(rounds) });
      this.loops = new Map(loops.map(([head, loop]) => [head, { ...loop }]));
    };
  }

  /** It keeps no cursor, so it may be asked of a call that is not the innermost. */
  hasWritten(log: readonly HeapObject[], counts: (object: HeapObject) => boolean): boolean {
    return log.slice(this.firstWrite).some((object) => this.isOld(object) && counts(object));
  }

  private isOld({ serial, pin }: HeapObject): boolean {
    return serial < this.firstSerial || pin !== undefined;
  }

  /** The objects from before the call that it has written. */
  written(log: readonly HeapObject[]): ReadonlySet<HeapObject> {
    this.writes ??= new Set();
    for (; this.cursor < log.length; this.cursor++) {
      const object = log[this.cursor] as HeapObject;
      if (this.isOld(object)) this.writes.add(object);
    }
    return this.writes;
  }
}
