/**
 * Random closed XState scripts about the lives of actors: states that invoke children and grandchildren, timers,
 * observers, promises that wait for an actor, stops and errors. They end, since states and events lead only to later ones.
 */
import { type Dice, written } from "./dice.js";

const EVENTS = ["a", "b", "c"];
const STATES = ["one", "two", "three", "end"];
const HEAD = `import { assign, cancel, createActor, createMachine, emit, fromCallback, fromEventObservable, fromObservable,
  fromPromise, raise, sendParent, sendTo, spawnChild, stopChild, toPromise, waitFor } from "xstate";
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const controller = new AbortController();`;

const indent = (rows: readonly string[]) => rows.map((row) => `  ${row}`);
const say = (text: string, more = "") => `console.log("${text}"${more && `, ${more}`})`;

class LifecycleWriter {
  private readonly definitions: string[] = [];
  private count = 0;
  /** Each delay is used once, so that timers are seldom due together. */
  private delays = 0;

  constructor(private readonly dice: Dice) {}

  write() {
    const { dice } = this;
    const main = this.machine(0);
    return [
      HEAD,
      ...this.definitions,
      `const root = createActor(${main});`,
      "async function main() {",
      ...indent([
        ...dice.times(0, 1, () => this.observer("root")),
        "root.start();",
        ...dice.times(3, 7, () => this.step()),
      ]),
      "}",
      "main();",
      "",
    ].join("\n");
  }

  private delay() {
    return 100 + 37 * (++this.delays) ** 2;
  }

  private event(rank = -1) {
    return `{ type: "${this.dice.pick(EVENTS.slice(rank + 1))}" }`;
  }

  private step() {
    const { dice } = this;
    return dice.weighted(
      [7, () => `root.send(${this.event()});`],
      [3, () => `await sleep(${this.delay()});`],
      [2, () => this.observer("root")],
      [3, () => this.observer("root.getSnapshot().children?.kid?")],
      [1, () => dice.pick(["root.stop();", "controller.abort();", "await null;"])],
      [2, () => this.wait()],
    );
  }

  private observer(actor: string) {
    const { dice } = this;
    const name = `observer${this.count++}`;
    const next = `(snapshot) => ${say(name, "snapshot.status")}`;
    const ends = `error: () => ${say(`${name} sees an error`)}, complete: () => ${say(`${name} sees the end`)}`;
    return dice.weighted(
      [2, () => `${actor}.subscribe(${next});`],
      [3, () => `${actor}.subscribe({ next: ${next}, ${ends} });`],
      [
        1,
        () =>
          `const ${name} = ${actor}.subscribe(() => { ${say(name)}; ${name}.unsubscribe(); root.send(${this.event()}); });`,
      ],
      [1, () => `${actor}.subscribe({ next() { throw new Error(this.name); }, name: "${name} fails", ${ends} });`],
      [2, () => `${actor}.select((snapshot) => snapshot.context?.n).subscribe((n) => ${say(name, "n")});`],
      [2, () => `${actor}.on("${dice.pick(["*", "note"])}", (event) => ${say(name, "event.type")});`],
    );
  }

  private wait() {
    const { dice } = this;
    const options = dice.pick(["{}", `{ timeout: ${this.delay()} }`, "{ signal: controller.signal }"]);
    const promise = dice.chance(30)
      ? "toPromise(root)"
      : `waitFor(root, (snapshot) => snapshot.value === "${dice.pick(STATES)}", ${options})`;
    return `${promise}.then(() => ${say("the wait is over")}, () => ${say("the wait has failed")});`;
  }

  private define(name: string, rows: readonly string[]) {
    this.definitions.push(`const ${name} = ${rows[0]}`, ...rows.slice(1));
    return name;
  }

  private logic(depth: number): string {
    return this.dice.weighted(
      [depth < 2 && this.count < 5 ? 4 : 0, () => this.machine(depth + 1)],
      [3, () => this.promise()],
      [2, () => this.callback()],
      [2, () => this.observable()],
    );
  }

  private promise() {
    const { dice } = this;
    const name = `promise${this.count++}`;
    return this.define(name, [
      "fromPromise(async ({ signal }) => {",
      `  signal.addEventListener("abort", () => ${say(`${name} is aborted`)});`,
      `  await ${dice.chance(70) ? `sleep(${this.delay()})` : "null"};`,
      `  ${say(name, "signal.aborted")};`,
      ...(dice.chance(40) ? [`  throw new Error("${name} fails");`] : []),
      "});",
    ]);
  }

