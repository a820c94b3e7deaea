// Iterators, and all else that computes its items only when they are asked for.

package scala.runtime {
  /** `pull` gives the next item, or `NoMatch` at the end. The machine reads the fields `$source`, `$other` and `$f`. */
  abstract class Source {
    def pull(): Any
    /** Gives all its items to `f`. If that takes one round for each item of a list, the paths of a round can be joined. */
    def $each(f: Any): Unit = {
      var item = pull()
      while (!native.isMiss(item)) { f(item); item = pull() }
    }
  }
  final class Listed(val $list: Any) extends Source {
    var $index = 0
    def pull() = if ($index < native.size($list)) { $index += 1; native.at($list, $index - 1) } else NoMatch
    override def $each(f: Any): Unit = native.each($list) { item => f(item) }
  }
  final class Pulled($iterator: Any) extends Source {
    def pull() = if ($iterator.hasNext) $iterator.next() else NoMatch
  }
  final class Repeated($f: Any) extends Source { def pull() = $f() }
  final class Iterated(var $last: Any, $f: Any) extends Source {
    private var $isStarted = false
    def pull() = { if ($isStarted) $last = $f($last); $isStarted = true; $last }
  }
  final class Counted(var $next: Int, $step: Int) extends Source { def pull() = { $next += $step; $next - $step } }
  final class Buffered($source: Source) extends Source {
    private var $ahead: Any = NoMatch
    /** A real iterator that knows its size keeps its items when it is asked for it, and the others do not. */
    var $isMeasured = false
    def peek(): Any = {
      if ($isMeasured) native.assume("an iterator has no items left after it is asked for its size")
      if (native.isMiss($ahead)) $ahead = $source.pull()
      $ahead
    }
    def pull() = { val item = peek(); $ahead = NoMatch; item }
  }

  /** What a stage makes of an item is an item, or `NoMatch` to leave it out. */
  abstract class Stage(val $source: Source) extends Source {
    def $take(item: Any): Any
    def pull(): Any = {
      while (true) {
        val item = $source.pull()
        if (native.isMiss(item)) return item
        val result = $take(item)
        if (!native.isMiss(result)) return result
      }
    }
  }
  final class Mapped(source: Source, $f: Any) extends Stage(source) { def $take(item: Any) = $f(item) }
  final class Peeked(source: Source, $f: Any) extends Stage(source) { def $take(item: Any) = { $f(item); item } }
  final class Picked(source: Source, $f: Any) extends Stage(source) { def $take(item: Any) = native.attempt($f, item) }
  final class Kept(source: Source, $f: Any, $wanted: Boolean) extends Stage(source) {
    def $take(item: Any) = {
      val holds = $f(item)
      native.refuseNull(holds)
      if (holds == $wanted) item else NoMatch
    }
    override def $each(f: Any): Unit = $source.$each((item: Any) => if (!native.isMiss($take(item))) f(item))
  }
  final class Dropped(source: Source, var $left: Any) extends Stage(source) {
    def $take(item: Any) = if ($left > 0) { $left -= 1; NoMatch } else item
  }
  final class DroppedWhile(source: Source, var $f: Any) extends Stage(source) {
    def $take(item: Any) = if (!native.isSame($f, null) && $f(item)) NoMatch else { $f = null; item }
  }
  final class Taken($source: Source, var $left: Any) extends Source {
    def pull() = if ($left > 0) { $left -= 1; $source.pull() } else NoMatch
  }
  final class TakenWhile($source: Source, var $f: Any) extends Source {
    def pull() = {
      val item = if (native.isSame($f, null)) NoMatch else $source.pull()
      if (native.isMiss(item) || $f(item)) item else { $f = null; NoMatch }
    }
  }
  final class Zipped($source: Source, $other: Source) extends Source {
    def pull() = {
      val first = $source.pull()
      val second = if (native.isMiss(first)) first else $other.pull()
      if (native.isMiss(second)) second else (first, second)
    }
  }
  final class Flattened($source: Source, var $other: Source) extends Source {
    def pull(): Any = {
      while (true) {
        val item = $other.pull()
        if (!native.isMiss(item)) return item
        val next = $source.pull()
        if (native.isMiss(next)) return next
        $other = sourceOf(next)
      }
    }
  }
  final class Windows($source: Source, $size: Int, $step: Int) extends Source {
    private var $kept: Any = Nil
    private var $gap = 0
    def pull() = {
      val fresh = new Iterator(new Taken(new Dropped($source, $gap), $size - $kept.size)).toList
      val window = ArraySeq.from($kept ++ fresh)
      $kept = window.drop($step)
      $gap = $step - $size
      if (fresh.isEmpty) NoMatch else window
    }
  }
  def sourceOf(items: Any): Source =
    if (native.isA(items, classOf[Lazy[Any]])) items.$source
    else if (native.isA(items, classOf[Staged])) items.iterator.$source
    else new Listed(native.copy(items))

  /** A method that is not here is called on all the items that are left. */
  abstract class Lazy[A](val $source: Source) extends Iterable[A] with Indirect {
    def $wrap(source: Source): Lazy[Any]
    def $direct(method: String): Any = {
      val all = native.list()
      var item = $source.pull()
      while (!native.isMiss(item)) { native.append(all, item); item = $source.pull() }
      List.$of(all)
    }
    override def foreach(f: A => Any): Unit = {
      var item = $source.pull()
      while (!native.isMiss(item)) { f(item); item = $source.pull() }
    }
    override def forEach(f: A => Any): Unit = foreach(f)
    def $first: Option[A] = {
      val item = $source.pull()
      if (native.isMiss(item)) None else Some(item)
    }
    override def map[B](f: A => B): Lazy[B] = $wrap(new Mapped($source, f))
    override def flatMap[B](f: A => Any): Lazy[B] = $wrap(new Flattened(new Mapped($source, f), sourceOf(Nil)))
    override def filter(test: A => Boolean): Lazy[A] = $wrap(new Kept($source, test, true))
    override def withFilter(test: A => Boolean): Lazy[A] = filter(test)
    override def filterNot(test: A => Boolean): Lazy[A] = $wrap(new Kept($source, test, false))
    override def take(count: Int): Lazy[A] = $wrap(new Taken($source, count))
    override def drop(count: Int): Lazy[A] = $wrap(new Dropped($source, count))
    override def takeWhile(test: A => Boolean): Lazy[A] = $wrap(new TakenWhile($source, test))
    override def dropWhile(test: A => Boolean): Lazy[A] = $wrap(new DroppedWhile($source, test))
    override def find(test: A => Boolean): Option[A] = filter(test).$first
    override def exists(test: A => Boolean): Boolean = find(test).isDefined
    override def forall(test: A => Boolean): Boolean = filterNot(test).$first.isEmpty
    override def contains(value: Any): Boolean = exists((item: A) => item == value)
    override def toString = "" + native.unknown()
  }

  /** What `withFilter` gives, so that a guard sees what the body has done for the items before. */
  final class Guarded[A](source: Source, $model: Iterable[A]) extends Lazy[A](source) {
    def $wrap(source: Source) = new Guarded(source, $model)
    override def foreach(f: A => Any): Unit = $source.$each(f)
    override def map[B](f: A => B): Iterable[B] = {
      val result = native.list()
      $source.$each((item: Any) => native.append(result, f(item)))
      $model.$like(result)
    }
    override def flatMap[B](f: A => Any): Iterable[B] = $model.$like(native.items(super.flatMap(f)))
  }

  /** These are no methods of a collection, since those may be left unread where they branch. */
  trait Cursor[A] extends Indirect {
    def hasNext: Boolean = !native.isMiss(this.$source.peek())
    def next(): A = if (hasNext) this.$source.pull() else throw new NoSuchElementException("the iterator is at its end")
  }
}

