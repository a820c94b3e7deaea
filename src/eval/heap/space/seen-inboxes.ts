/**
 * The inboxes in the states of a search. An inbox numbers its kinds of message as they come, so that one mailbox would
 * have many forms. Here each message of a create has one number in all states.
 */
import { keyOf, type MailboxAbstraction, messagesOf } from "../../../mailboxes/mailbox.js";
import type { MessageOutline, SeenMailbox, SeenMailboxes } from "../../../model/state-view.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import type { Envelope } from "../actor.js";
import { CHANNEL, type Inbox, type Numbering } from "../inbox.js";
import type { Runtime } from "../runtime.js";
import type { ValueWriter } from "./wording.js";

/** An inbox has a slot for each number below those that it holds, so the messages after these share the last. */
const MOST_KINDS = 128;

export class SeenInboxes implements SeenMailboxes {
  readonly messages: MessageOutline[] = [];
  readonly boxes = new Map<SeenMailbox, boolean>();
  isAmbiguous = false;
  private readonly ids = new Map<string, number>();
  /** By message, and by the name of a sender. */
  private readonly channels: number[] = [];
  private readonly senders = new Map<string | undefined, number>();
  private readonly known = new Map<string, SeenMailbox>();

  /** Without an abstraction the inboxes are exact. */
  constructor(
    private readonly writer: ValueWriter,
    private readonly abstraction: MailboxAbstraction | undefined,
  ) {}

  numberOf(envelope: Envelope): ReturnType<Numbering> {
    const id = this.idOf(envelope);
    return { kind: Math.min(id, MOST_KINDS), channel: present(this.channels[id]) };
  }

  add(runtime: Runtime, inbox: Inbox, isRead: boolean): void {
    const seen = this.abstraction ? this.boxOf(this.abstraction, inbox) : this.queueOf(runtime, inbox);
    if (seen) this.boxes.set(seen, isRead || this.boxes.get(seen) === true);
    else this.isAmbiguous = true;
  }

  abstractionOf(queue: readonly number[]): SeenMailbox {
    const { abstraction } = this;
    if (!abstraction) return this.exact(queue, queue.slice(0, 1));
    const contents = queue.reduce((box, id) => abstraction.enqueue(box, this.numberIn(id)), abstraction.empty);
    return this.intern(abstraction, contents);
  }

  private idOf(envelope: Envelope): number {
    const outline = this.writer.outline(envelope);
    return remember(this.ids, JSON.stringify(outline), () => {
      this.channels.push(remember(this.senders, envelope.data.from?.name, () => this.senders.size));
      return this.messages.push(outline) - 1;
    });
  }

  private numberIn(id: number): number {
    return id + CHANNEL * present(this.channels[id]);
  }

  /** Nothing if a message has not got its own number, since one that looks the same had it, or it was widened later. */
  private boxOf(abstraction: MailboxAbstraction, { data: { box, kinds } }: Inbox): SeenMailbox | undefined {
    const contents = box ? box.contents : abstraction.empty;
    const isOwn = (number: number): boolean => number === this.numberIn(this.idOf(present(kinds[number % CHANNEL])));
    return messagesOf(abstraction, contents).every(isOwn) ? this.intern(abstraction, contents) : undefined;
  }

  private intern(abstraction: MailboxAbstraction, contents: unknown): SeenMailbox {
    return remember(this.known, keyOf(abstraction, contents), () => ({
      size: abstraction.size(contents),
      messages: () => messagesOf(abstraction, contents).map((number) => number % CHANNEL),
      fronts: () => Array.from(abstraction.dequeue(contents), ([number]) => number % CHANNEL),
    }));
  }

  private queueOf(runtime: Runtime, inbox: Inbox): SeenMailbox {
    const queue = inbox.data.queue.map((envelope) => this.idOf(envelope));
    const fronts = inbox.fronts(runtime).map(({ position }) => present(queue[position]));
    return this.exact(queue, fronts);
  }

  private exact(queue: readonly number[], fronts: readonly number[]): SeenMailbox {
    const create = (): SeenMailbox => ({ size: queue.length, messages: () => [...queue], fronts: () => [...fronts] });
    return remember(this.known, queue.join(), create);
  }
}
