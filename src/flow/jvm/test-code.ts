/** Which files are tests, by their paths and texts. */
import type { Source } from "../../support/source.js";

export function isTest(file: string): boolean {
  return /(^|\/)src\/(test|it|multi-jvm|\w+Test|testFixtures)\//.test(file);
}

const IMPORTS_TESTS = /^\s*import\s+(static\s+)?[\w.]*\b(scalatest|specs2|junit|testng|munit|utest|testkit)\b/m;

/** Also a test that lies elsewhere, as those of Play do. */
export function isTestCode({ file, text }: Source): boolean {
  return isTest(file) || IMPORTS_TESTS.test(text);
}
