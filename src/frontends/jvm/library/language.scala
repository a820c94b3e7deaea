// Numbers, texts, functions, tuples and exceptions. The architecture page says how these models are read.

package scala {
  export java.lang.{Throwable, Exception, Error, RuntimeException, IllegalArgumentException, IllegalStateException}
  export java.lang.{UnsupportedOperationException, IndexOutOfBoundsException, NumberFormatException, NullPointerException}
  export java.lang.{NoSuchElementException, Serializable, Cloneable, StringBuilder}
  export scala.{Any => AnyRef, Any => AnyVal, Any => Nothing, Any => Null, Any => Matchable, Function => PartialFunction}
  export scala.{Function => Function0, Function => Function1, Function => Function2, Function => Function3}
  export scala.{Function => Function4, Function => Function5, Function => Function6, Function => Function7}
  export scala.util.{Either, Left, Right}

  class Any
  trait Product
  /** The methods of such a class are run on a value that is not known, too. */
  trait Handle
  /** Its methods are run on an input, and on another unknown if they are given a function that matters. */
  trait Choice
  /** Only the library sends such a message. */
  trait Internal
  trait Mutable

  final class Unit
  final class Boolean { def booleanValue = this }
  final class Byte extends Number
  final class Short extends Number
  final class Char extends Number
  final class Int extends Number
  final class Long extends Number
  final class Float extends Number
  final class Double extends Number

  object Boolean {
    def TRUE = true
    def FALSE = false
    def valueOf(value: Boolean): Boolean = value
  }
  object Int {
    def MaxValue = 2147483647
    def MinValue = -2147483647 - 1
    def MAX_VALUE = MaxValue
    def MIN_VALUE = MinValue
    def parseInt(text: String): Int = text.toInt
    def valueOf(value: Any): Int = value.toInt
    def toString(value: Int): String = "" + value
    def compare(a: Int, b: Int): Int = a.compare(b)
    def sum(a: Int, b: Int): Int = a + b
    def max(a: Int, b: Int): Int = a.max(b)
    def min(a: Int, b: Int): Int = a.min(b)
  }
  object Long {
    def MaxValue = 9223372036854775807L
    def MinValue = -9223372036854775807L - 1
    def MAX_VALUE = MaxValue
    def MIN_VALUE = MinValue
    def parseLong(text: String): Long = text.toLong
    def valueOf(value: Any): Long = value.toLong
    def toString(value: Long): String = "" + value
    def compare(a: Long, b: Long): Int = a.compare(b)
    def sum(a: Long, b: Long): Long = a + b
  }
  object Double {
    def MaxValue = 1.7976931348623157e308
    def MinValue = -MaxValue
    def MAX_VALUE = MaxValue
    def parseDouble(text: String): Double = text.toDouble
    def valueOf(value: Any): Double = value.toDouble
    def compare(a: Double, b: Double): Int = a.compare(b)
    def sum(a: Double, b: Double): Double = a + b
  }

  final case class Tuple1[A](_1: A)
  final case class Tuple2[A, B](_1: A, _2: B) {
    def swap = (_2, _1)
    def getKey: A = _1
    def getValue: B = _2
    def first: A = _1
    def second: B = _2
  }
  final case class Tuple3[A, B, C](_1: A, _2: B, _3: C)
  final case class Tuple4[A, B, C, D](_1: A, _2: B, _3: C, _4: D)
  final case class Tuple5[A, B, C, D, E](_1: A, _2: B, _3: C, _4: D, _5: E)
  final case class Tuple6[A, B, C, D, E, F](_1: A, _2: B, _3: C, _4: D, _5: E, _6: F)
  final case class Tuple7[A, B, C, D, E, F, G](_1: A, _2: B, _3: C, _4: D, _5: E, _6: F, _7: G)
  final case class Tuple8[A, B, C, D, E, F, G, H](_1: A, _2: B, _3: C, _4: D, _5: E, _6: F, _7: G, _8: H)

  /** A function of any arity, total or partial. Any method that is not here calls it. */
  trait Function extends Handle {
    def isDefinedAt(value: Any): Boolean = native.isDefinedAt(this, value)
    def $attempt(value: Any): Any = if (isDefinedAt(value)) this.apply(value) else runtime.NoMatch
    def applyOrElse(value: Any, otherwise: Any => Any): Any = {
      val result = native.attempt(this, value)
      if (native.isMiss(result)) otherwise(value) else result
    }
    def lift: Function = (value: Any) => {
      val result = native.attempt(this, value)
      if (native.isMiss(result)) None else Some(result)
    }
    def orElse(other: Function): Function = new runtime.OrElse(this, other)
    def andThen(next: Function): Function = new runtime.AndThen(this, next)
    def compose(before: Function): Function = new runtime.AndThen(before, this)
    def negate: Function = (value: Any) => !this.apply(value)
    def tupled: Function = this
    def onMessage: Function = this
  }
  object Function {
    def identity(): Function = (value: Any) => value
    def empty: Function = runtime.Nowhere
    def cond(value: Any)(test: Function): Boolean = test.applyOrElse(value, (_: Any) => false)
    def condOpt(value: Any)(cases: Function): Option[Any] = cases.lift(value)
  }

  trait App { def args: Array[String] = native.unknown() }

  abstract class Enumeration {
    private var $all: Seq[Value] = Nil
    final class Value(val id: Int, $name: Any) { override def toString = if ($name == null) native.unknown() else $name }
    def values: Seq[Value] = $all
    def Value: Value = Value(null)
    def Value(first: Any): Value = {
      val made = first match {
        case id: Int => new Value(id, null)
        case _       => new Value($all.size, first)
      }
      $all = $all :+ made
      made
    }
  }

  object Console extends java.io.PrintStream {
    def out = this
    def err = this
  }

  package object sys {
    def error(message: String): Nothing = throw new RuntimeException(message)
    def exit(status: Int = 0): Nothing = System.exit(status)
    def addShutdownHook(body: => Any): Unit = ()
  }

  package object math {
    def max(a: Any, b: Any) = Math.max(a, b)
    def min(a: Any, b: Any) = Math.min(a, b)
    def abs(a: Any) = Math.abs(a)
    def sqrt(a: Double) = Math.sqrt(a)
    def pow(a: Double, b: Double) = Math.pow(a, b)
    def floor(a: Double) = Math.floor(a)
    def ceil(a: Double) = Math.ceil(a)
    def round(a: Double) = Math.round(a)
    def random = Math.random()
  }

  def println(value: Any = ""): Unit = native.print(value)
  def print(value: Any): Unit = native.print(value)
  def printf(format: String, values: Any*): Unit = native.log(format)
  def identity(value: Any) = value
  def locally(value: Any) = value
  def implicitly[T](implicit value: T): T = value
  def summon[T](implicit value: T): T = value
  def ??? : Nothing = throw new NotImplementedError("an implementation is missing")
  def Nil: Seq[Any] = new Seq(native.list())

  def require(holds: Boolean, message: => Any = null): Unit = {
    native.check()
    if (!holds) throw new IllegalArgumentException(runtime.explain("requirement failed", message))
  }
  def assert(holds: Boolean, message: => Any = null): Unit = {
    native.check()
    if (!holds) throw new AssertionError(runtime.explain("assertion failed", message))
  }
  def assume(holds: Boolean, message: => Any = null): Unit = assert(holds, message)

  class MatchError(value: Any) extends RuntimeException("" + value)
  class NotImplementedError(message: Any = null) extends Error(message)
}

