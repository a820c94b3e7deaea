import { describe, expect, test } from "vitest";
import front from "../../../analyses/mailboxes/front.mjs";
import { type LintOptions, lintSources, replay, run, type Source } from "../../../src/index.js";
import { NACT } from "../../harness/scripts.js";

/** A door that fails if it is used while it is shut, or opened twice. Each list of messages has a sender of its own. */
type Door = (...senders: string[][]) => Source;

const DOORS: Record<string, Door> = {
  nact: (...senders) => ({
    file: "door.js",
    text: `${NACT}const system = start();
      const door = spawn(system, (isOpen, message) => {
        if (message === "use" && !isOpen) throw new Error("shut");
        if (message === "open" && isOpen) throw new Error("twice");
        return isOpen || message === "open";
      }, "door", { initialState: false, onCrash: (message, error, context) => context.resume });
      ${senders.map((all) => `dispatch(spawnStateless(system, () => { ${all.map((one) => `dispatch(door, "${one}");`).join(" ")} }), "go");`).join("\n")}`,
  }),
  akkajs: (...senders) => ({
    file: "door.js",
    text: `import { Actor, ActorSystem } from "akkajs";
      class Door extends Actor {
        receive(message) {
          if (message === "use" && !this.isOpen) throw new Error("shut");
          if (message === "open" && this.isOpen) throw new Error("twice");
          this.isOpen = this.isOpen || message === "open";
        }
      }
      const system = ActorSystem.create();
      const door = system.spawn(new Door());
      ${senders.map((all, at) => `system.spawn(new (class User${at} extends Actor { preStart() { ${all.map((one) => `door.tell("${one}");`).join(" ")} } })());`).join("\n")}`,
  }),
  Scala: (...senders) => ({
    file: "Door.scala",
    text: `import akka.actor._
      case object open
      case object use
      class Door extends Actor {
        var isOpen = false
        def receive = {
          case \`use\` => if (!isOpen) throw new IllegalStateException("shut")
          case \`open\` => if (isOpen) throw new IllegalStateException("twice") else isOpen = true
        }
      }
      object Main extends App {
        val system = ActorSystem("doors")
        val door = system.actorOf(Props(new Door))
        ${senders.map((all) => `system.actorOf(Props(new Actor { ${all.map((one) => `door ! ${one};`).join(" ")} def receive = Actor.emptyBehavior }))`).join("\n")}
      }`,
  }),
  Java: (...senders) => ({
    file: "Main.java",
    text: `import akka.actor.typed.*;
      import akka.actor.typed.javadsl.*;
      public class Main {
        static Behavior<String> door(boolean isOpen) {
          return Behaviors.receiveMessage(message -> {
            if (message.equals("use") && !isOpen) throw new IllegalStateException("shut");
            if (message.equals("open") && isOpen) throw new IllegalStateException("twice");
            return door(true);
          });
        }
        public static void main(String[] args) {
          ActorSystem.create(Behaviors.<Void>setup(context -> {
            ActorRef<String> door = context.spawnAnonymous(door(false));
            ${senders.map((all) => `context.spawnAnonymous(Behaviors.setup(own -> { ${all.map((one) => `door.tell("${one}");`).join(" ")} return Behaviors.empty(); }));`).join("\n")}
            return Behaviors.empty();
          }), "doors");
        }
      }`,
  }),
};

async function errorsOf(source: Source, options: LintOptions) {
  const { findings, systems, skipped } = await lintSources([source], options);
  expect([skipped, systems.map(({ complete }) => complete)]).toEqual([[], [true]]);
  return findings.filter(({ rule }) => rule === "reachable-error");
}

async function verdictsOf(source: Source, options: LintOptions) {
  const errors = await errorsOf(source, options);
  return errors.map(({ verdict, message }) => `${verdict} ${/shut|twice/.exec(message)}`);
}

