/** A witness as data that outlives the process: actors go by their names in the trace. */
import type { Literal } from "../../../ir/ir.js";
import { parseNumber, writeLiteral } from "../../../ir/literals.js";
import { showDelivery } from "../../../mailboxes/delivery.js";
import { type Budget, withinBudget } from "../../../model/budget.js";
import type { Schedule } from "../../../model/traces.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import type { IsolatedActors } from "../actor-system.js";
import { Execution } from "./execution.js";

/** `loopStart` is the entry of the log at which a cycle that violates a property begins. */
export function scheduleOf(run: Execution, loopStart?: number): Schedule {
  return {
    delivery: showDelivery(run.system.delivery),
    ...(run.turnMonitor && !run.system.wholeTurns && { splitTurns: true }),
    ...(loopStart !== undefined && { cycle: run.log.slice(0, loopStart).filter(({ choice }) => choice).length }),
    moves: run.choices.map((choice) => ({ ...choice, actor: present(run.actors.get(choice.actor)).name })),
    inputs: run.inputs.map(({ actor, value }) => ({
      actor: actor.name,
      value: value.kind === "boolean" ? value.value : writeLiteral(value),
    })),
  };
}

/** Makes the moves of a schedule, as far as the program allows them. */
export function runSchedule(system: IsolatedActors, { moves, inputs }: Schedule, budget: Budget): Execution {
  const values = new Map<string, (Literal | undefined)[]>();
  for (const { actor, value } of inputs) {
    remember(values, actor, () => []).push(
      typeof value === "boolean" ? { kind: "boolean", value } : parseNumber(value),
    );
  }
  const run = new Execution(system, ({ actor, index }) => values.get(actor.name)?.[index], budget);
  withinBudget(() =>
    moves.every((move) => {
      const actor = [...run.actors.values()].find(({ name }) => name === move.actor);
      return actor !== undefined && run.perform({ ...move, actor: actor.id });
    }),
  );
  return run;
}
