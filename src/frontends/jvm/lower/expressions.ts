/** Lowers an expression, and returns the atom that holds its value. */

import { literal, variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import { arithmeticType, classToMake, outerValueOf, typeOf } from "../names/inference.js";
import { JvmClass } from "../names/symbols.js";
import type { Constant, Expression } from "../syntax.js";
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
      const operand = lower(context, node.operand);
      if (node.operator === "!") return context.dynamic("not", [operand], span);
      return context.host({ name: "operator", operator: `unary_${node.operator}` }, [operand], span);
    }
    case "assign":
      return lowerAssignment(context, node);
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
      return context.host({ name: node.prefix === "f" ? "interpolate" : "text" }, parts, span);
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
      return context.host(
        { name: node.isAscription ? "coerce" : "cast", type: scope.type(node.type) },
        [lower(context, node.value)],
        span,
      );
    case "block":
      return lowerBlock(context, node, isUsed);
    case "if":
      return lowerIf(context, node, isUsed, []);
    case "match":
      return lowerMatch(context, node, isUsed);
    case "switch":
      return lowerSwitch(context, node);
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
        raise(
          context,
          context.make("java.lang.AssertionError", [context.host({ name: "text" }, [message], span)], span),
          span,
        );
      };
      context.builder.branch(lower(context, node.test), () => {}, fail);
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
    case "int":
    case "string":
    case "boolean":
      return primitive(constant.value);
    default:
      return context.host({ name: "constant", constant }, [], span);
  }
}

function lowerBinary(context: Context, { operator, left, right, span }: Of<"binary">): Atom {
  const first = lower(context, left);
  if (operator === "&&")
    return context.either(
      first,
      () => lower(context, right),
      () => primitive(false),
      span,
    );
  if (operator === "||")
    return context.either(
      first,
      () => primitive(true),
      () => lower(context, right),
      span,
    );
  // A string that is null is still joined, and the value alone does not say that it is one.
  const isText = (node: Expression): boolean =>
    node.kind !== "binary" && typeOf(node, context.scope)?.scalar === "String";
  if (operator === "+" && (isText(left) || isText(right)))
    return context.host({ name: "text" }, [first, lower(context, right)], span);
  const name = operator === "==" ? "eq" : operator === "!=" ? "ne" : operator;
  return context.host({ name: "operator", operator: name }, [first, lower(context, right)], span);
}

function lowerAssignment(context: Context, { target, operator, value, givesOld, isList, span }: Of<"assign">): Atom {
  const place = placeOf(context, target);
  if (operator === undefined) {
    const given = lower(context, value);
    place.write(given);
    return context.isJava ? given : UNIT;
  }
  const old = place.read();
  const given = (isList && value.kind === "tuple" ? value.items : [value]).map((item) => lower(context, item));
  if (context.isJava) {
    const isText = operator === "+" && typeOf(target, context.scope)?.scalar === "String";
    const result = context.host(
      isText ? { name: "text" } : { name: "operator", operator: `${operator}=` },
      [old, ...given],
      span,
    );
    place.write(result);
    return givesOld ? old : result;
  }
  const receiver = lazyTypeOf(context, target);
  const send = (method: string): Atom =>
    context.host(
      { name: "call", method, signature: { lists: [given.length], receiver } },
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

function lowerNew(context: Context, node: Of<"new">): Atom {
  const { parent, anonymous, span } = node;
  const outer = outerValueOf(node, context.scope);
  if (!anonymous)
    return construct(context, classToMake(node, context.scope), parent.args, node, outer && lower(context, outer));
  const name = parent.type.path.at(-1) ?? "";
  const type = new JvmClass({ ...anonymous, name }, context.scope);
  type.scope.declare(anonymous.members);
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
  const value = context.either(lower(context, test), () => lower(context, consequent, isUsed), otherwise, span);
  const isNumeric = isUsed && alternative && !context.scope.file.isLibrary;
  const type = isNumeric ? arithmeticType([consequent, alternative], context.scope) : undefined;
  return type?.isWide ? context.host({ name: "coerce", type }, [value], span) : value;
}
