// test/jvm-language.test.ts holds actor-lint to the `.out` files. This holds those files to the real compilers.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sharedJvm } from "./jvm.mjs";
import { languagePrograms, outputsOf } from "./language.mjs";

test("each recorded output of fixtures/jvm-language is what a JVM prints", async () => {
  const printed = {};
  const languages = new Set();
  for (const program of languagePrograms()) {
    for (const { file, output, language } of await outputsOf(sharedJvm(), program)) {
      printed[file] = output;
      languages.add(language);
    }
  }
  const recorded = readdirSync("fixtures/jvm-language", { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".out"))
    .map((name) => [`fixtures/jvm-language/${name}`, readFileSync(`fixtures/jvm-language/${name}`, "utf8")]);
  expect(Object.fromEntries(recorded)).toEqual(printed);
  expect([...languages].sort()).toEqual(["java", "scala2", "scala3"]);
});
