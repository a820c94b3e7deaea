import type { Alarm } from "../../model/alarms.js";
import { overflow } from "../../model/event-alarms.js";
import type { PathStep } from "../../model/events.js";
import type { ActorId } from "../../model/identities.js";
import type { ActorSite } from "../../model/sites.js";
import type { Sent } from "../../model/system.js";
import { type Chain, oldestFirst } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import type { ComponentSpace } from "../product/component-space.js";
import type { ActorMove, Slot } from "../product/components.js";
import { type Peak, type Raised, type Sighting, sight } from "../sightings.js";
import { Predecessors } from "./predecessors.js";
import type { Symmetry } from "./symmetry.js";

/** The one state at which a program that starts in a fixed order has started, and the groups that it falls into. */
export interface InitialPartition {
  readonly state: number;
  readonly groups: readonly (readonly number[])[];
  /** The group that the properties read. */
  readonly observed: number;
}

/** What a reduced search has seen, told as if it had seen the whole system and each of its interchangeable actors. */
export class ReducedResults {
  readonly alarms = new Map<string, Raised>();
  /** Of the states that are stored now. A sighting keeps those of its own time. */
  predecessors: Predecessors;
  partition: InitialPartition | undefined;
  private readonly peaksBySite = new Map<ActorSite, Peak>();
  /** By group: a state in which it has nothing left to do. */
  private readonly rests = new Map<number, number>();

  constructor(
    private readonly space: ComponentSpace,
    private readonly symmetry: Symmetry | undefined,
  ) {
    this.predecessors = new Predecessors(space);
  }

  peaks(): ReadonlyMap<ActorSite, Peak> {
    return this.peaksBySite;
  }

  /** The alarm came of the last of these moves from a state. `receiver` is the actor whose mailbox it may be about. */
  raise(alarm: Alarm, state: number, moves: Chain<ActorMove>, receiver?: ActorId): void {
    const twins = alarm.kind === "overflow" && receiver && this.symmetry?.twinsOf(receiver.site);
    if (!twins) sight(this.alarms, alarm, () => this.sighting(state, moves));
    for (const twin of twins || []) {
      const own = present(overflow(twin.site, Number.POSITIVE_INFINITY));
      sight(this.alarms, own, () => this.sighting(state, moves, receiver, twin));
    }
  }

  noteBirth(site: ActorSite): void {
    if (!this.peaksBySite.has(site)) this.peaksBySite.set(site, { size: 0, at: undefined });
  }

  notePeak(slot: Slot, size: number, state: number, moves: Chain<ActorMove>): void {
    slot.peak = size;
    const receiver = slot.identity as ActorId;
    for (const twin of this.symmetry?.twinsOf(receiver.site) ?? [undefined]) {
      const { site } = twin ?? receiver;
      if (size > (this.peaksBySite.get(site)?.size ?? 0))
        this.peaksBySite.set(site, { size, at: this.sighting(state, moves, receiver, twin) });
    }
  }

  /** An alarm that a whole state shows. `slot` is one of its slots, and tells which group it is a state of. */
  raiseAt(alarm: Alarm, state: number, slot: number): void {
    const { partition, rests } = this;
    if (partition && partition.groups.length > 1 && state > partition.state) {
      const group = partition.groups.findIndex((slots) => slots.includes(slot));
      if (alarm.kind === "quiescence") {
        // The groups do not wait for each other, so all can be at rest if each can.
        if (rests.has(group) || rests.set(group, state).size < partition.groups.length) return;
        const path = (): PathStep[] => {
          const common = this.predecessors.pathTo(partition.state, []).steps;
          const own = [...rests.values()].flatMap((rest) =>
            this.predecessors.pathTo(rest, []).steps.slice(common.length),
          );
          return [...common, ...own];
        };
        sight(this.alarms, alarm, () => ({ path }));
      }
      if (alarm.kind === "quiescence" || group !== partition.observed) return;
    }
    this.raise(alarm, state, undefined);
  }

  queueSizeOf(site: ActorSite): number {
    const sites = this.symmetry?.twinsOf(site)?.map((twin) => twin.site) ?? [site];
    return Math.max(...sites.map((twin) => this.space.queueSizes.get(twin) ?? 0));
  }

  *traffic(): Iterable<Sent> {
    const alike = (site: ActorSite): ActorSite[] => this.symmetry?.twinsOf(site)?.map((twin) => twin.site) ?? [site];
    for (const sent of this.space.traffic()) {
      for (const from of alike(sent.from))
        for (const to of alike(sent.to)) if ((from === to) === (sent.from === sent.to)) yield { ...sent, from, to };
    }
  }

  /** With a `twin`, the run in which that actor has the part that `actor` has in the state. */
  private sighting(state: number, moves: Chain<ActorMove>, actor?: ActorId, twin?: ActorId): Sighting {
    const { predecessors } = this;
    const path = (): readonly PathStep[] => {
      const renamed = predecessors.pathTo(state, oldestFirst(moves));
      if (!actor || !twin || renamed.realName(actor) === twin) return renamed.steps;
      const common = predecessors.pathTo(present(this.partition).state, []).steps;
      return [...common, ...predecessors.exchanged(renamed.steps.slice(common.length), renamed.realName(actor), twin)];
    };
    return { path };
  }
}
