/** Random statecharts, as the text of a module that exports one `machine`. Its context has at most six values. */
import { type Dice, written } from "./dice.js";

interface State {
  readonly key: string;
  readonly type: "atomic" | "compound" | "parallel" | "final" | "history";
  readonly parent?: State;
  readonly children: State[];
}

const EVENTS = ["a", "b", "c", "key.up", "key.down.long"];
const DESCRIPTORS = [...EVENTS, "a", "b", "c", "key.*", "key.down.*", "*"];
const MAX_STATES = 14;

const HEAD = `import { and, assign, enqueueActions, not, or, raise, setup, stateIn } from "xstate";

export const machine = setup({
  actions: {
    bump: assign({ n: ({ context }) => (context.n + 1) % 3 }),
    set: assign({ n: (_, params) => params.to }),
    flip: assign(({ context }) => ({ flag: !context.flag })),
  },
  guards: {
    flagged: ({ context }) => context.flag,
    atLeast: ({ context }, params) => context.n >= params.least,
  },
  delays: { long: 900 },
}).createMachine(`;

const regionsOf = (state: State) => state.children.filter(({ type }) => type !== "history");
const descendantsOf = (state: State): State[] => state.children.flatMap((child) => [child, ...descendantsOf(child)]);
const pathOf = (state: State): string[] => (state.parent ? [...pathOf(state.parent), state.key] : []);
const list = (items: readonly string[]) => (items.length === 1 ? items[0] : `[${items.join(", ")}]`);
const block = (rows: readonly string[]) => `{\n${rows.map((row) => `${row},`.replace(/^/gm, "  ")).join("\n")}\n}`;

class ChartWriter {
  private count = 0;
  private readonly root: State;
  private readonly states: State[];

  constructor(private readonly dice: Dice) {
    this.root = this.grow(dice.chance(25) ? "parallel" : "compound", undefined, 0);
    this.states = descendantsOf(this.root);
  }

  write() {
    return `${HEAD}${this.state(this.root)});\n`;
  }

  private grow(type: State["type"], parent: State | undefined, depth: number): State {
    const { dice } = this;
    const state: State = { key: `s${this.count++}`, type, parent, children: [] };
    if (type !== "compound" && type !== "parallel") return state;
    dice.times(2, 3, (index) => {
      const nests = depth < 2 && this.count < MAX_STATES;
      const inner = dice.weighted<State["type"]>(
        [type === "parallel" ? 1 : 6, () => "atomic"],
        [nests ? 4 : 0, () => "compound"],
        [nests && type === "compound" ? 1 : 0, () => "parallel"],
        [type === "compound" && index > 0 ? (parent ? 3 : 1) : 0, () => "final"],
      );
      state.children.push(this.grow(inner, state, depth + 1));
    });
    if (parent && dice.chance(45)) state.children.push(this.grow("history", state, depth + 1));
    return state;
  }

  private state(state: State): string {
    const { dice } = this;
    const { key, type, parent, children } = state;
    const rows = [`id: "${key}"`];
    if (!parent) rows.push("context: { n: 0, flag: false }");
    if (type !== "atomic" && type !== "compound") rows.push(`type: "${type}"`);
    if (type === "history") {
      if (dice.chance(60)) rows.push(`history: "${dice.pick(["deep", "deep", "shallow"])}"`);
      if (dice.chance(30)) rows.push(`target: "${dice.pick(regionsOf(parent as State)).key}"`);
      return block(rows);
    }
    if (type === "compound") rows.push(`initial: "${children[0].key}"`);
    if (dice.chance(25)) rows.push(`entry: ${this.actions()}`);
    if (dice.chance(20)) rows.push(`exit: ${this.actions()}`);
    if (type === "final") return block(rows);

    const descriptors = new Set(dice.times(type === "atomic" ? 1 : 0, parent ? 3 : 1, () => dice.pick(DESCRIPTORS)));
    const handlers = [...descriptors].map((descriptor) => `"${descriptor}": ${this.transitions(state, 25)}`);
    if (handlers.length > 0) rows.push(`on: ${block(handlers)}`);
    if (parent && dice.chance(14)) rows.push(`always: ${this.eventless(state)}`);
    if (dice.chance(18)) {
      const delays = new Set(dice.times(1, 2, () => dice.pick(["100", "250", "long"])));
      rows.push(`after: ${block([...delays].map((delay) => `${delay}: ${this.transitions(state, 25)}`))}`);
    }
    if (parent && descendantsOf(state).some((inner) => inner.type === "final") && dice.chance(75)) {
      rows.push(`onDone: ${this.transitions(state, 15)}`);
    }
    if (children.length > 0)
      rows.push(`states: ${block(children.map((child) => `${child.key}: ${this.state(child)}`))}`);
    return block(rows);
  }

