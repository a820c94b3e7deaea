import type { Literal } from "../../../ir/ir.js";
import type { Alarm } from "../../../model/alarms.js";
import { type Budget, withinBudget } from "../../../model/budget.js";
import { alarmOf, deadLetter, overflow } from "../../../model/event-alarms.js";
import { hasEnded, isHandling } from "../../../model/events.js";
import { type ActorId, ActorNames } from "../../../model/identities.js";
import type { Contender } from "../../../model/runs.js";
import type { ActorSite } from "../../../model/sites.js";
import { races } from "../../../model/stepping.js";
import { WideningPolicy } from "../../../model/widening.js";
import { present } from "../../../support/errors.js";
import { spanKey } from "../../../support/location.js";
import type { IsolatedActors } from "../actor-system.js";
import type { LinkedProcedure, Operation } from "../code.js";
import type { Observer, OwnedEvent, OwnedLocal, OwnedMessage, OwnedPathStep, OwnedRecordId } from "../events.js";
import { isBoolean } from "../inputs.js";
import { IsolatedMachine } from "../machine.js";
import { floorModulo, isNumber, toFloat } from "../numbers.js";
import type { OwnedValue, RecordValue } from "../values.js";
import { Clocks } from "./clocks.js";
import { TurnMonitor } from "./turn-monitor.js";

/** One decision of the scheduler: this actor does its next receive, send, access, stop or failure. */
export interface SchedulerChoice {
  readonly actor: ActorId;
  /** The position in the mailbox of the message to receive. The default is the first that it may take. */
  readonly take?: number;
  readonly lose?: boolean;
  readonly repeat?: boolean;
}

export interface QueuedMessage {
  readonly message: OwnedMessage;
  /** The entry of the log that sent it. */
  readonly sent: number;
  readonly arrival?: number;
  readonly deadline?: number;
}

export interface RunningActor extends Contender {
  readonly id: ActorId;
  readonly name: string;
  local: OwnedLocal;
  mailbox: QueuedMessage[];
  inputCount: number;
  /** Its last entry in the log, or -1. */
  lastEntry: number;
}

export interface LogEntry extends OwnedPathStep {
  /** Nothing, if the actor only computed or created and then had nothing to do. */
  readonly choice: SchedulerChoice | undefined;
  readonly taken: QueuedMessage | undefined;
  /** The actor's entry before this one, or -1. */
  readonly previous: number;
  readonly alarms: readonly Alarm[];
  /** In a timed run: the actor's clock when the entry begins. */
  readonly time?: number;
}

export interface Input {
  readonly actor: RunningActor;
  /** Which of the actor's inputs this is. */
  readonly index: number;
  readonly site: Operation;
}

/** The same for one input in any two runs of a system. */
export function inputKey({ actor, index }: Input): string {
  return `${actor.id.id}:${index}`;
}

/** Proposes the value of an input. A value outside the input's domain is brought into it. */
export type Supply = (input: Input) => Literal | undefined;

/** A concrete run with real mailboxes, one choice at a time. What happens here has really happened. */
export class Execution {
  readonly actors = new Map<ActorId, RunningActor>();
  readonly log: LogEntry[] = [];
  readonly inputs: (Input & { readonly value: Literal })[] = [];
  /** The first time of each alarm, with the entries that it needs, the last of which raised it. */
  readonly alarms = new Map<string, { readonly alarm: Alarm; readonly causes: readonly number[] }>();
  readonly peaks = new Map<ActorSite, number>();
  readonly handled = new Set<LinkedProcedure>();
  readonly machine: IsolatedMachine;
  /** For a language with whole turns. */
  readonly turnMonitor: TurnMonitor | undefined;
  readonly clocks: Clocks | undefined;
  private readonly records = new Map<OwnedRecordId, RecordValue>();
  private readonly names = new ActorNames();
  /** Whether the step under way is one of a handler, and not of the start of an actor. */
  private isHandling = false;

