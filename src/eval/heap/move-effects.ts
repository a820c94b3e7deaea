/** What a move does that its state does not show. It tells a loop that achieves nothing from one that works. */
import type { Actor, Envelope } from "./actor.js";
import type { Site, Value } from "./heap.js";
import { complains } from "./turn.js";

const PRINTS = /(^|\.)(print(ln|f)?|table|dir)$/;
const DIAGNOSES = /(^|\.)(warn(ing)?|error|debug|trace|printStackTrace|is\w+Enabled)$/;

export class MoveEffects {
  /** The messages that it has put into a mailbox, or back into one. */
  readonly sends: { readonly site: Site; readonly receiver: Actor; readonly tag: string }[] = [];
  prints = false;
  /** It has logged normal work, and not just a warning or a complaint. */
  logs = false;
  /** It has called unknown code, given it a value, or slept. */
  usesOutside = false;
  /** It has got a value that may be another the next time, such as a random number. */
  readsInput = false;
  /** It has seen more of a mailbox than the front. */
  readsMailbox = false;
  /** It has told a timer not to keep the process alive. */
  unrefsTimer = false;
  /** It has left out something that can come later, such as the timeout of an ask or the call of an export. */
  dropsTask = false;

  send(site: Site, receiver: Actor, { name: tag }: Envelope): void {
    this.sends.push({ site, receiver, tag });
  }

  /** Notes the call of a logger. Only its name tells the level. */
  log({ label }: Site, values: readonly Value[]): void {
    if (PRINTS.test(label)) this.prints = true;
    else if (!DIAGNOSES.test(label) && !complains(values)) this.logs = true;
  }
}
