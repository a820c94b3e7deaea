/** Prints a program in λα, and in Scala and Java, classic and typed. A line ends with `#` and the names of its places. */
import { type Handler, type Program, type Statement, TAGS } from "./programs.js";

type Lines = string[];

interface Words {
  readonly self: string;
  readonly count: string;
  send(to: string, tag: string, fuel: string | number, from: string): string;
  spawn(definition: number, peer: string): string;
  fail: string;
}

const peerOf = (index: number, none: string) => (index === 0 ? none : `a${index - 1}`);

function inLambda({ definitions, actors, sends }: Program): Lines {
  const block = (body: Statement[]): Lines => ["(begin 0", ...body.flatMap(statement), ")"];
  const statement = (one: Statement): Lines => {
    if (one.kind === "count") return ["(set! n (+ n 1))"];
    if (one.kind === "fail") return [`(if (= n ${one.at}) (error "no")) ; #${one.id}`];
    if (one.kind === "if") return [`(if (< n ${one.below})`, ...block(one.yes), ...block(one.no), ")"];
    const known = one.kind === "send" && (one.to === "peer" ? "(if peer peer self)" : one.to);
    const to = one.kind === "spawn" ? `(create D${one.definition}S0 self 0)` : known;
    return [`(if (> fuel 0) (send ${to} ${one.tag} (- fuel 1) self)) ; #${one.id}`];
  };
  const behaviors = definitions.flatMap((states, own) =>
    states.flatMap((handlers, state) => {
      const go = (next: Handler["next"]) => (next === "stop" ? "(terminate)" : `(become D${own}S${next} peer n)`);
      const cases = handlers.flatMap(({ tag, body, next, from }) => [
        `(${tag} (fuel from) (let ((n count))`,
        ...body.flatMap(statement),
        `(if (>= n ${from}) ${go(next)} ${go(state)})))`,
      ]);
      return [`(define D${own}S${state} (actor (peer count)`, ...cases, "))"];
    }),
  );
  return [
    ...behaviors,
    ...actors.map(
      ({ id, definition }, at) => `(define a${at} (create D${definition}S0 ${peerOf(at, "#f")} 0)) ; #${id}`,
    ),
    ...sends.map(({ id, to, from, tag, fuel }) => `(send a${to} ${tag} ${fuel} a${from}) ; #${id}`),
  ];
}

/** With semicolons and braces, Scala and Java have the same statements. */
function bodyIn(words: Words, body: Statement[], [fuel, from]: string[]): Lines {
  const { self } = words;
  return body.flatMap((one) => {
    if (one.kind === "count") return `${words.count};`;
    if (one.kind === "fail") return `if (n == ${one.at}) ${words.fail}; // #${one.id}`;
    const inner = (part: Statement[]) => bodyIn(words, part, [fuel, from]);
    if (one.kind === "if") return [`if (n < ${one.below}) {`, ...inner(one.yes), "} else {", ...inner(one.no), "}"];
    const to = one.kind === "spawn" ? words.spawn(one.definition, self) : { self, from, peer: "friend()" }[one.to];
    return `if (${fuel} > 0) ${words.send(to, one.tag, `${fuel} - 1`, self)}; // #${one.id}`;
  });
}

function startIn(words: Words, { actors, sends }: Program, type: string): Lines {
  return [
    ...actors.map(
      ({ id, definition }, at) => `${type} a${at} = ${words.spawn(definition, peerOf(at, "null"))}; // #${id}`,
    ),
    ...sends.map(({ id, to, from, tag, fuel }) => `${words.send(`a${to}`, tag, fuel, `a${from}`)}; // #${id}`),
  ];
}

const fail = 'throw new IllegalStateException("no")';
const SCALA = { count: "n += 1", fail, send: (to, tag, fuel, from) => `${to} ! ${tag}(${fuel}, ${from})` };

function inClassicScala(program: Program): Lines {
  const spawn = (definition, peer) => `context.actorOf(Props(classOf[D${definition}], ${peer}))`;
  const words = { ...SCALA, self: "self", spawn };
  return [
    "import akka.actor._",
    ...TAGS.map((tag) => `final case class ${tag}(fuel: Int, from: ActorRef)`),
    ...program.definitions.flatMap((states, own) => [
      `class D${own}(peer: ActorRef) extends Actor {`,
      "private var n = 0",
      "private def friend() = if (peer == null) self else peer",
      "def receive: Receive = s0",
      ...states.flatMap((handlers, state) => [
        `def s${state}: Receive = {`,
        ...handlers.flatMap(({ tag, body, next, from }) => [
          `case ${tag}(fuel, from) =>`,
          ...bodyIn(words, body, ["fuel", "from"]),
          `if (n >= ${from}) ${next === "stop" ? "context.stop(self)" : `context.become(s${next})`}`,
        ]),
        "}",
      ]),
      "}",
    ]),
    "object Main extends App {",
    'val context = ActorSystem("generated")',
    ...startIn(words, program, "val"),
    "}",
  ];
}