package scala.runtime {
  /** What a partial function gives for a value that it has no case for. */
  object NoMatch
  final class NonLocalReturn(val $token: String, val value: Any) extends scala.util.control.ControlThrowable

  def explain(what: String, message: Any): String = {
    val text = if (message == null) what else what + ": " + message
    if (native.isKnown(text)) text else what
  }

  abstract class Partial extends Function {
    def apply(value: Any): Any = {
      val result = $attempt(value)
      if (native.isMiss(result)) native.noMatch(value) else result
    }
  }
  object Nowhere extends Partial {
    override def isDefinedAt(value: Any) = false
    override def $attempt(value: Any) = NoMatch
  }
  final class OrElse($first: Function, $second: Function) extends Partial {
    override def isDefinedAt(value: Any) = native.isDefinedAt($first, value) || native.isDefinedAt($second, value)
    override def $attempt(value: Any) = {
      val result = native.attempt($first, value)
      if (native.isMiss(result)) native.attempt($second, value) else result
    }
  }
  final class AndThen($first: Function, $second: Function) extends Partial {
    override def isDefinedAt(value: Any) = native.isDefinedAt($first, value)
    override def $attempt(value: Any) = {
      val result = native.attempt($first, value)
      if (native.isMiss(result)) result else $second(result)
    }
  }
}

