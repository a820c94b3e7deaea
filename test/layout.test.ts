import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { RULES } from "../src/rules/index.js";
import { ambiguousTypes, sourceViolations, unmirroredFolders } from "./harness/layout.js";

function filesUnder(folder: string) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.startsWith("."))
    .map(({ parentPath, name }) => path.relative(folder, path.join(parentPath, name)).replaceAll(path.sep, "/"));
}

const tree = Object.fromEntries(filesUnder("src").map((file) => [file, readFileSync(`src/${file}`, "utf8")]));

test("the source keeps to its layout", () => {
  const ids = [...RULES.map(({ id }) => id), "unused-suppression"];
  expect(sourceViolations(tree, ids)).toEqual([]);
});

test("no type name has two meanings", () => expect(ambiguousTypes(tree)).toEqual([]));

test("the tests mirror the source", () => {
  expect(unmirroredFolders(filesUnder("test"), filesUnder("src"))).toEqual([]);
});

describe("the check of the layout", () => {
  const check = (file: string, text = "") => sourceViolations({ [file]: text }, ["dead-letter", "deadlock"]);
  const importing = (file: string, target: string) =>
    check(file, `import { x } from "./${path.posix.relative(path.posix.dirname(file), target)}";`);

  test.each([
    'import { x } from "../cli/b.js";',
    'import "../cli/b.js";',
    'import type { X } from "../cli/b.js";',
    'import {\n  type X,\n} from "../ir/../cli/b.js";',
    'export { x } from "../cli/b.js";',
    'export type * as b from "../cli/b.js";',
    "const load = async () => (await import(`../cli/b.js`)).x;",
    'let x: import("../cli/b.js").X;',
    'import b = require("../cli/b.js");',
  ])("sees %j", (text) => expect(check("ir/a.ts", text)).toEqual(["ir/a.ts imports cli/b.ts"]));

  test("sees no import in a comment or a string, and none of a package", () => {
    const text = `// import "../cli/b.js";\nimport "node:path";\nconst example = 'import "../cli/b.js"';`;
    expect(check("ir/a.ts", text)).toEqual([]);
  });

  test("lets each folder import the one above it, and not the one below", () => {
    const chains = ["support ir mailboxes model flow eval libraries frontends", "search rules report driver cli lsp"];
    for (const chain of chains.map((names) => names.split(" ").map((name) => `${name}/a.ts`))) {
      for (const [index, lower] of chain.slice(1).entries()) {
        expect(importing(lower, chain[index])).toEqual([]);
        expect(importing(chain[index], lower)).toEqual([`${chain[index]} imports ${lower}`]);
      }
    }
  });

  test.each([
    ["frontends/a.ts", "search/b.ts"],
    ["cli/a.ts", "index.ts"],
    ["cli/a.ts", "../test/harness/b.ts"],
    ["eval/heap/protocol/a.ts", "eval/isolated/b.ts"],
    ["eval/isolated/a.ts", "eval/heap/b.ts"],
    ["libraries/jvm/a.ts", "libraries/akka/b.ts"],
    ...["ir", "flow", "eval", "libraries", "frontends"].map((folder) => ["search/packed/a.ts", `${folder}/b.ts`]),
    ...["eval", "libraries", "frontends"].flatMap((folder) => [
      ["rules/a.ts", `${folder}/b.ts`],
      ["report/graph/a.ts", `${folder}/b.ts`],
    ]),
  ])("refuses an import by %s of %s", (file, target) => {
    expect(importing(file, target)).toEqual([`${file} imports ${target}`]);
  });

  test.each([
    ...["model", "mailboxes", "support", "search"].map((folder) => ["search/packed/a.ts", `${folder}/b.ts`]),
    ["libraries/akka/a.ts", "libraries/jvm/b.ts"],
    ["eval/heap/protocol/a.ts", "eval/heap/b.ts"],
    ["index.ts", "driver/b.ts"],
  ])("allows an import by %s of %s", (file, target) => expect(importing(file, target)).toEqual([]));

  test("refuses a loose file and an unknown folder", () => {
    expect([...check("lint.ts"), ...check("runtime/a.ts")]).toEqual([
      "lint.ts lies loose",
      "runtime/a.ts is in an unknown folder",
    ]);
  });

  test.each([
    ["eval/heap/a.ts", 'alarm({ rule: "dead-letter" });', "dead-letter"],
    ["libraries/nact/a.ts", "const key = `dead-letter $" + "{place}`;", "dead-letter"],
    ["libraries/akka/models/a.scala", 'native.alarm("dead-letter")', "dead-letter"],
    ["frontends/a.ts", 'type Kind = "deadlock";', "deadlock"],
    ["flow/a.ts", 'const counts = { "dead-letter": 0 };', "dead-letter"],
    ["search/a.ts", 'if (rule === "deadlock") stop();', "deadlock"],
  ])("refuses the id of a rule in %s", (file, text, id) => {
    expect(check(file, text)).toEqual([`${file} names the rule ${id}`]);
  });

  test("allows the id of a rule in rules/, in a comment, in a file's name, and as a word of a sentence", () => {
    expect(check("rules/a.ts", 'const id = "dead-letter";')).toEqual([]);
    expect(check("search/a.ts", 'import "./dead-letter.js"; // "dead-letter"\nsay("ends in a deadlock");')).toEqual([]);
  });

  test.each(['actor.kind === "akka";', "const isAkkaActor = true;", "/^akka\\./.test(name);"])(
    "refuses %s in an evaluator, and nowhere else",
    (text) => {
      expect(check("eval/heap/a.ts", text)).toEqual(["eval/heap/a.ts names Akka"]);
      expect([...check("libraries/a.ts", text), ...check("eval/heap/a.ts", `// ${text}`)]).toEqual([]);
    },
  );

  test.each([
    ["mailboxes/b.ts", "export type Loop = number;"],
    ["eval/heap/b.ts", "export abstract class Loop<T> {}"],
    ["search/b.ts", "const a = 1;\nexport interface Loop {}"],
    ["rules/b.ts", "export enum Loop {}"],
  ])("refuses a second meaning of a type's name in %s", (file, text) => {
    const found = ambiguousTypes({ "model/a.ts": "export interface Loop {}", [file]: text });
    expect(found).toEqual([`Loop is in model/a.ts and ${file}`]);
  });

  test.each([
    ["frontends/b.ts", "export interface Loop {}"],
    ["search/b.ts", "interface Loop {}"],
    ["search/b.ts", "export interface Loops {}"],
    ["search/b.ts", 'export type { Loop } from "../model/a.js";'],
  ])("sees no second meaning in %s with %j", (file, text) => {
    expect(ambiguousTypes({ "model/a.ts": "export interface Loop {}", [file]: text })).toEqual([]);
  });

  test("refuses a folder of tests that mirrors none of the source", () => {
    const folders = ["eval", "eval/heap", "harness/oracles", "pekko", "runtime", "eval/he", "eval/heap/search"];
    const tests = ["docs.test.ts", ...folders.map((folder) => `${folder}/a.test.ts`)];
    expect(unmirroredFolders(tests, ["eval/heap/a.ts"])).toEqual(["runtime", "eval/he", "eval/heap/search"]);
  });
});
