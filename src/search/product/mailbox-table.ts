import { type KnownMailbox, keyOf, messagesOf, showBox } from "../../mailboxes/mailbox.js";
import type { Budget } from "../../model/budget.js";
import { remember } from "../../support/collections.js";

/** One interned box. The abstraction is asked about it at most once for each question. */
export class Mailbox {
  private longer: Map<number, Mailbox> | undefined;
  private dequeued: readonly (readonly [number, Mailbox])[] | undefined;

  constructor(
    readonly id: number,
    readonly size: number,
    readonly table: MailboxTable,
    readonly box: unknown,
  ) {}

  enqueue(message: number): Mailbox {
    this.longer ??= new Map();
    return remember(this.longer, message, () => this.table.intern(this.table.abstraction.enqueue(this.box, message)));
  }

  dequeue(): readonly (readonly [message: number, rest: Mailbox])[] {
    if (this.dequeued) return this.dequeued;
    const { table } = this;
    const made = table.abstraction.made?.() ?? 0;
    this.dequeued = Array.from(table.abstraction.dequeue(this.box), ([message, rest]) => [message, table.intern(rest)]);
    table.budget.charge(4 * ((table.abstraction.made?.() ?? 0) - made));
    return this.dequeued;
  }

  fronts(): number[] {
    return this.dequeue().map(([message]) => message);
  }

  show(nameOf: (message: number) => string): string {
    return showBox(this.table.abstraction, this.box, nameOf);
  }

  /** Of an exact mailbox, these are its contents in order. */
  messages(): number[] {
    const { abstraction, budget } = this.table;
    const messages = messagesOf(abstraction, this.box, () => budget.spend(100));
    budget.charge(messages.length);
    return messages;
  }
}

/** Numbers the boxes of one abstraction. */
export class MailboxTable {
  readonly empty: Mailbox;
  private readonly mailboxes = new Map<string, Mailbox>();

  constructor(
    readonly abstraction: KnownMailbox,
    readonly budget: Budget,
  ) {
    this.empty = this.intern(abstraction.empty);
  }

  intern(box: unknown): Mailbox {
    const key = keyOf(this.abstraction, box);
    this.budget.charge(30 + 3 * key.length);
    return remember(this.mailboxes, key, () => new Mailbox(this.mailboxes.size, this.abstraction.size(box), this, box));
  }
}
