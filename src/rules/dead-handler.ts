import type { Facts, HandlerFacts } from "../model/facts.js";
import { touches } from "../model/losses.js";
import { remember } from "../support/collections.js";
import { compareLocations, spanKey } from "../support/location.js";
import { type Complaint, note, type Rule } from "./rule.js";

export const deadHandler: Rule = {
  id: "dead-handler",
  level: "note",
  summary: "A handler never runs.",
  description:
    "No schedule and no input delivers this message to an actor while it has this behavior. The analysis that covers " +
    "every behavior is the proof, so there is no trace. A behavior that handles nothing gets one finding. A handler " +
    "that always raises an error is left out: it says that its message must never come, and that has been proved. In " +
    "TypeScript, Scala and Java a handler is a case of a receive, an entry of a machine's `on`, or a branch on the tag of " +
    "the message. It is reported only for an actor that no other code can send to, and never for a message that the " +
    "library itself can send.",
  advice: "remove the handler, or check the tag and the receiver of the send that was meant for it",
  example: `(define lamp
  (actor ()
    (on () (display "on"))
    (off () (display "off"))))
(send (create lamp) on)`,
  kinds: ["unused-handler"],
  check: (facts) => {
    if (facts.vocabulary === "library") return judgeLibrary(facts);
    const behaviors = new Map<string, HandlerFacts[]>();
    for (const handler of facts.handlers) {
      const { name, location } = handler.behavior;
      remember(behaviors, `${spanKey(location)} ${name}`, () => []).push(handler);
    }
    return [...behaviors.values()].flatMap(judgeBehavior);
  },
};

/** Some losses come before any search, as that of a static initializer does. A coarse search is still a proof. */
export function isProvedDead({ isDead, isExempt, location }: HandlerFacts, { losses }: Facts): boolean {
  const check = { kind: "unused-handler", location } as const;
  return isDead && !isExempt && !losses.some((loss) => loss.kind !== "precision" && touches(loss, check));
}

/** The handlers of a message that nothing sends have one cause. */
function judgeLibrary(facts: Facts): Complaint[] {
  const { handlers, alarms } = facts;
  const causes = new Map<string, HandlerFacts[]>();
  for (const handler of handlers.toSorted((a, b) => compareLocations(a.location, b.location))) {
    const { tag, location, onlyFails, isNeverSent } = handler;
    // Where something else goes wrong, that may be why a message that is sent never gets here.
    if (onlyFails || (alarms.length > 0 && !isNeverSent) || !isProvedDead(handler, facts)) continue;
    remember(causes, `${tag} ${isNeverSent ? location.file : spanKey(location)}`, () => []).push(handler);
  }
  return [...causes.values()].flatMap(([first, ...others]) => {
    if (!first) return [];
    const { tag, behavior, location, isNeverSent } = first;
    const cause = isNeverSent ? `nothing sends ${tag}` : `${tag} is sent, but never gets here`;
    return {
      message: `the handler of ${tag} in ${behavior.name} never runs; ${cause}`,
      location,
      related: others.map((other) => note(other.location, "this handler never runs either")),
      standing: { kind: "evident" },
    };
  });
}

function judgeBehavior(handlers: readonly HandlerFacts[]): Complaint[] {
  const standing = { kind: "evident" } as const;
  // A handler that can only raise an error states that its message never comes. That it is dead is the proof.
  const dead = handlers.filter(({ isDead, onlyFails }) => isDead && !onlyFails);
  const [first, ...others] = dead;
  if (first && others.length > 0 && handlers.every(({ isDead }) => isDead)) {
    const related = others.map(({ location }) => note(location, "this handler never runs either"));
    return [
      {
        message: `no handler of behavior ${first.behavior.name} ever runs`,
        location: first.location,
        related,
        standing,
      },
    ];
  }
  return dead.map(({ tag, behavior, location, shadowedBy }) => ({
    message: `the handler of ${tag} in behavior ${behavior.name} never runs`,
    location,
    related: shadowedBy && [note(shadowedBy, "this handler takes the message first")],
    standing,
  }));
}
