/**
 * A machine that the program starts as a child is also searched alone, for the events that other code sends to it. What
 * that search shows may rest on an input or on an absence that its parent rules out, so it is replayed under the parent.
 */

import { STYLES } from "../../eval/heap/concrete/inputs.js";
import { follow, isAlarm, planOf } from "../../eval/heap/concrete/replay.js";
import { Exploration } from "../../eval/heap/search/exploration.js";
import type { Ladder, Witness } from "../../eval/heap/search/ladder.js";
import type { Candidate } from "../../frontends/typescript/systems.js";
import type { Workspace } from "../../frontends/typescript/workspace.js";
import { XActor } from "../../libraries/xstate/actor.js";
import { Logic } from "../../libraries/xstate/logic.js";
import { eventsSentBy } from "../../libraries/xstate/sent-events.js";
import type { Budget } from "../../model/budget.js";
import type { ScheduledMove } from "../../model/traces.js";
import { remember } from "../../support/collections.js";
import { spanKey } from "../../support/location.js";

/** The ways to a living child that are tried for one finding, and the work that they may take together. */
const [MOST_WAYS, REPLAY_STATES] = [6, 20_000];
/** How many generations are looked through for a child. */
const DEEPEST = 4;

interface Analyzed {
  readonly candidate: Candidate;
  /** The definitions that its actors below the root have. */
  readonly below: ReadonlySet<string>;
  readonly search: Exploration | undefined;
}

interface Way {
  readonly parent: Candidate;
  readonly plan: readonly ScheduledMove[];
  /** What the child is called there. */
  readonly name: string;
}

export class Parents {
  private readonly analyzed: Analyzed[] = [];
  /** The events that the actors of some system have sent. */
  readonly sent = new Set<string>();

  private readonly looks = new Map<Candidate, Exploration>();

  /** `look` makes a short search of a system. */
  constructor(
    private readonly workspace: Workspace,
    private readonly look: (candidate: Candidate) => Exploration,
  ) {}

  note(candidate: Candidate, { searches }: Ladder): void {
    const all = searches.map(({ observations }) => observations);
    const isRoot = (place: string): boolean =>
      place === spanKey(candidate.location) || all.some(({ roots }) => roots.has(place));
    const below = new Set(all.flatMap(({ covered }) => [...covered]).filter((place) => !isRoot(place)));
    const exact = searches.find((one): one is Exploration => one instanceof Exploration && !one.precision.places);
    this.analyzed.push({ candidate, below, search: below.size > 0 && exact?.isOpen ? exact : undefined });
    for (const { routes } of all) for (const { tag } of routes.values()) this.sent.add(tag);
  }

  /** Whether the program starts it below another actor, and nowhere as a root. */
  isChild(candidate: Candidate): boolean {
    const { kind, location } = candidate;
    if (kind === "script" || kind === "starter") return false;
    const place = spanKey(location);
    const isNamed = this.machines().some(
      (logic) => !logic.places.includes(place) && logic.children.some(({ places }) => places.includes(place)),
    );
    return (isNamed || this.isSearchedBelow(candidate)) && !this.isStartedAsRoot(candidate);
  }

  /** Whether another system has started it, and is not itself started by it. */
  isSearchedBelow(candidate: Candidate): boolean {
    const own = this.analyzed.find((one) => one.candidate === candidate)?.below;
    return this.analyzed.some(
      ({ candidate: other, below }) => below.has(spanKey(candidate.location)) && !own?.has(spanKey(other.location)),
    );
  }

  /** Those of the program that have been evaluated so far. */
  private machines(): Logic[] {
    const { definitions, tests } = this.workspace.host;
    const all = [...definitions.values()].filter((value) => value instanceof Logic);
    return all.filter(({ data: { site, providedAt = site } }) => !tests.has(providedAt.span.file));
  }

  private isStartedAsRoot({ use }: Candidate): boolean {
    return use !== undefined && this.workspace.host.callers.inputs(use.node).length > 0;
  }

  /** The same fault in a run of the whole family, if one is found. */
  replay(child: Candidate, { alarm, moves }: Witness, budget: Budget): Witness | undefined {
    const { workspace } = this;
    const logic = workspace.host.definitions.get(spanKey(child.location));
    if (!(logic instanceof Logic) || !moves.every((move) => this.mayComeFromOutside(logic, move))) return undefined;
    const allowance = budget.forRuns(REPLAY_STATES);
    for (const { parent, plan: before, name } of this.waysTo(child)) {
      const own = moves
        .slice(1)
        .map(({ at, ...move }) => (move.actor === logic.name ? { ...move, actor: name } : { ...move, at }));
      workspace.select(parent, { reachesChildren: true });
      const following = { plan: [...before, ...own], wanted: isAlarm(alarm.key) };
      const { run, alarm: raised } = follow(workspace.runtime, parent, allowance, following);
      const timed = raised && run.timed();
      if (raised && timed) return { alarm: raised, trace: run.trace, moves: timed, system: parent };
    }
    return undefined;
  }

  /** An event that the actors send comes when and as they send it, unless other code sends it too. */
  private mayComeFromOutside(logic: Logic, { task, tag = "" }: ScheduledMove): boolean {
    const { runtime, host } = this.workspace;
    if (task !== "outside" || host.callers.senders(tag, logic.data.site.span.file).length > 0) return true;
    const sendsIt = (other: Logic): boolean => other !== logic && eventsSentBy(runtime, other).has(tag);
    return !this.sent.has(tag) && !this.machines().some(sendsIt);
  }

  /** The searches that have the child below their root. A `provide` that is not known hides it from them. */
  private searchesWith(place: string): Pick<Analyzed, "candidate" | "search">[] {
    const { host, candidates } = this.workspace;
    const whole = this.analyzed.filter(({ below, candidate }) => below.has(place) && !this.isChild(candidate));
    if (whole.length > 0) return whole;
    const holds = (logic: unknown, depth = 0): boolean =>
      logic instanceof Logic &&
      depth < DEEPEST &&
      logic.children.some((child) => child.places.includes(place) || holds(child, depth + 1));
    const isParent = (one: Candidate): boolean =>
      one.kind === "machine" &&
      !host.tests.has(one.location.file) &&
      holds(host.definitions.get(spanKey(one.location)));
    return candidates
      .filter((one) => isParent(one) && !this.isChild(one))
      .map((candidate) => ({ candidate, search: remember(this.looks, candidate, () => this.look(candidate)) }));
  }

  /** The first way to each state of a parent in which the child is alive. */
  private waysTo(child: Candidate): Way[] {
    const place = spanKey(child.location);
    const ways = new Map<string, Way>();
    for (const { candidate: parent, search } of this.searchesWith(place)) {
      if (!search) continue;
      for (const state of search.states.values()) {
        const { actors } = search.visit(state).data;
        const found = actors.find((one) => one instanceof XActor && one.data.logic.places.includes(place));
        const key = `${parent.name} ${actors[0]?.progress}`;
        if (!found || !state.edge || ways.has(key)) continue;
        ways.set(key, { parent, plan: planOf(state.edge, STYLES[0]), name: found.name });
        if (ways.size === MOST_WAYS) return [...ways.values()];
      }
    }
    return [...ways.values()];
  }
}
