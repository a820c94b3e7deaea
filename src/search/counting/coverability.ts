import type { Budget } from "../../model/budget.js";
import type { ActorSite, ProgramPoint } from "../../model/sites.js";
import type { Stepper } from "../../model/stepping.js";
import type { Sent } from "../../model/system.js";
import { remember } from "../../support/collections.js";
import type { Engine } from "../engine.js";
import type { Peak, Raised } from "../sightings.js";
import type { ActorCounts } from "./actor-counts.js";
import { UNCOUNTED } from "./actor-counts.js";
import type { Cluster, Division } from "./clusters.js";
import { Firings } from "./firings.js";
import { loadsOf } from "./loads.js";
import type { CountingPlan } from "./plan.js";

const ANY_NUMBER = Number.POSITIVE_INFINITY;
const MOST_HASTENED = 8;

type Counts = Map<Cluster, number>;

/** A core, and how many copies of each token there are beside it. */
interface Marking {
  readonly core: Cluster;
  readonly counts: Counts;
  readonly parent: Marking | undefined;
  /** Another marking has the same core and at least as much of everything, so this one can do nothing new. */
  covered: boolean;
}

function covers(larger: Counts, smaller: Counts): boolean {
  if (larger.size < smaller.size) return false;
  for (const [token, count] of smaller) if ((larger.get(token) ?? 0) < count) return false;
  return true;
}

/**
 * The search of Karp and Miller, "Parallel program schemata". Steps that lead back to the same core with more of some
 * token can be repeated, so there can be any number of that token. What no marking reaches, no number of actors does.
 * A path through such a count is no schedule, so this search has no sightings.
 */
export class Coverability implements Engine {
  stateCount = 0;
  readonly transientCount = 0;
  /** Some steps were found that can be repeated to make ever more of something. */
  hasAccelerated = false;
  transitionCount = 0;
  private readonly firings: Firings;
  private readonly budget: Budget;
  /** The markings that no other covers, by core. */
  private readonly largest = new Map<Cluster, Marking[]>();
  /** Depth first, which comes soonest to the large markings that cover the others. */
  private readonly stack: Marking[] = [];
  private nextRefresh = 32;
  /** The tokens that were hastened on, and so are in no marking. */
  private readonly passed = new Set<Cluster>();
  private readonly sizes = new Map<ActorSite, Peak>();

  constructor(
    stepper: Stepper,
    readonly plan: CountingPlan,
    /** More copies of a token than this count as any number. */
    private readonly threshold: number,
    /** Tokens take the steps at once that nothing can race with, so that there are fewer kinds to count. */
    private readonly hastens = false,
  ) {
    this.firings = new Firings(stepper, plan);
    this.budget = stepper.machine.budget;
    this.begin();
  }

  get alarms(): ReadonlyMap<string, Raised> {
    return this.firings.alarms;
  }

  get handled(): ReadonlySet<ProgramPoint> {
    return this.firings.handled;
  }

  run(): void {
    const { stack } = this;
    for (let marking = stack.at(-1); marking; marking = stack.at(-1)) {
      const position = stack.length - 1;
      // It stays on the stack until it is done, since the budget can interrupt it.
      this.expand(marking);
      stack.splice(position, 1);
      if (stack.length > 0 && this.stateCount < this.nextRefresh) continue;
      // Tokens with the values of a smaller store would only multiply the markings, so the search starts over.
      if (this.firings.refresh()) this.begin();
      else this.nextRefresh = 2 * this.stateCount;
    }
  }

  peaks(): ReadonlyMap<ActorSite, Peak> {
    return this.sizes;
  }

  /** At the fixed point, when every create has been seen: lowers the peaks by what is known of the number of actors. */
  boundBy(startUp: ActorCounts): void {
    const { late } = this.plan;
    this.sizes.clear();
    for (const marking of [...this.largest.values()].flat())
      this.measure(marking, (site) => (late.has(site) ? ANY_NUMBER : startUp(site)));
    for (const token of this.passed) this.measurePassed(token);
  }

