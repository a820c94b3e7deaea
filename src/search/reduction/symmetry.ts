import type { Local } from "../../model/events.js";
import type { ActorId, Identities, Identity } from "../../model/identities.js";
import type { Renaming } from "../../model/renaming.js";
import type { ActorSite } from "../../model/sites.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { Interner } from "../../support/vector-table.js";
import type { ComponentSpace } from "../product/component-space.js";
import type { Component } from "../product/components.js";
import type { Mentions } from "./groups.js";
import type { MutableState } from "./mutable-state.js";

/** Exchanges some actors for their siblings. What an actor has made goes with it, so that no name is ever given twice. */
export type Permutation = ReadonlyMap<Identity, Identity>;

export function renamingOf(permutation: Permutation, identities: Identities): Renaming {
  const known = new Map<Identity, Identity>();
  const image = (name: Identity): Identity => {
    const sibling = permutation.get(name) ?? name;
    const creator = name.creator && (known.get(name.creator) as ActorId);
    return creator === name.creator ? sibling : identities.exact(sibling.site, creator, sibling.serial);
  };
  return (name) => {
    // A line of creators can be too long for recursion.
    const line: Identity[] = [];
    for (let at: Identity | undefined = name; at && !known.has(at); at = at.creator) line.push(at);
    for (const ancestor of line.reverse()) known.set(ancestor, image(ancestor));
    return known.get(name) as typeof name;
  };
}

function mix(a: number, b: number): number {
  const product = Math.imul(a ^ Math.imul(b + 1, 0x9e3779b1), 0x85ebca6b);
  return Math.imul(product ^ (product >>> 15), 0xc2b2ae35) ^ (product >>> 13);
}

/** Equal for the actors of one create expression and one creator that start out alike but for their own names. */
export function birthKey(child: Local, { stepper }: ComponentSpace): string {
  const { names, system } = stepper.machine;
  const { self } = child;
  const blank = system.identities.member(self.site, 0);
  const rename: Renaming = (name) => (name === (self as Identity) ? (blank as Identity as typeof name) : name);
  return `${self.creator?.id} ${names.renameLocal(child, rename).id}`;
}

/**
 * Sorts interchangeable actors by their states, so that of all states that differ only in which of them is which, few
 * are searched. Every permutation gives a state that behaves alike, so a poor order costs time and nothing else.
 */
export class Symmetry {
  /** Each class is in the order of creation. */
  private readonly classOf = new Map<Identity, ActorId[]>();
  private readonly births = new Map<string, ActorId[]>();
  /** The classes of actors that each have a create expression of their own. */
  private readonly twins = new Map<ActorSite, readonly ActorId[]>();
  private readonly shapes: number[] = [];
  private readonly shapeTable = new Interner<number>();
  private readonly images = new Interner<Component>();
  private readonly space: ComponentSpace;

  constructor(
    private readonly current: MutableState,
    private readonly mentions: Mentions,
  ) {
    this.space = current.space;
  }

  get hasClasses(): boolean {
    return this.twins.size > 0 || this.births.size < this.classOf.size;
  }

  /** Whatever happens to one of these can happen to each. */
  twinsOf(site: ActorSite): readonly ActorId[] | undefined {
    return this.twins.get(site);
  }

  noteBirth(child: Local): void {
    const { self } = child;
    if (!self.creator || this.classOf.has(self)) return;
    const siblings = remember(this.births, birthKey(child, this.space), () => []);
    siblings.splice(siblings.findLastIndex(({ serial }) => serial < self.serial) + 1, 0, self);
    this.classOf.set(self, siblings);
  }

  /**
   * Finds the actors among these slots whose exchange leaves the state as it is. The state must be one that every run
   * passes, since their bounds are reported apart.
   */
  noteTwins(slots: readonly number[]): void {
    const classes = new Map<string, ActorId[][]>();
    for (const slot of slots) {
      const component = this.current.at(slot);
      if (component?.kind !== "process" || component.local.self.creator) continue;
      const { self } = component.local;
      const key = `${this.shapeOf(component)} ${self.site.declaredBound} ${self.site.create?.class}`;
      const candidates = remember(classes, key, () => []);
      const twins = candidates.find(([first]) => this.mayExchange(present(first), self));
      if (twins) twins.push(self);
      else candidates.push([self]);
    }
    for (const twins of [...classes.values()].flat().filter(({ length }) => length > 1)) {
      for (const twin of twins) {
        this.classOf.set(twin, twins);
        this.twins.set(twin.site, twins);
      }
    }
  }

