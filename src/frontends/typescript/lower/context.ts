/** What the lowering of one file keeps track of: scopes, the ways out of the current statement, and its results. */
import { ts } from "ts-morph";
import { PRIVATE_PREFIX } from "../../../eval/heap/values.js";
import { Builder, literal, variable } from "../../../ir/builder.js";
import type { DynamicName } from "../../../ir/dynamic.js";
import type { Atom, Procedure, Program, Variable } from "../../../ir/ir.js";
import type { Location } from "../../../support/location.js";
import { locator } from "../../../support/source.js";
import type { Binding } from "./bindings.js";
import { isPlatformGlobal } from "./globals.js";

export interface Imported {
  readonly specifier: string;
  /** `*` is the whole module. */
  readonly name: string;
}

/** A call or an `extends` clause, as the search for actor code sees it. */
export interface Use {
  readonly node: ts.CallExpression | ts.ClassLikeDeclaration;
  readonly span: Location;
  /** The last name of the callee or the base class. */
  readonly name: string;
  /** Where that name comes from, if it is imported. */
  readonly imported: Imported | undefined;
  /** The functions around it, outermost first. */
  readonly within: readonly Procedure[];
}

export interface Lowered {
  readonly program: Program;
  readonly exports: ReadonlyMap<string, Variable | Imported>;
  /** The specifiers of `export * from`. */
  readonly stars: readonly string[];
  readonly uses: readonly Use[];
  /** The syntax of each function, class and object literal, by its span. */
  readonly origins: ReadonlyMap<Location, ts.Node>;
}

/** A statement that `break`, `continue` or `return` can leave. */
export type Exit =
  | { readonly kind: "break" | "continue"; readonly label: number; readonly names: readonly string[] }
  /** Whoever leaves notes in `route` how to go on, and jumps to the finalizer. */
  | { readonly kind: "finally"; readonly label: number; readonly route: Variable; readonly routes: (() => void)[] };

export const UNDEFINED = literal({ kind: "void" });

export function constant(value: string | number | boolean): Atom {
  if (typeof value === "string") return literal({ kind: "string", value });
  return typeof value === "number" ? literal({ kind: "real", value }) : literal({ kind: "boolean", value });
}

/** The global function that is told of a name which the file does not declare. No program can name it. */
export const UNDECLARED = "undeclared name";

/** A private name is a key that only the class which declares it can spell. */
export function keyNamed(name: ts.PropertyName | ts.MemberName): Atom {
  const text = "text" in name ? name.text : "";
  if (!ts.isPrivateIdentifier(name)) return constant(text);
  const declares = (node: ts.Node): boolean =>
    ts.isClassLike(node) && node.members.some((member) => member.name?.getText() === text);
  return constant(`${PRIVATE_PREFIX}${text.slice(1)} ${ts.findAncestor(name, declares)?.pos}`);
}

const LABEL_LENGTH = 60;

export class Lowering {
  readonly builder = new Builder();
  readonly exports = new Map<string, Variable | Imported>();
  readonly stars: string[] = [];
  readonly uses: Use[] = [];
  readonly origins = new Map<Location, ts.Node>();
  readonly imports = new Map<string, Imported>();
  /** Constants that hold what `require` gave, or a member of it. */
  readonly required = new Map<Variable, Imported>();
  readonly bindings = new Map<Variable, Binding>();
  readonly within: Procedure[] = [];
  exits: Exit[] = [];
  /** Of the constructor that is being lowered: what follows `super()`. */
  afterSuper: (() => void) | undefined;
  private readonly scopes: Map<string, Variable>[] = [];

  constructor(
    readonly file: string,
    readonly source: ts.SourceFile,
  ) {}

  span(node: ts.Node, start = node.getStart(this.source)): Location {
    return spanOf(this.file, this.source, start, node.end);
  }

  /** A span by which the syntax can be found again. */
  origin(node: ts.Node): Location {
    const span = this.span(node);
    this.origins.set(span, node);
    return span;
  }

  label(node: ts.Node): string {
    if (ts.isPropertyAccessExpression(node) && node.end - node.getStart(this.source) > LABEL_LENGTH)
      return `….${node.name.text}`;
    const text = this.source.text.slice(Math.max(node.getStart(this.source), node.end - 4 * LABEL_LENGTH), node.end);
    const brief = text.replace(/\s+/g, " ").replace(/ ?(\??\.) ?/g, "$1");
    return brief.length > LABEL_LENGTH ? `…${brief.slice(-LABEL_LENGTH)}` : brief;
  }

  compute(name: DynamicName, operands: readonly Atom[], at: ts.Node | Location, label?: string): Atom {
    return this.builder.compute({ kind: "dynamic", name, label }, operands, this.place(at));
  }

  perform(name: DynamicName, operands: readonly Atom[], at: ts.Node | Location, label?: string): void {
    this.builder.emit(undefined, { kind: "dynamic", name, label }, operands, this.place(at));
  }

  assign(target: Variable, value: Atom, at: ts.Node | Location): void {
    this.builder.emit(target, { kind: "copy" }, [value], this.place(at));
  }

  /** A temporary that holds the value as it is now. */
  hold(value: Atom, at: ts.Node): Variable {
    const held = this.builder.variable();
    this.assign(held, value, at);
    return held;
  }

