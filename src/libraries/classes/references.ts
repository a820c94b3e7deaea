/** The references and the options that a class-based library hands to the program. */
import { Ask, startAsk } from "../../eval/heap/asks.js";
import { call } from "../../eval/heap/calls.js";
import { HeapObject, type Value } from "../../eval/heap/heap.js";
import { defineProperty } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { omit } from "../../eval/heap/spreading.js";
import { NULLISH } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { builtins, type Call, isFunction, Model, Native, Plain } from "../../eval/heap/values.js";
import { ClassActor, type Dialect, send } from "./actor.js";

/** A reference that sends on behalf of an actor, or that leads nowhere. Any other is the actor or the ask itself. */
export class Reference extends Model<{ dialect: Dialect; target: Value; from: Value }> {
  readonly kind = "reference";

  member(runtime: Runtime, key: string): Value {
    return referenceMember(runtime, this.data.dialect, this.data.target, this.data.from, key);
  }

  override get exposed(): readonly Value[] {
    return [this.data.target];
  }
}

export function targetOf(reference: Value): Value {
  return reference instanceof Reference ? reference.data.target : (reference ?? undefined);
}

const METHODS = builtins({
  tell: ({ runtime, held: [target, from], args: [message, sender] }) =>
    send(runtime, target, message, targetOf(sender) ?? from),
  stop: ({ runtime, held: [target] }) =>
    target instanceof ClassActor ? target.poison(runtime) : runtime.turn?.acted(),
  ask: ({ runtime, held: [target], args: [given, timeout], site }) => {
    if (!(target instanceof ClassActor)) {
      send(runtime, new Unknown(runtime), given, undefined);
      return new Unknown(runtime);
    }
    const { reference = {}, replyTo } = target.library;
    const ask = startAsk(
      runtime,
      target,
      { word: "ask", sends: Object.keys(reference).find((key) => reference[key] === "tell") },
      timeout,
    );
    const isEnriched = replyTo !== undefined && given instanceof Plain && !isFunction(given);
    const message = isFunction(given)
      ? call(runtime, given, undefined, [ask])
      : isEnriched
        ? omit(runtime, given, [])
        : given;
    if (isEnriched) defineProperty(runtime, message, replyTo, ask);
    runtime.at = site;
    target.tell(runtime, message, ask);
    return ask.data.future;
  },
});

export function referenceMember(
  runtime: Runtime,
  { library }: Dialect,
  target: Value,
  from: Value,
  key: string,
): Value {
  const { reference = { tell: "tell" } } = library;
  const method = Object.hasOwn(reference, key) ? METHODS.get(reference[key] ?? "") : undefined;
  return method
    ? new Native(runtime, method, [target, from])
    : key === "then"
      ? undefined
      : new Unknown(runtime, { sorts: ~NULLISH });
}

export class Option extends Model<{ value: Value }> {
  readonly kind = "option";

  member(runtime: Runtime, key: string): Value {
    const method = OPTION.get(key);
    if (method) return new Native(runtime, method, [this.data.value]);
    if (key === "value") return this.data.value;
    if (this.data.value instanceof HeapObject && !(this.data.value instanceof Ask && key === "then"))
      (this.data.value as Model).escape?.(runtime);
    return new Unknown(runtime);
  }

  override get exposed(): readonly Value[] {
    return [this.data.value];
  }
}

const apply = ({ runtime, held: [value], args }: Call): Value => value && call(runtime, args[0], undefined, [value]);

const OPTION = builtins({
  forEach: apply,
  map: (given) => new Option(given.runtime, { value: apply(given) }),
  toNullable: ({ held }) => held[0] ?? null,
  toUndefined: ({ held }) => held[0],
  getOrElse: ({ runtime, held: [value], args: [other] }) =>
    value ?? (isFunction(other) ? call(runtime, other, undefined, []) : other),
  isSome: ({ held }) => held[0] !== undefined,
  isNone: ({ held }) => held[0] === undefined,
});
