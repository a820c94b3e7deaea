// Asks, pipes and replies with a status.

package akka.pattern {
  import akka.actor._
  import scala.concurrent._
  import scala.concurrent.duration._
  export akka.pattern.{Patterns => PatternsCS}

  class AskTimeoutException(message: Any = null) extends java.util.concurrent.TimeoutException(message)

  def ask(target: ActorRef): ActorRef = target
  def ask(target: ActorRef, message: Any, sender: Any = null)(implicit timeout: Any): Future[Any] = target.$ask(message)
  def pipe[A](future: Future[A])(implicit executor: Any): Future[A] = future
  def after[A](delay: Duration, using: Any = null)(body: => Future[A])(implicit executor: Any): Future[A] =
    Patterns.after(delay, null, null, () => body)
  def retry[A](attempt: () => Future[A], attempts: Int, pauses: Any*): Future[A] =
    Patterns.retry(attempt, attempts, pauses: _*)
  def gracefulStop(target: ActorRef, timeout: Any, message: Any = PoisonPill): Future[Boolean] =
    Patterns.gracefulStop(target, timeout, message)

  /** Akka adds these to a future by an implicit conversion. */
  trait Pipeable[A] extends Handle {
    def pipeTo(target: ActorRef)(implicit sender: ActorRef = null): Future[A] = {
      this.onComplete((outcome: Any) =>
        target.tell(if (outcome.isSuccess) outcome.get else Status.Failure(outcome.exception), sender))
      this
    }
    def pipeToSelection(target: ActorRef): Future[A] = pipeTo(target)(null)
    def to(target: ActorRef, sender: ActorRef = null): Future[A] = pipeTo(target)(sender)
  }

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
    /** The attempts come after the first call. Others may run between two of them, which stands for any pause. */
    def retry[A](attempt: () => Future[A], attempts: Int, pauses: Any*): Future[A] =
      if (native.isKnown(attempts) && attempts.isInstanceOf[Int])
        Future.fromTry(scala.util.Try.$catch(attempt)).flatten.recoverWith {
          case _ if attempts > 0 => retry(attempt, attempts - 1)
        }
      else { native.escape(attempt, attempts); native.outsideFuture(false) }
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
    def error[A](cause: Any): StatusReply[A] =
      new StatusReply(scala.util.Failure(if (cause.isInstanceOf[String]) new ErrorMessage(cause) else cause))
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
