// Scala's sets and maps, and the names that its packages have for the collections.

package scala {
  class Set[A](items: Any) extends Iterable[A](items) {
    override def $like(items: Any): Iterable[Any] = {
      val result = $part(native.list())
      native.each(items) { item => result.$add(item) }
      result
    }
    override def $part(items: Any) = native.like(this, items)
    def $add(item: A): Boolean = !contains(item) && { native.append($items, item); true }
    def $remove(item: Any): Boolean = {
      val index = $indexOf(item)
      index >= 0 && { native.keepTable(this); native.remove($items, index); true }
    }
    def apply(item: Any): Boolean = contains(item)
    def +(items: A*): Set[A] = this ++ items
    def -(items: Any*): Set[A] = {
      val result = $part(native.copy($items))
      native.each(items) { item => result.$remove(item) }
      result
    }
    override def ++(other: Any): Set[A] = {
      val result = $part(native.copy($items))
      native.each(other) { item => result.$add(item) }
      result
    }
    def incl(item: A): Set[A] = this + item
    def excl(item: A): Set[A] = this - item
    def --(other: Iterable[Any]): Set[A] = filterNot((item: Any) => other.contains(item))
    def diff(other: Set[A]): Set[A] = this -- other
    def &~(other: Set[A]): Set[A] = this -- other
    def removedAll(other: Iterable[Any]): Set[A] = this -- other
    def union(other: Set[A]): Set[A] = this ++ other
    def |(other: Set[A]): Set[A] = this ++ other
    def intersect(other: Set[A]): Set[A] = filter((item: Any) => other.contains(item))
    def &(other: Set[A]): Set[A] = intersect(other)
    def subsetOf(other: Set[A]): Boolean = forall((item: Any) => other.contains(item))
    override def toSet: Set[A] = if (native.isA(this, classOf[Mutable])) Set.from(this) else this
    override def asJava = new java.util.FixedSet(new runtime.SetAsJava(this))
    def equals(other: Any): Boolean = other match {
      case that: Set[Any] => size == that.size && new Seq($items).forall((item: Any) => that.contains(item))
      case _              => false
    }
  }
  class SetFactory {
    def empty[A]: Set[A] = new Set(native.list())
    def apply[A](items: A*): Set[A] = empty ++ items
    def from[A](items: Iterable[A]): Set[A] = empty ++ items
    def newBuilder[A]: collection.mutable.Set[A] = new collection.mutable.Builder(this)
  }
  object Set extends SetFactory

  /** `$items` has the keys. */
  class Map[K, V](var $values: Any = native.list()) extends Iterable[(K, V)](native.list()) {
    var $default: Any = null
    def $copy: Map[K, V] = {
      val result = native.like(this, native.copy($items), native.copy($values))
      result.$default = $default
      result
    }
    def $put(key: K, value: V): Unit = {
      val index = $indexOf(key)
      if (index >= 0) native.put($values, index, value) else $insert(key, value)
    }
    def $insert(key: K, value: V): Unit = {
      native.append($items, key)
      native.append($values, value)
    }
    def $putAll(pairs: Any) = {
      native.each(pairs) { pair => $put(pair._1, pair._2) }
      this
    }
    def $remove(key: Any): Option[V] = {
      val index = $indexOf(key)
      if (index < 0) None
      else {
        native.keepTable(this)
        native.remove($items, index)
        Some(native.remove($values, index))
      }
    }
    override def $part(pairs: Any) = $emptied.$putAll(pairs)
    def $emptied: Map[K, V] = native.like(this, native.list(), native.list())
    override def filter(test: Any => Boolean): Map[K, V] = {
      val result = super.filter(test)
      result.$default = $default
      result
    }
    override def $like(items: Any) = {
      val all = List.$of(items)
      if (all.forall((item: Any) => item.isInstanceOf[(Any, Any)])) $part(items) else all
    }
    def $get(key: Any): Option[V] = {
      val index = $indexOf(key)
      if (index < 0) None else Some(native.at($values, index))
    }
    def get(key: Any): Option[V] = $get(key)
    def getOrElse(key: Any, otherwise: => V): V = $get(key).getOrElse(otherwise)
    def apply(key: Any): V =
      getOrElse(key, if ($default == null) $miss(key) else $default(key))
    def $miss(key: Any): V = throw runtime.failure(new NoSuchElementException(_), "key not found", "" + key)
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
    def updatedWith(key: K)(f: Option[V] => Option[V]): Map[K, V] =
      f($get(key)).fold(this - key)((value: Any) => updated(key, value))
    def +(pairs: (K, V)*): Map[K, V] = this ++ pairs
    override def ++(pairs: Any): Map[K, V] = $copy.$putAll(pairs)
    def -(keys: Any*): Map[K, V] = {
      val result = $copy
      native.each(keys) { key => result.$remove(key) }
      result
    }
    def removed(key: Any): Map[K, V] = this - key
    def --(keys: Iterable[Any]): Map[K, V] = keys.foldLeft(this)((result: Any, key: Any) => result - key)
    def $keys: Set[K] =
      if (native.isA(this, classOf[Linked]) || native.isA(this, classOf[Mutable])) new collection.immutable.ListSet(native.keys(this))
      else native.keySet(this)
    def keySet: Set[K] = $keys
    def keys: Set[K] = keySet
    def values: Iterable[V] = new runtime.Values(native.values(this))
    def keysIterator: Iterator[K] = keySet.iterator
    def valuesIterator: Iterator[V] = values.iterator
    override def view: Map[K, V] = mapValues((value: V) => value)
    def mapValues[W](f: V => W): Map[K, W] = new runtime.MapView(this, f, false)
    def $mapValues[W](f: V => W): Map[K, W] = native.like(this, native.copy($items), new Seq($values).$mapped(f))
    def transform[W](f: (K, V) => W): Map[K, W] =
      native.like(this, native.keys(this), $mapped((pair: Any) => f(pair._1, pair._2)))
    def removedAll(keys: Iterable[Any]): Map[K, V] = this -- keys
    def foreachEntry(f: (K, V) => Any): Unit = native.each(this) { pair => f(pair._1, pair._2) }
    override def mkString(start: String, separator: String, end: String): String =
      toList.map((pair: Any) => "" + pair._1 + " -> " + pair._2).mkString(start, separator, end)
    def filterKeys(test: K => Boolean): Map[K, V] = new runtime.MapView(this, test, true)
    override def toMap: Map[Any, Any] = if (native.isA(this, classOf[Mutable])) Map.from(this) else this
    override def asJava = new java.util.FixedMap(new runtime.MapAsJava(this))
    def equals(other: Any): Boolean = other match {
      case that: Map[Any, Any] => size == that.size && forall((pair: Any) => that.$get(pair._1) == Some(pair._2))
      case _                   => false
    }
  }
  class MapFactory {
    def empty[K, V]: Map[K, V] = new Map()
    def apply[K, V](pairs: (K, V)*): Map[K, V] = empty.$putAll(pairs)
    def from[K, V](pairs: Iterable[(K, V)]): Map[K, V] = empty.$putAll(pairs)
    def newBuilder[K, V]: collection.mutable.Map[K, V] = new collection.mutable.Builder(this)
  }
  object Map extends MapFactory
}

