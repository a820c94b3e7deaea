// Typed behaviors and their interceptors. A behavior interprets itself, and the cell keeps the current one.

package akka.actor.typed {
  import scala.concurrent._
  import scala.concurrent.duration._
  export akka.actor.{ActorRef, ActorRef => RecipientRef, Terminated, Scheduler, DeathPactException}

  trait Signal extends Internal
  sealed abstract class PreRestart extends Signal
  sealed abstract class PostStop extends Signal
  case object PreRestart extends PreRestart { def instance() = this }
  case object PostStop extends PostStop { def instance() = this }
  final class ChildFailed(failed: ActorRef[Any], val cause: Throwable) extends Terminated(failed) {
    def getCause: Throwable = cause
  }
  object ChildFailed { def unapply(signal: ChildFailed) = Some((signal.ref, signal.cause)) }

  final case class MessageAdaptionFailure(exception: Throwable) extends Signal

  /** A message that the actor turns into one of its own, by an adapter that is registered or by its own function. */
  final class Adapted(val $message: Any, val $convert: Any, val $type: Any, val $isRegistered: Boolean) extends Internal

  class Behavior[T] {
    /** The behavior that takes the messages, once every `setup` has run. */
    def $start(context: ActorContext[T]): Behavior[T] = this
    def $receive(context: ActorContext[T], message: Any): Behavior[T] = Unhandled
    def $signal(context: ActorContext[T], signal: Any): Behavior[T] = Unhandled
    def narrow[U]: Behavior[U] = this
    def unsafeCast[U]: Behavior[U] = this
    def receiveSignal(handler: Function): Behavior[T] = new WithSignals(this, native.guarded(handler))
    def transformMessages[U](convert: Function): Behavior[U] = new Intercepting(new Transformer(convert), this)
  }
  object Behavior {
    def $started(behavior: Any, context: ActorContext[Any]): Any =
      if (!native.isKnown(behavior)) Unread
      else { native.started(behavior); behavior.$start(context) }
    def $asInitial(behavior: Any): Any =
      if ($keeps(behavior)) throw new IllegalArgumentException("an actor cannot start with `same` or `unhandled`")
      else behavior
    private def after(behavior: Any, next: Any, context: ActorContext[Any]): Any =
      if (native.isSame(next, behavior)) Same else $started(next, context)
    def $received(behavior: Any, context: ActorContext[Any], message: Any): Any =
      after(behavior, behavior.$receive(context, message), context)
    /** The innermost behavior fails on a `Terminated` that it does not handle, so its supervisors see that. */
    def $signalled(behavior: Any, context: ActorContext[Any], signal: Any): Any = {
      val next = after(behavior, behavior.$signal(context, signal), context)
      if (native.isSame(next, Unhandled) && native.isA(signal, classOf[Terminated])) {
        native.unhandled("fails with a DeathPactException")
        throw new DeathPactException(signal.ref)
      }
      next
    }
    /** Without a case for the failure of an adapter, that exception is thrown again. */
    def $onSignal(handler: Any, argument: Any, signal: Any): Any = {
      val next = if (handler == null) scala.runtime.NoMatch else native.attempt(handler, argument)
      if (native.isMiss(next) && native.isA(signal, classOf[MessageAdaptionFailure])) throw signal.exception
      $orUnhandled(next)
    }
    def $keeps(behavior: Any): Boolean = native.isSame(behavior, Same) || native.isSame(behavior, Unhandled)
    def $ends(behavior: Any): Boolean = native.isA(behavior, classOf[Stopped[Any]])
    def $orUnhandled(result: Any): Any = if (native.isMiss(result)) Unhandled else result
  }
  object Same extends Behavior[Any]
  object Unhandled extends Behavior[Any]
  object Empty extends Behavior[Any]
  object Ignoring extends Behavior[Any] {
    override def $receive(context: ActorContext[Any], message: Any) = Same
    override def $signal(context: ActorContext[Any], signal: Any) = Same
  }
  class Stopped[T](val $afterwards: Any) extends Behavior[T]

  /** A behavior that unknown code has made, as that of an entity or of a router is. */
  object Unread extends Behavior[Any] {
    override def $start(context: ActorContext[Any]) = this
    override def $receive(context: ActorContext[Any], message: Any) = {
      native.assume("a behavior that a router or unknown code makes is an open environment")
      native.doubt()
      native.unhandled()
      native.escape(message)
      Same
    }
    override def $signal(context: ActorContext[Any], signal: Any) = Same
  }

  final class Deferred[T](val $code: Any) extends Behavior[T] {
    override def $start(context: ActorContext[T]) = Behavior.$started($code(context), context)
  }
  final class Receiving[T](val $code: Any, $withContext: Boolean, $isPartial: Boolean) extends Behavior[T] {
    override def $receive(context: ActorContext[T], message: Any) =
      if ($isPartial) Behavior.$orUnhandled(native.attempt($code, if ($withContext) (context, message) else message))
      else if ($withContext) $code(context, message)
      else $code(message)
    override def $signal(context: ActorContext[T], signal: Any) = Behavior.$onSignal(null, null, signal)
  }
  final class WithSignals[T]($inner: Behavior[T], $handler: Any) extends Behavior[T] {
    def $code = $inner.$code
    override def $receive(context: ActorContext[T], message: Any) = $inner.$receive(context, message)
    override def $signal(context: ActorContext[T], signal: Any) =
      Behavior.$onSignal($handler, (context, signal), signal)
  }

  /** It stays around the behavior inside it, whatever that becomes. */
  abstract class Interceptor {
    /** The one for an actor that starts. */
    def $forActor: Interceptor = this
    /** Of two that are alike, only the inner one stays. */
    def $isLike(other: Interceptor): Boolean
    def $start(inner: Behavior[Any], context: ActorContext[Any]): Any = Behavior.$started(inner, context)
    def $receive(inner: Behavior[Any], context: ActorContext[Any], message: Any): Any =
      Behavior.$received(inner, context, message)
    def $signal(inner: Behavior[Any], context: ActorContext[Any], signal: Any): Any =
      Behavior.$signalled(inner, context, signal)
    def $around(next: Any): Any =
      if (Behavior.$keeps(next) || Behavior.$ends(next) || isIn(next)) next else new Intercepted(this, next)
    private def isIn(behavior: Any): Boolean =
      native.isA(behavior, classOf[Intercepted[Any]]) && ($isLike(behavior.$interceptor) || isIn(behavior.$inner))
  }
  final class Intercepting[T]($interceptor: Interceptor, $inner: Behavior[T]) extends Behavior[T] {
    override def $start(context: ActorContext[T]) = {
      val own = $interceptor.$forActor
      own.$around(own.$start($inner, context))
    }
  }
  final class Intercepted[T](val $interceptor: Interceptor, val $inner: Behavior[T]) extends Behavior[T] {
    override def $receive(context: ActorContext[T], message: Any) =
      $interceptor.$around($interceptor.$receive($inner, context, message))
    override def $signal(context: ActorContext[T], signal: Any) =
      $interceptor.$around($interceptor.$signal($inner, context, signal))
  }

  final class Transformer(val $convert: Function) extends Interceptor {
    def $isLike(other: Interceptor) =
      native.isA(other, classOf[Transformer]) && (native.isSame(other.$convert, $convert) ||
        (throw new IllegalStateException("`transformMessages` is used twice around one behavior")))
    override def $receive(inner: Behavior[Any], context: ActorContext[Any], message: Any) = {
      val converted = native.attempt($convert, message)
      if (native.isMiss(converted)) Unhandled
      else { native.unwrapped(converted); Behavior.$received(inner, context, converted) }
    }
  }
  final class Monitor(val $monitor: ActorRef[Any]) extends Interceptor {
    def $isLike(other: Interceptor) = native.isA(other, classOf[Monitor]) && other.$monitor == $monitor
    override def $receive(inner: Behavior[Any], context: ActorContext[Any], message: Any) = {
      $monitor.tell(message)
      Behavior.$received(inner, context, message)
    }
  }

  object SpawnProtocol {
    sealed trait Command
    final case class Spawn[T](behavior: Behavior[T], name: String, props: Any, replyTo: ActorRef[ActorRef[T]])
        extends Command
    def create(): Behavior[Command] = apply()
    def apply(): Behavior[Command] = scaladsl.Behaviors.receive((context: ActorContext[Command], request: Any) => {
      var name = if (request.name == "") null else request.name
      var taken = 0
      while (native.isKnown(name) && name != null && context.child(name).nonEmpty) {
        taken += 1
        name = request.name + "-" + taken
      }
      request.replyTo.tell(context.$spawn(request.behavior, name))
      Same
    })
  }
}
