// Java's lists, queues and sets, on top of Scala's.

package java.util {
  export java.util.{Deque => Queue, TreeSet => SortedSet, TreeSet => NavigableSet}
  export scala.Iterator

  /** It throws if it changes while it is iterated, unless it is also `Concurrent`. */
  trait FailFast
  trait Concurrent
  /** It takes no null, and cannot be asked for one. */
  trait NoNulls
  trait Hashed

  trait Collection[A] extends scala.Iterable[A] with Mutable with FailFast {
    def add(item: A): Boolean
    def addAll(items: Any): Boolean = {
      val before = size
      native.each(native.copy(items)) { item => add(item) }
      size != before
    }
    /** The argument of a constructor is a capacity or a collection. */
    def $start(source: Any): Unit =
      if (native.isSame(source, null)) ()
      else if (!source.isInstanceOf[Number]) addAll(source)
      else if (native.isKnown(source) && source < 0) throw new IllegalArgumentException("the capacity is negative")
    def $check(item: Any): Unit =
      if (native.isA(this, classOf[NoNulls])) native.refuseNull(item, "this collection does not take null")
    def containsAll(items: scala.Iterable[Any]): Boolean = items.forall((item: Any) => contains(item))
    def removeIf(test: A => Boolean): Boolean = {
      val before = size
      native.keepTable(this)
      native.replace($items, scala.List.$of($items).filterNot(test))
      size != before
    }
    def removeAll(items: scala.Iterable[Any]): Boolean = removeIf((item: Any) => items.contains(item))
    def retainAll(items: scala.Iterable[Any]): Boolean = removeIf((item: Any) => !items.contains(item))
    def $removeAt(index: Int): A = native.remove($items, index)
    def $removeItem(item: Any): Boolean = {
      val index = $indexOf(item)
      index >= 0 && { $removeAt(index); true }
    }
    def clear(): Unit = { native.keepTable(this); native.clear($items) }
    override def forEach(f: A => Any): Unit = {
      val stamp = native.stamp(this)
      native.each(this) { item => f(item); native.checkUnchanged(this, stamp) }
    }
    def stream(): java.util.stream.Stream[A] = new java.util.stream.Stream(new Watched(this))
    def toArray(model: Any): Array[A] = {
      Array.$assumeFit()
      if (native.isA(model, classOf[Array[A]]) && !native.isVague(model)) toArray.padTo(model.size, null) else toArray
    }
    override def iterator: Iterator[A] = new Removing(this, new runtime.Listed(native.items(this)))
    override def toString = mkString("[", ", ", "]")
  }

  /** The source of a stream. It looks at the collection only when the first item is asked for. */
  final class Watched($of: Any) extends runtime.Source {
    private var $at: Any = null
    private var $stamp: Any = null
    def pull() = {
      if (native.isSame($at, null)) { $at = runtime.sourceOf($of); $stamp = native.stamp($of) }
      native.checkUnchanged($of, $stamp)
      $at.pull()
    }
  }

  /** It does not read ahead, since what it has given last may be removed. */
  trait Removal[A] extends runtime.Cursor[A] {
    private var $stamp = native.stamp(this.$of)
    private var $removed = 0
    override def hasNext: Boolean = this.$at.$index < native.size(this.$at.$list)
    override def next(): A = {
      native.checkUnchanged(this.$of, $stamp)
      if (hasNext) this.$at.pull() else throw new NoSuchElementException("the iterator is at its end")
    }
    def remove(): Unit = {
      val index = this.$at.$index - 1
      if (index < 0) throw new IllegalStateException("there is no item to remove")
      if (native.isSame($stamp, null) || native.isA(this.$of, classOf[runtime.Heap[A]]))
        this.$of.$removeItem(native.at(this.$at.$list, index))
      else this.$of.$removeAt(index - $removed)
      if (native.isSame(native.items(this.$of), this.$at.$list)) this.$at.$index = index else $removed += 1
      $stamp = native.stamp(this.$of)
    }
  }
  final class Removing[A](val $of: Collection[A], val $at: runtime.Listed) extends Iterator[A]($at) with Removal[A]

  class List[A](source: Any = null) extends scala.Seq[A](native.list()) with Collection[A] {
    if (!native.isSame(source, null)) $start(source)
    def add(item: A): Boolean = { $check(item); native.append($items, item); true }
    def add(index: Int, item: A): Unit = { $check(item); native.insert($items, index, item) }
    def addAll(index: Int, items: Any): Boolean = { native.replace($items, patch(index, items, 0)); items.nonEmpty }
    def addLast(item: A): Unit = add(item)
    def offer(item: A): Boolean = add(item)
    def offerLast(item: A): Boolean = add(item)
    def addFirst(item: A): Unit = add(0, item)
    def offerFirst(item: A): Boolean = { add(0, item); true }
    def push(item: A): Unit = add(0, item)
    def get(index: Int): A = apply(index)
    def set(index: Int, item: A): A = native.put($items, index, item)
    def getFirst: A = head
    def getLast: A = last
    def element: A = head
    def peek: A = if (isEmpty) null else head
    def peekFirst: A = peek
    def peekLast: A = if (isEmpty) null else last
    def removeFirst(): A = { head; $removeAt(0) }
    def removeLast(): A = { last; $removeAt(size - 1) }
    def pop(): A = removeFirst()
    def poll(): A = if (isEmpty) null else removeFirst()
    def pollFirst(): A = poll()
    def pollLast(): A = if (isEmpty) null else removeLast()
    def remove(): A = removeFirst()
    def remove(index: Int): A = $removeAt(index)
    def remove(item: Any): Boolean = $removeItem(item)
    def replaceAll(f: A => A): Unit = native.replace($items, $mapped(f))
    def reversed: List[A] = reverse
    def subList(from: Int, until: Int): List[A] =
      if (from < 0 || until > size) throw new IndexOutOfBoundsException("the part is outside the list")
      else if (from > until) throw new IllegalArgumentException("the part ends before it starts")
      else new Part(this, from, until)
    def sort(order: (A, A) => Int): Unit = native.replace($items, if (order == null) sorted else sorted(order))
    def asScala: collection.mutable.Buffer[A] = new runtime.BufferAsScala(this)
    override def equals(other: Any): Boolean = other match {
      case that: List[Any] => size == that.size && toList.zip(that).forall((pair: Any) => Objects.equals(pair._1, pair._2))
      case _               => false
    }
  }
  object List {
    def of[A](items: A*): List[A] = new FixedList(new ValueList(items))
    def copyOf[A](items: Collection[A]): List[A] = new FixedList(new ValueList(items))
  }
  class ArrayList[A](source: Any = false) extends List[A](Collections.$given(source))
  class Deque[A](source: Any = null) extends List[A](source)
  class LinkedList[A](source: Any = false) extends Deque[A](Collections.$given(source))

  /** Clearing a part of a list is followed. After any other change through it, the list is not known. */
  final class Part[A]($whole: List[A], $from: Int, var $until: Int) extends List[A]() with Indirect {
    private var $stamp = native.stamp($whole)
    def $direct(method: String): Any = {
      native.checkUnchanged($whole, $stamp)
      if (Collections.$changes.contains(" " + method + " ")) native.replace($whole.$items, native.unknown())
      $whole.slice($from, $until)
    }
    override def clear(): Unit = {
      native.replace($whole.$items, $whole.patch($from, Nil, $until - $from))
      $until = $from
      $stamp = native.stamp($whole)
    }
  }

  /** A queue has no indexes, so a number that is removed is an item. */
  class ArrayDeque[A](source: Any = null) extends Deque[A](source) {
    override def $check(item: Any): Unit = native.refuseNull(item, "a queue does not take null")
    override def remove(index: Int): Boolean = $removeItem(index)
    override def equals(other: Any): Boolean = this eq other
  }
  class PriorityQueue[A](first: Any = null, second: Any = null) extends ArrayDeque[A]() with runtime.Heap[A] {
    val $order: Any = Collections.$orderAmong(first, second)
    if (!native.isSame(first, $order) && !native.isSame(first, null) && !first.isInstanceOf[Number]) {
      native.appendAll($items, first)
      if (!native.isVague(this)) $arrange()
    }
    def $precedes(a: A, b: A): Boolean = $order(a, b) < 0
    override def add(item: A): Boolean = { $check(item); Collections.$checkComparable($order, item); $push(item); true }
    override def $removeAt(index: Int): A = $pull(index)
    override def removeIf(test: A => Boolean): Boolean = super.removeIf(test) && { $arrange(); true }
  }

  class Set[A](source: Any = null) extends scala.Set[A](native.list()) with Collection[A] {
    if (!native.isSame(source, null)) $start(source)
    def add(item: A): Boolean = $add(item)
    def remove(item: Any): Boolean = $remove(item)
    override def $removeItem(item: Any): Boolean = $remove(item)
    override def $removeAt(index: Int): A = $remove(native.at($list, index))
    def asScala: collection.mutable.Set[A] = new runtime.SetAsScala(this)
  }
  object Set {
    def of[A](items: A*): Set[A] = {
      val all = new ValueSet(items)
      if (!native.isVague(all) && all.size < items.size) throw new IllegalArgumentException("an item is given twice")
      new FixedSet(all)
    }
    def copyOf[A](items: Collection[A]): Set[A] = new FixedSet(new ValueSet(items))
  }
  class HashSet[A](source: Any = false, load: Any = null) extends Set[A](Collections.$given(source)) with Hashed {
    if (native.isA(source, classOf[Int])) native.setTable(this, source)
    else if (!native.isVague(this) && size > 11) native.setTable(this, size * 4 / 3 + 1)
  }
  class LinkedHashSet[A](source: Any = false, load: Any = null) extends HashSet[A](source) with Linked
  class TreeSet[A](source: Any = null) extends Set[A]() with runtime.SortedItems[A] {
    val $order: Any = Collections.$orderAmong(source, null)
    if (!native.isKnown(source)) native.appendAll($items, source) else if (!native.isSame(source, $order)) $start(source)
    override def $admit(item: Any): Unit = Collections.$checkComparable($order, item)
    def first(): A = head
    def pollFirst(): A = if (isEmpty) null else native.remove($items, 0)
  }
  class EnumSet[A](source: Any) extends TreeSet[A](source)
  object EnumSet {
    def of[A](items: A*): EnumSet[A] = new EnumSet(items)
    def noneOf[A](kind: Class[A]): EnumSet[A] = new EnumSet(null)
  }

}

package java.util.concurrent {
  export java.util.concurrent.{ConcurrentHashMap => ConcurrentMap, ConcurrentLinkedQueue => ConcurrentLinkedDeque}

  class CopyOnWriteArrayList[A](source: Any = null) extends java.util.List[A](source) with java.util.Concurrent
  class ConcurrentLinkedQueue[A](source: Any = null) extends java.util.ArrayDeque[A](source) with java.util.Concurrent
  class ConcurrentHashMap[K, V](source: Any = null, load: Any = null)
      extends java.util.Map[K, V](source) with java.util.Concurrent with java.util.Hashed with java.util.NoNulls
  class KeySet[A] extends java.util.Set[A]() with java.util.Concurrent with java.util.Hashed with java.util.NoNulls
  object ConcurrentHashMap { def newKeySet[A](): java.util.Set[A] = new KeySet() }
}
