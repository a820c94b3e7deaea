/** Sending: who gets a message that goes to a reference. */
import { type EffectPath, NO_EFFECT } from "../../../flow/effect-paths.js";
import { callFunction } from "../../../flow/interpreter/functions.js";
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import type { FlowCall, MethodModels, PathResults } from "../../../flow/interpreter/library.js";
import { classOf, isInstance, libraryClass, PROBE } from "../../../flow/interpreter/tests.js";
import { type FlowSet, NOTHING, type Token } from "../../../flow/tokens.js";
import type { AskSite, FailureCause, Link, Origin, Sending } from "../../../model/protocols.js";
import { remember } from "../../../support/collections.js";
import { type Location, spanKey } from "../../../support/location.js";
import { CAUSE, errorOf, type FutureParts, futureOf, mayFail, partsOf } from "../../jvm/flow/futures.js";
import {
  ADAPTER,
  ASK,
  asksIn,
  FlowActor,
  type FlowArrival,
  type FlowState,
  NO_SENDER,
  OUTSIDER,
  REF,
} from "./actors.js";
import { applicationOf, currentSender, inTurn, senderAt } from "./calls.js";
import { commandOf } from "./events.js";
import { kindOf, type MessageKind } from "./messages.js";

export interface Posting {
  readonly targets: FlowSet;
  readonly message: FlowSet;
  readonly sender: FlowSet;
  readonly site: Location;
  readonly origin?: Origin;
  readonly ask?: AskSite;
  readonly timer?: Sending["timer"];
  readonly causes?: readonly FailureCause[];
  readonly watched?: readonly FlowActor[];
  readonly state?: FlowState;
}

/** A message that more actors have a case for does not tell its receiver. */
const MOST_CANDIDATES = 3;
/** Of the actors that send one class of message to one actor, so many get their replies. */
const MOST_SENDERS = 8;

/** The way of one send to its receivers. */
export class Route {
  readonly arrivals = new Set<FlowArrival>();
  link: Link = "traced";
  isPartial = false;
  /** The one that is being served. */
  subscription: Location | undefined = undefined;
  /** What the library does about it, where it is one of the library's own. */
  path = NO_EFFECT;

  constructor(
    readonly flow: FlowInterpreter,
    readonly posting: Posting,
  ) {}

  follow(targets: FlowSet, message: Token): void {
    const { values } = this.flow;
    const known = targets.tokens.filter(
      ({ form }) => form.kind === "model" && !form.model.traits.isContainer && form.model.name !== "Wrapped",
    );
    const isUnknown = targets.tokens.some((token) => !known.includes(token) && token.alone !== values.null);
    for (const target of known) this.toKnown(target, message);
    if (isUnknown && !known.some((token) => REF.has(token))) this.byClass(message);
    else this.isPartial ||= isUnknown;
  }

  private toKnown(target: Token, message: Token): void {
    const { flow } = this;
    const { values } = flow;
    const [actor, adapter, ask] = [REF.subjectOf(target), ADAPTER.subjectOf(target), ASK.subjectOf(target)];
    if (actor) this.deliver(actor, message);
    else if (ask) values.write(ask.replies, message.alone);
    else if (adapter) {
      const wanted = values.part(target, 1).only?.form;
      if (wanted?.kind === "class" && isInstance(flow, message, wanted.type) === false) return;
      const convert = (): PathResults => callFunction(flow, values.part(target, 0), [message.alone], this.posting.site);
      for (const made of flow.collapsed(flow.within({ agent: adapter.actor }, convert)).value.tokens)
        this.deliver(adapter.actor, made);
    } else if (!NO_SENDER.has(target) && !commandOf(this, target, message)) this.isPartial = true;
  }

