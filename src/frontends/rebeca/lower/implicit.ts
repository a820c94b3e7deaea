/** The variables that a handler has without declaring them, and which variables a method uses. */
import { type Expression, eachExpression } from "../syntax.js";
import { type Class, type Field, INT, type Method, REBEC } from "../types.js";

export const SENDER: Field = { name: "sender", type: REBEC, known: true };
export const NOW: Field = { name: "now", type: INT, known: true };
export const ARRIVAL: Field = { name: "currentMessageArrival", type: INT, known: true };
export const DEADLINE: Field = { name: "currentMessageDeadline", type: INT, known: true };
export const WAITING: Field = { name: "currentMessageWaitingTime", type: INT, known: true };

export const IMPLICIT = [SENDER, NOW, ARRIVAL, DEADLINE, WAITING];

const READING_THE_CLOCK = ["delay", "startTimer", "getTimerValue"];
const CHANGING_AN_OPERAND = ["startTimer", "stopTimer"];

function rootOf(target: Expression | undefined): string {
  if (target?.kind === "index") return rootOf(target.array);
  return target?.kind === "member" ? target.member.name : target?.kind === "name" ? target.name : "";
}

/** The names that a method may read and assign, with those of all methods that it may call. Names alone decide. */
export function namesUsed(self: Class, first: Method): { reads: Set<string>; writes: Set<string> } {
  const [reads, writes] = [new Set<string>(), new Set<string>()];
  const callable = [...self.ancestors]
    .flatMap(({ methods }) => methods)
    .filter(({ syntax }) => syntax.kind !== "msgsrv");
  const methods = new Set([first]);
  for (const { syntax } of methods) {
    eachExpression(syntax.body, (expression) => {
      if (expression.kind === "name" || expression.kind === "member") reads.add(rootOf(expression));
      else if (expression.kind === "assign" || expression.kind === "step") writes.add(rootOf(expression.target));
      else if (expression.kind === "new") reads.add(NOW.name);
      else if (expression.kind === "call") {
        const { name } = expression.callee;
        reads.add(READING_THE_CLOCK.includes(name) ? NOW.name : name);
        if (name === "delay") writes.add(NOW.name);
        if (CHANGING_AN_OPERAND.includes(name)) writes.add(rootOf(expression.operands[0]));
        for (const method of callable)
          if (name === "super" ? method.syntax.kind === "constructor" : method.syntax.name === name)
            methods.add(method);
      }
    });
  }
  return { reads, writes };
}
