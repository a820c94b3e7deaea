import type { Program } from "../ir/ir.js";
import type { Source } from "../source.js";
import { SourceError } from "../support/errors.js";
import { startOfFile } from "../support/location.js";
import { enumerate } from "../support/words.js";

type FrontEnd = (source: Source) => Program;

/** A front end is loaded when the first file needs it. */
const FRONT_ENDS = new Map<string, () => Promise<FrontEnd>>([
  [".scm", async () => (await import("./lambda/index.js")).lowerLambda],
]);

export const EXTENSIONS: readonly string[] = [...FRONT_ENDS.keys()];

export function extensionOf(file: string): string | undefined {
  return EXTENSIONS.find((extension) => file.toLowerCase().endsWith(extension));
}

/** Lowers a file with the front end for its language, or throws a `SourceError`. */
export async function lowerSource(source: Source): Promise<Program> {
  const load = FRONT_ENDS.get(extensionOf(source.file) ?? "");
  if (!load)
    throw new SourceError(`actor-lint reads only ${enumerate(EXTENSIONS, "and")} files`, startOfFile(source.file));
  return (await load())(source);
}