  private callback() {
    const { dice } = this;
    const name = `callback${this.count++}`;
    const ending = dice.weighted(
      [3, () => "return () => clearTimeout(timer);"],
      [2, () => `return () => ${say(`${name} is disposed`)};`],
      [1, () => `return () => { throw new Error("${name} fails to stop"); };`],
      [1, () => `throw new Error("${name} fails to start");`],
    );
    return this.define(name, [
      "fromCallback(({ sendBack, receive, emit }) => {",
      `  const timer = setTimeout(() => sendBack(${this.event(0)}), ${this.delay()});`,
      `  receive((event) => { ${say(name, "event.type")}; emit({ type: "note" }); });`,
      `  ${ending}`,
      "});",
    ]);
  }

  private observable() {
    const { dice } = this;
    const name = `observable${this.count++}`;
    const ending = dice.pick(["observer.complete()", `observer.error(new Error("${name} fails"))`]);
    return this.define(name, [
      `${dice.pick(["fromObservable", "fromEventObservable"])}(() => ({ subscribe(observer) {`,
      `  observer.next(${this.event(0)});`,
      `  const timer = setTimeout(() => ${ending}, ${this.delay()});`,
      "  return { timer, unsubscribe() { clearTimeout(this.timer); } };",
      "} }));",
    ]);
  }

  private action(name: string, depth: number, rank: number, hasKid: boolean) {
    const { dice } = this;
    const sends = rank < EVENTS.length - 1 ? 1 : 0;
    const options = () => (dice.chance(40) ? `, { delay: ${this.delay()}, id: "later" }` : "");
    return dice.weighted(
      [3, () => "assign({ n: ({ context }) => context.n + 1 }),"],
      [2, () => 'emit({ type: "note" }),'],
      [1, () => 'cancel("later"),'],
      [1, () => `() => { throw new Error("${name} fails"); },`],
      [2 * sends, () => `raise(${this.event(rank)}${options()}),`],
      [depth > 0 ? 4 * sends : 0, () => `sendParent(${this.event(rank)}${options()}),`],
      [hasKid ? 4 * sends : 0, () => `sendTo("kid", ${this.event(rank)}${options()}),`],
      [hasKid ? 1 : 0, () => 'stopChild("kid"),'],
      [depth === 0 && rank === 0 && this.count < 6 ? 1 : 0, () => `spawnChild(${this.logic(2)}, { id: "extra" }),`],
    );
  }

  private state(name: string, depth: number, index: number) {
    const { dice } = this;
    const key = STATES[index];
    const later = () => `target: "${dice.pick(STATES.slice(index + 1))}", `;
    const reaction = (kind: string) =>
      `${kind}: { ${kind !== "onSnapshot" && dice.chance(70) ? later() : ""}actions: () => ${say(`${name} ${kind}`)} },`;
    const reactions = ["onDone", "onError", "onError", "onSnapshot"].filter(() => dice.chance(45));
    const hasKid = dice.chance(depth === 0 ? 70 : 30);
    const handler = (type: string, rank: number) => [
      `${type}: { ${dice.chance(35) ? later() : ""}actions: [`,
      ...indent([
        `() => ${say(`${name} takes ${type}`)},`,
        ...dice.times(0, 1, () => this.action(name, depth, rank, hasKid)),
      ]),
      "] },",
    ];
    return [
      `${key}: {`,
      ...indent([
        `entry: () => ${say(`${name} enters ${key}`)}, exit: () => ${say(`${name} leaves ${key}`)},`,
        ...(dice.chance(35) ? [`after: { ${this.delay()}: { ${later()}} },`] : []),
        ...(hasKid
          ? [`invoke: { id: "kid", src: ${this.logic(depth)},`, ...indent([...new Set(reactions)].map(reaction)), "},"]
          : []),
        "on: {",
        ...indent(EVENTS.flatMap(handler)),
        "},",
      ]),
      "},",
    ];
  }

  private machine(depth: number) {
    const name = `machine${this.count++}`;
    const states = STATES.slice(0, -1).flatMap((_, index) => this.state(name, depth, index));
    return this.define(name, [
      `createMachine({ id: "${name}", context: { n: 0 }, initial: "one", states: {`,
      ...indent([...states, 'end: { type: "final" },']),
      "} });",
    ]);
  }
}

export const xstateLifecycles = written(700, (dice) => new LifecycleWriter(dice).write());
