/** The names that a platform defines. */
import { Project } from "ts-morph";
import { present } from "../../../support/errors.js";

/** Those of Node.js and of other runtimes, and the commonest of the rest, which spare most files the search below. */
const COMMON = new Set(
  `undefined arguments require process global globalThis Buffer __dirname __filename setImmediate clearImmediate Deno Bun
  console window document fetch setTimeout clearTimeout setInterval clearInterval Object Array String Number Boolean Math
  JSON Date Map Set Symbol Promise Error TypeError`.split(/\s+/),
);

const DECLARATION = /\bdeclare (?:var|const|function|namespace|class) ([\w$]+)/g;
const LIBRARIES = [
  "es5",
  "es2015.collection",
  "es2015.proxy",
  "es2015.reflect",
  "es2017.sharedmemory",
  "es2020.bigint",
];
const LATER_LIBRARIES = ["es2021.promise", "es2021.weakref", "esnext.disposable", "dom", "webworker"];

let declared: ReadonlySet<string> | undefined;

/** Those of the language, of browsers and of workers come from the declaration files of the compiler. */
export function isPlatformGlobal(name: string): boolean {
  if (COMMON.has(name)) return true;
  if (!declared) {
    const files = new Project({ useInMemoryFileSystem: true }).getModuleResolutionHost();
    const texts = [...LIBRARIES, ...LATER_LIBRARIES].map((one) =>
      present(files.readFile(`/node_modules/typescript/lib/lib.${one}.d.ts`)),
    );
    declared = new Set(texts.flatMap((text) => Array.from(text.matchAll(DECLARATION), ([, found = ""]) => found)));
  }
  return declared.has(name);
}
