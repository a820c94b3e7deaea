/** Files that can hold actor code, in languages that are not read. They are listed, so that nobody takes them for clean. */
import path from "node:path";

const IMPORTS_AKKA = /^\s*\(?:?import\s+(?:static\s+)?[[(]?(?:akka|org\.apache\.pekko)\./m;
const IMPORTS_SCRIPT_LIBRARY =
  /\b(?:from|import|require)\s*\(?\s*["'](?:xstate(?:\/\w+)?|@xstate\/(?:react|vue|svelte|solid)|nact|@nact\/core|akkajs)["']/;
const IS_MODEL = /\breactiveclass\b/;

const LANGUAGES = new Map<string, readonly [name: string, hasActors: RegExp]>([
  [".kt", ["Kotlin", IMPORTS_AKKA]],
  [".kts", ["Kotlin", IMPORTS_AKKA]],
  [".groovy", ["Groovy", IMPORTS_AKKA]],
  [".clj", ["Clojure", IMPORTS_AKKA]],
  [".sc", ["a Scala script", IMPORTS_AKKA]],
  [".vue", ["Vue", IMPORTS_SCRIPT_LIBRARY]],
  [".svelte", ["Svelte", IMPORTS_SCRIPT_LIBRARY]],
  [".astro", ["Astro", IMPORTS_SCRIPT_LIBRARY]],
  [".wrebeca", ["wRebeca", IS_MODEL]],
  [".brebeca", ["bRebeca", IS_MODEL]],
]);

export function isOtherLanguage(file: string): boolean {
  return LANGUAGES.has(path.extname(file).toLowerCase());
}

/** Why the file is skipped, and the offset of its actor code. Nothing if it has none. */
export function unreadActorCode(file: string, text: string): { reason: string; offset: number } | undefined {
  const [name, hasActors] = LANGUAGES.get(path.extname(file).toLowerCase()) ?? [];
  const match = hasActors?.exec(text);
  if (!match) return undefined;
  const offset = match.index + match[0].length - match[0].trimStart().length;
  return { reason: `this file has actor code, but actor-lint does not read ${name}`, offset };
}
