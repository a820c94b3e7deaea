/** Persistent actors, as far as their messages go. Every write succeeds before the next command. */
import { callMethod, plainCall } from "../../../flow/interpreter/calls.js";
import { attempt, callFunction, otherwise } from "../../../flow/interpreter/functions.js";
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import type { FlowCall, MethodModel, MethodModels, PathResults } from "../../../flow/interpreter/library.js";
import { type FlowSet, Model, NOTHING, type Token } from "../../../flow/tokens.js";
import { type Location, spanKey } from "../../../support/location.js";
import { elementsOf, isCollection } from "../../jvm/flow/collections.js";
import type { FlowActor } from "./actors.js";
import { applicationOf, functionIn, ownerOf, refTo } from "./calls.js";
import { send, told } from "./sends.js";
import { entering } from "./states.js";

/** The parts are the handlers of commands, signals and events, and the empty state. */
export const PERSISTENT = new Model<Location>("Persistent", {
  className: "akka.actor.typed.Behavior",
  isDecisive: true,
});
/** What it stands for is done as it is made. */
const EFFECT = new Model<undefined>("Effect");

export function receivePersistent(
  flow: FlowInterpreter,
  actor: FlowActor,
  behavior: Token,
  message: FlowSet,
  site: Location,
): PathResults {
  const { values } = flow;
  if (!PERSISTENT.has(behavior)) {
    const missed = (): PathResults => flow.emit("fatal", { kind: "miss", isFatal: true });
    const handlers = callMethod(plainCall(flow, behavior.alone, "commandHandler", [], site));
    values.write(actor.cell("state"), values.any);
    return flow.after(handlers, (handler) => otherwise(flow, attempt(flow, handler, message, site), missed));
  }
  values.write(actor.cell("state"), values.part(behavior, 3));
  values.write(actor.cell("eventHandler"), values.part(behavior, 2));
  return callFunction(flow, values.part(behavior, 0), [values.read(actor.cell("state")), message], site);
}

function effect(work: (call: FlowCall, state: FlowSet) => PathResults): MethodModel {
  return (call) => {
    const { flow } = call;
    const actor = applicationOf(flow).running;
    return flow.after(work(call, actor ? flow.values.read(actor.cell("state")) : flow.values.any), () =>
      flow.values.model(EFFECT, undefined),
    );
  };
}

const persist = effect(({ flow, args, site }, state) => {
  const { values } = flow;
  const actor = applicationOf(flow).running;
  const events = values.map(values.join(args), (token) =>
    isCollection(token) ? elementsOf(flow, token.alone) : token.alone,
  );
  const handler = actor ? values.read(actor.cell("eventHandler")) : NOTHING;
  const next = handler === NOTHING ? events : flow.collapsed(callFunction(flow, handler, [state, events], site)).value;
  if (actor) values.write(actor.cell("state"), next);
  return flow.give(values.unit, flow.library.keep(events, site));
});

/** What the journal or the store of snapshots answers. */
function answering(reply: string): MethodModel {
  return (call) => {
    const { flow, site } = call;
    const message = flow.values.record(flow.project.external(reply));
    const posting = {
      targets: refTo(flow, ownerOf(call)),
      message,
      sender: refTo(flow, undefined),
      site,
      origin: "library",
    } as const;
    return flow.give(flow.values.unit, send(flow, posting));
  };
}

const EFFECTS = "Effect$|Effect|EffectFactories";

export const PERSISTENCE: MethodModels = {
  "PersistentActor.persist|persistAsync|persistAll|persistAllAsync|defer|deferAsync": (call) => {
    const {
      flow,
      args: [event = NOTHING],
      name,
      site,
    } = call;
    return callFunction(flow, functionIn(call), [name.includes("All") ? elementsOf(flow, event) : event], site);
  },
  "PersistentActor.saveSnapshot": answering("SaveSnapshotSuccess"),
  "PersistentActor.deleteMessages": answering("DeleteMessagesSuccess"),
  "PersistentActor.deleteSnapshot": answering("DeleteSnapshotSuccess"),
  "PersistentActor.deleteSnapshots": answering("DeleteSnapshotsSuccess"),
  "EventSourcedBehavior$|DurableStateBehavior$.apply|withEnforcedReplies": ({ flow, args, signature, site }) => {
    const argument = (name: string, index: number): FlowSet =>
      args[signature.names?.includes(name) ? signature.names.indexOf(name) : index] ?? NOTHING;
    return flow.values.model(
      PERSISTENT,
      site,
      argument("commandHandler", 2),
      NOTHING,
      argument("eventHandler", 3),
      argument("emptyState", 1),
    );
  },
  "Persistent.*": ({ receiver }) => receiver,
  "Behavior.Effect": ({ flow }) => flow.values.model(EFFECT, undefined),
  [`${EFFECTS}.persist`]: persist,
  [`${EFFECTS}.none|noReply|thenNoReply|delete`]: effect(({ flow }) => flow.give(NOTHING)),
  [`${EFFECTS}.unhandled`]: effect(({ flow }) => flow.emit("", { kind: "miss", isFatal: false })),
  [`${EFFECTS}.stop|thenStop`]: effect(({ flow }) => entering(flow, [])),
  [`${EFFECTS}.stash`]: effect(({ flow, site }) => flow.emit(spanKey(site), { kind: "stash", site })),
  [`${EFFECTS}.unstashAll|thenUnstashAll`]: effect(({ flow, site }) =>
    flow.emit(spanKey(site), { kind: "unstash", site }),
  ),
  [`${EFFECTS}.thenRun`]: effect((call, state) => callFunction(call.flow, functionIn(call), [state], call.site)),
  [`${EFFECTS}.reply|thenReply`]: effect((call, state) => {
    const {
      flow,
      args: [targets = NOTHING, given = NOTHING],
      name,
      site,
    } = call;
    const replies = name === "reply" ? flow.give(given) : callFunction(flow, given, [state], site);
    return flow.after(replies, (message) => told(call, targets, message, refTo(flow, undefined)));
  }),
};
