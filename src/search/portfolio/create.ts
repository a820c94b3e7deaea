/** From a row of the table to a search of one system. */
import { cappedMailbox } from "../../mailboxes/capped.js";
import { exactMailbox } from "../../mailboxes/exact.js";
import { builtInMailbox } from "../../mailboxes/index.js";
import { listMailbox } from "../../mailboxes/list.js";
import type { KnownMailbox } from "../../mailboxes/mailbox.js";
import { multisetMailbox } from "../../mailboxes/multiset.js";
import { type Abstraction, EXACT } from "../../model/abstraction.js";
import type { Budget } from "../../model/budget.js";
import type { System } from "../../model/system.js";
import { remember } from "../../support/collections.js";
import type { Search, SearchMethod } from "../search.js";
import { SeparateSearch } from "../separate-search.js";
import type { SearchSettings } from "../settings.js";
import { WholeSearch } from "../whole-search.js";
import { reportsOf } from "./conditions.js";
import type { Portfolio } from "./portfolio.js";
import type { Plan } from "./table.js";

export function mailboxOf({ method, mailbox }: Plan, settings: SearchSettings): KnownMailbox {
  if (method === "counting") return multisetMailbox();
  return (mailbox ? builtInMailbox(mailbox) : settings.mailbox) ?? exactMailbox();
}

function exceptionsOf(plan: Plan, { knowledge }: Portfolio): Abstraction["exceptions"] {
  if (!plan.withinBounds && !plan.keepsShortMailboxes) return undefined;
  const lists = new Map<number, KnownMailbox>();
  const exceptions = new Map<string, KnownMailbox>();
  for (const [create, { declaredBound = EXACT }] of knowledge.populations()) {
    const size = 2 ** Math.ceil(Math.log2(knowledge.peak(create) + 1));
    if (plan.withinBounds) exceptions.set(create, cappedMailbox(declaredBound));
    else if (!knowledge.isFlooded(create))
      exceptions.set(
        create,
        remember(lists, size, () => listMailbox(size)),
      );
  }
  return exceptions;
}

export function searchFor(plan: Plan, portfolio: Portfolio): Search {
  const { system, settings, budget } = portfolio;
  const { method, limit, givenLimit, blursMessages, collapsesFrom, inputs } = plan;
  const [mailbox, exceptions] = [mailboxOf(plan, settings), exceptionsOf(plan, portfolio)];
  const saturating = plan.saturating && (mailbox.saturates || exceptions !== undefined);
  const abstraction = { mailbox, exceptions, limit, givenLimit, blursMessages, saturating, collapsesFrom, inputs };
  return createSearch(system, method, abstraction, budget, settings, blursMessages ? reportsOf(portfolio) : undefined);
}

export function createSearch(
  system: System,
  method: SearchMethod,
  abstraction: Abstraction,
  budget: Budget,
  { stepping, plain, reduction }: Pick<SearchSettings, "stepping" | "plain" | "reduction">,
  blurred?: ReturnType<typeof reportsOf>,
): Search {
  const whole = system.whole?.bind(system);
  if (whole && method === "interleavings")
    return new WholeSearch(abstraction, budget, () => whole(abstraction, budget, reduction));
  const options = { stepping: system.actors ? stepping : "ordered", keepsGraph: plain, blurred };
  return new SeparateSearch(system.separate(abstraction, budget), method, abstraction, budget, options);
}
