import type { Operator } from "../ir/ir.js";
import type { Rule } from "./rule.js";

const CANNOT_FAIL = new Set<Operator["kind"]>(["copy", "is", "make", "print", "self", "terminate"]);

function canFailThoughTyped(operator: Operator): boolean {
  if (operator.kind === "primitive") return operator.name === "quotient" || operator.name === "remainder";
  return operator.kind === "error" || (operator.kind === "get" && !operator.inRange);
}

export const reachableError: Rule = {
  id: "reachable-error",
  level: "error",
  summary: "An actor can reach an error or crash.",
  description:
    "Some schedule and some inputs make an actor raise an error, fail an assertion, or hit a run-time fault: a wrong " +
    "number of arguments, a send to something that is no actor, a value of the wrong type, an index out of range, a " +
    "division by zero, or a name that is read before it is defined. The actor fails, and handles no more messages.",
  advice: "make the actor cope with this case, or order the messages so that it cannot arise",
  example: `(define account
  (actor (balance)
    (withdraw (amount)
      (if (> amount balance) (error "overdrawn"))
      (become account (- balance amount)))))
(define savings (create account 10))
(send savings withdraw 6)
(send savings withdraw 6)`,
  proof: "places cannot fail",
  places: (code) =>
    code.operations
      .filter(({ operator, operands, routine }) => {
        if (code.program.semantics.typed) return canFailThoughTyped(operator) && !code.propositions.includes(routine);
        if (operator.kind === "input") return operands.length > 0;
        if (operator.kind === "primitive") return !["not", "same", "same-scalar"].includes(operator.name);
        return !CANNOT_FAIL.has(operator.kind);
      })
      .map(({ span }) => span),
  check: ({ alarms }) =>
    alarms.flatMap(({ alarm, ...standing }) => {
      if (alarm.kind !== "fault") return [];
      const { message, span, related } = alarm.fault;
      return {
        message,
        location: span,
        related: related.map((place) => ({ ...place, message: "defined here" })),
        standing,
      };
    }),
};
