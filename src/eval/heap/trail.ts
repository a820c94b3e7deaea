/**
 * Lets a path go back to an earlier state of its own, and keeps the states of the paths that wait readable. Time is
 * divided into *generations*, and the first write to an object in each one saves what the object held.
 */
import { copyOf, type Data, type Field, type Heap, type HeapObject } from "./heap.js";

/** By object, the data that it had at some time, if it has been written since. */
export type SavedData = Map<HeapObject, Data>;

export interface Mark {
  readonly undos: number;
  readonly serial: number;
  readonly log: number;
  readonly logRead: number;
  readonly dirty: number;
}

export class Trail {
  /** The states that have to stay readable. */
  readonly readers = new Set<SavedData>();
  /** The running path has a mark, and has done nothing since that cannot be undone. */
  isMarked = false;
  /** Counts the times that the marks were lost. */
  losses = 0;
  private undos: (() => void)[] = [];

  constructor(private readonly heap: Heap) {}

  /** The object is about to be written for the first time in this generation. */
  save(object: HeapObject): void {
    if (!this.isMarked && this.readers.size === 0) return;
    const { data, epoch } = object;
    // Data from an earlier epoch is copied by the write itself.
    const saved = epoch === this.heap.epoch ? copyOf(data) : data;
    this.show(object, saved);
    const fields = saved === data ? undefined : { ...data };
    this.onUndo(() => {
      if (this.readers.size > 0) this.show(object, copyOf(object.data));
      if (fields) refill(data, fields, saved);
      Object.assign(object, { data, epoch });
    });
  }

  /** For what a path changes outside the heap. */
  onUndo(undo: () => void): void {
    if (this.isMarked) this.undos.push(undo);
  }

  mark(): Mark {
    const { heap } = this;
    this.isMarked = true;
    heap.generation++;
    const { serial, log, logRead, dirty } = heap;
    return { undos: this.undos.length, serial, log: log.length, logRead, dirty: dirty.length };
  }

  undoTo({ undos, serial, log, logRead, dirty }: Mark): void {
    const { heap } = this;
    for (const undo of this.undos.splice(undos).reverse()) undo();
    heap.generation++;
    heap.discardFrom(serial);
    heap.log.length = log;
    heap.logRead = logRead;
    heap.dirty.length = dirty;
  }

  /** A new reader of the current state. */
  read(): SavedData {
    const saved: SavedData = new Map();
    this.heap.generation++;
    this.readers.add(saved);
    return saved;
  }

  /** The path is over, and the objects that it has written are about to get other data. */
  leave(): void {
    const { log, dirty } = this.heap;
    for (const object of this.readers.size > 0 ? [...log, ...dirty] : []) this.show(object, object.data);
    this.forget();
  }

  /** The path cannot go back to any mark that it has. */
  forget(): void {
    this.undos = [];
    this.isMarked = false;
    this.losses++;
  }

  private show(object: HeapObject, data: Data): void {
    for (const saved of this.readers) if (!saved.has(object)) saved.set(object, data);
  }
}

/** In place, since a builtin that is under way may hold one of the arrays. */
function refill(data: Record<string, Field>, fields: Data, contents: Data): void {
  for (const name in data) if (!(name in fields)) delete data[name];
  for (const name in fields) {
    const [field, content] = [fields[name], contents[name]];
    data[name] = field;
    if (Array.isArray(field)) {
      field.length = 0;
      Object.assign(field, content, { length: (content as Field[]).length });
    } else if (field instanceof Map) {
      field.clear();
      for (const [key, item] of content as Map<string, Field>) field.set(key, item);
    }
  }
}

/** Sets an entry of a table in which a path keeps something outside the heap. */
export function setUndoably<K extends object, V>({ trail }: Heap, table: WeakMap<K, V>, key: K, value: V): void {
  const old = table.get(key);
  trail?.onUndo(() => (old === undefined ? table.delete(key) : table.set(key, old)));
  table.set(key, value);
}
