import { complaintsOf, note, type Rule } from "./rule.js";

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
  kinds: ["violation"],
  check: (facts) =>
    complaintsOf(facts, "violation", ({ property, isLiveness, failure }, standing) => {
      // One property file may serve several models.
      const subject = [facts.location.file];
      if (failure) {
        const message = `the property ${property} cannot be evaluated in a reachable state: ${failure.error}`;
        return { message, related: [note(failure.location, "this fails")], subject };
      }
      const ends = standing.kind === "witnessed" && standing.witness.ends;
      const run = ends ? "of a run that ends, and then stays as it is" : "of a fair run that repeats for ever";
      return { message: `the property ${property} is false ${isLiveness ? run : "in a reachable state"}`, subject };
    }),
};
