// The effects of typed persistence, and its Scala DSL.

package akka.persistence.typed.internal {
  import akka.actor.Placed
  import akka.actor.typed._

  final class Callback(val $earlier: Callback, $code: Any, $replyTo: Placed) {
    def $run(state: Any): Unit = {
      if ($earlier != null) $earlier.$run(state)
      val result = if (native.arityFor($code, state) == 0) $code() else $code(state)
      if ($replyTo != null) native.where(this, () => $replyTo.$value.tell(result))
    }
  }

  /** A stop and an unstash take effect after all callbacks, wherever they stand in the chain. */
  final class Effect[E, S](val $kind: String, val $events: Iterable[E], $callbacks: Callback, val $stops: Boolean,
    val $unstashes: Boolean) {
    private def followedBy(code: Any, replyTo: Placed): Effect[E, S] =
      new Effect($kind, $events, new Callback($callbacks, native.guarded(code), replyTo), $stops, $unstashes)
    def $runCallbacks(state: S): Unit = if ($callbacks != null) $callbacks.$run(state)
    def thenRun(callback: S => Unit): Effect[E, S] = followedBy(callback, null)
    def thenReply[R](replyTo: ActorRef[R])(replyWithMessage: S => R): Effect[E, S] =
      followedBy(replyWithMessage, new Placed(replyTo))
    def thenNoReply(): Effect[E, S] = this
    def thenStop(): Effect[E, S] = new Effect($kind, $events, $callbacks, true, $unstashes)
    def thenUnstashAll(): Effect[E, S] = new Effect($kind, $events, $callbacks, $stops, true)
  }

  class EffectFactories {
    def $of(kind: String, events: Iterable[Any] = Nil): Effect[Any, Any] = new Effect(kind, events, null, false, false)
    def none[E, S](): Effect[E, S] = $of("none")
    def noReply[E, S](): Effect[E, S] = $of("none")
    def unhandled[E, S](): Effect[E, S] = $of("unhandled")
    def stash[E, S](): Effect[E, S] = $of("stash")
    def stop[E, S](): Effect[E, S] = none().thenStop()
    def unstashAll[E, S](): Effect[E, S] = none().thenUnstashAll()
    def reply[R, E, S](replyTo: ActorRef[R])(replyWithMessage: R): Effect[E, S] =
      none().thenReply(replyTo)((_: Any) => replyWithMessage)
  }
  class EventEffects extends EffectFactories {
    def persist[E, S](event: E): Effect[E, S] = $of("persist", List(event))
    def persist[E, S](events: Seq[E]): Effect[E, S] = $of("persist", events)
    def persist[E, S](events: java.util.List[E]): Effect[E, S] = $of("persist", events)
    def persist[E, S](first: E, second: E, others: E*): Effect[E, S] = $of("persist", first :: second :: others.toList)
  }
  class StateEffects extends EffectFactories {
    def persist[S](state: S): Effect[S, S] = $of("persist", List(state))
    def delete[S](): Effect[S, S] = $of("delete")
  }
}

package akka.persistence.typed.scaladsl {
  import akka.persistence.typed.PersistenceId
  import akka.persistence.typed.internal.{EventEffects, Options, PersistentBehavior}
  export akka.persistence.typed.internal.{Effect => EffectBuilder, Effect => ReplyEffect}

  object Effect extends EventEffects

  abstract class EventSourcedBehavior[C, E, S] extends PersistentBehavior[C, E, S]
  object EventSourcedBehavior {
    def apply[C, E, S](persistenceId: PersistenceId, emptyState: S, commandHandler: (S, C) => Any,
      eventHandler: (S, E) => S): PersistentBehavior[C, E, S] =
      new PersistentBehavior(persistenceId, emptyState, native.guarded(commandHandler), native.guarded(eventHandler),
        Options.$none)
    def withEnforcedReplies[C, E, S](persistenceId: PersistenceId, emptyState: S, commandHandler: (S, C) => Any,
      eventHandler: (S, E) => S): PersistentBehavior[C, E, S] =
      apply(persistenceId, emptyState, commandHandler, eventHandler)
    def lastSequenceNumber(context: Any): Long = native.unknown(classOf[Long])
  }
}

package akka.persistence.typed.state {
  export akka.persistence.typed.{RecoveryCompleted, RecoveryFailed}
}

package akka.persistence.typed.state.scaladsl {
  import akka.persistence.typed.PersistenceId
  import akka.persistence.typed.internal.{Options, PersistentBehavior, StateEffects}
  export akka.persistence.typed.internal.{Effect => EffectBuilder, Effect => ReplyEffect}

  object Effect extends StateEffects

  abstract class DurableStateBehavior[C, S] extends PersistentBehavior[C, S, S]
  object DurableStateBehavior {
    def apply[C, S](persistenceId: PersistenceId, emptyState: S,
      commandHandler: (S, C) => Any): PersistentBehavior[C, S, S] =
      new PersistentBehavior(persistenceId, emptyState, native.guarded(commandHandler), null, Options.$none)
    def withEnforcedReplies[C, S](persistenceId: PersistenceId, emptyState: S,
      commandHandler: (S, C) => Any): PersistentBehavior[C, S, S] =
      apply(persistenceId, emptyState, commandHandler)
    def lastSequenceNumber(context: Any): Long = native.unknown(classOf[Long])
  }
}
