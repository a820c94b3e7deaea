/**
 * A function that walks an unknown structure calls itself for ever, with ever new unknowns. A probe only asks what a call
 * can throw and whether it has effects, so it need not follow a call that is just like one which it is in.
 */
import { HeapObject, type Value } from "./heap.js";
import type { Runtime } from "./runtime.js";
import { known, Unknown } from "./unknown.js";
import type { Closure } from "./values.js";

/** `enter` makes the call, and `skip` takes it for unknown code. */
export function callInProbe(
  runtime: Runtime,
  closure: Closure,
  values: readonly Value[],
  enter: () => Value,
  skip: () => Value,
): Value {
  const { path, stack } = runtime;
  const signature = signatureOf(runtime, closure, values);
  const outer = signature && path.probedCalls.find((call) => call.signature === signature);
  const activation = outer && stack[outer.height];
  const isChange = (object: HeapObject): boolean => !(object instanceof Unknown) && object.kind !== "turn";
  if (activation && !activation.hasWritten(runtime.heap.log, isChange)) return skip();
  if (!signature) return enter();
  path.probedCalls.push({ signature, height: stack.length });
  try {
    return enter();
  } finally {
    path.probedCalls.pop();
  }
}

/** Equal for two calls that can do the same. There is none if a call is given an object that its probe has made. */
function signatureOf({ path, keys }: Runtime, { data }: Closure, values: readonly Value[]): string | undefined {
  const from = path.probes[0]?.firstSerial ?? 0;
  const isPlainUnknown = (value: Value): boolean =>
    value instanceof Unknown && !value.data.cases && !value.data.children;
  const isOld = (value: Value): boolean =>
    !(value instanceof HeapObject) || value.pin !== undefined || value.serial < from;
  const given = values.map(known);
  if (data.routine.procedure.suspends || !given.every((value) => isOld(value) || isPlainUnknown(value)))
    return undefined;
  if (!data.captured.every(isOld)) return undefined;
  return keys.of([path.probes.length, data.routine, data.captured, given], { from });
}