package scala.reflect {
  export java.lang.{Class => ClassTag}
  def classTag[T](implicit tag: Class[T]): Class[T] = tag
}

package java.io {
  export java.lang.{Serializable, AutoCloseable => Closeable}
  class IOException(message: Any = null, cause: Any = null) extends Exception(message, cause)
  class FileNotFoundException(message: Any = null) extends IOException(message)
  class UncheckedIOException(message: Any = null, cause: Any = null) extends RuntimeException(message, cause)
  class PrintStream {
    def println(value: Any = ""): Unit = native.print(value)
    def print(value: Any): Unit = native.print(value)
    def printf(format: String, values: Any*): Unit = native.log(format)
    def flush(): Unit = ()
  }
}

package java.util.function {
  export scala.{Function => IntFunction, Function => IntConsumer, Function => IntSupplier, Function => BooleanSupplier}
  export scala.{Function => ToIntFunction, Function => IntPredicate, Function => LongSupplier, Function}
  type Supplier[R] = scala.Function[R]
  type Consumer[A] = A => Unit
  type Predicate[A] = A => Boolean
  type UnaryOperator[A] = A => A
  type BiFunction[A, B, R] = (A, B) => R
  type BiConsumer[A, B] = (A, B) => Unit
  type BiPredicate[A, B] = (A, B) => Boolean
  type BinaryOperator[A] = (A, A) => A
}

