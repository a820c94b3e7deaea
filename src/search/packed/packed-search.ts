import type { Alarm } from "../../model/alarms.js";
import type { Budget } from "../../model/budget.js";
import { overflow, quiescence } from "../../model/event-alarms.js";
import type { Local, PathStep } from "../../model/events.js";
import type { ActorId } from "../../model/identities.js";
import type { ActorSite, ProgramPoint } from "../../model/sites.js";
import type { Stepper } from "../../model/stepping.js";
import type { Claim } from "../../model/turns.js";
import { CLAIM, outranks } from "../../model/turns.js";
import { present } from "../../support/errors.js";
import { type Exploration, type Peak, type Raised, type Sent, type Sighting, sight } from "../exploration.js";
import { type Chair, CLAIM_SHIFT, IN_TURN, MODE, MODE_MASK } from "./chair.js";
import { Invariants } from "./invariants.js";
import { EFFECT, FLAG, LIST, MAX_CHAIRS, Program, STEP } from "./program.js";
import { StateTable } from "./state-table.js";

/**
 * The search of every interleaving with real FIFO mailboxes and no global store, made for speed. It has the states of
 * `Search` in the same order, at a few words each, and allocates nothing for a move whose local step it has seen.
 */
export class PackedSearch implements Exploration {
  readonly alarms = new Map<string, Raised>();
  transientCount = 0;
  transitionCount = 0;
  private readonly table = new StateTable();
  private readonly program: Program;
  private readonly budget: Budget;
  private readonly invariants: Invariants | undefined;
  private readonly hasTurns: boolean;
  private readonly keepsSlot: boolean;
  private readonly atRest: Alarm | undefined;
  private readonly peakSightings = new Map<Chair, Sighting>();
  private expanded = 0;
  private readonly current = new Int32Array(2 * MAX_CHAIRS + 1);
  private readonly next = new Int32Array(2 * MAX_CHAIRS + 1);

  constructor(private readonly stepper: Stepper) {
    const { machine } = stepper;
    const { semantics } = machine.system;
    this.budget = machine.budget;
    this.program = new Program(stepper, this.table);
    this.invariants = machine.propositions && new Invariants(machine.propositions, this.program.chairs);
    this.hasTurns = stepper.stepping === "turn";
    this.keepsSlot = semantics.runningKeepsSlot === true;
    this.atRest = semantics.rest && quiescence(semantics.rest);
    const main = machine.start();
    const chair = this.program.chair(main.self);
    const number = chair.numberOf(main);
    this.table.repack();
    chair.holder.write(this.next, number);
    this.add(-1, 0, this.hasTurns);
  }

  get stateCount(): number {
    return this.table.size;
  }

  get handled(): ReadonlySet<ProgramPoint> {
    return this.program.handled;
  }

  traffic(): Iterable<Sent> {
    return this.program.traffic;
  }

  slotsOf(site: ActorSite): number {
    const own = this.program.chairs.filter(({ identity }) => identity.site === site && this.keepsSlot);
    return Math.max(0, ...own.map(({ slots }) => slots));
  }

  peaks(): ReadonlyMap<ActorSite, Peak> {
    const peaks = new Map<ActorSite, Peak>();
    for (const chair of this.program.chairs) {
      const { site } = chair.identity as ActorId;
      if ("declaredBound" in site && chair.peak >= (peaks.get(site)?.size ?? 0))
        peaks.set(site, { size: chair.peak, at: this.peakSightings.get(chair) });
    }
    return peaks;
  }

  run(): void {
    const { table, budget } = this;
    while (this.expanded < table.size) {
      budget.spend(4);
      if (table.isCramped) budget.charge(table.repack());
      if (this.expand(this.expanded)) this.expanded++;
    }
  }

  /** Gives up, to be called again, as soon as a number does not fit its field. */
  private expand(state: number): boolean {
    const { table, program, current } = this;
    const { chairs } = program;
    table.read(state, current);
    const holder = this.hasTurns ? this.holderOf(current) : -1;
    const end = holder < 0 ? chairs.length : holder + 1;
    let degree = 0;
    let isBusy = false;
    for (let index = Math.max(holder, 0); index < end; index++) {
      const chair = chairs[index] as Chair;
      const number = chair.holder.read(current);
      const mode = chair.traits.at(number) & MODE_MASK;
      let box = chair.box.read(current);
      let stimulus = 0;
      if (mode === MODE.receives) {
        if (box === 0) continue;
        stimulus = chair.fronts.at(box);
        const rest = chair.rests.at(box);
        box = rest < 0 ? chair.restOf(box) : rest;
      } else if (mode === MODE.accesses) stimulus = this.contentsFor(chair.holders[number] as Local);
      else if (mode !== MODE.acts) continue;
      isBusy = true;
      const list = chair.steps.get(number, stimulus) || program.compile(chair, number, stimulus);
      const words = program.words.data;
      let step = list + LIST.length;
      for (let left = words[list + LIST.count] as number; left > 0; left--) {
        if (table.isCramped || !this.take(state, chair, box, step, holder >= 0)) return false;
        step += STEP.length + 3 * (words[step + STEP.effects] as number);
        degree++;
      }
    }
    this.budget.charge(3 * degree + (chairs.length >> 1));
    if (holder >= 0) return true;
    this.transitionCount += degree;
    if (!isBusy && this.atRest) this.raise(this.atRest, state, 0);
    if (this.invariants) for (const alarm of this.invariants.violatedIn(current)) this.raise(alarm, state, 0);
    return true;
  }

