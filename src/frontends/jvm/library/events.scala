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
    def subscribe(subscriber: ActorRef, channel: Class[Any]): Boolean = {
      if ($isOpen) native.escape(subscriber)
      native.later(true, () => {
        unsubscribeNow(subscriber, channel)
        $subscriptions = $subscriptions :+ new Subscription(subscriber, channel)
      })
      true
    }
    private def unsubscribeNow(subscriber: ActorRef, channel: Any): Unit =
      $subscriptions = $subscriptions.filterNot((one: Subscription) =>
        native.isStopped(one.$subscriber) || native.isSame(one.$subscriber, subscriber) &&
          (channel == null || (one.$channel eq channel)))
    def unsubscribe(subscriber: ActorRef, channel: Any = null): Boolean = {
      native.later(true, () => unsubscribeNow(subscriber, channel))
      true
    }
    def publish(event: Any): Unit = {
      if ($isOpen) native.escape(event)
      native.later(true, () => {
        val wanted =
          $subscriptions.filter((one: Subscription) =>
            !native.isStopped(one.$subscriber) && one.$channel.isInstance(event))
        wanted.map((one: Subscription) => one.$subscriber).distinct.foreach((subscriber: ActorRef) =>
          subscriber.tell(event, null))
      })
    }
    def !(command: Any): Unit = command.$runOn(this)
    def tell(command: Any): Unit = command.$runOn(this)
  }
}
