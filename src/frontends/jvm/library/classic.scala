// Classic actors in both languages, with supervision, stashes, timers and persistence.

package akka.actor {
  import scala.concurrent.duration._
  import akka.event._
  import akka.japi.pf._

  final class Props(val $code: Any, val $args: Any) {
    def $create(): Any =
      if ($args != null) native.instantiate($code, $args)
      else {
        val made = $code()
        if (native.isA(made, classOf[Class[Any]])) native.instantiate(made, Nil) else made
      }
    def withDispatcher(name: String): Props = this
    def withDeploy(deploy: Any): Props = this

    def withMailbox(name: String): Props = { native.assume("a mailbox that the configuration names is first in, first out"); this }
    def withRouter(router: Any): Props = { native.escape(this); native.unknown(classOf[Props]) }
  }
  object Props {
    val empty = new Props(null, null)
    def apply[T]()(implicit tag: Class[T]): Props = new Props(tag, Nil)
    def apply(tag: Class[Any], args: Any*): Props = new Props(tag, args)
    def apply[T](creator: => T): Props = {
      val code = native.codeOf(creator)
      new Props(native.guarded(if (native.isFunction(code)) code else () => code), null)
    }
    def create(tag: Class[Any], args: Any*): Props =
      if (args.size == 1 && native.isFunction(args(0)) && native.takesNothing(args(0))) create(args(0)) else new Props(tag, args)
    def create(creator: () => Any): Props = new Props(native.guarded(creator), null)
  }

  final class ActorContext(self: ActorRef, system: ActorSystem) extends Context(self, system) {
    def system: ActorSystem = $system
    def getSystem: ActorSystem = $system
    def parent: ActorRef = {
      val known = native.parentOf($self)
      if (known != null) known else if ($system.$isOpen) native.unknown(classOf[ActorRef]) else Guardian
    }
    def getParent: ActorRef = parent
    def $sender(what: String): ActorRef = {
      native.onTurn($self, "`" + what + "`")
      val known = native.sender($self)
      if (native.isKnown(known) && known == null) NoSender else known
    }
    def sender(): ActorRef = $sender("sender()")
    def getSender(): ActorRef = $sender("getSender()")
    def getChild(name: String): ActorRef = child(name).orNull
    def become(behavior: Function, discardOld: Boolean = true): Unit = $own("`become`").$become(behavior, discardOld)
    def unbecome(): Unit = $own("`unbecome`").$unbecome()
    def stop(actor: ActorRef): Unit = native.stop(actor)
    def toClassic = this
  }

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
        if (native.isA(supervisor, classOf[ClassicCell]) && supervisor.$instance != null) supervisor.$instance.supervisorStrategy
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
          if (!(sibling eq $self)) native.later(true, () => if (directive == Stop) native.stop(sibling) else native.signal(sibling, new Escalated(new Sympathy)))
        }
      if (directive == Stop) native.stop($self)
      else if (directive == Restart) renew(error, message)
    }

    private def renew(error: Throwable, message: Any): Unit = {
      try $instance.preRestart(error, if (native.isJava($instance, "preRestart")) java.util.Optional.of(message) else Some(message))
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
    def apply(maxNrOfRetries: Int = -1, withinTimeRange: Any = null, loggingEnabled: Boolean = true)(decider: Function) =
      new SupervisorStrategy(decider, maxNrOfRetries, isForAll)
  }
  /** Java's constructors take the decider last, and a limit first if they take one. */
  class OneForOneStrategy(parts: Any*) extends SupervisorStrategy(parts.find((part: Any) => native.isFunction(part)).orNull, if (parts(0).isInstanceOf[Int]) parts(0) else -1, false)
  class AllForOneStrategy(parts: Any*) extends SupervisorStrategy(parts.find((part: Any) => native.isFunction(part)).orNull, if (parts(0).isInstanceOf[Int]) parts(0) else -1, true)
  object OneForOneStrategy extends StrategyFactory(false)
  object AllForOneStrategy extends StrategyFactory(true)

  trait Actor {
    type Receive = Function
    implicit val context: ActorContext = native.newborn(this).$context
    implicit val self: ActorRef = context.self
    def receive: Function
    def sender(): ActorRef = context.sender()
    def supervisorStrategy: SupervisorStrategy = SupervisorStrategy.defaultStrategy
    def aroundReceive(behavior: Function, message: Any): Unit =
      if (native.isMiss(native.attempt(behavior, message))) {
        native.catchAll(message, false)
        unhandled(message)
      }
    def aroundPreStart(): Unit = preStart()
    def aroundPostStop(): Unit = postStop()
    def preStart(): Unit = ()
    def postStop(): Unit = ()
    def preRestart(reason: Throwable, message: Any): Unit = {
      native.cellOf(self).$stopChildren()
      postStop()
    }
    def postRestart(reason: Throwable): Unit = preStart()
    def unhandled(message: Any): Unit =
      if (!native.isA(message, classOf[Terminated])) native.unhandled()
      else {
        native.unhandled("stops with a DeathPactException")
        throw new DeathPactException
      }
  }
  object Actor {
    type Receive = Function
    def noSender: ActorRef = null
    def emptyBehavior: Function = scala.runtime.Nowhere
    val ignoringBehavior: Function = { case _ => () }
  }

  trait ActorLogging { def log: LoggingAdapter = Logging(this) }
  export akka.actor.{ActorLogging => DiagnosticActorLogging, Stash => UnboundedStash, Stash => UnrestrictedStash}

  trait Stash extends Actor {
    def stash(): Unit = { native.onTurn(self, "`stash()`"); native.stash(self, null, null, null) }
    def unstash(): Unit = { native.onTurn(self, "`unstash()`"); native.unstash(self, null, 1, true) }
    def unstashAll(): Unit = { native.onTurn(self, "`unstashAll()`"); native.unstash(self, null, Int.MaxValue, true) }
  }

  trait Timers extends Actor {
    def timers: TimerScheduler[Any] = new TimerScheduler(self)
    def getTimers: TimerScheduler[Any] = timers
  }

  abstract class AbstractActor extends Actor {
    type ActorContext = akka.actor.ActorContext
    def createReceive(): Function
    def receive: Function = createReceive()
    def receiveBuilder(): ReceiveBuilder = new ReceiveBuilder
    def emptyBehavior(): Function = Actor.emptyBehavior
    def getContext(): ActorContext = context
    def getSelf(): ActorRef = self
    def getSender(): ActorRef = context.getSender()
  }
  object AbstractActor { def emptyBehavior(): Function = Actor.emptyBehavior }
  abstract class AbstractLoggingActor extends AbstractActor with ActorLogging
  abstract class AbstractActorWithStash extends AbstractActor with Stash
  abstract class AbstractActorWithTimers extends AbstractActor with Timers
  abstract class UntypedAbstractActor extends AbstractActor {
    def onReceive(message: Any): Unit
    override def receive: Function = { case message => onReceive(message) }
  }
  abstract class UntypedActorWithStash extends UntypedAbstractActor with Stash
  abstract class UntypedAbstractActorWithTimers extends UntypedAbstractActor with Timers
  export akka.actor.{UntypedAbstractActor => UntypedActor, UntypedActorWithStash => UntypedAbstractActorWithStash}
  export akka.actor.{AbstractActorWithStash => AbstractActorWithUnboundedStash, AbstractActorWithStash => AbstractActorWithUnrestrictedStash}
}

