import type { DroppedAction } from "../model/alarms.js";
import { suggest } from "../support/words.js";
import { complaintsOf, type Rule } from "./rule.js";

export const ignoredAction: Rule = {
  id: "ignored-action",
  level: "warning",
  summary: "Code that looks like an action has no effect.",
  description:
    "XState's `assign`, `sendTo`, `raise` and the like only describe an action; called inside a plain function, they do " +
    "nothing. Nor does an action name that has no implementation, an `invoke` or `spawnChild` of such a name after the " +
    "machine has started, or the `onCrash` of a stateless nact actor. In Akka it " +
    "is a `Behaviors.stopped`, or a `goto` or `stop` of an FSM, whose value is dropped. Where the " +
    "source alone decides this, the finding is confirmed without a trace.",
  advice:
    "list the action in `actions` or use `enqueueActions`; give the name an implementation; or `spawn` with state",
  adviceIn: { Akka: "make it the value that the handler returns" },
  language: "js",
  example: `import { assign, createMachine } from "xstate";

export const counter = createMachine({
  context: { count: 0 },
  on: { reset: { actions: () => { assign({ count: 0 }); } } },
});`,
  kinds: ["dropped-action"],
  check: (facts) => complaintsOf(facts, "dropped-action", (alarm) => ({ message: messageOf(alarm) })),
};

function messageOf(action: DroppedAction): string {
  switch (action.cause) {
    case "unused-action":
      return `${action.name}(...) only describes an action, and here that description is thrown away`;
    case "unused-behavior":
      return `\`${action.name}\` only describes what comes next, and its value is dropped here; return it`;
    case "no-such-action":
      return `${action.actor} has no action named ${action.name}, so nothing happens${suggest(action.name, action.known)}`;
    case "no-such-actor":
      return `${action.actor} has no actor named ${action.name}, so none is started${suggest(action.name, action.known)}`;
    case "stateless-supervisor":
      return "a stateless actor always resumes, so its onCrash is never called";
  }
}
