// Option, Either, Try, Optional and random numbers.

package scala {
  sealed abstract class Option[A] extends Choice {
    def isEmpty: Boolean = !this.isInstanceOf[Some[A]]
    def isDefined: Boolean = !isEmpty
    def nonEmpty: Boolean = !isEmpty
    def size: Int = if (isEmpty) 0 else 1
    def get: A = this match {
      case Some(value) => value
      case _           => throw runtime.failure(new NoSuchElementException(_), "None.get", null)
    }
    def head: A = get
    def getOrElse(otherwise: => A): A = if (isEmpty) otherwise else get
    def orElse(otherwise: => Option[A]): Option[A] = if (isEmpty) otherwise else this
    def orNull: A = if (isEmpty) null else get
    def map[B](f: A => B): Option[B] = if (isEmpty) None else Some(f(get))
    def flatMap[B](f: A => Option[B]): Option[B] = if (isEmpty) None else f(get)
    def flatten: Option[Any] = if (isEmpty) None else get
    def foreach(f: A => Any): Unit = if (!isEmpty) f(get)
    def filter(test: A => Boolean): Option[A] = if (isEmpty || test(get)) this else None
    def withFilter(test: A => Boolean): Option[A] = filter(test)
    def filterNot(test: A => Boolean): Option[A] = if (isEmpty || !test(get)) this else None
    def collect[B](cases: A => B): Option[B] = if (isEmpty) None else cases.lift(get)
    def find(test: A => Boolean): Option[A] = filter(test)
    def headOption: Option[A] = this
    def iterator: Iterator[A] = toList.iterator
    def mkString(start: String = "", separator: String = null, end: String = ""): String =
      if (separator == null) toList.mkString else toList.mkString(start, separator, end)
    def exists(test: A => Boolean): Boolean = !isEmpty && test(get)
    def forall(test: A => Boolean): Boolean = isEmpty || test(get)
    def contains(value: Any): Boolean = !isEmpty && get == value
    def fold[B](otherwise: => B)(f: A => B): B = if (isEmpty) otherwise else f(get)
    def zip(other: Option[Any]): Option[Any] = if (isEmpty || other.isEmpty) None else Some((get, other.get))
    def toList: List[A] = if (isEmpty) Nil else Seq(get)
    def toSeq: Seq[A] = toList
    def toVector: Vector[A] = toList.toVector
    def toSet: Set[A] = toList.toSet
    def ++(other: Any): Seq[A] = toList ++ other
    def toRight(left: => Any): Either[Any, A] = if (isEmpty) Left(left) else Right(get)
    def toLeft(right: => Any): Either[A, Any] = if (isEmpty) Right(right) else Left(get)
    def toJava: java.util.Optional[A] = java.util.Optional.ofNullable(orNull)
  }
  final case class Some[A](value: A) extends Option[A]
  case object None extends Option[Any]
  object Option {
    def apply[A](value: A): Option[A] = if (value == null) None else Some(value)
    def empty[A]: Option[A] = None
    def when[A](holds: Boolean)(value: => A): Option[A] = if (holds) Some(value) else None
    def unless[A](holds: Boolean)(value: => A): Option[A] = if (holds) None else Some(value)
  }
}

