/** The event stream, and the actors of the library that the program registers with. */
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import type { FlowCall, MethodModels, PathResults } from "../../../flow/interpreter/library.js";
import { classOf, isInstance, narrowed } from "../../../flow/interpreter/tests.js";
import { type FlowSet, type FormData, Model, NOTHING, type Token } from "../../../flow/tokens.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import type { Location } from "../../../support/location.js";
import { ADAPTER, NO_SENDER } from "./actors.js";
import { applicationOf, refTo } from "./calls.js";
import { type Route, send } from "./sends.js";

const STREAM = new Model<undefined>("EventStream", { className: "akka.actor.ActorRef" });
/** The part is the subscribers to a class. */
const SUBSCRIPTION = new Model<{ readonly channel: JvmClass; readonly site: Location }>("Subscription");
/** A message to the library, which answers with the class that is its subject. The part is where to, if not to the sender. */
const REQUEST = new Model<string>("Request");
/** A message that goes on to an entity, a topic or a path. The part is what it carries. */
const ENVELOPE = new Model<undefined>("Envelope");

function publish(route: Route, event: Token): void {
  const { flow } = route;
  const { values } = flow;
  const application = applicationOf(flow);
  const type = classOf(flow, event);
  const related = [...(type?.lineage ?? []), flow.project.known("scala.Any")].map((one) =>
    application.subscriptionsTo(one),
  );
  const isGeneral = event.form.kind === "typed" && !type?.isLeaf;
  for (const token of values.join(
    [...related, ...(isGeneral ? [application.subscriptionsTo(undefined)] : [])].map((cell) => values.read(cell)),
  ).tokens) {
    const { channel, site } = SUBSCRIPTION.subjectOf(token) ?? {};
    route.subscription = site;
    const answer = channel && isInstance(flow, event, channel);
    const isVague = answer === undefined && (event.form.kind !== "typed" || event.form.type.of.isAny);
    if (!channel || answer === false || isVague) continue;
    for (const one of (answer ? event.alone : narrowed(flow, event, channel.type)).tokens)
      route.follow(values.part(token, 0), one);
  }
}

function subscription({ values }: FlowInterpreter, channels: FlowSet, subscriber: FlowSet, site: Location): FlowSet {
  return values.map(channels, ({ form }) => {
    if (form.kind !== "class") return NOTHING;
    const describe = (): FormData => ({ kind: "model", model: SUBSCRIPTION, subject: { channel: form.type, site } });
    return values.token(values.form(site, form, describe, true), [subscriber]).alone;
  });
}

function subscribe(flow: FlowInterpreter, subscriptions: FlowSet, site: Location): void {
  const application = applicationOf(flow);
  flow.values.write(application.subscriptionsTo(undefined), subscriptions);
  for (const token of subscriptions.tokens) {
    const channel = SUBSCRIPTION.subjectOf(token)?.channel;
    flow.values.write(application.subscriptionsTo(channel), token.alone);
    // What is not among the sources is published by code that is not either.
    if (channel?.isExternal || channel?.isLibrary) application.escape(flow.values.part(token, 0), site);
  }
}

/** Does what a message to an actor of the library asks for. Tells whether it is one. */
export function commandOf(route: Route, target: Token | undefined, message: Token): boolean {
  const { flow, posting } = route;
  const { values } = flow;
  const [reply, carried] = [REQUEST.subjectOf(message), values.part(message, 0)];
  const isPublish = classOf(flow, message)?.qualified === "akka.actor.typed.eventstream.EventStream.Publish";
  if (SUBSCRIPTION.has(message)) subscribe(flow, message.alone, posting.site);
  else if (isPublish) for (const event of carried.tokens) publish(route, event);
  else if (ENVELOPE.has(message))
    for (const inner of carried.tokens) route.follow(values.ofClass("akka.actor.ActorRef"), inner);
  else if (reply !== undefined) {
    const answer = values.record(flow.project.external(reply));
    const targets = carried === NOTHING ? posting.sender : carried;
    route.path = route.path.followedBy(
      send(flow, { targets, message: answer, sender: refTo(flow, undefined), site: posting.site, origin: "library" }),
    );
  } else return target !== undefined && STREAM.has(target);
  return true;
}

function pathOf({ receiver: { only } }: FlowCall): string {
  const form = only?.form;
  return form?.kind === "external"
    ? form.path
    : form?.kind === "typed"
      ? form.type.of.qualified
      : form?.kind === "instance"
        ? form.type.qualified
        : "";
}

function subscribeCommand(call: FlowCall): PathResults | FlowSet | undefined {
  const { flow, args, signature, site } = call;
  const { values } = flow;
  const [path, subscriber = NOTHING] = [pathOf(call), args.at(-1)];
  if (/Receptionist/.test(path)) return values.model(REQUEST, "Receptionist.Listing", subscriber);
  if (/Mediator/.test(path))
    return flow.give(
      values.model(REQUEST, "DistributedPubSubMediator.SubscribeAck", NOTHING),
      flow.library.escape(subscriber, site),
    );
  if (!/EventStream/.test(path)) return undefined;
  const [type] = signature.types ?? [];
  const adapted = values.map(subscriber, (token) => (ADAPTER.has(token) ? values.part(token, 1) : NOTHING));
  const channels = args.length > 1 ? (args[0] ?? NOTHING) : type ? values.classToken(type.of) : adapted;
  const made = subscription(flow, channels, subscriber, site);
  return made === NOTHING ? undefined : made;
}

function envelope(call: FlowCall): FlowSet | undefined {
  const isOwn = /Mediator|ShardingEnvelope|Topic|routing/.test(pathOf(call));
  const carried = call.args[Math.min(1, call.args.length - 1)];
  return isOwn && carried ? call.flow.values.model(ENVELOPE, undefined, carried) : undefined;
}

export const EVENTS: MethodModels = {
  "ActorSystem|*.eventStream|getEventStream": ({ flow }) => flow.values.model(STREAM, undefined),
  "EventStream.publish": ({ flow, args: [message = NOTHING], site }) => {
    const sender = flow.values.model(NO_SENDER, undefined);
    return flow.give(
      flow.values.unit,
      send(flow, { targets: NOTHING, message, sender, site, origin: "event" }, publish),
    );
  },
  "EventStream.subscribe": ({ flow, args: [subscriber = NOTHING, channels = NOTHING], site }) => {
    const made = subscription(flow, channels, subscriber, site);
    subscribe(flow, made, site);
    return made === NOTHING && channels !== NOTHING ? undefined : flow.values.boolean;
  },
  "EventStream.unsubscribe": ({ flow }) => flow.values.boolean,
  "Subscribe$|Find$|Subscribe.apply|new": subscribeCommand,
  "Receptionist$.subscribe|find": subscribeCommand,
  "ShardingEnvelope$|Publish$|Send$|SendToAll$|ShardingEnvelope|Send|SendToAll.apply|new": envelope,
};
