/** Evaluates a program's specification on the local states of a search or of a run. */

import type { Property } from "../../ir/ir.js";
import type { Propositions, Valuation } from "../../model/actor-machine.js";
import { violation } from "../../model/event-alarms.js";
import type { ActorSite } from "../../model/sites.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { atomsOf, invariantsOf } from "../../support/formula.js";
import type { LinkedProgram } from "./code.js";
import type { OwnedLocal } from "./events.js";
import type { IsolatedMachine } from "./machine.js";
import type { OwnedValue } from "./values.js";

export class OwnedPropositions implements Propositions {
  readonly observed: ReadonlySet<ActorSite>;
  /** The positions in the state of each of those. */
  private readonly positions = new Map<ActorSite, number[]>();
  private readonly reads: readonly { readonly site: ActorSite; readonly index: number }[];
  private readonly properties: readonly { property: Property; atoms: number[]; isInvariant: boolean }[];

  constructor(
    private readonly code: LinkedProgram,
    private readonly machine: IsolatedMachine,
  ) {
    const { observed, properties } = present(code.program.specification);
    this.reads = observed.map(({ actor, index }) => ({ site: present(code.siteOf.get(actor)), index }));
    for (const { site, index } of this.reads) remember(this.positions, site, () => []).push(index);
    this.observed = new Set(this.positions.keys());
    this.properties = properties.map((property) => ({
      property,
      atoms: atomsOf(property.formula),
      isInvariant: invariantsOf(property.formula) !== undefined,
    }));
  }

  get worst(): Valuation {
    return {
      holds: [],
      alarms: this.properties.flatMap(({ property, isInvariant }) => (isInvariant ? violation(property, false) : [])),
    };
  }

  positionsIn({ self }: OwnedLocal): readonly number[] {
    return this.positions.get(self.site) ?? [];
  }

  readOf(local: OwnedLocal): OwnedValue[] {
    return this.positionsIn(local).map((index) => stateOf(local, index));
  }

  evaluate(localOf: (site: ActorSite) => OwnedLocal): Valuation {
    const { machine } = this;
    const values = this.reads.map(({ site, index }) => stateOf(localOf(site), index));
    const outcomes = this.code.propositions.map((routine) => machine.test(routine, values));
    const alarms = this.properties.flatMap(({ property, atoms, isInvariant }) => {
      const own = atoms.flatMap((atom) => [...present(outcomes[atom])]);
      const fault = own.find((outcome) => typeof outcome !== "boolean");
      return fault || (isInvariant && own.includes(false)) ? violation(property, false, fault) : [];
    });
    return { holds: outcomes.map((all) => all.has(true)), alarms };
  }
}

export function stateOf({ behavior }: OwnedLocal, index: number): OwnedValue {
  return present(behavior?.fields[behavior.code.captures.length + index]);
}
