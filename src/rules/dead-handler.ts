import type { Instruction, Routine } from "../eval/isolated/code.js";
import type { Complaint, Rule } from "./rule.js";

/** A handler that can only raise an error states that its message never comes. That it is dead is the proof. */
function isAssertion(handler: Routine): boolean {
  let at: Instruction = handler.entry;
  while (at.kind === "operation" && at.operator.kind !== "error") at = at.next;
  return at.kind === "operation" && at.operator.kind === "error" && at.operator.explicit;
}

export const deadHandler: Rule = {
  id: "dead-handler",
  level: "note",
  summary: "A handler never runs.",
  description:
    "No schedule and no input delivers this message to an actor while it has this behavior. The analysis that covers " +
    "every behavior is the proof, so there is no trace. A behavior that handles nothing gets one finding. A handler " +
    "that always raises an error is left out: it says that its message must never come, and that has been proved.",
  advice: "remove the handler, or check the tag and the receiver of the send that was meant for it",
  example: `(define lamp
  (actor ()
    (on () (display "on"))
    (off () (display "off"))))
(send (create lamp) on)`,
  check: ({ code, deadHandlers }) =>
    code.templates.flatMap(({ behavior, routines, handlers }): Complaint[] => {
      const dead = routines.filter((routine) => deadHandlers.has(routine) && !isAssertion(routine));
      const [first, ...others] = dead;
      if (first && others.length > 0 && routines.every((routine) => deadHandlers.has(routine))) {
        const related = others.map(({ span }) => ({ ...span, message: "this handler never runs either" }));
        return [{ message: `no handler of behavior ${behavior.name} ever runs`, location: first.span, related }];
      }
      return dead.map((routine) => {
        const tag = routine.procedure.name;
        const earlier = handlers.get(tag);
        const related =
          earlier && earlier !== routine ? [{ ...earlier.span, message: "this handler takes the message first" }] : [];
        return {
          message: `the handler of ${tag} in behavior ${behavior.name} never runs`,
          location: routine.span,
          related,
        };
      });
    }),
};
