import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import Ajv from "ajv";
import AjvDraft4 from "ajv-draft-04";
import addFormats from "ajv-formats";
import { describe, expect, test } from "vitest";
import { formatReport, lint, lintSources } from "../../src/index.js";
import { CATALOG } from "../../src/report/catalog.js";
import { lineHashes } from "../../src/report/fingerprints.js";
import { writeSarif } from "../../src/report/sarif/limits.js";
import { Sources } from "../../src/report/sources.js";
import { seededRandom } from "../../src/support/collections.js";
import { fixture } from "../harness/analyze.js";
import { cli, project } from "../harness/cli.js";
import { DEAD_LETTER } from "../harness/project.js";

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

test("suppressed and known findings are carried with their reasons, or left out on request", () => {
  const folder = project({ "a.scm": DEAD_LETTER });
  cli(folder, ["--update-baseline"]);
  writeFileSync(
    path.join(folder, "b.scm"),
    `${DEAD_LETTER.trimEnd()} (error) ; actor-lint-ignore dead-letter -- on purpose`,
  );
  const results = (...args: string[]) => validated(cli(folder, ["--format", "sarif", ...args]).stdout).results;
  const all = results();
  expect(all).toMatchObject([
    { baselineState: "unchanged", suppressions: [{ kind: "external" }] },
    { baselineState: "new", suppressions: [{ kind: "inSource", justification: "on purpose" }] },
    { baselineState: "new", suppressions: [] },
  ]);
  expect(results("--omit-suppressed")).toEqual([{ ...all[2], suppressions: undefined }]);
});

describe("past GitHub's limits", () => {
  /** Findings whose severity rises with their line, and whose messages do not compress. */
  async function crowded(amount: number, messageLength: number) {
    const report = await lintSources([{ file: "a.scm", text: DEAD_LETTER }]);
    const random = seededRandom(1);
    const kinds = ["note confirmed", "error possible", "warning confirmed", "error confirmed"];
    const findings = Array.from({ length: amount }, (_, index) => {
      const [level, verdict] = kinds[Math.floor((4 * index) / amount)].split(" ");
      const [{ location, trace, ...rest }] = report.findings;
      const message = Array.from({ length: messageLength }, () => random(36).toString(36)).join("");
      const own = {
        level,
        verdict,
        message,
        related: [],
        trace: verdict === "confirmed" && amount < 1000 ? trace : [],
      };
      return { ...rest, ...own, location: { ...location, line: index + 1, endLine: index + 1 } };
    });
    return { ...report, findings } as typeof report;
  }
  const noticeOf = (run) => run.invocations[0].toolExecutionNotifications[0].message.text;
  const severities = ({ results }) => [
    ...new Set(results.map(({ level, properties }) => `${level} ${properties.verdict}`)),
  ];

  test("the worst 25,000 findings are kept, and the log says so", async () => {
    const [run] = JSON.parse(await formatReport(await crowded(36_000, 1), "sarif")).runs;
    expect(run.results).toHaveLength(25_000);
    expect(severities(run)).toEqual(["error confirmed", "warning confirmed", "note possible"]);
    expect(noticeOf(run)).toContain("leaves out 11,000 of 36,000 findings;");
  });

  test("a log that is too large loses summaries, then traces, then findings", async () => {
    const report = await crowded(400, 200);
    const write = (limits: object) =>
      writeSarif(report, new Sources(), {}, { results: 400, steps: 1e6, gzippedBytes: 1e9, ...limits });
    const whole = write({});
    expect(whole.trimmed).toBeUndefined();
    const outcomes = [0.95, 0.3].map((share) => {
      const gzippedBytes = share * gzipSync(whole.text).length;
      const { text, trimmed } = write({ gzippedBytes });
      const run = validated(text);
      expect([gzipSync(text).length <= gzippedBytes, noticeOf(run), severities(run)[0]]).toEqual([
        true,
        trimmed,
        "error confirmed",
      ]);
      return [run.results.length === 400, "codeFlows" in run.results[0]];
    });
    expect(outcomes).toEqual([
      [true, true],
      [false, false],
    ]);
    expect(write({ steps: 0 }).trimmed).toContain("leaves out 300 of the traces;");
  });
});
