/**
 * Random closed nact scripts about supervision, stops, queries and timers. They depend on the library's order of turns.
 * They end, since a message leads only to messages later in the alphabet, and their delays are too long to race with turns.
 */
import { type Dice, written } from "./dice.js";

const TYPES = ["a", "b", "c", "d"];
const DECISIONS = ["stop", "resume", "resume", "reset", "escalate", "escalate", "stopAll", "resetAll"];
const FOR_CHILDREN = ["stopChild", "resetChild", "stopAllChildren", "resetAllChildren"];

const indent = (rows: readonly string[]) => rows.map((row) => `  ${row}`);

class FamilyWriter {
  private readonly names: string[];
  /** Each delay is used once, so that timers are seldom due together. */
  private delays = 0;

  constructor(private readonly dice: Dice) {
    this.names = dice.times(2, 4, (index) => `actor${index}`);
  }

  write() {
    const { dice, names } = this;
    return [
      'import { dispatch, query, spawn, spawnStateless, start, stop } from "nact";',
      "const system = start();",
      'const work = (msg, ctx) => console.log(ctx.name, "works on", msg.type);',
      ...names.flatMap((name, index) =>
        this.actor(name, index > 0 && dice.chance(70) ? dice.pick(names.slice(0, index)) : "system"),
      ),
      "async function main() {",
      ...indent(dice.times(2, 6, () => this.step())),
      "}",
      "main();",
      "",
    ].join("\n");
  }

  private delay() {
    return 100 + 37 * (++this.delays) ** 2;
  }

  private message(rank: number) {
    return `{ type: "${this.dice.pick(TYPES.slice(rank + 1))}" }`;
  }

  private query(who: string, rank: number) {
    const asked = `query(${this.dice.pick(this.names)}, ${this.message(rank)}, ${20_000 + this.delay()})`;
    return `await ${asked}.then((reply) => console.log("${who} hears", reply), () => console.log("${who} hears nothing"));`;
  }

  private step() {
    const { dice, names } = this;
    return dice.weighted(
      [10, () => `dispatch(${dice.pick(names)}, { type: "${dice.pick(["a", "a", "b"])}" });`],
      [2, () => this.query("main", -1)],
      [2, () => `stop(${dice.pick([...names, ...names, "system"])});`],
      [2, () => `await new Promise((resolve) => setTimeout(resolve, ${this.delay()}));`],
      [2, () => "await new Promise((resolve) => setImmediate(resolve));"],
    );
  }

  private action(name: string, rank: number, isAsync: boolean) {
    const { dice, names } = this;
    const send = (to: string) => `dispatch(${to}, ${this.message(rank)})`;
    const awaits = isAsync ? 2 : 0;
    return dice.weighted(
      [4, () => `${send(dice.pick(names))};`],
      [1, () => `${send(dice.pick(["ctx.self", "ctx.parent"]))};`],
      [1, () => `for (const child of ctx.children.values()) ${send("child")};`],
      [4, () => `if (n === ${dice.below(2)}) throw new Error("${name} fails");`],
      [1, () => `stop(${dice.pick(["ctx.self", ...names])});`],
      [1, () => `${send('ctx.children.get("helper") ?? spawnStateless(ctx.self, work, "helper")')};`],
      [dice.below(2), () => 'spawnStateless(ctx.self, work, "helper");'],
      [1, () => `setTimeout(() => ${send(dice.pick(names))}, ${this.delay()});`],
      [1, () => `setImmediate(() => ${send(dice.pick(names))});`],
      [awaits, () => this.query(name, rank)],
      [
        awaits,
        () => `await ${dice.chance(50) ? "null" : `new Promise((resolve) => setTimeout(resolve, ${this.delay()}))`};`,
      ],
    );
  }

  private actor(name: string, parent: string) {
    const { dice } = this;
    const [isAsync, isStateless] = [dice.chance(40), dice.chance(15)];
    const cases = TYPES.slice(0, -1).flatMap((type, rank) => [
      `if (msg.type === "${type}") {`,
      ...indent(dice.times(0, 2, () => this.action(name, rank, isAsync))),
      "}",
    ]);
    const decision = `child ? ctx.${dice.pick([...DECISIONS, ...FOR_CHILDREN])} : ctx.${dice.pick(DECISIONS)}`;
    const options = [
      [!isStateless, "initialState: 0,"],
      [
        !isStateless && dice.chance(70),
        `onCrash: ${dice.chance(20) ? "async " : ""}(msg, error, ctx, child) => (console.log("${name} decides with", ctx.mailbox.length, "waiting"), ${decision}),`,
      ],
      [
        dice.chance(40),
        `afterStop: (n, ctx) => console.log("${name} has stopped", n, ctx.children.size, "with", ctx.mailbox.length, "waiting"),`,
      ],
      [dice.chance(12), `shutdownAfter: ${this.delay()},`],
    ] as const;
    return [
      `const ${name} = ${isStateless ? "spawnStateless" : "spawn"}(${parent}, ${isAsync ? "async " : ""}(${isStateless ? "" : "n, "}msg, ctx) => {`,
      ...indent([
        ...(isStateless ? ["const n = 0;"] : []),
        `console.log("${name}", msg.type, n);`,
        ...cases,
        "dispatch(ctx.sender, n);",
        "return n + 1;",
      ]),
      `}, "${name}", {`,
      ...indent(options.flatMap(([isGiven, row]) => (isGiven ? [row] : []))),
      "});",
    ];
  }
}

export const nactFamilies = written(300, (dice) => new FamilyWriter(dice).write());
