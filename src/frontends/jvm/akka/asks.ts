/** Asks, and the threads that wait for them for ever. */
import { type Actor, Envelope } from "../../../runtime/actor.js";
import { Ask } from "../../../runtime/asks.js";
import { reach } from "../../../runtime/escape.js";
import { Pending } from "../../../runtime/foreign.js";
import type { Site, Thing, Value } from "../../../runtime/heap.js";
import type { Alarm } from "../../../runtime/observations.js";
import { settle } from "../../../runtime/promises.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { known, Unknown } from "../../../runtime/unknown.js";
import { compareLocations } from "../../../support/location.js";
import { enumerate } from "../../../support/words.js";
import { inputType } from "../objects/inputs.js";
import { fieldOf, isInstance, library } from "../objects/instances.js";
import { AkkaActor } from "./actor.js";
import { Eventual } from "./futures.js";

export class Question extends Ask {
  declare data: Ask["data"] & { isAnswered: boolean };

  static put(runtime: Runtime, target: Actor): Question {
    const { at: site, owner: asker } = runtime;
    const rest = { word: "ask", sends: undefined, tag: "", stage: "waiting", timer: undefined } as const;
    const ask = new Question(runtime, { site, future: new Eventual(runtime), asker, target, ...rest });
    ask.data.isAnswered = false;
    runtime.assume("an ask does not time out while its reply can still come");
    for (const rule of ["unanswered-ask", "deadlock"]) runtime.observations.check(rule, site);
    const { asks } = runtime.world.edit();
    asks.splice(asks.findLastIndex((other) => other.site.uid <= site.uid) + 1, 0, ask);
    return ask;
  }

  answer(runtime: Runtime, letter: Envelope): void {
    const { future, asker, isAnswered } = this.data;
    const message = known(letter.data.message);
    if (isAnswered && letter.isChecked) {
      // An abstract mailbox repeats a request, and so its reply.
      const onlyIfConfirmed = runtime.precision.mailbox !== undefined;
      if (onlyIfConfirmed) runtime.assume("an ask is answered at most once, unless a run shows a second reply");
      const related = [{ ...this.site.span, message: "the ask is here" }];
      runtime.alarm({
        rule: "dead-letter",
        location: letter.data.site.span,
        message: `${letter.name} is sent to an ask that has its answer already`,
        related,
        onlyIfConfirmed,
      });
    }
    if (!this.isLive) return;
    runtime.tell(runtime.at, () => ({
      kind: "access",
      step: `answers the ask of ${asker?.name ?? "main"} with ${letter.name}`,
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

  override answerLater(runtime: Runtime): void {
    const { future, asker: owner, site } = this.data;
    this.close(runtime);
    const type = inputType(library(runtime, "scala.Any").type);
    runtime.world
      .edit()
      .pending.push(new Pending({ heap: runtime.heap, at: site }, { future, owner, site, outside: false, type }));
  }
}

/** Another finding says why the asks among these values get no reply. */
export function explainAsks(runtime: Runtime, values: readonly Value[]): void {
  if (runtime.world.data.asks.length === 0) return;
  const parts = values.flatMap((value) =>
    value instanceof Envelope ? [value.data.message, value.data.sender] : [value],
  );
  for (const thing of reach(
    runtime,
    parts.filter((part) => !(part instanceof Unknown)),
    false,
  ))
    if (thing instanceof Ask) thing.reach("explained");
}

function waitOf(actor: Actor | undefined): Site | undefined {
  return actor instanceof AkkaActor ? actor.data.strand.waitSite : undefined;
}

/** Whether the actor blocks on this ask, or on a future that is made from it. */
function blocksOn(runtime: Runtime, ask: Ask): boolean {
  const { asker, future } = ask.data;
  const awaited = asker instanceof AkkaActor && waitOf(asker) ? asker.data.strand.data.awaited : undefined;
  return awaited !== undefined && reach(runtime, [future], true, true).has(awaited);
}

/** The blocked actors that have the message of an ask, waiting or in hand. It may have been passed on. */
function holdersOf(runtime: Runtime, ask: Ask): AkkaActor[] {
  const blocked = runtime.world.data.actors.filter((actor): actor is AkkaActor => waitOf(actor) !== undefined);
  const needed = new Set<Thing>([ask]);
  // The reply to one ask may be piped from that to another.
  for (const one of needed)
    for (const other of runtime.world.data.asks)
      if (!needed.has(other) && reach(runtime, [other.data.future], true, true).has(one)) needed.add(other);
  const holds = ({ data }: Envelope): boolean =>
    [data.sender, ...reach(runtime, [data.message], false)].some((part) => needed.has(part as Thing));
  return blocked.filter(({ waiting, data: { current } }) => waiting.some(holds) || (current && holds(current)));
}

/** The faults of the asks that wait, if they wait for ever. */
export function stalledWaits(runtime: Runtime): Alarm[] {
  const { asks } = runtime.world.data;
  const blocking = asks.filter((ask) => blocksOn(runtime, ask));
  const cycleFrom = (chain: readonly Ask[]): readonly Ask[] | undefined => {
    const holders: (Actor | undefined)[] = holdersOf(runtime, chain.at(-1) as Ask);
    if (holders.includes(chain[0]?.data.asker)) return chain;
    for (const next of blocking.filter((ask) => holders.includes(ask.data.asker) && !chain.includes(ask))) {
      const cycle = cycleFrom([...chain, next]);
      if (cycle) return cycle;
    }
    return undefined;
  };
  const deadlocks = blocking.flatMap((ask): Alarm[] => {
    const waits = (cycleFrom([ask]) ?? []).map(({ site, data: { asker, target } }) => ({
      ask: site.span,
      wait: (waitOf(asker) ?? site).span,
      text: `${asker?.name} blocks on an ask to ${target === asker ? "itself" : target.name}`,
    }));
    const [first, ...others] = waits.sort(
      (a, b) => compareLocations(a.wait, b.wait) || a.text.localeCompare(b.text, "en"),
    );
    if (!first) return [];
    const asked = waits
      .filter((one) => one.ask.line !== one.wait.line)
      .map((one) => ({ ...one.ask, message: "the ask is sent here" }));
    const related = [...others.map(({ wait, text }) => ({ ...wait, message: text })), ...asked];
    const message = `${enumerate(
      waits.map(({ text }) => text),
      "and",
    )}, and an actor handles no message while it blocks`;
    return [{ rule: "deadlock", location: first.wait, message, related }];
  });
  // An ask that waits behind another wait is that wait's fault.
  const isBehind = (ask: Ask): boolean =>
    holdersOf(runtime, ask).length > 0 || asks.some((other) => other !== ask && other.data.asker === ask.data.target);
  const kept = deadlocks.length > 0 ? [] : asks.filter((ask) => ask.data.stage === "handled" && !isBehind(ask));
  return [...deadlocks, ...kept.map((ask) => ask.unanswered())];
}
