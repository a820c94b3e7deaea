/**
 * Random closed XState scripts: a root and its children, with one action to a line. They end, since an event leads only
 * to events later in the alphabet, and they have no timers or inputs, so they have one run.
 */
import { type Dice, written } from "./dice.js";

interface Child {
  readonly id: string;
  readonly kind: "machine" | "callback" | "reducer" | "promise";
  readonly creation: "invoke" | "spawnChild" | "spawn";
}

const EVENTS = ["a", "b", "c", "d"];
const HEAD = `import { assign, createActor, createMachine, enqueueActions, forwardTo, fromCallback, fromPromise,
  fromTransition, raise, sendParent, sendTo, spawnChild, stopChild } from "xstate";`;

const indent = (rows: readonly string[]) => rows.map((row) => `  ${row}`);
const say = (who: string) => `({ context, event }) => console.log("${who}", event.type, context.n),`;
const COUNT = "assign({ n: ({ context }) => context.n + 1 }),";

class SystemWriter {
  private readonly children: Child[];
  private readonly receivers: Child[];
  /** Without it, no throw, wrong id, stop or final state is written. */
  private readonly faulty: number;

  constructor(private readonly dice: Dice) {
    this.faulty = dice.chance(75) ? 1 : 0;
    this.children = dice.times(2, 4, (index) => ({
      id: `child${index}`,
      kind: index === 0 ? "machine" : dice.pick(["machine", "machine", "callback", "reducer", "promise"] as const),
      creation: dice.pick(["invoke", "spawnChild", "spawn"] as const),
    }));
    this.receivers = this.children.filter(({ kind }) => kind !== "promise");
  }

  write() {
    const sends = this.dice.times(3, 5, () => `root.send({ type: "${this.dice.pick(["a", "a", "b", "c"])}" });`);
    return [
      HEAD,
      ...this.children.flatMap((child) => this[child.kind](child)),
      ...this.root(),
      "const root = createActor(main).start();",
      ...sends,
      'console.log("sent");',
      "",
    ].join("\n");
  }

  private later(rank: number) {
    return `{ type: "${this.dice.pick(EVENTS.slice(rank + 1))}" }`;
  }

  private handlers(who: string, action: (rank: number) => string, target: () => string[] = () => []) {
    return EVENTS.flatMap((type, rank) => {
      const actions = rank === EVENTS.length - 1 ? [] : this.dice.times(who === "root" ? 1 : 0, 2, () => action(rank));
      return [
        `${type}: {`,
        ...indent([...target(), "actions: [", ...indent([say(who), COUNT, ...actions]), "],"]),
        "},",
      ];
    });
  }

  private failure(who: string, counter: string) {
    return `if (${counter} === ${1 + this.dice.below(3)}) throw new Error("${who} fails");`;
  }

  private machine({ id }: Child) {
    const { dice, faulty } = this;
    const siblings = this.receivers.filter((child) => child.id !== id);
    const sibling = () => `({ system }) => system.get("${dice.pick(siblings).id}")`;
    const action = (rank: number) =>
      dice.weighted(
        [5, () => `sendParent(${this.later(rank)}),`],
        [2, () => `raise(${this.later(rank)}),`],
        [siblings.length > 0 ? 3 : 0, () => `sendTo(${sibling()}, ${this.later(rank)}),`],
        [faulty, () => `({ context }) => { ${this.failure(id, "context.n")} },`],
      );
    const target = () => (dice.chance(25 * faulty) ? ['target: ".ended",'] : []);
    return [
      `const ${id} = createMachine({`,
      ...indent([
        `id: "${id}",`,
        "context: { n: 0 },",
        `entry: () => console.log("${id} starts"),`,
        'initial: "alive",',
        'states: { alive: {}, ended: { type: "final" } },',
        "on: {",
        ...indent(this.handlers(id, action, target)),
        "},",
      ]),
      "});",
    ];
  }

