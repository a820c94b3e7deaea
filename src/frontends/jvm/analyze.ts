/** Analyzes one module of Scala and Java files. */
import type { Files } from "../../files.js";
import type { LintOptions } from "../../options.js";
import type { Skipped } from "../../report/model.js";
import { findingOf } from "../../runtime/search/conclusion.js";
import { type Analysis, Linting } from "../../runtime/search/linting.js";
import type { Search } from "../../runtime/search/search.js";
import { isJvm, type Source } from "../../source.js";
import { remember } from "../../support/collections.js";
import { causeOf, present, UsageError } from "../../support/errors.js";
import { withCallNames } from "./chains.js";
import { findEscapes } from "./escaped-context.js";
import { hostOf } from "./host.js";
import { findIgnoredActions } from "./ignored-actions.js";
import { candidatesOf } from "./systems.js";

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
  const skipped: Skipped[] = [];
  const isEmpty = ({ observations }: Search): boolean => observations.populations.size === 0;
  for (const candidate of candidatesOf(project, own)) {
    if (covered.has(candidate.place)) continue;
    try {
      host.isDoubtful = doubted.has(candidate.owner.name);
      const ladder = linting.ladderOf(candidate);
      const first = ladder.begin();
      if (!isEmpty(first) || !first.finished) ladder.run();
      const isRejected = [...ladder.witnesses.values()].some(({ alarm }) => alarm.isMisuse);
      if (ladder.searches.every(isEmpty) && !isRejected) continue;
      const { shortfall } = linting.report(ladder);
      if (candidate.kind === "main" && shortfall)
        for (const name of project.sources.get(candidate.location.file)?.text.match(/\w+/g) ?? []) doubted.add(name);
      // An actor that only an unfinished search has reached gets a system of its own.
      for (const { observations } of ladder.finished) for (const place of observations.covered) covered.add(place);
    } catch (error) {
      if (error instanceof UsageError) throw error;
      skipped.push({ reason: `internal fault in actor-lint: ${causeOf(error)}`, location: candidate.location });
    }
  }
  for (const file of own) {
    const { classes } = project.load(present(project.sources.get(file)));
    const system = (linting.systems.find(({ location }) => location.file === file) ?? linting.systems[0])?.name ?? file;
    for (const alarm of [...findEscapes(classes), ...findIgnoredActions(classes)])
      linting.add(findingOf(alarm, system));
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
  return {
    findings: withCallNames(project, linting.findings),
    systems: linting.systems,
    losses: linting.losses,
    skipped: [...skipped, ...project.skipped],
  };
}
