// Scala's mutable collections, and the builders of the others.

package scala.collection.mutable {
  export scala.collection.mutable.{Buffer => ArrayBuffer, Buffer => ListBuffer, Buffer => ArrayDeque, Buffer => Seq}
  export scala.collection.mutable.{Buffer => Queue, Buffer => Stack}
  export scala.collection.mutable.{Map => HashMap, Set => HashSet}
  export scala.collection.mutable.{SortedMap => TreeMap, SortedSet => TreeSet}
  export java.lang.StringBuilder

  class Buffer[A](capacity: Any = null) extends scala.Seq[A](native.list()) with Mutable {
    def +=(items: A*) = addAll(items)
    /** Whether a buffer notices a change depends on its class and on the version of Scala. */
    override def foreach(f: A => Any): Unit = {
      val stamp = native.stamp(this)
      native.each(this) { item =>
        f(item)
        if (native.hasChanged(this, stamp) && native.unknown()) native.checkUnchanged(this, stamp)
      }
    }
    override def asJava: Any = new runtime.ListAsJava(this)
    def addOne(item: A) = this.+=(item)
    def addAll(items: Any) = { native.appendAll($items, items); this }
    def ++=(items: Any) = addAll(items)
    def append(items: A*) = addAll(items)
    def appendAll(items: Any) = addAll(items)
    override def enqueue(item: A) = addOne(item)
    def enqueue(first: A, second: A, more: A*) = this.+=(first, second).addAll(more)
    def enqueueAll(items: Any) = addAll(items)
    def insert(index: Int, items: A*): Unit = native.each(items.reverse) { item => native.insert($items, index, item) }
    def insertAll(index: Int, items: Iterable[A]): Unit = insert(index, items.toList: _*)
    def prepend(item: A) = { insert(0, item); this }
    def +=:(item: A) = prepend(item)
    def push(item: A) = prepend(item)
    def update(index: Int, item: A): Unit = native.put($items, index, item)
    def remove(index: Int): A = native.remove($items, index)
    def remove(index: Int, count: Int): Unit = native.each(0 until count) { each => remove(index) }
    def removeHead(): A = { head; remove(0) }
    def removeLast(): A = { last; remove(size - 1) }
    def trimStart(count: Int): Unit = native.replace($items, drop(count))
    def trimEnd(count: Int): Unit = native.replace($items, dropRight(count))
    def dropInPlace(count: Int) = { trimStart(count); this }
    override def dequeue: A = removeHead()
    def dequeueAll(test: A => Boolean): scala.Seq[A] = {
      val (taken, left) = toList.partition(test)
      native.replace($items, left)
      taken
    }
    def dequeueFirst(test: A => Boolean): Option[A] = {
      val index = indexWhere(test)
      if (index < 0) None else Some(remove(index))
    }
    def pop(): A = removeHead()
    def top: A = head
    def -=(items: Any*) = subtractAll(items)
    def subtractOne(item: Any) = this.-=(item)
    def subtractAll(items: Any) = {
      native.each(native.copy(items)) { item =>
        val index = indexOf(item)
        if (index >= 0) remove(index)
      }
      this
    }
    def --=(items: Any) = subtractAll(items)
    def filterInPlace(test: A => Boolean) = { native.replace($items, filter(test)); this }
    def mapInPlace(f: A => A) = { native.replace($items, $mapped(f)); this }
    def clear(): Unit = native.clear($items)
    def clone(): Buffer[A] = $like(native.copy(this))
    def sizeHint(size: Any): Unit = ()
    def result(): scala.Seq[A] = toList
  }
  object Buffer extends SeqFactory {
    override def $has(value: Any) = true
    override def $of(items: Any) = new Buffer().addAll(items)
  }

  /** It gives what its factory makes of the items. */
  final class Builder[A]($factory: Any) extends Buffer[A]() with runtime.Wrapper {
    override def result(): Any = $factory.from(this)
  }

  /** The greatest item comes first. */
  class PriorityQueue[A]()(implicit val $order: Ordering[A]) extends Buffer[A]() with runtime.Heap[A] {
    def $precedes(a: A, b: A): Boolean = $order(b, a) < 0
    override def $like(items: Any) = Buffer.$of(items)
    override def $part(items: Any) = PriorityQueue.empty($order).addAll(items)
    override def addAll(items: Any) = {
      val more = new scala.Seq(native.copy(items))
      if (size > 1 && more.size > 4) native.assume("ties do not matter in a priority queue that is given many items at once")
      if (size > 1) native.each(more) { item => $push(item) }
      else { native.appendAll($items, more); $arrange() }
      this
    }
    override def remove(index: Int): A = $pull(index)
    override def clone(): PriorityQueue[A] = $part($items)
    def dequeueAll: scala.Seq[A] = ArraySeq.fill(size)(dequeue)
  }
  object PriorityQueue {
    def empty[A](implicit order: Ordering[A]): PriorityQueue[A] = new PriorityQueue()(order)
    def apply[A](items: A*)(implicit order: Ordering[A]): PriorityQueue[A] = empty(order).addAll(items)
  }

  class Set[A](capacity: Any = null) extends scala.Set[A](native.list()) with Mutable {
    def add(item: A): Boolean = $add(item)
    def remove(item: Any): Boolean = $remove(item)
    def update(item: A, isIn: Boolean): Unit = if (isIn) $add(item) else $remove(item)
    def +=(items: A*) = addAll(items)
    def addOne(item: A) = { $add(item); this }
    def ++=(items: Any) = addAll(items)
    def addAll(items: Any) = {
      native.each(items) { item => $add(item) }
      this
    }
    def -=(items: Any*) = this.--=(items)
    def --=(items: Any) = {
      native.each(native.copy(items)) { item => $remove(item) }
      this
    }
    def filterInPlace(test: A => Boolean) = this.--=(toList.filterNot(test))
    def retain(test: A => Boolean): Unit = filterInPlace(test)
    def clear(): Unit = { native.keepTable(this); native.clear($items) }
    def clone(): Set[A] = $part(native.copy($items))
    def result(): scala.Set[A] = toSet
    override def asJava: Any = new runtime.SetAsJava(this)
  }
  /** A set or a map that is made of some items gets a table just large enough for them. */
  def $sized(made: Any, items: Any): Any = {
    val count = if (native.isA(items, classOf[IndexedSeq[Any]]) && !native.isVague(items)) items.size else 0
    if (count > 0) native.setTable(made, ((count + 1) * 4 / 3).max(8)) else made
  }
  object Set {
    def empty[A]: Set[A] = new Set()
    def apply[A](items: A*): Set[A] = from(items)
    def from[A](items: Iterable[A]): Set[A] = $sized(empty, items).addAll(items)
  }
  class LinkedHashSet[A] extends Set[A]() with Linked
  object LinkedHashSet extends SetFactory {
    override def empty[A]: LinkedHashSet[A] = new LinkedHashSet()
  }
  class SortedSet[A]()(implicit val $order: Ordering[A]) extends Set[A]() with runtime.SortedItems[A]
  object SortedSet {
    def empty[A](implicit order: Ordering[A]): SortedSet[A] = new SortedSet()(order)
    def apply[A](items: A*)(implicit order: Ordering[A]): SortedSet[A] = empty(order).addAll(items)
  }

  class Map[K, V](capacity: Any = null) extends scala.Map[K, V]() with Mutable {
    def update(key: K, value: V): Unit = $put(key, value)
    def put(key: K, value: V): Option[V] = {
      val index = $indexOf(key)
      if (index >= 0) Some(native.put($values, index, value)) else { $insert(key, value); None }
    }
    def remove(key: Any): Option[V] = $remove(key)
    def +=(pairs: (K, V)*) = $putAll(pairs)
    def addOne(pair: (K, V)) = this.+=(pair)
    def ++=(pairs: Any) = $putAll(pairs)
    def addAll(pairs: Any) = $putAll(pairs)
    def -=(keys: Any*) = this.--=(keys)
    def --=(keys: Any) = {
      native.each(keys) { key => $remove(key) }
      this
    }
    def getOrElseUpdate(key: K, make: => V): V = getOrElse(key, { val value = make; $put(key, value); value })
    def updateWith(key: K)(f: Option[V] => Option[V]): Option[V] = {
      val result = f($get(key))
      if (result.isEmpty) $remove(key) else $put(key, result.get)
      result
    }
    def filterInPlace(test: (K, V) => Boolean) = {
      native.each(this) { pair => if (!test(pair._1, pair._2)) $remove(pair._1) }
      this
    }
    def retain(test: (K, V) => Boolean) = filterInPlace(test)
    def mapValuesInPlace(f: (K, V) => V) = { native.each(this) { pair => $put(pair._1, f(pair._1, pair._2)) }; this }
    override def transform(f: (K, V) => V) = mapValuesInPlace(f)
    override def withDefault(f: K => V): Map[K, V] = {
      val result = new runtime.MapAsScala(this)
      result.$default = f
      result
    }
    override def keySet: scala.Set[K] = new runtime.LiveKeys(this)
    override def values: Iterable[V] = new runtime.LiveValues(this)
    override def asJava: Any = new runtime.MapAsJava(this)
    def clear(): Unit = { native.keepTable(this); native.clear($items); native.clear($values) }
    def clone(): Map[K, V] = $copy
    def result(): scala.Map[K, V] = toMap
  }
  object Map {
    def empty[K, V]: Map[K, V] = new Map()
    def apply[K, V](pairs: (K, V)*): Map[K, V] = from(pairs)
    def from[K, V](pairs: Iterable[(K, V)]): Map[K, V] = $sized(empty, pairs).$putAll(pairs)
  }
  class LinkedHashMap[K, V] extends Map[K, V]() with Linked
  object LinkedHashMap extends MapFactory { override def empty[K, V]: LinkedHashMap[K, V] = new LinkedHashMap() }
  class SortedMap[K, V]()(implicit val $order: Ordering[K]) extends Map[K, V]() with runtime.SortedKeys[K, V]
  object SortedMap {
    def empty[K, V](implicit order: Ordering[K]): SortedMap[K, V] = new SortedMap()(order)
    def apply[K, V](pairs: (K, V)*)(implicit order: Ordering[K]): SortedMap[K, V] = empty(order).$putAll(pairs)
  }
}
