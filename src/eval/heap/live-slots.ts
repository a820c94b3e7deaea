/** Which slots of a frame can still be read. Frames that differ only in the others are the same. */
import type { Value } from "./heap.js";
import type { Body, Instruction } from "./link.js";

const liveSets = new WeakMap<Body, bigint[]>();
const liveLists = new WeakMap<Instruction, number[]>();

export function liveSlots(body: Body, pc: number): readonly number[] {
  const instruction = body.code[pc] as Instruction;
  let list = liveLists.get(instruction);
  if (!list) {
    const sets = liveSets.get(body) ?? solve(body.code);
    liveSets.set(body, sets);
    const bits = [...(sets[pc] ?? 0n).toString(2)].reverse();
    list = bits.flatMap((bit, slot) => (bit === "1" ? slot : []));
    liveLists.set(instruction, list);
  }
  return list;
}

export function liveValues(body: Body, pc: number, slots: readonly Value[]): Value[] {
  return liveSlots(body, pc).map((slot) => slots[slot]);
}

function solve(code: readonly Instruction[]): bigint[] {
  const live = code.map(() => 0n);
  const bit = (slot: number): bigint => 1n << BigInt(slot);
  for (let changed = true; changed; ) {
    changed = false;
    for (let pc = code.length - 1; pc >= 0; pc--) {
      const { name, operands, target, toCell, destination, handler } = code[pc] as Instruction;
      let set = name === "jump" || name === "return" ? 0n : (live[pc + 1] ?? 0n);
      if (name === "jump" || name === "if") set |= live[destination] ?? 0n;
      if (target >= 0) set = toCell && name !== "declare" ? set | bit(target) : set & ~bit(target);
      for (let around = handler; around; around = around.outer) set |= (live[around.pc] ?? 0n) & ~bit(around.slot);
      for (const operand of operands) {
        if (operand.kind === "closure") for (const slot of operand.from) set |= bit(slot);
        else if (operand.kind !== "constant") set |= bit(operand.slot);
      }
      changed ||= set !== live[pc];
      live[pc] = set;
    }
  }
  return live;
}
