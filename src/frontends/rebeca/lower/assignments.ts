import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import { present } from "../../../support/errors.js";
import type { Expression } from "../syntax.js";
import { aValueOf, DOUBLE, fail, INT, isNumeric, type Type } from "../types.js";
import type { Body, Typed } from "./context.js";
import { bindingOf, held, item, labelOf, lower, lowerAs, lowerFor, mayAssign, type Of } from "./expressions.js";
import { binary, cast, convert, integerConstant } from "./operators.js";

/** Something that can be assigned, with its indices evaluated. */
interface Place {
  readonly name: string;
  read(): Typed;
  write(value: Atom): void;
}

export function placeOf(body: Body, target: Expression): Place {
  const { span } = target;
  if (target.kind === "index") {
    const array = placeOf(body, target.array);
    const index = held(body, lowerAs(body, target.index, INT, "an index"), span);
    const write = (value: Atom): void => {
      const { atom, type } = array.read();
      const set = { kind: "set", copies: true, shape: body.shapeOf(type), label: labelOf(target) } as const;
      array.write(body.builder.compute(set, [atom, index.atom, value], span));
    };
    return { name: `an item of ${labelOf(target)}`, read: () => item(body, array.read(), index, target), write };
  }
  const binding =
    body.place && (target.kind === "name" || target.kind === "member") ? bindingOf(body, target) : undefined;
  if (!binding) {
    lower(body, target);
    const isConstant = target.kind === "name" && body.scope.constants.has(target.name);
    return fail(
      isConstant ? `${target.name} is an env constant, and cannot be assigned` : "this cannot be assigned",
      target,
    );
  }
  const name = labelOf(target);
  if (binding.fixed) fail(`${name} is ${binding.fixed}, and cannot be assigned`, target);
  return {
    name,
    read: () => ({ atom: variable(binding.variable), type: binding.type }),
    write: (value) => body.set(binding.variable, value, span),
  };
}

/** As in C++, the right side comes first. */
export function lowerAssignment(body: Body, expression: Of<"assign" | "step">): Typed {
  const { operator, target, span } = expression;
  const needed = (): Type => {
    const types: Type[] = [];
    body.builder.block(() => types.push(lower(body, target).type));
    return present(types[0]);
  };
  const given =
    expression.kind === "assign"
      ? lowerFor(body, expression.value, operator ? () => DOUBLE : needed)
      : integerConstant(body, 1, span);
  const right = mayAssign(target) ? held(body, given, span) : given;
  const place = placeOf(body, target);
  const old = expression.kind === "step" && !expression.prefix ? held(body, place.read(), span) : place.read();
  if (expression.kind === "step" && !isNumeric(old.type))
    fail(`\`${operator}${operator}\` cannot be applied to ${aValueOf(old.type)}`, expression);
  const computed = operator ? binary(body, operator, old, right, expression) : right;
  const narrows = operator && isNumeric(computed.type) && computed.type.kind === old.type.kind;
  const { atom, type } = narrows
    ? cast(body, computed, old.type, expression)
    : convert(body, computed, old.type, place.name, expression);
  place.write(atom);
  return expression.kind === "step" && !expression.prefix ? old : { atom, type };
}
