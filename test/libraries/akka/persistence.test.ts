import { describe, expect, test } from "vitest";
import { lintSources } from "../../../src/index.js";

const IMPORTS = `import akka.actor.typed._
  import akka.actor.typed.scaladsl._
  import akka.persistence.typed.scaladsl._
  import akka.persistence.typed._`;

async function outcomeOf(file: string, text: string) {
  const { findings, systems } = await lintSources([{ file, text }]);
  const isComplete = systems.length > 0 && systems.every(({ complete }) => complete);
  return { found: findings.map(({ verdict, message }) => `${verdict}: ${message}`), isComplete };
}

/** An open counter, whose events are added to its state. */
function counter(cases: string, setters = "") {
  return outcomeOf(
    "Counter.scala",
    `${IMPORTS}
    object Counter { def apply(id: PersistenceId) =
      EventSourcedBehavior[String, Int, Int](id, 0, (n, command) => command match { ${cases} }, _ + _)${setters} }`,
  );
}
const only = (pattern: RegExp) => ({ found: [expect.stringMatching(pattern)], isComplete: true });

describe("an open persistent behavior", () => {
  test("gets to the states that its own events lead to, and to no others", async () => {
    const cases = (limit: string) =>
      `case "up" if n < 4 => Effect.persist(1, 1); case "see" => assert(${limit}); Effect.none`;
    expect(await counter(cases("n != 4"))).toEqual(only(/^confirmed: assertion failed/));
    expect(await counter(cases("n != 3"))).toEqual({ found: [], isComplete: true });
  });

  test("is not proved safe by a search that ends before the fault", async () => {
    expect(await counter("case _ => assert(n != 1000000); Effect.persist(1)")).toEqual(only(/^possible: assertion/));
  });

  test("runs its callbacks in order on the new state, also after a stop", async () => {
    const cases = `case _ => var seen = 0
      Effect.persist(2).thenRun((n: Int) => seen = n).thenStop().thenRun((_: Int) => assert(seen != 2))`;
    expect(await counter(cases)).toEqual(only(/^confirmed: assertion failed/));
  });

  test.each([
    ['.receiveSignal { case (0, RecoveryCompleted) => sys.error("odd") }', /^confirmed: odd; Counter fails to recover/],
    ['.withTagger(_ => sys.error("odd"))', /^confirmed: odd/],
    [
      '.snapshotWhen((_, _, _) => true).receiveSignal { case (_, _: SnapshotCompleted) => sys.error("odd") }',
      /^possible: odd/,
    ],
  ])("runs the code of %s", async (setters, pattern) => {
    expect(await counter("case _ => Effect.persist(0)", setters)).toEqual(only(pattern));
  });

  test("is incomplete if an effect is not known", async () => {
    expect(await counter("case _ => Elsewhere.decide(n)")).toEqual({ found: [], isComplete: false });
  });
});

/** `first` has written before `second` is started, which fails if it recovers nothing. */
test.each([
  ['"a"', "", []],
  ['"b"', "", [/^confirmed: empty/]],
  ['"a"', ".withRecovery(Recovery.disabled)", [/^possible: empty/]],
])("a later actor with the id %s%s recovers only what was written under it", async (id, setters, expected) => {
  const text = `${IMPORTS}
    object Main extends App {
      def entity(id: String, isLater: Boolean) =
        EventSourcedBehavior[ActorRef[Int], Int, Int](PersistenceId.ofUniqueId(id), 0,
          (_, replyTo) => Effect.persist(1).thenStop().thenReply(replyTo)(n => n), _ + _)${setters}
          .receiveSignal { case (n, RecoveryCompleted) if isLater && n == 0 => sys.error("empty") }
      ActorSystem(Behaviors.setup[Int] { context =>
        context.spawn(entity("a", false), "first") ! context.self
        Behaviors.receiveMessage { _ => context.spawn(entity(${id}, true), "second"); Behaviors.same }
      }, "main")
    }`;
  expect((await outcomeOf("Main.scala", text)).found).toEqual(expected.map((one) => expect.stringMatching(one)));
});

test("a durable state is replaced by what is persisted, and is empty again when it is deleted", async () => {
  const text = `import akka.persistence.typed.PersistenceId
    import akka.persistence.typed.state.scaladsl._
    object Slot { def apply() = DurableStateBehavior[String, Int](PersistenceId.ofUniqueId("a"), 0, (n, _) =>
      if (n == 0) Effect.persist(7) else Effect.delete[Int]().thenRun((left: Int) => assert(n != 7 || left != 0))) }`;
  expect(await outcomeOf("Slot.scala", text)).toEqual(only(/^confirmed: assertion failed/));
});

describe("a Java persistent behavior", () => {
  const safe = (body: string) =>
    outcomeOf(
      "Safe.java",
      `import akka.persistence.typed.*;
      import akka.persistence.typed.javadsl.*;
      public class Safe extends EventSourcedBehavior<String, String, Object> {
        public Safe() { super(PersistenceId.ofUniqueId("a")); }
        public Object emptyState() { return "none"; }
        public CommandHandler<String, String, Object> commandHandler() { return ${body}; }
        public EventHandler<Object, String> eventHandler() { return (state, event) -> state; }
      }`,
    );

  test("is run if it makes its handlers without a builder", async () => {
    expect(await safe('(state, command) -> { throw new IllegalStateException("stuck"); }')).toEqual(
      only(/^confirmed: stuck/),
    );
  });

  test("gives a state of another class to the guard of `forState`, as Pekko does", async () => {
    const body = "newCommandHandlerBuilder().forState(Integer.class, n -> n > 0).onAnyCommand(() -> Effect().none())";
    expect(await safe(body)).toEqual(only(/^confirmed: .*cast/i));
  });
});
