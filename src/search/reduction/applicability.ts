import type { ActorSystem } from "../../model/actor-system.js";
import { livenessOf } from "../../model/actor-system.js";
import type { Stepping } from "../../model/stepping.js";

/** Whether each step that a schedule decides is a step of the search, and no clock or formula tells their orders apart. */
export function isReducible(system: ActorSystem, stepping: Stepping): boolean {
  const { semantics, wholeTurns } = system;
  const hasTurns = semantics.interleaving === "turn";
  return !semantics.time && (hasTurns ? wholeTurns : stepping !== "turn") && livenessOf(system).length === 0;
}
