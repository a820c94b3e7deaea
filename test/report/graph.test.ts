import { instance } from "@viz-js/viz";
import { expect, test } from "vitest";
import { analyze, fixture } from "../harness/analyze.js";
import { cli, project } from "../harness/cli.js";
import { HOSTILE, HOSTILE_PROGRAM } from "../harness/hostile.js";

function draw(text: string, ...args: string[]) {
  const { status, stdout, stderr } = cli(project({ "a.scm": text }), ["graph", "a.scm", ...args], { PATH: "" });
  expect([status, stderr]).toEqual([0, ""]);
  return stdout;
}

const graphOf = (text: string, ...args: string[]) => JSON.parse(draw(text, "--format", "json", ...args));

test("the flow graph has the states and the transitions of the search", async () => {
  const text = fixture("send-between-sends");
  const [{ states, transitions }] = (await analyze(text, { reduction: false })).system.searches;
  const { nodes, edges, summarized } = graphOf(text);
  expect([nodes.length, edges.length, summarized]).toEqual([states, transitions, false]);
  const failing = edges.filter(({ alarm }) => alarm);
  expect(new Set(failing.map(({ label }) => label))).toEqual(
    new Set(["ledger handles audit, fails: books do not balance"]),
  );
  for (const { to } of failing) expect(nodes[to].kind).toBe("alarm");
  expect(nodes.map(({ label }) => label)).toContain(
    "main: done\nledger: balanced [debit, audit, credit]\nclerk: teller(ledger)",
  );
});

test.each([
  ["set", "{open, close}"],
  ["multiset:1", "{open ×∞, close ×1}"],
  ["list:2", "[open, close]"],
  ["graph", "[open … open] by open→close, close→open"],
])("a %s mailbox is shown as what it keeps", (mailbox, shown) => {
  expect(
    graphOf(fixture("alternating-forever"), "--mailbox", mailbox).nodes.some(({ label }) => label.endsWith(shown)),
  ).toBe(true);
});

test("the graph of a proved program is that of the search that proves it", () => {
  const { notes, edges } = graphOf(fixture("alternating-forever"), "--delivery", "pairwise");
  expect([notes, edges.some(({ alarm }) => alarm)]).toEqual([
    [expect.stringContaining("graph mailbox"), "Assumed: delivery is pairwise."],
    false,
  ]);
});

test("a send that is a dead letter is marked", () => {
  const { edges } = graphOf(fixture("replies-before-stop"));
  expect(edges.some(({ label, alarm }) => alarm && label === "store sends chunk(3) to client")).toBe(true);
});

test("the actor view says who sends what to whom, with bounds", () => {
  const { nodes, edges } = graphOf(fixture("one-job-at-a-time"), "--view", "actors");
  expect(nodes.map(({ name, bound }) => [name, bound])).toEqual([
    ["main", undefined],
    ["worker", 1],
    ["gate", null],
  ]);
  expect(edges.map(({ from, to, label }) => `${nodes[from].name} ${label} ${nodes[to].name}`).sort()).toEqual([
    "gate job worker",
    "gate submit gate",
    "main submit gate",
    "worker finished gate",
  ]);
});

test("a big graph is merged, and then cut, and says so", () => {
  const text = fixture("patterns/fan-out");
  const merged = graphOf(text, "--max-nodes", "50");
  const states = merged.nodes.map(({ label }) => Number(/\(([\d,]+) states?\)/.exec(label)[1].replace(",", "")));
  expect(merged.notes[0]).toContain(`${states.reduce((a, b) => a + b).toLocaleString("en-US")} states`);
  const cut = graphOf(fixture("send-between-sends"), "--max-nodes", "3");
  expect([cut.summarized, cut.nodes.length <= 3, cut.nodes.at(-1).kind]).toEqual([true, true, "rest"]);
  for (const { from, to } of cut.edges) expect([cut.nodes[from], cut.nodes[to]]).not.toContain(undefined);
});

test("an unfinished search is drawn as far as it got, and says so", () => {
  const { complete, notes, nodes } = graphOf(
    fixture("alternating-forever"),
    "--mailbox",
    "exact",
    "--values",
    "0cfa",
    "--max-states",
    "20",
  );
  expect([complete, notes[1]]).toEqual([false, expect.stringContaining("--max-states")]);
  expect(nodes.at(-1).label).toContain("(not explored)");
});

test("SVG needs no Graphviz on the PATH", () => {
  expect(draw(fixture("undo-history"), "--format", "svg").match(/class="node"/g)).toHaveLength(15);
});

test("a program's text stays text in DOT and in SVG", async () => {
  const { objects, edges } = (await instance()).renderJSON(draw(HOSTILE_PROGRAM, "--view", "actors"));
  // The JSON of Graphviz doubles the backslashes of drawn text.
  const texts = (item) =>
    item._ldraw_.filter(({ op }) => op === "T").map(({ text }) => text.trim().replaceAll("\\\\", "\\"));
  expect(objects.map(texts)).toEqual([["main"], [HOSTILE, "bound 1"]]);
  expect(edges.map(texts)).toEqual([["</script>"]]);
  expect(draw(HOSTILE_PROGRAM, "--format", "svg")).not.toMatch(/<\/script|<img/);
});
