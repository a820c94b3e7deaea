import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { lintSources } from "../../src/index.js";
import { differences, sourcesOf } from "../harness/results/akka-marks.js";
import { sampled } from "../harness/sizes.js";

test.each(sampled(readdirSync("fixtures/applications")))("%s gives what its comments expect", async (name) => {
  const sources = sourcesOf(`fixtures/applications/${name}`);
  expect(differences(sources, await lintSources(sources))).toEqual([]);
});

test.each([{}, { mailbox: "multiset" }, { delivery: "unordered" }])("races are reported with %j", async (options) => {
  const text = `import akka.actor._; import scala.concurrent.Future
    class Meter extends Actor { import context.dispatcher; var total = 0
      def receive = {
        case "add" => Future { total += 1 }
        case "read" => sender() ! total
        case "split" => Future { context.actorOf(Props.empty) } } }`;
  const { findings } = await lintSources([{ file: "Meter.scala", text }], { maxStates: 400, ...options });
  const races = findings.filter(({ rule }) => rule === "escaped-context");
  expect(races.map(({ location, verdict, likely }) => [location.line, likely ? "likely" : verdict])).toEqual([
    [4, "confirmed"],
    [6, "likely"],
  ]);
});
