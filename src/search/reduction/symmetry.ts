import type { Local } from "../../model/events.js";
import type { ActorId, Identities, Identity } from "../../model/identities.js";
import type { Renaming } from "../../model/renaming.js";
import type { ActorSite } from "../../model/sites.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { Interner } from "../../support/vector-table.js";
import type { Occupant } from "../process.js";
import type { World } from "../world.js";
import type { Mentions } from "./groups.js";
import type { Scene } from "./scene.js";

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
export function birthKey(child: Local, { stepper }: World): string {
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
  private readonly images = new Interner<Occupant>();
  private readonly world: World;

  constructor(
    private readonly scene: Scene,
    private readonly mentions: Mentions,
  ) {
    this.world = scene.world;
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
    const siblings = remember(this.births, birthKey(child, this.world), () => []);
    siblings.splice(siblings.findLastIndex(({ serial }) => serial < self.serial) + 1, 0, self);
    this.classOf.set(self, siblings);
  }

  /**
   * Finds the actors among these seats whose exchange leaves the state as it is. The scene must be one that every run
   * passes, since their bounds are reported apart.
   */
  noteTwins(seats: readonly number[]): void {
    const classes = new Map<string, ActorId[][]>();
    for (const seat of seats) {
      const occupant = this.scene.at(seat);
      if (occupant?.kind !== "process" || occupant.local.self.creator) continue;
      const { self } = occupant.local;
      const key = `${this.shapeOf(occupant)} ${self.site.declaredBound} ${self.site.create?.class}`;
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

  /** The permutation that sorts the actors in these seats, if they are not sorted. */
  sort(seats: readonly number[]): Permutation | undefined {
    const present = new Map<ActorId[], number[]>();
    for (const seat of seats) {
      const siblings = this.classOf.get(this.scene.seatAt(seat).identity);
      if (siblings && siblings.length > 1) remember(present, siblings, () => []).push(seat);
    }
    if (present.size === 0) return undefined;
    const colors = this.colorsOf(seats);
    const permutation = new Map<Identity, Identity>();
    for (const [siblings, own] of present) {
      const sorted = own
        .sort((a, b) => (colors[a] as number) - (colors[b] as number))
        .map((seat) => this.scene.seatAt(seat).identity);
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

  /** The new seat and the new occupant of each of these seats, in the order of the new seats. */
  permute(seats: readonly number[], permutation: Permutation): [seat: number, id: number][] {
    const { scene, world } = this;
    const rename = renamingOf(permutation, world.stepper.machine.system.identities);
    const seatOf = (seat: number): number => world.seat(rename(scene.seatAt(seat).identity)).index;
    world.stepper.machine.budget.charge(12 * seats.length);
    return seats
      .map((seat): [number, number] => {
        const occupant = scene.at(seat) as Occupant;
        const named = this.mentions.of(occupant);
        const moved = named.map(seatOf);
        if (moved.every((other, index) => other === named[index])) return [seatOf(seat), occupant.id];
        return [seatOf(seat), this.images.intern(moved, [occupant], () => world.renamed(occupant, rename)).id];
      })
      .sort(([a], [b]) => a - b);
  }

  private mayExchange(a: ActorId, b: ActorId): boolean {
    const { scene, world, mentions } = this;
    const [first, second] = [world.seat(a).index, world.seat(b).index];
    const exchange = (seat: number): number => (seat === first ? second : seat === second ? first : seat);
    const namedBy = (seat: number): readonly number[] => mentions.of(scene.at(seat) as Occupant);
    // The two have one shape, so it is enough to compare what they name. Any other would change if it named one.
    return (
      namedBy(first).every((seat, index) => exchange(seat) === namedBy(second)[index]) &&
      scene.seats.every((seat) => {
        if (exchange(seat) !== seat) return true;
        const { creator } = scene.seatAt(seat).identity;
        return creator !== a && creator !== b && namedBy(seat).every((other) => exchange(other) === other);
      })
    );
  }

  /** By seat: a hash of its occupant, of those that it names and of those that name it, without their names. */
  private colorsOf(seats: readonly number[]): number[] {
    const { scene, mentions } = this;
    let colors: number[] = [];
    for (const seat of seats) {
      const { identity } = scene.seatAt(seat);
      const shape = this.shapeOf(scene.at(seat) as Occupant);
      colors[seat] = mix(shape, this.classOf.has(identity) ? -1 : mix(identity.site.id, identity.serial));
    }
    let work = 0;
    for (let round = 0; round < 2; round++) {
      const next = colors.slice();
      for (const seat of seats) {
        const named = mentions.of(scene.at(seat) as Occupant);
        for (let position = 0; position < named.length; position++) {
          const other = named[position] as number;
          next[seat] = ((next[seat] as number) + mix(colors[other] as number, position)) | 0;
          next[other] = ((next[other] as number) + mix(colors[seat] as number, ~position)) | 0;
        }
        work += 2 + named.length;
      }
      colors = next;
    }
    this.world.stepper.machine.budget.charge(work);
    return colors;
  }

  /** Equal for occupants that differ only in names. */
  private shapeOf(occupant: Occupant): number {
    const { shapes, world } = this;
    while (shapes.length <= occupant.id) shapes.push(-1);
    if (shapes[occupant.id] !== -1) return shapes[occupant.id] as number;
    const { names, messages, system } = world.stepper.machine;
    const order = new Map(this.mentions.of(occupant).map((seat, index) => [this.scene.seatAt(seat).identity, index]));
    const blind: Renaming = (name) =>
      system.identities.member(system.mainSite, present(order.get(name))) as Identity as typeof name;
    const parts =
      occupant.kind === "process"
        ? [
            names.renameLocal(occupant.local, blind),
            ...occupant.mailbox.messages().map((id) => names.renameMessage(present(messages[id]), blind)),
          ]
        : occupant.kind === "record"
          ? [names.renameValue(occupant.contents, blind)]
          : [];
    shapes[occupant.id] = this.shapeTable.intern([Number(occupant.kind === "process")], parts, (shape) => shape);
    return shapes[occupant.id] as number;
  }
}
