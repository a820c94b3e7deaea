/**
 * Reads type annotations from the syntax, across files. They say only what the environment may send. What cannot be
 * worked out without a type checker is opaque, so that no witness picks a value for it.
 */
import { ts } from "ts-morph";
import { ANY, BOOLEAN, literalType, NUMBER, OPAQUE, Sort, Type, unionOf } from "../../runtime/types.js";
import { remember } from "../../support/collections.js";
import { unwrap } from "./lower/context.js";
import type { Project } from "./project.js";

const Kind = ts.SyntaxKind;
const UNDEFINED = literalType(undefined);
const TEXT = new Type({ sorts: Sort.string });
const OPAQUE_OBJECT = new Type({ sorts: Sort.object, opaque: true });
const KEYWORDS = new Map<ts.SyntaxKind, Type>([
  [Kind.StringKeyword, TEXT],
  [Kind.TemplateLiteralType, new Type({ sorts: Sort.string, opaque: true })],
  [Kind.NumberKeyword, NUMBER],
  [Kind.BooleanKeyword, new Type({ sorts: BOOLEAN })],
  [Kind.UndefinedKeyword, UNDEFINED],
  [Kind.VoidKeyword, UNDEFINED],
  [Kind.NeverKeyword, UNDEFINED],
  [Kind.AnyKeyword, ANY],
  [Kind.UnknownKeyword, ANY],
  [Kind.ObjectKeyword, new Type({ sorts: Sort.object })],
  [Kind.FunctionType, new Type({ sorts: Sort.function, opaque: true })],
]);
const OBJECT_NAMES = /^(Set|Map|Date|Error|Promise|AbortSignal|\w*Element|\w*Ref|ActorRefFrom\w*)$/;
const DEEPEST = 40;

type Bindings = ReadonlyMap<string, Type>;

export class DeclaredTypes {
  private readonly cache = new Map<ts.Node, Type>();
  private depth = 0;

  constructor(private readonly project: Project) {}

  of(node: ts.TypeNode | undefined, bindings: Bindings = new Map()): Type {
    if (!node) return ANY;
    if (this.depth > DEEPEST) return OPAQUE;
    this.depth++;
    try {
      return bindings.size > 0
        ? this.read(node, bindings)
        : remember(this.cache, node, () => this.read(node, bindings));
    } finally {
      this.depth--;
    }
  }

  ofParameter({ type, questionToken, initializer }: ts.ParameterDeclaration): Type {
    return type && (questionToken || initializer) ? unionOf([this.of(type), UNDEFINED]) : this.of(type);
  }

  private read(node: ts.TypeNode, bindings: Bindings): Type {
    const inner = (type: ts.TypeNode | undefined): Type => this.of(type, bindings);
    if (ts.isParenthesizedTypeNode(node) || (ts.isTypeOperatorNode(node) && node.operator === Kind.ReadonlyKeyword))
      return inner(node.type);
    const listed = this.listed(node);
    if (listed) return listed;
    if (ts.isLiteralTypeNode(node)) return this.constant(node.literal) ?? OPAQUE;
    if (ts.isUnionTypeNode(node)) return unionOf(node.types.map(inner));
    if (ts.isIntersectionTypeNode(node)) return node.types.map(inner).reduce(intersect);
    if (ts.isArrayTypeNode(node)) return new Type({ sorts: Sort.array, rest: () => inner(node.elementType) });
    if (ts.isTupleTypeNode(node)) return new Type({ sorts: Sort.array, opaque: true });
    if (ts.isTypeLiteralNode(node)) return this.members(node.members, bindings);
    if (ts.isTypeQueryNode(node)) return this.named(node.exprName, [], bindings, true);
    if (ts.isTypeReferenceNode(node)) return this.named(node.typeName, node.typeArguments?.map(inner) ?? [], bindings);
    if (ts.isExpressionWithTypeArguments(node) && ts.isIdentifier(node.expression)) {
      return this.named(node.expression, node.typeArguments?.map(inner) ?? [], bindings);
    }
    const [key] = (ts.isIndexedAccessTypeNode(node) && inner(node.indexType).parts.literals) || [];
    if (key !== undefined && ts.isIndexedAccessTypeNode(node))
      return inner(node.objectType).properties.get(String(key)) ?? OPAQUE;
    return KEYWORDS.get(node.kind) ?? OPAQUE;
  }

