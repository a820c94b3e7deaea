import { knownMiss } from "../../harness/known-miss.js";
import { XSTATE } from "../../harness/scripts.js";

knownMiss("an event comes in a state that shows no control for it", {
  files: {
    "cart.ts": `${XSTATE}export const cart = createMachine({ context: { items: 0 }, on: {
        fill: { actions: assign({ items: 1 }) },
        pay: { actions: ({ context }) => { if (context.items === 0) throw new Error("empty"); } },
      } });`,
    "view.tsx": `import { useMachine } from "@xstate/react";
      import { cart } from "./cart";
      export function View() {
        const [{ context }, send] = useMachine(cart);
        return <button onClick={context.items > 0 ? () => send({ type: "pay" }) : () => send({ type: "fill" })} />;
      }`,
  },
  right: [],
  today: ["confirmed reachable-error 4"],
  assumes: "at any time",
});

knownMiss("a value that breaks its annotation is not tried", {
  files: {
    "page.ts": `${XSTATE}import { load } from "server";
      export const page = createMachine({ on: { open: { actions: async () => {
        const title: string = await load();
        if (title === null) throw new Error("no title");
      } } } });`,
  },
  right: ["possible reachable-error 5"],
  today: [],
  assumes: "keeps to the type",
});

knownMiss("the sender of another machine counts for an event of the same name", {
  files: {
    "machines.ts": `${XSTATE}export const printer = setup({ types: { events: {} as { type: "print"; copies: number } } }).createMachine({
        on: { print: { actions: ({ event }) => { if (event.copies === 0) throw new Error("none"); } } },
      });
      export const preview = setup({ types: { events: {} as { type: "print"; copies: number } } }).createMachine({
        on: { print: { actions: ({ event }) => { console.log(event.copies); } } },
      });`,
    "view.tsx": `import { useMachine } from "@xstate/react";
      import { preview, printer } from "./machines";
      export function Print() {
        const [, send] = useMachine(printer);
        return <button onClick={() => send({ type: "print", copies: 1 })} />;
      }
      export function Preview() {
        const [, send] = useMachine(preview);
        return <button onClick={() => send({ type: "print", copies: 0 })} />;
      }`,
  },
  right: [],
  today: ["confirmed reachable-error 3"],
  assumes: "may be sent any message that it declares",
});
