/** Which actors a turn is about, where some are known only by a summary of their site. */
import type { ActorId } from "../../../model/identities.js";
import { NotIsolated } from "../signals.js";
import type { ScriptLink, ScriptNode } from "./scripts.js";

/** The actors of a turn, and the positions among them of those that its message names. */
interface Reading {
  readonly all: readonly ActorId[];
  readonly mentions: readonly number[];
}

const MOST_READINGS = 64;

/** There is one, unless the receiver knows some actors by a summary. A name from their site may mean any of them, or none. */
export function readingsOf(known: readonly ActorId[], mentioned: readonly ActorId[]): Reading[] {
  let readings: Reading[] = [{ all: known, mentions: [] }];
  for (const name of mentioned) {
    readings = readings.flatMap(({ all, mentions }) => {
      const at = (position: number): Reading => ({
        all: all.toSpliced(position, 1, name),
        mentions: [...mentions, position],
      });
      if (!name.summary && known.includes(name)) return at(known.indexOf(name));
      const mayBe = (other: ActorId, position: number): boolean =>
        other.summary && other.site === name.site && !mentions.includes(position);
      return [...known.flatMap((other, position) => (mayBe(other, position) ? at(position) : [])), at(all.length)];
    });
    if (readings.length > MOST_READINGS) throw new NotIsolated();
  }
  return readings;
}

const used = new WeakMap<ScriptNode, ReadonlySet<number>>();

/** The positions of the actors that a script sends to or passes on before it comes to rest. The others it only keeps. */
export function usedBy(node: ScriptNode, count: number): ReadonlySet<number> {
  const known = used.get(node);
  if (known) return known;
  const after = ({ node: next, actors }: ScriptLink): number[] =>
    [...usedBy(next, actors.length)].map((position) => actors[position] as number);
  const own = (): Iterable<number> => {
    if (node.kind === "send") return [...node.names, ...after(node.next)];
    if (node.kind === "create") return [...node.start.actors, ...after(node.next)];
    return node.kind === "choice" || node.kind === "unstarted" ? Array(count).keys() : [];
  };
  const all = new Set([0, ...own()]);
  used.set(node, all);
  return all;
}
