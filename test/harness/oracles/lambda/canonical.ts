import {
  type Actor,
  type Cell,
  type Control,
  type Environment,
  type Expression,
  lookUp,
  type Pid,
  type State,
  type Value,
} from "./state.js";

/** A stack or a list that grows forever would otherwise make the search quadratic. */
const MAX_KEY_PARTS = 3000;

function isActive({ control: { kind }, mailbox }: Actor): boolean {
  return kind === "idle" ? mailbox.length > 0 : kind !== "terminated" && kind !== "failed";
}

/**
 * Spells out all that the active actors can reach, numbering pids and cells in order of first sight,
 * and drops the rest. States with one key have the same futures. Gives undefined for a huge state.
 */
export function canonicalize(state: State): { key: string; state: State } | undefined {
  const parts: (string | number | boolean)[] = [];
  const numbers = new Map<Pid | Cell, number>();

  function numberOf(identity: Pid | Cell): number {
    const number = numbers.get(identity) ?? numbers.size;
    numbers.set(identity, number);
    return number;
  }

  function code(expression: Expression, environment: Environment): void {
    parts.push(expression.id);
    for (const name of expression.free) value(lookUp(environment, name));
  }

  function values(all: (Value | Cell)[]): void {
    parts.push(all.length);
    for (const one of all) value(one);
  }

  function value(it: Value | Cell | undefined): void {
    if (parts.length > MAX_KEY_PARTS) return;
    if (typeof it !== "object") {
      parts.push(typeof it === "string" ? JSON.stringify(it) : (it ?? "-"));
      return;
    }
    parts.push(it.kind);
    switch (it.kind) {
      case "void":
      case "null":
        break;
      case "symbol":
      case "primitive":
        parts.push(it.name);
        break;
      case "pair":
        value(it.head);
        value(it.tail);
        break;
      case "vector":
        values(it.cells);
        break;
      case "closure":
        code(it.code, it.environment);
        break;
      case "behavior":
        code(it.code, it.environment);
        break;
      case "pid":
      case "cell":
        parts.push(numberOf(it));
        break;
    }
  }

  /** Unlike a behavior value, a behavior in use also depends on its parameters. */
  function instance(behavior: Actor["behavior"]): void {
    value(behavior);
    for (const name of behavior?.code.parameters ?? []) value(lookUp(behavior?.environment, name));
  }

  function control(it: Control): void {
    parts.push(it.kind);
    switch (it.kind) {
      case "evaluate":
        code(it.code, it.environment);
        break;
      case "return":
        value(it.value);
        break;
      case "send":
        parts.push(it.at);
        values([it.target, ...it.values]);
        break;
      case "create":
        parts.push(it.at);
        instance(it.behavior);
        break;
      case "read":
        parts.push(it.at);
        value(it.cell);
        break;
      case "write":
        values([it.cell, it.value]);
        break;
      case "choose":
        parts.push(it.exhaustive);
        values(it.values);
        break;
      case "fail":
        parts.push(it.fault);
        break;
      case "terminate":
      case "idle":
      case "terminated":
      case "failed":
        break;
    }
  }

  function actor(it: Actor): void {
    control(it.control);
    instance(it.behavior);
    for (let frame = it.stack; frame; frame = frame.below) {
      parts.push("frame");
      code(frame.code, frame.environment);
      values(frame.values);
    }
    for (const message of it.mailbox) {
      parts.push("message", message.at);
      value(message.sender);
      values(message.values);
    }
  }

  const roots = [...state.actors].filter(([, it]) => isActive(it)).map(([pid]) => pid);
  for (const pid of roots.sort((a, b) => a.site.localeCompare(b.site))) numberOf(pid);

  const live: State = { actors: new Map(), store: new Map() };
  // The iterator also visits what is numbered along the way.
  for (const identity of numbers.keys()) {
    if (identity.kind === "cell") {
      const content = state.store.get(identity);
      parts.push(identity.mutable ? "variable" : "constant");
      value(content);
      if (content !== undefined) live.store.set(identity, content);
    } else {
      const it = state.actors.get(identity);
      if (!it) throw new Error("a reachable actor was collected");
      parts.push("actor", identity.site);
      actor(it);
      live.actors.set(identity, it);
    }
  }
  return parts.length > MAX_KEY_PARTS ? undefined : { key: parts.join(" "), state: live };
}
