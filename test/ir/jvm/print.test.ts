import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { printJvm } from "../../../src/driver/languages/jvm-runs.js";
import { cli, project } from "../../harness/cli.js";

const printed = async (file: string, text: string) => (await printJvm({ file, text })).replace(/ +;/g, " ;");

test("ir prints the members of a Scala file in A-normal form, with the names of its other files resolved", () => {
  const folder = project({
    "Till.scala": "class Till {\n  var sum = 0\n  def add(n: Long) = Log.note(text = null, sum + n * 2L)\n}",
    "Log.scala": "object Log { def note(text: String, n: Long) = () }",
  });
  const { status, stdout } = cli(folder, ["ir", "Till.scala"]);
  expect(status).toBe(0);
  expect(stdout.replace(/ +;/g, " ;")).toBe(`; Till.scala

; constructor of class Till

procedure @Till() on %1 ; 1:1
  let this = declare(%1) ; 1:1
  set this.sum := 0 ; 2:3
  return this

; method add of class Till

procedure @add(%1) on %2 ; 3:3
  let this = declare(%2) ; 3:3
  let n = declare(%1) ; 3:11
  let %3 = object Log ; 3:22
  let %4 = call this.sum ; 3:44
  let %5 = call n.*(2L) ; 3:50
  let %6 = call %4.+(%5) ; 3:44
  let %7 = call %3.note(text = null, %6) ; 3:22
  return %7
`);
});

test("the static members of Java, and local and anonymous classes, are printed too", async () => {
  const text = await printed(
    "Shop.java",
    `class Shop {
      static int stock = 3;
      Runnable open(int n) {
        class Shelf { int size() { return n; } }
        return new Runnable() { public void run() { stock -= new Shelf().size(); } };
      }
    }`,
  );
  expect(text.match(/^; (method|field) .*/gm)).toEqual([
    "; field stock of object Shop",
    "; method open of class Shop",
    "; method size of class Shop.Shelf",
    "; method run of class Shop.Runnable",
  ]);
  expect(text).toMatch(/allocate Shelf inside this capturing n = %\d+ ; 5:62/);
});

test("a part that cannot be parsed is listed, and a file that has no other is an error", async () => {
  expect(await printed("Page.scala", "class Page {\n  def body = <b>x</b>\n}")).toMatch(
    /^; Page\.scala\n; the code at 2:14 cannot be parsed\n.*unparsed\(this\) ; 2:14/s,
  );
  expect(cli(project({ "Note.java": "dear reader, hello" }), ["ir", "Note.java"])).toEqual({
    status: 2,
    stdout: "",
    stderr: "actor-lint: Note.java:1:1: this cannot be parsed as Java\n",
  });
});

test.each(["java", "scala"])("every operation of the %s programs of the language tests has words", async (language) => {
  const folder = `fixtures/jvm-language/${language}`;
  const names = readdirSync(folder).filter((name) => name.endsWith(`.${language}`));
  expect(names.length).toBeGreaterThan(3);
  for (const name of names) {
    const text = await printed(name, readFileSync(`${folder}/${name}`, "utf8"));
    expect(text).toContain("procedure @");
    expect(text.replace(/"(\\.|[^"\\])*"/g, "")).not.toMatch(/\bhost\(|undefined|\[object /);
  }
});
