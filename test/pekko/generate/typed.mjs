// Generates a closed program of typed actors. Each statement has a line of its own.
import { block, Plan, printCases } from "./plan.mjs";

const HEAD = [
  "import org.apache.pekko.actor.typed._",
  "import org.apache.pekko.actor.typed.scaladsl._",
  "import org.apache.pekko.util.Timeout",
  "import scala.concurrent.Future",
  "import scala.concurrent.duration._",
  "sealed trait Reply",
  "final case class Yes() extends Reply",
  "final case class No() extends Reply",
  "sealed trait Message",
];

const isSignal = (pattern) => pattern.startsWith("(_, ");

class Typed extends Plan {
  messageFor(actor, first = []) {
    const name = this.message();
    this.handle(actor, name, first);
    return name;
  }

  /** A new message with a reply address. */
  requestFor(actor, replies) {
    const name = this.message(
      (own) => `final case class ${own}(replyTo: ActorRef[${replies.length > 1 ? "Reply" : "Yes"}]) extends Message`,
    );
    const reply = () => Array(this.pick([0, 1, 1, 1, 1, 1, 1, 2])).fill(`replyTo ! ${this.pick(replies)}()`);
    this.handle(actor, `${name}(replyTo)`, [], reply);
    return name;
  }

  handle(actor, pattern, first = [], last = () => []) {
    this.addCases(actor, pattern, (state) => {
      const hasOther = actor.states.length > 1;
      if (hasOther && state === 0 && !isSignal(pattern) && this.chance(0.3)) {
        actor.stashes = true;
        return [`buffer.stash(${pattern})`, "Behaviors.same"];
      }
      const body = [...first, ...this.body(() => this.statement(actor)), ...last()];
      const unstash = (text) => {
        actor.stashes = true;
        return text;
      };
      const next = this.choose([
        [8, () => "Behaviors.same"],
        [2, () => "Behaviors.stopped"],
        [1, () => "Behaviors.unhandled"],
        [hasOther && 5, () => `state${1 - state}`],
        [hasOther && state === 0 && 9, () => unstash("buffer.unstashAll(state1)")],
        [hasOther && state === 0 && 1, () => unstash("buffer.unstash(state1, 1, message => message)")],
      ]);
      return [...body, next];
    });
  }

  send(actor, isOther = false) {
    const [receiver, to] = this.target(actor, { self: "context.self", isOther });
    return Array(this.chance(0.25) ? 2 : 1).fill(`${to} ! ${this.messageFor(receiver)}`);
  }

  statement(actor) {
    const canSend = this.budget > 0;
    const [receiver, to] = this.target(actor, { isOther: true });
    const key = this.pick(['"a"', '"a"', '"b"']);
    const timer = (text) => {
      actor.hasTimers = true;
      return [text];
    };
    const own = (...first) => this.messageFor(actor, first);
    const adapted = (type, replies) =>
      `${to} ! ${this.requestFor(receiver, replies)}(context.messageAdapter[${type}](_ => ${own()}))`;
    return this.choose([
      [canSend && 12, () => this.send(actor)],
      [
        canSend && 3,
        () => [`context.ask[Message, Reply](${to}, ${this.requestFor(receiver, ["Yes", "No"])}(_))(_ => ${own()})`],
      ],
      [canSend && 2, () => [adapted("Reply", ["Yes", "No"])]],
      [canSend && 2, () => [adapted("Yes", ["Yes"])]],
      [canSend && 1, () => [`context.pipeToSelf(Future(1)(context.executionContext))(_ => ${own()})`]],
      [canSend && 3, () => timer(`timers.startSingleTimer(${key}, ${own()}, ${this.delay()})`)],
      [
        canSend && 1,
        () => timer(`timers.startTimerWithFixedDelay("tick", ${own('timers.cancel("tick")')}, ${this.delay()})`),
      ],
      [actor.hasTimers && 2, () => [`timers.cancel(${key})`]],
      [canSend && 1, () => [`context.scheduleOnce(${this.delay()}, ${to}, ${this.messageFor(receiver)})`]],
      [canSend && 1, () => [`context.setReceiveTimeout(${this.delay()}, ${own("context.cancelReceiveTimeout()")})`]],
      [!actor.isInSignal && 2, () => this.watch(actor, to)],
      [actor.watches && 1, () => [`context.unwatch(${to})`]],
      [actor.children.length > 0 && 2, () => [`context.stop(${this.pick(actor.children).reference})`]],
      [9, () => this.counting()],
    ]);
  }

