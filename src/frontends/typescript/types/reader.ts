/**
 * Reads type annotations from the syntax, across files. They say only what the environment may give. What cannot be
 * worked out without packages and inference is opaque, so that no witness picks a value for it.
 */
import { ts } from "ts-morph";
import {
  ANY,
  ANY_SORT,
  NEVER,
  NULLISH,
  NUMBER,
  OPAQUE,
  Sort,
  type Type,
  UNDEFINED,
  unionOf,
} from "../../../eval/heap/types.js";
import { remember } from "../../../support/collections.js";
import type { Project } from "../project.js";
import {
  arrayType,
  FLAG,
  indexed,
  intersect,
  itemsOf,
  keyOf,
  keysIn,
  NOT_NULLISH,
  objectType,
  opaque,
  optional,
  SOME_OBJECT,
  TEXT,
  TOP,
  tupleType,
} from "./algebra.js";
import { conditionalType, mappedType, templateType } from "./computed.js";
import { globalType } from "./globals.js";
import { DeclarationFinder, type Name, specifierOf, textOf } from "./names.js";
import {
  annotationOf,
  constantOf,
  enumType,
  enumValue,
  functionType,
  typeOfDeclarations,
  typeOfExpression,
  typeOfName,
} from "./values.js";

const Kind = ts.SyntaxKind;
const KEYWORDS = new Map<ts.SyntaxKind, Type>([
  [Kind.StringKeyword, TEXT],
  [Kind.NumberKeyword, NUMBER],
  [Kind.BooleanKeyword, FLAG],
  [Kind.UndefinedKeyword, UNDEFINED],
  [Kind.VoidKeyword, UNDEFINED],
  [Kind.NeverKeyword, NEVER],
  [Kind.AnyKeyword, ANY],
  [Kind.JSDocAllType, ANY],
  [Kind.UnknownKeyword, TOP],
  [Kind.ObjectKeyword, SOME_OBJECT],
  [Kind.BigIntKeyword, opaque(Sort.number)],
  [Kind.ConstructorType, opaque(Sort.function)],
]);
/** The exports of the actor libraries that are types of references. */
const REFERENCES = /^\w*(Ref|RefFrom\w*)$/;

/** Types can compute for ever, so how deep they nest is limited, and so is the work for one of them. */
const DEEPEST = 60;
const MOST_STEPS = 20_000;

interface Shared {
  readonly project: Project;
  readonly names: DeclarationFinder;
  /** By declaration and arguments, so that a recursive type is a finite graph. */
  readonly instances: Map<ts.Node, Map<string, TypeReader>>;
  depth: number;
  steps: number;
}

/** Reads under one binding of type parameters. A parameter that is not bound is opaque. */
export class TypeReader {
  private readonly cache = new Map<ts.Node, Type>();

  static of(project: Project): TypeReader {
    return new TypeReader(
      { project, names: new DeclarationFinder(project), instances: new Map(), depth: 0, steps: 0 },
      new Map(),
    );
  }

  private constructor(
    private readonly shared: Shared,
    private readonly bound: ReadonlyMap<ts.Node, Type>,
  ) {}

  get names(): DeclarationFinder {
    return this.shared.names;
  }

  binding(more: readonly (readonly [ts.Node, Type])[]): TypeReader {
    return more.length === 0 ? this : new TypeReader(this.shared, new Map([...this.bound, ...more]));
  }

  of(node: ts.Node | undefined): Type {
    return node ? remember(this.cache, node, () => this.guarded(() => this.read(node))) : ANY;
  }

  guarded(work: () => Type): Type {
    const { shared } = this;
    if (shared.depth === 0) shared.steps = 0;
    if (shared.depth > DEEPEST || ++shared.steps > MOST_STEPS) return OPAQUE;
    shared.depth++;
    try {
      return work();
    } finally {
      shared.depth--;
    }
  }

  ofParameter(node: ts.ParameterDeclaration): Type {
    const { questionToken, initializer } = node;
    const annotation = annotationOf(node);
    if (!annotation) return ANY;
    const isOptional = questionToken || initializer || ts.getJSDocParameterTags(node)[0]?.isBracketed;
    return isOptional ? optional(this.of(annotation)) : this.of(annotation);
  }

  /** The name of a member, if it is written out or is a constant. */
  keyOf(name: ts.Node | undefined): string | undefined {
    if (!name || !ts.isComputedPropertyName(name)) return textOf(name);
    const keys = keysIn(typeOfExpression(this, name.expression, "outermost"));
    return keys?.length === 1 ? keys[0] : undefined;
  }

