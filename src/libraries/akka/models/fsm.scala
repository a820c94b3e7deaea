// The classic finite state machine, in both languages.

package akka.actor {
  import scala.concurrent.duration._

  object FSM {
    final case class Event[D](event: Any, stateData: D)
    final case class StopEvent[S, D](reason: Reason, currentState: S, stateData: D)
    final case class CurrentState[S](fsmRef: ActorRef, state: S)
    final case class Transition[S](fsmRef: ActorRef, from: S, to: S)
    final case class SubscribeTransitionCallBack(actorRef: ActorRef) extends Internal
    final case class UnsubscribeTransitionCallBack(actorRef: ActorRef) extends Internal
    case object StateTimeout extends Internal
    sealed trait Reason
    case object Normal extends Reason
    case object Shutdown extends Reason
    final case class Failure(cause: Any) extends Reason
    def NullFunction: Function = scala.runtime.Nowhere

    final class State[S, D](val stateName: S, val stateData: D, val $timeout: Any, val stopReason: Option[Reason],
      val $replies: Any, val $notifies: Boolean) {
      def using(data: D): State[S, D] = new State(stateName, data, $timeout, stopReason, $replies, $notifies)
      def forMax(timeout: Duration): State[S, D] =
        new State(stateName, stateData, timeout, stopReason, $replies, $notifies)
      def replying(reply: Any): State[S, D] =
        new State(stateName, stateData, $timeout, stopReason, if ($replies == null) Seq(reply) else $replies :+ reply,
          $notifies)
    }
    object State { def unapply(state: State[Any, Any]) = Some((state.stateName, state.stateData, state.$timeout,
      state.stopReason, state.$replies)) }

    final class Definition(val $name: Any, var $handler: Any, var $timeout: Any, val $next: Definition) {
      def find(name: Any): Definition = if ($name == name) this else if ($next == null) null else $next.find(name)
    }
    final class Transform(
      $handler: Function) { def using(
        after: Function): Function = $handler.andThen(after.orElse({ case state => state })) }
  }

  trait FSM[S, D] extends Actor with ActorLogging {
    type State = FSM.State[S, D]
    type Event = FSM.Event[D]
    type StopEvent = FSM.StopEvent[S, D]
    type StateFunction = Function
    type TransitionHandler = Function
    export akka.actor.FSM.{Event, StopEvent, StateTimeout}
    object -> { def unapply(pair: (Any, Any)) = Some(pair) }

    var $stateName: Any = null
    /** Code that defines states was not followed. */
    var $isPartial = false
    private var $definitions: FSM.Definition = null
    private var $otherwise: Any = scala.runtime.Nowhere
    private var $onTransition: Layer = null
    private var $onTermination: Any = null
    private var $listeners: Any = null
    private var $next: Any = null
    private var $firstTimeout: Any = null
    private var $hasEnded = false
    private var data: D = null

    private def definitionOf(name: Any): FSM.Definition = if ($definitions == null) null else $definitions.find(name)
    def when(name: S, stateTimeout: Duration = null)(handler: Function): Unit = {
      val known = definitionOf(name)
      if (known == null) $definitions = new FSM.Definition(name, native.guarded(handler), stateTimeout, $definitions)
      else {
        known.$handler = native.guarded(new scala.runtime.OrElse(known.$handler, handler))
        if (stateTimeout != null) known.$timeout = stateTimeout
      }
    }
    def setStateTimeout(name: S, timeout: Option[Duration]): Unit = {
      val known = definitionOf(name)
      if (known != null) known.$timeout = timeout.orNull
    }
    def whenUnhandled(handler: Function): Unit = $otherwise = native.guarded(handler)
    def onTransition(handler: Function): Unit = $onTransition = new Layer(native.guarded(handler), $onTransition)
    def onTermination(handler: Function): Unit = $onTermination = native.guarded(handler)
    def startWith(name: S, first: D, timeout: Any = null): Unit = {
      $stateName = name
      data = first
      $firstTimeout = if (native.isA(timeout, classOf[Option[Any]])) timeout.orNull else timeout
    }
    def initialize(): Unit =
      if ($stateName == null) throw new IllegalStateException("You must call `startWith` before calling `initialize`")
      else transition(goto($stateName).forMax($firstTimeout))
    def transform(handler: Function) = new FSM.Transform(handler)

    private def checkStarted(): Unit =
      if (native.isSame($stateName, null)) throw new IllegalStateException("the state is read before `startWith`")
    def stateName: S = { checkStarted(); $stateName }
    def stateData: D = { checkStarted(); data }
    def nextStateData: D =
      if ($next == null) throw new IllegalStateException("nextStateData is only available during onTransition")
      else $next.stateData
    def goto(name: S): State = new FSM.State(name, data, null, None, null, true)
    def stay(): State = new FSM.State($stateName, data, null, None, null, false)
    def stop(reason: FSM.Reason = FSM.Normal, last: D = data): State =
      new FSM.State($stateName, last, null, Some(reason), null, false)

    private def timer = new TimerScheduler(self)
    def setTimer(name: String, message: Any, timeout: Duration, repeat: Boolean = false): Unit =
      timer.$start(name, message, timeout, repeat)
    def startSingleTimer(name: String, message: Any, delay: Duration): Unit = timer.$start(name, message, delay, false)
    def startTimerWithFixedDelay(name: String, message: Any, delay: Duration): Unit =
      timer.$start(name, message, delay, true)
    def startTimerAtFixedRate(name: String, message: Any, interval: Duration): Unit =
      timer.$start(name, message, interval, true)
    def cancelTimer(name: String): Unit = timer.cancel(name)
    def isTimerActive(name: String): Boolean = timer.isTimerActive(name)

    def receive: Function = { case message => process(message) }

    private def process(message: Any): Unit =
      if (native.isA(message, classOf[FSM.SubscribeTransitionCallBack])) {
        $listeners = (if ($listeners == null) Set.empty else $listeners) + message.actorRef
        message.actorRef ! FSM.CurrentState(self, $stateName)
      } else if (native.isA(message, classOf[FSM.UnsubscribeTransitionCallBack])) {
        if ($listeners != null) $listeners = $listeners - message.actorRef
      } else {
        val known = definitionOf($stateName)
        if (known == null) return miss($stateName, "first")
        if (native.isModular() && !native.isKnown($stateName)) return arrive(known.$name)
        native.cancelTimers(self, FSM.StateTimeout)
        val event = FSM.Event(message, data)
        var next = native.attempt(known.$handler, event)
        if (native.isMiss(next)) next = native.attempt($otherwise, event)
        if (native.isMiss(next)) {
          native.unhandled()
          next = stay()
        } else if (!native.isKnown(next)) next = new FSM.State(next.stateName, next.stateData, null, None, null, true)
        else if (!next.$notifies && next.stopReason.isEmpty && next.$replies == null &&
          native.isSame(next.stateData, data)) native.checkCatchAll()
        native.effect()
        if (next.stopReason.isEmpty) transition(next)
        else {
          reply(next)
          terminate(next)
          context.stop(self)
        }
      }

    /** The machine runs its `onTermination`, but the actor is not stopped. */
    private def miss(name: Any, which: String): Unit = {
      native.blameDefinition(if ($isPartial) native.unknown() else name, "the machine has no `when` for its " + which + " state")
      terminate(stop(FSM.Failure(native.unknown(classOf[String]))))
    }

    private def reply(next: State): Unit =
      if (next.$replies != null) native.where(next, () => next.$replies.foreach((one: Any) => sender() ! one))

    private def transition(next: State): Unit = {
      // To tell the states apart here would multiply the paths of every message, so `arrive` does it once for all.
      if (native.isModular() && !native.isKnown(next.stateName)) {
        reply(next)
        $stateName = next.stateName
        data = next.stateData
        return
      }
      val known = definitionOf(next.stateName)
      if (known == null) return native.where(next, () => miss(next.stateName, "next"))
      reply(next)
      if (next.$notifies) {
        val change = ($stateName, known.$name)
        $next = next
        announce($onTransition, change)
        if ($listeners != null) $listeners.foreach((one: ActorRef) => one ! FSM.Transition(self, change._1, change._2))
        $next = null
      }
      $stateName = known.$name
      $hasEnded = false
      data = next.stateData
      val timeout = if (next.$timeout != null) next.$timeout else known.$timeout
      if (timeout != null && (!native.isKnown(timeout) || timeout.isFinite))
        native.startTimer(self, FSM.StateTimeout, FSM.StateTimeout, timeout.toMillis, false,
          if (next.$timeout != null) next else known)
    }

    /** In a modular search any message may come at any time, so one can be spent on the rest of a transition. */
    private def arrive(name: Any): Unit = {
      val next = new FSM.State(name, data, null, None, null, native.unknown())
      data = native.unknown()
      transition(next)
    }

    private def announce(layer: Layer, change: Any): Unit = if (layer != null) {
      announce(layer.$below, change)
      native.attempt(layer.$behavior, change)
    }

    private def terminate(last: State): Unit = if (!$hasEnded) {
      $hasEnded = true
      data = last.stateData
      native.cancelTimers(self)
      native.cancelTimers(self, FSM.StateTimeout)
      if ($onTermination != null) native.attempt($onTermination, FSM.StopEvent(last.stopReason.get, $stateName, data))
    }

    override def postStop(): Unit = {
      if ($stateName != null) terminate(stop(FSM.Shutdown))
      super.postStop()
    }
  }
  export akka.actor.{FSM => LoggingFSM, AbstractFSM => AbstractLoggingFSM}

  abstract class AbstractFSM[S, D] extends FSM[S, D] {
    import akka.japi.pf._
    def getContext(): ActorContext = context
    def getSelf(): ActorRef = self
    def getSender(): ActorRef = context.getSender()
    def when(name: S, handler: Function): Unit = when(name, null)(handler)
    /** Java's handler takes the two states apart, unless it comes from a builder. */
    override def onTransition(handler: Function): Unit =
      super.onTransition(
        if (native.isA(handler, classOf[scala.runtime.Partial])) handler else { case (from, to) => handler(from, to) })
    def goTo(name: S): State = goto(name)
    def Normal() = FSM.Normal
    def Shutdown() = FSM.Shutdown
    def StateTimeout() = FSM.StateTimeout
    def matchEvent(parts: Any*) = new FSMStateFunctionBuilder().event(parts: _*)
    def matchEventEquals(parts: Any*) = new FSMStateFunctionBuilder().eventEquals(parts: _*)
    def matchAnyEvent(action: Any) = new FSMStateFunctionBuilder().anyEvent(action)
    def matchState(from: Any, to: Any, action: Any) = new FSMTransitionHandlerBuilder().state(from, to, action)
    def matchStop(parts: Any*) = new FSMStopBuilder().stop(parts: _*)
  }
  abstract class AbstractFSMWithStash[S, D] extends AbstractFSM[S, D] with Stash
}

