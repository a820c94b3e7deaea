import type { Alarm } from "../../model/alarms.js";
import { overflow } from "../../model/event-alarms.js";
import type { Interned, Local, Message, Step } from "../../model/events.js";
import type { ActorSite } from "../../model/sites.js";
import { effectsKey, type Stepper, type Steps } from "../../model/stepping.js";
import type { ActorMove } from "./components.js";

type Task = readonly [Local, Message | undefined];

/**
 * More than one actor under one identity. Abstract counting has run out, so updates are weak: any member may be in any
 * of the local states, and may get any of the messages, any number of times. Both sets only grow, and all global states
 * share them, so a summary process adds no states of its own.
 */
export class SummaryProcess {
  readonly kind = "summary";
  readonly locals = new Set<Local>();
  readonly messages = new Set<Message>();
  /** What the members can do to the rest of the system. */
  readonly moves: ActorMove[] = [];
  /** Members that are about to access a shared record. */
  readonly accessors: Local[] = [];
  private changed = false;
  private readonly receivers: Local[] = [];
  private terminated: Local | undefined;
  private readonly tasks: Task[] = [];
  private readonly sources = new Map<Steps, Task>();
  private readonly known = new Set<string>();
  private readonly accesses = new Map<Steps, ActorMove[]>();

  constructor(
    readonly id: number,
    readonly site: ActorSite,
    private readonly stepper: Stepper,
    private readonly makeMove: (summary: SummaryProcess, step: Step, alarms: readonly Alarm[]) => ActorMove,
  ) {}

  admit(local: Local): void {
    if (this.locals.has(local)) return;
    this.locals.add(local);
    this.stepper.machine.budget.states++;
    const { kind } = local.pending;
    if (kind === "access") {
      this.accessors.push(local);
      this.changed = true;
    } else if (kind !== "receive" && kind !== "terminated") this.tasks.push([local, undefined]);
    else {
      if (kind === "receive") this.receivers.push(local);
      else this.terminated = local;
      for (const message of this.messages) this.tasks.push([local, message]);
    }
  }

  post(message: Message): void {
    if (this.messages.has(message)) return;
    this.messages.add(message);
    for (const local of this.receivers) this.tasks.push([local, message]);
    if (this.terminated) this.tasks.push([this.terminated, message]);
  }

  /** Runs every member on every message, until nothing new comes of it. */
  saturate(): void {
    // A task stays on the list until it is done, since the budget can interrupt it.
    for (let task = this.tasks.at(-1); task; task = this.tasks.at(-1)) {
      const [local, stimulus] = task;
      const steps = local.pending.kind === "terminated" ? undefined : this.stepper.steps(local, stimulus);
      this.tasks.pop();
      if (steps) this.sources.set(steps, task);
      else if (stimulus) this.raise(local, this.stepper.machine.undelivered(stimulus, this.site, false));
      for (const step of steps?.list ?? []) {
        this.admit(step.next);
        this.add(effectsKey(step.events), step, []);
      }
    }
    const [member] = this.locals;
    if (member && this.messages.size > 0) this.raise(member, overflow(this.site, Number.POSITIVE_INFINITY));
  }

  /** The moves of a member that accesses a shared record, which depend on the state. */
  access(local: Local, contents: Interned): readonly ActorMove[] {
    const steps = this.stepper.steps(local, contents);
    let moves = this.accesses.get(steps);
    if (!moves) {
      for (const step of steps.list) this.admit(step.next);
      moves = steps.list.map((step) => this.makeMove(this, step, []));
      this.accesses.set(steps, moves);
    }
    return moves;
  }

  /** Catches up with the store, and tells whether the states that hold it have new moves since the last call. */
  refresh(): boolean {
    for (const [steps, task] of this.sources) if (steps.stale && this.sources.delete(steps)) this.tasks.push(task);
    for (const steps of this.accesses.keys()) if (steps.stale && this.accesses.delete(steps)) this.changed = true;
    const changed = this.changed || this.tasks.length > 0;
    this.changed = false;
    return changed;
  }

  private raise(member: Local, alarm: Alarm | undefined): void {
    if (alarm) this.add(alarm.key, { events: [], next: member }, [alarm]);
  }

  private add(key: string, step: Step, alarms: readonly Alarm[]): void {
    // Each handler gets a move of its own, even without effects, since a move is what records that it runs.
    const [first] = step.events;
    const signature = first?.kind === "receive" ? `${first.handler?.id} ${key}` : key;
    if (this.known.has(signature)) return;
    this.known.add(signature);
    this.moves.push(this.makeMove(this, step, alarms));
    this.changed = true;
  }
}
