import { complaintsOf, creation, note, type Rule } from "./rule.js";

export const reachableError: Rule = {
  id: "reachable-error",
  level: "error",
  summary: "An actor can reach an error or crash.",
  description:
    "Some schedule and some inputs make an actor raise an error, fail an assertion, or hit a run-time fault: a wrong " +
    "number of arguments, a send to something that is no actor, a value of the wrong type, an index out of range, a " +
    "division by zero, or a name that is read before it is defined. The actor fails, and handles no more messages.",
  advice: "make the actor cope with this case, or order the messages so that it cannot arise",
  example: `(define account
  (actor (balance)
    (withdraw (amount)
      (if (> amount balance) (error "overdrawn"))
      (become account (- balance amount)))))
(define savings (create account 10))
(send savings withdraw 6)
(send savings withdraw 6)`,
  proof: "places cannot fail",
  kinds: ["failure"],
  check: (facts) =>
    complaintsOf(facts, "failure", ({ error, consequence, actor, definitions = [] }) => ({
      message: consequence ? `${error.replace(/\.$/, "")}; ${consequence}` : error,
      related: [...definitions.map((place) => note(place, "defined here")), ...(actor ? [creation(actor)] : [])],
    })),
};
