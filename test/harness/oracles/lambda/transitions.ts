import { LocalRun } from "./local.js";
import type { Position } from "./reader.js";
import { type Actor, type Control, crash, type Message, type Pid, returning, type State, VOID } from "./state.js";

export type Delivery = {
  order: "fifo" | "pairwise" | "unordered";
  lossy: boolean;
  duplicating: boolean;
};

export type Observations = {
  /** False once any behavior of the program has been left out. */
  finite: boolean;
  /** Each is "RULE@line:column". */
  faults: Set<string>;
  /** By create form: the most messages that waited for one actor made there. */
  bounds: Map<Position, number>;
  /** The handler clauses that ran. */
  handled: Set<Position>;
};

export type Context = { delivery: Delivery; assigned: Set<string>; seen: Observations };

/** Changes a private copy of the state, and says how the scheduled actor goes on. */
type Effect = (next: State, actor: Actor, local: LocalRun) => Control;

function stop(actor: Actor, kind: "terminated" | "failed"): Control {
  actor.stack = undefined;
  actor.behavior = undefined;
  actor.mailbox = [];
  return { kind };
}

function noteSize(seen: Observations, { site }: Pid, size: number): void {
  seen.bounds.set(site, Math.max(size, seen.bounds.get(site) ?? 0));
}

function deliver(next: State, target: Pid, message: Message, { delivery, seen }: Context): void {
  const receiver = next.actors.get(target);
  if (!receiver) throw new Error("a reachable actor was collected");
  if (receiver.control.kind === "failed") return;
  if (receiver.control.kind === "terminated") {
    seen.faults.add(`dead-letter@${message.at}`);
    return;
  }
  receiver.mailbox = [...receiver.mailbox, message];
  noteSize(seen, target, receiver.mailbox.length);

  // An order that no receive depends on would only multiply states. The sort is stable.
  const rank = ({ at, sender }: Message) => sender?.site ?? at;
  if (delivery.order !== "fifo") receiver.mailbox.sort((a, b) => rank(a).localeCompare(rank(b)));
}

function mayTake(mailbox: Message[], message: Message, { order }: Delivery): boolean {
  switch (order) {
    case "fifo":
      return message === mailbox[0];
    case "pairwise":
      return message === mailbox.find(({ sender }) => sender === message.sender);
    case "unordered":
      return true;
  }
}

function receive(pid: Pid, message: Message, leaveCopy: boolean, seen: Observations): Effect {
  return (_, actor, local) => {
    if (!leaveCopy) actor.mailbox = actor.mailbox.filter((other) => other !== message);
    const handler = actor.behavior?.code.handlers.find(({ tag }) => tag === message.tag);
    if (!handler) return { kind: "fail", fault: `unhandled-message@${message.at}` };
    if (handler.parameters.length !== message.values.length) return crash(message.at);
    seen.handled.add(handler.at);
    const names = ["self", ...handler.parameters];
    const environment = local.bind(actor.behavior?.environment, names, [pid, ...message.values]);
    return { kind: "evaluate", code: handler.body, environment };
  };
}

/** Every way in which one actor can take its next step. */
function effects(pid: Pid, { control, mailbox }: Actor, context: Context): Effect[] {
  const { delivery, seen } = context;
  switch (control.kind) {
    case "evaluate":
    case "return":
      return [() => control];
    case "idle":
      return mailbox
        .filter((message) => mayTake(mailbox, message, delivery))
        .flatMap((message) =>
          (delivery.duplicating ? [false, true] : [false]).map((leaveCopy) => receive(pid, message, leaveCopy, seen)),
        );
    case "send": {
      const { at, tag, values, target } = control;
      const sender = delivery.order === "pairwise" ? pid : undefined;
      const arrive: Effect = (next) => {
        deliver(next, target, { at, tag, values, sender }, context);
        return returning(target);
      };
      return delivery.lossy ? [arrive, () => returning(target)] : [arrive];
    }
    case "create":
      return [
        (next) => {
          const child: Pid = { kind: "pid", site: control.at };
          const { behavior } = control;
          next.actors.set(child, { control: { kind: "idle" }, stack: undefined, behavior, mailbox: [] });
          noteSize(seen, child, 0);
          return returning(child);
        },
      ];
    case "read":
      return [
        (next) => {
          const value = next.store.get(control.cell);
          return value === undefined ? crash(control.at) : returning(value);
        },
      ];
    case "write":
      return [
        (next) => {
          next.store.set(control.cell, control.value);
          return returning(VOID);
        },
      ];
    case "choose":
      if (!control.exhaustive) seen.finite = false;
      return control.values.map((value) => () => returning(value));
    case "terminate":
      return [
        (_, actor) => {
          for (const { at } of mailbox) seen.faults.add(`dead-letter@${at}`);
          return stop(actor, "terminated");
        },
      ];
    case "fail":
      return [
        (_, actor) => {
          seen.faults.add(control.fault);
          return stop(actor, "failed");
        },
      ];
    case "terminated":
    case "failed":
      return [];
  }
}

/** One actor takes one step that others can observe, then runs locally up to its next such step. */
export function* successors(state: State, context: Context): Generator<State> {
  for (const [pid, before] of state.actors) {
    for (const effect of effects(pid, before, context)) {
      const next: State = { actors: new Map(), store: new Map(state.store) };
      for (const [other, actor] of state.actors) next.actors.set(other, { ...actor });
      const actor = { ...before };
      next.actors.set(pid, actor);
      const local = new LocalRun(actor, next.store, context.assigned);
      local.run(effect(next, actor, local));
      yield next;
    }
  }
}
