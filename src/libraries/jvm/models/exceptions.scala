// The exceptions of both standard libraries.

package scala {
  export java.lang.{Throwable, Exception, Error, RuntimeException, IllegalArgumentException, IllegalStateException}
  export java.lang.{UnsupportedOperationException, IndexOutOfBoundsException, NumberFormatException}
  export java.lang.NullPointerException
  export java.util.NoSuchElementException

  class MatchError(value: Any) extends RuntimeException("" + value) { native.reword(this) }
  class NotImplementedError(message: Any = null) extends Error(message)
}

package java.lang {
  class Throwable(first: Any = null, second: Any = null, isSuppressed: Any = null, isWritable: Any = null) {
    private val $hasCause = native.isKnown(first) && first.isInstanceOf[Throwable]
    val $message: Any = if ($hasCause) first.$message else first
    var $cause: Any = if ($hasCause) first else second
    def getMessage: String =
      if (native.isReworded(this)) native.unknown(classOf[String]) else if ($hasCause) first.toString else $message
    def getLocalizedMessage: String = getMessage
    def getCause: Throwable = $cause
    def initCause(cause: Throwable) = { $cause = cause; this }
    def addSuppressed(other: Throwable): Unit = ()
    def printStackTrace(stream: Any = null): Unit = native.log("unexpected")
    override def toString = {
      val message = getMessage
      this.getClass.getName + (if (native.isSame(message, null)) "" else ": " + message)
    }
  }
  class Exception(message: Any = null, cause: Any = null, isSuppressed: Any = null, isWritable: Any = null)
      extends Throwable(message, cause)
  class RuntimeException(message: Any = null, cause: Any = null, isSuppressed: Any = null, isWritable: Any = null)
      extends Exception(message, cause)
  class Error(message: Any = null, cause: Any = null) extends Throwable(message, cause)
  class VirtualMachineError(message: Any = null) extends Error(message)
  class StackOverflowError(message: Any = null) extends VirtualMachineError(message)
  class OutOfMemoryError(message: Any = null) extends VirtualMachineError(message)
  class LinkageError(message: Any = null) extends Error(message)
  class AssertionError(message: Any = null, cause: Any = null) extends Error(message, cause)
  class IllegalArgumentException(message: Any = null, cause: Any = null) extends RuntimeException(message, cause)
  class IllegalStateException(message: Any = null, cause: Any = null) extends RuntimeException(message, cause)
  class UnsupportedOperationException(message: Any = null, cause: Any = null) extends RuntimeException(message, cause)
  class SecurityException(message: Any = null, cause: Any = null) extends RuntimeException(message, cause)
  class InterruptedException(message: Any = null) extends Exception(message)
  class NumberFormatException(message: Any = null) extends IllegalArgumentException(message)
  class ArithmeticException(message: Any = null) extends RuntimeException(message)
  class NullPointerException(message: Any = null) extends RuntimeException(message)
  class ClassCastException(message: Any = null) extends RuntimeException(message)
  class NegativeArraySizeException(message: Any = null) extends RuntimeException(message)
  class IndexOutOfBoundsException(message: Any = null) extends RuntimeException(message)
  class ArrayIndexOutOfBoundsException(message: Any = null) extends IndexOutOfBoundsException(message)
  class StringIndexOutOfBoundsException(message: Any = null) extends IndexOutOfBoundsException(message)
}

package java.util {
  class NoSuchElementException(message: Any = null) extends RuntimeException(message)
  class IllegalFormatException(message: Any = null) extends IllegalArgumentException(message)
  class IllegalFormatConversionException(message: Any = null) extends IllegalFormatException(message)
  class MissingFormatArgumentException(message: Any = null) extends IllegalFormatException(message)
  class ConcurrentModificationException(message: Any = null) extends RuntimeException(message)
}

package java.io {
  class IOException(message: Any = null, cause: Any = null) extends Exception(message, cause)
  class FileNotFoundException(message: Any = null) extends IOException(message)
  class UncheckedIOException(message: Any = null, cause: Any = null) extends RuntimeException(message, cause)
}
