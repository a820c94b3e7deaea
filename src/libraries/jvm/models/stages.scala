// Java's side of futures, with its executors, latches and atomics.

package java.util.concurrent {
  import scala.util._
  import scala.concurrent.duration._
  export scala.concurrent.{Future => CompletionStage, Future}
  export scala.concurrent.{ExecutionContext => Executor, ExecutionContext => ExecutorService}
  export scala.util.{Random => ThreadLocalRandom}
  type Callable[A] = () => A
  type CompletableFuture[A] = scala.concurrent.Future[A]

  class TimeoutException(message: Any = null) extends Exception(message)
  class ExecutionException(message: Any = null, cause: Any = null) extends Exception(message, cause)
  class CompletionException(message: Any = null, cause: Any = null) extends RuntimeException(message, cause)

  object TimeUnit {
    def MILLISECONDS = 1.millis
    def SECONDS = 1.seconds
    def MINUTES = 1.minutes
    def HOURS = 1.hours
  }

  object Executors {
    def newFixedThreadPool(size: Int): Executor = new Executor
    def newCachedThreadPool(): Executor = new Executor
  }

  trait Stage[A] extends Handle {
    /** On a stage that is complete, a function that is not `Async` runs on the caller's thread. */
    def $then(isAsync: Boolean, f: Try[A] => Try[Any]): Future[Any] = {
      val outcome = if (isAsync || !native.isKnown(this)) null else native.outcome(this)
      if (outcome == null) this.transform((later: Any) => Stage.$wrap(f(later)))
      else Future.fromTry(Stage.$wrap(f(outcome)))
    }
    def $apply(isAsync: Boolean, f: Any) = $then(isAsync, (outcome: Any) => outcome.map(f))
    def $handle(isAsync: Boolean, f: Any) = $then(isAsync, (outcome: Any) =>
      Try.$catch(() => if (outcome.isSuccess) f(outcome.get, null) else f(null, outcome.exception)))
    def $when(isAsync: Boolean, f: Any) = $then(isAsync, (outcome: Any) => {
      val own = Try.$catch(() => if (outcome.isSuccess) f(outcome.get, null) else f(null, outcome.exception))
      if (outcome.isSuccess && own.isFailure) own else outcome
    })
    def thenApply[B](f: A => B): Future[B] = $apply(false, f)
    def thenApplyAsync[B](f: A => B, executor: Any = null): Future[B] = $apply(true, f)
    def thenAccept(f: A => Any): Future[Any] = $apply(false, (value: Any) => { f(value); null })
    def thenAcceptAsync(f: A => Any, executor: Any = null): Future[Any] =
      $apply(true, (value: Any) => { f(value); null })
    def thenRun(f: () => Any): Future[Any] = thenAccept((_: Any) => f())
    def thenRunAsync(f: () => Any, executor: Any = null): Future[Any] = thenAcceptAsync((_: Any) => f())
    def thenCompose[B](f: A => Future[B]): Future[B] = $apply(false, f).flatten
    def thenComposeAsync[B](f: A => Future[B], executor: Any = null): Future[B] = $apply(true, f).flatten
    def thenCombine(other: Future[Any], f: Any): Future[Any] =
      thenCompose((a: Any) => other.thenApply((b: Any) => f(a, b)))
    def thenCombineAsync(other: Future[Any], f: Any, executor: Any = null): Future[Any] = this.zipWith(other)(f)
    def thenAcceptBoth(other: Future[Any], f: Any): Future[Any] = thenCombine(other, f)
    def handle[B](f: (A, Throwable) => B): Future[B] = $handle(false, f)
    def handleAsync[B](f: (A, Throwable) => B, executor: Any = null): Future[B] = $handle(true, f)
    def whenComplete(f: (A, Throwable) => Any): Future[A] = $when(false, f)
    def whenCompleteAsync(f: (A, Throwable) => Any, executor: Any = null): Future[A] = $when(true, f)
    def exceptionally(f: Throwable => A): Future[A] = $then(false, (outcome: Any) => outcome.recover(f))
    def exceptionallyCompose(f: Throwable => Future[A]): Future[A] = this.recoverWith(f)
    def toCompletableFuture: Future[A] = this
    def orTimeout(amount: Any, unit: Any): Future[A] = this

    def complete(value: A): Boolean = native.complete(this, true, value)
    def completeExceptionally(error: Throwable): Boolean = native.complete(this, false, error)
    def isDone: Boolean = native.outcome(this) != null
    def $wait(wrap: Any): A = {
      val outcome = native.outcome(scala.concurrent.Await.ready(this, null))
      if (outcome == null) native.unknown() else if (outcome.isSuccess) outcome.get
      else throw wrap(Stage.$cause(outcome.exception))
    }
    def join(): A = $wait((cause: Any) => new CompletionException(null, cause))
    def get(amount: Any = null, unit: Any = null): A = $wait((cause: Any) => new ExecutionException(null, cause))
    def getNow(otherwise: A): A = if (isDone) join() else otherwise
  }
  object Stage {
    def $cause(error: Any) =
      if (native.isKnown(error) && error.isInstanceOf[CompletionException]) error.$cause else error
    def $wrap(outcome: Any) =
      if (outcome.isSuccess) outcome else Failure(new CompletionException(null, $cause(outcome.exception)))
  }

  object CompletableFuture {
    def completedFuture[A](value: A): Future[A] = Future.successful(value)
    def completedStage[A](value: A): Future[A] = Future.successful(value)
    def failedFuture[A](error: Throwable): Future[A] = Future.failed(error)
    def failedStage[A](error: Throwable): Future[A] = Future.failed(error)
    def supplyAsync[A](body: () => A, executor: Any = null): Future[A] = Future.$async(body)
    def runAsync(body: () => Any, executor: Any = null): Future[Any] = Future.$async(() => { body(); null })
    def allOf(futures: Future[Any]*): Future[Any] = Future.sequence(futures).map((_: Any) => null)
    def anyOf(futures: Future[Any]*): Future[Any] = Future.firstCompletedOf(futures)
  }

  final class CountDownLatch(private var $count: Int) {
    private val $open = native.promise(true)
    def getCount: Long = $count
    def countDown(): Unit = native.later(true, () => if ($count > 0) {
      $count -= 1
      if ($count == 0) $open.trySuccess(())
    })
    def await(amount: Any = null, unit: Any = null): Boolean = {
      if ($count > 0) native.await($open)
      true
    }
  }
}

