// Java's streams. They are sequential, and lazy up to an operation that needs all their items.

package java.util.stream {
  import scala.runtime._
  import java.util.Optional
  type IntStream = Stream[Int]
  type LongStream = Stream[Long]
  type DoubleStream = Stream[Double]

  final class Stream[A](source: Source) extends Lazy[A](source) {
    private var $isUsed = false
    def $use(): Unit = if ($isUsed) throw new IllegalStateException("the stream is used twice") else $isUsed = true
    def $wrap(source: Source) = { $use(); new Stream(source) }
    override def $direct(method: String): Any = { $use(); super.$direct(method) }
    override def foreach(f: A => Any): Unit = { $use(); super.foreach(f) }
    def $all: Seq[A] = $direct("")
    override def map[B](f: A => B): Stream[B] = super.map(f)
    override def flatMap[B](f: A => Any): Stream[B] = super.flatMap(f)
    override def filter(test: A => Boolean): Stream[A] = super.filter(test)
    def mapToInt(f: A => Int): Stream[Int] = map(f)
    def mapToLong(f: A => Long): Stream[Long] = $wrap(new Widened(new Mapped($source, f), 0L))
    def mapToDouble(f: A => Double): Stream[Double] = $wrap(new Widened(new Mapped($source, f), 0.0))
    def mapToObj[B](f: A => B): Stream[B] = map(f)
    def boxed: Stream[A] = this
    def peek(f: A => Any): Stream[A] = $wrap(new Peeked($source, f))
    def limit(count: Int): Stream[A] = take(count)
    def skip(count: Int): Stream[A] = drop(count)
    def distinct: Stream[A] = {
      val seen = new java.util.LinkedHashSet()
      filter((item: A) => seen.add(item))
    }
    def sorted(order: Any = math.Natural): Stream[A] = $wrap(new Gathered($source, order))
    override def iterator: Iterator[A] = new Iterator($source)
    def forEachOrdered(f: A => Any): Unit = foreach(f)
    def count(): Long = {
      if ($source.isInstanceOf[Mapped] || $source.isInstanceOf[Peeked])
        native.assume("it does not matter that `count` may leave out the functions of a stream")
      $all.size
    }
    def anyMatch(test: A => Boolean): Boolean = exists(test)
    def allMatch(test: A => Boolean): Boolean = forall(test)
    def noneMatch(test: A => Boolean): Boolean = !exists(test)
    def findFirst: Optional[A] = { $use(); $first.fold(Optional.empty())((item: A) => Optional.of(item)) }
    def findAny: Optional[A] = findFirst
    override def reduce(f: (A, A) => A): Optional[A] = $all.reduceOption(f).toJava
    def reduce(start: A, f: (A, A) => A, join: Any = null): A = $all.foldLeft(start)(f)
    override def sum: A = {
      var stage = $source
      while (stage.isInstanceOf[Kept]) stage = stage.$source
      $all.foldLeft(if (stage.isInstanceOf[Widened]) stage.$zero else 0)((a: A, b: A) => a + b)
    }
    def average(): Optional[Double] = {
      val all = $all
      if (all.isEmpty) Optional.empty() else Optional.of(all.map((item: Any) => item.toDouble).sum / all.size)
    }
    override def max(order: Any = math.Natural): Optional[A] = $all.maxOption(order).toJava
    override def min(order: Any = math.Natural): Optional[A] = $all.minOption(order).toJava
    override def toList: java.util.List[A] = new java.util.FixedList(new java.util.List($all))
    def toArray(maker: Any = null): Array[A] = $all.toArray
    override def collect(collector: Any => Any): Any = collector($all)
  }
  /** It sorts all items when the first is asked for. */
  final class Gathered($source: Source, $f: Any) extends Source {
    private var $sorted: Any = null
    def pull() = {
      if (native.isSame($sorted, null)) $sorted = sourceOf(new Iterator($source).toList.sorted($f))
      $sorted.pull()
    }
  }
  final class Widened(source: Source, val $zero: Any) extends Stage(source) { def $take(item: Any) = item + $zero }

  class StreamFactory {
    def ofNullable[A](item: A): Stream[A] = new Stream(sourceOf(Option(item)))
    def empty[A](): Stream[A] = new Stream(sourceOf(Nil))
    def concat[A](first: Stream[A], second: Stream[A]): Stream[A] =
      new Stream(new Flattened(sourceOf(Seq(second)), sourceOf(first)))
    def generate[A](f: () => A): Stream[A] = new Stream(new Repeated(f))
    def iterate[A](start: A, f: A => A): Stream[A] = new Stream(new Iterated(start, f))
    def range(from: Any, until: Any): Stream[Any] = new Stream(new Listed(native.range(from, until, 1)))
    def rangeClosed(from: Any, last: Any): Stream[Any] = range(from, last + 1)
  }
  object Stream extends StreamFactory { def of[A](items: A*): Stream[A] = new Stream(sourceOf(items)) }
  object IntStream extends StreamFactory { def of(items: Int*): Stream[Int] = new Stream(sourceOf(items)) }
  object LongStream extends StreamFactory {
    def of(items: Long*): Stream[Long] = new Stream(new Widened(sourceOf(items), 0L))
    override def range(from: Any, until: Any): Stream[Any] = super.range(from.toLong, until).mapToLong((item: Any) => item)
    override def iterate[A](start: A, f: A => A): Stream[A] = super.iterate(start.toLong, f)
  }
  object DoubleStream extends StreamFactory {
    def of(items: Double*): Stream[Double] = new Stream(new Widened(sourceOf(items), 0.0))
    override def iterate[A](start: A, f: A => A): Stream[A] = super.iterate(start.toDouble, f)
  }

  /** A collector is a function of all the items. */
  object Collectors {
    def toList() = (items: Any) => new java.util.ArrayList(items)
    def toUnmodifiableList() = (items: Any) => java.util.List.copyOf(items)
    def toSet() = (items: Any) => { val all = new java.util.HashSet(); all.addAll(items); all }
    def toUnmodifiableSet() = (items: Any) => java.util.Set.copyOf(items)
    def toCollection(make: Any) = (items: Any) => { val result = make(); result.addAll(items); result }
    def counting() = (items: Any) => items.size.toLong
    def summingInt(f: Any) = (items: Any) => items.map(f).sum
    def joining(separator: String = "", start: String = "", end: String = "") =
      (items: Any) => items.mkString(start, separator, end)
    def mapping(f: Any, next: Any) = (items: Any) => next(items.map(f))
    def collectingAndThen(first: Any, f: Any) = (items: Any) => f(first(items))
    def groupingBy(key: Any, next: Any = toList()) = (items: Any) => {
      val groups = new java.util.HashMap()
      native.each(items) { item =>
        groups.computeIfAbsent(java.util.Objects.requireNonNull(key(item)), (_: Any) => Nil.toBuffer).addOne(item)
      }
      groups.mapValuesInPlace((_: Any, all: Any) => next(all.toList))
      groups
    }
    def partitioningBy(test: Any, next: Any = toList()) = (items: Any) => {
      val (yes, no) = items.partition(test)
      new java.util.Map(Seq((false, next(no)), (true, next(yes))))
    }
    def toMap(key: Any, value: Any, join: Any = null) = (items: Any) => {
      val result = new java.util.HashMap()
      native.each(items) { item =>
        val own = key(item)
        // To refuse a key that is not known would be a failure of outside code, which is no finding.
        if (join == null && !native.isKnown(own)) result.put(own, value(item))
        else if (join != null) result.merge(own, value(item), join)
        else if (!native.isSame(result.put(own, java.util.Objects.requireNonNull(value(item))), null))
          throw new IllegalStateException("two items have the same key")
      }
      result
    }
  }
}