  /** The permutation that sorts the actors in these slots, if they are not sorted. */
  sort(slots: readonly number[]): Permutation | undefined {
    const present = new Map<ActorId[], number[]>();
    for (const slot of slots) {
      const siblings = this.classOf.get(this.current.slotAt(slot).identity);
      if (siblings && siblings.length > 1) remember(present, siblings, () => []).push(slot);
    }
    if (present.size === 0) return undefined;
    const colors = this.colorsOf(slots);
    const permutation = new Map<Identity, Identity>();
    for (const [siblings, own] of present) {
      const sorted = own
        .sort((a, b) => (colors[a] as number) - (colors[b] as number))
        .map((slot) => this.current.slotAt(slot).identity);
      // Those that are gone take the names that the others leave.
      const [places, kept] = [new Set<Identity>(siblings.slice(0, sorted.length)), new Set(sorted)];
      const vacated = sorted.filter((name) => !places.has(name));
      sorted.forEach((name, index) => {
        const place = siblings[index] as ActorId;
        if (name !== place) permutation.set(name, place);
        if (!kept.has(place)) permutation.set(place, vacated.pop() as Identity);
      });
    }
    return permutation.size > 0 ? permutation : undefined;
  }

  /** The new slot and the new component of each of these slots, in the order of the new slots. */
  permute(slots: readonly number[], permutation: Permutation): [slot: number, id: number][] {
    const { current, space } = this;
    const rename = renamingOf(permutation, space.stepper.machine.system.identities);
    const slotOf = (slot: number): number => space.slot(rename(current.slotAt(slot).identity)).index;
    space.stepper.machine.budget.charge(12 * slots.length);
    return slots
      .map((slot): [number, number] => {
        const component = current.at(slot) as Component;
        const named = this.mentions.of(component);
        const moved = named.map(slotOf);
        if (moved.every((other, index) => other === named[index])) return [slotOf(slot), component.id];
        return [slotOf(slot), this.images.intern(moved, [component], () => space.renamed(component, rename)).id];
      })
      .sort(([a], [b]) => a - b);
  }

  private mayExchange(a: ActorId, b: ActorId): boolean {
    const { current, space, mentions } = this;
    const [first, second] = [space.slot(a).index, space.slot(b).index];
    const exchange = (slot: number): number => (slot === first ? second : slot === second ? first : slot);
    const namedBy = (slot: number): readonly number[] => mentions.of(current.at(slot) as Component);
    // The two have one shape, so it is enough to compare what they name. Any other would change if it named one.
    return (
      namedBy(first).every((slot, index) => exchange(slot) === namedBy(second)[index]) &&
      current.slots.every((slot) => {
        if (exchange(slot) !== slot) return true;
        const { creator } = current.slotAt(slot).identity;
        return creator !== a && creator !== b && namedBy(slot).every((other) => exchange(other) === other);
      })
    );
  }

  /** By slot: a hash of its component, of those that it names and of those that name it, without their names. */
  private colorsOf(slots: readonly number[]): number[] {
    const { current, mentions } = this;
    let colors: number[] = [];
    for (const slot of slots) {
      const { identity } = current.slotAt(slot);
      const shape = this.shapeOf(current.at(slot) as Component);
      colors[slot] = mix(shape, this.classOf.has(identity) ? -1 : mix(identity.site.id, identity.serial));
    }
    let work = 0;
    for (let round = 0; round < 2; round++) {
      const next = colors.slice();
      for (const slot of slots) {
        const named = mentions.of(current.at(slot) as Component);
        for (let position = 0; position < named.length; position++) {
          const other = named[position] as number;
          next[slot] = ((next[slot] as number) + mix(colors[other] as number, position)) | 0;
          next[other] = ((next[other] as number) + mix(colors[slot] as number, ~position)) | 0;
        }
        work += 2 + named.length;
      }
      colors = next;
    }
    this.space.stepper.machine.budget.charge(work);
    return colors;
  }

  /** Equal for components that differ only in names. */
  private shapeOf(component: Component): number {
    const { shapes, space } = this;
    while (shapes.length <= component.id) shapes.push(-1);
    if (shapes[component.id] !== -1) return shapes[component.id] as number;
    const { names, messages, system } = space.stepper.machine;
    const order = new Map(
      this.mentions.of(component).map((slot, index) => [this.current.slotAt(slot).identity, index]),
    );
    const blind: Renaming = (name) =>
      system.identities.member(system.mainSite, present(order.get(name))) as Identity as typeof name;
    const parts =
      component.kind === "process"
        ? [
            names.renameLocal(component.local, blind),
            ...component.mailbox.messages().map((id) => names.renameMessage(present(messages[id]), blind)),
          ]
        : component.kind === "record"
          ? [names.renameValue(component.contents, blind)]
          : [];
    shapes[component.id] = this.shapeTable.intern([Number(component.kind === "process")], parts, (shape) => shape);
    return shapes[component.id] as number;
  }
}
