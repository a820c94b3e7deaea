/** A wrong or imprecise answer, as one test of what holds today and one that fails until it is mended. */
import { describe, expect, test } from "vitest";
import { type Finding, type LintOptions, lintSources, type Report } from "../../src/index.js";

interface KnownMiss {
  /** The text of each file. */
  files: Record<string, string>;
  options?: LintOptions;
  /** The findings that the program should get, and those that it gets, each as `verdict rule line`. */
  right: string[];
  today: string[];
  /** Only findings of this rule are compared. By default, all errors and warnings are. */
  rule?: string;
  /** Words of the assumption by which the report admits the miss. */
  assumes?: string;
  /** A rule of which no check is counted as proved. */
  unproved?: string;
}

export function knownMiss(name: string, { files, options, right, today, rule, assumes, unproved }: KnownMiss) {
  let pending: Promise<Report> | undefined;
  const report = () => {
    const sources = Object.entries(files).map(([file, text]) => ({ file, text }));
    pending ??= lintSources(sources, { jobs: 1, maxStates: 5000, ...options });
    return pending;
  };
  const isCompared = (finding: Finding) => (rule ? finding.rule === rule : finding.level !== "note");
  const verdicts = ({ findings }: Report) => [
    ...new Set(findings.filter(isCompared).map((one) => `${one.verdict} ${one.rule} ${one.location.line}`)),
  ];

  describe(name, () => {
    // A test that is expected to fail would pass on a crash too, or on a program that is not read. This one would not.
    test("today", async () => {
      const { systems, skipped } = await report();
      expect([skipped, systems.length > 0]).toEqual([[], true]);
      expect(verdicts(await report())).toEqual(today);
      const assumptions = systems.flatMap((system) => system.assumptions.map(({ message }) => message));
      if (assumes) expect(assumptions.join("\n")).toContain(assumes);
      if (unproved) expect(systems.filter(({ checks }) => checks[unproved].proved > 0)).toEqual([]);
    });

    test.fails("the right answer", async () => expect(verdicts(await report())).toEqual(right));
  });
}
