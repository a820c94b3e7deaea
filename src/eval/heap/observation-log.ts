/** What the runs of one system have shown, apart from their states. */
import { type Check, type CheckKind, checkKey, isSystemWide, type Loss } from "../../model/losses.js";
import type { Traffic } from "../../model/summaries.js";
import { remember } from "../../support/collections.js";
import { type Location, spanKey } from "../../support/location.js";
import { HandlerLog } from "./handler-log.js";
import type { Site } from "./heap.js";
import type { Routine } from "./link.js";

/** The actors that one expression creates. */
export interface MailboxSizes {
  readonly site: Site;
  readonly name: string;
  /** The most messages that have waited for one of them. */
  most: number;
  /** The same, on paths that are sure to be real. */
  peak: number;
}

export class ObservationLog {
  readonly assumptions = new Map<string, { message: string; location: Location }>();
  readonly cleared = new Set<string>();
  readonly populations = new Map<string, MailboxSizes>();
  readonly routes = new Map<string, Traffic>();
  /** The sends that were reached, and whether the receiver was known each time. */
  readonly sends = new Map<Site, boolean>();
  /** The other checks that were reached, such as asks and declared bounds. */
  readonly checked = new Map<string, Check>();
  /** The functions of actor code that were run. */
  readonly routines = new Set<Routine>();
  /** What was given up, by kind and place. */
  readonly losses = new Map<string, Loss>();
  /** The skipped calls of these had too many paths even for a probe. */
  readonly unprobed = new Set<Routine>();
  /** The calls that a probe has followed to their ends without a throw or an effect, by all that they depend on. */
  readonly quietProbes = new Set<string>();
  /** The functions whose paths are joined, and how far. */
  readonly joinLevels = new Map<Routine, number>();
  /** The calls that were not followed. */
  readonly unknownCalls = new Set<Site>();
  /** The definitions and the creates that the system has put to use. */
  readonly covered = new Set<string>();

  /** The definitions that it has started open. */
  readonly roots = new Set<string>();

  /** By create, where one of its actors first got to unknown code. */
  readonly escapes = new Map<Site, Site>();

  readonly handlers = new HandlerLog();

  /** The part of the budget that the search had spent when it last finished a state, or gave a call up. */
  lastProgress: number | undefined;

  /** Only some values of an input were tried. */
  isSampled = false;

  assume(message: string, location: Location): void {
    if (!this.assumptions.has(message)) this.assumptions.set(message, { message, location });
  }

  /** The first loss of a kind at a place stands for the later ones, so `describe` is called once. */
  lose(kind: Loss["kind"], { span }: Pick<Site, "span">, describe: () => Omit<Loss, "kind" | "location">): void {
    remember(this.losses, `${kind} ${spanKey(span)}`, () => ({ kind, location: span, ...describe() }));
  }

  hasLost(test: (loss: Loss) => boolean): boolean {
    for (const loss of this.losses.values()) if (test(loss)) return true;
    return false;
  }

  /** Runs of the system may be missing, and with them any alarm that another search raises. */
  get missesRuns(): boolean {
    return this.hasLost(isSystemWide);
  }

  check(kind: CheckKind, { span: location }: Site): void {
    this.checked.set(checkKey({ kind, location }), { kind, location });
  }

  count(site: Site, name: string, waiting: number, isReal = false): void {
    const population = remember(this.populations, spanKey(site.span), () => ({ site, name, most: 0, peak: 0 }));
    if (isReal) population.peak = Math.max(population.peak, waiting);
    population.most = Math.max(population.most, waiting);
  }

  mostAt({ span }: Site): number {
    return this.populations.get(spanKey(span))?.most ?? 0;
  }

  sent(site: Site, from: string, to: string | undefined, tag: string): void {
    this.sends.set(site, to !== undefined && (this.sends.get(site) ?? true));
    if (to !== undefined)
      remember(this.routes, `${site.uid} ${from} ${to} ${tag}`, () => ({ from, to, tag, location: site.span }));
  }
}
