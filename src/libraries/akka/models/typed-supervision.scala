// The supervisors of typed actors. Each is an interceptor, and so runs in the actor that it supervises.

package akka.actor.typed {
  import scala.concurrent.duration._
  import akka.actor.{InvalidUse, RestartCount}
  export akka.actor.typed.{SupervisorStrategy => RestartSupervisorStrategy}
  export akka.actor.typed.{SupervisorStrategy => BackoffSupervisorStrategy}

  /** What a supervisor gives to stop the actor. Those around it see no exception. */
  final class Failed(val $cause: Throwable) extends Stopped[Any](null)

  /** The children have stopped and the backoff is over, so this supervisor starts its behavior again. */
  final class RestartDue(val $supervisor: Supervisor) extends Signal

  final class Supervisor($initial: Behavior[Any], val $caught: Class[Any], $strategy: SupervisorStrategy)
      extends Interceptor {
    private var $restarts: RestartCount = null
    private def restarts = { if ($restarts == null) $restarts = new RestartCount; $restarts }

    override def $forActor = new Supervisor($initial, $caught, $strategy)
    def $isLike(other: Interceptor) = native.isA(other, classOf[Supervisor]) && native.isSame(other.$caught, $caught)

    /** Throws the error again if it is not one for this supervisor. */
    private def strategyFor(error: Throwable): SupervisorStrategy =
      if (!scala.util.control.NonFatal(error) || !$caught.isInstance(error)) throw error
      else if (native.isKnown($strategy)) $strategy
      else if (native.unknown()) SupervisorStrategy.restart
      else if (native.unknown()) SupervisorStrategy.resume
      else SupervisorStrategy.stop

    /** A first start is tried again only with a backoff, or within a limit of two or more. */
    override def $start(inner: Behavior[Any], context: ActorContext[Any]) =
      try Behavior.$started(inner, context)
      catch {
        case error =>
          val way = strategyFor(error)
          if (way.$restarts) {
            native.cancelTimers(context.self)
            if (way.$backoff == null && way.$limit < 2) throw error
            admitsRestart(way)
            restart(error, Empty, way, way.$backoff, context)
          } else if (way.$resumes) throw error
          else giveUp(error, context)
      }

    override def $receive(inner: Behavior[Any], context: ActorContext[Any], message: Any) =
      try Behavior.$received(inner, context, message)
      catch { case error => recover(error, inner, false, context) }

    override def $signal(inner: Behavior[Any], context: ActorContext[Any], signal: Any) =
      if (native.isSame(signal, PostStop)) Behavior.$signalled(inner, context, signal)
      else if (native.isA(signal, classOf[RestartDue]) && native.isSame(signal.$supervisor, this))
        try {
          if (native.isKnown($strategy) && $strategy.$backoff != null && $strategy.$limit >= 0)
            restarts.$startRange($strategy.$range)
          Behavior.$asInitial(Behavior.$started($initial, context))
        } catch { case error => recover(error, Empty, true, context) }
      else
        try Behavior.$signalled(inner, context, signal)
        catch { case error => recover(error, inner, false, context) }

    private def recover(error: Throwable, inner: Behavior[Any], isRepeat: Boolean, context: ActorContext[Any]) = {
      val way = strategyFor(error)
      val reached = native.cellOf(context.self).$reachedBefore(error)
      if (way.$resumes) {
        native.blame(error, context.self, "resumes")
        if (reached == null) Same else reached
      } else if (!way.$restarts) giveUp(error, context)
      else {
        native.cancelTimers(context.self)
        // Others must get their turn while a start fails again and again.
        val pause = if (isRepeat && way.$backoff == null) native.unknown(classOf[Duration]) else way.$backoff
        if (admitsRestart(way)) restart(error, if (reached == null) inner else reached, way, pause, context)
        else if (way.$backoff == null) throw error
        else giveUp(error, context)
      }
    }

    private def admitsRestart(way: SupervisorStrategy): Boolean =
      way.$limit < 0 ||
        (if (way.$backoff == null) restarts.$admits(way.$limit, way.$range) else restarts.$admitsAfterRange(way.$limit))

    private def giveUp(error: Throwable, context: ActorContext[Any]) = {
      native.blame(error, context.self, "stops")
      new Failed(error)
    }

    private def restart(error: Throwable, last: Behavior[Any], way: SupervisorStrategy, pause: Duration,
      context: ActorContext[Any]) = {
      native.blame(error, context.self, "restarts")
      try last.$signal(context, PreRestart)
      catch { case other => native.blame(other, context.self, "is restarting") }
      if (way.$stopsChildren) native.stopChildren(context.self, true)
      if (way.$backoff != null) native.assume("a backoff may end at any time after its least delay")
      if (way.$hasCapacity) native.assume("the messages that wait for a restart fit into the supervisor's stash")
      native.cellOf(context.self).$restartBy(this, pause)
      Empty
    }
  }

  /** Each `onFailure` puts a supervisor around those before it. */
  final class Supervise[T]($behavior: Behavior[T]) extends Behavior[T] {
    override def $start(context: ActorContext[T]) = Behavior.$started($behavior, context)
    def onFailure[E](strategy: SupervisorStrategy)(implicit caught: Class[E]): Behavior[T] = onFailure(caught, strategy)
    def onFailure(caught: Class[Any], strategy: SupervisorStrategy): Behavior[T] = {
      if (native.isA($behavior, classOf[scaladsl.AbstractBehavior[T]]) ||
        native.isA($behavior, classOf[javadsl.AbstractBehavior[T]]))
        throw new InvalidUse("an instance of AbstractBehavior cannot be supervised; make it in `Behaviors.setup`")
      val known = if (native.isKnown(caught)) caught else classOf[Throwable]
      val supervisor = new Supervisor(Behavior.$asInitial($behavior), known, strategy)
      new Supervise(new Intercepting(supervisor, $behavior))
    }
    def onAnyFailure(strategy: SupervisorStrategy): Behavior[T] = onFailure(classOf[Throwable], strategy)
  }

  /** With a backoff, which is its least delay, the range is how long the actor must run for its count to be reset. */
  final class SupervisorStrategy(val $restarts: Boolean, val $resumes: Boolean, val $limit: Int, val $range: Duration,
    val $backoff: Duration, val $stopsChildren: Boolean, val $hasCapacity: Boolean) {
    private def having(limit: Int, range: Duration, stopsChildren: Boolean, hasCapacity: Boolean) =
      new SupervisorStrategy($restarts, $resumes, limit, range, $backoff, stopsChildren, hasCapacity)
    def withLimit(maxNrOfRetries: Int, withinTimeRange: Duration) =
      having(maxNrOfRetries, withinTimeRange, $stopsChildren, $hasCapacity)
    def withMaxRestarts(maxRestarts: Int) = having(maxRestarts, $range, $stopsChildren, $hasCapacity)
    def withResetBackoffAfter(timeout: Duration) = having($limit, timeout, $stopsChildren, $hasCapacity)
    def withStopChildren(enabled: Boolean) = having($limit, $range, enabled, $hasCapacity)
    def withStashCapacity(capacity: Any) = having($limit, $range, $stopsChildren, true)
    def withLoggingEnabled(enabled: Any) = this
    def withLogLevel(level: Any) = this
    def withCriticalLogLevel(criticalLevel: Any, afterErrors: Any) = this
  }
  object SupervisorStrategy {
    val restart = new SupervisorStrategy(true, false, -1, null, null, true, false)
    val resume = new SupervisorStrategy(false, true, -1, null, null, true, false)
    val stop = new SupervisorStrategy(false, false, -1, null, null, true, false)
    def restartWithBackoff(minBackoff: Duration, maxBackoff: Duration, randomFactor: Any) =
      new SupervisorStrategy(true, false, -1, new Duration((minBackoff.toMillis + maxBackoff.toMillis) / 2), minBackoff,
        true, false)
  }
}
