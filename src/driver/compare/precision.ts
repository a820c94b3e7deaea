/** The precision measures of Stiévenart, Nicolay, De Meuter and De Roover, "Mailbox Abstractions for Static Analysis of Actor Programs". */

import { Description } from "../../eval/isolated/describe.js";
import type { OwnedMessage } from "../../eval/isolated/events.js";
import { exactMailbox } from "../../mailboxes/exact.js";
import { EXACT } from "../../model/abstraction.js";
import { Budget } from "../../model/budget.js";
import type { PathStep } from "../../model/events.js";
import { changesOf } from "../../model/history.js";
import { createSearch } from "../../search/portfolio/create.js";
import type { Portfolio } from "../../search/portfolio/portfolio.js";
import type { Mailbox } from "../../search/product/mailbox-table.js";
import { type ProductSearch, productOf } from "../../search/product/product-search.js";
import { findLoops } from "../../search/replay/loops.js";
import type { Search } from "../../search/search.js";
import { remember } from "../../support/collections.js";
import type { Spurious } from "./model.js";

/** The exact search of a program, which the abstract ones are counted against. */
export type ExactReference = Search;

/** A search that is known to be endless stops at the first of these, and any other at the second. */
const ENDLESS_STATES = 5000;
const MOST_STATES = 300_000;
/** An estimate does without longer queues, whose cost is quadratic. */
const ENDLESS_QUEUE = 100;

export function referenceFor({ system, settings }: Portfolio): ExactReference {
  const budget = new Budget(
    Math.min(MOST_STATES, Math.max(ENDLESS_STATES, settings.maxStates)),
    settings.timeout,
    settings.onProgress,
  );
  const stepping = settings.stepping === "turn" && !system.actors?.wholeTurns ? "ordered" : settings.stepping;
  const exact = { mailbox: exactMailbox(), limit: EXACT };
  const search = createSearch(system, "interleavings", exact, budget, { ...settings, stepping });
  search.advance(ENDLESS_STATES);
  const floods = (): boolean =>
    [...search.peaks().values()].some(({ at }) => at && findLoops(changesOf(at.path() as PathStep[])).size > 0);
  if (!search.finished && !floods()) search.advance(MOST_STATES);
  return search;
}

/** The mailboxes of each create expression in the states of a search, and whether a message is ever taken from each. */
type MailboxesBySite = Map<number, Map<Mailbox, boolean>>;

const knownMailboxes = new WeakMap<ProductSearch, MailboxesBySite>();

function mailboxesOf(search: ProductSearch): MailboxesBySite {
  let bySite = knownMailboxes.get(search);
  if (!bySite) {
    bySite = new Map();
    for (const component of search.product.componentsInUse()) {
      if (component.kind !== "process") continue;
      const mailboxes = remember(bySite, component.local.self.site.id, () => new Map<Mailbox, boolean>());
      mailboxes.set(component.mailbox, mailboxes.get(component.mailbox) || component.local.pending.kind === "receive");
    }
    knownMailboxes.set(search, bySite);
  }
  return bySite;
}

/** Finds the message of the abstract search that stands for a concrete one: the same send, with values that fit. */
function translator(abstract: readonly OwnedMessage[]): (message: OwnedMessage) => number | undefined {
  const bySite = new Map<number, { message: OwnedMessage; parts: (string | undefined)[] }[]>();
  const partsOf = ({ payload, cargo, sender }: OwnedMessage): (string | undefined)[] => [
    sender?.summary ? undefined : String(sender?.id),
    ...payload.map((value) => {
      if (value.kind === "actor") return value.actor.summary ? undefined : `actor ${value.actor.id}`;
      const description = new Description(cargo, 200);
      const text = description.write(value);
      return description.exact ? text : undefined;
    }),
  ];
  for (const message of abstract)
    remember(bySite, message.site.id, () => []).push({ message, parts: partsOf(message) });
  const known = new Map<OwnedMessage, { id: number | undefined }>();
  return (message) =>
    remember(known, message, () => {
      const [own, candidates] = [partsOf(message), bySite.get(message.site.id) ?? []];
      const fitting = candidates.filter(({ parts }) =>
        parts.every((part, index) => part === undefined || part === own[index]),
      );
      return {
        id: (fitting.find(({ parts }) => parts.every((part, index) => part === own[index])) ?? fitting[0])?.message.id,
      };
    }).id;
}

/** A mailbox is real if it is the abstraction of some queue in the exact search. */
export function countSpurious(search: Search, reference: ExactReference): Spurious {
  if (search.isExact) return { mailboxes: 0, messagesFromSpurious: 0, messagesFromReal: 0, estimate: !search.finished };
  const concrete = productOf(reference).space.stepper.machine.messages as readonly OwnedMessage[];
  const translate = translator(productOf(search).space.stepper.machine.messages as readonly OwnedMessage[]);
  const abstractId = (id: number): number | undefined => concrete[id] && translate(concrete[id]);
  const { saturating = false, collapsesFrom } = search.abstraction;
  const skipsStates = saturating || collapsesFrom !== undefined;
  let [mailboxes, messagesFromSpurious, messagesFromReal] = [0, 0, 0];

  for (const [site, boxes] of mailboxesOf(productOf(search))) {
    const [some] = boxes.keys();
    let longest = 0;
    /** For each real mailbox, the messages that every queue that it stands for can give next. */
    const real = new Map<Mailbox | undefined, Set<number | undefined>>([[some?.table.empty, new Set()]]);
    for (const queue of mailboxesOf(productOf(reference)).get(site)?.keys() ?? []) {
      if (!reference.finished && queue.size > ENDLESS_QUEUE) continue;
      longest = Math.max(longest, queue.size);
      const box = queue.messages().reduce((box: Mailbox | undefined, id) => {
        const message = abstractId(id);
        return message === undefined ? undefined : box?.enqueue(message);
      }, some?.table.empty);
      const fronts = queue.dequeue().map(([front]) => abstractId(front));
      const others = real.get(box);
      real.set(box, new Set(others ? fronts.filter((front) => others.has(front)) : fronts));
    }
    for (const [box, isRead] of boxes) {
      // The exact search may simply not have got to a mailbox of this size.
      if (!reference.finished && Number.isFinite(box.size) && box.size > longest) continue;
      const taken = [...new Set(isRead ? box.dequeue().map(([message]) => message) : [])];
      const fronts = real.get(box);
      if (fronts) messagesFromReal += taken.filter((message) => !fronts.has(message)).length;
      else {
        mailboxes++;
        messagesFromSpurious += taken.length;
      }
    }
  }
  return {
    mailboxes,
    messagesFromSpurious,
    messagesFromReal,
    estimate: !(search.finished && reference.finished) || skipsStates,
  };
}
