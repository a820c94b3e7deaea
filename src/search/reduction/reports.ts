import type { Message, PathStep } from "../../model/events.js";
import type { Identity } from "../../model/identities.js";
import type { Renamer } from "../../model/renaming.js";
import { remember } from "../../support/collections.js";
import { spanKey } from "../../support/location.js";

const FEW_REPORTS = 4;

/**
 * The sends at which many actors each report something else to one, for `MachineOptions.blurred`. Such messages can
 * come in too many orders, but not if they are all alike. Those that name different actors would stay different.
 */
export function findReports(steps: readonly PathStep[], names: Renamer): Set<string> {
  const streams = new Map<string, { senders: Set<Identity>; messages: Set<Message> }>();
  const reports = new Set<string>();
  for (const { actor, events } of steps) {
    for (const event of events) {
      if (event.kind !== "send") continue;
      const { site, receiver, message } = event;
      const named = names.inMessage(message).filter((name) => name !== message.sender);
      const key = `${site.id} ${receiver.id} ${named.map(({ id }) => id)}`;
      const { senders, messages } = remember(streams, key, () => ({ senders: new Set(), messages: new Set() }));
      if (Math.min(senders.add(actor).size, messages.add(message).size) > FEW_REPORTS) reports.add(spanKey(site.span));
    }
  }
  return reports;
}
