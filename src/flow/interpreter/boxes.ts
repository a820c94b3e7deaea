/** The variables of a block that closures share and assign. */
import type { Variable } from "../../ir/ir.js";
import type { Location } from "../../support/location.js";
import { type EffectPath, Mark, marked } from "../effect-paths.js";
import { FlowCell, type FlowSet, type FormData, Model } from "../tokens.js";
import type { FlowInterpreter } from "./interpreter.js";
import type { StateVariable } from "./library.js";
import { changing } from "./objects.js";

/** One that is made during a turn is no state of the actor, and has no `variable`. */
const BOX = new Model<{ readonly cell: FlowCell; readonly variable: StateVariable | undefined }>("Box");

export function boxOf(flow: FlowInterpreter, variable: Variable, declaration: Location): FlowSet {
  const { agent, turn } = flow.context;
  const { name } = variable;
  const state = name === undefined || turn ? undefined : { name, declaration, isMutable: true, agent };
  const describe = (): FormData => ({ kind: "model", model: BOX, subject: { cell: new FlowCell(), variable: state } });
  return flow.values.token(flow.values.form(variable, agent, describe, true)).alone;
}

export function readBox(flow: FlowInterpreter, boxes: FlowSet, site: Location): FlowSet {
  return flow.values.join(
    BOX.subjectsIn(boxes).map(({ cell, variable }) => {
      const value = changing(flow, flow.values.read(cell));
      if (variable) flow.library.access(variable, value, false, site);
      return value;
    }),
  );
}

export function writeBox(flow: FlowInterpreter, boxes: FlowSet, value: FlowSet, site: Location): EffectPath {
  for (const { cell, variable } of BOX.subjectsIn(boxes)) {
    flow.values.write(cell, value);
    if (variable) flow.library.access(variable, value, true, site);
  }
  return marked(Mark.acts | Mark.writes).followedBy(flow.library.keep(value, site));
}
