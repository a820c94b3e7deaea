// What runs a classic actor: its behaviors, its failures and its supervisor.

package akka.actor {
  final class Layer(val $behavior: Any, val $below: Layer)
  final class Escalated(val $cause: Throwable) extends Internal

  final class ClassicCell($props: Props, $system: ActorSystem) extends Cell {
    var $context: ActorContext = null
    var $instance: Any = null
    var $behavior: Any = null
    private var $below: Layer = null
    private var $failure: Any = null
    private var $restarts = 0

    def $become(behavior: Any, discardOld: Boolean): Unit = {
      native.effect()
      if (!discardOld && $behavior != null) $below = new Layer($behavior, $below)
      $behavior = native.guarded(behavior)
    }
    def $unbecome(): Unit = {
      native.effect()
      $behavior = if ($below == null) native.guarded($instance.receive) else $below.$behavior
      if ($below != null) $below = $below.$below
    }

    def start(self: ActorRef): Unit = {
      val failure = $failure
      $self = self
      $failure = null
      if ($context == null) $context = new ActorContext(self, $system)
      try {
        $instance = $props.$create()
        if (!native.isA($instance, classOf[Actor])) {
          native.assume("an actor whose class is not among the sources is an open environment")
          native.evict(self)
        } else {
          if ($behavior == null) $behavior = native.guarded($instance.receive)
          native.checkpoint()
          if (failure == null) $instance.aroundPreStart() else $instance.postRestart(failure)
        }
      } catch {
        case error =>
          $instance = null
          native.blame(error, self, "fails to start")
          native.stop(self)
      }
    }

    def receive(message: Any): Unit =
      try {
        if (native.isSame(message, PoisonPill)) native.stop($self)
        else if (native.isSame(message, Kill)) throw new ActorKilledException
        else if (native.isA(message, classOf[Identify]))
          $context.sender().tell(ActorIdentity(message.messageId, Some($self)), $self)
        else if (native.isA(message, classOf[Escalated])) throw message.$cause
        else {
          $instance.aroundReceive($behavior, message)
          native.judge()
          $restartTimeout(message)
        }
      } catch { case error => fail(error, message) }

    private def fail(error: Throwable, message: Any): Unit = {
      import SupervisorStrategy._
      val parent = native.parentOf($self)
      val supervisor = if (parent == null) null else native.cellOf(parent)
      val strategy =
        if (native.isA(supervisor, classOf[ClassicCell]) && supervisor.$instance != null)
          supervisor.$instance.supervisorStrategy
        else if (native.isA(supervisor, classOf[typed.TypedCell])) stoppingStrategy
        else defaultStrategy
      val wanted = strategy.$decide(error)
      val isSpent = wanted == Restart && strategy.$limit >= 0 && { $restarts += 1; $restarts > strategy.$limit }
      val endsSystem = wanted == Escalate && parent == null
      val directive = if (isSpent || endsSystem) Stop else wanted
      native.blame(error, $self, if (endsSystem) "takes its system down" else directive.$words)
      if (endsSystem) native.collapse($system)
      if (directive == Escalate) native.later(true, () => native.signal(parent, new Escalated(error)))
      else if (directive != Resume && native.isKnown(strategy) && strategy.$isForAll)
        native.each(native.childrenOf(parent)) { sibling =>
          if (!(sibling eq $self))
            native.later(true, () =>
              if (directive == Stop) native.stop(sibling) else native.signal(sibling, new Escalated(new Sympathy)))
        }
      if (directive == Stop) {
        native.orphan($self)
        native.stop($self)
      } else if (directive == Restart) renew(error, message)
    }

    private def renew(error: Throwable, message: Any): Unit = {
      try $instance.preRestart(error,
        if (native.isJava($instance, "preRestart")) java.util.Optional.of(message) else Some(message))
      catch { case other => native.blame(other, $self, "is restarting") }
      native.unstash($self, null, Int.MaxValue, true)
      native.cancelTimers($self)
      $instance = null
      $behavior = null
      $below = null
      $failure = error
      native.restart($self)
    }

    def stopped(): Unit =
      try if ($instance != null) $instance.aroundPostStop()
      catch { case error => native.blame(error, $self, "is stopping") }
  }

  /** An actor restarts since its sibling has failed. */
  final class Sympathy extends RuntimeException("a sibling has failed") { val $isReported = true }

  class SupervisorStrategy(val $decider: Function, val $limit: Int, val $isForAll: Boolean) {
    def decider: Function = $decider
    def $decide(error: Throwable): SupervisorStrategy.Directive =
      if (native.isA(error, classOf[Sympathy])) SupervisorStrategy.Restart
      else {
        val directive = $decider.applyOrElse(error, (_: Any) => SupervisorStrategy.Escalate)
        if (native.isKnown(directive)) directive else SupervisorStrategy.Restart
      }
    def withMaxNrOfRetries(limit: Int) = new SupervisorStrategy($decider, limit, $isForAll)
  }
  object SupervisorStrategy {
    type Decider = Function
    sealed class Directive(val $words: String)
    case object Resume extends Directive("resumes")
    case object Restart extends Directive("restarts")
    case object Stop extends Directive("stops")
    case object Escalate extends Directive("makes its parent fail")
    def resume() = Resume
    def restart() = Restart
    def stop() = Stop
    def escalate() = Escalate
    val defaultDecider: Function = {
      case error if !native.isKnown(error)                                                        => Restart
      case _: ActorInitializationException | _: ActorKilledException | _: DeathPactException => Stop
      case _: Exception                                                                       => Restart
    }
    val defaultStrategy = new SupervisorStrategy(defaultDecider, -1, false)
    val stoppingStrategy = new SupervisorStrategy({ case _ => Stop }, -1, false)
  }
  class StrategyFactory(isForAll: Boolean) {
    def apply(maxNrOfRetries: Int = -1, withinTimeRange: Any = null,
      loggingEnabled: Boolean = true)(decider: Function) =
      new SupervisorStrategy(decider, maxNrOfRetries, isForAll)
  }
  /** Java's constructors take the decider last, and a limit first if they take one. */
  class OneForOneStrategy(parts: Any*)
      extends SupervisorStrategy(parts.find((part: Any) => native.isFunction(part)).orNull,
      if (parts(0).isInstanceOf[Int]) parts(0) else -1, false)
  class AllForOneStrategy(parts: Any*)
      extends SupervisorStrategy(parts.find((part: Any) => native.isFunction(part)).orNull,
      if (parts(0).isInstanceOf[Int]) parts(0) else -1, true)
  object OneForOneStrategy extends StrategyFactory(false)
  object AllForOneStrategy extends StrategyFactory(true)
}
