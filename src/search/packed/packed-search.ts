import type { Alarm } from "../../model/alarms.js";
import type { Budget } from "../../model/budget.js";
import { overflow, quiescence } from "../../model/event-alarms.js";
import type { Local, PathStep } from "../../model/events.js";
import type { ActorId } from "../../model/identities.js";
import type { ActorSite, ProgramPoint } from "../../model/sites.js";
import type { Stepper } from "../../model/stepping.js";
import type { Sent } from "../../model/system.js";
import type { Claim } from "../../model/turns.js";
import { CLAIM, outranks } from "../../model/turns.js";
import { present } from "../../support/errors.js";
import type { Engine } from "../engine.js";
import { type Peak, type Raised, type Sighting, sight } from "../sightings.js";
import { Invariants } from "./invariants.js";
import { CLAIM_SHIFT, IN_TURN, MODE, MODE_MASK, type PackedSlot } from "./packed-slot.js";
import { StateTable } from "./state-table.js";
import { EFFECT, FLAG, LIST, MAX_SLOTS, STEP, StepTable } from "./step-table.js";

/**
 * The search of every interleaving with real FIFO mailboxes and no global store, made for speed. It has the states of
 * `Search` in the same order, at a few words each, and allocates nothing for a move whose local step it has seen.
 */
export class PackedSearch implements Engine {
  readonly alarms = new Map<string, Raised>();
  transientCount = 0;
  transitionCount = 0;
  private readonly table = new StateTable();
  private readonly stepTable: StepTable;
  private readonly budget: Budget;
  private readonly invariants: Invariants | undefined;
  private readonly hasTurns: boolean;
  private readonly countsRunning: boolean;
  private readonly atRest: Alarm | undefined;
  private readonly peakSightings = new Map<PackedSlot, Sighting>();
  private expanded = 0;
  private readonly current = new Int32Array(2 * MAX_SLOTS + 1);
  private readonly next = new Int32Array(2 * MAX_SLOTS + 1);

  constructor(private readonly stepper: Stepper) {
    const { machine } = stepper;
    const { semantics } = machine.system;
    this.budget = machine.budget;
    this.stepTable = new StepTable(stepper, this.table);
    this.invariants = machine.propositions && new Invariants(machine.propositions, this.stepTable.slots);
    this.hasTurns = stepper.stepping === "turn";
    this.countsRunning = semantics.runningKeepsSlot === true;
    this.atRest = semantics.rest && quiescence(semantics.rest);
    const main = machine.start();
    const slot = this.stepTable.slot(main.self);
    const number = slot.numberOf(main);
    this.table.repack();
    slot.content.write(this.next, number);
    this.add(-1, 0, this.hasTurns);
  }

  get stateCount(): number {
    return this.table.size;
  }

  get handled(): ReadonlySet<ProgramPoint> {
    return this.stepTable.handled;
  }

  traffic(): Iterable<Sent> {
    return this.stepTable.traffic;
  }

  queueSizeOf(site: ActorSite): number {
    const own = this.stepTable.slots.filter(({ identity }) => identity.site === site && this.countsRunning);
    return Math.max(0, ...own.map(({ queueSize }) => queueSize));
  }

  peaks(): ReadonlyMap<ActorSite, Peak> {
    const peaks = new Map<ActorSite, Peak>();
    for (const slot of this.stepTable.slots) {
      const { site } = slot.identity as ActorId;
      if ("declaredBound" in site && slot.peak >= (peaks.get(site)?.size ?? 0))
        peaks.set(site, { size: slot.peak, at: this.peakSightings.get(slot) });
    }
    return peaks;
  }

  run(): void {
    const { table, budget } = this;
    while (this.expanded < table.size) {
      budget.spend(4);
      if (table.needsRepack) budget.charge(table.repack());
      if (this.expand(this.expanded)) this.expanded++;
    }
  }

  /** Gives up, to be called again, as soon as a number does not fit its field. */
  private expand(state: number): boolean {
    const { table, stepTable, current } = this;
    const { slots } = stepTable;
    table.read(state, current);
    const holder = this.hasTurns ? this.holderOf(current) : -1;
    const end = holder < 0 ? slots.length : holder + 1;
    let degree = 0;
    let isBusy = false;
    for (let index = Math.max(holder, 0); index < end; index++) {
      const slot = slots[index] as PackedSlot;
      const number = slot.content.read(current);
      const mode = slot.traits.at(number) & MODE_MASK;
      let box = slot.box.read(current);
      let stimulus = 0;
      if (mode === MODE.receives) {
        if (box === 0) continue;
        stimulus = slot.fronts.at(box);
        const rest = slot.rests.at(box);
        box = rest < 0 ? slot.restOf(box) : rest;
      } else if (mode === MODE.accesses) stimulus = this.contentsFor(slot.contents[number] as Local);
      else if (mode !== MODE.acts) continue;
      isBusy = true;
      const list = slot.steps.get(number, stimulus) || stepTable.compile(slot, number, stimulus);
      const words = stepTable.words.data;
      let step = list + LIST.length;
      for (let left = words[list + LIST.count] as number; left > 0; left--) {
        if (table.needsRepack || !this.take(state, slot, box, step, holder >= 0)) return false;
        step += STEP.length + 3 * (words[step + STEP.effects] as number);
        degree++;
      }
    }
    this.budget.charge(3 * degree + (slots.length >> 1));
    if (holder >= 0) return true;
    this.transitionCount += degree;
    if (!isBusy && this.atRest) this.raise(this.atRest, state, 0);
    if (this.invariants) for (const alarm of this.invariants.violatedIn(current)) this.raise(alarm, state, 0);
    return true;
  }

