import type { ScheduledMove } from "../../model/traces.js";
import { present } from "../../support/errors.js";
import { type Location, spanKey } from "../../support/location.js";
import { checkAsks } from "./asks.js";
import { AsyncActor } from "./async-actor.js";
import { Site } from "./heap.js";
import type { Runtime } from "./runtime.js";
import { type Move, perform, World } from "./world.js";

/** The code that starts a system. */
export interface EntryPoint {
  readonly name: string;
  readonly location: Location;
  start(runtime: Runtime): void;
}

export function beginWorld(runtime: Runtime): World {
  runtime.heap.restore({ objects: [], data: [] });
  runtime.current = new World(runtime);
  return runtime.current;
}

export function movesOf(runtime: Runtime, system: EntryPoint): { moves: Move[]; held: boolean } {
  if (runtime.world.data.started) return runtime.world.moves(runtime);
  const site = new Site(system.location);
  return { moves: [{ task: "start", actor: undefined, site, run: system.start }], held: false };
}

export function step(runtime: Runtime, move: Move): void {
  perform(runtime, move);
  const { world } = runtime;
  if (!world.data.started && !runtime.host.semantics.pinsModules) world.edit().started = true;
  if (!world.data.started) {
    // Messages come and go, so they are kept out of what is pinned.
    const inboxes = world.data.actors.flatMap((actor) => (actor instanceof AsyncActor ? actor.data.inbox : []));
    const contents = inboxes.map(({ data }) => ({ ...data }));
    for (const inbox of inboxes) inbox.clear();
    runtime.pin(world.data.modules);
    for (const [index, inbox] of inboxes.entries()) {
      const { box, kinds, queue } = present(contents[index]);
      Object.assign(inbox.edit(), { box, kinds: [...kinds], queue: [...queue] });
    }
    world.edit().started = true;
  }
  checkAsks(runtime);
  // Where values are widened, the messages wait for that.
  const { mailbox, places } = runtime.precision;
  if (mailbox && !places) for (const actor of world.data.actors) actor.absorb(runtime, mailbox);
}

/** The move as a schedule names it, without its inputs. */
export function describe(move: Move, all: readonly Move[]): ScheduledMove {
  const { task, actor, site, tag, delay, take, lose, repeat } = move;
  const delivery = { ...(take && { take }), ...(lose && { lose }), ...(repeat && { repeat }) };
  const named = { actor: actor?.name ?? "main", task, at: site.span, ...(tag !== undefined && { tag }), ...delivery };
  const nth = all
    .filter((other) => isNamed(other, named))
    .findIndex(
      (other) =>
        other === move ||
        ((other.timer ?? other.actor) === (move.timer ?? move.actor) &&
          (move.timer || task === "receive" || task === "outside")),
    );
  return { ...named, ...(nth > 0 && { nth }), ...(delay !== undefined && { delay }) };
}

/** With `anywhere`, the move may be at another place of the source, and its message at another position. */
export function isNamed(move: Move, named: ScheduledMove, anywhere = false): boolean {
  const { task, actor, site, tag, take = 0, lose, repeat } = move;
  if (task !== named.task || tag !== named.tag || (actor?.name ?? "main") !== named.actor) return false;
  if (!lose !== !named.lose || !repeat !== !named.repeat) return false;
  return anywhere || (take === (named.take ?? 0) && (!named.at || spanKey(site.span) === spanKey(named.at)));
}
