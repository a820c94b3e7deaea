import { knownMiss } from "../../harness/known-miss.js";

knownMiss("an ask does not time out", {
  files: {
    "Main.scala": `import akka.actor._; import akka.pattern.ask; import akka.util.Timeout; import scala.concurrent.duration._
      class Echo extends Actor { def receive = { case "ping" => sender() ! "pong" } }
      class Caller(echo: ActorRef) extends Actor {
        import context.dispatcher
        implicit val limit: Timeout = 1.milli
        def receive = {
          case "go" => (echo ? "ping").recover { case _ => "late" }.foreach(self ! _)
          case "pong" =>
        }
      }
      object Main extends App { val s = ActorSystem(); s.actorOf(Props(new Caller(s.actorOf(Props(new Echo))))) ! "go" }`,
  },
  right: ["confirmed unhandled-message 7"],
  today: [],
  assumes: "an ask does not time out",
});

knownMiss("a race on a shared variable is not found", {
  files: {
    "Main.scala": `import akka.actor._
      object Totals { var sold = 0 }
      class Till(audit: ActorRef) extends Actor { def receive = { case "sell" => Totals.sold += 1; audit ! "done" } }
      class Audit extends Actor {
        var done = 0
        def receive = { case "done" => done += 1; require(done < 2 || Totals.sold == 2) }
      }
      object Main extends App {
        val system = ActorSystem()
        val audit = system.actorOf(Props(new Audit))
        for (_ <- 1 to 2) system.actorOf(Props(new Till(audit))) ! "sell"
      }`,
  },
  right: ["confirmed reachable-error 6"],
  today: [],
  assumes: "in one step",
});

knownMiss("an actor that blocks on an ask which needs its next message is in no deadlock", {
  files: {
    "Main.scala": `import akka.actor._; import akka.pattern.ask; import akka.util.Timeout; import scala.concurrent.duration._
      class Bank extends Actor {
        var asker: ActorRef = _
        def receive = { case "loan" => asker = sender(); case "papers" => asker ! "granted" }
      }
      class Client(bank: ActorRef) extends Actor {
        implicit val limit: Timeout = 1.second
        def receive = { case "go" => scala.concurrent.Await.result(bank ? "loan", Duration.Inf); bank ! "papers" }
      }
      object Main extends App { val s = ActorSystem(); s.actorOf(Props(new Client(s.actorOf(Props(new Bank))))) ! "go" }`,
  },
  right: ["confirmed deadlock 8"],
  today: ["confirmed unanswered-ask 8"],
  unproved: "deadlock",
});

knownMiss("a timer does not fire before the next send of the turn that starts it", {
  files: {
    "timer1.scala": `import akka.actor._; import scala.concurrent.duration._
      class Oven extends Actor with Timers { def receive = {
        case "bake" => timers.startSingleTimer("key", "done", 5.seconds); self ! "heat"
        case "heat" => context.become { case "done" => } } }
      object Main extends App { ActorSystem().actorOf(Props(new Oven)) ! "bake" }`,
  },
  right: ["confirmed unhandled-message 3"],
  today: [],
  assumes: "no time passes",
});

knownMiss("timers that one turn starts run from the same time", {
  files: {
    "Main.scala": `import akka.actor._; import scala.concurrent.duration._
      class Oven extends Actor with Timers {
        timers.startSingleTimer("slow", "done", 2.seconds)
        timers.startSingleTimer("quick", "heat", 1.second)
        def receive = { case "heat" => context.become { case "done" => } }
      }
      object Main extends App { ActorSystem().actorOf(Props(new Oven)) }`,
  },
  right: ["confirmed unhandled-message 3"],
  today: [],
  assumes: "no time passes",
});

knownMiss("the environment sends a public message that only a child is meant to send", {
  files: {
    "private-msg.scala": `import akka.actor._
      case object Start; case class Done(parts: Int)
      class Worker extends Actor { def receive = { case Start => context.parent ! Done(1) } }
      class Boss extends Actor { val worker = context.actorOf(Props(new Worker))
        def receive = { case Start => worker ! Start; case Done(parts) => require(parts > 0) } }`,
  },
  right: [],
  today: ["possible reachable-error 5"],
  assumes: "Boss may be sent any message",
  options: { maxStates: 400 },
});

knownMiss("the environment overflows no stash", {
  files: {
    "stash.scala": `import akka.actor.typed._; import akka.actor.typed.scaladsl._
      object Desk { def apply(): Behavior[String] = Behaviors.withStash(2) { waiting =>
        Behaviors.receiveMessage { case "job" => waiting.stash("job"); Behaviors.same; case _ => Behaviors.same } } }`,
  },
  rule: "reachable-error",
  right: ["confirmed reachable-error 3"],
  today: [],
  options: { maxStates: 400 },
  assumes: "a stash overflows",
});

knownMiss("a child's name from a message is taken to be free", {
  files: {
    "names.scala": `import akka.actor._
      case class Join(name: String)
      class Guest extends Actor { def receive = Actor.emptyBehavior }
      class Lobby extends Actor { def receive = { case Join(name) => context.actorOf(Props(new Guest), name) } }`,
  },
  right: ["confirmed reachable-error 4"],
  today: [],
  options: { maxStates: 400 },
  assumes: "is not in use",
  unproved: "reachable-error",
});

knownMiss("a mailbox that Props chooses keeps the order of arrival", {
  files: {
    "Main.scala": `import akka.actor._
      case object Serve extends akka.dispatch.ControlMessage
      class Desk extends Actor { var isOpen = false; def receive = { case "open" => isOpen = true; case Serve => require(isOpen) } }
      object Main extends App {
        val props = Props(new Desk).withMailbox("akka.actor.mailbox.unbounded-control-aware-queue-based")
        val desk = ActorSystem().actorOf(props)
        desk ! "open"
        desk ! Serve
      }`,
  },
  right: ["confirmed reachable-error 3"],
  today: [],
  assumes: "a mailbox that `Props` chooses",
});

knownMiss("the actors empty their mailboxes before the system terminates", {
  files: {
    "terminate.scala": `import akka.actor._
      class Desk extends Actor { def receive = { case "serve" => } }
      object Main extends App { val s = ActorSystem(); s.actorOf(Props(new Desk)) ! "serve"; s.terminate() }`,
  },
  right: ["confirmed dead-letter 3"],
  today: [],
  assumes: "empty their mailboxes first",
});
