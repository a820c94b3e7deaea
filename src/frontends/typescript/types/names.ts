/** Finds the declarations that a name in a type means, through scopes, namespaces, imports and re-exports. */
import { ts } from "ts-morph";
import { remember } from "../../../support/collections.js";
import { hasModifier } from "../lower/context.js";
import type { Project } from "../project.js";

/** A type and a value may have one name. A `namespace` is whatever stands before a dot in the name of a type. */
export type Meaning = "type" | "value" | "namespace";
export type Name = ts.EntityName | ts.Expression;

/** Interfaces and namespaces merge, so there may be several. A module is its source file. */
type Found = readonly ts.Node[];

export class DeclarationFinder {
  private readonly tables = new Map<ts.Node, Map<string, ts.Node[]>>();
  /** The aliases that are being followed, since imports can form a cycle. */
  private readonly following = new Set<ts.Node>();

  constructor(private readonly project: Project) {}

  /** Nothing for a global. An import that leaves the project is its own declaration. */
  find(name: Name, meaning: Meaning): Found {
    if (ts.isIdentifier(name)) return this.inScope(name.text, name, meaning);
    if (ts.isQualifiedName(name)) return this.member(this.find(name.left, "namespace"), name.right.text, meaning);
    return ts.isPropertyAccessExpression(name)
      ? this.member(this.find(name.expression, "namespace"), name.name.text, meaning)
      : [];
  }

  /** What `import("./file").Name` means. */
  imported({ argument, qualifier }: ts.ImportTypeNode, meaning: Meaning): Found {
    const module = ts.isLiteralTypeNode(argument) ? this.moduleOf(argument.literal) : undefined;
    const follow = (name: ts.EntityName, wanted: Meaning): Found =>
      ts.isIdentifier(name)
        ? this.member(module ? [module] : [], name.text, wanted)
        : this.member(follow(name.left, "namespace"), name.right.text, wanted);
    return qualifier ? follow(qualifier, meaning) : [];
  }

  private inScope(name: string, at: ts.Node, meaning: Meaning): Found {
    for (let scope: ts.Node | undefined = at; scope; scope = scope.parent) {
      const own = (this.tableOf(scope)?.get(name) ?? []).flatMap((one) => this.follow(one, meaning));
      if (own.length > 0) return own;
      // The blocks of one namespace see each other's exports.
      const merged = ts.isModuleDeclaration(scope)
        ? this.member(this.tableOf(scope.parent)?.get(scope.name.text) ?? [], name, meaning)
        : [];
      if (merged.length > 0) return merged;
    }
    return [];
  }

  private member(owners: Found, name: string, meaning: Meaning): Found {
    return owners.flatMap((owner): Found => {
      if (ts.isEnumDeclaration(owner)) return owner.members.filter((member) => textOf(member.name) === name);
      if (ts.isSourceFile(owner)) return this.exported(owner, name, meaning);
      if (!ts.isModuleDeclaration(owner)) return specifierOf(owner) ? [owner] : [];
      if (owner.body && ts.isModuleDeclaration(owner.body)) return owner.body.name.text === name ? [owner.body] : [];
      return owner.body && ts.isModuleBlock(owner.body) ? this.exported(owner.body, name, meaning) : [];
    });
  }

  private exported(scope: ts.SourceFile | ts.ModuleBlock, name: string, meaning: Meaning): Found {
    const isAmbient = scope.getSourceFile().isDeclarationFile || ts.isModuleBlock(scope);
    const isOffered = (node: ts.Node): boolean => {
      const flags = ts.getCombinedModifierFlags(node as ts.Declaration);
      if (flags & ts.ModifierFlags.Default) return false;
      return (flags & ts.ModifierFlags.Export) !== 0 || ts.isJSDocTypedefTag(node) || (isAmbient && !specifierOf(node));
    };
    const own = [...(this.tableOf(scope)?.get(name) ?? []).filter(isOffered), ...exportsNamed(scope, name)];
    const found = own.flatMap((one) => this.follow(one, meaning));
    if (found.length > 0 || name === "default") return found;
    const stars = scope.statements.filter((one) => ts.isExportDeclaration(one) && !one.exportClause);
    return stars.flatMap((star) =>
      this.once(star, () => {
        const module = this.moduleOf(specifierOf(star));
        return module ? this.exported(module, name, meaning) : [];
      }),
    );
  }

  /** The declarations of that meaning which a declaration is, or is an alias of. */
  private follow(node: ts.Node, meaning: Meaning): Found {
    const specifier = specifierOf(node);
    if (specifier) {
      const module = this.moduleOf(specifier);
      if (!module) return [node];
      const isNamed = ts.isImportSpecifier(node) || ts.isExportSpecifier(node);
      if (!isNamed && !ts.isImportClause(node)) return meaning === "type" ? [node] : [module];
      const wanted = isNamed ? (node.propertyName ?? node.name).text : "default";
      const found = this.once(node, () => this.exported(module, wanted, meaning));
      return found.length > 0 ? found : [node];
    }
    if (ts.isExportSpecifier(node))
      return this.once(node, () => this.inScope((node.propertyName ?? node.name).text, node, meaning));
    if (ts.isExportAssignment(node)) return this.once(node, () => this.find(node.expression, meaning));
    if (ts.isImportEqualsDeclaration(node))
      return this.once(node, () => this.find(node.moduleReference as ts.EntityName, meaning));
    return means(node, meaning) ? [node] : [];
  }

  private once(alias: ts.Node, work: () => Found): Found {
    if (this.following.has(alias)) return [];
    this.following.add(alias);
    try {
      return work();
    } finally {
      this.following.delete(alias);
    }
  }

