import type { Location, RelatedLocation } from "../support/location.js";
import { deadlock } from "./deadlock.js";
import type { IdentifiedFinding } from "./finding.js";

/** A call in a chain starts lines above the name of its method, so a finding at the call points to the name too. */
export function withCallNames(
  finding: IdentifiedFinding,
  nameAt: (call: Location) => RelatedLocation | undefined,
): IdentifiedFinding {
  const { rule, location, related } = finding;
  // The related places of a deadlock are the other calls that wait.
  const calls = rule === deadlock.id ? [location, ...related] : [location];
  return { ...finding, related: [...related, ...calls.flatMap((place) => nameAt(place) ?? [])] };
}
