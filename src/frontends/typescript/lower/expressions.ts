import { ts } from "ts-morph";
import { literal, variable } from "../../../ir/builder.js";
import type { BinaryName, UnaryName } from "../../../ir/dynamic.js";
import type { Atom, Variable } from "../../../ir/ir.js";
import { isAccess, lowerChain, lowerJsx, lowerNew, lowerOptionalDelete, lowerTagged } from "./calls.js";
import { lowerClass, precedesSuper } from "./classes.js";
import { constant, keyNamed, type Lowering, UNDEFINED, unwrap } from "./context.js";
import { lowerFunction } from "./functions.js";
import { iterate, step } from "./loops.js";
import { assignTo, referenceTo, silence } from "./patterns.js";

const Kind = ts.SyntaxKind;
const UNARY = new Map<ts.SyntaxKind, UnaryName>([
  [Kind.ExclamationToken, "not"],
  [Kind.MinusToken, "negate"],
  [Kind.PlusToken, "to-number"],
  [Kind.TildeToken, "complement"],
]);

/** Emits the code of an expression. `name` is what a function or class without a name is called. */
export function lower(context: Lowering, expression: ts.Expression, name?: string): Atom {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) {
    context.checkDeclared(node);
    return context.read(node.text, node);
  }
  if (ts.isStringLiteralLike(node)) return constant(node.text);
  if (ts.isNumericLiteral(node)) return constant(Number(node.text));
  if (ts.isBigIntLiteral(node)) return literal({ kind: "integer", value: BigInt(node.text.slice(0, -1)) });
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node) || ts.isCallExpression(node)) {
    return lowerChain(context, node);
  }
  if (ts.isBinaryExpression(node)) return lowerBinary(context, node);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return lowerFunction(context, node, name);
  if (ts.isObjectLiteralExpression(node)) return lowerObject(context, node);
  if (ts.isArrayLiteralExpression(node)) return lowerArray(context, node.elements, node);
  if (ts.isConditionalExpression(node)) {
    const result = context.builder.variable();
    const branch = (arm: ts.Expression) => () => context.assign(result, lower(context, arm), arm);
    context.when(lowerTest(context, node.condition), branch(node.whenTrue), branch(node.whenFalse));
    return variable(result);
  }
  if (ts.isTemplateExpression(node)) {
    return node.templateSpans.reduce((text, span) => {
      const part = context.compute("to-text", [lower(context, span.expression)], span.expression);
      return context.compute("+", [context.compute("+", [text, part], node), constant(span.literal.text)], node);
    }, constant(node.head.text));
  }
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return lowerUnary(context, node);
  if (ts.isNewExpression(node)) return lowerNew(context, node);
  if (ts.isClassExpression(node)) return lowerClass(context, node, name);
  if (ts.isAwaitExpression(node)) return context.compute("await", [lower(context, node.expression)], node);
  if (ts.isYieldExpression(node)) return lowerYield(context, node);
  if (ts.isTypeOfExpression(node)) return context.compute("typeof", [lower(context, node.expression)], node);
  if (ts.isVoidExpression(node)) {
    lowerEffect(context, node.expression);
    return UNDEFINED;
  }
  if (ts.isDeleteExpression(node)) {
    const target = unwrap(node.expression);
    if (ts.isOptionalChain(target) && isAccess(target)) return lowerOptionalDelete(context, target);
    const { operands } = referenceTo(context, target);
    const label = isAccess(target) ? context.label(target.expression) : undefined;
    return operands ? context.compute("delete", [...operands, ...silence(node)], node, label) : constant(true);
  }
  if (ts.isRegularExpressionLiteral(node)) {
    const end = node.text.lastIndexOf("/");
    return context.compute("pattern", [constant(node.text.slice(1, end)), constant(node.text.slice(end + 1))], node);
  }
  if (ts.isTaggedTemplateExpression(node)) return lowerTagged(context, node);
  if (ts.isJsxElement(node) || ts.isJsxSelfClosingElement(node) || ts.isJsxFragment(node)) {
    return lowerJsx(context, node);
  }
  if (ts.isPrivateIdentifier(node)) return keyNamed(node);
  if (ts.isOmittedExpression(node)) return UNDEFINED;
  if (node.kind === Kind.ThisKeyword) {
    if (precedesSuper(node)) context.ensure(UNDEFINED, "ReferenceError", "this is used before super is called", node);
    return context.read("this", node);
  }
  if (node.kind === Kind.NullKeyword) return literal({ kind: "empty" });
  if (node.kind === Kind.TrueKeyword || node.kind === Kind.FalseKeyword) {
    return constant(node.kind === Kind.TrueKeyword);
  }
  if (ts.isMetaProperty(node) && node.name.text === "meta") return context.read("import.meta", node);
  return context.compute("unknown", [], node, context.label(node));
}