describe.each(Object.entries(DOORS))("in %s", (_, door) => {
  const source = door(["open", "use"]);

  test.each(["fifo", "pairwise"])("one sender's messages keep their order under %s", async (delivery) => {
    expect(await verdictsOf(source, { delivery })).toEqual([]);
  });

  test.each([
    ["unordered", "shut", { take: 1 }, /ahead of 1 earlier message/],
    ["fifo,lossy", "shut", { lose: true }, /sends "?open"? to .*, and it is lost/],
    ["pairwise,duplicating", "twice", { repeat: true }, /handles "?open"?, of which a duplicate stays/],
  ])("%s gives an error that replays from the stored report", async (delivery, error, move, step) => {
    const errors = await errorsOf(source, { delivery, maxStates: 10_000 });
    const finding = JSON.parse(JSON.stringify(errors.find(({ message }) => message.includes(error))));
    expect([finding.verdict, finding.schedule.delivery]).toEqual(["confirmed", delivery]);
    expect(finding.schedule.moves).toContainEqual(expect.objectContaining(move));
    expect(finding.trace.map((one) => one.step).join("\n")).toMatch(step);
    expect((await replay(source, finding)).reproduced).toBe(true);
    const reliable = { ...finding, schedule: { ...finding.schedule, delivery: "fifo" } };
    expect((await replay(source, reliable)).reproduced).toBe(false);
  });

  test("a free run reorders only if it may", async () => {
    const fails = async (delivery: string, seed: number) => (await run(source, { delivery, seed })).findings.length > 0;
    let seed = 0;
    while (seed < 20 && !(await fails("unordered", seed))) seed++;
    expect([seed < 20, await fails("pairwise", seed)]).toEqual([true, false]);
  });

  test.each([
    ["set", "fifo", ["possible shut", "possible twice"]],
    ["multiset", "fifo", ["possible shut"]],
    ["list:2", "fifo", []],
    ["list:2", "pairwise", []],
    ["graph", "pairwise", []],
    [front(2), "pairwise", []],
    [front(1), "unordered", ["confirmed shut"]],
  ])("mailbox %#: the alarms that it cannot rule out", async (mailbox, delivery, expected) => {
    expect((await verdictsOf(source, { mailbox, delivery })).sort()).toEqual(expected);
  });
});

// The relay sends `use` after main has sent `open`, so only the order between two senders is at stake.
const RELAY = {
  file: "relay.js",
  text: `${NACT}const system = start();
    const door = spawn(system, (isOpen, message) => {
      if (message === "use" && !isOpen) throw new Error("shut");
      return true;
    }, "door", { initialState: false });
    dispatch(door, "open");
    dispatch(spawnStateless(system, () => dispatch(door, "use")), "go");`,
};

test.each(["auto", "list:2"])(
  "pairwise delivery keeps no order between two senders, with the mailbox %s",
  async (mailbox) => {
    expect(await verdictsOf(RELAY, { mailbox })).toEqual([]);
    expect(await verdictsOf(RELAY, { mailbox, delivery: "pairwise" })).toEqual(["confirmed shut"]);
  },
);

const scala = (text: string) => ({ file: "Main.scala", text: `import akka.actor._\n${text}` });

test("a notice of a death is not duplicated, and under pairwise delivery follows the last message", async () => {
  const source = scala(`
    class Child extends Actor { context.parent ! "done"; context.stop(self); def receive = Actor.emptyBehavior }
    class Parent extends Actor {
      var isDone = false
      var isGone = false
      context.watch(context.actorOf(Props(new Child)))
      def receive = {
        case "done" => isDone = true
        case Terminated(_) =>
          if (isGone) throw new IllegalStateException("twice")
          if (!isDone) throw new IllegalStateException("shut")
          isGone = true
      }
      override def postRestart(reason: Throwable): Unit = context.stop(self)
    }
    object Main extends App { ActorSystem("s").actorOf(Props(new Parent)) }`);
  expect(await verdictsOf(source, { delivery: "pairwise,duplicating" })).toEqual([]);
});

test("unstashed messages keep their order, and are not delivered again", async () => {
  const source = scala(`
    class Door extends Actor with Stash {
      var stashed = List.empty[Int]
      def receive = {
        case n: Int => stashed = stashed :+ n; stash()
        case "go" => unstashAll(); context.become(ready)
      }
      def ready: Receive = {
        case n: Int if stashed.nonEmpty =>
          if (stashed.head != n) throw new IllegalStateException("shut")
          stashed = stashed.tail
        case _ =>
      }
    }
    object Main extends App { val door = ActorSystem("s").actorOf(Props(new Door)); door ! 1; door ! 2; door ! "go" }`);
  expect(await verdictsOf(source, { delivery: "unordered,lossy" })).toEqual([]);
});

test("a lost query is no fault of its receiver, and the code for its timeout is checked", async () => {
  const text = `${NACT}const echo = spawnStateless(start(), ({ sender }) => dispatch(sender, "hi"));
    query(echo, (sender) => ({ sender }), 100).catch(() => { throw new Error("late"); });`;
  const rulesOf = async (delivery: string) =>
    (await lintSources([{ file: "a.js", text }], { delivery })).findings.map(({ rule }) => rule);
  expect([await rulesOf("fifo"), await rulesOf("fifo,lossy")]).toEqual([[], ["reachable-error"]]);
});

test("only a system with XState actors says that it has no delivery", async () => {
  const machine = {
    file: "machine.js",
    text: `import { createActor, createMachine } from "xstate";\ncreateActor(createMachine({})).start();`,
  };
  const { systems } = await lintSources([machine, RELAY], { delivery: "unordered" });
  const shortfalls = Object.fromEntries(systems.map(({ location, shortfall }) => [location.file, shortfall]));
  expect(shortfalls).toEqual({ "machine.js": expect.stringContaining("--delivery"), "relay.js": undefined });
  await expect(run(machine, { delivery: "unordered" })).rejects.toThrow(/XState/);
});
