import type { Case, Expression, Member, Pattern } from "../../../../ir/jvm/syntax.js";
import { compareLocations } from "../../../../support/location.js";
import { childOfType, field, fields, type Node, namedChildren } from "../grammar.js";
import { required, unreadable } from "../reading.js";
import { lombokOf } from "./annotations.js";
import { readMember, readMembers, readParameter, readVariable } from "./definitions.js";
import { readArguments, readExpression } from "./expressions.js";
import { option } from "./lombok/outline.js";
import type { JavaReading } from "./nodes.js";
import { readSwitch } from "./switches.js";
import { readType } from "./types.js";

const LOOPS = new Set(["while_statement", "do_statement", "for_statement", "enhanced_for_statement"]);

export function readStatement(reading: JavaReading, node: Node | undefined, label?: string): Expression {
  return reading.nested(1, () => convert(reading, required(node), label === undefined ? {} : { label }));
}

function convert(reading: JavaReading, node: Node, labelled: { label?: string }): Expression {
  const span = reading.span(node);
  const [first, second] = namedChildren(node);
  const expression = (name: string): Expression => readExpression(reading, field(node, name));
  const statement = (name: string): Expression => readStatement(reading, field(node, name));
  switch (node.type) {
    case ";":
      return { kind: "block", span, members: [] };
    case "block":
    case "constructor_body":
      return { kind: "block", span, members: withCleanups(reading, node), ...labelled };
    case "expression_statement":
      return first?.type === "switch_expression" ? readSwitch(reading, first, false) : readExpression(reading, first);
    case "explicit_constructor_invocation": {
      const target = required(field(node, "constructor"));
      const callee: Expression = { kind: target.type === "this" ? "this" : "super", span: reading.span(target) };
      const call: Expression = { kind: "apply", span, callee, args: readArguments(reading, field(node, "arguments")) };
      return field(node, "object") ? { kind: "block", span, members: [expression("object"), call] } : call;
    }
    case "labeled_statement": {
      const [label, body] = [reading.text(required(first)), required(node.children.at(-1))];
      if (LOOPS.has(body.type) || body.type === "block") return readStatement(reading, body, label);
      return { kind: "block", span, label, members: [readStatement(reading, body)] };
    }
    case "if_statement": {
      const [test, consequent] = [expression("condition"), statement("consequence")];
      return {
        kind: "if",
        span,
        test,
        consequent,
        ...(field(node, "alternative") && { alternative: statement("alternative") }),
      };
    }
    case "while_statement":
      return { kind: "loop", span, ...labelled, test: expression("condition"), update: [], body: statement("body") };
    case "do_statement":
      return {
        kind: "loop",
        span,
        ...labelled,
        body: statement("body"),
        test: expression("condition"),
        testsLast: true,
        update: [],
      };
    case "for_statement": {
      const start = fields(node, "init").flatMap((part) =>
        part.type === "local_variable_declaration" ? readMember(reading, part) : [readExpression(reading, part)],
      );
      const test = field(node, "condition") && { test: expression("condition") };
      const update = fields(node, "update").map((part) => readExpression(reading, part));
      const loop: Expression = { kind: "loop", span, ...labelled, ...test, update, body: statement("body") };
      return start.length > 0 ? { kind: "block", span, members: [...start, loop] } : loop;
    }
    case "enhanced_for_statement":
      return {
        kind: "each",
        span,
        ...labelled,
        variable: readParameter(reading, node),
        items: expression("value"),
        body: statement("body"),
      };
    case "switch_expression":
      return readSwitch(reading, node, false);
    case "synchronized_statement":
      return { kind: "block", span, members: [call(readExpression(reading, first), "getClass"), statement("body")] };
    case "try_statement":
    case "try_with_resources_statement":
      return readTry(reading, node);
    case "return_statement":
      return { kind: "return", span, ...(first && { value: readExpression(reading, first) }) };
    case "throw_statement":
    case "yield_statement":
      return { kind: node.type === "throw_statement" ? "throw" : "yield", span, value: readExpression(reading, first) };
    case "break_statement":
    case "continue_statement":
      return {
        kind: node.type === "break_statement" ? "break" : "continue",
        span,
        ...(first && { label: reading.text(first) }),
      };
    case "assert_statement":
      return {
        kind: "assert",
        span,
        test: readExpression(reading, first),
        ...(second && { message: readExpression(reading, second) }),
      };
    default:
      return unreadable();
  }
}

function call(target: Expression, name: string): Expression {
  const { span } = target;
  return { kind: "apply", span, callee: { kind: "select", span, target, name }, args: [] };
}

/** The statements of a block. Lombok's `@Cleanup` makes a variable a resource for the rest of them. */
function withCleanups(reading: JavaReading, block: Node): Member[] {
  const members = readMembers(reading, block.children, block);
  for (const node of reading.usesLombok ? block.children.toReversed() : []) {
    const cleanup = node.type === "local_variable_declaration" && lombokOf(reading, node).get("Cleanup");
    const at = members.findIndex(({ span }) => compareLocations(span, reading.span(node)) === 0);
    const resource = members[at];
    if (!cleanup || !resource) continue;
    const rest: Expression = { kind: "block", span: resource.span, members: members.splice(at).slice(1) };
    members.push(closing(rest, resource, option(cleanup, "value")));
  }
  return members;
}

/** The code, with a resource that is closed after it unless it is null. */
function closing(body: Expression, resource: Member, method = "close"): Expression {
  const { span } = resource;
  const target =
    resource.kind === "variable" ? { kind: "name" as const, span, name: resource.name } : (resource as Expression);
  const finalizer: Expression = {
    kind: "if",
    span,
    test: {
      kind: "binary",
      span,
      operator: "!=",
      left: target,
      right: { kind: "constant", span, constant: { type: "null" } },
    },
    consequent: call(target, method),
  };
  const guarded: Expression = { kind: "try", span: body.span, body, cases: [], finalizer, isClosing: true };
  return { kind: "block", span: body.span, members: resource.kind === "variable" ? [resource, guarded] : [guarded] };
}

/** Resources are variables around the body, where the handlers also catch what their initializers throw. */
function readTry(reading: JavaReading, node: Node): Expression {
  const span = reading.span(node);
  const resources = namedChildren(field(node, "resources")).map((resource): Member => {
    return field(resource, "value")
      ? readVariable(reading, resource, resource)
      : readExpression(reading, resource.children[0]);
  });
  const block = readStatement(reading, field(node, "body"));
  const body = reading.nested(2 * resources.length, () =>
    resources.reduceRight((inner: Expression, resource) => closing(inner, resource), block),
  );
  const cases = node.children
    .filter((child) => child.type === "catch_clause")
    .map((clause) => readCatch(reading, clause));
  const finalizer = childOfType(childOfType(node, "finally_clause"), "block");
  return { kind: "try", span, body, cases, ...(finalizer && { finalizer: readStatement(reading, finalizer) }) };
}

function readCatch(reading: JavaReading, clause: Node): Case {
  const parameter = required(childOfType(clause, "catch_formal_parameter"));
  const span = reading.span(parameter);
  const items = namedChildren(childOfType(parameter, "catch_type")).map((type): Pattern => {
    return { kind: "type", span: reading.span(type), type: readType(reading, type) };
  });
  const pattern: Pattern = items.length > 1 ? { kind: "alternatives", span, items } : required(items[0]);
  return {
    span: reading.span(clause),
    pattern: { kind: "bind", span, name: reading.text(required(field(parameter, "name"))), pattern },
    body: readStatement(reading, field(clause, "body")),
  };
}
