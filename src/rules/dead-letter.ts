import type { AlarmOf } from "../model/alarms.js";
import { complaintsOf, creation, type FindingText, note, type Rule } from "./rule.js";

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
  kinds: ["undelivered"],
  coversRelated: true,
  check: (facts) => complaintsOf(facts, "undelivered", word),
};

const HAS_ENDED = {
  terminated: "it has terminated",
  stopped: "it has stopped",
  crashed: "it has crashed",
  "final-state": "it has reached its final state",
  "stopped-by-other": "it has been stopped",
  "ancestor-stopped": "an actor above it has stopped",
};
const ENDS = { terminated: "terminates", stopped: "stops", crashed: "crashes" };

function word(alarm: AlarmOf<"undelivered">): FindingText {
  const { tag } = alarm;
  if (alarm.cause === "answered")
    return {
      message: `${tag} is sent to an ask that has its answer already`,
      related: [note(alarm.ask, "the ask is here")],
    };
  if (alarm.cause === "no-sender") {
    const { request, toDeadLetters } = alarm;
    return {
      message: toDeadLetters
        ? `${tag} goes to dead letters, since the message that it answers has no sender`
        : "this reply goes nowhere, since the message has no sender",
      related: request && [note(request.location, `${request.name} is sent here, without a sender`)],
    };
  }
  const { receiver, isEvent } = alarm;
  const fate =
    alarm.cause === "unsent"
      ? `is sent to ${receiver.name} after ${HAS_ENDED[alarm.ending]}`
      : `is still ${alarm.cause} when ${receiver.name} ${ENDS[alarm.ending]}`;
  return { message: `${isEvent ? "the event " : ""}${tag} ${fate}`, related: [creation(receiver)] };
}
