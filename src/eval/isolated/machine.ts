import type { ActorMachine, MachineLabels, MachineOptions } from "../../model/actor-machine.js";
import type { Budget } from "../../model/budget.js";
import { deadLetter } from "../../model/event-alarms.js";
import type { Fault } from "../../model/events.js";
import { oldestFirst } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import type { IsolatedActors } from "./actor-system.js";
import { ActorRules } from "./actors.js";
import { enter } from "./calls.js";
import type { LinkedProcedure } from "./code.js";
import type { Concrete, ContextOptions } from "./context.js";
import { Context } from "./context.js";
import type { OwnedLocal, OwnedMessage, OwnedStep, OwnedStimulus } from "./events.js";
import { Interpreter } from "./interpreter.js";
import { OwnedLabels } from "./labels.js";
import { Locals } from "./locals.js";
import { Names } from "./names.js";
import { OwnedPropositions } from "./propositions.js";
import type { Store } from "./store.js";
import { Thread } from "./thread.js";
import { OwnedTiming } from "./timing.js";
import type { OwnedValue, OwnedValues } from "./values.js";

/** After this much local computation an actor pauses, so that one endless loop cannot starve a search. */
const INSTRUCTIONS_PER_PAUSE = 10_000;
const FORKS_PER_PAUSE = 500;
/** A loop that never forks is noticed by comparing the thread with its past at every so many calls or rounds. */
const CALLS_PER_CHECK = 64;
const INSTRUCTIONS_PER_FAST_STEP = 300;
const TO_SEND = { contents: undefined };
const COMPUTE = { kind: "compute" } as const;

/** Runs the code of one actor, concretely or as abstractly as its options say. */
export class IsolatedMachine implements ActorMachine {
  readonly values: OwnedValues;
  readonly store: Store;
  readonly messages: readonly OwnedMessage[];
  readonly names: Names;
  readonly budget: Budget;
  readonly timing: OwnedTiming;
  readonly propositions: OwnedPropositions | undefined;
  readonly labels: MachineLabels;
  readonly undelivered = deadLetter;
  private readonly options: ContextOptions;
  private readonly context: Context;
  private readonly locals: Locals;
  private readonly actors: ActorRules;
  private readonly interpreter: Interpreter;

  constructor(
    readonly system: IsolatedActors,
    { budget, widening, inputs, naming, blurred, smallSteps }: MachineOptions,
    concrete?: Concrete,
  ) {
    const { code, identities } = system;
    // In a concrete run the scheduler, not the machine, decides which messages are lost.
    const delivery = concrete ? { ...system.delivery, lossy: false } : system.delivery;
    this.options = { code, identities, delivery, budget, widening, inputs, naming, blurred, smallSteps, concrete };
    const context = new Context(this.options);
    this.budget = budget;
    this.context = context;
    this.values = context.values;
    this.store = context.store;
    this.locals = new Locals(context);
    this.actors = new ActorRules(context, this.locals);
    this.names = new Names(context, this.locals, this.actors);
    this.messages = this.actors.messages;
    this.interpreter = new Interpreter(context, this.actors);
    this.timing = new OwnedTiming(context, this.locals);
    this.propositions = code.program.specification && new OwnedPropositions(code, this);
    this.labels = new OwnedLabels(system.semantics);
  }

  get isApproximate(): boolean {
    return this.values.approximate;
  }

  start(): OwnedLocal {
    const { code, identities } = this.options;
    const self = identities.exact(code.mainSite, undefined, 0);
    return this.locals.freeze(new Thread(self, undefined, [], 0, code.main.entry, this.values.void), COMPUTE);
  }

  advance(local: OwnedLocal, stimulus: OwnedStimulus): OwnedStep[] {
    return this.act(local, stimulus).flatMap((thread) => this.settle(thread));
  }

  /**
   * A macro step in one go, with no local state between its sends. It gives up, and has changed nothing that matters, if
   * the step forks, is long, or does more than receive and send.
   */
  fastStep(local: OwnedLocal, stimulus: OwnedStimulus, isWholeTurn: boolean): OwnedStep | undefined {
    const { budget, widening } = this.options;
    const { kind } = local.pending;
    if ((kind !== "receive" && kind !== "send") || Number.isFinite(widening.limit) || this.store.isUsed)
      return undefined;
    const thread = this.locals.thaw(local);
    if (stimulus && "tag" in stimulus) this.actors.receive(thread, stimulus);
    let maySend = true;
    for (let fuel = INSTRUCTIONS_PER_FAST_STEP; fuel > 0; fuel--) {
      const { pending } = thread;
      if (pending && !(pending.kind === "send" && maySend)) {
        if (pending.kind !== "receive" && (maySend || pending.kind === "create")) return undefined;
        return { events: oldestFirst(thread.events), next: this.locals.freeze(thread, pending) };
      }
      budget.spend(5);
      thread.pending = undefined;
      if (pending) maySend = isWholeTurn;
      const forks = this.interpreter.step(thread, pending && TO_SEND);
      if (forks && (forks.length !== 1 || forks[0] !== thread)) return undefined;
    }
    return undefined;
  }

