import type { PathStep } from "../model/events.js";
import { hasEnded } from "../model/events.js";
import type { ActorId, Identity } from "../model/identities.js";
import type { ActorSite } from "../model/sites.js";
import { remember } from "../support/collections.js";

/** The steps of a path from `start` up to `end` can be repeated for ever, and each round makes a mailbox longer. */
export interface Loop {
  readonly start: number;
  readonly end: number;
}

/** What one step does to the actors' and the records' states, and to the mailboxes. */
interface Change {
  readonly states: readonly { readonly owner: Identity; readonly before: number | undefined; readonly after: number }[];
  readonly sent: readonly (readonly [ActorId, number])[];
  /** `stays` is a receive that leaves the message where it is. */
  readonly received:
    | { readonly actor: ActorId; readonly message: number; readonly atFront: boolean; readonly stays: boolean }
    | undefined;
}

/** How many earlier visits to the same local states are tried as the start of a loop, and how many in all. */
const CANDIDATES = 4;
const MAX_TRIES = 400;

/** The first loop on the path that floods each site's mailbox. A loop is a proof that the mailbox has no bound. */
export function findLoops(path: readonly PathStep[]): Map<ActorSite, Loop> {
  const loops = new Map<ActorSite, Loop>();
  const states = new Map<Identity, number>();
  const mailboxes = new Map<ActorId, number[]>();
  const gone = new Set<ActorId>();
  const changes: Change[] = [];
  const visits = new Map<number, number[]>();
  let hash = 0;
  let tries = 0;

  for (const { actor, events, next, repeat } of path) {
    const updates: [Identity, number][] = [[actor, next.id]];
    const sent: [ActorId, number][] = [];
    let received: Change["received"];
    for (const event of events) {
      if (event.kind === "create") updates.push([event.child.self, event.child.id]);
      else if (event.kind === "publish") updates.push([event.record, event.contents.id]);
      else if (event.kind === "send" && !event.lost && !gone.has(event.receiver)) {
        sent.push([event.receiver, event.message.id]);
        remember(mailboxes, event.receiver, () => []).push(event.message.id);
      } else if (event.kind === "receive") {
        const position = mailboxes.get(actor)?.indexOf(event.message.id) ?? -1;
        if (position >= 0 && !repeat) mailboxes.get(actor)?.splice(position, 1);
        received = { actor, message: event.message.id, atFront: position === 0, stays: repeat };
      }
    }
    if (hasEnded(next)) gone.add(actor);
    const changed = updates.map(([owner, after]) => {
      const before = states.get(owner);
      hash ^= mix(owner, after) ^ (before === undefined ? 0 : mix(owner, before));
      states.set(owner, after);
      return { owner, before, after };
    });
    const end = changes.push({ states: changed, sent, received });
    const earlier = remember(visits, hash, () => []);
    for (const start of earlier.slice(-CANDIDATES).reverse()) {
      if (++tries > MAX_TRIES) return loops;
      for (const { site } of flooded(changes.slice(start), mailboxes))
        if (!loops.has(site)) loops.set(site, { start, end });
    }
    earlier.push(end);
  }
  return loops;
}

function mix(owner: Identity, state: number): number {
  const product = Math.imul(Math.imul(owner.id + 1, 0x9e3779b1) ^ state, 0x85ebca6b);
  return Math.imul(product ^ (product >>> 15), 0xc2b2ae35);
}

/** The actors whose mailboxes grow in each round, if the round can be repeated for ever from these mailboxes. */
function flooded(round: readonly Change[], mailboxes: ReadonlyMap<ActorId, readonly number[]>): ActorId[] {
  const first = new Map<Identity, number | undefined>();
  const last = new Map<Identity, number>();
  /** These find a duplicate in the same place in every round, as long as they take nothing away. */
  const rereading = new Set<ActorId>();
  const traffic = new Map<ActorId, { taken: number[]; added: number[] }>();
  const trafficOf = (actor: ActorId): { taken: number[]; added: number[] } =>
    remember(traffic, actor, () => ({ taken: [], added: [] }));
  for (const { states, sent, received } of round) {
    if (received?.stays) rereading.add(received.actor);
    else if (received?.atFront) trafficOf(received.actor).taken.push(received.message);
    else if (received) return [];
    for (const [receiver, message] of sent) trafficOf(receiver).added.push(message);
    for (const { owner, before, after } of states) {
      if (!first.has(owner)) first.set(owner, before);
      last.set(owner, after);
    }
  }
  if ([...last].some(([owner, state]) => first.get(owner) !== state)) return [];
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
  return [...traffic].filter(([, { taken, added }]) => added.length > taken.length).map(([actor]) => actor);
}
