// What the sorted collections and the priority queues of both languages share. Each has an `$order`.

package scala.runtime {
  /** Two items that compare as equal are one. */
  trait Sorted[A] extends Iterable[A] {
    def $after(item: Any): Int = $place(item, (a: Any, b: Any) => this.$order.apply(a, b) < 0)
    def $isAt(index: Int, item: Any): Boolean = index >= 0 && this.$order.apply(native.at($items, index), item) == 0
    def $admit(item: Any): Unit = ()
    def $search(item: Any): Int = {
      $admit(item)
      val equal = native.find($items, item, this)
      // The natural order of numbers and strings agrees with `equals`.
      if (equal >= 0 || (native.isSame(this.$order, math.Natural) && !native.hasClass(item))) equal
      else {
        val index = $after(item) - 1
        if ($isAt(index, item)) index else -1
      }
    }
  }
  trait SortedItems[A] extends Set[A] with Sorted[A] {
    override def $indexOf(item: Any): Int = $search(item)
    override def $add(item: A): Boolean = {
      $admit(item)
      val index = $after(item)
      !$isAt(index - 1, item) && { native.insert($items, index, item); true }
    }
    def firstKey: A = head
    def lastKey: A = last
  }
  trait SortedKeys[K, V] extends Map[K, V] with Sorted[(K, V)] {
    override def $indexOf(key: Any): Int = $search(key)
    override def $insert(key: K, value: V): Unit = {
      val index = $after(key)
      native.insert($items, index, key)
      native.insert($values, index, value)
    }
    override def $keys: Set[K] = {
      val keys = new collection.immutable.SortedSet(this.$order)
      keys.$items = native.copy($items)
      keys
    }
    def firstKey: K = head._1
    def lastKey: K = last._1
  }

  /** A binary heap, so that ties leave and items are iterated as they really are. */
  trait Heap[A] extends Iterable[A] {
    def $precedes(a: A, b: A): Boolean
    def $outranks(a: Int, b: Int): Boolean = $precedes(native.at($items, a), native.at($items, b))
    def $swap(a: Int, b: Int): Unit = native.put($items, a, native.put($items, b, native.at($items, a)))
    def $rise(start: Int): Unit = {
      var index = start
      while (index > 0 && $outranks(index, (index - 1) / 2)) {
        $swap(index, (index - 1) / 2)
        index = (index - 1) / 2
      }
    }
    /** Tells whether the item has moved. */
    def $sink(start: Int): Boolean = {
      var index = start
      while (2 * index + 1 < size) {
        val left = 2 * index + 1
        val child = if (left + 1 < size && $outranks(left + 1, left)) left + 1 else left
        if (!$outranks(child, index)) return index != start
        $swap(index, child)
        index = child
      }
      index != start
    }
    def $push(item: A): Unit = { native.append($items, item); $rise(size - 1) }
    def $pull(index: Int): A = {
      $swap(index, size - 1)
      val item = native.remove($items, size - 1)
      if (index < size && !$sink(index)) $rise(index)
      item
    }
    def $arrange(): Unit = native.each(native.range(size / 2 - 1, -1, -1)) { index => $sink(index) }
  }
}
