/** Leads a concrete run: under a scheduler, or along an abstract path. */
import type { Literal } from "../../../ir/ir.js";
import type { PathStep } from "../../../model/events.js";
import { isObservable } from "../../../model/events.js";
import type { ActorId } from "../../../model/identities.js";
import type { Scheduler } from "../../../model/runs.js";
import type { ActorSite } from "../../../model/sites.js";
import { remember, seededRandom } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import type { OwnedEvent } from "../events.js";
import { ownedPath } from "../events.js";
import { isBoolean } from "../inputs.js";
import type { OwnedValue } from "../values.js";
import { type Execution, PAUSE_COST, type RunningActor, type SchedulerChoice, type Supply } from "./execution.js";

/** How much quiet work an actor may do for one choice, before another actor gets a turn. */
const PATIENCE = 200;

/**
 * Makes at most `steps` choices, and stops early when nothing is left to do, when `done` says so, or when actors have
 * run out of patience `maxStalls` times. Tells whether it was the steps that ran out.
 */
export function drive(
  execution: Execution,
  scheduler: Scheduler,
  steps: number | ((actors: number) => number),
  done?: () => boolean,
  maxStalls = 3,
): boolean {
  for (let step = 0, stalls = 0; stalls < maxStalls && !done?.(); step++) {
    const enabled = execution.enabled();
    if (enabled.length === 0 || step >= (typeof steps === "number" ? steps : steps(execution.actors.size)))
      return enabled.length > 0;
    const choice = choose(execution, scheduler, enabled);
    if (!execution.perform(choice, PATIENCE) && execution.actors.get(choice.actor)?.local.frame) stalls++;
  }
  return false;
}

function choose(execution: Execution, scheduler: Scheduler, enabled: readonly RunningActor[]): SchedulerChoice {
  const actor = scheduler.pick(enabled);
  if (!scheduler.draw) return { actor: actor.id };
  const take = scheduler.draw(actor.mailbox.length);
  return {
    actor: actor.id,
    take: execution.mayTake(actor, take) ? take : undefined,
    lose: scheduler.draw(6) === 0,
    repeat: scheduler.draw(6) === 0,
  };
}

/** Small numbers, and now and then one next to a constant of the program. */
export function randomInputs(seed: number, constants: readonly number[]): Supply {
  const random = seededRandom(~seed);
  return ({ site }) => {
    if (isBoolean(site)) return { kind: "boolean", value: random(2) === 0 };
    if (site.operands.length > 0) return { kind: "integer", value: BigInt(random(2 ** 30)) };
    const near =
      constants.length > 0 && random(3) === 0
        ? present(constants[random(constants.length)]) + random(3) - 1
        : undefined;
    return { kind: "integer", value: BigInt(near ?? random(8)) };
  };
}

/** Makes the choices of an abstract path, as far as the concrete run allows them. */
export function follow(execution: Execution, path: readonly PathStep[], done: () => boolean): void {
  const pauses = path.filter(({ next }) => next.pending.kind === "compute").length;
  const creates = path.reduce((sum, { events }) => sum + events.filter(({ kind }) => kind === "create").length, 0);
  const patience = PATIENCE + (PAUSE_COST + 1) * pauses + creates;
  for (const { actor: id, events, repeat, due } of ownedPath(path)) {
    for (const event of events) {
      if (done()) return;
      if (!isObservable(event)) continue;
      const actor = id.summary
        ? execution.enabled().find((other) => other.id.site === id.site)
        : execution.actors.get(id);
      if (!actor) continue;
      const take =
        event.kind === "receive" || event.kind === "miss" ? bestMatch(execution, actor, event.message, due) : 0;
      const choice = { actor: actor.id, take, repeat, lose: event.kind === "send" && event.lost };
      // An actor that is still computing has left the path for good.
      if (!execution.perform(choice, patience) && actor.local.frame) return;
    }
  }
}

/** The position of the message that is most like the abstract one, among those that the actor may take. */
function bestMatch(
  execution: Execution,
  actor: RunningActor,
  wanted: Extract<OwnedEvent, { kind: "receive" }>["message"],
  due: number | undefined,
): number {
  const { system, clocks } = execution;
  if (system.delivery.order === "fifo" && !clocks) return 0;
  const bySite = system.code.program.semantics.envelope === undefined;
  const scores = actor.mailbox.map(({ message, deadline }, position) => {
    const sameSite = message.site === wanted.site;
    if (!(bySite ? sameSite : message.tag === wanted.tag) || !execution.mayTake(actor, position)) return 0;
    const alike = message.payload.filter((value, index) => isAlike(value, wanted.payload[index]));
    const sameDeadline = clocks && deadline === (due === undefined ? undefined : clocks.now + due);
    return 1 + alike.length + Number(message.sender === wanted.sender) + (sameDeadline ? 1 : 0) + (sameSite ? 0.5 : 0);
  });
  return scores.reduce((best, score, position) => (score > (scores[best] ?? 0) ? position : best), 0);
}

/** Whether two values of different machines are known to be equal. */
function isAlike(value: OwnedValue, other: OwnedValue | undefined): boolean {
  if (value.kind === "actor") return other?.kind === "actor" && other.actor === value.actor;
  if (value.kind === "record")
    return other?.kind === "record" && value.fields.every((field, index) => isAlike(field, other.fields[index]));
  if (value.kind === "void") return other?.kind === "void";
  return "value" in value && other !== undefined && "value" in other && other.value === value.value;
}

/** The inputs that an abstract path read, for each actor in order. Of a range, it takes the number nearest to `near`. */
export function inputsOf(path: readonly PathStep[], near = 0): Supply {
  const inputs = new Map<ActorId | ActorSite, (Literal | undefined)[]>();
  for (const { actor, events } of ownedPath(path)) {
    for (const event of events) {
      if (event.kind !== "input") continue;
      const { value } = event;
      const nearest = value.kind === "range" && BigInt(Math.min(Math.max(near, value.low), value.high));
      const literal: Literal | undefined =
        nearest !== false ? { kind: "integer", value: nearest } : "value" in value ? value : undefined;
      remember(inputs, actor.summary ? actor.site : actor, () => []).push(literal);
    }
  }
  return ({ actor, index }) => (inputs.get(actor.id) ?? inputs.get(actor.id.site))?.[index];
}
