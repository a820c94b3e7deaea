/** A small seeded source of choices. */
export class Dice {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) % limit;
  }

  percent(chance: number): boolean {
    return this.below(100) < chance;
  }

  pick<Item>(items: readonly Item[]): Item {
    const item = items[this.below(items.length)];
    if (item === undefined) throw new Error("nothing to pick from");
    return item;
  }

  /** Runs one option. A weight of false or 0 rules the option out. */
  weighted<Result>(...options: [number | false, () => Result][]): Result {
    return this.pick(options.flatMap(([weight, make]) => Array<() => Result>(weight || 0).fill(make)))();
  }
}

/** A `function` maps an integer to an integer. An `action` takes nothing and is run for its effects. */
export type Type = "integer" | "actor" | "list" | "vector" | "function" | "action";

export type Variable = { name: string; type: Type; assignable?: boolean };

export type Signature = { name: string; parameters: Variable[] };

/** What holds for a whole program. Each fault has a switch, so that many programs are free of it. */
export type Plan = {
  tags: Signature[];
  behaviors: Signature[];
  unbounded: boolean;
  errors: boolean;
  typeFaults: boolean;
  terminates: boolean;
  mutation: boolean;
  inputs: boolean;
};

export type Scope = {
  plan: Plan;
  dice: Dice;
  variables: Variable[];
  /** The tags that may be sent. A handler sends only tags after its own, so every exchange dies out. */
  tags: Signature[];
  /** Whether an actor runs this code, so that it may `become` and `terminate`. */
  inActor: boolean;
  /** Whether the generated helper function may be called. */
  mayRelay: boolean;
  /** How much further forms may nest. */
  depth: number;
};

export const deeper = (scope: Scope, ...variables: Variable[]): Scope => ({
  ...scope,
  variables: [...variables, ...scope.variables],
  depth: scope.depth - 1,
});

export const namesOf = (scope: Scope, type: Type) =>
  scope.variables.filter((variable) => variable.type === type).map(({ name }) => name);

/** Unique within the scope, so that no variable hides one of another type. */
export const freshName = (scope: Scope, stem: string) => `${stem}${scope.variables.length}`;

export const form = (...parts: string[]) => `(${parts.join(" ")})`;

/** A form with each of `lines` on a line of its own. */
export const block = (head: string, ...lines: string[]) => `(${[head, ...lines].join("\n").replaceAll("\n", "\n  ")})`;
