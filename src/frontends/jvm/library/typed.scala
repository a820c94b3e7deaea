// Typed actors, in both DSLs. A behavior interprets itself, and the cell keeps the current one.

package akka.actor.typed {
  import scala.concurrent._
  import scala.concurrent.duration._
  export akka.actor.{ActorRef, ActorRef => RecipientRef, Terminated, Scheduler, DeathPactException}

  trait Signal extends Internal
  case object PreRestart extends Signal { def instance() = this }
  case object PostStop extends Signal { def instance() = this }
  final class ChildFailed(failed: ActorRef[Any], val cause: Throwable) extends Terminated(failed) { def getCause: Throwable = cause }
  object ChildFailed { def unapply(signal: ChildFailed) = Some((signal.ref, signal.cause)) }

  /** A message that the actor turns into one of its own. Without a class it comes from `pipeToSelf`. */
  final class Adapted(val $message: Any, val $convert: Any, val $type: Any) extends Internal

  class Behavior[T] {
    /** The behavior that takes the messages, once every `setup` has run. */
    def $start(context: ActorContext[T]): Behavior[T] = this
    def $receive(context: ActorContext[T], message: Any): Behavior[T] = Unhandled
    def $signal(context: ActorContext[T], signal: Any): Behavior[T] = Unhandled
    def narrow[U]: Behavior[U] = this
    def unsafeCast[U]: Behavior[U] = this
    def receiveSignal(handler: Function): Behavior[T] = new WithSignals(this, native.guarded(handler))
    def transformMessages[U](convert: Function): Behavior[U] = new Transformed(this, convert)
  }
  object Behavior {
    def $started(behavior: Any, context: ActorContext[Any]): Any =
      if (!native.isKnown(behavior)) Unread
      else { native.started(behavior); behavior.$start(context) }
    def $keeps(behavior: Any): Boolean = native.isSame(behavior, Same) || native.isSame(behavior, Unhandled)
    def $ends(behavior: Any): Boolean = native.isA(behavior, classOf[Stopped[Any]])
    def $orUnhandled(result: Any): Any = if (native.isMiss(result)) Unhandled else result
  }
  object Same extends Behavior[Any]
  object Unhandled extends Behavior[Any]
  object Empty extends Behavior[Any]
  object Ignoring extends Behavior[Any] { override def $receive(context: ActorContext[Any], message: Any) = Same }
  final class Stopped[T](val $afterwards: Any) extends Behavior[T]

  /** A behavior that unknown code has made, as that of an entity or of a router is. */
  object Unread extends Behavior[Any] {
    override def $start(context: ActorContext[Any]) = this
    override def $receive(context: ActorContext[Any], message: Any) = {
      native.assume("a behavior that persistence, a router or unknown code makes is an open environment")
      native.doubt()
      native.unhandled()
      native.escape(message)
      Same
    }
    override def $signal(context: ActorContext[Any], signal: Any) = Same
  }

  final class Deferred[T](val $code: Any) extends Behavior[T] {
    override def $start(context: ActorContext[T]) = Behavior.$started($code(context), context)
  }
  final class Receiving[T](val $code: Any, $withContext: Boolean, $isPartial: Boolean) extends Behavior[T] {
    override def $receive(context: ActorContext[T], message: Any) =
      if ($isPartial) Behavior.$orUnhandled(native.attempt($code, if ($withContext) (context, message) else message))
      else if ($withContext) $code(context, message)
      else $code(message)
  }
  final class WithSignals[T]($inner: Behavior[T], $handler: Any) extends Behavior[T] {
    def $code = $inner.$code
    override def $receive(context: ActorContext[T], message: Any) = $inner.$receive(context, message)
    override def $signal(context: ActorContext[T], signal: Any) = Behavior.$orUnhandled(native.attempt($handler, (context, signal)))
  }

  /** Stays around the behavior inside it, whatever that becomes. */
  abstract class Wrapper[T](val $inner: Behavior[T]) extends Behavior[T] {
    def $around(inner: Behavior[T]): Behavior[T]
    def $wrap(next: Any, context: ActorContext[T]): Behavior[T] = {
      val started = if (native.isSame(next, $inner)) Same else Behavior.$started(next, context)
      if (Behavior.$keeps(started) || Behavior.$ends(started)) started else $around(started)
    }
    override def $start(context: ActorContext[T]) = {
      val started = Behavior.$started($inner, context)
      if (Behavior.$ends(started)) started else $around(started)
    }
    override def $receive(context: ActorContext[T], message: Any) = $wrap($inner.$receive(context, message), context)
    override def $signal(context: ActorContext[T], signal: Any) = $wrap($inner.$signal(context, signal), context)
  }
  final class Transformed[T](inner: Behavior[T], $convert: Function) extends Wrapper[T](inner) {
    def $around(inner: Behavior[T]) = new Transformed(inner, $convert)
    override def $receive(context: ActorContext[T], message: Any) = {
      val converted = native.attempt($convert, message)
      if (native.isMiss(converted)) Unhandled else { native.unwrapped(converted); super.$receive(context, converted) }
    }
  }
  final class Monitored[T](inner: Behavior[T], $monitor: ActorRef[T]) extends Wrapper[T](inner) {
    def $around(inner: Behavior[T]) = new Monitored(inner, $monitor)
    override def $receive(context: ActorContext[T], message: Any) = { $monitor.tell(message); super.$receive(context, message) }
  }

  final class Supervised[T](inner: Behavior[T], $initial: Behavior[T], val $caught: Any, $strategy: SupervisorStrategy, restarts: Int)
      extends Wrapper[T](inner) {
    /** A supervisor of the same exceptions inside this one would be there once for each state that the actor has been in. */
    def $around(inner: Behavior[T]) = {
      val isRepeat = native.isA(inner, classOf[Supervised[T]]) && native.isSame(inner.$caught, $caught)
      new Supervised(if (isRepeat) inner.$inner else inner, $initial, $caught, $strategy, restarts)
    }
    def onFailure[E](strategy: SupervisorStrategy)(implicit caught: Class[E]): Behavior[T] = new Supervised(this, this, caught, strategy, 0)
    def onFailure(caught: Class[Any], strategy: SupervisorStrategy): Behavior[T] = new Supervised(this, this, caught, strategy, 0)
    private def guard(context: ActorContext[T], canResume: Boolean, body: () => Any): Behavior[T] =
      try body()
      catch {
        case error =>
          if (native.isKnown($caught) && !$caught.isInstance(error) || !scala.util.control.NonFatal(error)) throw error
          val way = if (native.isKnown($strategy)) $strategy else SupervisorStrategy.restart
          val isSpent = way.$limit >= 0 && restarts >= way.$limit
          if (way.$words == "stops" || isSpent || !canResume) throw error
          native.blame(error, context.self, way.$words)
          if (way.$words == "resumes") Same else restart(context, way)
      }
    private def restart(context: ActorContext[T], way: SupervisorStrategy): Behavior[T] = {
      $inner.$signal(context, PreRestart)
      native.cancelTimers(context.self)
      val count = if (way.$limit >= 0) restarts + 1 else 0
      native.cellOf(context.self).$restart(way.$stopsChildren)
      new Restarting(new Supervised($initial, $initial, $caught, $strategy, count))
    }
    override def $receive(context: ActorContext[T], message: Any) = guard(context, true, () => $wrap($inner.$receive(context, message), context))
    override def $signal(context: ActorContext[T], signal: Any) =
      guard(context, !native.isSame(signal, PostStop), () => $wrap($inner.$signal(context, signal), context))
  }
  /** It is started only when the children of the actor have stopped. */
  final class Restarting[T]($next: Behavior[T]) extends Behavior[T] {
    override def $start(context: ActorContext[T]) = if (native.cellOf(context.self).$isRestarting) this else $next.$start(context)
  }
  final class Supervise[T]($behavior: Behavior[T]) {
    def onFailure[E](strategy: SupervisorStrategy)(implicit caught: Class[E]): Behavior[T] = onFailure(caught, strategy)
    def onFailure(caught: Class[Any], strategy: SupervisorStrategy): Behavior[T] = new Supervised($behavior, $behavior, caught, strategy, 0)
    def onAnyFailure(strategy: SupervisorStrategy): Behavior[T] = onFailure(classOf[Throwable], strategy)
  }

  final class SupervisorStrategy(val $words: String, val $limit: Int, val $stopsChildren: Boolean) {
    def withLimit(maxNrOfRetries: Int, withinTimeRange: Any) = withMaxRestarts(maxNrOfRetries)
    def withMaxRestarts(maxRestarts: Int) = new SupervisorStrategy($words, maxRestarts, $stopsChildren)
    def withStopChildren(enabled: Boolean) = new SupervisorStrategy($words, $limit, enabled)
    def withLoggingEnabled(enabled: Any) = this
    def withLogLevel(level: Any) = this
    def withResetBackoffAfter(timeout: Any) = this
    def withStashCapacity(capacity: Any) = this
  }
  object SupervisorStrategy {
    val restart = new SupervisorStrategy("restarts", -1, true)
    val resume = new SupervisorStrategy("resumes", -1, true)
    val stop = new SupervisorStrategy("stops", -1, true)
    def restartWithBackoff(minBackoff: Any, maxBackoff: Any, randomFactor: Any) = restart
  }

  object SpawnProtocol {
    sealed trait Command
    final case class Spawn[T](behavior: Behavior[T], name: String, props: Any, replyTo: ActorRef[ActorRef[T]]) extends Command
    def create(): Behavior[Command] = apply()
    def apply(): Behavior[Command] = scaladsl.Behaviors.receive((context: ActorContext[Command], request: Any) => {
      val isFree = request.name != null && request.name != "" && context.child(request.name).isEmpty
      request.replyTo.tell(context.$spawn(request.behavior, if (isFree) request.name else null))
      Same
    })
  }

  final class Conversion(val $type: Any, val $convert: Any, val $next: Conversion)

  final class TypedCell(var $behavior: Any, $system: akka.actor.ActorSystem) extends akka.actor.Cell {
    private var $context: ActorContext[Any] = null
    private var $conversions: Conversion = null
    private var $afterwards: Any = null
    var $isRestarting = false

    /** An actor has one adapter for each class, and a new one takes the place of the old. */
    def $register(tag: Any, convert: Any): Unit = if (native.isKnown(tag)) $conversions = new Conversion(tag, convert, without($conversions, tag))
    private def without(all: Conversion, tag: Any): Conversion =
      if (all == null) null else if (all.$type eq tag) all.$next else new Conversion(all.$type, all.$convert, without(all.$next, tag))
    private def converterOf(message: Adapted): Any = {
      var one = $conversions
      while (one != null && !native.isSame(one.$type, message.$type)) one = one.$next
      if (one == null) message.$convert else one.$convert
    }

    def $restart(stopsChildren: Boolean): Unit = {
      if (stopsChildren) $stopChildren()
      native.unstash($self, true, Int.MaxValue, false)
      $isRestarting = true
      native.restart($self)
    }

    def start(self: ActorRef[Any]): Unit = {
      val first = $behavior
      $self = self
      $behavior = Empty
      $isRestarting = false
      if ($context == null) $context = new ActorContext(self, $system)
      try {
        adopt(first)
        if (native.isSame($behavior, Empty) && Behavior.$keeps(first)) throw new IllegalArgumentException("an actor cannot start with `same` or `unhandled`")
      } catch { case error => fail(error) }
    }

    private def adopt(next: Any): Unit = if (!native.isSame(next, $behavior)) {
      val started = Behavior.$started(next, $context)
      if (Behavior.$ends(started)) {
        $afterwards = started.$afterwards
        native.stop($self)
      } else if (!Behavior.$keeps(started)) $behavior = started
    }

    private def fail(error: Throwable): Unit = {
      native.blame(error, $self, "stops")
      native.failed($self, error)
      native.stop($self)
    }

    def receive(sent: Any): Unit =
      try {
        val message = if (native.isA(sent, classOf[Adapted])) converterOf(sent)(sent.$message) else sent
        val isSignal = native.isA(message, classOf[Signal])
        native.unwrapped(message)
        val next =
          if (native.isSame(message, akka.actor.PoisonPill)) new Stopped(null)
          else if (isSignal) $behavior.$signal($context, message)
          else $behavior.$receive($context, message)
        if (!native.isSame(next, Unhandled)) {
          if (native.isSame(next, Same) || native.isSame(next, $behavior)) native.judge()
          adopt(next)
        } else if (!isSignal) native.unhandled()
        else {
          native.unhandled("stops with a DeathPactException")
          throw new DeathPactException
        }
        $restartTimeout(message)
      } catch { case error => fail(error) }

    def stopped(): Unit =
      try {
        if ($context != null) $behavior.$signal($context, PostStop)
        if ($afterwards != null) $afterwards()
      } catch { case error => native.blame(error, $self, "is stopping") }
  }

  final class ActorContext[T](self: ActorRef[T], system: akka.actor.ActorSystem) extends akka.actor.Context(self, system) {
    def system: ActorSystem[Any] = $system.toTyped
    def getSystem: ActorSystem[Any] = system
    def log: akka.event.LoggingAdapter = { $own("the context's logger"); akka.event.Logging(null) }
    def getLog: akka.event.LoggingAdapter = log
    def setLoggerName(name: Any): Unit = $own("`setLoggerName`")
    def getChild(name: String): java.util.Optional[ActorRef[Any]] = findChild(name)
    override def $spawn[U](behavior: Behavior[U], name: String): ActorRef[U] = { $own("`spawn`"); super.$spawn(behavior, name) }
    def stop(child: ActorRef[Any]): Unit = {
      $own("`stop`")
      if (!native.isChild($self, child)) throw new IllegalArgumentException("the context can stop only a child; an actor stops itself with `Behaviors.stopped`")
      native.stop(child)
    }
    def scheduleOnce(delay: Duration, target: ActorRef[Any], message: Any): akka.actor.Cancellable =
      Scheduler.$instance.scheduleOnce(delay, target, message)(null, null)
    def messageAdapter[U](convert: U => T)(implicit tag: Class[U]): ActorRef[U] = messageAdapter(tag, convert)
    def messageAdapter[U](tag: Class[U], convert: U => T): ActorRef[U] = {
      val guarded = native.guarded(convert)
      $own("`messageAdapter`").$register(tag, guarded)
      native.adapter($self, guarded, if (native.isKnown(tag)) tag else null)
    }
    /** Java's function takes the value and the exception, and Scala's a `Try`. */
    def pipeToSelf[V](future: Future[V])(convert: Function): Unit = {
      val self = $self
      val guarded = native.guarded(if (native.isJava(convert)) (outcome: Any) => if (outcome.isSuccess) convert(outcome.get, null) else convert(null, outcome.exception) else convert)
      native.future(future).onComplete((outcome: Any) => self.tell(new Adapted(outcome, guarded, null)))
    }
    def ask[R](target: ActorRef[Any], request: Function)(convert: Function)(implicit timeout: Any): Unit = pipeToSelf(target.$ask(request))(convert)
    def ask(reply: Class[Any], target: ActorRef[Any], timeout: Any, request: Function, convert: Function): Unit = pipeToSelf(target.$ask(request))(convert)
    def askWithStatus[R](target: ActorRef[Any], request: Function)(convert: Function)(implicit timeout: Any): Unit =
      pipeToSelf(target.askWithStatus(request)(null))(convert)
    def askWithStatus(reply: Class[Any], target: ActorRef[Any], timeout: Any, request: Function, convert: Function): Unit =
      pipeToSelf(target.askWithStatus(request)(null))(convert)
    def asScala = this
    def asJava = this
    def toClassic = new akka.actor.ActorContext($self, $system)
  }

  /** The system that a context gives cannot be sent to, so handing it out does not open the guardian. */
  final class ActorSystem[T](val classicSystem: akka.actor.ActorSystem, $guardian: ActorRef[T]) extends ActorRef[T] {
    override def tell(message: Any, sender: ActorRef[Any] = null): Unit = native.send($guardian, message, sender)
    override def $ask(request: Any): Future[Any] = if ($guardian == null) super.$ask(request) else $guardian.$ask(request)
    def name: String = classicSystem.name
    def scheduler: Scheduler = Scheduler.$instance
    def eventStream = classicSystem.eventStream
    def log: akka.event.LoggingAdapter = akka.event.Logging(null)
    def executionContext: ExecutionContext = ExecutionContext.global
    def deadLetters[U]: ActorRef[U] = akka.actor.Ignored
    def ignoreRef[U]: ActorRef[U] = akka.actor.Ignored
    def terminate(): Unit = classicSystem.terminate()
    def whenTerminated: Future[Any] = classicSystem.whenTerminated
    def getWhenTerminated: Future[Any] = whenTerminated
    def systemActorOf[U](behavior: Behavior[U], name: String, props: Any = null): ActorRef[U] = classicSystem.$spawn(behavior, name)
    override def toClassic = classicSystem
  }
  object ActorSystem {
    def apply[T](guardianBehavior: Behavior[T], name: String, config: Any = null, props: Any = null): ActorSystem[T] = {
      val classic = akka.actor.ActorSystem(name)
      val guardian = classic.$spawn(guardianBehavior, name)
      native.guardian(guardian)
      new ActorSystem(classic, guardian)
    }
    def create[T](guardianBehavior: Behavior[T], name: String, config: Any = null): ActorSystem[T] = apply(guardianBehavior, name)
    def wrap(classic: akka.actor.ActorSystem): ActorSystem[Any] = classic.toTyped
  }
}

