// Scala's sequences. They differ only in their classes, and a plain `Seq` is one whose class is not known.

package scala {
  class Seq[A](items: Any) extends Iterable[A](items) {
    def apply(index: Int): A = native.at($items, index)
    def lift(index: Int): Option[A] = if (index >= 0 && index < size) Some(apply(index)) else None
    def indices: Range = 0 until size
    def isDefinedAt(index: Int): Boolean = index >= 0 && index < size
    override def toSeq: Seq[A] = if (native.isA(this, classOf[Mutable])) toList else this
    def indexOf(value: Any): Int = $indexOf(value)
    def indexOf(value: Any, from: Int): Int = indexWhere((item: Any) => item == value, from)
    def lastIndexOf(value: Any): Int = lastIndexWhere((item: Any) => item == value)
    def lastIndexWhere(test: A => Boolean): Int = {
      val index = reverse.indexWhere(test)
      if (index < 0) index else size - 1 - index
    }
    def startsWith(other: Iterable[A]): Boolean = take(other.size).sameElements(other)
    def endsWith(other: Iterable[A]): Boolean = takeRight(other.size).sameElements(other)
    def patch(from: Int, other: Iterable[A], count: Int): Seq[A] = take(from) ++ other ++ drop(from + count)
    def padTo(count: Int, item: A): Seq[A] = this ++ Seq.fill(count - size)(item)
    def intersect(other: Iterable[A]): Seq[A] = {
      val left = other.toBuffer
      filter((item: A) => left.contains(item) && { left -= item; true })
    }
    def distinctBy(key: A => Any): Seq[A] = {
      val seen = collection.immutable.ListSet.empty
      filter((item: A) => seen.$add(key(item)))
    }
    def reverse: Seq[A] = $like(native.reverse($items))
    def :+(item: A): Seq[A] = this ++ Seq(item)
    def +:(item: A): Seq[A] = $like(Seq(item).++(this).$items)
    def ::(item: A): Seq[A] = item +: this
    def :::(before: Seq[A]): Seq[A] = before ++ this
    def ++:(before: Any): Seq[A] = $like((Nil ++ before ++ this).$items)
    def appended(item: A): Seq[A] = this :+ item
    def prepended(item: A): Seq[A] = item +: this
    def updated(index: Int, item: A): Seq[A] = {
      val result = native.copy(this)
      native.put(result, index, item)
      $like(result)
    }
    def distinct: Seq[A] = distinctBy((item: A) => item)
    def diff(other: Iterable[A]): Seq[A] = $like(toBuffer.subtractAll(other).$items)
    def sortWith(less: (A, A) => Boolean): Seq[A] = {
      val result = Nil
      native.each(this) { item => native.insert(result.$items, result.$place(item, less), item) }
      $like(result.$items)
    }
    def sortBy[K](key: A => K)(implicit order: Ordering[K]): Seq[A] = sorted(new math.Keyed(key, order))
    def sorted(implicit order: Ordering[A]): Seq[A] = sortWith((a: A, b: A) => order(a, b) < 0)
    def enqueue(item: A): Seq[A] = this :+ item
    def dequeue: (A, Seq[A]) = (head, tail)
    def dequeueOption: Option[(A, Seq[A])] = if (isEmpty) None else Some(dequeue)
    def front: A = head
    def equals(other: Any): Boolean = other match {
      case _: java.util.Collection[Any] => false
      case that: Seq[Any] => size == that.size && toList.zip(that).forall((pair: Any) => pair._1 == pair._2)
      case _              => false
    }
  }
  class SeqFactory {
    def $class: Any = classOf[List[Any]]
    def $of(items: Any): Seq[Any] = native.sequence($class, items)
    def apply[A](items: A*): Seq[A] = $of(native.copy(items))
    def empty[A]: Seq[A] = $of(native.list())
    def from[A](items: Iterable[A]): Seq[A] = $of(native.copy(items))
    def range(from: Int, until: Int, step: Int = 1): Seq[Int] = $of(native.range(from, until, step))
    def concat[A](parts: Any*): Seq[A] = from(parts.flatten)
    def iterate[A](start: A, count: Int)(f: A => A): Seq[A] = from(Iterator.iterate(start)(f).take(count))
    def fill[A](rows: Int, count: Int)(item: => A): Seq[Seq[A]] = fill(rows)(fill(count)(item))
    def tabulate[A](rows: Int, count: Int)(item: (Int, Int) => A): Seq[Seq[A]] =
      tabulate(rows)((row: Int) => tabulate(count)((column: Int) => item(row, column)))
    def fill[A](count: Int)(item: => A): Seq[A] = tabulate(count)((_: Int) => item)
    def tabulate[A](count: Int)(item: Int => A): Seq[A] = $of(native.copy((0 until count).map(item)))
    def newBuilder[A]: collection.mutable.Buffer[A] = new collection.mutable.Builder(this)
    /** The model's signatures do not say which sequence an unknown one is, so that may match. */
    def $has(value: Any): Boolean = !native.isKnown(value) || native.isInstance($class, value)
    def unapplySeq(value: Seq[Any]): Option[Seq[Any]] = if ($has(value)) Some(value) else None
  }
  object Seq extends SeqFactory { override def $has(value: Any) = true }

  final class List[A](items: Any) extends Seq[A](items)
  object List extends SeqFactory
  class IndexedSeq[A](items: Any) extends Seq[A](items) { override def toIndexedSeq: IndexedSeq[A] = this }
  object IndexedSeq extends SeqFactory {
    override def $class = classOf[IndexedSeq[Any]]
    override def $of(items: Any) = Vector.$of(items)
  }
  final class Vector[A](items: Any) extends IndexedSeq[A](items)
  object Vector extends SeqFactory { override def $class = classOf[Vector[Any]] }
  /** It also holds repeated arguments. */
  final class ArraySeq[A](items: Any) extends IndexedSeq[A](items)
  object ArraySeq extends SeqFactory { override def $class = classOf[ArraySeq[Any]] }

  object :: { def unapply(value: Seq[Any]) = if (!List.$has(value) || value.isEmpty) None else Some((value.head, value.tail)) }
  object +: { def unapply(value: Seq[Any]) = if (value.isEmpty) None else Some((value.head, value.tail)) }
  object :+ { def unapply(value: Seq[Any]) = if (value.isEmpty) None else Some((value.init, value.last)) }

  final class Range(val start: Any, $end: Any, val step: Int, $last: Any)
      extends IndexedSeq[Int](native.range(start, $end, step)) {
    def end = if ($last == null) $end else $last
    override def $like(items: Any) = Vector.$of(items)
    def by(step: Int): Range =
      if (native.isSame(step, 0)) throw new IllegalArgumentException("the step of a range is 0")
      else if ($last == null) start.until($end, step) else start.to($last, step)
  }
  object Range { def apply(from: Int, until: Int, step: Int = 1): Range = from.until(until, step) }

  final class Array[A](count: Int)(implicit element: Class[A])
      extends Seq[A](native.fill(count, native.zero(element))) with Mutable {
    def $with(items: Any) = { $items = items; this }
    def update(index: Int, item: A): Unit = native.put($items, index, item)
    def clone(): Array[A] = toArray
    override def toSeq: Seq[A] = ArraySeq.from(this)
    override def toIndexedSeq: IndexedSeq[A] = toSeq
    override def equals(other: Any) = this eq other
  }
  object Array extends SeqFactory {
    override def $has(value: Any) = true
    override def $of(items: Any) = new Array(0).$with(items)
    def $assumeFit(): Unit = native.assume("an array is given only items of the class that it was made for")
    def copy(source: Array[Any], from: Int, target: Array[Any], to: Int, count: Int): Unit = {
      if (!native.isSame(source, target)) $assumeFit()
      if (native.isKnown(count) && count < 0) throw new ArrayIndexOutOfBoundsException("the count is negative")
      val items = (0 until count).map((index: Int) => source(from + index))
      native.each(0 until count) { index => target(to + index) = items(index) }
    }
    def ofDim[A](count: Int)(implicit element: Class[A]): Array[A] = $of(native.fill(count, native.zero(element)))
    def ofDim[A](rows: Int, count: Int)(implicit element: Class[A]): Array[Array[A]] =
      fill(rows)(ofDim(count)(element))
  }
}

package scala.collection.immutable {
  export scala.{Seq, List, Vector, IndexedSeq, ArraySeq, Iterable, Range}

  final class Queue[A](items: Any) extends scala.Seq[A](items) { def enqueueAll(more: Any): Queue[A] = this ++ more }
  object Queue extends SeqFactory { override def $class = classOf[Queue[Any]] }
}
