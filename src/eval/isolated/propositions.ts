/** Evaluates a program's specification on the local states of a search or of a run. */

import { atomsOf, invariantsOf } from "../../ir/formula.js";
import type { Program, Property } from "../../ir/ir.js";
import { type Alarm, violation } from "../../model/alarms.js";
import type { Local } from "../../model/events.js";
import { present } from "../../support/errors.js";
import type { ActorSite } from "./code.js";
import type { Machine } from "./machine.js";
import type { OwnedValue } from "./values.js";

/** What the propositions come to in one state. */
export interface Valuation {
  /** By proposition. With exact values this is its truth. */
  readonly holds: readonly boolean[];
  /** The invariants that may be violated, and the properties that may fail to be evaluated. */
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
  private readonly properties: readonly { property: Property; atoms: number[]; isInvariant: boolean }[];

  constructor(private readonly machine: Machine) {
    const { program, siteOf } = machine.options.code;
    const { observed = [], properties = [] } = program.specification ?? {};
    this.reads = observed.map(({ actor, index }) => ({ site: present(siteOf.get(actor)), index }));
    for (const { site, index } of this.reads) this.observed.set(site, [...(this.observed.get(site) ?? []), index]);
    this.properties = properties.map((property) => ({
      property,
      atoms: atomsOf(property.formula),
      isInvariant: invariantsOf(property.formula) !== undefined,
    }));
  }

  /** For a state of which nothing is known. */
  get worst(): Valuation {
    return {
      holds: [],
      alarms: this.properties.flatMap(({ property, isInvariant }) => (isInvariant ? violation(property, false) : [])),
    };
  }

  evaluate(localOf: (site: ActorSite) => Local): Valuation {
    const { machine } = this;
    const values = this.reads.map(({ site, index }) => stateOf(localOf(site), index));
    const outcomes = machine.options.code.propositions.map((routine) => machine.test(routine, values));
    const alarms = this.properties.flatMap(({ property, atoms, isInvariant }) => {
      const own = atoms.flatMap((atom) => [...present(outcomes[atom])]);
      const fault = own.find((outcome) => typeof outcome !== "boolean");
      return fault || (isInvariant && own.includes(false)) ? violation(property, false, fault) : [];
    });
    return { holds: outcomes.map((all) => all.has(true)), alarms };
  }
}

export function stateOf({ behavior }: Local, index: number): OwnedValue {
  return present(behavior?.fields[behavior.code.captures.length + index]);
}
