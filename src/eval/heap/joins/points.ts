/** What the code of a routine says about the points at which its paths meet. */
import type { Instruction } from "../link.js";

export interface LoopRange {
  readonly head: number;
  /** The first instruction after it. */
  readonly end: number;
}

/** `loops` has inner ones before those around them. */
export function markLoops(code: readonly Instruction[], loops: readonly LoopRange[]): void {
  for (const { head, end } of loops) {
    const body = code.slice(head, end);
    for (const instruction of body) instruction.loops = [head, ...instruction.loops];
    const leaves = (pc: number): boolean => {
      const { name, destination } = code[pc] as Instruction;
      return name === "jump" && (destination >= end || destination < head);
    };
    const test = body.find(
      ({ name, operands, destination }, index) =>
        name === "if" && operands[0]?.kind !== "constant" && (leaves(head + index + 1) || leaves(destination)),
    );
    if (test && test.testOf < 0) test.testOf = head;
  }
}

export function markTests(code: readonly Instruction[]): void {
  for (let pc = code.length - 1; pc >= 0; pc--) {
    const instruction = code[pc] as Instruction;
    const { name, operands, target, destination, decides } = instruction;
    const [operand] = operands;
    const next = code[name === "jump" ? destination : pc + 1]?.tested ?? -1;
    const passesOn = target >= 0 && target === next && operands.length === 1;
    if (name === "jump") instruction.tested = next;
    else if (operand?.kind === "slot" && (name === "if" || name === "return" || decides || passesOn))
      instruction.tested = operand.slot;
  }
}
