/** Finds the annotation that applies to a parameter, a result, an expression or a machine. */
import { ts } from "ts-morph";
import type { Declarations } from "../../../eval/heap/declarations.js";
import type { Instruction, Routine } from "../../../eval/heap/link.js";
import { ANY, inhabited, OPAQUE, type Type } from "../../../eval/heap/types.js";
import { remember } from "../../../support/collections.js";
import type { Location } from "../../../support/location.js";
import { spanOf, type Use, unwrap } from "../lower/context.js";
import type { Project } from "../project.js";
import { itemsOf, optional, promiseType, TOP } from "./algebra.js";
import { specifierOf, textOf } from "./names.js";
import { TypeReader } from "./reader.js";
import { annotationOf, assertionOf, isJavaScript, resultAnnotationOf, typeOfExpression } from "./values.js";

export class Annotations implements Declarations {
  readonly reader: TypeReader;
  private readonly uses = new Map<string, Map<Location, Use>>();
  private readonly expressions = new Map<string, Map<string, ts.Expression>>();
  private readonly known = new Map<object, Type>();
  private readonly inputs = new Map<ts.Node, Type>();

  constructor(private readonly project: Project) {
    this.reader = TypeReader.of(project);
  }

  /** The function, class, object literal or call that has this very span. */
  nodeAt(span: Location): ts.Node | undefined {
    const lowered = this.project.lowered(span.file);
    const uses = remember(this.uses, span.file, () => new Map(lowered?.uses.map((use) => [use.span, use])));
    return lowered?.origins.get(span) ?? uses.get(span)?.node;
  }

  parameterNode({ procedure }: Routine, index: number): ts.ParameterDeclaration | undefined {
    const node = this.nodeAt(procedure.span);
    return node && ts.isFunctionLike(node)
      ? node.parameters.filter(({ name }) => textOf(name) !== "this")[index]
      : undefined;
  }

  /** What the environment may pass for a parameter. */
  input(routine: Routine, index: number): Type {
    const node = this.parameterNode(routine, index);
    if (!node) return ANY;
    const type = remember(this.inputs, node, () =>
      annotationOf(node) ? this.reader.ofParameter(node) : this.inferred(node, index),
    );
    return type === TOP ? ANY : inhabited(type);
  }

  /** In TypeScript, a parameter without an annotation has the type of its default, or one from where its function is. */
  private inferred({ parent: code, initializer }: ts.ParameterDeclaration, index: number): Type {
    const context = this.contextOf(code);
    if (context) return itemsOf(this.reader.of(context).parts.signature?.().parameters ?? OPAQUE)?.[index] ?? OPAQUE;
    if (isJavaScript(code)) return ANY;
    const around = ts.findAncestor(code.parent, (node) => !isPartOfLiteral(node)) as ts.Node;
    if (around !== code.parent && (annotationOf(around) || ts.isSatisfiesExpression(around))) return OPAQUE;
    if (ts.isCallExpression(around) && (around.typeArguments || !this.isLibraryCall(around))) return OPAQUE;
    const type = initializer && typeOfExpression(this.reader, initializer, "none");
    return type && !type.parts.properties ? optional(type) : ANY;
  }

  private isLibraryCall({ expression }: ts.CallExpression): boolean {
    const [found] = this.reader.names.find(expression, "value");
    const specifier = textOf(found && specifierOf(found));
    // One that `require` has given is not traced, and is taken for the library's.
    if (!found || specifier === undefined) return found !== undefined && ts.isBindingElement(found);
    return this.project.libraryOf(found.getSourceFile().fileName, specifier) !== undefined;
  }

  parameter(routine: Routine, index: number): Type {
    const node = this.parameterNode(routine, index);
    return node ? remember(this.known, node, () => this.readerAt(node).ofParameter(node)) : ANY;
  }

  result(routine: Routine): Type {
    return remember(this.known, routine, () => {
      const node = this.nodeAt(routine.procedure.span);
      if (!node || !ts.isFunctionLike(node) || routine.procedure.suspends?.endsWith("generator")) return ANY;
      const [own, context] = [resultAnnotationOf(node), this.contextOf(node)];
      const reader = this.readerAt(node);
      return own || !context ? reader.of(own) : (reader.of(context).parts.signature?.().result ?? OPAQUE);
    });
  }

