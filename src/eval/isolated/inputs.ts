import type { Inputs } from "../../model/events.js";
import type { Code, Operation } from "./code.js";
import { intervalOf } from "./intervals.js";
import type { OwnedValue, OwnedValues } from "./values.js";

/** Covers every input: a choice among at most `enumerated` values is made value by value, and a wider one is a range. */
export function everyInput(code: Code, enumerated: number): (values: OwnedValues) => Inputs {
  return (values) => (site, limit) => {
    if (isBoolean(site)) return [values.false, values.true];
    // The first actor's own code runs once, so an input there is one number for the whole run.
    const origin = site.routine === code.main ? site : undefined;
    if (!limit) return [values.anyInteger(origin)];
    const interval = intervalOf(limit);
    if (!interval) return [values.any("number")];
    if (interval.low !== interval.high || (interval.high > enumerated && !("choices" in site.operator)))
      return [values.range(0, interval.high - 1, origin)];
    return Array.from({ length: interval.high }, (_, choice) => values.integer(BigInt(choice)));
  };
}

/** Tries only some numbers for each input. A search with these finds real behavior, and proves nothing. */
export function sampledInputs(samples: (site: Operation) => readonly bigint[]): (values: OwnedValues) => Inputs {
  return (values) => (site, limit) => {
    if (isBoolean(site)) return [values.false, values.true];
    if (limit && limit.kind !== "integer") return [values.constant({ kind: "real", value: 0 })];
    const allowed = samples(site).filter((sample) => !limit || (sample >= 0n && sample < limit.value));
    return allowed.map((sample): OwnedValue => values.integer(sample));
  };
}

export function isBoolean({ operator }: Operation): boolean {
  return operator.kind === "input" && operator.domain === "boolean";
}
