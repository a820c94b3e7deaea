import type { Alarm } from "../../model/alarms.js";
import { alarmOf } from "../../model/event-alarms.js";
import type { Event, Local, PathStep, Step, Stimulus } from "../../model/events.js";
import type { Identity } from "../../model/identities.js";
import type { ProgramPoint } from "../../model/sites.js";
import type { Stepper } from "../../model/stepping.js";
import type { Sent } from "../../model/system.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { IntegerList } from "../../support/vector-table.js";
import { CLAIM_SHIFT, PackedSlot } from "./packed-slot.js";
import { PairMap } from "./pair-map.js";
import type { StateTable } from "./state-table.js";

/** Thrown when the search cannot be packed after all. */
export class Unpackable extends Error {}

/** Every actor costs each state some bits, and each new one may have all states packed again. */
export const MAX_SLOTS = 80;

/** The words at the start of a list of steps, and of a step. Three words for each effect follow those. */
export const LIST = { slot: 0, content: 1, stimulus: 2, count: 3, length: 4 } as const;
export const STEP = { list: 0, next: 1, flags: 2, effects: 3, length: 4 } as const;
/** An effect is one of these, a slot, and a message or a local state. */
export const EFFECT = { send: 0, sendWhileRunning: 1, place: 2 } as const;
export const FLAG = { claims: 1, ends: 2, alarms: 4 } as const;

/**
 * The macro steps of all actors as integers. The objects that the machine makes for a step are not kept: the few that
 * a path needs are computed again.
 */
export class StepTable {
  readonly words = new IntegerList();
  readonly slots: PackedSlot[] = [];
  readonly handled = new Set<ProgramPoint>();
  readonly traffic: Sent[] = [];
  /** By step. */
  readonly alarms = new Map<number, Alarm[]>();
  private readonly slotOf = new Map<Identity, PackedSlot>();
  private readonly sends = new PairMap();
  private readonly countsRunning: boolean;

  constructor(
    private readonly stepper: Stepper,
    private readonly table: StateTable,
  ) {
    this.countsRunning = stepper.machine.system.semantics.runningKeepsSlot === true;
    this.words.push(0);
  }

  slot(identity: Identity): PackedSlot {
    return this.slotOf.get(identity) ?? this.addSlot(identity);
  }

  /** The stimulus is the id of a message, the number of the contents of a record, or 0. */
  compile(slot: PackedSlot, content: number, stimulus: number): number {
    const { words } = this;
    const { machine } = this.stepper;
    const local = slot.contents[content] as Local;
    const steps = this.stepper.compose(local, this.stimulusOf(local, stimulus));
    // What the store holds can grow, and then steps would have to be made again.
    if (machine.store?.isUsed) throw new Unpackable();
    const list = words.length;
    words.push(slot.index);
    words.push(content);
    words.push(stimulus);
    words.push(steps.length);
    for (const step of steps) this.encode(list, slot, local, step);
    slot.steps.add(content, stimulus, list);
    return list;
  }

  decode(step: number): PathStep {
    const { words } = this;
    const list = words.at(step + STEP.list);
    const local = present(this.slots[words.at(list + LIST.slot)]).contents[words.at(list + LIST.content)] as Local;
    let index = 0;
    for (let at = list + LIST.length; at < step; at += STEP.length + 3 * words.at(at + STEP.effects)) index++;
    const stimulus = this.stimulusOf(local, words.at(list + LIST.stimulus));
    const { list: steps } = this.stepper.machine.budget.unmetered(() => this.stepper.steps(local, stimulus));
    return { ...present(steps[index]), actor: local.self, repeat: false };
  }

  private addSlot(identity: Identity): PackedSlot {
    if (this.slots.length === MAX_SLOTS) throw new Unpackable();
    const slot = new PackedSlot(this.slots.length, identity, this.table, this.stepper.stepping === "turn");
    this.slots.push(slot);
    this.slotOf.set(identity, slot);
    return slot;
  }

  private stimulusOf({ pending }: Local, stimulus: number): Stimulus {
    if (pending.kind === "receive") return this.stepper.machine.messages[stimulus];
    return pending.kind === "access" ? (this.slot(pending.record).contents[stimulus] as Stimulus) : undefined;
  }

  private encode(list: number, slot: PackedSlot, from: Local, { events, next }: Step): void {
    const { words } = this;
    const step = words.length;
    const number = slot.numberOf(next);
    words.push(list);
    words.push(number);
    words.push(0);
    words.push(0);
    let claims = slot.traits.at(number) >> CLAIM_SHIFT;
    for (const event of events) {
      const alarm = alarmOf(event, next.self.site);
      if (alarm) remember(this.alarms, step, () => []).push(alarm);
      if (event.kind === "receive" && event.handler) this.handled.add(event.handler);
      else if (event.kind === "send" && !event.lost) this.send(slot, from, event);
      else if (event.kind === "create" || event.kind === "publish") {
        const target = this.slot(event.kind === "create" ? event.child.self : event.record);
        const placed = target.numberOf(event.kind === "create" ? event.child : event.contents);
        claims |= target.traits.at(placed) >> CLAIM_SHIFT;
        this.effect(EFFECT.place, target, placed);
      }
    }
    const { kind } = next.pending;
    words.data[step + STEP.effects] = (words.length - step - STEP.length) / 3;
    words.data[step + STEP.flags] =
      (claims === 0 ? 0 : FLAG.claims) |
      (kind === "terminated" || kind === "failed" ? FLAG.ends : 0) |
      (this.alarms.has(step) ? FLAG.alarms : 0);
    this.stepper.machine.budget.charge(10 + events.length);
  }

  private send(slot: PackedSlot, from: Local, { receiver, message, site }: Extract<Event, { kind: "send" }>): void {
    const target = this.slot(receiver);
    const isRunning = this.countsRunning && target === slot && from.hasBehavior;
    this.effect(isRunning ? EFFECT.sendWhileRunning : EFFECT.send, target, message.id);
    const route = slot.index * MAX_SLOTS + target.index;
    if (this.sends.get(route, site.id) !== 0) return;
    this.sends.add(route, site.id, 1);
    this.traffic.push({ from: from.self.site, to: receiver.site, send: site, tag: message.tag });
  }

  private effect(kind: number, target: PackedSlot, operand: number): void {
    this.words.push(kind);
    this.words.push(target.index);
    this.words.push(operand);
  }
}
