/**
 * A stop overtakes the messages that wait for its actor, which the searches of a protocol cannot do. They follow the
 * runs in which none waits, and this checks that there are no others.
 *
 * - A stop of one actor queues like a message. A second pass sends it as many times as the mailbox's bound, and if the
 *   bound stays, nothing was ahead of it or behind it.
 * - Children that end with their parent are left running. Each of their turns sends the parent something, in the second
 *   pass a ping if need be. If none of that is lost, none of those turns can come after the parent's end.
 * - When the system ends, its mailboxes are empty.
 *
 * An actor that is left running must have nothing to do when it stops.
 */
import { Widened } from "../../../model/widening.js";
import { remember } from "../../../support/collections.js";
import type { Actor } from "../actor.js";
import type { Site } from "../heap.js";
import type { ActorKind } from "./forms.js";
import type { Journal } from "./journal.js";
import type { ActorSnapshot } from "./participants.js";
import type { Protocol } from "./protocol.js";
import type { RestNode } from "./scripts.js";

export class Stops {
  /** The states at rest, each with the kinds of the actors that its node is given. */
  readonly rests = new Map<RestNode, readonly ActorKind[]>();
  /** The places of the actors that end with children. */
  readonly cascades = new Set<Site>();
  closes = false;
  private readonly stopped = new Set<ActorKind>();
  private readonly parents = new Map<ActorKind, Set<Site>>();
  /** The places of the parents to which some turn of a child sends nothing. */
  private readonly unaware = new Set<Site>();
  /** In the second pass, the bounds of the first. */
  private bounds: ReadonlyMap<ActorKind, number> | undefined;

  constructor(private readonly protocol: Protocol) {}

  /** Chooses the pass for the turns from now on. */
  check(bounds: ReadonlyMap<ActorKind, number> | undefined): void {
    if (bounds !== this.bounds) this.protocol.forget();
    this.bounds = bounds;
  }

  copiesFor(kind: ActorKind): number {
    this.stopped.add(kind);
    return Math.max(1, this.bounds?.get(kind) ?? 1);
  }

  noteChild(kind: ActorKind, parent: Site): void {
    remember(this.parents, kind, () => new Set()).add(parent);
  }

  /** A child has handled a message, and sent nothing to its parent. */
  signal(journal: Journal, parent: Actor): void {
    this.unaware.add(parent.site);
    if (this.bounds && this.cascades.has(parent.site)) journal.edit().entries.push(["ping", parent]);
  }

  /** Of a pass that has ended with these bounds, and with dead letters for the kinds in `undeliveredTo`. */
  assess(
    sizes: ReadonlyMap<ActorKind, number>,
    undeliveredTo: readonly ActorKind[],
  ): "harmless" | "check" | "again" | "unknown" {
    try {
      if (!this.protocol.runtime.budget.account.unmetered(() => this.areQuiet())) return "unknown";
    } catch (signal) {
      if (signal instanceof Widened) return "again";
      throw signal;
    }
    if (undeliveredTo.some(({ site }) => this.cascades.has(site))) return "unknown";
    const overfull = [...this.stopped].filter((kind) => (sizes.get(kind) ?? 0) > this.copiesFor(kind));
    if (this.bounds || !overfull.every((kind) => Number.isFinite(sizes.get(kind))))
      return overfull.length > 0 ? "unknown" : "harmless";
    return overfull.length > 0 || [...this.cascades].some((site) => this.unaware.has(site)) ? "check" : "harmless";
  }

  /** A parent whose children have something to do at their end has to list them, and stop each. */
  private areQuiet(): boolean {
    const { protocol } = this;
    for (const [{ form, names }, kinds] of this.rests) {
      const parents = [...(this.parents.get(kinds[0] as ActorKind) ?? [])].filter((site) => this.cascades.has(site));
      if (!this.closes && parents.length === 0) continue;
      const { options, alarms } = protocol.turn({ state: form, names, stimulus: "shutdown", mentions: [], kinds });
      const isQuiet = alarms.size === 0 && options.every(({ link }) => link.node.kind === "stop");
      if (this.closes && !isQuiet) return false;
      const [parent] = parents;
      if (!parent || (isQuiet && !(form.root as ActorSnapshot).hasDependents)) continue;
      this.cascades.delete(parent);
      protocol.demand("children", parent);
    }
    return true;
  }
}
