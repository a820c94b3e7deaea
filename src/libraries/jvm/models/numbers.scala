// Numbers, characters and truth values. The machine has their operators and conversions.

package scala {
  final class Boolean {
    def booleanValue = this
    def compareTo(other: Boolean): Int = if (this == other) 0 else if (this) 1 else -1
  }
  final class Byte extends Number
  final class Short extends Number
  final class Int extends Number
  final class Long extends Number
  /** Their order puts -0.0 before 0.0, and NaN last. */
  abstract class Real extends Number {
    override def compare(other: Any): Int =
      if (this < other) -1
      else if (this > other) 1
      else if (!native.isKnown(this) || !native.isKnown(other)) 0
      else if (this == other) (if (1 / this < 1 / other) -1 else if (1 / this > 1 / other) 1 else 0)
      else this.isNaN.compareTo(other.isNaN)
  }
  final class Float extends Real
  final class Double extends Real

  /** Only the characters of ASCII are classified. */
  final class Char extends Number {
    def $isIn(first: Char, last: Char): Boolean =
      if (native.isKnown(this) && this < 128) this >= first && this <= last else native.unknown()
    def isDigit: Boolean = $isIn('0', '9')
    def isUpper: Boolean = $isIn('A', 'Z')
    def isLower: Boolean = $isIn('a', 'z')
    def isLetter: Boolean = isUpper || isLower
    def isLetterOrDigit: Boolean = isLetter || isDigit
    def isWhitespace: Boolean = $isIn(9.toChar, 13.toChar) || $isIn(28.toChar, ' ')
    def $cased(text: String): Char = if (native.isKnown(text) && text.length > 1) native.unknown() else text.charAt(0)
    def toUpper: Char = $cased(this.toString.toUpperCase)
    def toLower: Char = $cased(this.toString.toLowerCase)
    def asDigit: Int = if (isDigit) this - '0' else native.unknown()
    def charValue: Char = this
    override def compare(other: Any): Int = this - other
  }
  object Char {
    def isDigit(unit: Char): Boolean = unit.isDigit
    def isLetter(unit: Char): Boolean = unit.isLetter
    def isLetterOrDigit(unit: Char): Boolean = unit.isLetterOrDigit
    def isUpperCase(unit: Char): Boolean = unit.isUpper
    def isLowerCase(unit: Char): Boolean = unit.isLower
    def isWhitespace(unit: Char): Boolean = unit.isWhitespace
    def toUpperCase(unit: Char): Char = unit.toUpper
    def toLowerCase(unit: Char): Char = unit.toLower
    def valueOf(unit: Char): Char = unit
  }

  object Boolean {
    def TRUE = true
    def FALSE = false
    def parseBoolean(text: String): Boolean = text != null && text.equalsIgnoreCase("true")
    def valueOf(value: Boolean): Boolean = value
    def valueOf(text: String): Boolean = parseBoolean(text)
  }
  object Int {
    def MaxValue: Int = 2147483647
    def MinValue: Int = -2147483647 - 1
    def MAX_VALUE: Int = MaxValue
    def MIN_VALUE: Int = MinValue
    def parseInt(text: String): Int = ("" + text).toInt
    def valueOf(value: Any): java.lang.Integer = value.toInt
    def toString(value: Int): String = "" + value
    def compare(a: Int, b: Int): Int = a.compare(b)
    def signum(a: Int): Int = a.signum
    def sum(a: Int, b: Int): Int = a + b
    def max(a: Int, b: Int): Int = a.max(b)
    def min(a: Int, b: Int): Int = a.min(b)
  }
  object Long {
    def MaxValue: Long = 9223372036854775807L
    def MinValue: Long = -9223372036854775807L - 1
    def MAX_VALUE: Long = MaxValue
    def MIN_VALUE: Long = MinValue
    def parseLong(text: String): Long = ("" + text).toLong
    def valueOf(value: Any): java.lang.Long = value.toLong
    def toString(value: Long): String = "" + value
    def compare(a: Long, b: Long): Int = a.compare(b)
    def sum(a: Long, b: Long): Long = a + b
    def max(a: Long, b: Long): Long = a.max(b)
    def min(a: Long, b: Long): Long = a.min(b)
  }
  object Double {
    def MaxValue: Double = 1.7976931348623157e308
    def MinValue: Double = -MaxValue
    def NaN: Double = 0.0 / 0
    def PositiveInfinity: Double = 1.0 / 0
    def NegativeInfinity: Double = -1.0 / 0
    def MAX_VALUE: Double = MaxValue
    def POSITIVE_INFINITY: Double = PositiveInfinity
    def NEGATIVE_INFINITY: Double = NegativeInfinity
    def isNaN(value: Double): Boolean = value.isNaN
    def parseDouble(text: String): Double = text.toDouble
    def valueOf(value: Any): java.lang.Double = value.toDouble
    def toString(value: Double): String = "" + value
    def compare(a: Double, b: Double): Int = a.compare(b)
    def sum(a: Double, b: Double): Double = a + b
  }
}

