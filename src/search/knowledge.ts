import { EXACT } from "../model/abstraction.js";
import { type Alarm, isRefutable } from "../model/alarms.js";
import { changesOf } from "../model/history.js";
import { breaksCompleteness, type Check, isSystemWide, type Loss, touches } from "../model/losses.js";
import type { Population } from "../model/observations.js";
import { spanKey } from "../support/location.js";
import { Coverability } from "./counting/coverability.js";
import type { Evidence } from "./replay/evidence.js";
import { findLoops } from "./replay/loops.js";
import type { Search } from "./search.js";
import { SeparateSearch } from "./separate-search.js";

/** How much a search has given up: nothing, some checks, some runs, actors, or all that happens between actors. */
function gravityOf({ observations: { losses } }: Search): number {
  if (losses.some(({ kind }) => kind === "interaction")) return 4;
  if (losses.some(({ kind }) => kind === "actor")) return 3;
  return losses.some(isSystemWide) ? 2 : Number(losses.some(breaksCompleteness));
}

/** Whether it has given up what a finer search might keep. */
function isCoarse({ isModular, observations: { losses, assumptions } }: Search): boolean {
  // One actor at a time takes nothing for granted only where the actors own their values.
  if (isModular) return assumptions.length + losses.length > 0;
  return losses.some((loss) => isSystemWide(loss) && ["interaction", "actor", "task", "message"].includes(loss.kind));
}

/** Whether it has covered every run, though it may have left some checks out. */
export function isWhole(search: Search): boolean {
  return gravityOf(search) < 2;
}

function covers({ observations }: Search, check: Check): boolean {
  return !observations.losses.some((loss) => touches(loss, check));
}

function unboundedIn({ observations }: Search): number {
  return [...observations.populations.values()].filter(({ most }) => !Number.isFinite(most)).length;
}

/**
 * What the searches have shown between them. Each finished one covers every run, so any of them may settle any check
 * that its losses do not touch: an alarm stands only while all of them raise it, and the least bound wins.
 */
export class Knowledge {
  /** The searches that can prove something, and those of them that are as precise as the options allow. */
  readonly searches: Search[] = [];
  readonly references: Search[] = [];
  /** The creates whose mailboxes grow for ever on a path of a reference search, so that no search can bound them. */
  private readonly floods = new Set<string>();
  /** The loose searches in which one does. That shows no flood, but they will not finish. */
  readonly overgrown = new Set<Search>();
  private readonly checkedPeaks = new Map<string, number>();

  constructor(
    private readonly evidence: Evidence,
    /** A mailbox that was seen this large is out of reach of every search. */
    private readonly hopelessSize: number,
    /** Whether it is worth a search to lower a bound that no run has reached. Otherwise any bound will do. */
    private readonly wantsLeastBounds: boolean,
  ) {}

  /** Call it after each turn of a search. */
  update(): void {
    for (const search of this.searches) search.revalidate();
    for (const search of this.references) {
      if (!(search instanceof SeparateSearch) || search.abstraction.mailbox.name !== "exact" || search.finished)
        continue;
      for (const [create, { size, at }] of search.space.actors.semantics.time ? [] : search.peaks()) {
        if (!at || size <= (this.checkedPeaks.get(create) ?? 2) || this.floods.has(create)) continue;
        this.checkedPeaks.set(create, size);
        for (const flooded of findLoops(changesOf(at.path())).keys()) {
          if (search.observations.isLoose) this.overgrown.add(search);
          else this.floods.add(flooded);
        }
      }
    }
  }

  /** The reference searches whose alarms no other search can rule out. */
  private get strict(): Search[] {
    return this.references.filter(({ observations }) => !observations.isLoose);
  }

  get finished(): Search[] {
    return this.searches.filter(({ finished }) => finished);
  }

