import type { Finding } from "../rules/finding.js";
import { UsageError } from "../support/errors.js";
import { readSource } from "../support/files.js";
import { parseJson } from "../support/json.js";

type Check = (value: unknown) => boolean;

const isText: Check = (value) => typeof value === "string";
const isCount: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const isFlag: Check = (value) => typeof value === "boolean";
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const shaped =
  (fields: Record<string, Check>): Check =>
  (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.entries(fields).every(([key, check]) => check(Reflect.get(value, key)));

/** The parts of a finding that a replay reads. */
const FIELDS: Record<string, Check> = {
  rule: isText,
  verdict: isText,
  likely: optional(isFlag),
  message: isText,
  location: shaped({ file: isText, line: isCount, column: isCount }),
  schedule: optional(
    shaped({
      delivery: isText,
      entry: optional(shaped({ file: isText, system: isText })),
      cycle: optional(isCount),
      splitTurns: optional(isFlag),
      moves: listOf(
        shaped({
          actor: isText,
          at: optional(shaped({ file: isText })),
          inputs: optional(Array.isArray),
          take: optional(isCount),
          lose: optional(isFlag),
          repeat: optional(isFlag),
        }),
      ),
      inputs: listOf(shaped({ actor: isText, value: (value) => isText(value) || isFlag(value) })),
    }),
  ),
};

/** The findings of a report that `--format json` wrote. */
export function readFindings(file: string): Finding[] {
  const report = parseJson(readSource(file)) as { version?: unknown; findings?: unknown } | null;
  if (!Array.isArray(report?.findings))
    throw new UsageError(`${file} has no "findings"; expected a report from --format json`);
  if (report.version !== 1)
    throw new UsageError(`${file} has version ${JSON.stringify(report.version)}, and this actor-lint reads version 1`);
  for (const [index, finding] of report.findings.entries()) {
    const wrong = Object.entries(FIELDS).find(([key, check]) => !shaped({ [key]: check })(finding));
    if (wrong) throw new UsageError(`${file}: findings[${index}].${wrong[0]} is missing or malformed`);
  }
  return report.findings;
}
