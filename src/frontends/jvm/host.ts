/** Connects the machine to Scala and Java. */

import { readdirSync, readFileSync } from "node:fs";
import { DEFAULT_MAX_STATES } from "../../driver/options.js";
import { declaredBounds } from "../../eval/heap/declared-bounds.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Declared } from "../../eval/heap/host.js";
import type { Instruction } from "../../eval/heap/link.js";
import { Future, promiseMethod } from "../../eval/heap/promises.js";
import { Runtime } from "../../eval/heap/runtime.js";
import { JVM } from "../../eval/heap/semantics.js";
import { ANY } from "../../eval/heap/types.js";
import { EffectTable } from "../../flow/jvm/effects.js";
import type { Operation } from "../../ir/jvm/operations.js";
import type { FileSyntax } from "../../ir/jvm/syntax.js";
import { holdsTimer } from "../../libraries/akka/timers.js";
import { exception } from "../../libraries/jvm/objects/errors.js";
import type { Setting } from "../../libraries/jvm/objects/instances.js";
import { isData, isVariable, widenedType } from "../../libraries/jvm/objects/widening.js";
import { perform } from "../../libraries/jvm/operations.js";
import { beforeChoice, forget, matters, mentionedBy } from "../../libraries/jvm/unfollowed/skippable.js";
import { callBack } from "../../libraries/jvm/unfollowed/unknown-calls.js";
import { Budget } from "../../model/budget.js";
import { remember } from "../../support/collections.js";
import { type Location, startOfFile } from "../../support/location.js";
import type { Source } from "../../support/source.js";
import { assetPath } from "./assets.js";
import { type LibraryFile, Project } from "./names/project.js";
import { loadParser, type Parse } from "./parse/index.js";

/** What only JavaScript asks for. */
const nothing = (): Value => undefined;

export class JvmHost implements Setting {
  readonly semantics = JVM;
  readonly effects: EffectTable;
  readonly runtime: Runtime;
  nesting = 0;
  isDoubtful = false;
  isOpen = false;
  home = "";
  readonly global = nothing;
  readonly import = nothing;
  readonly enter = nothing;
  readonly parameterType = () => ANY;
  readonly error = exception;
  readonly nominal = true;
  readonly callBack = callBack;
  readonly beforeChoice = beforeChoice;
  readonly matters = matters;
  readonly mentionedBy = mentionedBy;
  readonly forget = forget;
  readonly isVariable = isVariable;
  readonly holdsTimer = holdsTimer;
  private readonly bounds = new Map<string, Map<number, number>>();

  constructor(
    readonly project: Project,
    file: string,
  ) {
    this.effects = new EffectTable(project);
    this.runtime = new Runtime(this, new Budget(DEFAULT_MAX_STATES), startOfFile(file));
  }

  inherited(runtime: Runtime, receiver: Value, key: string): Value {
    return receiver instanceof Future ? promiseMethod(runtime, key) : undefined;
  }

  operate(runtime: Runtime, { operation }: Instruction, operands: Value[]): Value {
    return perform(runtime, operation as Operation, operands);
  }

  declaredOf(value: Value): Declared | undefined {
    return widenedType(this.runtime, value);
  }

  isData(value: Value): boolean {
    return isData(this.runtime, value);
  }

  declaredBound({ file, line, endLine }: Location): number | undefined {
    const bounds = remember(this.bounds, file, () => declaredBounds(this.project.sources.get(file)?.text ?? ""));
    return bounds.get(line) ?? bounds.get(endLine);
  }
}

let library: LibraryFile[] | undefined;

function readLibrary(parse: Parse): LibraryFile[] {
  return readdirSync(assetPath("library"))
    .sort()
    .map((name) => {
      const source = { file: `library/${name}`, text: readFileSync(assetPath("library", name), "utf8") };
      return { source, syntax: parse(source) };
    });
}

/** The units of a run share their sources, and so each is parsed once on a thread. */
const parsed = new WeakMap<Source, FileSyntax>();

export async function hostOf(sources: readonly Source[], file: string): Promise<JvmHost> {
  const hasJava = sources.some((source) => /\.java$/i.test(source.file));
  const parse = await loadParser(hasJava ? ["scala", "java"] : ["scala"]);
  library ??= readLibrary(parse);
  return new JvmHost(new Project(sources, (source) => remember(parsed, source, () => parse(source)), library), file);
}