  constructor(
    readonly system: IsolatedActors,
    supply: Supply,
    private readonly budget: Budget,
    observer?: Observer,
  ) {
    const read = (site: Operation, limit: OwnedValue | undefined, id: ActorId): Literal => {
      const actor = present(this.actors.get(id));
      const input = { actor, index: actor.inputCount++, site };
      const value = withinDomain(supply(input), site, limit);
      this.inputs.push({ ...input, value });
      return value;
    };
    this.machine = new IsolatedMachine(
      system,
      { budget, widening: new WideningPolicy(Number.POSITIVE_INFINITY) },
      { inputs: (values) => (site, limit, id) => [values.constant(read(site, limit, id))], observer },
    );
    this.admit(this.machine.start());
    const { interleaving, time } = system.code.program.semantics;
    this.turnMonitor = interleaving === "turn" ? new TurnMonitor(this) : undefined;
    this.clocks = time && new Clocks(this);
    withinBudget(() => this.settle(START_UP_PATIENCE));
  }

  get choices(): SchedulerChoice[] {
    return this.log.flatMap((entry) => entry.choice ?? []);
  }

  /** The actors that have something to do. */
  enabled(): RunningActor[] {
    this.budget.charge(this.actors.size >> 1);
    const holder = this.turnMonitor?.holder();
    const able = (holder ? [holder] : [...this.actors.values()]).filter(({ local, mailbox }) =>
      local.pending.kind === "receive" ? mailbox.length > 0 : local.pending.kind !== "spin" && !hasEnded(local),
    );
    return this.clocks && !holder ? this.clocks.first(able) : able;
  }

  /** Whether the delivery model lets the actor take the message at this position. */
  mayTake(actor: RunningActor, position: number): boolean {
    if (this.clocks) return this.clocks.fronts(actor).includes(position);
    const { mailbox } = actor;
    const { order } = this.system.delivery;
    const envelope = mailbox[position];
    if (!envelope || order === "unordered") return envelope !== undefined;
    return (
      position ===
      (order === "fifo" ? 0 : mailbox.findIndex(({ message }) => message.sender === envelope.message.sender))
    );
  }

  /**
   * Runs the actor through its next observable action, and tells whether it had one. `patience` limits the creates
   * and the pauses on the way there.
   */
  perform(choice: SchedulerChoice, patience = Number.POSITIVE_INFINITY): boolean {
    const actor = this.actors.get(choice.actor);
    if (!actor) return false;
    if (!this.turnMonitor) return this.act(actor, choice, patience);
    const done = this.settle(patience) && this.enabled().includes(actor) && this.act(actor, choice, 0);
    if (done) this.settle(patience);
    return done;
  }

  /**
   * With whole turns, what no schedule decides is done at once, so that the run rests only before a choice. Tells
   * whether it has got there.
   */
  private settle(patience: number): boolean {
    const { turnMonitor, clocks, log } = this;
    if (!turnMonitor) return true;
    for (let quiet = 0, actor = turnMonitor.quiet(); actor; actor = turnMonitor.quiet()) {
      if (quiet > patience) return false;
      const isPause = actor.local.pending.kind === "compute" && actor.lastEntry >= 0;
      this.act(actor, { actor: actor.id }, 0);
      if (isPause && actor.local.pending.kind === "compute") quiet += PAUSE_COST;
    }
    if (turnMonitor.holder()) return true;
    clocks?.passTime();
    for (const alarm of turnMonitor.check())
      if (!this.alarms.has(alarm.key)) this.alarms.set(alarm.key, { alarm, causes: [log.length - 1] });
    return true;
  }

