/** One search of a protocol, by reduction or by counting, with its results in the terms of this machine. */

import { exactMailbox } from "../../../mailboxes/exact.js";
import type { SearchSummary } from "../../../model/report.js";
import type { Census } from "../../../search/counting/census.js";
import { CountingRung } from "../../../search/counting/rung.js";
import type { Raised } from "../../../search/exploration.js";
import { ReducedRung } from "../../../search/reduction/rung.js";
import type { PathStep } from "../../../search/system.js";
import { present } from "../../../support/errors.js";
import type { Naming } from "../../isolated/context.js";
import { overflowOf } from "../actor.js";
import type { Site } from "../heap.js";
import { type Alarm, alarmKey, type Observations } from "../observations.js";
import type { Search, Sighting } from "../search/search.js";
import { NotIsolated } from "../signals.js";
import { birthsIn } from "./census.js";
import type { Kind } from "./forms.js";
import type { Legend } from "./legend.js";
import type { Choice } from "./scripts.js";

/** More copies of one token than `threshold` count as any number. */
export type Method = "order" | "symmetry" | { readonly threshold: number };

export class ProtocolSearch implements Search {
  finished = false;
  /** It has met what it cannot follow, so it goes no further. */
  hasMetSharing = false;
  readonly sightings = new Map<string, Sighting>();
  /** Some ways to each alarm, where the search knows any. */
  readonly paths = new Map<string, (() => readonly PathStep[])[]>();
  observations: Observations;
  readonly cut = undefined;
  readonly holdsTimer = false;
  private rung: ReducedRung | CountingRung;
  /** The bounds of the first pass, if this is a second one that checks how actors are stopped. */
  private peaks: ReadonlyMap<Kind, number> | undefined;

  constructor(
    readonly legend: Legend,
    readonly method: Method,
    private readonly naming?: Naming,
    /** The script of the start with exact values, from which counting learns how many actors there are. */
    private readonly start?: Choice,
  ) {
    this.observations = legend.protocol.observations;
    this.rung = this.newRung();
  }

  get precision(): Search["precision"] {
    return { places: this.legend.protocol.widening?.kept, eagerTimers: true };
  }

  get opaque(): Search["opaque"] {
    return this.legend.protocol.opaque;
  }

  get isOpen(): boolean {
    return this.legend.protocol.isOpen;
  }

  get isExhausted(): boolean {
    return this.rung.finished || this.hasMetSharing;
  }

  get isWidened(): boolean {
    return Object.values({ ...this.legend.protocol.widening }).some(({ widened }) => widened.size > 0);
  }

  get isNarrow(): boolean {
    const { stateCount, transitionCount } = this.rung.search;
    return this.method === "order" && transitionCount < 2 * stateCount;
  }

  get hasSymmetry(): boolean {
    return this.rung instanceof ReducedRung && this.rung.search.hasSymmetry;
  }

  /** Some create is not held to a number by the program: an input decides, or steps that can be repeated. */
  get isEndless(): boolean {
    const { rung, legend } = this;
    const repeats = rung instanceof CountingRung && rung.search.hasAccelerated && !this.isWidened;
    return (legend.protocol.isEndless || this.isOpen || repeats) && this.counted.length > 0;
  }

  get anyNumberOf(): Site[] {
    return this.isEndless ? this.counted : [];
  }

  /** The places whose actors it has counted. */
  get counted(): Site[] {
    const { rung, legend } = this;
    return rung instanceof CountingRung
      ? [...rung.plan.counted].map((site) => present(legend.kinds.get(site)).site)
      : [];
  }

  get pathsToPeaks(): (readonly PathStep[])[] {
    return [...this.rung.search.peaks().values()].flatMap(({ at }) => (at ? [at.path()] : []));
  }

  get summary(): SearchSummary {
    const { method, rung, finished } = this;
    return {
      mailbox: rung.name,
      values: this.isWidened ? "widened" : "exact",
      ...(typeof method === "string" && { reduction: method }),
      finished,
      states: rung.search.stateCount,
      transitions: rung.search.transitionCount,
    };
  }

