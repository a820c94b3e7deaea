/** What the models of JavaScript and of its libraries ask about the program's source. The front end answers. */

import type { Declarations } from "../../eval/heap/declarations.js";
import type { HandlerSite } from "../../eval/heap/handler-log.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Host } from "../../eval/heap/host.js";
import type { Routine } from "../../eval/heap/link.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import type { Type } from "../../eval/heap/types.js";
import type { Location } from "../../support/location.js";

/** The handlers that the source has. Each is the same object whenever it is asked for. */
export interface HandlerSource {
  /** The entries of the object literal at this place, by their keys. */
  ofTable(span: Location): ReadonlyMap<string, HandlerSite>;
  /** The branches that the function at this place has on the tag of a parameter. */
  ofFunction(span: Location, parameter: number): readonly HandlerSite[];
  /** Whether the function at this place is sure to throw. */
  onlyFails(span: Location): boolean;
}

export interface ScriptHost extends Host {
  readonly handlers: HandlerSource;
  readonly declarations: Declarations;
  /** The variable or the property that the expression at this place initializes. */
  nameAt(span: Location): string | undefined;
  /** The first type argument of the `extends` clause of the class at this place. */
  baseTypeArgument(span: Location): Type | undefined;
  /** What a module exports by that name, if it has been evaluated already. */
  evaluated(runtime: Runtime, from: string, specifier: string, name: string): Value;
  hasDefault(routine: Routine, parameter: number): boolean;
  /** Whether the file is an ES module. */
  isModule(file: string): boolean;
  /** Whether a module that is imported only for its effects may give a built-in class a member of that name. */
  mayExtendPrototypes(key: string): boolean;
}

export function scriptHost(runtime: Runtime): ScriptHost {
  return runtime.host as ScriptHost;
}

/** Whether a schedule is being followed for a witness, so that an input must be one that the program can give. */
export function isReplay({ path: { script } }: Runtime): boolean {
  return script !== undefined && !script.guess;
}
