/** The types that are computed from others: mapped types, conditional types and templates. */
import { ts } from "ts-morph";
import { literalType, NEVER, OBJECTS, OPAQUE, Sort, Type, unionOf } from "../../../eval/heap/types.js";
import {
  isAssignable,
  isClosed,
  isOptional,
  keyOf,
  keysIn,
  MOST_MEMBERS,
  objectType,
  opaque,
  optional,
  without,
} from "./algebra.js";
import { record } from "./globals.js";
import { inferredBy } from "./names.js";
import type { TypeReader } from "./reader.js";

export function mappedType(reader: TypeReader, node: ts.MappedTypeNode): Type {
  const { constraint } = node.typeParameter;
  const isOverKeys =
    constraint && ts.isTypeOperatorNode(constraint) && constraint.operator === ts.SyntaxKind.KeyOfKeyword;
  if (!isOverKeys) return mapKeys(reader, node, reader.of(constraint));
  const overMember = (inner: TypeReader, source: Type): Type => {
    if (!(source.parts.sorts & OBJECTS)) return source;
    return source.members.every(isClosed) ? mapKeys(inner, node, keyOf(source), source) : opaque(source.parts.sorts);
  };
  return distribute(reader, constraint.type, overMember);
}

/** `source` is the type whose keys these are. Its optional properties stay so. */
function mapKeys(reader: TypeReader, node: ts.MappedTypeNode, keys: Type, source?: Type): Type {
  const { typeParameter, nameType, questionToken } = node;
  const at = (key: Type): TypeReader => reader.binding([[typeParameter, key]]);
  const valueAt = (key: Type): Type => {
    const type = at(key).of(node.type);
    if (questionToken?.kind === ts.SyntaxKind.MinusToken) return without(type, Sort.undefined);
    const isLeftOut = questionToken || isOptional(source?.properties.get(String(key.parts.literals)));
    return isLeftOut ? optional(type) : unionOf(type.members);
  };
  if (!keysIn(keys)) return nameType ? opaque(Sort.object) : record(keys, () => valueAt(keys));
  const renamed = keys.members.map((key) => [keysIn(nameType ? at(key).of(nameType) : key), key] as const);
  const names = renamed.flatMap(([own]) => own ?? []);
  if (renamed.some(([own]) => !own) || new Set(names).size < names.length) return opaque(Sort.object);
  return objectType(() => new Map(renamed.flatMap(([own = [], key]) => own.map((name) => [name, valueAt(key)]))));
}

export function conditionalType(reader: TypeReader, node: ts.ConditionalTypeNode): Type {
  const variables = inferredBy(node);
  if (variables.some(({ constraint }) => constraint)) return OPAQUE;
  return distribute(reader, node.checkType, (inner, checked) => {
    const holes = variables.map((variable) => [variable, new Type(OPAQUE.parts)] as const);
    const inferred = new Map<Type, Type[]>(holes.map(([, hole]) => [hole, []]));
    const answer = isAssignable(checked, inner.binding(holes).of(node.extendsType), inferred);
    if (!answer) return answer === undefined ? OPAQUE : inner.of(node.falseType);
    const matchOf = (hole: Type): Type => (inferred.get(hole)?.length ? unionOf(inferred.get(hole) ?? []) : OPAQUE);
    return inner.binding(holes.map(([variable, hole]) => [variable, matchOf(hole)])).of(node.trueType);
  });
}

/** An operation on a bare type parameter is done on each member of its union. */
function distribute(reader: TypeReader, operand: ts.TypeNode, work: (reader: TypeReader, type: Type) => Type): Type {
  const [found] = ts.isTypeReferenceNode(operand) ? reader.names.find(operand.typeName, "type") : [];
  const type = reader.of(operand);
  if (!found || !ts.isTypeParameterDeclaration(found)) return work(reader, type);
  return unionOf(type.members.map((member) => work(reader.binding([[found, member]]), member)));
}

export function templateType(reader: TypeReader, { head, templateSpans }: ts.TemplateLiteralTypeNode): Type {
  let texts = [head.text];
  for (const { type, literal } of templateSpans) {
    const holes = keysIn(reader.of(type));
    if (!holes || holes.length * texts.length > MOST_MEMBERS) return opaque(Sort.string);
    texts = texts.flatMap((text) => holes.map((hole) => text + hole + literal.text));
  }
  return texts.length > 0 ? unionOf(texts.map(literalType)) : NEVER;
}
