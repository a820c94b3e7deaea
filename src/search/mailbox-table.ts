import type { Budget } from "../machine/budget.js";
import { keyOf, type MailboxAbstraction, messagesOf, showBox } from "../mailboxes/mailbox.js";
import { remember } from "../support/collections.js";

/** One interned box. The abstraction is asked about it at most once for each question. */
export class Mailbox {
  private longer: Map<number, Mailbox> | undefined;
  private fronts: readonly (readonly [number, Mailbox])[] | undefined;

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
    this.fronts ??= Array.from(this.table.abstraction.dequeue(this.box), ([message, rest]) => [
      message,
      this.table.intern(rest),
    ]);
    return this.fronts;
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
    readonly abstraction: MailboxAbstraction,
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
