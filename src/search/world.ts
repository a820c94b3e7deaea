import { splitMailbox } from "../mailboxes/channels.js";
import type { MailboxAbstraction } from "../mailboxes/mailbox.js";
import type { Alarm } from "../model/alarms.js";
import { alarmOf, overflow } from "../model/event-alarms.js";
import type { Interned } from "../model/events.js";
import { hasEnded, isHandling, type Local, type Message, type Step, type Stimulus } from "../model/events.js";
import type { ActorId, Identity } from "../model/identities.js";
import type { Renaming } from "../model/renaming.js";
import type { ActorSite, ProgramPoint } from "../model/sites.js";
import type { Stepper } from "../model/stepping.js";
import { CLAIM, claimOf } from "../model/turns.js";
import { remember } from "../support/collections.js";
import { present } from "../support/errors.js";
import { Interner } from "../support/vector-table.js";
import { Crowd } from "./crowd.js";
import type { Sent } from "./exploration.js";
import { type Mailbox, MailboxTable } from "./mailbox-table.js";
import type { Arrival, Effect, Move, Occupant, Parcel, Process, Seat, SharedRecord } from "./process.js";
import type { Turns } from "./turns.js";

const NONE: readonly never[] = [];

/** Numbers the seats, the occupants and the moves of one search, and computes each of them once. */
export class World {
  readonly seats: Seat[] = [];
  /** By id, from 1. */
  readonly occupants: (Occupant | undefined)[] = [undefined];
  /** By id. */
  readonly moves: Move[] = [];
  readonly crowds = new Map<Seat, Crowd>();
  readonly handled = new Set<ProgramPoint>();
  /** Where the running message keeps its slot: the least declared bound that would do for each site. */
  readonly slots = new Map<ActorSite, number>();
  private readonly crowded = new Map<Message, Parcel>();
  private readonly seatOf = new Map<Identity, Seat>();
  private readonly tables = new Map<MailboxAbstraction, MailboxTable>();
  private readonly processes = new Interner<Process>();
  private readonly records = new Map<Interned, SharedRecord>();

  constructor(
    readonly stepper: Stepper,
    private readonly mailboxFor: (site: ActorSite) => MailboxAbstraction,
    /** Seats are numbered from here. */
    private readonly firstSeat: number,
    private readonly crowdFrom: number | undefined,
    /** For a language with whole turns: who may move in a state. */
    readonly turns?: Turns,
  ) {}

  get width(): number {
    return this.firstSeat + this.seats.length;
  }

  seat(identity: Identity): Seat {
    return remember(this.seatOf, identity, () => {
      const seat = { index: this.width, identity, peak: 0, peakAt: undefined };
      this.seats.push(seat);
      return seat;
    });
  }

  /** An actor with an empty mailbox. */
  newborn(local: Local): Process {
    const abstraction = this.mailboxFor(local.self.site);
    const table = remember(this.tables, abstraction, () => {
      const { messages, system, budget } = this.stepper.machine;
      const { order } = system.delivery;
      const channelOf = (id: number): number => (order === "pairwise" ? present(messages[id]?.sender).id : id);
      return new MailboxTable(order === "fifo" ? abstraction : splitMailbox(abstraction, channelOf), budget);
    });
    return this.process(local, table.empty);
  }

  crowd(actor: ActorId): Crowd {
    return remember(this.crowds, this.seat(actor), () =>
      this.register(
        (id) => new Crowd(id, actor.site, this.stepper, (crowd, step, alarms) => this.move(crowd, step, alarms, false)),
      ),
    );
  }

  /** The moves of an occupant in a state, which is `vector` up to `length`. */
  movesOf(occupant: Occupant, vector: Int32Array, length: number): readonly Move[] {
    if (occupant.kind === "record") return NONE;
    if (occupant.kind === "crowd") {
      occupant.saturate();
      const accesses = occupant.accessors.flatMap((local) => {
        const record = this.accessed(local, vector, length);
        return record ? occupant.access(local, record.contents) : NONE;
      });
      this.stepper.machine.budget.charge(occupant.accessors.length * 4);
      return [...occupant.moves, ...accesses];
    }
    const { local, mailbox } = occupant;
    if (local.pending.kind === "access") {
      const record = this.accessed(local, vector, length);
      occupant.accesses ??= new Map();
      return record
        ? remember(occupant.accesses, record.id, () => this.stepsOf(occupant, record.contents, mailbox))
        : NONE;
    }
    const { messages, system } = this.stepper.machine;
    const receive = (message: number, rest: Mailbox): Move[] => [
      ...this.stepsOf(occupant, messages[message], rest),
      ...(system.delivery.duplicating ? this.stepsOf(occupant, messages[message], mailbox, true) : NONE),
    ];
    occupant.moves =
      local.pending.kind === "receive"
        ? mailbox.dequeue().flatMap(([message, rest]) => receive(message, rest))
        : this.stepsOf(occupant, undefined, mailbox);
    return occupant.moves;
  }

