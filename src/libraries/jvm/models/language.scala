// Functions, tuples, enumerations and the system. The architecture page says how these models are read.

package scala {
  export java.lang.{Serializable, Cloneable, StringBuilder}
  export scala.{Any => AnyRef, Any => AnyVal, Any => Nothing, Any => Null, Any => Matchable}
  export scala.{Function => PartialFunction}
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

  /** It is the text that its literal is. */
  object Symbol { def apply(name: String): Any = { native.assume("a symbol is not printed, nor compared with a text"); "'" + name } }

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
    def isDefinedAt(value: Any): Boolean = native.hasClass(this) || native.isDefinedAt(this, value)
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
    def and(other: Function): Function = (value: Any) => this.apply(value) && other(value)
    def or(other: Function): Function = (value: Any) => this.apply(value) || other(value)
    def reversed: Function = new math.Compared(this).reverse
    def thenComparing(next: Function): Function = new math.Compared(this).thenComparing(next)
    def curried: Function = (first: Any) => (second: Any) => this.apply(first, second)
    def tupled: Function = new runtime.Tupled(this)
    def onMessage: Function = this
  }
  object Function {
    /** Java's `Receive` only wraps a partial function. */
    def $new(cases: Function): Function = cases
    def identity(): Function = (value: Any) => value
    def not(test: Function): Function = test.negate
    def empty: Function = runtime.Nowhere
    def cond(value: Any)(test: Function): Boolean = test.applyOrElse(value, (_: Any) => false)
    def condOpt(value: Any)(cases: Function): Option[Any] = cases.lift(value)
  }

  trait App { def args: Array[String] = native.unknown() }

  abstract class Enumeration(first: Int = 0) {
    private var $all: Seq[Value] = Nil
    private var $next = first
    final class Value(val id: Int, $name: Any, $owner: Any) extends Ordered[Value] {
      def compare(other: Value): Int = id.compare(other.id)
      override def toString = if ($name == null) native.fieldHolding($owner, this) else $name
    }
    def values: Set[Value] = collection.immutable.SortedSet.empty(math.Natural) ++ $all
    def apply(id: Int): Value = $all.find((one: Value) => one.id == id).get
    def withName(name: String): Value = $all.find((one: Value) => one.toString == name).get
    def Value: Value = Value($next, null)
    def Value(id: Int): Value = Value(id, null)
    def Value(name: String): Value = Value($next, name)
    def Value(id: Int, name: String): Value = {
      $all = $all :+ new Value(id, name, this)
      $next = id + 1
      $all.last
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

  /** Without a list of arguments it is a function, as in `items.foreach(println)`. */
  def println(values: Any*): Unit = native.print(if (values.size == 1) values(0) else values.mkString(","))
  def print(value: Any): Unit = native.print(value)
  def printf(format: String, values: Any*): Unit = native.log(format)
  def identity(value: Any) = value
  def locally(value: Any) = value
  def implicitly[T](implicit value: T): T = value
  def summon[T](implicit value: T): T = value
  def ??? : Nothing = throw new NotImplementedError("an implementation is missing")
  def Nil: List[Any] = native.sequence(classOf[List[Any]], native.list())

  def require(holds: Boolean, message: => Any = null): Unit = {
    native.check()
    if (!holds) throw runtime.failure(new IllegalArgumentException(_), "requirement failed", message)
  }
  def assert(holds: Boolean, message: => Any = null): Unit = {
    native.check()
    if (!holds) throw runtime.failure(new AssertionError(_), "assertion failed", message)
  }
  def assume(holds: Boolean, message: => Any = null): Unit = {
    native.check()
    if (!holds) throw runtime.failure(new AssertionError(_), "assumption failed", message)
  }
}

package scala.runtime {
  /** What a partial function gives for a value that it has no case for. */
  object NoMatch
  final class NonLocalReturn(val $token: String, val value: Any) extends scala.util.control.ControlThrowable

  /** An exception with the real library's message, or with its first words for our reports if the rest is not known. */
  def failure(make: String => Throwable, what: String, detail: Any): Throwable = {
    val text = if (native.isSame(detail, null)) what else what + ": " + detail
    if (native.isKnown(text)) make(text) else native.reword(make(what))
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
  final class Tupled($f: Any) extends Function { def apply(tuple: Any): Any = native.spread($f, tuple) }
  final class OrElse($first: Function, $second: Function) extends Partial {
    override def isDefinedAt(value: Any) = native.isDefinedAt($first, value) || native.isDefinedAt($second, value)
    override def $attempt(value: Any) = {
      val result = native.attempt($first, value)
      if (native.isMiss(result)) native.attempt($second, value) else result
    }
  }
  final class AndThen($first: Function, $second: Function) extends Partial {
    def $arePartial = native.isPartial($first) && native.isPartial($second)
    override def isDefinedAt(value: Any) =
      native.isDefinedAt($first, value) && (!$arePartial || native.isDefinedAt($second, $first(value)))
    override def $attempt(value: Any) = {
      val result = native.attempt($first, value)
      // A consumer of Java gives nothing, and the next one gets the same value.
      val isConsumed = native.isSame(result, ()) && native.isJava($first)
      if (native.isMiss(result)) result
      else if ($arePartial) native.attempt($second, result)
      else $second(if (isConsumed) value else result)
    }
    def apply(first: Any, second: Any): Any = $second($first(first, second))
  }
}

package scala.reflect {
  export java.lang.{Class => ClassTag}
  def classTag[T](implicit tag: Class[T]): Class[T] = tag
}

package java.io {
  export java.lang.{Serializable, AutoCloseable => Closeable}
  class PrintStream {
    def println(value: Any = ""): Unit = native.print(value)
    def print(value: Any): Unit = native.print(value)
    def printf(format: String, values: Any*): Unit = native.log(format)
    def flush(): Unit = ()
  }
}

package java.util.function {
  export scala.{Function => IntFunction, Function => IntConsumer, Function => IntSupplier, Function => BooleanSupplier}
  export scala.{Function => ToLongFunction, Function => ToDoubleFunction, Function => IntBinaryOperator}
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
  export scala.{Any => Object, Int => Integer, Long, Double, Float, Short, Byte, Char => Character, Boolean}
  export scala.{Any => Void, Iterable}
  type Runnable = () => Unit

  trait Serializable
  trait Cloneable
  trait AutoCloseable
  trait Comparable[A]

  abstract class Enum {
    val $name: String
    val $ordinal: Int
    def name: String = $name
    def ordinal: Int = $ordinal
    def compareTo(other: Enum): Int = ordinal - other.ordinal
    override def toString = native.caseText(this)
  }

  final class Class[T] extends Handle {
    def isInstance(value: Any): Boolean = native.isInstance(this, value)
    def cast(value: Any): Any = native.cast(this, value)
    def isAssignableFrom(other: Class[Any]): Boolean = native.isSubclass(other, this)
    def getSimpleName: String = native.className(this, true)
    def getName: String = native.className(this, false)
    def runtimeClass = this
  }

  object System {
    def out = Console
    def err = Console
    def currentTimeMillis(): Long = native.random(0L, 0, null, true)
    def nanoTime(): Long = native.random(0L, null, null, true)
    def lineSeparator(): String = "\n"
    def arraycopy(source: Any, from: Int, target: Any, to: Int, count: Int): Unit =
      Array.copy(source, from, target, to, count)
    def exit(status: Int): Unit = {
      native.later(true, () => native.exit())
      native.await(native.promise(false))
    }
  }

  class Thread($body: Runnable = null, name: Any = null) {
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
}
