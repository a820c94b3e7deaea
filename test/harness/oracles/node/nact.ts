/** The real nact, watched through its actors' methods. */
import { AsyncLocalStorage } from "node:async_hooks";
import { type Host, type Internal, intercept, type Letter, type Library, reportLetter } from "./library.js";
import type { Mailbox, Place } from "./observation.js";

interface Query {
  /** Nobody, if the query is made outside a handler. */
  readonly asker: Internal;
  readonly target: Internal;
  readonly place?: Place;
  deadlocked?: boolean;
}

export function instrumentNact(host: Host): Library {
  const { observation } = host;
  const real: Internal = host.load("nact");
  const { Actor }: Internal = host.load("nact/lib/actor.js");
  const systems: Internal = host.load("nact/lib/system-map.js");
  const exports = { ...real };
  const actors = new Map<Internal, { mailbox: Mailbox; waiting: Letter[] }>();
  const queries = new Set<Query>();
  const handling = new AsyncLocalStorage<Internal>();
  const find = (reference: Internal) => systems.find(reference.system.name, reference);

  /** Turns that do nothing that can be seen, and turns that lose the state. */
  function watchTurns(actor: Internal, waiting: Letter[], isStateless: boolean) {
    intercept(actor, "f", (_, [before], proceed) => {
      const letter = waiting.shift() ?? { message: undefined };
      const effects = observation.effects;
      const check = (after: unknown) => {
        if (!isStateless && before !== undefined && after === undefined) {
          observation.report({ rule: "lost-state", detail: actor.name });
        }
        const isUnchanged = isStateless || before === undefined || after === undefined || after === before;
        if (isUnchanged && effects === observation.effects) reportLetter(observation, "unhandled-message", letter);
      };
      const result = handling.run(actor, proceed);
      // The library gets the handler's own promise, so that it goes on in the same microtask as ever.
      if (result instanceof Promise) result.then(check, () => {});
      else check(result);
      return result;
    });
  }

  for (const name of ["spawn", "spawnStateless", "spawnPersistent"]) {
    intercept(exports, name, (_, values, proceed) => {
      observation.effects++;
      const place = host.placeOf();
      const reference = proceed();
      const actor = find(reference);
      if (!actor) return reference;
      const waiting: Letter[] = [];
      actors.set(actor, { mailbox: observation.mailbox(actor.name, place), waiting });
      watchTurns(actor, waiting, name === "spawnStateless");
      const onCrash = values[name === "spawnPersistent" ? 4 : 3]?.onCrash;
      if (onCrash && actor.onCrash !== onCrash)
        observation.report({ rule: "ignored-action", detail: "onCrash", place });
      return reference;
    });
  }

  intercept(Actor.prototype, "dispatch", (actor, [message], proceed) => {
    const place = host.placeOf();
    if (!observation.step(place)) return;
    proceed();
    const record = actors.get(actor);
    if (record) record.mailbox.peak = Math.max(record.mailbox.peak, record.waiting.push({ message, place }));
  });
  /** What a persistent actor loses because it has no engine is part of that fault. */
  function lose(actor: Internal, waiting: Letter[]) {
    const isAftermath = "key" in actor && !actor.persistenceEngine;
    for (const letter of waiting.splice(0)) reportLetter(observation, "dead-letter", letter, isAftermath);
  }

  intercept(Actor.prototype, "stop", (actor, _, proceed) => {
    lose(actor, actors.get(actor)?.waiting ?? []);
    return proceed();
  });
  intercept(Actor.prototype, "handleFault", (actor, [, , error], proceed) => {
    observation.crash(error, { place: host.placeOf(error) ?? actors.get(actor)?.mailbox.place });
    return proceed();
  });
  intercept(exports, "stop", (_, __, proceed) => {
    observation.effects++;
    return proceed();
  });
  intercept(exports, "dispatch", (_, [reference, message], proceed) => {
    observation.effects++;
    if (reference?.type === "actor" && !find(reference)) {
      reportLetter(observation, "dead-letter", { message, place: host.placeOf() });
    }
    return proceed();
  });
  intercept(exports, "query", (_, [reference], proceed) => {
    observation.effects++;
    const place = host.placeOf();
    const promise = proceed();
    const query: Query = { asker: handling.getStore(), target: find(reference), place };
    if (!query.target) reportLetter(observation, "dead-letter", { message: "query", place });
    queries.add(query);
    promise.then(
      () => queries.delete(query),
      (error: Error) => {
        for (const member of cycleThrough(query)) {
          member.deadlocked = true;
          observation.report({ rule: "deadlock", detail: `a query to ${member.target.name}`, place: member.place });
        }
        queries.delete(query);
        if (query.deadlocked) observation.isAftermath = true;
        if (query.target && !query.deadlocked)
          observation.report({ rule: "unanswered-ask", detail: error.message, place });
      },
    );
    return promise;
  });

  function cycleThrough(first: Query): Query[] {
    const chain: Query[] = [];
    for (let query: Query | undefined = first; query?.target && !chain.includes(query); ) {
      chain.push(query);
      const { target }: Query = query;
      if (target === first.asker) return chain;
      query = [...queries].find(({ asker }) => asker === target);
    }
    return [];
  }

  return {
    exports,
    portOf(exported: Internal) {
      if (exported?.type !== "actor") return undefined;
      return { declared: [], start() {}, send: (message) => real.dispatch(exported, message) };
    },
    finish() {
      handling.disable();
      for (const [actor, { waiting }] of actors) if (actor.stopped) lose(actor, waiting);
    },
  };
}
