/**
 * A machine that the program starts as a child is also searched alone, for the events that other code sends to it. What
 * that search shows may rest on an input or on an absence that its parent rules out, so it is replayed under the parent.
 */

import { follow } from "../../eval/heap/concrete/following.js";
import { STYLES } from "../../eval/heap/concrete/inputs.js";
import type { Transition } from "../../eval/heap/concrete/replay.js";
import { isAlarm, planOf } from "../../eval/heap/concrete/replay.js";
import { HeapRuns } from "../../eval/heap/concrete/runs.js";
import { HeapSpace } from "../../eval/heap/space/heap-space.js";
import type { Candidate } from "../../frontends/typescript/systems.js";
import type { Workspace } from "../../frontends/typescript/workspace.js";
import { XActor } from "../../libraries/xstate/actor.js";
import { Logic } from "../../libraries/xstate/logic.js";
import { eventsSentBy } from "../../libraries/xstate/sent-events.js";
import type { ScheduledMove } from "../../model/traces.js";
import { WholeSearch } from "../../search/whole-search.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { spanKey } from "../../support/location.js";
import type { Analysis } from "../analyze.js";
import { logsOf } from "./heap-unit.js";

/** The ways to a living child that are tried for one finding, and the work that they may take together. */
const [MOST_WAYS, REPLAY_STATES] = [6, 160_000];
/** How many generations are looked through for a child. */
const DEEPEST = 4;

interface Searched {
  readonly candidate: Candidate;
  /** The definitions that its actors below the root have. */
  readonly below: ReadonlySet<string>;
  readonly search: WholeSearch | undefined;
}

interface Way {
  readonly parent: Candidate;
  readonly plan: readonly ScheduledMove[];
  /** What the child is called there. */
  readonly name: string;
}

function referenceOf({ portfolio }: Analysis): WholeSearch | undefined {
  return portfolio.knowledge.references.find((search) => search instanceof WholeSearch);
}

export class Parents {
  private readonly analyzed: Searched[] = [];
  /** The events that the actors of some system have sent. */
  readonly sent = new Set<string>();

  private readonly looks = new Map<Candidate, WholeSearch | undefined>();

  /** `look` makes a short search of a system. */
  constructor(
    private readonly workspace: Workspace,
    private readonly look: (candidate: Candidate) => Analysis,
  ) {}

  note(candidate: Candidate, analysis: Analysis): void {
    const { knowledge } = analysis.portfolio;
    const all = logsOf(knowledge.searches);
    const isRoot = (place: string): boolean =>
      place === spanKey(candidate.location) || all.some(({ roots }) => roots.has(place));
    const below = new Set(all.flatMap(({ covered }) => [...covered]).filter((place) => !isRoot(place)));
    this.analyzed.push({
      candidate,
      below,
      search: below.size > 0 && knowledge.isOpen ? referenceOf(analysis) : undefined,
    });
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

  /** Looks for the same fault in a run of the whole family, which then is its witness. */
  replay(child: Candidate, key: string, { portfolio: { evidence, budget } }: Analysis): boolean {
    const { workspace } = this;
    const { moves } = present(evidence.alarms.get(key)?.witness().schedule);
    const logic = workspace.host.definitions.get(spanKey(child.location));
    if (!(logic instanceof Logic) || !moves.every((move) => this.mayComeFromOutside(logic, move))) return false;
    const allowance = budget.forRuns(REPLAY_STATES);
    for (const { parent, plan: before, name } of this.waysTo(child)) {
      const own = moves
        .slice(1)
        .map(({ at, ...move }) => (move.actor === logic.name ? { ...move, actor: name } : { ...move, at }));
      workspace.select(parent, { reachesChildren: true });
      const following = { plan: [...before, ...own], wanted: isAlarm(key) };
      const { run, alarm: raised } = follow(workspace.runtime, parent, allowance, following);
      const shown = raised && new HeapRuns(workspace.runtime, parent).demonstrate(run, raised);
      if (shown) evidence.alarms.set(key, shown);
      if (shown) return true;
    }
    return false;
  }

  /** An event that the actors send comes when and as they send it, unless other code sends it too. */
  private mayComeFromOutside(logic: Logic, { task, tag = "" }: ScheduledMove): boolean {
    const { runtime, host } = this.workspace;
    if (task !== "outside" || host.callers.senders(tag, logic.data.site.span.file).length > 0) return true;
    const sendsIt = (other: Logic): boolean => other !== logic && eventsSentBy(runtime, other).has(tag);
    return !this.sent.has(tag) && !this.machines().some(sendsIt);
  }

  /** The searches that have the child below their root. A `provide` that is not known hides it from them. */
  private searchesWith(place: string): Pick<Searched, "candidate" | "search">[] {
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
      .map((candidate) => ({
        candidate,
        search: remember(this.looks, candidate, () => referenceOf(this.look(candidate))),
      }));
  }

  /** The first way to each state of a parent in which the child is alive. */
  private waysTo(child: Candidate): Way[] {
    const place = spanKey(child.location);
    const ways = new Map<string, Way>();
    for (const { candidate: parent, search } of this.searchesWith(place)) {
      if (!(search?.space instanceof HeapSpace)) continue;
      for (let state = 1; state < search.exploration.stateCount; state++) {
        const { actors } = search.space.visit(state).data;
        const found = actors.find((one) => one instanceof XActor && one.data.logic.places.includes(place));
        const key = `${parent.name} ${actors[0]?.progress}`;
        if (!found || ways.has(key)) continue;
        ways.set(key, {
          parent,
          plan: planOf(search.exploration.pathTo(state) as Transition[], STYLES[0]),
          name: found.name,
        });
        if (ways.size === MOST_WAYS) return [...ways.values()];
      }
    }
    return [...ways.values()];
  }
}
