/** Analyzes one module of Scala and Java files. */

import type { Routine } from "../../eval/heap/link.js";
import { ONLY_IN_TEST, WITHOUT_PARENT } from "../../eval/heap/search/doubts.js";
import type { Ladder } from "../../eval/heap/search/ladder.js";
import { type Analysis, Linting } from "../../eval/heap/search/linting.js";
import type { Search } from "../../eval/heap/search/search.js";
import { callNamesOf } from "../../flow/jvm/call-names.js";
import { findEscapes } from "../../flow/jvm/escaped-context.js";
import { findIgnoredActions } from "../../flow/jvm/ignored-actions.js";
import { isTestCode } from "../../flow/jvm/test-code.js";
import { findUnreached } from "../../flow/jvm/unreached.js";
import { hostOf } from "../../frontends/jvm/host.js";
import type { Project } from "../../frontends/jvm/names/project.js";
import { type Candidate, candidatesOf } from "../../libraries/akka/systems.js";
import { infoOf } from "../../libraries/jvm/calls/functions.js";
import type { AlarmKind } from "../../model/alarms.js";
import type { Skipped } from "../../model/losses.js";
import { withCallNames } from "../../rules/call-names.js";
import { remember } from "../../support/collections.js";
import { causeOf, present, UsageError } from "../../support/errors.js";
import { isJvm, type Source } from "../../support/source.js";
import type { Files } from "../files.js";
import type { LintOptions } from "../options.js";

/** The units of a run get one list, so that they can share what is made of it. */
const jvmSources = new WeakMap<Files, Source[]>();

export async function analyzeModule(own: readonly string[], files: Files, options: LintOptions): Promise<Analysis> {
  const host = await hostOf(
    remember(jvmSources, files, () => files.sources.filter(({ file }) => isJvm(file))),
    present(own[0]),
  );
  const { project, runtime } = host;
  /** The names in the files of the mains that were not followed all the way. */
  const doubted = new Set<string>();
  const linting = new Linting(runtime, options, "ordered");
  const covered = new Set<string>();
  const entered = new Set<Routine>();
  const skipped: Skipped[] = [];
  const isEmpty = ({ observations }: Search): boolean => observations.populations.size === 0;
  for (const candidate of candidatesOf(project, own)) {
    if (covered.has(candidate.place)) continue;
    try {
      host.isDoubtful = doubted.has(candidate.owner.name);
      const ladder = linting.ladderOf(candidate);
      const first = ladder.begin();
      if (!isEmpty(first) || !first.finished) ladder.run();
      for (const { observations } of ladder.searches) for (const routine of observations.routines) entered.add(routine);
      const isRejected = [...ladder.witnesses.values()].some(({ alarm }) => alarm.isMisuse);
      if (ladder.searches.every(isEmpty) && !isRejected) continue;
      doubtWitnesses(project, candidate, ladder);
      linting.report(ladder);
      if (candidate.kind === "main" && ladder.finished.every(({ observations }) => observations.missesRuns))
        for (const name of project.sources.get(candidate.location.file)?.text.match(/\w+/g) ?? []) doubted.add(name);
      // An actor that only an unfinished search has reached gets a system of its own.
      for (const { observations } of ladder.finished) for (const place of observations.covered) covered.add(place);
    } catch (error) {
      if (error instanceof UsageError) throw error;
      skipped.push({ reason: `internal fault in actor-lint: ${causeOf(error)}`, location: candidate.location });
    }
  }
  const nodes = [...entered].map((routine) => infoOf(routine).node);
  for (const file of own) {
    const { classes } = project.load(present(project.sources.get(file)));
    const system = (linting.systems.find(({ location }) => location.file === file) ?? linting.systems[0])?.name ?? file;
    linting.addEvident(system, [...findEscapes(classes), ...findIgnoredActions(classes)]);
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
  return {
    findings: linting.findings.map((finding) => withCallNames(finding, nameAt)),
    systems: linting.systems,
    losses: linting.losses,
    skipped: [...skipped, ...project.skipped],
  };
}

/** These are faults of the code itself, whoever starts the actor and whatever it is sent. */
const OF_THE_SOURCE: readonly AlarmKind[] = ["outside-turn", "dropped-action"];

/** A run counts only if the program can make it, which a test or a child without its parent does not show. */
function doubtWitnesses({ sources }: Project, { location, isChild }: Candidate, { witnesses }: Ladder): void {
  const isInTest = (file: string): boolean => {
    const source = sources.get(file);
    return source !== undefined && isTestCode(source);
  };
  for (const [key, witness] of witnesses) {
    const { kind, isMisuse, location: place } = witness.alarm;
    if (isMisuse || OF_THE_SOURCE.includes(kind)) continue;
    if (isInTest(location.file) && !isInTest(place.file)) witnesses.set(key, { ...witness, doubt: ONLY_IN_TEST });
    else if (isChild) witnesses.set(key, { ...witness, doubt: WITHOUT_PARENT });
  }
}
