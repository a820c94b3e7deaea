import akka.actor._

object Driver extends App {
  ActorSystem().actorOf(Props(new Thermometer(() => scala.concurrent.Future.successful(20)))) ! Refresh
}
