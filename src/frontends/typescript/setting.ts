/** What the library models need to know of the project, and of the system that is being analyzed. */
import type { Site, Value } from "../../eval/heap/heap.js";
import type { Routine } from "../../eval/heap/link.js";
import type { Host, Runtime } from "../../eval/heap/runtime.js";
import type { Type } from "../../eval/heap/types.js";
import type { Location } from "../../support/location.js";
import type { Callers } from "./callers.js";
import type { Given } from "./given.js";
import type { Annotations } from "./types/annotations.js";

/** What the system that is being analyzed asks of the library models. */
export interface Purpose {
  /** The place of the definition that ends the evaluation of the code around it. */
  wanted?: string;
  readonly isScript?: boolean;
  readonly mustBeClosed?: boolean;
  /** Its root is a child in the program, so the actors around it are not known. */
  readonly isChild?: boolean;
  /** A replay may send to the children of its root too. */
  readonly reachesChildren?: boolean;
}

export interface Setting extends Host {
  readonly purpose: Purpose;
  readonly declarations: Annotations;
  readonly callers: Callers;
  readonly given: Given;
  /** The variable or the property that the expression at this place initializes. */
  nameAt(span: Location): string | undefined;
  /** The first type argument of the `extends` clause of the class at this place. */
  baseTypeArgument(span: Location): Type | undefined;
  /** What a module exports by that name, if it has been evaluated already. */
  evaluated(runtime: Runtime, from: string, specifier: string, name: string): Value;
  hasDefault(routine: Routine, parameter: number): boolean;
  /** Reports a definition that cannot be analyzed. */
  skip(reason: string, location: Location, definition: Location): void;
  isModule(file: string): boolean;
  /** Whether a module that is imported only for its effects may give a built-in class a member of that name. */
  mayExtendPrototypes(key: string): boolean;
  usesVersion4(file: string): boolean;
  /** Whether a `provide` that is not part of this system names the implementation. */
  isProvidedLater(section: string, name: string): boolean;
  registersElsewhere(systemId: string, definition: Location): boolean;
  /** A definition has been evaluated. If the system is there to analyze it, this does not return. */
  made(runtime: Runtime, definition: Value, site: Site): void;
  /** An XState actor has escaped. If the system is there only in case none does, this does not return. */
  opened(): void;
}

export function setting(runtime: Runtime): Setting {
  return runtime.host as Setting;
}
