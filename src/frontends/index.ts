import type { Program } from "../ir/ir.js";
import { SourceError } from "../support/errors.js";
import { startOfFile } from "../support/location.js";
import { SCRIPT_EXTENSIONS, type Source } from "../support/source.js";
import { enumerate } from "../support/words.js";

type FrontEnd = (source: Source) => Program;

/** A front end is loaded when the first file needs it. */
const FRONT_ENDS = new Map<string, () => Promise<FrontEnd>>([
  [".scm", async () => (await import("./lambda/index.js")).lowerLambda],
  [".rebeca", async () => (await import("./rebeca/index.js")).lowerRebeca],
]);

export const EXTENSIONS: readonly string[] = [...FRONT_ENDS.keys(), ...SCRIPT_EXTENSIONS, ".scala", ".java"];

export function extensionOf(file: string): string | undefined {
  return EXTENSIONS.find((extension) => file.toLowerCase().endsWith(extension));
}

/** Lowers a file with the front end for its language, or throws a `SourceError`. */
export async function lowerSource(source: Source): Promise<Program> {
  // The front end has a better reason to refuse the wireless dialects than their ending.
  const load = FRONT_ENDS.get(extensionOf(source.file.replace(/\.[wb](rebeca)$/i, ".$1")) ?? "");
  if (!load)
    throw new SourceError(`actor-lint reads only ${enumerate(EXTENSIONS, "and")} files`, startOfFile(source.file));
  return (await load())(source);
}
