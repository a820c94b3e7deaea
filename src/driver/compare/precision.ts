/** The precision measures of Stiévenart, Nicolay, De Meuter and De Roover, "Mailbox Abstractions for Static Analysis of Actor Programs". */

import { exactMailbox } from "../../mailboxes/exact.js";
import { EXACT } from "../../model/abstraction.js";
import { Budget } from "../../model/budget.js";
import type { MessageOutline, SeenMailbox, SeenMailboxes } from "../../model/state-view.js";
import { createSearch } from "../../search/portfolio/create.js";
import type { Portfolio } from "../../search/portfolio/portfolio.js";
import type { Search } from "../../search/search.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import type { Spurious } from "./model.js";

/** What the exact search of a system has seen, which the abstract ones are counted against. */
export interface ExactReference {
  readonly finished: boolean;
  readonly mailboxes: ReadonlyMap<string, SeenMailboxes>;
}

/** A search that is known to be endless stops at the first of these, and any other at the second. */
const ENDLESS_STATES = 5000;
const MOST_STATES = 300_000;
/** An estimate does without longer queues, whose cost is quadratic. */
const ENDLESS_QUEUE = 100;

export function referenceFor({ system, settings, knowledge }: Portfolio): ExactReference {
  const budget = new Budget(
    Math.min(MOST_STATES, Math.max(ENDLESS_STATES, settings.maxStates)),
    settings.timeout,
    settings.onProgress,
  );
  const stepping = settings.stepping === "turn" && !system.actors?.wholeTurns ? "ordered" : settings.stepping;
  const exact = { mailbox: exactMailbox(), limit: EXACT };
  const search = createSearch(system, "interleavings", exact, budget, { ...settings, stepping });
  search.advance(ENDLESS_STATES);
  if (!search.isOver && !knowledge.hasFlood) search.advance(MOST_STATES);
  return { finished: search.finished, mailboxes: present(search.graph).view.mailboxes() };
}

type Translator = (message: MessageOutline) => number | undefined;

/** Finds the message of the abstract search that stands for a concrete one: the same send, with values that fit. */
function translator(abstract: readonly MessageOutline[]): Translator {
  const bySend = new Map<string, (MessageOutline & { id: number })[]>();
  for (const [id, message] of abstract.entries()) remember(bySend, message.send, () => []).push({ ...message, id });
  const known = new Map<MessageOutline, { id: number | undefined }>();
  return (message) =>
    remember(known, message, () => {
      const own = message.parts;
      const fitting = (bySend.get(message.send) ?? []).filter(({ parts }) =>
        parts.every((part, index) => part === undefined || part === own[index]),
      );
      return { id: (fitting.find(({ parts }) => parts.every((part, index) => part === own[index])) ?? fitting[0])?.id };
    }).id;
}

/** Why the measures do not apply to a search, if they do not. */
export function obstacleToCounting({ graph, abstraction }: Search, { system }: Portfolio): string | undefined {
  if (!present(graph).view.hasMailboxes) return "no actor was seen to have a mailbox, so --mailbox does not apply";
  const isAlone = system.whole !== undefined && abstraction.collapsesFrom !== undefined;
  return isAlone ? "each actor was searched alone, so its mailbox holds nothing that the others send" : undefined;
}

/** A mailbox is real if it is the abstraction of some queue in the exact search. */
export function countSpurious(search: Search, referenceOf: () => ExactReference): Spurious {
  if (search.isExact) return { mailboxes: 0, messagesFromSpurious: 0, messagesFromReal: 0, estimate: !search.finished };
  const creates = present(search.graph).view.mailboxes();
  const reference = referenceOf();
  const translators = new Map<readonly MessageOutline[], Translator>();
  const { saturating = false, collapsesFrom } = search.abstraction;
  const skipsStates = saturating || collapsesFrom !== undefined;
  let [mailboxes, messagesFromSpurious, messagesFromReal] = [0, 0, 0];

  for (const [create, seen] of creates) {
    const exact = reference.mailboxes.get(create);
    const translate = remember(translators, seen.messages, () => translator(seen.messages));
    const abstractId = (id: number): number | undefined => translate(present(exact?.messages[id]));
    let longest = 0;
    /** For each real mailbox, the messages that every queue that it stands for can give next. */
    const real = new Map<SeenMailbox, Set<number | undefined>>([[seen.abstractionOf([]), new Set()]]);
    for (const queue of exact?.boxes.keys() ?? []) {
      if (!reference.finished && queue.size > ENDLESS_QUEUE) continue;
      longest = Math.max(longest, queue.size);
      const ids = queue.messages().map(abstractId);
      if (!ids.every((id) => id !== undefined)) continue;
      const box = seen.abstractionOf(ids);
      const fronts = queue.fronts().map(abstractId);
      const others = real.get(box);
      real.set(box, new Set(others ? fronts.filter((front) => others.has(front)) : fronts));
    }
    for (const [box, isRead] of seen.boxes) {
      // The exact search may simply not have got to a mailbox of this size.
      if (!reference.finished && Number.isFinite(box.size) && box.size > longest) continue;
      const taken = [...new Set(isRead ? box.fronts() : [])];
      const fronts = real.get(box);
      if (fronts) messagesFromReal += taken.filter((message) => !fronts.has(message)).length;
      else {
        mailboxes++;
        messagesFromSpurious += taken.length;
      }
    }
  }
  const isAmbiguous = [...creates.values()].some((seen) => seen.isAmbiguous);
  return {
    mailboxes,
    messagesFromSpurious,
    messagesFromReal,
    estimate: !(search.finished && reference.finished) || skipsStates || isAmbiguous,
  };
}
