// The strategies by which a classic actor decides on the failure of a child.

package akka.actor {
  import scala.concurrent.duration._

  class SupervisorStrategy(val $decider: Function, val $limit: Int, val $range: Duration, val $isForAll: Boolean) {
    import SupervisorStrategy._
    def decider: Function = $decider
    def maxNrOfRetries: Int = $limit
    def withinTimeRange: Duration = $range
    def withMaxNrOfRetries(limit: Int) = new SupervisorStrategy($decider, limit, $range, $isForAll)

    def $decide(cause: Throwable): Directive = {
      val directive = native.attempt(decider, cause)
      if (native.isMiss(directive)) Escalate
      else if (native.isKnown(directive)) directive
      else if (native.unknown()) $anyOutcome
      else Escalate
    }

    /** To escalate is to throw the cause again, in the parent. */
    def $handle(parent: ActorRef, child: ActorRef, cause: Throwable): Unit = {
      val directive = $decide(cause)
      if (native.isSame(directive, Escalate)) throw cause
      else if (native.isSame(directive, Resume)) native.order(child, GoOn, "the order to resume")
      else {
        val affected = if ($isForAll) new Seq(native.dependents(parent)) else Seq(child)
        var restarts = native.isSame(directive, Restart)
        native.each(affected) { one => restarts = restarts && admitsRestart(one) }
        native.each(affected) { one =>
          if (restarts) native.order(one, new Recreate(cause), "the order to restart")
          else { native.orphan(one); native.stop(one) }
        }
      }
    }

    /** A time range without a limit allows one restart. */
    private def admitsRestart(child: ActorRef): Boolean = {
      val range = if ($range != null && $range.isFinite) $range else null
      if ($limit < 0 && range == null || native.isStopped(child)) true
      else if ($limit == 0) false
      else native.cellOf(child).$restartCount.$admits(if ($limit < 0) 1 else $limit, range)
    }
  }

  object SupervisorStrategy {
    type Decider = Function
    sealed class Directive(val $words: String)
    case object Resume extends Directive("resumes")
    case object Restart extends Directive("restarts")
    case object Stop extends Directive("stops")
    case object Escalate extends Directive("makes its parent fail")
    def resume(level: Any = null) = Resume
    def restart(level: Any = null) = Restart
    def stop(level: Any = null) = Stop
    def escalate() = Escalate
    val defaultDecider: Function = {
      case error if !native.isKnown(error)                                                   => Restart
      case _: ActorInitializationException | _: ActorKilledException | _: DeathPactException => Stop
      case _: Exception                                                                      => Restart
    }
    val defaultStrategy = new SupervisorStrategy(defaultDecider, -1, null, false)
    val stoppingStrategy = new SupervisorStrategy({ case _: Exception => Stop }, -1, null, false)
    /** For its classic children. */
    val $ofTypedParent = new SupervisorStrategy(defaultDecider.orElse({ case _ => Restart }), -1, null, false)

    def $anyOutcome: Directive = if (native.unknown()) Restart else if (native.unknown()) Resume else Stop
    def $unknown() = {
      native.assume("a supervisor strategy that is not known concerns only the child that has failed")
      new SupervisorStrategy({ case _ => native.unknown() }, -1, null, false)
    }

    /** A decider may be given as the classes that lead to a restart. */
    def makeDecider(rule: Any): Function =
      if (native.isFunction(rule) || !native.isKnown(rule)) rule
      else { case cause => if (rule.exists((one: Any) => one.isInstance(cause))) Restart else Escalate }
  }

  class StrategyFactory(isForAll: Boolean) {
    def apply(maxNrOfRetries: Int = -1, withinTimeRange: Duration = null,
      loggingEnabled: Boolean = true)(decider: Any) =
      new SupervisorStrategy(SupervisorStrategy.makeDecider(decider), maxNrOfRetries, withinTimeRange, isForAll)
  }
  class OneForOneStrategy(maxNrOfRetries: Int = -1, withinTimeRange: Duration = null, loggingEnabled: Boolean = true)(
    decider: Any) extends SupervisorStrategy(SupervisorStrategy.makeDecider(decider), maxNrOfRetries, withinTimeRange, false) {
    def this(limit: Int, range: Duration, decider: Function, logs: Boolean) = this(limit, range, logs)(decider)
    def this(limit: Int, range: Duration, decider: Function) = this(limit, range, true)(decider)
    def this(limit: Int, range: Duration, classes: Iterable[Any]) = this(limit, range, true)(classes)
    def this(logs: Boolean, decider: Function) = this(-1, null, logs)(decider)
    def this(decider: Function) = this(-1, null, true)(decider)
  }
  class AllForOneStrategy(maxNrOfRetries: Int = -1, withinTimeRange: Duration = null, loggingEnabled: Boolean = true)(
    decider: Any) extends SupervisorStrategy(SupervisorStrategy.makeDecider(decider), maxNrOfRetries, withinTimeRange, true) {
    def this(limit: Int, range: Duration, decider: Function, logs: Boolean) = this(limit, range, logs)(decider)
    def this(limit: Int, range: Duration, decider: Function) = this(limit, range, true)(decider)
    def this(limit: Int, range: Duration, classes: Iterable[Any]) = this(limit, range, true)(classes)
    def this(logs: Boolean, decider: Function) = this(-1, null, logs)(decider)
    def this(decider: Function) = this(-1, null, true)(decider)
  }
  object OneForOneStrategy extends StrategyFactory(false)
  object AllForOneStrategy extends StrategyFactory(true)
}
