package grove.mill

import akka.actor._

class Clerk extends Actor {
  context.actorOf(Props(new OliveMill)) ! Stocktake
  def receive = { case litres: Int => println(litres) }
}

object Driver extends App { ActorSystem().actorOf(Props(new Clerk)) }
