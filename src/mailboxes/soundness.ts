import { remember, seededRandom } from "../support/collections.js";
import { keyOf, type MailboxAbstraction, messagesOf } from "./mailbox.js";

/** A run of a real queue that the abstraction cannot follow. */
export interface Counterexample {
  /** Such as `["enqueue 0", "enqueue 0", "dequeue 0"]`. The last is where it goes wrong. */
  readonly operations: readonly string[];
  readonly reason: string;
}

export interface SoundnessOptions {
  /** Every run of up to so many operations on three messages is tried. The default is 7. */
  readonly depth?: number;
  /** How many longer runs are tried at random. The default is 200. */
  readonly runs?: number;
  readonly seed?: number;
}

const MESSAGES = 3;
const LONG_RUN = 60;
/** A long run is given up when so many boxes follow it, since their number can grow exponentially. */
const MAX_BOXES = 50;
const DEQUEUE = -1;

/**
 * Tests that an abstraction simulates a FIFO queue. It returns the shortest run that it finds where it does not, or
 * nothing. To pass is evidence, not proof.
 */
export function checkMailbox<Box>(
  abstraction: MailboxAbstraction<Box>,
  { depth = 7, runs = 200, seed = 1 }: SoundnessOptions = {},
): Counterexample | undefined {
  const start: Simulation<Box> = { queue: [], boxes: [abstraction.empty], operations: [] };
  // As in a search, the first box of a key stands for all later ones, which exposes a key that is too coarse.
  const known = new Map([[keyOf(abstraction, abstraction.empty), abstraction.empty]]);
  let level = [start];
  for (let length = 0; length < depth; length++) {
    const longer: Simulation<Box>[] = [];
    for (const simulation of level) {
      for (let operation = simulation.queue.length > 0 ? DEQUEUE : 0; operation < MESSAGES; operation++) {
        const next = advance(abstraction, known, simulation, operation);
        if ("reason" in next) return next;
        longer.push(next);
      }
    }
    level = longer;
  }
  const random = seededRandom(seed);
  for (let run = 0; run < runs; run++) {
    const [kinds, eagerness] = [1 + random(5), 1 + random(6)];
    let simulation = start;
    for (let length = 0; length < LONG_RUN && simulation.boxes.length <= MAX_BOXES; length++) {
      // The first half mostly fills the queue, and the second drains it.
      const drains = simulation.queue.length > 0 && random(10) < (length < LONG_RUN / 2 ? eagerness : 8);
      const next = advance(abstraction, known, simulation, drains ? DEQUEUE : random(kinds));
      if ("reason" in next) return next;
      simulation = next;
    }
  }
  return undefined;
}

/** The real queue, and every box that has followed it so far. */
interface Simulation<Box> {
  readonly queue: readonly number[];
  readonly boxes: readonly Box[];
  readonly operations: readonly string[];
}

function advance<Box>(
  abstraction: MailboxAbstraction<Box>,
  known: Map<string, Box>,
  before: Simulation<Box>,
  operation: number,
): Simulation<Box> | Counterexample {
  const [front] = before.queue;
  const queue = operation === DEQUEUE ? before.queue.slice(1) : [...before.queue, operation];
  const operations = [...before.operations, operation === DEQUEUE ? `dequeue ${front}` : `enqueue ${operation}`];
  const keys = before.boxes.map((box) => keyOf(abstraction, box));
  const results = before.boxes.flatMap((box): Box[] =>
    operation === DEQUEUE
      ? [...abstraction.dequeue(box)].filter(([message]) => message === front).map(([, rest]) => rest)
      : [abstraction.enqueue(box, operation)],
  );
  if (before.boxes.some((box, index) => keyOf(abstraction, box) !== keys[index]))
    return { operations, reason: "it changed the box that it was given" };
  if (results.length === 0) return { operations, reason: `dequeue does not offer ${front}, which is at the front` };

  const distinct = [...new Set(results.map((box) => remember(known, keyOf(abstraction, box), () => box)))];
  const large = distinct.filter((box) => abstraction.size(box) >= queue.length);
  if (large.length === 0) return { operations, reason: `size is below ${queue.length}, the length of the real queue` };
  const boxes = large.filter((box) => {
    const messages = abstraction.messages && messagesOf(abstraction, box);
    return !messages || queue.every((message) => messages.includes(message));
  });
  return boxes.length > 0
    ? { queue, boxes, operations }
    : { operations, reason: "messages leaves out one that is waiting" };
}
