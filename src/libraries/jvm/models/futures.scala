// Scala's futures and promises.

package scala.concurrent {
  import scala.util._
  import java.util.concurrent._
  export java.util.concurrent.TimeoutException

  /** One class serves as `Future`, `Promise` and `CompletableFuture`. It inherits Java's methods and Akka's. */
  final class Future[A] extends Stage[A] with Handle with akka.pattern.Pipeable[A] {
    /** Calls the function on another thread, with the `Try`. */
    def onComplete(f: Try[A] => Any): Unit = {
      val source = native.future(this)
      native.whenComplete(source, () => f(native.outcome(source)))
    }
    def $settle(outcome: Try[Any]): Boolean =
      if (outcome.isSuccess) native.complete(this, true, outcome.get)
      else native.complete(this, false, outcome.exception)
    def $follow(other: Future[Any]): Unit = other.onComplete((outcome: Any) => $settle(outcome))
    def transform[B](f: Try[A] => Try[B]): Future[B] = {
      val result = native.promise(false)
      onComplete((outcome: Any) => result.$settle(Try.$catch(() => f(outcome)).flatten))
      result
    }
    def transform[B](success: A => B, failure: Throwable => Throwable): Future[B] =
      transform((outcome: Any) => if (outcome.isSuccess) outcome.map(success) else Failure(failure(outcome.exception)))
    def transformWith[B](f: Try[A] => Future[B]): Future[B] = {
      val result = native.promise(false)
      onComplete((outcome: Any) => {
        val next = Try.$catch(() => f(outcome))
        if (next.isSuccess) result.$follow(next.get) else result.$settle(next)
      })
      result
    }
    def foreach(f: A => Any): Unit = onComplete((outcome: Any) => outcome.foreach(f))
    def onSuccess(cases: A => Any): Unit = foreach(cases.lift)
    def onFailure(cases: Throwable => Any): Unit =
      onComplete((outcome: Any) => if (outcome.isFailure) cases.lift(outcome.exception))
    def map[B](f: A => B): Future[B] = transform((outcome: Any) => outcome.map(f))
    def flatMap[B](f: A => Future[B]): Future[B] =
      transformWith((outcome: Any) => if (outcome.isSuccess) f(outcome.get) else Future.fromTry(outcome))
    def flatten: Future[Any] = flatMap((inner: Any) => inner)
    def filter(test: A => Boolean): Future[A] = transform((outcome: Any) => outcome.filter(test))
    def withFilter(test: A => Boolean): Future[A] = filter(test)
    def collect[B](cases: A => B): Future[B] = map((value: Any) => cases.lift(value).get)
    def recover(cases: Throwable => A): Future[A] = transform((outcome: Any) => outcome.recover(cases))
    def recoverWith(cases: Throwable => Future[A]): Future[A] =
      transformWith((outcome: Any) =>
        if (outcome.isSuccess) Future.fromTry(outcome)
        else cases.applyOrElse(outcome.exception, (_: Any) => Future.fromTry(outcome)))
    def fallbackTo(other: Future[A]): Future[A] = recoverWith((_: Any) => other)
    def failed: Future[Throwable] = transform((outcome: Any) => outcome.failed)
    def andThen(cases: Try[A] => Any): Future[A] =
      transform((outcome: Any) => { Try.$catch(() => cases.lift(outcome)); outcome })
    def zip[B](other: Future[B]): Future[(A, B)] = flatMap((a: Any) => other.map((b: Any) => (a, b)))
    def zipWith(other: Future[Any])(f: Any): Future[Any] = zip(other).map((pair: Any) => f(pair._1, pair._2))
    def mapTo[B](implicit tag: Class[B]): Future[B] = map((value: Any) => tag.cast(value))
    def value: Option[Try[A]] = Option(native.outcome(this))
    def isCompleted: Boolean = native.outcome(this) != null
    def asJava: Future[A] = this
    def asScala: Future[A] = this
    def toJava: Future[A] = this
    def toScala: Future[A] = this

    def future: Future[A] = this
    def tryComplete(outcome: Try[A]): Boolean = $settle(outcome)
    def trySuccess(value: A): Boolean = native.complete(this, true, value)
    def tryFailure(error: Throwable): Boolean = native.complete(this, false, error)
    def $once(isFirst: Boolean): Future[A] =
      if (isFirst) this else throw new IllegalStateException("the promise is completed twice")
    def success(value: A): Future[A] = $once(trySuccess(value))
    def failure(error: Throwable): Future[A] = $once(tryFailure(error))
    def completeWith(other: Future[A]): Future[A] = { $follow(other); this }
  }
  object Future {
    def apply[A](body: => A): Future[A] = $async(() => body)
    def $async[A](body: () => A): Future[A] = {
      val result = native.promise(false)
      native.launch(() => result.$settle(Try.$catch(body)))
      result
    }
    def fromTry[A](outcome: Try[A]): Future[A] =
      if (outcome.isSuccess) successful(outcome.get) else failed(outcome.exception)
    def successful[A](value: A): Future[A] = native.completed(true, value)
    def failed[A](error: Throwable): Future[A] = native.completed(false, error)
    def unit: Future[Unit] = successful(())
    def never: Future[Any] = native.promise(false)
    def sequence[A](futures: Iterable[Future[A]]): Future[Seq[A]] =
      if (native.isVague(futures)) { native.abandon(futures); native.outsideFuture(false) }
      else futures.foldLeft(successful(Nil))((all: Any, next: Any) =>
        all.zipWith(next)((items: Any, item: Any) => items :+ item))
    def traverse[A, B](items: Iterable[A])(f: A => Future[B]): Future[Seq[B]] = sequence(items.toList.map(f))
    def firstCompletedOf[A](futures: Iterable[Future[A]]): Future[A] = {
      val result = native.promise(true)
      futures.foreach((future: Future[A]) => result.$follow(future))
      result
    }
  }

  /** Scala completes a promise with a `Try`, and Java with a value. */
  final class Promise[A](val future: Future[A]) {
    def complete(outcome: Try[A]) = { future.$once(future.$settle(outcome)); this }
    def success(value: A) = { future.success(value); this }
    def failure(error: Throwable) = { future.failure(error); this }
    def tryComplete(outcome: Try[A]): Boolean = future.$settle(outcome)
    def trySuccess(value: A): Boolean = future.trySuccess(value)
    def tryFailure(error: Throwable): Boolean = future.tryFailure(error)
    def completeWith(other: Future[A]) = { future.$follow(other); this }
    def isCompleted: Boolean = future.isCompleted
  }
  object Promise {
    def apply[A](): Promise[A] = new Promise(native.promise(true))
    def successful[A](value: A): Promise[A] = new Promise(Future.successful(value))
  }

  object Await {
    def ready[A](future: Future[A], limit: Any): Future[A] = {
      val source = native.future(future)
      native.await(source)
      source
    }
    def result[A](future: Future[A], limit: Any): A = {
      val outcome = native.outcome(ready(future, limit))
      if (outcome == null) native.unknown() else outcome.get
    }
  }

  class ExecutionContext extends Handle {
    def execute(body: Runnable): Unit = native.launch(() => body())
    def submit(body: Any): Future[Any] = Future.$async(() => body())
    def shutdown(): Unit = ()
  }
  object ExecutionContext {
    val global = new ExecutionContext
    def Implicits = this
    def parasitic = global
    def fromExecutor(executor: Any) = global
    def fromExecutorService(executor: Any) = global
  }
  export scala.concurrent.{ExecutionContext => ExecutionContextExecutor}

  def blocking[A](body: A): A = body
}

package scala.async {
  import scala.concurrent._

  /** The block is one thread, which waits where the real one would go on in a callback. */
  object Async {
    def async[A](body: => A): Future[A] = Future.$async(() => body)
    def await[A](future: Future[A]): A = Await.result(future, null)
  }
}
