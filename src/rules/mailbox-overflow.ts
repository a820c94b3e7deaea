import type { CreateFacts, Facts } from "../model/facts.js";
import { type Location, spanKey } from "../support/location.js";
import { count } from "../support/words.js";
import { type Complaint, complaintsOf, type Rule } from "./rule.js";

export const mailboxOverflow: Rule = {
  id: "mailbox-overflow",
  level: "error",
  summary: "A mailbox can hold more messages than its declared bound.",
  description:
    "A comment `actor-lint-bound N`, on the line of a create or on the line above it, declares that the actors created " +
    "there never have more than N messages waiting. The message that is being handled does not count. Some schedule " +
    "puts more than that in one of their mailboxes. In Rebeca the bound is the queue size of the class, and the message " +
    "that is being handled does count.",
  advice: "raise the bound, or make the senders wait for a reply before they send more",
  adviceIn: { Rebeca: "raise the queue size of the class, or make the senders wait for a reply" },
  example: `(define printer (actor () (page (n) (display n))))
(define office (create printer)) ; actor-lint-bound 1
(send office page 1)
(send office page 2)`,
  proof: "declared bounds hold",
  kinds: ["overflow"],
  check: (facts) => [
    ...complaintsOf(facts, "overflow", ({ actor, declaredBound, location }) => ({
      message: `the mailbox of ${actor} holds more than its declared ${count(declaredBound, "message")}${enough(facts, location)}`,
    })),
    ...facts.creates.flatMap((create) => unproved(facts, create)),
  ],
};

function enough({ creates, vocabulary }: Facts, place: Location): string {
  const { bound, queueSize } = creates.find(({ location }) => spanKey(location) === spanKey(place)) ?? {};
  if (bound === undefined || vocabulary === "library") return "";
  return `; a ${queueSize === undefined ? `bound of ${bound}` : `size of ${queueSize}`} would do`;
}

function unproved({ alarms }: Facts, { name, location, boundObstacle: obstacle }: CreateFacts): Complaint[] {
  if (obstacle === undefined) return [];
  if (alarms.some(({ alarm }) => alarm.kind === "overflow" && spanKey(alarm.location) === spanKey(location))) return [];
  const message = `the mailbox of ${name} may hold more than its declared bound`;
  return [{ message, location, standing: { kind: "open", obstacle } }];
}