  private read(node: ts.Node): Type {
    if (ts.isTypeReferenceNode(node)) return this.named(node.typeName, node.typeArguments);
    if (ts.isExpressionWithTypeArguments(node)) return this.named(node.expression, node.typeArguments);
    if (ts.isImportTypeNode(node)) {
      const found = this.names.imported(node, node.isTypeOf ? "value" : "type");
      return node.isTypeOf ? typeOfDeclarations(this, found, "outermost") : this.declared(found, node.typeArguments);
    }
    if (ts.isTypeQueryNode(node)) return node.typeArguments ? OPAQUE : typeOfName(this, node.exprName);
    if (ts.isLiteralTypeNode(node)) return constantOf(node.literal) ?? OPAQUE;
    if (ts.isUnionTypeNode(node)) return unionOf(node.types.map((one) => this.of(one)));
    if (ts.isIntersectionTypeNode(node)) return node.types.map((one) => this.of(one)).reduce(intersect);
    if (ts.isTypeLiteralNode(node)) return node.members.length === 0 ? NOT_NULLISH : this.members(node.members);
    if (ts.isArrayTypeNode(node)) return arrayType(() => this.of(node.elementType));
    if (ts.isTupleTypeNode(node)) return this.tuple(node);
    if (ts.isFunctionTypeNode(node)) return functionType(this, node);
    if (ts.isIndexedAccessTypeNode(node)) return indexed(this.of(node.objectType), this.of(node.indexType));
    if (ts.isMappedTypeNode(node)) return mappedType(this, node);
    if (ts.isConditionalTypeNode(node)) return conditionalType(this, node);
    if (ts.isInferTypeNode(node)) return this.bound.get(node.typeParameter) ?? OPAQUE;
    if (ts.isTemplateLiteralTypeNode(node)) return templateType(this, node);
    if (ts.isTypePredicateNode(node)) return node.assertsModifier ? UNDEFINED : FLAG;
    if (ts.isTypeOperatorNode(node) && node.operator === Kind.KeyOfKeyword) return keyOf(this.of(node.type));
    if (ts.isTypeOperatorNode(node) || ts.isParenthesizedTypeNode(node)) return this.of(node.type);
    return KEYWORDS.get(node.kind) ?? this.commented(node);
  }

  /** The syntax that only comments have. */
  private commented(node: ts.Node): Type {
    if (ts.isJSDocTypeExpression(node) || ts.isJSDocNonNullableType(node)) return this.of(node.type);
    if (ts.isJSDocOptionalType(node)) return optional(this.of(node.type));
    if (!ts.isJSDocTypeLiteral(node) || node.isArrayType) return OPAQUE;
    const entry = ({ name, typeExpression, isBracketed }: ts.JSDocPropertyLikeTag): [string, Type] => [
      ts.isIdentifier(name) ? name.text : name.right.text,
      isBracketed ? optional(this.of(typeExpression)) : this.of(typeExpression),
    ];
    return objectType(() => new Map(node.jsDocPropertyTags?.map(entry)));
  }

  private tuple({ elements }: ts.TupleTypeNode): Type {
    const parts = elements.map((element) => {
      const isNamed = ts.isNamedTupleMember(element);
      if (isNamed ? element.questionToken : ts.isOptionalTypeNode(element)) return undefined;
      const type = this.of(isNamed || ts.isRestTypeNode(element) ? element.type : element);
      return (isNamed ? element.dotDotDotToken : ts.isRestTypeNode(element)) ? itemsOf(type) : [type];
    });
    return parts.includes(undefined) ? opaque(Sort.array) : tupleType(parts.flatMap((part) => part ?? []));
  }