  /** Every way in which a routine without calls or loops can turn out. */
  test(routine: LinkedProcedure, operands: readonly OwnedValue[]): Set<boolean | Fault> {
    const { context, values, options } = this;
    const outcomes = new Set<boolean | Fault>();
    const self = options.identities.exact(options.code.mainSite, undefined, 0);
    const threads = [new Thread(self, undefined, [], 0, routine.entry, values.void)];
    for (const thread of threads) enter(context, thread, routine, [], operands);
    for (let thread = threads.pop(); thread; thread = threads.pop()) {
      const { at, pending } = thread;
      options.budget.charge(5);
      if (pending?.kind === "fail") outcomes.add(pending.fault);
      else if (at.kind !== "return") threads.push(...(this.interpreter.step(thread) ?? [thread]));
      else if (context.operand(thread, at.value).kind === "stored")
        threads.push(...(context.force(thread, [at.value]) ?? []));
      else outcomes.add(context.operand(thread, at.value) !== values.false);
    }
    return outcomes;
  }

  private act(local: OwnedLocal, stimulus: OwnedStimulus): Thread[] {
    const { pending } = local;
    const thread = this.locals.thaw(local);
    switch (pending.kind) {
      case "receive":
        if (!stimulus || !("tag" in stimulus)) return [];
        this.actors.receive(thread, stimulus);
        return [thread];
      case "stop":
      case "fail":
        thread.emit(
          pending.kind === "stop" ? { kind: "stop", site: pending.site } : { kind: "fail", fault: pending.fault },
        );
        thread.pending = { kind: pending.kind === "stop" ? "terminated" : "failed" };
        return [thread];
      case "compute":
        return this.options.smallSteps ? [...(this.interpreter.step(thread) ?? [thread])] : [thread];
      case "send":
      case "create":
      case "delay":
      case "access": {
        const permission = { contents: stimulus && "fields" in stimulus ? stimulus : undefined };
        const { at } = thread;
        // A thread that is still at the instruction has only chosen a value for one of its operands.
        const perform = (current: Thread): Thread[] =>
          (this.interpreter.step(current, permission) ?? [current]).flatMap((next) =>
            next.at === at && !next.pending ? perform(next) : [next],
          );
        return perform(thread);
      }
      case "spin":
      case "terminated":
      case "failed":
        return [];
    }
  }

  /** Runs local code on every path until each comes to rest. If none does, the events so far still happen. */
  private settle(first: Thread): OwnedStep[] {
    const { locals, interpreter } = this;
    const { budget, smallSteps } = this.options;
    const steps = new Map<OwnedLocal, OwnedStep>();
    const seen = new Set<OwnedLocal>();
    const isNew = (thread: Thread): boolean => seen.size < seen.add(locals.freeze(thread, COMPUTE)).size;
    const before = first.events;
    const queue = [first];
    let fuel = smallSteps ? 0 : INSTRUCTIONS_PER_PAUSE;
    let calls = 0;

    threads: for (const thread of queue) {
      for (; !thread.pending && fuel > 0 && queue.length < FORKS_PER_PAUSE; fuel--) {
        budget.spend(5);
        const forks = interpreter.step(thread);
        if (forks && (forks.length !== 1 || forks[0] !== thread)) {
          budget.charge(20 * forks.length);
          for (const next of forks) if (next.pending || isNew(next)) queue.push(next);
          continue threads;
        }
        const called =
          !forks && !thread.pending && (thread.at === thread.at.routine.entry || thread.at.kind === "loop");
        if (called && ++calls % CALLS_PER_CHECK === 0 && !isNew(thread)) continue threads;
      }
      const next = locals.freeze(thread, thread.pending ?? COMPUTE);
      if (!steps.has(next)) steps.set(next, { events: oldestFirst(thread.events), next });
    }
    if (steps.size > 0) return [...steps.values()];
    const events = oldestFirst(this.options.concrete ? first.events : before);
    if (this.options.code.program.semantics.interleaving !== "turn")
      return [{ events, next: locals.freeze(first, { kind: "spin" }) }];
    // A turn that never ends stops every actor. A coarse search can take a loop for one that ends, and so not see that.
    let { at, caller } = first;
    for (; caller.kind === "frame"; caller = present(caller.fields.at(-1))) at = caller.at;
    const { procedure, span } = at.routine;
    const fault = { message: `${procedure.name} runs into a loop that never ends`, span, related: [], endless: true };
    return [{ events, next: locals.freeze(first, seen.size > 0 ? { kind: "fail", fault } : { kind: "spin" }) }];
  }
}
