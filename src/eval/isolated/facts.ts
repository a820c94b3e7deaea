/** The checks and the handlers of linked code, and its runs as witnesses. */

import type { Operator } from "../../ir/ir.js";
import type { HandlerFacts, Witness } from "../../model/facts.js";
import type { Check, CheckKind } from "../../model/losses.js";
import type { ActorSite } from "../../model/sites.js";
import type { Location } from "../../support/location.js";
import type { LinkedInstruction, LinkedProcedure, LinkedProgram, Operation } from "./code.js";
import type { Execution } from "./concrete/execution.js";

const CANNOT_FAIL = new Set<Operator["kind"]>(["copy", "is", "make", "print", "self", "terminate"]);

function canFailThoughTyped(operator: Operator): boolean {
  if (operator.kind === "primitive") return operator.name === "quotient" || operator.name === "remainder";
  return operator.kind === "error" || (operator.kind === "get" && !operator.inRange);
}

function canFail({ program, propositions }: LinkedProgram, { operator, operands, routine }: Operation): boolean {
  if (program.semantics.typed) return canFailThoughTyped(operator) && !propositions.includes(routine);
  if (operator.kind === "input") return operands.length > 0;
  if (operator.kind === "primitive") return !["not", "same", "same-scalar"].includes(operator.name);
  return !CANNOT_FAIL.has(operator.kind);
}

export function checksOf(code: LinkedProgram): Check[] {
  const { operations, actorSites, program } = code;
  const at = (kind: CheckKind, sites: readonly { span: Location }[]): Check[] =>
    sites.map(({ span }) => ({ kind, location: span }));
  const failing = operations.filter((operation) => canFail(code, operation));
  const timed = operations.filter(({ operator }) => operator.kind === "send" && operator.deadline);
  const bounded = actorSites.filter(({ declaredBound }) => declaredBound !== undefined);
  // In a typed language no send can go astray.
  const sends = program.semantics.typed ? [] : operations.filter(({ operator }) => operator.kind === "send");
  return [
    ...at("failure", failing),
    ...at("quiescence", program.semantics.rest ? [{ span: program.semantics.rest }] : []),
    ...at("overflow", bounded),
    ...at("missed-deadline", timed),
    ...at("violation", program.specification?.properties ?? []),
    ...at("unhandled", sends),
    ...at("undelivered", sends),
    ...at("flood", actorSites),
  ];
}

function onlyFails(handler: LinkedProcedure): boolean {
  let at: LinkedInstruction = handler.entry;
  while (at.kind === "operation" && at.operator.kind !== "error") at = at.next;
  return at.kind === "operation" && at.operator.kind === "error" && at.operator.explicit;
}

export function handlersOf({ templates }: LinkedProgram): Omit<HandlerFacts, "isDead">[] {
  return templates.flatMap(({ behavior, span, routines, handlers }) =>
    routines.map((routine) => {
      const tag = routine.procedure.name;
      const first = handlers.get(tag);
      return {
        tag,
        location: routine.span,
        behavior: { name: behavior.name, location: span },
        onlyFails: onlyFails(routine),
        shadowedBy: first === routine ? undefined : first?.span,
      };
    }),
  );
}

/** What the loop of a run, from the entry `loopStart` of its log, does. `filled` is the site whose mailbox grows. */
export function loopOf(
  { log }: Execution,
  loopStart?: number,
  filled?: ActorSite,
): Pick<Witness, "loopSends" | "ends"> {
  const events = filled ? log.slice(loopStart).flatMap((entry) => entry.events) : [];
  const sends = events.flatMap((event) =>
    event.kind === "send" && event.receiver.site === filled ? event.message.site : [],
  );
  return { loopSends: [...new Set(sends)].map(({ span }) => span), ends: loopStart === log.length };
}
