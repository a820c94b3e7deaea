import akka.actor.typed.ActorSystem
import akka.actor.typed.scaladsl.Behaviors

object Driver extends App {
  ActorSystem(Behaviors.setup[Int] { context =>
    val counter = context.spawn(LikeCounter("post"), "counter")
    for (_ <- 1 to 2) counter ! LikeCounter.Like(context.self)
    Behaviors.receiveMessage { likes => println(likes); Behaviors.same }
  }, "likes")
}
