import { EVERY_INPUT } from "../../model/actor-machine.js";
import type { ActorId } from "../../model/identities.js";
import type { ProgramPoint } from "../../model/sites.js";
import type { LinkedProgram, Operation } from "./code.js";
import { intervalOf } from "./intervals.js";
import type { OwnedValue, OwnedValues } from "./values.js";

/** The source of inputs: every value to go on with. `limit` is the bound of an input below a limit. */
export type Inputs = (site: Operation, limit: OwnedValue | undefined, actor: ActorId) => OwnedValue[];

export function chooseInputs(code: LinkedProgram, values: OwnedValues, choice = EVERY_INPUT): Inputs {
  return choice.kind === "enumerate" ? everyInput(code, values, choice.upTo) : sampledInputs(values, choice.samples);
}

function everyInput(code: LinkedProgram, values: OwnedValues, enumerated: number): Inputs {
  return (site, limit) => {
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

function sampledInputs(values: OwnedValues, samples: ReadonlyMap<ProgramPoint, readonly bigint[]>): Inputs {
  return (site, limit) => {
    if (isBoolean(site)) return [values.false, values.true];
    if (limit && limit.kind !== "integer") return [values.constant({ kind: "real", value: 0 })];
    const allowed = (samples.get(site) ?? []).filter((sample) => !limit || (sample >= 0n && sample < limit.value));
    return allowed.map((sample): OwnedValue => values.integer(sample));
  };
}

export function isBoolean({ operator }: Operation): boolean {
  return operator.kind === "input" && operator.domain === "boolean";
}