  when(test: Atom, consequent: () => void, alternative: () => void = () => {}): void {
    this.builder.branch(test, consequent, alternative);
  }

  jump(label: number): void {
    this.builder.add({ kind: "jump", label });
  }

  scoped<T>(build: () => T): T {
    this.scopes.push(new Map());
    const result = build();
    this.scopes.pop();
    return result;
  }

  /** Starts a binding in the innermost scope, unless the name has one there. */
  declare(name: string, at: ts.Node, value = UNDEFINED): Variable {
    const scope = this.scopes.at(-1);
    const known = scope?.get(name);
    if (known) return known;
    const declared = this.builder.variable(name);
    scope?.set(name, declared);
    this.redeclare(declared, value, at);
    return declared;
  }

  redeclare(declared: Variable, value: Atom, at: ts.Node): void {
    this.builder.emit(declared, { kind: "dynamic", name: "declare" }, [value], this.span(at));
  }

  lookup(name: string): Variable | undefined {
    return this.scopes.findLast((scope) => scope.has(name))?.get(name);
  }

  innermost(): Variable[] {
    return [...(this.scopes.at(-1)?.values() ?? [])];
  }

  /** Gives a variable the value that it is declared with. */
  initialize(name: string, value: Atom, at: ts.Node): void {
    const declared = this.lookup(name);
    const flag = declared && this.bindings.get(declared)?.flag;
    if (declared) this.assign(declared, value, at);
    if (flag) this.assign(flag, constant(true), at);
  }

  checkInitialized(declared: Variable, at: ts.Node): void {
    const { flag, isEarly } = this.bindings.get(declared) ?? {};
    if (flag && isEarly?.(at.end))
      this.ensure(variable(flag), "ReferenceError", `${declared.name} is used before its declaration`, at);
  }

  ensure(value: Atom, type: string, message: string, at: ts.Node): void {
    this.perform("ensure", [value, constant(type), constant(message)], at);
  }

  fail(type: string, message: string, at: ts.Node): void {
    const operands = [this.compute("global", [constant(type)], at), UNDEFINED, constant(message)];
    this.perform("throw", [this.compute("construct", operands, at, type)], at);
  }

  assume(text: string, at: ts.Node): void {
    this.perform("assume", [constant(text)], at);
  }

  read(name: string, at: ts.Node): Atom {
    const found = this.lookup(name);
    if (found && ts.isIdentifier(at)) this.checkInitialized(found, at);
    // A later operand may assign the variable, so its value is taken now.
    if (found) return variable(this.hold(variable(found), at));
    const imported = this.imports.get(name);
    if (imported) return this.compute("import", [constant(imported.specifier), constant(imported.name)], at, name);
    return name === "undefined" || name === "this" ? UNDEFINED : this.compute("global", [constant(name)], at, name);
  }

  /** Emits the check that a name exists, if neither the file nor the language declares it. */
  checkDeclared(node: ts.Identifier): void {
    const name = node.text;
    if (this.lookup(name) || this.imports.has(name) || isPlatformGlobal(name)) return;
    this.perform("invoke", [this.compute("global", [constant(UNDECLARED)], node), UNDEFINED, constant(name)], node);
  }

  /** The export of another module that an expression names, if the syntax alone tells. */
  importedBy(expression: ts.Expression): Imported | undefined {
    if (ts.isIdentifier(expression)) {
      const found = this.lookup(expression.text);
      return found ? this.required.get(found) : this.imports.get(expression.text);
    }
    if (ts.isPropertyAccessExpression(expression)) {
      const whole = this.importedBy(expression.expression);
      const isModule = whole?.name === "*" || whole?.name === "default";
      return isModule ? { specifier: whole.specifier, name: expression.name.text } : undefined;
    }
    const specifier = requiredBy(expression);
    return specifier === undefined ? undefined : { specifier, name: "*" };
  }

  noteUse(node: Use["node"], named: ts.Expression, span: Location): void {
    const imported = this.importedBy(named);
    const last = ts.isPropertyAccessExpression(named) ? named.name : named;
    const name = imported?.name ?? (ts.isIdentifier(last) ? last.text : "");
    this.uses.push({ node, span, name, imported, within: [...this.within] });
  }

  private place(at: ts.Node | Location): Location {
    return "line" in at ? at : this.span(at);
  }
}

/** TypeScript also ends a line at U+2028, which editors do not. */
const locators = new WeakMap<ts.SourceFile, ReturnType<typeof locator>>();

export function spanOf(file: string, source: ts.SourceFile, start: number, end: number): Location {
  const locate = locators.get(source) ?? locator({ file, text: source.text });
  locators.set(source, locate);
  return locate(start, end);
}

/** The specifier of `require("...")`. */
export function requiredBy(node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node) || !ts.isIdentifier(node.expression) || node.expression.text !== "require") return;
  const [first] = node.arguments;
  return first && ts.isStringLiteralLike(first) ? first.text : undefined;
}

/** The expression inside parentheses and type assertions. */
export function unwrap(node: ts.Expression): ts.Expression {
  let inner = node;
  while (
    ts.isParenthesizedExpression(inner) ||
    ts.isAssertionExpression(inner) ||
    ts.isSatisfiesExpression(inner) ||
    ts.isNonNullExpression(inner) ||
    ts.isExpressionWithTypeArguments(inner)
  ) {
    inner = inner.expression;
  }
  return inner;
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);
}
