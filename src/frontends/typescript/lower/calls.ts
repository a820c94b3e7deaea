/** Calls, property accesses and the optional chains that they form. */
import { ts } from "ts-morph";
import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import type { Location } from "../../../support/location.js";
import { constant, keyNamed, type Lowering, requiredBy, UNDEFINED, unwrap } from "./context.js";
import { lower, lowerArray } from "./expressions.js";
import { silence } from "./patterns.js";

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;
type Link = Access | ts.CallExpression;

export function isAccess(node: ts.Node): node is Access {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function keyOf(context: Lowering, node: Access): Atom {
  return ts.isPropertyAccessExpression(node) ? keyNamed(node.name) : lower(context, node.argumentExpression);
}

export function lowerChain(context: Lowering, node: Link, discarded = false): Atom {
  if (!ts.isOptionalChain(node)) return new Chain(context, undefined).link(node, discarded);
  const result = context.hold(UNDEFINED, node);
  context.builder.labelled("block", (label) => {
    context.assign(result, new Chain(context, label).link(node, discarded), node);
  });
  return variable(result);
}

export function lowerOptionalDelete(context: Lowering, node: Access): Atom {
  context.builder.labelled("block", (label) => new Chain(context, label).delete(node));
  return constant(true);
}

class Chain {
  constructor(
    private readonly context: Lowering,
    private readonly end: number | undefined,
  ) {}

  link(node: Link, discarded = false): Atom {
    return ts.isCallExpression(node) ? this.call(node, discarded) : this.access(node).value;
  }

  delete(node: Access): void {
    const { context } = this;
    const object = this.operand(node.expression);
    this.guard(node, object);
    context.perform("delete", [object, keyOf(context, node), ...silence(node)], node, context.label(node.expression));
  }

  private operand(expression: ts.Expression): Atom {
    const node = unwrap(expression);
    const continues = this.end !== undefined && ts.isOptionalChain(node) && !ts.isParenthesizedExpression(expression);
    return continues && (isAccess(node) || ts.isCallExpression(node)) ? this.link(node) : lower(this.context, node);
  }

  /** A chain goes on through an unknown, since its unknown result covers `undefined` too. */
  private guard(node: Link, value: Atom): void {
    const { context, end } = this;
    if (!node.questionDotToken || end === undefined) return;
    const test = (): void => context.when(context.compute("nullish", [value], node), () => context.jump(end));
    context.when(context.compute("opaque", [value], node, "?."), () => {}, test);
  }

  access(node: Access): { receiver: Atom; value: Atom } {
    const { context } = this;
    // Whether there is a window is not known, but what it has are the globals.
    const owner = ts.isIdentifier(node.expression) ? node.expression.text : "";
    if (/^(window|globalThis|global)$/.test(owner) && !context.lookup(owner) && ts.isPropertyAccessExpression(node)) {
      return {
        receiver: UNDEFINED,
        value: context.compute("global", [constant(node.name.text)], node, node.name.text),
      };
    }
    const isSuper = node.expression.kind === ts.SyntaxKind.SuperKeyword;
    const object = isSuper ? context.read("super", node) : this.operand(node.expression);
    this.guard(node, object);
    const receiver = isSuper ? context.read("this", node) : object;
    const operands = [object, keyOf(context, node), ...(isSuper ? [receiver] : [])];
    return { receiver, value: context.compute("get", operands, node, context.label(node.expression)) };
  }

  private call(node: ts.CallExpression, discarded: boolean): Atom {
    const { context } = this;
    const callee = unwrap(node.expression);
    const specifier = requiredBy(node);
    if (specifier !== undefined && !context.lookup("require")) {
      return context.compute("require", [constant(specifier)], node, specifier);
    }
    if (ts.isIdentifier(callee) && callee.text === "eval" && !context.lookup("eval"))
      context.assume("the code that eval runs uses none of the program's variables", node);
    if (callee.kind === ts.SyntaxKind.ImportKeyword) {
      const module = context.compute("import", [lower(context, node.arguments[0] ?? callee), constant("*")], node);
      const promise = context.compute("global", [constant("Promise")], node);
      const resolve = context.compute("get", [promise, constant("resolve")], node);
      return context.compute("invoke", [resolve, promise, module], node);
    }
    if (callee.kind === ts.SyntaxKind.SuperKeyword) {
      const operands = [context.read("extends", node), context.read("this", node)];
      emitCall(context, "initialize", operands, node, context.span(node), true);
      context.afterSuper?.();
      return context.read("this", node);
    }
    const { receiver, value } = isAccess(callee)
      ? this.access(callee)
      : { receiver: UNDEFINED, value: this.operand(node.expression) };
    this.guard(node, value);
    const span = spanOfCall(context, node, callee);
    context.noteUse(node, callee, span);
    return emitCall(context, "invoke", [value, receiver], node, span, discarded);
  }
}

/** A call at the end of a chain of several lines starts at the name of its method. */
function spanOfCall(context: Lowering, node: ts.CallExpression, callee: ts.Expression): Location {
  const whole = context.span(node);
  if (!ts.isPropertyAccessExpression(callee)) return whole;
  const own = context.span(node, callee.name.getStart(context.source));
  return own.line === whole.line ? whole : own;
}

function emitCall(
  context: Lowering,
  name: "invoke" | "construct" | "initialize",
  leading: readonly Atom[],
  node: ts.CallExpression | ts.NewExpression,
  span: Location,
  discarded: boolean,
): Atom {
  const given = node.arguments ?? [];
  const spread = given.some(ts.isSpreadElement) || undefined;
  const operands = spread ? [lowerArray(context, given, node)] : given.map((argument) => lower(context, argument));
  const target = discarded ? undefined : context.builder.variable();
  const label = context.label(node.expression);
  context.builder.emit(target, { kind: "dynamic", name, label, spread }, [...leading, ...operands], span);
  return target ? variable(target) : UNDEFINED;
}

export function lowerNew(context: Lowering, node: ts.NewExpression): Atom {
  return emitCall(context, "construct", [lower(context, node.expression), UNDEFINED], node, context.span(node), false);
}

export function lowerTagged(context: Lowering, node: ts.TaggedTemplateExpression): Atom {
  const { template } = node;
  const callee = unwrap(node.tag);
  const { receiver, value: tag } = isAccess(callee)
    ? new Chain(context, undefined).access(callee)
    : { receiver: UNDEFINED, value: lower(context, callee) };
  const spans = ts.isTemplateExpression(template) ? template.templateSpans : [];
  const texts = [ts.isTemplateExpression(template) ? template.head : template, ...spans.map((span) => span.literal)];
  const strings = context.compute(
    "array",
    texts.map(({ text }) => constant(text)),
    node,
  );
  const raw = context.compute(
    "array",
    texts.map(({ rawText, text }) => constant(rawText ?? text)),
    node,
  );
  context.perform("define", [strings, constant("raw"), raw], node);
  const values = spans.map((span) => lower(context, span.expression));
  return context.compute("invoke", [tag, receiver, strings, ...values], node, context.label(node.tag));
}

/** An element is an unknown that holds its component and every expression in it. */
export function lowerJsx(context: Lowering, node: ts.Node): Atom {
  const held: Atom[] = [];
  const visit = (child: ts.Node): void => {
    if (ts.isJsxExpression(child) || ts.isJsxSpreadAttribute(child)) {
      if (child.expression) held.push(lower(context, child.expression));
      return;
    }
    const tag = ts.isJsxOpeningLikeElement(child) ? child.tagName : undefined;
    if (tag && ts.isIdentifier(tag) && context.lookup(tag.text)) held.push(lower(context, tag));
    ts.forEachChild(child, visit);
  };
  visit(node);
  return context.compute("unknown", held, node, "JSX");
}
