/** How long the mailboxes are in a state of the counter system. */
import type { ActorId } from "../../model/identities.js";
import type { ProgramPoint } from "../../model/sites.js";
import type { Census } from "./census.js";
import type { Cluster } from "./clusters.js";

type Counts = ReadonlyMap<Cluster, number>;

export function loadsOf(core: Cluster, counts: Counts, census: Census): [ActorId, number][] {
  const loads: [ActorId, number][] = [];
  const totals = new Map<ActorId, number>();
  for (const [{ mail }, copies] of [[core, 1] as const, ...counts]) {
    for (const [receiver, letters] of mail) {
      // Each copy has members of its own.
      if (receiver.member || letters === 0) loads.push([receiver, letters]);
      else totals.set(receiver, (totals.get(receiver) ?? 0) + letters * copies);
    }
  }
  for (const [receiver, total] of totals)
    loads.push([receiver, census.size === 0 ? total : Math.min(total, ceiling(receiver, core, counts, census))]);
  return loads;
}

/** No two copies of tokens share a member, so there are no more of them than the census has actors. */
function ceiling(receiver: ActorId, core: Cluster, counts: Counts, census: Census): number {
  const perActor = new Map<ProgramPoint, number>();
  let total = core.mail.get(receiver) ?? 0;
  for (const [{ mail, members }, copies] of counts) {
    const letters = mail.get(receiver) ?? 0;
    const site = members.find((member) => census.has(member.site))?.site;
    if (site) perActor.set(site, Math.max(perActor.get(site) ?? 0, letters));
    else if (letters > 0) total += letters * copies;
  }
  for (const [site, letters] of perActor) {
    const inCore = core.members.filter((member) => member.site === site).length;
    total += letters * Math.max(0, (census.get(site) ?? 0) - inCore);
  }
  return total;
}
