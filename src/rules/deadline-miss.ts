import { count } from "../support/words.js";
import { creation, type Rule } from "./rule.js";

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
  places: (code) =>
    code.operations.filter(({ operator }) => operator.kind === "send" && operator.deadline).map(({ span }) => span),
  check: ({ alarms }) =>
    alarms.flatMap(({ alarm, ...standing }) => {
      if (alarm.kind !== "miss") return [];
      const { tag, send, receiver, late } = alarm;
      const message = `${receiver.name} gets to ${tag} ${count(late, "time unit")} after its deadline`;
      return { message, location: send.span, related: [creation(receiver)], standing };
    }),
};
