import type { Budget } from "../../model/budget.js";
import { hasEnded } from "../../model/events.js";
import type { ActorId, Identity } from "../../model/identities.js";
import type { ActorSite } from "../../model/sites.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { Interner } from "../../support/vector-table.js";
import type { ActorPart, Part, Parts } from "./parts.js";

/**
 * Parts that belong together because they name the same members, which are numbered from 0. The *core* is the cluster
 * of all that exists once. Any other is a *token*: nothing outside it names its members, so its copies can be counted.
 */
export interface Cluster {
  readonly id: number;
  readonly parts: readonly Part[];
  readonly members: readonly Identity[];
  /** How many messages it holds for each actor. */
  readonly messageCounts: ReadonlyMap<ActorId, number>;
  /** The same without signals. */
  readonly loads: ReadonlyMap<ActorId, number>;
  /** The summaries of the anonymous actors in it that would take a message. */
  readonly takers: readonly ActorId[];
}

export interface Division {
  readonly core: Cluster;
  readonly tokens: readonly Cluster[];
}

/** Whether the actor would take a message from a channel now. One that has ended takes it to throw it away. */
export function isTaking({ local, queue, spilled }: ActorPart): boolean {
  return spilled && queue.length === 0 && (local.pending.kind === "receive" || hasEnded(local));
}

export function isBusy({ local, queue }: ActorPart): boolean {
  const { kind } = local.pending;
  return kind === "receive" ? queue.length > 0 : kind !== "spin" && !hasEnded(local);
}

/** A message that may be amended stays with its receiver, since no step can ask for all tokens that have one. */
function existsOnce(part: Part): boolean {
  if (part.kind === "record") return true;
  const { member, summary } = part.kind === "actor" ? part.local.self : part.to;
  return !member && !summary && (part.kind === "actor" || part.messages.some(({ isAmendable }) => isAmendable));
}

/** Nothing can reach such a token, and it will never move. */
function isGarbage(parts: readonly Part[]): boolean {
  return parts.every((part) => part.kind === "actor" && part.local.self.member && !isBusy(part));
}

export function commonestSite(names: readonly Identity[]): ActorSite {
  const counts = new Map<ActorSite, number>();
  for (const { site } of names as readonly ActorId[]) counts.set(site, (counts.get(site) ?? 0) + 1);
  return [...counts].reduce((most, entry) => (entry[1] > most[1] ? entry : most))[0];
}

export class Clusters {
  private readonly interner = new Interner<Cluster>();

  constructor(
    private readonly parts: Parts,
    private readonly budget: Budget,
  ) {}

  divide(parts: readonly Part[]): Division {
    const mentions = new Map<Identity, number[]>();
    parts.forEach(({ members }, index) => {
      for (const member of members) remember(mentions, member, () => []).push(index);
    });
    const taken = new Set<number>();
    const gather = (seeds: number[]): Part[] => {
      const group = new Set(seeds);
      for (const index of group) {
        taken.add(index);
        for (const member of present(parts[index]).members)
          for (const other of present(mentions.get(member))) group.add(other);
      }
      return [...group].map((index) => present(parts[index]));
    };
    const core = this.cluster(gather([...parts.keys()].filter((index) => existsOnce(present(parts[index])))));
    const tokens: Cluster[] = [];
    for (const index of parts.keys()) {
      const group = taken.has(index) ? [] : gather([index]);
      if (!isGarbage(group)) tokens.push(this.cluster(group));
    }
    this.budget.charge(40 + 10 * parts.length);
    return { core, tokens };
  }

  /** The parts of a token, with names that come after the first `offset`. */
  shifted({ parts }: Cluster, offset: number): Part[] {
    return parts.map((part) =>
      this.parts.renumber(
        part,
        part.members.map(({ serial }) => serial + offset),
      ),
    );
  }

  private cluster(group: readonly Part[]): Cluster {
    const serials = this.number(group);
    const parts = group
      .map((part) =>
        this.parts.renumber(
          part,
          part.members.map((member) => present(serials.get(member))),
        ),
      )
      .sort((a, b) => a.id - b.id);
    return this.interner.intern([], parts, (id) => {
      const messageCounts = new Map<ActorId, number>();
      const loads = new Map<ActorId, number>();
      const takers = new Set<ActorId>();
      for (const part of parts) {
        if (part.kind === "record") continue;
        const [to, messages] = part.kind === "channel" ? [part.to, part.messages] : [part.local.self, part.queue];
        messageCounts.set(to, (messageCounts.get(to) ?? 0) + messages.length);
        loads.set(to, (loads.get(to) ?? 0) + messages.filter(({ isSignal }) => !isSignal).length);
        if (part.kind === "actor" && to.summary && isTaking(part)) takers.add(to);
      }
      return {
        id,
        parts,
        members: [...new Set(parts.flatMap(({ members }) => members))],
        messageCounts,
        loads,
        takers: [...takers],
      };
    });
  }

  /**
   * Numbers the members by where they are mentioned, and not by their present names, so that clusters that differ only
   * in names nearly always become one. Where two do not, the search has more states and the same result.
   */
  private number(group: readonly Part[]): Map<Identity, number> {
    const serials = new Map<Identity, number>();
    const compare = (a: Part, b: Part): number => {
      const isAnchored = (part: Part): number => Number(existsOnce(part) || part.members.some((m) => serials.has(m)));
      let order = isAnchored(b) - isAnchored(a) || this.parts.shapeOf(a) - this.parts.shapeOf(b);
      for (let index = 0; order === 0 && index < a.members.length; index++) {
        order = (serials.get(present(a.members[index])) ?? -1) - (serials.get(present(b.members[index])) ?? -1);
      }
      return order;
    };
    const isOpen = ({ members }: Part): boolean => members.some((member) => !serials.has(member));
    for (let open = group.filter(isOpen); open.length > 0; open = open.filter(isOpen)) {
      const first = open.reduce((least, part) => (compare(part, least) < 0 ? part : least));
      for (const member of first.members) if (!serials.has(member)) serials.set(member, serials.size);
      this.budget.charge(6 * open.length);
    }
    return serials;
  }
}
