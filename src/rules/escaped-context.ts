import { complaintsOf, creation, note, type Rule } from "./rule.js";

export const escapedContext: Rule = {
  id: "escaped-context",
  level: "error",
  summary: "`sender()` or the actor's context is used outside the actor's turn.",
  description:
    "A callback of a future, of the scheduler or of a stream runs on another thread, while the actor handles later " +
    "messages. There `sender()` is that of some other message, and `become`, `watch`, the stash, the timers and most " +
    "of a typed context race with the actor. What Akka documents as thread-safe, such as `self` and `pipeToSelf`, is " +
    "no finding. Where the source alone shows the fault, it is confirmed without a trace.",
  advice: "read the sender into a value before the callback, or pipe the result to the actor",
  language: "scala",
  example: `import akka.actor.Actor
import scala.concurrent.Future

class Doubler extends Actor {
  import context.dispatcher
  def receive = {
    case number: Int => Future(2 * number).foreach(result => sender() ! result)
  }
}`,
  proof: "uses of the context are in the actor's turn",
  kinds: ["outside-turn"],
  check: (facts) =>
    complaintsOf(facts, "outside-turn", ({ used, user, variable }) => {
      const place = "name" in user ? creation(user) : note(user.location, "the callback is made here");
      if (variable) {
        const verb = variable.isWritten ? "changed" : "read";
        return {
          message: `\`${used}\` is ${verb} outside the actor's turn, where it races with the handlers; send the result to the actor, and use it there`,
          related: [
            place,
            note(variable.declaration, `\`${used}\` is declared here`),
            ...variable.others.map((other) => note(other, "it is used on another thread here too")),
          ],
        };
      }
      const mend = /ender|forward/.test(used)
        ? "read the sender into a value first"
        : "send the result to the actor, and use it there";
      return {
        message: `${used} is used outside the actor's turn, where it races with the next message; ${mend}`,
        related: [place],
      };
    }),
};