package scala {
  import scala.runtime._

  /** One that the program defines has no source, and its own `hasNext` and `next`. */
  class Iterator[A](source: Source = null) extends Lazy[A](null) with Cursor[A] {
    override val $source: Source = new Buffered(if (source == null) new Pulled(this) else source)
    def $wrap(source: Source) = new Iterator(source)
    override def $direct(method: String): Any = {
      val word = " " + method + " "
      if (" buffered distinct distinctBy duplicate padTo partition patch scanLeft span splitAt zipAll ".contains(word))
        native.assume("it does not matter that `" + method + "` computes the items of an iterator at once")
      val all = super.$direct(method)
      if (" size length knownSize ".contains(word)) $source.$isMeasured = true
      all
    }
    override def isEmpty: Boolean = !hasNext
    override def nonEmpty: Boolean = hasNext
    override def iterator: Iterator[A] = this
    override def asJava: Iterator[A] = this
    def asScala: Iterator[A] = this
    def nextOption(): Option[A] = $first
    def forEachRemaining(f: A => Any): Unit = foreach(f)
    override def collect[B](cases: A => B): Iterator[B] = $wrap(new Picked($source, cases))
    override def collectFirst[B](cases: A => B): Option[B] = collect(cases).$first
    override def flatten: Iterator[Any] = $wrap(new Flattened($source, sourceOf(Nil)))
    override def ++(other: Any): Iterator[A] = $wrap(new Flattened(sourceOf(Seq(other)), $source))
    override def concat(other: Any): Iterator[A] = this ++ other
    override def zip[B](other: Iterable[B]): Iterator[(A, B)] = $wrap(new Zipped($source, sourceOf(other)))
    override def zipWithIndex: Iterator[(A, Int)] = zip(Iterator.from(0))
    override def tapEach(f: A => Any): Iterator[A] = $wrap(new Peeked($source, f))
    override def slice(from: Int, until: Int): Iterator[A] = take(until).drop(from)
    override def indexWhere(test: A => Boolean, from: Int = 0): Int =
      zipWithIndex.drop(from).find((pair: Any) => test(pair._1)).fold(-1)((pair: Any) => pair._2)
    override def grouped(count: Int): Iterator[Iterable[A]] = sliding(count, count)
    override def sliding(count: Int, step: Int = 1): Iterator[Iterable[A]] =
      if (count < 1 || step < 1) throw new IllegalArgumentException("the size and the step must be positive")
      else $wrap(new Windows($source, count, step))
  }
  object Iterator {
    def apply[A](items: A*): Iterator[A] = new Iterator(sourceOf(items))
    def empty[A]: Iterator[A] = apply()
    def single[A](item: A): Iterator[A] = apply(item)
    def from(start: Int, step: Int = 1): Iterator[Int] = new Iterator(new Counted(start, step))
    def range(from: Int, until: Int, step: Int = 1): Iterator[Int] = Seq.range(from, until, step).iterator
    def continually[A](item: => A): Iterator[A] = new Iterator(new Repeated(() => item))
    def fill[A](count: Int)(item: => A): Iterator[A] = continually(item).take(count)
    def iterate[A](start: A)(f: A => A): Iterator[A] = new Iterator(new Iterated(start, f))
  }
}
