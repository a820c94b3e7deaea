import type { ActorMachine, MachineOptions } from "../../../model/actor-machine.js";
import { type Alarm, createAlarm } from "../../../model/alarms.js";
import type { Budget } from "../../../model/budget.js";
import type { Event, Step } from "../../../model/events.js";
import type { ActorId, Creator, Naming } from "../../../model/identities.js";
import { exactNaming } from "../../../model/identities.js";
import type { ActorSite } from "../../../model/sites.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import { carryOut } from "./courier.js";
import { readingsOf, usedBy } from "./mentions.js";
import type { MessageType } from "./message-types.js";
import { awaits } from "./requests.js";
import type { ChoiceNode, CreateNode, RestNode, ScriptLink, ScriptNode, ScriptOption, SendNode } from "./scripts.js";
import type { Lasting, ProtocolLocal, ProtocolMessage, ProtocolTypes, ReplayHint } from "./states.js";
import { NEWBORN, ProtocolStates } from "./states.js";
import type { ProtocolSystem } from "./system.js";
import type { TurnRequest } from "./turn-request.js";

const PENDING = {
  send: "send",
  create: "create",
  rest: "receive",
  waiting: "receive",
  remains: "receive",
  open: "compute",
  unstarted: "compute",
  choice: "compute",
} as const;

type ProtocolEvent = Event<ProtocolTypes>;
type ProtocolStep = Step<ProtocolTypes>;

/** Runs the scripts of a protocol, and has a turn recorded when an actor first needs it. */
export class ProtocolMachine implements ActorMachine {
  readonly budget: Budget;
  readonly names: ProtocolStates;
  readonly messages: readonly ProtocolMessage[];
  /** What the protocol has widened is part of its scripts. */
  readonly isApproximate = false;
  /** The sites of the actors that some message does not reach, whether or not that is a fault. */
  readonly undeliveredTo = new Set<ActorSite>();
  private readonly naming: Naming;
  private readonly blurred: MachineOptions["blurred"];

  constructor(
    readonly system: ProtocolSystem,
    { budget, blurred, naming = exactNaming(system.identities) }: MachineOptions,
  ) {
    this.budget = budget;
    this.naming = naming;
    this.blurred = blurred;
    this.names = new ProtocolStates(budget);
    this.messages = this.names.messages;
  }

  get missesSteps(): boolean {
    return this.system.protocol.isDoubtful;
  }

  start(): ProtocolLocal {
    const { identities, mainSite } = this.system;
    this.budget.charge(49);
    return this.names.local(identities.exact(mainSite, undefined, 0), NEWBORN, { kind: "compute" });
  }

  undelivered({ messageType, tag, site }: ProtocolMessage, receiver: ActorSite, waiting: boolean): Alarm | undefined {
    const { protocol, kinds } = this.system;
    const { role, isMissed, isAwaited } = messageType;
    if (role === "watch") protocol.demand("remains", present(kinds.get(receiver)).site);
    if (role === "message" || role === "ping" || role === "supervision") this.undeliveredTo.add(receiver);
    protocol.isDoubtful ||= isAwaited === true;
    if (!isMissed) return undefined;
    return createAlarm({
      kind: "undelivered",
      location: site.span,
      tag,
      receiver: { name: receiver.name, location: receiver.span },
      cause: waiting ? "waiting" : "unsent",
      ending: "stopped",
    });
  }

  amend(waiting: ProtocolMessage, by: ProtocolMessage): ProtocolMessage | undefined {
    if (waiting.messageType.key !== by.messageType.key) return waiting;
    const left = this.system.protocol.messageTypes.withdrawn(waiting.messageType);
    return left && this.names.message(left, waiting.site, waiting.actors);
  }

