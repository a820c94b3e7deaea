import type { ActorMachine, MachineOptions } from "../../../model/actor-machine.js";
import type { ActorSystem } from "../../../model/actor-system.js";
import { type ActorId, Identities } from "../../../model/identities.js";
import type { ActorSite, ProgramPoint } from "../../../model/sites.js";
import { remember } from "../../../support/collections.js";
import type { Location } from "../../../support/location.js";
import type { Site } from "../heap.js";
import type { ActorKind } from "./forms.js";
import { ProtocolMachine } from "./machine.js";
import type { Protocol } from "./protocol.js";

/** A protocol as the searches of separate actors see it. Each kind of actor has a create site of its own. */
export class ProtocolSystem implements ActorSystem {
  readonly name: string;
  readonly location: Location;
  readonly semantics = { interleaving: "send" } as const;
  readonly delivery = { order: "fifo", lossy: false, duplicating: false } as const;
  readonly wholeTurns = false;
  readonly identities = new Identities();
  readonly mainSite: ActorSite;
  readonly actorSites: ActorSite[] = [];
  readonly handlers = [];
  readonly properties = [];
  readonly inputs = [];
  readonly createsRepeatedly = true;
  readonly hasGlobalNames = false;
  readonly kinds = new Map<ActorSite, ActorKind>();
  private readonly sites = new Map<ActorKind, ActorSite>();
  private readonly couriers = new Map<ActorSite, ActorSite>();
  private readonly sends = new Map<Site, ProgramPoint>();
  private ids = 0;

  constructor(readonly protocol: Protocol) {
    ({ name: this.name, location: this.location } = protocol.system);
    this.mainSite = { id: this.ids++, span: this.location, name: "main", declaredBound: undefined };
  }

  createMachine(options: MachineOptions): ActorMachine {
    return new ProtocolMachine(this, options);
  }

  siteOf(kind: ActorKind): ActorSite {
    return remember(this.sites, kind, () => {
      const site = {
        id: this.ids++,
        span: kind.site.span,
        name: kind.name,
        declaredBound: undefined,
        isUnordered: kind.isJoin,
      };
      this.kinds.set(site, kind);
      this.actorSites.push(site);
      return site;
    });
  }

  /** That of the couriers of the actors from a site. */
  courierSiteOf(owner: ActorSite): ActorSite {
    return remember(this.couriers, owner, () => ({ ...owner, id: this.ids++, isUnordered: true }));
  }

  isCourier({ site }: ActorId): boolean {
    return site.isUnordered === true && !this.kinds.has(site);
  }

  sendAt(site: Site): ProgramPoint {
    return remember(this.sends, site, () => ({ id: this.ids++, span: site.span }));
  }
}
