// Scala's collections. All are strict, and keep their items in the order of insertion.

package scala {
  export scala.{Seq => List, Seq => Vector, Seq => IndexedSeq, Iterable => Traversable, Iterable => IterableOnce}

  /** Where its items are not known, its methods are not run, and only their signatures count. */
  abstract class Items

  class Iterable[A](var $items: Any) extends Items {
    def $like(items: Any): Iterable[Any] = native.like(this, items)
    def $part(items: Any): Iterable[A] = $like(items)
    def $list: Any = native.items(this)

    def size: Int = native.size($items)
    def length: Int = size
    def isEmpty: Boolean = size == 0
    def nonEmpty: Boolean = size != 0
    def contains(value: Any): Boolean = native.find($items, value) >= 0
    def head: A = if (isEmpty) throw new NoSuchElementException("head of an empty collection") else native.at($list, 0)
    def last: A = if (isEmpty) throw new NoSuchElementException("last of an empty collection") else native.at($list, size - 1)
    def headOption: Option[A] = if (isEmpty) None else Some(head)
    def lastOption: Option[A] = if (isEmpty) None else Some(last)
    def tail: Iterable[A] = if (isEmpty) throw new UnsupportedOperationException("tail of an empty collection") else drop(1)
    def init: Iterable[A] = if (isEmpty) throw new UnsupportedOperationException("init of an empty collection") else dropRight(1)
    def slice(from: Int, until: Int): Iterable[A] = $part(native.slice($list, from, until))
    def take(count: Int): Iterable[A] = slice(0, count)
    def drop(count: Int): Iterable[A] = slice(count, size)
    def takeRight(count: Int): Iterable[A] = slice(size - count, size)
    def dropRight(count: Int): Iterable[A] = slice(0, size - count)
    def splitAt(count: Int): (Iterable[A], Iterable[A]) = (take(count), drop(count))
    def indexWhere(test: A => Boolean): Int = {
      var index = 0
      native.each(this) { item => if (test(item)) return index else index += 1 }
      -1
    }
    def $prefix(test: A => Boolean): Int = {
      val index = indexWhere((item: A) => !test(item))
      if (index < 0) size else index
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
    def withFilter(test: A => Boolean): Iterable[A] = filter(test)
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
    def foldRight[B](start: B)(f: (A, B) => B): B = toList.reverse.foldLeft(start)((result: Any, item: Any) => f(item, result))
    def reduce(f: (A, A) => A): A =
      if (isEmpty) throw new UnsupportedOperationException("an empty collection is reduced") else toList.tail.foldLeft(head)(f)
    def reduceLeft(f: (A, A) => A): A = reduce(f)
    def reduceOption(f: (A, A) => A): Option[A] = if (isEmpty) None else Some(reduce(f))
    def sum: A = foldLeft(0)((a: Any, b: Any) => a + b)
    def product: A = foldLeft(1)((a: Any, b: Any) => a * b)
    def maxBy(key: A => Any): A = reduce((a: A, b: A) => if (Ordering.$less(key(a), key(b))) b else a)
    def minBy(key: A => Any): A = reduce((a: A, b: A) => if (Ordering.$less(key(b), key(a))) b else a)
    def max: A = maxBy((item: Any) => item)
    def min: A = minBy((item: Any) => item)
    def groupBy[K](key: A => K): Map[K, Iterable[A]] = {
      val groups = Map.empty
      native.each(this) { item =>
        val own = key(item)
        groups.$put(own, groups.getOrElse(own, $part(native.list())) ++ Seq(item))
      }
      groups
    }
    def grouped(count: Int): Iterator[Iterable[A]] = (0 until size by count).map((from: Int) => slice(from, from + count)).iterator
    def zip[B](other: Iterable[B]): Iterable[(A, B)] = {
      val (mine, others) = ($list, native.items(other))
      $like((0 until size.min(native.size(others))).$mapped((index: Int) => (native.at(mine, index), native.at(others, index))))
    }
    def zipWithIndex: Iterable[(A, Int)] = zip(0 until size)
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

    def toList: Seq[A] = new Seq(native.copy(this))
    def toSeq: Seq[A] = toList
    def toVector: Seq[A] = toList
    def toIndexedSeq: Seq[A] = toList
    def view: Iterable[A] = this
    def toArray: Array[A] = new Array(0).$with(native.copy(this))
    def toBuffer: collection.mutable.Buffer[A] = new collection.mutable.Buffer().addAll(this)
    def toSet: Set[A] = Set.empty ++ this
    def toMap: Map[Any, Any] = Map.empty.$putAll(this)
    def iterator: Iterator[A] = new Iterator(native.copy(this))
    def asJava: Any = new java.util.List(this)
    def forEach(f: A => Any): Unit = foreach(f)
    override def toString = "" + native.unknown()
  }
  object Iterable extends SeqFactory

  class Seq[A](items: Any) extends Iterable[A](items) {
    def apply(index: Int): A = native.at($items, index)
    def lift(index: Int): Option[A] = if (index >= 0 && index < size) Some(apply(index)) else None
    def indices: Range = 0 until size
    def indexOf(value: Any): Int = native.find($items, value)
    def reverse: Seq[A] = $like(native.reverse($items))
    def :+(item: A): Seq[A] = this ++ Seq(item)
    def +:(item: A): Seq[A] = $like(Seq(item).++(this).$items)
    def ::(item: A): Seq[A] = item +: this
    def :::(before: Seq[A]): Seq[A] = before ++ this
    def ++:(before: Any): Seq[A] = Nil ++ before ++ this
    def appended(item: A): Seq[A] = this :+ item
    def prepended(item: A): Seq[A] = item +: this
    def updated(index: Int, item: A): Seq[A] = {
      val result = native.copy(this)
      native.put(result, index, item)
      $like(result)
    }
    def distinct: Seq[A] = $like(toSet.$items)
    def diff(other: Iterable[A]): Seq[A] = $like(toBuffer.subtractAll(other).$items)
    def sortWith(less: (A, A) => Boolean): Seq[A] = {
      val result = Nil
      native.each(this) { item => native.insert(result.$items, result.$prefix((other: Any) => !less(item, other)), item) }
      $like(result.$items)
    }
    def sortBy(key: A => Any): Seq[A] = sortWith((a: A, b: A) => Ordering.$less(key(a), key(b)))
    def sorted: Seq[A] = sortBy((item: Any) => item)
    def enqueue(item: A): Seq[A] = this :+ item
    def dequeue: (A, Seq[A]) = (head, tail)
    def dequeueOption: Option[(A, Seq[A])] = if (isEmpty) None else Some(dequeue)
    def front: A = head
    def equals(other: Any): Boolean = other match {
      case that: Seq[Any] => size == that.size && toList.zip(that).forall((pair: Any) => pair._1 == pair._2)
      case _              => false
    }
  }
  class SeqFactory {
    def $of(items: Any): Seq[Any] = new Seq(items)
    def apply[A](items: A*): Seq[A] = $of(native.copy(items))
    def empty[A]: Seq[A] = $of(native.list())
    def from[A](items: Iterable[A]): Seq[A] = $of(native.copy(items))
    def range(from: Int, until: Int, step: Int = 1): Seq[Int] = $of(native.range(from, until, step))
    def fill[A](count: Int)(item: => A): Seq[A] = tabulate(count)((_: Int) => item)
    def fill[A](rows: Int, count: Int)(item: => A): Seq[Seq[A]] = fill(rows)(fill(count)(item))
    def tabulate[A](rows: Int, count: Int)(item: (Int, Int) => A): Seq[Seq[A]] =
      tabulate(rows)((row: Int) => tabulate(count)((column: Int) => item(row, column)))
    def tabulate[A](count: Int)(item: Int => A): Seq[A] = $of(native.copy((0 until count).map(item)))
    def newBuilder[A]: collection.mutable.Buffer[A] = new collection.mutable.Buffer()
    def unapplySeq(value: Seq[Any]): Option[Seq[Any]] = Some(value)
  }
  object Seq extends SeqFactory
  object :: { def unapply(value: Seq[Any]) = if (value.isEmpty) None else Some((value.head, value.tail)) }
  object +: { def unapply(value: Seq[Any]) = if (value.isEmpty) None else Some((value.head, value.tail)) }
  object :+ { def unapply(value: Seq[Any]) = if (value.isEmpty) None else Some((value.init, value.last)) }

  object Ordering {
    def $less(a: Any, b: Any): Boolean = a match {
      case _: Number => a < b
      case _         => a.compareTo(b) < 0
    }
  }

  final class Range(val start: Any, $end: Any, step: Int, $last: Any) extends Seq[Int](native.range(start, $end, step)) {
    override def $like(items: Any) = new Seq(items)
    def by(step: Int): Range = if ($last == null) start.until($end, step) else start.to($last, step)
  }
  object Range { def apply(from: Int, until: Int, step: Int = 1): Range = from.until(until, step) }

  final class Array[A](count: Int)(implicit element: Class[A]) extends Seq[A](native.fill(count, native.zero(element))) with Mutable {
    def $with(items: Any) = { $items = items; this }
    def update(index: Int, item: A): Unit = native.put($items, index, item)
    def clone(): Array[A] = toArray
    override def equals(other: Any) = this eq other
  }
  object Array extends SeqFactory {
    override def $of(items: Any) = new Array(0).$with(items)
    def ofDim[A](count: Int)(implicit element: Class[A]): Array[A] = $of(native.fill(count, native.zero(element)))
    def ofDim[A](rows: Int, count: Int)(implicit element: Class[A]): Array[Array[A]] = fill(rows)(ofDim(count)(element))
  }

  final class Iterator[A](items: Any) extends Iterable[A](items) with Mutable {
    def hasNext: Boolean = nonEmpty
    def next(): A = { head; native.remove($items, 0) }
  }

  class Set[A](items: Any) extends Iterable[A](items) {
    override def $like(items: Any): Iterable[Any] = {
      val result = $part(native.list())
      native.each(items) { item => result.$add(item) }
      result
    }
    override def $part(items: Any) = native.like(this, items)
    def $add(item: A): Boolean = !contains(item) && { native.append($items, item); true }
    def $remove(item: Any): Boolean = {
      val index = native.find($items, item)
      index >= 0 && { native.remove($items, index); true }
    }
    def apply(item: Any): Boolean = contains(item)
    def +(items: A*): Set[A] = this ++ items
    def -(item: Any): Set[A] = {
      val result = $part(native.copy(this))
      result.$remove(item)
      result
    }
    override def ++(other: Any): Set[A] = {
      val result = $part(native.copy(this))
      native.each(other) { item => result.$add(item) }
      result
    }
    def incl(item: A): Set[A] = this + item
    def excl(item: A): Set[A] = this - item
    def --(other: Iterable[Any]): Set[A] = filterNot((item: Any) => other.contains(item))
    def diff(other: Set[A]): Set[A] = this -- other
    def union(other: Set[A]): Set[A] = this ++ other
    def |(other: Set[A]): Set[A] = this ++ other
    def intersect(other: Set[A]): Set[A] = filter((item: Any) => other.contains(item))
    def &(other: Set[A]): Set[A] = intersect(other)
    def subsetOf(other: Set[A]): Boolean = forall((item: Any) => other.contains(item))
    override def asJava = new java.util.Set(this)
    def equals(other: Any): Boolean = other match {
      case that: Set[Any] => size == that.size && subsetOf(that)
      case _              => false
    }
  }
  object Set {
    def empty[A]: Set[A] = new Set(native.list())
    def apply[A](items: A*): Set[A] = empty ++ items
  }

  /** `$items` has the keys. */
  class Map[K, V](var $values: Any = native.list()) extends Iterable[(K, V)](native.list()) {
    var $default: Any = null
    def $copy: Map[K, V] = {
      val result = native.like(this, native.copy($items), native.copy($values))
      result.$default = $default
      result
    }
    def $put(key: K, value: V): Unit = {
      val index = native.find($items, key)
      if (index >= 0) native.put($values, index, value)
      else {
        native.append($items, key)
        native.append($values, value)
      }
    }
    def $putAll(pairs: Any) = {
      native.each(pairs) { pair => $put(pair._1, pair._2) }
      this
    }
    def $remove(key: Any): Option[V] = {
      val index = native.find($items, key)
      if (index < 0) None
      else {
        native.remove($items, index)
        Some(native.remove($values, index))
      }
    }
    override def $part(pairs: Any) = native.like(this, native.list(), native.list()).$putAll(pairs)
    override def $like(items: Any) = {
      val all = new Seq(items)
      if (all.forall((item: Any) => item.isInstanceOf[(Any, Any)])) $part(items) else all
    }
    def $get(key: Any): Option[V] = {
      val index = native.find($items, key)
      if (index < 0) None else Some(native.at($values, index))
    }
    def get(key: Any): Option[V] = $get(key)
    def getOrElse(key: Any, otherwise: => V): V = $get(key).getOrElse(otherwise)
    def apply(key: Any): V =
      getOrElse(key, if ($default == null) throw new NoSuchElementException(runtime.explain("key not found", key)) else $default(key))
    def isDefinedAt(key: Any): Boolean = contains(key)
    def withDefault(f: K => V): Map[K, V] = {
      val result = $copy
      result.$default = f
      result
    }
    def withDefaultValue(value: V): Map[K, V] = withDefault((_: Any) => value)
    def updated(key: K, value: V): Map[K, V] = {
      val result = $copy
      result.$put(key, value)
      result
    }
    def updatedWith(key: K)(f: Option[V] => Option[V]): Map[K, V] = f($get(key)).fold(this - key)((value: Any) => updated(key, value))
    def +(pairs: (K, V)*): Map[K, V] = this ++ pairs
    override def ++(pairs: Any): Map[K, V] = $copy.$putAll(pairs)
    def -(key: Any): Map[K, V] = {
      val result = $copy
      result.$remove(key)
      result
    }
    def removed(key: Any): Map[K, V] = this - key
    def --(keys: Iterable[Any]): Map[K, V] = keys.foldLeft(this)((result: Any, key: Any) => result - key)
    def keySet: Set[K] = new Set(native.copy($items))
    def keys: Set[K] = keySet
    def values: Seq[V] = new Seq(native.copy($values))
    def keysIterator: Iterator[K] = keySet.iterator
    def valuesIterator: Iterator[V] = values.iterator
    def mapValues[W](f: V => W): Map[K, W] = native.like(this, native.copy($items), native.copy(values.map(f)))
    def filterKeys(test: K => Boolean): Map[K, V] = filter((pair: Any) => test(pair._1))
    override def asJava = new java.util.Map(this)
    def equals(other: Any): Boolean = other match {
      case that: Map[Any, Any] => size == that.size && forall((pair: Any) => that.$get(pair._1) == Some(pair._2))
      case _                   => false
    }
  }
  object Map {
    def empty[K, V]: Map[K, V] = new Map()
    def apply[K, V](pairs: (K, V)*): Map[K, V] = empty.$putAll(pairs)
  }
}

package scala.collection {
  export scala.{Seq, IndexedSeq, Iterable, Set, Map, Iterator}
}

package scala.collection.immutable {
  export scala.{Seq, List, Vector, IndexedSeq, Iterable, Set, Map, Range, Seq => Queue, Map => HashMap, Map => ListMap, Set => HashSet}
}

package scala.collection.mutable {
  export scala.collection.mutable.{Buffer => ArrayBuffer, Buffer => ListBuffer, Buffer => Queue, Buffer => Stack, Buffer => ArrayDeque}
  export scala.collection.mutable.{Map => HashMap, Map => LinkedHashMap, Set => HashSet, Set => LinkedHashSet}
  export java.lang.StringBuilder

  class Buffer[A](capacity: Any = null) extends scala.Seq[A](native.list()) with Mutable {
    def +=(items: A*) = addAll(items)
    def addOne(item: A) = { native.append($items, item); this }
    def addAll(items: Any) = { native.appendAll($items, items); this }
    def ++=(items: Any) = addAll(items)
    def append(items: A*) = addAll(items)
    def appendAll(items: Any) = addAll(items)
    override def enqueue(item: A) = addOne(item)
    def insert(index: Int, item: A): Unit = native.insert($items, index, item)
    def prepend(item: A) = { insert(0, item); this }
    def +=:(item: A) = prepend(item)
    def push(item: A) = prepend(item)
    def update(index: Int, item: A): Unit = native.put($items, index, item)
    def remove(index: Int): A = native.remove($items, index)
    def removeHead(): A = { head; native.remove($items, 0) }
    override def dequeue: A = removeHead()
    def pop(): A = removeHead()
    def top: A = head
    def -=(item: Any) = {
      val index = indexOf(item)
      if (index >= 0) native.remove($items, index)
      this
    }
    def subtractAll(items: Any) = {
      native.each(items) { item => this.-=(item) }
      this
    }
    def --=(items: Any) = subtractAll(items)
    def filterInPlace(test: A => Boolean) = { $items = native.copy(filter(test)); this }
    def clear(): Unit = native.clear($items)
    def result(): scala.Seq[A] = toList
  }
  object Buffer extends SeqFactory { override def $of(items: Any) = new Buffer().addAll(items) }

  class Set[A](capacity: Any = null) extends scala.Set[A](native.list()) with Mutable {
    def add(item: A): Boolean = $add(item)
    def remove(item: Any): Boolean = $remove(item)
    def +=(items: A*) = this.++=(items)
    def ++=(items: Any) = {
      native.each(items) { item => $add(item) }
      this
    }
    def -=(item: Any) = { $remove(item); this }
    def --=(items: Any) = {
      native.each(items) { item => $remove(item) }
      this
    }
    def clear(): Unit = native.clear($items)
  }
  object Set {
    def empty[A]: Set[A] = new Set()
    def apply[A](items: A*): Set[A] = empty.++=(items)
  }

  class Map[K, V](capacity: Any = null) extends scala.Map[K, V]() with Mutable {
    def update(key: K, value: V): Unit = $put(key, value)
    def put(key: K, value: V): Option[V] = {
      val index = native.find($items, key)
      if (index >= 0) return Some(native.put($values, index, value))
      native.append($items, key)
      native.append($values, value)
      None
    }
    def remove(key: Any): Option[V] = $remove(key)
    def +=(pairs: (K, V)*) = $putAll(pairs)
    def addOne(pair: (K, V)) = this.+=(pair)
    def ++=(pairs: Any) = $putAll(pairs)
    def -=(key: Any) = { $remove(key); this }
    def --=(keys: Any) = {
      native.each(keys) { key => $remove(key) }
      this
    }
    def getOrElseUpdate(key: K, make: => V): V = getOrElse(key, { val value = make; native.append($items, key); native.append($values, value); value })
    def clear(): Unit = { native.clear($items); native.clear($values) }
  }
  object Map {
    def empty[K, V]: Map[K, V] = new Map()
    def apply[K, V](pairs: (K, V)*): Map[K, V] = empty.$putAll(pairs)
  }
}
