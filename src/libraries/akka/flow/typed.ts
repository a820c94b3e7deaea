/** The behaviors of typed actors. */
import { callMethod, plainCall } from "../../../flow/interpreter/calls.js";
import { attempt, callFunction, otherwise } from "../../../flow/interpreter/functions.js";
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import type { FlowCall, MethodModel, MethodModels, PathResults } from "../../../flow/interpreter/library.js";
import { classOf } from "../../../flow/interpreter/tests.js";
import { type FlowSet, type FormData, Model, NOTHING, type Token } from "../../../flow/tokens.js";
import { type Location, spanKey } from "../../../support/location.js";
import { ADAPTER, CONTEXT, type FlowActor, type FlowState } from "./actors.js";
import { functionIn, inTurn } from "./calls.js";
import { PERSISTENT, receivePersistent } from "./persistence.js";
import { become, entering, identityOf } from "./states.js";
import { TIMER_SCHEDULER } from "./timers.js";
import { overrides } from "./turns.js";

export const BEHAVIOR = { className: "akka.actor.typed.Behavior", isDecisive: true };
/** One that the library has ready, by its name. */
const CONSTANT = new Model<string>("Constant", BEHAVIOR);
/** The subject begins with the method of `Behaviors` that has made it. The part is its function. */
const DEFERRED = new Model<string>("Deferred", BEHAVIOR);
/** The same, with the handler of signals as a second part. */
const RECEIVING = new Model<string>("Receiving", BEHAVIOR);
const STASH_BUFFER = new Model<undefined>("StashBuffer");

const DEEPEST_SETUP = 8;

function made(model: Model<string>): MethodModel {
  return (call) => {
    const { flow, name } = call;
    const code = functionIn(call);
    return flow.values.model(model, `${name} ${code.tokens.map((token) => identityOf(flow, token))}`, code);
  };
}

function makerOf(model: Model<string>, token: Token): string | undefined {
  return model.subjectOf(token)?.split(" ")[0];
}

/** Does what a handler, or the start, has returned. */
export function settle(flow: FlowInterpreter, actor: FlowActor, next: FlowSet, site: Location, depth = 0): PathResults {
  const { values } = flow;
  const each = (token: Token): PathResults => {
    const [constant, maker] = [CONSTANT.subjectOf(token), makerOf(DEFERRED, token)];
    if (constant === "same") return flow.give(values.unit);
    if (constant === "unhandled") return flow.emit("", { kind: "miss", isFatal: false });
    if (constant === "stopped") return entering(flow, []);
    if (!maker) return become(flow, actor, token.alone, site, false, constant);
    if (depth > DEEPEST_SETUP) return [];
    const given =
      maker === "withTimers"
        ? values.model(TIMER_SCHEDULER, undefined)
        : maker === "withStash"
          ? values.model(STASH_BUFFER, undefined)
          : values.model(CONTEXT, actor);
    return flow.after(callFunction(flow, values.part(token, 0), [given], site), (inner) =>
      settle(flow, actor, inner, site, depth + 1),
    );
  };
  return flow.joined(next.tokens.flatMap(each));
}

