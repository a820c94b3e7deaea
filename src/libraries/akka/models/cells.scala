// What runs an actor of either kind: the messages that the system handles, the receive timeout, and failures.

package akka.actor {
  import scala.concurrent.duration._
  import SupervisorStrategy.{Directive, Escalate, Restart, Resume, Stop}

  /** It keeps the place where the program has given the value. */
  final class Placed(val $value: Any)

  /** What a failed child reports, and the orders that its parent sends. */
  final class ChildFailure(val $child: ActorRef, val $cause: Throwable) extends Internal
  final class Recreate(val $cause: Throwable) extends Internal
  object GoOn extends Internal

  /** Counts restarts. With a time range, the count begins again when that has passed since the first of them. */
  final class RestartCount {
    private var $count = 0
    private var $range: Any = null
    def $admits(limit: Int, range: Duration): Boolean = {
      if (range != null && $count > 0 && !native.isPending($range)) $count = 0
      if (range != null && $count == 0) $range = native.timeRange(range.toMillis)
      $count += 1
      $count <= limit
    }
    def $startRange(range: Duration): Unit = { native.cancel($range); $range = native.timeRange(range.toMillis) }
    /** For a range that runs only while the actor does. */
    def $admitsAfterRange(limit: Int): Boolean = {
      if (!native.isSame($range, null) && !native.isPending($range)) $count = 0
      native.cancel($range)
      $range = null
      $admits(limit, null)
    }
  }

  /** The machine calls `start`, `receive`, `obey` and `stopped`. */
  abstract class Cell(val $system: ActorSystem) {
    var $self: ActorRef = null
    /** Only its parent uses it. */
    private var $restarts: RestartCount = null
    var $timeout: Duration = null
    var $timeoutMessage: Placed = null
    private var $isTimeoutNew = false
    /** The child whose failure it has made its own. */
    var $culprit: ActorRef = null

    def $deliver(message: Any): Unit
    def $supervise(child: ActorRef, cause: Throwable): Unit
    def $recreate(cause: Throwable): Unit
    def $resume(): Unit
    /** What becomes of it, or null if that is up to a strategy of the program. */
    def $fateFor(cause: Throwable): Directive

    def $restartCount: RestartCount = {
      if ($restarts == null) $restarts = new RestartCount
      $restarts
    }

    /** It takes effect when the turn ends. */
    def $setTimeout(delay: Duration, message: Any): Unit = {
      native.effect()
      $timeout = delay
      $timeoutMessage = if (delay == null) null else new Placed(message)
      $isTimeoutNew = true
    }
    def $armTimeout(isReset: Boolean): Unit = {
      if ($timeout == null) { if ($isTimeoutNew) native.cancelTimers($self, ReceiveTimeout) }
      else if (isReset || $isTimeoutNew)
        native.startReceiveTimeout($self, ReceiveTimeout, $timeoutMessage.$value, $timeout.toMillis, $timeoutMessage)
      $isTimeoutNew = false
    }

    def receive(message: Any): Unit = {
      val resetsTimeout = !native.isA(message, classOf[NotInfluenceReceiveTimeout])
      if (resetsTimeout && $timeout != null) native.cancelTimers($self, ReceiveTimeout)
      try {
        if (native.isSame(message, PoisonPill)) native.stop($self)
        else if (native.isSame(message, Kill)) throw new ActorKilledException
        else if (native.isA(message, classOf[Identify]))
          new ActorContext($self, $system).sender().tell(ActorIdentity(message.messageId, Some($self)), $self)
        else $deliver(message)
      } catch { case error => $fail(error, error) }
      $armTimeout(resetsTimeout)
    }

    def obey(signal: Any): Unit =
      if (native.isA(signal, classOf[ChildFailure]))
        try $supervise(signal.$child, signal.$cause)
        catch {
          case error =>
            $culprit = signal.$child
            $fail(if (native.isSame(error, signal.$cause)) null else error, error)
        }
      else if (native.isSame(signal, GoOn)) $resume()
      else {
        native.suspend($self)
        $recreate(signal.$cause)
      }

    /** The error is the finding, if there is a new one. The cause is what the supervisor is shown. */
    def $fail(error: Throwable, cause: Throwable): Unit = {
      val fate = $fateFor(cause)
      if (native.supervisorOf($self) == "guardian")
        native.assume("an actor at the top, or one whose parent is not analyzed, is supervised by the default strategy")
      val endsSystem = native.isSame(fate, Escalate) && native.supervisorOf($self) == "guardian"
      if (!native.isSame(error, null))
        native.blame(error, $self,
          if (endsSystem) "takes its system down"
          else if (!native.isSame(error, cause)) "fails to start"
          else if (fate == null) "is left to its supervisor"
          else fate.$words)
      if (endsSystem) native.failSystem($system)
      if (!native.suspend($self, new ChildFailure($self, cause))) $decideAlone(fate, cause)
    }

    /** No parent is there to decide. An escalation ends in a restart or a stop, or in a resume if a strategy has that. */
    private def $decideAlone(fate: Directive, cause: Throwable): Unit = {
      val isOpen = fate == null || native.isSame(fate, Escalate) && native.supervisorOf($self) != "guardian"
      val directive = if (isOpen) SupervisorStrategy.$anyOutcome else fate
      if (native.isSame(directive, Restart)) $recreate(cause)
      else if (native.isSame(directive, Resume)) $resume()
      else $stopForFailure()
    }

    def $stopForFailure(): Unit = {
      native.orphan($self)
      native.stop($self)
    }

    /** Children that were not stopped for a restart are restarted too. */
    def $restartAll(survivors: Any, cause: Throwable): Unit =
      native.each(survivors) { child => native.order(child, new Recreate(cause), "the order to restart") }
  }
}