package akka.actor.typed.eventstream {
  object EventStream {
    final class Publish(event: Any) { def $runOn(stream: Any): Unit = stream.publish(event) }
    final class Subscribe(tag: Any, subscriber: Any) { def $runOn(stream: Any): Unit = stream.subscribe(subscriber, tag) }
    final class Unsubscribe(subscriber: Any) { def $runOn(stream: Any): Unit = stream.unsubscribe(subscriber) }
    object Subscribe {
      def apply[E](subscriber: Any)(implicit tag: Class[E]) = new Subscribe(if (native.isKnown(tag)) tag else native.acceptedBy(subscriber), subscriber)
    }
  }
}

package akka.actor.typed.scaladsl {
  import akka.actor.typed._
  export akka.actor.typed.ActorContext
  export akka.actor.TimerScheduler

  object Behaviors {
    type Receive[T] = Behavior[T]
    def setup[T](factory: ActorContext[T] => Behavior[T]): Behavior[T] = new Deferred(native.guarded(factory))
    def same[T]: Behavior[T] = Same
    def unhandled[T]: Behavior[T] = Unhandled
    def empty[T]: Behavior[T] = Empty
    def ignore[T]: Behavior[T] = Ignoring
    def stopped[T](postStop: () => Any = null): Behavior[T] = new Stopped(postStop)
    def receive[T](onMessage: Function): Behavior[T] = new Receiving(native.guarded(onMessage), true, false)
    def receive[T](onMessage: Function, onSignal: Function): Behavior[T] = receive(onMessage).receiveSignal((pair: Any) => onSignal(pair._1, pair._2))
    def receive[T](tag: Class[T]): javadsl.ReceiveBuilder[T] = new javadsl.ReceiveBuilder
    def receiveMessage[T](onMessage: Function): Behavior[T] = new Receiving(native.guarded(onMessage), false, false)
    def receivePartial[T](onMessage: Function): Behavior[T] = new Receiving(native.guarded(onMessage), true, true)
    def receiveMessagePartial[T](onMessage: Function): Behavior[T] = new Receiving(native.guarded(onMessage), false, true)
    def receiveMessageWithSame[T](onMessage: Function): Behavior[T] = receiveMessage((message: Any) => { onMessage(message); Same })
    def receiveSignal[T](handler: Function): Behavior[T] = new Receiving(native.guarded((_: Any) => Same), false, false).receiveSignal(handler)
    def withTimers[T](factory: TimerScheduler[T] => Behavior[T]): Behavior[T] = new Providing(native.guarded(factory), null)
    def withStash[T](capacity: Int)(factory: StashBuffer[T] => Behavior[T]): Behavior[T] = new Providing(native.guarded(factory), capacity)
    def supervise[T](behavior: Behavior[T]): Supervise[T] = new Supervise(behavior)
    def monitor[T](monitor: ActorRef[T], behavior: Behavior[T]): Behavior[T] = new Monitored(behavior, monitor)
    def monitor[T](tag: Class[T], monitor: ActorRef[T], behavior: Behavior[T]): Behavior[T] = new Monitored(behavior, monitor)
    def logMessages[T](parts: Any*): Behavior[T] = parts.last
    def withMdc[T](staticMdc: Any = null, mdcForMessage: Any = null)(behavior: Behavior[T]): Behavior[T] = behavior
    def withMdc[T](tag: Class[T], staticMdc: Any, mdcForMessage: Any, behavior: Behavior[T]): Behavior[T] = behavior
  }

  /** Gives its function a stash of this capacity, or without one, the timers. */
  final class Providing[T](val $code: Any, capacity: Any) extends Behavior[T] {
    override def $start(context: ActorContext[T]) =
      Behavior.$started($code(if (capacity == null) new TimerScheduler(context.self) else new StashBuffer(context.self, capacity)), context)
  }

  final class StashBuffer[T]($self: ActorRef[T], val capacity: Int) {
    def size: Int = native.stashSize($self, this)
    def isEmpty: Boolean = size == 0
    def nonEmpty: Boolean = size != 0
    def isFull: Boolean = size >= capacity
    def stash(message: T): StashBuffer[T] = { native.onTurn($self, "the stash"); native.stash($self, this, message, capacity); this }
    def clear(): Unit = native.unstash($self, this, Int.MaxValue, false)
    def unstashAll(behavior: Behavior[T]): Behavior[T] = unstash(behavior, Int.MaxValue, null)
    def unstash(behavior: Behavior[T], numberOfMessages: Int, wrap: Any): Behavior[T] = {
      native.onTurn($self, "the stash")
      native.unstash($self, this, numberOfMessages, true, if (wrap == null) null else native.guarded(wrap))
      behavior
    }
  }
  class StashOverflowException(message: Any) extends RuntimeException(message)

  abstract class AbstractBehavior[T](protected val context: ActorContext[T]) extends Behavior[T] {
    def onMessage(message: T): Behavior[T]
    def onSignal: Function = scala.runtime.Nowhere
    override def $receive(context: ActorContext[T], message: Any) = onMessage(message)
    override def $signal(context: ActorContext[T], signal: Any) = Behavior.$orUnhandled(native.attempt(onSignal, signal))
  }
}

