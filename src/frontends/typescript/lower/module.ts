/** Lowers one file, whose top level becomes the main procedure. */
import { ts } from "ts-morph";
import { variable } from "../../../ir/builder.js";
import { startOfFile } from "../../../support/location.js";
import { constant, hasModifier, type Lowered, Lowering, UNDEFINED } from "./context.js";
import { declareAll, declaredBy, hoistVariables, lowerStatement } from "./statements.js";

export function lowerModule(file: string, source: ts.SourceFile): Lowered {
  const context = new Lowering(file, source);
  const { builder } = context;
  const location = startOfFile(file);
  const main = builder.procedure("module", location, []);
  const loads = source.statements.flatMap((statement) => readImport(context, statement));
  if (awaits(source)) main.suspends = "async";
  main.body = builder.block(() =>
    context.scoped(() => {
      const [module, exports] = [context.declare("module", source), context.declare("exports", source)];
      const isCommonJs = !ts.isExternalModule(source) && !file.endsWith(".mjs");
      if (isCommonJs) context.declare("this", source);
      hoistVariables(context, source);
      declareAll(context, source.statements);
      const scope = builder.procedure("scope", location, []);
      scope.body = builder.block(() => context.perform("array", context.innermost().map(variable), location));
      const record = context.compute("module", [{ kind: "procedure", procedure: scope }], location);
      context.assign(module, record, location);
      context.assign(exports, context.compute("get", [record, constant("exports")], location), location);
      if (isCommonJs) context.initialize("this", variable(exports), source);
      for (const specifier of loads) {
        const { parent, text } = specifier;
        if (ts.isImportDeclaration(parent) && !parent.importClause && !isStyleSheet(text))
          context.assume(
            "what is imported only for its effects, and is no actor code, changes nothing that is used",
            specifier,
          );
        context.perform("load", [constant(text)], specifier);
      }
      for (const statement of source.statements) {
        isolate(context, statement);
        readExport(context, statement);
      }
      builder.return(UNDEFINED);
    }),
  );
  const program = builder.finish({ name: file, location, semantics: { interleaving: "turn" }, main });
  return { program, exports: context.exports, stars: context.stars, uses: context.uses, origins: context.origins };
}

export function isStyleSheet(specifier: string): boolean {
  return /\.(s?css|less)$/.test(specifier);
}

function isolate(context: Lowering, statement: ts.Statement): void {
  const { builder } = context;
  const body = builder.block(() => lowerStatement(context, statement));
  if (body.length === 0) return;
  // What the statement declares is unknown then, and so is all that it would have assigned.
  const handler = builder.block(() => {
    for (const name of new Set([...declaredBy(statement), ...assignedBy(statement)])) {
      if (context.lookup(name)) context.initialize(name, context.compute("unknown", [], statement, name), statement);
      if (name !== "module" && name !== "exports") continue;
      context.perform(
        "set",
        [context.read("module", statement), constant("exports"), context.read(name, statement)],
        statement,
      );
    }
  });
  builder.add({ kind: "try", role: "isolate", body, error: builder.variable(), handler });
}

/** The variables that a statement assigns, or whose properties it assigns, outside any function. */
function assignedBy(statement: ts.Statement): string[] {
  const names: string[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isBinaryExpression(node) && ts.tokenToString(node.operatorToken.kind)?.match(/^([^=!<>]*|<<|>>>?)=$/)) {
      let root = node.left;
      while (ts.isPropertyAccessExpression(root) || ts.isElementAccessExpression(root)) root = root.expression;
      if (ts.isIdentifier(root)) names.push(root.text === "module" ? "exports" : root.text);
    }
    if (!ts.isFunctionLike(node)) ts.forEachChild(node, visit);
  };
  visit(statement);
  return names;
}

function awaits(node: ts.Node): boolean {
  if (ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && node.awaitModifier)) return true;
  return !ts.isFunctionLike(node) && ts.forEachChild(node, awaits) === true;
}

/** Notes the names that a statement imports. Returns its specifier if it loads a module. */
function readImport(context: Lowering, node: ts.Statement): ts.StringLiteral[] {
  const from = ts.isImportDeclaration(node) || ts.isExportDeclaration(node) ? node.moduleSpecifier : undefined;
  if (!from || !ts.isStringLiteral(from)) return [];
  if (!ts.isImportDeclaration(node)) return ts.isExportDeclaration(node) && node.isTypeOnly ? [] : [from];
  const clause = node.importClause;
  if (clause?.phaseModifier === ts.SyntaxKind.TypeKeyword) return [];
  const note = (local: ts.Identifier, name: string): void => {
    context.imports.set(local.text, { specifier: from.text, name });
  };
  const bindings = clause?.namedBindings;
  if (clause?.name) note(clause.name, "default");
  if (bindings && ts.isNamespaceImport(bindings)) note(bindings.name, "*");
  else for (const { name, propertyName = name } of bindings?.elements ?? []) note(name, propertyName.text);
  return [from];
}

function readExport(context: Lowering, node: ts.Statement): void {
  const offer = (name: string, local: string): void => {
    const found = context.lookup(local) ?? context.imports.get(local);
    if (found) context.exports.set(name, found);
  };
  if (ts.isExportAssignment(node) || hasModifier(node, ts.SyntaxKind.ExportKeyword)) {
    const isDefault = hasModifier(node, ts.SyntaxKind.DefaultKeyword);
    for (const name of declaredBy(node)) offer(isDefault ? "default" : name, name);
  }
  if (!ts.isExportDeclaration(node) || node.isTypeOnly) return;
  const { exportClause, moduleSpecifier } = node;
  const specifier = moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier.text : undefined;
  if (exportClause && ts.isNamedExports(exportClause)) {
    for (const { name, propertyName = name, isTypeOnly } of exportClause.elements) {
      if (isTypeOnly) continue;
      if (specifier === undefined) offer(name.text, propertyName.text);
      else context.exports.set(name.text, { specifier, name: propertyName.text });
    }
  } else if (specifier !== undefined) {
    if (exportClause) context.exports.set(exportClause.name.text, { specifier, name: "*" });
    else context.stars.push(specifier);
  }
}