  advance(local: ProtocolLocal, message: ProtocolMessage | undefined): ProtocolStep[] {
    const { system, naming } = this;
    const { self, pending, at, serial, courier } = local;
    const { protocol } = system;
    if (pending.kind === "stop") return [this.stop(local, [])];
    if (pending.kind === "spin" || pending.kind === "terminated") return [];
    const creator = { self, serial, hasBehavior: local.hasBehavior || system.isCourier(self) };
    if (system.isCourier(self)) {
      const events = message ? [received(self, message), ...carryOut(this, creator, message)] : undefined;
      return events ? [{ events, next: this.names.local(self, { ...NEWBORN, serial: creator.serial }, pending) }] : [];
    }
    if (!at) {
      const start = protocol.turn({
        state: undefined,
        names: [],
        stimulus: "start",
        mentions: [],
        kinds: [],
        blurred: this.blurred,
      });
      return this.choose(local, start, [self], [], "start");
    }
    const { node, actors } = at;
    this.budget.spend(10 + actors.length);
    switch (node.kind) {
      case "choice":
        return this.choose(local, node, actors, []);
      case "unstarted":
        return this.choose(local, this.turn(node, actors, "birth", []), actors, []);
      case "open": {
        const waiting = protocol.scripts.rest(0, "rest", node.form, node.names);
        const outside = this.choose(local, this.turn(node, actors, "outside", []), actors, [], "outside");
        return [{ events: [], next: this.enter(waiting, actors, local) }, ...outside];
      }
      case "rest":
      case "waiting":
        return message && (node.kind === "rest" || (message.overtakes && message.isSignal))
          ? this.receive(local, node, actors, message)
          : [];
      case "remains":
        return message ? [this.lose(local, message)] : [];
      case "send": {
        if (node.messageType.isForCourier && !courier) return [this.hire(local, creator)];
        const [events, next] = [this.eventsOf(node, actors, courier), this.enter(node.next, actors, local)];
        // No watcher hears of an end that has yet to come.
        return [
          node.messageType.role === "notice" && next.pending.kind === "stop"
            ? this.stop(next, events)
            : { events, next },
        ];
      }
      case "create": {
        if (naming.forbids?.(system.siteOf(node.child), creator))
          return [{ events: [], next: this.ended(self, "spin") }];
        const { event, all } = this.create(node, actors, creator);
        return [{ events: [event], next: this.enter(node.next, all, { serial: creator.serial, courier }) }];
      }
      case "stop":
        return [];
    }
  }

  /** Returns the actors with the child, too. */
  create(node: CreateNode, actors: readonly ActorId[], creator: Creator): { event: ProtocolEvent; all: ActorId[] } {
    const all = [...actors, this.naming.nameChild(this.system.siteOf(node.child), creator)];
    return { event: { kind: "create", child: this.enter(node.start, all, NEWBORN) }, all };
  }

  eventsOf(
    { messageType, names }: SendNode,
    actors: readonly ActorId[],
    courier: ActorId | undefined,
  ): ProtocolEvent[] {
    const [named, ...mentioned] = names.map((position) => present(actors[position]));
    // A summary stands for many, and so nothing can be taken back from it. Its timers may then fire all the same.
    if (messageType.amends && (named?.summary || courier?.summary)) return [];
    return [this.sent(messageType, present(messageType.isForCourier ? courier : named), mentioned)];
  }

  sent(messageType: MessageType, receiver: ActorId, mentioned: readonly ActorId[]): ProtocolEvent {
    const site = this.system.sendAt(messageType.site);
    return { kind: "send", site, receiver, message: this.names.message(messageType, site, mentioned), lost: false };
  }

  private hire({ self, pending, at }: ProtocolLocal, creator: Creator): ProtocolStep {
    const courier = this.naming.nameChild(this.system.courierSiteOf(self.site), creator);
    const child = this.names.local(courier, NEWBORN, { kind: "receive" });
    const next = this.names.local(self, { serial: creator.serial, courier }, pending, at);
    return { events: [{ kind: "create", child }], next };
  }

  private stop(local: ProtocolLocal, before: readonly ProtocolEvent[]): ProtocolStep {
    const { self, at } = local;
    const remains = at?.node.kind === "stop" && at.node.remains;
    const next = remains ? this.enter({ node: remains, actors: [0] }, [self], local) : this.ended(self, "terminated");
    return { events: [...before, { kind: "stop", site: self.site }], next };
  }

  /** The step of what remains of an actor. */
  private lose(local: ProtocolLocal, message: ProtocolMessage): ProtocolStep {
    const { self } = local;
    const { role, script, form } = message.messageType;
    const events = [received(self, message)];
    if (role === "watch") {
      const actors = [self, ...message.actors.slice(form?.holes.length)];
      return { events, next: this.enter({ node: present(script), actors: [...actors.keys()] }, actors, local) };
    }
    const alarm = this.undelivered(message, self.site, false);
    return { events: alarm ? [...events, { kind: "alarm", alarm }] : events, next: local };
  }

