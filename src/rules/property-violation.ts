import type { Rule } from "./rule.js";

export const propertyViolation: Rule = {
  id: "property-violation",
  level: "error",
  summary: "A stated property does not hold.",
  description:
    "An `Assertion` of a Rebeca property file is false in some state between two turns, or an `LTL` formula is false of " +
    "some run. Only weakly fair runs count: a rebec that has a message gets its turn in the end. Where no single state " +
    "shows the violation, the trace is a prefix and a cycle that repeats for ever, and comes only from an exact search.",
  advice: "follow the trace to the step that the property does not allow for, and change the model or the property",
  language: "rebeca",
  example: `reactiveclass Lamp(2) {
  statevars { boolean lit; }
  Lamp() { self.flicker(); }
  msgsrv flicker() { lit = ?(true, false); self.flicker(); }
}
main { Lamp lamp():(); }`,
  properties: "property { LTL { LitAgain: G(F(lamp.lit)); } }",
  proof: "properties hold",
  places: (code) => code.program.specification?.properties.map(({ span }) => span) ?? [],
  check: ({ alarms }) =>
    alarms.flatMap(({ alarm, ...standing }) => {
      if (alarm.kind !== "property") return [];
      const { name, span } = alarm.property;
      const { fault } = alarm;
      if (fault) {
        const message = `the property ${name} cannot be evaluated in a reachable state: ${fault.message}`;
        return { message, location: span, related: [{ ...fault.span, message: "this fails" }], standing };
      }
      const ends = "witness" in standing && standing.witness.loopStart === standing.witness.run.log.length;
      const run = ends ? "of a run that ends, and then stays as it is" : "of a fair run that repeats for ever";
      const message = `the property ${name} is false ${alarm.liveness ? run : "in a reachable state"}`;
      return { message, location: span, related: [], standing };
    }),
};