  /** Goes on for at most so many states. */
  climb(states: number): void {
    const { protocol } = this.legend;
    try {
      if (this.isExhausted) return;
      protocol.stops.check(this.peaks);
      const isDone = this.rung.climb(states);
      this.gather();
      if (isDone) this.conclude();
    } catch (signal) {
      if (!(signal instanceof NotIsolated)) throw signal;
      this.hasMetSharing = true;
      this.gather();
    }
  }

  private conclude(): void {
    const { protocol } = this.legend;
    const sizes = this.sizes();
    const losers = [...this.rung.search.alarms.values()].flatMap(({ alarm }) =>
      alarm.kind === "dead-letter" ? (this.legend.kinds.get(alarm.receiver) ?? []) : [],
    );
    const verdict = protocol.isDoubtful ? "unknown" : protocol.stops.judge(sizes, losers);
    this.finished = verdict === "harmless";
    if (this.finished) this.measure(this.peaks ?? sizes);
    else if (verdict !== "unknown") [this.peaks, this.rung] = [verdict === "check" ? sizes : undefined, this.newRung()];
  }

  private newRung(): ReducedRung | CountingRung {
    const { method, legend, naming } = this;
    const { budget } = legend.protocol.runtime;
    const limit = Number.POSITIVE_INFINITY;
    return typeof method === "string"
      ? new ReducedRung(legend.system, "ordered", budget, { mailbox: exactMailbox(), limit }, method, naming)
      : new CountingRung(legend.system, "ordered", budget, limit, method.threshold);
  }

  private sizes(): Map<Kind, number> {
    const { rung } = this;
    const peaks = [
      ...(rung instanceof CountingRung ? rung.search.peaksWithin(this.census(rung)) : rung.search.peaks()),
    ];
    return new Map(
      peaks.flatMap(([site, { size }]) => [this.legend.kinds.get(site) ?? []].flat().map((kind) => [kind, size])),
    );
  }

  /** Of a finished search, which has seen every turn that creates. */
  private census({ plan }: CountingRung): Census {
    const { start, legend } = this;
    const counts = [...plan.counted].map((counted) => {
      const { site } = present(legend.kinds.get(counted));
      const isKnown = start && legend.protocol.isBornAtStart(site);
      return [counted, isKnown ? birthsIn(start, site) : Number.POSITIVE_INFINITY] as const;
    });
    return new Map(counts.filter(([, most]) => Number.isFinite(most)));
  }

  private gather(): void {
    const { legend, rung } = this;
    for (const raised of rung.search.alarms.values()) this.sight(this.translate(raised), raised.sightings);
    for (const [site, { size, at }] of this.peaks || rung instanceof CountingRung ? [] : rung.search.peaks()) {
      const kind = legend.kinds.get(site);
      if (kind) this.sight(overflowOf(legend.protocol.runtime, kind.site, kind.name, size), at ? [at] : []);
    }
  }

  private sight(alarm: Alarm | undefined, ways: Raised["sightings"]): void {
    if (!alarm) return;
    this.sightings.set(alarmKey(alarm), { alarm, ways: [] });
    this.paths.set(
      alarmKey(alarm),
      ways.map(({ path }) => path),
    );
  }

  private translate({ alarm }: Raised): Alarm | undefined {
    const { legend } = this;
    if (alarm.kind === "fault") return legend.alarms.get(alarm.fault.message);
    const letter = alarm.kind === "dead-letter" ? legend.letters.get(alarm.send) : undefined;
    if (alarm.kind !== "dead-letter" || !letter?.isMissed) return undefined;
    const { name, span } = alarm.receiver;
    return {
      rule: "dead-letter",
      location: letter.site.span,
      message: alarm.waiting
        ? `${letter.tag} is still waiting when ${name} stops`
        : `${letter.tag} is sent to ${name} after it has stopped`,
      related: [{ ...span, message: `${name} is created here` }],
    };
  }

  /** The messages that an actor has unstashed wait in its own state, and add to those of its mailbox. */
  private measure(sizes: ReadonlyMap<Kind, number>): void {
    const { protocol } = this.legend;
    const own = protocol.observations;
    this.observations = own.withoutPopulations();
    for (const [{ site, name }, size] of sizes) {
      const waiting = size + own.mostAt(site);
      this.observations.count(site, name, waiting);
      const alarm = overflowOf(protocol.runtime, site, name, waiting);
      if (alarm && !this.sightings.has(alarmKey(alarm))) this.sight(alarm, []);
    }
  }
}
