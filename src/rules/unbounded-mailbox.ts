import { compareLocations } from "../support/location.js";
import { type Complaint, note, type Rule } from "./rule.js";

export const unboundedMailbox: Rule = {
  id: "unbounded-mailbox",
  level: "note",
  summary: "A mailbox can grow without bound.",
  description:
    "Senders can outrun the receiver for ever, so the mailbox can take any amount of memory. The finding is confirmed " +
    "by a run that ends in a loop: each round leaves every actor as it was, and the mailbox longer. It is only possible " +
    "when no bound was proved and no such loop was found, as when the sender counts its messages. On an event loop the " +
    "run keeps to the library's order of turns. On threads the receiver may be slower than its senders, unless a timer, " +
    "a sleep or unknown code sets their pace.",
  advice: "make the sender wait for an acknowledgement before it sends more",
  example: `(define display-panel (actor () (reading (value) (display value))))
(define panel (create display-panel))
(define (sample) (send panel reading 20) (sample))
(sample)`,
  proof: "mailboxes are bounded",
  kinds: ["flood"],
  check: ({ creates, vocabulary }) =>
    creates.flatMap(({ name, location, peak, flood: standing }): Complaint | [] => {
      if (!standing) return [];
      if (standing.kind === "open" || standing.kind === "likely") {
        const doubt = vocabulary === "library" ? "may grow without limit" : `has no proved bound (it reached ${peak})`;
        return { message: `the mailbox of ${name} ${doubt}`, location, standing };
      }
      const sends = (standing.kind === "witnessed" && standing.witness.loopSends) || [];
      const related = sends.toSorted(compareLocations).map((send) => note(send, "this send fills it in a loop"));
      return { message: `the mailbox of ${name} grows without bound`, location, related, standing };
    }),
};
