// Typed behaviors and their supervision. A behavior interprets itself, and the cell keeps the current one.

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

  /** A message that the actor turns into one of its own. Without a class it comes from `pipeToSelf`. */
  final class Adapted(val $message: Any, val $convert: Any, val $type: Any) extends Internal

  class Behavior[T] {
    /** The behavior that takes the messages, once every `setup` has run. */
    def $start(context: ActorContext[T]): Behavior[T] = this
    def $receive(context: ActorContext[T], message: Any): Behavior[T] = Unhandled
    def $signal(context: ActorContext[T], signal: Any): Behavior[T] = Unhandled
    def narrow[U]: Behavior[U] = this
    def unsafeCast[U]: Behavior[U] = this
    def receiveSignal(handler: Function): Behavior[T] = new WithSignals(this, native.guarded(handler))
    def transformMessages[U](convert: Function): Behavior[U] = new Transformed(this, convert)
  }
  object Behavior {
    def $started(behavior: Any, context: ActorContext[Any]): Any =
      if (!native.isKnown(behavior)) Unread
      else { native.started(behavior); behavior.$start(context) }
    def $keeps(behavior: Any): Boolean = native.isSame(behavior, Same) || native.isSame(behavior, Unhandled)
    def $ends(behavior: Any): Boolean = native.isA(behavior, classOf[Stopped[Any]])
    def $orUnhandled(result: Any): Any = if (native.isMiss(result)) Unhandled else result
  }
  object Same extends Behavior[Any]
  object Unhandled extends Behavior[Any]
  object Empty extends Behavior[Any]
  object Ignoring extends Behavior[Any] { override def $receive(context: ActorContext[Any], message: Any) = Same }
  final class Stopped[T](val $afterwards: Any) extends Behavior[T]

  /** A behavior that unknown code has made, as that of an entity or of a router is. */
  object Unread extends Behavior[Any] {
    override def $start(context: ActorContext[Any]) = this
    override def $receive(context: ActorContext[Any], message: Any) = {
      native.assume("a behavior that persistence, a router or unknown code makes is an open environment")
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
  }
  final class WithSignals[T]($inner: Behavior[T], $handler: Any) extends Behavior[T] {
    def $code = $inner.$code
    override def $receive(context: ActorContext[T], message: Any) = $inner.$receive(context, message)
    override def $signal(context: ActorContext[T], signal: Any) =
      Behavior.$orUnhandled(native.attempt($handler, (context, signal)))
  }

  /** Stays around the behavior inside it, whatever that becomes. */
  abstract class Wrapper[T](val $inner: Behavior[T]) extends Behavior[T] {
    def $around(inner: Behavior[T]): Behavior[T]
    def $wrap(next: Any, context: ActorContext[T]): Behavior[T] = {
      val started = if (native.isSame(next, $inner)) Same else Behavior.$started(next, context)
      if (Behavior.$keeps(started) || Behavior.$ends(started)) started else $around(started)
    }
    override def $start(context: ActorContext[T]) = {
      val started = Behavior.$started($inner, context)
      if (Behavior.$ends(started)) started else $around(started)
    }
    override def $receive(context: ActorContext[T], message: Any) = $wrap($inner.$receive(context, message), context)
    override def $signal(context: ActorContext[T], signal: Any) = $wrap($inner.$signal(context, signal), context)
  }
  final class Transformed[T](inner: Behavior[T], $convert: Function) extends Wrapper[T](inner) {
    def $around(inner: Behavior[T]) = new Transformed(inner, $convert)
    override def $receive(context: ActorContext[T], message: Any) = {
      val converted = native.attempt($convert, message)
      if (native.isMiss(converted)) Unhandled else { native.unwrapped(converted); super.$receive(context, converted) }
    }
  }
  final class Monitored[T](inner: Behavior[T], $monitor: ActorRef[T]) extends Wrapper[T](inner) {
    def $around(inner: Behavior[T]) = new Monitored(inner, $monitor)
    override def $receive(context: ActorContext[T], message: Any) = {
      $monitor.tell(message)
      super.$receive(context, message)
    }
  }

  final class Supervised[T](inner: Behavior[T], $initial: Behavior[T], val $caught: Any, $strategy: SupervisorStrategy,
    restarts: Int)
      extends Wrapper[T](inner) {
    /**
     * A supervisor of the same exceptions inside this one would be there once for each state that the actor has been
     * in.
     */
    def $around(inner: Behavior[T]) = {
      val isRepeat = native.isA(inner, classOf[Supervised[T]]) && native.isSame(inner.$caught, $caught)
      new Supervised(if (isRepeat) inner.$inner else inner, $initial, $caught, $strategy, restarts)
    }
    def onFailure[E](strategy: SupervisorStrategy)(implicit caught: Class[E]): Behavior[T] =
      new Supervised(this, this, caught, strategy, 0)
    def onFailure(caught: Class[Any], strategy: SupervisorStrategy): Behavior[T] =
      new Supervised(this, this, caught, strategy, 0)
    override def $start(context: ActorContext[T]) = {
      native.cellOf(context.self).$isSupervised = true
      super.$start(context)
    }
    private def guard(context: ActorContext[T], canResume: Boolean, body: () => Any): Behavior[T] =
      try body()
      catch {
        case error =>
          if (native.isKnown($caught) && !$caught.isInstance(error) || !scala.util.control.NonFatal(error)) throw error
          val way = if (native.isKnown($strategy)) $strategy else SupervisorStrategy.restart
          val isSpent = way.$limit >= 0 && restarts >= way.$limit
          if (way.$words == "stops" || isSpent || !canResume) throw error
          native.blame(error, context.self, way.$words)
          if (way.$words == "resumes") Same else restart(context, way)
      }
    private def restart(context: ActorContext[T], way: SupervisorStrategy): Behavior[T] = {
      $inner.$signal(context, PreRestart)
      native.cancelTimers(context.self)
      val count = if (way.$limit >= 0) restarts + 1 else 0
      native.cellOf(context.self).$restart(way.$stopsChildren)
      new Restarting(new Supervised($initial, $initial, $caught, $strategy, count))
    }
    override def $receive(context: ActorContext[T], message: Any) =
      guard(context, true, () => $wrap($inner.$receive(context, message), context))
    override def $signal(context: ActorContext[T], signal: Any) =
      guard(context, !native.isSame(signal, PostStop), () => $wrap($inner.$signal(context, signal), context))
  }
  /** It is started only when the children of the actor have stopped. */
  final class Restarting[T]($next: Behavior[T]) extends Behavior[T] {
    override def $start(context: ActorContext[T]) =
      if (native.cellOf(context.self).$isRestarting) this else $next.$start(context)
  }
  final class Supervise[T]($behavior: Behavior[T]) {
    def onFailure[E](strategy: SupervisorStrategy)(implicit caught: Class[E]): Behavior[T] = onFailure(caught, strategy)
    def onFailure(caught: Class[Any], strategy: SupervisorStrategy): Behavior[T] =
      new Supervised($behavior, $behavior, caught, strategy, 0)
    def onAnyFailure(strategy: SupervisorStrategy): Behavior[T] = onFailure(classOf[Throwable], strategy)
  }

  final class SupervisorStrategy(val $words: String, val $limit: Int, val $stopsChildren: Boolean) {
    def withLimit(maxNrOfRetries: Int, withinTimeRange: Any) = withMaxRestarts(maxNrOfRetries)
    def withMaxRestarts(maxRestarts: Int) = new SupervisorStrategy($words, maxRestarts, $stopsChildren)
    def withStopChildren(enabled: Boolean) = new SupervisorStrategy($words, $limit, enabled)
    def withLoggingEnabled(enabled: Any) = this
    def withLogLevel(level: Any) = this
    def withResetBackoffAfter(timeout: Any) = this
    def withStashCapacity(capacity: Any) = this
  }
  object SupervisorStrategy {
    val restart = new SupervisorStrategy("restarts", -1, true)
    val resume = new SupervisorStrategy("resumes", -1, true)
    val stop = new SupervisorStrategy("stops", -1, true)
    def restartWithBackoff(minBackoff: Any, maxBackoff: Any, randomFactor: Any) = restart
  }

  object SpawnProtocol {
    sealed trait Command
    final case class Spawn[T](behavior: Behavior[T], name: String, props: Any, replyTo: ActorRef[ActorRef[T]])
        extends Command
    def create(): Behavior[Command] = apply()
    def apply(): Behavior[Command] = scaladsl.Behaviors.receive((context: ActorContext[Command], request: Any) => {
      val isFree = request.name != null && request.name != "" && context.child(request.name).isEmpty
      request.replyTo.tell(context.$spawn(request.behavior, if (isFree) request.name else null))
      Same
    })
  }
}
