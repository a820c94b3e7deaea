/** The events that the text of a machine says it may send to other actors. */

import { eachObject, type HeapObject, type Value } from "../../eval/heap/heap.js";
import { walkWithin } from "../../eval/heap/link.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Closure, Plain } from "../../eval/heap/values.js";
import type { Atom, Statement, Variable } from "../../ir/ir.js";
import { scriptHost } from "../javascript/host.js";
import { XActor } from "./actor.js";
import type { StateNode } from "./chart.js";
import { isAction } from "./creators.js";
import type { Logic } from "./logic.js";

/** How far constants and calls are followed. */
const DEEPEST = 8;

const typesOfCode = new WeakMap<Closure, string[]>();

/** The types of the event literals in a function, and in the functions of the actor code that it calls by name. */
function typesIn(runtime: Runtime, closure: Closure): string[] {
  const types = typesOfCode.get(closure) ?? [];
  if (typesOfCode.has(closure)) return types;
  typesOfCode.set(closure, types);
  const { routine, captured } = closure.data;
  const definitions = new Map<Variable, Statement & { kind: "let" }>();
  const constantOf = (atom: Atom | undefined, depth = 0): Value => {
    if (atom?.kind === "literal") return atom.literal.kind === "string" ? atom.literal.value : undefined;
    if (atom?.kind !== "variable" || depth > DEEPEST) return undefined;
    const { operator, operands = [] } = definitions.get(atom.variable) ?? {};
    if (!operator) return captured[routine.captures.indexOf(atom.variable)]?.data.value;
    const [first, second] = operands.slice(0, 2).map((operand) => constantOf(operand, depth + 1));
    const name = operator.kind === "dynamic" ? operator.name : operator.kind;
    if (name === "import" && typeof first === "string")
      return scriptHost(runtime).evaluated(runtime, routine.procedure.span.file, first, String(second));
    if (name === "get") return first instanceof Plain ? first.data.properties.get(String(second)) : undefined;
    return name === "copy" || name === "declare" ? first : undefined;
  };
  walkWithin(routine.procedure, (statement) => {
    if (statement.kind !== "let") return;
    const { target, operator, operands } = statement;
    if (target) definitions.set(target, statement);
    const name = operator.kind === "dynamic" && operator.name;
    const callee = name === "invoke" && constantOf(operands[0]);
    if (callee instanceof Closure && !routine.file.isHelper) types.push(...typesIn(runtime, callee));
    const key =
      name === "object" ? operands.findIndex((atom, index) => index % 2 === 0 && constantOf(atom) === "type") : -1;
    const type = key >= 0 && constantOf(operands[key + 1]);
    if (typeof type === "string") types.push(type);
  });
  return types;
}

/** The name of the creator that has made an action, or the action itself if it is a function. */
export function creatorOf(logic: Logic, given: Value): Value {
  const action = implementationOf(logic, given);
  return isAction(action) ? action.data.held[0] : action;
}

function implementationOf(logic: Logic, given: Value): Value {
  const isNamed = given instanceof Plain && !(given instanceof Closure) && !isAction(given);
  const name = isNamed ? given.data.properties.get("type") : given;
  return typeof name === "string" ? logic.data.implementations.get(`actions ${name}`) : name;
}

/** The types of the events that an action may send to another actor. */
export function sentBy(runtime: Runtime, logic: Logic, given: Value): string[] {
  const action = implementationOf(logic, given);
  if (action instanceof Closure) return typesIn(runtime, action);
  if (!isAction(action) || !["sendTo", "sendParent", "enqueueActions"].includes(String(action.data.held[0]))) return [];
  const types: string[] = [];
  eachObject(action.data.held, (part: HeapObject) => {
    const type = part instanceof Plain ? part.data.properties.get("type") : undefined;
    types.push(...(part instanceof Closure ? typesIn(runtime, part) : typeof type === "string" ? [type] : []));
  });
  return types;
}

const sentByLogic = new WeakMap<Logic, ReadonlySet<string>>();

export function sentFrom(runtime: Runtime, logic: Logic, nodes: readonly StateNode[]): string[] {
  const actionsOf = (node: StateNode): number[] => [
    ...node.entry,
    ...node.exit,
    ...[...node.transitions.values(), node.always].flat().flatMap(({ actions }) => actions),
  ];
  return nodes.flatMap(actionsOf).flatMap((index) => sentBy(runtime, logic, logic.data.values[index]));
}

export function eventsSentBy(runtime: Runtime, logic: Logic): ReadonlySet<string> {
  const events = sentByLogic.get(logic) ?? new Set(sentFrom(runtime, logic, logic.data.chart?.nodes ?? []));
  sentByLogic.set(logic, events);
  return events;
}

export function sentByChildren(runtime: Runtime, actor: XActor): Set<string> {
  const children = runtime.world.data.actors.filter(
    (other) => other instanceof XActor && other.data.parent === actor,
  ) as XActor[];
  return new Set(children.flatMap(({ data }) => [...eventsSentBy(runtime, data.logic)]));
}
