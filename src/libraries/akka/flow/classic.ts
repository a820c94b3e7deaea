/** What a classic actor inherits, and the context of both kinds. */

import { Mark, marked } from "../../../flow/effect-paths.js";
import { callMethod, plainCall } from "../../../flow/interpreter/calls.js";
import { attempt, callFunction, METHOD_VALUE, otherwise } from "../../../flow/interpreter/functions.js";
import type { FlowCall, MethodModels, PathResults } from "../../../flow/interpreter/library.js";
import { classOf } from "../../../flow/interpreter/tests.js";
import { type FlowSet, Model, NOTHING } from "../../../flow/tokens.js";
import { spanKey } from "../../../support/location.js";
import { sequenceOf } from "../../jvm/flow/collections.js";
import { orElse } from "../../jvm/flow/functions.js";
import { CONTEXT, OUTSIDER, REF } from "./actors.js";
import { currentSender, inTurn, ownerOf, refTo } from "./calls.js";
import { send, stopping } from "./sends.js";
import { become, entering } from "./states.js";
import { overrides } from "./turns.js";

/** It takes every message, and does nothing. */
export const IGNORING = new Model<undefined>("Ignore", { isFunction: true });

/** Stands for the handler of any state. */
export const DISPATCH = new Model<undefined>("Dispatch");

function receive(call: FlowCall): PathResults | FlowSet {
  const { flow, receiver, site } = call;
  const type = receiver.tokens[0] && classOf(flow, receiver.tokens[0]);
  const isOwn = (name: string): boolean =>
    type?.features(name).some((one) => one.owner?.isLibrary === false && !one.isAbstract) === true;
  const maker = ["createReceive", "receiveCommand"].find(isOwn);
  if (maker) return callMethod(plainCall(flow, receiver, maker, [], site));
  const handler = type && (overrides(type, "onReceive") ?? overrides(type, "onReceiveCommand"));
  return handler ? flow.values.model(METHOD_VALUE, handler, receiver) : flow.values.any;
}

function unhandled({ flow, args: [message = NOTHING] }: FlowCall): PathResults {
  const isFatal = message.tokens.some((token) => classOf(flow, token)?.qualified === "akka.actor.Terminated");
  return flow.emit(isFatal ? "fatal" : "", { kind: "miss", isFatal });
}

export function aroundReceive({
  flow,
  receiver,
  args: [handler = NOTHING, message = NOTHING],
  site,
}: FlowCall): PathResults {
  if (handler.only && DISPATCH.has(handler.only))
    return message.only?.isMessage ? flow.emit("", { kind: "dispatch" }) : [];
  // An `unhandled` of the program's own is a catch-all.
  const missed = (): PathResults =>
    flow.after(flow.give(NOTHING, marked(Mark.caught)), () =>
      callMethod(plainCall(flow, receiver, "unhandled", [message], site)),
    );
  return otherwise(flow, attempt(flow, handler, message, site), missed);
}

function stop(call: FlowCall): PathResults {
  const {
    flow,
    args: [targets = NOTHING],
    site,
  } = call;
  const owner = ownerOf(call);
  const actors = REF.subjectsIn(targets);
  if (owner?.isTyped) inTurn(call);
  const stopped = flow.give(flow.values.unit, stopping(flow, actors, site));
  const isOwn = owner && targets.only && actors[0] === owner && !flow.context.callback;
  return isOwn ? flow.after(stopped, () => entering(flow, [])) : stopped;
}

function watch(call: FlowCall): PathResults {
  const {
    flow,
    args: [watched = NOTHING, custom],
    site,
  } = call;
  const owner = inTurn(call);
  const message = custom ?? flow.values.known("akka.actor.Terminated", watched);
  const posting = {
    targets: refTo(flow, owner),
    message,
    sender: refTo(flow, undefined),
    site,
    origin: "watch",
  } as const;
  return flow.give(
    watched,
    owner && watched !== NOTHING ? send(flow, { ...posting, watched: REF.subjectsIn(watched) }) : undefined,
  );
}

function childrenOf(call: FlowCall): FlowSet {
  const owner = inTurn(call);
  return owner ? call.flow.values.read(owner.children) : call.flow.values.ofClass("akka.actor.ActorRef");
}

