// Classic persistent actors, whose journal is an open environment.

package akka.persistence {
  import akka.actor._

  sealed abstract class RecoveryCompleted extends Internal
  case object RecoveryCompleted extends RecoveryCompleted { def getInstance() = this }

  /** A stop overtakes the answer of the journal. */
  final class Writes($earlier: Writes, $handler: () => Any) {
    def $run(self: ActorRef): Unit = {
      if ($earlier != null) $earlier.$run(self)
      if (!native.mustStop(self)) $handler()
    }
  }

  /** The journal is an open environment: it replays any events, and every write succeeds. */
  trait PersistentActor extends Actor with Stash {
    /** The handlers of the writes. They run when the command has been handled, and before the next one is. */
    private var $written: Writes = null
    def receiveCommand: Function
    def receiveRecover: Function
    def receive: Function = receiveCommand
    override def aroundPreStart(): Unit = { preStart(); recover() }
    override def aroundPostRestart(reason: Throwable): Unit = { postRestart(reason); recover() }
    override def aroundPreRestart(reason: Throwable, message: Option[Any]): Unit = {
      native.unstash(self, Int.MaxValue)
      super.aroundPreRestart(reason, message)
    }
    override def aroundReceive(behavior: Function, message: Any): Unit = {
      super.aroundReceive(behavior, message)
      runHandlers()
    }
    private def recover(): Unit = {
      native.assume("a journal is an open environment: it may have any events, and takes every write")
      val handler = receiveRecover
      while ({ native.checkpoint(); native.unknown() }) native.attempt(handler, native.unknown())
      native.attempt(handler, RecoveryCompleted)
      runHandlers()
    }
    private def runHandlers(): Unit =
      while ($written != null) {
        val due = $written
        $written = null
        due.$run(self)
      }
    def persist(event: Any)(handler: Any): Unit = {
      native.effect()
      $written = new Writes($written, () => handler(event))
    }
    def persistAll(events: Iterable[Any])(handler: Any): Unit = persist(events)((all: Any) => all.foreach(handler))
    def defer(event: Any)(handler: Any): Unit = if ($written == null) handler(event) else persist(event)(handler)
    private def assumePrompt(): Unit = native.assume("the handler of an asynchronous write runs before the next command")
    def persistAsync(event: Any)(handler: Any): Unit = { assumePrompt(); persist(event)(handler) }
    def persistAllAsync(events: Iterable[Any])(handler: Any): Unit = { assumePrompt(); persistAll(events)(handler) }
    def deferAsync(event: Any)(handler: Any): Unit = defer(event)(handler)
    def saveSnapshot(snapshot: Any): Unit = native.escape(self)
    def deleteSnapshot(sequenceNr: Any): Unit = native.escape(self)
    def deleteSnapshots(criteria: Any): Unit = native.escape(self)
    def deleteMessages(toSequenceNr: Any): Unit = native.escape(self)
  }
  abstract class AbstractPersistentActor extends AbstractActor with PersistentActor {
    def createReceiveRecover(): Function
    def receiveRecover: Function = createReceiveRecover()
    def receiveCommand: Function = createReceive()
  }
  abstract class AbstractPersistentActorWithTimers extends AbstractPersistentActor with Timers
}
