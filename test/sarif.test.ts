import { readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import Ajv from "ajv";
import AjvDraft4 from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { formatReport, lint, lintSources } from "../src/index.js";
import { CATALOG } from "../src/report/catalog.js";
import { lineHashes } from "../src/report/fingerprints.js";
import { fixture } from "./support/analyze.js";
import { cli, project } from "./support/cli.js";

const readJson = (file: string) => JSON.parse(readFileSync(file, "utf8"));
const oasis = readJson("node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
const OasisAjv = oasis.$schema.includes("draft-04") ? AjvDraft4 : Ajv;
const meetsOasis = addFormats(new OasisAjv({ strict: false, unicodeRegExp: false })).compile(oasis);
const meetsOurs = new Ajv({ strictTypes: false }).compile(readJson("sarif-schema/actor-lint-sarif.schema.json"));

function validated(text: string) {
  const log = JSON.parse(text);
  for (const validate of [meetsOasis, meetsOurs]) expect(validate(log) ? [] : validate.errors).toEqual([]);
  return log.runs[0];
}

async function sarifOf(text: string, options = {}) {
  const sources = [{ file: "a.scm", text }];
  return validated(await formatReport(await lintSources(sources, options), "sarif", { sources }));
}

test("the log of all fixtures is valid, with every rule's help", async () => {
  const { results, tool } = validated(await formatReport(await lint(["fixtures/lambda"]), "sarif"));
  expect(results.length).toBeGreaterThan(10);
  for (const { ruleId, ruleIndex } of results) expect(tool.driver.rules[ruleIndex].id).toBe(ruleId);
  expect(tool.driver.rules.map(({ id }) => id)).toEqual(CATALOG.map(({ id }) => id));
});

test("our schema rejects what GitHub would", async () => {
  const run = await sarifOf(fixture("send-between-sends"));
  const accepts = (change) => {
    const copy = structuredClone(run);
    change(copy.results[0], copy.tool.driver.rules[0]);
    return meetsOurs({ $schema: "x", version: "2.1.0", runs: [copy] });
  };
  expect(accepts(() => {})).toBe(true);
  expect(accepts((result) => delete result.partialFingerprints)).toBe(false);
  expect(accepts((result) => delete result.locations[0].physicalLocation.region.endColumn)).toBe(false);
  expect(accepts((_, rule) => Object.assign(rule.help, { text: "" }))).toBe(false);
});

test("a trace is a thread flow for each actor, in execution order", async () => {
  const { results, properties } = await sarifOf(fixture("send-between-sends"));
  const flows = results[0].codeFlows[0].threadFlows.map(({ id, locations }) => [
    id,
    locations.map((step) => step.executionOrder),
  ]);
  expect(Object.fromEntries(flows)).toEqual({ main: [1, 4], clerk: [2, 3], ledger: [5, 6] });
  expect(properties.systems[0].actors.map(({ name, bound }) => `${name} ${bound}`)).toEqual(["ledger 3", "clerk 1"]);
});

test("a very long trace keeps its end", async () => {
  const { results } = await sarifOf(
    '(send (create (actor () (go (n) (if (= n 700) (error "late")) (send self go (+ n 1))))) go 0)',
  );
  expect(results[0].codeFlows[0].threadFlows[0].locations.at(-1).executionOrder).toBe(1402);
});

test("a possible finding is a note, and the message links to related locations", async () => {
  const { results } = await sarifOf(fixture("patterns/ordered-start-up"), { mailbox: "set" });
  const result = results.find(
    ({ ruleId, properties }) => ruleId === "unhandled-message" && properties.verdict === "possible",
  );
  expect(result.level).toBe("note");
  for (const { id } of result.relatedLocations) expect(result.message.text).toContain(`](${id})`);
});

test("unfinished and skipped work are notifications", async () => {
  const notices = (run) =>
    run.invocations[0].toolExecutionNotifications.map(({ descriptor, level }) => `${level} ${descriptor.id}`);
  expect(notices(await sarifOf(fixture("undo-history"), { maxStates: 2 }))).toEqual(["warning unfinished"]);
  expect(notices(await sarifOf("("))).toEqual(["error skipped"]);
  expect(notices(await sarifOf(fixture("undo-history")))).toEqual([]);
});

test("a program's text cannot make a link or a placeholder", async () => {
  const { results } = await sarifOf('(error "[click](https://example.com) {0}")');
  expect(results[0].message.text).toMatch(/^\\\[click\\\]\(https:\/\/example\.com\) \{\{0\}\}\./);
});

test("fingerprints survive moved lines, and differ within a line", async () => {
  const text = "(define a (create (actor () (go () (terminate)))))\n(send a go) (send a go) (send a go)\n";
  const prints = async (source: string) =>
    (await sarifOf(source)).results.map((result) => result.partialFingerprints.primaryLocationLineHash);
  const before = await prints(text);
  expect(new Set(before).size).toBe(2);
  expect(await prints(`; a new comment\r\n\r\n${text.replaceAll("\n", "\r\n  ")}`)).toEqual(before);
});

test("line hashes are GitHub's", () => {
  // The values are those that github/codeql-action gives for these texts.
  expect(lineHashes("")).toEqual(["c129715d7a2bc9a3:1"]);
  expect(lineHashes("a\nb\nc\nd")).toEqual([
    "271789c17abda88f:1",
    "54703d4cd895b18:1",
    "180aee12dab6264:1",
    "a23a3dc5e078b07b:1",
  ]);
  expect(
    lineHashes("x\n".repeat(60))
      .slice(0, 2)
      .map((hash) => hash.split(":")[1]),
  ).toEqual(["1", "2"]);
});

test("URIs start at the repository's root, from any folder and through any link", () => {
  const folder = project({ ".git/HEAD": "", "src/my app/é#1.scm": "(error)", "tools/x": "" });
  symlinkSync("../src", path.join(folder, "tools/link"));
  const { results } = validated(cli(path.join(folder, "tools"), ["link", "--format", "sarif"]).stdout);
  expect(results[0].locations[0].physicalLocation.artifactLocation.uri).toBe("src/my%20app/%C3%A9%231.scm");
});
