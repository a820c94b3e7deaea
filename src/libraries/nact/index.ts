/** The exports of `nact`. */
import { Ask, startAsk } from "../../eval/heap/asks.js";
import { call } from "../../eval/heap/calls.js";
import { escapeAll } from "../../eval/heap/escape.js";
import { show } from "../../eval/heap/faults.js";
import type { Value } from "../../eval/heap/heap.js";
import { rejected } from "../../eval/heap/promises.js";
import { get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Sort } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Builtin, builtins, type Call, isFunction, object, Plain } from "../../eval/heap/values.js";
import { namespace } from "../javascript/objects.js";
import { NactActor } from "./actor.js";
import { Nobody, nobody } from "./context.js";

type Kind = "stateful" | "stateless" | "persistent";

const NAME = /^[\w\-$.+!*'(),]+$/;

/** The actor that a reference leads to now. It is a path, so an old one reaches a new actor of the same name. */
function find(runtime: Runtime, reference: Value, verb: string): NactActor | undefined {
  if (reference === undefined || reference === null)
    runtime.fail("TypeError", `${verb} is given ${reference} in place of an actor`);
  if (reference instanceof Unknown) reference.takeAs(Sort.object);
  if (!(reference instanceof NactActor)) {
    const isReference =
      reference instanceof Unknown ||
      reference instanceof Ask ||
      reference instanceof Nobody ||
      (reference instanceof Plain && reference.data.vague);
    return isReference ? undefined : runtime.fail("TypeError", `${verb} is given something that is no actor`);
  }
  return reference.successor() ?? reference;
}

function spawn({ runtime, args: [given, handler, name, properties], site }: Call, kind: Kind): Value {
  const parent = find(runtime, given, "spawn") ?? NactActor.system(runtime, "any");
  const isStateless = kind === "stateless";
  const options = properties === undefined || (isStateless && properties === null) ? object(runtime) : properties;
  if (given instanceof Nobody || (parent.data.life !== "evicted" && !parent.successor()))
    runtime.fail("Error", `${parent.name} has stopped, so it cannot spawn`);
  if (name && !(name instanceof Unknown)) {
    if (typeof name !== "string" || !NAME.test(name))
      runtime.fail("Error", `${show(name, 1)} is not a valid name for an actor`);
    if (!runtime.journal && parent.child(name))
      runtime.fail("Error", `${parent.name} already has a child named ${name}`);
  } else if (name) runtime.assume("a name of an actor that is not known is valid, and is not taken");
  const [initialState, initialStateFunc, onCrash, afterStop, shutdownAfter] = [
    "initialState",
    "initialStateFunc",
    "onCrash",
    "afterStop",
    "shutdownAfter",
  ].map((key) => get(runtime, options, key));
  if (shutdownAfter && typeof shutdownAfter !== "number" && !(shutdownAfter instanceof Unknown))
    runtime.fail("Error", "shutdownAfter must be a number of milliseconds");
  if (isStateless && isFunction(onCrash))
    runtime.alarm({ kind: "dropped-action", cause: "stateless-supervisor", location: site.span });
  runtime.at = site;
  return NactActor.spawn(runtime, parent, name, {
    // Only the system has none. Calling anything that is no function fails alike.
    handler: handler || true,
    isStateless,
    isPersistent: kind === "persistent",
    initialState,
    initialStateFunc,
    onCrash,
    afterStop,
    shutdownAfter,
  });
}

function sendToUnknown(runtime: Runtime, values: readonly Value[]): void {
  runtime.observations.sent(runtime.at, "", undefined, "");
  runtime.turn?.acted();
  escapeAll(runtime, values);
}

/** What `configurePersistence` returns. */
const PERSISTENCE = new Builtin("extension", () => undefined);

function start({ runtime, args }: Call): Value {
  // The first argument may be an object with the name of the system.
  const given = args.filter((one, index) => isFunction(one) || one instanceof Unknown || index > 0);
  const others = given.filter((one) => one !== runtime.native(PERSISTENCE));
  if (others.length > 0) runtime.assume("an extension of nact gives each actor a logger, and changes nothing else");
  return NactActor.system(runtime, others.length > 0 ? "any" : given.length > 0 ? "persistence" : "none");
}

function query({ runtime, args: [reference, given, timeout], site }: Call): Value {
  if (!timeout) runtime.fail("Error", "a query needs a timeout");
  const actor = find(runtime, reference, "query");
  if (actor?.isSystem || reference instanceof Nobody || reference instanceof Ask)
    return rejected(runtime, runtime.host.error(runtime, "Error", "a query is sent to something that is no actor"));
  const isGone = actor !== undefined && actor.data.life !== "evicted" && !actor.successor();
  const ask = actor && startAsk(runtime, actor, { word: "query" }, typeof timeout === "number" ? timeout | 0 : timeout);
  const message = isFunction(given) && !isGone ? call(runtime, given, undefined, [ask ?? new Unknown(runtime)]) : given;
  runtime.at = site;
  if (!actor || !ask) {
    sendToUnknown(runtime, [message]);
    return new Unknown(runtime, { outside: reference instanceof Unknown && reference.data.outside });
  }
  actor.tell(runtime, message, ask);
  if (!isGone) return ask.data.future;
  // The dead letter is the finding, so the rejection that follows from it needs none.
  ask.close(runtime);
  return rejected(runtime, new Unknown(runtime, { failure: true }));
}

const UNITS = { millisecond: 1, second: 1000, minute: 60_000, hour: 3_600_000, message: 1 };

export const NACT = namespace(
  "nact",
  builtins({
    start,
    configurePersistence: ({ runtime }) => runtime.native(PERSISTENCE),
    spawn: (given) => spawn(given, "stateful"),
    spawnStateless: (given) => spawn(given, "stateless"),
    spawnPersistent: (given) => {
      const {
        runtime,
        args: [parent, handler, key, name, properties],
      } = given;
      if (!(key instanceof Unknown) && (!key || typeof key !== "string"))
        runtime.fail("Error", "a persistent actor needs a text as its key");
      runtime.assume("a persistent actor starts with an empty journal, and persists at once and without fail");
      return spawn({ ...given, args: [parent, handler, name, properties] }, "persistent");
    },
    dispatch: ({ runtime, args: [reference, message, sender] }) => {
      const actor = find(runtime, reference, "dispatch");
      if (actor) actor.tell(runtime, message, sender);
      else if (reference instanceof Ask && !isCutOff(runtime, reference)) reference.reply(runtime, message);
      else if (reference instanceof Nobody || reference instanceof Ask) runtime.turn?.acted();
      else sendToUnknown(runtime, [message, sender]);
    },
    query,
    stop: ({ runtime, args: [reference] }) => {
      if (reference instanceof Unknown) runtime.assume("stopping an actor that is not known stops none that is");
      find(runtime, reference, "stop")?.successor()?.stop(runtime);
    },
    Nobody: ({ runtime }) => nobody(runtime),
  }),
  undefined,
  { member: (_runtime, key) => Object.entries(UNITS).find(([unit]) => key === unit || key === `${unit}s`)?.[1] },
);

/** No reply gets through once the system has stopped. */
function isCutOff({ journal }: Runtime, { data: { target } }: Ask): boolean {
  let top = target as NactActor;
  while (!journal && top.data.parent) top = top.data.parent as NactActor;
  return top.isSystem && !top.isLive;
}
