import type { Identity } from "../../model/identities.js";
import { mergeNames } from "../../model/renaming.js";
import { present } from "../../support/errors.js";
import type { ComponentSpace } from "../product/component-space.js";
import type { Component } from "../product/components.js";
import type { MutableState } from "./mutable-state.js";

/** The names in each component, with those in its mailbox. An actor's own comes first. */
export class Mentions {
  private readonly slots: (readonly number[] | undefined)[] = [];

  constructor(private readonly space: ComponentSpace) {}

  /** Their slots. */
  of(component: Component): readonly number[] {
    const { slots, space } = this;
    while (slots.length <= component.id) slots.push(undefined);
    slots[component.id] ??= this.namesIn(component).map((name) => space.slot(name).index);
    return slots[component.id] as readonly number[];
  }

  private namesIn(component: Component): readonly Identity[] {
    const { names, messages } = this.space.stepper.machine;
    if (component.kind !== "process") return component.kind === "record" ? names.inValue(component.contents) : [];
    const waiting = [...new Set(component.mailbox.messages())].map((id) => names.inMessage(present(messages[id])));
    return mergeNames([names.inLocal(component.local), ...waiting]);
  }
}

/**
 * An actor reaches only those whose names it has, and learns names only from those who have its own. So the parts of a
 * state that name nothing of each other never meet again, and each can be searched as if the others were not there.
 */
export class IndependentGroups {
  /** A forest over the slots, in which a group is a tree. */
  private readonly parents: number[] = [];

  constructor(
    private readonly current: MutableState,
    private readonly mentions: Mentions,
  ) {}

  /** The slots of each group in which something can still happen. The `joined` slots count as one group, and a busy one. */
  divide(joined: readonly number[] = []): number[][] {
    const { current, parents } = this;
    const { slots, space } = current;
    while (parents.length < space.width) parents.push(parents.length);
    for (const slot of slots) parents[slot] = slot;
    let count = slots.length;
    let work = slots.length;
    const join = (a: number, b: number): void => {
      const [first, second] = [this.rootOf(a), this.rootOf(b)];
      if (first === second) return;
      parents[Math.max(first, second)] = Math.min(first, second);
      count--;
    };
    for (const slot of joined) join(slot, joined[0] as number);
    for (let index = 0; index < slots.length && count > 1; index++) {
      const slot = slots[index] as number;
      const named = this.mentions.of(current.at(slot) as Component);
      for (const other of named) if (other !== slot) join(slot, other);
      work += named.length;
    }
    space.stepper.machine.budget.charge(work >> 1);
    if (count === 1) return [slots];
    const groups = new Map<number, number[]>();
    for (const slot of [...joined, ...current.busy]) groups.set(this.rootOf(slot), []);
    for (const slot of slots) groups.get(this.rootOf(slot))?.push(slot);
    return [...groups.values()];
  }

  private rootOf(slot: number): number {
    const { parents } = this;
    let root = slot;
    for (; parents[root] !== root; root = parents[root] as number)
      parents[root] = parents[parents[root] as number] as number;
    return root;
  }
}
