import { knownMiss } from "../../harness/known-miss.js";
import { XSTATE } from "../../harness/scripts.js";

knownMiss("a wait for a callback is no deadlock", {
  files: {
    "callback-wait.ts": `${XSTATE}createActor(createMachine({ initial: "ringing", states: {
        ringing: { invoke: { src: fromCallback(({ receive, sendBack }) => receive(() => sendBack({ type: "answered" }))) }, on: { answered: "talking" } },
        talking: {},
      } })).start();`,
  },
  right: ["confirmed deadlock 3"],
  today: [],
  unproved: "deadlock",
});

knownMiss("a state that an unsent event would leave is in no deadlock", {
  files: {
    "shop.ts": `${XSTATE}const waiting = (event, action) => ({
        initial: "waiting",
        states: { waiting: { on: { [event]: { target: "done", actions: action }, cancelled: "done" } }, done: {} },
      });
      const courier = createMachine(waiting("paid", sendParent({ type: "delivered" })));
      const shop = waiting("delivered", sendTo("courier", { type: "paid" }));
      createActor(createMachine({ invoke: { id: "courier", src: courier }, ...shop })).start();`,
  },
  right: ["confirmed deadlock 4"],
  today: [],
  unproved: "deadlock",
});

knownMiss("a restored machine starts afresh", {
  files: {
    "restored.ts": `${XSTATE}const lamp = createMachine({ initial: "off", states: { off: { on: { flip: "on" } }, on: {} } });
      const first = createActor(lamp).start();
      first.send({ type: "flip" });
      const second = createActor(lamp, { snapshot: first.getPersistedSnapshot() }).start();
      if (!second.getSnapshot().matches("on")) throw new Error("forgotten");`,
  },
  right: [],
  today: ["possible reachable-error 6"],
  assumes: "is restored from",
});

knownMiss("a loop that ends after more than 1,500 steps may be endless", {
  files: {
    "long-loop.ts": `${XSTATE}createActor(createMachine({ context: { n: 0 },
        always: { guard: ({ context }) => context.n < 1600, actions: assign({ n: ({ context }) => context.n + 1 }) },
      })).start();`,
  },
  right: [],
  today: ["possible message-loop 3"],
});
