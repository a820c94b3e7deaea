import type { RelatedLocation } from "../model/report.js";
import type { ActorSite } from "../model/sites.js";
import type { Witness } from "../search/witness/evidence.js";
import { compareLocations } from "../support/location.js";
import type { Rule } from "./rule.js";

function fillers({ run, loopStart }: Witness, site: ActorSite): RelatedLocation[] {
  const events = run.log.slice(loopStart).flatMap((entry) => entry.events);
  const sends = events.flatMap((event) =>
    event.kind === "send" && event.receiver.site === site ? event.message.site : [],
  );
  return [...new Set(sends)]
    .map(({ span }) => span)
    .sort(compareLocations)
    .map((span) => ({ ...span, message: "this send fills it in a loop" }));
}

export const unboundedMailbox: Rule = {
  id: "unbounded-mailbox",
  level: "note",
  summary: "A mailbox can grow without bound.",
  description:
    "Senders can outrun the receiver for ever, so the mailbox can take any amount of memory. The finding is confirmed " +
    "by a run that ends in a loop: each round leaves every actor as it was, and the mailbox longer. It is only possible " +
    "when no bound was proved and no such loop was found, as when the sender counts its messages.",
  advice: "make the sender wait for an acknowledgement before it sends more",
  example: `(define display-panel (actor () (reading (value) (display value))))
(define panel (create display-panel))
(define (sample) (send panel reading 20) (sample))
(sample)`,
  proof: "mailboxes are bounded",
  places: (code) => code.actorSites.map(({ span }) => span),
  check: ({ actors }) =>
    actors.flatMap(({ site, flood, peak }) => {
      if (!flood) return [];
      const shown = "witness" in flood;
      return {
        message: shown
          ? `the mailbox of ${site.name} grows without bound`
          : `the mailbox of ${site.name} has no proved bound (it reached ${peak})`,
        location: site.span,
        related: shown ? fillers(flood.witness, site) : [],
        standing: flood,
      };
    }),
};
