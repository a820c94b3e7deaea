/** What the model of XState asks about the program around a machine, and what it tells. The front end answers. */
import type { Site, Value } from "../../eval/heap/heap.js";
import type { Host } from "../../eval/heap/host.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import type { Type } from "../../eval/heap/types.js";
import type { Location } from "../../support/location.js";

export type MachinePart = "events" | "input";

/** The types that the source declares. */
export interface DeclaredTypes {
  /** The type that the object literal at this place is declared to have. */
  asserted(span: Location): Type | undefined;
  /** What the `types` of a machine declare, or the type arguments of the calls that define it. */
  ofMachine(call: Location, types: Location | undefined, part: MachinePart): Type | undefined;
  /** The promise that the `fromPromise` at this place declares, by its type arguments or by the type of its logic. */
  promisedAt(span: Location): Type;
}

export interface XStateHost {
  readonly types: DeclaredTypes;
  /** Whether a replay may send to the children of its root too. */
  readonly reachesChildren: boolean;
  usesVersion4(file: string): boolean;
  /** Whether a `provide` that is not part of this system names the implementation. */
  isProvidedLater(section: string, name: string): boolean;
  /** Whether code outside this definition may register an actor under the id. */
  registersElsewhere(systemId: string, definition: Location): boolean;
  /** Whether the other files of the program pass a literal of that event to a `send`. */
  isSent(event: string, machineFile: string): boolean;
  /** Whether the other files of actor code have a literal of that event. */
  isMadeByActors(event: string, machineFile: string): boolean;
  /** An event from the environment. A replay gets only a payload that the program's own sends can give. */
  event(runtime: Runtime, type: Type, event: string, machineFile: string): Value;
  /** A definition has been evaluated. If the system is there to analyze it, this does not return. */
  defined(definition: Value, site: Site): void;
  /** Reports a definition that cannot be analyzed. */
  skip(reason: string, location: Location, definition: Location): void;
  /** An actor has escaped. If the system is there only in case none does, this does not return. */
  opened(): void;
}

export function xstateHost(runtime: Runtime): XStateHost {
  return (runtime.host as Host & { readonly xstate: XStateHost }).xstate;
}
