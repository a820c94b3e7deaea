import akka.actor.typed.ActorSystem

object Driver extends App {
  ActorSystem(Teller(_ => scala.concurrent.Future.never), "desk") ! Teller.Undo
}
