// What the generators of classic and typed programs share. A program grows from the messages of its main: each send
// makes a new message and gives the receiver cases for it, so most of the code is reached and most runs end.

export class Plan {
  #state;
  actors = [];
  /** The declarations of the messages. */
  messages = ["case object Reached extends Message"];

  constructor(seed) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1);
    /** How many more messages may be made. */
    this.budget = 3 + this.below(4);
    const count = this.pick([2, 2, 3, 3, 4]);
    for (let index = 0; index < count; index++) {
      const parent = index === 0 ? undefined : this.pick(this.actors);
      const actor = {
        name: `Actor${index}`,
        reference: `child${index}`,
        parent,
        sibling: parent?.children.at(-1),
        children: [],
        start: [],
        /** For each state, the statements of each pattern. */
        states: Array.from({ length: this.chance(0.4) ? 2 : 1 }, () => new Map()),
      };
      parent?.children.push(actor);
      this.actors.push(actor);
    }
  }

  below(limit) {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(this.#state ^ (this.#state >>> 15), 0x85ebca6b) >>> 0;
    return Math.floor((mixed / 2 ** 32) * limit);
  }

  chance(probability) {
    return this.below(1000) < probability * 1000;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** Calls one of the options, which are pairs of a weight and a function. A weight of `false` rules one out. */
  choose(options) {
    return this.pick(options.flatMap(([weight, make]) => Array(Number(weight || 0)).fill(make)))();
  }

  /** Another actor that this one knows, or now and then itself, with the expression for it. */
  target(actor, { self, isOther = false }) {
    const known = [
      ...actor.children.flatMap((child) => Array(3).fill([child, child.reference])),
      ...(actor.parent ? Array(2).fill([actor.parent, "owner"]) : []),
      ...(actor.sibling ? Array(2).fill([actor.sibling, "sibling"]) : []),
      ...(isOther ? [] : [[actor, self]]),
    ];
    return this.pick(known);
  }

  message(declare = (name) => `case object ${name} extends Message`) {
    this.budget--;
    const name = `M${this.messages.length}`;
    this.messages.push(declare(name));
    return name;
  }

  /** Gives most states of an actor a case for a pattern, unless they have been given one. */
  addCases(actor, pattern, makeBody, probability = 0.9) {
    if (actor.states.some((cases) => cases.has(pattern))) return;
    const states = [...actor.states.keys()].filter(() => this.chance(probability));
    for (const state of states) actor.states[state].set(pattern, []);
    for (const state of states) actor.states[state].set(pattern, makeBody(state));
  }

  /** A case for a signal does not ask for that signal again, which would never end. */
  inSignal(actor, make) {
    actor.isInSignal = true;
    make();
    actor.isInSignal = false;
  }

  body(makeStatement) {
    if (this.budget > 0) return this.several(2, makeStatement);
    return this.chance(0.6) ? makeStatement() : [];
  }

  inHook(actor) {
    return this.chance(0.5) ? this.send(actor, true) : this.counting();
  }

  several(most, make) {
    return Array.from({ length: 1 + this.below(most) }, make).flat();
  }

  exception() {
    return this.pick(["IllegalStateException", "IllegalStateException", "ArithmeticException"]);
  }

  delay() {
    return this.pick(["1.second", "2.seconds", "5.seconds"]);
  }

  /**
   * Statements that depend on the order of messages, and on what a restart forgets. The sink has no case for anything,
   * so a send to it is a finding exactly if it is reached, and does not disturb the others as a throw does.
   */
  counting() {
    const test = (least) => `if (count == ${least + this.below(2)})`;
    return this.choose([
      [2, () => ["count += 1"]],
      [3, () => ["count += 1", `${test(1)} sink ! Reached`]],
      [3, () => [`${test(0)} sink ! Reached`]],
      [2, () => ["count += 1", `${test(1)} throw new ${this.exception()}`]],
      [1, () => [`${test(0)} throw new ${this.exception()}`]],
    ]);
  }
}

export const indent = (lines) => lines.map((line) => `  ${line}`);

export const block = (head, lines, tail = "}") => [head, ...indent(lines), tail];

export const printCases = (cases) => [...cases].flatMap(([pattern, body]) => [`case ${pattern} =>`, ...indent(body)]);
