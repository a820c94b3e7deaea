/** The checks that a search has met, and those among them that it could not make. */
import type { Check, Loss } from "../../../model/losses.js";
import type { Observations } from "../observations.js";

const OF_SENDS = ["unhandled", "undelivered"] as const;
const OF_ASKS = ["no-reply", "wait-cycle"] as const;

export function checksOf({ routines, sends, checked }: Observations): Check[] {
  const throws = [...routines].flatMap(({ body }) =>
    body.code.filter(({ name, handler }) => name === "throw" && handler?.role !== "catch"),
  );
  return [
    ...throws.map(({ span }): Check => ({ kind: "failure", location: span })),
    ...[...sends.keys()].flatMap(({ span }) => OF_SENDS.map((kind) => ({ kind, location: span }))),
    ...checked.values(),
  ];
}

export function lossesOf({ losses, sends }: Observations): Loss[] {
  const unknown = [...sends].flatMap(([{ span }, isKnown]): Loss | [] => {
    const touched = { kinds: [...OF_SENDS, ...OF_ASKS], within: [span] };
    return isKnown ? [] : { kind: "outside", reason: "the receiver is not known", location: span, ...touched };
  });
  return [...losses.values(), ...unknown];
}
