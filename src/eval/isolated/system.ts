import { assumptionsOfDelivery } from "../../mailboxes/delivery.js";
import type { Abstraction } from "../../model/abstraction.js";
import type { InputChoice } from "../../model/actor-machine.js";
import type { Observations, Population } from "../../model/observations.js";
import type { FreeRun, Goal } from "../../model/runs.js";
import type { Activity, SeparateSpace, System } from "../../model/system.js";
import { type Location, spanKey } from "../../support/location.js";
import type { IsolatedActors } from "./actor-system.js";
import { IsolatedRuns } from "./concrete/runs.js";
import { checksOf, handlersOf } from "./facts.js";

/** A choice among this many values is still tried value by value, if a range leaves a check open. */
const MANY_CHOICES = 4096;
const SMALL_NUMBERS = [0n, 1n, 2n, 3n];
const NOTHING: ReadonlySet<string> = new Set();

/** Actors that own their values. All their code is known, so no search of them gives anything up. */
export class IsolatedSystem implements System {
  readonly name: string;
  readonly location: Location;
  readonly vocabulary = "calculus";
  readonly inseparable = undefined;
  private readonly runs: IsolatedRuns;
  private readonly handlers: Observations["handlers"];

  constructor(readonly actors: IsolatedActors) {
    ({ name: this.name, location: this.location } = actors);
    this.runs = new IsolatedRuns(actors);
    this.handlers = new Map(handlersOf(actors.code).map((handler) => [spanKey(handler.location), handler]));
  }

  separate({ inputs }: Abstraction): SeparateSpace {
    const { actors, runs } = this;
    const blamed = actors.inputs.length > 0 ? "inputs to ranges" : "record identities and huge values";
    return {
      actors,
      inputs: inputs && this.inputChoice(inputs),
      observe: (activity) => this.observe(activity),
      follow: (path, goal) => runs.follow(path, goal),
      followCycle: (prefix, cycle, property) => runs.followCycle(prefix, cycle, property),
      explain: () => `the abstraction of ${blamed} cannot rule it out, and no run was found that shows it`,
    };
  }

  premises(): ReturnType<System["premises"]> {
    const { semantics, wholeTurns, delivery, location } = this.actors;
    const splitsTurns = semantics.interleaving === "turn" && !wholeTurns;
    const messages = [
      ...(splitsTurns ? ["other actors can run in the middle of a turn"] : []),
      ...assumptionsOfDelivery(delivery),
    ];
    return { assumptions: messages.map((message) => ({ message, location })), losses: [] };
  }

  drive(run: FreeRun, goal: Goal): void {
    this.runs.drive(run, goal);
  }

  private inputChoice(inputs: NonNullable<Abstraction["inputs"]>): InputChoice {
    if (inputs === "enumerated") return { kind: "enumerate", upTo: MANY_CHOICES };
    const samples = this.actors.inputs.map(
      ({ site }) => [site, [...new Set([...(this.runs.samples.get(site) ?? []), ...SMALL_NUMBERS])]] as const,
    );
    return { kind: "sample", samples: new Map(samples) };
  }

  private observe(activity: Activity): Observations {
    const { machine, widening, peaks, hasExactMailboxes, handled } = activity;
    const { code, mainSite, actorSites, semantics } = this.actors;
    // Classes that inherit one create have a site each for it, and it stands for all their actors.
    const populations = new Map<string, Population>();
    for (const site of [mainSite, ...actorSites]) {
      const { name, span: location, declaredBound } = site;
      const [own, others] = [peaks.get(site) ?? 0, populations.get(spanKey(location))];
      const most = Math.max(own, others?.most ?? 0);
      const needed = (): number =>
        Math.max(Number.isFinite(own) ? activity.queueSizeOf(site) : own, others?.queueSize ?? 0);
      populations.set(spanKey(location), {
        name: others?.name ?? name,
        location,
        declaredBound,
        most,
        mostCertain: hasExactMailboxes && !machine.isApproximate ? most : 0,
        isMain: site === mainSite,
        queueSize: semantics.runningKeepsSlot ? needed() : undefined,
      });
    }
    return {
      populations,
      handlers: this.handlers,
      handled: new Set([...handled].map(({ span }) => spanKey(span))),
      cleared: NOTHING,
      losses: [],
      assumptions: [],
      isOpen: false,
      isSelfContained: true,
      isApproximate: machine.isApproximate,
      widened: [...widening.widened].map(({ name = "" }) => name),
      get traffic() {
        return [...activity.traffic()].map(({ from, to, tag, send }) => ({
          from: from.name,
          to: to.name,
          tag,
          location: send.span,
        }));
      },
      get checks() {
        return checksOf(code);
      },
    };
  }
}
