import type { Position } from "./reader.js";

/** `id` names the node in a state's key, and `free` lists the names that it can look up. */
export type Expression = Form & { id: number; at: Position; free: string[] };

export type Form =
  | { kind: "constant"; value: Value }
  | { kind: "variable"; name: string }
  | { kind: "lambda"; parameters: string[]; body: Expression }
  | { kind: "actor"; parameters: string[]; handlers: Handler[] }
  | { kind: "scope"; names: string[]; body: Expression }
  | { kind: "if"; test: Expression; yes: Expression; no: Expression }
  | { kind: "sequence"; first: Expression; rest: Expression }
  | { kind: "call" | "create" | "become" | "terminate" | "error"; operands: Expression[] }
  | { kind: "send"; tag: string; operands: Expression[] }
  | { kind: "set!" | "define"; name: string; operands: Expression[] };

export type Handler = { at: Position; tag: string; parameters: string[]; body: Expression };

/** A form that evaluates all its operands, left to right, and then acts. */
export type Strict = Extract<Expression, { operands: Expression[] }>;

export type Value =
  | number
  | boolean
  | string
  | { kind: "void" | "null" }
  | { kind: "symbol"; name: string }
  | { kind: "primitive"; name: string }
  | { kind: "pair"; head: Value; tail: Value }
  | { kind: "vector"; cells: Cell[] }
  | { kind: "closure"; code: Extract<Expression, { kind: "lambda" }>; environment: Environment }
  | Behavior
  | Pid;

export type Behavior = {
  kind: "behavior";
  code: Extract<Expression, { kind: "actor" }>;
  environment: Environment;
};

/** Pids and cells are allocated once and never copied, so the object is the identity. */
export type Pid = { kind: "pid"; site: Position };

/** A cell that is not mutable is written once, by its definition. */
export type Cell = { kind: "cell"; mutable: boolean };

export type Environment = { name: string; binding: Value | Cell; outer: Environment } | undefined;

/** `values` holds the operands that are done. */
export type Frame = {
  code: Strict | Extract<Expression, { kind: "if" | "sequence" }>;
  environment: Environment;
  values: Value[];
  below: Frame | undefined;
};

/** What an actor does next. Every kind but the first two waits for the scheduler. */
export type Control =
  | { kind: "evaluate"; code: Expression; environment: Environment }
  | { kind: "return"; value: Value }
  | { kind: "send"; at: Position; target: Pid; tag: string; values: Value[] }
  | { kind: "create"; at: Position; behavior: Behavior }
  | { kind: "read"; at: Position; cell: Cell }
  | { kind: "write"; cell: Cell; value: Value }
  | { kind: "choose"; values: Value[]; exhaustive: boolean }
  | { kind: "fail"; fault: string }
  | { kind: "terminate" | "idle" | "terminated" | "failed" };

/** `sender` is kept only where the delivery order depends on it. */
export type Message = { at: Position; tag: string; values: Value[]; sender: Pid | undefined };

/** The environment of `behavior` already binds its parameters. Main has no behavior. */
export type Actor = {
  control: Control;
  stack: Frame | undefined;
  behavior: Behavior | undefined;
  mailbox: Message[];
};

/** A cell that is missing from the store awaits its definition. */
export type Store = Map<Cell, Value>;

export type State = { actors: Map<Pid, Actor>; store: Store };

export const VOID: Value = { kind: "void" };
export const NULL: Value = { kind: "null" };

type Boxed = Extract<Value | Cell, object>;

export function is<Kind extends Boxed["kind"]>(
  kind: Kind,
  value: Value | Cell | undefined,
): value is Boxed & { kind: Kind } {
  return typeof value === "object" && value.kind === kind;
}

export function listOf(values: Value[], end = NULL): Value {
  return values.reduceRight((tail, head) => ({ kind: "pair", head, tail }), end);
}

export function lookUp(environment: Environment, name: string): Value | Cell | undefined {
  for (let link = environment; link; link = link.outer) if (link.name === name) return link.binding;
  return undefined;
}

export const returning = (value: Value): Control => ({ kind: "return", value });

export const crash = (at: Position): Control => ({ kind: "fail", fault: `reachable-error@${at}` });