package akka.actor.typed.javadsl {
  import akka.actor.typed._
  import scala.concurrent._
  export akka.actor.typed.ActorContext
  export akka.actor.TimerScheduler
  export akka.actor.typed.scaladsl.{Behaviors, StashBuffer, StashOverflowException}
  export akka.actor.typed.javadsl.{ReceiveBuilder => BehaviorBuilder}

  final class Receive[T](val $code: Any, $signals: Any) extends Behavior[T] {
    override def $receive(context: ActorContext[T], message: Any) = Behavior.$orUnhandled(native.attempt($code, message))
    override def $signal(context: ActorContext[T], signal: Any) = Behavior.$orUnhandled(native.attempt($signals, signal))
  }

  final class ReceiveBuilder[T] {
    private val $messages = new akka.japi.pf.ReceiveBuilder
    private val $signals = new akka.japi.pf.ReceiveBuilder
    def onMessage(tag: Class[Any], handler: Any) = { $messages.$add(tag, null, null, handler); this }
    def onMessage(tag: Class[Any], guard: Any, handler: Any) = { $messages.$add(tag, null, guard, handler); this }
    def onMessageUnchecked(tag: Class[Any], handler: Any) = onMessage(tag, handler)
    def onMessageEquals(value: Any, handler: Any) = { $messages.$add(null, value, null, (_: Any) => handler()); this }
    def onAnyMessage(handler: Any) = { $messages.$add(null, null, null, handler); this }
    def onSignal(tag: Class[Any], handler: Any) = { $signals.$add(tag, null, null, handler); this }
    def onSignal(tag: Class[Any], guard: Any, handler: Any) = { $signals.$add(tag, null, guard, handler); this }
    def onSignalEquals(value: Any, handler: Any) = { $signals.$add(null, value, null, (_: Any) => handler()); this }
    def build(): Receive[T] = new Receive($messages.build(), $signals.build())
  }
  object ReceiveBuilder { def create[T]() = new ReceiveBuilder }

  abstract class AbstractBehavior[T]($context: ActorContext[T]) extends Behavior[T] {
    private var $built: Any = null
    def createReceive(): Receive[T]
    def getContext(): ActorContext[T] = $context
    def newReceiveBuilder(): ReceiveBuilder[T] = new ReceiveBuilder
    private def built = {
      if ($built == null) $built = Behavior.$started(createReceive(), $context)
      $built
    }
    override def $start(context: ActorContext[T]) = this
    override def $receive(context: ActorContext[T], message: Any) = built.$receive(context, message)
    override def $signal(context: ActorContext[T], signal: Any) = built.$signal(context, signal)
  }

  abstract class AbstractOnMessageBehavior[T]($context: ActorContext[T]) extends Behavior[T] {
    def getContext(): ActorContext[T] = $context
    def onMessage(message: T): Behavior[T]
    def onSignal(signal: Signal): Behavior[T] = Unhandled
    override def $receive(context: ActorContext[T], message: Any) = onMessage(message)
    override def $signal(context: ActorContext[T], signal: Any) = onSignal(signal)
  }

  object AskPattern {
    def ask[R](target: ActorRef[Any], request: Function, timeout: Any, scheduler: Any): Future[R] = target.$ask(request)
    def askWithStatus[R](target: ActorRef[Any], request: Function, timeout: Any, scheduler: Any): Future[R] = target.askWithStatus(request)(null)
  }

  object Adapter {
    def toClassic(value: Any) = value.toClassic
    def toTyped(value: Any) = value.toTyped
    def spawn[T](factory: Any, behavior: Behavior[T], name: String, props: Any = null): ActorRef[T] = factory.$spawn(behavior, name)
    def spawnAnonymous[T](factory: Any, behavior: Behavior[T], props: Any = null): ActorRef[T] = factory.$spawn(behavior, null)
    def actorOf(context: Any, props: Any, name: String = null) = context.actorOf(props, name)
    def watch(context: Any, actor: Any): Unit = context.watch(actor)
    def stop(context: Any, actor: Any): Unit = native.stop(actor)
  }
}

package akka.persistence.typed.javadsl {
  import akka.actor.typed._

  /** Its handlers are run by persistence, which is an open environment. */
  abstract class EventSourcedBehavior[C, E, S](id: Any, strategy: Any = null) extends Behavior[C] {
    override def $start(context: ActorContext[C]) = {
      native.escape(this.commandHandler(), this.eventHandler())
      Unread
    }
  }
  export akka.persistence.typed.javadsl.{EventSourcedBehavior => EventSourcedBehaviorWithEnforcedReplies}
}
