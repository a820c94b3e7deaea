/**
 * Actors that cannot reach each other need not be interleaved: a search lets one such group move, and the others wait.
 * No move of one group changes a mailbox of another, so every fault and every size of a mailbox is still met.
 *
 * Likewise a send goes first if its receiver is known to nobody else and sends nothing itself: no other message can race
 * with it, and the mailbox is fullest when the send is early.
 *
 * References are not the only way to an actor or to a variable, since there are names and static fields too. So each
 * move is watched, and one that touches what is not its group's alone shows that the search must not be reduced.
 */
import { remember } from "../../../support/collections.js";
import { Actor } from "../actor.js";
import { Ask } from "../asks.js";
import { importedBy } from "../escape.js";
import { eachObject, type HeapObject, isShared, type Site } from "../heap.js";
import type { Runtime } from "../runtime.js";
import { Closure } from "../values.js";
import type { Move } from "../world.js";

export class Groups {
  /** The actors that can get at each object without asking another actor. */
  private readonly holders = new Map<HeapObject, Actor[]>();
  /** Those that have a reference to each actor. */
  private readonly acquaintances = new Map<HeapObject, Actor[]>();
  private readonly leaders = new Map<Actor, Actor>();
  private readonly actors: ReadonlySet<HeapObject>;

  /** Of the current state. */
  constructor(private readonly runtime: Runtime) {
    const { actors } = runtime.world.data;
    this.actors = new Set(actors);
    for (const actor of actors) this.claim(actor);
  }

  private claim(actor: Actor): void {
    const { runtime } = this;
    const own = new Set<HeapObject>([actor]);
    const add = (object: HeapObject): void => {
      if (this.actors.has(object)) this.join(actor, object as Actor);
      if (object instanceof Actor) remember(this.acquaintances, object, () => []).push(actor);
      else if (!isShared(object)) own.add(object);
    };
    for (const object of own) {
      const holders = remember(this.holders, object, () => []);
      // An ask that two actors hold is a way from one to the other.
      if (holders[0] && object instanceof Ask) this.join(actor, holders[0]);
      holders.push(actor);
      eachObject(object.data, add);
      if (object instanceof Closure) eachObject(importedBy(runtime, object), add);
    }
    runtime.budget.charge(own.size);
  }

  private leaderOf(actor: Actor): Actor {
    let leader = actor;
    for (let next = this.leaders.get(leader); next; next = this.leaders.get(leader)) leader = next;
    return leader;
  }

  private join(a: Actor, b: Actor): void {
    const [first, second] = [this.leaderOf(a), this.leaderOf(b)];
    if (first !== second) this.leaders.set(first, second);
  }

  /** A send that nothing can race with, if its receiver's place is not among those whose actors send. */
  safeSend(moves: readonly Move[], senderSites: ReadonlySet<Site>): Move | undefined {
    return moves.find(({ actor, delivers }) => {
      const others = delivers && this.acquaintances.get(delivers)?.some((one) => one !== actor && one !== delivers);
      return delivers !== actor && delivers?.isLive && others === false && !senderSites.has(delivers.site);
    });
  }

  /** The moves of the smallest group that has any, if other groups have some too. */
  smallest(moves: readonly Move[]): readonly Move[] | undefined {
    const byLeader = new Map<Actor, Move[]>();
    for (const move of moves) {
      if (move.task !== "receive" || !move.actor) return undefined;
      remember(byLeader, this.leaderOf(move.actor), () => []).push(move);
    }
    const sizes = new Map<Actor, number>();
    for (const actor of this.actors)
      sizes.set(this.leaderOf(actor as Actor), (sizes.get(this.leaderOf(actor as Actor)) ?? 0) + 1);
    const [least] = [...byLeader].sort(([a], [b]) => (sizes.get(a) ?? 0) - (sizes.get(b) ?? 0));
    return byLeader.size > 1 ? least?.[1] : undefined;
  }

  /** Whether the path that has just run, from a state of `size` objects, has kept to the group of its actor. */
  hasKeptTo(actor: Actor | undefined, size: number): boolean {
    const { heap, path, world } = this.runtime;
    const leader = actor && this.leaderOf(actor);
    const isOwn = (object: HeapObject): boolean => {
      if (object === world || (object.serial >= size && object.pin === undefined)) return true;
      // The root of a system, which is no actor of the world, only lists its children.
      if (object instanceof Actor && !this.actors.has(object)) return true;
      return this.holders.get(object)?.every((holder) => this.leaderOf(holder) === leader) ?? false;
    };
    // An actor that has stopped is in no group, but one that is found by name may have been in another.
    const isNear = (peer: Actor): boolean =>
      this.actors.has(peer) || peer.serial >= size
        ? isOwn(peer)
        : (this.acquaintances.get(peer) ?? []).some((holder) => this.leaderOf(holder) === leader);
    return heap.log.every(isOwn) && path.peers.every(isNear);
  }
}
