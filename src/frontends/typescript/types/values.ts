/** The types of values, as `typeof` asks for them: those that are annotated, and those of plain constants. */
import { ts } from "ts-morph";
import { literalType, OPAQUE, Sort, Type, UNDEFINED, unionOf } from "../../../eval/heap/types.js";
import { hasModifier } from "../lower/context.js";
import {
  arrayType,
  indexed,
  isClosed,
  itemsOf,
  objectType,
  opaque,
  promiseType,
  TEXT,
  tupleType,
  widened,
} from "./algebra.js";
import { type Name, textOf } from "./names.js";
import type { TypeReader } from "./reader.js";

const Kind = ts.SyntaxKind;

/** Which literals keep their own types: all under `as const`, only the outermost of a constant, or none. */
type Literals = "all" | "outermost" | "none";

/** The annotation of a variable, a parameter or a property, or the comment that stands for one. */
export function annotationOf(node: ts.Node & { readonly type?: ts.TypeNode }): ts.TypeNode | undefined {
  return node.type ?? (isJavaScript(node) ? ts.getJSDocType(node) : undefined);
}

export function resultAnnotationOf(node: ts.SignatureDeclaration): ts.TypeNode | undefined {
  return node.type ?? (isJavaScript(node) ? ts.getJSDocReturnType(node) : undefined);
}

/** The type that an expression asserts of the one inside it. */
export function assertionOf(node: ts.Node): ts.TypeNode | undefined {
  if (ts.isAssertionExpression(node)) return ts.isConstTypeReference(node.type) ? undefined : node.type;
  return ts.isParenthesizedExpression(node) && isJavaScript(node) ? ts.getJSDocType(node) : undefined;
}

export function isJavaScript({ flags }: ts.Node): boolean {
  return (flags & ts.NodeFlags.JavaScriptFile) !== 0;
}

export function typeOfName(reader: TypeReader, name: Name, literals: Literals = "outermost"): Type {
  const found = reader.names.find(name, "value");
  if (found.length > 0 || ts.isIdentifier(name)) return typeOfDeclarations(reader, found, literals);
  if (!ts.isQualifiedName(name) && !ts.isPropertyAccessExpression(name))
    return typeOfExpression(reader, name, literals);
  const [owner, key] = ts.isQualifiedName(name) ? [name.left, name.right] : [name.expression, name.name];
  return indexed(typeOfName(reader, owner), literalType(key.text));
}

export function typeOfDeclarations(reader: TypeReader, found: readonly ts.Node[], literals: Literals): Type {
  const [node] = found;
  if (!node || found.length > 1) return OPAQUE;
  return reader.guarded(() => {
    if (ts.isEnumMember(node)) return literals === "none" ? enumType(reader, node.parent) : enumValue(reader, node);
    if (ts.isEnumDeclaration(node))
      return objectType(() => new Map(node.members.map((one) => [textOf(one.name) ?? "", enumValue(reader, one)])));
    if (ts.isFunctionDeclaration(node)) return functionType(reader, node);
    if (ts.isParameter(node)) return reader.ofParameter(node);
    if (!ts.isVariableDeclaration(node)) return OPAQUE;
    if (annotationOf(node)) return reader.of(annotationOf(node));
    const isConstant = node.parent.flags & ts.NodeFlags.Const && literals !== "none";
    return node.initializer ? typeOfExpression(reader, node.initializer, isConstant ? "outermost" : "none") : OPAQUE;
  });
}

export function enumType(reader: TypeReader, { members }: ts.EnumDeclaration): Type {
  return unionOf(members.map((member) => enumValue(reader, member)));
}

export function enumValue(reader: TypeReader, member: ts.EnumMember): Type {
  const upToIt = member.parent.members.slice(0, member.parent.members.indexOf(member) + 1);
  const start = upToIt.findLastIndex(({ initializer }) => initializer);
  const initializer = upToIt[start]?.initializer;
  if (!initializer) return literalType(upToIt.length - 1);
  const [value] = typeOfExpression(reader, initializer, "outermost").parts.literals ?? [];
  if (typeof value === "number") return literalType(value + upToIt.length - 1 - start);
  return value === undefined ? opaque(Sort.number | Sort.string) : literalType(value);
}

