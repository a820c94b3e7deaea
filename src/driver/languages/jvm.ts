/** Analyzes one module of Scala and Java files. */

import type { Routine } from "../../eval/heap/link.js";
import { callNamesOf } from "../../flow/jvm/call-names.js";
import { findIgnoredActions } from "../../flow/jvm/ignored-actions.js";
import { isTestCode } from "../../flow/jvm/test-code.js";
import { findUnreached } from "../../flow/jvm/unreached.js";
import { hostOf } from "../../frontends/jvm/host.js";
import { candidatesOf } from "../../libraries/akka/systems.js";
import { akkaWording } from "../../libraries/akka/wording.js";
import { infoOf } from "../../libraries/jvm/calls/functions.js";
import { isReliableFifo } from "../../mailboxes/delivery.js";
import type { AlarmKind } from "../../model/alarms.js";
import type { Skipped } from "../../model/losses.js";
import { withCallNames } from "../../rules/call-names.js";
import { isWhole } from "../../search/knowledge.js";
import { remember } from "../../support/collections.js";
import { causeOf, present, UsageError } from "../../support/errors.js";
import { type Location, startOfFile } from "../../support/location.js";
import { isJvm, type Source } from "../../support/source.js";
import type { Analysis } from "../analyze.js";
import type { Files } from "../files.js";
import { DEFAULT_MAX_STATES, deliveryOf, type LintOptions } from "../options.js";
import type { OpenUnit } from "../units.js";
import { applicationOf, NO_APPLICATION } from "./application.js";
import { doubtWitnesses, HeapUnit, hasActors, isRejected, logsOf, WITHOUT_PARENT } from "./heap-unit.js";
import { actorsOfModule, type SearchedSystem, withProtocols } from "./protocol-systems.js";

const OF_THE_SOURCE: readonly AlarmKind[] = ["outside-turn", "dropped-action"];

/** The units of a run get one list, so that they can share what is made of it. */
const jvmSources = new WeakMap<Files, Source[]>();

export async function openModule(own: readonly string[], files: Files, options: LintOptions): Promise<OpenUnit> {
  const sources = remember(jvmSources, files, () => files.sources.filter(({ file }) => isJvm(file)));
  const skipped: Skipped[] = [];
  const application = await applicationOf(sources, options.maxStates ?? DEFAULT_MAX_STATES).catch((error) => {
    skipped.push({
      reason: `internal fault in actor-lint: ${causeOf(error)}`,
      location: startOfFile(present(sources[0]).file),
    });
    return NO_APPLICATION;
  });
  const host = await hostOf(sources, present(own[0]));
  host.ownMessages = application.ownMessages;
  const { project, runtime } = host;
  /** The names in the files of the mains that were not followed all the way. */
  const doubted = new Set<string>();
  const isAsked = options.mailbox === undefined || options.mailbox === "auto";
  const ownActors = actorsOfModule(application, own, sources);
  const actors = isAsked && isReliableFifo(deliveryOf(options.delivery)) ? ownActors : [];
  const unit = new HeapUnit(runtime, options, akkaWording(runtime), actors.length > 0);
  const covered = new Set<string>();
  const entered = new Set<Routine>();
  const searched: SearchedSystem[] = [];
  const isTest = ({ file }: Location): boolean =>
    project.sources.has(file) && isTestCode(present(project.sources.get(file)));
  const candidates = [...candidatesOf(project, own)];
  for (const candidate of candidates) {
    if (covered.has(candidate.place)) continue;
    try {
      const isDoubtful = doubted.has(candidate.owner.name);
      const open = (given: LintOptions, plain: boolean): Analysis => {
        host.isDoubtful = isDoubtful;
        return unit.open(candidate, given, plain);
      };
      const doubt = (analysis: Analysis): Analysis =>
        doubtWitnesses(analysis, isTest, () => (candidate.isChild ? WITHOUT_PARENT : undefined), OF_THE_SOURCE);
      const analysis = open(options, false);
      const { knowledge } = analysis.portfolio;
      if (hasActors(analysis) || knowledge.finished.length === 0) analysis.run();
      for (const { routines } of logsOf(knowledge.searches)) for (const routine of routines) entered.add(routine);
      if (!hasActors(analysis) && !isRejected(analysis)) continue;
      const analyze: SearchedSystem["analyze"] = (given, plain) => doubt(open(given, plain).run());
      const places = new Set(logsOf(knowledge.finished).flatMap((log) => [...log.covered]));
      searched.push({
        started: candidates.flatMap(({ place, owner }) => (places.has(place) ? owner.qualified : [])),
        owner: candidate.owner.qualified,
        isMain: candidate.kind === "main",
        conclusion: doubt(analysis).conclusion(),
        analyze,
      });
      if (candidate.kind === "main" && !knowledge.finished.some(isWhole))
        for (const name of project.sources.get(candidate.location.file)?.text.match(/\w+/g) ?? []) doubted.add(name);
      // An actor that only an unfinished search has reached gets a system of its own.
      for (const place of places) covered.add(place);
    } catch (error) {
      if (error instanceof UsageError) throw error;
      skipped.push({ reason: `internal fault in actor-lint: ${causeOf(error)}`, location: candidate.location });
    }
  }
  for (const { conclusion, analyze } of withProtocols(searched, actors)) unit.add(conclusion, analyze);
  // A race does not depend on the mailboxes or on the order of delivery.
  for (const { alarm, standing } of actors === ownActors ? [] : ownActors.flatMap(({ alarms }) => alarms))
    if (alarm.kind === "outside-turn") unit.addEvident(alarm.location.file, [alarm], standing);
  const nodes = [
    ...[...entered].map((routine) => infoOf(routine).node),
    ...(actors.length > 0 ? application.entered : []),
  ];
  for (const file of own) {
    const { classes } = project.load(present(project.sources.get(file)));
    unit.addEvident(file, findIgnoredActions(classes));
    if (!isTestCode(present(project.sources.get(file)))) skipped.push(...findUnreached(project, classes, nodes));
  }
  for (const { syntax } of project.parsed) {
    const isNeeded = syntax !== undefined && own.includes(syntax.file);
    for (const location of isNeeded ? syntax.unparsed : []) {
      const { line, endLine } = location;
      skipped.push({
        reason: `${line === endLine ? `line ${line}` : `lines ${line} to ${endLine}`} cannot be parsed`,
        location,
        part: true,
      });
    }
  }
  const nameAt = callNamesOf(project);
  return unit.close({
    findings: unit.findings.map((finding) => withCallNames(finding, nameAt)),
    systems: unit.systems,
    losses: unit.losses,
    liveHandlers: unit.liveHandlers,
    skipped: [...skipped, ...project.skipped],
  });
}
