/** Asks, and their replies. */
import type { Actor, Envelope } from "../../eval/heap/actor.js";
import { Ask } from "../../eval/heap/asks.js";
import { Pending } from "../../eval/heap/foreign.js";
import { settle } from "../../eval/heap/promises.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { known } from "../../eval/heap/unknown.js";
import { inputType } from "../jvm/objects/inputs.js";
import { fieldOf, isInstance, library } from "../jvm/objects/instances.js";
import { JvmFuture } from "../jvm/threads/futures.js";

export class AkkaAsk extends Ask {
  declare data: Ask["data"] & { isAnswered: boolean };

  static create(runtime: Runtime, target: Actor): AkkaAsk {
    const { at: site, owner: asker } = runtime;
    const rest = { word: "ask", sends: undefined, tag: "", stage: "waiting", timer: undefined } as const;
    const ask = new AkkaAsk(runtime, { site, future: new JvmFuture(runtime), asker, target, ...rest });
    ask.data.isAnswered = false;
    runtime.assume("an ask does not time out, so the code for that case is not checked");
    for (const kind of ["no-reply", "wait-cycle"] as const) runtime.observations.check(kind, site);
    const { asks } = runtime.world.edit();
    asks.splice(asks.findLastIndex((other) => other.site.uid <= site.uid) + 1, 0, ask);
    return ask;
  }

  answer(runtime: Runtime, envelope: Envelope): void {
    const { future, asker, isAnswered } = this.data;
    const message = known(envelope.data.message);
    if (isAnswered && envelope.isChecked) {
      // An abstract mailbox repeats a request, and so its reply.
      const onlyIfConfirmed = runtime.precision.mailbox !== undefined;
      if (onlyIfConfirmed) runtime.assume("an ask is answered at most once, unless a run shows a second reply");
      const sent = { location: envelope.data.site.span, tag: envelope.name };
      runtime.alarm({ kind: "undelivered", cause: "answered", ...sent, ask: this.site.span, onlyIfConfirmed });
    }
    // Which of two threads comes second is not known where each is run alone.
    if (isAnswered && runtime.journal?.isTask) runtime.journal.recorder.doubt();
    if (!this.isLive) return;
    runtime.tell(runtime.at, () => ({
      kind: "access",
      step: `answers the ask of ${asker?.name ?? "main"} with ${envelope.name}`,
    }));
    this.close(runtime);
    Object.assign(this.edit(), { isAnswered: true });
    const status =
      isInstance(message) && /^akka\.actor\.Status\./.test(message.data.type.qualified)
        ? message.data.type.name
        : undefined;
    const value = status ? fieldOf(message, status === "Failure" ? "cause" : "status") : message;
    settle(runtime, future, { ok: status !== "Failure", value, site: runtime.at });
  }

  /** The code for a timeout is not checked. */
  override expire(runtime: Runtime): void {
    this.close(runtime);
  }

  override answerLater(runtime: Runtime): void {
    const { future, asker: owner, site } = this.data;
    this.close(runtime);
    const type = inputType(library(runtime, "scala.Any").type);
    runtime.world
      .edit()
      .pending.push(new Pending({ heap: runtime.heap, at: site }, { future, owner, site, outside: false, type }));
  }
}
