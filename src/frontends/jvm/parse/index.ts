import type { FileSyntax, Language } from "../../../ir/jvm/syntax.js";
import type { Source } from "../../../support/source.js";
import { loadGrammar } from "./grammar.js";
import { javaParser } from "./java/file.js";
import { scalaParser } from "./scala/file.js";

/** Reads a file in the language of its ending. What cannot be read, even if that is all of it, is in `unparsed`. */
export type Parse = (source: Source) => FileSyntax;

const PARSERS = { scala: scalaParser, java: javaParser };
const loaded = new Map<Language, Promise<Parse>>();

/** Loads the grammars of these languages, each once in a process. */
export async function loadParser(languages: Iterable<Language>): Promise<Parse> {
  const parsers = new Map<Language, Parse>();
  for (const language of languages) {
    const parser = loaded.get(language) ?? loadGrammar(language).then(PARSERS[language]);
    loaded.set(language, parser);
    parsers.set(language, await parser);
  }
  return (source) => {
    const language = /\.java$/i.test(source.file) ? "java" : "scala";
    const parse = parsers.get(language);
    if (!parse) throw new Error(`The grammar of ${language} was not loaded for ${source.file}`);
    // Both launchers skip a shebang. As a comment it keeps every place where it is.
    return parse({ ...source, text: source.text.replace(/^#!/, "//") });
  };
}
