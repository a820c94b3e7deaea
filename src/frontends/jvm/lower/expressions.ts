/** Lowers an expression, and returns the atom that holds its value. */

import { literal, variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import { JvmClass } from "../../../ir/jvm/classes.js";
import type { Operation } from "../../../ir/jvm/operations.js";
import type { Constant, Expression } from "../../../ir/jvm/syntax.js";
import { classToMake, outerValueOf, typeOf } from "../names/inference.js";
import { declare, projectOf } from "../names/resolution.js";
import { lazyTypeOf } from "./arguments.js";
import { lowerBlock } from "./blocks.js";
import { allocate, construct, initialize, lowerCall } from "./calls.js";
import { type Context, NULL, primitive, UNIT } from "./context.js";
import { lowerCases, lowerLambda, lowerReference } from "./functions.js";
import { lowerJump, lowerTry, raise } from "./jumps.js";
import { eachLoop, lowerLoop } from "./loops.js";
import { catchAllOfChain, lowerMatch, lowerSwitch } from "./matches.js";
import { localValue, placeOf } from "./names.js";
import { lowerTest } from "./patterns.js";

type Of<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };

export function lower(context: Context, node: Expression, isUsed = true): Atom {
  const { scope } = context;
  const { span } = node;
  const all = (nodes: readonly Expression[]): Atom[] => nodes.map((one) => lower(context, one));
  switch (node.kind) {
    case "constant":
      return lowerConstant(context, node.constant, node);
    case "zero":
      return NULL;
    case "name":
    case "select":
    case "apply":
      return lowerCall(context, node, isUsed);
    case "this":
    case "super": {
      const named = scope.chain.find(({ own }) => own && own.name === node.qualifier && node.kind === "this")?.own;
      return context.instanceOf(named ?? context.around, span);
    }
    case "binary":
      return lowerBinary(context, node);
    case "unary": {
      const isOwn = projectOf(scope).directory.definesNot && typeOf(node.operand, scope)?.of.features("unary_!").length;
      if (node.operator === "!" && !isOwn) return context.dynamic("not", [lowerCondition(context, node.operand)], span);
      const operand = lower(context, node.operand);
      return context.host({ name: "operator", operator: `unary_${node.operator}` }, [operand], span);
    }
    case "assign":
      return lowerAssignment(context, node, isUsed);
    case "new":
      return lowerNew(context, node);
    case "array":
      return context.host(
        { name: node.items ? "array-of" : "array", type: scope.type(node.element) },
        all(node.items ?? node.sizes),
        span,
      );
    case "index":
      return placeOf(context, node).read();
    case "tuple":
      return tuple(context, all(node.items), node);
    case "interpolation": {
      const parts = all(node.parts);
      if (!/^(s|f|raw)$/.test(node.prefix)) return context.dynamic("unknown", [], span, node.prefix);
      const types = node.parts.map((part) => lazyTypeOf(context, part));
      const name = node.prefix === "f" ? "interpolate" : "text";
      return context.host({ name, declared: (index) => types[index]?.() }, parts, span);
    }
    case "lambda":
      return lowerLambda(context, node);
    case "cases":
      return lowerCases(context, node);
    case "reference":
      return lowerReference(context, node);
    case "class-of":
      return context.host({ name: "class-of", type: scope.type(node.type) }, [], span);
    case "is":
      return lowerTest(context, node.pattern, lower(context, node.value));
    case "cast":
      return lowerCast(context, node);
    case "block":
      return lowerBlock(context, node, isUsed);
    case "if":
      return promoted(context, node, lowerIf(context, node, isUsed, []), isUsed);
    case "match":
      return promoted(context, node, lowerMatch(context, node, isUsed), isUsed);
    case "switch":
      return promoted(context, node, lowerSwitch(context, node), node.givesValue);
    case "loop":
      return lowerLoop(context, node);
    case "each":
      return eachLoop(context, node);
    case "try":
      return lowerTry(context, node, isUsed);
    case "throw":
      return raise(context, lower(context, node.value), span);
    case "return":
    case "break":
    case "continue":
    case "yield":
      return lowerJump(context, node);
    case "assert": {
      const fail = (): void => {
        const message = node.message ? lower(context, node.message) : primitive("assertion failed");
        const error = context.make("java.lang.AssertionError", [context.host({ name: "text" }, [message], span)], span);
        if (!node.message) context.perform({ name: "native", primitive: "reword" }, [error], span);
        raise(context, error, span);
      };
      context.builder.branch(lowerCondition(context, node.test), () => {}, fail);
      return UNIT;
    }
    case "unparsed": {
      const locals = node.names.flatMap((name) => {
        const term = scope.term(name);
        return term?.kind === "local" ? localValue(context, term.local, span) : [];
      });
      return context.host({ name: "unparsed" }, [variable(context.self), ...locals], span);
    }
  }
}

/** A truth value. In Java it may have to be unboxed. */
export function lowerCondition(context: Context, node: Expression): Atom {
  const value = lower(context, node);
  if (context.isJava && !/^(constant|binary|unary|is)$/.test(node.kind))
    context.perform({ name: "native", primitive: "refuseNull" }, [value], node.span);
  return value;
}

function lowerCast(context: Context, { value, type: written, isAscription, span }: Of<"cast">): Atom {
  const [type, given] = [context.scope.type(written), lower(context, value)];
  if (isAscription) return context.host({ name: "coerce", type }, [given], span);
  if (context.isJava && type.isPrimitive) context.perform({ name: "native", primitive: "refuseNull" }, [given], span);
  return context.host({ name: "cast", type, declared: lazyTypeOf(context, value) }, [given], span);
}

