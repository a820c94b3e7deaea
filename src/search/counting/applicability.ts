import type { ActorSystem } from "../../model/actor-system.js";
import type { Stepping } from "../../model/stepping.js";

/** Counting keeps no order between whole turns, and cannot tell that all actors are at rest. */
export function isCountable({ semantics }: ActorSystem, stepping: Stepping): boolean {
  return semantics.interleaving === "send" && stepping !== "turn";
}
