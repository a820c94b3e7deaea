/** The tags of messages in the source: texts, and the constants that stand for them. */
import { ts } from "ts-morph";
import { TAG_KEYS } from "../../eval/heap/turn.js";

/** The nodes below `root` that pass the test, as do all between. */
export function descendants(root: ts.Node, test: (node: ts.Node) => boolean = () => true): ts.Node[] {
  const found = [root];
  for (const node of found) node.forEachChild((child) => void (test(child) && found.push(child)));
  return found.slice(1);
}

export function isEquality(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && /^===?$/.test(node.operatorToken.getText());
}

function withoutCasts(node: ts.Expression): ts.Expression {
  const isWrapped = ts.isAsExpression(node) || ts.isSatisfiesExpression(node) || ts.isParenthesizedExpression(node);
  return isWrapped ? withoutCasts(node.expression) : node;
}

/** The value of a constant at the top of the file, or of a member of an enum or a table there. */
export function definitionOf(node: ts.Expression): ts.Expression | undefined {
  const { statements } = node.getSourceFile();
  const constant = (name: string): ts.Expression | undefined => {
    const lists = statements.filter(ts.isVariableStatement).map(({ declarationList }) => declarationList);
    const all = lists.flatMap(({ flags, declarations }) => (flags & ts.NodeFlags.Const ? declarations : []));
    const value = all.find((one) => one.name.getText() === name)?.initializer;
    return value && withoutCasts(value);
  };
  if (ts.isIdentifier(node)) return constant(node.text);
  if (!ts.isPropertyAccessExpression(node)) return undefined;
  const owner = node.expression.getText();
  const table = constant(owner);
  const members: readonly (ts.PropertyAssignment | ts.EnumMember)[] | undefined =
    table && ts.isObjectLiteralExpression(table)
      ? table.properties.filter(ts.isPropertyAssignment)
      : statements.filter(ts.isEnumDeclaration).find(({ name }) => name.text === owner)?.members;
  return members?.find(({ name }) => name.getText() === node.name.text)?.initializer;
}

export function textOfConstant(node: ts.Expression): string | undefined {
  const value = withoutCasts(definitionOf(node) ?? node);
  return ts.isStringLiteralLike(value) ? value.text : undefined;
}

/** The name of the constant that the text is the value of. The tag of an object makes that a message, and no table. */
function constantOf(text: ts.Node): ts.Node | undefined {
  const { parent } = text;
  if (ts.isAsExpression(parent) || ts.isSatisfiesExpression(parent)) return constantOf(parent);
  const isMember =
    ts.isPropertyAssignment(parent) && !TAG_KEYS.includes(parent.name.getText()) && isConstant(parent.parent);
  const isDefined = isMember || ts.isEnumMember(parent) || (ts.isVariableDeclaration(parent) && isConstant(text));
  return isDefined && parent.initializer === text && ts.isIdentifier(parent.name) ? parent.name : undefined;
}

function isConstant({ parent }: ts.Node): boolean {
  if (ts.isAsExpression(parent) || ts.isSatisfiesExpression(parent)) return isConstant(parent);
  return ts.isVariableDeclaration(parent) && (parent.parent.flags & ts.NodeFlags.Const) !== 0;
}

/** It is compared with, or is a key or the name of a definition, so no message comes of it. */
function isPassive(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) return parent.name === node && isPassive(parent);
  if (ts.isCaseClause(parent) || ts.isComputedPropertyName(parent)) return true;
  if (ts.isBinaryExpression(parent)) return /^[!=]==?$/.test(parent.operatorToken.getText());
  if (ts.isImportSpecifier(parent) || ts.isExportSpecifier(parent)) return parent.propertyName !== node;
  const isDefinition = ts.isPropertyAssignment(parent) || ts.isEnumMember(parent) || ts.isVariableDeclaration(parent);
  return isDefinition && parent.name === node;
}

/** The places that may put the tag into a message: as a text, or by the name of a constant. */
export function mentionsIn(sources: readonly ts.SourceFile[], tag: string): ts.Node[] {
  const isCode = (node: ts.Node): boolean => !ts.isTypeNode(node) || ts.isExpressionWithTypeArguments(node);
  const nodes = sources.flatMap((source) => descendants(source, isCode));
  const texts = nodes.filter((node) => ts.isStringLiteralLike(node) && node.text === tag);
  const constants = new Set(texts.map((text) => constantOf(text)?.getText()));
  const uses = nodes.filter((node) => ts.isIdentifier(node) && constants.has(node.text));
  return [...texts.filter((text) => !constantOf(text)), ...uses].filter((node) => !isPassive(node));
}
