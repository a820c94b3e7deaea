// What all collections have. `$items` is in the order of insertion, unless they are sorted, and `$list` in that of iteration.

package scala {
  export scala.{Iterable => Traversable, Iterable => TraversableOnce, Iterable => IterableOnce}

  /** It has no items of its own. A method that it does not override is called on what `$direct` gives for its name. */
  trait Indirect { def $direct(method: String): Any }

  /** Where its items are not known, its methods are not run, and only their signatures count. */
  abstract class Items

  /** A set or a map that is iterated in the order of insertion. */
  trait Linked

  class Iterable[A](var $items: Any = null) extends Items {
    def $like(items: Any): Iterable[Any] = native.like(this, items)
    def $part(items: Any): Iterable[A] = $like(items)
    def $list: Any = native.items(this)

    def size: Int = native.size($items)
    def length: Int = size
    def isEmpty: Boolean = size == 0
    def nonEmpty: Boolean = size != 0
    def $indexOf(value: Any): Int = native.find($items, value, this)
    def contains(value: Any): Boolean = $indexOf(value) >= 0
    def head: A = if (isEmpty) throw new NoSuchElementException("head of an empty collection") else native.at($list, 0)
    def last: A =
      if (isEmpty) throw new NoSuchElementException("last of an empty collection") else native.at($list, size - 1)
    def headOption: Option[A] = if (isEmpty) None else Some(head)
    def lastOption: Option[A] = if (isEmpty) None else Some(last)
    def tail: Iterable[A] =
      if (isEmpty) throw new UnsupportedOperationException("tail of an empty collection") else drop(1)
    def init: Iterable[A] =
      if (isEmpty) throw new UnsupportedOperationException("init of an empty collection") else dropRight(1)
    def slice(from: Int, until: Int): Iterable[A] = $part(native.slice($list, from, until))
    def take(count: Int): Iterable[A] = slice(0, count)
    def drop(count: Int): Iterable[A] = slice(count, size)
    def takeRight(count: Int): Iterable[A] = slice(size - count, size)
    def dropRight(count: Int): Iterable[A] = slice(0, size - count)
    def splitAt(count: Int): (Iterable[A], Iterable[A]) = (take(count), drop(count))
    def indexWhere(test: A => Boolean, from: Int = 0): Int = {
      var index = 0
      native.each(this) { item => if (index >= from && test(item)) return index else index += 1 }
      -1
    }
    def $prefix(test: A => Boolean): Int = {
      val index = indexWhere((item: A) => !test(item))
      if (index < 0) size else index
    }
    /** Among sorted items, the index after all those that this one is not less than. */
    def $place(item: A, less: (A, A) => Boolean): Int = {
      var (from, until) = (0, size)
      while (from < until) {
        val middle = (from + until) / 2
        if (less(item, native.at($items, middle))) until = middle else from = middle + 1
      }
      from
    }
    def takeWhile(test: A => Boolean): Iterable[A] = take($prefix(test))
    def dropWhile(test: A => Boolean): Iterable[A] = drop($prefix(test))
    def span(test: A => Boolean): (Iterable[A], Iterable[A]) = splitAt($prefix(test))

    def foreach(f: A => Any): Unit = native.each(this) { item => f(item) }
    def $mapped(f: Any): Any = {
      val result = native.list()
      native.each(this) { item => native.append(result, f(item)) }
      result
    }
    def tapEach(f: A => Any): Iterable[A] = { foreach(f); this }
    def map[B](f: A => B): Iterable[B] = $like($mapped(f))
    def flatMap[B](f: A => Iterable[B]): Iterable[B] = {
      val result = native.list()
      native.each(this) { item => native.appendAll(result, f(item)) }
      $like(result)
    }
    def flatten: Iterable[Any] = flatMap((item: Any) => item)
    def filter(test: A => Boolean): Iterable[A] = {
      val result = native.list()
      native.each(this) { item => if (test(item)) native.append(result, item) }
      $part(result)
    }
    def withFilter(test: A => Boolean): Iterable[A] = new runtime.Guarded(runtime.sourceOf(this), this).filter(test)
    def filterNot(test: A => Boolean): Iterable[A] = filter((item: A) => !test(item))
    def partition(test: A => Boolean): (Iterable[A], Iterable[A]) = {
      val yes = native.list()
      val no = native.list()
      native.each(this) { item => native.append(if (test(item)) yes else no, item) }
      ($part(yes), $part(no))
    }
    def collect[B](cases: A => B): Iterable[B] = flatMap(cases.lift)
    def collectFirst[B](cases: A => B): Option[B] = {
      native.each(this) { item =>
        val result = native.attempt(cases, item)
        if (!native.isMiss(result)) return Some(result)
      }
      None
    }
    def find(test: A => Boolean): Option[A] = {
      native.each(this) { item => if (test(item)) return Some(item) }
      None
    }
    def exists(test: A => Boolean): Boolean = find(test).isDefined
    def forall(test: A => Boolean): Boolean = !exists((item: A) => !test(item))
    def count(test: A => Boolean): Int = toList.filter(test).size
    def foldLeft[B](start: B)(f: (B, A) => B): B = {
      var result = start
      native.each(this) { item => result = f(result, item) }
      result
    }
    def fold(start: A)(f: (A, A) => A): A = foldLeft(start)(f)
    def foldRight[B](start: B)(f: (A, B) => B): B =
      toList.reverse.foldLeft(start)((result: Any, item: Any) => f(item, result))
    def reduce(f: (A, A) => A): A =
      if (isEmpty) throw new UnsupportedOperationException("an empty collection is reduced")
      else toList.tail.foldLeft(head)(f)
    def reduceLeft(f: (A, A) => A): A = reduce(f)
    def reduceOption(f: (A, A) => A): Option[A] = if (isEmpty) None else Some(reduce(f))
    def sum(implicit element: Class[A]): A =
      if (isEmpty && native.isKnown(element)) native.promoted(0, native.zero(element), 0)
      else foldLeft(0)((a: Any, b: Any) => a + b)
    def product: A = foldLeft(1)((a: Any, b: Any) => a * b)
    def maxBy[K](key: A => K)(implicit order: Ordering[K]): A = minBy(key)(new math.Reversed(order))
    def minBy[K](key: A => K)(implicit order: Ordering[K]): A =
      reduce((a: A, b: A) => if (order(key(b), key(a)) < 0) b else a)
    def max(implicit order: Ordering[A]): A = reduce((a: A, b: A) => if (order(a, b) < 0) b else a)
    def min(implicit order: Ordering[A]): A = reduce((a: A, b: A) => if (order(b, a) < 0) b else a)
    def maxOption(implicit order: Ordering[A]): Option[A] = if (isEmpty) None else Some(max(order))
    def minOption(implicit order: Ordering[A]): Option[A] = if (isEmpty) None else Some(min(order))
    def maxByOption[K](key: A => K)(implicit order: Ordering[K]): Option[A] =
      if (isEmpty) None else Some(maxBy(key)(order))
    def minByOption[K](key: A => K)(implicit order: Ordering[K]): Option[A] =
      if (isEmpty) None else Some(minBy(key)(order))
    def /:[B](start: B)(f: (B, A) => B): B = foldLeft(start)(f)
    def reduceRight(f: (A, A) => A): A = toList.reverse.reduce((a: A, b: A) => f(b, a))
    def scanLeft[B](start: B)(f: (B, A) => B): Iterable[B] =
      $like(foldLeft(Seq(start))((all: Seq[B], item: A) => all :+ f(all.last, item)).$items)
    def partitionMap(f: A => Either[Any, Any]): (Iterable[Any], Iterable[Any]) = {
      val (left, right) = toList.map(f).partition((one: Any) => one.isLeft)
      ($like(left.$mapped((one: Any) => one.value)), $like(right.$mapped((one: Any) => one.value)))
    }
    def groupMap[K, B](key: A => K)(f: A => B): Map[K, Iterable[B]] =
      Map.from($grouped(key, new collection.mutable.Map())).$mapValues((all: Any) => all.map(f))
    def groupMapReduce[K, B](key: A => K)(f: A => B)(join: (B, B) => B): Map[K, B] =
      toList.groupMap(key)(f).$mapValues((all: Any) => all.reduce(join))
    def groupBy[K](key: A => K): Map[K, Iterable[A]] = $grouped(key, collection.immutable.HashMap.empty)
    def $grouped[K](key: A => K, groups: Map[K, Any]): Map[K, Iterable[A]] = {
      native.each(this) { item =>
        val own = key(item)
        groups.$put(own, groups.getOrElse(own, $part(native.list())) ++ Seq(item))
      }
      groups
    }
    def grouped(count: Int): Iterator[Iterable[A]] = sliding(count, count)
    def sliding(count: Int, step: Int = 1): Iterator[Iterable[A]] =
      if (count < 1 || step < 1) throw new IllegalArgumentException("the size and the step must be positive")
      else (0 until size by step)
        .filter((from: Int) => from == 0 || from - step + count < size)
        .map((from: Int) => slice(from, from + count))
        .iterator
    def sameElements(other: Any): Boolean = toList == Nil ++ other
    def lengthCompare(count: Int): Int = size.compare(count)
    def zip[B](other: Iterable[B]): Iterable[(A, B)] = {
      val (mine, others) = ($list, native.items(if (native.isA(other, classOf[Iterator[B]])) other.take(size) else other))
      val indices = 0 until size.min(native.size(others))
      $like(indices.$mapped((index: Int) => (native.at(mine, index), native.at(others, index))))
    }
    def zipWithIndex: Iterable[(A, Int)] = zip(0 until size)
    def transpose: Iterable[Any] =
      if (exists((row: Any) => row.size != head.size)) throw new IllegalArgumentException("the rows differ in length")
      else $like((0 until headOption.fold(0)(_.size)).$mapped((index: Int) => map((row: Any) => row(index))))
    def unzip: (Iterable[Any], Iterable[Any]) = (map((pair: Any) => pair._1), map((pair: Any) => pair._2))
    def ++(other: Any): Iterable[A] = {
      val result = native.copy(this)
      native.appendAll(result, other)
      $like(result)
    }
    def concat(other: Any): Iterable[A] = this ++ other
    def mkString: String = mkString("")
    def mkString(separator: String): String = mkString("", separator, "")
    def mkString(start: String, separator: String, end: String): String = {
      var text = start
      var gap = ""
      native.each(this) { item =>
        text = text + gap + item
        gap = separator
      }
      text + end
    }

    def toList: List[A] = native.sequence(classOf[List[A]], native.copy(this))
    def toSeq: Seq[A] = toList
    def toVector: Vector[A] = native.sequence(classOf[Vector[A]], native.copy(this))
    def toIndexedSeq: IndexedSeq[A] = toVector
    def view: Iterable[A] = new runtime.SeqView(this, "all", null)
    def toArray: Array[A] = new Array(0).$with(native.copy(this))
    def toBuffer: collection.mutable.Buffer[A] = new collection.mutable.Buffer().addAll(this)
    def toSet: Set[A] = Set.empty ++ this
    def toMap: Map[Any, Any] = Map.empty.$putAll(this)
    def iterator: Iterator[A] = new Iterator(runtime.sourceOf(this))
    def toIterator: Iterator[A] = iterator
    def asJava: Any = new java.util.FixedList(new java.util.List(this))
    def asJavaCollection: Any = asJava
    def forEach(f: A => Any): Unit = foreach(f)
    override def toString = "" + native.unknown()
  }
  object Iterable extends SeqFactory
}
