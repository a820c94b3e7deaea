/** One search of a protocol, by reduction or by counting, with its results in the terms of this machine. */

import { exactMailbox } from "../../../mailboxes/exact.js";
import type { Alarm } from "../../../model/alarms.js";
import type { PathStep } from "../../../model/events.js";
import type { Naming } from "../../../model/identities.js";
import type { SearchSummary } from "../../../model/summaries.js";
import type { ActorCounts } from "../../../search/counting/actor-counts.js";
import { CountingRung } from "../../../search/counting/rung.js";
import type { Raised } from "../../../search/exploration.js";
import { ReducedRung } from "../../../search/reduction/rung.js";
import { present } from "../../../support/errors.js";
import { overflowOf } from "../actor.js";
import type { Site } from "../heap.js";
import type { Observations } from "../observations.js";
import type { Search, Sighting } from "../search/search.js";
import { NotIsolated } from "../signals.js";
import { birthsIn } from "./census.js";
import type { ActorKind } from "./forms.js";
import type { ProtocolMachine } from "./machine.js";
import type { ChoiceNode } from "./scripts.js";
import type { ProtocolSystem } from "./system.js";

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
  private peaks: ReadonlyMap<ActorKind, number> | undefined;

  constructor(
    readonly actorSystem: ProtocolSystem,
    readonly method: Method,
    private readonly naming?: Naming,
    /** The script of the start with exact values, from which counting learns how many actors there are. */
    private readonly start?: ChoiceNode,
  ) {
    this.observations = actorSystem.protocol.observations;
    this.rung = this.newRung();
  }

  get precision(): Search["precision"] {
    return { places: this.actorSystem.protocol.widening?.kept, eagerTimers: true };
  }

  get opaque(): Search["opaque"] {
    return this.actorSystem.protocol.opaque;
  }

  get isOpen(): boolean {
    return this.actorSystem.protocol.isOpen;
  }

  get isExhausted(): boolean {
    return this.rung.finished || this.hasMetSharing;
  }

  get isWidened(): boolean {
    return Object.values({ ...this.actorSystem.protocol.widening }).some(({ widened }) => widened.size > 0);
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
    const { rung, actorSystem } = this;
    const repeats = rung instanceof CountingRung && rung.search.hasAccelerated && !this.isWidened;
    return (actorSystem.protocol.isEndless || this.isOpen || repeats) && this.counted.length > 0;
  }

  get anyNumberOf(): Site[] {
    return this.isEndless ? this.counted : [];
  }

  /** The places whose actors it has counted. */
  get counted(): Site[] {
    const { rung, actorSystem } = this;
    return rung instanceof CountingRung
      ? [...rung.plan.counted].map((site) => present(actorSystem.kinds.get(site)).site)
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
    const { protocol } = this.actorSystem;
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
    const { protocol } = this.actorSystem;
    const sizes = this.sizes();
    const undeliveredTo = [...(this.rung.machine as ProtocolMachine).undeliveredTo].flatMap(
      (site) => this.actorSystem.kinds.get(site) ?? [],
    );
    const verdict = protocol.isDoubtful ? "unknown" : protocol.stops.assess(sizes, undeliveredTo);
    this.finished = verdict === "harmless";
    if (this.finished) this.measure(this.peaks ?? sizes);
    else if (verdict !== "unknown") [this.peaks, this.rung] = [verdict === "check" ? sizes : undefined, this.newRung()];
  }

  private newRung(): ReducedRung | CountingRung {
    const { method, actorSystem, naming } = this;
    const { budget } = actorSystem.protocol.runtime;
    const limit = Number.POSITIVE_INFINITY;
    return typeof method === "string"
      ? new ReducedRung(actorSystem, "ordered", budget, { mailbox: exactMailbox(), limit }, method, naming)
      : new CountingRung(actorSystem, "ordered", budget, limit, method.threshold);
  }

  private sizes(): Map<ActorKind, number> {
    const { rung } = this;
    const peaks = [
      ...(rung instanceof CountingRung ? rung.search.peaksWithin(this.actorCounts(rung)) : rung.search.peaks()),
    ];
    return new Map(
      peaks.flatMap(([site, { size }]) => [this.actorSystem.kinds.get(site) ?? []].flat().map((kind) => [kind, size])),
    );
  }

  /** Of a finished search, which has seen every turn that creates. */
  private actorCounts({ plan }: CountingRung): ActorCounts {
    const { start, actorSystem } = this;
    const counts = [...plan.counted].map((counted) => {
      const { site } = present(actorSystem.kinds.get(counted));
      const isKnown = start && actorSystem.protocol.isBornAtStart(site);
      return [counted, isKnown ? birthsIn(start, site) : Number.POSITIVE_INFINITY] as const;
    });
    return new Map(counts.filter(([, most]) => Number.isFinite(most)));
  }

  private gather(): void {
    const { actorSystem, rung } = this;
    for (const { alarm, sightings } of rung.search.alarms.values()) this.sight(alarm, sightings);
    for (const [site, { size, at }] of this.peaks || rung instanceof CountingRung ? [] : rung.search.peaks()) {
      const kind = actorSystem.kinds.get(site);
      if (kind) this.sight(overflowOf(actorSystem.protocol.runtime, kind.site, kind.name, size), at ? [at] : []);
    }
  }

  private sight(alarm: Alarm | undefined, ways: Raised["sightings"]): void {
    if (!alarm) return;
    this.sightings.set(alarm.key, { alarm, ways: [] });
    this.paths.set(
      alarm.key,
      ways.map(({ path }) => path),
    );
  }

  /** The messages that an actor has unstashed wait in its own state, and add to those of its mailbox. */
  private measure(sizes: ReadonlyMap<ActorKind, number>): void {
    const { protocol } = this.actorSystem;
    const own = protocol.observations;
    this.observations = own.withoutPopulations();
    for (const [{ site, name }, size] of sizes) {
      const waiting = size + own.mostAt(site);
      this.observations.count(site, name, waiting);
      const alarm = overflowOf(protocol.runtime, site, name, waiting);
      if (alarm && !this.sightings.has(alarm.key)) this.sight(alarm, []);
    }
  }
}
