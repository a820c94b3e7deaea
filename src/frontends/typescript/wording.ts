/** The words for the actors and the objects of scripts in a drawing of the states. */
import type { Actor } from "../../eval/heap/actor.js";
import { AsyncActor } from "../../eval/heap/async-actor.js";
import type { Value } from "../../eval/heap/heap.js";
import type { ActorStatus, NamedValue, Wording } from "../../eval/heap/space/wording.js";
import { TAG_KEYS, tagOf } from "../../eval/heap/turn.js";
import { known } from "../../eval/heap/unknown.js";
import { Closure, isFunction, Plain, SYMBOL_PREFIX } from "../../eval/heap/values.js";
import { ClassActor } from "../../libraries/classes/actor.js";
import { unbound } from "../../libraries/javascript/objects.js";
import { NactActor } from "../../libraries/nact/actor.js";
import { XActor } from "../../libraries/xstate/actor.js";

export const SCRIPT_WORDING: Wording = {
  statusOf,
  recordOf(object) {
    const tag = tagOf(object);
    const name = typeof tag === "string" ? tag : "";
    const isTag = ([key, value]: NamedValue): boolean => TAG_KEYS.includes(key) && known(value) === name;
    return { name, fields: [...object.data.properties].filter((field) => !isTag(field)) };
  },
  tagOf: ({ data: { children } }) =>
    TAG_KEYS.map((key) => known(children?.get(key))).find((tag) => typeof tag === "string"),
};

function statusOf(actor: Actor): ActorStatus {
  if (actor instanceof XActor) {
    const { life, snapshot, mailbox } = actor.data;
    const doing = actor.isStub ? "in any state" : life === "new" ? "not started" : undefined;
    return { behavior: snapshot.where, values: dataOf(snapshot.data.context), doing, front: mailbox.data.items };
  }
  if (!(actor instanceof AsyncActor)) return { values: [] };
  const { inbox, busy } = (actor as AsyncActor).data;
  const common = { values: [], inbox, isReady: !busy, doing: busy ? "in a turn" : undefined };
  if (actor instanceof NactActor) return { ...common, values: dataOf(actor.data.state) };
  if (!(actor instanceof ClassActor)) return common;
  const { behaviors, instance, stash } = actor.data;
  const code = unbound(behaviors.at(-1));
  const behavior = code instanceof Closure ? code.data.routine.procedure.name : undefined;
  return { ...common, behavior, values: dataOf(instance), stash };
}

/** The properties of an object that are not functions, or else the value itself. */
function dataOf(given: Value): NamedValue[] {
  const value = known(given);
  if (value === undefined) return [];
  if (!(value instanceof Plain) || value.data.vague) return [["", value]];
  const data = [...value.data.properties].filter(([, field]) => !isFunction(field));
  return data.map(([key, field]) => [key.replace(SYMBOL_PREFIX, ""), field]);
}