package scala.collection {
  export scala.{Seq, IndexedSeq, Iterable, Set, Map, Iterator}
  export scala.collection.immutable.{SortedSet, SortedMap}
}

package scala.collection.immutable {
  export scala.{Set, Map}
  export scala.collection.immutable.{ListMap => VectorMap, ListMap => SeqMap}
  export scala.collection.immutable.{SortedSet => TreeSet, SortedMap => TreeMap}

  final class HashSet[A] extends scala.Set[A](native.list()) { val $table = 1 }
  object HashSet extends SetFactory { override def empty[A]: HashSet[A] = new HashSet() }
  final class HashMap[K, V] extends scala.Map[K, V]() { val $table = 1 }
  object HashMap extends MapFactory { override def empty[K, V]: HashMap[K, V] = new HashMap() }
  final class ListSet[A](items: Any) extends scala.Set[A](items) with Linked
  object ListSet extends SetFactory { override def empty[A]: ListSet[A] = new ListSet(native.list()) }
  final class ListMap[K, V] extends scala.Map[K, V]() with Linked
  object ListMap extends MapFactory { override def empty[K, V]: ListMap[K, V] = new ListMap() }

  class SortedSet[A](val $order: Any) extends scala.Set[A](native.list()) with runtime.SortedItems[A] {
    override def $like(items: Any) = new SortedSet(math.Natural) ++ items
  }
  object SortedSet {
    def empty[A](implicit order: Ordering[A]): SortedSet[A] = new SortedSet(order)
    def apply[A](items: A*)(implicit order: Ordering[A]): SortedSet[A] = new SortedSet(order) ++ items
  }
  class SortedMap[K, V](val $order: Any) extends scala.Map[K, V]() with runtime.SortedKeys[K, V]
  object SortedMap {
    def empty[K, V](implicit order: Ordering[K]): SortedMap[K, V] = new SortedMap(order)
    def apply[K, V](pairs: (K, V)*)(implicit order: Ordering[K]): SortedMap[K, V] = new SortedMap(order).$putAll(pairs)
  }
}
