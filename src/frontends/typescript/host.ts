/** Connects the machine and the library models to one unit of a project. */
import { ts } from "ts-morph";
import { declaredBounds } from "../../eval/heap/declared-bounds.js";
import type { Site, Value } from "../../eval/heap/heap.js";
import type { Routine } from "../../eval/heap/link.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import type { Type } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Builtin, type Closure, Native, SYMBOL_PREFIX } from "../../eval/heap/values.js";
import { makeError } from "../../libraries/javascript/errors.js";
import { globalNamed, inherited } from "../../libraries/javascript/index.js";
import type { Skipped } from "../../model/report.js";
import { remember } from "../../support/collections.js";
import { type Location, spanKey } from "../../support/location.js";
import { linesOf } from "../../support/source.js";
import { Callers } from "./callers.js";
import { Given } from "./given.js";
import { UNDECLARED, type Use, unwrap } from "./lower/context.js";
import { Module, Modules } from "./modules.js";
import type { Project } from "./project.js";
import type { Purpose, Setting } from "./setting.js";
import { Annotations } from "./types/annotations.js";
import { importedForEffect, mayBeMissing, useUndeclared } from "./undeclared.js";

/** The definition that a system is there for has been evaluated. */
export class Reached {
  constructor(readonly definition: Value) {}
}

/** A system that was to be closed is not. */
export class NotClosed {}

const REQUIRE = new Builtin("require", ({ runtime }) => new Unknown(runtime), {
  member: (runtime, key, [main]) => (key === "main" ? main : new Unknown(runtime, { outside: true })),
});

export class ProjectHost implements Setting {
  readonly modules: Modules;
  readonly skipped = new Map<string, Skipped>();
  /** The machines that shared modules and the current run have defined, by their places. */
  readonly definitions = new Map<string, Value>();
  purpose: Purpose = {};
  readonly inherited = inherited;
  readonly error = makeError;
  readonly declarations: Annotations;
  readonly callers = new Callers(this);
  readonly given: Given;
  private readonly bounds = new Map<string, Map<number, number>>();
  private readonly versions = new Map<string, boolean>();
  private readonly missing = new Map<string, boolean>();
  private readonly undeclared = new Builtin(UNDECLARED, ({ runtime, args, site: { span } }) => {
    const name = String(args[0]);
    const isDoubtful = remember(
      this.missing,
      `${name} ${span.file}`,
      () => !this.tests.has(span.file) && mayBeMissing(this.project, this.files, span.file, name),
    );
    useUndeclared(runtime, name, isDoubtful);
  });
  private effects: (string | undefined)[] | undefined;
  private provided: Set<string> | undefined;

  constructor(
    readonly project: Project,
    readonly files: readonly string[],
    readonly tests: ReadonlySet<string>,
  ) {
    this.modules = new Modules(project, new Set(files));
    this.declarations = new Annotations(project);
    this.given = new Given(this.declarations.reader);
  }

  global(runtime: Runtime, name: string): Value {
    if (name === UNDECLARED) return runtime.native(this.undeclared);
    if (name !== "require") return globalNamed(runtime, name);
    const main = runtime.current?.data.modules.get(this.modules.main ?? "");
    return new Native(runtime, REQUIRE, [main instanceof Module ? main.data.record : null]);
  }

  import(runtime: Runtime, from: string, specifier: string, name: string | undefined): Value {
    return this.modules.import(runtime, from, specifier, name);
  }

  peek(runtime: Runtime, from: string, specifier: string, name: string): Value {
    return this.modules.peek(runtime, from, specifier, name);
  }

  evaluated(runtime: Runtime, from: string, specifier: string, name: string): Value {
    return this.modules.evaluated(runtime, from, specifier, name);
  }

  enter(_runtime: Runtime, scope: Closure): Value {
    return this.modules.enter(scope);
  }

  parameterType(routine: Routine, index: number): Type {
    return this.declarations.input(routine, index);
  }

