import type { MachineOptions } from "../../model/actor-machine.js";
import { present } from "../../support/errors.js";
import type { IsolatedActors } from "./actor-system.js";
import {
  type LinkedInstruction,
  type LinkedOperand,
  liveRegisters,
  type Operation,
  type RecordSite,
  type Register,
} from "./code.js";
import { Description } from "./describe.js";
import type { Observer } from "./events.js";
import type { Inputs } from "./inputs.js";
import { chooseInputs } from "./inputs.js";
import { Store } from "./store.js";
import { fork, type Successors, type Thread } from "./thread.js";
import { type OwnedValue, OwnedValues, type StackFrame } from "./values.js";

/** Makes a machine the concrete one, which never over-approximates. */
export interface Concrete {
  /** They must give one value each. */
  readonly inputs: (values: OwnedValues) => Inputs;
  readonly observer?: Observer;
}

export type ContextOptions = MachineOptions &
  Pick<IsolatedActors, "code" | "identities" | "delivery"> & { readonly concrete: Concrete | undefined };

/** What all rules of the machine share: the tables, and the ways to read operands and to keep results. */
export class Context {
  readonly values = new OwnedValues();
  readonly store: Store;
  readonly inputs: Inputs;
  private stamps = 0;
  private readonly stampsRecords: boolean;

  constructor(readonly options: ContextOptions) {
    this.store = new Store(options.code.constants, this.values, options.widening, options.budget);
    this.inputs = options.concrete?.inputs(this.values) ?? chooseInputs(options.code, this.values, options.inputs);
    this.stampsRecords = options.concrete !== undefined && options.code.operations.some(comparesIdentity);
  }

  operand(thread: Thread, operand: LinkedOperand): OwnedValue {
    switch (operand.kind) {
      case "register":
        return present(thread.registers[operand.register.index]);
      case "literal":
        return this.values.literal(operand.literal);
      case "code":
        return this.values.closure(
          operand.code,
          operand.captures.map((register) =>
            this.store.bind(register.variable, present(thread.registers[register.index])),
          ),
        );
    }
  }

  operands(thread: Thread, operation: Operation): OwnedValue[] {
    return operation.operands.map((operand) => this.operand(thread, operand));
  }

  /** The value of a register that goes into a state. Under 0-CFA a state holds only addresses and literals. */
  kept(thread: Thread, register: Register): OwnedValue {
    const value = thread.registers[register.index] ?? this.values.void;
    return this.options.widening.everywhere ? this.store.bind(register.variable, value) : value;
  }

  /**
   * If one of the first `count` operands is an address, forks a thread for each value there, which runs the same
   * instruction again with that value in the register.
   */
  force(thread: Thread, operands: readonly LinkedOperand[], count = operands.length): Successors {
    for (let position = 0; position < count; position++) {
      const operand = operands[position];
      if (operand?.kind !== "register") continue;
      const value = thread.registers[operand.register.index];
      if (value?.kind !== "stored") continue;
      const choices = this.store.read(value.address).filter((choice) => choice.kind !== "unset");
      const forks = fork(thread, choices, (copy, choice) => {
        copy.registers[operand.register.index] = choice;
        return undefined;
      });
      return forks ?? [thread];
    }
    return undefined;
  }

  /** Ends an operation with its result. */
  finish(thread: Thread, operation: Operation, result: OwnedValue): undefined {
    if (operation.target) thread.registers[operation.target.index] = result;
    thread.at = operation.next;
  }

  /** A concrete run stops where a search would have to over-approximate. */
  overflow(thread: Thread, site: Operation): undefined {
    thread.emit({ kind: "overflow", site });
    thread.pending = { kind: "spin" };
  }

  /** A frame that goes on at `at`, with the registers that are live at `resumesAt`. */
  frame(
    thread: Thread,
    at: LinkedInstruction,
    resumesAt: LinkedInstruction,
    read: (register: Register) => OwnedValue,
  ): StackFrame {
    const fields = liveRegisters(resumesAt).map(read);
    fields.push(thread.caller);
    this.options.budget.charge(8 + fields.length);
    return this.values.frame(at, fields);
  }

  allocate(thread: Thread, site: RecordSite, mutable: boolean, fields: readonly OwnedValue[]): OwnedValue {
    const { values, options } = this;
    options.budget.charge(8 + fields.length);
    if (options.widening.isWide(site)) return this.store.summarize(site, values.integer(BigInt(fields.length)), fields);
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
