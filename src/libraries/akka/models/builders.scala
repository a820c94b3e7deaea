// Java's builders of partial functions.

package akka.japi.pf {
  export akka.japi.pf.{ReceiveBuilder => PFBuilder, ReceiveBuilder => UnitPFBuilder, ReceiveBuilder => DeciderBuilder}

  /** One case of a builder. It tests the class or the value, and then the guard. */
  final class Clause($before: Function, $type: Any, $value: Any, $guard: Any, $action: Any)
      extends scala.runtime.Partial {
    def $accepts(message: Any): Boolean =
      (if ($type != null) $type.isInstance(message) else $value == null || $value == message) &&
        ($guard == null || $guard(message))
    override def isDefinedAt(message: Any) = $before.isDefinedAt(message) || $accepts(message)
    override def $attempt(message: Any): Any = {
      val result = native.attempt(native.offerAll(this, message), message)
      if (native.isMiss(result)) $attemptAfter(null, message, result) else result
    }
    private def $attemptAfter(tried: Clause, message: Any, miss: Any): Any = {
      val clause: Clause = native.nextClause(this, tried, message)
      if (clause == null) miss
      else if (clause.$accepts(message)) clause.$run(message)
      else {
        native.missed(message)
        // A tail call would be a loop, in which widening loses track of the case.
        val result = $attemptAfter(clause, message, miss)
        result
      }
    }
    def $run(message: Any): Any = {
      if ($guard == null && (if ($type == null) $value == null else native.isAny($type)))
        native.catchAll(message, true)
      $action(message)
    }
  }

  class ReceiveBuilder {
    var $cases: Function = scala.runtime.Nowhere
    def $add(tag: Any, value: Any, guard: Any, action: Any) = {
      $cases = new Clause($cases, tag, value, guard, native.guarded(action))
      this
    }
    def `match`(tag: Class[Any], action: Any) = $add(tag, null, null, action)
    def `match`(tag: Class[Any], guard: Any, action: Any) = $add(tag, null, guard, action)
    def matchUnchecked(tag: Class[Any], action: Any) = $add(tag, null, null, action)
    def matchUnchecked(tag: Class[Any], guard: Any, action: Any) = $add(tag, null, guard, action)
    def matchEquals(value: Any, action: Any) = $add(null, value, null, action)
    def matchEquals(value: Any, guard: Any, action: Any) = $add(null, value, guard, action)
    def matchAny(action: Any) = $add(null, null, null, action)
    def matchAny(guard: Any, action: Any) = $add(null, null, guard, action)
    def build(): Function = $cases
  }
  object ReceiveBuilder {
    def create() = new ReceiveBuilder
    def `match`(tag: Class[Any], action: Any) = create().$add(tag, null, null, action)
    def `match`(tag: Class[Any], guard: Any, action: Any) = create().$add(tag, null, guard, action)
    def matchEquals(value: Any, action: Any) = create().$add(null, value, null, action)
    def matchAny(action: Any) = create().$add(null, null, null, action)
  }
}