  /** `keyof T`, `keyof typeof OBJECT` and `(typeof ARRAY)[number]`, where the source lists their members. */
  private listed(node: ts.TypeNode): Type | undefined {
    const isKeys = ts.isTypeOperatorNode(node) && node.operator === Kind.KeyOfKeyword;
    let operand = isKeys
      ? node.type
      : ts.isIndexedAccessTypeNode(node) && node.indexType.kind === Kind.NumberKeyword
        ? node.objectType
        : undefined;
    while (operand && ts.isParenthesizedTypeNode(operand)) operand = operand.type;
    if (!operand) return undefined;
    const found =
      ts.isTypeQueryNode(operand) && ts.isIdentifier(operand.exprName)
        ? this.declaration(operand.exprName.text, operand, true)
        : undefined;
    const value = found && ts.isVariableDeclaration(found) && found.initializer ? unwrap(found.initializer) : undefined;
    let members: (Type | undefined)[] = [];
    if (value && !isKeys && ts.isArrayLiteralExpression(value))
      members = value.elements.map((item) => this.constant(item));
    else if (value && isKeys && ts.isObjectLiteralExpression(value))
      members = value.properties.map(({ name }) => (name && "text" in name ? literalType(name.text) : undefined));
    else if (isKeys && !this.of(operand).parts.rest) members = [...this.of(operand).properties.keys()].map(literalType);
    return members.length > 0 && members.every((member) => member !== undefined) ? unionOf(members) : undefined;
  }

  private constant(given: ts.Expression | undefined): Type | undefined {
    const node = given && unwrap(given);
    if (!node) return undefined;
    if (ts.isStringLiteralLike(node) || ts.isNumericLiteral(node))
      return literalType(ts.isNumericLiteral(node) ? Number(node.text) : node.text);
    if (node.kind === Kind.TrueKeyword || node.kind === Kind.FalseKeyword)
      return literalType(node.kind === Kind.TrueKeyword);
    return node.kind === Kind.NullKeyword ? literalType(null) : undefined;
  }

  private members(members: readonly ts.TypeElement[], bindings: Bindings): Type {
    const index = members.find(ts.isIndexSignatureDeclaration);
    const entry = (member: ts.TypeElement): [string, Type][] => {
      if (!member.name || ts.isComputedPropertyName(member.name)) return [];
      const type = ts.isPropertySignature(member)
        ? this.of(member.type, bindings)
        : (KEYWORDS.get(Kind.FunctionType) as Type);
      return [[member.name.text, member.questionToken ? unionOf([type, UNDEFINED]) : type]];
    };
    return new Type({
      sorts: Sort.object,
      properties: () => new Map(members.flatMap(entry)),
      rest: index && (() => unionOf([this.of(index.type, bindings), UNDEFINED])),
    });
  }

  private named(name: ts.EntityName, given: readonly Type[], bindings: Bindings, isValue = false): Type {
    const head = ts.isIdentifier(name) ? name : name.left;
    if (!ts.isIdentifier(head)) return OPAQUE;
    const [first = ANY, second = ANY] = given;
    const found = bindings.get(head.text) ?? this.declaration(head.text, head, isValue && head === name);
    if (found instanceof Type) return found;
    if (found && ts.isEnumDeclaration(found)) {
      const members = found.members.filter(
        (member) => ts.isIdentifier(name) || member.name.getText() === name.right.text,
      );
      const isNumbered = found.members.every(({ initializer }) => !initializer);
      return unionOf(
        members.map(
          (member) =>
            this.constant(member.initializer) ?? (isNumbered ? literalType(found.members.indexOf(member)) : OPAQUE),
        ),
      );
    }
    if (head !== name) return OPAQUE;
    if (found && ts.isVariableDeclaration(found)) return this.constant(found.initializer) ?? OPAQUE;
    if (found && (ts.isTypeAliasDeclaration(found) || ts.isInterfaceDeclaration(found))) {
      const own = new Map(
        found.typeParameters?.map((parameter, index) => [
          parameter.name.text,
          given[index] ?? this.of(parameter.default ?? parameter.constraint),
        ]),
      );
      if (ts.isTypeAliasDeclaration(found)) return this.of(found.type, own);
      const bases = found.heritageClauses?.flatMap(({ types }) => types.map((base) => this.of(base, own))) ?? [];
      return [...bases, this.members(found.members, own)].reduce(intersect);
    }
    if (found) return ts.isClassLike(found) ? OPAQUE_OBJECT : OPAQUE;
    if (/^(Readonly)?Array$/.test(head.text)) return new Type({ sorts: Sort.array, rest: () => first });
    if (head.text === "Record") return new Type({ sorts: Sort.object, rest: () => second });
    if (head.text === "Readonly") return first;
    if (head.text !== "Partial" || first.parts.opaque) return OBJECT_NAMES.test(head.text) ? OPAQUE_OBJECT : OPAQUE;
    return new Type({
      sorts: Sort.object,
      properties: () => new Map([...first.properties].map(([key, type]) => [key, unionOf([type, UNDEFINED])])),
    });
  }

