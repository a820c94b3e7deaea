// What runs a typed persistent behavior, in either language. A durable state is an event that replaces the state.

package akka.persistence.typed {
  import akka.actor.typed._

  final class PersistenceId(val id: String) {
    def equals(other: Any): Boolean = other.isInstanceOf[PersistenceId] && id == other.id
    def hashCode: Int = id.hashCode
    def toString: String = "PersistenceId(" + id + ")"
  }
  object PersistenceId {
    val DefaultSeparator = "|"
    def ofUniqueId(id: String): PersistenceId = new PersistenceId(id)
    def of(hint: String, entityId: String, separator: String = "|"): PersistenceId = apply(hint, entityId, separator)
    def apply(entityTypeHint: String, entityId: String, separator: String = "|"): PersistenceId = {
      refuse(entityTypeHint, separator)
      refuse(entityId, separator)
      new PersistenceId(entityTypeHint + separator + entityId)
    }
    private def refuse(part: String, separator: String): Unit =
      if (!native.isKnown(part) || !native.isKnown(separator))
        native.assume("a persistence id that is not known is a legal one")
      else if (separator != "" && part.contains(separator))
        throw new IllegalArgumentException("a part of a persistence id contains the separator")
  }

  sealed abstract class RecoveryCompleted extends Signal
  case object RecoveryCompleted extends RecoveryCompleted { def instance() = this }
  final case class RecoveryFailed(failure: Throwable) extends Signal { def getFailure(): Throwable = failure }
  final case class SnapshotCompleted(metadata: Any) extends Signal
  final case class DeleteSnapshotsCompleted(target: Any) extends Signal
  final case class DeleteEventsCompleted(toSequenceNr: Long) extends Signal
}

