import fc from "fast-check";
import { expect, test } from "vitest";
import { lintSources, type Source } from "../../../src/index.js";
import { DIALECTS, lambda } from "../../harness/generators/akka/dialects.js";
import { programs } from "../../harness/generators/akka/programs.js";
import { runs } from "../../harness/properties.js";
import { protocolVerdicts } from "../../harness/protocols.js";

const placeIn = ({ text }: Source, line: number) => /#(\w+)$/.exec(text.split("\n")[line - 1])?.[1];

// Each run of a program in λα is one of its forms in Akka, and that search shares no code with the flow analysis.
test.each(Object.entries(DIALECTS))("the protocols of %s prove nothing that a run violates", async (_, print) => {
  const seen = { proved: 0, violated: 0 };
  for (const program of fc.sample(programs, runs(320))) {
    const [twin, source] = [lambda(program), print(program)];
    const { findings } = await lintSources([twin], { maxStates: 5000 });
    const violated = findings
      .filter(({ verdict, rule }) => verdict === "confirmed" && /^(unhandled-message|dead-letter)$/.test(rule))
      .map(({ rule, location }) => `${rule} ${placeIn(twin, location.line)}`);
    const proved = (await protocolVerdicts([source])).proved.map((key) =>
      key.replace(/\S+:(\d+)$/, (_, line) => `${placeIn(source, Number(line))}`),
    );
    expect(
      violated.filter((key) => proved.includes(key)),
      source.text,
    ).toEqual([]);
    seen.proved += proved.length;
    seen.violated += violated.length;
  }
  expect(Math.min(seen.proved, seen.violated)).toBeGreaterThan(0);
});
