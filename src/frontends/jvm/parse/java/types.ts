import type { TypeSyntax } from "../../../../ir/jvm/syntax.js";
import { childOfType, field, type Node, namedChildren } from "../grammar.js";
import { type Reading, required, scalaType, unreadable } from "../reading.js";
import { comesFromLombok } from "./annotations.js";
import { type JavaReading, pathOf } from "./nodes.js";

export function readType(reading: Reading, type: Node | undefined): TypeSyntax {
  const node = required(type);
  const inner = (part: Node | undefined): TypeSyntax => reading.nested(1, () => readType(reading, part));
  switch (node.type) {
    case "void_type":
      return scalaType("Unit");
    case "integral_type":
    case "floating_point_type":
    case "boolean_type":
      return scalaType(reading.text(node).replace(/^./, (letter) => letter.toUpperCase()));
    case "identifier":
    case "type_identifier":
    case "scoped_type_identifier":
      return { path: pathOf(reading, node), args: [] };
    case "generic_type":
      return { path: pathOf(reading, node), args: namedChildren(childOfType(node, "type_arguments")).map(inner) };
    case "array_type":
      return arrayOf(reading, inner(field(node, "element")), rank(field(node, "dimensions")));
    case "annotated_type":
      return inner(node.children.at(-1));
    case "wildcard":
      return childOfType(node, "extends") ? inner(node.children.at(-1)) : scalaType("Any");
    default:
      return unreadable();
  }
}

/** How many pairs of brackets there are. */
export function rank(dimensions: Node | undefined): number {
  return dimensions?.children.filter((child) => child.type === "[").length ?? 0;
}

export function arrayOf(reading: Reading, element: TypeSyntax, dimensions: number): TypeSyntax {
  return dimensions > 0
    ? scalaType("Array", [reading.nested(1, () => arrayOf(reading, element, dimensions - 1))])
    : element;
}

/** The type of a variable, with any brackets after its name. `var` gives none. */
export function declaredType(reading: JavaReading, type: Node | undefined, declarator: Node): { type?: TypeSyntax } {
  const name = reading.text(required(type));
  if (name === "var" || (name === "val" && comesFromLombok(reading, [name]))) return {};
  return { type: arrayOf(reading, readType(reading, type), rank(field(declarator, "dimensions"))) };
}

export function typeParametersOf(reading: Reading, node: Node): string[] {
  const parameters = namedChildren(childOfType(node, "type_parameters"));
  return parameters.map((parameter) => reading.text(required(childOfType(parameter, "type_identifier"))));
}