/** Emits an expression whose value is not used. */
export function lowerEffect(context: Lowering, expression: ts.Expression): void {
  const node = unwrap(expression);
  if (ts.isCallExpression(node)) lowerChain(context, node, true);
  else lower(context, node);
}

/** Emits an expression of which only the truth counts, so that each of its tests is a branch of its own. */
export function lowerTest(context: Lowering, expression: ts.Expression): Atom {
  const node = unwrap(expression);
  const isAnd = ts.isBinaryExpression(node) && node.operatorToken.kind === Kind.AmpersandAmpersandToken;
  const isOr = ts.isBinaryExpression(node) && node.operatorToken.kind === Kind.BarBarToken;
  const isNot = ts.isPrefixUnaryExpression(node) && node.operator === Kind.ExclamationToken;
  if (!isAnd && !isOr && !isNot) return lower(context, node);
  const result = context.builder.variable();
  const give = (value: () => Atom) => () => context.assign(result, value(), node);
  const [yes, no] = [give(() => constant(true)), give(() => constant(false))];
  if (isNot) context.when(lowerTest(context, node.operand), no, yes);
  else if (ts.isBinaryExpression(node)) {
    const right = (): void => context.when(lowerTest(context, node.right), yes, no);
    context.when(lowerTest(context, node.left), isAnd ? right : yes, isAnd ? no : right);
  }
  return variable(result);
}

function lowerUnary(context: Lowering, node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression): Atom {
  const name = UNARY.get(node.operator);
  if (name) return context.compute(name, [lower(context, node.operand)], node);
  const reference = referenceTo(context, node.operand);
  const before = context.compute("to-number", [reference.read()], node);
  const after = context.compute(node.operator === Kind.PlusPlusToken ? "increment" : "decrement", [before], node);
  reference.write(after);
  return ts.isPrefixUnaryExpression(node) ? after : before;
}

function lowerBinary(context: Lowering, node: ts.BinaryExpression): Atom {
  const { left, right, operatorToken } = node;
  const token = ts.tokenToString(operatorToken.kind) ?? "";
  if (token === ",") {
    lowerEffect(context, left);
    return lower(context, right);
  }
  if (token === "=") return assignTo(context, left, () => lower(context, right, context.label(left)));
  const assigns = operatorToken.kind >= Kind.FirstAssignment && operatorToken.kind <= Kind.LastAssignment;
  const operator = assigns ? token.slice(0, -1) : token;
  const reference = assigns ? referenceTo(context, left) : undefined;
  const first = reference ? reference.read() : lower(context, left);
  if (operator === "&&" || operator === "||" || operator === "??") {
    const result = context.hold(first, node);
    const second = (): void => {
      context.assign(result, lower(context, right), node);
      reference?.write(variable(result));
    };
    const decide = (): void => {
      if (operator === "||") context.when(first, () => {}, second);
      else context.when(operator === "&&" ? first : context.compute("nullish", [first], left), second);
    };
    if (assigns || !isPlain(right)) decide();
    else context.when(context.compute("opaque", [first], left), () => joinUnknown(context, result, node), decide);
    return variable(result);
  }
  const negated = operator === "!==" || operator === "!=";
  const name = (negated ? `=${operator.slice(1)}` : operator) as BinaryName;
  const result = context.compute(name, [first, lower(context, right)], node);
  reference?.write(result);
  return negated ? context.compute("not", [result], node) : result;
}

