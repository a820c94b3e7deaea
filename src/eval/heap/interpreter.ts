import { Completion } from "./coroutines.js";
import { keepAt, keepParameters, keepResult } from "./declarations.js";
import { store } from "./escape.js";
import type { Site, Value } from "./heap.js";
import { pickCase } from "./joins/cases.js";
import { backtrack, takeCheckpoint } from "./joins/checkpoints.js";
import { beginRound, countRound, passTest } from "./joins/loops.js";
import { meetAt, meetAtReturn } from "./joins/meetings.js";
import { mergePaths } from "./joins/merging.js";
import type { Instruction, Operand, Routine } from "./link.js";
import { liveSlots, liveValues } from "./live-slots.js";
import { operate, origins, read } from "./operations.js";
import { isTruthy } from "./operators.js";
import type { Activation } from "./path.js";
import type { Runtime } from "./runtime.js";
import { Blocked, Halt, NeedsWorld, Thrown, Undecided } from "./signals.js";
import { Unknown } from "./unknown.js";
import { Cell } from "./values.js";

/** A routine has stopped at an `await` or a `yield`. */
export class Suspension {
  constructor(
    readonly pc: number,
    readonly value: Value,
  ) {}
}

const WORK_PER_INSTRUCTION = 1;
const MOST_DEPTH = 400;
/** The instructions that a helper may run in one call. */
const HELPER_STEPS = 200_000;
const RETURN = -1;
/** A path looks for its equals at so many meetings after a split. Those that it misses, it finds after the next. */
const QUIET_MEETINGS = 6;
/** These only pass their operands on, so they need not know which of its cases a value is. */
const COPIES = new Set<Instruction["name"]>(["copy", "declare", "array"]);