package akka.japi.pf {
  import akka.actor._

  /** A builder stands for the function that it has built so far. */
  abstract class CaseBuilder extends scala.runtime.Partial {
    private var $cases: Function = scala.runtime.Nowhere
    def $add(more: Function) = { $cases = $cases.orElse(more); this }
    def build(): Function = $cases
    override def isDefinedAt(value: Any) = $cases.isDefinedAt(value)
    override def $attempt(value: Any) = native.attempt($cases, value)
  }

  /** What a case asks of two values. A widened search keeps these fields, as it would not the variables of a closure. */
  final class Demand(val $first: Any, val $second: Any, val $guard: Any) {
    private def fits(wanted: Any, value: Any): Boolean =
      if (native.isA(wanted, classOf[Class[Any]])) wanted.isInstance(value)
      else if (native.isA(wanted, classOf[java.util.List[Any]])) wanted.exists((one: Any) => fits(one, value))
      else wanted == null || wanted == value
    def isMet(first: Any, second: Any): Boolean =
      fits($first, first) && fits($second, second) && ($guard == null || $guard(first, second))
    def takes(message: Any, data: Any): Boolean = { native.offered(message, this); isMet(message, data) }
  }

  final class FSMStateFunctionBuilder extends CaseBuilder {
    /** The parts are what the event must be, then the class of the data or a guard or both, and then the action. */
    def event(parts: Any*) = {
      val dataClass = if (parts.size > 2 && !native.isFunction(parts(1))) parts(1) else null
      val guard = if (parts.size > 2 && native.isFunction(parts(parts.size - 2))) parts(parts.size - 2) else null
      val (demand, action) = (new Demand(parts.head, dataClass, guard), parts.last)
      $add({ case FSM.Event(message, data) if demand.takes(message, data) => action(message, data) })
    }
    def eventEquals(parts: Any*) = event(parts: _*)
    def anyEvent(action: Any) =
      $add({ case FSM.Event(message, data) => native.catchAll(message, true); action(message, data) })
  }

  final class FSMTransitionHandlerBuilder extends CaseBuilder {
    def state(from: Any, to: Any, action: Any) = {
      val demand = new Demand(from, to, null)
      $add({ case (before, after) if demand.isMet(before, after) => action(before, after) })
    }
  }

  final class FSMStopBuilder extends CaseBuilder {
    def stop(parts: Any*) = {
      val (demand, action) = (new Demand(parts.head, null, null), parts.last)
      $add({ case FSM.StopEvent(reason, state, data) if demand.isMet(reason, null) =>
        if (native.isA(demand.$first, classOf[Class[Any]])) action(reason, state, data) else action(state, data)
      })
    }
  }
}
