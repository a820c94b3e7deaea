import type {
  ClassSyntax,
  Expression,
  Member,
  MethodSyntax,
  Modifier,
  Parameter,
  ParameterList,
  Parent,
} from "../../../../ir/jvm/syntax.js";
import { childOfType, field, fields, type Node, namedChildren } from "../grammar.js";
import { required, unreadable } from "../reading.js";
import { isAnnotated } from "./annotations.js";
import { readArguments, readInitializer } from "./expressions.js";
import { withLombok, withNullChecks } from "./lombok/index.js";
import { type Container, type JavaReading, pathOf } from "./nodes.js";
import { readStatement } from "./statements.js";
import { declaredType, readType, typeParametersOf } from "./types.js";

const MODIFIERS = ["private", "protected", "abstract", "final", "sealed", "static"] as const;

/** What the members of a class need to know of it. */
interface Owner {
  readonly isInterface: boolean;
  readonly components: readonly ParameterList[];
  /** Its name, after those of the classes around it. */
  readonly path?: readonly string[];
}

/** What a file, a class or a block holds. */
export function readMembers(
  reading: JavaReading,
  nodes: readonly Node[],
  container: Container,
  owner?: Owner,
): Member[] {
  return reading.each(nodes, container, (node) => readMember(reading, node, owner));
}

export function readMember(reading: JavaReading, node: Node, owner?: Owner): Member[] {
  switch (node.type) {
    case "class_declaration":
    case "interface_declaration":
    case "annotation_type_declaration":
    case "enum_declaration":
    case "record_declaration":
      return [readClass(reading, node, owner)];
    case "method_declaration":
    case "constructor_declaration":
    case "compact_constructor_declaration":
    case "annotation_type_element_declaration":
      return [readMethod(reading, node, owner)];
    case "field_declaration":
    case "constant_declaration":
    case "local_variable_declaration":
      return fields(node, "declarator").map((declarator) => readVariable(reading, node, declarator));
    case "static_initializer":
      return [{ kind: "static", span: reading.span(node), body: readStatement(reading, childOfType(node, "block")) }];
    case "import_declaration": {
      const path = pathOf(reading, node);
      const isWildcard = childOfType(node, "asterisk") !== undefined;
      reading.imports.push([...path, ...(isWildcard ? ["*"] : [])]);
      const names = isWildcard ? [] : path.splice(-1).map((name) => ({ name, alias: name }));
      return [{ kind: "import", span: reading.span(node), path, names, isWildcard }];
    }
    case "module_declaration":
      return [];
    default:
      return [readStatement(reading, node)];
  }
}

function modifiersOf(node: Node, ...implied: (Modifier | false)[]): Modifier[] {
  const written = childOfType(node, "modifiers");
  const all = [...MODIFIERS.filter((modifier) => childOfType(written, modifier)), ...implied];
  return [...new Set(all.filter((modifier) => modifier !== false))];
}

function namesOf(reading: JavaReading, node: Node, named = node): Pick<ClassSyntax, "name" | "span" | "nameSpan"> {
  const name = required(field(named, "name"));
  return { name: reading.text(name), span: reading.span(node), nameSpan: reading.span(name) };
}

export function readVariable(reading: JavaReading, node: Node, declarator: Node): Member {
  const isConstant = node.type === "constant_declaration";
  const modifiers = modifiersOf(
    node,
    isConstant && "static",
    (isConstant || node.type === "resource") && "final",
    node.type === "field_declaration" && isAnnotated(reading, node) && "annotated",
  );
  const declared = declaredType(reading, field(node, "type"), declarator);
  const value = field(declarator, "value");
  return {
    kind: "variable",
    ...namesOf(reading, node, declarator),
    modifiers,
    isMutable: !modifiers.includes("final"),
    ...declared,
    ...(value && { value: readInitializer(reading, value, declared.type) }),
  };
}

/** Also of a lambda, and the variable of a `for`. */
export function readParameter(reading: JavaReading, node: Node): Parameter {
  if (node.type === "identifier") return { name: reading.text(node), span: reading.span(node) };
  const isRepeated = node.type === "spread_parameter";
  const declarator = isRepeated ? required(childOfType(node, "variable_declarator")) : node;
  const type = isRepeated ? namedChildren(node).find((child) => child.type !== "modifiers") : field(node, "type");
  const { name, nameSpan } = namesOf(reading, declarator);
  return { name, span: nameSpan, ...declaredType(reading, type, declarator), ...(isRepeated && { isRepeated }) };
}

