// Every Akka program among the fixtures is run on Pekko, or is listed here with the reason why it is not.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { examine } from "./compare.mjs";
import { programAt } from "./compile.mjs";
import { sharedJvm } from "./jvm.mjs";

const ESCAPES = "an open system whose only findings are escaped contexts, which a run does not show";

const ENDLESS = "it never comes to rest";

const NO_LIBRARY = "it needs a library which does not exist";

const NOT_RUN: Record<string, string> = {
  "akka/CrawlerFloods.java": ENDLESS,
  "akka/FailureEcho.scala": ENDLESS,
  "akka/LoggedRally.scala": ENDLESS,
  "akka/NeverConfigured.java": ENDLESS,
  "crowds/Workshop.scala": ENDLESS,
  "crowds/Bakery.scala": "its timers run for minutes",
  "akka/AtlasShelf.scala": NO_LIBRARY,
  "dead-handlers/Escaped.scala": NO_LIBRARY,
  "dead-handlers/shared-class": NO_LIBRARY,
  "akka/ClassicEscapes.scala": ESCAPES,
  "akka/InvoiceArchive.java": ESCAPES,
  "akka/Thumbnails.java": ESCAPES,
  "akka/TypedEscapes.scala": ESCAPES,
  "akka/OpenSingleton.java": "an open system whose findings are only possible, and depend on the code around it",
  "akka/OwnThread.java": "an open system that is about escaped contexts, and has none",
};

const ARGUMENTS: Record<string, string[]> = { "crowds/Ferry.java": ["12"], "crowds/TicketWindow.scala": ["3"] };

// The applications are open systems, whose findings come from protocols and not from runs.
const fixtures = readdirSync("fixtures")
  .filter((folder) => folder !== "stored" && folder !== "applications")
  .flatMap((folder) => readdirSync(`fixtures/${folder}`).map((name) => `${folder}/${name}`))
  .map((name) => ({ name, program: programAt(`fixtures/${name}`) }))
  .filter(({ program }) => program.some(({ text }) => /\b(akka|pekko)\.[a-z]/.test(text)));

function driverOf(name: string) {
  const file = `test/pekko/drivers/${path.basename(name)}`;
  return existsSync(file) ? { file: `Driver${path.extname(name)}`, text: readFileSync(file, "utf8") } : undefined;
}

const cases = fixtures
  .filter(({ name }) => !(name in NOT_RUN))
  .map(({ name, program }) => ({ name, program, driver: driverOf(name), args: ARGUMENTS[name] }));

let results: Awaited<ReturnType<typeof examine>>;
beforeAll(async () => {
  results = await examine(sharedJvm(), cases, { leastRuns: 16, mostRuns: 1024, maxStates: 30_000 });
});

test.each(cases.map(({ name }, index) => [name, index] as const))("%s does on Pekko what is found", (_, index) => {
  const { failure, differences } = results[index];
  expect(failure, "give it a driver, or list it as not run").toBeUndefined();
  expect(Object.fromEntries(differences)).toEqual({});
});

for (const [name, reason] of Object.entries(NOT_RUN)) test.skip(`${name} is not run: ${reason}`);

test("the lists name only fixtures that are there, and each driver is used", () => {
  const listed = [NOT_RUN, ARGUMENTS].flatMap(Object.keys);
  expect(fixtures.map(({ name }) => name)).toEqual(expect.arrayContaining(listed));
  expect(cases.filter(({ driver }) => driver)).toHaveLength(readdirSync("test/pekko/drivers").length);
});

test.each([
  ["akka/Ledger.scala", "recovered\n"],
  ["akka/LikeCounter.scala", "1\n2\n"],
])("%s gets through the journal", (name, output) => {
  const { runs } = results[cases.findIndex((one) => one.name === name)];
  expect(new Set(runs.map((run) => run.output))).toEqual(new Set([output]));
});
