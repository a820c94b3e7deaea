// What runs a classic actor: its instance, its behaviors, and its hooks.

package akka.actor {
  final class Layer(val $behavior: Any, val $below: Layer)

  final class ClassicCell($props: Props, system: ActorSystem) extends Cell(system) {
    var $context: ActorContext = null
    /** It is null if the first start has failed. A restart keeps the old one until the new one is made. */
    var $instance: Any = null
    var $behavior: Any = null
    /** Only now may an instance be made, and only one. */
    var $isCreating = false
    private var $below: Layer = null
    /** What it is restarting for. */
    private var $failure: Any = null
    /** A restart has failed, so that the instance can neither go on nor be asked to prepare another. */
    private var $isBroken = false

    def $adopt(): ActorContext = { $isCreating = false; $context }

    def $become(behavior: Any, discardOld: Boolean): Unit = {
      native.effect()
      if (!discardOld && $behavior != null) $below = new Layer($behavior, $below)
      $behavior = native.guarded(behavior)
    }
    def $unbecome(): Unit = {
      native.effect()
      $behavior = if ($below == null) native.guarded($instance.receive) else $below.$behavior
      if ($below != null) $below = $below.$below
    }

    def start(self: ActorRef): Unit = {
      val failure = $failure
      val isFirst = native.isSame(failure, null)
      val survivors = if (isFirst) null else native.dependents(self)
      $self = self
      $failure = null
      $isBroken = false
      if ($context == null) $context = new ActorContext(self, $system)
      try {
        $isCreating = true
        val made = $props.$create()
        $isCreating = false
        if (native.isSame(made, null)) throw new ActorInitializationException("`Props` gives null for the actor")
        $instance = made
        if (!native.isA(made, classOf[Actor])) {
          native.assume("an actor whose class is not among the sources is an open environment")
          native.evict(self)
        } else {
          if ($behavior == null) $behavior = native.guarded($instance.receive)
          native.checkpoint()
          if (isFirst) $instance.aroundPreStart() else $instance.aroundPostRestart(failure)
          $armTimeout(true)
          if (!isFirst) $restartAll(survivors, failure)
        }
      } catch {
        case error =>
          $isCreating = false
          if (isFirst) $instance = null else $isBroken = true
          $fail(error,
            if (isFirst) new ActorInitializationException(native.unknown(classOf[String]), error, self)
            else new PostRestartException(self, error, failure))
      }
    }

    def $deliver(message: Any): Unit = {
      $instance.aroundReceive($behavior, message)
      native.checkCatchAll()
    }

    def $fateFor(cause: Throwable): SupervisorStrategy.Directive = {
      val supervisor = native.supervisorOf($self)
      if (supervisor == "own") null
      else if (supervisor == "typed") SupervisorStrategy.$ofTypedParent.$decide(cause)
      else SupervisorStrategy.defaultStrategy.$decide(cause)
    }

    def $supervise(child: ActorRef, cause: Throwable): Unit = {
      val strategy = $instance.supervisorStrategy
      (if (native.isKnown(strategy)) strategy else SupervisorStrategy.$unknown()).$handle($self, child, cause)
    }

    def $resume(): Unit =
      if ($instance == null || $isBroken) $recreate(native.unknown(classOf[Throwable]))
      else {
        native.resume($self)
        if ($culprit != null) native.order($culprit, GoOn, "the order to resume")
        $culprit = null
      }

    def $recreate(cause: Throwable): Unit = {
      if ($instance == null) {
        $setTimeout(null, null)
        native.stopChildren($self, false)
      } else {
        if (!$isBroken)
          try $instance.aroundPreRestart(cause, Option(native.currentMessage($self)))
          catch { case other => native.blame(other, $self, "is restarting") }
        $failure = cause
      }
      native.clearStash($self, null)
      native.cancelTimers($self)
      $behavior = null
      $below = null
      $culprit = null
      native.restart($self)
    }

    def stopped(): Unit =
      try if ($instance != null) $instance.aroundPostStop()
      catch { case error => native.blame(error, $self, "is stopping") }
  }
}