export function readParameters(reading: JavaReading, list: Node | undefined): Parameter[] {
  return namedChildren(list).flatMap((node) =>
    node.type === "receiver_parameter" ? [] : [readParameter(reading, node)],
  );
}

function readMethod(reading: JavaReading, node: Node, owner: Owner | undefined): MethodSyntax {
  const [result, code] = [field(node, "type"), field(node, "body")];
  const body = code && readStatement(reading, code);
  const isCompact = node.type === "compact_constructor_declaration";
  return {
    kind: "method",
    ...namesOf(reading, node),
    ...(!result && { name: "<init>" }),
    modifiers: modifiersOf(node, isAnnotated(reading, node) && "annotated"),
    typeParameters: typeParametersOf(reading, node),
    parameters: isCompact
      ? required(owner).components
      : [{ parameters: readParameters(reading, field(node, "parameters")), isImplicit: false }],
    ...(result && { result: required(declaredType(reading, result, node).type) }),
    ...(body?.kind === "block" && { body: { ...body, members: withNullChecks(reading, node, body.members) } }),
    ...(isCompact && { isCompact }),
  };
}

function readClass(reading: JavaReading, node: Node, outer: Owner | undefined): ClassSyntax {
  const names = namesOf(reading, node);
  const isInterface = node.type === "interface_declaration" || node.type === "annotation_type_declaration";
  const isRecord = node.type === "record_declaration";
  const isStatic = outer !== undefined && (outer.isInterface || node.type !== "class_declaration");
  const interfaces = childOfType(node, "super_interfaces") ?? childOfType(node, "extends_interfaces");
  const parents = [...namedChildren(field(node, "superclass")), ...namedChildren(childOfType(interfaces, "type_list"))];
  const components = isRecord
    ? [{ parameters: readParameters(reading, field(node, "parameters")), isImplicit: false }]
    : [];
  const body = required(field(node, "body"));
  const constants = body.children.filter((child) => child.type === "enum_constant");
  const declarations =
    node.type === "enum_declaration" ? (childOfType(body, "enum_body_declarations")?.children ?? []) : body.children;
  const around = outer?.path ?? [];
  const members = [
    ...constants.map((constant) => readConstant(reading, constant, names.name)),
    ...readMembers(reading, declarations, body, { isInterface, components, path: [...around, names.name] }),
  ];
  const plain: ClassSyntax = {
    kind: "class",
    form: isInterface ? "trait" : "class",
    ...names,
    modifiers: modifiersOf(node, isStatic && "static", isRecord && "case", isRecord && "final"),
    typeParameters: typeParametersOf(reading, node),
    parameters: components,
    parents: parents.map((type) => ({ type: readType(reading, type), args: [] })),
    selfTypes: [],
    ...bodyOf(members),
    ...(node.type === "enum_declaration" && { cases: constants.map((constant) => namesOf(reading, constant).name) }),
  };
  return reading.usesLombok ? withLombok(reading, node, declarations, plain, around) : plain;
}

function bodyOf(members: readonly Member[]): Pick<ClassSyntax, "members" | "isPartial"> {
  return { members, ...(members.some(({ kind }) => kind === "unparsed") && { isPartial: true }) };
}

function readConstant(reading: JavaReading, node: Node, owner: string): Member {
  const type = { path: [owner], args: [] };
  const value = instance(reading, node, { type, args: [readArguments(reading, field(node, "arguments"))] });
  return { kind: "variable", ...namesOf(reading, node), modifiers: ["static", "final"], isMutable: false, type, value };
}

/** A `new`, with the body that the node may have. */
export function instance(reading: JavaReading, node: Node, parent: Parent): Expression {
  const span = reading.span(node);
  const body = childOfType(node, "class_body");
  if (!body) return { kind: "new", span, parent };
  const members = readMembers(reading, body.children, body, { isInterface: false, components: [] });
  const names = {
    name: "<anonymous>",
    span,
    nameSpan: reading.span(field(node, "type") ?? field(node, "name") ?? unreadable()),
  };
  const empty = { modifiers: [], typeParameters: [], parameters: [], selfTypes: [] };
  return {
    kind: "new",
    span,
    parent,
    anonymous: { kind: "class", form: "class", ...names, ...empty, parents: [parent], ...bodyOf(members) },
  };
}