  watch(actor, to) {
    actor.watches = true;
    if (this.budget > 0 && this.chance(0.25)) return [`context.watchWith(${to}, ${this.messageFor(actor)})`];
    this.inSignal(actor, () => this.handle(actor, this.chance(0.8) ? "(_, Terminated(_))" : "(_, ChildFailed(_, _))"));
    return [`context.watch(${to})`];
  }

  prepare(actor) {
    for (const child of actor.children) if (this.chance(0.3)) actor.start.push(...this.watch(actor, child.reference));
    for (const signal of ["PreRestart", "PostStop"]) {
      const body = () => [...this.inHook(actor), "Behaviors.same"];
      if (this.chance(0.15)) this.addCases(actor, `(_, ${signal})`, body);
    }
    if (this.chance(0.15)) actor.start.push(...this.statement(actor));
  }

  supervised(lines) {
    const strategy = this.pick([
      ...["restart", "restart", "restart", "resume", "resume", "stop"],
      ...[
        "restart.withLimit(1, 1.hour)",
        "restart.withStopChildren(false)",
        "restartWithBackoff(1.second, 1.second, 0)",
      ],
    ]);
    const type = this.pick(["Exception", "Exception", "IllegalStateException", "ArithmeticException"]);
    return block("Behaviors.supervise[Message] {", lines, `}.onFailure[${type}](SupervisorStrategy.${strategy})`);
  }

  print(actor) {
    const spawns = actor.children.map(({ name, reference, sibling }) => {
      const behavior = `${name}(sink, context.self${sibling ? `, ${sibling.reference}` : ""})`;
      const spawn = this.chance(0.3) ? `spawn(${behavior}, "${reference}")` : `spawnAnonymous(${behavior})`;
      return `val ${reference}: ActorRef[Message] = context.${spawn}`;
    });
    const states = actor.states.flatMap((cases, state) => {
      const [signals, messages] = [true, false].map((wanted) => [...cases].filter(([one]) => isSignal(one) === wanted));
      const head = `def state${state}: Behavior[Message] = Behaviors.receiveMessagePartial[Message] {`;
      const lines = block(head, messages.length > 0 ? printCases(messages) : ["PartialFunction.empty"]);
      return signals.length > 0 ? [...lines.slice(0, -1), ...block("}.receiveSignal {", printCases(signals))] : lines;
    });
    const first = this.chance(0.2) ? this.supervised(["state0"]) : ["state0"];
    const setup = ["implicit val timeout: Timeout = Timeout(1.minute)", "var count = 0", ...spawns, ...actor.start];
    // What is made outside a supervisor outlives its restarts, so the order of these matters.
    const layers = [
      actor.stashes &&
        ((lines) => block(`Behaviors.withStash[Message](${this.pick([1, 9, 9, 9])}) { buffer =>`, lines)),
      actor.hasTimers && ((lines) => block("Behaviors.withTimers[Message] { timers =>", lines)),
    ].filter(Boolean);
    for (const probability of [0.6, 0.15])
      if (this.chance(probability)) layers.splice(this.below(layers.length + 1), 0, (lines) => this.supervised(lines));
    const inner = block("Behaviors.setup[Message] { context =>", [...setup, ...states, ...first]);
    const parameters = ["sink", actor.parent && "owner", actor.sibling && "sibling"].filter(Boolean);
    const head = `def apply(${parameters.map((name) => `${name}: ActorRef[Message]`).join(", ")}): Behavior[Message] = {`;
    return block(
      `object ${actor.name} {`,
      block(
        head,
        layers.reduce((lines, wrap) => wrap(lines), inner),
      ),
    );
  }
}

export function typedProgram(seed) {
  const plan = new Typed(seed);
  const [root] = plan.actors;
  for (const child of root.children) root.start.push(`${child.reference} ! ${plan.messageFor(child)}`);
  const sends = plan.several(3, () => `root ! ${plan.messageFor(root)}`);
  for (const actor of plan.actors) plan.prepare(actor);
  const sink = "val sink = context.spawnAnonymous(Behaviors.empty[Message])";
  const guardian = (head, lines) =>
    block(`${head}ActorSystem(Behaviors.setup[Message] { context =>`, [sink, ...lines], '}, "generated")');
  const body = plan.chance(0.2)
    ? [...guardian("val root = ", ["Actor0(sink)"]), ...sends]
    : guardian("", ["val root = context.spawnAnonymous(Actor0(sink))", ...sends, "Behaviors.ignore"]);
  const main = block("object Main {", block("def main(args: Array[String]): Unit = {", body));
  return [...HEAD, ...plan.messages, ...plan.actors.flatMap((actor) => plan.print(actor)), ...main, ""].join("\n");
}
