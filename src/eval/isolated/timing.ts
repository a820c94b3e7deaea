import type { Handler } from "../../ir/ir.js";
import type { Timing } from "../../model/time.js";
import type { Operation } from "./code.js";
import type { Context } from "./context.js";
import type { OwnedLocal, OwnedMessage, OwnedStep } from "./events.js";
import type { Locals } from "./locals.js";
import type { OwnedValue } from "./values.js";

export class OwnedTiming implements Timing {
  constructor(
    private readonly context: Context,
    private readonly locals: Locals,
  ) {}

  handlerOf({ behavior }: OwnedLocal, { tag }: OwnedMessage): Handler | undefined {
    return behavior?.code.behavior.handlers.find((handler) => handler.tag === tag);
  }

  shifted(local: OwnedLocal, time: number): OwnedLocal {
    const { behavior } = local;
    const instants = behavior?.code.behavior.instants;
    if (!behavior || !instants?.length) return local;
    const { values } = this.context;
    const shift = (value: OwnedValue): OwnedValue => {
      if (value.kind === "record") return values.withFields(value, value.fields.map(shift));
      return value.kind === "integer" ? values.integer(value.value - BigInt(time)) : value;
    };
    const first = behavior.code.captures.length;
    const thread = this.locals.thaw(local);
    thread.behavior = values.closure(
      behavior.code,
      behavior.fields.map((value, index) => (instants.includes(index - first) ? shift(value) : value)),
    );
    return this.locals.freeze(thread, local.pending);
  }

  miss(local: OwnedLocal, message: OwnedMessage, late: number): OwnedStep {
    const { code, widening, budget, concrete } = this.context.options;
    const isSend = ({ operator }: Operation): boolean => operator.kind === "send" && operator.tag === message.tag;
    // The finding is at the send, which a state does not tell if there are several.
    if (!concrete && !widening.tellsDeadlinesApart && code.operations.filter(isSend).length > 1) {
      budget.refund();
      widening.tellDeadlinesApart();
    }
    const next = this.locals.freeze(this.locals.thaw(local), { kind: "failed" });
    return { events: [{ kind: "miss", message, late }], next };
  }
}
