/** Where the source has a handler for one tag, and where it names that tag. */
import { ts } from "ts-morph";
import type { HandlerSite } from "../../eval/heap/handler-log.js";
import { TAG_KEYS } from "../../eval/heap/turn.js";
import type { HandlerSource } from "../../libraries/javascript/host.js";
import { remember } from "../../support/collections.js";
import { type Location, spanKey } from "../../support/location.js";
import { locator } from "../../support/source.js";
import type { ProjectHost } from "./host.js";
import { definitionOf, descendants, isEquality, mentionsIn, textOfConstant } from "./tags.js";

export class Handlers implements HandlerSource {
  private readonly locators = new Map<string, ReturnType<typeof locator>>();
  private readonly tables = new Map<string, Map<string, HandlerSite>>();
  private readonly branches = new Map<string, HandlerSite[]>();
  private readonly mentions = new Map<string, Location[] | undefined>();

  /** `exporting` are the files whose definitions other code can start. */
  constructor(
    private readonly host: ProjectHost,
    private readonly exporting: readonly string[],
  ) {}

  ofTable(span: Location): ReadonlyMap<string, HandlerSite> {
    return remember(this.tables, spanKey(span), () => {
      const table = this.nodeAt(span, ts.isObjectLiteralExpression);
      const entries = (table?.properties ?? []).flatMap((property): [string, HandlerSite][] => {
        if (!ts.isPropertyAssignment(property)) return [];
        const { name } = property;
        const tag = ts.isComputedPropertyName(name) ? textOfConstant(name.expression) : name.text;
        return tag === undefined ? [] : [[tag, this.handler(span.file, tag, name, false)]];
      });
      return new Map(entries);
    });
  }

  ofFunction(span: Location, parameter: number): readonly HandlerSite[] {
    return remember(this.branches, `${spanKey(span)} ${parameter}`, () => {
      const code = this.host.declarations.nodeAt(span);
      const message = code && ts.isFunctionLike(code) ? code.parameters[parameter]?.name : undefined;
      if (!code || !message) return [];
      const own = descendants(code, (node) => !ts.isFunctionLike(node));
      const isTag = tagTest(message, own);
      return own
        .flatMap((node) => branchesOf(node, isTag))
        .flatMap(({ label, body }) => {
          const tag = textOfConstant(label);
          return tag === undefined
            ? []
            : this.handler(
                span.file,
                tag,
                label,
                body.some((one) => fails(one)),
              );
        });
    });
  }

  onlyFails(code: Location): boolean {
    return fails(this.host.declarations.nodeAt(code));
  }

  private handler(file: string, tag: string, label: ts.Node, onlyFails: boolean): HandlerSite {
    const mentions = () => remember(this.mentions, `${tag} ${file}`, () => this.findMentions(file, tag));
    return { tag, location: this.locate(file, label), onlyFails, mentions };
  }

  private findMentions(file: string, tag: string): Location[] | undefined {
    const { project, files } = this.host;
    if (!files.includes(file) || this.exporting.includes(file)) return undefined;
    const sources = new Map([[file, project.syntaxIfSound(file)]]);
    for (const [from, source] of sources) {
      if (!source) return undefined;
      for (const { fileName } of ts.preProcessFile(source.text, true, true).importedFiles) {
        const imported = project.libraryOf(from, fileName) ? undefined : project.resolve(from, fileName);
        if (imported !== undefined && !sources.has(imported)) sources.set(imported, project.syntaxIfSound(imported));
      }
    }
    const names = new Map([...sources].flatMap(([name, source]) => (source ? [[source, name] as const] : [])));
    return mentionsIn([...names.keys()], tag).map((node) => this.locate(names.get(node.getSourceFile()) ?? file, node));
  }

  private locate(file: string, node: ts.Node): Location {
    const locate = remember(this.locators, file, () => locator({ file, text: node.getSourceFile().text }));
    return locate(node.getStart(), node.getEnd());
  }

