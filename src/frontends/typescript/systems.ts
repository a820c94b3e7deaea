/**
 * The systems of a unit. First come its scripts. Then come the machines and actors that no system so far has started,
 * or that other code can get at: each is reached by calling the function around it, and is analyzed open.
 */

import { ts } from "ts-morph";
import { Actor } from "../../eval/heap/actor.js";
import { call, construct } from "../../eval/heap/calls.js";
import { forgetVariables, matters, openActors } from "../../eval/heap/escape.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Routine } from "../../eval/heap/link.js";
import type { EntryPoint } from "../../eval/heap/moves.js";
import { Future } from "../../eval/heap/promises.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Halt, Thrown } from "../../eval/heap/signals.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Cell, Closure, object, Plain } from "../../eval/heap/values.js";
import type { Procedure } from "../../ir/ir.js";
import { ClassActor } from "../../libraries/classes/actor.js";
import { exportsOf } from "../../libraries/classes/index.js";
import type { Library } from "../../libraries/classes/library.js";
import { offerWrappers } from "../../libraries/javascript/wrappers.js";
import { startOpen } from "../../libraries/xstate/environment.js";
import { Logic } from "../../libraries/xstate/logic.js";
import { spanKey, startOfFile } from "../../support/location.js";
import type { ProjectHost, Purpose } from "./host.js";
import { hasModifier, type Use } from "./lower/context.js";
import { Module } from "./modules.js";
import type { ScriptUnit } from "./plan.js";
import { textOf } from "./types/names.js";
import { Reached } from "./xstate.js";

export interface Candidate extends EntryPoint {
  readonly kind: "script" | "starter" | "machine" | "provide" | "spawn" | "class";
  readonly purpose: Purpose;
  readonly use?: Use;
  readonly isExported?: boolean;
  /** Code that is no actor code imports it. */
  readonly isImported?: boolean;
  /** That is so, or it is exported and no actor code imports it. */
  readonly isOffered?: boolean;
}

function offer(runtime: Runtime, values: readonly Value[]): void {
  // The environment only sends messages. A real one can also call an export that stops an actor or sets a variable.
  if (runtime.path.script && values.some((value) => !(value instanceof Actor) && matters(runtime, value)))
    runtime.path.effects.dropsTask = true;
  openActors(runtime, values);
  offerWrappers(runtime, values);
}

export class Systems {
  /** The definitions that cannot be evaluated ahead of a run, as one that branches on `process.env` cannot. */
  private readonly branching = new Set<string>();

  constructor(
    private readonly host: ProjectHost,
    private readonly unit: ScriptUnit,
  ) {}

  candidates(): Candidate[] {
    const { files, entries, borrowed } = this.unit;
    const isTest = (file: string): boolean => this.host.tests.has(file);
    // A child is defined before its parent, so going backwards meets the parent first.
    const uses = files
      .filter((file) => !borrowed.includes(file))
      .flatMap((file) => this.host.project.lowered(file)?.uses.toSorted((a, b) => b.node.end - a.node.end) ?? []);
    const found = [
      ...entries.filter((file) => !isTest(file) || files.every(isTest)).map((file) => this.script(file)),
      ...uses.flatMap((use) => this.candidateFor(use) ?? []),
    ];
    const order = ["script", "starter", "provide", "machine", "spawn", "class"];
    const rank = ({ kind, location, use }: Candidate): number =>
      (isTest(location.file) ? 100 : 0) +
      10 * order.indexOf(kind) +
      (kind === "spawn" ? Math.min(9, use?.within.length ?? 0) : 0);
    const names = new Set<string>();
    return found
      .sort((a, b) => rank(a) - rank(b))
      .map((candidate) => {
        const isTaken = names.size === names.add(candidate.name).size;
        return isTaken
          ? { ...candidate, name: `${candidate.name}:${candidate.location.line}:${candidate.location.column}` }
          : candidate;
      });
  }

  private script(file: string): Candidate {
    const { modules } = this.host;
    const start = (runtime: Runtime): void => {
      modules.main = file;
      modules.load(runtime, file, true);
      this.openExports(runtime, this.unit.exporting.includes(file));
    };
    return { kind: "script", name: file, location: startOfFile(file), purpose: { isScript: true }, start };
  }

  /** The actors that other code can import are open. */
  private openExports(runtime: Runtime, all: boolean): void {
    for (const [file, module] of [...runtime.world.data.modules]) {
      const wanted = this.unit.outside[file] ?? [];
      const exported = this.host.modules
        .exportsOf(runtime, module as Module)
        .filter(([name]) => all || wanted.includes(name) || wanted.includes("*"));
      offer(
        runtime,
        exported.map(([, value]) => value),
      );
    }
  }

