import { remember } from "../support/collections.js";
import { Interner } from "../support/vector-table.js";
import type { ActorSite, ProgramPoint } from "./sites.js";

/**
 * The name of an actor or of a shared record: "the nth thing that this creator made, at this site". It does not depend
 * on the schedule, so two interleavings that do the same things reach the same state.
 */
export interface Identity<At extends ProgramPoint = ProgramPoint> {
  readonly id: number;
  readonly site: At;
  /** Stands for every actor of its site, of which there may be many. */
  readonly summary: boolean;
  /** Stands for one actor among many that are counted, and only until they are renamed after the step. */
  readonly member: boolean;
  readonly creator: ActorId | undefined;
  readonly serial: number;
}

export type ActorId = Identity<ActorSite>;
export type RecordId = Identity;

/** An actor in the act of creating. `serial` counts the identities that it has made. */
export interface Creator {
  readonly self: ActorId;
  /** As in `Local`. */
  readonly hasBehavior: boolean;
  serial: number;
}

/** Gives new actors their identities, in place of the widening policy. */
export interface Naming {
  nameChild(site: ActorSite, parent: Creator): ActorId;
  /** Stops the creator for good, in a search of only some runs. */
  forbids?(site: ActorSite, parent: Creator): boolean;
}

/** Gives every actor an identity of its own. */
export function exactNaming(identities: Identities): Naming {
  return { nameChild: (site, parent) => identities.exact(site, parent.self, parent.serial++) };
}

/** One table serves all searches and runs of a system, so a trace of one can guide another. */
export class Identities {
  private readonly table = new Interner<Identity>();

  exact<At extends ProgramPoint>(site: At, creator: ActorId | undefined, serial: number): Identity<At> {
    return this.find(site, [site.id, creator?.id ?? -1, serial], { creator, serial });
  }

  summary(site: ActorSite): ActorId {
    return this.find(site, [site.id], { summary: true });
  }

  member<At extends ProgramPoint>(site: At, serial: number): Identity<At> {
    return this.find(site, [site.id, serial], { member: true, serial });
  }

  private find<At extends ProgramPoint>(site: At, key: number[], fields: Partial<Identity>): Identity<At> {
    return this.table.intern(key, [], (id) => {
      return { id, site, summary: false, member: false, creator: undefined, serial: 0, ...fields };
    }) as Identity<At>;
  }
}

/** Names actors in the order in which they are met: `worker`, `worker#2` and so on. */
export class ActorNames {
  private readonly names = new Map<ActorId, string>();
  private readonly instances = new Map<ActorSite, number>();

  of(actor: ActorId): string {
    return remember(this.names, actor, () => {
      const instance = (this.instances.get(actor.site) ?? 0) + 1;
      this.instances.set(actor.site, instance);
      return instance === 1 ? actor.site.name : `${actor.site.name}#${instance}`;
    });
  }
}
