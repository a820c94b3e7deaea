/**
 * To tell which state a path has ended in takes a pass over the whole state. Where a move has many paths, as it has for
 * an actor with many cases, what each has changed is compared first: equal changes lead to equal states.
 */
import { remember } from "../../../support/collections.js";
import type { HeapObject } from "../heap.js";
import type { Runtime } from "../runtime.js";
import { widen } from "../widening.js";

const FEW_PATHS = 8;

export class SuccessorCache<State> {
  private readonly byChange = new Map<string, State[]>();
  private paths = 0;

  constructor(
    private readonly runtime: Runtime,
    /** Of the first object that the move makes. */
    private readonly firstSerial: number,
    /** The start of a system pins objects, which is no write. */
    private readonly isStart: boolean,
  ) {}

  /** Of the path that has just ended. `find` looks at the whole state. */
  of(find: () => State[]): State[] {
    const { runtime, firstSerial: from } = this;
    const { heap, keys, budget, path, precision } = runtime;
    if (++this.paths <= FEW_PATHS || this.isStart) return find();
    const isOld = ({ serial, pin }: HeapObject): boolean => serial < from || pin !== undefined;
    const written = (): HeapObject[] => [...new Set(heap.log.filter(isOld))];
    if (precision.places) widen(runtime, precision.places, [], written(), from);
    const change = keys.of(path.taint !== undefined, { from, opened: written() });
    budget.charge(change.length / 8);
    return remember(this.byChange, change, find);
  }
}
