import type { Identity } from "../../model/identities.js";
import { mergeNames } from "../../model/renaming.js";
import { present } from "../../support/errors.js";
import type { Occupant } from "../process.js";
import type { World } from "../world.js";
import type { Scene } from "./scene.js";

/** The names in each occupant, with those in its mailbox. An actor's own comes first. */
export class Mentions {
  private readonly seats: (readonly number[] | undefined)[] = [];

  constructor(private readonly world: World) {}

  /** Their seats. */
  of(occupant: Occupant): readonly number[] {
    const { seats, world } = this;
    while (seats.length <= occupant.id) seats.push(undefined);
    seats[occupant.id] ??= this.namesIn(occupant).map((name) => world.seat(name).index);
    return seats[occupant.id] as readonly number[];
  }

  private namesIn(occupant: Occupant): readonly Identity[] {
    const { names, messages } = this.world.stepper.machine;
    if (occupant.kind !== "process") return occupant.kind === "record" ? names.inValue(occupant.contents) : [];
    const waiting = [...new Set(occupant.mailbox.messages())].map((id) => names.inMessage(present(messages[id])));
    return mergeNames([names.inLocal(occupant.local), ...waiting]);
  }
}

/**
 * An actor reaches only those whose names it has, and learns names only from those who have its own. So the parts of a
 * state that name nothing of each other never meet again, and each can be searched as if the others were not there.
 */
export class Groups {
  /** A forest over the seats, in which a group is a tree. */
  private readonly parents: number[] = [];

  constructor(
    private readonly scene: Scene,
    private readonly mentions: Mentions,
  ) {}

  /** The seats of each group in which something can still happen. The `joined` seats count as one group, and a busy one. */
  divide(joined: readonly number[] = []): number[][] {
    const { scene, parents } = this;
    const { seats, world } = scene;
    while (parents.length < world.width) parents.push(parents.length);
    for (const seat of seats) parents[seat] = seat;
    let count = seats.length;
    let work = seats.length;
    const join = (a: number, b: number): void => {
      const [first, second] = [this.rootOf(a), this.rootOf(b)];
      if (first === second) return;
      parents[Math.max(first, second)] = Math.min(first, second);
      count--;
    };
    for (const seat of joined) join(seat, joined[0] as number);
    for (let index = 0; index < seats.length && count > 1; index++) {
      const seat = seats[index] as number;
      const named = this.mentions.of(scene.at(seat) as Occupant);
      for (const other of named) if (other !== seat) join(seat, other);
      work += named.length;
    }
    world.stepper.machine.budget.charge(work >> 1);
    if (count === 1) return [seats];
    const groups = new Map<number, number[]>();
    for (const seat of [...joined, ...scene.busy]) groups.set(this.rootOf(seat), []);
    for (const seat of seats) groups.get(this.rootOf(seat))?.push(seat);
    return [...groups.values()];
  }

  private rootOf(seat: number): number {
    const { parents } = this;
    let root = seat;
    for (; parents[root] !== root; root = parents[root] as number)
      parents[root] = parents[parents[root] as number] as number;
    return root;
  }
}
