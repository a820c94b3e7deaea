import { complaintsOf, creation, note, type Rule } from "./rule.js";

export const unhandledFailure: Rule = {
  id: "unhandled-failure",
  level: "warning",
  summary: "Work outside the actor can fail, and nothing handles that failure.",
  description:
    "A future that is piped to an actor can fail, and an ask can time out. The actor then gets the failure in place of " +
    "the result. With no case for it, the error is lost, and an actor that has changed its state to wait for the result " +
    "waits for ever.",
  advice: "add a case for the failure to the state that waits, or recover before the pipe",
  language: "scala",
  example: `import akka.actor.Actor
import akka.pattern.pipe
import scala.concurrent.Future

case object Refresh
object Rates { private case class Loaded(rate: Int) }

class Rates(fetch: () => Future[Int]) extends Actor {
  import Rates.Loaded
  import context.dispatcher
  def receive: Receive = {
    case Refresh =>
      fetch().map(rate => Loaded(rate)).pipeTo(self)
      context.become(loading)
  }
  def loading: Receive = {
    case Refresh   => ()
    case Loaded(_) => context.become(receive)
  }
}`,
  proof: "piped failures find a handler",
  kinds: ["lost-failure"],
  check: (facts) =>
    complaintsOf(facts, "lost-failure", ({ tag, receiver, state, isStuck }) => ({
      message: `if this future fails, ${receiver.name} gets ${tag}, for which it has no case${isStuck ? `, and stays in ${state.name} for ever` : ""}`,
      related: [note(state.location, `${state.name} has no case for ${tag}`), creation(receiver)],
    })),
};
