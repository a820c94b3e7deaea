/** Which handlers the actors of a system have, and which of them are given a message that they are for. */
import type { HandlerFacts } from "../../model/facts.js";
import { remember } from "../../support/collections.js";
import { contains, type Location, spanKey } from "../../support/location.js";
import type { Actor } from "./actor.js";
import type { Site } from "./heap.js";
import type { ObservationLog } from "./observation-log.js";
import type { Runtime } from "./runtime.js";

/** A case, a transition or a branch for one kind of message, as the source shows it. */
export interface HandlerSite {
  readonly tag: string;
  readonly location: Location;
  readonly onlyFails: boolean;
  /** Every place in the run that names its message, other than to test for it. Nothing if other code can get at it. */
  mentions(): readonly Location[] | undefined;
}

/** What only the run time knows of a handler. */
interface Use {
  /** What it is a part of, such as "the state idle of door". */
  readonly behavior: string;
  /** The code that was provided for it only raises an error. */
  readonly onlyFails?: boolean;
}

interface Entry extends Use {
  readonly handler: HandlerSite;
  /** The creates of the actors that have it. */
  readonly holders: Set<Site>;
}

export class HandlerLog {
  /** The environment starts the system or is given its actors, so it is only a part of a program. */
  isOpen = false;
  private hasTimers = false;
  private readonly entries = new Map<HandlerSite, Entry>();
  private readonly reached = new Set<string>();
  private readonly equalities = new Set<Site>();

  declare(actor: Actor, handler: HandlerSite, use: () => Use): void {
    remember(this.entries, handler, () => ({ handler, ...use(), holders: new Set() })).holders.add(actor.site);
  }

  /** Its message may have come. Whether a guard or an earlier handler keeps it from running is a matter of values. */
  reach({ location }: Pick<HandlerSite, "location">): void {
    this.reached.add(spanKey(location));
  }

  /** A comparison with a text may be true here. A function can get to a branch with another message than it was given. */
  noteEquality(site: Site): void {
    this.equalities.add(site);
  }

  /** Some actor is about to take a message. */
  noteTurn({ current }: Runtime): void {
    this.hasTimers ||= current !== undefined && current.data.timers.length > 0;
  }

  /** By place. One that is not `live` is dead if the search has finished, and has lost nothing that touches it. */
  summary(observations: ObservationLog): { all: Map<string, Omit<HandlerFacts, "isDead">>; live: Set<string> } {
    const all = new Map<string, Omit<HandlerFacts, "isDead">>();
    const live = new Set<string>();
    for (const entry of this.entries.values()) {
      const { handler, behavior } = entry;
      const { tag, location } = handler;
      const key = spanKey(location);
      if (live.has(key)) continue;
      const mentions = this.isClosed(entry, observations) && !this.isReached(location) ? handler.mentions() : undefined;
      const isNeverSent = mentions?.length === 0;
      const isExempt = !mentions || !(isNeverSent || this.hasSeenEverySend(mentions, observations));
      const onlyFails = entry.onlyFails || handler.onlyFails;
      all.set(key, { tag, location, behavior: { name: behavior, location }, onlyFails, isNeverSent, isExempt });
      if (isExempt) live.add(key);
    }
    return { all, live };
  }

  private isReached(location: Location): boolean {
    return this.reached.has(spanKey(location)) || [...this.equalities].some(({ span }) => contains(span, location));
  }

  /** A call that is not followed may be the handler itself, whatever else it cannot do. */
  private isClosed({ holders }: Entry, observations: ObservationLog): boolean {
    if (this.isOpen || observations.isSampled || observations.hasLost(({ kind }) => kind === "call")) return false;
    return ![...holders].some((site) => observations.escapes.has(site));
  }

  /**
   * Where the program does make the message, it may do so in code that no system runs, or after a timeout that a search
   * assumes away. So each mention must be in a send that was followed, in a system without timers, asks or outside actors.
   */
  private hasSeenEverySend(mentions: readonly Location[], observations: ObservationLog): boolean {
    const { sends, escapes, checked } = observations;
    const hasAsks = [...checked.values()].some(({ kind }) => kind === "no-reply");
    if (this.hasTimers || hasAsks || escapes.size > 0) return false;
    if ([...sends.values()].includes(false)) return false;
    return mentions.every((mention) => [...sends.keys()].some(({ span }) => contains(span, mention)));
  }
}
