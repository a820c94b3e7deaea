import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readFiles } from "../../src/driver/files.js";
import { lint, lintSources } from "../../src/index.js";
import { MAX_SOURCE_BYTES } from "../../src/support/limits.js";
import { fixture } from "../harness/analyze.js";
import { cli, project } from "../harness/cli.js";
import { DEAD_LETTER, inProject } from "../harness/project.js";
import { runs } from "../harness/properties.js";
import { IS_FULL_SIZE } from "../harness/sizes.js";

const tree = (...names: string[]) => Object.fromEntries(names.map((name) => [name, "1"]));
const found = (...paths: string[]) => readFiles(paths).sources.map(({ file }) => file);

describe("folders", () => {
  test("leave out dependencies and build output, but not modules of those names", () => {
    inProject(
      tree("dist/a.scm", "app/build/a.scm", ".next/a.scm", "a.min.js", "src/build/a.scm", "src/node_modules/a.scm"),
    );
    expect(found(".")).toEqual(["src/build/a.scm"]);
    expect(found("src/build", "dist", "a.min.js")).toEqual(["a.min.js", "src/build/a.scm", "dist/a.scm"]);
  });

  test("keep a source package that is named like build output, even where git would ignore it", () => {
    inProject({
      ".gitignore": "build/\n",
      "app/acme/build/Queue.scala": "package acme\npackage build\n",
      "src/acme/build/steps/Step.java": "package acme.build.steps;",
      "tools/out/index.ts": "1",
      "build/generated/acme/Stub.java": "package acme;",
      "target/acme/target/Stub.java": "package acme.target;",
      "dist/index.d.ts": "1",
      "dist/index.js": "1",
    });
    expect(found(".")).toEqual(["app/acme/build/Queue.scala", "src/acme/build/steps/Step.java", "tools/out/index.ts"]);
  });

  test("list the actor code of a language that is not read as skipped", async () => {
    inProject({
      "Till.kt": "package shop\n\nimport org.apache.pekko.actor.AbstractActor\n",
      "Plain.kt": "package shop\n// not akka.actor\n",
      "Door.vue": '<script setup>\nimport { useMachine } from "@xstate/vue";\n</script>',
      "Lamp.svelte": "<script>import { createActor } from 'xstate';</script>",
      "Plain.vue": "<template>xstate</template>",
    });
    const { skipped } = await lint(["."]);
    expect(skipped.map(({ location: { file, line }, reason, benign }) => [file, line, reason, benign])).toEqual([
      ["Door.vue", 2, expect.stringContaining("does not read Vue"), undefined],
      ["Lamp.svelte", 1, expect.stringContaining("does not read Svelte"), undefined],
      ["Till.kt", 3, expect.stringContaining("does not read Kotlin"), undefined],
    ]);
  });

  test("take the ignore files from the root of the repository down, and none from above it", () => {
    const folder = inProject({
      ".gitignore": "*.scm",
      "repo/.git/info/exclude": "mine.scm",
      "repo/.gitignore": "\uFEFF/app/gen/\r\n*.tmp.scm\r\n",
      "repo/app/.gitignore": "!keep.tmp.scm",
      ...tree(...["a", "mine", "gen/b", "c.tmp", "keep.tmp"].map((name) => `repo/app/${name}.scm`)),
    });
    expect(found(".")).toEqual(["repo/app/a.scm", "repo/app/keep.tmp.scm"]);
    process.chdir(path.join(folder, "repo/app"));
    expect(found(".")).toEqual(["a.scm", "keep.tmp.scm"]);
    expect(found("gen", "mine.scm")).toEqual(["mine.scm", "gen/b.scm"]);
  });

  test("hold the files that git lists, whatever the ignore files say", () => {
    const folders = ["", "a/", "a/b/", "a/b/a/", "b/", "[c] d/"];
    const names = folders.flatMap((folder) => [`${folder}x.scm`, `${folder}Y.scm`]);
    const patterns = [
      "a",
      "b/",
      "/b",
      "a/b",
      "*.scm",
      "x.*",
      "/x.scm",
      "y.scm",
      "**/a/*",
      "a/**",
      "*",
      "*/",
      "\\[c\\] d",
    ];
    const rules = fc.array(fc.constantFrom(...patterns, ...patterns.map((pattern) => `!${pattern}`)), { maxLength: 3 });
    const git = (...args: string[]) => execFileSync("git", args, { encoding: "utf8", stdio: "pipe" });
    const folder = inProject(tree(...names));
    git("init");
    fc.assert(
      fc.property(fc.tuple(rules, rules, rules), (all) => {
        for (const [index, lines] of all.entries())
          writeFileSync(path.join(folder, folders[index], ".gitignore"), lines.join("\n"));
        const listed = git("ls-files", "-z", "--others", "--exclude-per-directory=.gitignore").split("\0");
        expect(found(".").sort()).toEqual(listed.filter((name) => name.endsWith(".scm")).sort());
      }),
      runs(100),
    );
  });

  test("follow links, but not in circles, upwards or twice", () => {
    inProject(tree("src/z/a.scm", "shared/b.scm", "other.scm"));
    const links = { "src/a": "z", "src/up": "..", "src/self": "self", "src/lib": "../shared", "shared/back": "../src" };
    for (const [name, target] of Object.entries({ ...links, "src/loop.scm": "loop.scm" })) symlinkSync(target, name);
    const { sources, unread } = readFiles(["src"]);
    expect(sources.map(({ file }) => file)).toEqual(["src/z/a.scm", "src/lib/b.scm"]);
    expect(unread).toMatchObject([
      { reason: "cannot be read: too many symbolic links", location: { file: "src/loop.scm" } },
    ]);
  });

  test("that have nothing left say why", () => {
    const { status, stdout, stderr } = cli(project({ ".gitignore": "gen", ...tree("gen/a.scm", "dist/a.scm") }), []);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^No actor code found; looked for .*\.scm/)]);
    expect(stderr).toContain("2 files or folders were left out");
  });
});

