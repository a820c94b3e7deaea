/** Loops, `switch` and `try`, with the jumps that leave them. */
import { ts } from "ts-morph";
import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import { constant, type Exit, type Lowering, UNDEFINED } from "./context.js";
import { lower, lowerEffect, lowerTest } from "./expressions.js";
import { assignTo, namesOf } from "./patterns.js";
import { declareAll, declareList, lowerDeclarations, lowerStatement } from "./statements.js";

/** The name of the statement that a plain `break` or `continue` means. */
const NEAREST = "";

function leaving(context: Lowering, exit: Exit, build: () => void): void {
  context.exits.push(exit);
  build();
  context.exits.pop();
}

export function breakable(context: Lowering, names: readonly string[], build: (end: number) => void): void {
  context.builder.labelled("block", (label) => leaving(context, { kind: "break", label, names }, () => build(label)));
}

/** A route is named by a text that no tag of a message can be. The first is that of an exception. */
const routeAt = (index: number): Atom => constant(`\0route ${index}`);

/** Emits `finish` after the finalizers of all statements from here out to `exits[depth]`. */
export function leave(context: Lowering, depth: number, at: ts.Node, finish: () => void): void {
  const exit = context.exits.findLast(({ kind }, index) => kind === "finally" && index >= depth);
  if (exit?.kind !== "finally") return void finish();
  context.assign(exit.route, routeAt(exit.routes.push(() => leave(context, depth, at, finish)) - 1), at);
  context.jump(exit.label);
}

export function lowerJump(context: Lowering, node: ts.BreakOrContinueStatement): void {
  const kind = ts.isBreakStatement(node) ? "break" : "continue";
  const name = node.label?.text ?? NEAREST;
  const depth = context.exits.findLastIndex((exit) => exit.kind === kind && exit.names.includes(name));
  const exit = context.exits[depth];
  if (exit) leave(context, depth, node, () => context.jump(exit.label));
}

interface Loop {
  readonly before?: () => Atom;
  readonly body: () => void;
  readonly step?: () => void;
  readonly after?: () => Atom;
}

function loop(context: Lowering, labels: readonly string[], { before, body, step, after }: Loop): void {
  const names = [NEAREST, ...labels];
  breakable(context, names, (end) => {
    const test = (condition?: () => Atom): void => {
      if (condition)
        context.when(
          condition(),
          () => {},
          () => context.jump(end),
        );
    };
    context.builder.labelled("loop", () => {
      test(before);
      context.builder.labelled("block", (label) => leaving(context, { kind: "continue", label, names }, body));
      step?.();
      test(after);
    });
  });
}

/** Loops over a cursor, and closes it if the loop is left early. `body` gets each item, and `next` asks for it. */
export function iterate(
  context: Lowering,
  cursor: Atom,
  at: ts.Node,
  labels: readonly string[],
  isAsync: boolean,
  body: (item: Atom) => void,
  next = (): Atom | undefined => (isAsync ? step(context, cursor, constant("next"), UNDEFINED, at, true) : undefined),
): void {
  const names = [NEAREST, ...labels];
  const rounds = (end: number): void =>
    context.builder.labelled("loop", () => {
      const answer = next();
      context.when(
        context.compute("advance", answer ? [cursor, answer] : [cursor], at),
        () => {},
        () => context.jump(end),
      );
      context.builder.labelled("block", (label) =>
        leaving(context, { kind: "continue", label, names }, () => body(context.compute("item", [cursor], at))),
      );
    });
  const close = (isThrowing: () => Atom): void => {
    const closed = context.compute("close", [cursor, isThrowing()], at);
    if (isAsync) context.perform("await", [closed], at);
  };
  breakable(context, names, (end) => withFinalizer(context, at, () => rounds(end), close));
}

export function step(
  context: Lowering,
  cursor: Atom,
  method: Atom,
  argument: Atom,
  at: ts.Node,
  isAsync: boolean,
): Atom {
  const answer = context.compute("step", [cursor, method, argument], at);
  return isAsync ? context.compute("await", [answer], at) : answer;
}

