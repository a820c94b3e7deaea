// The context of a typed actor, and its system.

package akka.actor.typed {
  import scala.concurrent._
  import scala.concurrent.duration._

  final class ActorContext[T](self: ActorRef[T], system: akka.actor.ActorSystem)
      extends akka.actor.Context(self, system) {
    def system: ActorSystem[Any] = $system.toTyped
    def getSystem: ActorSystem[Any] = system
    def log: akka.event.LoggingAdapter = { $own("the context's logger"); akka.event.Logging(null) }
    def getLog: akka.event.LoggingAdapter = log
    def setLoggerName(name: Any): Unit = $own("`setLoggerName`")
    def getChild(name: String): java.util.Optional[ActorRef[Any]] = findChild(name)
    override def $admit(): Unit = $own("`spawn`")
    def $checkIs(other: ActorContext[T]): Unit =
      if (native.isA(other, classOf[ActorContext[T]]) && !native.isSame(other.self, $self))
        throw new IllegalStateException("an AbstractBehavior is made with the context of another actor")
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
      val known = if (native.isKnown(tag)) tag else null
      $own("`messageAdapter`").$register(known, guarded)
      native.adapter($self, guarded, known)
    }
    /** Java's function takes the value and the exception, and Scala's a `Try`. */
    def pipeToSelf[V](future: Future[V])(convert: Function): Unit = {
      val self = $self
      val guarded =
        native.guarded(if (native.isJava(convert)) (outcome: Any) =>
          if (outcome.isSuccess) convert(outcome.get, null) else convert(null, outcome.exception) else convert)
      native.future(future).onComplete((outcome: Any) => self.tell(new Adapted(outcome, guarded, null, false)))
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
    def eventStream: ActorRef[Any] = new eventstream.StreamReference(classicSystem)
    def log: akka.event.LoggingAdapter = akka.event.Logging(null)
    def executionContext: ExecutionContext = ExecutionContext.global
    def deadLetters[U]: ActorRef[U] = akka.actor.DeadLetters
    def ignoreRef[U]: ActorRef[U] = akka.actor.Ignored
    def terminate(): Unit = classicSystem.terminate()
    def whenTerminated: Future[Any] = classicSystem.whenTerminated
    def getWhenTerminated: Future[Any] = whenTerminated
    def systemActorOf[U](behavior: Behavior[U], name: String, props: Any = null): ActorRef[U] =
      classicSystem.$create(behavior, name)
    override def toClassic = classicSystem
  }
  object ActorSystem {
    def apply[T](guardianBehavior: Behavior[T], name: String, config: Any = null, props: Any = null): ActorSystem[T] = {
      val classic = akka.actor.ActorSystem.$named(name, true)
      val guardian = classic.$create(Behavior.$asInitial(guardianBehavior), name)
      native.guardian(guardian)
      new ActorSystem(classic, guardian)
    }
    def create[T](guardianBehavior: Behavior[T], name: String, config: Any = null): ActorSystem[T] =
      apply(guardianBehavior, name)
    def wrap(classic: akka.actor.ActorSystem): ActorSystem[Any] = classic.toTyped
  }
}
