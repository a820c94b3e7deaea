// Persistent actors, whose journal is an open environment.

package akka.persistence {
  import akka.actor._

  sealed abstract class RecoveryCompleted extends Internal
  case object RecoveryCompleted extends RecoveryCompleted { def getInstance() = this }

  /** The journal is an open environment: it replays any events, and every write succeeds at once. */
  trait PersistentActor extends Actor with Stash {
    def receiveCommand: Function
    def receiveRecover: Function
    def receive: Function = receiveCommand
    override def aroundPreStart(): Unit = {
      native.assume("a journal is an open environment: it may have any events, and takes every write")
      preStart()
      val recover = receiveRecover
      while ({ native.checkpoint(); native.unknown() }) native.attempt(recover, native.unknown())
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
