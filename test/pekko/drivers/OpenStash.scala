import akka.actor.typed.ActorSystem
import akka.actor.typed.scaladsl.Behaviors
import scala.concurrent.Future

object Driver extends App {
  ActorSystem(Behaviors.setup[Any] { context =>
    import context.executionContext
    val dao = context.spawn(Dao(new Db { def load() = Future(1); def save(n: Int) = Future(require(n > 0)) }), "dao")
    Seq(Dao.Save(0, context.self), Dao.Get(context.self), Dao.Save(2, context.self)).foreach(dao ! _)
    Behaviors.ignore
  }, "store")
}
