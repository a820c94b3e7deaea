/** What the search needs of an actor, whatever its library. */

import { isReliableFifo } from "../../mailboxes/delivery.js";
import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import type { Alarm, NamedPlace, ReceiverEnded } from "../../model/alarms.js";
import { overflow } from "../../model/event-alarms.js";
import { type Field, HeapObject, type Maker, type Site, type Value } from "./heap.js";
import type { Runtime } from "./runtime.js";
import { NotIsolated } from "./signals.js";
import { Model } from "./values.js";
import type { Places } from "./widening.js";
import type { Move } from "./world.js";

export type ActorData = {
  site: Site;
  name: string;
  /** An `evicted` actor was one too many for the search. It is treated as unknown code. */
  life: "new" | "running" | "stopped" | "failed" | "evicted";
  /** The environment may send it messages. If it is `offered` they are inputs. If it has `escaped` they are unknown. */
  open: false | "offered" | "escaped";
};

/** A message on its way. `tag` names its kind. */
export class Envelope extends HeapObject<{
  message: Value;
  tag: Value;
  site: Site;
  sender: Value;
  /** Who sent it. Only the messages of actors and of the program's own code can be findings. */
  origin: "actor" | "program" | "outside" | "system";
  /** It was sent in the same move as the one before it, so nothing from outside can come between them. */
  isBackToBack: boolean;
  /** The index of its send in the trace of a concrete run. */
  sentAt: number | undefined;
  /** It may yet be overtaken, lost or duplicated. Under reliable FIFO these two fields are left out. */
  inTransit?: boolean;
  /** Under pairwise delivery, the actor or thread whose messages it keeps its order with. */
  from?: Actor | undefined;
}> {
  readonly kind = "envelope";

  override get unkeyed(): string {
    return "sentAt";
  }

  override get loose(): readonly string[] {
    return MESSAGE;
  }

  get name(): string {
    const { tag } = this.data;
    return tag instanceof HeapObject || tag === undefined ? "a message" : String(tag);
  }

  get isChecked(): boolean {
    return this.data.origin === "actor" || this.data.origin === "program";
  }
}

const MESSAGE = ["message"];

export function createEnvelope(
  maker: Maker,
  fields: Pick<Envelope["data"], "message" | "tag" | "origin"> & { sender?: Value },
): Envelope {
  const { message, tag, origin, sender } = fields;
  return new Envelope(maker, { message, tag, site: maker.at, sender, origin, isBackToBack: false, sentAt: undefined });
}

export function originOf({ actor, calledFromOutside }: Runtime): "actor" | "program" | "outside" {
  return actor ? "actor" : calledFromOutside ? "outside" : "program";
}

export abstract class Actor<D extends ActorData = ActorData> extends Model<D> {
  /** It stands in for an actor of which only the name is known. */
  isRemote = false;

  override edit(): D {
    if (this.isRemote) throw new NotIsolated();
    return super.edit();
  }

  /** The tasks that it has ready, and the messages that the environment can send it. */
  abstract moves(runtime: Runtime): Move[];

  /** Lets go of it, when a state has too many of its kind. */
  abstract evict(runtime: Runtime): void;

  /** Leaves only a stub, since the state goes on with `focus` alone. */
  abstract detach(runtime: Runtime, focus: Actor | undefined): void;

  /** The actor that it works for, if it is only a thread. */
  get home(): Actor {
    return this;
  }

  /** If it is only a task: all that it holds, by which two that would do the same are told. */
  get work(): Field[] | undefined {
    return undefined;
  }

  /** It is a stub that a search of another actor keeps. */
  get isStub(): boolean {
    return false;
  }

  /** It will be stopped, or its wait may time out, however long the model lets it stay as it is. */
  get isExpiring(): boolean {
    return false;
  }

  /** Its library tells the journal when a handler reads the sender, so a message need not keep one until then. */
  get demandsSender(): boolean {
    return false;
  }

  /** Whether an abstract mailbox may take two messages for one kind if one names this actor and one the other. */
  isAlike(_other: Actor): boolean {
    return false;
  }

  /** Keeps what it holds finite where values are widened, such as a stash. */
  settle(_runtime: Runtime, _places: Places): void {}

