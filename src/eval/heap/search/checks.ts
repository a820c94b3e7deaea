/** The checks that a search has met, and those among them that it could not make. */
import type { Check, Loss } from "../../../model/losses.js";
import type { Observations } from "../observations.js";

const OF_SENDS = ["unhandled-message", "dead-letter"];
const OF_ASKS = ["unanswered-ask", "deadlock"];

export function checksOf({ routines, sends, checked }: Observations): Check[] {
  const throws = [...routines].flatMap(({ body }) =>
    body.code.filter(({ name, handler }) => name === "throw" && handler?.role !== "catch"),
  );
  return [
    ...throws.map(({ span }) => ({ rule: "reachable-error", location: span })),
    ...[...sends.keys()].flatMap(({ span }) => OF_SENDS.map((rule) => ({ rule, location: span }))),
    ...checked.values(),
  ];
}

export function lossesOf({ losses, sends }: Observations): Loss[] {
  const unknown = [...sends].flatMap(([{ span }, isKnown]): Loss | [] => {
    const touched = { rules: [...OF_SENDS, ...OF_ASKS], within: [span] };
    return isKnown ? [] : { kind: "outside", reason: "the receiver is not known", location: span, ...touched };
  });
  return [...losses.values(), ...unknown];
}
