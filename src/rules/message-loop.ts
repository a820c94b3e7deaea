import type { Rule } from "./rule.js";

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
};