  /** Makes one step of the actor in the chair, whose mailbox is then `box`. */
  private take(state: number, chair: Chair, box: number, step: number, isInTurn: boolean): boolean {
    const { table, current, next } = this;
    const { chairs } = this.program;
    const words = this.program.words.data;
    const flags = words[step + STEP.flags] as number;
    for (let index = 0; index < table.stride; index++) next[index] = current[index] as number;
    chair.holder.write(next, words[step + STEP.next] as number);
    chair.box.write(next, (flags & FLAG.ends) === 0 ? box : 0);
    const end = step + STEP.length + 3 * (words[step + STEP.effects] as number);
    for (let at = step + STEP.length; at < end; at += 3) {
      const target = chairs[words[at + 1] as number] as Chair;
      const operand = words[at + 2] as number;
      if (words[at] === EFFECT.place) {
        target.holder.write(next, operand);
        continue;
      }
      const traits = target.traits.at(target.holder.read(next));
      if ((traits & MODE_MASK) === MODE.ended) {
        this.bounce(target, [operand], false, state, step);
        continue;
      }
      const longer = target.enqueue(target.box.read(next), operand);
      if (table.isCramped) return false;
      target.box.write(next, longer);
      const size = target.sizes.at(longer);
      const isRunning = words[at] === EFFECT.sendWhileRunning || (this.keepsSlot && (traits & IN_TURN) !== 0);
      const slots = isRunning ? size + 1 : size;
      if (size > target.peak || slots > target.slots) this.measure(target, size, slots, state, step);
    }
    if (flags > FLAG.claims) {
      for (const alarm of this.program.alarms.get(step) ?? []) this.raise(alarm, state, step);
      if ((flags & FLAG.ends) !== 0) this.bounce(chair, chair.messagesIn(box).reverse(), true, state, step);
    }
    this.add(state, step, isInTurn || (flags & FLAG.claims) !== 0);
    return true;
  }

  private add(parent: number, step: number, mayBeInTurn: boolean): void {
    if (!this.table.add(this.next, parent, step)) return;
    if (mayBeInTurn && this.holderOf(this.next) >= 0) this.transientCount++;
    else this.budget.states++;
  }

  /** The chair of the actor that goes on before all others, or -1. */
  private holderOf(state: Int32Array): number {
    const { chairs } = this.program;
    let best: Claim = CLAIM.none;
    let holder = -1;
    for (let index = 0; index < chairs.length; index++) {
      const chair = chairs[index] as Chair;
      const claim = (chair.traits.at(chair.holder.read(state)) >> CLAIM_SHIFT) as Claim;
      if (claim === CLAIM.none || !outranks(claim, best)) continue;
      best = claim;
      holder = index;
    }
    return holder;
  }

  private contentsFor({ pending }: Local): number {
    return pending.kind === "access" ? this.program.chair(pending.record).holder.read(this.current) : 0;
  }

  /** Messages for an actor that has ended. */
  private bounce(chair: Chair, ids: readonly number[], waiting: boolean, state: number, step: number): void {
    const { self, pending } = chair.holders[chair.holder.read(this.next)] as Local;
    if (pending.kind !== "terminated") return;
    this.budget.charge(ids.length);
    const { machine } = this.stepper;
    for (const id of new Set(ids)) {
      const alarm = machine.undelivered(present(machine.messages[id]), self.site, waiting);
      if (alarm) this.raise(alarm, state, step);
    }
  }

  private measure(chair: Chair, size: number, slots: number, state: number, step: number): void {
    if (size > chair.peak) this.peakSightings.set(chair, this.sighting(state, step));
    chair.peak = Math.max(chair.peak, size);
    chair.slots = Math.max(chair.slots, slots);
    const alarm = overflow((chair.identity as ActorId).site, slots);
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
      return steps.reverse().map((step) => this.program.decode(step));
    };
    return { path };
  }
}
