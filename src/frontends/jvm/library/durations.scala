// Durations of both languages.

package scala.concurrent.duration {
  export scala.concurrent.duration.{Duration => FiniteDuration}

  final case class Duration($millis: Long) extends Handle {
    def toMillis: Long = $millis
    def toSeconds: Long = $millis / 1000
    def getSeconds: Long = toSeconds
    def isFinite: Boolean = $millis != -1L
    def isZero: Boolean = $millis == 0
    def +(other: Duration): Duration = new Duration($millis + other.$millis)
    def -(other: Duration): Duration = new Duration($millis - other.$millis)
    def *(factor: Any): Duration = Duration.$of($millis, factor)
    def /(divisor: Any): Any =
      if (divisor.isInstanceOf[Duration]) $millis.toDouble / divisor.$millis
      else new Duration(($millis / divisor).toLong)
    def <(other: Duration): Boolean = $millis < other.$millis
    def >(other: Duration): Boolean = $millis > other.$millis
    def <=(other: Duration): Boolean = $millis <= other.$millis
    def >=(other: Duration): Boolean = $millis >= other.$millis
    def min(other: Duration): Duration = new Duration($millis.min(other.$millis))
    def max(other: Duration): Duration = new Duration($millis.max(other.$millis))
    def compareTo(other: Duration): Int = $millis.compare(other.$millis)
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
    def $of(amount: Any, unit: Any): Duration = new Duration((amount.toDouble * unit).toLong)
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
