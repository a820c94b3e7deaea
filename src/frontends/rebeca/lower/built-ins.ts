import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import { present } from "../../../support/errors.js";
import { count, suggest } from "../../../support/words.js";
import { refusal, WIRELESS } from "../dialects.js";
import type { Call } from "../syntax.js";
import { BOOLEAN, DOUBLE, fail, INT, REBEC, STRING, TIMER, type Type } from "../types.js";
import { placeOf } from "./assignments.js";
import { refuseTimes } from "./calls.js";
import { type Body, integer, NO_VALUE, NOTHING, type Typed, text } from "./context.js";
import { lower, lowerAll, lowerAs } from "./expressions.js";
import { NOW } from "./implicit.js";
import { convert } from "./operators.js";

/** With the numbers of arguments that each takes. */
const BUILT_INS = new Map<string, readonly number[]>(
  Object.entries({
    assertion: [1, 2],
    pow: [2],
    sqrt: [1],
    getAllActors: [0],
    delay: [1],
    now: [0],
    startTimer: [1],
    stopTimer: [1],
    getTimerValue: [1],
  }),
);

export function lowerBuiltIn(body: Body, call: Call): Typed {
  const { callee, operands, span } = call;
  const { name } = callee;
  const { builder, place, scope } = body;
  const arities = BUILT_INS.get(name);
  if (name === "unicast" || name === "multicast") fail(refusal(WIRELESS, `the model has a ${name}`), callee);
  if (!arities || (!place && name !== "pow" && name !== "sqrt")) {
    const names = place ? [...place.method.owner.methods.map(({ syntax }) => syntax.name), ...BUILT_INS.keys()] : [];
    return fail(
      place ? `there is no method or message server ${name}${suggest(name, names)}` : `${name} cannot be called here`,
      callee,
    );
  }
  if (!arities.includes(operands.length))
    fail(
      `${name} takes ${arities.length > 1 ? "1 or 2 arguments" : count(arities[0] ?? 0, "argument")}, but gets ${operands.length}`,
      call,
    );
  refuseTimes(call);
  const operand = (type: Type, index = 0): Typed => lowerAs(body, present(operands[index]), type, name);
  const now = (): Atom => {
    body.needsTime("relative");
    return variable(present(body.fields.get(NOW)).variable);
  };
  switch (name) {
    case "assertion": {
      const raise = (): void =>
        body.error(
          operands[1] ? [text("the assertion fails:"), operand(STRING, 1).atom] : [text("the assertion fails")],
          span,
          true,
        );
      const { atom, constant } = operand(BOOLEAN);
      if (constant === false) raise();
      else body.when(atom, () => {}, raise);
      return NO_VALUE;
    }
    case "pow":
    case "sqrt": {
      const values = lowerAll(body, operands).map((value) => convert(body, value, DOUBLE, name, call));
      const [base, exponent] = values.map(({ constant }) => Number(constant)) as [number, number];
      if (values.every(({ constant }) => constant !== undefined))
        return body.constant(name === "pow" ? base ** exponent : Math.sqrt(base), DOUBLE, span);
      return {
        atom: body.primitive(
          name === "pow" ? "power" : "sqrt",
          values.map(({ atom }) => atom),
          span,
        ),
        type: DOUBLE,
      };
    }
    case "getAllActors": {
      const all = [...scope.instances.values()].map(({ create }) =>
        builder.compute({ kind: "peer", create }, [], span),
      );
      const type = scope.classes.arrayOf(REBEC, all.length);
      return { atom: builder.compute({ kind: "make", shape: body.shapeOf(type), mutable: false }, all, span), type };
    }
    case "delay": {
      body.needsTime("relative");
      const { atom } = operand(INT);
      builder.emit(undefined, { kind: "delay" }, [atom], span);
      const clock = body.fields.get(NOW)?.variable;
      if (clock) body.set(clock, body.primitive("add", [variable(clock), atom], span), span);
      return NO_VALUE;
    }
    case "now":
      return lower(body, { kind: "name", name, span });
    // A timer holds the time at which it was started, or null. It shows only how long ago that was.
    case "getTimerValue": {
      const started = operand(TIMER).atom;
      const running = (): Atom => body.primitive("subtract", [now(), started], span);
      return {
        atom: body.either(body.primitive("same-scalar", [started, NOTHING], span), () => integer(-1), running, span),
        type: INT,
      };
    }
    default: {
      const timer = placeOf(body, present(operands[0]));
      convert(body, timer.read(), TIMER, name, call);
      timer.write(name === "startTimer" ? now() : NOTHING);
      return NO_VALUE;
    }
  }
}
