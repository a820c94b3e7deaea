/** The flow analysis and the search of protocols alone, which take a small part of the time of a lint run. */
import { expect } from "vitest";
import { projectOf } from "../../src/frontends/jvm/host.js";
import type { Source } from "../../src/index.js";
import { analyzeFlow } from "../../src/libraries/akka/flow/index.js";
import { checkKey } from "../../src/model/losses.js";
import { ruleOf } from "../../src/rules/index.js";
import { searchProtocols } from "../../src/search/protocols/index.js";

const keyOf = ({ kind, location }) => `${ruleOf(kind).id} ${location.file}:${location.line}`;

/** Each is `rule file:line`. What is `shown` is likely or confirmed, and a line is `proved` if all its checks are. */
export async function protocolVerdicts(sources: readonly Source[]) {
  const { flow } = analyzeFlow(await projectOf(sources), 100_000);
  const { alarms, checks } = searchProtocols(flow).factsOf(flow.actors);
  const raised = new Set(alarms.map(({ alarm }) => checkKey(alarm)));
  const open = new Set(checks.filter((check) => check.loss || raised.has(checkKey(check))).map(keyOf));
  const shown = alarms.filter(({ standing, isConsequence }) => standing.kind !== "open" && !isConsequence);
  return {
    shown: [...new Set(shown.map(({ alarm }) => keyOf(alarm)))],
    proved: [...new Set(checks.map(keyOf))].filter((key) => !open.has(key)),
  };
}

const COMMON = `import scala.concurrent.Future; import scala.concurrent.duration._; import akka.util.Timeout
  import scala.concurrent.ExecutionContext.Implicits.global`;
const MESSAGES = "case object Go; case object Ping; case object Pong; case object Other";

export const classic = (text: string) => ({
  "Main.scala": `import akka.actor._; import akka.pattern.{ask, pipe}; ${COMMON}; ${MESSAGES}\n${text}`,
});

export const typed = (text: string) => ({
  "Main.scala": `import akka.actor.typed._; import akka.actor.typed.scaladsl._; ${COMMON}
    sealed trait Msg; case object Go extends Msg; case object Ping extends Msg; case object Other extends Msg\n${text}`,
});

/** In the text of each file, `«faulty¦mended»` are the two variants, and `// here` marks the line of the fault. */
export type Pair = Record<string, string>;

export async function variantsOf(files: Pair, rule: string) {
  const variant = (part: string) =>
    Object.entries(files).map(([file, text]) => ({ file, text: text.replace(/«([^¦]*)¦([^»]*)»/g, part) }));
  const [fault] = variant("$1").flatMap(({ file, text }) =>
    text.split("\n").flatMap((row, at) => (row.endsWith("// here") ? `${rule} ${file}:${at + 1}` : [])),
  );
  return { fault, faulty: await protocolVerdicts(variant("$1")), mended: await protocolVerdicts(variant("$2")) };
}

/** The faulty variant has that finding and no other, and the mended one has none. */
export async function expectFound(files: Pair, rule: string) {
  const variants = await variantsOf(files, rule);
  const { fault, faulty, mended } = variants;
  expect({ faulty: faulty.shown, mended: mended.shown }).toEqual({ faulty: [fault], mended: [] });
  expect(faulty.proved).not.toContain(fault);
  return variants;
}