  private candidateFor(use: Use): Candidate | undefined {
    const { node, span, imported, within } = use;
    const origin = imported && this.host.modules.libraryExport(span.file, imported);
    const name = origin?.name ?? use.name;
    const make = (kind: Candidate["kind"], start: EntryPoint["start"], purpose: Purpose = {}): Candidate => {
      const own = ts.isClassLike(node) ? node.name?.text : this.host.nameAt(span);
      return {
        kind,
        use,
        name: `${own ?? name} in ${span.file}`,
        location: span,
        purpose,
        start,
        ...this.visibility(use),
      };
    };
    if (ts.isClassLike(node)) {
      const library = this.libraryOfClass(use);
      return library && !hasModifier(node, ts.SyntaxKind.AbstractKeyword)
        ? make("class", (runtime) => this.startClass(runtime, use, library))
        : undefined;
    }
    const isMachine = name === "createMachine" || (name === "Machine" && origin?.library === "xstate");
    if (isMachine || (name === "provide" && !ts.isIdentifier(node.expression))) {
      return make(isMachine ? "machine" : "provide", (runtime) => this.startMachine(runtime, use));
    }
    if (within.length === 0) return undefined;
    if (origin?.library === "xstate" && name === "createActor")
      return make("starter", (runtime) => this.startFunction(runtime, use), { mustBeClosed: true, isScript: true });
    return origin?.library === "nact" && name.startsWith("spawn")
      ? make("spawn", (runtime) => this.startFunction(runtime, use))
      : undefined;
  }

  private visibility({ node, span: { file } }: Use): Pick<Candidate, "isExported" | "isImported" | "isOffered"> {
    const statement = ts.findAncestor(node, ({ parent }) => ts.isSourceFile(parent));
    const declaration = ts.findAncestor(
      node,
      (above) => above === statement || (ts.isVariableDeclaration(above) && above.parent.parent === statement),
    );
    const local = ts.isExportAssignment(statement ?? node)
      ? "default"
      : ((declaration as ts.NamedDeclaration | undefined)?.name?.getText() ?? "default");
    const names = [...(this.host.project.lowered(file)?.exports ?? [])].flatMap(([name, binding]) =>
      "id" in binding && binding.name === local ? name : [],
    );
    const takes = (table: ScriptUnit["inside"]): boolean =>
      names.some((name) => table[file]?.includes(name) || table[file]?.includes("*"));
    return {
      isExported: names.length > 0,
      isImported: takes(this.unit.outside),
      isOffered: names.length > 0 && (takes(this.unit.outside) || !takes(this.unit.inside)),
    };
  }

  private libraryOfClass(use: Use, seen: readonly Use[] = []): Library | undefined {
    const origin = use.imported && this.host.modules.libraryExport(use.span.file, use.imported);
    if (origin)
      return typeof origin.library === "object" && origin.library.actor === origin.name ? origin.library : undefined;
    const all = this.unit.files.flatMap((file) => this.host.project.lowered(file)?.uses ?? []);
    const base = all.find(
      (other) =>
        ts.isClassLike(other.node) && other.node.name?.text === use.name && other !== use && !seen.includes(other),
    );
    return base && this.libraryOfClass(base, [...seen, use]);
  }

  /** Calls the function around a use with inputs. What it captures from other functions is unknown. */
  private enter(runtime: Runtime, { span, within }: Use, procedure = within.at(-1) as Procedure): Value[] {
    const { modules } = this.host;
    const module = modules.load(runtime, span.file);
    const routine = modules.link(span.file)?.routine(procedure);
    if (!routine || !module) throw new Halt("excluded");
    const captured = routine.captures.map(
      (variable) => module.cell(variable) ?? new Cell(runtime, new Unknown(runtime)),
    );
    const args = this.argumentsFor(runtime, routine, this.host.declarations.nodeAt(procedure.span));
    const self = object(runtime);
    Object.assign(self.data, { vague: true, kept: true });
    runtime.callPolicy.essential.add(routine);
    runtime.assume(`${procedure.name} is called once, with any arguments of its declared types`, routine.body.code[0]);
    const result = call(runtime, new Closure(runtime, routine, captured), self, args);
    if (result instanceof Future) result.escape();
    return [result, self, ...captured.filter((cell) => cell.data.value !== undefined && cell.pin === undefined)];
  }

