import { count } from "../support/words.js";
import { complaintsOf, creation, type Rule } from "./rule.js";

export const deadlineMiss: Rule = {
  id: "deadline-miss",
  level: "error",
  summary: "A message can be handled after its deadline.",
  description:
    "In Timed Rebeca, `deadline(d)` demands that the receiver starts to handle the message at most `d` after the send. " +
    "Under some schedule it gets to the message later: the message is too long on its way, or the receiver is still " +
    "busy with others. To start exactly on the deadline is in time. The run ends at the miss.",
  advice: "allow more time, shorten the work that comes before, or give the message a better priority",
  language: "rebeca",
  example: `reactiveclass Oven(3) {
  Oven() { self.bake(); }
  msgsrv bake() { self.ring() deadline(4); delay(5); }
  msgsrv ring() { self.bake(); }
}
main { Oven oven():(); }`,
  proof: "deadlines are met",
  kinds: ["missed-deadline"],
  check: (facts) =>
    complaintsOf(facts, "missed-deadline", ({ tag, receiver, late }) => ({
      message: `${receiver.name} gets to ${tag} ${count(late, "time unit")} after its deadline`,
      related: [creation(receiver)],
    })),
};
