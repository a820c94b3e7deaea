import type { HandlerFacts } from "../model/facts.js";
import { remember } from "../support/collections.js";
import { spanKey } from "../support/location.js";
import { type Complaint, note, type Rule } from "./rule.js";

export const deadHandler: Rule = {
  id: "dead-handler",
  level: "note",
  summary: "A handler never runs.",
  description:
    "No schedule and no input delivers this message to an actor while it has this behavior. The analysis that covers " +
    "every behavior is the proof, so there is no trace. A behavior that handles nothing gets one finding. A handler " +
    "that always raises an error is left out: it says that its message must never come, and that has been proved.",
  advice: "remove the handler, or check the tag and the receiver of the send that was meant for it",
  example: `(define lamp
  (actor ()
    (on () (display "on"))
    (off () (display "off"))))
(send (create lamp) on)`,
  kinds: ["unused-handler"],
  check: ({ handlers }) => {
    const behaviors = new Map<string, HandlerFacts[]>();
    for (const handler of handlers) {
      const { name, location } = handler.behavior;
      remember(behaviors, `${spanKey(location)} ${name}`, () => []).push(handler);
    }
    return [...behaviors.values()].flatMap(judgeBehavior);
  },
};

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