  /** `code` is the function or the class that the program calls for it. */
  private argumentsFor(runtime: Runtime, routine: Routine, code: ts.Node | undefined): Value[] {
    const { inputs, callers, declarations } = this.host;
    return routine.procedure.parameters.map((_, index) => {
      const name = textOf(declarations.parameterNode(routine, index)?.name) ?? `argument ${index + 1}`;
      return inputs.only(runtime, declarations.input(routine, index), code ? callers.arguments(code, index) : [], name);
    });
  }

  /** A throw on the way to a definition says only that the function is not called like that. */
  private tolerating<T>(work: () => T): T {
    try {
      return work();
    } catch (signal) {
      throw signal instanceof Thrown && !signal.misuse ? new Halt("excluded") : signal;
    }
  }

  /** Evaluates a module for its definitions. What it starts is a system of its own, and is unknown code to this one. */
  private load(runtime: Runtime, file: string, inThisRun = false): Module | undefined {
    const module = this.tolerating(() => this.host.modules.load(runtime, file, inThisRun));
    const { world } = runtime;
    for (const actor of [...world.data.actors]) actor.detach(runtime, undefined);
    Object.assign(world.edit(), {
      timers: [],
      listeners: [],
      pending: [],
      asks: [],
      microtasks: [],
      rejections: [],
      hint: [],
    });
    return module;
  }

  private startFunction(runtime: Runtime, use: Use): void {
    offer(
      runtime,
      this.tolerating(() => this.enter(runtime, use)),
    );
    this.openExports(runtime, true);
  }

  private startMachine(runtime: Runtime, use: Use): void {
    const { host } = this;
    const place = spanKey(use.span);
    let module = this.load(runtime, use.span.file);
    if (use.within.length === 0 && !host.definitions.has(place)) this.branching.add(place);
    if (this.branching.has(place)) {
      host.definitions.delete(place);
      module = this.load(runtime, use.span.file, true);
    }
    let logic = use.within.length === 0 ? host.definitions.get(place) : undefined;
    if (use.within.length > 0) {
      host.purpose.wanted = place;
      try {
        this.tolerating(() => this.enter(runtime, use));
      } catch (signal) {
        if (!(signal instanceof Reached)) throw signal;
        logic = signal.definition;
        this.forgetTheRest(runtime, logic, use);
      } finally {
        host.purpose.wanted = undefined;
      }
    }
    if (!(logic instanceof Logic) || !module) throw new Halt("excluded");
    this.loosen(runtime, module);
    runtime.observations.roots.add(spanKey(logic.data.site.span));
    startOpen(runtime, logic, (type) => host.inputs.only(runtime, type, host.callers.inputs(use.node), "input"));
  }

  /** The function was left at the definition. What its further code would have given the variables is not known. */
  private forgetTheRest(runtime: Runtime, logic: Value, { span, within }: Use): void {
    const around = within.at(-1)?.span ?? span;
    for (const heapObject of runtime.heap.unpinned(logic)) {
      const declared = heapObject.site.span;
      const isLater =
        declared.file === span.file && declared.endLine >= span.line && declared.endLine <= around.endLine;
      if (heapObject instanceof Cell && isLater && heapObject.data.value === undefined)
        heapObject.edit().value = new Unknown(runtime);
    }
    runtime.pin(logic);
  }

  /** Other code may call the exported functions of a module, and so assign its variables. */
  private loosen(runtime: Runtime, module: Module): void {
    for (const [, value] of this.host.modules.exportsOf(runtime, module)) {
      if (value instanceof Closure) forgetVariables(value);
    }
  }

  private startClass(runtime: Runtime, use: Use, library: Library): void {
    const module = this.load(runtime, use.span.file);
    const isWanted = (value: Value): boolean => {
      const prototype = value instanceof Closure ? value.data.properties.get("prototype") : undefined;
      return prototype instanceof Plain && prototype.site.span === use.span;
    };
    const cells = module instanceof Module ? (module.data.scope?.data.captured ?? []) : [];
    const type = [
      ...cells.map(({ data }) => data.value),
      ...(module ? this.host.modules.exportsOf(runtime, module).map(([, value]) => value) : []),
    ].find(isWanted);
    if (!(type instanceof Closure)) throw new Halt("excluded");
    const { routine } = type.data;
    const args = this.argumentsFor(runtime, routine, use.node);
    runtime.at = (type.data.properties.get("prototype") as Plain).site;
    const instance = this.tolerating(() => construct(runtime, type, args));
    openActors(runtime, [ClassActor.guardian(runtime, exportsOf(library).dialect).spawn(runtime, instance, undefined)]);
  }
}
