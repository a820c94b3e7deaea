// What runs a typed actor, with its context and its system.

package akka.actor.typed {
  import scala.concurrent._
  import scala.concurrent.duration._

  final class Conversion(val $type: Any, val $convert: Any, val $next: Conversion)

  final class TypedCell(var $behavior: Any, $system: akka.actor.ActorSystem) extends akka.actor.Cell {
    private var $context: ActorContext[Any] = null
    private var $conversions: Conversion = null
    private var $afterwards: Any = null
    var $isRestarting = false
    var $isSupervised = false

    /** An actor has one adapter for each class, and a new one takes the place of the old. */
    def $register(tag: Any, convert: Any): Unit =
      if (native.isKnown(tag)) $conversions = new Conversion(tag, convert, without($conversions, tag))
    private def without(all: Conversion, tag: Any): Conversion =
      if (all == null) null else if (all.$type eq tag) all.$next
      else new Conversion(all.$type, all.$convert, without(all.$next, tag))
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
        become(Behavior.$started(first, $context))
        if (native.isSame($behavior, Empty) && Behavior.$keeps(first))
          throw new IllegalArgumentException("an actor cannot start with `same` or `unhandled`")
      } catch { case error => fail(error) }
    }

    private def become(started: Any): Unit =
      if (Behavior.$ends(started)) {
        $afterwards = started.$afterwards
        native.stop($self)
      } else if (!Behavior.$keeps(started)) $behavior = started

    private def fail(error: Throwable): Unit = {
      native.blame(error, $self, "stops")
      native.failed($self, error)
      native.orphan($self)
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
          val started = if (native.isSame(next, $behavior)) Same else Behavior.$started(next, $context)
          native.judge(if (native.isSame(started, Same)) $behavior else started, $behavior)
          become(started)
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

  final class ActorContext[T](self: ActorRef[T], system: akka.actor.ActorSystem)
      extends akka.actor.Context(self, system) {
    def system: ActorSystem[Any] = $system.toTyped
    def getSystem: ActorSystem[Any] = system
    def log: akka.event.LoggingAdapter = { $own("the context's logger"); akka.event.Logging(null) }
    def getLog: akka.event.LoggingAdapter = log
    def setLoggerName(name: Any): Unit = $own("`setLoggerName`")
    def getChild(name: String): java.util.Optional[ActorRef[Any]] = findChild(name)
    override def $spawn[U](behavior: Behavior[U], name: String): ActorRef[U] = {
      $own("`spawn`")
      super.$spawn(behavior, name)
    }
    def stop(child: ActorRef[Any]): Unit = {
      $own("`stop`")
      if (!native.isChild($self, child))
        throw new IllegalArgumentException(
          "the context can stop only a child; an actor stops itself with `Behaviors.stopped`")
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
      val guarded =
        native.guarded(if (native.isJava(convert)) (outcome: Any) =>
          if (outcome.isSuccess) convert(outcome.get, null) else convert(null, outcome.exception) else convert)
      native.future(future).onComplete((outcome: Any) => self.tell(new Adapted(outcome, guarded, null)))
    }
    def ask[R](target: ActorRef[Any], request: Function)(convert: Function)(implicit timeout: Any): Unit =
      pipeToSelf(target.$ask(request))(convert)
    def ask(reply: Class[Any], target: ActorRef[Any], timeout: Any, request: Function, convert: Function): Unit =
      pipeToSelf(target.$ask(request))(convert)
    def askWithStatus[R](target: ActorRef[Any], request: Function)(convert: Function)(implicit timeout: Any): Unit =
      pipeToSelf(target.askWithStatus(request)(null))(convert)
    def askWithStatus(reply: Class[Any], target: ActorRef[Any], timeout: Any, request: Function,
      convert: Function): Unit =
      pipeToSelf(target.askWithStatus(request)(null))(convert)
    def asScala = this
    def asJava = this
    def toClassic = new akka.actor.ActorContext($self, $system)
  }

  /** The system that a context gives cannot be sent to, so handing it out does not open the guardian. */
  final class ActorSystem[T](val classicSystem: akka.actor.ActorSystem, $guardian: ActorRef[T]) extends ActorRef[T] {
    override def tell(message: Any, sender: ActorRef[Any] = null): Unit = native.send($guardian, message, sender)
    override def $ask(request: Any): Future[Any] =
      if ($guardian == null) super.$ask(request) else $guardian.$ask(request)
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
    def systemActorOf[U](behavior: Behavior[U], name: String, props: Any = null): ActorRef[U] =
      classicSystem.$spawn(behavior, name)
    override def toClassic = classicSystem
  }
  object ActorSystem {
    def apply[T](guardianBehavior: Behavior[T], name: String, config: Any = null, props: Any = null): ActorSystem[T] = {
      val classic = akka.actor.ActorSystem(name)
      val guardian = classic.$spawn(guardianBehavior, name)
      native.guardian(guardian)
      new ActorSystem(classic, guardian)
    }
    def create[T](guardianBehavior: Behavior[T], name: String, config: Any = null): ActorSystem[T] =
      apply(guardianBehavior, name)
    def wrap(classic: akka.actor.ActorSystem): ActorSystem[Any] = classic.toTyped
  }
}

package akka.actor.typed.eventstream {
  object EventStream {
    final class Publish(event: Any) { def $runOn(stream: Any): Unit = stream.publish(event) }
    final class Subscribe(tag: Any,
      subscriber: Any) { def $runOn(stream: Any): Unit = stream.subscribe(subscriber, tag) }
    final class Unsubscribe(subscriber: Any) { def $runOn(stream: Any): Unit = stream.unsubscribe(subscriber) }
    object Subscribe {
      def apply[E](subscriber: Any)(implicit tag: Class[E]) =
        new Subscribe(if (native.isKnown(tag)) tag else native.acceptedBy(subscriber), subscriber)
    }
  }
}
