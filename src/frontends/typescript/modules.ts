/**
 * Evaluates modules. One that only defines objects is evaluated once, when one of its values is first read, and is
 * shared by all runs. One that starts actors, timers or promises is evaluated anew at the start of each run.
 */

import { call } from "../../eval/heap/calls.js";
import type { Value } from "../../eval/heap/heap.js";
import { Linked } from "../../eval/heap/link.js";
import { Meter } from "../../eval/heap/meter.js";
import { get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Halt, NeedsWorld, Thrown, Undecided } from "../../eval/heap/signals.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { type Builtin, type Cell, Closure, Model, object, Plain } from "../../eval/heap/values.js";
import type { Variable } from "../../ir/ir.js";
import { exportsOf } from "../../libraries/classes/index.js";
import { MODULES } from "../../libraries/javascript/index.js";
import { NACT } from "../../libraries/nact/index.js";
import { XSTATE } from "../../libraries/xstate/index.js";
import { Budget, Spent } from "../../model/budget.js";
import { remember } from "../../support/collections.js";
import type { LibraryName } from "./libraries.js";
import type { Imported } from "./lower/context.js";
import type { Project } from "./project.js";

/** The work that evaluating one shared module may take, in states. */
const MODULE_STATES = 400_000;

export class Module extends Model<{ file: string; scope: Closure | undefined; record: Plain }> {
  readonly kind = "module";

  constructor(
    runtime: Runtime,
    file: string,
    private readonly modules: Modules,
  ) {
    super(runtime, { file, scope: undefined, record: object(runtime, { exports: object(runtime) }) });
  }

  member(runtime: Runtime, key: string): Value {
    return key === "then" ? undefined : this.modules.exported(runtime, this, key);
  }

  cell(variable: Variable): Cell | undefined {
    const { routine, captured } = this.data.scope?.data ?? {};
    return captured?.[routine?.captures.indexOf(variable) ?? -1];
  }
}

export class Modules {
  /** The script that the run has started with. */
  main: string | undefined;
  private readonly linked = new Map<string, Linked>();
  private readonly shared = new Map<string, Module | "per run" | "unreadable">();
  private readonly evaluating: Module[] = [];

  constructor(
    private readonly project: Project,
    private readonly actorFiles: ReadonlySet<string>,
  ) {}

  link(file: string): Linked | undefined {
    const lowered = this.project.lowered(file);
    return lowered && remember(this.linked, file, () => new Linked(lowered.program, !this.actorFiles.has(file)));
  }

  enter(scope: Closure): Value {
    const module = this.evaluating.at(-1) as Module;
    module.edit().scope = scope;
    return module.data.record;
  }

  /** The module as this run has it. A script is never shared. */
  load(runtime: Runtime, file: string, isScript = false): Module | undefined {
    const own = runtime.current?.data.modules.get(file);
    if (own instanceof Module) return own;
    const shared = isScript ? "per run" : (this.shared.get(file) ?? this.share(runtime, file));
    if (shared !== "per run") return shared === "unreadable" ? undefined : shared;
    const { world } = runtime;
    return this.evaluate(runtime, file, (module) => world.edit().modules.set(file, module));
  }

  private share(runtime: Runtime, file: string): Module | "per run" | "unreadable" {
    const { budget } = runtime;
    runtime.budget = new Meter(new Budget(MODULE_STATES));
    let outcome: Module | "per run" | "unreadable";
    try {
      outcome =
        runtime.apart(() => this.evaluate(runtime, file, (module) => this.shared.set(file, module))) ?? "unreadable";
    } catch (signal) {
      if (![NeedsWorld, Thrown, Undecided, Halt, Spent].some((type) => signal instanceof type)) throw signal;
      outcome = this.actorFiles.has(file) ? "per run" : "unreadable";
    } finally {
      runtime.budget = budget;
    }
    this.shared.set(file, outcome);
    return outcome;
  }

  private evaluate(runtime: Runtime, file: string, register: (module: Module) => void): Module | undefined {
    const linked = this.link(file);
    if (!linked) return undefined;
    const module = new Module(runtime, file, this);
    const routine = linked.routine(linked.program.main);
    register(module);
    runtime.callPolicy.essential.add(routine);
    this.evaluating.push(module);
    try {
      runtime.as(undefined, () => call(runtime, new Closure(runtime, routine, []), undefined, []));
    } finally {
      this.evaluating.pop();
    }
    return module;
  }

  import(runtime: Runtime, from: string, specifier: string, name: string | undefined): Value {
    const library = this.project.libraryOf(from, specifier);
    const builtin = library ? modelOf(library) : MODULES.get(specifier.replace(/^node:/, ""));
    const isWhole = name === "*" || name === "require" || name === "default";
    const isBase = typeof library === "object" && library.actor === name;
    if (builtin)
      return name === undefined
        ? undefined
        : isWhole && !isBase
          ? runtime.native(builtin)
          : get(runtime, runtime.native(builtin), name);
    const found = this.project.resolve(from, specifier);
    const file = found !== undefined && this.project.libraries.isLibrary(found) ? undefined : found;
    if (name === undefined && (file === undefined || !this.actorFiles.has(file))) return undefined;
    const site = runtime.at;
    const module = file === undefined ? undefined : this.load(runtime, file);
    runtime.at = site;
    if (!module) return new Unknown(runtime, { outside: file === undefined });
    if (name === undefined) return undefined;
    if (name !== "*" && name !== "require") return this.exported(runtime, module, name);
    return this.isCommonJs(module) ? get(runtime, module.data.record, "exports") : module;
  }

