/** A plain breadth-first interpreter for the generated models. It keeps absolute times, and shifts only its keys. */
import { Failure } from "../generators/rebeca.js";

const MAX_STATES = 1500;
const MAX_QUEUE = 7;

/** Every way in which `run` can make its choices. */
function everyWay(run) {
  for (const pending = [[]]; pending.length > 0; ) {
    const made = pending.pop();
    let position = 0;
    run((count) => {
      if (position === made.length) {
        for (let other = 1; other < count; other++) pending.push([...made, other]);
        made.push(0);
      }
      return made[position++];
    });
  }
}

/** Nothing if the model has too many states. */
export function explore(model) {
  const { rebecs, servers, timed, early } = model;
  const rules = new Set<string>();
  const sizes = rebecs.map(() => (early ? 1 : 0));
  const seen = new Map();

  /** The states after one rebec has run some code. */
  const turn = (before, self, code, { sender, argument }, position) => {
    const results = [];
    everyWay((choose) => {
      const all = before.map((rebec) => ({ ...rebec, state: { ...rebec.state }, queue: [...rebec.queue] }));
      const own = all[self];
      if (position !== undefined) own.queue.splice(position, 1);
      const send = (receiver, tag, value, after, deadline) => {
        const times = { arrival: own.clock + after, deadline: own.clock + (deadline ?? Number.POSITIVE_INFINITY) };
        const length = all[receiver].queue.push({ tag, sender: self, argument: value, ...times });
        sizes[receiver] = Math.max(sizes[receiver], length + (receiver === self && position !== undefined ? 1 : 0));
      };
      const delay = (amount) => {
        own.clock += amount;
      };
      try {
        code.run({
          state: own.state,
          locals: { n: argument },
          self,
          sender,
          next: rebecs[self].next,
          choose,
          send,
          delay,
        });
        results.push(all);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        rules.add("reachable-error");
      }
    });
    return results;
  };

  const startOf = ({ clock, queue }) => Math.max(clock, Math.min(...queue.map(({ arrival }) => arrival)));
  const add = (all, earlier) => {
    const next = Math.min(...all.map(startOf));
    const now = Number.isFinite(next) ? next : earlier;
    const raised = all.map((rebec) => ({ ...rebec, clock: Math.max(rebec.clock, now) }));
    const parts = raised.map(({ state, clock, queue }) => {
      const messages = queue.map((one) =>
        [one.tag, one.sender, one.argument, one.arrival - now, one.deadline - now].join(),
      );
      return [state, clock - now, timed ? messages.sort() : messages];
    });
    const key = JSON.stringify(parts);
    if (!seen.has(key)) seen.set(key, { id: seen.size, all: raised, now, edges: [] });
    return seen.get(key).id;
  };

  const blank = { x: 0, b: 0, flag: false, cells: [0, 0] };
  const initial = ({ argument }) => ({
    tag: "initial",
    sender: -1,
    argument,
    arrival: 0,
    deadline: Number.POSITIVE_INFINITY,
  });
  let starts = [rebecs.map((rebec) => ({ state: blank, clock: 0, queue: early ? [initial(rebec)] : [] }))];
  if (!early)
    for (const [self, rebec] of rebecs.entries())
      starts = starts.flatMap((all) => turn(all, self, model.start, initial(rebec), undefined));
  const first = starts.map((all) => add(all, 0));

  const rank = ({ tag }) => servers[tag].priority ?? 0;
  const frontsOf = ({ queue }) => {
    const first = queue.filter(({ arrival }) => queue.every((other) => arrival <= other.arrival));
    return timed ? first.filter((one) => first.every((other) => rank(one) <= rank(other))) : queue.slice(0, 1);
  };
  for (const { all, now, edges } of seen.values()) {
    if (seen.size > MAX_STATES || Math.max(...sizes) > MAX_QUEUE) return undefined;
    if (!model.isSafe(all.map(({ state }) => state))) rules.add("property-violation");
    const ready = [...all.keys()].filter((self) => startOf(all[self]) <= now);
    if (ready.length === 0) rules.add("deadlock");
    const priority = (self) => (model.global ? rank(frontsOf(all[self])[0]) : (rebecs[self].priority ?? 0));
    for (const self of ready.filter((one) => ready.every((other) => priority(one) <= priority(other)))) {
      for (const message of frontsOf(all[self])) {
        if (message.deadline < now) rules.add("deadline-miss");
        else {
          const [code, position] = [servers[message.tag] ?? model.start, all[self].queue.indexOf(message)];
          for (const after of turn(all, self, code, message, position))
            edges.push({ to: add(after, now), mover: self });
        }
      }
    }
  }
  if (sizes.some((size) => size > model.queueSize)) rules.add("mailbox-overflow");
  return { truth: { states: seen.size, rules: [...rules].sort(), sizes }, first, nodes: [...seen.values()] };
}
