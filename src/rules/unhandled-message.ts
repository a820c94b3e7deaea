import { suggest } from "../support/words.js";
import { creation, type Rule, sends } from "./rule.js";

export const unhandledMessage: Rule = {
  id: "unhandled-message",
  level: "warning",
  summary: "A message can reach an actor that has no handler for it.",
  description:
    "When the message comes to the front of the mailbox, the receiver's behavior at that moment has no handler for its " +
    "tag. In λα the receiver then fails. The usual causes are a misspelt tag, and a message that overtakes the one " +
    "that was to prepare the receiver for it.",
  advice: "add a handler to that behavior, or send the message only once the receiver is ready for it",
  example: `(define locked (actor () (unlock () (become unlocked))))
(define unlocked (actor () (open () (display "open"))))
(define door (create locked))
(define porter (create (actor () (come () (send door unlock)))))
(send porter come)
(send door open)`,
  proof: "sends always find a handler",
  places: sends,
  check: ({ alarms }) =>
    alarms.flatMap(({ alarm, ...standing }) => {
      if (alarm.kind !== "unhandled") return [];
      const { tag, send, receiver, behavior } = alarm;
      const name = behavior?.behavior.name;
      const state = name === undefined || name === receiver.name ? "" : ` in behavior ${name}`;
      const where = behavior ? [{ ...behavior.span, message: `${name} has no handler for ${tag}` }] : [];
      return {
        message: `${receiver.name} has no handler for ${tag}${state}${suggest(tag, behavior?.handlers.keys() ?? [])}`,
        location: send.span,
        related: [...where, creation(receiver)],
        standing,
      };
    }),
};
