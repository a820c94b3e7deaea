/** An actor whose messages wait in a mailbox, and which handles each in a task of its own. */

import { isReliableFifo } from "../../mailboxes/delivery.js";
import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import type { Alarm, ReceiverEnded } from "../../model/alarms.js";
import { Actor, type ActorData, createEnvelope, type Envelope, loseActor, originOf } from "./actor.js";
import { Ask, stalledAsks } from "./asks.js";
import { receiptsOf } from "./delivery.js";
import { escapeAll } from "./escape.js";
import { crash } from "./faults.js";
import type { Value } from "./heap.js";
import { Inbox } from "./inbox.js";
import type { Runtime } from "./runtime.js";
import { Halt, type Thrown } from "./signals.js";
import { Turn, tagOf, UNDEFINED_TAG } from "./turn.js";
import { ANY_SORT, Sort, type Type } from "./types.js";
import { Unknown } from "./unknown.js";
import { isFunction, Plain } from "./values.js";
import type { Move } from "./world.js";

const WORK_PER_CREATE = 400;

export type AsyncData = ActorData & {
  inbox: Inbox;
  /** It is in a turn, so its mailbox waits. */
  busy: boolean;
  parent: AsyncActor | undefined;
  children: AsyncActor[];
};

export function asyncData(runtime: Runtime, name: string, parent: AsyncActor | undefined): AsyncData {
  return {
    site: runtime.at,
    name,
    life: "running",
    open: false,
    inbox: new Inbox(runtime),
    busy: false,
    parent,
    children: [],
  };
}

export abstract class AsyncActor<D extends AsyncData = AsyncData> extends Actor<D> {
  /** Whether the library runs ready actors first come, first served. If so, only that order confirms a finding. */
  abstract readonly isOrdered: boolean;
  /** The epoch in which it was made or last got a message. */
  private touched = this.epoch;

  /** Starts the turn. It ends with a call of `finish`, at once or later. */
  protected abstract handle(runtime: Runtime, turn: Turn): void;

  /** The declared type of its messages, or nothing if it takes none. */
  protected abstract messageType(runtime: Runtime): Type | undefined;

  /** What it holds of the program, which is given up if it is evicted. */
  protected abstract release(): Value[];

  /** It is above the actors at the top, and handles no messages. */
  abstract readonly isSystem: boolean;

  get parent(): Actor | undefined {
    return this.data.parent?.isSystem ? undefined : this.data.parent;
  }

  get takesOutside(): boolean {
    return this.isOpen;
  }

  protected register(runtime: Runtime, givenName: Value): void {
    if (runtime.journal) runtime.journal.adopt(this, this.parent, givenName);
    else this.data.parent?.edit().children.push(this);
    // A search pays for each object of a state, but nothing else would end a run that only creates actors.
    if (runtime.path.script) runtime.budget.spend(WORK_PER_CREATE);
    runtime.world.edit().actors.push(this);
    this.measure(runtime, 0);
    runtime.turn?.acted();
  }

  /** Sends it a message from the code that is running. */
  tell(runtime: Runtime, message: Value, sender?: Value): void {
    if (message instanceof Plain && !isFunction(message) && !message.data.kept && message.pin === undefined)
      message.edit().kept = true;
    const envelope = createEnvelope(runtime, { message, tag: tagOf(message), origin: originOf(runtime), sender });
    if (sender instanceof Ask && sender.data.tag === "") sender.edit().tag = envelope.name;
    this.post(runtime, envelope);
  }

  post(runtime: Runtime, envelope: Envelope, from = runtime.actor): void {
    runtime.turn?.acted();
    this.announce(runtime, envelope);
    if (runtime.journal) return void runtime.journal.post(this, envelope);
    const { life, inbox } = this.data;
    if (life === "evicted") return void escapeAll(runtime, [envelope.data.message, envelope.data.sender]);
    if (!this.isLive)
      return void this.drop(runtime, envelope, { cause: "unsent", ending: life === "failed" ? "crashed" : "stopped" });
    if (this.touched === runtime.heap.epoch && isReliableFifo(runtime.delivery)) envelope.edit().isBackToBack = true;
    const { touched } = this;
    runtime.heap.trail?.onUndo(() => Object.assign(this, { touched }));
    this.touched = runtime.heap.epoch;
    runtime.path.hasPeeked = true;
    const hadWork = this.hasWork;
    inbox.push(runtime, envelope, from);
    if (envelope.data.origin !== "system")
      this.measure(runtime, inbox.size - inbox.data.queue.filter(({ data }) => data.origin === "system").length);
    // Without work it was not in the queue, which may be too long to look through at each send.
    if (!hadWork && !this.data.busy) runtime.world.edit().runQueue.push(this);
    else this.wake(runtime);
  }

