import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { EXTENSIONS, extensionOf } from "../../src/frontends/index.js";
import { formatReport, type Location, lint, type Report } from "../../src/index.js";
import { seededRandom } from "../../src/support/collections.js";
import { decode, linesOf } from "../../src/support/source.js";
import { inProject } from "../harness/project.js";
import { runs } from "../harness/properties.js";

type Random = (limit: number) => number;
type Mutation = (text: string, random: Random, other: string) => string;

/** By extension. A text has one character for each byte, so that a mutation can break the encoding too. */
const FIXTURES = EXTENSIONS.flatMap((extension) => {
  const names = readdirSync("fixtures", { recursive: true, encoding: "utf8" }).sort();
  const own = names.filter((name) => extensionOf(name) === extension);
  return own.map((name) => ({ name, extension, text: readFileSync(path.join("fixtures", name), "latin1") }));
});

const STRAYS = [
  ..."()[]{}<>\"'`;,.#|\\/*@$\0\r\n\t\x1b\x7f\x80\xc3\xff",
  ...["\xef\xbb\xbf", "\xff\xfe", "\xe2\x80\xa8", "\xf0\x9f\x8e\xad", "#|", "#;", "/*", "//", "-1", "1e999", "0"],
  ...["; actor-lint-ignore dead-letter", "// actor-lint-ignore-file", "; actor-lint-bound 1\n", "__proto__"],
];

/** Applies a change to the parts of a text that a pattern splits it into, given two of their positions. */
function onParts(pattern: RegExp, change: (parts: string[], first: number, second: number) => void): Mutation {
  return (text, random) => {
    const parts = text.split(pattern);
    const position = () => 1 + 2 * random(parts.length >> 1);
    change(parts, position(), position());
    return parts.join("");
  };
}

const CHANGES: Parameters<typeof onParts>[1][] = [
  (parts, first) => parts.splice(first, 1),
  (parts, first, second) => parts.splice(first, 1, parts[second]),
  (parts, first, second) => parts.splice(first, 1, `${parts[first]} ${parts[second]}`),
  (parts, first, second) => Object.assign(parts, { [first]: parts[second], [second]: parts[first] }),
];

const MUTATIONS: Mutation[] = [
  (text, random) => text.slice(0, random(text.length)),
  (text, random) => text.slice(random(text.length)),
  (text, random, other) => text.slice(0, random(text.length)) + other.slice(random(other.length)),
  ...[0, 0, 1, 20].map(
    (longest): Mutation =>
      (text, random) => {
        const at = random(text.length);
        return text.slice(0, at) + STRAYS[random(STRAYS.length)] + text.slice(at + random(longest + 1));
      },
  ),
  // Words, innermost brackets and lines. Most of these mutants still parse, and so reach the search.
  ...[/([\w$?!-]+)/, /(\([^()]*\))/, /(.+\n)/].flatMap((pattern) => CHANGES.map((change) => onParts(pattern, change))),
];

function locationsIn({ findings, systems, skipped }: Report): Location[] {
  const parts = [...findings, ...findings.flatMap(({ trace }) => trace), ...systems, ...skipped];
  return [...parts.map(({ location }) => location), ...findings.flatMap(({ related }) => related)];
}

const BATCH = 50;

test("every mutant of a fixture gives a report or a located error", async () => {
  const { seed, numRuns } = runs(2000);
  const random = seededRandom(seed);
  const pick = () => FIXTURES[random(FIXTURES.length)];
  const tally = { analyzed: 0, refused: 0 };
  inProject();
  for (let done = 0; done < numRuns; done += BATCH) {
    const folder = `batch-${done}`;
    mkdirSync(folder);
    const mutants = new Map<string, string[]>();
    for (let index = 0; index < BATCH; index++) {
      let { extension, text } = pick();
      for (let round = random(3) === 0 ? 2 : 0; round >= 0; round--)
        text = MUTATIONS[random(MUTATIONS.length)](text, random, pick().text);
      const [file, bytes] = [`${folder}/${index}${extension}`, Buffer.from(text, "latin1")];
      writeFileSync(file, bytes);
      mutants.set(file, linesOf(decode(bytes)));
    }
    const report = await lint([folder], { maxStates: 300, timeout: 0.01, jobs: 1 });
    const show = ({ file }: Location) => `${file}\n${mutants.get(file)?.join("\n")}`;
    for (const { reason, location } of report.skipped)
      expect.soft(reason, show(location)).not.toMatch(/internal fault/);
    const misplaced = locationsIn(report).filter(({ file, line, column, endLine, endColumn }) => {
      const isWithin = (row: number, at: number) => at >= 1 && at <= mutants.get(file)?.[row - 1]?.length + 1;
      return !(
        isWithin(line, column) &&
        isWithin(endLine, endColumn) &&
        (line < endLine || (line === endLine && column <= endColumn))
      );
    });
    expect.soft(misplaced, misplaced[0] && show(misplaced[0])).toEqual([]);
    for (const format of ["text", "github", "sarif"] as const)
      expect(await formatReport(report, format)).not.toMatch(/[^\P{Cc}\n\x7f-\x9f]/u);
    tally.analyzed += report.systems.length;
    tally.refused += report.skipped.length;
  }
  expect(Math.min(tally.analyzed, tally.refused)).toBeGreaterThan(numRuns / 10);
});
