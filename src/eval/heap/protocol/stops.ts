/**
 * A stop of one actor is a signal that overtakes its mailbox. This checks the stops that a protocol leaves out:
 *
 * - Children that end with their parent are left running. Each of their turns sends the parent something, in a second
 *   pass a ping if need be. If none of that is lost, none of those turns can come after the parent's end. Otherwise the
 *   parent has to list them, and stop each.
 * - When the system ends, its mailboxes are empty.
 *
 * An actor that is left running must have nothing to do when it stops.
 */
import { Widened } from "../../../model/widening.js";
import { remember } from "../../../support/collections.js";
import type { Actor } from "../actor.js";
import type { Site } from "../heap.js";
import { type Effect, sending, sendsIn } from "./effects.js";
import type { ActorKind } from "./forms.js";
import type { Role } from "./message-types.js";
import type { ActorSnapshot } from "./participants.js";
import type { Protocol } from "./protocol.js";
import type { RestNode } from "./scripts.js";

export class Stops {
  /** The states at rest, each with the kinds of the actors that its node is given. */
  readonly rests = new Map<RestNode, readonly ActorKind[]>();
  /** The places of the actors that end with children, and of those that others stop. */
  readonly cascades = new Set<Site>();
  readonly stopped = new Set<Site>();
  /** The places of the actors that handle several messages in one recorded turn, between which no stop can come. */
  readonly hurried = new Set<Site>();
  closes = false;
  private readonly parents = new Map<ActorKind, Set<Site>>();
  /** The places of the parents to which some turn of a child sends nothing. */
  private readonly unaware = new Set<Site>();
  private pings = false;

  constructor(private readonly protocol: Protocol) {}

  /** Chooses the pass for the turns from now on. */
  check(isSecond: boolean): void {
    if (isSecond !== this.pings) this.protocol.forget();
    this.pings = isSecond;
  }

  noteChild(kind: ActorKind, parent: Site): void {
    remember(this.parents, kind, () => new Set()).add(parent);
  }

  /** What a turn of a child must send besides. One that starts a timer leaves that to the timer's turn. */
  pingFor(child: Actor, parent: Actor, stimulus: Role, effects: readonly Effect[]): Effect[] {
    const { protocol } = this;
    const { site } = parent;
    const sends = sendsIn(effects);
    const isMessage = stimulus === "message" || stimulus === "unstashed";
    if (sends.some(({ to, traits }) => to === parent && traits.role === "message")) return [];
    if (isMessage && sends.some(({ traits }) => traits.role === "tick"))
      return protocol.has("pings", child.site) ? [] : protocol.demand("pings", child.site);
    if (!isMessage && !protocol.has("pings", child.site)) return [];
    this.unaware.add(site);
    return this.pings && this.cascades.has(site) ? [sending(parent, { role: "ping", site })] : [];
  }

  /** Of a pass that has ended with dead letters for the kinds in `undeliveredTo`. */
  assess(undeliveredTo: readonly ActorKind[]): "harmless" | "check" | "again" | "unknown" {
    try {
      if (!this.protocol.runtime.budget.account.unmetered(() => this.areQuiet())) return "unknown";
      for (const { site } of undeliveredTo) if (this.cascades.has(site)) this.list(site);
    } catch (signal) {
      if (signal instanceof Widened) return "again";
      throw signal;
    }
    if ([...this.hurried].some((site) => this.stopped.has(site))) return "unknown";
    return !this.pings && [...this.cascades].some((site) => this.unaware.has(site)) ? "check" : "harmless";
  }

  private areQuiet(): boolean {
    const { protocol } = this;
    for (const [{ form, names }, kinds] of this.rests) {
      const parents = [...(this.parents.get(kinds[0] as ActorKind) ?? [])].filter((site) => this.cascades.has(site));
      if ((!this.closes && parents.length === 0) || kinds[0]?.isJoin) continue;
      const { options, alarms } = protocol.turn({ state: form, names, stimulus: "shutdown", mentions: [], kinds });
      const isQuiet = alarms.size === 0 && options.every(({ link }) => link.node.kind === "stop");
      if (this.closes && !isQuiet) return false;
      const [parent] = parents;
      if (parent && (!isQuiet || (form.root as ActorSnapshot).hasDependents)) this.list(parent);
    }
    return true;
  }

  private list(parent: Site): never {
    this.cascades.delete(parent);
    return this.protocol.demand("children", parent);
  }
}
