/** Asks. Each has a reply address of its own, and its future has what is sent there. */
import { callFunction } from "../../../flow/interpreter/functions.js";
import type { FlowCall, MethodModels, PathResults } from "../../../flow/interpreter/library.js";
import { classOf } from "../../../flow/interpreter/tests.js";
import { type FlowSet, type FormData, NOTHING, type Token } from "../../../flow/tokens.js";
import { present } from "../../../support/errors.js";
import { causeOf, futureOf, partsOf } from "../../jvm/flow/futures.js";
import { ASK, FlowAsk, NO_SENDER } from "./actors.js";
import { functionIn, ownerOf, refTo } from "./calls.js";
import { kindOf } from "./messages.js";
import { piped, send } from "./sends.js";

/** It makes the request from the reply address: a function, or the companion of a class that has only that. */
function makesRequest({ form, isFunction }: Token): boolean {
  const components = form.kind === "instance" && form.type.isObject ? form.type.companionOf?.components : undefined;
  return isFunction || (components?.length === 1 && components[0]?.type?.of.name === "ActorRef");
}

function ask(call: FlowCall, targets: FlowSet, request: FlowSet): PathResults {
  const { flow, site, name } = call;
  const { values } = flow;
  if (request === NOTHING) return flow.give(futureOf(flow, { value: NOTHING, causes: NOTHING, callbacks: NOTHING }));
  const each = (token: Token): PathResults => {
    const describe = (): FormData => ({
      kind: "model",
      model: ASK,
      subject: new FlowAsk(site, call.isUsed || call.args.length > 2),
    });
    const address = values.token(values.form(site, `ask ${flow.context.agent?.id} ${token.form.id}`, describe, true));
    const own = present(ASK.subjectOf(address));
    const isMade = makesRequest(token);
    const sender = isMade ? values.model(NO_SENDER, flow.context.agent) : address.alone;
    return flow.after(
      isMade ? callFunction(flow, token.alone, [address.alone], site) : flow.give(token.alone),
      (message) => {
        own.tag ||= message.tokens[0] ? kindOf(flow, message.tokens[0]).tag : "";
        const path = send(flow, { targets, message, sender, site, ask: own });
        const isOpen = path.all.some(({ data }) => data.kind === "send" && data.isPartial) || name.endsWith("Status");
        const replies = values.filter(
          flow.readOr(own.replies, () => values.any),
          (reply) => {
            const type = classOf(flow, reply);
            return !type?.isLibrary || !/^(Failure|StatusReply)$/.test(type.name) || type.isKind("Try");
          },
        );
        const causes = causeOf(flow, { name: "", location: site, ask: own }, own);
        const value =
          isOpen || (replies === NOTHING && own.replies.value !== NOTHING)
            ? values.union(replies, values.any)
            : replies;
        return flow.give(futureOf(flow, { value, causes, callbacks: NOTHING }), path);
      },
    );
  };
  return flow.joined(request.tokens.flatMap(each));
}

/** The function gets a `Try` in Scala, and in Java a value and an error, of which one is null. */
function pipeToSelf(call: FlowCall, future: FlowSet): PathResults {
  const { flow, site, signature } = call;
  const { values } = flow;
  const adapt = (args: FlowSet[]): FlowSet =>
    flow.collapsed(callFunction(flow, functionIn(call, -1), args, site)).value;
  const posting = { targets: refTo(flow, ownerOf(call)), sender: refTo(flow, undefined) };
  const success = (value: FlowSet): FlowSet =>
    adapt(signature.isJava ? [value, values.null] : [values.known("scala.util.Success", value)]);
  const failure = (error: FlowSet): FlowSet =>
    adapt(signature.isJava ? [values.null, error] : [values.known("scala.util.Failure", error)]);
  const path = flow.within({ ...flow.context, callback: undefined }, () =>
    piped(call, partsOf(call, future), posting, success, failure),
  );
  return flow.give(values.unit, path);
}

export const ASKS: MethodModels = {
  "ActorRef|Wrapped|*.?|ask|askWithStatus": (call) =>
    call.args[0] ? ask(call, call.receiver, call.args[0]) : undefined,
  "Patterns$|PatternsCS$|AskPattern$|package$.ask|askWithReplyTo|askWithStatus": (call) => {
    const [targets = NOTHING, request] = call.args;
    return request ? ask(call, targets, request) : targets;
  },
  "Context|ActorContext.ask|askWithStatus": (call) => {
    const [targets = NOTHING, request = NOTHING] = call.signature.isJava ? [call.args[1], call.args[3]] : call.args;
    return call.flow.after(ask(call, targets, request), (future) => pipeToSelf(call, future));
  },
  "Context|ActorContext.pipeToSelf": (call) => pipeToSelf(call, call.args[0] ?? NOTHING),
};
