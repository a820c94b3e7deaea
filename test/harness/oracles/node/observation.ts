/** What a run on a real library shows. */

export interface Place {
  /** An absolute path. */
  readonly file: string;
  readonly line: number;
}

/** Something that the run shows, under the name of the rule that would report it. */
export interface Fault {
  readonly rule: string;
  readonly detail: string;
  readonly place?: Place;
  /** Where the library gives no line: words of which the faulty line holds one. With neither, any line fits. */
  readonly words?: readonly string[];
  /** It is no fault by itself, such as an event that is ignored or a machine at rest. */
  readonly symptom?: boolean;
}

export interface Mailbox {
  readonly actor: string;
  /** The call that creates the actor. An `invoke` has none. */
  readonly place?: Place;
  peak: number;
}

/** A run that takes more steps than this without an outside event or a timer is taken to be endless. */
const STEP_LIMIT = 2000;

export class Observation {
  readonly faults: Fault[] = [];
  readonly mailboxes: Mailbox[] = [];
  /** The program's `console.log` lines, without the library's own. */
  readonly output: string[] = [];
  /** The types of the events that XState actors took up, in order. */
  readonly received: string[] = [];
  /** Counts sends, spawns, stops and printed lines, so that a turn without any can be told. */
  effects = 0;
  /** An endless loop was cut. Nothing after that is recorded. */
  cut = false;
  /** How many lines had been printed when an exception was not caught. Node.js ends there, and a browser goes on. */
  printedAtExit: number | undefined;
  /** That, or the timeout of a deadlock, has happened. Later faults need no findings of their own. */
  isAftermath = false;
  private steps: (Place | undefined)[] = [];
  private readonly errors = new Set<unknown>();

  report(fault: Fault) {
    if (!this.cut) this.faults.push(this.isAftermath ? { ...fault, symptom: true } : fault);
  }

  /** Reports an error once, however far it spreads. */
  crash(error: unknown, where: Partial<Fault>) {
    if (this.errors.has(error)) return;
    this.errors.add(error);
    this.report({ rule: "reachable-error", detail: String(error), ...where });
  }

  print(line: string) {
    this.effects++;
    if (!this.cut) this.output.push(line);
  }

  mailbox(actor: string, place: Place | undefined): Mailbox {
    const mailbox = { actor, place, peak: 0 };
    this.mailboxes.push(mailbox);
    return mailbox;
  }

  /** Counts a step that the send at `place` caused, and says whether the run may go on. */
  step(place: Place | undefined): boolean {
    if (!this.cut && this.steps.push(place) > STEP_LIMIT) {
      const cycle = new Map(this.steps.slice(-50).flatMap((at) => (at ? [[`${at.file}:${at.line}`, at]] : [])));
      for (const at of cycle.size > 0 ? cycle.values() : [undefined]) {
        this.report({ rule: "message-loop", detail: `more than ${STEP_LIMIT} steps`, place: at });
      }
      this.cut = true;
    }
    return !this.cut;
  }

  /** The program gave control back to its surroundings. */
  yielded() {
    this.steps = [];
  }
}