  /** The reference comes from outside the code. */
  private byClass(message: Token): void {
    const { flow } = this;
    const application = applicationOf(flow);
    if (commandOf(this, undefined, message)) return;
    const own = application.running?.definition.key;
    const lineage = (classOf(flow, message)?.lineage ?? []).filter(
      ({ isLibrary, isExternal }) => !isLibrary && !isExternal,
    );
    const found = lineage.map((type) => application.takersOf(type).filter(({ definition }) => definition.key !== own));
    const [exact = []] = found;
    const { size } = new Set(found.flat().map(({ definition }) => definition.location));
    const [takers, isOnly] = [size <= MOST_CANDIDATES && kindOf(flow, message).isExact ? exact : [], size === 1];
    for (const actor of takers) this.deliver(actor, message);
    if (takers.length === 0) {
      this.isPartial = true;
      this.path = this.path.followedBy(application.escape(message.alone, this.posting.site));
    } else if (this.link !== "several") this.link = isOnly ? "only" : "several";
  }

  /** To any other sender, a reply is one from code that is not followed. */
  private isRemembered(actor: FlowActor, { messageClass, isExact }: MessageKind, sender: FlowSet): boolean {
    const known = remember(actor.senders, messageClass, () => new Set<FlowSet>());
    if (known.has(sender) || (isExact && known.size < MOST_SENDERS && known.add(sender))) return true;
    this.path = this.path.followedBy(this.flow.library.escape(sender, this.posting.site));
    return false;
  }

  deliver(actor: FlowActor, message: Token, posting = this.posting): void {
    const { flow } = this;
    const { site, state } = posting;
    const origin = this.subscription ? "event" : (posting.origin ?? "send");
    const type = classOf(flow, message);
    if (type?.isLibrary && /^(PoisonPill|Kill)$/.test(type.name)) {
      this.path = this.path.followedBy(stopping(flow, [actor], site));
      return;
    }
    if (type?.isLibrary && /^(Identify|(Uns|S)ubscribeTransitionCallBack)$/.test(type.name)) {
      this.path = this.path.followedBy(flow.library.escape(flow.values.union(message.alone, posting.sender), site));
      return;
    }
    const kind = kindOf(flow, message);
    // A typed actor cannot tell who has sent.
    const sender =
      !actor.isTyped && this.isRemembered(actor, kind, posting.sender)
        ? posting.sender
        : flow.values.model(OUTSIDER, undefined);
    this.arrivals.add(
      applicationOf(flow).arrivalOf(
        actor,
        { ...kind, site, origin, sender, state, subscription: this.subscription },
        message.alone,
      ),
    );
  }
}

export function stopping(flow: FlowInterpreter, actors: readonly FlowActor[], site: Location): EffectPath {
  return flow.effects.of(`${spanKey(site)} ${actors.map(({ id }) => id)}`, { kind: "stop", site, actors });
}

/** `follow` takes each message on its way, if that is not to the targets. */
export function send(
  flow: FlowInterpreter,
  given: Posting,
  follow?: (route: Route, message: Token) => void,
): EffectPath {
  const { values } = flow;
  const posting = {
    ...given,
    message: values.withoutMessage(given.message),
    sender: values.withoutMessage(given.sender),
  };
  const { targets, sender, site, ask, timer, causes, watched } = posting;
  const messages = posting.message.tokens.filter((token) => !PROBE.has(token) && token.alone !== values.null);
  const route = new Route(flow, posting);
  for (const message of messages) {
    const type = classOf(flow, message);
    if (type) applicationOf(flow).sent.add(type);
    if (follow) follow(route, message);
    else route.follow(targets, message);
  }
  if (messages.length === 0 || (targets === NOTHING && !follow))
    return flow.effects.of(spanKey(site), { kind: "keep", site, asks: asksIn([posting.message, sender]) });
  const { link, isPartial } = route;
  const [arrivals, kinds] = [[...route.arrivals], messages.map((message) => kindOf(flow, message))];
  const tag = kinds.length === 1 ? (kinds[0]?.tag ?? "") : "a message";
  const serves = asksIn([targets, posting.message, sender]).filter((one) => one !== ask);
  const [requester] = NO_SENDER.subjectsIn(targets);
  const isLost = targets.only && NO_SENDER.has(targets.only);
  const lost: Sending["lost"] = isLost
    ? {
        reason: "no-sender",
        requester: requester instanceof FlowActor ? requester : undefined,
        messageClass: kinds[0]?.messageClass ?? "",
      }
    : targets === values.null
      ? { reason: "null" }
      : undefined;
  const isReply = targets === flow.context.turn?.sender;
  const answers = ASK.subjectsIn(targets).length > 0;
  const data = {
    kind: "send",
    site,
    tag,
    arrivals,
    link,
    serves,
    answers,
    isReply,
    ask,
    timer,
    causes,
    watched,
    isPartial,
    lost,
  } as const;
  const ids = [
    ...arrivals,
    ...targets.addresses,
    ...posting.message.addresses,
    ...sender.addresses,
    ...(watched ?? []),
  ].map(({ id }) => id);
  const key = `${spanKey(site)} ${ids} ${tag} ${lost && targets.id} ${link} ${isPartial} ${timer?.key} ${causes?.map(({ location, isCaught }) => spanKey(location) + isCaught)}`;
  return flow.effects.of(key, data).followedBy(route.path);
}

