/** Switches and their patterns. */
import type { Case, Expression, Pattern } from "../../../../ir/jvm/syntax.js";
import { childOfType, field, type Node, namedChildren } from "../grammar.js";
import { required } from "../reading.js";
import { readMembers } from "./definitions.js";
import { readExpression } from "./expressions.js";
import { type JavaReading, pathOf } from "./nodes.js";
import { readStatement } from "./statements.js";
import { declaredType } from "./types.js";

export function readSwitch(reading: JavaReading, node: Node, givesValue: boolean): Expression {
  const value = readExpression(reading, field(node, "condition"));
  const groups = namedChildren(field(node, "body"));
  const cases = groups.flatMap((group) => {
    const labels = group.children.filter((child) => child.type === "switch_label");
    return labels.map((label, at): Case => {
      const isLast = at === labels.length - 1;
      const span = reading.span(label, isLast ? group : label);
      const guard = namedChildren(childOfType(label, "guard"))[0];
      return {
        span,
        pattern: readLabel(reading, label),
        ...(guard && { guard: readExpression(reading, guard) }),
        body: isLast ? readBody(reading, group, givesValue) : { kind: "block", span, members: [] },
      };
    });
  });
  const fallsThrough = groups.some((group) => group.type !== "switch_rule");
  return { kind: "switch", span: reading.span(node), value, cases, fallsThrough, givesValue };
}

/** In a switch that gives a value, `-> e;` is short for `-> yield e;`. */
function readBody(reading: JavaReading, group: Node, givesValue: boolean): Expression {
  if (group.type !== "switch_rule") {
    const statements = group.children.filter((child) => child.type !== "switch_label");
    return { kind: "block", span: reading.span(group), members: readMembers(reading, statements, group) };
  }
  const body = required(group.children.at(-1));
  if (!givesValue || body.type !== "expression_statement") return readStatement(reading, body);
  return { kind: "yield", span: reading.span(body), value: readExpression(reading, body.children[0]) };
}

function readLabel(reading: JavaReading, label: Node): Pattern {
  const span = reading.span(label);
  const parts = namedChildren(label).filter((part) => part.type !== "guard");
  const items = parts.map((part): Pattern => {
    if (part.type === "pattern") return readPattern(reading, required(part.children[0]));
    if (reading.text(part) === "default") return { kind: "wildcard", span };
    return { kind: "value", span: reading.span(part), value: readExpression(reading, part) };
  });
  return items.length > 1 ? { kind: "alternatives", span, items } : (items[0] ?? { kind: "wildcard", span });
}

export function readPattern(reading: JavaReading, node: Node): Pattern {
  const [first, second] = namedChildren(node);
  if (node.type !== "record_pattern") return typePattern(reading, second && first, second ?? first);
  const items = namedChildren(second).map((item) => reading.nested(1, () => readPattern(reading, item)));
  return { kind: "extractor", span: reading.span(node), path: pathOf(reading, required(first)), items };
}

/** `Type name`, `var name`, or either of the two alone. */
export function typePattern(reading: JavaReading, typeNode: Node | undefined, nameNode: Node | undefined): Pattern {
  const span = reading.span(required(typeNode ?? nameNode), nameNode ?? typeNode);
  const type = typeNode && declaredType(reading, typeNode, nameNode ?? { ...typeNode, children: [] }).type;
  const pattern: Pattern = type ? { kind: "type", span, type } : { kind: "wildcard", span };
  const name = nameNode ? reading.text(nameNode) : "_";
  return name === "_" ? pattern : { kind: "bind", span, name, pattern };
}
