// The Java DSL of typed actors.

package akka.actor.typed.javadsl {
  import akka.actor.typed._
  import scala.concurrent._
  export akka.actor.typed.ActorContext
  export akka.actor.TimerScheduler
  export akka.actor.typed.scaladsl.{Behaviors, StashBuffer, StashOverflowException}

  final class Receive[T](val $code: Any, $signals: Any, $rethrows: Boolean) extends Behavior[T] {
    override def $receive(context: ActorContext[T], message: Any) =
      Behavior.$orUnhandled(native.attempt($code, message))
    override def $signal(context: ActorContext[T], signal: Any) =
      if ($rethrows) Behavior.$onSignal($signals, signal, signal)
      else Behavior.$orUnhandled(native.attempt($signals, signal))
  }

  /** The two builders differ in whether the failure of an adapter is thrown again. */
  class ReceiveBuilder[T]($rethrows: Boolean = true) {
    private val $messages = new akka.japi.pf.ReceiveBuilder
    private val $signals = new akka.japi.pf.ReceiveBuilder
    def onMessage(tag: Class[Any], handler: Any) = { $messages.$add(tag, null, null, handler); this }
    def onMessage(tag: Class[Any], guard: Any, handler: Any) = { $messages.$add(tag, null, guard, handler); this }
    def onMessageUnchecked(tag: Class[Any], handler: Any) = onMessage(tag, handler)
    def onMessageEquals(value: Any, handler: Any) = { $messages.$add(null, value, null, (_: Any) => handler()); this }
    def onAnyMessage(handler: Any) = { $messages.$add(null, null, null, handler); this }
    def onSignal(tag: Class[Any], handler: Any) = { $signals.$add(tag, null, null, handler); this }
    def onSignal(tag: Class[Any], guard: Any, handler: Any) = { $signals.$add(tag, null, guard, handler); this }
    def onSignalEquals(value: Any, handler: Any) = { $signals.$add(null, value, null, (_: Any) => handler()); this }
    def build(): Receive[T] = new Receive($messages.build(), $signals.build(), $rethrows)
  }
  object ReceiveBuilder { def create[T]() = new ReceiveBuilder }
  final class BehaviorBuilder[T] extends ReceiveBuilder[T](false)
  object BehaviorBuilder { def create[T]() = new BehaviorBuilder }

  abstract class AbstractBehavior[T]($context: ActorContext[T]) extends Behavior[T] {
    private var $built: Any = null
    def createReceive(): Receive[T]
    def getContext(): ActorContext[T] = $context
    def newReceiveBuilder(): ReceiveBuilder[T] = new ReceiveBuilder
    private def built = {
      if ($built == null) $built = Behavior.$started(createReceive(), $context)
      $built
    }
    override def $start(context: ActorContext[T]) = this
    override def $receive(context: ActorContext[T], message: Any) = {
      context.$checkIs($context)
      built.$receive(context, message)
    }
    override def $signal(context: ActorContext[T], signal: Any) = built.$signal(context, signal)
  }

  abstract class AbstractOnMessageBehavior[T]($context: ActorContext[T]) extends Behavior[T] {
    def getContext(): ActorContext[T] = $context
    def onMessage(message: T): Behavior[T]
    def onSignal(signal: Signal): Behavior[T] = Unhandled
    override def $receive(context: ActorContext[T], message: Any) = onMessage(message)
    override def $signal(context: ActorContext[T], signal: Any) = onSignal(signal)
  }

  object AskPattern {
    def ask[R](target: ActorRef[Any], request: Function, timeout: Any, scheduler: Any): Future[R] = target.$ask(request)
    def askWithStatus[R](target: ActorRef[Any], request: Function, timeout: Any, scheduler: Any): Future[R] =
      target.askWithStatus(request)(null)
  }

  object Adapter {
    def toClassic(value: Any) = value.toClassic
    def toTyped(value: Any) = value.toTyped
    def spawn[T](factory: Any, behavior: Behavior[T], name: String, props: Any = null): ActorRef[T] =
      factory.spawn(behavior, name, props)
    def spawnAnonymous[T](factory: Any, behavior: Behavior[T], props: Any = null): ActorRef[T] =
      factory.spawnAnonymous(behavior, props)
    def actorOf(context: Any, props: Any, name: String = null) = context.actorOf(props, name)
    def watch(context: Any, actor: Any): Unit = context.watch(actor)
    def stop(context: Any, actor: Any): Unit = native.stop(actor)
  }
}