function inTypedScala(program: Program): Lines {
  const spawn = (definition, peer) => `context.spawnAnonymous(D${definition}(${peer}))`;
  const words = { ...SCALA, self: "context.self", spawn };
  return [
    "import org.apache.pekko.actor.typed._",
    "import org.apache.pekko.actor.typed.scaladsl.Behaviors",
    "sealed trait Command",
    ...TAGS.map((tag) => `final case class ${tag}(fuel: Int, from: ActorRef[Command]) extends Command`),
    ...program.definitions.flatMap((states, own) => [
      `object D${own} {`,
      "def apply(peer: ActorRef[Command]): Behavior[Command] = s0(peer, 0)",
      ...states.flatMap((handlers, state) => {
        const go = (next) => (next === "stop" ? "Behaviors.stopped" : `s${next}(peer, n)`);
        return [
          `private def s${state}(peer: ActorRef[Command], count: Int): Behavior[Command] =`,
          "Behaviors.receivePartial {",
          ...handlers.flatMap(({ tag, body, next, from }) => [
            `case (context, ${tag}(fuel, from)) =>`,
            "var n = count",
            "def friend() = if (peer == null) context.self else peer",
            ...bodyIn(words, body, ["fuel", "from"]),
            `if (n >= ${from}) ${go(next)} else ${go(state)}`,
          ]),
          "}",
        ];
      }),
      "}",
    ]),
    "object Main {",
    "def main(args: Array[String]): Unit = ActorSystem[Nothing](Behaviors.setup[Nothing] { context =>",
    ...startIn(words, program, "val"),
    "Behaviors.empty",
    '}, "generated")',
    "}",
  ];
}

function inClassicJava(program: Program): Lines {
  const words: Words = {
    self: "getSelf()",
    count: "n++",
    fail,
    send: (to, tag, fuel, from) => `${to}.tell(new ${tag}(${fuel}), ${from})`,
    spawn: (definition, peer) => `getContext().actorOf(Props.create(D${definition}.class, (Object) ${peer}))`,
  };
  const outside = {
    ...words,
    spawn: (own, peer) => `system.actorOf(Props.create(D${own}.class, () -> new D${own}(${peer})))`,
  };
  return [
    "import org.apache.pekko.actor.*;",
    "public class Main {",
    ...TAGS.map((tag) => `record ${tag}(int fuel) {}`),
    ...program.definitions.flatMap((states, own) => [
      `public static class D${own} extends AbstractActor {`,
      "private final ActorRef peer;",
      "private int n;",
      `public D${own}(ActorRef peer) { this.peer = peer; }`,
      "private ActorRef friend() { return peer == null ? getSelf() : peer; }",
      "@Override public Receive createReceive() { return s0(); }",
      ...states.flatMap((handlers, state) => [
        `private Receive s${state}() { return receiveBuilder()`,
        ...handlers.flatMap(({ tag, body, next, from }) => [
          `.match(${tag}.class, message -> {`,
          ...bodyIn(words, body, ["message.fuel()", "getSender()"]),
          `if (n >= ${from}) getContext().${next === "stop" ? "stop(getSelf())" : `become(s${next}())`};`,
          "})",
        ]),
        ".build(); }",
      ]),
      "}",
    ]),
    "public static void main(String[] args) {",
    'ActorSystem system = ActorSystem.create("generated");',
    ...startIn(outside, program, "ActorRef"),
    "}}",
  ];
}

function inTypedJava(program: Program): Lines {
  const wordsIn = (context: string): Words => ({
    self: `${context}.getSelf()`,
    count: "n++",
    fail,
    send: (to, tag, fuel, from) => `${to}.tell(new ${tag}(${fuel}, ${from}))`,
    spawn: (definition, peer) => `${context}.spawnAnonymous(D${definition}.create(${peer}))`,
  });
  return [
    "import akka.actor.typed.*;",
    "import akka.actor.typed.javadsl.*;",
    "public class Main {",
    "interface Command {}",
    ...TAGS.map((tag) => `record ${tag}(int fuel, ActorRef<Command> from) implements Command {}`),
    ...program.definitions.flatMap((states, own) => [
      `static class D${own} extends AbstractBehavior<Command> {`,
      "private final ActorRef<Command> peer;",
      "private int n;",
      `static Behavior<Command> create(ActorRef<Command> peer) { return Behaviors.setup(c -> new D${own}(c, peer)); }`,
      `private D${own}(ActorContext<Command> context, ActorRef<Command> peer) { super(context); this.peer = peer; }`,
      "private ActorRef<Command> friend() { return peer == null ? getContext().getSelf() : peer; }",
      "@Override public Receive<Command> createReceive() { return s0(); }",
      ...states.flatMap((handlers, state) => [
        `private Receive<Command> s${state}() { return newReceiveBuilder()`,
        ...handlers.flatMap(({ tag, body, next, from }) => [
          `.onMessage(${tag}.class, message -> {`,
          ...bodyIn(wordsIn("getContext()"), body, ["message.fuel()", "message.from()"]),
          `return n < ${from} ? Behaviors.same() : ${next === "stop" ? "Behaviors.stopped()" : `s${next}()`};`,
          "})",
        ]),
        ".build(); }",
      ]),
      "}",
    ]),
    "public static void main(String[] args) { ActorSystem.create(Behaviors.<Void>setup(context -> {",
    ...startIn(wordsIn("context"), program, "ActorRef<Command>"),
    "return Behaviors.empty();",
    '}), "generated"); }}',
  ];
}

const dialect = (file: string, print: (program: Program) => Lines) => (program: Program) => ({
  file,
  text: print(program).join("\n"),
});

export const lambda = dialect("main.scm", inLambda);
export const DIALECTS = {
  "classic Scala": dialect("Main.scala", inClassicScala),
  "typed Scala": dialect("Main.scala", inTypedScala),
  "classic Java": dialect("Main.java", inClassicJava),
  "typed Java": dialect("Main.java", inTypedJava),
};