function lookUp(call: FlowCall): PathResults {
  const { flow, site, name, signature } = call;
  const { values } = flow;
  const child = childrenOf(call);
  const [present, absent] =
    signature.isJava && name !== "child" ? ["java.util.Present", "java.util.Absent"] : ["scala.Some", "scala.None"];
  const isBare = name === "getChild" && !ownerOf(call)?.isTyped;
  const found = isBare
    ? values.union(child, values.null)
    : values.union(values.known(present, child), values.known(absent));
  return flow.emit(spanKey(site), { kind: "look-up", site }, found);
}

export const CLASSIC: MethodModels = {
  "Actor|AbstractBehavior|AbstractOnMessageBehavior.context|getContext": (call) => {
    const owner = ownerOf(call);
    return owner ? call.flow.values.model(CONTEXT, owner) : call.flow.values.ofClass("akka.actor.ActorContext");
  },
  "Actor|Context|ActorContext.self|getSelf": (call) => refTo(call.flow, ownerOf(call)),
  "Actor|Context|ActorContext.sender|getSender": (call) => {
    inTurn(call, `\`${call.name}()\``);
    return ownerOf(call) === call.flow.context.agent ? currentSender(call.flow) : refTo(call.flow, undefined);
  },
  "Actor.receive": receive,
  "Actor.aroundReceive": aroundReceive,
  "Actor.unhandled": unhandled,
  "Actor.preStart|postStop|preRestart|postRestart|aroundPreStart|aroundPostStop": ({ flow }) => flow.values.unit,
  "Actor|Actor$|AbstractActor$.emptyBehavior": ({ flow }) => orElse(flow),
  "Actor$.ignoringBehavior": ({ flow }) => flow.values.model(IGNORING, undefined),
  "LoggingReceive$.apply|withLabel|create": ({ args }) => args.find(({ hasFunction }) => hasFunction) ?? args.at(-1),
  "Stash.stash": (call) => {
    inTurn(call, "`stash()`");
    return call.flow.emit(spanKey(call.site), { kind: "stash", site: call.site });
  },
  "Stash.unstash|unstashAll": (call) => {
    inTurn(call, `\`${call.name}()\``);
    return call.flow.emit(spanKey(call.site), { kind: "unstash", site: call.site });
  },
  "Context|ActorContext.become": (call) => {
    const {
      flow,
      args: [behavior = NOTHING, discards],
      site,
    } = call;
    const owner = inTurn(call);
    return owner
      ? become(flow, owner, behavior, site, discards !== undefined && discards !== flow.values.true)
      : flow.values.unit;
  },
  "Context|ActorContext.unbecome": (call) => {
    inTurn(call);
    return call.flow.emit("", { kind: "unbecome" });
  },
  "Context|ActorContext|ActorSystem.stop": stop,
  "Context|ActorContext.watch|watchWith": watch,
  "Context|ActorContext.unwatch": (call) => {
    inTurn(call);
    return call.flow.emit(spanKey(call.site), { kind: "cancel", site: call.site, key: "watch" }, call.args[0]);
  },
  "Context|ActorContext.parent|getParent": (call) => {
    const owner = ownerOf(call);
    return owner ? call.flow.values.read(owner.parents) : call.flow.values.model(OUTSIDER, undefined);
  },
  "Context|ActorContext.children|getChildren": (call) => sequenceOf(call.flow, [childrenOf(call)]),
  "Context|ActorContext.child|getChild|findChild": lookUp,
  "Context|ActorContext.system|getSystem": ({ flow }) => flow.values.ofClass("akka.actor.ActorSystem"),
  "Context|ActorContext.toClassic|toTyped|asScala|asJava|classicActorContext": ({ receiver }) => receiver,
  "Context|ActorContext|ActorRefFactory|ActorSystem.actorSelection": ({ flow }) =>
    flow.values.ofClass("akka.actor.ActorRef"),
  "Context|ActorContext.log|getLog": (call) => {
    inTurn(call, "the context's logger");
    return call.flow.values.any;
  },
  "SupervisorStrategy.new": ({ flow, args, site }) =>
    flow.give(
      flow.values.any,
      flow.repeated(
        callFunction(
          flow,
          flow.values.filter(flow.values.join(args), (one) => one.isFunction),
          [],
          site,
        ),
      ).path,
    ),
};