package scala.math {
  export java.lang.Math.{max, min, abs, signum, sqrt, pow, floor, ceil, round, floorMod, floorDiv, random, PI => Pi}
}

package java.lang {
  import scala.concurrent.duration._

  abstract class Number extends Handle {
    def max(other: Any) = Math.max(this, other)
    def min(other: Any) = Math.min(this, other)
    def abs = Math.abs(this)
    def round = Math.round(this)
    def floor: Double = Math.floor(this)
    def ceil: Double = Math.ceil(this)
    def signum: Int = if (this < 0) -1 else if (this > 0) 1 else 0
    def isNaN: Boolean = if (native.isKnown(this)) this != this else native.unknown()
    def compare(other: Any): Int = if (this < other) -1 else if (this > other) 1 else 0
    def compareTo(other: Any): Int = compare(other)
    def to(last: Any, step: Int = 1) = new Range(this, last + (if (step < 0) -1 else 1), step, last)
    def until(end: Any, step: Int = 1) = new Range(this, end, step, null)
    def nanos = Duration.$of(this, 0.000001)
    def micros = Duration.$of(this, 0.001)
    def millis = Duration.$of(this, 1)
    def seconds = Duration.$of(this, 1000)
    def minutes = Duration.$of(this, 60000)
    def hours = Duration.$of(this, 3600000)
    def days = Duration.$of(this, 86400000)
    def nanoseconds = nanos
    def microseconds = micros
    def milli = millis
    def millisecond = millis
    def milliseconds = millis
    def second = seconds
    def minute = minutes
    def hour = hours
    def day = days
  }

  object Math {
    def PI: Double = 3.141592653589793
    def max(a: Any, b: Any) = native.promoted(if (a >= b || $isNaN(a)) a else b, a, b)
    def min(a: Any, b: Any) = native.promoted(if (a <= b || $isNaN(a)) a else b, a, b)
    def $isNaN(a: Any) = native.isKnown(a) && a != a
    def abs(a: Any) = if (a < 0) -a else if (native.isKnown(a)) a + 0 else a
    def signum(a: Any) = if (native.isKnown(a) && !(a < 0 || a > 0)) a else native.promoted(a.signum, a, a)
    def floorMod(a: Any, b: Any) =
      if (!native.isKnown(a) || !native.isKnown(b)) (a % b + b) % b else a - floorDiv(a, b) * b
    def floorDiv(a: Any, b: Any) = if (a % b != 0 && (a < 0) != (b < 0)) a / b - 1 else a / b
    def toIntExact(a: Long): Int =
      if (native.isKnown(a) && a.toInt != a) throw new ArithmeticException("integer overflow") else a.toInt
    def sqrt(a: Double): Double = native.math("sqrt", a)
    def pow(a: Double, b: Double): Double = native.math("pow", a, b)
    def floor(a: Double): Double = native.math("floor", a)
    def ceil(a: Double): Double = native.math("ceil", a)
    def round(a: Double): Long = native.math("round", a).toLong
    def round(a: Float): Int = native.math("round", a).toInt
    def random(): Double = native.random(0.0, 0, 0.999999, false)
  }
}
