import { type AnalysisOptions, checkOptions, type LintOptions } from "../driver/options.js";
import { isPlugInPath, loadMailbox } from "../mailboxes/load.js";
import { count } from "../support/words.js";
import type { Spinner } from "./spinner.js";

export interface AnalysisFlags extends AnalysisOptions {
  readonly mailbox?: string;
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Checks the flags, and loads the plug-in that they name. */
export async function analysisOptions(flags: AnalysisFlags & LintOptions): Promise<LintOptions> {
  const { mailbox } = flags;
  const options = mailbox && isPlugInPath(mailbox) ? { ...flags, mailbox: await loadMailbox(mailbox, ".") } : flags;
  checkOptions(options, flagOf);
  return options;
}

export function progressOn(spinner: Spinner): LintOptions["onProgress"] {
  return ({ system, states }) => spinner.show(`${system}: ${count(states, "state")} explored`);
}
