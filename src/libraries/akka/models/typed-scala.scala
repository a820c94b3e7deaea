// The Scala DSL of typed actors. The Java one shares its `Behaviors` and its stash.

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
    def receive[T](onMessage: Function, onSignal: Function): Behavior[T] =
      receive(onMessage).receiveSignal((pair: Any) => onSignal(pair._1, pair._2))
    def receive[T](tag: Class[T]): javadsl.BehaviorBuilder[T] = new javadsl.BehaviorBuilder
    def receiveMessage[T](onMessage: Function): Behavior[T] = new Receiving(native.guarded(onMessage), false, false)
    def receivePartial[T](onMessage: Function): Behavior[T] = new Receiving(native.guarded(onMessage), true, true)
    def receiveMessagePartial[T](onMessage: Function): Behavior[T] =
      new Receiving(native.guarded(onMessage), false, true)
    def receiveMessageWithSame[T](onMessage: Function): Behavior[T] =
      receiveMessage((message: Any) => { onMessage(message); Same })
    def receiveSignal[T](handler: Function): Behavior[T] =
      new Receiving(native.guarded((_: Any) => Same), false, false).receiveSignal(handler)
    def withTimers[T](factory: TimerScheduler[T] => Behavior[T]): Behavior[T] =
      new Providing(native.guarded(factory), null)
    def withStash[T](capacity: Int)(factory: StashBuffer[T] => Behavior[T]): Behavior[T] =
      new Providing(native.guarded(factory), capacity)
    def supervise[T](behavior: Behavior[T]): Supervise[T] = new Supervise(behavior)
    def monitor[T](monitor: ActorRef[T], behavior: Behavior[T]): Behavior[T] =
      new Intercepting(new Monitor(monitor), behavior)
    def monitor[T](tag: Class[T], monitor: ActorRef[T], behavior: Behavior[T]): Behavior[T] =
      new Intercepting(new Monitor(monitor), behavior)
    def logMessages[T](parts: Any*): Behavior[T] = parts.last
    def withMdc[T](staticMdc: Any = null, mdcForMessage: Any = null)(behavior: Behavior[T]): Behavior[T] = behavior
    def withMdc[T](tag: Class[T], staticMdc: Any, mdcForMessage: Any, behavior: Behavior[T]): Behavior[T] = behavior
  }

  /** Gives its function a stash of this capacity, or without one, the timers. */
  final class Providing[T](val $code: Any, capacity: Any) extends Behavior[T] {
    override def $start(context: ActorContext[T]) =
      Behavior.$started($code(if (capacity == null) new TimerScheduler(context.self) else new StashBuffer(context.self,
        capacity)), context)
  }

  final class StashBuffer[T]($self: ActorRef[T], val capacity: Int) {
    def size: Int = native.stashSize($self, this)
    def isEmpty: Boolean = size == 0
    def nonEmpty: Boolean = size != 0
    def isFull: Boolean = size >= capacity
    def stash(message: T): StashBuffer[T] = {
      native.onTurn($self, "the stash")
      native.stash($self, this, message, capacity)
      this
    }
    private def messages = new Seq(native.stashed($self, this))
    def head: T = messages.head
    def foreach(f: T => Any): Unit = messages.foreach(f)
    def forEach(f: T => Any): Unit = messages.foreach(f)
    def exists(test: T => Boolean): Boolean = messages.exists(test)
    def anyMatch(test: T => Boolean): Boolean = messages.exists(test)
    def contains(message: Any): Boolean = messages.contains(message)
    def clear(): Unit = native.clearStash($self, this)
    def unstashAll(behavior: Behavior[T]): Behavior[T] = unstash(behavior, Int.MaxValue, null)
    /** The messages are handled before it returns. */
    def unstash(behavior: Behavior[T], numberOfMessages: Int, wrap: Any): Behavior[T] = {
      native.onTurn($self, "the stash")
      val batch = native.beginBatch($self, this, numberOfMessages)
      if (batch == null) behavior
      else native.cellOf($self).$unstash(behavior, batch, if (wrap == null) null else native.guarded(wrap))
    }
  }
  class StashOverflowException(message: Any) extends RuntimeException(message)

  abstract class AbstractBehavior[T](protected val context: ActorContext[T]) extends Behavior[T] {
    def onMessage(message: T): Behavior[T]
    def onSignal: Function = scala.runtime.Nowhere
    override def $receive(running: ActorContext[T], message: Any) = {
      running.$checkIs(context)
      onMessage(message)
    }
    override def $signal(context: ActorContext[T], signal: Any) = Behavior.$onSignal(onSignal, signal, signal)
  }
}
