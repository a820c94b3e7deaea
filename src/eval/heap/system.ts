import { assumptionsOfDelivery, isReliableFifo } from "../../mailboxes/delivery.js";
import { type Abstraction, EXACT } from "../../model/abstraction.js";
import type { Budget } from "../../model/budget.js";
import type { FreeRun, Goal } from "../../model/runs.js";
import type { System } from "../../model/system.js";
import type { Location } from "../../support/location.js";
import { HeapRuns } from "./concrete/runs.js";
import type { Site } from "./heap.js";
import type { EntryPoint } from "./moves.js";
import type { ProtocolPlaces } from "./protocol/protocol.js";
import { Protocol } from "./protocol/protocol.js";
import { ProtocolSpace } from "./protocol/space.js";
import { ProtocolSystem } from "./protocol/system.js";
import type { Runtime } from "./runtime.js";
import { HeapSpace, type Refinements } from "./space/heap-space.js";
import type { Wording } from "./space/wording.js";
import { Places } from "./widening.js";

/** Actors that share one heap. Where no two of them touch the same object, they can also be searched apart. */
export class HeapSystem implements System {
  readonly name: string;
  readonly location: Location;
  readonly vocabulary = "library";
  readonly runs: HeapRuns;
  private readonly refinements: Refinements = { eagerTimers: false, senderSites: new Set<Site>() };
  private firstLook: HeapSpace | undefined;
  /** The searches with exact values share their turns. */
  private exactProtocol: ProtocolSystem | undefined;

  /** With a wording, its searches of every interleaving have views. */
  constructor(
    readonly runtime: Runtime,
    readonly entry: EntryPoint,
    private readonly wording?: Wording,
  ) {
    ({ name: this.name, location: this.location } = entry);
    this.runs = new HeapRuns(runtime, entry);
  }

  get inseparable(): string | undefined {
    const { firstLook, runtime } = this;
    if (!isReliableFifo(runtime.delivery)) return "actors are taken apart only under FIFO delivery";
    if (!firstLook || firstLook.hasTies)
      return "callbacks of unknown code or synchronous actors tie the actors together";
    return firstLook.isOpen && firstLook.log.populations.size < 2 ? "there is only one actor" : undefined;
  }

  whole(abstraction: Abstraction, budget: Budget, reduces: boolean): HeapSpace {
    const space = new HeapSpace(this.runs, abstraction, budget, this.refinements, reduces, this.wording);
    if (abstraction.limit === EXACT && !abstraction.exceptions) this.firstLook = space;
    return space;
  }

  separate({ limit, blursMessages, givenLimit }: Abstraction, budget: Budget): ProtocolSpace {
    const { runtime, entry } = this;
    const systemWith = (places?: ProtocolPlaces): ProtocolSystem =>
      new ProtocolSystem(new Protocol(runtime, entry, places));
    this.exactProtocol ??= systemWith();
    const most = Math.max(1, limit);
    const places =
      limit === EXACT
        ? undefined
        : { kept: new Places(most), given: new Places(givenLimit ?? most), forgetsNames: givenLimit !== undefined };
    // A turn that cannot be followed with a blurred message must not cast doubt on the exact searches.
    const actors = places || blursMessages ? systemWith(places) : this.exactProtocol;
    return new ProtocolSpace(this.runs, actors, this.exactProtocol, budget);
  }

  premises(): ReturnType<System["premises"]> {
    const { runtime, location } = this;
    const { assumptions, losses } = runtime.standing;
    const delivery = assumptionsOfDelivery(runtime.delivery).map((message) => ({ message, location }));
    return { assumptions: [...delivery, ...assumptions.values()], losses: [...losses.values()] };
  }

  drive(run: FreeRun, goal: Goal): void {
    this.runs.drive(run, goal);
  }
}
