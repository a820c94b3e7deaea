import type { Program } from "../ir/ir.js";
import type { Code } from "../machine/code.js";
import type { Delivery } from "../machine/delivery.js";
import { type ActorId, Identities } from "../machine/identities.js";
import { link } from "../machine/link.js";
import type { Step } from "../machine/model.js";

/** What every search and every run of one program has in common. */
export interface System {
  readonly code: Code;
  readonly identities: Identities;
  readonly delivery: Delivery;
}

export function systemOf(program: Program, delivery: Delivery): System {
  return { code: link(program), identities: new Identities(), delivery };
}

/** A step on a path, abstract or concrete. */
export interface PathStep extends Step {
  readonly actor: ActorId;
  /** The message that was received also stays in the mailbox. */
  readonly repeat: boolean;
}