export function receiveTyped(
  flow: FlowInterpreter,
  { actor, location: site }: FlowState,
  behavior: FlowSet,
  message: FlowSet,
): PathResults {
  const { values } = flow;
  const context = values.model(CONTEXT, actor);
  const type = message.tokens[0] && classOf(flow, message.tokens[0]);
  const isSignal = type?.isKind("Signal") === true;
  const unhandled = (): FlowSet => values.model(CONSTANT, "unhandled");
  const trying = (code: FlowSet, value: FlowSet): PathResults =>
    code === NOTHING ? flow.give(unhandled()) : otherwise(flow, attempt(flow, code, value, site), unhandled);
  const paired = values.known("scala.Tuple2", context, message);
  const handle = (token: Token): PathResults => {
    const { form, alone } = token;
    const [maker, code] = [makerOf(RECEIVING, token), values.part(token, 0)];
    const call = (name: string, ...args: FlowSet[]): PathResults =>
      callMethod(plainCall(flow, alone, name, args, site));
    if (CONSTANT.has(token))
      return flow.give(
        CONSTANT.subjectOf(token) === "ignore" && !isSignal ? values.model(CONSTANT, "same") : unhandled(),
      );
    if ((maker || PERSISTENT.has(token)) && isSignal) return trying(values.part(token, 1), paired);
    if (PERSISTENT.has(token) || (form.kind === "instance" && overrides(form.type, "commandHandler")))
      return flow.after(receivePersistent(flow, actor, token, message, site), () => values.model(CONSTANT, "same"));
    if (maker === "receiveSignal") return flow.give(unhandled());
    if (maker?.endsWith("Partial")) return trying(code, maker === "receivePartial" ? paired : message);
    if (maker) return callFunction(flow, code, maker === "receive" ? [context, message] : [message], site);
    if (token.isFunction) return trying(alone, message);
    if (form.kind !== "instance") return flow.emit("", { kind: "open" }, values.model(CONSTANT, "same"));
    if (overrides(form.type, "createReceive"))
      return flow.after(call("createReceive"), (built) => trying(built, message));
    if (isSignal)
      return overrides(form.type, "onSignal")
        ? flow.after(call("onSignal"), (own) => trying(own, message))
        : flow.give(unhandled());
    return overrides(form.type, "onMessage") ? call("onMessage", message) : call("receive", context, message);
  };
  const isPact = type?.isKind("Terminated") === true;
  return flow.after(flow.joined(behavior.tokens.flatMap(handle)), (next) =>
    isPact && next === unhandled()
      ? flow.emit("fatal", { kind: "miss", isFatal: true })
      : settle(flow, actor, next, site),
  );
}

function receiveSignal(call: FlowCall): FlowSet {
  const { flow, receiver } = call;
  const { values } = flow;
  const handler = functionIn(call);
  const { agent } = flow.context;
  if (agent && "cell" in agent) values.write((agent as FlowActor).cell("hooks"), handler);
  const own = values.filter(receiver, (token) => RECEIVING.has(token) || PERSISTENT.has(token));
  if (own === NOTHING) return values.model(RECEIVING, `receiveSignal ${spanKey(call.site)}`, handler, handler);
  return values.map(
    own,
    (token) => values.token(token.form, [values.part(token, 0), handler, ...token.parts.slice(2)]).alone,
  );
}

function adapter(call: FlowCall): FlowSet | undefined {
  const { flow, args, signature, site } = call;
  const { values } = flow;
  const actor = inTurn(call);
  if (!actor) return undefined;
  const [code = NOTHING, type] = [args.at(-1), signature.types?.[0]];
  const closure = code.only?.form.kind === "closure" ? code.only.form.code.info.types[0] : undefined;
  const named = code.only?.form.kind === "instance" ? code.only.form.type.companionOf?.components[0]?.type : undefined;
  const declared = (type ?? closure ?? named)?.of;
  const wanted = args.length > 1 ? (args[0] ?? NOTHING) : declared ? values.classToken(declared) : NOTHING;
  const describe = (): FormData => ({ kind: "model", model: ADAPTER, subject: { actor } });
  return values.token(values.form(site, actor, describe, true), [code, wanted]).alone;
}

export const TYPED: MethodModels = {
  "Behaviors$.same|unhandled|stopped|empty|ignore": ({ flow, name }) => flow.values.model(CONSTANT, name),
  "Behaviors$.setup|withTimers|withStash": made(DEFERRED),
  "Behaviors$.receiveMessage|receiveMessagePartial|receivePartial|receiveMessageWithSame": made(RECEIVING),
  "Behaviors$.receive": (call) =>
    call.args[0]?.hasFunction ? made(RECEIVING)(call) : callMethod({ ...call, name: "receiveBuilder" }),
  "Behaviors$|Behavior.receiveSignal": receiveSignal,
  "Behaviors$.supervise|withMdc|logMessages|monitor": ({ args }) => args.at(-1),
  "Behavior|Built.onFailure|onAnyFailure|narrow|unsafeCast": ({ receiver }) => receiver,
  "Context|ActorContext.messageAdapter": adapter,
  "StashBuffer.stash": ({ flow, site, receiver }) => flow.emit(spanKey(site), { kind: "stash", site }, receiver),
  "StashBuffer.unstashAll|unstash|clear|foreach|forEach": ({ flow, site, args }) =>
    flow.emit(spanKey(site), { kind: "unstash", site }, args[0]),
};
