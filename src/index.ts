export { lint, lintSources } from "./driver/lint.js";
export type { AnalysisOptions, LintOptions } from "./driver/options.js";
export { type Replay, type Run, type RunOptions, replay, run } from "./driver/run.js";
export type { MailboxAbstraction } from "./mailboxes/mailbox.js";
export { type Counterexample, checkMailbox, type SoundnessOptions } from "./mailboxes/soundness.js";
export type {
  ActorReport,
  CheckCounts,
  Finding,
  Level,
  RelatedLocation,
  Report,
  Schedule,
  SearchSummary,
  Shard,
  Skipped,
  SuppressedFinding,
  SystemReport,
  TraceStep,
  Traffic,
  Unchecked,
  Verdict,
} from "./model/report.js";
export { type Format, type FormatOptions, formatReport } from "./report/index.js";
export { SourceError, UsageError } from "./support/errors.js";
export type { Location } from "./support/location.js";
export type { Source } from "./support/source.js";
