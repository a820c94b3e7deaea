import akka.actor._

object Driver extends App {
  // A failed assertion takes its system down.
  for (word <- Seq("price", "zone", "round", "step")) ActorSystem().actorOf(Props(new Cashier)) ! word
}
