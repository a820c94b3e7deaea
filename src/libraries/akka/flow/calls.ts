/** What the models of Akka's methods need to know of the call that they are given. */
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import type { FlowCall } from "../../../flow/interpreter/library.js";
import { type FlowSet, NOTHING } from "../../../flow/tokens.js";
import { CONTEXT, FlowActor, NO_SENDER, OUTSIDER, REF } from "./actors.js";
import type { Application } from "./application.js";

export function applicationOf({ library }: FlowInterpreter): Application {
  return library as Application;
}

/** The actor whose instance or context is the receiver. */
export function ownerOf({ flow, receiver }: FlowCall): FlowActor | undefined {
  const [own] = receiver.tokens.flatMap((token) => {
    const agent = token.form.kind === "instance" ? token.form.agent : CONTEXT.subjectOf(token);
    return agent instanceof FlowActor ? agent : [];
  });
  return own ?? applicationOf(flow).running;
}

export function refTo({ values }: FlowInterpreter, actor: FlowActor | undefined): FlowSet {
  return actor ? values.model(REF, actor) : values.model(OUTSIDER, undefined);
}

export function currentSender(flow: FlowInterpreter): FlowSet {
  return flow.turnPart("sender") ?? refTo(flow, undefined);
}

/** Notes the use of what only the actor's own turn may use, and gives that actor. */
export function inTurn(call: FlowCall, used = `\`${call.name}\``): FlowActor | undefined {
  const owner = ownerOf(call);
  if (owner) applicationOf(call.flow).races.use(owner, used, call.site);
  return owner;
}

/** The sender of a message that Scala code sends with `!`, or pipes. */
export function implicitSender({ flow, implicits, signature }: FlowCall): FlowSet {
  const { values } = flow;
  const { running } = applicationOf(flow);
  const isReference = (set: FlowSet): boolean => set.tokens.some((token) => REF.has(token) || OUTSIDER.has(token));
  const local = implicits.slice(0, -1).find(isReference);
  if (local) return local;
  const scopes = signature.scope?.chain ?? [];
  const isInActor = scopes.some(({ own }) => own?.visible.some((type) => type.isKind("Actor") || type.isExternal));
  const importsContext = scopes.some(({ imports }) =>
    imports.some(({ path }) => /^(context|ctx)$/.test(path[0] ?? "")),
  );
  const hasOwn = scopes.some(({ own }) => own?.implicits.some((one) => one.inferredType?.of.name === "ActorRef"));
  const isLexical = isInActor || importsContext || hasOwn;
  if (running ? isLexical && (!running.isTyped || hasOwn) : isLexical) return refTo(flow, running);
  return values.model(NO_SENDER, running);
}

export function senderAt(call: FlowCall, index: number): FlowSet {
  const { flow, args } = call;
  const given = args[index];
  if (!given) return call.signature.isJava ? flow.values.model(NO_SENDER, flow.context.agent) : implicitSender(call);
  return flow.values.map(given, ({ alone }) =>
    alone === flow.values.null ? flow.values.model(NO_SENDER, flow.context.agent) : alone,
  );
}

export function functionIn({ args }: FlowCall, index = 0): FlowSet {
  return args.filter(({ hasFunction }) => hasFunction).at(index) ?? args.at(-1) ?? NOTHING;
}
