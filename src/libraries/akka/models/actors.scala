// What classic and typed actors share: references, the system, and the core of a context.

package akka {
  sealed abstract class Done
  case object Done extends Done {
    def done() = this
    def getInstance() = this
  }
  sealed abstract class NotUsed
  case object NotUsed extends NotUsed {
    def notUsed() = this
    def getInstance() = this
  }
}

package akka.util {
  import scala.concurrent.duration._
  type Timeout = Duration
  object Timeout {
    def apply(duration: Duration): Duration = duration
    def apply(amount: Any, unit: Duration): Duration = Duration(amount, unit)
    def create(duration: Duration): Duration = duration
    def durationToTimeout(duration: Duration): Duration = duration
  }
}

package akka.japi {
  export scala.{Tuple2 => Pair, Function => Creator, Function => Procedure, Function}
}

package akka.japi.function {
  export scala.{Function => Creator, Function => Procedure, Function}
  export scala.{Function => Function2, Function => Effect, Function => Predicate}
}

package akka.actor {
  import scala.concurrent._
  import scala.concurrent.duration._
  export akka.actor.{ActorRef => ActorSelection, ActorSystem => ExtendedActorSystem}

  trait DeadLetterSuppression
  trait NotInfluenceReceiveTimeout
  trait NoSerializationVerificationNeeded
  // Each of these objects has a class of its name, which is what Java matches on.
  abstract class PoisonPill extends Internal with DeadLetterSuppression
  abstract class Kill extends Internal
  abstract class ReceiveTimeout extends Internal
  case object PoisonPill extends PoisonPill { def getInstance() = this }
  case object Kill extends Kill { def getInstance() = this }
  case object ReceiveTimeout extends ReceiveTimeout { def getInstance() = this }
  /** The message of a classic actor, and the signal of a typed one. */
  case class Terminated(actor: ActorRef) extends Internal with DeadLetterSuppression with typed.Signal {
    def getActor: ActorRef = actor
    def ref: ActorRef = actor
    def getRef: ActorRef = actor
  }
  final case class Identify(messageId: Any) extends Internal with NotInfluenceReceiveTimeout
  final case class ActorIdentity(correlationId: Any, ref: Option[ActorRef]) {
    def getActorRef: java.util.Optional[ActorRef] = ref.toJava
  }
  object Status {
    final case class Success(status: Any)
    /** It comes of a future that the actor pipes to itself, so the environment does not make one up. */
    final case class Failure(cause: Throwable) extends Internal
  }

  class InvalidActorNameException(message: Any) extends RuntimeException(message)
  class InvalidMessageException(message: Any) extends RuntimeException(message)
  /** An `IllegalArgumentException` of the library, which is no way of the program to refuse an input. */
  class InvalidUse(message: Any) extends IllegalArgumentException(message)
  class ActorInitializationException(message: Any, cause: Any = null, val $actor: ActorRef = null)
      extends RuntimeException(message, cause) { def getActor: ActorRef = $actor }
  object ActorInitializationException {
    def unapply(error: ActorInitializationException) = Some((error.getActor, error.getMessage, error.getCause))
  }
  final case class PostRestartException(actor: ActorRef, cause: Throwable, originalCause: Throwable)
      extends ActorInitializationException(native.unknown(classOf[String]), cause, actor)
  final case class ActorKilledException(message: String = "Kill") extends RuntimeException(message) {
    val $isReported = true
  }
  final case class DeathPactException(ref: ActorRef) extends RuntimeException("Terminated is not handled") {
    val $isReported = true
    def dead: ActorRef = ref
    def getRef: ActorRef = ref
  }

  /** The system makes these two for the event stream. */
  final case class DeadLetter(message: Any, sender: ActorRef, recipient: ActorRef) extends DeadLetterSuppression
  final case class UnhandledMessage(message: Any, sender: ActorRef, recipient: ActorRef) {
    def getMessage: Any = message
    def getSender: ActorRef = sender
    def getRecipient: ActorRef = recipient
  }

  /** A classic and a typed reference are the same thing. */
  class ActorRef[T] extends Handle {
    def tell(message: Any, sender: ActorRef = null): Unit = native.send(this, message, sender)
    def !(message: Any)(implicit sender: ActorRef = null): Unit = tell(message, sender)
    def forward(message: Any)(implicit context: ActorContext): Unit = tell(message, context.$sender("forward"))
    def ?[R](message: Any)(implicit timeout: Any, other: Any = null): Future[R] = $ask(message)
    def ask[R](message: Any)(implicit timeout: Any, other: Any = null): Future[R] = $ask(message)
    def askWithStatus[R](message: Any)(implicit timeout: Any, other: Any = null): Future[R] =
      $ask(message).map((reply: Any) => reply.getValue)
    /** A function makes the message from the address for the reply. */
    def $ask(request: Any): Future[Any] = {
      val address = native.ask(this)
      val answer = if (address == null) native.outsideFuture(!native.isKnown(this)) else native.answerOf(address)
      val replyTo = if (address == null) native.unknown(classOf[ActorRef]) else address
      tell(if (native.isFunction(request) || native.isTyped(this) &&
        native.isCompanion(request)) request(replyTo) else request, replyTo)
      answer
    }
    def path: ActorPath = new ActorPath(this)
    def ref: ActorRef[T] = this
    def narrow[U]: ActorRef[U] = this
    def unsafeUpcast[U]: ActorRef[U] = this
    def toClassic: ActorRef[T] = this
    def toTyped[U]: ActorRef[U] = this
  }
  object ActorRef { def noSender: ActorRef = null }

  final case class ActorPath($actor: ActorRef) {
    def name: String = native.nameOf($actor)
    override def toString = "" + native.unknown()
  }

  /** It is the same reference as the other. */
  class Alias(val $standsFor: ActorRef) extends ActorRef[Any]
  /** The sender of a message that has none. It is the dead letters, but what is sent to it is lost by mistake. */
  object NoSender extends Alias(DeadLetters) {
    override def tell(message: Any, sender: ActorRef = null): Unit = {
      if (!native.isA(message, classOf[Identify])) native.sendNowhere(message, sender, true)
      native.toDeadLetters(message, sender, this)
    }
  }
  object DeadLetters extends ActorRef[Any] {
    override def tell(message: Any, sender: ActorRef = null): Unit = {
      native.effect()
      native.toDeadLetters(message, sender, this)
    }
  }
  object Guardian extends ActorRef[Any] {
    override def tell(message: Any, sender: ActorRef = null): Unit = native.sendNowhere(message, sender, false)
  }
  /** What is sent here is meant to be lost. */
  object Ignored extends ActorRef[Any] {
    override def tell(message: Any, sender: ActorRef = null): Unit = native.effect()
  }

  trait ActorRefFactory {
    def $parent: ActorRef
    def $system: ActorSystem
    /** Throws if the caller may not create an actor here. */
    def $admit(): Unit = ()
    /** A classic actor above its children can order them to restart. */
    def $mayRestart: Boolean = false
    def actorOf(props: Props, name: String = null): ActorRef = {
      $admit()
      if (native.isKnown(props) && props.$code != null)
        native.spawn($parent, $system, new ClassicCell(props, $system), props, name)
      else unknownActor(props)
    }
    def $spawn[T](behavior: typed.Behavior[T], name: String): ActorRef[T] = { $admit(); $create(behavior, name) }
    def $create[T](behavior: typed.Behavior[T], name: String): ActorRef[T] =
      if (native.isKnown(behavior))
        native.spawn($parent, $system, new typed.TypedCell(behavior, $system, if ($mayRestart) behavior else null),
          behavior, name)
      else unknownActor(behavior)
    def spawn[T](behavior: typed.Behavior[T], name: String, props: Any = null): ActorRef[T] = {
      if (!native.isSame(props, null)) Props.$assumePlainMailbox()
      $spawn(behavior, name)
    }
    def spawnAnonymous[T](behavior: typed.Behavior[T], props: Any = null): ActorRef[T] = spawn(behavior, null, props)
    private def unknownActor(recipe: Any): ActorRef = {
      native.assume("an actor that a router, a shard or unknown code makes is an open environment")
      native.escape(recipe, $parent)
      native.loseChildren($parent)
      native.unknown(classOf[ActorRef])
    }
    def actorSelection(path: Any): ActorRef = {
      native.append($system.$selections, path)
      native.select(path)
      native.unknown(classOf[ActorRef])
    }
    def dispatcher: ExecutionContext = ExecutionContext.global
    def getDispatcher: ExecutionContext = ExecutionContext.global
    def executionContext: ExecutionContext = ExecutionContext.global
    def getExecutionContext: ExecutionContext = ExecutionContext.global
  }

  /** The typed view of a system is a class of its own, since it is a reference too. */
  class ActorSystem(val name: String, val $isOpen: Boolean, $isTyped: Boolean) extends ActorRefFactory {
    /** The actor of the typed event stream. */
    var $relay: ActorRef = null
    /** That of typed persistence, from the first write on. */
    var $journal: Any = null
    val $terminated = native.promise(false)
    val $selections = native.list()
    val eventStream = new akka.event.EventStream($isOpen)
    def $parent: ActorRef = null
    def $system: ActorSystem = this
    override def $admit(): Unit =
      if ($isTyped) throw new UnsupportedOperationException("only its guardian creates actors in a typed system")
    def getEventStream = eventStream
    def scheduler: Scheduler = Scheduler.$instance
    def getScheduler: Scheduler = scheduler
    def log: akka.event.LoggingAdapter = akka.event.Logging(this)
    def deadLetters: ActorRef = DeadLetters
    def stop(actor: ActorRef): Unit = native.stopBySystem(actor)
    def terminate(): Future[Any] = { native.terminate(this); $terminated }
    def shutdown(): Unit = native.terminate(this)
    def whenTerminated: Future[Any] = $terminated
    def getWhenTerminated: Future[Any] = $terminated
    def awaitTermination(limit: Any = null): Unit = native.await($terminated)
    def registerOnTermination(body: => Any): Unit =
      $terminated.onComplete((_: Any) => { val result = body; if (native.isFunction(result)) result() })
    def classicSystem: ActorSystem = this
    def toTyped: typed.ActorSystem[Any] = new typed.ActorSystem(this, null)
  }
  object ActorSystem {
    def apply(name: String = "default", config: Any = null, loader: Any = null): ActorSystem =
      $named(name, false)
    def $named(name: String, isTyped: Boolean): ActorSystem = {
      native.checkSystemName(name)
      new ActorSystem(name, false, isTyped)
    }
    def create(name: String = "default", config: Any = null, loader: Any = null): ActorSystem = apply(name)
    def $open(): ActorSystem = new ActorSystem(native.unknown(), true, false)
  }

  /**
   * What a context can do in both worlds. It holds nothing but the reference, so that handing it out gives no more
   * away.
   */
  abstract class Context(val $self: ActorRef, val $system: ActorSystem) extends ActorRefFactory {
    def $parent: ActorRef = $self
    override def $mayRestart: Boolean = native.mayRestartChildren($self)
    def $own(what: String): Any = { native.onTurn($self, what); native.cellOf($self) }
    def self: ActorRef = $self
    def getSelf: ActorRef = $self
    def children: Seq[ActorRef] = { $own("`children`"); new Seq(native.childrenOf($self, true)) }
    def getChildren: java.util.List[ActorRef] = new java.util.List(children)
    def child(name: String): Option[ActorRef] = {
      $own("`children`")
      new Seq(native.childrenOf($self, false)).find((one: ActorRef) => !native.isAnonymous(one) && one.path.name == name)
    }
    def findChild(name: String): java.util.Optional[ActorRef] = child(name).toJava
    def watch(actor: ActorRef): ActorRef = { $own("`watch`"); native.watch($self, actor); actor }
    def watchWith(actor: ActorRef, message: Any): ActorRef = {
      $own("`watchWith`")
      native.watch($self, actor, message)
      actor
    }
    def unwatch(actor: ActorRef): ActorRef = { $own("`unwatch`"); native.unwatch($self, actor); actor }
    def setReceiveTimeout(delay: Duration, message: Any = ReceiveTimeout): Unit =
      $own("`setReceiveTimeout`").$setTimeout(if (native.isKnown(delay) && !delay.isFinite) null else delay, message)
    def cancelReceiveTimeout(): Unit = $own("`cancelReceiveTimeout`").$setTimeout(null, null)
  }
}
