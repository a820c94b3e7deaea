/** The states of an actor: which behaviors are one state, and what it is called. */
import type { FlowCode } from "../../../flow/interpreter/code.js";
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import type { PathResults } from "../../../flow/interpreter/library.js";
import { behaviorIn } from "../../../flow/jvm/actor-code.js";
import { type FlowSet, NOTHING, type Token } from "../../../flow/tokens.js";
import type { Location } from "../../../support/location.js";
import type { FlowActor, FlowState } from "./actors.js";
import { applicationOf } from "./calls.js";

/** Beyond so many states of one actor, behaviors that differ only by what they capture are one. */
const MANY_STATES = 40;

export function isBehavior({ form }: Token): boolean {
  if (form.kind === "instance") return behaviorIn(form.type) !== undefined;
  return (
    form.kind === "model" &&
    (form.model.traits.className === "akka.actor.typed.Behavior" || form.model.name === "Built")
  );
}

/** It is its code, with the handlers and the truth values that this has captured. */
export function identityOf(flow: FlowInterpreter, token: Token, depth = 2): string {
  const { form } = token;
  const own = `${form.base ?? form.id}`;
  if (form.kind === "model")
    return `${own}${depth < 0 ? "" : `(${partsOf(flow, token).flatMap(({ tokens }) => tokens.filter(isCode).map((one) => identityOf(flow, one, depth - 1)))})`}`;
  if (form.kind !== "closure" || depth <= 0) return own;
  const { values } = flow;
  const captured = partsOf(flow, token).flatMap((part) =>
    part === values.true || part === values.false
      ? `${part.id}`
      : part.only && isHandler(part.only)
        ? identityOf(flow, part.only, depth - 1)
        : [],
  );
  return `${own}[${captured}]`;
}

function isCode(token: Token): boolean {
  return token.isFunction || token.form.kind === "model";
}

function isHandler(token: Token): boolean {
  const { form } = token;
  return form.kind === "closure"
    ? form.code.info.kind === "cases"
    : token.isFunction || (form.kind === "model" && isBehavior(token));
}

function partsOf({ values }: FlowInterpreter, token: Token): FlowSet[] {
  return Array.from({ length: token.form.cells?.length ?? token.parts.length }, (_, index) =>
    values.part(token, index),
  );
}

/** The first code of the program in a behavior. */
export function closureIn(flow: FlowInterpreter, token: Token, depth = 0): FlowCode | undefined {
  if (token.form.kind === "closure") return token.form.code;
  if (token.form.kind !== "model" || depth > 5) return undefined;
  for (const { tokens } of partsOf(flow, token))
    for (const inner of tokens) {
      const code = closureIn(flow, inner, depth + 1);
      if (code) return code;
    }
  return undefined;
}

/** `name` is what the source calls it at the place where the actor becomes it, if that is known. */
export function stateFor(
  flow: FlowInterpreter,
  actor: FlowActor,
  token: Token,
  site: Location,
  name?: string,
): FlowState {
  const describe = (): { name: string; location: Location } => {
    const { form } = token;
    const code = closureIn(flow, token);
    const maker = flow.makers.get(form.base ?? form.id);
    if (maker)
      return { name: maker.name, location: "nameSpan" in maker.syntax ? maker.syntax.nameSpan : maker.syntax.span };
    if (form.kind === "instance") return { name: form.type.name, location: form.type.syntax.nameSpan };
    return {
      name: name ?? code?.name ?? (form.kind === "model" ? form.model.name.toLowerCase() : "unknown"),
      location: code?.procedure.span ?? site,
    };
  };
  const key = identityOf(flow, token, actor.knownStates.size < MANY_STATES ? 2 : 0);
  return applicationOf(flow).stateOf(actor, key, describe, token.alone);
}

export function entering(flow: FlowInterpreter, states: readonly FlowState[], stacks = false): PathResults {
  return flow.emit(`${states.map(({ id }) => id)} ${stacks}`, { kind: "become", states, stacks });
}

export function become(
  flow: FlowInterpreter,
  actor: FlowActor,
  behavior: FlowSet,
  site: Location,
  stacks = false,
  name?: string,
): PathResults {
  if (behavior === NOTHING) return [];
  const states = behavior.tokens.map((token) => stateFor(flow, actor, token, site, behavior.only && name));
  const kept = flow.give(flow.values.unit, flow.library.keep(behavior, site));
  return flow.after(kept, () => entering(flow, states, stacks));
}
