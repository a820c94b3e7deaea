import { rearranged } from "../../model/actor-machine.js";
import type { Alarm } from "../../model/alarms.js";
import { alarmOf } from "../../model/event-alarms.js";
import { hasEnded, type Local, type Message, rearranges, type Step, type Stimulus } from "../../model/events.js";
import type { ActorId } from "../../model/identities.js";
import type { ProgramPoint } from "../../model/sites.js";
import type { Stepper, Steps } from "../../model/stepping.js";
import type { Sent } from "../../model/system.js";
import { remember } from "../../support/collections.js";
import type { Raised } from "../sightings.js";
import { type Cluster, Clusters, type Division, isBusy, isTaking } from "./clusters.js";
import { type ActorPart, type Channel, type Part, Parts } from "./parts.js";
import type { CountingPlan } from "./plan.js";

/** How many messages a mailbox keeps in order, before and after it is known to hold more. */
const QUEUE = 12;
const FLOODED_QUEUE = 3;
const LOOKAHEAD_STEPS = 100;

interface Known {
  readonly results: readonly Division[];
  /** Those of them in which an actor of a token has moved. */
  readonly own: readonly Division[];
  readonly sources: readonly Steps[];
}

/**
 * The transitions of the counter system. Each takes the core and at most two tokens, lets one actor in them make a
 * macro step, and divides what results into a core and tokens again. None asks whether some other token is absent, so
 * more tokens never allow less.
 */
export class Firings {
  readonly alarms = new Map<string, Raised>();
  readonly handled = new Set<ProgramPoint>();
  readonly traffic = new Map<string, Sent>();
  private readonly parts: Parts;
  private readonly clusters: Clusters;
  private readonly known = new Map<string, Known>();
  private readonly lookedAhead = new Set<Local>();
  private checkedEscapes = 0;

  constructor(
    private readonly stepper: Stepper,
    private readonly plan: CountingPlan,
  ) {
    this.parts = new Parts(stepper.machine);
    this.clusters = new Clusters(this.parts, stepper.machine.budget);
  }

  start(): Cluster {
    return this.clusters.divide([this.parts.actorPart(this.stepper.machine.start(), [], false)]).core;
  }

  /** The steps that need all of these. Of two tokens, the first has the actor and the second its message. */
  of(core: Cluster, tokens: readonly Cluster[]): readonly Division[] {
    return this.lookUp(core, tokens).results;
  }

  /**
   * What a token becomes by a step that may as well come at once: its only one, which leaves the core as it is. Nothing
   * can get in its way, since no other actor knows its members, or can learn of them from a message that waits.
   */
  hasten(core: Cluster, token: Cluster): readonly Cluster[] | undefined {
    const { names } = this.stepper.machine;
    const isPrivate = (part: Part): boolean =>
      part.kind === "channel"
        ? part.to.member || part.messages.every((message) => names.inMessage(message).every(({ member }) => !member))
        : part.kind === "actor" && part.local.self.member;
    const [step, other] =
      token.members.length > 0 && token.parts.every(isPrivate) ? this.lookUp(core, [token]).own : [];
    return step?.core === core && !other ? step.tokens : undefined;
  }

  private lookUp(core: Cluster, tokens: readonly Cluster[]): Known {
    return remember(this.known, `${core.id} ${tokens[0]?.id} ${tokens[1]?.id}`, () => this.compute(core, tokens));
  }

  /** Forgets what the growth of the store has outdated, and tells whether there was any. */
  refresh(): boolean {
    const { size } = this.known;
    for (const [key, { sources }] of this.known) if (sources.some(({ stale }) => stale)) this.known.delete(key);
    this.stepper.machine.budget.charge(size);
    return this.known.size < size;
  }

  raise(alarm: Alarm | undefined): void {
    if (alarm && !this.alarms.has(alarm.key)) this.alarms.set(alarm.key, { alarm, sightings: [], count: 1 });
  }

