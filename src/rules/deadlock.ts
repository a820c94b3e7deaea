import type { Rule } from "./rule.js";

export const deadlock: Rule = {
  id: "deadlock",
  level: "error",
  summary: "Actors can wait for each other for ever.",
  description:
    "Each actor of a cycle waits for the next, and nothing that can still happen ends the wait. An actor of nact, or of " +
    "a class library, waits when it awaits a query or an ask, since it handles no message meanwhile. So does an Akka actor " +
    "that blocks on an ask. An XState machine " +
    "waits in a state that it can leave only by events that the other machines of the cycle would send. In " +
    "Rebeca it is a state in which every queue is empty, so a model that simply ends has one too.",
  advice:
    "let one of them go first: send instead of awaiting and take the reply as a message, or send the event on entry",
  adviceIn: {
    Akka: "pipe the future to the actor, instead of blocking on it",
    Rebeca: "see that every turn leaves some message on its way",
  },
  language: "js",
  example: `import { dispatch, query, spawnStateless, start } from "nact";

const cache = spawnStateless(start(), async (message, context) => {
  if (message.type === "warm") await query(context.self, { type: "get" }, 100);
  if (message.type === "get") dispatch(context.sender, 42);
});
dispatch(cache, { type: "warm" });`,
  proof: "asks are part of no deadlock",
  proofOfModel: "no deadlock",
  places: ({ program }) => (program.semantics.rest ? [program.main.span] : []),
  check: ({ alarms, code }) =>
    alarms.flatMap(({ alarm, ...standing }) => {
      if (alarm.kind !== "deadlock") return [];
      const message = "every queue can become empty, so that no rebec can go on";
      return { message, location: code.program.main.span, related: [], standing };
    }),
};