package java.util.concurrent.atomic {
  class Atomic[A](var $value: A) {
    def get(): A = $value
    def set(value: A): Unit = $value = value
    def getAndSet(value: A): A = {
      val old = $value
      set(value)
      old
    }
    def compareAndSet(expected: A, value: A): Boolean = $value == expected && { set(value); true }
    def updateAndGet(f: A => A): A = { set(f($value)); $value }
    def getAndUpdate(f: A => A): A = getAndSet(f($value))
    def addAndGet(amount: A): A = { set($value + amount); $value }
    def getAndAdd(amount: A): A = getAndSet($value + amount)
    def incrementAndGet(): A = addAndGet(1)
    def decrementAndGet(): A = addAndGet(-1)
    def getAndIncrement(): A = getAndAdd(1)
    def getAndDecrement(): A = getAndAdd(-1)
    def intValue(): Int = $value.toInt
    def longValue(): Long = $value.toLong
  }
  final class AtomicInteger(start: Int = 0) extends Atomic[Int](start)
  final class AtomicLong(start: Long = 0) extends Atomic[Long](start)
  final class AtomicBoolean(start: Boolean = false) extends Atomic[Boolean](start)
  final class AtomicReference[A](start: A = null) extends Atomic[A](start) {
    override def compareAndSet(expected: A, value: A): Boolean = ($value eq expected) && { set(value); true }
  }
}
