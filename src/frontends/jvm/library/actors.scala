// What classic and typed actors share: references, the system, its scheduler and event stream, timers and asks.

package akka {
  case object Done {
    def done() = this
    def getInstance() = this
  }
  case object NotUsed {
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
  export scala.{Function => Creator, Function => Procedure, Function, Function => Function2, Function => Effect, Function => Predicate}
}

package akka.event {
  import akka.actor._
  export akka.event.{LoggingAdapter => DiagnosticLoggingAdapter}

  /** Every method of it only logs. */
  abstract class LoggingAdapter
  object Logging {
    def apply(first: Any, second: Any = null): LoggingAdapter = native.unknown(classOf[LoggingAdapter])
    def getLogger(first: Any, second: Any = null): LoggingAdapter = apply(first)
  }
  object LoggingReceive {
    def apply(receive: Function): Function = receive
    def withLabel(label: String)(receive: Function): Function = receive
    def create(receive: Function, context: Any): Function = receive
  }

  final class Subscription(val $subscriber: ActorRef, val $channel: Class[Any])

  /** In an open system, other code may publish and subscribe too. */
  final class EventStream($isOpen: Boolean) {
    private var $subscriptions: Seq[Subscription] = Nil
    def subscribe(subscriber: ActorRef, channel: Class[Any]): Boolean = {
      if ($isOpen) native.escape(subscriber)
      native.later(true, () => {
        unsubscribeNow(subscriber, channel)
        $subscriptions = $subscriptions :+ new Subscription(subscriber, channel)
      })
      true
    }
    private def unsubscribeNow(subscriber: ActorRef, channel: Any): Unit =
      $subscriptions = $subscriptions.filterNot((one: Subscription) =>
        native.isStopped(one.$subscriber) || native.isSame(one.$subscriber, subscriber) && (channel == null || (one.$channel eq channel)))
    def unsubscribe(subscriber: ActorRef, channel: Any = null): Boolean = {
      native.later(true, () => unsubscribeNow(subscriber, channel))
      true
    }
    def publish(event: Any): Unit = {
      if ($isOpen) native.escape(event)
      native.later(true, () => {
        val wanted = $subscriptions.filter((one: Subscription) => !native.isStopped(one.$subscriber) && one.$channel.isInstance(event))
        wanted.map((one: Subscription) => one.$subscriber).distinct.foreach((subscriber: ActorRef) => subscriber.tell(event, null))
      })
    }
    def !(command: Any): Unit = command.$runOn(this)
    def tell(command: Any): Unit = command.$runOn(this)
  }
}

package akka.actor {
  import scala.concurrent._
  import scala.concurrent.duration._
  export akka.actor.{ActorRef => ActorSelection, ActorSystem => ExtendedActorSystem}

  trait DeadLetterSuppression
  trait NotInfluenceReceiveTimeout
  trait NoSerializationVerificationNeeded
  case object PoisonPill extends Internal with DeadLetterSuppression { def getInstance() = this }
  case object Kill extends Internal { def getInstance() = this }
  case object ReceiveTimeout extends Internal { def getInstance() = this }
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
  class ActorInitializationException(message: Any, cause: Any = null) extends RuntimeException(message, cause)
  class ActorKilledException extends RuntimeException("Kill") { val $isReported = true }
  class DeathPactException extends RuntimeException("Terminated is not handled") { val $isReported = true }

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
      val address = native.question(this)
      val answer = if (address == null) native.outsideFuture(!native.isKnown(this)) else native.answerOf(address)
      val replyTo = if (address == null) native.unknown(classOf[ActorRef]) else address
      tell(if (native.isFunction(request) || native.isTyped(this) && native.isCompanion(request)) request(replyTo) else request, replyTo)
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

  /** The sender of a message that has none. */
  object NoSender extends ActorRef[Any] {
    override def tell(message: Any, sender: ActorRef = null): Unit = native.sendNowhere(message, sender, true)
  }
  object Guardian extends ActorRef[Any] {
    override def tell(message: Any, sender: ActorRef = null): Unit = native.sendNowhere(message, sender, false)
  }
  /** What is sent here is meant to be lost. */
  object Ignored extends ActorRef[Any] {
    override def tell(message: Any, sender: ActorRef = null): Unit = native.effect()
    def equals(other: Any): Boolean = (other eq this) || (other eq NoSender)
  }

  final class Cancellable {
    var $timer: Any = null
    var $isCancelled = false
    def cancel(): Boolean = {
      val isFirst = !$isCancelled
      $isCancelled = true
      native.cancel($timer)
      isFirst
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
    /** A block, or one that gives a `Runnable`. */
    private def run(result: Any): Unit = if (native.isFunction(result)) result()
    /** The first time has a delay of its own, so the order of a periodic timer among the others is left open. */
    private def period(first: Duration, interval: Duration): Duration =
      if (native.isSame(first.$millis, interval.$millis)) interval else native.unknown(classOf[Duration])

    def scheduleOnce(delay: Duration, target: ActorRef, message: Any)(implicit executor: ExecutionContext, sender: ActorRef = null): Cancellable =
      sendLater(delay, false, target, message, sender)
    def scheduleOnce(delay: Duration, body: Runnable)(implicit executor: ExecutionContext): Cancellable = runLater(delay, false, body)
    def scheduleOnce(delay: Duration)(body: => Any)(implicit executor: ExecutionContext): Cancellable = runLater(delay, false, () => body)

    def schedule(first: Duration, interval: Duration, target: ActorRef, message: Any)(implicit executor: ExecutionContext, sender: ActorRef = null): Cancellable =
      sendLater(period(first, interval), true, target, message, sender)
    def schedule(first: Duration, interval: Duration, body: Runnable)(implicit executor: ExecutionContext): Cancellable =
      runLater(period(first, interval), true, body)
    def schedule(first: Duration, interval: Duration)(body: => Any)(implicit executor: ExecutionContext): Cancellable =
      runLater(period(first, interval), true, () => body)

    def scheduleWithFixedDelay(first: Duration, interval: Duration, target: ActorRef, message: Any)(implicit executor: ExecutionContext, sender: ActorRef = null): Cancellable =
      sendLater(period(first, interval), true, target, message, sender)
    def scheduleWithFixedDelay(first: Duration, interval: Duration)(body: Runnable)(implicit executor: ExecutionContext): Cancellable =
      runLater(period(first, interval), true, body)

    def scheduleAtFixedRate(first: Duration, interval: Duration, target: ActorRef, message: Any)(implicit executor: ExecutionContext, sender: ActorRef = null): Cancellable =
      sendLater(period(first, interval), true, target, message, sender)
    def scheduleAtFixedRate(first: Duration, interval: Duration)(body: Runnable)(implicit executor: ExecutionContext): Cancellable =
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
    def startTimerWithFixedDelay(key: Any, message: Any, first: Duration, interval: Duration = null): Unit = periodic(key, message, first, interval)
    def startTimerWithFixedDelay(message: Any, first: Duration, interval: Duration = null): Unit = periodic(message, message, first, interval)
    def startTimerAtFixedRate(key: Any, message: Any, first: Duration, interval: Duration = null): Unit = periodic(key, message, first, interval)
    def startTimerAtFixedRate(message: Any, first: Duration, interval: Duration = null): Unit = periodic(message, message, first, interval)
    def startPeriodicTimer(key: Any, message: Any, interval: Duration): Unit = periodic(key, message, interval, null)
    def isTimerActive(key: Any): Boolean = native.hasTimer($self, key)
    def cancel(key: Any): Unit = { native.onTurn($self, "the timers"); native.cancelTimers($self, key) }
    def cancelAll(): Unit = { native.onTurn($self, "the timers"); native.cancelTimers($self) }
  }

  trait ActorRefFactory {
    def $parent: ActorRef
    def $system: ActorSystem
    def actorOf(props: Props, name: String = null): ActorRef =
      if (native.isKnown(props) && props.$code != null) native.spawn($parent, $system, new ClassicCell(props, $system), props, name)
      else unknownActor(props)
    def $spawn[T](behavior: typed.Behavior[T], name: String): ActorRef[T] =
      if (native.isKnown(behavior)) native.spawn($parent, $system, new typed.TypedCell(behavior, $system), behavior, name)
      else unknownActor(behavior)
    def spawn[T](behavior: typed.Behavior[T], name: String, props: Any = null): ActorRef[T] = $spawn(behavior, name)
    def spawnAnonymous[T](behavior: typed.Behavior[T], props: Any = null): ActorRef[T] = $spawn(behavior, null)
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
  class ActorSystem(val name: String, val $isOpen: Boolean) extends ActorRefFactory {
    val $terminated = native.promise(false)
    val $selections = native.list()
    val eventStream = new akka.event.EventStream($isOpen)
    def $parent: ActorRef = null
    def $system: ActorSystem = this
    def getEventStream = eventStream
    def scheduler: Scheduler = Scheduler.$instance
    def getScheduler: Scheduler = scheduler
    def log: akka.event.LoggingAdapter = akka.event.Logging(this)
    def deadLetters: ActorRef = Ignored
    def stop(actor: ActorRef): Unit = native.stop(actor)
    def terminate(): Future[Any] = { native.terminate(this); $terminated }
    def shutdown(): Unit = native.terminate(this)
    def whenTerminated: Future[Any] = $terminated
    def getWhenTerminated: Future[Any] = $terminated
    def awaitTermination(limit: Any = null): Unit = native.await($terminated)
    def registerOnTermination(body: => Any): Unit = $terminated.onComplete((_: Any) => { val result = body; if (native.isFunction(result)) result() })
    def classicSystem: ActorSystem = this
    def toTyped: typed.ActorSystem[Any] = new typed.ActorSystem(this, null)
  }
  object ActorSystem {
    def apply(name: String = "default", config: Any = null, loader: Any = null): ActorSystem = new ActorSystem(name, false)
    def create(name: String = "default", config: Any = null, loader: Any = null): ActorSystem = apply(name)
    def $open(): ActorSystem = new ActorSystem(native.unknown(), true)
  }

  /** What a context can do in both worlds. It holds nothing but the reference, so that handing it out gives no more away. */
  abstract class Context(val $self: ActorRef, val $system: ActorSystem) extends ActorRefFactory {
    def $parent: ActorRef = $self
    def $own(what: String): Any = { native.onTurn($self, what); native.cellOf($self) }
    def self: ActorRef = $self
    def getSelf: ActorRef = $self
    def children: Seq[ActorRef] = { $own("`children`"); new Seq(native.childrenOf($self)) }
    def getChildren: java.util.List[ActorRef] = new java.util.List(children)
    def child(name: String): Option[ActorRef] = children.find((one: ActorRef) => !native.isAnonymous(one) && one.path.name == name)
    def findChild(name: String): java.util.Optional[ActorRef] = child(name).toJava
    def watch(actor: ActorRef): ActorRef = { $own("`watch`"); native.watch($self, actor); actor }
    def watchWith(actor: ActorRef, message: Any): ActorRef = { $own("`watchWith`"); native.watch($self, actor, message); actor }
    def unwatch(actor: ActorRef): ActorRef = { $own("`unwatch`"); native.unwatch($self, actor); actor }
    def setReceiveTimeout(delay: Duration, message: Any = ReceiveTimeout): Unit =
      $own("`setReceiveTimeout`").$setTimeout(if (native.isKnown(delay) && !delay.isFinite) null else delay, message)
    def cancelReceiveTimeout(): Unit = $own("`cancelReceiveTimeout`").$setTimeout(null, null)
  }

  /** It keeps the place where the program has given the value. */
  final class Placed(val $value: Any)

  /** The machine calls `start`, `receive` and `stopped`. */
  abstract class Cell {
    var $self: ActorRef = null
    private var $timeout: Duration = null
    private var $timeoutMessage: Any = null
    def $setTimeout(delay: Duration, message: Any): Unit = {
      native.effect()
      $timeout = delay
      $timeoutMessage = new Placed(message)
      if (delay == null) native.cancelTimers($self, ReceiveTimeout) else $restartTimeout(null)
    }
    def $restartTimeout(message: Any): Unit =
      if ($timeout != null && !native.isA(message, classOf[NotInfluenceReceiveTimeout]))
        native.startTimer($self, ReceiveTimeout, $timeoutMessage.$value, $timeout.toMillis, false, $timeoutMessage)
    def $stopChildren(): Unit = native.each(native.childrenOf($self)) { child =>
      native.unwatch($self, child)
      native.stop(child)
    }
  }
}

package akka.pattern {
  import akka.actor._
  import scala.concurrent._
  import scala.concurrent.duration._
  export akka.pattern.{Patterns => PatternsCS}

  class AskTimeoutException(message: Any = null) extends java.util.concurrent.TimeoutException(message)

  def ask(target: ActorRef): ActorRef = target
  def ask(target: ActorRef, message: Any, sender: Any = null)(implicit timeout: Any): Future[Any] = target.$ask(message)
  def pipe[A](future: Future[A])(implicit executor: Any): Future[A] = future
  def after[A](delay: Duration, using: Any = null)(body: => Future[A])(implicit executor: Any): Future[A] = Patterns.after(delay, null, null, () => body)
  def gracefulStop(target: ActorRef, timeout: Any, message: Any = PoisonPill): Future[Boolean] = Patterns.gracefulStop(target, timeout, message)

  object Patterns {
    def ask(target: ActorRef, message: Any, timeout: Any): Future[Any] = target.$ask(message)
    def askWithReplyTo(target: ActorRef, request: Any, timeout: Any): Future[Any] = target.$ask(request)
    def askWithStatus(target: ActorRef, message: Any, timeout: Any): Future[Any] = target.askWithStatus(message)(null)
    def pipe[A](future: Future[A], executor: Any): Future[A] = future
    def after[A](delay: Duration, system: Any, body: () => Future[A]): Future[A] = after(delay, null, null, body)
    def after[A](delay: Duration, scheduler: Any, executor: Any, body: () => Future[A]): Future[A] = {
      val due = native.promise(false)
      Scheduler.$instance.scheduleOnce(delay, () => due.trySuccess(()))(null)
      due.flatMap((_: Any) => body())
    }
    def gracefulStop(target: ActorRef, timeout: Any, message: Any = PoisonPill): Future[Boolean] = {
      target.tell(message, null)
      native.whenStopped(target)
    }
  }

  /** Not a case class, since its extractors are objects of their own. */
  final class StatusReply[A](val $outcome: scala.util.Try[A]) {
    def isSuccess: Boolean = $outcome.isSuccess
    def isError: Boolean = !isSuccess
    def getValue: A = $outcome.get
    def getError: Throwable = $outcome.failed.get
    def equals(other: Any): Boolean = other.isInstanceOf[StatusReply[A]] && $outcome == other.$outcome
  }
  object StatusReply {
    class ErrorMessage(val errorMessage: String) extends RuntimeException(errorMessage)
    object ErrorMessage { def unapply(error: ErrorMessage) = Some(error.errorMessage) }
    def success[A](value: A): StatusReply[A] = new StatusReply(scala.util.Success(value))
    def error[A](cause: Any): StatusReply[A] = new StatusReply(scala.util.Failure(if (cause.isInstanceOf[String]) new ErrorMessage(cause) else cause))
    def ack(): StatusReply[Any] = success(akka.Done)
    def Ack: StatusReply[Any] = ack()
    object Success {
      def apply[A](value: A): StatusReply[A] = success(value)
      def unapply(reply: StatusReply[Any]) = if (reply.isSuccess) Some(reply.getValue) else None
    }
    object Error {
      def apply[A](cause: Any): StatusReply[A] = error(cause)
      def unapply(reply: StatusReply[Any]) = if (reply.isError) Some(reply.getError) else None
    }
  }
}