package scala.util {
  sealed abstract class Either[A, B] extends Choice {
    def isLeft: Boolean = this.isInstanceOf[Left[A, B]]
    def isRight: Boolean = !isLeft
    def fold[C](left: A => C, right: B => C): C = this match {
      case Left(value)  => left(value)
      case Right(value) => right(value)
    }
    def map[C](f: B => C): Either[A, C] = if (isLeft) this else Right(f(this.value))
    def flatMap[C](f: B => Either[A, C]): Either[A, C] = if (isLeft) this else f(this.value)
    def foreach(f: B => Any): Unit = if (isRight) f(this.value)
    def getOrElse(otherwise: => B): B = if (isLeft) otherwise else this.value
    def exists(test: B => Boolean): Boolean = isRight && test(this.value)
    def toOption: Option[B] = if (isLeft) None else Some(this.value)
    def swap: Either[B, A] = if (isLeft) Right(this.value) else Left(this.value)
    def forall(test: B => Boolean): Boolean = isLeft || test(this.value)
    def contains(value: Any): Boolean = isRight && this.value == value
    def orElse(otherwise: => Either[A, B]): Either[A, B] = if (isRight) this else otherwise
    def filterOrElse(test: B => Boolean, left: => A): Either[A, B] = if (forall(test)) this else Left(left)
    def flatten: Either[A, Any] = if (isLeft) this else this.value
    def merge: Any = fold((value: Any) => value, (value: Any) => value)
    def toTry: Try[B] = if (isLeft) Failure(this.value) else Success(this.value)
    def toSeq: Seq[B] = toOption.toList
    def get: B = toOption.get
    def right: Either[A, B] = this
    def left: LeftSide[A, B] = new LeftSide(this)
  }
  final class LeftSide[A, B]($whole: Either[A, B]) extends Choice {
    def map[C](f: A => C): Either[C, B] = if ($whole.isLeft) Left(f(get)) else $whole
    def flatMap[C](f: A => Either[C, B]): Either[C, B] = if ($whole.isLeft) f(get) else $whole
    def foreach(f: A => Any): Unit = toOption.foreach(f)
    def getOrElse(otherwise: => A): A = toOption.getOrElse(otherwise)
    def toOption: Option[A] = $whole.swap.toOption
    def get: A = toOption.get
  }
  final case class Left[A, B](value: A) extends Either[A, B]
  final case class Right[A, B](value: B) extends Either[A, B]
  object Either {
    def cond(holds: Boolean, right: => Any, left: => Any): Either[Any, Any] = if (holds) Right(right) else Left(left)
  }

  sealed abstract class Try[A] extends Choice {
    def isSuccess: Boolean = this.isInstanceOf[Success[A]]
    def isFailure: Boolean = !isSuccess
    def get: A = this match {
      case Success(value) => value
      case Failure(error) => throw error
    }
    def getOrElse(otherwise: => A): A = if (isSuccess) get else otherwise
    def orElse(otherwise: => Try[A]): Try[A] = if (isSuccess) this else Try.$catch(() => otherwise).flatten
    def map[B](f: A => B): Try[B] = if (isSuccess) Try.$catch(() => f(get)) else this
    def flatMap[B](f: A => Try[B]): Try[B] = map(f).flatten
    def flatten: Try[Any] = if (isSuccess) get else this
    def foreach(f: A => Any): Unit = if (isSuccess) f(get)
    def filter(test: A => Boolean): Try[A] =
      map((value: A) => if (test(value)) value else throw new NoSuchElementException("the predicate does not hold"))
    def withFilter(test: A => Boolean): Try[A] = filter(test)
    def recover(cases: Throwable => A): Try[A] =
      if (isSuccess) this else Try.$catch(() => cases.applyOrElse(this.exception, (error: Any) => throw error))
    def recoverWith(cases: Throwable => Try[A]): Try[A] = if (isSuccess) this else recover(cases).flatten
    def fold[B](failure: Throwable => B, success: A => B): B = {
      val result = map(success)
      if (result.isSuccess) result.get else failure(result.exception)
    }
    def failed: Try[Throwable] =
      if (isSuccess) Failure(new UnsupportedOperationException("Success.failed")) else Success(this.exception)
    def toOption: Option[A] = if (isSuccess) Some(get) else None
    def toEither: Either[Throwable, A] = if (isSuccess) Right(get) else Left(this.exception)
  }
  final case class Success[A](value: A) extends Try[A]
  final case class Failure[A](exception: Throwable) extends Try[A]
  object Try {
    def apply[A](body: => A): Try[A] = $try(body)
    /** Unknown code in here is taken to fail too, since the program asks for that. */
    def $try[A](body: => A): Try[A] =
      try Success(body)
      catch { case control.NonFatal(error) => Failure(error) }
    def $catch[A](body: () => A): Try[A] =
      try Success(body())
      catch { case control.NonFatal(error) => Failure(error) }
  }

  /** With a seed its numbers are fixed, and so they are unknown and no inputs. */
  class Random(seed: Any = null) {
    private val $isSeeded = seed != null
    def nextInt(): Int = native.random(0, null, null, $isSeeded)
    def nextInt(bound: Int): Int = nextInt(0, bound)
    def nextInt(from: Int, bound: Int): Int = {
      if (native.isKnown(from) && native.isKnown(bound) && bound <= from)
        throw new IllegalArgumentException("the bound must be positive")
      native.random(0, from, bound - 1, $isSeeded)
    }
    def between(from: Any, bound: Any) =
      native.random(from, from, if (from.isInstanceOf[Double]) bound else bound - 1, $isSeeded)
    def nextLong(): Long = native.random(0L, null, null, $isSeeded)
    def nextLong(bound: Long): Long = native.random(0L, 0, bound - 1, $isSeeded)
    def nextBoolean(): Boolean = native.random(true, null, null, $isSeeded)
    def nextDouble(): Double = native.random(0.0, 0, 0.999999, $isSeeded)
    def nextFloat(): Float = native.random(0.0f, 0, 0.999999, $isSeeded)
  }
  object Random extends Random { def current() = this }
}

