import { expect, test } from "vitest";
import { brief, lintText, XSTATE } from "../../harness/scripts.js";

test("an event of no declared type is not taken to lack what the machine reads of it", async () => {
  const report = await lintText(
    `${XSTATE}export const m = createMachine({ context: { n: 0 }, on: { add: { actions: assign({ n: ({ context, event }) => context.n + event.order.lines.length }) } } });`,
  );
  expect([report.findings, report.systems.length]).toEqual([[], 1]);
});

test("a run from the initial state confirms nothing of a machine that the program has restored", async () => {
  const report =
    await lintText(`${XSTATE}const lamp = createMachine({ initial: "off", states: { off: { on: { flip: "on" } }, on: {} } });
    const first = createActor(lamp).start();
    first.send({ type: "flip" });
    const second = createActor(lamp, { snapshot: first.getPersistedSnapshot() }).start();
    if (!second.getSnapshot().matches("on")) throw new Error("forgotten");`);
  expect(brief(report)).toEqual(["possible reachable-error 6"]);
});

test("what the environment causes by ending a deadlock is no finding of its own", async () => {
  const report = await lintText(`${XSTATE}const waiting = (event, action) =>
      ({ initial: "before", states: { before: { on: { [event]: { target: "after", actions: action } } }, after: {} } });
    const courier = createMachine(waiting("paid", sendParent({ type: "delivered" })));
    export const shop = createMachine({ invoke: { id: "courier", src: courier }, ...waiting("delivered", sendTo("courier", { type: "paid" })) });`);
  expect(brief(report)).toEqual(["confirmed deadlock 3"]);
});
