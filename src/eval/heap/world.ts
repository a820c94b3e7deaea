/** The root of a state: the actors, and everything that is waiting to happen. */
import type { Actor } from "./actor.js";
import type { Ask } from "./asks.js";
import { crash } from "./faults.js";
import type { Listener, Pending } from "./foreign.js";
import { type Field, HeapObject, type Maker, type Site } from "./heap.js";
import { LoopDetector } from "./loop-detector.js";
import { type Future, type Job, runJob, TICK } from "./promises.js";
import { attempt, type Runtime } from "./runtime.js";
import { Halt, Thrown } from "./signals.js";
import { dueTimers, loosenTimers, PATIENT_DELAY, type Timer } from "./timers.js";

export const TASKS = ["start", "outside", "timer", "receive", "resolve", "reject", "listener"] as const;
export type Task = (typeof TASKS)[number];

/** One task of the event loop. It runs to its end, with the microtasks that it causes. */
export interface Move {
  readonly task: Task;
  readonly actor: Actor | undefined;
  readonly site: Site;
  /** Which of the messages that the environment can send it is, or of those that are in transit. */
  readonly tag?: string;
  /** Of a receive: the position of its message if that is not the front, and whether it is lost or a duplicate stays. */
  readonly take?: number;
  readonly lose?: true;
  readonly repeat?: true;
  readonly delay?: number;
  readonly timer?: Timer;
  /** All that the move depends on, apart from what it asks of actors, if that is less than the whole state. */
  readonly view?: Field;
  /** Set if it is not known that the move can really happen now. */
  readonly unknown?: Site;
  /** The environment sends what an actor of the system would. That does not count as a way into or out of a wait. */
  readonly standsIn?: boolean;
  /** No other actor can tell when it happens, so a search takes it at once and alone. */
  readonly isUrgent?: boolean;
  /** It goes on with what its actor has begun, and takes no message. */
  readonly isSequel?: boolean;
  /** All that it does to others is to put a message into the mailbox of this actor. */
  readonly delivers?: Actor;
  run(runtime: Runtime): void;
}

type Lists = {
  actors: Actor[];
  timers: Timer[];
  listeners: Listener[];
  pending: Pending[];
  asks: Ask[];
  microtasks: Job[];
  rejections: Future[];
};

export class World extends HeapObject<
  Lists & {
    /** The modules that were evaluated in this run. */
    modules: Map<string, HeapObject>;
    /** The actors that have a message to handle, and the immediates, in the order in which Node.js would run them. */
    runQueue: (Actor | Timer)[];
    started: boolean;
  }
> {
  readonly kind = "world";

  override get unkeyed(): string {
    return "runQueue";
  }

  constructor(maker: Maker) {
    const lists = { actors: [], timers: [], listeners: [], pending: [], asks: [], microtasks: [], rejections: [] };
    super(maker, { ...lists, modules: new Map(), runQueue: [], started: false });
  }

  remove(list: keyof Lists | "runQueue", item: HeapObject): void {
    const index = (this.data[list] as HeapObject[]).indexOf(item);
    if (index >= 0) this.edit()[list].splice(index, 1);
  }

  /** Something waits for unknown code. */
  get hasOutsideTasks(): boolean {
    return this.data.listeners.length + this.data.pending.length > 0;
  }

  get hasTasks(): boolean {
    const { timers, listeners, pending, asks } = this.data;
    return timers.length + listeners.length + pending.length + asks.length > 0;
  }

  /** The first among those whose order is fixed. */
  get firstInOrder(): Actor | Timer | undefined {
    return this.data.runQueue.find((one) => !("isOrdered" in one) || one.isOrdered);
  }

  /** Time can pass without a timer firing. */
  get isOpen(): boolean {
    const { actors, listeners, pending } = this.data;
    return listeners.length > 0 || pending.length > 0 || actors.some((actor) => actor.isOpen);
  }

  /** `held` says that a timer was left out because some actor has a message to handle. */
  moves(runtime: Runtime): { moves: Move[]; held: boolean } {
    const { actors, listeners, pending } = this.data;
    const { eagerTimers, anyOrder } = runtime.precision;
    const own = actors.flatMap((actor) => actor.moves(runtime));
    const urgent = own.find(({ isUrgent }) => isUrgent);
    if (urgent && !runtime.path.script) return { moves: [urgent], held: false };
    const { host } = runtime;
    const isBusy = !eagerTimers && own.some(({ task }) => task === "receive");
    const due = dueTimers(this, anyOrder);
    const timers = due.filter((timer) =>
      host.holdsTimer ? !host.holdsTimer(runtime, timer, isBusy) : !isBusy || (timer.data.delay ?? 0) < PATIENT_DELAY,
    );
    const moves = [
      ...own,
      ...timers.map((timer) => timer.move(timer.data.isImmediate && this.firstInOrder !== timer)),
      ...pending.flatMap((promise) => promise.moves()),
      ...listeners.map((listener) => listener.move()),
    ];
    return { moves, held: timers.length < due.length };
  }
}

export function perform(runtime: Runtime, move: Move): void {
  const { world, path } = runtime;
  Object.assign(runtime, { at: move.site, stack: [], calledFromOutside: false });
  path.taint ??= move.unknown;
  const thrown = attempt(() => runtime.as(move.actor, () => move.run(runtime)));
  if (thrown) die(runtime, thrown, move.actor, "nothing catches it");
  drain(runtime);
  for (const listener of world.data.listeners.filter(({ isSpent }) => isSpent)) world.remove("listeners", listener);
  const mayBeLate = world.isOpen || runtime.host.semantics.concurrency === "threads";
  if (!path.script && (mayBeLate || runtime.precision.places)) loosenTimers(world);
}

function drain(runtime: Runtime): void {
  const { world } = runtime;
  const detector = new LoopDetector(runtime);
  // Each of the two queues runs empty before the other has its turn.
  for (let takesTicks = true; world.data.microtasks.length > 0; ) {
    const index = world.data.microtasks.findIndex(({ data }) => (data.continuation === TICK) === takesTicks);
    if (index < 0) {
      takesTicks = !takesTicks;
      continue;
    }
    // Promises that chain for ever starve the event loop. Only loops of messages are faults of ours.
    if (detector.repeats([])) throw new Halt("ends");
    const job = world.edit().microtasks.splice(index, 1)[0] as Job;
    const thrown = attempt(() => runJob(runtime, job));
    if (thrown) die(runtime, thrown, job.data.owner, "nothing catches it");
  }
  const unhandled = world.data.rejections.find(({ data }) => !data.handled);
  if (unhandled) {
    const { value, origin = unhandled.site } = unhandled.data;
    die(runtime, new Thrown(value, origin), undefined, "nothing handles the rejection of its promise");
  }
  if (world.data.rejections.length > 0) world.edit().rejections = [];
}

function die(runtime: Runtime, thrown: Thrown, actor: Actor | undefined, consequence: string): never {
  crash(runtime, thrown, actor, consequence);
  throw new Halt("ends");
}
