import { knownMiss } from "../../harness/known-miss.js";
import { NACT } from "../../harness/scripts.js";

// In the next three, the send is even counted as proved.
knownMiss("a message without a tag is never unhandled", {
  files: {
    "untagged.js": `${NACT}const till = spawnStateless(start(), ([verb]) => { switch (verb) { case "open": console.log("opened"); } });
      dispatch(till, ["opne"]);`,
  },
  right: ["confirmed unhandled-message 3"],
  today: [],
  unproved: "unhandled-message",
});

knownMiss("a message is not unhandled if the handler goes on to other work", {
  files: {
    "till.js": `${NACT}const system = start();
      const audit = spawnStateless(system, () => {});
      const till = spawnStateless(system, ({ type }) => {
        switch (type) { case "open": console.log("opened"); }
        dispatch(audit, 1);
      });
      dispatch(till, { type: "opne" });`,
  },
  right: ["confirmed unhandled-message 8"],
  today: [],
});

knownMiss("a copy of a parameter's default may be a changed state", {
  files: {
    "till.js": `${NACT}const handler = (state = { open: false }, { type }) => (type === "open" ? { open: true } : { ...state });
      dispatch(spawn(start(), handler), { type: "opne" });`,
  },
  right: ["confirmed unhandled-message 3"],
  today: [],
  unproved: "unhandled-message",
});

knownMiss("`return void` is taken to wipe the state on purpose", {
  files: {
    "void.js": `${NACT}const till = spawn(start(), (state) => { return void console.log(state); }, "till", { initialState: 1 });
      dispatch(till, "show");`,
  },
  right: ["confirmed lost-state 2"],
  today: [],
  unproved: "lost-state",
});
