import { splitMailbox } from "../../mailboxes/channels.js";
import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import { multisetMailbox } from "../../mailboxes/multiset.js";
import { rearranged } from "../../model/actor-machine.js";
import type { Alarm } from "../../model/alarms.js";
import { alarmOf, overflow } from "../../model/event-alarms.js";
import type { Interned } from "../../model/events.js";
import {
  hasEnded,
  isHandling,
  type Local,
  type Message,
  rearranges,
  type Step,
  type Stimulus,
} from "../../model/events.js";
import type { ActorId, Identity } from "../../model/identities.js";
import type { Renaming } from "../../model/renaming.js";
import type { ActorSite, ProgramPoint } from "../../model/sites.js";
import type { Stepper } from "../../model/stepping.js";
import type { Sent } from "../../model/system.js";
import { CLAIM, claimOf } from "../../model/turns.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { Interner } from "../../support/vector-table.js";
import type {
  ActorMove,
  Arrival,
  Component,
  Process,
  SentMessage,
  SharedRecord,
  Slot,
  SlotEffect,
} from "./components.js";
import { type Mailbox, MailboxTable } from "./mailbox-table.js";
import { SummaryProcess } from "./summary-process.js";
import type { Turns } from "./turns.js";

const NONE: readonly never[] = [];

/** For a site that `isUnordered`. It lists each copy of a message, so that a box can be made again from its list. */
const BAG: ReturnType<typeof multisetMailbox> = {
  ...multisetMailbox(),
  messages: (counts) => counts.flatMap(([message, count]) => Array.from({ length: count }, () => message)),
};

/** Numbers the slots, the components and the moves of one search, and computes each of them once. */
export class ComponentSpace {
  readonly slots: Slot[] = [];
  /** By id, from 1. */
  readonly components: (Component | undefined)[] = [undefined];
  /** By id. */
  readonly moves: ActorMove[] = [];
  readonly summaries = new Map<Slot, SummaryProcess>();
  readonly handled = new Set<ProgramPoint>();
  /** Where the running message still counts against the bound: the least declared bound that would do for each site. */
  readonly queueSizes = new Map<ActorSite, number>();
  private readonly whileRunning = new Map<Message, SentMessage>();
  private readonly slotOf = new Map<Identity, Slot>();
  private readonly tables = new Map<MailboxAbstraction, MailboxTable>();
  private readonly processes = new Interner<Process>();
  private readonly records = new Map<Interned, SharedRecord>();
  /** There are none until a signal is sent. */
  private loads: Map<Mailbox, number> | undefined;

  constructor(
    readonly stepper: Stepper,
    private readonly mailboxFor: (site: ActorSite) => MailboxAbstraction,
    /** Slots are numbered from here. */
    private readonly firstSlot: number,
    private readonly summarizeFrom: number | undefined,
    /** For a language with whole turns: who may move in a state. */
    readonly turns?: Turns,
  ) {}

  get width(): number {
    return this.firstSlot + this.slots.length;
  }

  slot(identity: Identity): Slot {
    return remember(this.slotOf, identity, () => {
      const slot = { index: this.width, identity, peak: 0, peakAt: undefined };
      this.slots.push(slot);
      return slot;
    });
  }

  /** An actor with an empty mailbox. */
  withEmptyMailbox(local: Local): Process {
    const { site } = local.self;
    const abstraction = site.isUnordered ? (BAG as MailboxAbstraction) : this.mailboxFor(site);
    const table = remember(this.tables, abstraction, () => {
      const { messages, system, budget } = this.stepper.machine;
      const { order } = system.delivery;
      const channelOf = (id: number): number => (order === "pairwise" ? present(messages[id]?.sender).id : id);
      return new MailboxTable(order === "fifo" ? abstraction : splitMailbox(abstraction, channelOf), budget);
    });
    return this.process(local, table.empty);
  }

  summary(actor: ActorId): SummaryProcess {
    return remember(this.summaries, this.slot(actor), () =>
      this.register(
        (id) =>
          new SummaryProcess(id, actor.site, this.stepper, (summary, step, alarms) =>
            this.move(summary, step, alarms, false),
          ),
      ),
    );
  }

