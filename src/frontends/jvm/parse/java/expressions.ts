import type { Argument, Constant, Expression, TypeSyntax } from "../../../../ir/jvm/syntax.js";
import { childOfType, field, type Node, namedChildren } from "../grammar.js";
import { decodeEscapes, negated, numberConstant } from "../literals.js";
import { required, unreadable } from "../reading.js";
import { instance, readParameter, readParameters } from "./definitions.js";
import { type JavaReading, pathOf } from "./nodes.js";
import { readStatement } from "./statements.js";
import { readPattern, readSwitch, typePattern } from "./switches.js";
import { arrayOf, rank, readType } from "./types.js";

export function readExpression(reading: JavaReading, node: Node | undefined): Expression {
  return reading.nested(1, () => convert(reading, required(node)));
}

export function readArguments(reading: JavaReading, list: Node | undefined): Argument[] {
  return namedChildren(list).map((node) => ({ value: readExpression(reading, node) }));
}

/** An expression, or the `{ ... }` of an array of this type. */
export function readInitializer(reading: JavaReading, node: Node, type: TypeSyntax | undefined): Expression {
  if (node.type !== "array_initializer") return readExpression(reading, node);
  const element = required(type?.args[0]);
  const items = namedChildren(node).map((item) => readInitializer(reading, item, element));
  return { kind: "array", span: reading.span(node), element, sizes: [], items };
}

function convert(reading: JavaReading, node: Node): Expression {
  const span = reading.span(node);
  const part = (name: string): Expression => readExpression(reading, field(node, name));
  const text = (name: string): string => reading.text(required(field(node, name)));
  switch (node.type) {
    case "identifier":
      return { kind: "name", span, name: reading.text(node) };
    case "this":
    case "super":
      return { kind: node.type, span };
    case "parenthesized_expression":
      return readExpression(reading, namedChildren(node)[0]);
    case "field_access":
      if (text("field") === "this") return { kind: "this", span, qualifier: qualifierOf(reading, node) };
      return { kind: "select", span, target: receiver(reading, node), name: text("field") };
    case "method_invocation": {
      const name = { span: reading.span(node, required(field(node, "name"))), name: text("name") };
      const types = namedChildren(field(node, "type_arguments")).map((type) => readType(reading, type));
      const callee: Expression = field(node, "object")
        ? { kind: "select", ...name, target: receiver(reading, node), ...(types.length > 0 && { types }) }
        : { kind: "name", ...name };
      return { kind: "apply", span, callee, args: readArguments(reading, field(node, "arguments")) };
    }
    case "object_creation_expression": {
      const parent = {
        type: readType(reading, field(node, "type")),
        args: [readArguments(reading, field(node, "arguments"))],
      };
      const [outer] = node.children;
      const made = instance(reading, node, parent);
      return outer?.isNamed && made.kind === "new" ? { ...made, outer: readExpression(reading, outer) } : made;
    }
    case "array_creation_expression": {
      const element = arrayOf(reading, readType(reading, field(node, "type")), rank(childOfType(node, "dimensions")));
      const items = field(node, "value");
      if (items) return { ...readInitializer(reading, items, element), span };
      const sizes = node.children.filter((child) => child.type === "dimensions_expr");
      return {
        kind: "array",
        span,
        element,
        sizes: sizes.map((size) => readExpression(reading, namedChildren(size).at(-1))),
      };
    }
    case "array_access":
      return { kind: "index", span, target: part("array"), index: part("index") };
    case "assignment_expression": {
      const operator = text("operator").slice(0, -1);
      return { kind: "assign", span, target: part("left"), ...(operator !== "" && { operator }), value: part("right") };
    }
    case "update_expression": {
      const [first, mark] = node.children;
      // The grammar reads `-a++` as `(-a)++`, and `(int) a++` likewise.
      if (mark && (first?.type === "unary_expression" || first?.type === "cast_expression")) {
        const operand = required(first.children.at(-1));
        const update = { ...node, field: operand.field, start: operand.start, children: [operand, mark] };
        return readExpression(reading, { ...first, end: node.end, children: first.children.with(-1, update) });
      }
      const givesOld = first?.isNamed;
      const operator = childOfType(node, "++") ? "+" : "-";
      const value: Expression = { kind: "constant", span, constant: { type: "int", value: 1 } };
      return {
        kind: "assign",
        span,
        target: readExpression(reading, namedChildren(node)[0]),
        operator,
        value,
        ...(givesOld && { givesOld }),
      };
    }
    case "binary_expression":
      return { kind: "binary", span, operator: text("operator"), left: part("left"), right: part("right") };
    case "unary_expression": {
      const operator = required((["!", "-", "+", "~"] as const).find((one) => one === text("operator")));
      const operand = part("operand");
      const constant = operator === "-" && operand.kind === "constant" && negated(operand.constant);
      return constant ? { kind: "constant", span, constant } : { kind: "unary", span, operator, operand };
    }
    case "ternary_expression":
      return {
        kind: "if",
        span,
        test: part("condition"),
        consequent: part("consequence"),
        alternative: part("alternative"),
      };
    case "cast_expression":
      return { kind: "cast", span, value: part("value"), type: readType(reading, field(node, "type")) };
    case "instanceof_expression": {
      const record = field(node, "pattern");
      const pattern = record
        ? readPattern(reading, record)
        : typePattern(reading, field(node, "right"), field(node, "name"));
      return { kind: "is", span, value: part("left"), pattern };
    }
    case "lambda_expression": {
      const [list, body] = [required(field(node, "parameters")), required(field(node, "body"))];
      const parameters = list.type === "identifier" ? [readParameter(reading, list)] : readParameters(reading, list);
      return {
        kind: "lambda",
        span,
        parameters,
        body: body.type === "block" ? readStatement(reading, body) : part("body"),
      };
    }
    case "method_reference":
      return {
        kind: "reference",
        span,
        target: referenced(reading, required(node.children[0])),
        name: reading.text(required(node.children.at(-1))),
      };
    case "class_literal":
      return { kind: "class-of", span, type: readType(reading, node.children[0]) };
    case "switch_expression":
      return readSwitch(reading, node, true);
    default:
      if (node.type === "decimal_integer_literal" && !/^\d/.test(reading.text(node)))
        return disguisedName(reading, node);
      return { kind: "constant", span, constant: readConstant(node.type, reading.text(node)) };
  }
}