export function lowerLoop(context: Lowering, node: ts.IterationStatement, labels: readonly string[]): void {
  const body = (): void => lowerStatement(context, node.statement);
  if (ts.isWhileStatement(node)) loop(context, labels, { before: () => lowerTest(context, node.expression), body });
  else if (ts.isDoStatement(node)) loop(context, labels, { body, after: () => lowerTest(context, node.expression) });
  else if (ts.isForStatement(node)) context.scoped(() => lowerFor(context, node, labels, body));
  else if (ts.isForOfStatement(node) || ts.isForInStatement(node)) {
    const { initializer, expression } = node;
    const isAsync = ts.isForOfStatement(node) && node.awaitModifier !== undefined;
    const start = isAsync ? "iterate-async" : ts.isForOfStatement(node) ? "iterate" : "keys";
    const cursor = context.compute(start, [lower(context, expression)], expression, context.label(expression));
    iterate(context, cursor, expression, labels, isAsync, (item) =>
      context.scoped(() => {
        if (ts.isVariableDeclarationList(initializer)) declareList(context, initializer);
        const target = ts.isVariableDeclarationList(initializer) ? initializer.declarations[0]?.name : initializer;
        if (target) assignTo(context, target, () => item);
        body();
      }),
    );
  }
}

function lowerFor(context: Lowering, node: ts.ForStatement, labels: readonly string[], body: () => void): void {
  const { initializer, condition, incrementor } = node;
  if (initializer && ts.isVariableDeclarationList(initializer)) {
    declareList(context, initializer);
    lowerDeclarations(context, initializer);
  } else if (initializer) lowerEffect(context, initializer);
  const step = (): void => {
    for (const counter of context.innermost()) context.redeclare(counter, variable(counter), node);
    if (incrementor) lowerEffect(context, incrementor);
  };
  loop(context, labels, { before: condition && (() => lowerTest(context, condition)), body, step });
}

/** The cases are nested blocks, innermost first, so that each falls through to the next. */
export function lowerSwitch(context: Lowering, node: ts.SwitchStatement, labels: readonly string[]): void {
  const value = lower(context, node.expression);
  const { clauses } = node.caseBlock;
  const entries = new Map<ts.Node, number>();
  const nest = (count: number, end: number): void => {
    const clause = clauses[count - 1];
    if (clause) {
      context.builder.labelled("block", (label) => {
        entries.set(clause, label);
        nest(count - 1, end);
      });
      for (const statement of clause.statements) lowerStatement(context, statement);
      return;
    }
    for (const one of clauses.filter(ts.isCaseClause)) {
      const matches = context.compute("===", [value, lower(context, one.expression)], one.expression);
      context.when(matches, () => context.jump(entries.get(one) ?? end));
    }
    context.jump(entries.get(clauses.find(ts.isDefaultClause) ?? node) ?? end);
  };
  context.scoped(() => {
    declareAll(
      context,
      clauses.flatMap(({ statements }) => statements),
    );
    breakable(context, [NEAREST, ...labels], (end) => nest(clauses.length, end));
  });
}

export function lowerTry(context: Lowering, node: ts.TryStatement): void {
  const { builder } = context;
  const { tryBlock, catchClause, finallyBlock } = node;
  const attempt = (): void => {
    if (!catchClause) return void lowerStatement(context, tryBlock);
    const error = builder.variable();
    const body = builder.block(() => lowerStatement(context, tryBlock));
    const handler = builder.block(() =>
      context.scoped(() => {
        const name = catchClause.variableDeclaration?.name;
        for (const one of name ? namesOf(name) : []) context.declare(one, catchClause);
        if (name) assignTo(context, name, () => variable(error));
        lowerStatement(context, catchClause.block);
      }),
    );
    builder.add({ kind: "try", role: "catch", body, error, handler });
  };
  if (finallyBlock) withFinalizer(context, node, attempt, () => lowerStatement(context, finallyBlock));
  else attempt();
}

/** Emits `finalize` for every way out of `build`. It can ask whether that way is an exception. */
export function withFinalizer(
  context: Lowering,
  at: ts.Node,
  build: () => void,
  finalize: (isThrowing: () => Atom) => void,
): void {
  const { builder } = context;
  const [route, error] = [context.hold(constant(false), at), context.hold(UNDEFINED, at)];
  const routes = [(): void => context.perform("rethrow", [variable(error)], at)];
  const takes = (index: number): Atom => context.compute("===", [variable(route), routeAt(index)], at);
  builder.labelled("block", (label) => {
    const body = builder.block(() => leaving(context, { kind: "finally", label, route, routes }, build));
    const handler = builder.block(() => context.assign(route, routeAt(0), at));
    builder.add({ kind: "try", role: "finally", body, error, handler });
  });
  finalize(() => takes(0));
  for (const [index, follow] of routes.entries()) context.when(takes(index), follow);
}
