// Java's maps, and the views of their keys, values and entries.

package java.util {
  export java.util.{Map => HashMap, Map => LinkedHashMap, TreeMap => SortedMap, TreeMap => NavigableMap}

  class Map[K, V](source: Any = null, load: Any = null) extends scala.collection.mutable.Map[K, V]() with FailFast {
    if (!native.isSame(source, null)) $start(source)
    def $start(source: Any): Unit = if (source != null && !source.isInstanceOf[Number]) $putAll(source)
    override def get(key: Any): V = $get(key).orNull
    def getOrDefault(key: Any, otherwise: V): V = $get(key).getOrElse(otherwise)
    def containsKey(key: Any): Boolean = contains(key)
    def containsValue(value: Any): Boolean = native.find($values, value) >= 0
    override def put(key: K, value: V): V = super.put(key, value).orNull
    def putAll(other: Map[K, V]): Unit = $putAll(other)
    def putIfAbsent(key: K, value: V): V = $get(key).getOrElse(put(key, value))
    def replace(key: K, value: V): V = if (contains(key)) put(key, value) else null
    def replaceAll(f: (K, V) => V): Unit = mapValuesInPlace(f)
    override def remove(key: Any): V = $remove(key).orNull
    def remove(key: Any, value: Any): Boolean = $get(key).contains(value) && $remove(key).isDefined
    def compute(key: K, f: (K, V) => V): V = {
      val value = f(key, get(key))
      if (native.isSame(value, null)) $remove(key) else $put(key, value)
      value
    }
    def computeIfAbsent(key: K, f: K => V): V = getOrElse(key, {
      val value = f(key)
      if (!native.isSame(value, null)) $insert(key, value)
      value
    })
    def computeIfPresent(key: K, f: (K, V) => V): V = if (contains(key)) compute(key, f) else null
    def merge(key: K, value: V, f: (V, V) => V): V =
      compute(key, (_: Any, old: Any) => if (native.isSame(old, null)) value else f(old, value))
    override def forEach(f: (K, V) => Any): Unit = {
      val before = native.watchedSize(this)
      foreachEntry(f)
      native.checkUnchanged(this, before)
    }
    override def keySet: Set[K] = new View(this, "keys")
    override def values: Collection[V] = new View(this, "values")
    def entrySet: Set[(K, V)] = new View(this, "entries")
    def asScala: scala.Map[K, V] = toMap
    override def toString = toList.map((pair: Any) => "" + pair._1 + "=" + pair._2).mkString("{", ", ", "}")
  }
  object Map {
    type Entry[K, V] = (K, V)
    def entry[K, V](key: K, value: V): (K, V) = new MapEntry(null, key, value)
    def of[K, V](parts: Any*): Map[K, V] = copyOf(parts.grouped(2).map((pair: Any) => (pair(0), pair(1))))
    def ofEntries[K, V](entries: (K, V)*): Map[K, V] = copyOf(entries)
    def copyOf[K, V](other: Any): Map[K, V] = new FixedMap(new Map(other))
  }

  class TreeMap[K, V](source: Any = null) extends Map[K, V]() with runtime.SortedKeys[K, V] {
    val $order: Any = Collections.$orderAmong(source, null)
    if (!native.isSame(source, $order)) $start(source)
    def firstEntry(): (K, V) = if (isEmpty) null else Map.entry(head._1, head._2)
    def lastEntry(): (K, V) = if (isEmpty) null else Map.entry(last._1, last._2)
  }
  class EnumMap[K, V](source: Any) extends TreeMap[K, V](if (source.isInstanceOf[Class[K]]) null else source)

  final class FixedMap[K, V](
      val $inner: Any,
      val $refused: String = "put|putAll|putIfAbsent|remove|replace|compute|computeIfAbsent|merge|clear")
      extends Map[K, V]() with Fixed

  final class MapEntry[K, V]($map: Map[K, V], key: K, value: V) extends Tuple2[K, V](key, value) {
    def setValue(next: V): V = { this._2 = next; $map.put(_1, next) }
    override def toString = "" + _1 + "=" + _2
  }

  /** It shows what the map holds now, and removing from it removes from the map. */
  final class View[A]($map: Map[Any, Any], $side: String) extends Set[A]() with Indirect {
    def $direct(method: String): Any = {
      if (method == "add" || method == "addAll") throw new UnsupportedOperationException("a view cannot be added to")
      val all = if ($side == "values") new List() else new Set()
      all.$items =
        if ($side == "keys") native.copy($map.$items)
        else if ($side == "values") native.copy($map.$values)
        else native.copy($map.toList.map((pair: Any) => new MapEntry($map, pair._1, pair._2)))
      all
    }
    override def $removeAt(index: Int) = $map.$remove(native.at($map.$items, index))
    def remove(item: Any): Boolean = {
      val index = native.find($direct("").$items, item)
      index >= 0 && { $removeAt(index); true }
    }
    override def removeIf(test: A => Boolean): Boolean = {
      val keys = new Seq($map.$items).zip(this).filter((pair: Any) => test(pair._2)).map((pair: Any) => pair._1)
      $map.--=(keys)
      keys.nonEmpty
    }
    override def removeAll(items: scala.Iterable[Any]): Boolean = removeIf((item: Any) => items.contains(item))
    override def retainAll(items: scala.Iterable[Any]): Boolean = removeIf((item: Any) => !items.contains(item))
    override def iterator: Iterator[A] = new Removing(this, new runtime.Listed(native.items(this)))
    override def clear(): Unit = $map.clear()
  }
}
