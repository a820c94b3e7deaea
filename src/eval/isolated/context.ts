import type { MachineOptions } from "../../model/actor-machine.js";
import { present } from "../../support/errors.js";
import { type Instruction, liveSlots, type Operand, type Operation, type RecordSite, type Slot } from "./code.js";
import { Description } from "./describe.js";
import type { Observer } from "./events.js";
import type { Inputs } from "./inputs.js";
import { chooseInputs } from "./inputs.js";
import { Store } from "./store.js";
import type { IsolatedSystem } from "./system.js";
import { type Fork, fork, type Thread } from "./thread.js";
import { type Frame, type OwnedValue, OwnedValues } from "./values.js";

/** Makes a machine the concrete one, which never over-approximates. */
export interface Concrete {
  /** They must give one value each. */
  readonly inputs: (values: OwnedValues) => Inputs;
  readonly observer?: Observer;
}

export type ContextOptions = MachineOptions &
  Pick<IsolatedSystem, "code" | "identities" | "delivery"> & { readonly concrete: Concrete | undefined };

/** What all rules of the machine share: the tables, and the ways to read operands and to keep results. */
export class Context {
  readonly values = new OwnedValues();
  readonly store: Store;
  readonly inputs: Inputs;
  private stamps = 0;
  private readonly stampsRecords: boolean;

  constructor(readonly options: ContextOptions) {
    this.store = new Store(options.code.constants, this.values, options.precision, options.budget);
    this.inputs = options.concrete?.inputs(this.values) ?? chooseInputs(options.code, this.values, options.inputs);
    this.stampsRecords = options.concrete !== undefined && options.code.operations.some(comparesIdentity);
  }

  operand(thread: Thread, operand: Operand): OwnedValue {
    switch (operand.kind) {
      case "slot":
        return present(thread.slots[operand.slot.index]);
      case "literal":
        return this.values.literal(operand.literal);
      case "code":
        return this.values.closure(
          operand.code,
          operand.captures.map((slot) => this.store.bind(slot.variable, present(thread.slots[slot.index]))),
        );
    }
  }

  operands(thread: Thread, operation: Operation): OwnedValue[] {
    return operation.operands.map((operand) => this.operand(thread, operand));
  }

  /** The value of a slot that goes into a state. Under 0-CFA a state holds only addresses and literals. */
  kept(thread: Thread, slot: Slot): OwnedValue {
    const value = thread.slots[slot.index] ?? this.values.void;
    return this.options.precision.everywhere ? this.store.bind(slot.variable, value) : value;
  }

  /**
   * If one of the first `count` operands is an address, forks a thread for each value there, which runs the same
   * instruction again with that value in the slot.
   */
  force(thread: Thread, operands: readonly Operand[], count = operands.length): Fork {
    for (let position = 0; position < count; position++) {
      const operand = operands[position];
      if (operand?.kind !== "slot") continue;
      const value = thread.slots[operand.slot.index];
      if (value?.kind !== "stored") continue;
      const choices = this.store.read(value.address).filter((choice) => choice.kind !== "unset");
      const forks = fork(thread, choices, (copy, choice) => {
        copy.slots[operand.slot.index] = choice;
        return undefined;
      });
      return forks ?? [thread];
    }
    return undefined;
  }

  /** Ends an operation with its result. */
  finish(thread: Thread, operation: Operation, result: OwnedValue): undefined {
    if (operation.target) thread.slots[operation.target.index] = result;
    thread.at = operation.next;
  }

  /** A concrete run stops where a search would have to over-approximate. */
  overflow(thread: Thread, site: Operation): undefined {
    thread.emit({ kind: "overflow", site });
    thread.pending = { kind: "spin" };
  }

  /** A frame that goes on at `at`, with the slots that are live at `resumesAt`. */
  frame(thread: Thread, at: Instruction, resumesAt: Instruction, read: (slot: Slot) => OwnedValue): Frame {
    const fields = liveSlots(resumesAt).map(read);
    fields.push(thread.caller);
    this.options.budget.charge(8 + fields.length);
    return this.values.frame(at, fields);
  }

  allocate(thread: Thread, site: RecordSite, mutable: boolean, fields: readonly OwnedValue[]): OwnedValue {
    const { values, options } = this;
    options.budget.charge(8 + fields.length);
    if (options.precision.isWide(site))
      return this.store.summarize(site, values.integer(BigInt(fields.length)), fields);
    if (!mutable) return values.record(site, fields, this.stampsRecords ? ++this.stamps : 0);
    options.budget.charge(thread.heap.length >> 3);
    thread.heap = [...thread.heap, values.record(site, fields)];
    return values.private(thread.heap.length - 1, site);
  }

  write(thread: Thread, value: OwnedValue): string {
    return new Description(thread.heap).write(value);
  }

  display(thread: Thread, parts: readonly OwnedValue[], asOutput = false): string {
    return parts
      .map((part) => new Description(thread.heap, asOutput ? 200 : undefined, asOutput).display(part))
      .join(" ");
  }
}

/** Only such a test can tell two equal immutable records apart. */
function comparesIdentity({ operator, operands }: Operation): boolean {
  return operator.kind === "primitive" && operator.name === "same" && operands.every(({ kind }) => kind !== "literal");
}
