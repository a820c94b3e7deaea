/** What the lowering knows of `let`, `const` and `class` names: which are constant, and where they may be used too early. */
import { ts } from "ts-morph";
import type { Variable } from "../../../ir/ir.js";
import { remember } from "../../../support/collections.js";

export interface Binding {
  readonly isConstant: boolean;
  /** Only for a name that may be used too early: a variable that is `true` once its declaration has run. */
  readonly flag?: Variable;
  readonly isEarly?: (position: number) => boolean;
}

const indexes = new WeakMap<ts.SourceFile, Map<string, number[]>>();

/** By name, where the identifiers end that may mean a variable. */
function mentionsIn(source: ts.SourceFile): ReadonlyMap<string, readonly number[]> {
  const known = indexes.get(source);
  if (known) return known;
  const mentions = new Map<string, number[]>();
  const visit = (node: ts.Node): void => {
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return;
    if (!ts.isIdentifier(node)) return void ts.forEachChild(node, visit);
    const { parent } = node;
    if ((parent as ts.NamedDeclaration).name !== node || ts.isShorthandPropertyAssignment(parent))
      remember(mentions, node.text, () => []).push(node.end);
  };
  visit(source);
  indexes.set(source, mentions);
  return mentions;
}

/**
 * For a name that `declaration` declares, tells the positions at which it may not be initialized yet, if it is
 * mentioned at any: before the declaration ends, in a later case of its switch, or in a function that is hoisted.
 */
export function earlyUses(
  source: ts.SourceFile,
  statements: readonly ts.Statement[],
): (name: string, declaration: ts.Node, statement: ts.Statement) => Binding["isEarly"] {
  const [start, end] = [statements[0]?.pos ?? 0, statements.at(-1)?.end ?? 0];
  const mentionsOf = (name = ""): number[] =>
    (mentionsIn(source).get(name) ?? []).filter((position) => position > start && position <= end);
  const hoisted = statements.filter(ts.isFunctionDeclaration);
  const isHoisted = (position: number): boolean => hoisted.some((one) => position > one.pos && position <= one.end);
  const firstCall = Math.min(...hoisted.map(({ name }) => mentionsOf(name?.text).find((at) => !isHoisted(at)) ?? end));
  return (name, declaration, { parent }) => {
    const isEarly = (position: number): boolean =>
      isHoisted(position) ? firstCall <= declaration.end : position <= declaration.end || position > parent.end;
    return mentionsOf(name).some(isEarly) ? isEarly : undefined;
  };
}

export function earlyUseOfParameter(
  source: ts.SourceFile,
  name: string,
  parameter: ts.ParameterDeclaration,
): Binding["isEarly"] {
  const isEarly = (position: number): boolean =>
    position > parameter.parent.parameters.pos && position <= parameter.end;
  return mentionsIn(source).get(name)?.some(isEarly) ? isEarly : undefined;
}

/** Modules, classes and TypeScript are strict, and so is what follows a directive. */
export function isStrict(node: ts.Node): boolean {
  const says = (statements: readonly ts.Statement[]): boolean => {
    for (const one of statements) {
      if (!ts.isExpressionStatement(one) || !ts.isStringLiteral(one.expression)) break;
      if (one.expression.text === "use strict") return true;
    }
    return false;
  };
  const source = node.getSourceFile();
  if (ts.isExternalModule(source) || /\.(mjs|[cm]?tsx?)$/.test(source.fileName) || says(source.statements)) return true;
  const isStrictScope = (above: ts.Node): boolean =>
    ts.isClassLike(above) ||
    (ts.isFunctionLike(above) &&
      "body" in above &&
      !!above.body &&
      ts.isBlock(above.body) &&
      says(above.body.statements));
  return ts.findAncestor(node, isStrictScope) !== undefined;
}
