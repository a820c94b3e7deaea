/** Who may move, in a language that runs whole turns. The searches and the concrete runs share these rules. */

import { hasEnded, type Local } from "./events.js";

/** An actor's claim to go on before all others. The highest wins. */
export const CLAIM = {
  none: 0,
  /** The first actor, or one that it has created, is starting or in its turn. Of several, the first goes on. */
  first: 1,
  /** An actor that was created later. Of several, the last goes on, since the others wait for its start to end. */
  last: 2,
  /** It has failed, or computes for ever. So nothing else happens. */
  halted: 3,
} as const;

export type Claim = (typeof CLAIM)[keyof typeof CLAIM];

/** Without `wholeTurns`, only the start of an actor keeps the others waiting. */
export function claimOf(local: Local, wholeTurns: boolean): Claim {
  const { pending, hasBehavior, self } = local;
  if (pending.kind === "receive") return CLAIM.none;
  if (hasEnded(local) || pending.kind === "spin") return CLAIM.halted;
  if (hasBehavior && !wholeTurns) return CLAIM.none;
  return self.site.create && !self.site.create.once ? CLAIM.last : CLAIM.first;
}

/** Whether a claim beats the best of those before it. */
export function outranks(claim: Claim, best: Claim): boolean {
  return claim > best || (claim === best && claim === CLAIM.last);
}
