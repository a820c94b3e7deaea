/**
 * When paths are joined. A handler is followed exactly until it has had too many paths. Then its move starts again, and
 * from there on the search joins its paths: first in their values, and if that is not enough, in their collections too.
 */
import type { Routine } from "../link.js";
import type { Path } from "../path.js";
import type { Runtime } from "../runtime.js";
import { NotIsolated, Restart } from "../signals.js";

export const JoinLevel = { none: 0, values: 1, collections: 2 } as const;

/** By level, the paths that may differ at one point, and those that may get to the end of a move with one message. */
const MOST_AT_POINT = [32, 12, 400];
const MOST_AT_END = [48, 48];
const FEW_PATHS = 3;
/** A path that has split only on inputs tells which ones lead to its faults, and a joined one may not. So more are kept. */
const MOST_WITNESSES = 160;
/** A protocol has no joins, and leaves a turn with more paths than this at one point to the searches that do. */
const MOST_RECORDED = 128;

/** Notes the code in which the path splits: the outermost function of the program, or the one that it probes. */
export function noteSplit({ path, stack, observations, journal, precision }: Runtime): void {
  const first = path.probes.at(-1)?.number ?? -1;
  const routine = stack.find((one) => one.number > first && one.routine && !one.routine.file.isLibrary)?.routine;
  // A protocol records each path of a turn on its own.
  if (!routine || journal) return;
  if (path.decisions.length >= path.dispatched && path.handlers.at(-1) !== routine) path.handlers.push(routine);
  // Where everything is widened at the end of the move, little is gained by exact paths in it.
  const least = precision.places?.isTotal ? JoinLevel.collections : JoinLevel.none;
  path.joinLevel = Math.max(path.joinLevel, least, observations.joinLevels.get(routine) ?? JoinLevel.none);
}

/** So many paths differ at the point that the running one is at. */
export function limitAtPoint(runtime: Runtime, count: number): void {
  if (runtime.journal) {
    if (count > MOST_RECORDED) throw new NotIsolated();
    return;
  }
  const most = MOST_AT_POINT[runtime.path.joinLevel] ?? 0;
  if (!exceeds(runtime.path, count, most)) return;
  joinMore(runtime);
  if (count > most) runtime.callPolicy.giveUpInnermost();
}

/** The path has got to the end of its move. */
export function limitAtEnd(runtime: Runtime, ends: Map<string, number>): void {
  const { path } = runtime;
  const message = path.decisions.slice(0, path.dispatched).join();
  const count = (ends.get(message) ?? 0) + 1;
  ends.set(message, count);
  if (exceeds(path, count, MOST_AT_END[path.joinLevel] ?? Number.POSITIVE_INFINITY)) joinMore(runtime);
}

/** Once a few exact paths differ, those that have split off from them count too: to run them would only put the limit off. */
function exceeds({ fork, joinLevel, taint }: Path, count: number, most: number): boolean {
  if (joinLevel > JoinLevel.none || count < FEW_PATHS) return count > most;
  const pending = fork?.pending.length ?? 0;
  return taint ? count + pending > most : pending > most || count > MOST_WITNESSES;
}

/** Starts the move again with more joins, unless there are no more to be had. */
export function joinMore({ path, observations: { joinLevels } }: Runtime): void {
  const levelOf = (routine: Routine): number => joinLevels.get(routine) ?? JoinLevel.none;
  const level = Math.min(path.joinLevel + 1, JoinLevel.collections);
  const handlers = path.probes.length > 0 ? path.handlers.slice(-1) : path.handlers;
  const behind = handlers.filter((routine) => levelOf(routine) < level);
  for (const routine of behind) joinLevels.set(routine, level);
  if (behind.length > 0) throw new Restart();
}
