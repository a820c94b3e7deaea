// What runs a typed actor: its behavior, its adapters, and the messages that it unstashes.

package akka.actor.typed {
  import scala.concurrent.duration._
  import akka.actor.{SupervisorStrategy => ClassicStrategy}

  /** Without a class, it is told from others by the place where it is registered. */
  final class Conversion(val $type: Any, val $convert: Any, val $next: Conversion) {
    def $isFor(tag: Any, convert: Any): Boolean =
      native.isSame($type, tag) && (tag != null || native.isFromOnePlace($convert, convert))
    def $without(tag: Any, convert: Any): Conversion =
      if ($isFor(tag, convert)) $next
      else new Conversion($type, $convert, if ($next == null) null else $next.$without(tag, convert))
    /** The newest one whose class the message has. */
    def $converterOf(sent: Adapted): Any =
      if ($isFor(sent.$type, sent.$convert) || mayTake(sent) && $type.isInstance(sent.$message)) $convert
      else if ($next == null) sent.$convert
      else $next.$converterOf(sent)
    private def mayTake(sent: Adapted): Boolean =
      $type != null && (native.isKnown(sent.$message) ||
        sent.$type != null && ($type.isAssignableFrom(sent.$type) || sent.$type.isAssignableFrom($type)))
  }

  /** The behavior that an `unstash` has got to, and the error that has ended it if one has. */
  final class Unstashing(var $behavior: Any, val $outer: Unstashing) { var $error: Any = null }

  /** `$props` is the first behavior, which is kept if a classic actor above it may order a restart. */
  final class TypedCell(var $behavior: Any, system: akka.actor.ActorSystem, val $props: Any = null)
      extends akka.actor.Cell(system) {
    private var $context: ActorContext[Any] = null
    private var $conversions: Conversion = null
    private var $afterwards: Any = null
    /** The supervisor, or the cause of the parent's order, that the next start is for. */
    private var $supervisor: Supervisor = null
    private var $failure: Any = null
    private var $unstashing: Unstashing = null
    private var $interrupted: Unstashing = null
    /** Of a persistent behavior: gives the state of its last write, which a restart recovers. */
    var $persisted: Any = null

    /** An actor has one adapter for each class, and a new one takes the place of the old. */
    def $register(tag: Any, convert: Any): Unit = {
      val others = if ($conversions == null) null else $conversions.$without(tag, convert)
      if (others != null && (tag == null || others.$type == null))
        native.assume("message adapters whose class is not written are for different classes")
      $conversions = new Conversion(tag, convert, others)
    }

    def start(self: ActorRef[Any]): Unit = {
      val supervisor = $supervisor
      $self = self
      $supervisor = null
      if ($context == null) $context = new ActorContext(self, $system)
      try if (supervisor == null) begin() else handle(new RestartDue(supervisor))
      catch { case error => $fail(error, error) }
      native.sweepStash(self)
      $armTimeout(true)
    }

    /** A guardian that starts with `same` is left with a behavior that handles nothing. */
    private def begin(): Unit = {
      val (first, failure) = ($behavior, $failure)
      val survivors = if (native.isSame(failure, null)) null else native.dependents($self)
      $behavior = Empty
      $failure = null
      val started = Behavior.$started(first, $context)
      if (native.isA(started, classOf[Failed])) $stopForFailure()
      else become(if (native.isGuardian($self)) started else Behavior.$asInitial(started))
      if (survivors != null) $restartAll(survivors, failure)
    }

    private def become(next: Any): Unit =
      if (native.isA(next, classOf[Failed])) $fail(null, next.$cause)
      else if (Behavior.$ends(next)) {
        $afterwards = next.$afterwards
        native.stop($self)
      } else if (!Behavior.$keeps(next)) $behavior = next

    def $deliver(sent: Any): Unit =
      if (native.isSame(sent, akka.actor.ReceiveTimeout)) timeOut()
      else if (!native.isA(sent, classOf[Adapted])) handle(sent)
      else {
        val convert = if (sent.$isRegistered && $conversions != null) $conversions.$converterOf(sent) else sent.$convert
        val message = try convert(sent.$message) catch { case error => MessageAdaptionFailure(error) }
        if (!native.isSame(message, null)) handle(message)
      }

    private def timeOut(): Unit =
      if ($timeoutMessage == null) native.assume("a typed actor gets no receive timeout after it has cancelled that")
      else {
        native.timesOutWith($self, $timeoutMessage.$value, $timeoutMessage)
        handle($timeoutMessage.$value)
      }

    private def handle(message: Any): Unit = {
      become(interpret($behavior, message))
      $interrupted = null
    }

    private def interpret(behavior: Any, message: Any): Any = {
      val isSignal = native.isA(message, classOf[Signal])
      native.unwrapped(message)
      val next =
        if (isSignal) Behavior.$signalled(behavior, $context, message)
        else Behavior.$received(behavior, $context, message)
      if (!native.isSame(next, Unhandled)) native.checkCatchAll(if (native.isSame(next, Same)) behavior else next, behavior)
      else if (!isSignal) {
        native.unhandled()
        $system.eventStream.$unhandled(message, akka.actor.NoSender, $self)
      } else if (native.isA(message, classOf[MessageAdaptionFailure]))
        native.blame(message.exception, $self, "drops the message")
      next
    }

    /** Each message is handled in a step of its own, so that the paths through one meet before the next. */
    def $unstash(first: Any, batch: Any, wrap: Any): Any = {
      val started = Behavior.$started(first, $context)
      if (native.isSame(started, Unhandled))
        throw new IllegalArgumentException("messages cannot be unstashed to `unhandled`")
      val current = if ($unstashing == null) $behavior else $unstashing.$behavior
      $unstashing = new Unstashing(if (native.isSame(started, Same)) current else started, $unstashing)
      try
        while (!Behavior.$ends($unstashing.$behavior) && $supervisor == null && native.hasNext(batch)) {
          native.pause()
          val message = native.takeNext(batch)
          val next = interpret($unstashing.$behavior, if (wrap == null) message else wrap(message))
          if (!Behavior.$keeps(next)) $unstashing.$behavior = next
        }
      catch {
        case error =>
          $interrupted = $unstashing
          $interrupted.$error = error
          $unstashing = $unstashing.$outer
          native.endBatch(batch, true)
          throw error
      }
      val last = $unstashing.$behavior
      $unstashing = $unstashing.$outer
      if ($supervisor != null) native.postponeBatch(batch, wrap)
      native.endBatch(batch, false)
      last
    }

    /** The behavior that was handling an unstashed message when the error was thrown, or null. */
    def $reachedBefore(error: Throwable): Any =
      if ($interrupted != null && native.isSame($interrupted.$error, error)) $interrupted.$behavior else null

    def $restartBy(supervisor: Supervisor, pause: Duration): Unit = {
      $supervisor = supervisor
      native.restart($self, if (native.isSame(pause, null)) null else native.pauseFor(pause.toMillis))
    }

    def $fateFor(cause: Throwable): ClassicStrategy.Directive = ClassicStrategy.Stop

    /** A classic parent hears only of a `Kill`. On any other failure its typed child stops by itself. */
    override def $fail(error: Throwable, cause: Throwable): Unit = {
      val reached = $reachedBefore(cause)
      if (reached != null) $behavior = reached
      $interrupted = null
      if (!native.isSame(error, null)) native.blame(error, $self, "stops")
      val supervisor = native.supervisorOf($self)
      val isReported =
        supervisor == "typed" || supervisor == "own" && native.isA(cause, classOf[akka.actor.ActorKilledException])
      if (!isReported || !native.suspend($self, new akka.actor.ChildFailure($self, cause))) $stopForFailure()
    }

    def $supervise(child: ActorRef[Any], cause: Throwable): Unit = {
      native.noteFailure($self, child, cause)
      if (!native.isTyped(child)) ClassicStrategy.$ofTypedParent.$handle($self, child, cause)
      else { native.orphan(child); native.stop(child) }
    }

    def $resume(): Unit = native.resume($self)

    /** On the order of a classic parent. Its children are not stopped. */
    def $recreate(cause: Throwable): Unit = {
      native.cancelTimers($self)
      try $behavior.$signal($context, PreRestart)
      catch { case error => native.blame(error, $self, "is restarting") }
      $behavior = $props
      $conversions = null
      $failure = cause
      native.restart($self)
    }

    def stopped(): Unit =
      try {
        if ($context != null) $behavior.$signal($context, PostStop)
        if ($afterwards != null) $afterwards()
      } catch { case error => native.blame(error, $self, "is stopping") }
  }
}
