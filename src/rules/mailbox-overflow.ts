import { count } from "../support/words.js";
import type { Rule } from "./rule.js";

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
  places: (code) => code.actorSites.filter((site) => site.declaredBound !== undefined).map(({ span }) => span),
  check: ({ alarms, actors }) =>
    alarms.flatMap(({ alarm, ...standing }) => {
      if (alarm.kind !== "overflow") return [];
      const { name, span, declaredBound = 0 } = alarm.receiver;
      const { bound, slots } = actors.find(({ site }) => site === alarm.receiver) ?? {};
      const enough =
        bound === undefined ? "" : `; a ${slots === undefined ? `bound of ${bound}` : `size of ${slots}`} would do`;
      const message = `the mailbox of ${name} holds more than its declared ${count(declaredBound, "message")}${enough}`;
      return { message, location: span, related: [], standing };
    }),
};
