/** How long the mailboxes are in a state of the counter system. */
import type { ActorId } from "../../model/identities.js";
import type { ActorSite } from "../../model/sites.js";
import type { ActorCounts } from "./actor-counts.js";
import { UNCOUNTED } from "./actor-counts.js";
import type { Cluster } from "./clusters.js";

type Counts = ReadonlyMap<Cluster, number>;

export function loadsOf(core: Cluster, counts: Counts, mostAt: ActorCounts): [ActorId, number][] {
  const loads: [ActorId, number][] = [];
  const totals = new Map<ActorId, number>();
  for (const [cluster, copies] of [[core, 1] as const, ...counts]) {
    for (const [receiver, waiting] of cluster.loads) {
      // Each copy has members of its own.
      if (receiver.member || waiting === 0) loads.push([receiver, waiting]);
      else totals.set(receiver, (totals.get(receiver) ?? 0) + waiting * copies);
    }
  }
  for (const [receiver, total] of totals)
    loads.push([receiver, mostAt === UNCOUNTED ? total : Math.min(total, ceiling(receiver, core, counts, mostAt))]);
  return loads;
}

/** No two copies of tokens share a member, so there are no more of them than there are actors. */
function ceiling(receiver: ActorId, core: Cluster, counts: Counts, mostAt: ActorCounts): number {
  const perActor = new Map<ActorSite, number>();
  let total = core.loads.get(receiver) ?? 0;
  for (const [{ loads, members }, copies] of counts) {
    const waiting = loads.get(receiver) ?? 0;
    const site = (members as readonly ActorId[]).find((member) => Number.isFinite(mostAt(member.site)))?.site;
    if (site) perActor.set(site, Math.max(perActor.get(site) ?? 0, waiting));
    else if (waiting > 0) total += waiting * copies;
  }
  for (const [site, waiting] of perActor) {
    const inCore = core.members.filter((member) => member.site === site).length;
    total += waiting * Math.max(0, mostAt(site) - inCore);
  }
  return total;
}
