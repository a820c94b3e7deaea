// Classic actors in both languages, with their props, contexts, stashes and timers.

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
    def withMailbox(name: String): Props = { Props.$assumePlainMailbox(); this }
    def withRouter(router: Any): Props = { native.escape(this); native.unknown(classOf[Props]) }
  }
  object Props {
    val empty = new Props(null, null)
    def $assumePlainMailbox(): Unit = native.assume("a mailbox that `Props` chooses is unbounded, and first in, first out")
    def $of(tag: Class[Any], args: Any): Props = { native.checkProps(tag, args); new Props(tag, args) }
    def apply[T]()(implicit tag: Class[T]): Props = $of(tag, Nil)
    def apply(tag: Class[Any], args: Any*): Props = $of(tag, args)
    def apply[T](creator: => T): Props = {
      val code = native.codeOf(creator)
      new Props(native.guarded(if (native.isFunction(code)) code else () => code), null)
    }
    def create(tag: Class[Any], args: Any*): Props =
      if (args.size == 1 && native.isFunction(args(0)) && native.takesNothing(args(0))) create(args(0))
      else $of(tag, args)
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

  trait Actor {
    type Receive = Function
    implicit val context: ActorContext = native.cellFor(this).$adopt()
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
    def aroundPreRestart(reason: Throwable, message: Option[Any]): Unit = preRestart(reason, message)
    def aroundPostRestart(reason: Throwable): Unit = postRestart(reason)
    def preStart(): Unit = ()
    def postStop(): Unit = ()
    def preRestart(reason: Throwable, message: Option[Any]): Unit = $preRestart(reason, message)
    def $preRestart(reason: Throwable, message: Option[Any]): Unit = $prepareRestart()
    def $prepareRestart(): Unit = {
      native.stopChildren(self, true)
      postStop()
    }
    def postRestart(reason: Throwable): Unit = preStart()
    def unhandled(message: Any): Unit =
      if (native.isA(message, classOf[Terminated])) {
        native.unhandled("stops with a DeathPactException")
        throw DeathPactException(message.actor)
      } else {
        native.unhandled()
        val stream = context.system.eventStream
        if (native.isSame(stream.$publishesLosses, true)) stream.$unhandled(message, context.sender(), self)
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
    def unstash(): Unit = { native.onTurn(self, "`unstash()`"); native.unstash(self, 1) }
    def unstashAll(): Unit = { native.onTurn(self, "`unstashAll()`"); native.unstash(self, Int.MaxValue) }
    override def preRestart(reason: Throwable, message: Option[Any]): Unit = {
      native.unstash(self, Int.MaxValue)
      super.preRestart(reason, message)
    }
    override def postStop(): Unit = {
      native.unstash(self, Int.MaxValue)
      super.postStop()
    }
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
    override def $preRestart(reason: Throwable, message: Option[Any]): Unit = preRestart(reason, message.toJava)
    def preRestart(reason: Throwable, message: java.util.Optional[Any]): Unit = $prepareRestart()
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
  export akka.actor.{AbstractActorWithStash => AbstractActorWithUnboundedStash}
  export akka.actor.{AbstractActorWithStash => AbstractActorWithUnrestrictedStash}
}