  /** The moves of a component in a state, which is `vector` up to `length`. */
  movesOf(component: Component, vector: Int32Array, length: number): readonly ActorMove[] {
    if (component.kind === "record") return NONE;
    if (component.kind === "summary") {
      component.saturate();
      const accesses = component.accessors.flatMap((local) => {
        const record = this.accessed(local, vector, length);
        return record ? component.access(local, record.contents) : NONE;
      });
      this.stepper.machine.budget.charge(component.accessors.length * 4);
      return [...component.moves, ...accesses];
    }
    const { local, mailbox } = component;
    if (local.pending.kind === "access") {
      const record = this.accessed(local, vector, length);
      component.accesses ??= new Map();
      return record
        ? remember(component.accesses, record.id, () => this.stepsOf(component, record.contents, mailbox))
        : NONE;
    }
    const { messages, system } = this.stepper.machine;
    const receive = (message: number, rest: Mailbox): ActorMove[] => [
      ...this.stepsOf(component, messages[message], rest),
      ...(system.delivery.duplicating ? this.stepsOf(component, messages[message], mailbox, true) : NONE),
    ];
    component.moves =
      local.pending.kind === "receive"
        ? mailbox.dequeue().flatMap(([message, rest]) => receive(message, rest))
        : this.stepsOf(component, undefined, mailbox);
    return component.moves;
  }

  /** What becomes of a component when a message arrives. */
  arrive(component: Process | SummaryProcess, sent: SentMessage): Arrival {
    const known = component.kind === "process" && component.arrivals?.get(sent);
    if (known) return known;
    const { machine } = this.stepper;
    const { messages, system } = machine;
    const message = present(messages[sent.id]);
    if (component.kind === "summary") {
      component.post(message);
      return { next: component, size: 0, alarm: undefined };
    }
    component.arrivals ??= new Map();
    const { self, pending } = component.local;
    // If this actor is later joined by a second of its site, whatever it was sent may still be waiting.
    if (self.summary) this.summary(self).post(message);
    const next = hasEnded(component.local)
      ? component
      : this.process(component.local, this.enqueue(component.mailbox, sent));
    if (message.isSignal) this.loads ??= new Map();
    const size = this.loadOf(next.mailbox);
    const collapsed =
      this.summarizeFrom !== undefined && self.summary && size >= this.summarizeFrom ? this.summary(self) : undefined;
    collapsed?.admit(component.local);
    let queueSize = size;
    if (system.semantics.runningKeepsSlot) {
      if (sent.whileRunning || isHandling(component.local)) queueSize++;
      this.queueSizes.set(self.site, Math.max(queueSize, this.queueSizes.get(self.site) ?? 0));
    }
    const arrival: Arrival = {
      next: collapsed ?? next,
      size,
      alarm:
        pending.kind === "terminated" ? machine.undelivered(message, self.site, false) : overflow(self.site, queueSize),
    };
    component.arrivals.set(sent, arrival);
    return arrival;
  }

  /** How many of its messages count for a bound. */
  loadOf(mailbox: Mailbox): number {
    const { messages } = this.stepper.machine;
    if (!this.loads) return mailbox.size;
    return remember(this.loads, mailbox, () => mailbox.messages().filter((id) => !messages[id]?.isSignal).length);
  }

  /** The component with other names in it. Its mailbox must be exact. */
  renamed(component: Component, rename: Renaming): Component {
    const { names, messages } = this.stepper.machine;
    if (component.kind === "record") return this.record(names.renameValue(component.contents, rename));
    const { local, mailbox } = component as Process;
    const waiting = mailbox.messages().map((id) => names.renameMessage(present(messages[id]), rename));
    return this.process(
      names.renameLocal(local, rename),
      waiting.reduce((box, { id }) => box.enqueue(id), mailbox.table.empty),
    );
  }

  *traffic(): Iterable<Sent> {
    for (const { actor, events } of this.moves) {
      for (const event of events)
        if (event.kind === "send" && !event.lost)
          yield { from: actor.site, to: event.receiver.site, send: event.site, tag: event.message.tag };
    }
  }

