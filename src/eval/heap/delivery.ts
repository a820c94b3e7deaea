/**
 * What `--delivery` lets an actor do with its mailbox. Under any model but reliable FIFO, a message of the program is in
 * transit until its receiver takes it, so that is also where it is overtaken, lost or duplicated. Losing it at its send
 * would reach the same faults, but would double the paths of a move with each send.
 */
import { count } from "../../support/words.js";
import type { Envelope } from "./actor.js";
import { explainAsks } from "./asks.js";
import type { Front, Inbox } from "./inbox.js";
import type { Runtime } from "./runtime.js";
import type { Move } from "./world.js";

/** A way to take a message, with what tells it from the others in a schedule. */
export interface Receipt extends Pick<Move, "tag" | "take" | "lose" | "repeat" | "run"> {
  /** The message may arrive at any time, so the library's order of turns does not hold for it. */
  readonly inTransit?: true;
}

/** The first is the one that reliable FIFO has. `handle` begins the turn of a message. */
export function receiptsOf(runtime: Runtime, inbox: Inbox, handle: (envelope: Envelope) => void): Receipt[] {
  const { lossy, duplicating } = runtime.delivery;
  const fronts = inbox.fronts(runtime);
  return fronts.flatMap((front, index): Receipt[] => {
    const { envelope, position } = front;
    const named = { ...(position > 0 && { take: position }) };
    const take = (): void => narrated(runtime, front, false, () => handle(front.take()));
    if (!envelope.data.inTransit) return [{ ...named, run: take }];
    const { message } = envelope.data;
    const common = { ...named, tag: typeof message === "string" ? message : envelope.name, inTransit: true } as const;
    const receipts: Receipt[] = [{ ...common, run: take }];
    if (lossy) receipts.push({ ...common, lose: true, run: () => lose(runtime, front.take()) });
    // An abstract mailbox offers a message once for each rest that it may leave, and a duplicate leaves all.
    if (duplicating && fronts.findIndex((other) => other.envelope === envelope) === index) {
      const run = (): void => narrated(runtime, front, true, () => handle(front.copy()));
      receipts.push({ ...common, repeat: true, run });
    }
    return receipts;
  });
}

/** It is no dead letter, and its receiver owes no reply. */
function lose(runtime: Runtime, envelope: Envelope): void {
  explainAsks(runtime, [envelope]);
  const trace = runtime.path.script?.trace;
  const { sentAt: index = -1 } = envelope.data;
  const send = trace?.[index];
  // What is lost after a duplicate of it was handled has arrived all the same.
  if (!trace || !send || trace.some(({ sentAt }) => sentAt === index)) return;
  trace[index] = { ...send, step: `${send.step}, and it is lost`, lost: true };
}

/** Adds what the transport has done to the step that the library tells of the turn. */
function narrated(runtime: Runtime, { position }: Front, repeats: boolean, turn: () => void): void {
  const trace = position > 0 || repeats ? runtime.path.script?.trace : undefined;
  const index = trace?.length ?? 0;
  try {
    turn();
  } finally {
    const told = trace?.[index];
    if (trace && told?.kind === "receive") {
      const order = position > 0 ? `, ahead of ${count(position, "earlier message")}` : "";
      const step = `${told.step}${order}${repeats ? ", of which a duplicate stays" : ""}`;
      trace[index] = { ...told, step, ...(repeats && { duplicated: true }) };
    }
  }
}
