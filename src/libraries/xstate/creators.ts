/** The functions that describe actions, such as `assign` and `enqueue.raise`. `actions.ts` runs what they describe. */
import type { Value } from "../../eval/heap/heap.js";
import { Builtin, builtins, type List, Native } from "../../eval/heap/values.js";

/** What an action creator returns. It holds the creator's name and arguments, and calling it does nothing. */
const ACTION = new Builtin("action", () => undefined);

const NAMES = [
  "assign",
  "raise",
  "sendTo",
  "sendParent",
  "forwardTo",
  "spawnChild",
  "stopChild",
  "cancel",
  "emit",
  "log",
  "enqueueActions",
];

export const CREATORS = builtins(
  Object.fromEntries(NAMES.map((name) => [name, ({ runtime, args }) => new Native(runtime, ACTION, [name, ...args])])),
);

export function isAction(value: Value): value is Native {
  return value instanceof Native && value.data.builtin === ACTION;
}

const enqueue = (list: Value, action: Value): void => void (list as List).edit().items.push(action);

const ENQUEUERS = builtins(
  Object.fromEntries(
    NAMES.filter((name) => !["forwardTo", "log", "enqueueActions"].includes(name)).map((name) => [
      name,
      ({ runtime, held, args }) => enqueue(held[0], new Native(runtime, ACTION, [name, ...args])),
    ]),
  ),
);

export const ENQUEUE = new Builtin("enqueue", ({ held, args }) => enqueue(held[0], args[0]), {
  isLocal: true,
  member: (runtime, key, held) => {
    const method = ENQUEUERS.get(key);
    return method && new Native(runtime, method, held);
  },
});
