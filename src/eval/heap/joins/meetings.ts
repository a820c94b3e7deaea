/**
 * Where paths are joined, one that gets to a point at which branches meet waits there for the others of its call. Each
 * that arrives takes over a waiting one if it can, and the last goes on. So n branches in a row take n + 1 paths.
 */
import { present } from "../../../support/errors.js";
import type { Value } from "../heap.js";
import type { Body, Instruction } from "../link.js";
import { liveSlots } from "../live-slots.js";
import { origins } from "../operations.js";
import type { Activation } from "../path.js";
import type { Runtime } from "../runtime.js";
import { Halt } from "../signals.js";
import { known } from "../unknown.js";
import { Image, sendsSince } from "./image.js";
import { JoinLevel, limitAtPoint } from "./levels.js";
import { Patch } from "./patch.js";
import { joinStates } from "./states.js";
import type { Position, Worklist } from "./worklist.js";

const FEW_PATHS = 12;
const RETURN: Position = [Number.MAX_SAFE_INTEGER];

/** Before an instruction. The slots may have changed when it returns. */
export function meetAt(runtime: Runtime, activation: Activation, body: Body, pc: number, slots: Value[]): void {
  const { loops, tested } = body.code[pc] as Instruction;
  const position = (): Position => [...loops.flatMap((head) => [head, activation.rounds?.get(head) ?? 0]), pc];
  if (!stopsAt(runtime, activation, position)) return;
  const live = liveSlots(body, pc);
  const variables = live.map((slot) => slots[slot]);
  // What made a condition true has to hold in its branch, so its outcomes are not joined before it is tested.
  const history = (): string => `${outcomeOf(slots[tested])} ${origins.get(slots)?.site.uid}`;
  stop(runtime, activation, position, variables, history);
  for (const [index, slot] of live.entries()) slots[slot] = variables[index];
}

/** Gives the result that the call has from there on. */
export function meetAtReturn(runtime: Runtime, activation: Activation, instruction: Instruction, result: Value): Value {
  const position = (): Position => RETURN;
  if (!stopsAt(runtime, activation, position)) return result;
  const caller = runtime.stack.at(-2)?.current as Instruction | undefined;
  const variables = [result];
  // A library goes by the outcome of a guard, and blames the `return` that has given it nothing.
  const isTested = !caller || caller.decides || runtime.path.joinLevel < JoinLevel.collections;
  const isBlamed = instruction.bare && (!caller || caller.target >= 0);
  const history = (): string => `${isTested && outcomeOf(result)} ${isBlamed && instruction.uid}`;
  stop(runtime, activation, position, variables, history);
  return known(variables[0]);
}

function outcomeOf(given: Value): string {
  const value = known(given);
  return typeof value === "boolean" || value === null ? String(value) : "";
}

function stopsAt({ path, stack }: Runtime, activation: Activation, position: () => Position): boolean {
  const { worklist, prefix, decisions } = path;
  // Paths that have left the handler apart differ in what its library is to do, and would wait there in vain.
  if (!worklist || stack.every(({ routine }) => routine?.file.isLibrary)) return false;
  path.points++;
  if (!path.isNew) return worklist.stopOf(prefix[decisions.length])?.point === path.points;
  const depth = activation.sharedDepth;
  const hasNews = decisions.length > Math.max(depth, position() === RETURN ? 0 : activation.stopped);
  if (hasNews && worklist.hasPathsAfter(decisions, depth)) return true;
  return worklist.isAwaited(activation.number, decisions, depth, position);
}

function stop(
  runtime: Runtime,
  activation: Activation,
  position: () => Position,
  variables: Value[],
  localHistory: () => string,
): void {
  const { path } = runtime;
  const { decisions, prefix } = path;
  const worklist = path.worklist as Worklist;
  activation.stopped = decisions.length + 1;
  if (!path.isNew) {
    decisions.push(prefix[decisions.length] as number);
    worklist.stopOf(decisions.at(-1))?.patch?.repeat(runtime, variables);
    return;
  }
  const meeting = worklist.meeting(activation.number, decisions, activation.sharedDepth, position());
  const history = `${localHistory()} ${historyOf(runtime)}`;
  let patch: Patch | undefined;
  // Among many paths, it is not worth trying those that have sent from other places.
  const sends =
    meeting.paths.length > FEW_PATHS && sendsSince(present(runtime.heap.allocations), activation.firstSerial);
  const covered = meeting.paths.findIndex((other) => {
    if (sends !== false && other.image.sends !== sends) return false;
    const result =
      other.history === history && joinStates(runtime, activation, variables, other.image, meeting.position === RETURN);
    patch = result instanceof Patch ? result : undefined;
    return result !== false;
  });
  if (covered >= 0) meeting.paths.splice(covered, 1)[0]?.image.close();
  else limitAtPoint(runtime, meeting.paths.length + 1);
  decisions.push(worklist.addStop({ point: path.points, patch }));
  patch?.apply(runtime, variables);
  if (worklist.isComplete(meeting)) return void worklist.release(meeting);
  meeting.paths.push({ prefix: [...decisions], history, image: new Image(runtime, activation, variables) });
  throw new Halt("merges");
}

/** What decides the verdicts of a path, apart from its heap. */
function historyOf(runtime: Runtime): string {
  const { path, turn, host } = runtime;
  const alarms = [...new Set(path.alarms.map(({ key }) => key))].sort();
  const { scriptInputs, pins, isAside } = path;
  return [alarms, scriptInputs, pins, isAside, turn?.fellThrough(runtime), host.turnHistory?.()].join();
}