  private moduleOf(specifier: ts.Node | undefined): ts.SourceFile | undefined {
    if (!specifier || !ts.isStringLiteralLike(specifier)) return undefined;
    const from = specifier.getSourceFile().fileName;
    const file = this.project.libraryOf(from, specifier.text)
      ? undefined
      : this.project.resolve(from, specifier.text, "types");
    return file === undefined ? undefined : this.project.syntaxOf(file);
  }

  private tableOf(scope: ts.Node): Map<string, ts.Node[]> | undefined {
    const known = this.tables.get(scope);
    const declarations = known ? [] : declarationsIn(scope);
    if (declarations.length === 0) return known;
    const table = new Map<string, ts.Node[]>();
    for (const one of declarations) {
      const { name } = one as ts.NamedDeclaration;
      if (name && ts.isIdentifier(name)) remember(table, name.text, () => []).push(one);
    }
    this.tables.set(scope, table);
    return table;
  }
}

/** The text of the name of a member, unless it is computed. */
export function textOf(name: ts.Node | undefined): string | undefined {
  return name && (ts.isIdentifier(name) || ts.isStringLiteralLike(name) || ts.isNumericLiteral(name))
    ? name.text
    : undefined;
}

/** The module that an import or an export takes a name from. */
export function specifierOf(node: ts.Node): ts.Expression | undefined {
  if (ts.isImportEqualsDeclaration(node))
    return ts.isExternalModuleReference(node.moduleReference) ? node.moduleReference.expression : undefined;
  const statement = [node, node.parent, node.parent?.parent, node.parent?.parent?.parent].find(
    (one) => one && (ts.isImportDeclaration(one) || ts.isExportDeclaration(one) || ts.isJSDocImportTag(one)),
  );
  return (statement as ts.ExportDeclaration | undefined)?.moduleSpecifier;
}

/** The type parameters that the `extends` clause of a conditional type infers. */
export function inferredBy({ extendsType }: ts.ConditionalTypeNode): ts.TypeParameterDeclaration[] {
  const found: ts.TypeParameterDeclaration[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isInferTypeNode(node)) found.push(node.typeParameter);
    else ts.forEachChild(node, visit);
  };
  visit(extendsType);
  return found;
}

function means(node: ts.Node, meaning: Meaning): boolean {
  if (ts.isEnumDeclaration(node)) return true;
  if (ts.isModuleDeclaration(node)) return meaning !== "type";
  if (ts.isClassLike(node)) return meaning !== "namespace";
  const isType =
    ts.isTypeAliasDeclaration(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeParameterDeclaration(node) ||
    ts.isJSDocTypedefTag(node);
  return meaning === (isType ? "type" : "value");
}

function exportsNamed({ statements }: ts.SourceFile | ts.ModuleBlock, name: string): ts.Node[] {
  return statements.flatMap((statement): readonly ts.Node[] => {
    const clause = ts.isExportDeclaration(statement) ? statement.exportClause : undefined;
    const listed: readonly (ts.ExportSpecifier | ts.NamespaceExport)[] =
      clause && ts.isNamedExports(clause) ? clause.elements : clause ? [clause] : [];
    const isDefault = ts.isExportAssignment(statement) || hasModifier(statement, ts.SyntaxKind.DefaultKeyword);
    return isDefault && name === "default" ? [statement] : listed.filter((one) => one.name.text === name);
  });
}

function declarationsIn(scope: ts.Node): readonly ts.Node[] {
  if (ts.isSourceFile(scope)) return [...scope.statements, scope.endOfFileToken].flatMap(declaredBy);
  if (ts.isBlock(scope) || ts.isModuleBlock(scope) || ts.isCaseOrDefaultClause(scope))
    return scope.statements.flatMap(declaredBy);
  if (ts.isMappedTypeNode(scope)) return [scope.typeParameter];
  if (ts.isConditionalTypeNode(scope)) return inferredBy(scope);
  if (ts.isEnumDeclaration(scope)) return scope.members;
  if (ts.isCatchClause(scope)) return scope.variableDeclaration ? boundBy(scope.variableDeclaration) : [];
  if (ts.isForStatement(scope) || ts.isForOfStatement(scope) || ts.isForInStatement(scope)) {
    const { initializer } = scope;
    return initializer && ts.isVariableDeclarationList(initializer) ? initializer.declarations.flatMap(boundBy) : [];
  }
  const { typeParameters = [] } = scope as { typeParameters?: readonly ts.Node[] };
  return ts.isFunctionLike(scope) ? [...typeParameters, ...scope.parameters.flatMap(boundBy)] : typeParameters;
}

function declaredBy(statement: ts.Node): readonly ts.Node[] {
  const { jsDoc = [] } = statement as { jsDoc?: readonly ts.JSDoc[] };
  const tags = jsDoc
    .flatMap((comment) => comment.tags ?? [])
    .filter((tag) => ts.isJSDocTypedefTag(tag) || ts.isJSDocImportTag(tag));
  return [statement, ...tags].flatMap((node): readonly ts.Node[] => {
    if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(boundBy);
    if (!ts.isImportDeclaration(node) && !ts.isJSDocImportTag(node)) return [node];
    const bindings = node.importClause?.namedBindings;
    const named = bindings && ts.isNamedImports(bindings) ? bindings.elements : bindings ? [bindings] : [];
    return node.importClause ? [node.importClause, ...named] : [];
  });
}

function boundBy(node: ts.VariableDeclaration | ts.ParameterDeclaration | ts.ArrayBindingElement): ts.Node[] {
  if (ts.isOmittedExpression(node)) return [];
  return ts.isIdentifier(node.name) ? [node] : [...node.name.elements].flatMap(boundBy);
}
