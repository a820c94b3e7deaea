import { instance } from "@viz-js/viz";
import { describe, expect, test } from "vitest";
import { cli, project } from "../harness/cli.js";
import { HOSTILE } from "../harness/hostile.js";

const scala = (name: string, text: string) => `package ${name}\nimport akka.actor._\nimport akka.pattern.ask\n${text}`;

const SHOP = {
  "src/main/scala/shop/Main.scala": scala(
    "shop",
    `import shop.front._
import shop.back._
object Main extends App {
  val system = ActorSystem()
  system.actorOf(Props(new Audit))
  val first = system.actorOf(Props(new Till))
  val second = system.actorOf(Props(new Till))
  first ! Open
  first ! Pay
  second ! Close
}
class Api(audit: ActorRef)(implicit timeout: akka.util.Timeout) { def total() = audit ? Total }`,
  ),
  "src/main/scala/shop/front/Till.scala": scala(
    "shop.front",
    `import shop.back._
case object Open
case object Pay
case object Close
case object Tidy
class Till extends Actor with Stash {
  val printer = context.actorOf(Props(new Printer))
  def receive: Receive = closed
  def closed: Receive = {
    case Open => unstashAll(); context.become(open)
    case Pay => stash()
  }
  def open: Receive = {
    case Pay => printer ! Print; self ! Tidy; context.system.eventStream.publish(Sold())
    case Tidy => ()
    case Close => context.stop(self)
  }
}`,
  ),
  "src/main/scala/shop/back/Back.scala": scala(
    "shop.back",
    `case object Print
case object Total
case class Sold()
class Printer extends Actor { def receive: Receive = { case Print => () } }
class Audit extends Actor {
  context.system.eventStream.subscribe(self, classOf[Sold])
  def receive: Receive = { case Sold() => (); case Total => sender() ! 1 }
}`,
  ),
  "src/test/scala/shop/Probe.scala": scala(
    "shop",
    "class Probe extends Actor { def receive: Receive = { case _ => () } }",
  ),
};

function draw(files: Record<string, string>, ...args: string[]) {
  const { status, stdout, stderr } = cli(project(files), ["graph", ...args]);
  expect([status, stderr]).toEqual([0, ""]);
  return stdout;
}

function graphOf(files: Record<string, string>, ...args: string[]) {
  const graph = JSON.parse(draw(files, ...args, "--format", "json"));
  const name = (id: number) => graph.nodes[id].name ?? graph.nodes[id].label;
  const lines = graph.edges.map(
    ({ from, to, kind, messages = [] }) => `${name(from)} > ${name(to)}: ${messages.join("; ") || kind}`,
  );
  return { ...graph, lines: lines.sort() };
}

function refusal(files: Record<string, string>, ...args: string[]) {
  const { status, stderr } = cli(project(files), ["graph", ...args]);
  expect(status).toBe(2);
  return stderr;
}

describe("the actors of an application", () => {
  test("are one node for each definition, with the callers and the event stream, and without tests", () => {
    const { lines, nodes, edges } = graphOf(SHOP, "src", "--view", "actors");
    expect(lines).toEqual([
      "Api.total > Audit: Total? (by class)",
      "Main > Audit: create",
      "Main > Till: Close; Open; Pay",
      "Main > Till: create",
      "Till > Printer: Print",
      "Till > Printer: create",
      "Till > event stream: Sold",
      "event stream > Audit: Sold",
    ]);
    expect(nodes.map((node) => node.package ?? node.kind).join(" ")).toBe(
      "shop.back shop.back shop.front caller caller stream",
    );
    expect(edges.filter(({ inferred }) => inferred).map(({ label }) => label)).toEqual(["Total?"]);
  });

  test("can be narrowed to one actor and its neighbors", () => {
    const { lines } = graphOf(SHOP, "src", "--view", "actors", "--actor", "shop.back.Printer");
    expect(lines).toEqual(["Till > Printer: Print", "Till > Printer: create"]);
  });

  test("are summarized by the busiest", () => {
    const { nodes, summarized } = graphOf(SHOP, "src", "--view", "actors", "--max-nodes", "3");
    expect([summarized, ...nodes.map(({ label }) => label)]).toEqual([true, "Till", "Main", "4 other nodes"]);
  });

  test("are drawn in a panel for each package if they are many, and no label is lost", () => {
    const numbers = Array.from({ length: 36 }, (_, index) => index);
    const files = numbers.map((index) => [
      `A${index}.scala`,
      scala(
        `app.p${index % 3}`,
        `case object M${index}
class A${index} extends Actor {
  val next = context.actorOf(Props(new app.p${(index + 1) % 3}.A${(index + 1) % 36}))
  next ! M${index}
  def receive: Receive = { case _ => () }
}`,
      ),
    ]);
    const svg = draw(Object.fromEntries(files), ".", "--view", "actors", "--format", "svg");
    expect(svg.match(/class="cluster"/g)).toHaveLength(3);
    expect(svg.match(/>in p\d</g)).toHaveLength(36);
    expect(new Set(svg.match(/M\d+(?=\W[^<>]*<\/text>)/g)).size).toBe(36);
  });
});