package scala.util.control {
  class ControlThrowable extends Throwable
  trait NoStackTrace extends Throwable
  object NonFatal {
    def apply(error: Any): Boolean =
      !native.isKnown(error) || (error match {
        case _: ControlThrowable | _: InterruptedException | _: VirtualMachineError | _: LinkageError => false
        case _                                                                                       => true
      })
    def unapply(error: Any): Option[Throwable] = if (apply(error)) Some(error) else None
  }
  final class Break extends ControlThrowable
  class Breaks {
    def break(): Nothing = throw new Break
    def breakable(body: => Any): Unit =
      try body
      catch { case error => if (!native.isKnown(error) || !error.isInstanceOf[Break]) throw error }
  }
  object Breaks extends Breaks
}

package java.util {
  export scala.util.Random
  export java.util.{Optional => OptionalInt, Optional => OptionalLong, Optional => OptionalDouble}

  sealed abstract class Optional[A] extends Choice {
    def isPresent: Boolean = this.isInstanceOf[Present[A]]
    def isEmpty: Boolean = !isPresent
    def get: A = orElseThrow()
    def orElse(otherwise: A): A = if (isPresent) this.value else otherwise
    def orElseGet(otherwise: () => A): A = if (isPresent) this.value else otherwise()
    def orElseThrow(error: () => Throwable = null): A =
      if (isPresent) this.value
      else throw (if (error == null) new NoSuchElementException("No value present") else error())
    def or(otherwise: () => Optional[A]): Optional[A] = if (isPresent) this else otherwise()
    def map[B](f: A => B): Optional[B] = if (isPresent) Optional.ofNullable(f(this.value)) else this
    def flatMap[B](f: A => Optional[B]): Optional[B] = if (isPresent) f(this.value) else this
    def filter(test: A => Boolean): Optional[A] = if (isEmpty || test(this.value)) this else Absent
    def ifPresent(f: A => Any): Unit = if (isPresent) f(this.value)
    def ifPresentOrElse(f: A => Any, otherwise: () => Any): Unit = if (isPresent) f(this.value) else otherwise()
    def toScala: Option[A] = if (isPresent) Some(this.value) else None
    def asScala: Option[A] = toScala
    def stream(): java.util.stream.Stream[A] = new java.util.stream.Stream(runtime.sourceOf(toScala))
    def getAsInt: Int = get
    def getAsLong: Long = get
    def getAsDouble: Double = get
  }
  final case class Present[A](value: A) extends Optional[A] {
    override def toString = { if (native.isA(value, classOf[Number]) || !native.isKnown(value)) native.noteOptionalShown(); "Optional[" + value + "]" }
  }
  case object Absent extends Optional[Any] { override def toString = { native.noteOptionalShown(); "Optional.empty" } }
  object Optional {
    def empty[A](): Optional[A] = Absent
    def of[A](value: A): Optional[A] = Present(Objects.requireNonNull(value))
    def ofNullable[A](value: A): Optional[A] = if (value == null) Absent else Present(value)
  }

  object Objects {
    def requireNonNull[A](value: A, message: Any = null): A =
      if (native.isKnown(value) && value == null) throw new NullPointerException(message) else value
    def requireNonNullElse[A](value: A, otherwise: A): A = if (value == null) otherwise else value
    def equals(a: Any, b: Any): Boolean = if (native.isKnown(a) && a != null) a.equals(b) else a == b
    def toString(value: Any): String = "" + value
    def isNull(value: Any): Boolean = value == null
    def nonNull(value: Any): Boolean = value != null
    def hash(values: Any*): Int = native.unknown()
  }
}