  at(instruction: Instruction): Type {
    return remember(this.known, instruction, () => {
      const { name, span } = instruction;
      const node = remember(this.expressions, span.file, () => this.index(span.file)).get(keyOf(name, span));
      if (!node) return ANY;
      const context = this.contextOf(node);
      return context ? this.readerAt(node).of(context) : this.instantiated(node as ts.CallExpression);
    });
  }

  /** The expressions of a file that have a declared type, by the operation that gives their value and by their end. */
  private index(file: string): Map<string, ts.Expression> {
    const found = new Map<string, ts.Expression>();
    const source = this.project.syntaxOf(file);
    const visit = (node: ts.Node): void => {
      const name = operationOf(node);
      if (source && name && (this.contextOf(node) || (ts.isCallOrNewExpression(node) && node.typeArguments)))
        found.set(keyOf(name, spanOf(file, source, node.end, node.end)), node as ts.Expression);
      ts.forEachChild(node, visit);
    };
    if (source) visit(source);
    return found;
  }

  /** The result of a call with type arguments. */
  private instantiated(call: ts.CallExpression | ts.NewExpression): Type {
    const [found, overload] = this.reader.names.find(call.expression, "value");
    const given = (index: number): Type => this.readerAt(call).of(call.typeArguments?.[index]);
    if (!found && textOf(call.expression) === "Promise") return promiseType(() => given(0));
    const code = found && ts.isVariableDeclaration(found) && found.initializer ? unwrap(found.initializer) : found;
    const result = code && ts.isFunctionLike(code) && !overload ? resultAnnotationOf(code) : undefined;
    if (!code || !result) return OPAQUE;
    const { typeParameters = [] } = code as ts.SignatureDeclaration;
    return this.reader.binding(typeParameters.map((one, index) => [one, given(index)])).of(result);
  }

  /** Inside a generic function, its type parameters say nothing. The annotations of its callers do. */
  readerAt(node: ts.Node): TypeReader {
    const parameters: ts.Node[] = [];
    for (let scope: ts.Node | undefined = node; scope; scope = scope.parent)
      if (ts.isFunctionLike(scope)) parameters.push(...(scope.typeParameters ?? []));
    return this.reader.binding(parameters.map((one) => [one, ANY]));
  }

  /** The outermost assertion on an expression, or the annotation of what it initializes. */
  contextOf(expression: ts.Node): ts.TypeNode | undefined {
    let found: ts.TypeNode | undefined;
    let node = expression;
    for (; passesValueOn(node.parent, node); node = node.parent) found = assertionOf(node.parent) ?? found;
    const { parent } = node;
    const isDeclaration = ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent);
    return (isDeclaration && parent.initializer === node ? annotationOf(parent) : undefined) ?? found;
  }

  /** The first type argument of the `extends` clause of the class at this place. */
  baseTypeArgument(span: Location): Type | undefined {
    const node = this.nodeAt(span);
    const argument = node && ts.isClassLike(node) ? node.heritageClauses?.[0]?.types[0]?.typeArguments?.[0] : undefined;
    return argument && inhabited(this.reader.of(argument));
  }
}

function keyOf(operation: string, { endLine, endColumn }: Location): string {
  return `${operation} ${endLine}:${endColumn}`;
}

function operationOf(node: ts.Node): Instruction["name"] | undefined {
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) return "get";
  if (ts.isNewExpression(node)) return "construct";
  return ts.isCallExpression(node) ? "invoke" : ts.isAwaitExpression(node) ? "await" : undefined;
}

function passesValueOn(parent: ts.Node, child: ts.Node): boolean {
  if (ts.isConditionalExpression(parent)) return parent.condition !== child;
  return ts.isExpression(parent) && unwrap(parent) !== parent;
}

function isPartOfLiteral(node: ts.Node): boolean {
  return ts.isObjectLiteralExpression(node) || ts.isPropertyAssignment(node) || ts.isParenthesizedExpression(node);
}

/** What an object literal writes for a property. */
export function initializerOf({ properties }: ts.ObjectLiteralExpression, key: string): ts.Expression | undefined {
  const found = properties.findLast(({ name }) => textOf(name) === key);
  if (found && ts.isShorthandPropertyAssignment(found)) return found.name;
  return found && ts.isPropertyAssignment(found) ? found.initializer : undefined;
}
