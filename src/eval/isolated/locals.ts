import type { ActorId } from "../../model/identities.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import type { Location } from "../../support/location.js";
import { Interner } from "../../support/vector-table.js";
import type { LinkedBehavior, RecordSite, Register } from "./code.js";
import type { Context } from "./context.js";
import type { OwnedAction, OwnedLocal } from "./events.js";
import { compact, type PrivateHeap } from "./heap.js";
import { Thread } from "./thread.js";
import type { OwnedClosure, OwnedValue } from "./values.js";

/** What a local state has to keep, for each thing that it may do next. */
const KEEPS = {
  receive: "state",
  send: "stack",
  create: "stack",
  delay: "stack",
  compute: "stack",
  access: "stack",
  spin: "nothing",
  stop: "nothing",
  fail: "nothing",
  terminated: "nothing",
  failed: "nothing",
} as const satisfies Record<OwnedAction["kind"], "nothing" | "state" | "stack">;

const KINDS = Object.keys(KEEPS);

/** Turns threads into interned local states, and back. */
export class Locals {
  private readonly interner = new Interner<OwnedLocal>();
  private readonly faults = new Map<Location, Map<string, number>>();
  private faultCount = 0;

  constructor(private readonly context: Context) {}

  freeze(thread: Thread, pending: OwnedAction): OwnedLocal {
    const { context } = this;
    const { values, options } = context;
    const keeps = KEEPS[pending.kind];
    // A pause keeps its registers as they are. To turn a chosen value back into its address would undo the progress made.
    const verbatim = pending.kind === "compute";
    const read = (register: Register): OwnedValue =>
      verbatim ? present(thread.registers[register.index]) : context.kept(thread, register);
    const stack = keeps === "stack" ? context.frame(thread, thread.at, thread.at, read) : values.void;
    const state = (keeps !== "nothing" && thread.behavior) || values.void;
    const { roots, heap, work } = compact([state, stack], thread.heap, values);
    options.budget.charge(40 + 12 * work);
    if (heap.length > options.widening.limit) options.widening.widen(commonestSite(heap));
    return this.intern(thread.self, keeps === "nothing" ? 0 : thread.serial, pending, roots, heap);
  }

  /** `roots` are the behavior and the stack, each `void` if there is none. */
  intern(
    self: ActorId,
    serial: number,
    pending: OwnedAction,
    roots: readonly OwnedValue[],
    heap: PrivateHeap,
  ): OwnedLocal {
    const head = [self.id, serial, KINDS.indexOf(pending.kind), this.detail(pending)];
    return this.interner.intern(head, heap.length > 0 ? [...roots, ...heap] : roots, (id) => {
      const behavior = roots[0]?.kind === "closure" ? (roots[0] as OwnedClosure<LinkedBehavior>) : undefined;
      const frame = roots[1]?.kind === "frame" ? roots[1] : undefined;
      return { id, self, pending, hasBehavior: behavior !== undefined, serial, behavior, frame, heap };
    });
  }

  thaw({ self, behavior, heap, serial, frame }: OwnedLocal): Thread {
    const { options, values } = this.context;
    const thread = new Thread(self, behavior, heap, serial, options.code.main.entry, values.void);
    if (frame) thread.restore(frame, frame.at);
    return thread;
  }

  /** What tells two local states apart when they have nothing else left. */
  private detail(pending: OwnedAction): number {
    if (pending.kind === "stop") return pending.site.id;
    if (pending.kind !== "fail") return 0;
    const { message, span } = pending.fault;
    return remember(
      remember(this.faults, span, () => new Map<string, number>()),
      message,
      () => ++this.faultCount,
    );
  }
}

function commonestSite(heap: PrivateHeap): RecordSite {
  const counts = new Map<RecordSite, number>();
  for (const { site } of heap) counts.set(site, (counts.get(site) ?? 0) + 1);
  return [...counts].reduce((most, entry) => (entry[1] > most[1] ? entry : most))[0];
}
