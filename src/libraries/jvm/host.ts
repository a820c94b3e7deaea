/** Connects the evaluator to the classes of Scala and Java, and to an actor library. */

import { declaredBounds } from "../../eval/heap/declared-bounds.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Declared, Host } from "../../eval/heap/host.js";
import type { Instruction } from "../../eval/heap/link.js";
import { Future, promiseMethod } from "../../eval/heap/promises.js";
import { Runtime } from "../../eval/heap/runtime.js";
import { JVM } from "../../eval/heap/semantics.js";
import type { Timer } from "../../eval/heap/timers.js";
import { ANY } from "../../eval/heap/types.js";
import { EffectTable } from "../../flow/jvm/effects.js";
import type { Operation } from "../../ir/jvm/operations.js";
import type { JvmProject } from "../../ir/jvm/project.js";
import { Budget } from "../../model/budget.js";
import { remember } from "../../support/collections.js";
import { type Location, startOfFile } from "../../support/location.js";
import type { ActorLibrary } from "./actor-library.js";
import { PARTIAL_FUNCTIONS } from "./calls/partial-functions.js";
import { MODIFICATION } from "./collections/modification.js";
import { STORAGE } from "./collections/storage.js";
import { exception } from "./objects/errors.js";
import { unsetField } from "./objects/fields.js";
import { isData, isVariable, widenedType } from "./objects/widening.js";
import { perform } from "./operations.js";
import type { Primitives } from "./primitives.js";
import { STANDARD } from "./primitives.js";
import { unobservedSites } from "./threads/futures.js";
import { THREADS } from "./threads/primitives.js";
import { beforeChoice, forget, matters, mentionedBy } from "./unfollowed/skippable.js";
import { callBack } from "./unfollowed/unknown-calls.js";

/** What only JavaScript asks for. */
const nothing = (): Value => undefined;

/** Each search and each run brings a budget of its own. */
const STATES_OUTSIDE_A_SEARCH = 1_000_000;

export class JvmHost<P extends JvmProject = JvmProject> implements Host {
  readonly semantics = JVM;
  readonly effects: EffectTable;
  readonly runtime: Runtime;
  readonly primitives: Primitives;
  /** How many of the calls that are under way were made by the machine itself, which cannot wait and go on later. */
  nesting = 0;
  /** The classes of the messages that, by the flow analysis, only the actors which take them cause. */
  ownMessages: ReadonlySet<string> = new Set();
  /** A main may start the actor of this open system, so that it is not known what it really gets. */
  isDoubtful = false;
  /** The system has no main, so the rest of the program runs beside it. */
  isOpen = false;
  /** The file of the system that is being analyzed. */
  home = "";
  readonly global = nothing;
  readonly import = nothing;
  readonly enter = nothing;
  readonly parameterType = () => ANY;
  readonly error = exception;
  readonly callBack = callBack;
  readonly beforeChoice = beforeChoice;
  readonly matters = matters;
  readonly mentionedBy = mentionedBy;
  readonly forget = forget;
  readonly isVariable = isVariable;
  private readonly bounds = new Map<string, Map<number, number>>();

  constructor(
    readonly project: P,
    readonly actors: ActorLibrary,
    file: string,
  ) {
    this.effects = new EffectTable(project);
    this.primitives = {
      ...STANDARD,
      ...STORAGE,
      ...MODIFICATION,
      ...PARTIAL_FUNCTIONS,
      ...THREADS,
      ...actors.primitives,
    };
    this.runtime = new Runtime(this, new Budget(STATES_OUTSIDE_A_SEARCH), startOfFile(file));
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

  unsetField(holder: Value, key: string): { value: Value } | undefined {
    return unsetField(this.runtime, holder, key);
  }

  turnHistory(): string {
    return `${this.actors.turn.history(this.runtime)} ${unobservedSites(this.runtime)}`;
  }

  isData(value: Value): boolean {
    return isData(this.runtime, value);
  }

  holdsTimer(runtime: Runtime, timer: Timer, isBusy: boolean): boolean {
    return this.actors.threads.holdsTimer(runtime, timer, isBusy);
  }

  declaredBound({ file, line, endLine }: Location): number | undefined {
    const bounds = remember(this.bounds, file, () => declaredBounds(this.project.sources.get(file)?.text ?? ""));
    return bounds.get(line) ?? bounds.get(endLine);
  }
}