/** Runs from `start`. To resume a routine, give `thrown` or put the value into its slot first. */
export function execute(
  runtime: Runtime,
  routine: Routine,
  slots: Value[],
  start: number,
  thrown?: Thrown,
): Value | Suspension {
  const { stack, path, budget } = runtime;
  if (stack.length >= MOST_DEPTH) overflow(runtime);
  const activation = runtime.activate(routine);
  const { body } = routine;
  const { code } = body;
  let [pc, merged, quiet, steps] = [start, activation.depth, 0, 0];
  let pending = thrown;
  // By slot, where the `undefined` comes from that a call has put there. Returning it passes the place on.
  let empties: Empties;
  const resumed = start > 0 ? code[start - 1] : undefined;
  if (resumed?.name === "await") empties = noting(empties, resumed, runtime.returned);
  activation.given = slots.slice(0, routine.captures.length + body.parameters.length + 2);
  activation.slots = slots;
  stack.push(activation);
  const { isHelper, isLibrary } = routine.file;
  if (!isHelper && !isLibrary) runtime.observations.routines.add(routine);
  try {
    if (start === 0) keepParameters(runtime, routine, slots);
    else if (resumed?.name === "await" && !thrown) keepAt(runtime, resumed, slots[resumed.target]);
    for (;;) {
      const instruction = code[pc] as Instruction;
      const at = isLibrary ? activation.site : instruction;
      try {
        if (pending) throw pending;
        activation.current = instruction;
        runtime.at = at;
        if (++steps % 64 === 0) {
          budget.spend(64 * WORK_PER_INSTRUCTION);
          if (steps > HELPER_STEPS && routine.file.isHelper && runtime.current) runtime.callPolicy.giveUpOn(activation);
        }
        const { name, operands, meeting } = instruction;
        const hasSplit =
          path.decisions.length > activation.sharedDepth && (meeting !== undefined || instruction.followsCall);
        if (hasSplit && path.decisions.length > (activation.checkpoints?.at(-1)?.depth ?? 0))
          takeCheckpoint(runtime, activation, slots, { pc, merged, empties: empties?.slice() });
        if (meeting === "loop" && path.worklist) countRound(activation, pc);
        if (hasSplit && path.joinLevel > 0) meetAt(runtime, activation, body, pc, slots);
        if (meeting === "loop") startRound(runtime, activation, routine, slots, pc);
        const depth = path.decisions.length;
        if (depth > activation.sharedDepth && (meeting || (depth > merged && code[pc - 1]?.name === "invoke"))) {
          quiet = depth > merged ? 0 : quiet + 1;
          merged = depth;
          // A join takes in equal states too, but only those of one round of a loop.
          if (meeting === "loop" || (path.joinLevel === 0 && quiet < QUIET_MEETINGS))
            mergePaths(runtime, activation, pc, liveValues(body, pc, slots));
        }
        if (name === "jump") {
          pc = instruction.destination;
          continue;
        }
        let first = operands[0] && read(runtime, slots, operands[0]);
        if (first instanceof Unknown && !COPIES.has(name)) first = pickCase(runtime, first);
        if (name === "if") {
          pc = isTruthy(runtime, first) ? pc + 1 : instruction.destination;
          if (instruction.testOf >= 0) passTest(runtime, activation, instruction.testOf);
        } else if (name === "return") {
          if (path.joinLevel > 0 && path.decisions.length > activation.sharedDepth)
            first = meetAtReturn(runtime, activation, instruction, first);
          budget.charge((steps % 64) + 8);
          keepResult(runtime, routine, first);
          runtime.returned = (first === undefined && originOf(empties, operands[0])) || instruction;
          if (depth > activation.sharedDepth && path.joinLevel === 0)
            mergePaths(runtime, activation, RETURN, [first, instruction.bare && instruction]);
          return first;
        } else if (name === "await" || name === "yield") {
          return new Suspension(pc, first);
        } else {
          const result = name === "copy" || name === "declare" ? first : operate(runtime, instruction, slots, first);
          runtime.at = at;
          if (name === "invoke" || name === "get" || name === "construct") keepAt(runtime, instruction, result);
          write(runtime, slots, instruction, result);
          if (result === undefined && (empties || name === "invoke"))
            empties = noting(
              empties,
              instruction,
              name === "invoke" ? runtime.returned : originOf(empties, operands[0]),
            );
          pc++;
        }
      } catch (signal) {
        pending = undefined;
        const earlier = signal instanceof Halt && backtrack(runtime, activation, signal);
        if (earlier) {
          [pc, merged, empties] = [earlier.pc, earlier.merged, earlier.empties?.slice()];
          continue;
        }
        if (signal instanceof Blocked) signal.frames.push({ routine, pc, slots, site: activation.site });
        let { handler } = instruction;
        // Ahead of any run, a statement that cannot be evaluated is left out, unless it may have to do with actors.
        const isolated =
          !runtime.current && (signal instanceof Undecided || (routine.file.isHelper && isFailure(signal)));
        const takes = (role: string): boolean =>
          role === "isolate"
            ? isolated
            : signal instanceof Thrown && (role === "finally" || !(signal.value instanceof Completion));
        while (handler && !takes(handler.role)) handler = handler.outer;
        if (!handler) throw signal;
        if (handler.role === "isolate")
          runtime.assume(
            "a top-level statement of an imported module that cannot be evaluated changes only the variables that it names",
            instruction,
          );
        slots[handler.slot] = signal instanceof Thrown ? signal.value : undefined;
        if (signal instanceof Thrown && handler.role === "finally") origins.set(slots, signal);
        pc = handler.pc;
      }
    }
  } finally {
    stack.pop();
    runtime.at = activation.site;
  }
}

type Empties = (Site | undefined)[] | undefined;

function noting(empties: Empties = [], { target }: Instruction, origin: Site | undefined): Empties {
  if (target >= 0) empties[target] = origin;
  return empties;
}

function originOf(empties: Empties, operand: Operand | undefined): Site | undefined {
  return operand?.kind === "slot" ? empties?.[operand.slot] : undefined;
}

function isFailure(signal: unknown): boolean {
  return signal instanceof Thrown || signal instanceof NeedsWorld;
}

function overflow(runtime: Runtime): never {
  if (runtime.current)
    runtime.callPolicy.giveUpOn(runtime.stack.find((one) => one.routine === runtime.stack.at(-1)?.routine));
  throw new Undecided(runtime.at);
}

function startRound(runtime: Runtime, activation: Activation, routine: Routine, slots: Value[], pc: number): void {
  if (!runtime.path.worklist) return;
  const live = liveSlots(routine.body, pc);
  const values = live.map((slot) => slots[slot]);
  if (!beginRound(runtime, activation, pc, values)) return;
  for (const [index, slot] of live.entries()) slots[slot] = values[index];
}

export function write(runtime: Runtime, slots: Value[], instruction: Instruction, value: Value): void {
  const { name, target, toCell } = instruction;
  if (target < 0) return;
  const cell = slots[target];
  if (!toCell) slots[target] = value;
  else if (name === "declare" || !(cell instanceof Cell))
    slots[target] = new Cell(
      runtime.at !== instruction ? { heap: runtime.heap, at: runtime.at.within(instruction) } : runtime,
      value,
    );
  else if (cell.data.vague) store(runtime, value);
  else cell.edit().value = value;
}
