import type { Valuation } from "../../../model/actor-machine.js";
import { livenessOf } from "../../../model/actor-system.js";
import type { Alarm } from "../../../model/alarms.js";
import { quiescence } from "../../../model/event-alarms.js";
import type { ActorId } from "../../../model/identities.js";
import type { Claim } from "../../../model/turns.js";
import { CLAIM, claimOf, outranks } from "../../../model/turns.js";
import { present } from "../../../support/errors.js";
import { compareText } from "../../../support/location.js";
import type { Execution, RunningActor } from "./execution.js";

/** A state of a run between two turns. */
export interface TurnBoundary {
  /** The length of the log. */
  readonly at: number;
  readonly valuation: Valuation | undefined;
  /** Only if a property needs a cycle: equal for equal states, and the actors that can move. */
  readonly state: string | undefined;
  readonly enabled: readonly ActorId[];
}

/** Keeps the turns of a concrete run whole, and checks the states between them. */
export class TurnMonitor {
  readonly rests: TurnBoundary[] = [];
  private readonly seeksCycles: boolean;

  constructor(private readonly run: Execution) {
    this.seeksCycles = livenessOf(run.system).length > 0;
  }

  /** The actor that goes on before all others. */
  holder(): RunningActor | undefined {
    let best: Claim = CLAIM.none;
    let holder: RunningActor | undefined;
    for (const actor of this.run.actors.values()) {
      const claim = claimOf(actor.local, this.run.system.wholeTurns);
      if (outranks(claim, best)) [best, holder] = [claim, actor];
    }
    return holder;
  }

  /** An actor that may go on, with something that no schedule decides. */
  quiet(): RunningActor | undefined {
    const holder = this.holder();
    const candidates = holder ? [holder] : this.run.system.wholeTurns ? [] : [...this.run.actors.values()];
    return candidates.find(({ local: { pending } }) => ["create", "delay", "compute"].includes(pending.kind));
  }

  /** What is wrong with the present state, which has no holder. */
  check(): readonly Alarm[] {
    const { log, system } = this.run;
    if (this.rests.at(-1)?.at === log.length) return [];
    const actors = [...this.run.actors.values()];
    const valuation = this.run.machine.propositions?.evaluate(
      (site) => present(actors.find(({ id }) => id.site === site)).local,
    );
    const state = this.seeksCycles ? actors.map((actor) => this.stateOf(actor)).join("|") : undefined;
    const enabled = this.seeksCycles ? this.run.enabled().map(({ id }) => id) : [];
    this.rests.push({ at: log.length, valuation, state, enabled });
    const idle = actors.every(({ local, mailbox }) => local.pending.kind === "receive" && mailbox.length === 0);
    return [
      ...(valuation?.alarms ?? []),
      ...(idle && system.code.program.semantics.rest ? [quiescence(system.code.program.main.span)] : []),
    ];
  }

  /** Leaves out where each message was sent, and any order that the delivery does not keep. */
  private stateOf({ local, mailbox }: RunningActor): string {
    const { order } = this.run.system.delivery;
    const messages = mailbox.map(({ message: { tag, sender, payload } }) => {
      const text = `${sender?.id} ${tag} ${payload.map(({ id }) => id)}`;
      return { text, channel: order === "fifo" ? "" : order === "pairwise" ? `${sender?.id}` : text };
    });
    return [local.id, ...messages.sort((a, b) => compareText(a.channel, b.channel)).map(({ text }) => text)].join(";");
  }
}