export function told(call: FlowCall, targets: FlowSet, message: FlowSet, sender: FlowSet): PathResults {
  return call.flow.give(call.flow.values.unit, send(call.flow, { targets, message, sender, site: call.site }));
}

/** Sends what `success` and `failure` make of the end of a future. */
export function piped(
  { flow, site }: FlowCall,
  { value, causes }: FutureParts,
  posting: Pick<Posting, "targets" | "sender">,
  success: (value: FlowSet) => FlowSet,
  failure: (error: FlowSet) => FlowSet,
): EffectPath {
  const { effects, values } = flow;
  const succeeded = effects.postponed(
    send(flow, { ...posting, site, message: values.map(value, (token) => success(token.alone)) }),
    "success",
  );
  if (causes === NOTHING) return succeeded;
  const failed = send(flow, {
    ...posting,
    site,
    message: failure(errorOf(flow)),
    origin: "failure",
    causes: CAUSE.subjectsIn(causes),
  });
  return succeeded.followedBy(mayFail(flow, site, causes)).followedBy(effects.postponed(failed, "failure"));
}

function pipeTo(call: FlowCall): PathResults {
  const { flow, receiver, args } = call;
  const posting = { targets: args[0] ?? NOTHING, sender: senderAt(call, 1) };
  const failure = (error: FlowSet): FlowSet =>
    flow.values.record(libraryClass(flow.project, "akka.actor.Status$Failure"), [error]);
  return flow.give(
    receiver,
    piped(call, partsOf(call, receiver), posting, (value) => value, failure),
  );
}

function isReference(flow: FlowInterpreter, { tokens }: FlowSet): boolean {
  return tokens.some((token) => token.form.kind === "model" || classOf(flow, token)?.isKind("ActorRef"));
}

export const SENDS: MethodModels = {
  "ActorRef|Wrapped|*.!|tell": (call) =>
    call.args[0] ? told(call, call.receiver, call.args[0], senderAt(call, 1)) : undefined,
  "ActorRef|Wrapped|*.forward": (call) => {
    const { flow, receiver, args } = call;
    const [message] = args;
    if (!message || (!applicationOf(flow).running && !isReference(flow, receiver))) return undefined;
    inTurn({ ...call, receiver: args[1] ?? NOTHING });
    return told(call, receiver, message, currentSender(flow));
  },
  "Stage|Items|Promise|*.pipeTo|pipeToSelection": pipeTo,
  "Stage.to": pipeTo,
  "Patterns$|PatternsCS$|package$.pipe": (call) => futureOf(call.flow, partsOf(call, call.args[0] ?? NOTHING)),
  "ActorRef.toClassic|toTyped|toUntyped|narrow|unsafeUpcast|ref|upcast": ({ receiver }) => receiver,
  "*.toClassic|toTyped|narrow": ({ receiver }) => receiver,
  "Adapter$.toTyped|toClassic": ({ args: [value] }) => value,
  "ActorRef$|Actor$.noSender": ({ flow }) => flow.values.null,
  "ActorSystem.deadLetters|ignoreRef": ({ flow }) => flow.values.model(OUTSIDER, undefined),
  "ActorRef.path|hashCode|compareTo": ({ flow }) => flow.values.any,
  "StatusReply$.success|Success|error|Error|ack|Ack": ({ flow }) => flow.values.known("akka.pattern.StatusReply"),
};
