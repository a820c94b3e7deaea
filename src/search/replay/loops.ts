import type { Change } from "../../model/history.js";
import { remember } from "../../support/collections.js";

/** The steps of a run from `start` up to `end` can be repeated for ever, and each round makes a mailbox longer. */
export interface FloodingLoop {
  readonly start: number;
  readonly end: number;
}

/** A change, with what it has found before it. */
interface Entry extends Change {
  readonly before: readonly (number | undefined)[];
  readonly tookFront: boolean;
}

/** How many earlier visits to the same states are tried as the start of a loop, and how many in all. */
const CANDIDATES = 4;
const MAX_TRIES = 400;

/** The first loop of the run that floods the mailboxes of each create. A loop is a proof that they have no bound. */
export function findLoops(changes: readonly Change[]): Map<string, FloodingLoop> {
  const loops = new Map<string, FloodingLoop>();
  const states = new Map<number, number>();
  const mailboxes = new Map<number, number[]>();
  const creates = new Map<number, string>();
  const entries: Entry[] = [];
  const visits = new Map<number, number[]>();
  let hash = 0;
  let tries = 0;

  for (const change of changes) {
    const { received } = change;
    const waiting = received ? (mailboxes.get(received.receiver) ?? []) : [];
    const position = received ? waiting.indexOf(received.message) : -1;
    if (position >= 0 && !received?.stays) waiting.splice(position, 1);
    for (const { receiver, create, message } of change.sent) {
      remember(mailboxes, receiver, () => []).push(message);
      creates.set(receiver, create);
    }
    const before = change.states.map(([part, state]) => {
      const last = states.get(part);
      hash ^= mix(part, state) ^ (last === undefined ? 0 : mix(part, last));
      states.set(part, state);
      return last;
    });
    const end = entries.push({ ...change, before, tookFront: position === 0 });
    const earlier = remember(visits, hash, () => []);
    for (const start of earlier.slice(-CANDIDATES).reverse()) {
      if (++tries > MAX_TRIES) return loops;
      for (const create of flooded(entries.slice(start), mailboxes).flatMap((actor) => creates.get(actor) ?? []))
        if (!loops.has(create)) loops.set(create, { start, end });
    }
    earlier.push(end);
  }
  return loops;
}

function mix(part: number, state: number): number {
  const product = Math.imul(Math.imul(part + 1, 0x9e3779b1) ^ state, 0x85ebca6b);
  return Math.imul(product ^ (product >>> 15), 0xc2b2ae35);
}

/** The actors whose mailboxes grow in each round, if the round can be repeated for ever from these mailboxes. */
function flooded(round: readonly Entry[], mailboxes: ReadonlyMap<number, readonly number[]>): number[] {
  const first = new Map<number, number | undefined>();
  const last = new Map<number, number>();
  /** These find a duplicate in the same place in every round, as long as they take nothing away. */
  const rereading = new Set<number>();
  const traffic = new Map<number, { taken: number[]; added: number[] }>();
  const trafficOf = (actor: number): { taken: number[]; added: number[] } =>
    remember(traffic, actor, () => ({ taken: [], added: [] }));
  for (const { states, before, sent, received, tookFront } of round) {
    if (received?.stays) rereading.add(received.receiver);
    else if (received && tookFront) trafficOf(received.receiver).taken.push(received.message);
    else if (received) return [];
    for (const { receiver, message } of sent) trafficOf(receiver).added.push(message);
    for (const [index, [part, state]] of states.entries()) {
      if (!first.has(part)) first.set(part, before[index]);
      last.set(part, state);
    }
  }
  if ([...last].some(([part, state]) => first.get(part) !== state)) return [];
  for (const [actor, { taken, added }] of traffic) {
    if (taken.length === 0) continue;
    if (added.length < taken.length || rereading.has(actor)) return [];
    // The actor must find `taken` at the front in every round. Two periodic sequences that agree for the sum of their
    // periods agree for ever (Fine and Wilf).
    const waiting = mailboxes.get(actor) ?? [];
    for (let index = 0; index < waiting.length + taken.length + added.length; index++) {
      if ((waiting[index] ?? added[(index - waiting.length) % added.length]) !== taken[index % taken.length]) return [];
    }
  }
  const growing = [...traffic].filter(([, { taken, added }]) => added.length > taken.length).map(([actor]) => actor);
  const neglected = round[0]?.passedOver?.filter((one) => round.every(({ passedOver }) => passedOver?.includes(one)));
  if (neglected?.some((one) => !growing.includes(one))) return [];
  // A later round would find such a mailbox filled, and may go another way.
  return round.some(({ emptied }) => emptied?.some((actor) => growing.includes(actor))) ? [] : growing;
}
