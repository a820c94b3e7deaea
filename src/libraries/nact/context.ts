/** The `ctx` that nact gives to a handler and to the other callbacks of an actor. */

import type { Value } from "../../eval/heap/heap.js";
import { fulfilled, rejected } from "../../eval/heap/promises.js";
import { Unlisted } from "../../eval/heap/protocol/journal.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Sort } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Builtin, List, Model, object, type Plain, Table } from "../../eval/heap/values.js";
import { isReliableFifo } from "../../mailboxes/delivery.js";
import type { NactActor } from "./actor.js";

/** The sender of a message that has none. What is sent to it is dropped. */
export class Nobody extends Model {
  readonly kind = "nobody";

  member(runtime: Runtime, key: string): Value {
    return key === "type"
      ? "nobody"
      : key === "path" || key === "system"
        ? new Unknown(runtime, { sorts: Sort.object })
        : undefined;
  }
}

export function nobody(runtime: Runtime): Nobody {
  return runtime.constant(Nobody, () => new Nobody(runtime, {}));
}

export const NO_ENGINE = "the system is started without configurePersistence";

const PERSIST = new Builtin("persist", ({ runtime }) => {
  runtime.path.effects.usesOutside = true;
  return fulfilled(runtime, undefined);
});
const FAIL_TO_PERSIST = new Builtin("persist", ({ runtime }) =>
  rejected(runtime, runtime.host.error(runtime, "TypeError", NO_ENGINE)),
);

export function contextOf(runtime: Runtime, actor: NactActor, sender?: Value, more: Record<string, Value> = {}): Plain {
  const { parent, isPersistent, extensions } = actor.data;
  const children =
    runtime.journal?.knowsFamily(actor) === false ? new Unlisted(runtime, {}) : childrenOf(runtime, actor);
  const path = new Unknown(runtime, { sorts: Sort.object });
  return object(runtime, {
    parent: actor.hasStopped ? undefined : parent,
    path,
    self: actor,
    name: actor.member(runtime, "name"),
    children,
    sender,
    log: extensions === "any" ? path : undefined,
    ...(isPersistent && { persist: runtime.native(extensions === "none" ? FAIL_TO_PERSIST : PERSIST) }),
    ...more,
  });
}

/** That of `onCrash` and `afterStop`, which also lists the messages that wait. Its sender is no reference. */
export function contextWithMailbox(runtime: Runtime, actor: NactActor, more: Record<string, Value> = {}): Plain {
  const { inbox, busy } = actor.data;
  runtime.path.effects.readsMailbox = true;
  runtime.budget.charge(inbox.data.queue.length);
  // The first message for an idle actor has left the mailbox already.
  const envelopes = inbox.data.queue
    .slice(busy ? 0 : 1)
    .map(({ data: { message, sender } }) => object(runtime, { message, sender: sender ?? nobody(runtime) }));
  const isKnown = !inbox.data.box && !runtime.journal && !actor.hasStopped && isReliableFifo(runtime.delivery);
  return contextOf(runtime, actor, nobody(runtime), {
    mailbox: new List(runtime, isKnown ? envelopes : [], !isKnown),
    ...more,
  });
}

function childrenOf(runtime: Runtime, actor: NactActor): Table {
  const table = new Table(runtime, false);
  const children = actor.family(runtime);
  table.data.items = children;
  table.data.keys = children.map((child) => child.member(runtime, "name"));
  return table;
}
