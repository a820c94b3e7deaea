// The Java DSL of typed persistence: its base classes, and the builders of its handlers.

package akka.persistence.typed.javadsl {
  import akka.actor.typed._
  import akka.persistence.typed.PersistenceId
  import akka.persistence.typed.internal.{EffectFactories, EventEffects, Options, PersistentBehavior}
  export akka.persistence.typed.internal.{Effect, Effect => EffectBuilder, Effect => ReplyEffect}
  export akka.persistence.typed.javadsl.{EventSourcedBehavior => EventSourcedBehaviorWithEnforcedReplies}
  export akka.persistence.typed.javadsl.{CommandHandlerBuilder => CommandHandlerWithReplyBuilder}
  export akka.persistence.typed.javadsl.{CommandHandlerBuilder => EventHandlerBuilder}
  export akka.persistence.typed.javadsl.{StateCases => CommandHandlerBuilderByState}
  export akka.persistence.typed.javadsl.{StateCases => CommandHandlerWithReplyBuilderByState}
  export akka.persistence.typed.javadsl.{StateCases => EventHandlerBuilderByState}

  /** One case, for a command or an event. `$wanted` is a class, a predicate, or null for any. */
  final class HandlerCase(val $states: StateTest, $wanted: Any, $isClass: Boolean, $handler: Any) {
    def $accepts(message: Any): Boolean = {
      native.offered(message, this)
      val isTaken = $wanted == null || (if ($isClass) $wanted.isInstance(message) else $wanted(message))
      if (!isTaken) native.missed(message)
      isTaken
    }
    def $run(state: Any, message: Any): Any = {
      if ($wanted == null) native.catchAll(message, true)
      val arity = native.arityFor($handler, state, message)
      if (arity == 0) $handler() else if (arity == 1) $handler(message) else $handler(state, message)
    }
  }

  /** The guard comes first, and so fails on a state of another class. A state that is null is of any class. */
  final class StateTest($type: Any, $guard: Any) {
    def $admits(state: Any): Boolean =
      if ($type == null || state == null) $guard == null || $guard(state)
      else if ($guard == null) $type.isInstance(state)
      else $guard($type.cast(state))
  }

  final class BuiltHandler($cases: List[HandlerCase], $isForEvents: Boolean) {
    def apply(state: Any, message: Any): Any = {
      var rest = $cases
      while (rest.nonEmpty && !(rest.head.$states.$admits(state) && rest.head.$accepts(message))) rest = rest.tail
      if (rest.nonEmpty) rest.head.$run(state, message)
      else if ($isForEvents) throw new MatchError("the event handler has no case for this event in this state")
      else native.noMatch(message)
    }
  }

  final class StateCases($states: StateTest) {
    var $cases: List[HandlerCase] = Nil
    var $isForEvents = false
    private def add(wanted: Any, isClass: Boolean, handler: Any): StateCases = {
      $cases = $cases :+ new HandlerCase($states, wanted, isClass, native.guarded(handler))
      this
    }
    def onCommand(wanted: Any, handler: Any): StateCases = add(wanted, !native.isFunction(wanted), handler)
    def onEvent(wanted: Any, handler: Any): StateCases = { $isForEvents = true; onCommand(wanted, handler) }
    def onAnyCommand(handler: Any): BuiltHandler = add(null, false, handler).build()
    def onAnyEvent(handler: Any): BuiltHandler = onAnyCommand(handler)
    def orElse(other: StateCases): StateCases = {
      val both = new StateCases($states)
      both.$cases = $cases ++ other.$cases
      both.$isForEvents = $isForEvents || other.$isForEvents
      both
    }
    def build(): BuiltHandler = new BuiltHandler($cases, $isForEvents)
  }

  final class CommandHandlerBuilder {
    private var $groups: List[StateCases] = Nil
    private def add(tag: Any, guard: Any): StateCases = {
      val group = new StateCases(new StateTest(tag, guard))
      $groups = $groups :+ group
      group
    }
    def forState(guard: Any): StateCases = add(null, guard)
    def forState(tag: Class[Any], guard: Any): StateCases = add(tag, guard)
    def forStateType(tag: Class[Any]): StateCases = add(tag, null)
    def forNullState(): StateCases = add(null, (state: Any) => state == null)
    def forNonNullState(): StateCases = add(null, (state: Any) => state != null)
    def forAnyState(): StateCases = add(null, null)
    def build(): BuiltHandler =
      if ($groups.isEmpty) throw new IllegalStateException("a handler is built without any case")
      else $groups.reduceLeft((all: StateCases, group: StateCases) => all.orElse(group)).build()
  }
  object CommandHandlerBuilder { def builder() = new CommandHandlerBuilder }

  /** Its cases are tried on the pair of the state and the signal. */
  final class SignalCase($before: Function, $type: Any, $value: Any, $handler: Any) extends scala.runtime.Partial {
    private def accepts(signal: Any): Boolean = if ($type != null) $type.isInstance(signal) else $value == signal
    override def isDefinedAt(pair: Any) = $before.isDefinedAt(pair) || accepts(pair._2)
    override def $attempt(pair: Any): Any = {
      val result = native.attempt($before, pair)
      if (!native.isMiss(result) || !accepts(pair._2)) result
      else if ($type != null) $handler(pair._1, pair._2)
      else $handler(pair._1)
    }
  }
  final class SignalHandlerBuilder {
    private var $cases: Function = scala.runtime.Nowhere
    def onSignal(wanted: Any, handler: Any): SignalHandlerBuilder = {
      val isValue = native.isA(wanted, classOf[Signal])
      $cases = new SignalCase($cases, if (isValue) null else wanted, wanted, native.guarded(handler))
      this
    }
    def build(): Function = $cases
  }
  object SignalHandlerBuilder { def builder() = new SignalHandlerBuilder }
  object SignalHandler { def empty(): Function = null }

  /** What the two base classes share. A setting that is null has not been overridden. */
  abstract class PersistentClass[C, E, S]($id: Any, $strategy: Any) extends Behavior[C] {
    def emptyState(): S
    def commandHandler(): Any
    def $eventHandler: Any
    def $configured(behavior: PersistentBehavior[C, E, S]): PersistentBehavior[C, E, S] = behavior
    def persistenceId(): PersistenceId = $id
    def signalHandler(): Function = null
    def snapshotAdapter(): Any = null
    def newCommandHandlerBuilder() = new CommandHandlerBuilder
    def newCommandHandlerWithReplyBuilder() = new CommandHandlerBuilder
    def newSignalHandlerBuilder() = new SignalHandlerBuilder
    def lastSequenceNumber(context: Any): Long = native.unknown(classOf[Long])
    override def $start(context: ActorContext[C]) = {
      var behavior = $configured(
        new PersistentBehavior($id, emptyState(), native.guarded(commandHandler()), $eventHandler, Options.$none))
      val (signals, adapter) = (signalHandler(), snapshotAdapter())
      val strategy = if (native.isA($strategy, classOf[java.util.Optional[Any]])) $strategy.orElse(null) else $strategy
      if (!native.isSame(signals, null)) behavior = behavior.receiveSignal(signals)
      if (!native.isSame(adapter, null)) behavior = behavior.snapshotAdapter(adapter)
      behavior.onPersistFailure(strategy).$start(context)
    }
  }

  abstract class EventSourcedBehavior[C, E, S](id: Any, strategy: Any = null)
      extends PersistentClass[C, E, S](id, strategy) {
    def eventHandler(): Any
    def $eventHandler: Any = native.guarded(eventHandler())
    def Effect(): EffectFactories = new EventEffects
    def newEventHandlerBuilder() = new CommandHandlerBuilder
    def shouldSnapshot(state: S, event: E, sequenceNr: Long): Boolean = false
    def tagsFor(event: E): Any = null
    def tagsFor(state: S, event: E): Any = tagsFor(event)
    def retentionCriteria(): Any = null
    def recovery(): Any = null
    def snapshotSelectionCriteria(): Any = null
    def eventAdapter(): Any = null
    override def $configured(plain: PersistentBehavior[C, E, S]) = {
      var behavior = plain.withTaggerForState((state: Any, event: Any) => tagsFor(state, event))
      val adapter = eventAdapter()
      if (native.isJava(this, "shouldSnapshot"))
        behavior = behavior.snapshotWhen((state: Any, event: Any, number: Any) => shouldSnapshot(state, event, number))
      if (!native.isSame(retentionCriteria(), null)) behavior = behavior.withRetention(null)
      if (!native.isSame(recovery(), null) || !native.isSame(snapshotSelectionCriteria(), null))
        behavior = behavior.withRecovery(null)
      if (native.isSame(adapter, null)) behavior else behavior.eventAdapter(adapter)
    }
  }
}

package akka.persistence.typed.state.javadsl {
  import akka.persistence.typed.internal.{EffectFactories, StateEffects}
  import akka.persistence.typed.javadsl.PersistentClass
  export akka.persistence.typed.internal.{Effect, Effect => EffectBuilder, Effect => ReplyEffect}
  export akka.persistence.typed.javadsl.{CommandHandlerBuilder, CommandHandlerBuilder => CommandHandlerWithReplyBuilder}
  export akka.persistence.typed.javadsl.{SignalHandler, SignalHandlerBuilder}
  export akka.persistence.typed.javadsl.{StateCases => CommandHandlerBuilderByState}
  export akka.persistence.typed.javadsl.{StateCases => CommandHandlerWithReplyBuilderByState}
  export akka.persistence.typed.state.javadsl.{DurableStateBehavior => DurableStateBehaviorWithEnforcedReplies}

  abstract class DurableStateBehavior[C, S](id: Any, strategy: Any = null)
      extends PersistentClass[C, S, S](id, strategy) {
    def $eventHandler: Any = null
    def Effect(): EffectFactories = new StateEffects
  }
}