  /** Puts the messages of this move into its abstract mailbox. If they are to be widened, they have been. */
  absorb(_runtime: Runtime, _mailbox: MailboxAbstraction): void {}

  /** The faults that it has if it never gets out of this state. */
  stalls(_runtime: Runtime): Alarm[] {
    return [];
  }

  get name(): string {
    return this.data.name;
  }

  /** A short text for where it is in its code. A search goes first where it has not been. */
  get progress(): string {
    return `${this.site.uid}`;
  }

  /** What a sender can tell of it. */
  get outline(): Field {
    const { site, life, open } = this.data;
    return [site, life, open];
  }

  get isOpen(): boolean {
    return this.data.open !== false;
  }

  override get isLive(): boolean {
    return this.data.life === "new" || this.data.life === "running";
  }

  /** Whether it counts against the actors that one site may have. */
  get isCounted(): boolean {
    return this.isLive;
  }

  get creation(): NamedPlace {
    return { name: this.name, location: this.site.span };
  }

  override escape(runtime: Runtime): void {
    if (this.data.open || !this.isLive) return;
    this.edit().open = "escaped";
    runtime.observations.escapes.set(this.site, runtime.observations.escapes.get(this.site) ?? runtime.at);
    runtime.assume(`${this.name} may be sent any message that it declares, at any time`, runtime.at);
  }

  /** Makes it part of the interface of an open system. */
  offer(runtime: Runtime): void {
    runtime.observations.handlers.isOpen = true;
    this.escape(runtime);
    if (this.data.open) this.edit().open = "offered";
  }

  /** Why it is not known that the environment really sends to it. */
  doubt({ observations }: Runtime): Site | undefined {
    return this.data.open === "escaped" ? (observations.escapes.get(this.site) ?? this.site) : undefined;
  }

  /** Records how many messages wait for it, and checks the bound that its create declares. */
  protected measure(runtime: Runtime, waiting: number): void {
    const { places, mailbox } = runtime.precision;
    runtime.observations.count(this.site, this.name, waiting, !runtime.path.taint && !places && !mailbox);
    const alarm = overflowOf(runtime, this.site, this.name, waiting);
    if (runtime.host.declaredBound(this.site.span) !== undefined) runtime.observations.check("overflow", this.site);
    if (alarm) runtime.alarm(alarm);
  }

  /** Whether it is a fault to lose the message. */
  misses(_runtime: Runtime, envelope: Envelope): boolean {
    return envelope.isChecked;
  }

  /** Records a send to it, for the report and for the trace. */
  protected announce(runtime: Runtime, envelope: Envelope): void {
    const { site } = envelope.data;
    // A protocol has reliable FIFO mailboxes.
    if (runtime.journal && !isReliableFifo(runtime.delivery)) throw new NotIsolated();
    if (runtime.path.fork) runtime.path.peers.push(this);
    runtime.path.effects.send(site, this, envelope);
    if (!envelope.isChecked) return;
    const receiver = this.data.life === "evicted" ? undefined : this.name;
    runtime.observations.sent(site, runtime.actor?.name ?? "main", receiver, envelope.name);
    const step = `sends ${envelope.name} to ${this.name}`;
    const index = runtime.tell(site, () => ({ kind: "send", step, message: envelope.name, receiver: this.name }));
    if (index !== undefined) envelope.edit().sentAt = index;
  }

  protected lose(runtime: Runtime, envelope: Envelope, ended: ReceiverEnded, onlyIfConfirmed = false): void {
    if (!envelope.isChecked) return;
    const location = envelope.data.site.span;
    runtime.alarm({
      kind: "undelivered",
      location,
      tag: envelope.name,
      receiver: this.creation,
      ...ended,
      onlyIfConfirmed,
    });
  }
}

export function loseActor(runtime: Runtime, { name, site }: Actor): void {
  runtime.lose("actor", `more of ${name} are alive than a search keeps (--max-states)`, site);
}

export function overflowOf({ host }: Runtime, { span }: Site, name: string, waiting: number): Alarm | undefined {
  return overflow({ name, span, declaredBound: host.declaredBound(span) }, waiting);
}
