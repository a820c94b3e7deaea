/** Connects the machine and the library models to one unit of a project. */

import { ts } from "ts-morph";
import { declaredBounds } from "../../eval/heap/declared-bounds.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Routine } from "../../eval/heap/link.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { JAVASCRIPT } from "../../eval/heap/semantics.js";
import type { Type } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Builtin, type Closure, Native, SYMBOL_PREFIX } from "../../eval/heap/values.js";
import { makeError, useUndeclared } from "../../libraries/javascript/errors.js";
import type { ScriptHost } from "../../libraries/javascript/host.js";
import { globalNamed, inherited } from "../../libraries/javascript/index.js";
import type { Skipped } from "../../model/losses.js";
import { remember } from "../../support/collections.js";
import type { Location } from "../../support/location.js";
import { Callers } from "./callers.js";
import { Handlers } from "./handlers.js";
import { ProgramInputs } from "./inputs.js";
import { UNDECLARED } from "./lower/context.js";
import { Module, Modules } from "./modules.js";
import type { Project } from "./project.js";
import { Annotations } from "./types/annotations.js";
import { importedForEffect, mayBeMissing } from "./undeclared.js";
import { XStateSource } from "./xstate.js";

/** What a system is analyzed for. */
export interface Purpose {
  /** The place of the definition that ends the evaluation of the code around it. */
  wanted?: string;
  readonly isScript?: boolean;
  readonly mustBeClosed?: boolean;
  /** Its root is a child in the program, so the actors around it are not known. */
  readonly isChild?: boolean;
  /** A replay may send to the children of its root too. */
  readonly reachesChildren?: boolean;
}

const REQUIRE = new Builtin("require", ({ runtime }) => new Unknown(runtime), {
  member: (runtime, key, [main]) => (key === "main" ? main : new Unknown(runtime, { outside: true })),
});

export class ProjectHost implements ScriptHost {
  readonly semantics = JAVASCRIPT;
  readonly modules: Modules;
  readonly skipped = new Map<string, Skipped>();
  /** The machines that shared modules and the current run have defined, by their places. */
  readonly definitions = new Map<string, Value>();
  purpose: Purpose = {};
  readonly inherited = inherited;
  readonly error = makeError;
  readonly declarations: Annotations;
  readonly callers = new Callers(this);
  readonly inputs: ProgramInputs;
  readonly xstate: XStateSource;
  readonly handlers: Handlers;
  private readonly bounds = new Map<string, Map<number, number>>();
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

  constructor(
    readonly project: Project,
    readonly files: readonly string[],
    readonly tests: ReadonlySet<string>,
    exporting: readonly string[],
  ) {
    this.modules = new Modules(project, new Set(files));
    this.declarations = new Annotations(project);
    this.inputs = new ProgramInputs(this.declarations.reader);
    this.xstate = new XStateSource(this);
    this.handlers = new Handlers(this, exporting);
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

  isModule(file: string): boolean {
    const source = this.project.syntaxOf(file);
    return source !== undefined && (ts.isExternalModule(source) || file.endsWith(".mjs"));
  }

  mayExtendPrototypes(key: string): boolean {
    if (key === "then" || key === "toJSON" || key[0] === SYMBOL_PREFIX) return false;
    this.effects ??= importedForEffect(this.project, this.files);
    return this.effects.some((text) => text === undefined || (text.includes("prototype") && text.includes(key)));
  }
}
