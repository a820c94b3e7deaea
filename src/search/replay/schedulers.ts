/** The orders in which a concrete run lets actors move. Each keeps state, so each run needs a new one. */
import type { Contender, Scheduler } from "../../model/runs.js";
import { remember, seededRandom } from "../../support/collections.js";

function highest<T>(contenders: readonly T[], rank: (contender: T) => number): T {
  return contenders.reduce((best, other) => (rank(best) < rank(other) ? other : best));
}

/** The actor that has waited longest goes next. Those of a `starved` create go only when no other can. */
export function roundRobin(starved?: string): Scheduler {
  const lastTurn = new Map<Contender, number>();
  let clock = 0;
  const rank = (actor: Contender): number => -(lastTurn.get(actor) ?? 0) - (actor.create === starved ? 2 ** 40 : 0);
  return {
    isFair: starved === undefined,
    pick(contenders) {
      const actor = highest(contenders, rank);
      lastTurn.set(actor, ++clock);
      return actor;
    },
  };
}

/** Ranks the actors by when they could first move. The highest goes on for as long as it can. */
export function byAge(first: "oldest" | "newest"): Scheduler {
  const ranks = new Map<Contender, number>();
  const rank = (actor: Contender): number => remember(ranks, actor, () => (first === "newest" ? 1 : -1) * ranks.size);
  return { pick: (contenders) => highest(contenders, rank) };
}

export function uniformly(seed: number): Scheduler {
  const draw = seededRandom(seed);
  return { draw, pick: <T>(contenders: readonly T[]) => contenders[draw(contenders.length)] as T };
}

/**
 * Runs the actor of the highest priority, and now and then draws that actor's priority again. Some actors then get far
 * ahead of others, which a uniform choice hardly ever lets them.
 */
export function byPriority(seed: number): Scheduler {
  const draw = seededRandom(seed);
  const priorities = new Map<Contender, number>();
  const stretch = 4 ** (1 + draw(4));
  return {
    draw,
    pick(contenders) {
      const actor = highest(contenders, (one) => remember(priorities, one, () => draw(1000)));
      if (draw(stretch) === 0) priorities.delete(actor);
      return actor;
    },
  };
}