package akka.persistence.typed.internal {
  import akka.actor.typed._
  import akka.persistence.typed._

  /** Only the strategy of `onPersistFailure` sees it. Its cause is the finding. */
  final class JournalFailure extends RuntimeException("the recovery has failed") { val $isReported = true }

  /**
   * The journal of one actor system. It keeps no events, but the state that they have led to. That is behind a guarded
   * function, so that unknown code which is given the system does not get at it.
   */
  final class Journal {
    private var $states: Map[String, Any] = Map.empty
    private var $hasUnknownIds = false
    def $write(id: String, stored: Any): Unit =
      if (native.isKnown(id)) $states = $states.updated(id, stored) else $hasUnknownIds = true
    def $read(id: String, empty: Any): Any =
      if (native.isKnown(id) && !$hasUnknownIds) { if ($states.contains(id)) $states(id).apply() else empty }
      else if (native.unknown()) empty
      else native.unknown()
  }

  /** `$code` is the command handler. A durable state has no event handler. */
  class PersistentBehavior[C, E, S](val $id: Any, val $empty: S, val $code: Any, val $eventHandler: Any,
    val $options: Options) extends Behavior[C] {
    private def having(options: Options): PersistentBehavior[C, E, S] =
      new PersistentBehavior($id, $empty, $code, $eventHandler, options)
    def persistenceId: PersistenceId = $id
    def signalHandler: Function = if ($options.signals == null) scala.runtime.Nowhere else $options.signals
    override def receiveSignal(handler: Function): PersistentBehavior[C, E, S] =
      having($options.copy(signals = native.guarded(handler)))
    def onPersistFailure(strategy: SupervisorStrategy): PersistentBehavior[C, E, S] =
      having($options.copy(strategy = strategy))
    def snapshotWhen(predicate: Any, deleteEventsOnSnapshot: Any = null): PersistentBehavior[C, E, S] =
      having($options.copy(snapshotWhen = native.guarded(predicate), takesSnapshots = true))
    def withRetention(criteria: Any): PersistentBehavior[C, E, S] = having($options.copy(takesSnapshots = true))
    def withTagger(tagger: Any): PersistentBehavior[C, E, S] =
      withTaggerForState((_: Any, event: Any) => tagger(event))
    def withTaggerForState(tagger: Any): PersistentBehavior[C, E, S] =
      having($options.copy(tagger = native.guarded(tagger)))
    def withRecovery(recovery: Any): PersistentBehavior[C, E, S] = having($options.copy(recoversAll = false))
    def withSnapshotSelectionCriteria(criteria: Any): PersistentBehavior[C, E, S] = withRecovery(criteria)
    def eventAdapter(adapter: Any): PersistentBehavior[C, E, S] = { native.escape(adapter); withRecovery(adapter) }
    def snapshotAdapter(adapter: Any): PersistentBehavior[C, E, S] = eventAdapter(adapter)
    def withJournalPluginId(id: Any): PersistentBehavior[C, E, S] = this
    def withSnapshotPluginId(id: Any): PersistentBehavior[C, E, S] = this
    def withDurableStateStorePluginId(id: Any): PersistentBehavior[C, E, S] = this
    def withJournalPluginConfig(config: Any): PersistentBehavior[C, E, S] = this
    def withSnapshotPluginConfig(config: Any): PersistentBehavior[C, E, S] = this
    def withEventPublishing(enabled: Any): PersistentBehavior[C, E, S] = this
    def withTag(tag: Any): PersistentBehavior[C, E, S] = this

    /** Nothing but the handler of `RecoveryCompleted` can make a recovery fail. */
    override def $start(context: ActorContext[C]) = {
      native.assume("the journal is empty when the actor system starts, never fails, and answers at once")
      val recovering = new Recovering(this)
      if ($options.signals == null) recovering.$start(context)
      else new Intercepting(new Supervisor(recovering, classOf[JournalFailure], $options.$onFailure), recovering)
        .$start(context)
    }
  }

  /** What the fluent setters have set. Without `recoversAll`, a recovery may give another state than was written. */
  final case class Options(signals: Any, strategy: SupervisorStrategy, tagger: Any, snapshotWhen: Any,
    takesSnapshots: Boolean, recoversAll: Boolean) {
    def $onFailure: SupervisorStrategy = if (native.isSame(strategy, null)) SupervisorStrategy.stop else strategy
  }
  object Options { def $none = new Options(null, null, null, null, false, true) }

  final class Recovering($definition: PersistentBehavior[Any, Any, Any]) extends Behavior[Any] {
    private def recovered(id: String, context: ActorContext[Any]): Any = {
      val (journal, own) = (context.$system.$journal, native.cellOf(context.self).$persisted)
      if (native.isModular() && (!context.$system.$isOpen || !native.isSame(native.parentOf(context.self), null)))
        native.assume("no earlier actor has written under the persistence id of one that starts")
      if (own == null && (journal == null || native.isModular())) $definition.$empty
      else {
        native.assume("a recovery gives the state that the last write has left, and has no other effect")
        val state =
          if (own == null) journal.$read(id, $definition.$empty)
          else { native.assume("an actor keeps its persistence id when it restarts"); own() }
        if ($definition.$options.recoversAll || native.isSame(state, $definition.$empty) || native.unknown()) state
        else native.unknown()
      }
    }
    override def $start(context: ActorContext[Any]) = {
      val id = if (native.isKnown($definition.$id)) $definition.$id.id else $definition.$id
      val running = new Running($definition, id, recovered(id, context))
      try running.$signal(context, RecoveryCompleted)
      catch {
        case error =>
          native.blame(error, context.self, "fails to recover")
          try running.$signal(context, RecoveryFailed(error))
          catch { case other => native.blame(other, context.self, "fails to recover") }
          throw new JournalFailure
      }
      running
    }
  }

  /** It ends the unstashing that is going on, which then begins again with all that the stash holds. */
  object UnstashAgain extends Stopped[Any](null)

  final class Running($definition: PersistentBehavior[Any, Any, Any], $id: String, private var $state: Any)
      extends Behavior[Any] {
    private var $stash: akka.actor.typed.scaladsl.StashBuffer[Any] = null
    private var $isUnstashing = false

    override def $signal(context: ActorContext[Any], signal: Any) = {
      val handler = $definition.$options.signals
      if (native.isA(signal, classOf[MessageAdaptionFailure])) throw signal.exception
      if (handler == null || native.isMiss(native.attempt(handler, ($state, signal)))) Unhandled else Same
    }

    override def $receive(context: ActorContext[Any], command: Any) = {
      val handler = $definition.$code
      val effect = handler($state, command)
      if (native.isKnown(effect)) perform(effect, command, context)
      else {
        native.losePersistentHandlers()
        native.doubt()
        native.escape(command, $state)
        $state = native.unknown()
        Same
      }
    }

    private def perform(effect: Effect[Any, Any], command: Any, context: ActorContext[Any]): Any = {
      val self = context.self
      if (effect.$kind == "unhandled") {
        native.unhandled()
        context.$system.eventStream.$unhandled(command, akka.actor.NoSender, self)
      } else if (effect.$kind == "stash") {
        native.assume("the stash of a persistent behavior does not overflow")
        if ($stash == null) $stash = new akka.actor.typed.scaladsl.StashBuffer(self, null)
        $stash.stash(command)
      } else if (effect.$kind != "none") write(effect, context)
      effect.$runCallbacks($state)
      if (effect.$stops) new Stopped(null)
      else if (!effect.$unstashes || $stash == null) Same
      else if ($isUnstashing) UnstashAgain
      else unstashAll()
    }

    /** If the event handler throws, nothing is written. */
    private def write(effect: Effect[Any, Any], context: ActorContext[Any]): Unit = {
      val (options, handler) = ($definition.$options, $definition.$eventHandler)
      var state = if (effect.$kind == "delete") $definition.$empty else $state
      effect.$events.foreach { (event: Any) =>
        state = if (handler == null) event else native.where(effect.$events, () => handler(state, event))
        if (options.tagger != null) options.tagger.apply(state, event)
        if (options.snapshotWhen != null) options.snapshotWhen.apply(state, event, native.unknown(classOf[Long]))
      }
      native.effect()
      val written = state
      val stored = native.guarded(() => written)
      $state = written
      native.cellOf(context.self).$persisted = stored
      if (!native.isModular()) {
        if (context.$system.$journal == null) context.$system.$journal = new Journal
        context.$system.$journal.$write($id, stored)
      }
      if (options.takesSnapshots && options.signals != null) {
        mayReport(SnapshotCompleted(native.unknown()), context)
        mayReport(DeleteSnapshotsCompleted(native.unknown()), context)
        mayReport(DeleteEventsCompleted(native.unknown(classOf[Long])), context)
      }
    }

    /** Events are not counted, so a snapshot may follow any write. */
    private def mayReport(signal: Signal, context: ActorContext[Any]): Unit =
      if (native.isDefinedAt($definition.$options.signals, ($state, signal)) && native.unknown()) $signal(context, signal)

    private def unstashAll(): Any = {
      var next: Any = UnstashAgain
      $isUnstashing = true
      try while (native.isSame(next, UnstashAgain)) next = $stash.unstashAll(this)
      finally $isUnstashing = false
      next
    }
  }
}