  private act(actor: RunningActor, choice: SchedulerChoice, patience: number): boolean {
    const { delivery } = this.system;
    const { clocks } = this;
    const time = clocks?.of(actor.id);
    const [events, alarms]: [OwnedEvent[], Alarm[]] = [[], []];
    let done: SchedulerChoice | undefined;
    let taken: QueuedMessage | undefined;
    for (let quiet = 0; !done && quiet <= patience; quiet++) {
      this.budget.spend(100);
      const { local } = actor;
      const { pending } = local;
      if (pending.kind === "receive") {
        const { take = clocks?.fronts(actor)[0] ?? 0 } = choice;
        if (!this.mayTake(actor, take)) break;
        const repeat = delivery.duplicating && choice.repeat;
        taken = repeat ? actor.mailbox[take] : actor.mailbox.splice(take, 1)[0];
        done = { actor: actor.id, ...(take > 0 && { take }), ...(repeat && { repeat }) };
      }
      const [step] =
        clocks && taken
          ? clocks.receive(local, taken)
          : this.machine.advance(local, pending.kind === "access" ? this.records.get(pending.record) : taken?.message);
      if (!step) break;
      const lose = delivery.lossy && choice.lose && pending.kind === "send";
      if (races(local)) done = { actor: actor.id, ...(lose && { lose }) };
      this.isHandling = local.behavior !== undefined;
      actor.local = step.next;
      for (const happened of step.events) {
        const event = lose && happened.kind === "send" ? { ...happened, lost: true } : happened;
        events.push(event);
        this.take(actor, event, alarms);
      }
      if (pending.kind === "compute") quiet += PAUSE_COST;
    }
    if (actor.local.pending.kind === "failed") actor.mailbox = [];
    if (done || events.length > 0 || (this.turnMonitor && actor.lastEntry < 0)) {
      const previous = actor.lastEntry;
      actor.lastEntry = this.log.length;
      this.log.push({
        actor: actor.id,
        events,
        next: actor.local,
        repeat: done?.repeat === true,
        choice: done,
        taken,
        previous,
        alarms,
        ...(clocks && { time }),
      });
    }
    return done !== undefined;
  }

  private take(actor: RunningActor, event: OwnedEvent, alarms: Alarm[]): void {
    const now = this.log.length;
    const raise = (alarm: Alarm | undefined, causes: readonly number[] = []): void => {
      if (!alarm) return;
      alarms.push(alarm);
      if (!this.alarms.has(alarm.key)) this.alarms.set(alarm.key, { alarm, causes: [...causes, now] });
    };
    raise(alarmOf(event, actor.id.site));
    this.clocks?.observe(actor.id, event);
    if (event.kind === "create") this.admit(event.child);
    else if (event.kind === "publish") this.records.set(event.record, event.contents);
    else if (event.kind === "receive") {
      if (event.handler) this.handled.add(event.handler);
    } else if (event.kind === "stop") {
      for (const { message, sent } of actor.mailbox.splice(0)) raise(deadLetter(message, actor.id.site, true), [sent]);
    } else if (event.kind === "send" && !event.lost) {
      const { id, local, mailbox, lastEntry } = present(this.actors.get(event.receiver));
      if (local.pending.kind === "terminated") raise(deadLetter(event.message, id.site, false), [lastEntry]);
      if (hasEnded(local)) return;
      mailbox.push({ message: event.message, sent: now, ...this.clocks?.dates(actor.id, event) });
      this.peaks.set(id.site, Math.max(mailbox.length, this.peaks.get(id.site) ?? 0));
      const isRunning = id === actor.id ? this.isHandling : isHandling(local);
      const countsRunning = isRunning && this.system.code.program.semantics.runningKeepsSlot;
      const alarm = overflow(id.site, mailbox.length + (countsRunning ? 1 : 0));
      if (alarm && !this.alarms.has(alarm.key))
        raise(
          alarm,
          mailbox.map(({ sent }) => sent),
        );
    }
  }

  private admit(local: OwnedLocal): void {
    const name = this.names.of(local.self);
    const create = spanKey(local.self.site.span);
    this.actors.set(local.self, { id: local.self, name, create, local, mailbox: [], inputCount: 0, lastEntry: -1 });
  }
}

/** A pause follows thousands of instructions, so it tries the patience as much as this many creates. */
export const PAUSE_COST = 50;
const START_UP_PATIENCE = 100 * PAUSE_COST;

function withinDomain(proposal: Literal | undefined, site: Operation, limit: OwnedValue | undefined): Literal {
  if (isBoolean(site)) return { kind: "boolean", value: proposal?.kind === "boolean" && proposal.value };
  if (limit?.kind === "real") {
    const value = proposal && isNumber(proposal) ? toFloat(proposal) : 0;
    return { kind: "real", value: value >= 0 && value < limit.value ? value : 0 };
  }
  const value = proposal?.kind === "integer" ? proposal.value : 0n;
  return { kind: "integer", value: limit?.kind === "integer" ? floorModulo(value, limit.value) : value };
}
