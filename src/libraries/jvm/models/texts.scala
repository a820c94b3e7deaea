// Strings and their builders. The machine has most methods of a string.

package java.lang {
  final class String extends Handle {
    def *(times: Int): String = Seq.fill(times)(this).mkString
    def repeat(times: Int): String =
      if (native.isKnown(times) && times < 0) throw new IllegalArgumentException("the count is negative") else this * times
    def ++(other: String): String = this + other
    def :+(unit: Char): String = this + unit
    def toList: List[Char] = List.$of(native.copy(this))
    def toSeq: Seq[Char] = new Seq(native.copy(this))
    def toSet: Set[Char] = toList.toSet
    def toCharArray: Array[Char] = toList.toArray
    def indices: Range = 0 until this.length
    def head: Char = if (this.isEmpty) toList.head else this.charAt(0)
    def last: Char = if (this.isEmpty) toList.last else this.charAt(this.length - 1)
    def tail: String = toList.tail.mkString
    def headOption: Option[Char] = toList.headOption
    def splitAt(count: Int): (String, String) = (this.take(count), this.drop(count))
    def padTo(size: Int, unit: Char): String = this + unit.toString * (size - this.length)
    def zipWithIndex: Seq[(Char, Int)] = toList.zipWithIndex
    def foreach(f: Char => Any): Unit = toList.foreach(f)
    def forall(test: Char => Boolean): Boolean = toList.forall(test)
    def exists(test: Char => Boolean): Boolean = toList.exists(test)
    def count(test: Char => Boolean): Int = toList.count(test)
    def filter(test: Char => Boolean): String = toList.filter(test).mkString
    def takeWhile(test: Char => Boolean): String = toList.takeWhile(test).mkString
    def dropWhile(test: Char => Boolean): String = toList.dropWhile(test).mkString
    def foldLeft[B](start: B)(f: (B, Char) => B): B = toList.foldLeft(start)(f)
    def map(f: Char => Any): Any = {
      val all = toList.map(f)
      if (native.isVague(all) || all.isEmpty) native.unknown()
      else if (all.forall((item: Any) => item.isInstanceOf[Char])) all.mkString
      else all
    }
    def toIntOption: Option[Int] = scala.util.Try(this.toInt).toOption
    def toLongOption: Option[Long] = scala.util.Try(this.toLong).toOption
    def toBoolean: Boolean =
      if (!native.isKnown(this)) native.unknown()
      else if (this.toLowerCase.matches("true|false")) this.equalsIgnoreCase("true")
      else throw new IllegalArgumentException(this + " is no truth value")
    def format(values: Any*): String = native.format(this, values)
    def formatted(values: Any*): String = native.format(this, values)
  }
  object String {
    def CASE_INSENSITIVE_ORDER: Ordering[String] = math.Caseless
    def $isChars(value: Any): Boolean =
      native.isA(value, classOf[Array[Any]]) && !native.isVague(value) && value.headOption.forall(_.isInstanceOf[Char])
    def $of(value: Any): String = if ($isChars(value)) value.mkString else "" + value
    def $new(value: Any = ""): String =
      if (native.isA(value, classOf[String]) || $isChars(value)) $of(value) else native.unknown()
    def valueOf(value: Any): String = $of(value)
    def format(format: String, values: Any*): String = native.format(format, values)
    def join(separator: String, parts: Any*): String =
      if (parts.size == 1 && !native.isA(parts(0), classOf[String])) parts(0).mkString(separator)
      else parts.mkString(separator)
  }

  export java.lang.{StringBuilder => StringBuffer}
  final class StringBuilder(start: Any = "") extends Mutable {
    private var $value: String = start match {
      case text: String => text
      case _: Number    => ""
      case other        => other.toString
    }
    def $set(text: String) = { $value = text; this }
    def append(part: Any) = $set($value + String.$of(part))
    def ++=(part: Any) = append(part)
    def +=(part: Any) = append(part)
    def insert(index: Int, part: Any) = $set($value.substring(0, index) + part + $value.substring(index))
    def deleteCharAt(index: Int) = $set($value.substring(0, index) + $value.substring(index + 1))
    def setLength(size: Int): Unit = $set($value.take(size).padTo(size, 0.toChar))
    def clear(): Unit = $set("")
    /** Java's changes the builder, and Scala's makes a new one. */
    def reverse() = if (native.isCalledFromJava()) $set($value.reverse) else new StringBuilder($value.reverse)
    def charAt(index: Int): Char = $value.charAt(index)
    def length: Int = $value.length
    def isEmpty: Boolean = $value.isEmpty
    def nonEmpty: Boolean = $value.nonEmpty
    def result(): String = $value
    def mkString: String = $value
    def equals(other: Any): Boolean = (this eq other) || !native.isCalledFromJava() && native.unknown()
    override def toString = $value
  }
}