  hasDefault(routine: Routine, index: number): boolean {
    return this.declarations.parameterNode(routine, index)?.initializer !== undefined;
  }

  baseTypeArgument(span: Location): Type | undefined {
    return this.declarations.baseTypeArgument(span);
  }

  nameAt(span: Location): string | undefined {
    for (let node = this.declarations.nodeAt(span)?.parent; node; node = node.parent) {
      if (ts.isBinaryExpression(node) && ts.isPropertyAccessExpression(node.left) && node.left.name.text !== "exports")
        return node.left.name.text;
      const { name } = node as ts.NamedDeclaration;
      if (name && !ts.isPropertyAccessExpression(node) && (ts.isIdentifier(name) || ts.isStringLiteral(name)))
        return name.text === "src" ? undefined : name.text;
      if (ts.isObjectLiteralExpression(node)) break;
    }
    return undefined;
  }

  declaredBound({ file, line, endLine }: Location): number | undefined {
    const bounds = remember(this.bounds, file, () => declaredBounds(this.project.syntaxOf(file)?.text ?? ""));
    return bounds.get(line) ?? bounds.get(endLine);
  }

  skip(reason: string, location: Location, definition: Location): void {
    if (!this.skipped.has(spanKey(definition))) this.skipped.set(spanKey(definition), { reason, location, part: true });
  }

  isModule(file: string): boolean {
    const source = this.project.syntaxOf(file);
    return source !== undefined && (ts.isExternalModule(source) || file.endsWith(".mjs"));
  }

  mayExtendPrototypes(key: string): boolean {
    if (key === "then" || key === "toJSON" || key[0] === SYMBOL_PREFIX) return false;
    this.effects ??= importedForEffect(this.project, this.files);
    return this.effects.some((text) => text === undefined || (text.includes("prototype") && text.includes(key)));
  }

  usesVersion4(file: string): boolean {
    return remember(this.versions, file, () =>
      /^[\^~=v]*[0-4](\.[^|]*)?$/.test(this.project.dependency(file, "xstate") ?? ""),
    );
  }

  isProvidedLater(section: string, name: string): boolean {
    if (this.purpose.isScript) return false;
    const program = this.files.filter((file) => !this.tests.has(file));
    this.provided ??= new Set(program.flatMap((file) => this.project.lowered(file)?.uses.flatMap(providedBy) ?? []));
    return this.provided.has(`${section} ${name}`);
  }

  registersElsewhere(systemId: string, { file: own, line, endLine }: Location): boolean {
    if (this.purpose.isChild) return true;
    const registers = (text: string): boolean =>
      /\bsystemId\b/.test(text) && ["'", '"', "`"].some((quote) => text.includes(quote + systemId + quote));
    return this.files.some((file) =>
      linesOf(this.project.textOf(file)).some(
        (text, index) => (file !== own || index + 1 < line || index >= endLine) && registers(text),
      ),
    );
  }

  made(_runtime: Runtime, definition: Value, site: Site): void {
    const place = spanKey(site.span);
    if (this.purpose.wanted === place) throw new Reached(definition);
    this.definitions.set(place, definition);
  }

  opened(): void {
    if (this.purpose.mustBeClosed) throw new NotClosed();
  }
}

/** The sections and names in the argument of a `provide`. */
function providedBy({ node, name }: Use): string[] {
  const propertiesOf = (expression: ts.Expression | undefined): readonly ts.ObjectLiteralElementLike[] => {
    const inner = expression && unwrap(expression);
    return inner && ts.isObjectLiteralExpression(inner) ? inner.properties : [];
  };
  const textOf = ({ name: key }: ts.ObjectLiteralElementLike): string => (key && "text" in key ? key.text : "");
  if (name !== "provide" || !ts.isCallExpression(node)) return [];
  return propertiesOf(node.arguments[0]).flatMap((section) =>
    propertiesOf(ts.isPropertyAssignment(section) ? section.initializer : undefined).map(
      (entry) => `${textOf(section)} ${textOf(entry)}`,
    ),
  );
}