  private members(members: readonly ts.TypeElement[]): Type {
    const calls = members.filter(
      (one) => ts.isCallSignatureDeclaration(one) || ts.isConstructSignatureDeclaration(one),
    );
    if (calls[0]) return calls.length === 1 ? functionType(this, calls[0]) : opaque(Sort.function);
    const indexes = members.filter(ts.isIndexSignatureDeclaration);
    const entry = (member: ts.TypeElement): [string, Type][] => {
      const key = this.keyOf(member.name);
      if (key === undefined) return [];
      const isOverloaded = members.some((other) => other !== member && textOf(other.name) === key);
      const method = ts.isMethodSignature(member) && !isOverloaded ? functionType(this, member) : OPAQUE;
      const type = ts.isPropertySignature(member) ? this.of(member.type) : method;
      return [[key, member.questionToken ? optional(type) : unionOf(type.members)]];
    };
    const [index] = indexes;
    const hasUnreadKey = members.some(({ name }) => name && this.keyOf(name) === undefined);
    const takesAnyKey = indexes.length === 1 && index?.parameters[0]?.type?.kind === Kind.StringKeyword;
    const rest = (): Type => (takesAnyKey && !hasUnreadKey ? unionOf([this.of(index?.type), UNDEFINED]) : OPAQUE);
    return objectType(() => new Map(members.flatMap(entry)), index || hasUnreadKey ? rest : undefined);
  }

  private named(name: Name, given: readonly ts.TypeNode[] = []): Type {
    const found = this.names.find(name, "type");
    const [first] = found;
    if (!first) return ts.isIdentifier(name) ? globalType(name.text, (index) => this.of(given[index])) : OPAQUE;
    const specifier = specifierOf(first);
    if (!specifier) return this.declared(found, given);
    const library = this.shared.project.libraryOf(first.getSourceFile().fileName, textOf(specifier) ?? "");
    const exported = ts.isImportSpecifier(first) ? (first.propertyName ?? first.name).text : "";
    return opaque(library && REFERENCES.test(exported) ? Sort.object : ANY_SORT);
  }

  private declared(found: readonly ts.Node[], given: readonly ts.TypeNode[] = []): Type {
    const [first] = found;
    if (!first) return OPAQUE;
    if (found.some(ts.isClassLike)) return opaque(Sort.object);
    if (found.every(ts.isEnumDeclaration)) return unionOf(found.map((one) => enumType(this, one)));
    if (ts.isEnumMember(first)) return enumValue(this, first);
    if (ts.isTypeParameterDeclaration(first)) return this.bound.get(first) ?? this.unbound(first);
    if (ts.isTypeAliasDeclaration(first)) return this.instance(first, given).of(first.type);
    if (ts.isJSDocTypedefTag(first))
      return given.length > 0 ? OPAQUE : this.instance(first, []).of(first.typeExpression);
    if (!found.every(ts.isInterfaceDeclaration)) return OPAQUE;
    return found.map((one) => this.instance(one, given).interface(one)).reduce(intersect);
  }

  /** The caller's choice of a type is not known, but it has the sorts of its bound. */
  private unbound({ constraint }: ts.TypeParameterDeclaration): Type {
    const { sorts } = this.of(constraint).parts;
    // A string or an array may have the properties that an object type lists.
    return opaque(sorts & Sort.object ? sorts | (~NULLISH & ANY_SORT) : sorts);
  }

  private interface(node: ts.InterfaceDeclaration): Type {
    return remember(this.cache, node, () => {
      const own = this.members(node.members);
      const bases = node.heritageClauses?.flatMap(({ types }) => types.map((base) => this.of(base))) ?? [];
      if (bases.length === 0) return own;
      if (own.parts.opaque || bases.some(({ parts }) => !(parts.sorts & Sort.object))) return OPAQUE;
      const isPartlyRead = bases.some(({ parts }) => parts.opaque);
      // Its properties may mention it, so they are left until it exists. Its own replace those that it inherits.
      const properties = () => new Map([...bases, own].flatMap((type) => [...type.properties]));
      const rest = [own, ...bases].find(({ parts }) => parts.rest)?.parts.rest;
      return objectType(properties, isPartlyRead ? () => OPAQUE : rest);
    });
  }

  /** The reader for the body of a declaration, with its parameters bound to what is given here. */
  private instance(
    node: ts.Node & { readonly typeParameters?: readonly ts.TypeParameterDeclaration[] },
    given: readonly ts.TypeNode[],
  ): TypeReader {
    const types = given.map((one) => this.of(one));
    // A declaration inside a generic function may use that one's parameters, which are never bound.
    const make = (): TypeReader =>
      (node.typeParameters ?? []).reduce(
        (reader, parameter, index) => reader.binding([[parameter, types[index] ?? reader.of(parameter.default)]]),
        new TypeReader(this.shared, new Map()),
      );
    const instances = remember(this.shared.instances, node, () => new Map<string, TypeReader>());
    return remember(instances, types.map(({ uid }) => uid).join(), make);
  }
}
