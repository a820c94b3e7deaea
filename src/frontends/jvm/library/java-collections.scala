// Java's lists, queues and sets, on top of Scala's.

package java.util {
  export java.util.{List => ArrayList, List => LinkedList, List => Deque, List => Queue, Set => HashSet}
  export java.util.{Set => LinkedHashSet, TreeSet => SortedSet, TreeSet => NavigableSet}
  export scala.Iterator

  /** It throws if its size changes while it is iterated, unless it is also `Concurrent`. */
  trait FailFast
  trait Concurrent

  trait Collection[A] extends scala.Iterable[A] with Mutable with FailFast {
    def add(item: A): Boolean
    def addAll(items: Any): Boolean = {
      val before = size
      native.each(native.copy(items)) { item => add(item) }
      size != before
    }
    def $start(source: Any): Unit = if (source != null && !source.isInstanceOf[Number]) addAll(source)
    def containsAll(items: scala.Iterable[Any]): Boolean = items.forall((item: Any) => contains(item))
    def removeIf(test: A => Boolean): Boolean = {
      val before = size
      $items = native.copy(toList.filterNot(test))
      size != before
    }
    def removeAll(items: scala.Iterable[Any]): Boolean = removeIf((item: Any) => items.contains(item))
    def retainAll(items: scala.Iterable[Any]): Boolean = removeIf((item: Any) => !items.contains(item))
    def $removeAt(index: Int): A = native.remove($items, index)
    def $removeItem(item: Any): Boolean = {
      val index = native.find($items, item)
      index >= 0 && { $removeAt(index); true }
    }
    def clear(): Unit = native.clear($items)
    def stream(): java.util.stream.Stream[A] = new java.util.stream.Stream(runtime.sourceOf(this))
    def toArray(model: Any): Array[A] = toArray
    override def iterator: Iterator[A] = new Removing(this, new runtime.Listed(native.items(this)))
    def asScala: scala.Iterable[A] = toList
    override def toString = mkString("[", ", ", "]")
  }

  /** It does not read ahead, since what it has given last may be removed. */
  trait Removal[A] extends runtime.Cursor[A] {
    private var $size = native.watchedSize(this.$of)
    private var $removed = 0
    override def hasNext: Boolean = this.$at.$index < native.size(this.$at.$list)
    override def next(): A = {
      native.checkUnchanged(this.$of, $size)
      if (hasNext) this.$at.pull() else throw new NoSuchElementException("the iterator is at its end")
    }
    def remove(): Unit = {
      val index = this.$at.$index - 1
      if (index < 0) throw new IllegalStateException("there is no item to remove")
      if (native.isA(this.$of, classOf[Concurrent])) this.$of.$removeItem(native.at(this.$at.$list, index))
      else this.$of.$removeAt(index - $removed)
      if (native.isSame(native.items(this.$of), this.$at.$list)) this.$at.$index = index else $removed += 1
      $size = native.watchedSize(this.$of)
    }
  }
  final class Removing[A](val $of: Collection[A], val $at: runtime.Listed) extends Iterator[A]($at) with Removal[A]

  class List[A](source: Any = null) extends scala.Seq[A](native.list()) with Collection[A] {
    if (!native.isSame(source, null)) $start(source)
    def add(item: A): Boolean = { native.append($items, item); true }
    def add(index: Int, item: A): Unit = native.insert($items, index, item)
    def addAll(index: Int, items: Any): Boolean = { $items = native.copy(patch(index, items, 0)); items.nonEmpty }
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
    def replaceAll(f: A => A): Unit = $items = $mapped(f)
    def reversed: List[A] = reverse
    def subList(from: Int, until: Int): List[A] =
      if (from < 0 || until > size) throw new IndexOutOfBoundsException("the part is outside the list")
      else new Part(this, from, until)
    def sort(order: (A, A) => Int): Unit = $items = native.copy(if (order == null) sorted else sorted(order))
  }
  object List {
    def of[A](items: A*): List[A] = new FixedList(new List(items))
    def copyOf[A](items: Collection[A]): List[A] = new FixedList(new List(items))
  }

  /** Clearing a part of a list is followed. After any other change through it, the list is not known. */
  final class Part[A]($whole: List[A], $from: Int, var $until: Int) extends List[A]() with Indirect {
    def $direct(method: String): Any = {
      if (method.matches(Collections.$changes)) $whole.$items = native.copy(native.unknown())
      $whole.slice($from, $until)
    }
    override def clear(): Unit = {
      $whole.$items = native.copy($whole.patch($from, Nil, $until - $from))
      $until = $from
    }
  }

  /** A queue has no indexes, so a number that is removed is an item. */
  class ArrayDeque[A](source: Any = null) extends List[A](source) {
    override def remove(index: Int): Boolean = $removeItem(index)
  }
  class PriorityQueue[A](first: Any = null, second: Any = null) extends ArrayDeque[A]() {
    val $order: Any = Collections.$orderAmong(first, second)
    if (!native.isSame(first, $order)) $start(first)
    override def add(item: A): Boolean = { add($place(item, (a: A, b: A) => $order(a, b) < 0), item); true }
  }

  class Set[A](source: Any = null) extends scala.Set[A](native.list()) with Collection[A] {
    if (!native.isSame(source, null)) $start(source)
    def add(item: A): Boolean = $add(item)
    def remove(item: Any): Boolean = $remove(item)
    override def asScala = toSet
  }
  object Set {
    def of[A](items: A*): Set[A] = new FixedSet(new Set(items))
    def copyOf[A](items: Collection[A]): Set[A] = new FixedSet(new Set(items))
  }
  class TreeSet[A](source: Any = null) extends Set[A]() with runtime.SortedItems[A] {
    val $order: Any = Collections.$orderAmong(source, null)
    if (!native.isSame(source, $order)) $start(source)
    def first(): A = head
    def pollFirst(): A = if (isEmpty) null else $removeAt(0)
  }
  class EnumSet[A](source: Any) extends TreeSet[A](source)
  object EnumSet {
    def of[A](items: A*): EnumSet[A] = new EnumSet(items)
    def noneOf[A](kind: Class[A]): EnumSet[A] = new EnumSet(null)
  }

  /** A view of a collection that refuses the methods whose names match. */
  trait Fixed extends Indirect {
    def $direct(method: String): Any =
      if (method.matches(this.$refused)) throw new UnsupportedOperationException("the collection cannot be changed")
      else this.$inner
  }
  final class FixedList[A](val $inner: Any, val $refused: String = Collections.$changes) extends List[A]() with Fixed
  final class FixedSet[A](val $inner: Any, val $refused: String = Collections.$changes) extends Set[A]() with Fixed

  object Arrays {
    def asList[A](items: A*): List[A] = {
      val list = new List()
      list.$items = items.$items
      new FixedList(list, "add|addAll|remove|clear")
    }
    def stream[A](items: Array[A]): java.util.stream.Stream[A] = new List(items).stream()
    def toString(items: Array[Any]): String = if (items == null) "null" else items.mkString("[", ", ", "]")
    def equals(a: Array[Any], b: Array[Any]): Boolean = a.sameElements(b)
    def fill(items: Array[Any], item: Any): Unit =
      native.each(items.indices) { index => items(index) = native.promoted(item, items(index), item) }
    def sort(items: Array[Any], order: Any = math.Natural): Unit = items.$with(native.copy(items.sorted(order)))
    def copyOf[A](items: Array[A], count: Int)(implicit element: Class[A]): Array[A] =
      items.take(count).padTo(count, native.zero(element))
  }

  object Collections {
    def $changes = "add|addAll|addFirst|addLast|remove|removeAll|removeIf|retainAll|set|sort|replaceAll|clear"
    def $orderAmong(first: Any, second: Any): Any =
      if (second != null) second
      else if (native.comparesTwo(first) || native.isFunction(first)) first
      else if (native.isA(first, classOf[TreeSet[Any]]) || native.isA(first, classOf[TreeMap[Any, Any]])) first.$order
      else math.Natural
    def emptyList[A](): List[A] = new FixedList(new List(), "add|addAll")
    def emptySet[A](): Set[A] = new FixedSet(new Set(), "add|addAll")
    def emptyMap[K, V](): Map[K, V] = new FixedMap(new Map(), "put|putAll|putIfAbsent")
    def singletonList[A](item: A): List[A] = new FixedList(new List(Seq(item)), "add|addAll|set|clear")
    def singleton[A](item: A): Set[A] = new FixedSet(new Set(Seq(item)), "add|addAll|clear")
    def singletonMap[K, V](key: K, value: V): Map[K, V] = new FixedMap(new Map(Seq((key, value))), "put|putAll|clear")
    def nCopies[A](count: Int, item: A): List[A] = new FixedList(new List(Seq.fill(count)(item)), "add|addAll|set")
    def unmodifiableList[A](items: List[A]): List[A] = if (native.isKnown(items)) new FixedList(items) else items
    def unmodifiableSet[A](items: Set[A]): Set[A] = if (native.isKnown(items)) new FixedSet(items) else items
    def unmodifiableCollection[A](items: Collection[A]): Collection[A] = unmodifiableList(items)
    def unmodifiableMap[K, V](items: Map[K, V]): Map[K, V] = if (native.isKnown(items)) new FixedMap(items) else items
    def synchronizedList[A](items: List[A]): List[A] = items
    def synchronizedSet[A](items: Set[A]): Set[A] = items
    def synchronizedMap[K, V](items: Map[K, V]): Map[K, V] = items
    def addAll[A](target: Collection[A], items: A*): Boolean = target.addAll(items)
    def sort(items: List[Any], order: Any = null): Unit = items.sort(order)
    def reverseOrder[A](): Comparator[A] = math.Natural.reverse
    def reverse(items: List[Any]): Unit =
      native.each(0 until items.size / 2) { index => swap(items, index, items.size - 1 - index) }
    def swap(items: List[Any], a: Int, b: Int): Unit = items.set(a, items.set(b, items.get(a)))
    def max[A](items: Collection[A], order: Any = math.Natural): A = { items.head; items.max(order) }
    def min[A](items: Collection[A], order: Any = math.Natural): A = { items.head; items.min(order) }
  }
}

package java.util.concurrent {
  export java.util.concurrent.{ConcurrentHashMap => ConcurrentMap, ConcurrentLinkedQueue => ConcurrentLinkedDeque}

  class CopyOnWriteArrayList[A](source: Any = null) extends java.util.List[A](source) with java.util.Concurrent
  class ConcurrentLinkedQueue[A](source: Any = null) extends java.util.ArrayDeque[A](source) with java.util.Concurrent
  class ConcurrentHashMap[K, V](source: Any = null, load: Any = null)
      extends java.util.Map[K, V](source) with java.util.Concurrent
  class KeySet[A] extends java.util.Set[A]() with java.util.Concurrent
  object ConcurrentHashMap { def newKeySet[A](): java.util.Set[A] = new KeySet() }
}
