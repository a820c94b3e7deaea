import type { Wait } from "../model/alarms.js";
import { compareLocations } from "../support/location.js";
import { enumerate, withArticle } from "../support/words.js";
import { complaintsOf, type FindingText, note, type Rule } from "./rule.js";

export const deadlock: Rule = {
  id: "deadlock",
  level: "error",
  summary: "Actors can wait for each other for ever.",
  description:
    "Each actor of a cycle waits for the next, and nothing that can still happen ends the wait. An actor of nact, or of " +
    "a class library, waits when it awaits a query or an ask, since it handles no message meanwhile. So does an Akka actor " +
    "that blocks on an ask. An XState machine " +
    "waits in a state that it can leave only by events that the other machines of the cycle would send. In " +
    "Rebeca it is a state in which every queue is empty, so a model that simply ends has one too.",
  advice:
    "let one of them go first: send instead of awaiting and take the reply as a message, or send the event on entry",
  adviceIn: {
    Akka: "pipe the future to the actor, instead of blocking on it",
    Rebeca: "see that every turn leaves some message on its way",
  },
  language: "js",
  example: `import { dispatch, query, spawnStateless, start } from "nact";

const cache = spawnStateless(start(), async (message, context) => {
  if (message.type === "warm") await query(context.self, { type: "get" }, 100);
  if (message.type === "get") dispatch(context.sender, 42);
});
dispatch(cache, { type: "warm" });`,
  proof: "asks are part of no deadlock",
  proofOfModel: "no deadlock",
  kinds: ["wait-cycle", "quiescence"],
  coversRelated: true,
  check: (facts) => [
    ...complaintsOf(facts, "wait-cycle", ({ waits }) => ({ ...word(waits), subject: subjectOf(waits) })),
    ...complaintsOf(facts, "quiescence", () => ({
      message: "every queue can become empty, so that no rebec can go on",
    })),
  ],
};

const NAMED_WAITS = 4;

function describe(wait: Wait): string {
  if (wait.how === "in-state")
    return `${wait.actor} waits in ${wait.state} for ${enumerate(wait.tags, "or")} from ${enumerate(wait.senders, "or")}`;
  const { actor, target = "itself" } = wait;
  if (wait.how === "awaits") return `${actor} awaits ${withArticle(wait.request)} to ${target}`;
  return `${actor} blocks on ${wait.ask ? "an ask to" : "a future that needs a message to"} ${target}`;
}

/** The first wait is at the place of the finding. Those of one cycle are all of one sort. */
function word(cycle: readonly Wait[]): FindingText {
  const how = cycle[0]?.how;
  const waits = how === "blocks" ? cycle.toSorted(byPlaceAndText) : cycle;
  const texts = waits.map(describe);
  const related = waits.slice(1).map((wait) => note(wait.location, describe(wait)));
  if (how === "in-state") return { message: enumerate([...new Set(texts)], "and"), related };
  const named = how === "awaits" ? abridged(texts) : counted(texts);
  const asks = waits.flatMap((wait) =>
    wait.how === "blocks" && wait.ask && wait.ask.line !== wait.location.line
      ? note(wait.ask, "the ask is sent here")
      : [],
  );
  const message = `${enumerate(named, "and")}, and an actor handles no message while it ${how}`;
  return { message, related: [...related, ...asks] };
}

/** A call that blocks is mended there, whoever else is in its cycle. Any other wait may be harmless in another cycle. */
function subjectOf(cycle: readonly Wait[]): unknown[] {
  return cycle.flatMap(({ location: _, ...wait }) => (wait.how === "blocks" ? [] : wait));
}

function byPlaceAndText(a: Wait, b: Wait): number {
  return compareLocations(a.location, b.location) || describe(a).localeCompare(describe(b), "en");
}

function abridged(texts: readonly string[]): readonly string[] {
  const more = texts.length - NAMED_WAITS;
  return more > 1 ? [...texts.slice(0, NAMED_WAITS), `${more} more close the cycle`] : texts;
}

function counted(texts: readonly string[]): string[] {
  return [...new Set(texts)].map((text) => {
    const times = texts.filter((one) => one === text).length;
    return times > 1 ? `${text} (${times} times in the cycle)` : text;
  });
}
