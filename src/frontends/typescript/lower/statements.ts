/** Statements and declarations. A scope declares all its names first, as hoisting does. */
import { ts } from "ts-morph";
import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import { earlyUses, isStrict } from "./bindings.js";
import { lowerClass, lowerEnum } from "./classes.js";
import { constant, hasModifier, type Lowering, UNDEFINED, unwrap } from "./context.js";
import { awaitIfAsyncGenerator, lower, lowerEffect, lowerTest } from "./expressions.js";
import { lowerFunction } from "./functions.js";
import { breakable, leave, lowerJump, lowerLoop, lowerSwitch, lowerTry, withFinalizer } from "./loops.js";
import { assignTo, namesOf, noteAliases } from "./patterns.js";

const isAmbient = (node: ts.Node): boolean => hasModifier(node, ts.SyntaxKind.DeclareKeyword);
const isVar = (list: ts.VariableDeclarationList): boolean => !(list.flags & ts.NodeFlags.BlockScoped);
const isUsing = (list: ts.VariableDeclarationList): boolean => (list.flags & ts.NodeFlags.Using) !== 0;
const isConstant = (list: ts.VariableDeclarationList): boolean => !isVar(list) && !(list.flags & ts.NodeFlags.Let);

/** Whether a function in a block is also a `var` of the code around it, as it is where that is not strict. */
const leaks = (node: ts.Node): node is ts.FunctionDeclaration =>
  ts.isFunctionDeclaration(node) &&
  ts.isBlock(node.parent) &&
  !ts.isFunctionLike(node.parent.parent) &&
  !isStrict(node);

/** The names of values that a statement declares. A default export without a name is called `default`. */
export function declaredBy(node: ts.Statement): string[] {
  if (isAmbient(node)) return [];
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(({ name }) => namesOf(name));
  if (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) return [node.name?.text ?? "default"];
  if (ts.isEnumDeclaration(node) || ts.isModuleDeclaration(node) || ts.isImportEqualsDeclaration(node)) {
    return [node.name.text];
  }
  return ts.isExportAssignment(node) && !node.isExportEquals ? ["default"] : [];
}

/** Declares the `var`s of a function or module, wherever they stand in it. */
export function hoistVariables(context: Lowering, body: ts.Node): void {
  ts.forEachChild(body, (node) => {
    if (ts.isVariableDeclarationList(node)) {
      const names = isVar(node) ? node.declarations.flatMap(({ name }) => namesOf(name)) : [];
      for (const name of names) context.declare(name, node);
    } else if (leaks(node)) context.declare(node.name?.text ?? "", node);
    else if (!ts.isExpression(node) && !ts.isFunctionLike(node) && !ts.isClassLike(node) && !isAmbient(node)) {
      hoistVariables(context, node);
    }
  });
}

export function declareList(context: Lowering, list: ts.VariableDeclarationList): void {
  if (isVar(list)) return;
  for (const { name } of list.declarations)
    for (const one of namesOf(name)) context.bindings.set(context.declare(one, name), { isConstant: isConstant(list) });
}

export function declareAll(context: Lowering, statements: readonly ts.Statement[]): void {
  const findEarly = earlyUses(context.source, statements);
  const bind = (name: string, declaration: ts.Node, statement: ts.Statement, constant: boolean): void => {
    const isEarly = findEarly(name, declaration, statement);
    const flag = isEarly && context.declare(`${name} is initialized`, statement);
    context.bindings.set(context.declare(name, statement), { isConstant: constant, flag, isEarly });
  };
  for (const node of statements) {
    if (isAmbient(node) || leaks(node)) continue;
    if (ts.isVariableStatement(node)) {
      const list = node.declarationList;
      for (const declaration of isVar(list) ? [] : list.declarations)
        for (const name of namesOf(declaration.name)) bind(name, declaration, node, isConstant(list));
    } else if (ts.isClassDeclaration(node) && node.name) bind(node.name.text, node.name, node, false);
    else for (const name of declaredBy(node)) context.declare(name, node);
  }
  for (const node of statements) {
    const declarations = ts.isVariableStatement(node) ? node.declarationList.declarations : [];
    for (const { name, initializer } of declarations) {
      const source = initializer && context.importedBy(unwrap(initializer));
      if (source) noteAliases(context, name, source);
    }
  }
  for (const node of statements) {
    if (!ts.isFunctionDeclaration(node) || !node.body) continue;
    const name = node.name?.text ?? "default";
    context.initialize(name, lowerFunction(context, node, name), node);
  }
}

export function lowerStatements(context: Lowering, statements: readonly ts.Statement[]): void {
  declareAll(context, statements);
  lowerSequence(context, statements);
}

/** What follows a `using` is the body of a finalizer that disposes of its values. */
function lowerSequence(context: Lowering, statements: readonly ts.Statement[]): void {
  for (const [index, statement] of statements.entries()) {
    if (!ts.isVariableStatement(statement) || !isUsing(statement.declarationList)) {
      lowerStatement(context, statement);
      continue;
    }
    const list = statement.declarationList;
    lowerDeclarations(context, list);
    const awaits = (list.flags & ts.NodeFlags.AwaitUsing) === ts.NodeFlags.AwaitUsing;
    withFinalizer(
      context,
      statement,
      () => lowerSequence(context, statements.slice(index + 1)),
      () => {
        for (const { name } of list.declarations.toReversed()) dispose(context, name as ts.Identifier, awaits);
      },
    );
    return;
  }
}

