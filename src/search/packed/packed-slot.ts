import type { Interned } from "../../model/events.js";
import { hasEnded, isHandling, type Local } from "../../model/events.js";
import type { Identity } from "../../model/identities.js";
import { CLAIM, claimOf } from "../../model/turns.js";
import { IntegerList } from "../../support/vector-table.js";
import { PairMap } from "./pair-map.js";
import type { BitField, StateTable } from "./state-table.js";

/** What the content of a slot does next. */
export const MODE = { absent: 0, receives: 1, acts: 2, accesses: 3, spins: 4, ended: 5, record: 6 } as const;
export const MODE_MASK = 7;
/** The bits of a trait above its mode. */
export const IN_TURN = 8;
export const CLAIM_SHIFT = 4;

function modeOf(local: Local): number {
  const { kind } = local.pending;
  if (hasEnded(local)) return MODE.ended;
  return kind === "receive"
    ? MODE.receives
    : kind === "access"
      ? MODE.accesses
      : kind === "spin"
        ? MODE.spins
        : MODE.acts;
}

/**
 * The slot of one actor or shared record in a packed state. It numbers its own local states and its own mailboxes
 * apart, so each takes few bits, and no object is made for a pair of them. Local state 0 is nobody, and mailbox 0 empty.
 */
export class PackedSlot {
  readonly content: BitField;
  readonly box: BitField;
  /** By local state. */
  readonly contents: (Local | Interned | undefined)[] = [undefined];
  readonly traits = new IntegerList();
  /** Where the steps for a local state and a stimulus begin in the step table. */
  readonly steps = new PairMap();
  /** By mailbox. Each is a shorter one with a last message, and its rest is -1 until it is asked for. */
  readonly sizes = new IntegerList();
  readonly fronts = new IntegerList();
  readonly rests = new IntegerList();
  /** The largest size so far, and the least declared bound that would do. */
  peak = 0;
  queueSize = 0;
  private readonly shorter = new IntegerList();
  private readonly lasts = new IntegerList();
  private readonly longer = new PairMap();
  private readonly numbers = new PairMap();

  constructor(
    readonly index: number,
    readonly identity: Identity,
    private readonly table: StateTable,
    private readonly hasTurns: boolean,
  ) {
    this.content = table.newField();
    this.box = table.newField();
    for (const list of [this.traits, this.sizes, this.fronts, this.rests, this.shorter, this.lasts]) list.push(0);
  }

  numberOf(content: Local | Interned): number {
    let number = this.numbers.get(content.id, 0);
    if (number !== 0) return number;
    number = this.contents.push(content) - 1;
    this.numbers.add(content.id, 0, number);
    this.table.reserve(this.content, number);
    if (!("pending" in content)) this.traits.push(MODE.record);
    else {
      const claim = this.hasTurns ? claimOf(content, true) : CLAIM.none;
      this.traits.push(modeOf(content) | (isHandling(content) ? IN_TURN : 0) | (claim << CLAIM_SHIFT));
    }
    return number;
  }

  enqueue(box: number, message: number): number {
    return this.longer.get(box, message) || this.extend(box, message);
  }

  /** The mailbox without its first message. */
  restOf(box: number): number {
    const unknown: number[] = [];
    let known = box;
    for (; this.rests.at(known) < 0; known = this.shorter.at(known)) unknown.push(known);
    let rest = this.rests.at(known);
    for (const prefix of unknown.reverse()) {
      rest = this.enqueue(rest, this.lasts.at(prefix));
      this.rests.data[prefix] = rest;
    }
    return rest;
  }

  /** The last first. */
  messagesIn(box: number): number[] {
    const messages: number[] = [];
    for (let prefix = box; prefix !== 0; prefix = this.shorter.at(prefix)) messages.push(this.lasts.at(prefix));
    return messages;
  }

  private extend(box: number, message: number): number {
    const number = this.sizes.length;
    this.sizes.push(this.sizes.at(box) + 1);
    this.fronts.push(box === 0 ? message : this.fronts.at(box));
    this.rests.push(box === 0 ? 0 : -1);
    this.shorter.push(box);
    this.lasts.push(message);
    this.longer.add(box, message, number);
    this.table.reserve(this.box, number);
    return number;
  }
}
