import { remember } from "../support/collections.js";

/** A variable, an assignment, an allocation, a create, or the stack of a procedure. */
export interface Place {
  readonly id: number;
  /** The name in the source, if it has one. */
  readonly name?: string | undefined;
}

/** Thrown when a place has just been widened. What was computed with it exact is void, and the search starts over. */
export class Widened extends Error {}

/** The rule by which both evaluators widen: a place is exact until it has held more than `limit` different values. */
export class ValueLimit<Key> {
  private readonly held = new Map<Key, Set<unknown>>();

  constructor(readonly limit: number) {}

  /** Notes that the place holds the value, and tells whether it has now held too many. A place may have a limit of its own. */
  isExceeded(place: Key, value: unknown, limit = this.limit): boolean {
    if (limit === Number.POSITIVE_INFINITY) return false;
    const held = remember(this.held, place, () => new Set());
    if (held.size <= limit) held.add(value);
    return held.size > limit;
  }

  protected forgetValues(): void {
    this.held.clear();
  }
}

/**
 * Which places of an actor machine are exact. One that exceeds the limit is wide from then on, and is treated as 0-CFA
 * treats it. With every place wide, the analysis is 0-CFA. A policy outlives the machines of a search that starts over.
 */
export class WideningPolicy extends ValueLimit<Place> {
  /** Whether equal messages with a deadline differ by their send. It costs states, so it waits until one is missed. */
  tellsDeadlinesApart = false;
  private readonly wide = new Set<Place>();

  constructor(
    limit: number,
    /** A wide variable holds an actor as it is, so that instances of one class do not get each other's neighbors. */
    readonly keepsActors = false,
  ) {
    super(limit);
  }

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
    if (this.isExceeded(place, id)) this.widen(place);
  }

  tellDeadlinesApart(): never {
    this.tellsDeadlinesApart = true;
    throw new Widened();
  }

  widen(place: Place): never {
    this.wide.add(place);
    this.forgetValues();
    throw new Widened();
  }
}
