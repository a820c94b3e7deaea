import akka.actor._

object Driver extends App {
  val account = ActorSystem().actorOf(Props(new Account))
  Seq(Deposit(5), Withdraw(3), Withdraw(3), Close, Close).foreach(account ! _)
}