export function constantOf(node: ts.Node): Type | undefined {
  if (ts.isStringLiteralLike(node)) return literalType(node.text);
  if (ts.isNumericLiteral(node)) return literalType(Number(node.text));
  if (ts.isPrefixUnaryExpression(node) && node.operator === Kind.MinusToken && ts.isNumericLiteral(node.operand))
    return literalType(-Number(node.operand.text));
  if (node.kind === Kind.TrueKeyword || node.kind === Kind.FalseKeyword)
    return literalType(node.kind === Kind.TrueKeyword);
  if (ts.isIdentifier(node) && node.text === "undefined") return UNDEFINED;
  return node.kind === Kind.NullKeyword ? literalType(null) : undefined;
}

export function typeOfExpression(reader: TypeReader, node: ts.Expression, literals: Literals): Type {
  const constant = constantOf(node);
  if (constant) return literals === "none" ? widened(constant) : constant;
  if (assertionOf(node)) return reader.of(assertionOf(node));
  if (ts.isAssertionExpression(node)) return typeOfExpression(reader, node.expression, "all");
  if (ts.isParenthesizedExpression(node)) return typeOfExpression(reader, node.expression, literals);
  // What it satisfies can keep a literal from being widened.
  if (ts.isSatisfiesExpression(node) && assertsConstant(node.expression))
    return typeOfExpression(reader, node.expression, literals);
  if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node)) return typeOfName(reader, node, literals);
  if (ts.isTemplateExpression(node)) return literals === "all" ? opaque(Sort.string) : TEXT;
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return functionType(reader, node);
  const inner = literals === "all" ? literals : "none";
  if (ts.isObjectLiteralExpression(node)) return typeOfObject(reader, node, inner);
  if (!ts.isArrayLiteralExpression(node)) return OPAQUE;
  const parts = node.elements.map((item) =>
    ts.isSpreadElement(item)
      ? itemsOf(typeOfExpression(reader, item.expression, inner))
      : [typeOfExpression(reader, item, inner)],
  );
  if (parts.includes(undefined)) return opaque(Sort.array);
  const items = parts.flatMap((part) => part ?? []);
  return literals === "all" ? tupleType(items) : arrayType(() => unionOf(items));
}

function assertsConstant(node: ts.Expression): boolean {
  return ts.isAssertionExpression(node) && ts.isConstTypeReference(node.type);
}

function typeOfObject(reader: TypeReader, node: ts.ObjectLiteralExpression, literals: Literals): Type {
  const properties = new Map<string, Type>();
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      const spread = typeOfExpression(reader, property.expression, literals);
      const replaces = [...spread.properties].some(([key, type]) => properties.has(key) && type.admits(undefined));
      if (!isClosed(spread) || spread.parts.members || replaces) return opaque(Sort.object);
      for (const [key, type] of spread.properties) properties.set(key, type);
      continue;
    }
    const key = reader.keyOf(property.name);
    if (key === undefined) return opaque(Sort.object);
    const value = ts.isPropertyAssignment(property) ? property.initializer : property.name;
    const isData = ts.isPropertyAssignment(property) || ts.isShorthandPropertyAssignment(property);
    const other = ts.isMethodDeclaration(property) ? functionType(reader, property) : OPAQUE;
    properties.set(key, isData ? typeOfExpression(reader, value as ts.Expression, literals) : other);
  }
  return objectType(() => properties);
}

export function functionType(reader: TypeReader, node: ts.SignatureDeclaration): Type {
  let known: { parameters: Type; result: Type } | undefined;
  const parameters = (): Type => {
    const [first, second] = node.parameters;
    if (first?.dotDotDotToken && !second) return reader.of(annotationOf(first));
    const isFixed = node.parameters.every((one) => !one.dotDotDotToken && textOf(one.name) !== "this");
    return isFixed ? tupleType(node.parameters.map((one) => reader.ofParameter(one))) : opaque(Sort.array);
  };
  const signature = () => (known ??= { parameters: parameters(), result: resultOf(reader, node) });
  return new Type({ sorts: Sort.function, opaque: true, signature });
}

/** Without an annotation, only the result of a function that is a single `return` is read. */
function resultOf(reader: TypeReader, node: ts.SignatureDeclaration): Type {
  if (resultAnnotationOf(node)) return reader.of(resultAnnotationOf(node));
  const { body, asteriskToken } = node as ts.FunctionLikeDeclaration;
  const [only, more] = body && ts.isBlock(body) ? body.statements : [];
  const returned = only && !more && ts.isReturnStatement(only) ? only.expression : body;
  if (!returned || ts.isBlock(returned) || asteriskToken) return OPAQUE;
  const result = reader.guarded(() => typeOfExpression(reader, returned, "none"));
  return hasModifier(node, Kind.AsyncKeyword) ? promiseType(() => result) : result;
}
