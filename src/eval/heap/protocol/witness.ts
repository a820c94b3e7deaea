/** Turns a path of a protocol's search into a schedule, by leading a concrete run along it. */

import type { Budget } from "../../../model/budget.js";
import type { Event, PathStep } from "../../../model/events.js";
import type { ActorId } from "../../../model/identities.js";
import { remember } from "../../../support/collections.js";
import type { Actor } from "../actor.js";
import { type Style, withInputs } from "../concrete/inputs.js";
import { ConcreteRun, concretely } from "../concrete/replay.js";
import type { HeapObject, Site } from "../heap.js";
import { describe } from "../moves.js";
import type { Move } from "../world.js";
import { isSeparable } from "./journal.js";
import { DROPPED } from "./scripts.js";
import type { ProtocolTypes, ReplayHint } from "./states.js";
import type { ProtocolSystem } from "./system.js";

/** The result's moves are a plan, which a replay has yet to follow. Its peaks count until something unknown is decided. */
export function runAlong(
  actorSystem: ProtocolSystem,
  path: readonly PathStep[],
  style: Style,
  budget: Budget,
): ConcreteRun {
  const { runtime, system } = actorSystem.protocol;
  const branch = (_: number, unknown: Site): number => {
    runtime.path.taint ??= unknown;
    return 0;
  };
  return concretely(runtime, budget, () => {
    const guide = new Guide(actorSystem, new ConcreteRun(runtime, system, style, { branch }));
    for (const step of path as readonly PathStep<ProtocolTypes>[]) guide.follow(step);
    return guide.run;
  });
}

type Sent = Event<ProtocolTypes> & { readonly kind: "send" };

/** Whether it is a send that a real run takes a step for. The order for a callback stands for the reply that starts it. */
function isShown(event: Event<ProtocolTypes>): event is Sent {
  if (event.kind !== "send") return false;
  const { role, isQuiet, amends } = event.message.messageType;
  return !isQuiet && !amends && role !== "watch";
}

class Guide {
  /** The real actors that each has created, and the names of those that it has on the path. */
  private readonly born = new Map<Actor | undefined, Actor[]>();
  private readonly named = new Map<ActorId, ActorId[]>();
  private readonly creators = new Map<ActorId, ActorId>();
  private readonly known = new Set<Actor>();
  /** By timer or thread, the actor whose turn has led to it. */
  private readonly starters = new Map<HeapObject | undefined, Actor | undefined>();

  constructor(
    private readonly actorSystem: ProtocolSystem,
    readonly run: ConcreteRun,
  ) {}

  follow({ actor: name, events, next }: PathStep<ProtocolTypes>): void {
    // The search has stopped this actor short of a create, which a real turn would go on with.
    if (next.pending.kind === "spin" && !events.some(({ kind }) => kind === "alarm" || kind === "send")) return;
    for (const event of events) {
      if (event.kind !== "create") continue;
      if (!event.child.self.site.isUnordered) remember(this.named, name, () => []).push(event.child.self);
      this.creators.set(event.child.self, name);
    }
    if (this.actorSystem.isCourier(name)) {
      for (const send of events.filter(isShown)) if (send.receiver !== name) this.deliver(name, send);
    } else if (!name.site.isUnordered) this.move(name, events);
    for (const { receiver, message } of events.filter(isShown))
      if (message.messageType.role === "notice") this.goOn(this.ownedBy(receiver));
  }

  private get hasThreads(): boolean {
    return this.actorSystem.protocol.runtime.host.semantics.concurrency === "threads";
  }

