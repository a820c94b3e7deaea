/** The rules for create, become, send and receive. */
import { present } from "../support/errors.js";
import { Interner } from "../support/vector-table.js";
import { arityFault, enter } from "./calls.js";
import type { Operation, Template } from "./code.js";
import type { Context } from "./context.js";
import type { ActorId } from "./identities.js";
import type { Locals } from "./locals.js";
import type { Message } from "./model.js";
import { giveAway, share, takeOver } from "./sharing.js";
import { type Fork, fork, Thread } from "./thread.js";
import type { Closure, Value } from "./values.js";

export class ActorRules {
  /** By id. */
  readonly messages: Message[] = [];
  private readonly interner = new Interner<Message>();

  constructor(
    private readonly context: Context,
    private readonly locals: Locals,
  ) {}

  become(thread: Thread, operation: Operation): Fork {
    return this.withBehavior(thread, operation, (behavior, state) => {
      thread.behavior = this.instantiate(thread, behavior, state);
      thread.emit({ kind: "become", behavior: behavior.code });
      return this.context.finish(thread, operation, behavior);
    });
  }

  create(thread: Thread, operation: Operation): Fork {
    const { context } = this;
    const { values, options } = context;
    return this.withBehavior(thread, operation, (behavior, state) => {
      const site = present(operation.actor);
      // The children of an actor that stands for many cannot be told apart either.
      if (thread.self.summary && !options.precision.isWide(site)) options.precision.widen(site);
      let self: ActorId;
      if (options.precision.isWide(site)) self = options.identities.summary(site);
      else {
        self = options.identities.exact(site, thread.self, thread.serial++);
        options.precision.count(site, self.id);
      }
      const { roots, heap } = giveAway(context, thread, operation, [this.instantiate(thread, behavior, state)]);
      const child = new Thread(self, roots[0] as Closure<Template>, heap, 0, operation, values.void);
      thread.emit({ kind: "create", child: this.locals.freeze(child, { kind: "receive" }) });
      return context.finish(thread, operation, values.actor(self));
    });
  }

  send(thread: Thread, operation: Operation, tag: string): Fork {
    const { context } = this;
    const forks = context.force(thread, operation.operands, 1);
    if (forks) return forks;
    const [target = context.values.void, ...written] = operation.operands.map((operand, position) =>
      position > 0 && operand.kind === "slot" ? context.kept(thread, operand.slot) : context.operand(thread, operand),
    );
    if (target.kind !== "actor") {
      return thread.fail(`${tag} is sent to ${context.write(thread, target)}, which is not an actor`, operation.span);
    }
    const { order, lossy, duplicating } = context.options.delivery;
    // Two deliveries of one message must reach the same records, so then none can travel as cargo.
    const given = duplicating ? share(context, thread, written, written) : written;
    const { roots: payload, heap: cargo } = giveAway(context, thread, operation, given);
    const sender = order === "pairwise" ? thread.self : undefined;
    const message = this.interner.intern([operation.id, sender?.id ?? -1], [...payload, ...cargo], (id) => {
      return { id, tag, site: operation, sender, payload, cargo };
    });
    this.messages[message.id] = message;
    return fork(thread, lossy ? [false, true] : [false], (copy, lost) => {
      copy.emit({ kind: "send", receiver: target.actor, message, lost });
      return context.finish(copy, operation, target);
    });
  }

  receive(thread: Thread, message: Message): undefined {
    const { behavior } = thread;
    const handler = behavior?.code.handlers.get(message.tag);
    thread.emit({ kind: "receive", message, behavior: behavior?.code, handler });
    if (!behavior || !handler) {
      thread.pending = { kind: "failed" };
      return undefined;
    }
    if (handler.parameters.length !== message.payload.length) {
      const fault = arityFault(`the handler of ${message.tag}`, handler.parameters.length, message.payload.length);
      return thread.fail(fault, message.site.span, handler.span);
    }
    return enter(
      this.context,
      thread,
      handler,
      behavior.fields,
      takeOver(this.context, thread, message.payload, message.cargo),
    );
  }

  private withBehavior(
    thread: Thread,
    operation: Operation,
    use: (behavior: Closure<Template>, state: Value[]) => Fork,
  ): Fork {
    const { context } = this;
    const forks = context.force(thread, operation.operands, 1);
    if (forks) return forks;
    const [behavior = context.values.void, ...state] = context.operands(thread, operation);
    if (behavior.kind !== "closure" || behavior.code.kind !== "template") {
      const fault = `${operation.operator.kind} expects a behavior, but got ${context.write(thread, behavior)}`;
      return thread.fail(fault, operation.span);
    }
    const { name, parameters, span } = behavior.code.behavior;
    if (parameters.length === state.length) return use(behavior as Closure<Template>, state);
    return thread.fail(arityFault(name, parameters.length, state.length), operation.span, span);
  }

  private instantiate(thread: Thread, { code, fields }: Closure<Template>, state: readonly Value[]): Closure<Template> {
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
