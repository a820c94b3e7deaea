import { remember } from "../support/collections.js";

/** A variable, an assignment, an allocation, a create, or the stack of a procedure. */
export interface Place {
  readonly id: number;
  /** The name in the source, if it has one. */
  readonly name?: string | undefined;
}

/** Thrown when a place has just been widened. What was computed with it exact is void, and the search starts over. */
export class Widened extends Error {}

/**
 * Decides which places are exact. A place stays exact until it has held more than `limit` different things. From then
 * on it is wide, and is treated as 0-CFA treats it. With every place wide, the analysis is 0-CFA.
 */
export class WideningPolicy {
  /** Whether equal messages with a deadline differ by their send. It costs states, so it waits until one is missed. */
  tellsDeadlinesApart = false;
  private readonly wide = new Set<Place>();
  private readonly held = new Map<Place, Set<number>>();

  constructor(
    readonly limit: number,
    /** A wide variable holds an actor as it is, so that instances of one class do not get each other's neighbors. */
    readonly keepsActors = false,
  ) {}

  get everywhere(): boolean {
    return this.limit === 0;
  }

  /** The places that outgrew the limit. */
  get widened(): ReadonlySet<Place> {
    return this.wide;
  }

  isWide(place: Place): boolean {
    return this.limit === 0 || this.wide.has(place);
  }

  /** Notes that an exact place holds the thing with this id. */
  count(place: Place, id: number): void {
    if (this.limit === Number.POSITIVE_INFINITY) return;
    if (remember(this.held, place, () => new Set()).add(id).size > this.limit) this.widen(place);
  }

  tellDeadlinesApart(): never {
    this.tellsDeadlinesApart = true;
    throw new Widened();
  }

  widen(place: Place): never {
    this.wide.add(place);
    this.held.clear();
    throw new Widened();
  }
}
