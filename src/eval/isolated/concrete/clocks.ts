import type { ActorId } from "../../../model/identities.js";
import { frontsOf, LAST, priorityOf } from "../../../model/time.js";
import { present } from "../../../support/errors.js";
import type { OwnedEvent, OwnedLocal, OwnedStep } from "../events.js";
import type { Execution, QueuedMessage, RunningActor } from "./execution.js";

/** The times of a concrete run. They are absolute, and never shifted. */
export class Clocks {
  /** When the present or the next turn starts. */
  now = 0;
  private readonly clocks = new Map<ActorId, number>();

  constructor(private readonly run: Execution) {}

  of(actor: ActorId): number {
    return this.clocks.get(actor) ?? this.now;
  }

  fronts({ local, mailbox }: RunningActor): number[] {
    return frontsOf(this.run.machine.timing, local, mailbox);
  }

  /** Those of the actors with messages that may start now. */
  first(actors: readonly RunningActor[]): RunningActor[] {
    const ready = actors.filter((actor) => this.startOf(actor) <= this.now);
    const { machine, system } = this.run;
    const priorities = ready.map((actor) =>
      priorityOf(
        machine.timing,
        system.semantics,
        actor.local,
        present(actor.mailbox[this.fronts(actor)[0] ?? 0]).message,
      ),
    );
    const best = Math.min(...priorities);
    return ready.filter((_, index) => priorities[index] === best);
  }

  /** Goes on to the next time at which some actor can start, and raises every clock to it. */
  passTime(): void {
    const next = Math.min(...[...this.run.actors.values()].map((actor) => this.startOf(actor)));
    if (Number.isFinite(next)) this.now = Math.max(this.now, next);
    for (const [actor, clock] of this.clocks) if (clock <= this.now) this.clocks.delete(actor);
  }

  receive(local: OwnedLocal, { message, arrival = 0, deadline = LAST }: QueuedMessage): OwnedStep[] {
    const { machine } = this.run;
    if (deadline < this.now) return [machine.timing.miss(local, message, this.now - deadline)];
    const readsTimes = machine.timing.handlerOf(local, message)?.readsTimes;
    return machine.advance(local, readsTimes ? { ...message, times: [this.now, arrival, deadline] } : message);
  }

  observe(actor: ActorId, event: OwnedEvent): void {
    if (event.kind === "delay") this.clocks.set(actor, this.of(actor) + event.amount);
    else if (event.kind === "create") this.clocks.set(event.child.self, this.of(actor));
  }

  dates(
    sender: ActorId,
    { after = 0, deadline }: Extract<OwnedEvent, { kind: "send" }>,
  ): Pick<QueuedMessage, "arrival" | "deadline"> {
    const clock = this.of(sender);
    return { arrival: clock + after, deadline: deadline === undefined ? undefined : clock + deadline };
  }

  private startOf({ id, mailbox }: RunningActor): number {
    const first = mailbox.reduce((least, { arrival = 0 }) => Math.min(least, arrival), Number.POSITIVE_INFINITY);
    return Math.max(this.of(id), first);
  }
}