  /** The finished search that has given up least, and then has the fewest alarms and the most bounds. */
  get best(): Search | undefined {
    const scores = (search: Search): number[] => [
      gravityOf(search),
      Number(search.isModular),
      search.alarms.size,
      unboundedIn(search),
      search.observations.losses.length,
      Number(search.observations.isApproximate),
    ];
    const ranked = this.finished.map((search) => ({ search, scores: scores(search) }));
    const order = (a: number[], b: number[]): number => a.map((one, at) => one - (b[at] ?? 0)).find(Boolean) ?? 0;
    return ranked.sort((a, b) => order(a.scores, b.scores))[0]?.search;
  }

  get isOpen(): boolean {
    return this.references.some(({ observations }) => observations.isOpen);
  }

  /** By the key of a create. Until a search has finished, those that any has met. */
  populations(): Map<string, Population> {
    const { best } = this;
    return new Map((best ? [best] : this.searches).flatMap(({ observations }) => [...observations.populations]));
  }

  /** The least that a search of every run gives the actors of a create. */
  bound(create: string): number {
    return Math.min(...this.whole.map(({ observations }) => observations.populations.get(create)?.most ?? 0));
  }

  /** The most messages that are known to wait for them in some run. */
  peak(create: string): number {
    const certain = this.searches.map(({ observations }) => observations.populations.get(create)?.mostCertain ?? 0);
    return Math.max(this.evidence.peaks.get(create) ?? 0, ...certain);
  }

  /** The alarms that no finished search rules out. Of the unfinished ones, only the references are heard. */
  alarms(): Alarm[] {
    const { finished } = this;
    const raised = new Map([...this.strict, ...finished].reverse().flatMap(({ alarms }) => [...alarms]));
    return [...raised.values()].map(({ alarm }) => alarm).filter((alarm) => this.stands(alarm, finished));
  }

  unconfirmed(): Alarm[] {
    return this.alarms().filter(({ key }) => !this.evidence.alarms.has(key));
  }

  stands(alarm: Alarm, finished = this.finished): boolean {
    const { key, clearedBy } = alarm;
    if (clearedBy && finished.every(({ observations }) => observations.cleared.has(clearedBy))) return false;
    // What a reference search has reached, a coarser one can lack only by its assumptions.
    const isReached = this.strict.some((one) => one.alarms.has(key) && isWhole(one));
    const judges = finished.filter((one) => gravityOf(one) < 4 && (!isReached || one.abstraction.limit === EXACT));
    const covering = judges.filter((one) => covers(one, alarm));
    // Where all have left the check out, it stays unchecked, and the last says whether it is worth an alarm.
    return (covering.length > 0 ? covering : judges.slice(-1)).every(({ alarms }) => alarms.has(key));
  }

  /** Whether some search of every run shows that the handler never runs. */
  isDead(handler: string): boolean {
    return this.whole.some((search) => {
      const { handlers, handled } = search.observations;
      const location = handlers.get(handler)?.location;
      return location && !handled.has(handler) && covers(search, { kind: "unused-handler", location });
    });
  }

  /** The finished counting searches in which steps can be repeated, to make ever more actors or messages. */
  get accelerated(): SeparateSearch[] {
    return this.countings.filter(({ engine }) => engine instanceof Coverability && engine.hasAccelerated);
  }

  /** The finished counting searches of systems in which nothing holds the counted actors to a number. */
  get endless(): SeparateSearch[] {
    const { accelerated } = this;
    const hasInputs = this.references.some((one) => one instanceof SeparateSearch && one.observations.isApproximate);
    const finer = (hasInputs ? this.countings : this.finished).some(({ abstraction }) => abstraction.limit > 0);
    return this.countings.filter((search) => {
      // 0-CFA counts every create, also one whose number the proofs of a finer search rest on.
      const provesLess = [...search.alarms.values()].some(({ alarm }) => !this.stands(alarm));
      if (search.abstraction.limit === 0 && (finer || provesLess)) return false;
      const { isOpen, isApproximate, widened } = search.observations;
      return hasInputs || isOpen || (widened.length === 0 && (isApproximate || accelerated.includes(search)));
    });
  }

