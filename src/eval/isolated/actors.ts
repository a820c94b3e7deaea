/** The rules for create, become, send and receive. */
import type { Create, Operator } from "../../ir/ir.js";
import type { ActorId } from "../../model/identities.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { spanKey } from "../../support/location.js";
import { Interner } from "../../support/vector-table.js";
import { arityFault, enter } from "./calls.js";
import type { LinkedBehavior, LinkedProcedure, Operation } from "./code.js";
import type { Context } from "./context.js";
import type { OwnedMessage } from "./events.js";
import type { Locals } from "./locals.js";
import { giveAway, share, takeOver } from "./sharing.js";
import { fork, type Successors, Thread } from "./thread.js";
import type { OwnedClosure, OwnedValue, OwnedValues } from "./values.js";

/** Timed programs are searched with exact values only. */
function timeOf(value: OwnedValue | undefined): number {
  return Number(present(value?.kind === "integer" ? value.value : undefined));
}

function blur(values: OwnedValues, value: OwnedValue): OwnedValue {
  if (value.kind === "integer" || value.kind === "range") return values.anyInteger();
  if (value.kind === "real") return values.any("number");
  return value.kind === "string" ? values.any("string") : value;
}

export class ActorRules {
  /** By id. */
  readonly messages: OwnedMessage[] = [];
  private readonly interner = new Interner<OwnedMessage>();
  private readonly tags = new Map<string, number>();

  constructor(
    private readonly context: Context,
    private readonly locals: Locals,
  ) {}

  become(thread: Thread, operation: Operation): Successors {
    return this.withBehavior(thread, operation, (behavior, state) => {
      thread.behavior = this.instantiate(thread, behavior, state);
      thread.emit({ kind: "become", behavior: behavior.code });
      return this.context.finish(thread, operation, behavior);
    });
  }

  create(thread: Thread, operation: Operation): Successors {
    const { context } = this;
    const { values, options } = context;
    if (options.naming?.forbids?.(present(operation.actor), thread)) {
      thread.pending = { kind: "spin" };
      return undefined;
    }
    if (operation.actor?.create?.starts) return this.start(thread, operation);
    return this.withBehavior(thread, operation, (behavior, state) => {
      const self = this.child(thread, operation);
      const { roots, heap } = giveAway(context, thread, operation, [this.instantiate(thread, behavior, state)]);
      const child = new Thread(self, roots[0] as OwnedClosure<LinkedBehavior>, heap, 0, operation, values.void);
      thread.emit({ kind: "create", child: this.locals.freeze(child, { kind: "receive" }) });
      return context.finish(thread, operation, values.actor(self));
    });
  }

  peer(create: Create): ActorId {
    const { code, identities, widening, naming } = this.context.options;
    const site = present(code.siteOf.get(create));
    return !naming && widening.isWide(site) ? identities.summary(site) : identities.exact(site, undefined, 0);
  }

  delay(thread: Thread, operation: Operation): Successors {
    const { context } = this;
    thread.emit({ kind: "delay", site: operation, amount: timeOf(context.operands(thread, operation)[0]) });
    return context.finish(thread, operation, context.values.void);
  }

  send(thread: Thread, operation: Operation, operator: Extract<Operator, { kind: "send" }>): Successors {
    const { context } = this;
    const { tag } = operator;
    const forks = context.force(thread, operation.operands, 1);
    if (forks) return forks;
    const [target = context.values.void, ...written] = operation.operands.map((operand, position) =>
      position > 0 && operand.kind === "register"
        ? context.kept(thread, operand.register)
        : context.operand(thread, operand),
    );
    if (target.kind !== "actor") {
      return thread.fail(`${tag} is sent to ${context.write(thread, target)}, which is not an actor`, operation.span);
    }
    const { delivery, code, blurred } = context.options;
    const { order, lossy, duplicating } = delivery;
    const deadline = operator.deadline ? timeOf(written.pop()) : undefined;
    const after = operator.after ? timeOf(written.pop()) : undefined;
    // Two deliveries of one message must reach the same records, so then none can travel as cargo.
    const given = duplicating ? share(context, thread, written, written) : written;
    const { roots, heap: cargo } = giveAway(context, thread, operation, given);
    const payload = blurred?.has(spanKey(operation.span)) ? roots.map((value) => blur(context.values, value)) : roots;
    const bySender = code.program.semantics.envelope === "sender";
    const sender = bySender || order === "pairwise" ? thread.self : undefined;
    const message = this.intern({ tag, site: operation, sender, payload, cargo });
    return fork(thread, lossy ? [false, true] : [false], (copy, lost) => {
      copy.emit({ kind: "send", site: operation, receiver: target.actor, message, lost, after, deadline });
      return context.finish(copy, operation, target);
    });
  }

