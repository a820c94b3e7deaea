/**
 * The events that code around the machines sends to them, as a component does. That code is not run, so what it
 * computes for a payload is not known, and no witness may pick it.
 */
import { ts } from "ts-morph";
import { Site, type Value } from "../../../runtime/heap.js";
import type { Runtime } from "../../../runtime/runtime.js";
import type { Type } from "../../../runtime/types.js";
import { isPrimitive, Unknown } from "../../../runtime/unknown.js";
import { Plain } from "../../../runtime/values.js";
import { remember } from "../../../support/collections.js";
import { spanOf, unwrap } from "../lower/context.js";
import type { Project } from "../project.js";
import { keysIn } from "../types/algebra.js";
import { initializerOf } from "../types/annotations.js";
import { textOf } from "../types/names.js";
import type { TypeReader } from "../types/reader.js";
import { constantOf, typeOfExpression } from "../types/values.js";

const MAY_SEND = /\bsend\s*(\?\.)?\(\s*\{/;

export class Senders {
  private all: Map<string, ts.ObjectLiteralExpression[]> | undefined;

  constructor(
    private readonly project: Project,
    private readonly reader: TypeReader,
    private readonly tests: ReadonlySet<string>,
  ) {}

  /** The literals of that event which the other files of the program pass to a `send`. */
  of(type: string, machineFile: string): ts.ObjectLiteralExpression[] {
    this.all ??= this.find();
    return (this.all.get(type) ?? []).filter((node) => node.getSourceFile().fileName !== machineFile);
  }

  private find(): Map<string, ts.ObjectLiteralExpression[]> {
    const all = new Map<string, ts.ObjectLiteralExpression[]>();
    const visit = (node: ts.Node): void => {
      const event = eventSentBy(node);
      const tag = event && initializerOf(event, "type");
      for (const type of (tag && keysIn(typeOfExpression(this.reader, tag, "outermost"))) || [])
        remember(all, type, () => []).push(event as ts.ObjectLiteralExpression);
      ts.forEachChild(node, visit);
    };
    for (const { file, text } of this.project.sources) {
      const source = !this.tests.has(file) && MAY_SEND.test(text) ? this.project.syntaxIfSound(file) : undefined;
      if (source) visit(source);
    }
    return all;
  }

  /** Makes each part of a picked payload unknown, unless one of the senders can give it. */
  restrict(runtime: Runtime, payload: Value, type: Type, senders: readonly ts.ObjectLiteralExpression[]): void {
    if (!(payload instanceof Plain) || senders.length === 0) return;
    for (const key of new Set([...payload.data.properties.keys(), ...type.properties.keys()])) {
      const value = payload.data.properties.get(key);
      const written = senders.map((sender) => writtenFor(sender, key));
      if (value instanceof Unknown || written.some((node) => this.canGive(node, value))) continue;
      const literals = written.filter((node) => node !== undefined && ts.isObjectLiteralExpression(node));
      if (value instanceof Plain && literals.length > 0) this.restrict(runtime, value, type.property(key), literals);
      else {
        const at = siteOf(written.find((node) => node && !constantOf(node)) ?? (senders[0] as ts.Node), key);
        const { sorts, literals: among } = type.property(key).parts;
        payload.edit().properties.set(key, new Unknown({ heap: runtime.heap, at }, { sorts, among, outside: true }));
      }
    }
  }

  private canGive(node: ts.Expression | undefined, value: Value): boolean {
    if (!node) return value === undefined;
    if (this.isPassedOn(node)) return true;
    const { members } = typeOfExpression(this.reader, node, "outermost");
    const [only, other] = members;
    const isConstant = !other && only && !only.parts.opaque && (only.parts.literals || constantOf(node));
    return Boolean(isConstant) && isPrimitive(value) && only?.admits(value) === true;
  }

  /** It is an argument of the function around it, which its callers are free to pick, and nothing tests it. */
  private isPassedOn(node: ts.Expression): boolean {
    let root = node;
    while (ts.isPropertyAccessExpression(root)) root = unwrap(root.expression);
    const [found] = ts.isIdentifier(root) ? this.reader.names.find(root, "value") : [];
    const parameter = found && ts.findAncestor(found, (one) => !ts.isBindingElement(one) && !isPattern(one));
    if (!parameter || !ts.isParameter(parameter)) return false;
    const { parent: code } = parameter;
    // The arguments of a callback are picked by the code that it is given to.
    return !ts.isCallExpression(code.parent) && !isTested(textOf(root) ?? "", code);
  }
}

function isPattern(node: ts.Node): boolean {
  return ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node);
}

function eventSentBy(node: ts.Node): ts.ObjectLiteralExpression | undefined {
  if (!ts.isCallExpression(node) || !node.arguments[0]) return undefined;
  const [callee, event] = [unwrap(node.expression), unwrap(node.arguments[0])];
  const name = textOf(ts.isPropertyAccessExpression(callee) ? callee.name : callee);
  return name === "send" && ts.isObjectLiteralExpression(event) ? event : undefined;
}

/** The expression that gives a property, or a spread that may. */
function writtenFor(literal: ts.ObjectLiteralExpression, key: string): ts.Expression | undefined {
  const node = initializerOf(literal, key) ?? literal.properties.findLast(ts.isSpreadAssignment)?.expression;
  return node && unwrap(node);
}

function isTested(name: string, node: ts.Node, isCondition = false): boolean {
  if (ts.isIdentifier(node)) return isCondition && node.text === name;
  const condition = conditionOf(node);
  return ts.forEachChild(node, (child) => isTested(name, child, isCondition || child === condition)) === true;
}

function conditionOf(node: ts.Node): ts.Node | undefined {
  if (ts.isIfStatement(node) || ts.isSwitchStatement(node) || ts.isWhileStatement(node)) return node.expression;
  if (ts.isJsxAttribute(node)) return textOf(node.name) === "disabled" ? node.initializer : undefined;
  const isLogical = ts.isBinaryExpression(node) && /^(&&|\|\||\?\?)$/.test(node.operatorToken.getText());
  return isLogical ? node.left : ts.isConditionalExpression(node) ? node.condition : undefined;
}

function siteOf(node: ts.Node, label: string): Site {
  const source = node.getSourceFile();
  return new Site(spanOf(source.fileName, source, node.getStart(source), node.end), label);
}