function joinUnknown(context: Lowering, result: Variable, node: ts.Node): void {
  context.assign(result, context.compute("unknown", [variable(result)], node), node);
}

/** A value that an unknown can stand for without losing anything: a literal with no code and no references. */
function isPlain(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.length === 0;
  if (ts.isObjectLiteralExpression(node)) return node.properties.length === 0;
  if (ts.isIdentifier(node)) return node.text === "undefined";
  return ts.isLiteralExpression(node) || [Kind.NullKeyword, Kind.TrueKeyword, Kind.FalseKeyword].includes(node.kind);
}

const isInAsyncGenerator = ({ within }: Lowering): boolean => within.at(-1)?.suspends === "async-generator";

/** An async generator awaits what it yields and what it returns. */
export function awaitIfAsyncGenerator(context: Lowering, value: Atom, at: ts.Node): Atom {
  return isInAsyncGenerator(context) ? context.compute("await", [value], at) : value;
}

function lowerYield(context: Lowering, node: ts.YieldExpression): Atom {
  const { builder } = context;
  const value = node.expression ? lower(context, node.expression) : UNDEFINED;
  if (!node.asteriskToken) return context.compute("yield", [awaitIfAsyncGenerator(context, value, node)], node);
  const isAsync = isInAsyncGenerator(context);
  const cursor = context.compute(isAsync ? "iterate-async" : "iterate", [value], node);
  // What the generator is resumed with, or is thrown, is passed on to the inner one.
  const [method, received] = [context.hold(constant("next"), node), context.hold(UNDEFINED, node)];
  const pass = (item: Atom): void => {
    context.assign(method, constant("next"), node);
    const body = builder.block(() => context.assign(received, context.compute("yield", [item], node), node));
    const handler = builder.block(() => context.assign(method, constant("throw"), node));
    builder.add({ kind: "try", role: "catch", body, error: received, handler });
  };
  const next = (): Atom => step(context, cursor, variable(method), variable(received), node, isAsync);
  iterate(context, cursor, node, [], isAsync, pass, next);
  return context.compute("item", [cursor], node);
}

export function lowerArray(context: Lowering, elements: readonly ts.Expression[], node: ts.Node): Atom {
  const spreadAt = elements.findIndex(ts.isSpreadElement);
  const leading = spreadAt < 0 ? elements : elements.slice(0, spreadAt);
  const items = leading.map((element) => lower(context, element));
  const array = context.compute("array", items, node);
  for (const [index, element] of leading.entries())
    if (ts.isOmittedExpression(element)) context.perform("delete", [array, constant(index)], node);
  for (const element of elements.slice(leading.length)) {
    if (ts.isSpreadElement(element))
      context.perform("append-all", [array, lower(context, element.expression)], element);
    else context.perform("append", [array, lower(context, element)], element);
  }
  return array;
}

export function lowerKey(context: Lowering, name: ts.PropertyName): Atom {
  return ts.isComputedPropertyName(name) ? lower(context, name.expression) : keyNamed(name);
}

function lowerObject(context: Lowering, node: ts.ObjectLiteralExpression): Atom {
  const entries: Atom[] = [];
  let object: Atom | undefined;
  const made = (): Atom => (object ??= context.compute("object", entries, context.origin(node)));
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      context.perform("merge", [made(), lower(context, property.expression)], property);
      continue;
    }
    const key = lowerKey(context, property.name);
    const name = context.label(property.name);
    const value = ts.isPropertyAssignment(property)
      ? lower(context, property.initializer, name)
      : ts.isShorthandPropertyAssignment(property)
        ? lower(context, property.name)
        : lowerFunction(context, property, name);
    if (ts.isAccessor(property)) {
      context.perform(ts.isGetAccessor(property) ? "define-getter" : "define-setter", [made(), key, value], property);
    } else if (ts.isPropertyAssignment(property) && name === "__proto__")
      context.perform("set", [made(), key, value], property);
    else if (object) context.perform("define", [object, key, value], property);
    else entries.push(key, value);
  }
  return made();
}
