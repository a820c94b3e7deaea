/** The real XState, watched through its inspector and a few of its actors' private methods. */
import { createRequire } from "node:module";
import path from "node:path";
import { type Host, type Internal, intercept, type Letter, type Library, reportLetter } from "./library.js";
import type { Mailbox, Place } from "./observation.js";

/** The build that plain Node loads. The test runner's export conditions would pick the development build. */
export const XSTATE = path.join(createRequire(import.meta.url).resolve("xstate/package.json"), "../dist/xstate.cjs.js");

const SENDING_ACTIONS = ["sendTo", "sendParent", "forwardTo", "raise"];
const OTHER_ACTIONS = ["assign", "spawnChild", "stopChild", "cancel", "emit", "log", "enqueueActions"];
const [NOT_STARTED, STOPPED] = [0, 2];
const CUT = new Error("the loop is cut");

const isSignal = (event: Internal) => String(event?.type).startsWith("xstate.");

export function instrumentXState(host: Host): Library {
  const { observation } = host;
  const real: Internal = host.load(XSTATE);
  const exports = { ...real };
  const actors = new Map<Internal, { mailbox: Mailbox; waiting: Letter[] }>();
  /** Of the send of an event, and of the action that threw an error. */
  const places = new WeakMap<object, Place | undefined>();
  /** Actions that were built while an actor ran, and that the library has not been handed. */
  const unused = new Map<unknown, { name: string; place?: Place }>();
  /** The event that each actor took from its mailbox last. Any other in a microstep was raised. */
  const taken = new Map<Internal, unknown>();
  const fromChildren = new Set<unknown>();
  let running = 0;
  let resolving: Place | undefined;

  function whileRunning(proceed: () => unknown) {
    running++;
    try {
      return proceed();
    } finally {
      running--;
    }
  }

  function locate(action: Internal, name: string) {
    const place = host.placeOf();
    if (running > 0) unused.set(action, { name, place });
    intercept(action, "resolve", (_, __, proceed) => {
      unused.delete(action);
      resolving = name === "spawnChild" ? place : undefined;
      try {
        const result = proceed();
        if (SENDING_ACTIONS.includes(name)) {
          // One event object may be on its way from several sends.
          if (name !== "raise") result[1].event = { ...result[1].event };
          places.set(result[1].event, place);
        }
        return result;
      } catch (error) {
        if (isLibraryError(error) && !places.has(error)) places.set(error, place);
        throw error;
      } finally {
        resolving = undefined;
      }
    });
    return action;
  }

  for (const name of [...SENDING_ACTIONS, ...OTHER_ACTIONS]) {
    exports[name] = (...values: unknown[]) => locate(real[name](...values), name);
  }
  exports.enqueueActions = (collect: Internal) => {
    const located = (scope: Internal, parameters: unknown) => {
      const { enqueue } = scope;
      for (const name of Object.keys(enqueue)) {
        enqueue[name] = (...values: unknown[]) => {
          const action = exports[name](...values);
          unused.delete(action);
          enqueue(action);
        };
      }
      collect(scope, parameters);
    };
    return locate(real.enqueueActions(located), "enqueueActions");
  };

  function inspect({ type, actorRef, sourceRef, event, action, _transitions }: Internal) {
    if (type === "@xstate.event" && sourceRef?._parent === actorRef) fromChildren.add(event);
    if (type === "@xstate.action") {
      const isNamed = typeof action.type === "string" && !action.type.startsWith("xstate.");
      if (isNamed && !actorRef.logic.implementations.actions[action.type]) {
        // An inline function has a name too, but no line holds that in quotes.
        const words = [`'${action.type}'`, `"${action.type}"`];
        observation.report({ rule: "ignored-action", detail: action.type, words, symptom: true });
      }
    }
    if (type !== "@xstate.microstep") return;
    if (!observation.step(_transitions[0]?.eventType === "" ? undefined : places.get(event))) throw CUT;
    if (_transitions.length === 0 && !isSignal(event)) {
      reportLetter(observation, "unhandled-message", { message: event, place: places.get(event) });
    }
    if (_transitions[0]?.eventType !== "" && event !== taken.get(actorRef)) observation.received.push(event.type);
  }

  const { prototype } = real.Actor;
  intercept(prototype, "_initState", (actor, _, proceed) => {
    if (!actor._parent) actor.system.inspect(inspect);
    const isCalled = !actor._parent || /createSpawner|at spawn /.test(new Error().stack?.split("program:")[0] ?? "");
    const place = resolving ?? (isCalled ? host.placeOf() : undefined);
    resolving = undefined;
    actors.set(actor, { mailbox: observation.mailbox(actor.id, place), waiting: [] });
    return whileRunning(proceed);
  });
  intercept(prototype, "start", (actor, _, proceed) => {
    if (actor._processingStatus === NOT_STARTED) observation.received.push("xstate.init");
    return whileRunning(proceed);
  });
  intercept(prototype, "send", (_, values, proceed) => {
    if (typeof values[0] === "object") values[0] = { ...values[0] };
    return proceed();
  });
  intercept(prototype, "_send", (actor, [event], proceed) => {
    if (observation.cut) return undefined;
    const record = actors.get(actor);
    if (isSignal(event) || !record) return proceed();
    if (!places.has(event)) places.set(event, host.placeOf());
    record.waiting.push({ message: event, place: places.get(event) });
    proceed();
    if (actor._processingStatus !== STOPPED) record.mailbox.peak = Math.max(record.mailbox.peak, record.waiting.length);
    return undefined;
  });
  intercept(prototype, "_process", (actor, [event], proceed) => {
    const waiting = actors.get(actor)?.waiting ?? [];
    const index = waiting.findIndex(({ message }) => message === event);
    if (index >= 0) waiting.splice(index, 1);
    taken.set(actor, event);
    observation.received.push(event.type);
    return observation.step(places.get(event)) ? whileRunning(proceed) : undefined;
  });
  intercept(prototype, "_error", (actor, [error], proceed) => {
    // The failure of a promise, a callback or an observable is an outcome like any other until a machine dies of it.
    const isOutcome = !actor.logic.root && actor._parent;
    const place = host.placeOf(error);
    const isLoop = isLibraryError(error) && error.message.startsWith("Infinite loop");
    if (isLoop) observation.crash(error, { rule: "message-loop" });
    else if (!isOutcome) observation.crash(error, whereOf(error) ?? { place, symptom: !place });
    return proceed();
  });

  function whereOf(error: Internal) {
    if (places.has(error)) return { place: places.get(error) };
    if (!isLibraryError(error)) return undefined;
    const quoted = [...error.message.matchAll(/'([^']+)'/g)].map(([, word]) => word);
    // A TypeError in the library names nothing of the program.
    return error instanceof TypeError ? {} : { words: [...quoted, error.message.split("\n").at(-1) as string] };
  }

  return {
    exports,
    whereOf,
    portOf(exported: Internal) {
      if (exported instanceof real.Actor) {
        return { declared: declaredBy(exported.logic), start: () => exported.start(), send: exported.send };
      }
      if (!(exported instanceof real.StateMachine)) return undefined;
      let actor: Internal;
      return {
        declared: declaredBy(exported),
        start(input) {
          actor = real.createActor(exported, { input }).start();
        },
        send: (event) => actor.send(event),
      };
    },
    finish() {
      for (const { name, place } of unused.values())
        observation.report({ rule: "ignored-action", detail: name, place });
      const resting = [];
      for (const [actor, { waiting }] of actors) {
        const { status, _nodes } = actor.getSnapshot();
        if (status === "active" && _nodes) resting.push(_nodes.map(({ key }: Internal) => `${key}:`));
        if (actor._processingStatus !== STOPPED) continue;
        // A crash of the root ends the program, and that of any machine leaves its children running. Neither is a second fault.
        const isAftermath = ({ message }: Letter) =>
          status === "error" && (!actor._parent || fromChildren.has(message));
        for (const letter of waiting) reportLetter(observation, "dead-letter", letter, isAftermath(letter));
      }
      if (resting.length > 1) {
        observation.report({ rule: "deadlock", detail: "machines at rest", words: resting.flat(), symptom: true });
      }
    },
  };
}

/** The event types that a machine names, with one for each wildcard that no longer key matches. */
export function declaredBy(machine: Internal): string[] {
  const keysOf = (node: Internal): string[] => [
    ...Object.keys(node.config.on ?? {}),
    ...Object.values(node.states).flatMap(keysOf),
  ];
  const keys = machine.root ? keysOf(machine.root) : [];
  return [...new Set(keys)].filter((type) => !isSignal({ type })).map((type) => type.replace("*", "unnamed"));
}

/** XState made the error itself, so its stack does not tell which line is at fault. */
function isLibraryError(error: unknown): error is Error {
  const frame = error instanceof Error ? error.stack?.split("\n").find((row) => /^\s+at /.test(row)) : undefined;
  return /node_modules.xstate/.test(frame ?? "");
}
