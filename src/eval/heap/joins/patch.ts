/** What a join changes in the state of a path, in a form that each later path with the same prefix can apply. */
import { present } from "../../../support/errors.js";
import { Fixed } from "../../../support/fixed.js";
import { store } from "../escape.js";
import { cloneOf, type Data, type Field, type HeapObject, mapObjects, type Site, type Value } from "../heap.js";
import type { Runtime } from "../runtime.js";

/** Without an object it sets a variable. With a key it sets one entry of the field. */
export type Edit = readonly [object: HeapObject | undefined, name: string, key: string | number | undefined, Field];

export interface Changes {
  readonly edits: readonly Edit[];
  /** What a collection that has become vague has held. */
  readonly forgotten: readonly Value[];
  readonly isBlurred: boolean;
}

/** Names an object that the path has made. */
class Serial extends Fixed {
  constructor(readonly serial: number) {
    super();
  }
}

const BLURRED =
  "a collection or an object whose size differs among many paths has what the program takes from it, and that is not null";

export class Patch {
  private readonly made: readonly (readonly [HeapObject, Data])[];
  private readonly edits: Field;
  private readonly forgotten: Field;
  private readonly isBlurred: boolean;

  /** The join has made the objects from `firstSerial` on, and has changed nothing yet. */
  constructor(
    { heap }: Runtime,
    firstSerial: number,
    { edits, forgotten, isBlurred }: Changes,
    private readonly taint: Site,
  ) {
    const allocations = present(heap.allocations);
    const name = (field: Field): Field =>
      mapObjects(field, (object) => (allocations.has(object) ? new Serial(object.serial) : object));
    this.made = allocations.from(firstSerial).map((object) => [object, mapData(object.data, name)]);
    this.edits = name(edits);
    this.forgotten = name(forgotten);
    this.isBlurred = isBlurred;
  }

  /** On a path that repeats the one on which the join was made. */
  repeat(runtime: Runtime, variables: Value[]): void {
    const clones = this.made.map(([object, data]) => cloneOf(object, data));
    for (const clone of clones) clone.data = mapData(clone.data, (field) => find(runtime, field));
    this.apply(runtime, variables);
  }

  apply(runtime: Runtime, variables: Value[]): void {
    const edits = find(runtime, this.edits) as readonly Edit[];
    runtime.budget.charge(edits.length + this.made.length);
    runtime.path.taint ??= this.taint;
    for (const [object, name, key, value] of edits) {
      if (!object) variables[key as number] = value as Value;
      else if (key === undefined) Object.assign(object.edit(), { [name]: value });
      else if (typeof key === "string") (object.edit()[name] as Map<string, Field>).set(key, value);
      else (object.edit()[name] as Field[])[key] = value;
    }
    if (this.isBlurred) runtime.assume(BLURRED);
    store(runtime, ...(find(runtime, this.forgotten) as Value[]));
  }
}

export function mapData(data: Data, change: (field: Field) => Field): Data {
  const copy: Record<string, Field> = { ...data };
  for (const name in copy) copy[name] = change(copy[name]);
  return copy;
}

function find(runtime: Runtime, field: Field): Field {
  if (field instanceof Serial) return present(runtime.heap.allocations).at(field.serial);
  if (Array.isArray(field)) return field.map((item) => find(runtime, item));
  return field instanceof Map ? new Map([...field].map(([key, item]) => [key, find(runtime, item)])) : field;
}
