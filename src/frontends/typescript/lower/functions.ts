import { ts } from "ts-morph";
import { variable } from "../../../ir/builder.js";
import type { Atom, Procedure } from "../../../ir/ir.js";
import type { Location } from "../../../support/location.js";
import { earlyUseOfParameter, isStrict } from "./bindings.js";
import { hasModifier, type Lowering, spanOf, UNDEFINED } from "./context.js";
import { lower } from "./expressions.js";
import { assignTo, namesOf, orDefault } from "./patterns.js";
import { hoistVariables, lowerStatements } from "./statements.js";

/** Builds the body of a procedure in a scope of its own. With `hasThis`, it binds its own `this`. */
export function define(
  context: Lowering,
  procedure: Procedure,
  at: ts.Node,
  hasThis: boolean,
  build: () => void,
): Atom {
  const { exits, builder } = context;
  context.exits = [];
  context.within.push(procedure);
  procedure.body = builder.block(() =>
    context.scoped(() => {
      if (hasThis) {
        procedure.receiver = builder.variable();
        const given = variable(procedure.receiver);
        const isLoose = !isStrict(at) && /\bthis\b/.test(at.getText(context.source));
        context.declare("this", at, isLoose ? context.compute("loose-this", [given], at) : given);
      }
      build();
      builder.add({ kind: "return", value: UNDEFINED, bare: endOf(context, at) });
    }),
  );
  context.within.pop();
  context.exits = exits;
  return { kind: "procedure", procedure };
}

function endOf(context: Lowering, node: ts.Node): Location {
  return spanOf(context.file, context.source, Math.max(0, node.end - 1), node.end);
}

/** `prologue` is emitted once the parameters are bound. */
export function lowerFunction(
  context: Lowering,
  node: ts.FunctionLikeDeclaration,
  givenName = "function",
  prologue?: () => void,
): Atom {
  const ownName = ts.isFunctionExpression(node) ? node.name?.text : undefined;
  if (ownName === undefined) return lowerCode(context, node, givenName, prologue);
  return context.scoped(() => {
    const self = context.declare(ownName, node);
    context.bindings.set(self, { isConstant: isStrict(node) });
    context.assign(self, lowerCode(context, node, ownName), node);
    return context.read(ownName, node);
  });
}

function lowerCode(context: Lowering, node: ts.FunctionLikeDeclaration, name: string, prologue?: () => void): Atom {
  const { builder } = context;
  const { body } = node;
  const isArrow = ts.isArrowFunction(node);
  const declared = node.parameters.filter((one) => !ts.isIdentifier(one.name) || one.name.text !== "this");
  // A function that reads `arguments` takes them all as one array.
  const takesAll = !isArrow && body !== undefined && mentionsArguments(context, body);
  const fixed = takesAll ? [] : declared.filter((one) => !one.dotDotDotToken).map(() => builder.variable());
  const rest = takesAll || fixed.length < declared.length ? builder.variable() : undefined;
  const procedure = builder.procedure(name, context.origin(node), fixed, rest);
  const isAsync = hasModifier(node, ts.SyntaxKind.AsyncKeyword);
  if (node.asteriskToken) procedure.suspends = isAsync ? "async-generator" : "generator";
  else if (isAsync) procedure.suspends = "async";

  const code = define(context, procedure, node, !isArrow, () => {
    const all = rest ? variable(rest) : UNDEFINED;
    const cursor = takesAll ? context.compute("iterate", [all], node) : undefined;
    if (takesAll) context.declare("arguments", node, all);
    if (takesAll) context.assume("`arguments` is used like an array, and changes no parameter", node);
    for (const parameter of declared) declareParameter(context, parameter);
    if (node.asteriskToken && declared.some((one) => one.initializer || !ts.isIdentifier(one.name)))
      context.assume("the defaults and patterns of a generator's parameters can wait for its first step", node);
    for (const [index, parameter] of declared.entries()) {
      const own = fixed[index];
      if (cursor && !parameter.dotDotDotToken) context.perform("advance", [cursor], parameter);
      const take = parameter.dotDotDotToken ? "remainder" : "item";
      const given = cursor ? context.compute(take, [cursor], parameter) : own ? variable(own) : all;
      assignTo(context, parameter.name, () => orDefault(context, given, parameter.initializer));
    }
    prologue?.();
    if (body && ts.isBlock(body)) {
      hoistVariables(context, body);
      lowerStatements(context, body.statements);
    } else if (body) builder.return(lower(context, body));
  });
  // Each evaluation of the atom would make another closure.
  return variable(context.hold(code, node));
}

/** The default of an earlier parameter may use it too early. */
function declareParameter(context: Lowering, parameter: ts.ParameterDeclaration): void {
  const hasDefaults = parameter.parent.parameters.some(({ initializer, pos }) => initializer && pos <= parameter.pos);
  for (const name of namesOf(parameter.name)) {
    const isEarly = hasDefaults ? earlyUseOfParameter(context.source, name, parameter) : undefined;
    const flag = isEarly && context.declare(`${name} is initialized`, parameter);
    context.bindings.set(context.declare(name, parameter), { isConstant: false, flag, isEarly });
  }
}

function mentionsArguments(context: Lowering, body: ts.Node): boolean {
  const visit = (node: ts.Node): boolean => {
    if (ts.isIdentifier(node)) return node.text === "arguments";
    return (ts.isArrowFunction(node) || !ts.isFunctionLike(node)) && ts.forEachChild(node, visit) === true;
  };
  return context.source.text.slice(body.pos, body.end).includes("arguments") && visit(body);
}
