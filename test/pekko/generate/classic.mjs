// Generates a closed program of classic actors and FSMs. Each statement has a line of its own.
import { block, Plan, printCases } from "./plan.mjs";

const HEAD = [
  "import org.apache.pekko.actor._",
  "import org.apache.pekko.actor.SupervisorStrategy.{Escalate, Restart, Resume, Stop}",
  "import org.apache.pekko.pattern.{ask, pipe}",
  "import scala.concurrent.Await",
  "import scala.concurrent.duration._",
  "class Sink extends Actor { def receive: Receive = Actor.emptyBehavior }",
  "sealed trait Message",
];

class Classic extends Plan {
  /** A new message for an actor. `from` is the actor that gets a reply. */
  messageFor(actor, from, isAsk = false) {
    const name = this.message();
    this.handle(actor, name, from, isAsk);
    return name;
  }

  handle(actor, pattern, from, isAsk = false, first = []) {
    this.addCases(actor, pattern, (state) => {
      const other = 1 - state;
      const hasOther = actor.states.length > 1;
      if (hasOther && state === 0 && /^M/.test(pattern) && this.chance(0.3)) {
        actor.stashes = true;
        return ["stash()", ...(actor.isFsm ? ["stay()"] : [])];
      }
      const reply = () => (isAsk && this.chance(0.6) ? [`sender() ! ${this.messageFor(from, undefined)}`] : []);
      const body = [...first, ...this.body(() => this.statement(actor, isAsk ? undefined : from)), ...reply()];
      const moves = hasOther && this.chance(0.6);
      if (moves && this.chance(0.7)) {
        actor.stashes = true;
        body.push("unstashAll()");
      }
      if (actor.isFsm) return [...body, moves ? `goto(${other})` : this.chance(0.1) ? "stop()" : "stay()"];
      const move = [`context.become(state${other})`, `context.become(state${other}, false)`, "context.unbecome()"];
      return [...body, ...(moves ? [this.pick(state === 0 ? move.slice(0, 2) : move)] : [])];
    });
  }

  send(actor, isOther = false) {
    const [receiver, to] = this.target(actor, { self: "self", isOther });
    return Array(this.chance(0.25) ? 2 : 1).fill(`${to} ! ${this.messageFor(receiver, actor)}`);
  }

  statement(actor, from) {
    const canSend = this.budget > 0;
    const [receiver, to] = this.target(actor, { self: "self", isOther: true });
    const timers = actor.isFsm ? "" : "timers.";
    const key = this.pick(['"a"', '"a"', '"b"']);
    const timer = (text) => {
      actor.hasTimers = true;
      return [text];
    };
    const cancel = actor.isFsm ? "cancelTimer" : "timers.cancel";
    const asking = () => `${to} ? ${this.messageFor(receiver, actor, true)}`;
    return this.choose([
      [canSend && 12, () => this.send(actor)],
      [canSend && from && 3, () => [`sender() ! ${this.messageFor(from, actor)}`]],
      [canSend && 1, () => [`${to}.forward(${this.messageFor(receiver, from)})`]],
      [canSend && 5, () => [`(${asking()}).pipeTo(self)`]],
      [canSend && 1, () => [`self ! Await.result(${asking()}, 1.minute)`]],
      [canSend && 3, () => timer(`${timers}startSingleTimer(${key}, ${this.messageFor(actor)}, ${this.delay()})`)],
      [canSend && 1, () => timer(this.periodic(actor, timers, cancel))],
      [actor.hasTimers && 2, () => [`${cancel}(${key})`]],
      [
        canSend && 1,
        () => [`context.system.scheduler.scheduleOnce(${this.delay()}, ${to}, ${this.messageFor(receiver, actor)})`],
      ],
      [!actor.isFsm && !actor.isInSignal && 1, () => this.receiveTimeout(actor)],
      [!actor.isInSignal && 2, () => this.watch(actor, to)],
      [actor.watches && 1, () => [`context.unwatch(${to})`]],
      [2, () => [this.pick([`context.stop(${to})`, "context.stop(self)", `${to} ! PoisonPill`, `${to} ! Kill`])]],
      [9, () => this.counting()],
    ]);
  }

  periodic(actor, timers, cancel) {
    const name = this.message();
    this.handle(actor, name, undefined, false, [`${cancel}("tick")`]);
    return `${timers}startTimerWithFixedDelay("tick", ${name}, ${this.delay()})`;
  }

  receiveTimeout(actor) {
    const off = "context.setReceiveTimeout(Duration.Undefined)";
    this.inSignal(actor, () => this.handle(actor, "ReceiveTimeout", undefined, false, [off]));
    return [`context.setReceiveTimeout(${this.delay()})`];
  }

  watch(actor, to) {
    actor.watches = true;
    if (this.budget > 0 && this.chance(0.5)) return [`context.watchWith(${to}, ${this.messageFor(actor)})`];
    this.inSignal(actor, () => this.handle(actor, "Terminated(_)"));
    return [`context.watch(${to})`];
  }

