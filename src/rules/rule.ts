import type { AlarmKind, AlarmOf, NamedPlace } from "../model/alarms.js";
import type { Facts, Standing } from "../model/facts.js";
import type { CheckKind } from "../model/losses.js";
import type { Location, RelatedLocation } from "../support/location.js";
import type { Level } from "./finding.js";

/** What the manual and the reports say about a rule. */
export interface RuleDescription {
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
  /** Completes "3 of 4 ..." for the places where it is proved. */
  readonly proof?: string;
  /** Stands in its place where the rule is one check of a whole Rebeca model. */
  readonly proofOfModel?: string;
}

export interface Rule extends RuleDescription {
  /** The checks that it judges. No other rule has any of them. */
  readonly kinds: readonly CheckKind[];
  /** A finding also stands for the checks at its related places, as a deadlock does for the other asks of its cycle. */
  readonly coversRelated?: boolean;
  check(facts: Facts): Complaint[];
}

export interface FindingText {
  readonly message: string;
  readonly related?: readonly RelatedLocation[];
  /** What tells it from other findings of the rule at this place. Without it, they all have one cause. */
  readonly subject?: readonly unknown[];
}

export interface Complaint extends FindingText {
  readonly location: Location;
  readonly standing: Standing;
}

/** One complaint for each alarm of a kind. */
export function complaintsOf<K extends AlarmKind>(
  { alarms }: Facts,
  kind: K,
  word: (alarm: AlarmOf<K>, standing: Standing) => FindingText,
): Complaint[] {
  return alarms.flatMap(({ alarm, standing }) =>
    alarm.kind === kind ? { ...word(alarm as AlarmOf<K>, standing), location: alarm.location, standing } : [],
  );
}

export function note(location: Location, message: string): RelatedLocation {
  return { ...location, message };
}

export function creation({ name, location }: NamedPlace): RelatedLocation {
  return note(location, `${name} is created here`);
}
