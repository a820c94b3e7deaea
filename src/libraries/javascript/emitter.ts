/**
 * The `EventEmitter` of Node.js. `emit` calls the listeners at once. Code that is not part of the system may emit too, so
 * each listener is also handed to unknown code.
 */
import { hide } from "../../eval/heap/attributes.js";
import { call } from "../../eval/heap/calls.js";
import { escapeAll } from "../../eval/heap/escape.js";
import { HeapObject, type Value } from "../../eval/heap/heap.js";
import { derived, isSame } from "../../eval/heap/operators.js";
import { count } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { BOOLEAN } from "../../eval/heap/types.js";
import { isPrimitive, known, Unknown } from "../../eval/heap/unknown.js";
import { type Builtin, builtins, type Call, List, object, Plain } from "../../eval/heap/values.js";
import { namespace } from "./objects.js";

class Registration extends HeapObject<{ event: Value; listener: Value; once: boolean }> {
  readonly kind = "registration";
}

const KEY = "\0listeners";

/** They are in an array of the emitter, and are not known once that has been widened. */
function registrations({ self }: Call): Registration[] | undefined {
  if (!(self instanceof Plain)) return undefined;
  const list = self.data.properties.get(KEY);
  if (list === undefined) return self.data.vague ? undefined : [];
  const items = list instanceof List && !list.data.vague ? list.data.items : [undefined];
  return items.every((item) => item instanceof Registration) ? items : undefined;
}

function replace({ runtime, self }: Call, all: Registration[]): void {
  const before = (self as Plain).data.properties.get(KEY);
  // One array for each emitter, so that widening sees it grow.
  if (before instanceof List) before.edit().items = all;
  else
    hide(self as Plain, [KEY])
      .edit()
      .properties.set(KEY, new List(runtime, all));
}

function add(given: Call, once: boolean, first: boolean): Value {
  const {
    runtime,
    self,
    args: [event, listener],
  } = given;
  if (isPrimitive(listener))
    runtime.fail("TypeError", `${runtime.at.label} is given ${listener} in place of a function`);
  runtime.turn?.acted();
  const [all, added] = [registrations(given), new Registration(runtime, { event, listener, once })];
  if (all) replace(given, first ? [added, ...all] : [...all, added]);
  escapeAll(runtime, [listener]);
  return self;
}

function remove(given: Call, pick: (all: Registration[]) => Registration[]): Value {
  const { runtime, self } = given;
  const all = registrations(given) ?? [];
  const gone = pick(all);
  const kept = all.filter((one) => !gone.includes(one));
  runtime.turn?.acted();
  if (gone.length > 0) replace(given, kept);
  const has = (some: Registration[], callback: Value): boolean => some.some(({ data }) => data.listener === callback);
  for (const one of [...(runtime.current?.data.listeners ?? [])])
    if (has(gone, one.data.callback) && !has(kept, one.data.callback)) runtime.world.remove("listeners", one);
  return self;
}

function ofEvent({ runtime, args: [event] }: Call, all: Registration[]): Registration[] {
  return all.filter(({ data }) => isSame(runtime, data.event, event));
}

function emit(given: Call): Value {
  const {
    runtime,
    self,
    args: [event, ...args],
    site,
  } = given;
  runtime.turn?.acted();
  const all = registrations(given);
  // Other code may listen too.
  escapeAll(runtime, args);
  if (!all) {
    runtime.assume("the listeners of an emitter that the search has lost track of are called only between turns");
    return derived(runtime, BOOLEAN);
  }
  const called = ofEvent(given, all);
  if (called.length === 0 && known(event) === "error") runtime.assume("an emitter has a listener for its errors");
  for (const one of called) {
    if (one.data.once) remove(given, () => [one]);
    runtime.at = site;
    call(runtime, one.data.listener, self, args);
  }
  return called.length > 0 || derived(runtime, BOOLEAN);
}

const on = (given: Call): Value => add(given, false, false);
const off = (given: Call): Value =>
  remove(given, (all) =>
    ofEvent(given, all)
      .filter(({ data }) => data.listener === given.args[1])
      .slice(-1),
  );

const METHODS = builtins({
  on,
  addListener: on,
  once: (given) => add(given, true, false),
  prependListener: (given) => add(given, false, true),
  prependOnceListener: (given) => add(given, true, true),
  off,
  removeListener: off,
  removeAllListeners: (given) => remove(given, (all) => (given.args.length > 0 ? ofEvent(given, all) : all)),
  emit,
  listenerCount: ({ runtime }) => count(runtime),
  setMaxListeners: ({ self }) => self,
});

const UNMODELLED = ["listeners", "rawListeners", "eventNames", "getMaxListeners"];

function prototypeOfEmitters(runtime: Runtime): Plain {
  return runtime.constant(METHODS, () =>
    hide(
      object(runtime, {
        ...Object.fromEntries([...METHODS].map(([name, method]) => [name, runtime.native(method)])),
        ...Object.fromEntries(UNMODELLED.map((name) => [name, new Unknown(runtime, { outside: true })])),
      }),
    ),
  );
}

/** The module is the class, and has it as a member too. */
export const EVENT_EMITTER: Builtin = namespace("EventEmitter", new Map(), () => undefined, {
  member: (runtime, key) =>
    key === "prototype"
      ? prototypeOfEmitters(runtime)
      : key === "EventEmitter"
        ? runtime.native(EVENT_EMITTER)
        : undefined,
});
