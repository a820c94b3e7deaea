import { complaintsOf, creation, type Rule } from "./rule.js";

export const lostState: Rule = {
  id: "lost-state",
  level: "warning",
  summary: "A handler can return nothing, which wipes the actor's state.",
  description:
    "What a nact handler returns is the actor's next state. A bare `return`, or the end of the function, replaces a " +
    "state with `undefined`, or with the default of the parameter. An explicit `return undefined` is taken as meant, " +
    "and so is any return after the actor has stopped itself.",
  advice: "return the state on every path",
  language: "js",
  example: `import { dispatch, spawn, start } from "nact";

const tally = spawn(start(), (total, amount) => {
  if (amount < 0) return;
  return total + amount;
}, "tally", { initialState: 0 });
dispatch(tally, -1);`,
  kinds: ["wiped-state"],
  check: (facts) =>
    complaintsOf(facts, "wiped-state", ({ actor, tag }) => ({
      message: `${actor.name} returns nothing after ${tag}, which wipes its state`,
      related: [creation(actor)],
    })),
};