  /** What becomes of an occupant when a message arrives. */
  arrive(occupant: Process | Crowd, parcel: Parcel): Arrival {
    const known = occupant.kind === "process" && occupant.arrivals?.get(parcel);
    if (known) return known;
    const { machine } = this.stepper;
    const { messages, system } = machine;
    const message = present(messages[parcel.id]);
    if (occupant.kind === "crowd") {
      occupant.post(message);
      return { next: occupant, size: 0, alarm: undefined };
    }
    occupant.arrivals ??= new Map();
    const { self, pending } = occupant.local;
    // If this actor is later joined by a second of its site, whatever it was sent may still be waiting.
    if (self.summary) this.crowd(self).post(message);
    const next = hasEnded(occupant.local)
      ? occupant
      : this.process(occupant.local, this.enqueue(occupant.mailbox, parcel));
    const { size } = next.mailbox;
    const collapsed =
      this.crowdFrom !== undefined && self.summary && size >= this.crowdFrom ? this.crowd(self) : undefined;
    collapsed?.admit(occupant.local);
    let slots = size;
    if (system.semantics.runningKeepsSlot) {
      if (parcel.crowded || isHandling(occupant.local)) slots++;
      this.slots.set(self.site, Math.max(slots, this.slots.get(self.site) ?? 0));
    }
    const arrival: Arrival = {
      next: collapsed ?? next,
      size,
      alarm:
        pending.kind === "terminated" ? machine.undelivered(message, self.site, false) : overflow(self.site, slots),
    };
    occupant.arrivals.set(parcel, arrival);
    return arrival;
  }

  /** The occupant with other names in it. Its mailbox must be exact. */
  renamed(occupant: Occupant, rename: Renaming): Occupant {
    const { names, messages } = this.stepper.machine;
    if (occupant.kind === "record") return this.record(names.renameValue(occupant.contents, rename));
    const { local, mailbox } = occupant as Process;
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

  /** Forgets the moves that the growth of the store has outdated, and returns the occupants that have new ones. */
  refresh(): Set<number> {
    const outdated = new Set<number>();
    for (const occupant of this.occupants) {
      if (occupant?.kind === "crowd" && occupant.locals.size > 0 && occupant.refresh()) outdated.add(occupant.id);
      if (occupant?.kind !== "process" || !occupant.sources?.some((steps) => steps.stale)) continue;
      occupant.moves = occupant.accesses = occupant.sources = undefined;
      outdated.add(occupant.id);
    }
    this.stepper.machine.budget.charge(this.occupants.length);
    return outdated;
  }

  protected enqueue(mailbox: Mailbox, parcel: Parcel): Mailbox {
    return mailbox.enqueue(parcel.id);
  }

  /** A record that does not exist in this state can only have been reached through the global store. */
  private accessed({ pending }: Local, vector: Int32Array, length: number): SharedRecord | undefined {
    const index = pending.kind === "access" ? this.seat(pending.record).index : length;
    const occupant = index < length ? this.occupants[vector[index] ?? 0] : undefined;
    return occupant?.kind === "record" ? occupant : undefined;
  }

  protected stepsOf(process: Process, stimulus: Stimulus, mailbox: Mailbox, repeat = false): Move[] {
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
    occupant: Process | Crowd,
    { events, next }: Step,
    raised: readonly Alarm[],
    repeat: boolean,
    from?: Local,
  ): Move {
    const actor = next.self;
    const keepsSlot = from?.hasBehavior && this.stepper.machine.system.semantics.runningKeepsSlot;
    const parcelOf = (message: Message, receiver: ActorId): Parcel =>
      keepsSlot && receiver === actor
        ? remember(this.crowded, message, (): Parcel => ({ ...message, crowded: true }))
        : message;
    const effects: Effect[] = [];
    let alarms = raised.length > 0 ? raised : NONE;
    for (const event of events) {
      const alarm = alarmOf(event, actor.site);
      if (alarm) alarms = [...alarms, alarm];
      if (event.kind === "receive" && event.handler) this.handled.add(event.handler);
      else if (event.kind === "send" && !event.lost)
        effects.push({
          kind: "send",
          seat: this.seat(event.receiver),
          message: parcelOf(event.message, event.receiver),
        });
      else if (event.kind === "create")
        effects.push({ kind: "create", seat: this.seat(event.child.self), occupant: this.newborn(event.child) });
      else if (event.kind === "publish")
        effects.push({ kind: "publish", seat: this.seat(event.record), occupant: this.record(event.contents) });
    }
    this.stepper.machine.budget.charge(20 + events.length);
    const { index: seat } = this.seat(actor);
    const move = { id: this.moves.length, actor, seat, events, next, repeat, occupant: occupant.id, effects, alarms };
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

  private register<T extends Occupant>(make: (id: number) => T): T {
    const occupant = make(this.occupants.length);
    this.occupants.push(occupant);
    return occupant;
  }
}