  protected drop(runtime: Runtime, envelope: Envelope, ended: ReceiverEnded, onlyIfConfirmed = false): void {
    askOf(envelope)?.reach("explained");
    this.lose(runtime, envelope, ended, onlyIfConfirmed);
  }

  protected get hasWork(): boolean {
    return this.data.inbox.size > 0;
  }

  protected wake(runtime: Runtime): void {
    const { world } = runtime;
    if (!this.data.busy && this.hasWork && !world.data.runQueue.includes(this)) world.edit().runQueue.push(this);
  }

  moves(runtime: Runtime): Move[] {
    const { busy, inbox, open, site } = this.data;
    if (busy || !this.isLive) return [];
    const unknown = this.isOrdered && runtime.world.firstInOrder !== this ? site : undefined;
    const moves = receiptsOf(runtime, inbox, (envelope) => this.begin(runtime, envelope)).map(
      ({ inTransit, run, ...named }): Move => ({
        ...named,
        task: "receive",
        actor: this,
        site,
        unknown: inTransit ? undefined : unknown,
        run: () => {
          runtime.world.remove("runQueue", this);
          run(runtime);
          if (named.lose) this.wake(runtime);
        },
      }),
    );
    const fronts = open ? inbox.fronts(runtime) : [];
    const type =
      open &&
      !(fronts.length > 0 && fronts.every(({ envelope }) => envelope.data.isBackToBack)) &&
      this.messageType(runtime);
    if (!type) return moves;
    const variants =
      type.parts.variants?.length && type.parts.variants.length > 1 && !(type.parts.sorts & ~Sort.object)
        ? type.parts.variants
        : [type];
    const outside = variants.map(
      (variant, index): Move => ({
        task: "outside",
        actor: this,
        site,
        tag: String(index),
        unknown: this.doubt(runtime) ?? (fronts.length > 0 && !inbox.mayBeOvertaken(runtime) ? site : undefined),
        run: () => this.receiveFromOutside(runtime, variant),
      }),
    );
    return [...moves, ...outside];
  }

  /** The search lets a message from outside jump the queue, which stands for its having arrived earlier. */
  private receiveFromOutside(runtime: Runtime, type: Type): void {
    const message = runtime.input(type);
    const envelope = createEnvelope(runtime, { message, tag: tagOf(message), origin: "outside" });
    runtime.observations.count(this.site, this.name, Number.POSITIVE_INFINITY);
    if (runtime.path.script && !this.data.inbox.mayBeOvertaken(runtime)) this.post(runtime, envelope);
    else this.begin(runtime, envelope);
  }

  begin(runtime: Runtime, envelope: Envelope): void {
    const { origin, sentAt } = envelope.data;
    const turn = new Turn(runtime, envelope);
    const step = `handles ${envelope.name}${origin === "outside" ? " from outside" : ""}`;
    if (origin !== "system") runtime.tell(this.site, () => ({ kind: "receive", step, message: envelope.name, sentAt }));
    this.edit().busy = true;
    askOf(envelope)?.reach("taken");
    runtime.as(this, () => this.handle(runtime, turn), turn);
  }

  /** Notes the handler of a turn. If it is unknown code, nothing is proved of the send. */
  protected handledBy({ observations }: Runtime, handler: Value, { data: { envelope } }: Turn): void {
    if (envelope.isChecked && handler instanceof Unknown) observations.sent(envelope.data.site, "", undefined, "");
  }

