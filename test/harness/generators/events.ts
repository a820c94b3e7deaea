// Generates small programs whose actors set timers, ask, watch, stash and stop each other, in Scala and for nact. Each
// message carries how many hops it has left, so every run ends. Each order in which an actor can take two kinds of message
// raises an alarm of its own, so the alarms of a search say which orders it has seen.
import { seededRandom } from "../../../src/support/collections.js";

const KINDS = ["A", "B", "C"];
const ORDERS = [...KINDS, "T"].flatMap((first) => [...KINDS, "T"].map((second) => [first, second]));
const TARGETS = ["peer", "peer", "self"];

export function eventProgram(seed: number, acts: readonly string[]) {
  const random = seededRandom(seed);
  const pick = (options) => options[random(options.length)];
  const step = () => ({
    act: random(4) === 0 ? "send" : pick(acts),
    to: pick(TARGETS),
    kind: pick(KINDS),
    on: pick([...KINDS, "", "", ""]),
  });
  const count = 2 + random(2);
  return {
    classes: Array.from({ length: count }, () => ({
      steps: Array.from({ length: 1 + random(2) }, step),
    })),
    sends: Array.from({ length: 2 }, (_, index) => ({
      to: count - 1 - index * random(2),
      kind: pick(KINDS),
      hops: 2 - index,
    })),
  };
}

const SCALA = {
  send: (to, next) => `${to} ! ${next}`,
  timer: (_, next) => `timers.startSingleTimer(new Object, ${next}, delay)`,
  schedule: (to, next) => `context.system.scheduler.scheduleOnce(delay, ${to}, ${next})`,
  callback: (to, next) => `val to = ${to}; context.system.scheduler.scheduleOnce(delay)(to ! ${next})`,
  future: (to, next) => `Future(${next}).pipeTo(${to})`,
  ask: (to, next) => `(peer ? Question(hops)).map(_ => ${next}).pipeTo(${to})`,
  join: (to, next) => `Future.sequence(List(peer ? Question(1), self ? Question(1))).map(_ => ${next}).pipeTo(${to})`,
  watch: () => "context.watch(peer)",
  child: (_, next) => `context.watch(context.actorOf(Props[Leaf]())) ! ${next}`,
  ward: (_, next) => `val ward = context.actorOf(Props[Ward]()); ward ! "fail"; ward ! ${next}`,
  end: () => "context.stop(self)",
  fail: () => "require(last == null)",
  stash: () => "if (last == null) stash() else unstashAll()",
  restart: (_, next) => `timers.startSingleTimer("key", ${next}, delay)`,
  cancel: () => 'timers.cancel("key"); if (handle != null) handle.cancel()',
  keep: (_, next) => `handle = context.system.scheduler.scheduleOnce(delay, self, ${next})`,
  periodic: () => 'timers.startTimerWithFixedDelay("key", Hop("C", 0), delay)',
  idle: () => "context.setReceiveTimeout(delay)",
  unwatch: () => "context.unwatch(peer)",
  stop: () => "context.stop(peer)",
  "system-stop": () => "context.system.stop(peer)",
};

/** Those for which separate actors have just the runs of the whole heap. */
export const EXACT_ACTS = ["timer", "schedule", "callback", "future", "ask", "join", "stash", "end"];
export const SCALA_ACTS = Object.keys(SCALA);

