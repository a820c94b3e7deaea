import type { AlarmOf } from "../model/alarms.js";
import { suggest } from "../support/words.js";
import { complaintsOf, creation, type FindingText, note, type Rule } from "./rule.js";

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
  kinds: ["unhandled"],
  check: (facts) =>
    complaintsOf(facts, "unhandled", (alarm) => ({
      ...word(alarm),
      subject: [alarm.cause, alarm.tag, "receiver" in alarm && alarm.receiver.name],
    })),
};

function word(alarm: AlarmOf<"unhandled">): FindingText {
  const { tag } = alarm;
  if (alarm.cause === "guardian")
    return { message: `${tag} is sent to the parent of a top-level actor, which drops it` };
  const { name } = alarm.receiver;
  const hint = "known" in alarm ? suggest(tag, alarm.known) : "";
  const related = [
    "definition" in alarm
      ? note(alarm.definition.location, `${alarm.definition.name} is defined here`)
      : creation(alarm.receiver),
  ];
  switch (alarm.cause) {
    case "no-handler": {
      const { behavior } = alarm;
      const state = !behavior || behavior.name === name ? "" : ` in behavior ${behavior.name}`;
      const where = behavior ? [note(behavior.location, `${behavior.name} has no handler for ${tag}`)] : [];
      return { message: `${name} has no handler for ${tag}${state}${hint}`, related: [...where, ...related] };
    }
    case "no-case": {
      const state = alarm.state === undefined ? "" : ` in the state ${alarm.state}`;
      const { handlers = [], asks = [], subscription, namesake } = alarm;
      const places = [
        ...(namesake
          ? [
              note(
                namesake,
                `a case class and its companion object are different messages, and this case is for the other ${tag}`,
              ),
            ]
          : []),
        ...handlers.map((cases) => note(cases, `these cases have none for ${tag}`)),
        ...(subscription ? [note(subscription, `${name} subscribes to it here`)] : []),
        ...asks.filter((ask) => ask !== alarm.location).map((ask) => note(ask, "this ask then times out")),
      ];
      return {
        message: `${name} has no case for ${tag}${state}, and ${alarm.consequence}${alarm.overtakes ? `, if that comes before ${alarm.overtakes}` : ""}`,
        related: [...places, ...related],
      };
    }
    case "no-branch":
      return { message: `${tag} falls through the handler of ${name}${hint}`, related };
    case "undefined-tag":
      return {
        message: `a message whose tag is undefined falls through the handler of ${name}; is a constant misspelt?`,
        related,
      };
    case "no-transition":
      return { message: `no state of ${name} handles the event ${tag}${hint}`, related };
    case "no-effect":
      return { message: `${name} does nothing with the event ${tag}${hint}`, related };
    case "wrong-state":
      return {
        message: `the event ${tag} always reaches ${name} in a state that ignores it, such as ${alarm.state}`,
        related,
      };
  }
}
