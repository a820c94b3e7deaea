/** Scala's precedence and associativity, of which the grammar knows nothing. */
import { required } from "../reading.js";
import { isSymbolic } from "./tokens.js";

const LEVELS = ["|", "^", "&", "=!", "<>", ":", "+-", "*/%"];

export function isAssignment(operator: string): boolean {
  return isSymbolic(operator) && /^[^=].*=$/.test(operator) && !["<=", ">=", "!="].includes(operator);
}

export function isRightAssociative(operator: string): boolean {
  return operator.endsWith(":");
}

function precedence(operator: string): number {
  if (isAssignment(operator)) return 0;
  if (!isSymbolic(operator)) return 1;
  const level = LEVELS.findIndex((characters) => characters.includes(operator.charAt(0)));
  return 2 + (level < 0 ? LEVELS.length : level);
}

/** Makes a tree of a chain, which has one operator fewer than it has operands. */
export function associate<Operand, Operator extends { readonly text: string }>(
  operands: readonly Operand[],
  operators: readonly Operator[],
  join: (left: Operand, operator: Operator, right: Operand) => Operand,
): Operand {
  const waiting: [Operand, Operator][] = [];
  let right = required(operands[0]);
  const reduce = (least: number): void => {
    for (let top = waiting.at(-1); top && precedence(top[1].text) >= least; top = waiting.at(-1)) {
      right = join(top[0], top[1], right);
      waiting.pop();
    }
  };
  operators.forEach((operator, at) => {
    reduce(precedence(operator.text) + (isRightAssociative(operator.text) ? 1 : 0));
    waiting.push([right, operator]);
    right = required(operands[at + 1]);
  });
  reduce(0);
  return right;
}