describe("the protocol of an actor", () => {
  test("has its states, what they stash and drop, and the effects of each message", () => {
    const { lines, nodes } = graphOf(SHOP, "src/main/scala/shop/front/Till.scala", "--view", "protocol");
    expect(lines).toEqual([
      "closed > open: Open / unstash",
      "open > open: Pay / send Print, send Tidy, publish Sold; Tidy",
      "open > stop: Close",
      "start > closed: / create Printer",
    ]);
    expect(nodes.map(({ label }) => label)).toEqual([
      "start",
      "closed\nstashes Pay\ndrops Close, Tidy",
      "open\ndrops Open",
      "stop",
    ]);
  });

  test("has one edge in a picture for a state that all others lead to", () => {
    const states = Array.from(
      { length: 16 },
      (_, index) =>
        `def s${index}: Receive = { case Next => context.become(s${(index + 1) % 16}); case Halt => context.become(halted) }`,
    );
    const text = `case object Next\ncase object Halt
class Ring extends Actor { def receive: Receive = s0\n${states.join("\n")}\ndef halted: Receive = { case Next => () } }`;
    const files = { "Ring.scala": scala("ring", text) };
    const dot = draw(files, ".", "--view", "protocol");
    expect([dot.match(/"any other state"/g)?.length, dot.match(/label=" Halt/g)?.length]).toEqual([1, 1]);
    expect(graphOf(files, ".", "--view", "protocol").lines.filter((line) => /halted: Halt/.test(line))).toHaveLength(
      16,
    );
  });

  test.each([
    [[], 'src has 3 actors; choose with --actor: "Audit", "Printer" or "Till"'],
    [["--actor", "Printre"], 'src has no actor named "Printre"; did you mean `Printer`?'],
    [["--system", "Main"], "--system does not go with --actor or --view protocol"],
    [["--output", "src/main/scala/shop/Main.scala"], "overwrite"],
  ])("is refused with %j", (args, message) => {
    expect(refusal(SHOP, "src", "--view", "protocol", ...args)).toContain(message);
  });

  test("is refused for another language, as --actor is for the states", () => {
    expect(refusal({ "a.scm": "1" }, "a.scm", "--view", "protocol")).toContain("only for Scala and Java");
    expect(refusal({ "a.scm": "1" }, "a.scm", "--actor", "a")).toContain("--actor needs --view");
  });

  test("tells namesakes apart by their packages", () => {
    const text = "class Worker extends Actor { def receive: Receive = { case 1 => () } }";
    const files = { "a.scala": scala("a", text), "b.scala": scala("b", text) };
    expect(refusal(files, ".", "--view", "protocol", "--actor", "Worker")).toContain('"a.Worker" or "b.Worker"');
    expect(graphOf(files, ".", "--view", "protocol", "--actor", "b.Worker").name).toBe("b.Worker");
  });
});

test.each(["actors", "protocol"])("a message stays text in the labels and tooltips of --view %s", async (view) => {
  const tag = JSON.stringify(HOSTILE);
  const text = `class Echo extends Actor { def receive: Receive = { case ${tag} => () } }
object Main extends App { ActorSystem().actorOf(Props(new Echo)) ! ${tag} }`;
  const dot = draw({ "a.scala": scala("a", text) }, ".", "--view", view);
  const svg = (await instance()).renderString(dot, { format: "svg" });
  expect(svg).not.toMatch(/<(img|\/script)/);
  const entities = { lt: "<", gt: ">", quot: '"', amp: "&", "#39": "'" };
  const tooltips = [...svg.matchAll(/xlink:title="([^"]*)"/g)].map(([, title]) =>
    title.replace(/&(lt|gt|quot|amp|#39);/g, (_, name) => entities[name]),
  );
  expect(tooltips).toContain(tag);
});
