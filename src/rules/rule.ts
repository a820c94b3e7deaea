import type { Code } from "../eval/isolated/code.js";
import type { Level, RelatedLocation } from "../model/report.js";
import type { ActorSite } from "../model/sites.js";
import type { Facts, Standing } from "../search/analysis.js";
import type { Location } from "../support/location.js";

export interface Rule {
  readonly id: string;
  readonly level: Level;
  /** One sentence. */
  readonly summary: string;
  /** What the rule reports and why it matters, in one paragraph of Markdown. */
  readonly description: string;
  /** How to mend it, in one line. */
  readonly advice: string;
  /** Stands in its place for a finding in another language, which has other means and words. */
  readonly adviceIn?: { readonly Akka?: string; readonly Rebeca?: string };
  /** A program that has this finding, in λα unless `language` says otherwise. */
  readonly example: string;
  /** The property file of the example. */
  readonly properties?: string;
  readonly language?: "js" | "rebeca" | "scala";
  /** The places where the rule has something to prove. */
  places?(code: Code): readonly Location[];
  /** Completes "3 of 4 ..." for the places where it is proved. */
  readonly proof?: string;
  /** Stands in its place where the rule is one check of a whole Rebeca model. */
  readonly proofOfModel?: string;
  /** Judges a λα analysis. The library models raise the alarms of a rule themselves, in their own words. */
  check?(facts: Facts): Complaint[];
}

export interface Complaint {
  readonly message: string;
  readonly location: Location;
  readonly related: readonly RelatedLocation[];
  /** Nothing where the analysis itself is the proof, as it is that something never happens. */
  readonly standing?: Standing;
}

/** Those that could go astray. In a typed language none can. */
export function sends(code: Code): Location[] {
  if (code.program.semantics.typed) return [];
  return code.operations.filter(({ operator }) => operator.kind === "send").map(({ span }) => span);
}

export function creation({ name, span }: ActorSite): RelatedLocation {
  return { ...span, message: `${name} is created here` };
}
