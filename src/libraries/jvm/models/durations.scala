// Durations of both languages.

package scala.concurrent.duration {
  export scala.concurrent.duration.{Duration => FiniteDuration}

  final case class Duration($millis: Long) extends Handle {
    def toMillis: Long = $millis
    def toSeconds: Long = $millis / 1000
    def getSeconds: Long = if (native.isKnown($millis)) Math.floorDiv($millis, 1000) else toSeconds
    def isFinite: Boolean = $millis != -1L
    def isZero: Boolean = $millis == 0
    def +(other: Duration): Duration = new Duration($millis + other.$millis)
    def -(other: Duration): Duration = new Duration($millis - other.$millis)
    def *(factor: Any): Duration = Duration.$of($millis, factor)
    def /(divisor: Any): Any =
      if (divisor.isInstanceOf[Duration]) $millis.toDouble / divisor.$millis
      else new Duration(($millis / divisor).toLong)
    def $rank: Long = if (native.isSame($millis, -1L)) Long.MaxValue else $millis
    def <(other: Duration): Boolean = $rank < other.$rank
    def >(other: Duration): Boolean = $rank > other.$rank
    def <=(other: Duration): Boolean = $rank <= other.$rank
    def >=(other: Duration): Boolean = $rank >= other.$rank
    def min(other: Duration): Duration = if (this <= other) this else other
    def max(other: Duration): Duration = if (this >= other) this else other
    def compareTo(other: Duration): Int = $rank.compare(other.$rank)
    def plus(other: Duration): Duration = this + other
    def minus(other: Duration): Duration = this - other
    def multipliedBy(factor: Long): Duration = this * factor
    def dividedBy(divisor: Long): Duration = this / divisor
    def asJava: Duration = this
    def asScala: Duration = this
    def toJava: Duration = this
    def toScala: Duration = this
    def duration: Duration = this
    override def toString = "" + native.unknown()
  }
  object Duration {
    def $of(amount: Any, unit: Any): Duration = {
      val millis = amount.toDouble * unit
      if (native.isKnown(millis) && millis != millis.toLong) native.assume("fractions of a millisecond do not matter")
      new Duration(millis.toLong)
    }
    def apply(amount: Any, unit: Duration): Duration = $of(amount, unit.$millis)
    def create(amount: Any, unit: Duration): Duration = apply(amount, unit)
    val Zero = new Duration(0L)
    val Inf = new Duration(-1L)
    def ZERO = Zero
    def Undefined = Inf
    def ofMillis(amount: Long): Duration = amount.millis
    def ofSeconds(amount: Long): Duration = amount.seconds
    def ofMinutes(amount: Long): Duration = amount.minutes
    def ofHours(amount: Long): Duration = amount.hours
    def ofDays(amount: Long): Duration = amount.days
  }

  def MILLISECONDS = 1.millis
  def SECONDS = 1.seconds
  def MINUTES = 1.minutes
}

package java.time {
  export scala.concurrent.duration.Duration
}
