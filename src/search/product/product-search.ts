import type { KnownMailbox } from "../../mailboxes/mailbox.js";
import { saturating } from "../../mailboxes/saturating.js";
import type { Abstraction } from "../../model/abstraction.js";
import type { Alarm } from "../../model/alarms.js";
import type { ActorId } from "../../model/identities.js";
import type { ActorSite, ProgramPoint } from "../../model/sites.js";
import type { Stepper } from "../../model/stepping.js";
import type { Sent } from "../../model/system.js";
import { remember } from "../../support/collections.js";
import { spanKey } from "../../support/location.js";
import type { Engine } from "../engine.js";
import { Exploration } from "../exploration.js";
import type { FlowGraph } from "../flow-graph.js";
import type { Peak, Raised } from "../sightings.js";
import type { ComponentSpace } from "./component-space.js";
import type { ActorMove } from "./components.js";
import { Product } from "./product.js";
import type { StoredStates } from "./state-checker.js";
import { ProductView } from "./view.js";

/** The general exploration of the product of separate actors: every interleaving, under any abstraction. */
export class ProductSearch implements Engine, StoredStates {
  readonly product: Product;
  readonly exploration: Exploration<ActorMove>;
  readonly graph: FlowGraph<ActorMove>;
  readonly space: ComponentSpace;
  readonly alarms: ReadonlyMap<string, Raised>;
  readonly handled: ReadonlySet<ProgramPoint>;

  constructor(stepper: Stepper, abstraction: Abstraction) {
    const { mailbox, exceptions, collapsesFrom } = abstraction;
    const reduced = new Map<KnownMailbox, KnownMailbox>();
    const mailboxFor = ({ span }: ActorSite): KnownMailbox => {
      const chosen = exceptions?.get(spanKey(span)) ?? mailbox;
      return abstraction.saturating ? remember(reduced, chosen, () => saturating(chosen)) : chosen;
    };
    this.product = new Product(stepper, mailboxFor, collapsesFrom);
    this.exploration = new Exploration(this.product);
    this.graph = { exploration: this.exploration, view: new ProductView(this.product) };
    this.space = this.product.space;
    this.alarms = this.exploration.alarms;
    this.handled = this.space.handled;
  }

  get stateCount(): number {
    return this.exploration.stateCount;
  }

  get transientCount(): number {
    return this.exploration.transientCount;
  }

  get transitionCount(): number {
    return this.exploration.transitionCount;
  }

  run(): void {
    this.exploration.run();
  }

  peaks(): Map<ActorSite, Peak> {
    const peaks = new Map<ActorSite, Peak>();
    for (const slot of this.space.slots) {
      if (!("declaredBound" in slot.identity.site)) continue;
      const { site } = slot.identity as ActorId;
      const summary = this.space.summaries.get(slot);
      const size = summary?.locals.size && summary.messages.size ? Number.POSITIVE_INFINITY : slot.peak;
      if (size >= (peaks.get(site)?.size ?? 0))
        peaks.set(site, { size, at: this.exploration.peaks.get(spanKey(site.span))?.at });
    }
    return peaks;
  }

  queueSizeOf(site: ActorSite): number {
    return this.space.queueSizes.get(site) ?? 0;
  }

  traffic(): Iterable<Sent> {
    return this.space.traffic();
  }

  read(state: number, target: Int32Array): number {
    return this.product.read(state, target);
  }

  raiseAt(alarm: Alarm, state: number): void {
    this.exploration.alarmAt(state, alarm);
  }
}
