/** Evaluates a program's specification on the local states of a search or of a run. */
import type { Program, Property } from "../ir/ir.js";
import type { ActorSite } from "../machine/code.js";
import type { Machine } from "../machine/machine.js";
import type { Fault, Local } from "../machine/model.js";
import type { Value } from "../machine/values.js";
import { present } from "../support/errors.js";
import { invariantsOf } from "../temporal/formula.js";
import { type Alarm, faultAlarm, violation } from "./alarms.js";

/** What the propositions come to in one state. */
export interface Valuation {
  /** By proposition. With exact values this is its truth. */
  readonly holds: readonly boolean[];
  /** The invariants that may be violated, and the faults that evaluating may meet. */
  readonly alarms: readonly Alarm[];
}

/** The properties that no single state can violate. A search that they are checked on must not be reduced. */
export function livenessOf({ specification }: Program): Property[] {
  return specification?.properties.filter(({ formula }) => !invariantsOf(formula)) ?? [];
}

export class Propositions {
  /** The actors that the properties read, each with the positions in its state. A move that changes none is invisible. */
  readonly observed = new Map<ActorSite, number[]>();
  private readonly reads: readonly { readonly site: ActorSite; readonly index: number }[];
  private readonly invariants: readonly (readonly [Property, readonly number[]])[];

  constructor(private readonly machine: Machine) {
    const { program, siteOf } = machine.options.code;
    const { observed = [], properties = [] } = program.specification ?? {};
    this.reads = observed.map(({ actor, index }) => ({ site: present(siteOf.get(actor)), index }));
    for (const { site, index } of this.reads) this.observed.set(site, [...(this.observed.get(site) ?? []), index]);
    this.invariants = properties.map((property) => [property, invariantsOf(property.formula) ?? []]);
  }

  /** For a state of which nothing is known. */
  get worst(): Valuation {
    const checked = this.invariants.filter(([, atoms]) => atoms.length > 0);
    const tests = new Set(this.machine.options.code.propositions);
    const faults = this.machine.options.code.operations
      .filter(({ routine, operator }) => tests.has(routine) && (operator.kind === "error" || operator.kind === "get"))
      .map(({ span }) => faultAlarm({ message: "the property cannot be evaluated", span, related: [] }));
    return { holds: [], alarms: [...checked.map(([property]) => violation(property, false)), ...faults] };
  }

  evaluate(localOf: (site: ActorSite) => Local): Valuation {
    const { machine } = this;
    const values = this.reads.map(({ site, index }) => stateOf(localOf(site), index));
    const outcomes = machine.options.code.propositions.map((routine) => machine.test(routine, values));
    const faults = outcomes.flatMap((all) => [...all].filter((one): one is Fault => typeof one !== "boolean"));
    const violated = this.invariants.filter(([, atoms]) => atoms.some((atom) => outcomes[atom]?.has(false)));
    return {
      holds: outcomes.map((all) => all.has(true)),
      alarms: [...violated.map(([property]) => violation(property, false)), ...faults.map(faultAlarm)],
    };
  }
}

export function stateOf({ behavior }: Local, index: number): Value {
  return present(behavior?.fields[behavior.code.captures.length + index]);
}