  queueSizeOf(site: ActorSite): number {
    return this.sizes.get(site)?.size ?? 0;
  }

  traffic(): Iterable<Sent> {
    return this.firings.traffic.values();
  }

  private begin(): void {
    this.largest.clear();
    this.stack.length = this.stateCount = this.transitionCount = 0;
    this.add(this.firings.start(), new Map(), undefined);
  }

  private expand(marking: Marking): void {
    const { core, counts } = marking;
    const fire = (...taken: Cluster[]): void => {
      if (marking.covered) return;
      this.budget.spend(10);
      for (const result of this.firings.of(core, taken)) this.follow(marking, taken, result);
    };
    for (const token of counts.keys()) {
      fire(token);
      for (const [other, copies] of token.takers.length > 0 ? counts : []) {
        if ((other !== token || copies > 1) && token.takers.some((taker) => other.messageCounts.has(taker)))
          fire(token, other);
      }
    }
    // Last, so that the actors that create the others go on first.
    fire();
  }

  private follow(from: Marking, taken: readonly Cluster[], { core, tokens: made }: Division): void {
    this.transitionCount++;
    const tokens = this.hastens ? made.flatMap((token) => this.hasten(core, token, MOST_HASTENED)) : made;
    if (core === from.core && tokens.every((token) => from.counts.get(token) === ANY_NUMBER)) return;
    const counts = new Map(from.counts);
    for (const token of taken) {
      const left = (counts.get(token) ?? 0) - 1;
      if (left > 0) counts.set(token, left);
      else counts.delete(token);
    }
    for (const token of tokens) {
      const count = (counts.get(token) ?? 0) + 1;
      counts.set(token, count > this.threshold ? ANY_NUMBER : count);
    }
    this.add(core, counts, from);
  }

  private hasten(core: Cluster, token: Cluster, steps: number): Cluster[] {
    const next = steps > 0 ? this.firings.hasten(core, token) : undefined;
    if (next && this.passed.size < this.passed.add(token).size) this.measurePassed(token);
    return next ? next.flatMap((one) => this.hasten(core, one, steps - 1)) : [token];
  }

  /** What it holds for the actors of the core, those that come of it hold too. */
  private measurePassed({ loads }: Cluster): void {
    for (const [{ site }, size] of loads)
      if (size > (this.sizes.get(site)?.size ?? -1)) this.sizes.set(site, { size, at: undefined });
  }

  private add(core: Cluster, counts: Counts, parent: Marking | undefined): void {
    const peers = remember(this.largest, core, () => []);
    this.budget.charge(10 + 3 * counts.size + peers.length * (1 + (counts.size >> 2)));
    if (peers.some((peer) => covers(peer.counts, counts))) return;
    for (let earlier = peers.length > 0 ? parent : undefined; earlier; earlier = earlier.parent) {
      this.budget.charge(earlier.core === core ? 2 + earlier.counts.size : 0.25);
      if (earlier.core !== core || !covers(counts, earlier.counts)) continue;
      for (const [token, count] of counts) if (count > (earlier.counts.get(token) ?? 0)) counts.set(token, ANY_NUMBER);
      this.hasAccelerated = true;
    }
    for (const peer of peers) peer.covered = covers(counts, peer.counts);
    const marking = { core, counts, parent, covered: false };
    this.largest.set(core, [...peers.filter(({ covered }) => !covered), marking]);
    this.stack.push(marking);
    this.stateCount++;
    this.budget.states++;
    this.measure(marking, UNCOUNTED);
    this.budget.charge(20 + 4 * counts.size);
  }

  private measure({ core, counts }: Marking, mostAt: ActorCounts): void {
    for (const [{ site }, size] of loadsOf(core, counts, mostAt))
      if (size > (this.sizes.get(site)?.size ?? -1)) this.sizes.set(site, { size, at: undefined });
  }
}
