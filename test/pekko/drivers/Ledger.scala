import akka.actor._

class Bookkeeper extends Actor {
  private def open(): Unit = context.watch(context.actorOf(Props(new Ledger))) ! Add(2)
  open()
  def receive = {
    case 2             => sender() ! PoisonPill
    case Terminated(_) => open()
    case 4             => println("recovered")
  }
}

object Driver extends App { ActorSystem().actorOf(Props(new Bookkeeper)) }
