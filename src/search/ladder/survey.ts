/** The cheap rungs, which leave the costly ones only what they cannot settle. */
import type { Operation } from "../../eval/isolated/code.js";
import { ownedPath } from "../../eval/isolated/events.js";
import { multisetMailbox } from "../../mailboxes/multiset.js";
import type { Message } from "../../model/events.js";
import type { Identity } from "../../model/identities.js";
import { remember } from "../../support/collections.js";
import { FEW_ALARMS } from "../confirm.js";
import { countActors } from "../counting/actor-counts.js";
import { Fewest } from "../counting/fewest.js";
import { CountingRung, isCountable } from "../counting/rung.js";
import { isReducible, ReducedRung } from "../reduction/rung.js";
import { ATTEMPT_STATES, type Climber, FLOOR_STATES, RESORT_STATES } from "./climber.js";

const FEW_REPORTS = 4;

export function survey(climber: Climber): void {
  const { knowledge, confirmer } = climber;
  const { floor } = knowledge;
  const modular = { mailbox: multisetMailbox(1), limit: 0, saturating: true, summarizeFrom: 0 };
  // Each instance of a model has a create expression of its own, and 0-CFA would let it send to all others.
  if (climber.system.wholeTurns) climber.attempt({ ...modular, keepsActors: true }, climber.share(FLOOR_STATES, 16));
  if (!climber.hasAnswer) climber.attempt(modular, climber.share(3 * RESORT_STATES, 4));
  climber.climb(floor, 0);
  if (floor instanceof ReducedRung) {
    // An actor that never comes to rest can keep a reduced search from ever getting to the others.
    const everyOrder = climber.attempt(floor.options, climber.share(ATTEMPT_STATES, 16) / 4);
    if (everyOrder) confirmer.replay(everyOrder);
    if (everyOrder?.finished) knowledge.floor = everyOrder;
  }
  blurReports(climber);
  count(climber);
}

/** Results that many actors send to one can come in too many orders, but not if they are all alike. */
function blurReports(climber: Climber): void {
  const { floor } = climber.knowledge;
  if (!(floor instanceof ReducedRung) || !floor.exact || climber.system.wholeTurns || !climber.isWorthMore) return;
  const streams = new Map<string, { site: Operation; senders: Set<Identity>; messages: Set<Message> }>();
  for (const { actor, events } of ownedPath(floor.search.space.moves)) {
    for (const event of events) {
      if (event.kind !== "send") continue;
      const { site, receiver, message } = event;
      const names = message.payload.map((value) => (value.kind === "actor" ? value.id : ""));
      const key = `${site.id} ${receiver.id} ${names}`;
      const stream = remember(streams, key, () => ({ site, senders: new Set(), messages: new Set() }));
      stream.senders.add(actor);
      stream.messages.add(message);
    }
  }
  const isWide = ({ size }: ReadonlySet<unknown>): boolean => size > FEW_REPORTS;
  const wide = [...streams.values()].filter(({ senders, messages }) => isWide(senders) && isWide(messages));
  if (wide.length === 0) return;
  const blurred = new Set(wide.map(({ site }) => site));
  climber.climb(climber.reduced({ ...floor.options, blurred }, "order"), climber.share(FLOOR_STATES, 16));
}

/** Counts the actors of a create expression that may make many. */
function count(climber: Climber): void {
  const { system, settings, budget, knowledge } = climber;
  if (!system.createsRepeatedly || !isCountable(system, settings.stepping) || !climber.isWorthMore) return;
  budget.allow(climber.share(knowledge.floor.exact ? 2 * ATTEMPT_STATES : ATTEMPT_STATES / 4, 16));
  const actorCounts = countActors(system, budget);
  const attempt = (limit: number, threshold: number, states: number): CountingRung | undefined => {
    if (!climber.isWorthMore || (settings.values === "0cfa" && limit > 0)) return undefined;
    const rung = climber.list(new CountingRung(system, settings.stepping, budget, limit, threshold));
    for (const [site, most] of actorCounts) rung.plan.actorCounts.set(site, most);
    if (!climber.climb(rung, climber.share(states, 16))) return undefined;
    const isEndless = rung.isEndless(knowledge.floor.exact);
    for (const site of isEndless && rung.plan.counted.size > 0 ? rung.plan.flooded : [])
      if (!Number.isFinite(knowledge.bound(site))) knowledge.thronged.add(site);
    return rung;
  };
  const first = attempt(12, 16, 1.5 * ATTEMPT_STATES);
  if (!first) attempt(4, 2, ATTEMPT_STATES / 2) ?? attempt(0, 1, ATTEMPT_STATES);
  // A counter of permits can pass the first limit and still end.
  if (first?.widening.widened.size || (!first && hasFewAlarms(climber))) attempt(64, 64, 5 * ATTEMPT_STATES);
}

/** Many open alarms come of a coarse abstraction, and then most are not real. */
function hasFewAlarms({ knowledge }: Climber): boolean {
  return knowledge.unconfirmed().length <= FEW_ALARMS;
}

/** Where actors were counted, a fault is shown with as few of them as it takes. */
export function findFewest(climber: Climber): void {
  const { system, settings, budget, knowledge, evidence } = climber;
  const counted = [...new Set(climber.countings.flatMap(({ plan }) => [...plan.counted]))];
  if (counted.length === 0 || !isReducible(system, settings.stepping)) return;
  const fewest = new Fewest(system, settings.stepping, budget, evidence, () => climber.newHunter());
  const open = knowledge.unconfirmed().map(({ key }) => key);
  if (hasFewAlarms(climber)) fewest.find(open, counted, climber.share(2 * ATTEMPT_STATES, 16));
  const keys = [...evidence.alarms.keys()];
  for (const key of keys) fewest.settle(key, counted, climber.share(FLOOR_STATES, 16) / keys.length ** 2);
}
