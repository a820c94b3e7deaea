import { Interner } from "../support/vector-table.js";
import type { ActorSite, RecordSite, Site } from "./code.js";

/**
 * The name of an actor or of a shared record: "the nth thing that this creator made, at this site". It does not depend
 * on the schedule, so two interleavings that do the same things reach the same state.
 */
export interface Identity<At extends Site = Site> {
  readonly id: number;
  readonly site: At;
  /** Stands for every actor of its site, of which there may be many. */
  readonly summary: boolean;
}

export type ActorId = Identity<ActorSite>;
export type RecordId = Identity<RecordSite>;

/** One table serves all searches and runs of a system, so a trace of one can guide another. */
export class Identities {
  private readonly table = new Interner<Identity>();

  exact<At extends Site>(site: At, creator: ActorId | undefined, serial: number): Identity<At> {
    return this.find(site, [site.id, creator?.id ?? -1, serial], false);
  }

  summary(site: ActorSite): ActorId {
    return this.find(site, [site.id], true);
  }

  private find<At extends Site>(site: At, key: number[], summary: boolean): Identity<At> {
    return this.table.intern(key, [], (id) => ({ id, site, summary })) as Identity<At>;
  }
}
