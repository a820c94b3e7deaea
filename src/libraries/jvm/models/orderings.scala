// Orderings and comparators. Any function of two values is a comparator.

package scala {
  export scala.math.{Ordering, Ordered}
}

package scala.math {
  trait Ordered[A] extends Comparable[A] {
    def compare(other: A): Int
    def compareTo(other: A): Int = compare(other)
    def <(other: A): Boolean = compare(other) < 0
    def >(other: A): Boolean = compare(other) > 0
    def <=(other: A): Boolean = compare(other) <= 0
    def >=(other: A): Boolean = compare(other) >= 0
  }

  trait Ordering[A] {
    def compare(a: A, b: A): Int
    def apply(a: A, b: A): Int = compare(a, b)
    def lt(a: A, b: A): Boolean = compare(a, b) < 0
    def gt(a: A, b: A): Boolean = compare(a, b) > 0
    def max(a: A, b: A): A = if (lt(a, b)) b else a
    def min(a: A, b: A): A = if (gt(a, b)) b else a
    def reverse: Ordering[A] = new Reversed(this)
    def reversed: Ordering[A] = reverse
    def on[B](key: B => A): Ordering[B] = new Keyed(key, this)
    def orElse(next: Ordering[A]): Ordering[A] = new Chained(this, next)
    /** It is given a comparator or a key. */
    def thenComparing(next: Any): Ordering[A] = orElse(if (native.comparesTwo(next)) next else Natural.on(next))
    def thenComparingInt(key: Any): Ordering[A] = orElse(Natural.on(key))
    def thenComparingLong(key: Any): Ordering[A] = orElse(Natural.on(key))
  }
  object Ordering {
    def apply[A](implicit own: Ordering[A]): Ordering[A] = own
    def by[A, K](key: A => K)(implicit order: Ordering[K]): Ordering[A] = new Keyed(key, order)
    def fromLessThan[A](less: (A, A) => Boolean): Ordering[A] = new Lesser(less)
    def Int: Ordering[scala.Int] = Natural
    def Long: Ordering[scala.Long] = Natural
    def String: Ordering[java.lang.String] = Natural
    def naturalOrder[A](): Ordering[A] = Natural
    def reverseOrder[A](): Ordering[A] = Natural.reverse
    def comparing[A](key: A => Any, order: Any = Natural): Ordering[A] = new Keyed(key, order)
    def comparingInt[A](key: A => Any): Ordering[A] = comparing(key)
    def comparingLong[A](key: A => Any): Ordering[A] = comparing(key)
    def comparingDouble[A](key: A => Any): Ordering[A] = comparing(key)
  }

  final class Compared($order: Any) extends Ordering[Any] { def compare(a: Any, b: Any) = $order(a, b) }
  final class Reversed($order: Any) extends Ordering[Any] { def compare(a: Any, b: Any) = $order(b, a) }
  final class Keyed($key: Any, $order: Any) extends Ordering[Any] {
    def compare(a: Any, b: Any) = $order($key(a), $key(b))
  }
  final class Lesser($less: Any) extends Ordering[Any] {
    def compare(a: Any, b: Any) = if ($less(a, b)) -1 else if ($less(b, a)) 1 else 0
  }
  final class Chained($first: Any, $second: Any) extends Ordering[Any] {
    def compare(a: Any, b: Any) = {
      val result = $first(a, b)
      if (result != 0) result else $second(a, b)
    }
  }

  class Standard extends Ordering[Any] {
    def compare(a: Any, b: Any): Int =
      if (!native.isKnown(a)) (if (a < b) -1 else if (a > b) 1 else 0)
      else a match {
        case _: (Any, Any)      => $inTurn(Seq(a._1, a._2), Seq(b._1, b._2))
        case _: (Any, Any, Any) => $inTurn(Seq(a._1, a._2, a._3), Seq(b._1, b._2, b._3))
        case _: Option[Any]     => if (a.isEmpty || b.isEmpty) a.size - b.size else compare(a.get, b.get)
        case _ =>
          val own = native.companionOrdering(a)
          if (native.isSame(own, null)) a.compareTo(b) else own(a, b)
      }
    def $inTurn(a: Seq[Any], b: Seq[Any]): Int = {
      native.each(a.zip(b)) { pair =>
        val result = compare(pair._1, pair._2)
        if (result != 0) return result
      }
      0
    }
  }
  object Natural extends Standard
  object Caseless extends Ordering[String] {
    def compare(a: String, b: String) = a.toUpperCase.toLowerCase.compareTo(b.toUpperCase.toLowerCase)
  }

  /** The implicit orderings of a place, each with the class that it is for. That of `Any` may be for any class. */
  final class Implied($choices: Seq[Any]) extends Standard {
    override def compare(a: Any, b: Any): Int = {
      native.each($choices) { choice =>
        if (native.isAny(choice._1) || !native.isKnown(a)) return native.unknown()
        if (native.isA(a, choice._1)) return choice._2.apply(a, b)
      }
      super.compare(a, b)
    }
  }
}

package java.util {
  export scala.math.{Ordering => Comparator}
}
