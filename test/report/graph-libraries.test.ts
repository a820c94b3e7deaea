import { readFileSync } from "node:fs";
import { instance } from "@viz-js/viz";
import { expect, test } from "vitest";
import { cli, project } from "../harness/cli.js";
import { HOSTILE } from "../harness/hostile.js";

function graphOf(folder: string, ...args: string[]) {
  const { status, stdout, stderr } = cli(folder, ["graph", ...args, "--format", "json"]);
  expect([status, stderr]).toEqual([0, ""]);
  const graph = JSON.parse(stdout);
  const label = (id: number) => graph.nodes[id].label;
  const steps = graph.edges.map(
    (edge) => `${label(edge.from)} -- ${edge.label} ${edge.alarm ? "!>" : "->"} ${label(edge.to)}`,
  );
  return { ...graph, steps };
}

const VALVE = "fixtures/comparison/valve.js";

test("the states of nact have each actor's data and mailbox, and the steps say who does what", () => {
  expect(graphOf(".", VALVE).steps).toEqual([
    "(start) -- main sends open to valve, sends use to valve -> valve: (isOpen: false) [open, use]",
    "valve: (isOpen: false) [open, use] -- valve handles open -> valve: (isOpen: true) [use]",
    "valve: (isOpen: true) [use] -- valve handles use -> valve: (isOpen: true)",
  ]);
});

test("the states of Akka have each actor's behavior, and what an abstract mailbox keeps", () => {
  const { steps, notes } = graphOf(".", "fixtures/comparison/Door.scala", "--mailbox", "multiset:1");
  expect(notes[0]).toContain("multiset:1 mailbox");
  expect(steps.filter((step) => step.startsWith("door: shut {Open ×1, Use ×1}")).sort()).toEqual([
    "door: shut {Open ×1, Use ×1} -- door handles Open -> door: opened {Use ×1}",
    "door: shut {Open ×1, Use ×1} -- door handles Use, fails: the door is shut !> door: shut (stopping) {Open ×1}",
  ]);
});

test("a big graph of a library is merged by behaviors and tags, and loses no state", () => {
  const { summarized, nodes, notes } = graphOf(".", "fixtures/comparison/fare.js", "--max-nodes", "5");
  expect([summarized, notes[0]]).toEqual([true, expect.stringMatching(/^6 states/)]);
  expect(nodes.map(({ label }) => label)).toEqual([
    "(start)\n(1 state)",
    "machine: {coin, print}\n(3 states)",
    "machine: {print}\n(1 state)",
    "machine\n(1 state)",
  ]);
});

const machine = (name: string, event: string) => `import { createMachine } from "xstate";
export const ${name} = createMachine({
  id: "${name}",
  initial: "off",
  states: { off: { on: { ${event}: "on" } }, on: { on: { ${event}: "off" } } },
});`;

test("one of several systems is chosen by its name, and a machine is said to have no mailbox", () => {
  const folder = project({ "lamp.js": machine("lamp", "flip"), "fan.js": machine("fan", "pull") });
  const names = '"fan in fan.js" or "lamp in lamp.js"';
  expect(cli(folder, ["graph", "."])).toMatchObject({
    status: 2,
    stderr: `actor-lint: . has 2 systems; choose with --system: ${names}\n`,
  });
  const { name, steps, notes } = graphOf(folder, ".", "--system", "lamp", "--mailbox", "set");
  expect([name, notes[0]]).toEqual(["lamp in lamp.js", expect.stringContaining("--mailbox does not apply")]);
  expect(steps.slice(1)).toEqual([
    "lamp: off -- lamp handles flip from outside -> lamp: on",
    "lamp: on -- lamp handles flip from outside -> lamp: off",
  ]);
});

test("a folder of programs is chosen from in the same way", () => {
  const folder = project({ "a.scm": "1", "b.scm": "2" });
  expect(graphOf(folder, ".", "--system", "b.scm").name).toBe("b.scm");
  expect(cli(folder, ["graph", ".", "--system", "c"]).stderr).toBe(
    'actor-lint: . has no system named "c"; choose with --system: "a.scm" or "b.scm"\n',
  );
});

test("a step that ends the process is drawn", () => {
  const text = `${readFileSync(VALVE, "utf8")}setTimeout(() => { throw new Error("late"); }, 5000);`;
  expect(graphOf(project({ "a.js": text }), "a.js").steps.at(-1)).toMatch(/fails: late !> \(the run ends\)$/);
});

test("a Scala file is read with its module, which the output must not replace", () => {
  const imports = "package shop\nimport org.apache.pekko.actor._\n";
  const folder = project({
    "src/main/scala/Till.scala": `${imports}class Till extends Actor { def receive: Receive = { case "pay" => () } }`,
    "src/main/scala/Shop.scala": `${imports}object Shop extends App { ActorSystem().actorOf(Props(new Till), "till") ! "pay" }`,
  });
  const args = ["src/main/scala/Shop.scala", "--view", "actors"];
  expect(graphOf(folder, ...args).steps).toEqual(['main -- "pay" -> till\nbound 1']);
  expect(cli(folder, ["graph", ...args, "--output", "src/main/scala/Till.scala"]).stderr).toContain("overwrite");
});

test("a script's text stays text in DOT", async () => {
  const text = `const { start, spawnStateless, dispatch } = require("nact");
dispatch(spawnStateless(start(), () => {}, "a"), { type: ${JSON.stringify(HOSTILE)} });`;
  const { objects } = (await instance()).renderJSON(cli(project({ "a.js": text }), ["graph", "a.js"]).stdout);
  // The JSON of Graphviz doubles the backslashes of drawn text.
  const texts = objects.map(({ _ldraw_ }) => _ldraw_.find(({ op }) => op === "T").text.replaceAll("\\\\", "\\"));
  expect(texts).toEqual(["(start)", `a: [${HOSTILE}]`, "a"]);
});