  /** Most are written to switch their own guard off, or too many charts would loop for ever. */
  private eventless(source: State) {
    if (this.dice.chance(35)) return this.transitions(source, 90);
    const target = this.target(source);
    const guard = `and([({ context }) => context.n === 2, ${this.guard(1)}])`;
    return `{ ${target ? `target: ${target}, ` : ""}guard: ${guard}, actions: "bump" }`;
  }

  /** `guarded` is the chance, in percent, that the last one has a guard too. */
  private transitions(source: State, guarded: number) {
    const first = this.dice.chance(20) ? [this.transition(source, true)] : [];
    return list([...first, this.transition(source, this.dice.chance(guarded))]);
  }

  private transition(source: State, isGuarded: boolean) {
    const { dice } = this;
    const target = this.target(source);
    const fields = [];
    if (isGuarded) fields.push(`guard: ${this.guard(0)}`);
    if (target && dice.chance(15)) fields.push("reenter: true");
    if (dice.chance(target ? 40 : 85)) fields.push(`actions: ${this.actions()}`);
    if (target?.startsWith('"') && fields.length === 0) return target;
    return `{ ${[...(target ? [`target: ${target}`] : []), ...fields].join(", ")} }`;
  }

  private target(source: State): string | undefined {
    const { dice } = this;
    const siblings = source.parent?.type === "compound" ? source.parent.children : [];
    const others = siblings.filter((sibling) => sibling !== source);
    const histories = this.states.filter(({ type }) => type === "history");
    const parallels = [this.root, ...this.states].filter(({ type }) => type === "parallel");
    const within = (region: State) =>
      dice.pick([region, ...descendantsOf(region)].filter(({ type }) => type !== "history"));
    const twoRegions = () => regionsOf(dice.pick(parallels)).slice(0, 2);
    return dice.weighted<string | undefined>(
      [others.length > 0 ? 8 : 0, () => `"${dice.pick(others).key}"`],
      [3, () => undefined],
      [source.parent ? 1 : 0, () => `"${source.key}"`],
      [source.children.length > 0 ? 3 : 0, () => `".${dice.pick(source.children).key}"`],
      [3, () => `"#${dice.pick(this.states).key}"`],
      [1, () => `"#s0.${pathOf(dice.pick(this.states)).join(".")}"`],
      [histories.length > 0 ? 3 : 0, () => `"#${dice.pick(histories).key}"`],
      [parallels.length > 0 ? 2 : 0, () => list(twoRegions().map((region) => `"#${within(region).key}"`))],
    );
  }

  private guard(depth: number): string {
    const { dice } = this;
    const state = () => dice.pick(this.states.filter(({ type }) => type !== "history"));
    const stateValue = (keys: string[]): string =>
      keys.length === 1 ? `"${keys[0]}"` : `{ ${keys[0]}: ${stateValue(keys.slice(1))} }`;
    const nested = depth < 2 ? 1 : 0;
    return dice.weighted(
      [2, () => '"flagged"'],
      [3, () => `({ context }) => context.n ${dice.pick(["===", "!==", "<"])} ${1 + dice.below(2)}`],
      [2, () => `{ type: "atLeast", params: { least: ${1 + dice.below(2)} } }`],
      [1, () => `stateIn("#${state().key}")`],
      [1, () => `stateIn(${stateValue(pathOf(state()))})`],
      [nested, () => `not(${this.guard(depth + 1)})`],
      [2 * nested, () => `${dice.pick(["and", "or"])}([${this.guard(depth + 1)}, ${this.guard(depth + 1)}])`],
    );
  }

  private actions() {
    return list(this.dice.times(1, 2, () => this.action(true)));
  }

  private action(mayEnqueue: boolean): string {
    const { dice } = this;
    return dice.weighted(
      [3, () => '"bump"'],
      [2, () => '"flip"'],
      [2, () => `{ type: "set", params: { to: ${dice.below(3)} } }`],
      [1, () => '{ type: "set", params: ({ context }) => ({ to: 2 - context.n }) }'],
      [1, () => `assign({ flag: ${dice.chance(50)} })`],
      [1, () => "assign({ n: ({ context }) => (context.flag ? 1 : 0), flag: ({ context }) => context.n > 0 })"],
      [1, () => `raise({ type: "${dice.pick(EVENTS)}" })`],
      [mayEnqueue ? 2 : 0, () => this.enqueued()],
    );
  }

  private enqueued() {
    const step = () =>
      this.dice.weighted(
        [3, () => `enqueue(${this.action(false)});`],
        [1, () => "enqueue.assign({ n: (context.n + 2) % 3 });"],
        [1, () => `enqueue.raise({ type: "${this.dice.pick(EVENTS)}" });`],
      );
    return `enqueueActions(({ context, enqueue, check }) => { ${step()} if (check(${this.guard(1)})) ${step()} })`;
  }
}

export const charts = written(900, (dice) => new ChartWriter(dice).write());
