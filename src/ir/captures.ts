import { remember } from "../support/collections.js";
import type { Behavior, Procedure, Program, Statement, Variable } from "./ir.js";
import { atomsOf, walk } from "./walk.js";

type Closure = Procedure | Behavior;

function isDeclaration({ operator }: Extract<Statement, { kind: "let" }>): boolean {
  return operator.kind === "dynamic" && operator.name === "declare";
}

/** The free variables of each procedure and behavior, with those of the code that it mentions, ordered by id. */
export function capturesOf(program: Program): (code: Closure) => Variable[] {
  const bound = new Map<Closure, Set<Variable>>();
  const mentioners = new Map<Closure, Set<Closure>>();
  const pending: [Closure, Variable][] = [];
  const mention = (user: Closure, code: Closure): void => {
    remember(mentioners, code, () => new Set()).add(user);
  };

  // A declared variable belongs to the procedure that declares it, and others may assign it.
  const declared = new Set<Variable | undefined>();
  for (const { body } of program.procedures) {
    walk(body, (statement) => statement.kind === "let" && isDeclaration(statement) && declared.add(statement.target));
  }

  for (const behavior of program.behaviors) {
    bound.set(behavior, new Set(behavior.parameters));
    for (const handler of behavior.handlers) mention(behavior, handler.procedure);
  }
  for (const procedure of program.procedures) {
    const own = new Set(procedure.rest ? [...procedure.parameters, procedure.rest] : procedure.parameters);
    if (procedure.receiver) own.add(procedure.receiver);
    bound.set(procedure, own);
    walk(procedure.body, (statement) => {
      if (statement.kind === "try") own.add(statement.error);
      if (statement.kind === "let" && statement.target) {
        if (declared.has(statement.target) && !isDeclaration(statement)) pending.push([procedure, statement.target]);
        else own.add(statement.target);
      }
      for (const atom of atomsOf(statement)) {
        if (atom.kind === "variable") pending.push([procedure, atom.variable]);
        else if (atom.kind !== "literal")
          mention(procedure, atom.kind === "procedure" ? atom.procedure : atom.behavior);
      }
    });
  }

  const free = new Map<Closure, Set<Variable>>();
  for (let use = pending.pop(); use; use = pending.pop()) {
    const [code, variable] = use;
    const variables = remember(free, code, () => new Set());
    if (bound.get(code)?.has(variable) || variables.has(variable)) continue;
    variables.add(variable);
    for (const user of mentioners.get(code) ?? []) pending.push([user, variable]);
  }
  return (code) => [...(free.get(code) ?? [])].sort((a, b) => a.id - b.id);
}
