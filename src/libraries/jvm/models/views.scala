// Scala's views, which compute their items each time that they are asked, and the wrappers of `asScala` and `asJava`.

package scala.runtime {
  /** It applies `$f` to the items of `$source`. The machine reads both fields. */
  trait Staged extends Indirect {
    def $eager(method: String): Unit =
      if (" ++ concat zip reverse grouped sliding groupBy distinct scanLeft sorted sortBy filter filterNot ".contains(" " + method + " "))
        native.assume("it does not matter that `" + method + "` computes the items of a view at once")
  }

  final class SeqView[A](val $source: Any, val $stage: String, val $f: Any) extends Iterable[A] with Staged {
    def $direct(method: String): Any = { $eager(method); iterator }
    def $then(stage: String, f: Any): SeqView[Any] = new SeqView(this, stage, f)
    override def iterator: Iterator[A] = {
      val items = $source.iterator
      $stage match {
        case "all"          => items
        case "map"          => items.map($f)
        case "flatMap"      => items.flatMap($f)
        case "collect"      => items.collect($f)
        case "filter"       => items.filter($f)
        case "filterNot"    => items.filterNot($f)
        case "take"         => items.take($f)
        case "drop"         => items.drop($f)
        case "takeWhile"    => items.takeWhile($f)
        case "dropWhile"    => items.dropWhile($f)
        case "flatten"      => items.flatten
        case "zipWithIndex" => items.zipWithIndex
      }
    }
    override def view: SeqView[A] = this
    override def map[B](f: A => B): SeqView[B] = $then("map", f)
    override def flatMap[B](f: A => Any): SeqView[B] = $then("flatMap", f)
    override def collect[B](cases: A => B): SeqView[B] = $then("collect", cases)
    override def filter(test: A => Boolean): SeqView[A] = $then("filter", test)
    override def withFilter(test: A => Boolean): SeqView[A] = filter(test)
    override def filterNot(test: A => Boolean): SeqView[A] = $then("filterNot", test)
    override def take(count: Int): SeqView[A] = $then("take", count)
    override def drop(count: Int): SeqView[A] = $then("drop", count)
    override def slice(from: Int, until: Int): SeqView[A] = take(until).drop(from)
    override def takeWhile(test: A => Boolean): SeqView[A] = $then("takeWhile", test)
    override def dropWhile(test: A => Boolean): SeqView[A] = $then("dropWhile", test)
    override def flatten: SeqView[Any] = $then("flatten", null)
    override def zipWithIndex: SeqView[(A, Int)] = $then("zipWithIndex", null)
    override def headOption: Option[A] = iterator.nextOption()
    override def head: A = iterator.next()
    override def size: Int = if ($stage == "map") $source.size else iterator.size
    override def length: Int = size
    override def isEmpty: Boolean = if ($stage == "map") $source.isEmpty else !iterator.hasNext
    override def nonEmpty: Boolean = !isEmpty
    def apply(index: Int): A = if ($stage == "map") $f($source(index)) else iterator.toList.apply(index)
  }

  /** It has the values of `$source` mapped by `$f`, or only those keys for which `$f` holds. */
  final class MapView[K, V](val $source: Map[K, Any], val $f: Any, $isFilter: Boolean) extends Map[K, V] with Staged {
    def $direct(method: String): Any = { $eager(method); new collection.immutable.ListMap().$putAll(iterator) }
    def $pairs: SeqView[(K, V)] = new SeqView(this, "all", null)
    override def iterator: Iterator[(K, V)] =
      if ($isFilter) $source.iterator.filter((pair: Any) => $f(pair._1))
      else $source.iterator.map((pair: Any) => (pair._1, $f(pair._2)))
    override def $get(key: Any): Option[V] =
      if (!$isFilter) $source.get(key).map($f) else if ($f(key)) $source.get(key) else None
    override def get(key: Any): Option[V] = $get(key)
    override def getOrElse(key: Any, otherwise: => V): V = $get(key).getOrElse(otherwise)
    override def apply(key: Any): V = $get(key).getOrElse($source.$miss(key))
    override def contains(key: Any): Boolean = $get(key).isDefined
    override def size: Int = if ($isFilter) iterator.size else $source.size
    override def isEmpty: Boolean = size == 0
    override def nonEmpty: Boolean = size != 0
    override def keySet: Set[K] = if ($isFilter) $source.keySet.filter($f) else $source.keySet
    override def keys: Set[K] = keySet
    override def values: Iterable[V] = $pairs.map((pair: Any) => pair._2)
    override def view: Map[K, V] = this
    override def mapValues[W](f: V => W): Map[K, W] = new MapView(this, f, false)
    override def filterKeys(test: K => Boolean): Map[K, V] = new MapView(this, test, true)
    override def map[B](f: Any => B): Iterable[B] = $pairs.map(f)
    override def flatMap[B](f: Any => Any): Iterable[B] = $pairs.flatMap(f)
    override def collect[B](cases: Any => B): Iterable[B] = $pairs.collect(cases)
    override def foreach(f: Any => Any): Unit = iterator.foreach(f)
    override def find(test: Any => Boolean): Option[(K, V)] = iterator.find(test)
    override def exists(test: Any => Boolean): Boolean = iterator.exists(test)
    override def forall(test: Any => Boolean): Boolean = iterator.forall(test)
    override def head: (K, V) = iterator.next()
    override def headOption: Option[(K, V)] = iterator.nextOption()
  }

  /** What a mutable map holds now. */
  final class LiveKeys[K]($map: Map[K, Any]) extends Set[K](null) with Indirect {
    def $direct(method: String): Any = $map.$keys
    override def contains(key: Any): Boolean = $map.contains(key)
    override def size: Int = $map.size
  }
  final class LiveValues[V]($map: Map[Any, V]) extends Iterable[V] with Indirect {
    def $direct(method: String): Any = new Values(native.values($map))
  }
  /** It is no sequence, but what is made of it is a list. */
  final class Values[V](items: Any) extends Iterable[V](items) {
    override def $like(items: Any) = List.$of(items)
  }

  /** It shares its arrays with `$inner`, which decides where an item goes. */
  trait Wrapper
  trait SharedItems[A] extends Set[A] with Wrapper {
    this.$items = this.$inner.$items
    override def $indexOf(item: Any): Int = this.$inner.$indexOf(item)
    override def $add(item: A): Boolean = this.$inner.$add(item)
  }
  trait SharedKeys[K, V] extends Map[K, V] with Wrapper {
    this.$items = this.$inner.$items
    this.$values = this.$inner.$values
    override def $indexOf(key: Any): Int = this.$inner.$indexOf(key)
    override def $insert(key: K, value: V): Unit = this.$inner.$insert(key, value)
  }
  final class BufferAsScala[A](val $inner: Any) extends collection.mutable.Buffer[A]() with Wrapper { $items = $inner.$items }
  final class ListAsJava[A](val $inner: Any) extends java.util.List[A]() with Wrapper { $items = $inner.$items }
  final class SetAsScala[A](val $inner: Any) extends collection.mutable.Set[A]() with SharedItems[A]
  final class SetAsJava[A](val $inner: Any) extends java.util.Set[A]() with SharedItems[A]
  final class MapAsScala[K, V](val $inner: Any) extends collection.mutable.Map[K, V]() with SharedKeys[K, V]
  final class MapAsJava[K, V](val $inner: Any) extends java.util.Map[K, V]() with SharedKeys[K, V]
}
