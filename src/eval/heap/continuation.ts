import { Fixed } from "../../support/fixed.js";
import type { Site, Value } from "./heap.js";
import type { Runtime } from "./runtime.js";

/** `site` is the `return` or the `throw` that it comes from. */
export type Outcome = { readonly ok: boolean; readonly value: Value; readonly site: Site };

/** What to do with an outcome. `held` are the values that were put by for it. */
export class Continuation extends Fixed {
  /** If it `collects`, it only puts a value by in the first object that it holds, until that has all that it waits for. */
  constructor(
    readonly run: (runtime: Runtime, held: readonly Value[], outcome: Outcome) => void,
    readonly collects = false,
  ) {
    super();
  }
}