test.each([
  ["*.scm", "a.scm"],
  ["src/**/*.scm", "src/[id].scm src/b.scm src/x y/c.scm"],
  ["./src/x*", "src/x y/c.scm"],
  ["{a,src/b}.scm", "a.scm src/b.scm"],
  ["src/[id].scm", "src/[id].scm"],
  ["src/[a-c].scm", "src/b.scm"],
])("the glob %s", (glob, files) => {
  const folder = inProject({
    ".gitignore": "d.scm",
    ...tree("a.scm", "src/b.scm", "src/[id].scm", "src/x y/c.scm", "src/d.scm"),
  });
  expect(found(glob).join(" ")).toBe(files);
  expect(found(path.join(folder, glob))).toEqual(files.split(/(?<=scm) /).map((file) => path.join(folder, file)));
});

test("a glob that matches nothing exits with 2, as a missing path does", () => {
  const { status, stdout, stderr } = cli(project(tree("a.scm")), ["--list-files", "*.scm", "b*.scm", "gone/*.scm"]);
  expect([status, stdout]).toEqual([2, "a.scm\n"]);
  expect(stderr).toMatch(/b\*\.scm:1:1: this pattern matches no .*\n.*gone\/\*\.scm:1:1: cannot be read/);
});

test("findings, messages and places are the same however a file was saved", async () => {
  const text = `; café\n${fixture("query-before-login").replaceAll("account", "compté").replaceAll("  ", "\t")}`;
  const wide = (contents: string) => Buffer.from(contents, "utf16le");
  const files = {
    "a plain.scm": text,
    "bom.scm": `\uFEFF${text}`,
    "crlf.scm": text.replaceAll("\n", "\r\n"),
    "cr.scm": text.replaceAll("\n", "\r"),
    "utf-16le.scm": wide(`\uFEFF${text}`),
    "utf-16be.scm": wide(`\uFEFF${text}`).swap16(),
    "unmarked-le.scm": wide(text),
    "unmarked-be.scm": wide(text).swap16(),
    "latin-1.scm": Buffer.from(text, "latin1"),
    "latin-1-comment.scm": Buffer.concat([Buffer.from("\xEF\xBB\xBF; café", "latin1"), Buffer.from(text.slice(6))]),
    "shebang.scm": `\uFEFF#!/usr/bin/env scheme${text.slice(6)}`,
    "名前 #1/ÜBER.SCM": text,
  };
  inProject(files);
  const { findings, skipped } = await lint(["."]);
  const outlines = findings.map((finding) => JSON.stringify(finding).replaceAll(finding.location.file, ""));
  expect([skipped, findings.length, new Set(outlines).size]).toEqual([[], Object.keys(files).length, 1]);
  expect(findings[0].message).toContain("compté");
});