  strategy() {
    const directive = () => this.pick(["Restart", "Restart", "Resume", "Stop", "Escalate"]);
    const kind = this.pick(["OneForOneStrategy", "OneForOneStrategy", "AllForOneStrategy"]);
    const limit = this.pick(["", "", "maxNrOfRetries = 1", "maxNrOfRetries = 2"]);
    const cases = [`case _: IllegalStateException => ${directive()}`, `case _: Exception => ${directive()}`];
    return block(
      `override val supervisorStrategy: SupervisorStrategy = ${kind}(${limit}) {`,
      cases.slice(0, 1 + this.below(2)),
    );
  }

  hooks(actor) {
    const hook = (head, lines) => block(`override def ${head}: Unit = {`, lines);
    const restart = "preRestart(reason: Throwable, message: Option[Any])";
    this.budget++;
    return this.choose([
      [2, () => hook("postStop()", [...this.inHook(actor), "super.postStop()"])],
      [1, () => hook(restart, [...this.inHook(actor), "super.preRestart(reason, message)"])],
      [1, () => hook(restart, [])],
      [1, () => hook("postRestart(reason: Throwable)", this.statement(actor))],
      [1, () => hook("preStart()", this.statement(actor))],
    ]);
  }

  prepare(actor) {
    actor.members = [];
    if (actor.children.length > 0 && this.chance(0.7)) actor.members.push(...this.strategy());
    for (const child of actor.children) if (this.chance(0.3)) actor.start.push(...this.watch(actor, child.reference));
    if (this.chance(0.3)) actor.members.push(...this.hooks(actor));
    if (actor.isFsm && actor.states.length > 1 && this.chance(0.4)) {
      actor.stateTimeout = `, stateTimeout = ${this.delay()}`;
      actor.states[1].set("StateTimeout", [...this.statement(actor), "goto(0)"]);
    }
    if (actor.isFsm && this.chance(0.3))
      actor.members.push(...block("onTransition { case 0 -> 1 =>", this.statement(actor)));
    if (actor.isFsm && this.chance(0.2)) actor.members.push(...block("onTermination { case _ =>", this.inHook(actor)));
  }

  print(actor) {
    const parameters = [
      "sink: ActorRef",
      actor.parent && "owner: ActorRef",
      actor.sibling && "sibling: ActorRef",
    ].filter(Boolean);
    const base = actor.isFsm ? "Actor with FSM[Int, Unit]" : `Actor${actor.hasTimers ? " with Timers" : ""}`;
    const spawns = actor.children.map(({ name, reference, sibling }) => {
      const props = `Props(new ${name}(sink, self${sibling ? `, ${sibling.reference}` : ""}))`;
      return `val ${reference}: ActorRef = context.actorOf(${props}${this.chance(0.3) ? `, "${reference}"` : ""})`;
    });
    const states = actor.states.flatMap((cases, state) => {
      if (!actor.isFsm)
        return cases.size > 0
          ? block(`def state${state}: Receive = {`, printCases(cases))
          : `def state${state}: Receive = Actor.emptyBehavior`;
      const head = `when(${state}${(state === 1 && actor.stateTimeout) || ""})`;
      const events = [...cases].map(([pattern, body]) => [`Event(${pattern}, _)`, body]);
      return cases.size > 0 ? block(`${head} {`, printCases(events)) : `${head}(FSM.NullFunction)`;
    });
    return block(
      `class ${actor.name}(${parameters.join(", ")}) extends ${base}${actor.stashes ? " with Stash" : ""} {`,
      [
        "import context.dispatcher",
        "implicit val timeout: org.apache.pekko.util.Timeout = 1.minute",
        "var count = 0",
        ...spawns,
        ...actor.start,
        ...states,
        ...actor.members,
        ...(actor.isFsm ? ["startWith(0, ())", "initialize()"] : ["def receive: Receive = state0"]),
      ],
    );
  }
}

export function classicProgram(seed) {
  const plan = new Classic(seed);
  const [root] = plan.actors;
  for (const actor of plan.actors) actor.isFsm = plan.chance(0.25);
  for (const child of root.children) root.start.push(`${child.reference} ! ${plan.messageFor(child, root)}`);
  const sends = plan.several(3, () => `root ! ${plan.messageFor(root)}`);
  for (const actor of plan.actors) plan.prepare(actor);
  const main = block("def main(args: Array[String]): Unit = {", [
    'val system = ActorSystem("generated")',
    "val sink = system.actorOf(Props(new Sink))",
    "val root = system.actorOf(Props(new Actor0(sink)))",
    ...sends,
  ]);
  const actors = plan.actors.flatMap((actor) => plan.print(actor));
  return [...HEAD, ...plan.messages, ...actors, ...block("object Main {", main), ""].join("\n");
}
