/**
 * A value that the program itself gives, from code that is not run, as a component gives an event or an input to its
 * machine. A witness may pick only what that code spells out or passes on. What it computes is not known.
 */
import { ts } from "ts-morph";
import { Site, type Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { ANY, literalType, OBJECTS, Sort, Type, UNDEFINED, unionOf } from "../../eval/heap/types.js";
import { isPrimitive, Unknown } from "../../eval/heap/unknown.js";
import { List, Plain } from "../../eval/heap/values.js";
import { isReplay } from "../../libraries/javascript/host.js";
import { remember } from "../../support/collections.js";
import { type ArgumentNode, attributeOf } from "./callers.js";
import { spanOf, unwrap } from "./lower/context.js";
import { tupleType } from "./types/algebra.js";
import { initializerOf } from "./types/annotations.js";
import { textOf } from "./types/names.js";
import type { TypeReader } from "./types/reader.js";
import { typeOfExpression } from "./types/values.js";

export class ProgramInputs {
  private readonly types = new Map<Type, Map<ArgumentNode, Type>>();

  constructor(private readonly reader: TypeReader) {}

  /** An input for which `written` has all the places that give it. `name` is what it is called in a message. */
  only(runtime: Runtime, declared: Type, written: readonly ArgumentNode[], name: string): Value {
    const known = remember(this.types, declared, () => new Map<ArgumentNode, Type>());
    const first = written.find((node) => node !== undefined);
    const type = first ? remember(known, first, () => this.narrowed(declared, written)) : declared;
    if (type !== declared) runtime.assume(`${name} has only the constants that the program gives for it`);
    return this.some(runtime, type, written, name);
  }

  /** An input that may be given at other places too, so that a search allows for any value of its type. */
  some(runtime: Runtime, type: Type, written: readonly ArgumentNode[], name: string): Value {
    const value = runtime.input(type);
    const first = written.find((node) => node !== undefined);
    return first && isReplay(runtime) ? this.restrict(runtime, value, type, written, siteOf(first, name)) : value;
  }

  /** The type with the constants that every place gives in place of the declared parts. */
  private narrowed(type: Type, written: readonly ArgumentNode[]): Type {
    const constants = written.map((node) => this.constant(node));
    if (constants.every((one) => one !== undefined)) return unionOf(constants);
    const isRecord = type.parts.undeclared || (type.parts.sorts === Sort.object && !type.parts.members);
    if (!isRecord || type.parts.opaque || !written.every(isLiteral)) return type;
    const keys = new Set([...type.properties.keys(), ...written.flatMap(keysOf)]);
    const parts = [...keys].map((key) => [key, this.narrowed(type.property(key), partsOf(written, key))] as const);
    if (parts.every(([key, part]) => part === type.property(key))) return type;
    return new Type({ sorts: Sort.object, properties: () => new Map(parts), rest: type.parts.rest });
  }

  private constant(given: ArgumentNode): Type | undefined {
    if (!given || !ts.isExpression(given)) return given ? undefined : UNDEFINED;
    const node = unwrap(given);
    if (ts.isArrayLiteralExpression(node)) {
      const items = node.elements.map((item) => this.constant(item));
      return items.every((one) => one !== undefined) ? tupleType(items) : undefined;
    }
    const type = typeOfExpression(this.reader, node, "outermost");
    const { sorts, literals, members, opaque } = type.parts;
    const isUnit = [undefined, null, true, false].some((one) => type === literalType(one));
    return isUnit || (literals && !members && !opaque && !(sorts & OBJECTS)) ? type : undefined;
  }

  private restrict(runtime: Runtime, value: Value, type: Type, written: readonly ArgumentNode[], around: Site): Value {
    if (value instanceof Unknown || written.some((node) => this.canGive(node, value))) return value;
    const literals = written.filter(isLiteral);
    if (!(value instanceof Plain) || literals.length === 0) {
      const computed = written.find((node) => node && !this.constant(node));
      const { sorts, literals: among } = type.parts;
      const at = computed ? siteOf(computed, around.label) : around;
      return new Unknown({ heap: runtime.heap, at }, { sorts, among, outside: true });
    }
    const { properties } = value.edit();
    for (const key of new Set([...properties.keys(), ...type.properties.keys(), ...literals.flatMap(keysOf)])) {
      const declared = type.parts.rest || type.properties.has(key) ? type.property(key) : ANY;
      const part = this.restrict(
        runtime,
        properties.get(key),
        declared,
        partsOf(literals, key),
        new Site(around.span, key),
      );
      if (part !== properties.get(key)) properties.set(key, part);
    }
    return value;
  }

  private canGive(node: ArgumentNode, value: Value): boolean {
    const fits = (type: Type, one: Value): boolean =>
      one instanceof List
        ? type.property("length").admits(one.data.items.length) &&
          type.parts.sorts === Sort.array &&
          one.data.items.every((item, index) => fits(type.property(`${index}`), item))
        : isPrimitive(one) && type.admits(one);
    const constant = this.constant(node);
    return constant ? fits(constant, value) : node !== undefined && ts.isExpression(node) && this.isPassedOn(node);
  }

  /** It is an argument of the function around it, which its callers are free to pick, and nothing tests it. */
  private isPassedOn(node: ts.Expression): boolean {
    let root = unwrap(node);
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

function literalOf(node: ArgumentNode): ts.ObjectLiteralExpression | ts.JsxAttributes | undefined {
  const inner = node && ts.isExpression(node) ? unwrap(node) : node;
  return inner && (ts.isObjectLiteralExpression(inner) || ts.isJsxAttributes(inner)) ? inner : undefined;
}

function isLiteral(node: ArgumentNode): boolean {
  return literalOf(node) !== undefined;
}

function keysOf(node: ArgumentNode): string[] {
  const properties: readonly ts.NamedDeclaration[] = literalOf(node)?.properties ?? [];
  return properties.flatMap(({ name }) => textOf(name) ?? []);
}

/** What each place gives for one property. Where that cannot be told, the code that may give it stands for it. */
function partsOf(written: readonly ArgumentNode[], key: string): ArgumentNode[] {
  return written.map((node) => {
    const literal = literalOf(node);
    if (!literal) return node;
    if (ts.isJsxAttributes(literal))
      return attributeOf(literal, key) ?? (key === "children" ? literal.parent.tagName : undefined);
    const last = literal.properties.findLast(({ name }) => (textOf(name) ?? key) === key);
    return last && textOf(last.name) === key ? (initializerOf(literal, key) ?? last) : last;
  });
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
