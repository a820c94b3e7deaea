import { creation, type Rule, sends } from "./rule.js";

export const deadLetter: Rule = {
  id: "dead-letter",
  level: "warning",
  summary: "A message can be lost because its receiver has terminated.",
  description:
    "The message is sent to an actor that has terminated, or it still waits in the mailbox when the actor terminates. " +
    "Nobody will handle it. In λα a message to an actor that has failed is not reported, since the failure already is.",
  advice: "let the receiver terminate only after its last message, or stop sending before it does",
  adviceIn: {
    Akka: "stop the receiver only after its last message, or watch it and send no more once it has terminated",
  },
  example: `(define logger
  (actor ()
    (line (text) (display text))
    (close () (terminate))))
(define journal (create logger))
(send journal line "hello")
(send journal close)
(send journal line "goodbye")`,
  proof: "sends are never dead letters",
  places: sends,
  check: ({ alarms }) =>
    alarms.flatMap(({ alarm, ...standing }) => {
      if (alarm.kind !== "dead-letter") return [];
      const { tag, send, receiver, waiting } = alarm;
      const message = waiting
        ? `${tag} is still waiting when ${receiver.name} terminates`
        : `${tag} is sent to ${receiver.name} after it has terminated`;
      return { message, location: send.span, related: [creation(receiver)], standing };
    }),
};