  /** Whether its mailboxes grow for ever, or beyond the reach of every search. */
  isFlooded(create: string): boolean {
    // No run shows a mailbox that grows with the number of actors, since none repeats a state.
    const growsWithActors = ({ counting }: SeparateSearch): boolean =>
      counting !== undefined &&
      counting.counted.size > 0 &&
      [...counting.flooded].some(({ span }) => spanKey(span) === create);
    return (
      this.floods.has(create) ||
      this.evidence.floods.has(create) ||
      this.peak(create) >= this.hopelessSize ||
      (!Number.isFinite(this.bound(create)) && this.endless.some(growsWithActors))
    );
  }

  get hasFlood(): boolean {
    return [...this.populations().keys()].some((create) => this.isFlooded(create));
  }

  /** The creates whose bound some search might still lower. */
  looseCreates(): string[] {
    const reached = (create: string): number[] =>
      this.references.map(({ observations }) => observations.populations.get(create)?.most ?? 0);
    const enough = (create: string): number =>
      this.wantsLeastBounds ? Math.max(this.peak(create), ...reached(create)) : Number.MAX_VALUE;
    return [...(this.isOpen || this.isBeyondBounds ? [] : this.populations().keys())].filter(
      (create) => this.bound(create) > enough(create) && !this.isFlooded(create),
    );
  }

  /** The unconfirmed alarms that some search might still rule out, or find a better path to. */
  looseAlarms(): Alarm[] {
    const isReached = (key: string): boolean =>
      this.strict.some(({ alarms }) => alarms.has(key) && !alarms.get(key)?.sightings[0]?.isUncertain);
    return this.unconfirmed().filter(({ key, onlyIfConfirmed }) => !onlyIfConfirmed && !isReached(key));
  }

  /** The handlers that were neither seen to run nor proved dead. */
  private looseHandlers(): string[] {
    const hasRun = (handler: string): boolean =>
      this.evidence.handlers.has(handler) ||
      this.references.some(({ observations }) => observations.handled.has(handler));
    const handlers = this.isOpen ? [] : (this.best?.observations.handlers ?? []);
    return [...handlers].flatMap(([key, { isExempt }]) => (isExempt || hasRun(key) || this.isDead(key) ? [] : key));
  }

  /** The asks that only a search of the whole heap can show to be answered. */
  private looseAsks(): Loss[] {
    const { isLoose, losses = [] } = this.best?.observations ?? {};
    return losses.filter(({ kind, kinds }) => isLoose && kind === "precision" && kinds?.includes("no-reply"));
  }

  /** How much is left to settle, by kind. A search has made progress if any of these falls. */
  get backlog(): number[] {
    const { best } = this;
    if (!best) return [];
    const loose = [this.looseAlarms(), this.looseCreates(), this.looseHandlers(), this.looseAsks()];
    return [isCoarse(best) ? 1 + gravityOf(best) : 0, ...loose.map(({ length }) => length)];
  }

  /** Whether no further search could prove more. */
  get isSettled(): boolean {
    if (this.strict.some((search) => search.finished && !isCoarse(search))) return true;
    const { backlog } = this;
    return backlog.length > 0 && backlog.every((amount) => amount === 0);
  }

  /** Whether a concrete run has gone beyond what was proved with no assumption. Only an unsound search allows that. */
  get isContradicted(): boolean {
    const { alarms, handlers, peaks } = this.evidence;
    const unconditional = this.finished.filter(
      ({ observations: { assumptions, losses } }) => assumptions.length + losses.length === 0,
    );
    return unconditional.some(
      ({ alarms: raised, observations }) =>
        [...alarms.values()].some(({ alarm }) => !raised.has(alarm.key) && isRefutable(alarm)) ||
        [...handlers].some((handler) => !observations.handled.has(handler)) ||
        [...peaks].some(([create, size]) => size > (observations.populations.get(create)?.most ?? 0)),
    );
  }

  /** Whether runs are missing that no finer search would have, so that there can be no bounds. */
  private get isBeyondBounds(): boolean {
    const { best } = this;
    return best !== undefined && !isWhole(best) && !isCoarse(best);
  }

  private get whole(): Search[] {
    return this.finished.filter(isWhole);
  }

  private get countings(): SeparateSearch[] {
    return this.finished.filter((search) => search instanceof SeparateSearch).filter(({ counting }) => counting);
  }
}
