// Java's collections, on top of Scala's. A view of one is a copy, and a stream is strict.

package java.util {
  export java.util.{List => ArrayList, List => LinkedList, List => ArrayDeque, List => Deque, List => Queue}
  export java.util.{Set => HashSet, Set => LinkedHashSet, Map => HashMap, Map => LinkedHashMap}

  trait Collection[A] extends scala.Iterable[A] with Mutable {
    def add(item: A): Boolean
    def addAll(items: Any): Boolean = {
      val before = size
      native.each(items) { item => add(item) }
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
    def $removeItem(item: Any): Boolean = {
      val index = native.find($items, item)
      index >= 0 && { native.remove($items, index); true }
    }
    def clear(): Unit = native.clear($items)
    def stream(): java.util.stream.Stream[A] = new java.util.stream.Stream(native.copy(this))
    override def iterator: Iterator[A] = new Iterator(this, native.copy(this))
    def asScala: scala.Iterable[A] = toList
  }

  final class Iterator[A]($source: Collection[A], items: Any) extends scala.Iterable[A](items) with Mutable {
    private var $last: Any = null
    def hasNext: Boolean = nonEmpty
    def next(): A = { $last = head; native.remove($items, 0) }
    def remove(): Unit = $source.remove($last, true)
  }

  class List[A](source: Any = null) extends scala.Seq[A](native.list()) with Collection[A] {
    $start(source)
    def add(item: A): Boolean = { native.append($items, item); true }
    def add(index: Int, item: A): Unit = native.insert($items, index, item)
    def addLast(item: A): Unit = add(item)
    def offer(item: A): Boolean = add(item)
    def offerLast(item: A): Boolean = add(item)
    def addFirst(item: A): Unit = add(0, item)
    def push(item: A): Unit = add(0, item)
    def get(index: Int): A = apply(index)
    def set(index: Int, item: A): A = native.put($items, index, item)
    def getFirst: A = head
    def getLast: A = last
    def element: A = head
    def peek: A = if (isEmpty) null else head
    def peekFirst: A = peek
    def peekLast: A = if (isEmpty) null else last
    def removeFirst(): A = { head; native.remove($items, 0) }
    def removeLast(): A = { last; native.remove($items, size - 1) }
    def pop(): A = removeFirst()
    def poll(): A = if (isEmpty) null else removeFirst()
    def pollFirst(): A = poll()
    def pollLast(): A = if (isEmpty) null else removeLast()
    def remove(): A = removeFirst()
    def remove(index: Int): A = native.remove($items, index)
    def remove(item: Any, isItem: Boolean = true): Boolean = $removeItem(item)
    def subList(from: Int, until: Int): List[A] = slice(from, until)
    def sort(compare: (A, A) => Int): Unit =
      $items = native.copy(if (compare == null) sorted else sortWith((a: A, b: A) => compare(a, b) < 0))
  }
  object List {
    def of[A](items: A*): List[A] = new List(items)
    def copyOf[A](items: Collection[A]): List[A] = new List(items)
  }

  class Set[A](source: Any = null) extends scala.Set[A](native.list()) with Collection[A] {
    $start(source)
    def add(item: A): Boolean = $add(item)
    def remove(item: Any, isItem: Boolean = true): Boolean = $remove(item)
    override def asScala = toSet
  }
  object Set {
    def of[A](items: A*): Set[A] = new Set(items)
    def copyOf[A](items: Collection[A]): Set[A] = new Set(items)
  }

  class Map[K, V](source: Any = null, load: Any = null) extends scala.collection.mutable.Map[K, V]() {
    if (source != null && !source.isInstanceOf[Number]) $putAll(source)
    override def get(key: Any): V = $get(key).orNull
    def getOrDefault(key: Any, otherwise: V): V = $get(key).getOrElse(otherwise)
    def containsKey(key: Any): Boolean = contains(key)
    def containsValue(value: Any): Boolean = native.find($values, value) >= 0
    override def put(key: K, value: V): V = super.put(key, value).orNull
    def putAll(other: Map[K, V]): Unit = $putAll(other)
    def putIfAbsent(key: K, value: V): V = $get(key).getOrElse(put(key, value))
    override def remove(key: Any): V = $remove(key).orNull
    def compute(key: K, f: (K, V) => V): V = {
      val value = f(key, get(key))
      if (value == null) $remove(key) else $put(key, value)
      value
    }
    def computeIfAbsent(key: K, f: K => V): V = getOrElseUpdate(key, f(key))
    def computeIfPresent(key: K, f: (K, V) => V): V = if (contains(key)) compute(key, f) else null
    def merge(key: K, value: V, f: (V, V) => V): V = compute(key, (_: Any, old: Any) => if (old == null) value else f(old, value))
    override def forEach(f: (K, V) => Any): Unit = native.each(this) { pair => f(pair._1, pair._2) }
    override def keySet: Set[K] = new View(this, $items, (key: Any) => key)
    override def values: Collection[V] = new View(this, $values, null)
    def entrySet: Set[(K, V)] = new View(this, native.items(this), (pair: Any) => pair._1)
    def asScala: scala.Map[K, V] = toMap
  }
  object Map {
    type Entry[K, V] = (K, V)
    def entry(key: Any, value: Any) = (key, value)
    def of[K, V](parts: Any*): Map[K, V] = new Map(parts.grouped(2).map((pair: Any) => (pair(0), pair(1))))
    def copyOf[K, V](other: Map[K, V]): Map[K, V] = new Map(other)
  }

  /** Removing from the keys, the values or the entries of a map removes from the map. */
  final class View[A]($map: Map[Any, Any], items: Any, $keyOf: Any) extends Set[A]() {
    $items = native.copy(items)
    override def $part(items: Any) = new scala.Set(items)
    override def remove(item: Any, isItem: Boolean = true): Boolean = {
      val index = native.find($items, item)
      if (index >= 0) $map.remove(if ($keyOf == null) native.at($map.$items, native.find($map.$values, item)) else $keyOf(item))
      $remove(item)
    }
    override def removeIf(test: A => Boolean): Boolean = toList.filter(test).map((item: Any) => remove(item)).nonEmpty
    override def clear(): Unit = { $map.clear(); native.clear($items) }
  }

  object Arrays {
    def asList[A](items: A*): List[A] = new List(items)
    def stream[A](items: Array[A]): java.util.stream.Stream[A] = new List(items).stream()
  }

  object Collections {
    def emptyList[A](): List[A] = new List()
    def emptySet[A](): Set[A] = new Set()
    def emptyMap[K, V](): Map[K, V] = new Map()
    def singletonList[A](item: A): List[A] = List.of(Seq(item): _*)
    def singleton[A](item: A): Set[A] = new Set(Seq(item))
    def singletonMap[K, V](key: K, value: V): Map[K, V] = new Map(Seq((key, value)))
    def unmodifiableList[A](items: List[A]): List[A] = items
    def unmodifiableSet[A](items: Set[A]): Set[A] = items
    def unmodifiableCollection[A](items: Collection[A]): Collection[A] = items
    def unmodifiableMap[K, V](items: Map[K, V]): Map[K, V] = items
    def sort(items: List[Any], compare: Any = null): Unit = items.sort(compare)
  }
}

package java.util.stream {
  export java.util.stream.{Stream => IntStream, Stream => LongStream}

  final class Stream[A](items: Any) extends scala.Seq[A](items) {
    def mapToInt(f: A => Int): Stream[Int] = map(f)
    def mapToLong(f: A => Long): Stream[Long] = map(f)
    def mapToDouble(f: A => Double): Stream[Double] = map(f)
    def mapToObj[B](f: A => B): Stream[B] = map(f)
    def boxed: Stream[A] = this
    def limit(count: Int): Stream[A] = take(count)
    def skip(count: Int): Stream[A] = drop(count)
    def count(): Long = size
    def anyMatch(test: A => Boolean): Boolean = exists(test)
    def allMatch(test: A => Boolean): Boolean = forall(test)
    def noneMatch(test: A => Boolean): Boolean = !exists(test)
    def findFirst: java.util.Optional[A] = headOption.toJava
    def findAny: java.util.Optional[A] = findFirst
    override def reduce(f: (A, A) => A): java.util.Optional[A] = new scala.Seq($items).reduceOption(f).toJava
    def reduce(start: A, f: (A, A) => A): A = foldLeft(start)(f)
    override def max: Any = native.unknown()
    override def min: Any = native.unknown()
    override def toList: java.util.List[A] = new java.util.List($items)
    override def collect(collector: Any): Any = collector(new scala.Seq($items))
  }
  object Stream {
    def of[A](items: A*): Stream[A] = new Stream(native.copy(items))
    def empty[A](): Stream[A] = new Stream(native.list())
    def range(from: Int, until: Int): Stream[Int] = new Stream(native.range(from, until, 1))
    def rangeClosed(from: Int, last: Int): Stream[Int] = range(from, last + 1)
  }

  object Collectors {
    def toList() = (items: Any) => new java.util.List(items)
    def toSet() = (items: Any) => new java.util.Set(items)
    def joining(separator: String = "") = (items: Any) => items.mkString(separator)
    def toMap(key: Any, value: Any) = (items: Any) => new java.util.Map(items.map((item: Any) => (key(item), value(item))))
  }
}
