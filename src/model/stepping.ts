import { remember } from "../support/collections.js";
import { spanKey } from "../support/location.js";
import type { ActorMachine, StoreReader } from "./actor-machine.js";
import type { Event, Local, Step, Stimulus } from "./events.js";

export const STEPPINGS = ["ordered", "turn", "small"] as const;
export type Stepping = (typeof STEPPINGS)[number];

/** The macro steps from one local state. They go stale when the store has grown under them. */
export interface Steps extends StoreReader {
  list: readonly Step[];
}

/** To end a macro step early is always sound: it only adds interleavings. These keep one step from growing for ever. */
const MAX_EVENTS = 2000;
/** For the first actor, which may make thousands. */
const MAX_CREATES = 100;
const MAX_PATHS = 2000;

interface Path extends Step {
  /** The local states passed, to notice a loop. */
  readonly passed: readonly Local[];
  /** Whether the path has done something that races with other actors. */
  readonly raced: boolean;
}

/** Joins the machine's steps into macro steps, and remembers them. */
export class Stepper {
  private readonly memo = new Map<Local, Map<Stimulus, Steps>>();

  constructor(
    readonly machine: ActorMachine,
    readonly stepping: Stepping,
  ) {}

  steps(local: Local, stimulus: Stimulus): Steps {
    const known = remember(this.memo, local, () => new Map<Stimulus, Steps>());
    let steps = known.get(stimulus);
    // A step can grow an address that it has read itself.
    while (!steps || steps.stale) {
      steps = { stale: false, list: [] };
      if (this.machine.store) this.machine.store.reader = steps;
      steps.list = this.compose(local, stimulus);
    }
    known.set(stimulus, steps);
    return steps;
  }

  /** As `steps`, but nothing is remembered. */
  compose(local: Local, stimulus: Stimulus): Step[] {
    const { machine } = this;
    const only = this.stepping !== "small" && machine.fastStep?.(local, stimulus, this.stepping === "turn");
    if (only) return [only];
    const extend = (path: Path, input?: Stimulus): Path[] => {
      machine.budget.spend(40 + path.events.length);
      const [passed, raced] = [[...path.passed, path.next], path.raced || races(path.next)];
      return machine
        .advance(path.next, input)
        .map(({ events, next }) => ({ events: [...path.events, ...events], next, passed, raced }));
    };
    const paths = extend({ events: [], next: local, passed: [], raced: false }, stimulus);
    const finished = new Map<string, Step>();
    for (const path of paths) {
      const most = path.next.pending.kind === "create" && !path.next.hasBehavior ? MAX_CREATES : MAX_EVENTS;
      const cut = path.events.length >= most || paths.length >= MAX_PATHS || path.passed.includes(path.next);
      if (!cut && this.continues(path)) for (const longer of extend(path)) paths.push(longer);
      else
        remember(finished, `${path.next.id} ${effectsKey(path.events)}`, () => ({
          events: path.events,
          next: path.next,
        }));
    }
    return [...finished.values()];
  }

  /**
   * An ordered macro step holds at most one action that races. A receive can be put off until just before that
   * action, and a create commutes with everything, so no error and no mailbox size is lost. Stopping counts as a race,
   * since messages can pile up between a send and the stop after it.
   */
  private continues({ next, raced, events }: Path): boolean {
    const { kind } = next.pending;
    if (this.stepping === "small") return false;
    // A child that starts at once runs before its creator goes on.
    if (events.some((event) => event.kind === "create" && startsAtOnce(event.child))) return false;
    // A new member has a passing name, which the next one would get too.
    if (events.some((event) => event.kind === "create" && event.child.self.member)) return false;
    if (kind === "create" || kind === "delay") return true;
    return (kind === "send" || kind === "stop" || kind === "fail") && (this.stepping === "turn" || !raced);
  }
}

function startsAtOnce({ self, pending }: Local): boolean {
  return pending.kind !== "receive" && !self.site.create?.once;
}

/** Whether the order of the pending action and the actions of others can matter. */
export function races({ pending }: Local): boolean {
  return pending.kind === "access"
    ? !pending.settled
    : pending.kind === "send" || pending.kind === "stop" || pending.kind === "fail";
}

/** Equal for two lists of events that do the same to the rest of the system. */
export function effectsKey(events: readonly Event[]): string {
  let key = "";
  for (const event of events) {
    if (event.kind === "send" && !event.lost)
      key += `s${event.receiver.id},${event.message.id},${event.after ?? ""},${event.deadline ?? ""}`;
    else if (event.kind === "delay") key += `d${event.amount}`;
    else if (event.kind === "create") key += `c${event.child.id}`;
    else if (event.kind === "publish") key += `p${event.record.id},${event.contents.id}`;
    else if (event.kind === "fail") key += `f${spanKey(event.fault.span)}`;
    else if (event.kind === "alarm") key += `a${event.alarm.key}`;
    else if (event.kind === "receive" && !event.handler) key += `u${event.message.site.id}`;
  }
  return key;
}
