import type { Loop } from "../model/alarms.js";
import { complaintsOf, creation, note, type Rule } from "./rule.js";

export const messageLoop: Rule = {
  id: "message-loop",
  level: "error",
  summary: "Events can cause each other without end, so that the program hangs.",
  description:
    "XState handles events synchronously. Here eventless transitions, raised events or sends lead back to a state that " +
    "the step has been in, with no timer or promise between them, so the call that started it never returns. A common " +
    "cause is a `sendTo` whose target is undefined, which sends to the machine itself.",
  advice: "change what the guard tests inside the cycle, or put a delay on one of its events",
  language: "js",
  example: `import { createMachine, raise } from "xstate";

export const poller = createMachine({
  on: { poll: { actions: raise({ type: "poll" }) } },
});`,
  kinds: ["loop"],
  check: (facts) =>
    complaintsOf(facts, "loop", (alarm) => ({
      message: `${alarm.actor.name} ${describe(alarm)}`,
      related: [...alarm.others.map((place) => note(place, "this is part of the loop")), creation(alarm.actor)],
    })),
};

function describe(loop: Loop): string {
  return loop.cause === "step"
    ? `never finishes its step in ${loop.state || "its root"}: eventless transitions and raised events keep leading to each other`
    : `never yields: handling ${loop.tag} leads to ${loop.isOneTag ? "the same event" : "further events"} for ever`;
}
