/** Turns a path of a protocol's search into a schedule, by leading a concrete run along it. */

import type { Budget } from "../../../model/budget.js";
import type { PathStep } from "../../../model/events.js";
import type { ActorId } from "../../../model/identities.js";
import { remember } from "../../../support/collections.js";
import type { Actor } from "../actor.js";
import { type Style, withInputs } from "../concrete/inputs.js";
import { ConcreteRun, concretely } from "../concrete/replay.js";
import type { Site } from "../heap.js";
import { describe } from "../moves.js";
import type { Move } from "../world.js";
import { isSeparable } from "./journal.js";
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

class Guide {
  /** The real actors that each has created, and the names of those that it has on the path. */
  private readonly born = new Map<Actor | undefined, Actor[]>();
  private readonly named = new Map<ActorId, ActorId[]>();
  private readonly creators = new Map<ActorId, ActorId>();
  private readonly known = new Set<Actor>();

  constructor(
    private readonly actorSystem: ProtocolSystem,
    readonly run: ConcreteRun,
  ) {}

  follow({ actor: name, events, next }: PathStep<ProtocolTypes>): void {
    // The search has stopped this actor short of a create, which a real turn would go on with.
    if (next.pending.kind === "spin" && !events.some(({ kind }) => kind === "alarm" || kind === "send")) return;
    const { runtime } = this.actorSystem.protocol;
    const hint = events.find((event) => event.kind === "input")?.value;
    for (const event of events) {
      if (event.kind !== "create") continue;
      remember(this.named, name, () => []).push(event.child.self);
      this.creators.set(event.child.self, name);
    }
    // Where a turn is one step, only its beginning is a move. With threads, so is each later send, and a stop.
    const hasThreads = runtime.host.semantics.concurrency === "threads";
    const isMove = events.some(({ kind }) => kind === "send" || kind === "stop") && hasThreads;
    if (!hint && !isMove) return;
    const actor = this.actorOf(name);
    const isOwn = (move: Move): boolean => (name.creator ? move.actor === actor : !isSeparable(move.actor));
    const goOn = (): boolean => this.take(this.run.available().find((move) => isOwn(move) && move.isSequel));
    if (hint?.task === "start") this.take(this.run.available()[0], hint);
    else if (hint) {
      while (goOn());
      const isMeant = ({ task, tag }: Move): boolean => task === hint.task && (task === "receive" || tag === hint.tag);
      this.take(
        this.run.available().find((move) => isOwn(move) && isMeant(move)),
        hint,
      );
    }
    // A move that creates an actor ends before its first send.
    const first = events.find(({ kind }) => kind === "create" || kind === "send");
    if (!hint || (first?.kind === "create" && hasThreads && events.some(({ kind }) => kind === "send"))) goOn();
    while (this.take(this.run.available().find(({ isUrgent }) => isUrgent)));
  }

  private actorOf(name: ActorId): Actor | undefined {
    const creator = this.creators.get(name);
    return creator && this.born.get(this.actorOf(creator))?.[this.named.get(creator)?.indexOf(name) ?? -1];
  }

  private take(move: Move | undefined, hint?: ReplayHint): boolean {
    if (!move) return false;
    const { run, known } = this;
    run.take(move, hint?.inputs.length ? withInputs(describe(move, run.available()), hint.inputs) : undefined);
    const fresh = this.actorSystem.protocol.runtime.world.data.actors.filter(
      (one) => isSeparable(one) && !known.has(one),
    );
    for (const actor of fresh.sort((a, b) => a.serial - b.serial)) {
      remember(this.born, isSeparable(move.actor) ? move.actor : undefined, () => []).push(actor);
      known.add(actor);
    }
    return true;
  }
}
