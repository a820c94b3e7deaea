import type { ActorSystem } from "../../model/actor-system.js";
import type { ActorId, Creator, Naming } from "../../model/identities.js";
import type { ActorSite } from "../../model/sites.js";
import { Widened } from "../../model/widening.js";
import { remember } from "../../support/collections.js";
import { type Cluster, commonestSite } from "./clusters.js";

/** A create expression is counted once it has made more actors than this. */
const FEW_ACTORS = 6;
const MAX_CORE_MEMBERS = 20;
const MAX_TOKEN_MEMBERS = 6;
/** For one actor, in the channels of one cluster. */
const MAX_WAITING = 32;

/**
 * How a counting search treats each create expression. It starts with all that it can keep, and gives up one thing at
 * a time when that would grow without end. Then the search starts over, as it does when a place is widened.
 */
export class CountingPlan implements Naming {
  /** Their actors have no lasting names. */
  readonly counted = new Set<ActorSite>();
  /** Counted sites whose actors have no names at all, so that any of them may take a message that was sent to one. */
  readonly anonymous = new Set<ActorSite>();
  /** Their mailboxes keep little in order. */
  readonly flooded = new Set<ActorSite>();
  /** Two messages that one of their actors sends may overtake each other in a flooded mailbox. */
  readonly unordered = new Set<ActorSite>();
  /** The sites that were seen to make an actor outside the start-up. */
  readonly late = new Set<ActorSite>();
  /** By site: where its actors were seen to create in their own start-up. */
  private readonly childSites = new Map<ActorSite, Set<ActorSite>>();
  private readonly made = new Map<ActorSite, Set<ActorId>>();

  constructor(
    private readonly system: ActorSystem,
    /** Whether counted actors keep names at first. */
    private readonly named: boolean,
  ) {}

  nameChild(site: ActorSite, parent: Creator): ActorId {
    const { identities } = this.system;
    if (parent.hasBehavior || this.late.has(parent.self.site)) this.noteLate(site);
    else remember(this.childSites, parent.self.site, () => new Set()).add(site);
    if (this.counted.has(site))
      return !this.named || this.anonymous.has(site) ? identities.summary(site) : identities.member(site, -1);
    if (parent.self.member || parent.self.summary) this.giveUp(this.counted, site);
    const child = identities.exact(site, parent.self, parent.serial++);
    if (remember(this.made, site, () => new Set()).add(child).size > FEW_ACTORS) this.giveUp(this.counted, site);
    return child;
  }

  /** Keeps the clusters small, so that there are finitely many. */
  admit({ members, messageCounts, parts }: Cluster, isCore: boolean): void {
    if (members.length > (isCore ? MAX_CORE_MEMBERS : MAX_TOKEN_MEMBERS))
      this.giveUp(this.anonymous, commonestSite(members));
    for (const [receiver, waiting] of messageCounts) {
      if (waiting <= MAX_WAITING) continue;
      const channels = parts.filter((part) => part.kind === "channel" && part.to === receiver);
      const senders = channels.flatMap((part) => (part.kind === "channel" && part.from) || []);
      if (senders.length > 0) this.giveUp(this.unordered, commonestSite(senders));
      this.giveUp(this.anonymous, commonestSite(channels.flatMap((part) => part.members)));
    }
  }

  giveUp(sites: Set<ActorSite>, site: ActorSite): never {
    sites.add(site);
    this.made.clear();
    throw new Widened();
  }

  private noteLate(first: ActorSite): void {
    const sites = new Set([first]);
    for (const site of sites) {
      this.late.add(site);
      for (const child of this.childSites.get(site) ?? []) sites.add(child);
    }
  }
}
