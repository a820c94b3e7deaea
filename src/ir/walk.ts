import type { Atom, Block, Statement } from "./ir.js";

/** Visits every statement of a block and of its branches, in source order. */
export function walk(block: Block, visit: (statement: Statement) => void): void {
  for (const statement of block) {
    visit(statement);
    if (statement.kind === "if") {
      walk(statement.consequent, visit);
      walk(statement.alternative, visit);
    } else if ("body" in statement) walk(statement.body, visit);
    if (statement.kind === "try") walk(statement.handler, visit);
  }
}

export function atomsOf(statement: Statement): readonly Atom[] {
  switch (statement.kind) {
    case "let":
      return statement.operands;
    case "if":
      return [statement.test];
    case "return":
      return [statement.value];
    default:
      return [];
  }
}
