/** What can be assigned or bound: variables, properties and destructuring patterns. */
import { ts } from "ts-morph";
import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import { isStrict } from "./bindings.js";
import { isAccess, keyOf } from "./calls.js";
import { constant, type Imported, type Lowering, UNDEFINED, unwrap } from "./context.js";
import { lower, lowerKey } from "./expressions.js";

interface Reference {
  /** Of a property: the object and the key. */
  readonly operands?: readonly Atom[];
  read(): Atom;
  write(value: Atom): void;
}

type Target = ts.BindingName | ts.Expression;

/** One element of a pattern, in either of the two syntaxes that patterns have. */
interface Part {
  readonly target: Target | undefined;
  readonly key?: ts.PropertyName;
  readonly fallback?: ts.Expression;
  readonly rest?: boolean;
}

export function referenceTo(context: Lowering, expression: ts.Expression): Reference {
  const node = unwrap(expression);
  if (isAccess(node)) {
    const isSuper = node.expression.kind === ts.SyntaxKind.SuperKeyword;
    const operands = [isSuper ? context.read("this", node) : lower(context, node.expression), keyOf(context, node)];
    const label = context.label(node.expression);
    return {
      operands,
      read: () => context.compute("get", operands, node, label),
      write: (value) => context.perform("set", [...operands, value, ...silence(node)], node, label),
    };
  }
  const name = ts.isIdentifier(node) ? node.text : "";
  const found = context.lookup(name);
  return {
    read: () => lower(context, node),
    write: (value) => {
      if (ts.isIdentifier(node) && isDeclared(node)) return context.initialize(name, value, node);
      if (found) context.checkInitialized(found, node);
      if (found ? context.bindings.get(found)?.isConstant : context.imports.has(name))
        context.fail("TypeError", `${name} is ${found ? "a constant" : "imported"}, so it cannot be assigned`, node);
      else if (found) context.assign(found, value, node);
      else {
        if (ts.isIdentifier(node) && isStrict(node)) context.checkDeclared(node);
        context.perform("set", [context.read("globalThis", node), constant(name), value], node);
      }
    },
  };
}

function isDeclared({ parent }: ts.Identifier): boolean {
  return ts.isVariableDeclaration(parent) || ts.isBindingElement(parent) || ts.isParameter(parent);
}

/** The operand which says that an object may refuse a change in silence, if the code is not strict. */
export function silence(node: ts.Node): Atom[] {
  return isStrict(node) ? [] : [constant(true)];
}

/** Assigns what `produce` gives, and returns it. A property's object is evaluated first. */
export function assignTo(context: Lowering, target: Target, produce: () => Atom): Atom {
  const node = ts.isObjectBindingPattern(target) || ts.isArrayBindingPattern(target) ? target : unwrap(target);
  const isObject = ts.isObjectBindingPattern(node) || ts.isObjectLiteralExpression(node);
  if (!isObject && !ts.isArrayBindingPattern(node) && !ts.isArrayLiteralExpression(node)) {
    const reference = referenceTo(context, node);
    const value = produce();
    reference.write(value);
    return value;
  }
  const value = produce();
  const elements: readonly ts.Node[] = ts.isObjectLiteralExpression(node) ? node.properties : node.elements;
  const cursor = isObject ? undefined : context.compute("iterate", [value], node, "destructuring");
  const keys: Atom[] = [];
  const take = ({ key, rest }: Part, element: ts.Node): Atom => {
    if (cursor && rest) return context.compute("remainder", [cursor], element);
    if (cursor) {
      context.perform("advance", [cursor], element);
      return context.compute("item", [cursor], element);
    }
    if (rest || !key) return context.compute("omit", [value, ...keys], element);
    keys.push(lowerKey(context, key));
    return context.compute("get", [value, ...keys.slice(-1)], element, "the destructured value");
  };
  for (const element of elements) {
    const part = partOf(element);
    const taken = take(part, element);
    if (part.target) assignTo(context, part.target, () => orDefault(context, taken, part.fallback));
  }
  if (cursor) context.perform("close", [cursor, constant(false)], node);
  else if (elements.length === 0) context.perform("get", [value, constant("")], node, "the destructured value");
  return value;
}

export function orDefault(context: Lowering, value: Atom, fallback: ts.Expression | undefined): Atom {
  if (!fallback) return value;
  const result = context.hold(value, fallback);
  context.when(context.compute("===", [value, UNDEFINED], fallback), () =>
    context.assign(result, lower(context, fallback), fallback),
  );
  return variable(result);
}

function partOf(element: ts.Node): Part {
  if (ts.isBindingElement(element)) {
    const { name, propertyName, initializer, dotDotDotToken } = element;
    const key = propertyName ?? (ts.isIdentifier(name) ? name : undefined);
    return { target: name, key, fallback: initializer, rest: dotDotDotToken !== undefined };
  }
  if (ts.isShorthandPropertyAssignment(element)) {
    return { target: element.name, key: element.name, fallback: element.objectAssignmentInitializer };
  }
  if (ts.isPropertyAssignment(element)) return { ...partOf(element.initializer), key: element.name };
  if (ts.isSpreadAssignment(element) || ts.isSpreadElement(element)) return { target: element.expression, rest: true };
  if (ts.isBinaryExpression(element)) return { target: element.left, fallback: element.right };
  return { target: ts.isExpression(element) && !ts.isOmittedExpression(element) ? element : undefined };
}

export function namesOf(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? namesOf(element.name) : []));
}

/** Remembers which imports a declaration gives new names to. */
export function noteAliases(context: Lowering, name: ts.BindingName, source: Imported): void {
  if (ts.isIdentifier(name)) {
    const declared = context.lookup(name.text);
    if (declared) context.required.set(declared, source);
  } else if (ts.isObjectBindingPattern(name) && (source.name === "*" || source.name === "default")) {
    for (const element of name.elements) {
      const key = element.propertyName ?? element.name;
      if (ts.isIdentifier(key)) noteAliases(context, element.name, { ...source, name: key.text });
    }
  }
}
