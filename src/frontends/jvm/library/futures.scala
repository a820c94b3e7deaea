// Durations, futures and promises of both languages, latches and atomics.

package scala.concurrent.duration {
  export scala.concurrent.duration.{Duration => FiniteDuration}

  final case class Duration($millis: Long) extends Handle {
    def toMillis: Long = $millis
    def toSeconds: Long = $millis / 1000
    def getSeconds: Long = toSeconds
    def isFinite: Boolean = $millis != -1L
    def isZero: Boolean = $millis == 0
    def +(other: Duration): Duration = new Duration($millis + other.$millis)
    def -(other: Duration): Duration = new Duration($millis - other.$millis)
    def *(factor: Any): Duration = Duration.$of($millis, factor)
    def /(divisor: Any): Any = if (divisor.isInstanceOf[Duration]) $millis.toDouble / divisor.$millis else new Duration(($millis / divisor).toLong)
    def <(other: Duration): Boolean = $millis < other.$millis
    def >(other: Duration): Boolean = $millis > other.$millis
    def <=(other: Duration): Boolean = $millis <= other.$millis
    def >=(other: Duration): Boolean = $millis >= other.$millis
    def min(other: Duration): Duration = new Duration($millis.min(other.$millis))
    def max(other: Duration): Duration = new Duration($millis.max(other.$millis))
    def compareTo(other: Duration): Int = $millis.compare(other.$millis)
    def plus(other: Duration): Duration = this + other
    def minus(other: Duration): Duration = this - other
    def multipliedBy(factor: Long): Duration = this * factor
    def dividedBy(divisor: Long): Duration = this / divisor
    def asJava: Duration = this
    def asScala: Duration = this
    def toJava: Duration = this
    def toScala: Duration = this
    def duration: Duration = this
    override def toString = "" + native.unknown()
  }
  object Duration {
    def $of(amount: Any, unit: Any): Duration = new Duration((amount.toDouble * unit).toLong)
    def apply(amount: Any, unit: Duration): Duration = $of(amount, unit.$millis)
    def create(amount: Any, unit: Duration): Duration = apply(amount, unit)
    val Zero = new Duration(0L)
    val Inf = new Duration(-1L)
    def ZERO = Zero
    def Undefined = Inf
    def ofMillis(amount: Long): Duration = amount.millis
    def ofSeconds(amount: Long): Duration = amount.seconds
    def ofMinutes(amount: Long): Duration = amount.minutes
    def ofHours(amount: Long): Duration = amount.hours
    def ofDays(amount: Long): Duration = amount.days
  }

  def MILLISECONDS = 1.millis
  def SECONDS = 1.seconds
  def MINUTES = 1.minutes
}

package java.time {
  export scala.concurrent.duration.Duration
}

package scala.concurrent {
  import scala.util._
  import java.util.concurrent._
  export java.util.concurrent.TimeoutException

  /** One class serves as `Future`, `Promise` and `CompletableFuture`. Java's methods are in `Stage`. */
  final class Future[A] extends Stage[A] with Handle {
    /** Calls the function on another thread, with the `Try`. */
    def onComplete(f: Try[A] => Any): Unit = {
      val source = native.future(this)
      native.whenComplete(source, () => f(native.outcome(source)))
    }
    def $settle(outcome: Try[Any]): Boolean =
      if (outcome.isSuccess) native.complete(this, true, outcome.get) else native.complete(this, false, outcome.exception)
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
    def onFailure(cases: Throwable => Any): Unit = onComplete((outcome: Any) => if (outcome.isFailure) cases.lift(outcome.exception))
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
        if (outcome.isSuccess) Future.fromTry(outcome) else cases.applyOrElse(outcome.exception, (_: Any) => Future.fromTry(outcome)))
    def fallbackTo(other: Future[A]): Future[A] = recoverWith((_: Any) => other)
    def failed: Future[Throwable] = transform((outcome: Any) => outcome.failed)
    def andThen(cases: Try[A] => Any): Future[A] = transform((outcome: Any) => { Try.$catch(() => cases.lift(outcome)); outcome })
    def zip[B](other: Future[B]): Future[(A, B)] = flatMap((a: Any) => other.map((b: Any) => (a, b)))
    def zipWith(other: Future[Any])(f: Any): Future[Any] = zip(other).map((pair: Any) => f(pair._1, pair._2))
    def mapTo[B](implicit tag: Class[B]): Future[B] = map((value: Any) => tag.cast(value))
    def value: Option[Try[A]] = Option(native.outcome(this))
    def isCompleted: Boolean = native.outcome(this) != null
    def asJava: Future[A] = this
    def asScala: Future[A] = this
    def toJava: Future[A] = this
    def toScala: Future[A] = this

    def pipeTo(target: akka.actor.ActorRef)(implicit sender: akka.actor.ActorRef = null): Future[A] = {
      onComplete((outcome: Any) => target.tell(if (outcome.isSuccess) outcome.get else akka.actor.Status.Failure(outcome.exception), sender))
      this
    }
    def pipeToSelection(target: akka.actor.ActorRef): Future[A] = pipeTo(target)(null)
    def to(target: akka.actor.ActorRef, sender: akka.actor.ActorRef = null): Future[A] = pipeTo(target)(sender)

    def future: Future[A] = this
    def tryComplete(outcome: Try[A]): Boolean = $settle(outcome)
    def trySuccess(value: A): Boolean = native.complete(this, true, value)
    def tryFailure(error: Throwable): Boolean = native.complete(this, false, error)
    def $once(isFirst: Boolean): Future[A] = if (isFirst) this else throw new IllegalStateException("the promise is completed twice")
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
      else futures.foldLeft(successful(Nil))((all: Any, next: Any) => all.zipWith(next)((items: Any, item: Any) => items :+ item))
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

package java.util.concurrent {
  import scala.util._
  import scala.concurrent.duration._
  export scala.concurrent.{Future => CompletionStage, Future, ExecutionContext => Executor, ExecutionContext => ExecutorService}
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
      if (outcome == null) this.transform((later: Any) => Stage.$wrap(f(later))) else Future.fromTry(Stage.$wrap(f(outcome)))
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
    def thenAcceptAsync(f: A => Any, executor: Any = null): Future[Any] = $apply(true, (value: Any) => { f(value); null })
    def thenRun(f: () => Any): Future[Any] = thenAccept((_: Any) => f())
    def thenRunAsync(f: () => Any, executor: Any = null): Future[Any] = thenAcceptAsync((_: Any) => f())
    def thenCompose[B](f: A => Future[B]): Future[B] = $apply(false, f).flatten
    def thenComposeAsync[B](f: A => Future[B], executor: Any = null): Future[B] = $apply(true, f).flatten
    def thenCombine(other: Future[Any], f: Any): Future[Any] = thenCompose((a: Any) => other.thenApply((b: Any) => f(a, b)))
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
      if (outcome == null) native.unknown() else if (outcome.isSuccess) outcome.get else throw wrap(Stage.$cause(outcome.exception))
    }
    def join(): A = $wait((cause: Any) => new CompletionException(null, cause))
    def get(amount: Any = null, unit: Any = null): A = $wait((cause: Any) => new ExecutionException(null, cause))
    def getNow(otherwise: A): A = if (isDone) join() else otherwise
  }
  object Stage {
    def $cause(error: Any) = if (native.isKnown(error) && error.isInstanceOf[CompletionException]) error.$cause else error
    def $wrap(outcome: Any) = if (outcome.isSuccess) outcome else Failure(new CompletionException(null, $cause(outcome.exception)))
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
  final class AtomicReference[A](start: A = null) extends Atomic[A](start)
}