test.each(["rebeca/two-keys.rebeca", "akka/ParkingGate.scala", "akka/CartSweeper.java"])(
  "a shebang changes nothing in %s",
  async (name) => {
    const text = readFileSync(new URL(`../../fixtures/${name}`, import.meta.url), "utf8");
    const [plain, marked] = await Promise.all(
      ["", "#!/usr/bin/env launch"].map((line) => lintSources([{ file: name, text: `${line}\n${text}` }])),
    );
    expect(plain.findings).not.toEqual([]);
    expect(marked).toEqual(plain);
  },
);

describe.runIf(IS_FULL_SIZE)("limits", () => {
  test("a file that is too large or binary is refused, which is benign only for a script that was merely found", () => {
    const binary = Buffer.from(Array.from({ length: 999 }, (_, index) => (index * 37) % 256));
    inProject({ ...tree("big.js", "big.scm", "named.js"), "video.ts": binary, "zero.js": 'f("\0")' });
    for (const name of ["big.js", "big.scm", "named.js"]) truncateSync(name, MAX_SOURCE_BYTES + 1);
    const { sources, unread } = readFiles([".", "named.js"]);
    expect(sources.map(({ file }) => file)).toEqual(["zero.js"]);
    expect(unread.map(({ location, reason, benign }) => `${location.file} ${benign}: ${reason}`)).toEqual([
      "named.js undefined: the file is larger than the limit of 8 MB",
      "big.js true: the file is larger than the limit of 8 MB",
      "big.scm undefined: the file is larger than the limit of 8 MB",
      "video.ts true: this is not text in UTF-8, UTF-16 or Latin-1",
    ]);
  });

  test.each(
    [
      ["(".repeat(100_000), "the code is nested more than 500 deep"],
      [`(+ ${"1 ".repeat(200_000)})`, "this list has more than the limit of 20,000 items"],
      ["1 ".repeat(1_000_001), "the program has more than the limit of 1,000,000 expressions"],
      ["(map car '())\n".repeat(10_000), "the program has more than the limit of 1,000,000 expressions"],
      [" ".repeat(MAX_SOURCE_BYTES + 1), "the file is larger than the limit of 8 MB"],
    ].map(([text, reason]) => [reason, text]),
  )("%s, and the others go on", async (reason, text) => {
    const { skipped, findings } = await lintSources([
      { file: "a.scm", text },
      { file: "b.scm", text: DEAD_LETTER },
    ]);
    expect([skipped.map((part) => part.reason), findings.length]).toEqual([[reason], 1]);
  });

  test("a list at the limit does not overflow the stack", async () => {
    const { skipped, systems } = await lintSources([{ file: "a.scm", text: `(+ ${"1 ".repeat(19_999)})` }]);
    expect([skipped, systems[0].complete]).toEqual([[], true]);
  });

  test.each([
    [["--max-memory", "30"], {}, /the limit of 30 MB of memory; raise --max-memory/],
    [[], { NODE_OPTIONS: "--max-old-space-size=48" }, /Node\.js has room for; raise --max-old-space-size/],
  ])("a search that outgrows the memory is refused, and the others go on (%#)", (args, env, message) => {
    const folder = project({ "a.scm": "(define (f n) (+ 1 (f (+ n 1)))) (f 0)", "b.scm": DEAD_LETTER });
    const { status, stdout } = cli(folder, [...args, "--mailbox", "exact", "--jobs", "1", "--format", "json"], env);
    const { skipped, findings } = JSON.parse(stdout);
    expect([status, skipped.length, findings.length]).toEqual([1, 1, 1]);
    expect(skipped[0].reason).toMatch(message);
  });
});
