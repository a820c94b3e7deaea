import type { Abstraction } from "../../model/abstraction.js";
import { EXACT } from "../../model/abstraction.js";
import type { ActorSystem } from "../../model/actor-system.js";
import type { Stepping } from "../../model/stepping.js";
import { isReducible } from "../reduction/applicability.js";
import { MAX_SLOTS } from "./step-table.js";

/** A packed search has real FIFO mailboxes, exact values, and keeps no moves between states. */
export function isPackable(system: ActorSystem, abstraction: Abstraction, stepping: Stepping): boolean {
  const { mailbox, exceptions, limit } = abstraction;
  const { order, duplicating } = system.delivery;
  const isExact = mailbox.name === "exact" && !exceptions && limit === EXACT;
  return (
    isExact && order === "fifo" && !duplicating && system.actorSites.length < MAX_SLOTS && isReducible(system, stepping)
  );
}
