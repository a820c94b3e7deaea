/** Concrete runs of Scala and Java, for `run` and `replay`, and their code, for `ir`. */

import { existsSync } from "node:fs";
import path from "node:path";
import { runFreely } from "../../eval/heap/concrete/replay.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { membersIn } from "../../flow/jvm/members.js";
import { hostOf } from "../../frontends/jvm/host.js";
import { folderOf } from "../../frontends/jvm/plan.js";
import { printMember } from "../../ir/jvm/print.js";
import { type Candidate, candidatesOf } from "../../libraries/akka/systems.js";
import type { Delivery } from "../../mailboxes/delivery.js";
import { Budget } from "../../model/budget.js";
import type { Schedule } from "../../model/traces.js";
import { SourceError } from "../../support/errors.js";
import { displayPath } from "../../support/files.js";
import { startOfFile } from "../../support/location.js";
import { isJvm, type Source } from "../../support/source.js";
import { readFiles } from "../files.js";
import { deliveryOf } from "../options.js";
import { type Outcome, outcomeOf, RUN_STATES, replayOn, type Wanted } from "./outcome.js";

/** A file is read together with the others under a folder. */
function hostAround(source: Source, folder: string | undefined): ReturnType<typeof hostOf> {
  const found = folder === undefined ? [] : readFiles([folder]).sources;
  const others = found.filter(({ file }) => isJvm(file) && file !== displayPath(source.file));
  return hostOf([source, ...others], source.file);
}

async function systemsOf(
  source: Source,
  folder: string | undefined,
): Promise<{ runtime: Runtime; candidates: Candidate[] }> {
  const { project, runtime } = await hostAround(source, folder);
  return { runtime, candidates: candidatesOf(project, [source.file]) };
}

/** Its module, and then all that a run from here may have read. A text that is no file has neither. */
function foldersOf({ file }: Source): (string | undefined)[] {
  if (!existsSync(file)) return [undefined];
  const own = folderOf(file);
  return path.relative(".", file).startsWith("..") || own === "." ? [own] : [own, "."];
}

/** Runs the file's main or, if it has none, its first actor in an environment. */
export async function runJvm(source: Source, seed: number, maxSteps: number, delivery: Delivery): Promise<Outcome> {
  const { runtime, candidates } = await systemsOf(source, foldersOf(source)[0]);
  const [system] = candidates;
  if (!system) throw new SourceError("this file has no main, actor class or behavior", startOfFile(source.file));
  runtime.delivery = delivery;
  const run = runFreely(runtime, system, new Budget(RUN_STATES), seed, maxSteps);
  return outcomeOf(run, system, run.available().length === 0 ? run.stalls : []);
}

export async function replayJvm(source: Source, schedule: Schedule, wanted: Wanted): Promise<Outcome> {
  const { entry, delivery } = schedule;
  // The report may have been written in another folder, which changes the path in a system's name.
  const name = entry?.system.replace(entry.file, () => source.file);
  let outcome: Outcome | undefined;
  for (const folder of foldersOf(source)) {
    const { runtime, candidates } = await systemsOf(source, folder);
    const system = candidates.find((one) => one.name === name);
    runtime.delivery = deliveryOf(delivery);
    const attempt = system && replayOn(runtime, system, schedule, wanted);
    outcome = attempt?.outcome ?? outcome;
    if (attempt?.isShown) break;
  }
  if (!outcome) throw new SourceError(`the system ${entry?.system} is not in this file`, startOfFile(source.file));
  return outcome;
}

/** The code of a file's classes in A-normal form. What cannot be parsed is listed, unless that is all there is. */
export async function printJvm(source: Source): Promise<string> {
  const { project } = await hostAround(source, foldersOf(source)[0]);
  const { file } = source;
  const { unparsed = [], packages = [] } = project.syntaxOf(file) ?? {};
  const [refusal] = project.skipped;
  if (refusal) throw new SourceError(refusal.reason, refusal.location);
  const defines = packages.some(({ members }) => members.some((member) => "modifiers" in member));
  if (unparsed[0] && !defines)
    throw new SourceError(`this cannot be parsed as ${/\.java$/i.test(file) ? "Java" : "Scala"}`, unparsed[0]);
  const gaps = unparsed.map(({ line, column }) => `; the code at ${line}:${column} cannot be parsed\n`);
  const members = membersIn(project, file).map((member) => printMember(member, project.lower(member)));
  return [`; ${file}\n${gaps.join("")}`, ...members].join("\n");
}
