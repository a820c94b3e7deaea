/** Concrete runs of a script, for `run` and `replay`. */

import { runFreely } from "../../eval/heap/concrete/replay.js";
import { workspaceOf } from "../../frontends/typescript/workspace.js";
import type { Program } from "../../ir/ir.js";
import type { Library } from "../../libraries/classes/library.js";
import { type Delivery, showDelivery } from "../../mailboxes/delivery.js";
import { Budget } from "../../model/budget.js";
import type { Schedule } from "../../model/traces.js";
import { invalid } from "../../support/arguments.js";
import { present, SourceError } from "../../support/errors.js";
import { startOfFile } from "../../support/location.js";
import type { Source } from "../../support/source.js";
import { deliveryOf } from "../options.js";
import { type Outcome, outcomeOf, RUN_STATES, replayOn, type Wanted } from "./outcome.js";

export async function lowerScript(source: Source): Promise<Program> {
  return present((await workspaceOf(source)).host.project.lowered(source.file)).program;
}

/** Runs the file as a script or, if that starts no actor, its first machine or actor in an environment. */
export async function runScript(
  source: Source,
  seed: number,
  maxSteps: number,
  delivery: Delivery,
  libraries?: readonly Library[],
): Promise<Outcome> {
  const workspace = await workspaceOf(source, libraries);
  workspace.runtime.delivery = delivery;
  let first: Outcome | undefined;
  for (const candidate of workspace.candidates.filter(
    ({ kind, location }) => kind !== "starter" && location.file === source.file,
  )) {
    workspace.select(candidate);
    const run = runFreely(workspace.runtime, candidate, new Budget(RUN_STATES), seed, maxSteps);
    if (run.observations.hasLost(({ kind }) => kind === "option"))
      invalid("delivery", showDelivery(delivery), "fifo, since XState processes its events synchronously");
    const outcome = outcomeOf(run, candidate, run.available().length === 0 ? run.stalls : []);
    if (run.observations.populations.size > 0) return outcome;
    first ??= outcome;
  }
  return first ?? { trace: [], findings: [], finished: true };
}

export async function replayScript(
  source: Source,
  schedule: Schedule,
  wanted: Wanted,
  libraries?: readonly Library[],
): Promise<Outcome> {
  const workspace = await workspaceOf(source, libraries);
  const { entry, delivery } = schedule;
  // The report may have been written in another folder, which changes the path in a system's name.
  const name = entry?.system.replace(entry.file, () => source.file);
  const candidate = workspace.candidates.find((one) => one.name === name);
  if (!candidate) throw new SourceError(`the system ${entry?.system} is not in this file`, startOfFile(source.file));
  workspace.select(candidate, { reachesChildren: true });
  workspace.runtime.delivery = deliveryOf(delivery);
  return replayOn(workspace.runtime, candidate, schedule, wanted).outcome;
}
