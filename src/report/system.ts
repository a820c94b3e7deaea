import type { Facts } from "../model/facts.js";
import type { Tally } from "../rules/tally.js";
import type { SystemReport } from "./report.js";

/** What a report tells of a system, and no rule needs. */
export type SearchAccount = Pick<SystemReport, "states" | "assumptions" | "traffic" | "searches">;

export function systemReport({ name, location, creates }: Facts, tally: Tally, account: SearchAccount): SystemReport {
  const { checks, unchecked, ...status } = tally;
  const { states, assumptions, traffic, searches } = account;
  const actors = creates.map(({ name, location, bound = null, peak, anyNumber, queueSize }) => ({
    name,
    location,
    bound,
    peak,
    ...(anyNumber && { anyNumber }),
    ...(queueSize !== undefined && { queueSize }),
  }));
  return { name, location, ...status, states, assumptions, actors, traffic, checks, unchecked, searches };
}