  /** What a name means at a node, following imports and re-exports. */
  private declaration(name: string, at: ts.Node, isValue: boolean, seen = new Set<string>()): ts.Node | undefined {
    for (let scope: ts.Node | undefined = at; scope; scope = scope.parent) {
      const parameter =
        ts.isFunctionLike(scope) || ts.isClassLike(scope)
          ? scope.typeParameters?.find((one) => one.name.text === name)
          : undefined;
      if (parameter) return parameter;
      const statements = ts.isSourceFile(scope) || ts.isBlock(scope) || ts.isModuleBlock(scope) ? scope.statements : [];
      for (const statement of statements) {
        const found = this.declaredIn(statement, name, isValue, seen);
        if (found) return found;
      }
    }
    return undefined;
  }

  private declaredIn(statement: ts.Statement, name: string, isValue: boolean, seen: Set<string>): ts.Node | undefined {
    if (ts.isVariableStatement(statement)) {
      return isValue
        ? statement.declarationList.declarations.find((one) => ts.isIdentifier(one.name) && one.name.text === name)
        : undefined;
    }
    if (
      ts.isTypeAliasDeclaration(statement) ||
      ts.isInterfaceDeclaration(statement) ||
      ts.isEnumDeclaration(statement) ||
      ts.isClassDeclaration(statement)
    ) {
      return statement.name?.text === name && !isValue ? statement : undefined;
    }
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return undefined;
    const list = ts.isImportDeclaration(statement) ? statement.importClause?.namedBindings : statement.exportClause;
    const elements: readonly (ts.ImportSpecifier | ts.ExportSpecifier)[] =
      list && "elements" in list ? list.elements : [];
    const element = elements.find((one) => one.name.text === name);
    const { moduleSpecifier } = statement;
    if (
      (!element && (list || ts.isImportDeclaration(statement))) ||
      !moduleSpecifier ||
      !ts.isStringLiteral(moduleSpecifier)
    )
      return undefined;
    const wanted = element?.propertyName?.text ?? name;
    const file = this.project.resolve(statement.getSourceFile().fileName, moduleSpecifier.text);
    const source =
      file !== undefined && seen.size < seen.add(`${file} ${wanted}`).size ? this.project.syntaxOf(file) : undefined;
    return source && this.declaration(wanted, source, isValue, seen);
  }
}

function intersect(a: Type, b: Type): Type {
  const [left, right] = [a.parts.variants ?? [a], b.parts.variants ?? [b]];
  if (left.length * right.length > 1)
    return unionOf(left.flatMap((one) => right.map((other) => intersect(one, other))));
  const sorts = a.parts.sorts & b.parts.sorts;
  if (sorts !== Sort.object) return new Type({ sorts: sorts || a.parts.sorts, opaque: true });
  const isPartial = a.parts.opaque || b.parts.opaque;
  return new Type({
    sorts,
    properties: () => new Map([...a.properties, ...b.properties]),
    rest: isPartial ? () => OPAQUE : (a.parts.rest ?? b.parts.rest),
  });
}
