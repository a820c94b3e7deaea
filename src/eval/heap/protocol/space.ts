/** A protocol as one search sees it, with the passes that check how its actors are stopped. */
import type { Budget } from "../../../model/budget.js";
import type { PathStep } from "../../../model/events.js";
import type { Observations } from "../../../model/observations.js";
import type { Goal } from "../../../model/runs.js";
import type { ActorSite } from "../../../model/sites.js";
import { type Activity, Inapplicable, type SeparateSpace } from "../../../model/system.js";
import { Widened } from "../../../model/widening.js";
import { present } from "../../../support/errors.js";
import { spanKey } from "../../../support/location.js";
import { STYLES } from "../concrete/inputs.js";
import type { HeapRuns } from "../concrete/runs.js";
import { Meter } from "../meter.js";
import type { MailboxSizes, ObservationLog } from "../observation-log.js";
import { observationsOf } from "../space/observe.js";
import type { ActorKind } from "./forms.js";
import type { ProtocolMachine } from "./machine.js";
import type { ProtocolSystem } from "./system.js";
import { runAlong } from "./witness.js";

/** In steps, for a run that only shows that a bound is reached. */
const LONGEST_GUIDED_RUN = 500;

export class ProtocolSpace implements SeparateSpace {
  /** The bounds of the first pass, if this is a second one that checks how actors are stopped. */
  private firstPass: ReadonlyMap<ActorKind, number> | undefined;
  private version: number | undefined;

  constructor(
    private readonly runs: HeapRuns,
    readonly actors: ProtocolSystem,
    readonly exactActors: ProtocolSystem,
    private readonly budget: Budget,
  ) {}

  get log(): ObservationLog {
    return this.actors.protocol.observations;
  }

  resume(): void {
    const { protocol } = this.actors;
    protocol.runtime.budget = new Meter(this.budget);
    protocol.stops.check(this.firstPass !== undefined);
    // Another search of this protocol may have found that the states so far leave out something that matters.
    const isVoid = (this.version ?? protocol.version) !== protocol.version;
    this.version = protocol.version;
    if (isVoid) throw new Widened();
  }

  /** Unstashed messages that wait in their actor's own state add to those of its mailbox. */
  observe(activity: Activity): Observations {
    const { log } = this;
    const { isOpen, isEndless, isLoose, widening, reports, runtime } = this.actors.protocol;
    const sizes = new Map<string, MailboxSizes>();
    for (const [{ site, name }, size] of this.firstPass ?? this.sizesOf(activity)) {
      const most = Math.max(size + log.mostAt(site), sizes.get(spanKey(site.span))?.most ?? 0);
      sizes.set(spanKey(site.span), { site, name, most, peak: 0 });
    }
    const places = widening ? [widening.kept, widening.given, reports] : [reports];
    const observations = observationsOf(log, runtime.host, { isOpen, isApproximate: isEndless, sizes, places });
    return Object.assign(observations, { isLoose });
  }

  review(activity: Activity): boolean {
    const { protocol, kinds } = this.actors;
    if (protocol.isDoubtful) throw new Inapplicable("some turn could not be followed to its end with the actors apart");
    if (protocol.mayDeadlock)
      throw new Inapplicable("actors may wait for each other, which separate actors cannot show");
    const sizes = this.sizesOf(activity);
    const undeliveredTo = [...(activity.machine as ProtocolMachine).undeliveredTo].flatMap(
      (site) => kinds.get(site) ?? [],
    );
    const verdict = protocol.stops.assess(undeliveredTo);
    if (verdict === "unknown")
      throw new Inapplicable("an actor has work to do when it is stopped, which separate actors cannot show");
    if (verdict !== "harmless") this.firstPass = verdict === "check" ? sizes : undefined;
    return verdict === "harmless";
  }

  follow(path: readonly PathStep[], goal: Goal): void {
    const { actors, runs } = this;
    const numbers = new Map<ActorSite, number>();
    for (const event of path.flatMap(({ events }) => events))
      if (event.kind === "create") numbers.set(event.child.self.site, (numbers.get(event.child.self.site) ?? 0) + 1);
    // The number of actors is most likely an input.
    const number = goal.actors ?? Math.max(0, ...numbers.values());
    const sized = { ...STYLES[0], number, text: `${number}`, items: 3 };
    const [likeliest, ...others] = actors.protocol.isEndless ? ([sized, STYLES[0]] as const) : ([STYLES[0]] as const);
    if (goal.alarm === undefined) {
      const run = path.length < LONGEST_GUIDED_RUN && runAlong(actors, path, likeliest, goal.budget);
      if (run) runs.recordMailboxes(run, goal, run.moves);
      return;
    }
    for (const style of [likeliest, ...others])
      if (!goal.isMet()) runs.show(runAlong(actors, path, style, goal.budget).moves, style, goal, true);
  }

  explain(): string {
    return "no run was found that shows it";
  }

  private sizesOf({ peaks }: Activity): Map<ActorKind, number> {
    const { kinds } = this.actors;
    return new Map(
      [...peaks].flatMap(([site, size]) =>
        kinds.has(site) && !site.isUnordered ? [[present(kinds.get(site)), size]] : [],
      ),
    );
  }
}
