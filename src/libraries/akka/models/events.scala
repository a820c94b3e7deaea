// Logging and the event stream.

package akka.event {
  import akka.actor._
  export akka.event.{LoggingAdapter => DiagnosticLoggingAdapter}

  /** Every method of it only logs. */
  abstract class LoggingAdapter
  object Logging {
    def apply(first: Any, second: Any = null): LoggingAdapter = native.unknown(classOf[LoggingAdapter])
    def getLogger(first: Any, second: Any = null): LoggingAdapter = apply(first)
  }
  object LoggingReceive {
    def apply(receive: Function): Function = receive
    def withLabel(label: String)(receive: Function): Function = receive
    def create(receive: Function, context: Any): Function = receive
  }

  final class Subscription(val $subscriber: ActorRef, val $channel: Class[Any])

  /** In an open system, other code may publish and subscribe too. */
  final class EventStream($isOpen: Boolean) {
    private var $subscriptions: Seq[Subscription] = Nil
    /** Some actor has subscribed to dead letters or to unhandled messages. */
    var $publishesLosses = false

    def subscribe(subscriber: ActorRef, channel: Class[Any]): Boolean = {
      val isForeign = native.isForeignClass(channel)
      if (isForeign) native.assume("other code may publish events of a class that is not among the sources")
      if ($isOpen || isForeign) native.escape(subscriber)
      native.later(true, () => {
        unsubscribeNow(subscriber, channel)
        $subscriptions = $subscriptions :+ new Subscription(subscriber, channel)
        if (!isForeign && (channel.isAssignableFrom(classOf[DeadLetter]) ||
          channel.isAssignableFrom(classOf[UnhandledMessage]))) $publishesLosses = true
      })
      native.unknown(classOf[Boolean])
    }
    private def unsubscribeNow(subscriber: ActorRef, channel: Any): Unit =
      $subscriptions = $subscriptions.filterNot((one: Subscription) =>
        native.isStopped(one.$subscriber) || native.isSame(one.$subscriber, subscriber) &&
          (native.isSame(channel, null) || native.isSame(one.$channel, channel) ||
            native.isSame(native.isSubclass(one.$channel, channel), true)))
    def unsubscribe(subscriber: ActorRef, channel: Any = null): Boolean = {
      native.later(true, () => unsubscribeNow(subscriber, channel))
      native.unknown(classOf[Boolean])
    }
    def publish(event: Any): Unit = {
      if ($isOpen) native.escape(event)
      native.later(true, () => publishNow(event))
    }
    private def publishNow(event: Any): Unit = {
      val wanted =
        $subscriptions.filter((one: Subscription) => !native.isStopped(one.$subscriber) && one.$channel.isInstance(event))
      wanted.map((one: Subscription) => one.$subscriber).distinct.foreach((subscriber: ActorRef) =>
        subscriber.tell(event, null))
    }

    def $deadLetter(message: Any, sender: ActorRef, recipient: ActorRef): Unit =
      if (native.isA(message, classOf[Identify])) { if (sender != null) sender.tell(ActorIdentity(message.messageId, None)) }
      else if ($publishesLosses && !native.isA(message, classOf[DeadLetterSuppression]))
        publishNow(DeadLetter(if (native.isA(message, classOf[typed.Adapted])) message.$message else message,
          if (sender == null) NoSender else sender, recipient))
    def $unhandled(message: Any, sender: ActorRef, recipient: ActorRef): Unit =
      if ($publishesLosses) publish(UnhandledMessage(message, sender, recipient))
  }
}

package akka.actor.typed.eventstream {
  import akka.actor.typed._

  object EventStream {
    final case class Publish(event: Any) { def $runOn(stream: Any): Unit = stream.publish(event) }
    final class Subscribe(tag: Any, subscriber: Any) {
      def $runOn(stream: Any): Unit = stream.subscribe(subscriber, tag)
    }
    final case class Unsubscribe(subscriber: Any) { def $runOn(stream: Any): Unit = stream.unsubscribe(subscriber) }
    object Subscribe {
      def apply[E](subscriber: Any)(implicit tag: Class[E]) =
        new Subscribe(if (native.isKnown(tag)) tag else native.acceptedBy(subscriber), subscriber)
    }
  }

  /**
   * The typed event stream is an actor, which is started by the first command. An open subscriber may get any event at
   * any time, so there it is enough to carry a command out at once.
   */
  final class StreamReference($system: akka.actor.ActorSystem) extends ActorRef[Any] {
    override def tell(command: Any, sender: ActorRef[Any] = null): Unit =
      if ($system.$isOpen || native.isModular()) command.$runOn($system.eventStream)
      else {
        if ($system.$relay == null) {
          val relay = new Relay($system.eventStream)
          $system.$relay = native.spawn(null, $system, new TypedCell(relay, $system), relay, null, "the event stream")
        }
        $system.$relay.tell(command, null)
      }
  }
  final class Relay($stream: akka.event.EventStream) extends Behavior[Any] {
    override def $receive(context: ActorContext[Any], command: Any) = {
      native.where(command, () => command.$runOn($stream))
      Same
    }
  }
}