  private compute(core: Cluster, tokens: readonly Cluster[]): Known {
    const { machine } = this.stepper;
    const { budget } = machine;
    const { delivery } = machine.system;
    const placed = core.parts.map((part) => ({ part, home: 0 }));
    let offset = core.members.length;
    tokens.forEach((token, index) => {
      for (const part of this.clusters.shifted(token, offset)) placed.push({ part, home: index + 1 });
      offset += token.members.length;
    });
    budget.spend(30 + 4 * placed.length);
    const all = placed.map(({ part }) => part);
    const results: Division[] = [];
    const sources: Steps[] = [];
    const keep = (parts: readonly Part[] | undefined): void => {
      if (parts) results.push(this.divide(parts));
    };
    const run = (parts: readonly Part[], at: number, actor: ActorPart, stimulus: Stimulus): void => {
      const steps = this.stepper.steps(actor.local, stimulus);
      this.checkEscapes();
      sources.push(steps);
      for (const step of steps.list) {
        if (step.events.some((event) => event.kind === "create")) this.lookAhead(step);
        keep(this.apply(parts, at, actor, step));
      }
    };

    // The parts of the core come first.
    let byCore: number | undefined;
    placed.forEach(({ part: actor, home }, at) => {
      if (home > 0) byCore ??= results.length;
      if (actor.kind !== "actor") return;
      const { local, queue, spilled } = actor;
      const { pending, self } = local;
      if (isBusy(actor) && home === tokens.length && home < 2) {
        if (pending.kind === "access") {
          const recordPart = core.parts.find((part) => part.kind === "record" && part.record === pending.record);
          if (recordPart?.kind === "record") run(all, at, actor, recordPart.contents);
        } else if (pending.kind !== "receive") run(all, at, actor, undefined);
        else {
          run(all, at, this.parts.actorPart(local, queue.slice(1), spilled), queue[0]);
          if (delivery.duplicating) run(all, at, actor, queue[0]);
        }
      }
      if (!isTaking(actor)) return;
      placed.forEach(({ part: channel, home: source }, from) => {
        const isNeeded = tokens.length === 2 ? home === 1 && source === 2 : Math.max(home, source) === tokens.length;
        if (channel.kind !== "channel" || channel.to !== self || !isNeeded) return;
        const [message, ...later] = channel.messages;
        const rest =
          later.length > 0 ? all.with(from, this.parts.channel(self, channel.from, later)) : all.toSpliced(from, 1);
        if (!hasEnded(local)) {
          run(rest, later.length === 0 && from < at ? at - 1 : at, actor, message);
          if (delivery.duplicating) run(all, at, actor, message);
        } else {
          if (message && pending.kind === "terminated") this.raise(machine.undelivered(message, self.site, true));
          keep(rest);
        }
      });
    });
    return { results, own: results.slice(byCore), sources };
  }

  /**
   * Lets a creator go on alone, so that the plan sees at once which sites make many actors. The search itself might
   * first take the way out of their loop, and never get through the states of a few actors with names.
   */
  private lookAhead(first: Step): void {
    const steps = [first];
    for (const { events, next } of steps) {
      const hasPassingName = events.some((event) => event.kind === "create" && event.child.self.member);
      const goesOn = ["send", "create", "compute"].includes(next.pending.kind);
      if (hasPassingName || !goesOn || steps.length > LOOKAHEAD_STEPS || this.lookedAhead.has(next)) continue;
      steps.push(...this.stepper.steps(next, undefined).list);
      this.lookedAhead.add(next);
    }
  }