  private receive(
    local: ProtocolLocal,
    node: RestNode,
    actors: readonly ActorId[],
    message: ProtocolMessage,
  ): ProtocolStep[] {
    const { messageType } = message;
    const before = [received(local.self, message)];
    if (messageType.role === "ping") return [{ events: before, next: local }];
    if (local.self.site.isUnordered && !awaits(this.system.protocol.runtime, node.form, messageType.key)) return [];
    return readingsOf(actors, message.actors.slice(0, messageType.form?.holes.length)).flatMap(({ all, mentions }) =>
      this.choose(local, this.turn(node, all, messageType, mentions), all, before, "receive"),
    );
  }

  private turn(
    { form, names }: RestNode,
    actors: readonly ActorId[],
    stimulus: TurnRequest["stimulus"],
    mentions: readonly number[],
  ): ChoiceNode {
    const kinds = actors.map(({ site }) => present(this.system.kinds.get(site)));
    return this.system.protocol.turn({ state: form, names, stimulus, mentions, kinds, blurred: this.blurred });
  }

  /** A way on which an alarm is raised ends there. If the turn goes on after it, that is among the options too. */
  private choose(
    local: ProtocolLocal,
    choice: ChoiceNode,
    actors: readonly ActorId[],
    before: readonly ProtocolEvent[],
    task?: ReplayHint["task"],
  ): ProtocolStep[] {
    const { self } = local;
    const eventsOf = ({ tag, inputs }: Pick<ScriptOption, "tag" | "inputs">): ProtocolEvent[] =>
      task ? [...before, { kind: "input", site: self.site, value: { task, tag, inputs } }] : [...before];
    const steps = choice.options.map((option) => ({
      events: eventsOf(option),
      next: this.enter(option.link, actors, local),
    }));
    const stuck = this.ended(self, "spin");
    for (const way of choice.alarms.values())
      steps.push({ events: [...eventsOf(way), { kind: "alarm", alarm: way.alarm }], next: stuck });
    return steps.length > 0 ? steps : [{ events: [...before], next: stuck }];
  }

  private enter({ node, actors: positions }: ScriptLink, actors: readonly ActorId[], lasting: Lasting): ProtocolLocal {
    const { names } = this;
    const own = this.forget(
      node,
      positions.map((position) => present(actors[position])),
    );
    const self = present(own[0]);
    if (node.kind === "stop") {
      const pending = { kind: "stop", site: self.site } as const;
      return node.remains
        ? names.local(self, lasting, pending, names.position(node, own))
        : names.local(self, NEWBORN, pending);
    }
    if (node.kind === "rest" || node.kind === "open" || node.kind === "waiting") this.noteRest(node, own);
    // Like a create, a quiet send is no reason to end a macro step.
    const kind = node.kind === "send" && node.messageType.isQuiet ? "create" : PENDING[node.kind];
    return names.local(self, lasting, { kind }, names.position(node, own));
  }

  /**
   * An actor that keeps the names of counted ones would keep them from being counted. So it has their summary instead, as
   * long as it only compares them with the names in messages.
   */
  private forget(node: ScriptNode, actors: ActorId[]): ActorId[] {
    const { protocol, identities } = this.system;
    if (!protocol.widening?.forgetsNames || actors[0]?.member) return actors;
    const used = usedBy(node, actors.length);
    return actors.map((name, position) => {
      const kind = name.member || name.summary ? this.system.kinds.get(name.site) : undefined;
      if (!kind || protocol.has("names", kind.site)) return name;
      if (name.summary && used.has(position)) protocol.demand("names", kind.site);
      return used.has(position) ? name : identities.summary(name.site);
    });
  }

  private noteRest(node: ScriptNode & RestNode, actors: readonly ActorId[]): void {
    const { kinds, protocol } = this.system;
    remember(protocol.stops.rests, node, () => actors.map(({ site }) => present(kinds.get(site))));
  }

  private ended(self: ActorId, kind: "terminated" | "spin"): ProtocolLocal {
    return this.names.local(self, NEWBORN, { kind });
  }
}

/** A script covers whatever the actor does with the message, so its definition stands for the handler. */
function received({ site }: ActorId, message: ProtocolMessage): ProtocolEvent {
  return { kind: "receive", message, behavior: undefined, handler: site };
}