  /** Makes one step of the actor in the slot, whose mailbox is then `box`. */
  private take(state: number, slot: PackedSlot, box: number, step: number, isInTurn: boolean): boolean {
    const { table, current, next } = this;
    const { slots } = this.stepTable;
    const words = this.stepTable.words.data;
    const flags = words[step + STEP.flags] as number;
    for (let index = 0; index < table.stride; index++) next[index] = current[index] as number;
    slot.content.write(next, words[step + STEP.next] as number);
    slot.box.write(next, (flags & FLAG.ends) === 0 ? box : 0);
    const end = step + STEP.length + 3 * (words[step + STEP.effects] as number);
    for (let at = step + STEP.length; at < end; at += 3) {
      const target = slots[words[at + 1] as number] as PackedSlot;
      const operand = words[at + 2] as number;
      if (words[at] === EFFECT.place) {
        target.content.write(next, operand);
        continue;
      }
      const traits = target.traits.at(target.content.read(next));
      if ((traits & MODE_MASK) === MODE.ended) {
        this.raiseUndelivered(target, [operand], false, state, step);
        continue;
      }
      const longer = target.enqueue(target.box.read(next), operand);
      if (table.needsRepack) return false;
      target.box.write(next, longer);
      const size = target.sizes.at(longer);
      const isRunning = words[at] === EFFECT.sendWhileRunning || (this.countsRunning && (traits & IN_TURN) !== 0);
      const queueSize = isRunning ? size + 1 : size;
      if (size > target.peak || queueSize > target.queueSize) this.measure(target, size, queueSize, state, step);
    }
    if (flags > FLAG.claims) {
      for (const alarm of this.stepTable.alarms.get(step) ?? []) this.raise(alarm, state, step);
      if ((flags & FLAG.ends) !== 0) this.raiseUndelivered(slot, slot.messagesIn(box).reverse(), true, state, step);
    }
    this.add(state, step, isInTurn || (flags & FLAG.claims) !== 0);
    return true;
  }

  private add(parent: number, step: number, mayBeInTurn: boolean): void {
    if (!this.table.add(this.next, parent, step)) return;
    if (mayBeInTurn && this.holderOf(this.next) >= 0) this.transientCount++;
    else this.budget.states++;
  }

  /** The slot of the actor that goes on before all others, or -1. */
  private holderOf(state: Int32Array): number {
    const { slots } = this.stepTable;
    let best: Claim = CLAIM.none;
    let holder = -1;
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index] as PackedSlot;
      const claim = (slot.traits.at(slot.content.read(state)) >> CLAIM_SHIFT) as Claim;
      if (claim === CLAIM.none || !outranks(claim, best)) continue;
      best = claim;
      holder = index;
    }
    return holder;
  }

  private contentsFor({ pending }: Local): number {
    return pending.kind === "access" ? this.stepTable.slot(pending.record).content.read(this.current) : 0;
  }

  /** Messages for an actor that has ended. */
  private raiseUndelivered(
    slot: PackedSlot,
    ids: readonly number[],
    waiting: boolean,
    state: number,
    step: number,
  ): void {
    const { self, pending } = slot.contents[slot.content.read(this.next)] as Local;
    if (pending.kind !== "terminated") return;
    this.budget.charge(ids.length);
    const { machine } = this.stepper;
    for (const id of new Set(ids)) {
      const alarm = machine.undelivered(present(machine.messages[id]), self.site, waiting);
      if (alarm) this.raise(alarm, state, step);
    }
  }

  private measure(slot: PackedSlot, size: number, queueSize: number, state: number, step: number): void {
    if (size > slot.peak) this.peakSightings.set(slot, this.sighting(state, step));
    slot.peak = Math.max(slot.peak, size);
    slot.queueSize = Math.max(slot.queueSize, queueSize);
    const alarm = overflow((slot.identity as ActorId).site, queueSize);
    if (alarm) this.raise(alarm, state, step);
  }

  private raise(alarm: Alarm, state: number, step: number): void {
    sight(this.alarms, alarm, () => this.sighting(state, step));
  }

  /** Of a step from a state, or with step 0 of the state itself. */
  private sighting(state: number, last: number): Sighting {
    const path = (): PathStep[] => {
      const steps = last === 0 ? [] : [last];
      for (let at = state; at > 0; ) {
        const [parent, step] = this.table.linkOf(at);
        steps.push(step);
        at = parent;
      }
      return steps.reverse().map((step) => this.stepTable.decode(step));
    };
    return { path };
  }
}