  intern({ tag, site, sender, payload, cargo }: Omit<OwnedMessage, "id">): OwnedMessage {
    const { code, concrete, widening } = this.context.options;
    const hasDeadline = site.operator.kind === "send" && site.operator.deadline;
    const bySite = !code.program.semantics.envelope || concrete || (hasDeadline && widening.tellsDeadlinesApart);
    const kind = bySite ? site.id : remember(this.tags, tag, () => -1 - this.tags.size);
    const message = this.interner.intern([kind, sender?.id ?? -1], [...payload, ...cargo], (id) => {
      return { id, tag, site, sender, payload, cargo };
    });
    this.messages[message.id] = message;
    return message;
  }

  receive(thread: Thread, message: OwnedMessage): undefined {
    const { behavior } = thread;
    const handler = behavior?.code.handlers.get(message.tag);
    thread.emit({ kind: "receive", message, behavior: behavior?.code, handler });
    if (!behavior || !handler) {
      thread.pending = { kind: "failed" };
      return undefined;
    }
    const { values, options } = this.context;
    const payload = takeOver(this.context, thread, message.payload, message.cargo);
    const sender = options.code.program.semantics.envelope ? [values.actor(present(message.sender))] : [];
    const times = message.times?.map((time) => values.integer(BigInt(time))) ?? [];
    const operands = sender.length + times.length > 0 ? [...sender, ...payload, ...times] : payload;
    if (handler.parameters.length !== operands.length) {
      const fault = arityFault(`the handler of ${message.tag}`, handler.parameters.length, message.payload.length);
      return thread.fail(fault, message.site.span, handler.span);
    }
    return enter(this.context, thread, handler, behavior.fields, operands);
  }

  private child(thread: Thread, operation: Operation): ActorId {
    const { widening, identities, naming } = this.context.options;
    const site = present(operation.actor);
    if (site.create?.once) return this.peer(site.create);
    if (naming) return naming.nameChild(site, thread);
    // The children of an actor that stands for many cannot be told apart either.
    if (thread.self.summary && !widening.isWide(site)) widening.widen(site);
    if (widening.isWide(site)) return identities.summary(site);
    const self = identities.exact(site, thread.self, thread.serial++);
    widening.count(site, self.id);
    return self;
  }

  private start(thread: Thread, operation: Operation): Successors {
    const { context } = this;
    const self = this.child(thread, operation);
    const { roots, heap } = giveAway(context, thread, operation, context.operands(thread, operation));
    const { code, fields } = roots[0] as OwnedClosure<LinkedProcedure>;
    const child = new Thread(self, undefined, heap, 0, operation, context.values.void);
    enter(context, child, code, fields, roots.slice(1));
    thread.emit({ kind: "create", child: this.locals.freeze(child, { kind: "compute" }) });
    return context.finish(thread, operation, context.values.actor(self));
  }

  private withBehavior(
    thread: Thread,
    operation: Operation,
    use: (behavior: OwnedClosure<LinkedBehavior>, state: OwnedValue[]) => Successors,
  ): Successors {
    const { context } = this;
    const forks = context.force(thread, operation.operands, 1);
    if (forks) return forks;
    const [behavior = context.values.void, ...state] = context.operands(thread, operation);
    if (behavior.kind !== "closure" || behavior.code.kind !== "template") {
      const fault = `${operation.operator.kind} expects a behavior, but got ${context.write(thread, behavior)}`;
      return thread.fail(fault, operation.span);
    }
    const { name, parameters, span } = behavior.code.behavior;
    if (parameters.length === state.length) return use(behavior as OwnedClosure<LinkedBehavior>, state);
    return thread.fail(arityFault(name, parameters.length, state.length), operation.span, span);
  }

  private instantiate(
    thread: Thread,
    { code, fields }: OwnedClosure<LinkedBehavior>,
    state: readonly OwnedValue[],
  ): OwnedClosure<LinkedBehavior> {
    const { context } = this;
    const held = code.behavior.parameters.map((parameter, position) => {
      const value = present(state[position]);
      const box = code.boxes.get(parameter);
      if (!box) return context.store.bind(parameter, value);
      return context.allocate(thread, box, true, [context.store.bind(code, value)]);
    });
    return context.values.closure(code, [...fields, ...held]);
  }
}