  /** Judges a turn that has returned. `changed` says that the result is a new state. Tells whether it fell through. */
  protected judge(runtime: Runtime, turn: Turn, changed: boolean | "maybe" = false): boolean {
    const { envelope, misses, tag } = turn.data;
    const didNothing = changed !== true && turn.fellThrough(runtime);
    const fellThrough = didNothing && !changed && !turn.hasNoTag;
    const { origin, site } = envelope.data;
    // A listener may send at any time, so its message is a fault only if it is never handled.
    const clearedBy =
      origin === "outside" && site !== this.site && tag !== undefined ? `${site.uid} ${envelope.name}` : undefined;
    if (clearedBy && !fellThrough) runtime.observations.cleared.add(clearedBy);
    if (fellThrough && origin === "outside" && !clearedBy) throw new Halt("excluded");
    const isReported = fellThrough && origin !== "system" && tag !== undefined;
    if (didNothing && !isReported && envelope.isChecked) {
      const reason =
        tag === undefined
          ? "the message has no known tag, and its handler compares it in vain and then does nothing"
          : "no branch takes the message, and it is not known whether the handler returns a new state or a copy";
      runtime.lose("precision", reason, site, { kinds: ["unhandled"], within: [site.span] });
    }
    askOf(envelope)?.reach(isReported ? "explained" : "handled");
    if (isReported) {
      runtime.alarm({
        kind: "unhandled",
        location: site.span,
        detail: envelope.name,
        clearedBy,
        tag: envelope.name,
        receiver: this.creation,
        ...(tag === UNDEFINED_TAG ? { cause: "undefined-tag" } : { cause: "no-branch", known: [...misses] }),
      });
    }
    return fellThrough;
  }

  /** Reports a turn that has thrown. A message from outside that matches nothing is not one that it declares. */
  protected blame(runtime: Runtime, turn: Turn | undefined, thrown: Thrown, consequence: string): void {
    const isUndeclared = turn?.data.envelope.data.origin === "outside" && turn.isUnmatched;
    if (isUndeclared && this.messageType(runtime)?.parts.sorts === ANY_SORT) throw new Halt("excluded");
    this.waiveReply(turn);
    crash(runtime, thrown, this, consequence);
  }

  /** A turn that has failed owes no reply. */
  protected waiveReply(turn: Turn | undefined): void {
    if (turn) askOf(turn.data.envelope)?.reach("explained");
  }

  protected finish(runtime: Runtime): void {
    this.edit().busy = false;
    this.wake(runtime);
  }

  /** Takes it out of the world. With `atShutdown`, the whole system ends, and what is lost may not be missed. */
  protected retire(runtime: Runtime, life: "stopped" | "failed" | "evicted", atShutdown = false): void {
    const { world } = runtime;
    const { parent, inbox } = this.data;
    runtime.turn?.acted();
    if (life !== "evicted") runtime.tell(runtime.at, () => ({ kind: "stop", step: "stops", ends: true }), this);
    this.edit().life = life;
    if (parent && !runtime.journal) parent.edit().children = parent.data.children.filter((child) => child !== this);
    for (const list of ["actors", "runQueue"] as const) world.remove(list, this);
    for (const envelope of inbox.clear()) {
      if (life === "evicted") escapeAll(runtime, [envelope.data.message, envelope.data.sender]);
      else
        this.drop(
          runtime,
          envelope,
          { cause: "waiting", ending: life === "failed" ? "crashed" : "stopped" },
          atShutdown,
        );
    }
  }

  evict(runtime: Runtime): void {
    if (!this.isLive) return;
    loseActor(runtime, this);
    for (const child of [...this.data.children]) child.evict(runtime);
    this.retire(runtime, "evicted");
    runtime.observations.count(this.site, this.name, Number.POSITIVE_INFINITY);
    escapeAll(runtime, this.release(), true);
    this.edit().parent = undefined;
    for (const ask of runtime.world.data.asks.filter(({ data }) => data.target === this)) ask.escape(runtime);
  }

  detach(runtime: Runtime): void {
    runtime.world.remove("actors", this);
    this.data.inbox.clear();
    this.release();
    this.data.parent?.edit().children.splice(0);
    Object.assign(this.edit(), { life: "evicted", open: false, busy: false, parent: undefined, children: [] });
  }

  override absorb(runtime: Runtime, mailbox: MailboxAbstraction): void {
    const { inbox } = this.data;
    if (inbox.absorb(runtime, mailbox) && inbox.size === Number.POSITIVE_INFINITY) this.measure(runtime, inbox.size);
  }

  override stalls(runtime: Runtime): Alarm[] {
    const isFirst = runtime.world.data.actors.find((actor) => actor instanceof AsyncActor) === this;
    return isFirst ? stalledAsks(runtime, (actor) => actor instanceof AsyncActor && actor.data.busy) : [];
  }
}

function askOf({ data }: Envelope): Ask | undefined {
  return data.sender instanceof Ask ? data.sender : undefined;
}
