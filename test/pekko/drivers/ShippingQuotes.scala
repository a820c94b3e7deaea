package shipping.quotes

import akka.actor._

object Driver extends App {
  val desk = ActorSystem().actorOf(Props(new QuoteDesk(null)))
  Seq(Accept(1), Decline(2)).foreach(desk ! _)
}
