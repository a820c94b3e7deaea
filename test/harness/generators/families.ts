// Generates small families of actors that pass numbers and names around, in Scala, nact and akkajs. Some of them share
// a variable or compare a token, which a search that takes actors apart must notice.
import { seededRandom } from "../../../src/support/collections.js";

const TARGETS = ["peer", "peer", "from", "from", "self", "parent", "child"];
const RARE = [
  "stop",
  "stop",
  "stop-peer",
  "stop-child",
  "fail",
  "fail",
  "write",
  "read",
  "compare",
  "compare",
  "keep",
  "echo",
  "echo",
  "spawn",
  "spawn",
];

export function family(seed: number) {
  const random = seededRandom(seed);
  const pick = (options) => options[random(options.length)];
  const act = () => (random(5) < 3 ? { act: "send", to: pick(TARGETS) } : { act: pick(RARE) });
  const step = () => ({ ...act(), when: random(3) === 0 ? random(3) : undefined });
  const count = 2 + random(2);
  return {
    classes: Array.from({ length: count }, () => ({
      steps: Array.from({ length: 1 + random(3) }, step),
      child: random(count),
      complains: random(6) === 0,
    })),
    actors: Array.from({ length: 2 + random(3) }, (_, index) => ({ type: random(count), peer: random(index + 1) - 1 })),
    sends: Array.from({ length: 2 + random(2) }, () => ({ to: random(4), hops: 1 + random(2) })),
  };
}

function bodyOf({ steps, child }, words) {
  const lines = steps.map(({ act, to, when }) => {
    const test = `hops > ${act === "echo" ? 1 : 0}${when === undefined ? "" : ` && ${words.seen} == ${when}`}`;
    return `    if (${test}) { ${words[act](to ?? child)} }`;
  });
  return lines.join("\n");
}

const peerOf = ({ peer }, nobody) => (peer < 0 ? nobody : `a${peer}`);

function scala({ classes, actors, sends }) {
  const words = {
    seen: "seen",
    send: (to) => `if (${to} != null) ${to} ! Hop(hops - 1, token)`,
    stop: () => "context.stop(self)",
    "stop-peer": () => "if (peer != null) context.stop(peer)",
    "stop-child": () => "if (child != null) context.stop(child)",
    fail: () => 'if (seen > 0) throw new IllegalStateException("again")',
    write: () => "box.count += 1",
    read: () => "require(box.count < 1)",
    keep: () => "kept = token",
    echo: () => "val t = new Token; self ! Hop(1, t); self ! Hop(1, t)",
    compare: () => "require(!(kept eq token)); kept = token",
    spawn: (type) =>
      `val b = box; child = context.actorOf(Props(new C${type}(self, self, b))); child ! Hop(hops - 1, new Token)`,
  };
  const definitions = classes.map(
    (one, index) => `class C${index}(peer: ActorRef, parent: ActorRef, box: Box) extends Actor {
  var seen = 0; var child: ActorRef = null; var kept: Token = null
  override def postStop(): Unit = ${one.complains ? "require(seen != 1)" : "()"}
  def receive = { case Hop(hops, token) =>
    def from = if (hops > 1) null else sender()
${bodyOf(one, words)}
    seen += 1
  }
}`,
  );
  return `import akka.actor._
class Box { var count = 0 }
class Token
case class Hop(hops: Int, token: Token)
${definitions.join("\n")}
object Main { def main(args: Array[String]): Unit = {
  val system = ActorSystem(); val box = new Box; val token = new Token
${actors.map((one, index) => `  val a${index} = system.actorOf(Props(new C${one.type}(${peerOf(one, "null")}, null, box)))`).join("\n")}
${sends.map(({ to, hops }) => `  a${to % actors.length}.tell(Hop(${hops}, token), a0)`).join("\n")}
} }`;
}

function scriptWords(tell, stop, spawn) {
  return {
    seen: "own.seen",
    send: (to) => `const to = ${to === "from" ? "from" : `own.${to}`}; if (to) ${tell("to", "token")};`,
    stop: () => stop("own.self"),
    "stop-peer": () => `if (own.peer) ${stop("own.peer")};`,
    "stop-child": () => `if (own.child) ${stop("own.child")};`,
    fail: () => 'if (own.seen > 0) throw new Error("again");',
    write: () => "box.count++;",
    read: () => 'if (box.count > 0) throw new Error("written");',
    keep: () => "own.kept = token;",
    echo: () => `const t = {}; ${tell("own.self", "t", 1)}; ${tell("own.self", "t", 1)};`,
    compare: () => 'if (own.kept === token) throw new Error("twice"); own.kept = token;',
    spawn: (type) => `own.child = ${spawn(type)}; ${tell("own.child", "{}")};`,
  };
}

function nact({ classes, actors, sends }) {
  const words = scriptWords(
    (to, token, hops = "hops - 1") => `dispatch(${to}, { hops: ${hops}, token: ${token}, from: own.self })`,
    (whom) => `stop(${whom})`,
    (type) => `make(own.self, c${type}, own.self, own.self)`,
  );
  const definitions = classes.map(
    (one, index) => `function c${index}(own, { hops, token, from }, context) {
    own.self = context.self;
${bodyOf(one, words)}
    own.seen++;
    return own;
}`,
  );
  return `import { dispatch, spawn, start, stop } from "nact";
const [system, box, token] = [start(), { count: 0 }, {}];
const make = (above, code, peer, parent) => spawn(above, code, undefined, { initialState: { seen: 0, peer, parent } });
${definitions.join("\n")}
${actors.map((one, index) => `const a${index} = make(system, c${one.type}, ${peerOf(one, "null")});`).join("\n")}
${sends.map(({ to, hops }) => `dispatch(a${to % actors.length}, { hops: ${hops}, token, from: a0 });`).join("\n")}`;
}

function akkajs({ classes, actors, sends }) {
  const words = scriptWords(
    (to, token, hops = "hops - 1") => `${to}.tell({ hops: ${hops}, token: ${token}, from: own.self })`,
    (whom) => `${whom}.kill()`,
    (type) => `this.spawn(new C${type}(own.self, own.self))`,
  );
  const definitions = classes.map(
    (one, index) => `class C${index} extends Actor {
  constructor(peer, parent) { super(); this.own = { seen: 0, peer, parent }; }
  postStop() { ${one.complains ? 'if (this.own.seen === 1) throw new Error("early");' : ""} }
  receive({ hops, token, from }) {
    const { own } = this;
    own.self = this.self();
${bodyOf(one, words)}
    own.seen++;
  }
}`,
  );
  return `const { Actor, ActorSystem } = require("akkajs");
const [system, box, token] = [ActorSystem.create(), { count: 0 }, {}];
${definitions.join("\n")}
${actors.map((one, index) => `const a${index} = system.spawn(new C${one.type}(${peerOf(one, "null")}));`).join("\n")}
${sends.map(({ to, hops }) => `a${to % actors.length}.tell({ hops: ${hops}, token, from: a0 });`).join("\n")}`;
}

export const WRITERS = { "Family.scala": scala, "nact.mjs": nact, "akkajs.cjs": akkajs };
