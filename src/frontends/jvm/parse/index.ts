import type { Source } from "../../../source.js";
import type { FileSyntax, Language } from "../syntax.js";

/** Reads a file in the language of its ending. Throws a `SourceError` only if nothing of it can be read. */
export type Parse = (source: Source) => FileSyntax;

/** Loads the grammars of these languages, each once in a process. */
export declare function loadParser(languages: Iterable<Language>): Promise<Parse>;
