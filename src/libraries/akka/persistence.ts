/** The primitives of typed persistence, and what its model lacks. */

import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { known } from "../../eval/heap/unknown.js";
import { Closure } from "../../eval/heap/values.js";
import type { JvmClass } from "../../ir/jvm/classes.js";
import { Method } from "../../ir/jvm/members.js";
import { pathOf } from "../../ir/jvm/walk.js";
import { Guarded, infoOf } from "../jvm/calls/functions.js";
import { conforms } from "../jvm/objects/classes.js";
import { classOf, isInstance } from "../jvm/objects/instances.js";
import type { Primitives } from "../jvm/primitives.js";

/** Replication is not modelled, so its class is known only by its name. */
const PERSISTENT = /^(PersistentBehavior|ReplicatedEventSourcing)$/;

function losePersistentHandlers(runtime: Runtime): void {
  if (runtime.current) runtime.lose("handler", "a persistent behavior has a setting or an effect that is not known");
}

/** A method that the model lacks gives a behavior that is not known, whose handlers are then never run. */
export function noteCallOnBehavior(runtime: Runtime, receiver: Value): void {
  if (classOf(runtime, receiver)?.lineage.some(({ name }) => PERSISTENT.test(name))) losePersistentHandlers(runtime);
}

type ParameterClasses = readonly (JvmClass | undefined)[];

function overloadsOf(type: JvmClass | undefined, name: string): ParameterClasses[] {
  return (type?.features(name) ?? []).flatMap((one) =>
    one instanceof Method ? [one.parameterTypes.map((parameter) => parameter?.of)] : [],
  );
}

/** The lists of parameters that a function value may have. */
function signaturesOf(runtime: Runtime, code: Value): ParameterClasses[] {
  if (isInstance(code)) return ["apply", "get"].flatMap((name) => overloadsOf(code.data.type, name));
  if (!(code instanceof Closure)) return [];
  const { kind, node, types, scope } = infoOf(code.data.routine);
  if (node.kind !== "reference") return kind === "lambda" ? [types.map(() => undefined)] : [];
  const receivers = code.data.captured.map(({ data }) => classOf(runtime, known(data.value)));
  const bound = receivers.flatMap((type) => overloadsOf(type, node.name));
  if (bound.length > 0) return bound;
  // `State::isEmpty` takes its receiver as the first argument.
  const path = node.target && pathOf(node.target);
  const term = path && scope.path(path);
  const type = term?.kind === "object" ? term.object.companionOf : undefined;
  return overloadsOf(type, node.name).map((parameters) => [type, ...parameters]);
}

/** Java's builders have an overload for each number of the last arguments that a handler takes. By default it takes all. */
function arityFor(runtime: Runtime, [given, ...args]: readonly Value[]): number {
  const fits = (parameters: ParameterClasses): boolean =>
    parameters.length <= args.length &&
    parameters.every((type, index) => {
      const arg = args[args.length - parameters.length + index];
      return !type || arg === null || conforms(runtime, arg, type) !== false;
    });
  const fitting = signaturesOf(runtime, known(given instanceof Guarded ? given.data.code : given)).filter(fits);
  return fitting.length > 0 ? Math.max(...fitting.map(({ length }) => length)) : args.length;
}

export const PERSISTENCE: Primitives = { losePersistentHandlers, arityFor };