export function scala({ classes, sends }) {
  const definitions = classes.map(({ steps }, index) => {
    const lines = steps.map(
      ({ act, to, kind, on }) =>
        `      if (hops > 0${on && ` && kind == "${on}"`}) { ${SCALA[act](to, `Hop("${kind}", hops - 1)`)} }`,
    );
    return `class C${index}(given0: ActorRef) extends Actor with Timers with Stash {
  import context.dispatcher
  implicit val timeout: Timeout = 1.second
  val peer = if (given0 == null) self else given0
  var last: String = null; var handle: Cancellable = null
  def see(kind: String): Unit = {
${ORDERS.map(([first, second]) => `    if (last == "${first}" && kind == "${second}") context.parent ! "seen"`).join("\n")}
    last = kind
  }
  def receive = {
    case Hop(kind, hops) =>
${lines.join("\n")}
      see(kind)
    case Question(hops) => if (hops > 1 || last != "B") sender() ! "answer"
    case ReceiveTimeout => context.setReceiveTimeout(Duration.Undefined); see("T")
    case Terminated(_) => see("T")
  }
}`;
  });
  return `import akka.actor._
import akka.pattern.{ask, pipe}
import akka.util.Timeout
import scala.concurrent.Future
import scala.concurrent.duration._
import Settings.delay
object Settings { def delay: FiniteDuration = Config.delay() }
case class Hop(kind: String, hops: Int)
case class Question(hops: Int)
class Leaf extends Actor { def receive = { case _ => context.stop(self) } }
class Ward extends Actor {
  override def postRestart(cause: Throwable): Unit = context.parent ! Hop("B", 0)
  def receive = { case "fail" => throw new IllegalStateException("ward"); case hop => context.parent ! hop }
}
${definitions.join("\n")}
object Main { def main(args: Array[String]): Unit = {
  val system = ActorSystem()
${classes.map((_, index) => `  val a${index} = system.actorOf(Props(new C${index}(${index ? `a${index - 1}` : "null"})))`).join("\n")}
${sends.map(({ to, kind, hops }) => `  a${to} ! Hop("${kind}", ${hops})`).join("\n")}
} }`;
}

const NACT = {
  send: (to, next) => `dispatch(${to}, ${next})`,
  timer: (to, next) => `own.handle = setTimeout(() => dispatch(${to}, ${next}), 1)`,
  patient: (to, next) => `setTimeout(() => { see(own, "T"); dispatch(${to}, ${next}); }, 100)`,
  cancel: () => "clearTimeout(own.handle)",
  sleep: () => "await new Promise((wake) => setTimeout(wake, 1))",
  query: (to, next) => `if (peer !== self) await query(peer, { kind: "?", hops }, 1000); dispatch(${to}, ${next})`,
  all: (to, next) =>
    `if (peer !== self) await Promise.all([1, 2].map(() => query(peer, { kind: "?", hops }, 1000))); dispatch(${to}, ${next})`,
  callback: (to, next) => `query(peer, { kind: "?", hops }, 1000).then(() => dispatch(${to}, ${next}))`,
  end: () => "stop(self)",
  stop: () => "stop(peer)",
};

export const NACT_ACTS = Object.keys(NACT);

export function nact({ classes, sends }) {
  const definitions = classes.map(({ steps }, index) => {
    const lines = steps.map(
      ({ act, to, kind, on }) =>
        `  if (hops > 0${on && ` && kind === "${on}"`}) { ${NACT[act](to, `{ kind: "${kind}", hops: hops - 1 }`)}; }`,
    );
    return `const a${index} = spawn(system, async (own, { kind, hops }, { self, sender }) => {
  const peer = own.peer ?? self;
  const see = (state, now) => {
${ORDERS.map(([first, second]) => `    if (state.last === "${first}" && now === "${second}") dispatch(gone, "seen");`).join("\n")}
    state.last = now;
  };
  if (kind === "?") { dispatch(sender, hops); return own; }
${lines.join("\n")}
  see(own, kind);
  return own;
}, undefined, { initialState: { peer: ${index ? `a${index - 1}` : "undefined"} } });`;
  });
  return `import { dispatch, query, spawn, start, stop } from "nact";
const system = start();
const gone = spawn(system, (state) => state);
stop(gone);
${definitions.join("\n")}
${sends.map(({ to, kind, hops }) => `dispatch(a${to}, { kind: "${kind}", hops: ${hops} });`).join("\n")}`;
}