  private isCommonJs({ data }: Module): boolean {
    const lowered = this.project.lowered(data.file);
    return lowered?.exports.size === 0 && lowered.stars.length === 0;
  }

  exported(runtime: Runtime, module: Module, name: string): Value {
    const { file, record } = module.data;
    if (this.isCommonJs(module)) {
      const exports = get(runtime, record, "exports");
      const isTranspiled = exports instanceof Plain && exports.data.properties.has("default");
      return name === "default" && !isTranspiled ? exports : get(runtime, exports, name);
    }
    const origin = this.originOf(file, name);
    if (!origin) return new Unknown(runtime);
    if ("specifier" in origin.binding)
      return this.import(runtime, origin.file, origin.binding.specifier, origin.binding.name);
    const owner = origin.file === file ? module : this.load(runtime, origin.file);
    const cell = owner?.cell(origin.binding);
    // In a cycle of imports, Node either throws here or has evaluated the modules in another order.
    const isEarly = owner !== undefined && this.evaluating.includes(owner) && cell?.data.value === undefined;
    return cell && !cell.data.vague && !isEarly ? known(cell.data.value) : new Unknown(runtime);
  }

  /** Where an export is declared, through any chain of re-exports. An import that is left leads out of the project. */
  originOf(
    file: string,
    name: string,
    seen = new Set<string>(),
  ): { file: string; binding: Variable | Imported } | undefined {
    const lowered = seen.size < seen.add(`${file} ${name}`).size ? this.project.lowered(file) : undefined;
    const follow = (binding: Imported): ReturnType<Modules["originOf"]> => {
      const next =
        binding.name === "*" || this.project.libraryOf(file, binding.specifier)
          ? undefined
          : this.project.resolve(file, binding.specifier);
      const isModern =
        next !== undefined && (this.project.lowered(next)?.exports.size || this.project.lowered(next)?.stars.length);
      return next !== undefined && isModern ? this.originOf(next, binding.name, seen) : { file, binding };
    };
    const binding = lowered?.exports.get(name);
    if (binding) return "specifier" in binding ? follow(binding) : { file, binding };
    const candidates = (name === "default" ? [] : (lowered?.stars ?? [])).flatMap(
      (specifier) => follow({ specifier, name }) ?? [],
    );
    return (
      candidates.find((one) => !("specifier" in one.binding)) ??
      candidates.find((one) => "specifier" in one.binding && this.project.libraryOf(one.file, one.binding.specifier)) ??
      candidates[0]
    );
  }

  /** The library export that an import leads to. */
  libraryExport(from: string, { specifier, name }: Imported): { library: LibraryName; name: string } | undefined {
    const library = this.project.libraryOf(from, specifier);
    if (library) return { library, name };
    const file = this.project.resolve(from, specifier);
    if (file === undefined || !this.actorFiles.has(file)) return undefined;
    const origin = this.originOf(file, name);
    const found =
      origin && "specifier" in origin.binding
        ? this.project.libraryOf(origin.file, origin.binding.specifier)
        : undefined;
    return found && origin ? { library: found, name: origin.binding.name ?? name } : undefined;
  }

  peek(runtime: Runtime, from: string, specifier: string, name: string): Value {
    const file = this.project.libraryOf(from, specifier) ? undefined : this.project.resolve(from, specifier);
    const module = file === undefined ? undefined : runtime.current?.data.modules.get(file);
    if (!(module instanceof Module)) return undefined;
    return name === "*" || this.isCommonJs(module) ? module.data.scope : this.exported(runtime, module, name);
  }

  /** An export of a module that has been evaluated, in this run or for all runs. */
  evaluated(runtime: Runtime, from: string, specifier: string, name: string): Value {
    const file = this.project.libraryOf(from, specifier) ? undefined : this.project.resolve(from, specifier);
    const moduleOf = (one: string): unknown => runtime.current?.data.modules.get(one) ?? this.shared.get(one);
    const origin = file !== undefined && moduleOf(file) instanceof Module ? this.originOf(file, name) : undefined;
    const module = origin && moduleOf(origin.file);
    return origin && module instanceof Module && !("specifier" in origin.binding)
      ? module.cell(origin.binding)?.data.value
      : undefined;
  }

  /** The values that a module exports, by name. */
  exportsOf(runtime: Runtime, module: Module): [string, Value][] {
    const { file, record } = module.data;
    const common = get(runtime, record, "exports");
    if (this.isCommonJs(module))
      return [["default", common], ...(common instanceof Plain ? common.data.properties : [])];
    const own = [...(this.project.lowered(file)?.exports ?? [])].filter(
      ([, binding]) =>
        !("specifier" in binding) || this.actorFiles.has(this.project.resolve(file, binding.specifier) ?? ""),
    );
    return own.map(([name]) => [name, this.exported(runtime, module, name)]);
  }
}

function modelOf(library: LibraryName): Builtin | undefined {
  if (library === "xstate-binding") return undefined;
  return library === "xstate" ? XSTATE : library === "nact" ? NACT : exportsOf(library).module;
}
