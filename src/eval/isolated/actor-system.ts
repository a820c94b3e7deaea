import type { Program } from "../../ir/ir.js";
import type { Delivery } from "../../mailboxes/delivery.js";
import type { MachineOptions } from "../../model/actor-machine.js";
import type { ActorSystem } from "../../model/actor-system.js";
import { Identities } from "../../model/identities.js";
import type { LinkedProgram } from "./code.js";
import { link } from "./link.js";
import { IsolatedMachine } from "./machine.js";

/** A program of the core IR, whose actors own their values. */
export interface IsolatedActors extends ActorSystem {
  readonly code: LinkedProgram;
  createMachine(options: MachineOptions): IsolatedMachine;
}

export function systemOf(
  program: Program,
  delivery: Delivery,
  wholeTurns = program.semantics.interleaving === "turn",
): IsolatedActors {
  const code = link(program);
  const { name, location, semantics, specification } = program;
  const outsideMain = code.operations.filter(({ routine }) => routine !== code.main);
  return {
    code,
    name,
    location,
    semantics,
    delivery,
    wholeTurns,
    identities: new Identities(),
    mainSite: code.mainSite,
    actorSites: code.actorSites,
    handlers: code.templates.flatMap(({ routines }) => routines),
    properties: specification?.properties ?? [],
    inputs: code.inputs.map((site) => ({ site, isBounded: site.operands.length > 0 })),
    createsRepeatedly: outsideMain.some(({ actor }) => actor),
    hasGlobalNames: outsideMain.some(({ operator }) => operator.kind === "peer"),
    createMachine(options) {
      return new IsolatedMachine(this, options);
    },
  };
}
