import { expect, test } from "vitest";
import { lintSources } from "../../../src/index.js";

test("a Java persistent behavior is incomplete, also if it makes its handlers without a builder", async () => {
  const text = `import akka.actor.typed.*;
    import akka.persistence.typed.*;
    import akka.persistence.typed.javadsl.*;
    public class Safe extends EventSourcedBehavior<String, String, Integer> {
      public static Behavior<String> create() { return new Safe(); }
      private Safe() { super(PersistenceId.ofUniqueId("a")); }
      public Integer emptyState() { return 0; }
      public CommandHandler<String, String, Integer> commandHandler() {
        return (state, command) -> { throw new IllegalStateException("stuck"); };
      }
      public EventHandler<Integer, String> eventHandler() { return (state, event) -> state; }
    }`;
  const { systems } = await lintSources([{ file: "Safe.java", text }]);
  expect(systems).toMatchObject([{ complete: false, shortfall: expect.stringContaining("persistent behavior") }]);
});