package java.lang {
  import scala.concurrent.duration._
  export scala.{Any => Object, Int => Integer, Long, Double, Float, Short, Byte, Char => Character, Boolean, Any => Void, Iterable}
  type Runnable = () => Unit

  trait Serializable
  trait Cloneable
  trait AutoCloseable
  trait Comparable[A]

  abstract class Number extends Handle {
    def max(other: Any) = Math.max(this, other)
    def min(other: Any) = Math.min(this, other)
    def abs = Math.abs(this)
    def round = Math.round(this.toDouble)
    def compare(other: Any): Int = if (this < other) -1 else if (this > other) 1 else 0
    def compareTo(other: Any): Int = compare(other)
    def to(last: Any, step: Int = 1) = new Range(this, last + (if (step < 0) -1 else 1), step, last)
    def until(end: Any, step: Int = 1) = new Range(this, end, step, null)
    def nanos = Duration.$of(this, 0.000001)
    def micros = Duration.$of(this, 0.001)
    def millis = Duration.$of(this, 1)
    def seconds = Duration.$of(this, 1000)
    def minutes = Duration.$of(this, 60000)
    def hours = Duration.$of(this, 3600000)
    def days = Duration.$of(this, 86400000)
    def nanoseconds = nanos
    def microseconds = micros
    def milli = millis
    def millisecond = millis
    def milliseconds = millis
    def second = seconds
    def minute = minutes
    def hour = hours
    def day = days
  }

  /** The machine has most methods of a string. */
  final class String extends Handle {
    def *(times: Int): String = Seq.fill(times)(this).mkString
    def toList: Seq[Char] = new Seq(native.copy(this))
    def toSeq: Seq[Char] = toList
    def toCharArray: Array[Char] = new Array(0).$with(native.copy(this))
    def foreach(f: Char => Any): Unit = toList.foreach(f)
    def forall(test: Char => Boolean): Boolean = toList.forall(test)
    def exists(test: Char => Boolean): Boolean = toList.exists(test)
    def count(test: Char => Boolean): Int = toList.count(test)
    def toIntOption: Option[Int] = scala.util.Try(this.toInt).toOption
    def format(values: Any*): String = native.unknown()
    def formatted(values: Any*): String = native.unknown()
  }
  object String {
    def valueOf(value: Any): String = "" + value
    def format(format: String, values: Any*): String = "" + native.unknown()
    def join(separator: String, parts: Iterable[Any]): String = parts.mkString(separator)
  }

  final class StringBuilder(start: Any = "") extends Mutable {
    private var $value: String = start match {
      case text: String => text
      case _            => ""
    }
    def append(part: Any) = { $value = $value + part; this }
    def ++=(part: Any) = append(part)
    def +=(part: Any) = append(part)
    def length: Int = $value.length
    def result(): String = $value
    override def toString = $value
  }

  abstract class Enum {
    val $name: String
    val $ordinal: Int
    def name: String = $name
    def ordinal: Int = $ordinal
    override def toString = $name
  }

  final class Class[T] extends Handle {
    def isInstance(value: Any): Boolean = native.isInstance(this, value)
    def cast(value: Any): Any = native.cast(this, value)
    def isAssignableFrom(other: Class[Any]): Boolean = native.isSubclass(other, this)
    def getSimpleName: String = native.className(this, true)
    def getName: String = native.className(this, false)
    def runtimeClass = this
  }

  object Math {
    def max(a: Any, b: Any) = native.promoted(if (a >= b) a else b, a, b)
    def min(a: Any, b: Any) = native.promoted(if (a <= b) a else b, a, b)
    def abs(a: Any) = if (a < 0) -a else a
    def floorMod(a: Any, b: Any) = (a % b + b) % b
    def sqrt(a: Double): Double = native.math("sqrt", a)
    def pow(a: Double, b: Double): Double = native.math("pow", a, b)
    def floor(a: Double): Double = native.math("floor", a)
    def ceil(a: Double): Double = native.math("ceil", a)
    def round(a: Double): Long = floor(a + 0.5).toLong
    def random(): Double = native.random(0.0, 0, 0.999999, false)
  }

  object System {
    def out = Console
    def err = Console
    def currentTimeMillis(): Long = native.random(0L, 0, null, true)
    def nanoTime(): Long = native.random(0L, null, null, true)
    def exit(status: Int): Unit = {
      native.later(true, () => native.exit())
      native.await(native.promise(false))
    }
  }

  final class Thread($body: Runnable = null, name: Any = null) {
    private val $done = native.promise(false)
    def run(): Unit = if ($body != null) $body()
    def start(): Unit = native.launch(() => { run(); native.complete($done, true, ()) })
    def join(limit: Any = null): Unit = if (limit == null) native.await($done) else native.pause()
    def setDaemon(isDaemon: Boolean): Unit = ()
  }
  object Thread {
    def sleep(time: Any): Unit = native.pause()
    def `yield`(): Unit = native.pause()
  }

  class Throwable(first: Any = null, second: Any = null, isSuppressed: Any = null, isWritable: Any = null) {
    private val $hasCause = native.isKnown(first) && first.isInstanceOf[Throwable]
    val $message: Any = if ($hasCause) first.$message else first
    var $cause: Any = if ($hasCause) first else second
    def getMessage: String = $message
    def getLocalizedMessage: String = getMessage
    def getCause: Throwable = $cause
    def initCause(cause: Throwable) = { $cause = cause; this }
    def printStackTrace(stream: Any = null): Unit = native.log("unexpected")
    override def toString = "" + native.unknown()
  }
  class Exception(message: Any = null, cause: Any = null, a: Any = null, b: Any = null) extends Throwable(message, cause)
  class Error(message: Any = null, cause: Any = null) extends Throwable(message, cause)
  class AssertionError(message: Any = null, cause: Any = null) extends Error(message, cause)
  class InterruptedException(message: Any = null) extends Exception(message)
  class RuntimeException(message: Any = null, cause: Any = null, a: Any = null, b: Any = null) extends Exception(message, cause)
  class IllegalArgumentException(message: Any = null, cause: Any = null) extends RuntimeException(message, cause)
  class IllegalStateException(message: Any = null, cause: Any = null) extends RuntimeException(message, cause)
  class UnsupportedOperationException(message: Any = null, cause: Any = null) extends RuntimeException(message, cause)
  class NumberFormatException(message: Any = null) extends IllegalArgumentException(message)
  class ArithmeticException(message: Any = null) extends RuntimeException(message)
  class NullPointerException(message: Any = null) extends RuntimeException(message)
  class ClassCastException(message: Any = null) extends RuntimeException(message)
  class NoSuchElementException(message: Any = null) extends RuntimeException(message)
  class IndexOutOfBoundsException(message: Any = null) extends RuntimeException(message)
  export java.lang.{IndexOutOfBoundsException => ArrayIndexOutOfBoundsException, IndexOutOfBoundsException => StringIndexOutOfBoundsException}
}