package akka.japi.pf {
  export akka.japi.pf.{ReceiveBuilder => PFBuilder, ReceiveBuilder => UnitPFBuilder, ReceiveBuilder => DeciderBuilder}

  /** One case of a builder. It tests the class or the value, and then the guard. */
  final class Clause($before: Function, $type: Any, $value: Any, $guard: Any, $action: Any) extends scala.runtime.Partial {
    private def accepts(message: Any): Boolean =
      (if ($type != null) $type.isInstance(message) else $value == null || $value == message) && ($guard == null || $guard(message))
    override def isDefinedAt(message: Any) = $before.isDefinedAt(message) || accepts(message)
    override def $attempt(message: Any): Any = {
      val result = native.attempt($before, message)
      if (!native.isMiss(result)) result
      else if (!accepts(message)) { native.missed(message); result }
      else {
        if ($guard == null && (if ($type == null) $value == null else native.isAny($type))) native.catchAll(message, true)
        $action(message)
      }
    }
  }

  class ReceiveBuilder {
    var $cases: Function = scala.runtime.Nowhere
    def $add(tag: Any, value: Any, guard: Any, action: Any) = {
      $cases = new Clause($cases, tag, value, guard, native.guarded(action))
      this
    }
    def `match`(tag: Class[Any], action: Any) = $add(tag, null, null, action)
    def `match`(tag: Class[Any], guard: Any, action: Any) = $add(tag, null, guard, action)
    def matchUnchecked(tag: Class[Any], action: Any) = $add(tag, null, null, action)
    def matchUnchecked(tag: Class[Any], guard: Any, action: Any) = $add(tag, null, guard, action)
    def matchEquals(value: Any, action: Any) = $add(null, value, null, action)
    def matchEquals(value: Any, guard: Any, action: Any) = $add(null, value, guard, action)
    def matchAny(action: Any) = $add(null, null, null, action)
    def matchAny(guard: Any, action: Any) = $add(null, null, guard, action)
    def build(): Function = $cases
  }
  object ReceiveBuilder {
    def create() = new ReceiveBuilder
    def `match`(tag: Class[Any], action: Any) = create().$add(tag, null, null, action)
    def `match`(tag: Class[Any], guard: Any, action: Any) = create().$add(tag, null, guard, action)
    def matchEquals(value: Any, action: Any) = create().$add(null, value, null, action)
    def matchAny(action: Any) = create().$add(null, null, null, action)
  }
}

package akka.persistence {
  import akka.actor._

  case object RecoveryCompleted extends Internal { def getInstance() = this }

  /** The journal is an open environment: it replays any events, and every write succeeds at once. */
  trait PersistentActor extends Actor with Stash {
    def receiveCommand: Function
    def receiveRecover: Function
    def receive: Function = receiveCommand
    override def aroundPreStart(): Unit = {
      native.assume("a journal is an open environment: it may have any events, and takes every write")
      preStart()
      val recover = receiveRecover
      while (native.unknown()) native.attempt(recover, native.unknown())
      native.attempt(recover, RecoveryCompleted)
    }
    def persist(event: Any)(handler: Any): Unit = { native.effect(); handler(event) }
    def persistAsync(event: Any)(handler: Any): Unit = persist(event)(handler)
    def persistAll(events: Iterable[Any])(handler: Any): Unit = events.foreach(handler)
    def defer(event: Any)(handler: Any): Unit = handler(event)
    def deferAsync(event: Any)(handler: Any): Unit = handler(event)
    def saveSnapshot(snapshot: Any): Unit = native.escape(self)
  }
  abstract class AbstractPersistentActor extends AbstractActor with PersistentActor {
    def createReceiveRecover(): Function
    def receiveRecover: Function = createReceiveRecover()
    def receiveCommand: Function = createReceive()
  }
  abstract class AbstractPersistentActorWithTimers extends AbstractPersistentActor with Timers
}
