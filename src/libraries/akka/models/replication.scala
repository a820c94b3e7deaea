// Distributed data is an open environment. Only the behavior that it wraps is modelled.

package akka.cluster.ddata.typed.scaladsl {
  object DistributedData {
    def withReplicatorMessageAdapter[A](factory: Any) = akka.actor.typed.scaladsl.Behaviors.setup((context: Any) => {
      native.assume("distributed data is an open environment")
      native.abandon(context.self)
      factory(native.unknown())
    })
  }
}

package akka.cluster.ddata.typed.javadsl {
  export akka.cluster.ddata.typed.scaladsl.DistributedData
}
