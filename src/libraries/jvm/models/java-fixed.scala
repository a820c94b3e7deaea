// Java's collections that cannot be changed, and the static methods of `Arrays` and `Collections`.

package java.util {
  /** A view of a collection that refuses some methods. Their names stand between spaces. */
  trait Fixed extends Indirect {
    def $direct(method: String): Any = if (this.$refused.contains(" " + method + " ")) $refuse() else this.$inner
    def $refuse(): Nothing = throw new UnsupportedOperationException("the collection cannot be changed")
  }
  trait FixedItems[A] extends Fixed {
    override def iterator: Iterator[A] = new Removing(this, new runtime.Listed(native.items(this)))
  }
  final class FixedList[A](val $inner: Any, val $refused: String = Collections.$changes) extends List[A]() with FixedItems[A]
  final class FixedSet[A](val $inner: Any, val $refused: String = Collections.$changes) extends Set[A]() with FixedItems[A]
  /** It refuses these methods only if they would add or remove an item. */
  trait FixedSize[A] extends FixedItems[A] {
    override def addAll(items: Any): Boolean = items.nonEmpty && $refuse()
    override def remove(item: Any): Boolean = this.$inner.contains(item) && $refuse()
    override def removeIf(test: A => Boolean): Boolean = $direct("removeIf").exists(test) && $refuse()
    override def removeAll(items: Any): Boolean = this.$inner.exists((item: A) => items.contains(item)) && $refuse()
    override def retainAll(items: Any): Boolean = this.$inner.exists((item: A) => !items.contains(item)) && $refuse()
    override def clear(): Unit = if (this.$inner.nonEmpty) $refuse()
  }
  final class SizedList[A](val $inner: Any, val $refused: String) extends List[A]() with FixedSize[A] {
    override def addAll(index: Int, items: Any): Boolean =
      if (index < 0 || index > $inner.size) throw new IndexOutOfBoundsException("the index is outside the list") else addAll(items)
    override def remove(index: Int): A = $refuse()
    override def $removeAt(index: Int): A = $refuse()
    override def $removeItem(item: Any): Boolean = $refuse()
  }
  final class SizedSet[A](val $inner: Any, val $refused: String) extends Set[A]() with FixedSize[A] {
    override def $removeItem(item: Any): Boolean = $refuse()
  }
  final class FixedMap[K, V](val $inner: Any, val $refused: String = Collections.$changes) extends Map[K, V]() with Fixed {
    def $fixed(view: Any): Any = if (native.isKnown(view)) new FixedSet(view, $refused) else view
    override def keySet: Set[K] = $fixed($inner.keySet)
    override def values: Collection[V] = $fixed($inner.values)
    override def entrySet: Set[(K, V)] = $fixed($inner.entrySet)
  }

  /** What `of` and `copyOf` keep their items in. The order of a `Salted` one differs from run to run. */
  trait Salted
  final class ValueList[A](source: Any) extends List[A](source) with NoNulls
  final class ValueSet[A](source: Any) extends Set[A](source) with NoNulls with Salted
  final class ValueMap[K, V](source: Any) extends Map[K, V](source) with NoNulls with Salted

  object Arrays {
    def asList[A](items: A*): List[A] = {
      val list = new List()
      list.$items = items.$items
      new SizedList(list, " add ")
    }
    def stream[A](items: Array[A]): java.util.stream.Stream[A] = new List(items).stream()
    def toString(items: Array[Any]): String = if (items == null) "null" else items.mkString("[", ", ", "]")
    def equals(a: Array[Any], b: Array[Any]): Boolean = a.sameElements(b)
    def fill(items: Array[Any], item: Any): Unit = {
      Array.$assumeFit()
      native.each(items.indices) { index => items(index) = native.promoted(item, items(index), item) }
    }
    def sort(items: Array[Any], order: Any = math.Natural): Unit = native.replace(items.$items, items.sorted(order))
    def copyOf[A](items: Array[A], count: Int)(implicit element: Class[A]): Array[A] =
      items.take(count).padTo(count, native.zero(element))
  }

  object Collections {
    def $changes = " add addAll addFirst addLast $removeAt remove removeAll removeIf retainAll set sort replaceAll clear " +
      "put putAll putIfAbsent replace compute computeIfAbsent computeIfPresent merge "
    /** The argument of a constructor, which is `false` if there is none. */
    def $given(source: Any): Any =
      if (native.isSame(source, false)) null else { native.refuseNull(source, "the collection to copy is null"); source }
    /** What is not known may be a comparator, and is taken for the items too. */
    def $orderAmong(first: Any, second: Any): Any =
      if (!native.isSame(second, null)) second
      else if (!native.isKnown(first)) native.unknown()
      else if (native.comparesTwo(first) || native.isFunction(first)) first
      else if (native.isA(first, classOf[runtime.Sorted[Any]]) || native.isA(first, classOf[PriorityQueue[Any]])) first.$order
      else math.Natural
    def $checkComparable(order: Any, item: Any): Unit = if (native.isSame(order, math.Natural)) {
      native.refuseNull(item, "null has no place in a natural order")
      if (native.hasClass(item)) native.cast(classOf[Comparable[Any]], item)
    }
    def emptyList[A](): List[A] = new SizedList(new List(), " add set ")
    def emptySet[A](): Set[A] = new SizedSet(new Set(), " add ")
    def emptyMap[K, V](): Map[K, V] = new FixedMap(new Map(), " put putAll putIfAbsent replace compute computeIfAbsent computeIfPresent merge ")
    def singletonList[A](item: A): List[A] = new SizedList(new List(Seq(item)), " add set removeIf replaceAll ")
    def singleton[A](item: A): Set[A] = new SizedSet(new Set(Seq(item)), " add removeIf ")
    def singletonMap[K, V](key: K, value: V): Map[K, V] = new FixedMap(new Map(Seq((key, value))))
    def nCopies[A](count: Int, item: A): List[A] = new SizedList(new List(Seq.fill(count)(item)), " add set ")
    def unmodifiableList[A](items: List[A]): List[A] = if (native.isKnown(items)) new FixedList(Objects.requireNonNull(items)) else items
    def unmodifiableSet[A](items: Set[A]): Set[A] = if (native.isKnown(items)) new FixedSet(Objects.requireNonNull(items)) else items
    def unmodifiableCollection[A](items: Collection[A]): Collection[A] = unmodifiableList(items)
    def unmodifiableMap[K, V](items: Map[K, V]): Map[K, V] = if (native.isKnown(items)) new FixedMap(Objects.requireNonNull(items)) else items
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
