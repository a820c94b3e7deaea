/** The state of a path that waits at a meeting. It is read while another path has the heap. */

import { present } from "../../../support/errors.js";
import { Envelope } from "../actor.js";
import type { Allocations, Data, Heap, HeapObject, Site, Value } from "../heap.js";
import type { Activation } from "../path.js";
import type { Runtime } from "../runtime.js";
import type { SavedData, Trail } from "../trail.js";
import { Unknown } from "../unknown.js";
import { writtenBy } from "./merging.js";

export class Image {
  /** The objects from before the call that the path has written in it. */
  readonly written: readonly HeapObject[];
  readonly taint: Site | undefined;
  private readonly heap: Heap;
  private readonly trail: Trail;
  readonly allocations: Allocations;
  private readonly saved: SavedData;
  private readonly firstSerial: number;
  private digest: string | undefined;

  constructor(
    runtime: Runtime,
    activation: Activation,
    readonly variables: readonly Value[],
  ) {
    const { heap } = runtime;
    this.heap = heap;
    this.firstSerial = activation.firstSerial;
    this.written = [...writtenBy(runtime, activation)];
    this.taint = runtime.path.taint;
    this.allocations = present(heap.allocations).copy();
    this.trail = present(heap.trail);
    this.saved = this.trail.read();
  }

  get sends(): string {
    this.digest ??= sendsSince(this.allocations, this.firstSerial);
    return this.digest;
  }

  /** It will not be read again. */
  close(): void {
    this.trail.readers.delete(this.saved);
  }

  dataOf<D extends Data>(object: HeapObject<D>): D {
    return (this.saved.get(object) as D | undefined) ?? object.data;
  }

  known(value: Value): Value {
    const data = value instanceof Unknown ? this.dataOf(value) : undefined;
    return data?.settled ? this.known(data.value) : value;
  }

  /** Of an unknown that both paths have: it has been written since, or has parts that may have been. */
  mayDiffer(unknown: Unknown): boolean {
    const { cases, children, settled } = unknown.data;
    return this.saved.has(unknown) || cases !== undefined || children !== undefined || settled;
  }

  owns(object: HeapObject): boolean {
    return this.allocations.has(object);
  }

  /** A path that starts its move again makes its own copies of what the move makes. This gives that of the running path. */
  toLive(object: HeapObject): HeapObject {
    return this.owns(object) ? present(this.heap.allocations).at(object.birth) : object;
  }

  fromLive(object: HeapObject): HeapObject {
    return present(this.heap.allocations).has(object) ? this.allocations.at(object.birth) : object;
  }
}

/** The places of the messages that a path has made from this serial on. */
export function sendsSince(allocations: Allocations, serial: number): string {
  const envelopes = allocations.from(serial).filter((object) => object instanceof Envelope);
  return envelopes.map(({ site }) => site.uid).join();
}
