import type { ActorMachine, MachineOptions } from "../../../model/actor-machine.js";
import { type Alarm, createAlarm } from "../../../model/alarms.js";
import type { Budget } from "../../../model/budget.js";
import type { Event, Step } from "../../../model/events.js";
import type { ActorId, Naming } from "../../../model/identities.js";
import { exactNaming } from "../../../model/identities.js";
import type { ActorSite } from "../../../model/sites.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import { NotIsolated } from "../signals.js";
import type { ChoiceNode, RestNode, ScriptLink, ScriptNode, ScriptOption } from "./scripts.js";
import type { ProtocolLocal, ProtocolMessage, ProtocolTypes, ReplayHint } from "./states.js";
import { ProtocolStates } from "./states.js";
import type { ProtocolSystem } from "./system.js";
import type { TurnRequest } from "./turn-request.js";

const PENDING = {
  send: "send",
  create: "create",
  rest: "receive",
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
    return this.names.local(identities.exact(mainSite, undefined, 0), 0, { kind: "compute" });
  }

  undelivered({ messageType, tag, site }: ProtocolMessage, receiver: ActorSite, waiting: boolean): Alarm | undefined {
    const { name, span } = receiver;
    this.undeliveredTo.add(receiver);
    if (!messageType.isMissed) return undefined;
    const cause = waiting ? "waiting" : "unsent";
    return createAlarm({
      kind: "undelivered",
      location: site.span,
      tag,
      receiver: { name, location: span },
      cause,
      ending: "stopped",
    });
  }

  advance(local: ProtocolLocal, message: ProtocolMessage | undefined): ProtocolStep[] {
    const { system, naming } = this;
    const { self, pending, at, serial } = local;
    const { protocol } = system;
    if (pending.kind === "stop")
      return [{ events: [{ kind: "stop", site: pending.site }], next: this.ended(self, "terminated") }];
    if (pending.kind === "spin" || pending.kind === "terminated") return [];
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
        return [{ events: [], next: this.enter(waiting, actors, serial) }, ...outside];
      }
      case "rest": {
        if (!message) return [];
        const { messageType } = message;
        // A script covers whatever the actor does with the message, so its definition stands for the handler.
        const received = { kind: "receive", message, behavior: undefined, handler: self.site } as const;
        if (messageType === protocol.pingSignal) return [{ events: [received], next: local }];
        const all = [...actors];
        const mentions = message.actors.map((name) => {
          // A summary stands for many, so whether two mentions of it mean one actor is not known.
          if (name.summary && actors.includes(name)) throw new NotIsolated();
          return !name.summary && all.includes(name) ? all.indexOf(name) : all.push(name) - 1;
        });
        return this.choose(local, this.turn(node, all, messageType, mentions), all, [received], "receive");
      }
      case "send": {
        const { messageType } = node;
        const [receiver = self, ...names] = node.names.map((position) => present(actors[position]));
        const site = system.sendAt(messageType.site);
        const message = this.names.message(messageType, site, names);
        return [
          {
            events: [{ kind: "send", site, receiver, message, lost: false }],
            next: this.enter(node.next, actors, serial),
          },
        ];
      }
      case "create": {
        const site = system.siteOf(node.child);
        const creator = { self, serial, hasBehavior: local.hasBehavior };
        if (naming.forbids?.(site, creator)) return [{ events: [], next: this.ended(self, "spin") }];
        const all = [...actors, naming.nameChild(site, creator)];
        const child = this.enter(node.start, all, 0);
        return [{ events: [{ kind: "create", child }], next: this.enter(node.next, all, creator.serial) }];
      }
      case "stop":
        return [];
    }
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
    { self, serial }: ProtocolLocal,
    choice: ChoiceNode,
    actors: readonly ActorId[],
    before: readonly ProtocolEvent[],
    task?: ReplayHint["task"],
  ): ProtocolStep[] {
    const eventsOf = ({ tag, inputs }: Pick<ScriptOption, "tag" | "inputs">): ProtocolEvent[] =>
      task ? [...before, { kind: "input", site: self.site, value: { task, tag, inputs } }] : [...before];
    const steps = choice.options.map((option) => ({
      events: eventsOf(option),
      next: this.enter(option.link, actors, serial),
    }));
    const stuck = this.ended(self, "spin");
    for (const way of choice.alarms.values())
      steps.push({ events: [...eventsOf(way), { kind: "alarm", alarm: way.alarm }], next: stuck });
    return steps.length > 0 ? steps : [{ events: [...before], next: stuck }];
  }

  private enter({ node, actors: positions }: ScriptLink, actors: readonly ActorId[], serial: number): ProtocolLocal {
    const own = positions.map((position) => present(actors[position]));
    const self = present(own[0]);
    if (node.kind === "stop") return this.names.local(self, 0, { kind: "stop", site: self.site });
    if (node.kind === "rest" || node.kind === "open") this.noteRest(node, own);
    return this.names.local(self, serial, { kind: PENDING[node.kind] }, this.names.position(node, own));
  }

  private noteRest(node: ScriptNode & RestNode, actors: readonly ActorId[]): void {
    const { kinds, protocol } = this.system;
    remember(protocol.stops.rests, node, () => actors.map(({ site }) => present(kinds.get(site))));
  }

  private ended(self: ActorId, kind: "terminated" | "spin"): ProtocolLocal {
    return this.names.local(self, 0, { kind });
  }
}
