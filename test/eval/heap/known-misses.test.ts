import { knownMiss } from "../../harness/known-miss.js";
import { XSTATE } from "../../harness/scripts.js";

knownMiss("numbers keep no relation to each other", {
  files: {
    "relation.ts": `${XSTATE}export const purse = setup({ types: { events: {} as { type: "pay"; amount: number; balance: number } } }).createMachine({
        on: { pay: { guard: ({ event }) => event.amount <= event.balance, actions: ({ event }) => {
          if (event.amount > event.balance) throw new Error("overdrawn");
        } } },
      });`,
  },
  right: [],
  today: ["possible reachable-error 4"],
});
