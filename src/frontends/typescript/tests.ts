/** Tells tests from the program. A test replaces parts of the program, and may drive it as no user can. */
import type { Source } from "../../support/source.js";
import type { Outline } from "./scan.js";

/** No program has such a file. */
const SURE_NAME =
  /\.(tests?|spec|test-d|stories|story|cy|e2e|e2e-spec|bench|mocks?)(\.[^./]+){1,2}$|(^|\/)__(tests?|mocks|fixtures)__\//;
/** A program may have such a file, as `speed-test.ts` or `spec/parser.ts`, but then it imports it. */
const LIKELY_NAME =
  /(^|\/)(tests?|specs?|e2e|cypress|testing|mocks|test[-_]?(utils?|helpers?)|\.storybook)(\/|\.[^./]+$)|[-_](test|spec)\.[^./]+$/i;
const FRAMEWORK =
  /^(npm:|jsr:)?((node|bun):test|vitest|jest|mocha|chai|ava|tap|tape|uvu|jasmine|qunit|sinon|supertest|cypress|storybook|@(jest|vitest|testing-library|storybook|japa)\/[^/]+|@(playwright|xstate)\/test|@std\/testing)(\/|$)/;
/** The frameworks whose functions are globals. */
const GLOBAL_CALL = /^(describe|suite|it|test|Deno\.test)(\.\w+)*\s*\(\s*["'`[]/m;

function callsGlobalFramework(text: string): boolean {
  const name = GLOBAL_CALL.exec(text)?.[1];
  const declares = new RegExp(`\\b(function|const|let|var)\\s+${name}\\b|\\bimport\\b[^;'"]*\\b${name}\\b`);
  return name !== undefined && !declares.test(text);
}

/** `importsOf` gives the files among `wanted` that a file imports. */
export function findTests(
  sources: readonly Source[],
  outlineOf: (file: string) => Outline,
  importsOf: (file: string, wanted: ReadonlySet<string>) => readonly string[],
): Set<string> {
  // The folders that all files are in say nothing of any.
  const root = commonFolder(sources.map(({ file }) => file));
  const seemsTest = ({ file, text }: Source): boolean =>
    LIKELY_NAME.test(file.slice(root.length)) ||
    outlineOf(file).imports.some(({ specifier }) => FRAMEWORK.test(specifier)) ||
    callsGlobalFramework(text);
  const sure = new Set(sources.map(({ file }) => file).filter((file) => SURE_NAME.test(file)));
  const likely = new Set(
    sources.filter((source) => !sure.has(source.file) && seemsTest(source)).map(({ file }) => file),
  );
  const program = new Set(sources.map(({ file }) => file).filter((file) => !sure.has(file) && !likely.has(file)));
  for (const file of program) {
    for (const target of likely.size > 0 ? importsOf(file, likely) : []) {
      likely.delete(target);
      program.add(target);
    }
  }
  return new Set([...sure, ...likely]);
}

function commonFolder(files: readonly string[]): string {
  let folder = files[0]?.replace(/[^/]*$/, "") ?? "";
  for (const file of files) while (!file.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, "");
  return folder;
}
