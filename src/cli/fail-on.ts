import type { FailOn } from "../driver/options.js";
import type { Report } from "../report/report.js";
import { isAtLeast } from "../rules/finding.js";

/** Whether the report makes the exit code 1. A fault is possible in whatever was not analyzed. */
export function fails({ findings, systems, skipped }: Report, failOn: FailOn): boolean {
  if (failOn === "never") return false;
  if (findings.some((finding) => finding.level !== "note" && isAtLeast(finding, failOn))) return true;
  return failOn === "possible" && (skipped.some(({ benign }) => !benign) || systems.some(({ complete }) => !complete));
}
