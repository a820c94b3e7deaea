import type { Finding, RelatedLocation } from "../model/report.js";
import type { Location } from "../support/location.js";
import { deadlock } from "./deadlock.js";

/** A call in a chain starts lines above the name of its method, so a finding at the call points to the name too. */
export function withCallNames(finding: Finding, nameAt: (call: Location) => RelatedLocation | undefined): Finding {
  const { rule, location, related } = finding;
  // The related places of a deadlock are the other calls that wait.
  const calls = rule === deadlock.id ? [location, ...related] : [location];
  return { ...finding, related: [...related, ...calls.flatMap((place) => nameAt(place) ?? [])] };
}