  /** Forgets the moves that the growth of the store has outdated, and returns the components that have new ones. */
  refresh(): Set<number> {
    const outdated = new Set<number>();
    for (const component of this.components) {
      if (component?.kind === "summary" && component.locals.size > 0 && component.refresh()) outdated.add(component.id);
      if (component?.kind !== "process" || !component.sources?.some((steps) => steps.stale)) continue;
      component.moves = component.accesses = component.sources = undefined;
      outdated.add(component.id);
    }
    this.stepper.machine.budget.charge(this.components.length);
    return outdated;
  }

  protected enqueue(mailbox: Mailbox, sent: SentMessage): Mailbox {
    if (!rearranges(sent)) return mailbox.enqueue(sent.id);
    const { machine } = this.stepper;
    const waiting = mailbox.messages().map((id) => present(machine.messages[id]));
    return rearranged(machine, waiting, sent).reduce((box, { id }) => box.enqueue(id), mailbox.table.empty);
  }

  /** A record that does not exist in this state can only have been reached through the global store. */
  private accessed({ pending }: Local, vector: Int32Array, length: number): SharedRecord | undefined {
    const index = pending.kind === "access" ? this.slot(pending.record).index : length;
    const component = index < length ? this.components[vector[index] ?? 0] : undefined;
    return component?.kind === "record" ? component : undefined;
  }

  protected stepsOf(process: Process, stimulus: Stimulus, mailbox: Mailbox, repeat = false): ActorMove[] {
    const { machine } = this.stepper;
    const steps = this.stepper.steps(process.local, stimulus);
    if (machine.isApproximate) process.sources = [...(process.sources ?? []), steps];
    return steps.list.map((step) => {
      const { self, pending } = step.next;
      const left = pending.kind === "terminated" ? [...new Set(mailbox.messages())] : NONE;
      const letters = left.flatMap((id) => machine.undelivered(present(machine.messages[id]), self.site, true) ?? []);
      return this.move(
        this.process(step.next, hasEnded(step.next) ? mailbox.table.empty : mailbox),
        step,
        letters,
        repeat,
        process.local,
      );
    });
  }

  protected move(
    component: Process | SummaryProcess,
    { events, next }: Step,
    raised: readonly Alarm[],
    repeat: boolean,
    from?: Local,
  ): ActorMove {
    const actor = next.self;
    const countsRunning = from?.hasBehavior && this.stepper.machine.system.semantics.runningKeepsSlot;
    const asSent = (message: Message, receiver: ActorId): SentMessage =>
      countsRunning && receiver === actor
        ? remember(this.whileRunning, message, (): SentMessage => ({ ...message, whileRunning: true }))
        : message;
    const effects: SlotEffect[] = [];
    let alarms = raised.length > 0 ? raised : NONE;
    for (const event of events) {
      const alarm = alarmOf(event, actor.site);
      if (alarm) alarms = [...alarms, alarm];
      if (event.kind === "receive" && event.handler) this.handled.add(event.handler);
      else if (event.kind === "send" && !event.lost)
        effects.push({
          kind: "send",
          slot: this.slot(event.receiver),
          message: asSent(event.message, event.receiver),
        });
      else if (event.kind === "create")
        effects.push({
          kind: "create",
          slot: this.slot(event.child.self),
          component: this.withEmptyMailbox(event.child),
        });
      else if (event.kind === "publish")
        effects.push({ kind: "publish", slot: this.slot(event.record), component: this.record(event.contents) });
    }
    this.stepper.machine.budget.charge(20 + events.length);
    const { index: slot } = this.slot(actor);
    const move = { id: this.moves.length, actor, slot, events, next, repeat, component: component.id, effects, alarms };
    this.moves.push(move);
    return move;
  }

  protected process(local: Local, mailbox: Mailbox): Process {
    return this.processes.intern([local.id, mailbox.id], NONE, () => {
      this.stepper.machine.budget.charge(30);
      const blank = { moves: undefined, accesses: undefined, arrivals: undefined, sources: undefined };
      const claim = this.turns ? claimOf(local, this.stepper.stepping === "turn") : CLAIM.none;
      return this.register((id): Process => ({ kind: "process", id, local, mailbox, claim, ...blank }));
    });
  }

  private record(contents: Interned): SharedRecord {
    return remember(this.records, contents, () => this.register((id) => ({ kind: "record", id, contents })));
  }

  private register<T extends Component>(make: (id: number) => T): T {
    const component = make(this.components.length);
    this.components.push(component);
    return component;
  }
}
