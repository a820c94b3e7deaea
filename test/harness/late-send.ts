/** An Akka program whose line 8 sends a message that has no case, after more turns than a tiny budget reaches. */
export const LATE_SEND = `import akka.actor._
    class Deaf extends Actor { def receive = Actor.emptyBehavior }
    class Gate(deaf: ActorRef, isLoud: Boolean) extends Actor with FSM[Int, Unit] with Stash {
      var count = 0
      when(0) { case Event("tick", _) =>
        count += 1
        self ! "tick"
        if (count == 25 && isLoud) deaf ! "late"
        unstashAll()
        goto(1)
      }
      when(1) { case Event("tick", _) => if (count < 25) self ! "tick"; goto(0) }
      onTransition { case 0 -> 1 => if (count == 99) throw new IllegalStateException }
      startWith(0, ())
      initialize()
    }
    object Main extends App {
      val system = ActorSystem()
      system.actorOf(Props(new Gate(system.actorOf(Props(new Deaf)), args.isEmpty))) ! "tick"
    }`;
