import type { Literal } from "../../ir/ir.js";
import type { Budget } from "../../machine/budget.js";
import type { ActorSite, Operation, Routine } from "../../machine/code.js";
import { type ActorId, ActorNames, type RecordId } from "../../machine/identities.js";
import { isBoolean } from "../../machine/inputs.js";
import { Machine } from "../../machine/machine.js";
import { type Event, hasEnded, type Local, type Message, type Observer } from "../../machine/model.js";
import { floorModulo, isNumber, toFloat } from "../../machine/numbers.js";
import { Precision } from "../../machine/precision.js";
import { races } from "../../machine/stepping.js";
import type { RecordValue, Value } from "../../machine/values.js";
import { present } from "../../support/errors.js";
import { type Alarm, alarmOf, deadLetter, overflow } from "../alarms.js";
import type { PathStep, System } from "../system.js";

/** One decision of the scheduler: this actor does its next receive, send, access, stop or failure. */
export interface Choice {
  readonly actor: ActorId;
  /** The position in the mailbox of the message to receive. The default is the front. */
  readonly take?: number;
  readonly lose?: boolean;
  readonly repeat?: boolean;
}

export interface Envelope {
  readonly message: Message;
  /** The entry of the log that sent it. */
  readonly sent: number;
}

export interface RunningActor {
  readonly id: ActorId;
  readonly name: string;
  local: Local;
  mailbox: Envelope[];
  inputCount: number;
  /** Its last entry in the log, or -1. */
  lastEntry: number;
}

export interface Entry extends PathStep {
  /** Nothing, if the actor only computed or created and then had nothing to do. */
  readonly choice: Choice | undefined;
  readonly taken: Envelope | undefined;
  /** The actor's entry before this one, or -1. */
  readonly previous: number;
  readonly alarms: readonly Alarm[];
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
  readonly log: Entry[] = [];
  readonly inputs: (Input & { readonly value: Literal })[] = [];
  /** The first time of each alarm, with the entries that it needs, the last of which raised it. */
  readonly alarms = new Map<string, { readonly alarm: Alarm; readonly causes: readonly number[] }>();
  readonly peaks = new Map<ActorSite, number>();
  readonly handled = new Set<Routine>();
  private readonly machine: Machine;
  private readonly records = new Map<RecordId, RecordValue>();
  private readonly names = new ActorNames();

  constructor(
    readonly system: System,
    supply: Supply,
    private readonly budget: Budget,
    observer?: Observer,
  ) {
    const read = (site: Operation, limit: Value | undefined, id: ActorId): Literal => {
      const actor = present(this.actors.get(id));
      const input = { actor, index: actor.inputCount++, site };
      const value = withinDomain(supply(input), site, limit);
      this.inputs.push({ ...input, value });
      return value;
    };
    this.machine = new Machine({
      ...system,
      budget,
      // Here the scheduler, not the machine, decides which messages are lost.
      delivery: { ...system.delivery, lossy: false },
      precision: new Precision(Number.POSITIVE_INFINITY),
      inputs: (values) => (site, limit, id) => [values.constant(read(site, limit, id))],
      concrete: { observer },
    });
    this.admit(this.machine.start());
  }

  get choices(): Choice[] {
    return this.log.flatMap((entry) => entry.choice ?? []);
  }

  /** The actors that have something to do. */
  enabled(): RunningActor[] {
    this.budget.charge(this.actors.size >> 1);
    return [...this.actors.values()].filter(({ local, mailbox }) =>
      local.pending.kind === "receive" ? mailbox.length > 0 : local.pending.kind !== "spin" && !hasEnded(local),
    );
  }

  /** Whether the delivery model lets the actor take the message at this position. */
  mayTake({ mailbox }: RunningActor, position: number): boolean {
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
  perform(choice: Choice, patience = Number.POSITIVE_INFINITY): boolean {
    const actor = this.actors.get(choice.actor);
    if (!actor) return false;
    const { delivery } = this.system;
    const [events, alarms]: [Event[], Alarm[]] = [[], []];
    let done: Choice | undefined;
    let taken: Envelope | undefined;
    for (let quiet = 0; !done && quiet <= patience; quiet++) {
      this.budget.spend(100);
      const { local } = actor;
      const { pending } = local;
      if (pending.kind === "receive") {
        const { take = 0 } = choice;
        if (!this.mayTake(actor, take)) break;
        const repeat = delivery.duplicating && choice.repeat;
        taken = repeat ? actor.mailbox[take] : actor.mailbox.splice(take, 1)[0];
        done = { actor: actor.id, ...(take > 0 && { take }), ...(repeat && { repeat }) };
      }
      const [step] = this.machine.advance(
        local,
        pending.kind === "access" ? this.records.get(pending.record) : taken?.message,
      );
      if (!step) break;
      const lose = delivery.lossy && choice.lose && pending.kind === "send";
      if (races(local)) done = { actor: actor.id, ...(lose && { lose }) };
      actor.local = step.next;
      for (const happened of step.events) {
        const event = lose && happened.kind === "send" ? { ...happened, lost: true } : happened;
        events.push(event);
        this.take(actor, event, alarms);
      }
      if (pending.kind === "compute") quiet += PAUSE_COST;
    }
    if (actor.local.pending.kind === "failed") actor.mailbox = [];
    if (done || events.length > 0) {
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
      });
    }
    return done !== undefined;
  }

  private take(actor: RunningActor, event: Event, alarms: Alarm[]): void {
    const now = this.log.length;
    const raise = (alarm: Alarm | undefined, causes: readonly number[] = []): void => {
      if (!alarm) return;
      alarms.push(alarm);
      if (!this.alarms.has(alarm.key)) this.alarms.set(alarm.key, { alarm, causes: [...causes, now] });
    };
    raise(alarmOf(event, actor.id.site));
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
      mailbox.push({ message: event.message, sent: now });
      this.peaks.set(id.site, Math.max(mailbox.length, this.peaks.get(id.site) ?? 0));
      const alarm = overflow(id.site, mailbox.length);
      if (alarm && !this.alarms.has(alarm.key))
        raise(
          alarm,
          mailbox.map(({ sent }) => sent),
        );
    }
  }

  private admit(local: Local): void {
    const name = this.names.of(local.self);
    this.actors.set(local.self, { id: local.self, name, local, mailbox: [], inputCount: 0, lastEntry: -1 });
  }
}

/** A pause follows thousands of instructions, so it tries the patience as much as this many creates. */
export const PAUSE_COST = 50;

function withinDomain(proposal: Literal | undefined, site: Operation, limit: Value | undefined): Literal {
  if (isBoolean(site)) return { kind: "boolean", value: proposal?.kind === "boolean" && proposal.value };
  if (limit?.kind === "real") {
    const value = proposal && isNumber(proposal) ? toFloat(proposal) : 0;
    return { kind: "real", value: value >= 0 && value < limit.value ? value : 0 };
  }
  const value = proposal?.kind === "integer" ? proposal.value : 0n;
  return { kind: "integer", value: limit?.kind === "integer" ? floorModulo(value, limit.value) : value };
}