  /** The parts after a step of the actor at `at`, or nothing if the step cannot happen among them. */
  private apply(before: readonly Part[], at: number, actor: ActorPart, { events, next }: Step): Part[] | undefined {
    const { self } = next;
    const ended = hasEnded(next);
    const parts = before.with(at, this.parts.actorPart(next, ended ? [] : actor.queue, actor.spilled));
    for (const event of events) {
      if (event.kind === "send" && !event.lost) {
        if (!this.deliver(parts, self, event.receiver, event.message)) return undefined;
        const sent = { from: self.site, to: event.receiver.site, send: event.site, tag: event.message.tag };
        this.traffic.set(`${sent.from.id} ${sent.to.id} ${sent.send.id}`, sent);
      } else if (event.kind === "create") parts.push(this.parts.actorPart(event.child, [], event.child.self.summary));
      else if (event.kind === "publish") {
        const index = parts.findIndex((part) => part.kind === "record" && part.record === event.record);
        parts[index < 0 ? parts.length : index] = this.parts.recordPart(event.record, event.contents);
      } else if (event.kind === "receive" && event.handler) this.handled.add(event.handler);
      this.raise(alarmOf(event, self.site));
    }
    if (next.pending.kind === "terminated")
      for (const message of actor.queue) this.raise(this.stepper.machine.undelivered(message, self.site, true));
    return parts;
  }

  private deliver(parts: Part[], sender: ActorId, to: ActorId, message: Message): boolean {
    const { plan } = this;
    const order = to.site.isUnordered ? "unordered" : this.stepper.machine.system.delivery.order;
    if (!to.summary) {
      const index = parts.findIndex((part) => part.kind === "actor" && part.local.self === to);
      const receiver = parts[index];
      // Only the global store can name an actor that does not exist yet.
      if (receiver?.kind !== "actor") return false;
      const { local, queue, spilled } = receiver;
      if (local.pending.kind === "terminated") this.raise(this.stepper.machine.undelivered(message, to.site, false));
      if (hasEnded(local)) return true;
      if (rearranges(message)) {
        parts[index] = this.parts.actorPart(local, rearranged(this.stepper.machine, queue, message), spilled);
        if (message.amends) this.amendChannels(parts, to, message);
        return true;
      }
      const isQueued = !spilled && order === "fifo" && this.hasRoom(receiver, sender, message);
      parts[index] = this.parts.actorPart(local, isQueued ? [...queue, message] : queue, !isQueued);
      if (isQueued) return true;
    }
    // Two messages to a summary may be for different actors, so neither has to wait for the other.
    const keepsOrder = sender.member && !to.summary && order !== "unordered" && !plan.unordered.has(sender.site);
    const index = keepsOrder
      ? parts.findIndex((part) => part.kind === "channel" && part.to === to && part.from === sender)
      : -1;
    const earlier = index < 0 ? [] : (parts[index] as Channel).messages;
    const channel = this.parts.channel(to, keepsOrder ? sender : undefined, [...earlier, message]);
    parts[index < 0 ? parts.length : index] = channel;
    return true;
  }

  private amendChannels(parts: Part[], to: ActorId, by: Message): void {
    for (const [index, part] of [...parts.entries()].reverse()) {
      if (part.kind !== "channel" || part.to !== to) continue;
      const left = rearranged(this.stepper.machine, part.messages, by);
      parts.splice(index, 1, ...(left.length > 0 ? [this.parts.channel(to, part.from, left)] : []));
    }
  }

  /** A flooded mailbox keeps in order only the few messages that set it up, before the counted actors come. */
  private hasRoom({ local, queue }: ActorPart, sender: ActorId, message: Message): boolean {
    const { plan } = this;
    const { site } = local.self;
    if (!plan.flooded.has(site)) return queue.length < QUEUE || plan.giveUp(plan.flooded, site);
    const concerned = [sender, ...this.stepper.machine.names.inMessage(message)];
    return queue.length < FLOODED_QUEUE && !concerned.some(({ member, summary }) => member || summary);
  }

  private divide(parts: readonly Part[]): Division {
    const division = this.clusters.divide(parts);
    this.plan.admit(division.core, true);
    for (const token of division.tokens) this.plan.admit(token, false);
    return division;
  }

  /** The store outlives every renaming, so an actor whose name gets there can have none. */
  private checkEscapes(): void {
    const { store, names } = this.stepper.machine;
    if (!store) return;
    for (const value of store.escaped.slice(this.checkedEscapes)) {
      const member = names.inValue(value).find((name) => name.member);
      if (member) this.plan.giveUp(this.plan.anonymous, (member as ActorId).site);
    }
    this.checkedEscapes = store.escaped.length;
  }
}