  private move(name: ActorId, events: readonly Event<ProtocolTypes>[]): void {
    const { hasThreads } = this;
    const hint = events.find((event) => event.kind === "input")?.value;
    const type = events.find((event) => event.kind === "receive")?.message.messageType;
    // Where a turn is one step, only its beginning is a move. With threads, so is each later send, and a stop.
    const isMove = events.some((event) => isShown(event) || event.kind === "stop") && hasThreads;
    if ((!hint && !isMove) || hint?.tag === DROPPED || type?.role === "reply") return;
    const [actor, isOwn] = [this.actorOf(name), this.ownedBy(name)];
    if (hint?.task === "start") this.take(this.run.available()[0], hint);
    else if (type?.role === "supervision") this.goOn(isOwn);
    else if (hint) {
      while (!(type?.role === "unstashed" && isSeparable(actor) && actor.isReady) && this.goOn(isOwn));
      const isMeant = ({ task, tag, site }: Move): boolean =>
        type?.role === "tick" && !hasThreads
          ? task === "timer" && site === type.site
          : task === hint.task && (task === "receive" || tag === hint.tag);
      this.take(
        this.run.available().find((move) => isOwn(move) && isMeant(move)),
        hint,
      );
    }
    // A move that creates an actor ends before its first send.
    const first = events.find(
      (event) => (event.kind === "create" && !event.child.self.site.isUnordered) || isShown(event),
    );
    if (!hint || (first?.kind === "create" && hasThreads && events.some(isShown))) this.goOn(isOwn);
    // To stop takes a move to begin, and one to end if the actor has anything to do for it.
    if (hasThreads && events.some(({ kind }) => kind === "stop")) while (this.goOn(isOwn));
    this.hurry();
  }

  /** Makes the move of the timer or the thread that a courier stands in for. */
  private deliver(courier: ActorId, { receiver, message: { messageType } }: Sent): void {
    if (!this.hasThreads || messageType.role === "notice") return;
    const [starter, target] = [this.starterOf(courier), this.actorOf(receiver)];
    const likeliest = (test: (move: Move) => boolean): Move | undefined => {
      const moves = this.run.available().filter(test);
      return moves.find(({ timer, actor }) => this.starters.get(timer ?? actor) === starter) ?? moves[0];
    };
    const sends = ({ actor, delivers }: Move): boolean => !isSeparable(actor) && delivers === target;
    if (this.take(likeliest(({ timer }) => timer?.site === messageType.site && timer.data.held[0] === target))) return;
    if (messageType.role === "stop") return void this.goOn(this.ownedBy(receiver));
    // A timer may have to start the thread first.
    if (!likeliest(sends)) this.take(likeliest(({ timer }) => timer !== undefined && !isSeparable(timer.data.held[0])));
    this.hurry();
    this.take(likeliest(sends));
    this.hurry();
  }

  private ownedBy(name: ActorId): (move: Move) => boolean {
    const actor = this.actorOf(name);
    return (move) => (name.creator ? move.actor === actor : move.actor?.name === "main" || !move.actor);
  }

  private goOn(isOwn: (move: Move) => boolean): boolean {
    return this.take(this.run.available().find((move) => isOwn(move) && move.isSequel));
  }

  private hurry(): void {
    while (this.take(this.run.available().find(({ isUrgent }) => isUrgent)));
  }

  private starterOf(courier: ActorId): Actor | undefined {
    const owner = this.creators.get(courier);
    return owner && this.actorOf(owner);
  }

  private actorOf(name: ActorId): Actor | undefined {
    const creator = this.creators.get(name);
    return creator && this.born.get(this.actorOf(creator))?.[this.named.get(creator)?.indexOf(name) ?? -1];
  }

  private take(move: Move | undefined, hint?: ReplayHint): boolean {
    if (!move) return false;
    const { run, known } = this;
    run.take(move, hint?.inputs.length ? withInputs(describe(move, run.available()), hint.inputs) : undefined);
    const { actors, timers } = this.actorSystem.protocol.runtime.world.data;
    const cause = move.timer ?? move.actor;
    for (const task of [...timers, ...actors.filter((one) => !isSeparable(one))])
      remember(this.starters, task, () => (isSeparable(cause) ? cause : this.starters.get(cause)));
    const fresh = actors.filter((one) => isSeparable(one) && !known.has(one));
    for (const actor of fresh.sort((a, b) => a.serial - b.serial)) {
      remember(this.born, isSeparable(move.actor) ? move.actor : undefined, () => []).push(actor);
      known.add(actor);
    }
    return true;
  }
}
