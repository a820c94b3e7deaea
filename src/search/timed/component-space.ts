/**
 * The bounded floating-time transition system, with every clock raised to the time of the next event after each turn.
 * The order of turns decides their times, so no reduction that reorders them applies.
 */
import type { Local, Message, Step } from "../../model/events.js";
import type { Stepper } from "../../model/stepping.js";
import type { Timing } from "../../model/time.js";
import { frontsOf, LAST, priorityOf } from "../../model/time.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { ComponentSpace } from "../product/component-space.js";
import type { ActorMove, Component, Process, SentMessage, SlotEffect } from "../product/components.js";
import type { Mailbox } from "../product/mailbox-table.js";
import { Turns } from "../product/turns.js";
import { type Bag, bags, type Dated, later, withEntry } from "./bag.js";

const NEVER = Number.POSITIVE_INFINITY;

/** What the scheduler asks of a process. */
interface Readiness {
  /** When it can take its next message. */
  readonly start: number;
  readonly priority: number;
  /** Whether its clock is behind, which only a negative delay brings about. */
  readonly isBehind: boolean;
  /** The process that it is after each amount of time. */
  readonly later: Map<number, number>;
}

function bagOf(mailbox: Mailbox): Bag {
  return mailbox.box as Bag;
}

class TimedTurns extends Turns {
  override allowed(space: TimedComponentSpace, vector: Int32Array, length: number): Uint8Array {
    const held = super.allowed(space, vector, length);
    if (held) return held;
    const slots = this.nobody(length);
    let best = NEVER;
    for (let slot = 0; slot < length; slot++) {
      const timing = space.timing(vector[slot] as number);
      if (timing === undefined || timing.start > 0 || timing.priority > best) continue;
      if (timing.priority < best) slots.fill(0, 0, slot);
      best = timing.priority;
      slots[slot] = 1;
    }
    return slots;
  }

  override passTime(space: TimedComponentSpace, vector: Int32Array, length: number): void {
    let next = NEVER;
    let isBehind = false;
    for (let slot = 0; slot < length; slot++) {
      const timing = space.timing(vector[slot] as number);
      if (timing === undefined) continue;
      next = Math.min(next, timing.start);
      isBehind ||= timing.isBehind;
    }
    if (next === NEVER || (next <= 0 && !isBehind) || this.isTransient(space, vector, length)) return;
    for (let slot = 0; slot < length; slot++) vector[slot] = space.after(vector[slot] as number, Math.max(next, 0));
  }
}

export class TimedComponentSpace extends ComponentSpace {
  private readonly rules: Timing;
  private readonly timings: (Readiness | undefined)[] = [];
  private readonly sentMessages = new Map<string, SentMessage>();
  private readonly stimuli = new Map<string, Message>();

  constructor(stepper: Stepper) {
    const abstraction = bags(stepper.machine.budget);
    super(stepper, () => abstraction, 0, undefined, new TimedTurns());
    this.rules = present(stepper.machine.timing);
  }

  timing(id: number): Readiness | undefined {
    const known = this.timings[id];
    const component = known ? undefined : this.components[id];
    if (component?.kind !== "process") return known;
    const { clock, entries } = bagOf(component.mailbox);
    const front = entries[frontsOf(this.rules, component.local, entries)[0] ?? 0];
    while (this.timings.length < id) this.timings.push(undefined);
    this.timings[id] = {
      start: front ? Math.max(clock, front.arrival) : NEVER,
      priority: front
        ? priorityOf(this.rules, this.stepper.machine.system.semantics, component.local, front.message)
        : LAST,
      isBehind: clock < 0,
      later: new Map(),
    };
    return this.timings[id];
  }

  /** The component as it is so much later. */
  after(id: number, time: number): number {
    const timing = this.timing(id);
    const known = timing ? timing.later.get(time) : id;
    if (known !== undefined) return known;
    const { local, mailbox } = this.components[id] as Process;
    const absolute = this.stepper.machine.system.semantics.time === "absolute";
    const shifted = this.process(
      absolute ? local : this.rules.shifted(local, time),
      mailbox.table.intern(later(bagOf(mailbox), time, absolute)),
    ).id;
    timing?.later.set(time, shifted);
    return shifted;
  }

  override movesOf(component: Component): readonly ActorMove[] {
    const process = component as Process;
    const { local, mailbox } = process;
    const bag = bagOf(mailbox);
    if (local.pending.kind !== "receive") {
      process.moves = this.stepper.steps(local, undefined).list.map((step) => this.timedMove(process, bag, step));
      return process.moves;
    }
    process.moves = frontsOf(this.rules, local, bag.entries).flatMap((position) => {
      const entry = present(bag.entries[position]);
      const before = bag.entries[position - 1];
      if (before?.message === entry.message && before.deadline === entry.deadline) return [];
      const rest = { ...bag, entries: bag.entries.toSpliced(position, 1) };
      const due = Number.isFinite(entry.deadline) ? entry.deadline : undefined;
      return this.receive(local, entry, bag.epoch).map((step) => this.timedMove(process, rest, step, due));
    });
    return process.moves;
  }

  protected override enqueue(mailbox: Mailbox, { id, arrival = 0, deadline = NEVER }: SentMessage): Mailbox {
    const message = present(this.stepper.machine.messages[id]);
    return mailbox.table.intern(withEntry(bagOf(mailbox), { message, arrival, deadline }));
  }

  private receive(local: Local, { message, arrival, deadline }: Dated, epoch: number): readonly Step[] {
    if (deadline < 0) return [this.rules.miss(local, message, -deadline)];
    if (!this.rules.handlerOf(local, message)?.readsTimes) return this.stepper.steps(local, message).list;
    const times = [epoch, epoch + arrival, Math.min(epoch + deadline, LAST)];
    const stimulus = remember(this.stimuli, `${message.id} ${times}`, () => ({ ...message, times }));
    return this.stepper.steps(local, stimulus).list;
  }

  /** The move of a step, whose sends and children are dated by the actor's clock as it goes. */
  private timedMove({ local, mailbox: { table } }: Process, bag: Bag, step: Step, due?: number): ActorMove {
    let { clock } = bag;
    const dates: { clock: number; after?: number; deadline?: number }[] = [];
    for (const event of step.events) {
      if (event.kind === "delay") clock += event.amount;
      else if (event.kind === "create") dates.push({ clock });
      else if (event.kind === "send") dates.push({ clock, after: event.after, deadline: event.deadline });
    }
    const move = this.move(this.process(step.next, table.intern({ ...bag, clock })), step, [], false, local);
    const effects = move.effects.map((effect, index): SlotEffect => {
      const { clock, after = 0, deadline = NEVER } = present(dates[index]);
      if (effect.kind === "create")
        return {
          ...effect,
          component: this.process(effect.component.local, table.intern({ ...bag, clock, entries: [] })),
        };
      if (effect.kind !== "send") return effect;
      const sent = { ...effect.message, arrival: clock + after, deadline: clock + deadline };
      const key = `${sent.id} ${sent.whileRunning} ${sent.arrival} ${sent.deadline}`;
      return { ...effect, message: remember(this.sentMessages, key, () => sent) };
    });
    return Object.assign(move, { effects, due });
  }
}