  private callback({ id }: Child) {
    const rank = this.dice.below(EVENTS.length - 1);
    return [
      `const ${id} = fromCallback(({ sendBack, receive }) => {`,
      "  let n = 0;",
      "  receive((event) => {",
      `    console.log("${id}", event.type, n++);`,
      ...(this.dice.chance(20 * this.faulty) ? [`    ${this.failure(id, "n")}`] : []),
      `    if (event.type === "${EVENTS[rank]}") sendBack(${this.later(rank)});`,
      "  });",
      `  return () => console.log("${id} is disposed");`,
      "});",
    ];
  }

  private reducer({ id }: Child) {
    return [
      `const ${id} = fromTransition((n, event) => {`,
      '  if (event.type === "xstate.stop") return n;',
      `  console.log("${id}", event.type, n);`,
      ...(this.dice.chance(20 * this.faulty) ? [`  ${this.failure(id, "n")}`] : []),
      "  return n + 1;",
      "}, 0);",
    ];
  }

  private promise({ id }: Child) {
    return [
      `const ${id} = fromPromise(async () => {`,
      `  console.log("${id} starts");`,
      ...this.dice.times(0, 2, () => "  await null;"),
      this.dice.chance(25 * this.faulty) ? `  throw new Error("${id} fails");` : `  return ${this.dice.below(9)};`,
      "});",
    ];
  }

  private root() {
    const { dice, children } = this;
    const made = (creation: Child["creation"]) => children.filter((child) => child.creation === creation);
    const options = (id: string) => `id: "${id}", systemId: "${id}"`;
    const outcomes = children.flatMap(({ id, kind }) => {
      const output = kind === "promise" ? ", event.output" : "";
      const done = `"xstate.done.actor.${id}": { actions: ({ event }) => console.log("${id} is done"${output}) },`;
      const failed = `"xstate.error.actor.${id}": { actions: () => console.log("${id} has failed") },`;
      return [...(kind === "machine" || kind === "promise" ? [done] : []), ...(dice.chance(60) ? [failed] : [])];
    });
    return [
      "const main = createMachine({",
      ...indent([
        'id: "root",',
        "context: { n: 0 },",
        "invoke: [",
        ...indent(made("invoke").map(({ id }) => `{ src: ${id}, ${options(id)} },`)),
        "],",
        "entry: [",
        ...indent(made("spawnChild").map(({ id }) => `spawnChild(${id}, { ${options(id)} }),`)),
        ...indent(made("spawn").map(({ id }) => `assign({ ${id}: ({ spawn }) => spawn(${id}, { ${options(id)} }) }),`)),
        "],",
        "on: {",
        ...indent([...this.handlers("root", (rank) => this.rootAction(rank)), ...outcomes]),
        "},",
      ]),
      "});",
    ];
  }

  private rootAction(rank: number) {
    const { dice, faulty } = this;
    const { id, creation } = dice.pick(this.receivers);
    const address = creation === "spawn" && dice.chance(70) ? `({ context }) => context.${id}` : `"${id}"`;
    const event = this.later(rank);
    return dice.weighted(
      [12, () => `sendTo(${address}, ${event}),`],
      [6, () => `forwardTo(${address}),`],
      [3, () => `sendTo(({ system }) => system.get("${id}"), ${event}),`],
      [2, () => `sendTo(({ self }) => self, ${event}),`],
      [2, () => `raise(${event}),`],
      [
        3,
        () => `enqueueActions(({ context, enqueue }) => { if (context.n % 2) enqueue.sendTo(${address}, ${event}); }),`,
      ],
      [5 * faulty, () => `stopChild(${address}),`],
      [faulty, () => `sendTo("${id}x", ${event}),`],
      [faulty, () => `spawnChild(${id}, { id: "${id}", systemId: "${id}" }),`],
    );
  }
}

export const xstateSystems = written(400, (dice) => new SystemWriter(dice).write());
