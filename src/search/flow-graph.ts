import type { StateView } from "../model/state-view.js";
import type { Exploration } from "./exploration.js";

/** The states and transitions that a search has kept, with the words for them. */
export interface FlowGraph<Step = unknown> {
  readonly exploration: Exploration<Step>;
  readonly view: StateView<Step>;
}
