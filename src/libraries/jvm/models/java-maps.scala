// Java's maps, and the views of their keys, values and entries.

package java.util {
  export java.util.{TreeMap => SortedMap, TreeMap => NavigableMap}

  class Map[K, V](source: Any = null, load: Any = null) extends scala.collection.mutable.Map[K, V]() with FailFast {
    if (!native.isSame(source, null)) $start(source)
    def $start(source: Any): Unit = if (!native.isSame(source, null) && !source.isInstanceOf[Number]) putAll(source)
    override def get(key: Any): V = $get(key).orNull
    def getOrDefault(key: Any, otherwise: V): V = $get(key).getOrElse(otherwise)
    def containsKey(key: Any): Boolean = contains(key)
    def containsValue(value: Any): Boolean = native.find($values, value, this) >= 0
    override def put(key: K, value: V): V = {
      if (native.isA(this, classOf[NoNulls])) native.refuseNull(value, "this map does not take null")
      super.put(key, value).orNull
    }
    def putAll(other: Any): Unit = native.each(other) { pair => put(pair._1, pair._2) }
    def putIfAbsent(key: K, value: V): V = {
      val old = get(key)
      if (native.isSame(old, null)) put(key, value) else old
    }
    def replace(key: K, value: V): V = if (contains(key)) put(key, value) else null
    def replaceAll(f: (K, V) => V): Unit = mapValuesInPlace(f)
    override def remove(key: Any): V = $remove(key).orNull
    def remove(key: Any, value: Any): Boolean = $get(key).contains(value) && $remove(key).isDefined
    /** Gives a key the value that a function has computed, which must not have changed the map. */
    def $settle(key: K, make: () => V): V = {
      val stamp = native.stamp(this)
      val value = make()
      native.checkUnchanged(this, stamp)
      val index = $indexOf(key)
      if (native.isSame(value, null)) $remove(key)
      else if (index >= 0) native.put($values, index, value)
      else $insertComputed(key, value)
      value
    }
    def $insertComputed(key: K, value: V): Unit = $insert(key, value)
    def compute(key: K, f: (K, V) => V): V = $settle(key, () => f(key, get(key)))
    def computeIfAbsent(key: K, f: K => V): V = {
      val old = get(key)
      if (native.isSame(old, null)) $settle(key, () => f(key)) else old
    }
    def computeIfPresent(key: K, f: (K, V) => V): V = if (native.isSame(get(key), null)) null else compute(key, f)
    def merge(key: K, value: V, f: (V, V) => V): V = {
      native.refuseNull(value, "the value to merge is null")
      compute(key, (_: Any, old: Any) => if (native.isSame(old, null)) value else f(old, value))
    }
    override def forEach(f: (K, V) => Any): Unit = {
      val stamp = native.stamp(this)
      foreachEntry(f)
      native.checkUnchanged(this, stamp)
    }
    override def keySet: Set[K] = new View(this, "keys")
    override def values: Collection[V] = new View(this, "values")
    def entrySet: Set[(K, V)] = new View(this, "entries")
    def asScala: collection.mutable.Map[K, V] = new runtime.MapAsScala(this)
    override def toString = toList.map((pair: Any) => "" + pair._1 + "=" + pair._2).mkString("{", ", ", "}")
  }
  object Map {
    type Entry[K, V] = (K, V)
    def entry[K, V](key: K, value: V): (K, V) = new MapEntry(null, key, value)
    def of[K, V](parts: Any*): Map[K, V] = $of(parts.grouped(2).map((pair: Any) => (pair(0), pair(1))).toList)
    def ofEntries[K, V](entries: (K, V)*): Map[K, V] = $of(entries)
    def $of[K, V](entries: Any): Map[K, V] = {
      val all = new ValueMap(entries)
      if (!native.isVague(all) && all.size < entries.size) throw new IllegalArgumentException("a key is given twice")
      new FixedMap(all)
    }
    def copyOf[K, V](other: Any): Map[K, V] = new FixedMap(new ValueMap(other))
  }

  class HashMap[K, V](source: Any = false, load: Any = null) extends Map[K, V](Collections.$given(source)) with Hashed {
    if (native.isA(source, classOf[Int])) native.setTable(this, source)
    else if (!native.isVague(this) && size > 0) native.setTable(this, size * 4 / 3 + 1)
    /** Such a key goes to the front of its bucket. */
    override def $insertComputed(key: K, value: V): Unit = { native.insert($items, 0, key); native.insert($values, 0, value) }
  }
  /** One that is ordered by access has no constructor here, and so is not known. */
  class LinkedHashMap[K, V](source: Any = false, load: Any = null) extends HashMap[K, V](source) with Linked {
    def removeEldestEntry(eldest: (K, V)): Boolean = false
    override def $insertComputed(key: K, value: V): Unit = $insert(key, value)
    override def $insert(key: K, value: V): Unit = {
      super.$insert(key, value)
      val eldest = native.at($items, 0)
      if (removeEldestEntry(Map.entry(eldest, native.at($values, 0)))) $remove(eldest)
    }
  }

  class TreeMap[K, V](source: Any = null) extends Map[K, V]() with runtime.SortedKeys[K, V] {
    val $order: Any = Collections.$orderAmong(source, null)
    if (!native.isKnown(source)) native.appendAll($items, source) else if (!native.isSame(source, $order)) $start(source)
    override def $admit(key: Any): Unit = Collections.$checkComparable($order, key)
    def firstEntry(): (K, V) = if (isEmpty) null else Map.entry(head._1, head._2)
    def lastEntry(): (K, V) = if (isEmpty) null else Map.entry(last._1, last._2)
  }
  class EnumMap[K, V](source: Any) extends TreeMap[K, V](if (source.isInstanceOf[Class[K]]) null else source)

  final class MapEntry[K, V]($map: Map[K, V], key: K, value: V) extends Tuple2[K, V](key, value) {
    override def getValue: V = native.valueNow($map, _1, _2)
    def setValue(next: V): V = { this._2 = next; $map.put(_1, next) }
    override def toString = "" + _1 + "=" + _2
  }

  /** It shows what the map holds now, and removing from it removes from the map. */
  final class View[A]($map: Map[Any, Any], $side: String) extends Set[A]() with Indirect {
    def $direct(method: String): Any = {
      if (method == "add" || method == "addAll") throw new UnsupportedOperationException("a view cannot be added to")
      val all = if ($side == "values") new List() else new Set()
      all.$items =
        if ($side == "keys") native.keys($map)
        else if ($side == "values") native.values($map)
        else native.copy($map.toList.map((pair: Any) => new MapEntry($map, pair._1, pair._2)))
      all
    }
    override def $removeAt(index: Int) = $map.$remove(native.at(native.keys($map), index))
    override def $removeItem(item: Any): Boolean = remove(item)
    override def size: Int = $map.size
    override def isEmpty: Boolean = $map.isEmpty
    override def contains(item: Any): Boolean = if ($side == "keys") $map.containsKey(item) else $direct("").contains(item)
    def remove(item: Any): Boolean =
      if ($side == "keys") $map.$remove(item).isDefined
      else {
        val index = $direct("").$indexOf(item)
        index >= 0 && { $removeAt(index); true }
      }
    override def removeIf(test: A => Boolean): Boolean = {
      val keys = new Seq(native.keys($map)).zip(this).filter((pair: Any) => test(pair._2)).map((pair: Any) => pair._1)
      $map.--=(keys)
      keys.nonEmpty
    }
    override def removeAll(items: scala.Iterable[Any]): Boolean = removeIf((item: Any) => items.contains(item))
    override def retainAll(items: scala.Iterable[Any]): Boolean = removeIf((item: Any) => !items.contains(item))
    override def iterator: Iterator[A] = new Removing(this, new runtime.Listed(native.items(this)))
    override def clear(): Unit = $map.clear()
    override def forEach(f: A => Any): Unit = {
      val stamp = native.stamp(this)
      native.each(this) { item => f(item) }
      native.checkUnchanged(this, stamp)
    }
    override def asScala: Any =
      if ($side == "keys") new runtime.LiveKeys($map) else if ($side == "values") new runtime.LiveValues($map) else toSet
  }
}
