/** What Lombok sees of a class. */
import type { Modifier } from "../../../../../ir/jvm/syntax.js";
import { childOfType, field, fields, type Node } from "../../grammar.js";
import { required } from "../../reading.js";
import { type Annotation, lombokOf } from "../annotations.js";
import type { JavaReading } from "../nodes.js";

export type Annotations = ReadonlyMap<string, Annotation>;

/** A field or a parameter. Its type and its initializer are source text. */
export interface Property {
  readonly name: string;
  readonly type: string;
  readonly initializer: string | undefined;
  readonly isStatic: boolean;
  readonly isFinal: boolean;
  readonly isTransient: boolean;
  readonly annotations: Annotations;
}

export interface Outline {
  readonly name: string;
  /** With the names of the classes around it. */
  readonly path: string;
  readonly isRecord: boolean;
  /** `<A, B>`, or nothing. */
  readonly typeParameters: string;
  readonly annotations: Annotations;
  readonly properties: readonly Property[];
  readonly hasConstructor: boolean;
  /** The names of its methods and nested classes. */
  readonly written: ReadonlySet<string>;
}

export function option(annotation: Annotation | undefined, name: string): string | undefined {
  return annotation?.options.get(name)?.replace(/^"|"$/g, "");
}

export function capitalized(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

export function propertyOf(reading: JavaReading, declaration: Node, declarator = declaration): Property {
  const has = (modifier: Modifier | "transient"): boolean =>
    childOfType(childOfType(declaration, "modifiers"), modifier) !== undefined;
  const [dimensions, value] = [field(declarator, "dimensions"), field(declarator, "value")];
  return {
    name: reading.text(required(field(declarator, "name"))),
    type: reading.text(required(field(declaration, "type"))) + (dimensions ? reading.text(dimensions) : ""),
    initializer: value && reading.text(value),
    isStatic: has("static"),
    isFinal: has("final"),
    isTransient: has("transient"),
    annotations: lombokOf(reading, declaration),
  };
}

export function parametersOf(reading: JavaReading, declaration: Node): Property[] {
  const all = field(declaration, "parameters")?.children ?? [];
  return all.filter(({ type }) => type === "formal_parameter").map((one) => propertyOf(reading, one));
}

export function outlineOf(
  reading: JavaReading,
  node: Node,
  declarations: readonly Node[],
  outer: readonly string[],
): Outline {
  const annotations = lombokOf(reading, node);
  const makesFinal = annotations.has("Value") || option(annotations.get("FieldDefaults"), "makeFinal") === "true";
  const properties = declarations
    .filter(({ type }) => type === "field_declaration")
    .flatMap((one) => fields(one, "declarator").map((declarator) => propertyOf(reading, one, declarator)))
    .map((one) => (makesFinal && !one.isStatic && !one.annotations.has("NonFinal") ? { ...one, isFinal: true } : one));
  const typeParameters = childOfType(node, "type_parameters");
  const nameOf = (declaration: Node): string => reading.text(required(field(declaration, "name")));
  return {
    name: nameOf(node),
    path: [...outer, nameOf(node)].join("."),
    isRecord: node.type === "record_declaration",
    typeParameters: typeParameters ? reading.text(typeParameters) : "",
    annotations,
    properties: [...parametersOf(reading, node), ...properties],
    hasConstructor: declarations.some(({ type }) => type === "constructor_declaration"),
    written: new Set(declarations.filter(({ type }) => /^(class|method)_declaration$/.test(type)).map(nameOf)),
  };
}
