export { lint, lintSources } from "./lint.js";
export type { MailboxAbstraction } from "./mailboxes/mailbox.js";
export { type Counterexample, checkMailbox, type SoundnessOptions } from "./mailboxes/soundness.js";
export type { AnalysisOptions, LintOptions } from "./options.js";
export { type Format, type FormatOptions, formatReport } from "./report/index.js";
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
} from "./report/model.js";
export { type Replay, type Run, type RunOptions, replay, run } from "./run.js";
export type { Source } from "./source.js";
export { SourceError, UsageError } from "./support/errors.js";
export type { Location } from "./support/location.js";
