import { isPlugInPath, loadMailbox, plugInFile } from "../../mailboxes/load.js";
import { UsageError } from "../../support/errors.js";
import { type AnalysisOptions, checkOptions } from "../options.js";

/** An analysis as a config or the command line gives it. */
export interface AnalysisSpec extends AnalysisOptions {
  readonly name?: string;
  readonly mailbox?: string;
}

/** One column of a comparison. */
export interface PlannedAnalysis {
  readonly name: string;
  /** The file of its plug-in. */
  readonly file: string | undefined;
  /** One, or one for each bound of a sweep, in ascending order. */
  readonly variants: readonly {
    readonly mailbox: string;
    readonly bound?: number;
    readonly options: AnalysisOptions;
  }[];
}

const MAX_SWEEP = 64;

/** A name for an analysis that has none: the values, as they are in `merged`, of the keys that it sets itself. */
export function nameOf(spec: AnalysisSpec, merged: AnalysisSpec): string {
  const keys = (["mailbox", "stepping", "values", "delivery"] as const).filter((key) => spec[key] !== undefined);
  return spec.name ?? (keys.map((key) => merged[key]).join(" ") || (merged.mailbox ?? "auto"));
}

/** Expands a sweep, and loads plug-ins from `folder`. `spell` gives the name of a key for an error. */
export async function planAnalysis(
  name: string,
  spec: AnalysisSpec,
  folder: string,
  spell: (key: string) => string,
): Promise<PlannedAnalysis> {
  const { name: _, mailbox = "auto", ...others } = spec;
  const [, family, from, to] = /^(.+):(\d{1,9})\.\.(\d{1,9})$/.exec(mailbox) ?? [];
  const length = Number(to) - Number(from) + 1;
  if (length < 1 || length > MAX_SWEEP) {
    throw new UsageError(
      `${spell("mailbox")} cannot be "${mailbox}"; a sweep goes upwards, over at most ${MAX_SWEEP} bounds`,
    );
  }
  const bounds = family ? Array.from({ length }, (_, index) => Number(from) + index) : [undefined];
  const variants = [];
  for (const bound of bounds) {
    const chosen = bound === undefined ? mailbox : `${family}:${bound}`;
    const options = { ...others, mailbox: isPlugInPath(chosen) ? await loadMailbox(chosen, folder) : chosen };
    checkOptions(options, spell);
    variants.push({ mailbox: chosen, bound, options });
  }
  return { name, file: plugInFile(variants[0]?.mailbox, folder), variants };
}