/** A qualified name that the grammar was shown as a number: see `withoutFalseCasts`. */
function disguisedName(reading: JavaReading, node: Node): Expression {
  const names = reading.text(node).split(".");
  let value: Expression | undefined;
  let end = node.start - 1;
  for (const name of reading.nested(names.length, () => names)) {
    end += name.length + 1;
    const span = reading.span({ start: node.start, end });
    value = value ? { kind: "select", span, target: value, name } : { kind: "name", span, name };
  }
  return required(value);
}

function qualifierOf(reading: JavaReading, node: Node): string {
  return required(pathOf(reading, required(field(node, "object"))).at(-1));
}

function receiver(reading: JavaReading, node: Node): Expression {
  const parent = node.children.find((child) => child.type === "super" && child.field !== "object");
  if (parent) return { kind: "super", span: reading.span(node, parent), qualifier: qualifierOf(reading, node) };
  return readExpression(reading, field(node, "object"));
}

/** What stands before `::`. The grammar may take a qualified name for a type, and only resolving it can tell. */
function referenced(reading: JavaReading, node: Node): Expression {
  if (!/type(_identifier)?$/.test(node.type)) return readExpression(reading, node);
  const span = reading.span(node);
  const [first, ...rest] = readType(reading, node).path;
  const start: Expression = { kind: "name", span, name: required(first) };
  const step = (target: Expression, name: string): Expression =>
    name === "super" && target.kind === "name"
      ? { kind: "super", span, qualifier: target.name }
      : { kind: "select", span, target, name };
  return reading.nested(rest.length, () => rest.reduce(step, start));
}

function readConstant(type: string, text: string): Constant {
  if (type === "true" || type === "false") return { type: "boolean", value: type === "true" };
  if (type === "null_literal") return { type: "null" };
  if (type === "character_literal") return { type: "char", value: decodeEscapes(text.slice(1, -1)) };
  if (type === "string_literal") {
    if (text.startsWith('"""')) return { type: "string", value: decodeEscapes(textBlock(text)) };
    return /[\r\n]/.test(text) ? unreadable() : { type: "string", value: decodeEscapes(text.slice(1, -1)) };
  }
  return /(integer|point)_literal$/.test(type) ? numberConstant(text, "java") : unreadable();
}

/** Without the indentation that all its lines share, where the line of the closing quotes counts even if blank. */
function textBlock(literal: string): string {
  const lines = literal
    .slice(3, -3)
    .split(/\r\n|\r|\n/)
    .slice(1);
  const indents = lines
    .filter((line, at) => line.trim() !== "" || at === lines.length - 1)
    .map((line) => line.length - line.trimStart().length);
  const margin = indents.reduce((least, indent) => Math.min(least, indent), Number.POSITIVE_INFINITY);
  return lines.map((line) => line.slice(margin).trimEnd()).join("\n");
}
