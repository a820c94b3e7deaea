/** Guards, and the choice of the transitions that an event takes. */

import { call } from "../../eval/heap/calls.js";
import type { Site, Value } from "../../eval/heap/heap.js";
import { isSame, isTruthy } from "../../eval/heap/operators.js";
import { get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { Builtin, isFunction, List, Native, object } from "../../eval/heap/values.js";
import { suggest } from "../../support/words.js";
import type { StateNode, Transition } from "./chart.js";
import { activeChildren, withoutConflicts } from "./configurations.js";
import { noteEvent } from "./handlers.js";
import type { XSnapshot } from "./snapshot.js";

/** What `and`, `or`, `not` and `stateIn` make. It holds that name and the operand. */
export const COMBINED_GUARD = new Builtin("guard", () => false);

/** The value of an option that may be given as a function of `args`. */
export function evaluate(runtime: Runtime, option: Value, args: () => readonly Value[]): Value {
  return isFunction(option) ? call(runtime, option, undefined, args()) : known(option);
}

/** The name and the parameters of a guard or an action that is given by name. */
export function reference(
  runtime: Runtime,
  given: Value,
  context: Value,
  event: Value,
): { name: Value; params: Value } {
  if (typeof given === "string") return { name: given, params: undefined };
  const params = evaluate(runtime, get(runtime, given, "params"), () => [object(runtime, { context, event })]);
  return { name: get(runtime, given, "type"), params };
}

export function passes(
  runtime: Runtime,
  snapshot: XSnapshot,
  event: Value,
  given: Value,
  site: Site,
  params?: Value,
): boolean {
  const guard = known(given);
  const { logic, context, nodes } = snapshot.data;
  runtime.at = site;
  runtime.budget.spend(4);
  if (guard instanceof Native && guard.data.builtin === COMBINED_GUARD) {
    const [name, operand] = guard.data.held;
    const holds = (inner: Value): boolean => passes(runtime, snapshot, event, inner, site);
    if (name === "not") return !holds(operand);
    if (name === "stateIn") {
      runtime.path.hasPeeked = true;
      if (typeof operand !== "string" || !operand.startsWith("#"))
        return isTruthy(runtime, snapshot.matches(runtime, operand));
      const node =
        logic.data.chart?.find(operand) ??
        runtime.fail("Error", `the state ${operand} of stateIn does not exist`, guard.site);
      return nodes.includes(node);
    }
    const parts = operand instanceof List && !operand.data.vague ? operand.data.items : [new Unknown(runtime)];
    return name === "and" ? parts.every(holds) : parts.some(holds);
  }
  if (isFunction(guard) || guard instanceof Unknown) {
    return isTruthy(runtime, call(runtime, guard, undefined, [object(runtime, { context, event }), params]));
  }
  const { name, params: own } = reference(runtime, guard, context, event);
  const found = typeof name === "string" ? logic.implementation(runtime, "guards", name) : new Unknown(runtime);
  if (!found)
    runtime.fail("Error", `the guard ${name} is not implemented${suggest(String(name), logic.names("guards"))}`, site);
  return passes(runtime, snapshot, event, found, site, own);
}

function isEnabled(
  runtime: Runtime,
  snapshot: XSnapshot,
  event: Value,
  { guard, site, descriptor, targets }: Transition,
): boolean {
  if (descriptor === "xstate.route" && !isSame(runtime, get(runtime, event, "to"), `#${targets?.[0]?.id}`))
    return false;
  return guard === undefined || passes(runtime, snapshot, event, snapshot.data.logic.data.values[guard], site);
}

/** A state gets an event only if none of its active children takes it. */
export function selectTransitions(runtime: Runtime, snapshot: XSnapshot, event: Value, type: string): Transition[] {
  const select = (node: StateNode): Transition[] => {
    const inner = activeChildren(node, snapshot.data.nodes).flatMap(select);
    if (inner.length > 0 || node.transitions.size === 0) return inner;
    const own = node.candidates(type).find((candidate) => isEnabled(runtime, snapshot, event, candidate));
    return own ? [own] : [];
  };
  const { chart } = snapshot.data.logic.data;
  if (!chart) return [];
  noteEvent(runtime, chart, snapshot.data.nodes, type);
  return select(chart.root);
}

export function selectEventless(runtime: Runtime, snapshot: XSnapshot, event: Value): Transition[] {
  const { nodes, history } = snapshot.data;
  const enabled = nodes.flatMap((leaf) => {
    const candidates = leaf.isLeaf ? [leaf, ...leaf.ancestors].flatMap(({ always }) => always) : [];
    return candidates.find((candidate) => isEnabled(runtime, snapshot, event, candidate)) ?? [];
  });
  return withoutConflicts(enabled, nodes, history);
}
