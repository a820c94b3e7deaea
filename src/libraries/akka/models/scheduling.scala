// The scheduler of a system, and the timers of an actor.

package akka.actor {
  import scala.concurrent._
  import scala.concurrent.duration._

  final class Cancellable {
    var $timer: Any = null
    var $isCancelled = false
    /** It is too late once a single task has run. */
    def cancel(): Boolean = {
      val isInTime = if ($isCancelled) false else if (native.isSame($timer, null)) true else native.isPending($timer)
      if (!$isCancelled) $isCancelled = isInTime
      native.cancel($timer)
      isInTime
    }
    def isCancelled: Boolean = $isCancelled
  }

  final class Scheduler extends Handle {
    private def start(set: () => Any): Cancellable = {
      val handle = new Cancellable
      native.later(false, () => if (!handle.$isCancelled) handle.$timer = set())
      handle
    }
    private def sendLater(delay: Duration, repeats: Boolean, target: ActorRef, message: Any, sender: Any): Cancellable =
      start(() => native.sendLater(delay.toMillis, repeats, target, message, sender))
    private def runLater(delay: Duration, repeats: Boolean, body: () => Any): Cancellable = {
      val sender = native.senderFor(body)
      start(() => native.runAfter(delay.toMillis, repeats, body, sender))
    }
    /** The first time has a delay of its own, so the order of a periodic timer among the others is left open. */
    private def period(first: Duration, interval: Duration): Duration =
      if (native.isSame(first.$millis, interval.$millis)) interval else native.unknown(classOf[Duration])

    def scheduleOnce(delay: Duration, target: ActorRef, message: Any)(
        implicit executor: ExecutionContext, sender: ActorRef = null): Cancellable =
      sendLater(delay, false, target, message, sender)
    def scheduleOnce(delay: Duration, body: Runnable)(implicit executor: ExecutionContext): Cancellable =
      runLater(delay, false, body)
    def scheduleOnce(delay: Duration)(body: => Any)(implicit executor: ExecutionContext): Cancellable =
      runLater(delay, false, () => body)

    def schedule(first: Duration, interval: Duration, target: ActorRef, message: Any)(
        implicit executor: ExecutionContext, sender: ActorRef = null): Cancellable =
      sendLater(period(first, interval), true, target, message, sender)
    def schedule(first: Duration, interval: Duration, body: Runnable)(
        implicit executor: ExecutionContext): Cancellable =
      runLater(period(first, interval), true, body)
    def schedule(first: Duration, interval: Duration)(body: => Any)(implicit executor: ExecutionContext): Cancellable =
      runLater(period(first, interval), true, () => body)

    def scheduleWithFixedDelay(first: Duration, interval: Duration, target: ActorRef, message: Any)(
        implicit executor: ExecutionContext, sender: ActorRef = null): Cancellable =
      sendLater(period(first, interval), true, target, message, sender)
    def scheduleWithFixedDelay(first: Duration, interval: Duration)(body: Runnable)(
        implicit executor: ExecutionContext): Cancellable =
      runLater(period(first, interval), true, body)

    def scheduleAtFixedRate(first: Duration, interval: Duration, target: ActorRef, message: Any)(
        implicit executor: ExecutionContext, sender: ActorRef = null): Cancellable =
      sendLater(period(first, interval), true, target, message, sender)
    def scheduleAtFixedRate(first: Duration, interval: Duration)(body: Runnable)(
        implicit executor: ExecutionContext): Cancellable =
      runLater(period(first, interval), true, body)
    def toTyped = this
    def toClassic = this
  }
  object Scheduler { val $instance = new Scheduler }

  /** Without a key, the message is its own key. */
  final class TimerScheduler[T]($self: ActorRef) {
    def $start(key: Any, message: Any, delay: Duration, repeats: Boolean): Unit = {
      native.onTurn($self, "the timers")
      native.startTimer($self, key, message, delay.toMillis, repeats)
    }
    private def periodic(key: Any, message: Any, first: Any, interval: Any): Unit =
      $start(key, message, if (interval == null) first else native.unknown(classOf[Duration]), true)
    def startSingleTimer(key: Any, message: Any, delay: Duration): Unit = $start(key, message, delay, false)
    def startSingleTimer(message: Any, delay: Duration): Unit = $start(message, message, delay, false)
    def startTimerWithFixedDelay(key: Any, message: Any, first: Duration, interval: Duration = null): Unit =
      periodic(key, message, first, interval)
    def startTimerWithFixedDelay(message: Any, first: Duration, interval: Duration = null): Unit =
      periodic(message, message, first, interval)
    def startTimerAtFixedRate(key: Any, message: Any, first: Duration, interval: Duration = null): Unit =
      periodic(key, message, first, interval)
    def startTimerAtFixedRate(message: Any, first: Duration, interval: Duration = null): Unit =
      periodic(message, message, first, interval)
    def startPeriodicTimer(key: Any, message: Any, interval: Duration): Unit = periodic(key, message, interval, null)
    def isTimerActive(key: Any): Boolean = native.hasTimer($self, key)
    def cancel(key: Any): Unit = { native.onTurn($self, "the timers"); native.cancelTimers($self, key) }
    def cancelAll(): Unit = { native.onTurn($self, "the timers"); native.cancelTimers($self) }
  }
}
