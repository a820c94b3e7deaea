import type { Code } from "../eval/isolated/code.js";
import type { MachineOptions } from "../eval/isolated/context.js";
import { link } from "../eval/isolated/link.js";
import type { Machine } from "../eval/isolated/machine.js";
import type { Program } from "../ir/ir.js";
import type { Delivery } from "../mailboxes/delivery.js";
import type { Step } from "../model/events.js";
import { type ActorId, Identities } from "../model/identities.js";

/** What every search and every run of one program has in common. */
export interface System {
  readonly code: Code;
  readonly identities: Identities;
  readonly delivery: Delivery;
  /** The language runs whole turns, and no finer stepping was asked for. */
  readonly wholeTurns: boolean;
  /** For actors whose steps do not come from `code`. */
  readonly machineFor?: (options: MachineOptions) => Machine;
}

export function systemOf(
  program: Program,
  delivery: Delivery,
  wholeTurns = program.semantics.interleaving === "turn",
): System {
  return { code: link(program), identities: new Identities(), delivery, wholeTurns };
}

/** A step on a path, abstract or concrete. */
export interface PathStep extends Step {
  readonly actor: ActorId;
  /** The message that was received also stays in the mailbox. */
  readonly repeat: boolean;
  /** In how much time the deadline of that message passes, if it has one. */
  readonly due?: number;
}
