/** Watches a loop of a library model, which runs within one move and might never end. */

import type { Envelope } from "./actor.js";
import type { Value } from "./heap.js";
import { beginRound, widenCall } from "./joins/loops.js";
import { keyOfCall, mergePaths } from "./joins/merging.js";
import type { Activation } from "./path.js";
import type { Runtime } from "./runtime.js";
import { Halt } from "./signals.js";
import { Plain } from "./values.js";
import { Places } from "./widening.js";

/** Rounds are compared from the first of these to the second. After the third, values that keep changing are widened. */
const [FIRST_LOOK, LAST_LOOK, WIDENING, MOST] = [12, 96, 1500, 1700];

const ENDS = "a loop of events or promises that depends on unknown values ends";

export class LoopDetector {
  private readonly activation: Activation;
  private rounds = 0;
  private readonly outlines: string[] = [];
  private seen: Set<string> | undefined;
  /** By state and payloads, the messages that waited when it was first in them. */
  private readonly backlogs = new Map<string, readonly Envelope[]>();
  private places: Places | undefined;

  constructor(private readonly runtime: Runtime) {
    this.activation = runtime.activate();
    if (runtime.path.fork) beginRound(runtime, this.activation, 0, []);
  }

  /** It has gone on so long, without a choice, that it may never end. No run can show that. */
  get isSuspect(): boolean {
    return this.rounds === WIDENING - 1 && !this.runtime.path.script;
  }

  /**
   * Starts a round, and tells whether the loop is sure to go on for ever: it has been in this state, has had no choice
   * since, and has put the same messages in place of those that were `waiting`. A loop that depends on a choice is assumed to end.
   */
  repeats(variables: Value[], waiting: readonly Envelope[] = [], outline?: () => string): boolean {
    const { runtime, activation } = this;
    runtime.budget.spend(10);
    if (runtime.path.fork && beginRound(runtime, activation, 0, variables)) {
      if (this.rounds > 2) runtime.assume(ENDS);
      mergePaths(runtime, activation, 0, variables);
      this.seen = undefined;
      this.backlogs.clear();
      // Where everything is widened, a second time in the same states shows nothing that the first has not.
      const place = runtime.precision.places?.isTotal && outline?.();
      if (place && this.outlines.includes(place)) {
        runtime.assume(ENDS);
        throw new Halt("excluded");
      }
      if (place) this.outlines.push(place);
    }
    if (++this.rounds > MOST) throw new Halt("cut");
    if (this.rounds < FIRST_LOOK || (this.rounds > LAST_LOOK && this.rounds < WIDENING)) return false;
    if (this.rounds >= WIDENING) {
      this.places ??= new Places(1);
      widenCall(runtime, activation, this.places, variables);
    }
    const key = keyOfCall(runtime, activation, variables, true);
    this.seen ??= new Set();
    return this.seen.size === this.seen.add(key).size && (waiting.length === 0 || this.isRenewed(key, waiting));
  }

  /** The key of a state has only the kinds of its messages, but a loop may count in a payload, or work off a batch. */
  private isRenewed(key: string, waiting: readonly Envelope[]): boolean {
    const { runtime, activation, backlogs } = this;
    const payloadOf = ({ data: { message } }: Envelope): string =>
      runtime.keys.of(message instanceof Plain ? message.data.properties : message, { from: activation.firstSerial });
    const payloads = new Set(waiting.map(payloadOf));
    runtime.budget.spend(waiting.length);
    const state = JSON.stringify([key, ...[...payloads].sort()]);
    const before = backlogs.get(state);
    if (!before || before.length > waiting.length) {
      backlogs.set(state, [...waiting]);
      return false;
    }
    return payloads.size === 1 || !before.some((envelope) => envelope === waiting[0]);
  }
}
