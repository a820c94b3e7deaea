/** The exports of `nact`. */
import { Ask, startAsk } from "../../../runtime/asks.js";
import { call } from "../../../runtime/calls.js";
import { escapeAll } from "../../../runtime/escape.js";
import type { Value } from "../../../runtime/heap.js";
import { rejected } from "../../../runtime/promises.js";
import { get } from "../../../runtime/properties.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { Sort } from "../../../runtime/types.js";
import { Unknown } from "../../../runtime/unknown.js";
import { builtins, type Call, isFunction, object, Plain } from "../../../runtime/values.js";
import { namespace } from "../builtins/objects.js";
import { NactActor, Nobody } from "./actor.js";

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

function spawn({ runtime, args: [given, handler, name, properties], site }: Call, isStateless: boolean): Value {
  const parent = find(runtime, given, "spawn") ?? NactActor.system(runtime);
  const options = properties ?? object(runtime);
  if (!parent.isLive && parent.data.life !== "evicted")
    runtime.fail("Error", `${parent.name} has stopped, so it cannot spawn`);
  if (typeof name === "string" && name !== "") {
    if (!NAME.test(name)) runtime.fail("Error", `${JSON.stringify(name)} is not a valid name for an actor`);
    if (!runtime.journal && parent.child(name))
      runtime.fail("Error", `${parent.name} already has a child named ${name}`);
  }
  const [initialState, initialStateFunc, onCrash, afterStop, shutdownAfter] = [
    "initialState",
    "initialStateFunc",
    "onCrash",
    "afterStop",
    "shutdownAfter",
  ].map((key) => get(runtime, options, key));
  if (isStateless && isFunction(onCrash)) {
    runtime.alarm({
      rule: "ignored-action",
      location: site.span,
      message: "a stateless actor always resumes, so its onCrash is never called",
    });
  }
  runtime.at = site;
  return NactActor.spawn(runtime, parent, name, {
    handler,
    isStateless,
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

export const NACT = namespace(
  "nact",
  builtins({
    start: ({ runtime }) => NactActor.system(runtime),
    spawn: (given) => spawn(given, false),
    spawnStateless: (given) => spawn(given, true),
    spawnPersistent: (given) => {
      const {
        runtime,
        args: [parent, handler, , name, properties],
      } = given;
      runtime.assume("a persistent actor starts with an empty journal");
      return spawn({ ...given, args: [parent, handler, name, properties] }, false);
    },
    dispatch: ({ runtime, args: [reference, message, sender] }) => {
      const actor = find(runtime, reference, "dispatch");
      if (actor) actor.tell(runtime, message, sender);
      else if (reference instanceof Ask) reference.reply(runtime, message);
      else if (reference instanceof Nobody) runtime.turn?.acted();
      else sendToUnknown(runtime, [message, sender]);
    },
    query: ({ runtime, args: [reference, given, timeout], site }) => {
      if (!timeout) runtime.fail("Error", "a query needs a timeout");
      const actor = find(runtime, reference, "query");
      const ask = actor && startAsk(runtime, actor, { word: "query" }, timeout);
      const message = isFunction(given) ? call(runtime, given, undefined, [ask ?? new Unknown(runtime)]) : given;
      runtime.at = site;
      if (!actor || !ask) {
        sendToUnknown(runtime, [message]);
        return new Unknown(runtime, { outside: reference instanceof Unknown && reference.data.outside });
      }
      actor.tell(runtime, message, ask);
      if (actor.isLive || actor.data.life === "evicted") return ask.data.future;
      // The dead letter is the finding, so the rejection that follows from it needs none.
      ask.close(runtime);
      return rejected(runtime, new Unknown(runtime, { failure: true }));
    },
    stop: ({ runtime, args: [reference] }) => find(runtime, reference, "stop")?.stop(runtime),
  }),
);