  private nodeAt<T extends ts.Node>(span: Location, is: (node: ts.Node) => node is T): T | undefined {
    const source = this.host.project.syntaxIfSound(span.file);
    if (!source) return undefined;
    const start = source.getPositionOfLineAndCharacter(span.line - 1, span.column - 1);
    const around = descendants(source, ({ pos, end }) => pos <= start && start < end);
    return around.filter(is).find((node) => node.getStart() === start);
  }
}

/** Tells the expressions that are the message, or its tag. `own` is the code of the handler. */
function tagTest(message: ts.BindingName, own: readonly ts.Node[]): (node: ts.Expression) => boolean {
  const isMessage = (node: ts.Node | undefined): boolean =>
    node !== undefined && ts.isIdentifier(node) && ts.isIdentifier(message) && node.text === message.text;
  const isField = (node: ts.Node | undefined): boolean =>
    node !== undefined &&
    ts.isPropertyAccessExpression(node) &&
    TAG_KEYS.includes(node.name.text) &&
    isMessage(node.expression);
  const taken = (pattern: ts.BindingName): ts.BindingName[] =>
    ts.isObjectBindingPattern(pattern)
      ? pattern.elements.flatMap(({ propertyName, name }) =>
          TAG_KEYS.includes((propertyName ?? name).getText()) ? name : [],
        )
      : [];
  const variables = own
    .filter(ts.isVariableDeclaration)
    .flatMap(({ name, initializer }) => (isField(initializer) ? name : isMessage(initializer) ? taken(name) : []));
  const names = [...taken(message), ...variables].map((name) => name.getText());
  return (node) => isMessage(node) || isField(node) || (ts.isIdentifier(node) && names.includes(node.text));
}

interface Branch {
  readonly label: ts.Expression;
  readonly body: readonly ts.Node[];
}

/** A branch that several tags share is not the handler of any one of them. */
function branchesOf(node: ts.Node, isTag: (node: ts.Expression) => boolean): Branch[] {
  if (ts.isSwitchStatement(node) && isTag(node.expression)) {
    const { clauses } = node.caseBlock;
    return clauses.flatMap((clause, index) => {
      const before = clauses[index - 1];
      const isShared = clause.statements.length === 0 || (before !== undefined && !before.statements.some(leaves));
      return ts.isCaseClause(clause) && !isShared ? { label: clause.expression, body: clause.statements } : [];
    });
  }
  if (!ts.isIfStatement(node) && !ts.isConditionalExpression(node)) return [];
  const [test, body] = ts.isIfStatement(node) ? [node.expression, node.thenStatement] : [node.condition, node.whenTrue];
  return conjuncts(test).flatMap((one) => {
    if (!isEquality(one)) return [];
    const label = isTag(one.left) ? one.right : isTag(one.right) ? one.left : undefined;
    return label ? { label, body: [body] } : [];
  });
}

function conjuncts(node: ts.Expression): ts.Expression[] {
  if (ts.isParenthesizedExpression(node)) return conjuncts(node.expression);
  const isAnd = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
  return isAnd ? [...conjuncts(node.left), ...conjuncts(node.right)] : [node];
}

function leaves(node: ts.Node): boolean {
  if (ts.isBlock(node)) return node.statements.some(leaves);
  return ts.isBreakStatement(node) || ts.isReturnStatement(node) || ts.isThrowStatement(node);
}

/** It throws, by itself or in a function of the file that it calls. `seen` are the functions that lead here. */
function fails(node: ts.Node | undefined, seen: readonly ts.Node[] = []): boolean {
  if (!node || seen.includes(node)) return false;
  if (ts.isBlock(node)) return node.statements.some((statement) => fails(statement, seen));
  if (ts.isExpressionStatement(node) || ts.isReturnStatement(node)) return fails(node.expression, seen);
  if (ts.isFunctionLike(node)) return "body" in node && fails(node.body, [...seen, node]);
  if (!ts.isCallExpression(node)) return ts.isThrowStatement(node);
  const name = node.expression.getText();
  if (name === "assert.fail" || (name === "assert" && node.arguments[0]?.kind === ts.SyntaxKind.FalseKeyword))
    return true;
  const declared = node
    .getSourceFile()
    .statements.filter(ts.isFunctionDeclaration)
    .find((one) => one.name?.text === name);
  return fails(declared ?? definitionOf(node.expression), seen);
}