/** The branches of a conditional give numbers of one type, which in Java is unboxed if any of them is. */
function promoted(context: Context, node: Expression, value: Atom, isUsed: boolean): Atom {
  const type = isUsed && !context.scope.file.isLibrary ? typeOf(node, context.scope) : undefined;
  return type?.isPrimitive && (type.isWide || context.isJava) ? context.coerce(value, type, node.span) : value;
}

/** The operation of one of Java's operators. */
function operation(context: Context, operator: string, operands: readonly Expression[]): Operation {
  const types = operands.map((operand) => lazyTypeOf(context, operand));
  return { name: "operator", operator, declared: (index) => types[index]?.() };
}

export function tuple(context: Context, items: readonly Atom[], { span }: Pick<Expression, "span">): Atom {
  return context.host({ name: "native", primitive: "tuple" }, items, span);
}

function lowerConstant(context: Context, constant: Constant, { span }: Expression): Atom {
  switch (constant.type) {
    case "null":
      return NULL;
    case "unit":
      return UNIT;
    case "long":
      return literal({ kind: "integer", value: constant.value });
    case "string":
      if (constant.isSymbol) context.assume("a symbol is not printed, nor compared with a text", span);
      return primitive(constant.value);
    case "int":
    case "boolean":
      return primitive(constant.value);
    default:
      return context.host({ name: "constant", constant }, [], span);
  }
}

function lowerBinary(context: Context, { operator, left, right, span }: Of<"binary">): Atom {
  const first = (operator === "&&" || operator === "||" ? lowerCondition : lower)(context, left);
  if (operator === "&&")
    return context.either(
      first,
      () => lowerCondition(context, right),
      () => primitive(false),
      span,
    );
  if (operator === "||")
    return context.either(
      first,
      () => primitive(true),
      () => lowerCondition(context, right),
      span,
    );
  // A string that is null is still joined, and the value alone does not say that it is one.
  const isText = (node: Expression): boolean =>
    node.kind !== "binary" && typeOf(node, context.scope)?.scalar === "String";
  if (operator === "+" && (isText(left) || isText(right)))
    return context.host({ name: "text" }, [first, lower(context, right)], span);
  const name = operator === "==" ? "eq" : operator === "!=" ? "ne" : operator;
  return context.host(operation(context, name, [left, right]), [first, lower(context, right)], span);
}

function lowerAssignment(
  context: Context,
  { target, operator, value, givesOld, isList, span }: Of<"assign">,
  isUsed: boolean,
): Atom {
  const place = placeOf(context, target);
  if (operator === undefined) {
    // An array does not know the type of its items, and the value of an assignment has the type of its target.
    const type = context.isJava && (isUsed || target.kind === "index") ? typeOf(target, context.scope) : undefined;
    const given = context.coerce(lower(context, value), type?.scalar && type, span);
    // Java's arrays are covariant, so one of a class that has subclasses may take fewer items than its type says.
    if (context.isJava && target.kind === "index" && !type?.scalar && !type?.of.isLeaf)
      context.assume("an array is given only items of the class that it was made for", span);
    place.write(given);
    return context.isJava ? given : UNIT;
  }
  const old = place.read();
  const given = (isList && value.kind === "tuple" ? value.items : [value]).map((item) => lower(context, item));
  if (context.isJava) {
    const isText = operator === "+" && typeOf(target, context.scope)?.scalar === "String";
    const result = context.host(
      isText ? { name: "text" } : operation(context, `${operator}=`, [target, value]),
      [old, ...given],
      span,
    );
    place.write(result);
    return givesOld ? old : result;
  }
  const [receiver, declared] = [lazyTypeOf(context, target), isList ? undefined : lazyTypeOf(context, value)];
  const send = (method: string): Atom =>
    context.host(
      { name: "call", method, signature: { lists: [given.length], receiver, declared } },
      [old, ...given],
      span,
      method,
    );
  const grow = (): Atom => send(`${operator}=`);
  if (place.isFixed) return grow();
  const replace = (): Atom => {
    place.write(send(operator));
    return UNIT;
  };
  return context.either(context.host({ name: "grows" }, [old], span), grow, replace, span);
}

/** A message that the library model spells out is written for our reports, and is not the real one. */
function isWording(node: Expression | undefined): boolean {
  if (node?.kind === "apply" && node.isInfix && node.callee.kind === "select")
    return isWording(node.callee.target) || isWording(node.args[0]?.value);
  return node?.kind === "constant" && node.constant.type === "string";
}

function lowerNew(context: Context, node: Of<"new">): Atom {
  const { parent, anonymous, span } = node;
  const outer = outerValueOf(node, context.scope);
  if (!anonymous) {
    const type = classToMake(node, context.scope);
    const made = construct(context, type, parent.args, node, outer && lower(context, outer));
    if (context.scope.file.isLibrary && type.of.isKind("Throwable") && isWording(parent.args[0]?.[0]?.value))
      context.perform({ name: "native", primitive: "reword" }, [made], span);
    return made;
  }
  const name = parent.type.path.at(-1) ?? "";
  const type = new JvmClass({ ...anonymous, name }, context.scope);
  declare(type.scope, anonymous.members);
  return initialize(context, allocate(context, type.type, node), type, [], span);
}

/** `earlier` are the tests of the branches that this one is the `else` of. */
function lowerIf(context: Context, node: Of<"if">, isUsed: boolean, earlier: readonly Expression[]): Atom {
  const { test, consequent, alternative, span } = node;
  const tests = [...earlier, test];
  const otherwise = (): Atom => {
    if (alternative?.kind === "if") return lowerIf(context, alternative, isUsed, tests);
    if (!alternative) return UNIT;
    catchAllOfChain(context, tests);
    return lower(context, alternative, isUsed);
  };
  return context.either(lowerCondition(context, test), () => lower(context, consequent, isUsed), otherwise, span);
}