function dispose(context: Lowering, name: ts.Identifier, awaits: boolean): void {
  const resource = context.read(name.text, name.parent);
  const methodOf = (key: string): Atom => {
    const symbol = context.compute("get", [context.compute("global", [constant("Symbol")], name), constant(key)], name);
    return context.compute("get", [resource, symbol], name, name.text);
  };
  const call = (): void => {
    const method = context.hold(methodOf(awaits ? "asyncDispose" : "dispose"), name);
    const fallBack = (): void => context.assign(method, methodOf("dispose"), name);
    if (awaits) context.when(context.compute("nullish", [variable(method)], name), fallBack);
    const result = context.compute("invoke", [variable(method), resource], name, `the disposer of ${name.text}`);
    if (awaits) context.perform("await", [result], name);
  };
  context.when(context.compute("nullish", [resource], name), () => {}, call);
}

export function lowerDeclarations(context: Lowering, list: ts.VariableDeclarationList): void {
  for (const { name, initializer } of list.declarations) {
    const label = ts.isIdentifier(name) ? name.text : undefined;
    if (initializer) assignTo(context, name, () => lower(context, initializer, label));
    else if (label && !isVar(list)) context.initialize(label, UNDEFINED, name);
  }
}

export function lowerStatement(context: Lowering, node: ts.Statement, labels: readonly string[] = []): void {
  if (isAmbient(node)) return;
  if (ts.isExpressionStatement(node)) lowerEffect(context, node.expression);
  else if (ts.isVariableStatement(node)) {
    if (isUsing(node.declarationList)) context.assume("disposing of what a module uses changes nothing", node);
    lowerDeclarations(context, node.declarationList);
  } else if (ts.isIfStatement(node)) {
    const { thenStatement, elseStatement } = node;
    context.when(
      lowerTest(context, node.expression),
      () => lowerStatement(context, thenStatement),
      () => elseStatement && lowerStatement(context, elseStatement),
    );
  } else if (ts.isBlock(node)) context.scoped(() => lowerStatements(context, node.statements));
  else if (ts.isReturnStatement(node)) {
    const value = node.expression ? awaitIfAsyncGenerator(context, lower(context, node.expression), node) : UNDEFINED;
    const bare = node.expression ? undefined : context.span(node);
    leave(context, 0, node, () => context.builder.add({ kind: "return", value, bare }));
  } else if (ts.isThrowStatement(node)) context.perform("throw", [lower(context, node.expression)], node);
  else if (ts.isIterationStatement(node, false)) lowerLoop(context, node, labels);
  else if (ts.isSwitchStatement(node)) lowerSwitch(context, node, labels);
  else if (ts.isBreakOrContinueStatement(node)) lowerJump(context, node);
  else if (ts.isTryStatement(node)) lowerTry(context, node);
  else if (ts.isLabeledStatement(node)) {
    breakable(context, [node.label.text], () => lowerStatement(context, node.statement, [...labels, node.label.text]));
  } else if (ts.isClassDeclaration(node)) {
    context.initialize(node.name?.text ?? "default", lowerClass(context, node), node);
  } else if (ts.isEnumDeclaration(node)) lowerEnum(context, node, mergedObject(context, node));
  else if (ts.isModuleDeclaration(node)) lowerNamespace(context, node, mergedObject(context, node));
  else if (ts.isExportAssignment(node)) {
    const value = lower(context, node.expression, "default");
    if (!node.isExportEquals) context.initialize("default", value, node);
    else context.perform("set", [context.read("module", node), constant("exports"), value], node);
  } else if (ts.isImportEqualsDeclaration(node) && !node.isTypeOnly) {
    context.initialize(node.name.text, lowerAlias(context, node.moduleReference), node);
  } else if (ts.isWithStatement(node)) {
    context.perform("unknown", [lowerStatementAsCode(context, node)], node, "with");
  }
}

/** The body of a `with` can mean anything, so it is handed to the unknown as a closure. */
function lowerStatementAsCode(context: Lowering, node: ts.WithStatement): Atom {
  const { builder, exits } = context;
  const procedure = builder.procedure("with", context.span(node), []);
  context.exits = [];
  procedure.body = builder.block(() => {
    context.perform("unknown", [lower(context, node.expression)], node, "with");
    lowerStatement(context, node.statement);
    builder.return(UNDEFINED);
  });
  context.exits = exits;
  return { kind: "procedure", procedure };
}

function lowerAlias(context: Lowering, node: ts.ModuleReference): Atom {
  if (ts.isIdentifier(node)) return context.read(node.text, node);
  if (ts.isQualifiedName(node)) {
    return context.compute("get", [lowerAlias(context, node.left), constant(node.right.text)], node);
  }
  return context.compute("require", [lower(context, node.expression)], node);
}

/** Enums and namespaces of one name add to one object. */
function mergedObject(context: Lowering, node: ts.EnumDeclaration | ts.ModuleDeclaration): Atom {
  const declared = context.declare(node.name.text, node);
  const create = (): void => context.assign(declared, context.compute("object", [], node), node);
  context.when(context.compute("nullish", [variable(declared)], node), create);
  return context.read(node.name.text, node);
}

function lowerNamespace(context: Lowering, { body }: ts.ModuleDeclaration, object: Atom): void {
  if (!body || ts.isIdentifier(body)) return;
  const statements = ts.isModuleBlock(body) ? body.statements : [body];
  context.scoped(() => {
    hoistVariables(context, body);
    declareAll(context, statements);
    for (const statement of statements) {
      lowerStatement(context, statement);
      if (statement !== body && !hasModifier(statement, ts.SyntaxKind.ExportKeyword)) continue;
      for (const name of declaredBy(statement)) {
        context.perform("define", [object, constant(name), context.read(name, statement)], statement);
      }
    }
  });
}
