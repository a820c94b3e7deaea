import type { AlarmOf } from "../model/alarms.js";
import { enumerate } from "../support/words.js";
import { complaintsOf, creation, type FindingText, note, type Rule } from "./rule.js";

export const stuckState: Rule = {
  id: "stuck-state",
  level: "warning",
  summary: "An actor can get into a state that it is meant to leave and never can, or never empties its stash.",
  description:
    "The state is left only on a reply, a result or a timer of the actor's own, and on some path into it none of these " +
    "is under way. The usual causes are a callback that sends nothing when its future fails, and a branch that does not " +
    "make the request. A stash is stuck if no handler that can still run unstashes.",
  advice: "send what the state waits for on every path, or give it a timeout; unstash when the wait is over",
  language: "scala",
  example: `import akka.actor.{Actor, Stash}

case object Ready
case class Job(id: Int)

class Printer extends Actor with Stash {
  def receive: Receive = {
    case Ready => context.become(working)
    case _     => stash()
  }
  def working: Receive = {
    case Job(id) => println(id)
  }
}`,
  proof: "stashes can be emptied",
  kinds: ["stuck"],
  check: (facts) => complaintsOf(facts, "stuck", word),
};

function word(alarm: AlarmOf<"stuck">): FindingText {
  const { actor, state, entry } = alarm;
  if (alarm.cause === "stash")
    return {
      message: `what ${actor.name} stashes here is never unstashed once it is in ${state}`,
      related: [...(entry ? [note(entry, `nothing from ${state} on unstashes`)] : []), creation(actor)],
    };
  const when = alarm.isAfterFailure ? "if a future fails" : "on one path into it";
  return {
    message: `${actor.name} waits in ${state} for ${enumerate(alarm.exits.slice(0, 3), "or")}, which never comes ${when}`,
    related: [
      ...(entry ? [note(entry, alarm.isAfterFailure ? "this future can fail" : "this message leads there")] : []),
      creation(actor),
    ],
  };
}
