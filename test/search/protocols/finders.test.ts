import { expect, test } from "vitest";
import { classic, expectFound, type Pair, typed, variantsOf } from "../../harness/protocols.js";

const LOADED = "object Cache { private case class Loaded(n: Int); private case object Tick }";
const cache = (body: string) =>
  classic(`${LOADED}
    class Cache(load: () => Future[Int]) extends Actor with Stash with Timers { import Cache._\n${body}\n}`);

const CHILD = "class Child extends Actor { def receive = { case Ping => ; case Other => context.stop(self) } }";

const FAULTS: [name: string, rule: string, files: Pair][] = [
  [
    "a reply that comes in the state after the request",
    "unhandled-message",
    classic(`class Server extends Actor { def receive = { case Ping => sender() ! Pong } } // here
      class Client extends Actor { val server = context.actorOf(Props(new Server))
        def receive = { case Go => server ! Ping; context.become(busy); case Pong => }
        def busy: Receive = { case Other => context.become(receive)«¦; case Pong => » } }`),
  ],
  [
    "a message that overtakes the start-up",
    "unhandled-message",
    cache(`load().recover { case _ => 0 }.foreach(n => self ! Loaded(n)) // here
      def receive = { case Loaded(_) => unstashAll(); context.become(ready)«¦; case _ => stash()» }
      def ready: Receive = { case Ping => }`),
  ],
  [
    "a timer that fires late, and is fatal",
    "unhandled-message",
    typed(`object Oven { private case object Late extends Msg
      def apply(): Behavior[Msg] = Behaviors.withTimers { timers =>
        def idle: Behavior[Msg] = Behaviors.receiveMessage {
          case Go => timers.startSingleTimer("late", Late, 1.second); baking // here
          case Ping => Behaviors.same }
        def baking: Behavior[Msg] = Behaviors.receiveMessage {
          case Ping => «¦timers.cancel("late"); »idle
          case Go => Behaviors.same
          case Late => idle }
        idle } }`),
  ],
  [
    "a branch without a reply",
    "unanswered-ask",
    classic(`class Server extends Actor { def receive = { case Ping => if (Ext.ok()) sender() ! Pong«¦ else sender() ! Other» } }
      class Desk(server: ActorRef) { def call(): Future[Any] = server.ask(Ping)(Timeout(1.second)) } // here`),
  ],
  [
    "a reply to a message without a sender",
    "dead-letter",
    classic(`class Server extends Actor { def receive = { case Ping => sender() ! Pong } } // here
      class Client extends Actor { val server = context.actorOf(Props(new Server))
        def receive = { case Go => server.tell(Ping, «ActorRef.noSender¦self»); case Pong => } }`),
  ],
  [
    "a reply address that is null",
    "reachable-error",
    classic(`case class Get(replyTo: ActorRef)
      class Server extends Actor { def receive = { case Get(replyTo) => replyTo ! Pong } } // here
      class Client extends Actor { context.actorOf(Props(new Server)) ! Get(«null¦self»); def receive = { case Pong => } }`),
  ],
  [
    "a reply that answers itself",
    "message-loop",
    classic(`class Echo extends Actor { def receive = {
      case Go => self ! Ping
      case Ping => sender() ! «Ping¦Pong» // here
      case Pong => } }`),
  ],
  [
    "a state that waits for a callback which only success runs",
    "stuck-state",
    cache(`def receive = { case Go => load()«¦.recover { case _ => 0 }».foreach(n => self ! Loaded(n)); context.become(loading) }
      def loading: Receive = { case Loaded(_) => context.become(receive); case Go => } // here`),
  ],
  [
    "a state that one branch enters without a request",
    "stuck-state",
    cache(`def receive = { case Go => «if (Ext.ok()) ¦»timers.startSingleTimer(Tick, Tick, 1.second); context.become(waiting) }
      def waiting: Receive = { case Tick => context.become(receive); case Go => } // here`),
  ],
  [
    "a stash that is never emptied",
    "stuck-state",
    cache(`def receive = { case Go => «¦unstashAll(); »context.become(ready); case _ => stash() } // here
      def ready: Receive = { case Ping => }`),
  ],
  [
    "a piped failure that leaves the actor waiting",
    "unhandled-failure",
    cache(`def receive = { case Go => load().map(n => Loaded(n)).pipeTo(self); context.become(loading) } // here
      def loading: Receive = { case Loaded(_)«¦ | Status.Failure(_)» => context.become(receive); case Go => }`),
  ],
  [
    "a piped failure whose result would be stored",
    "unhandled-failure",
    cache(`var last = 0
      def receive = { case Go => load().map(n => Loaded(n)).pipeTo(self) // here
        case Loaded(n) => last = n«¦; case Status.Failure(_) => last = 0» }`),
  ],
  [
    "the name of a child that was just told to stop",
    "reachable-error",
    classic(`${CHILD}
      class Parent extends Actor { var child = context.actorOf(Props(new Child))
        def receive = { case Go => context.stop(child); child = context.actorOf(Props(new Child)«, "only"¦») } } // here`),
  ],
  [
    "a child that is found by name as it stops",
    "dead-letter",
    classic(`class Child extends Actor { def receive = { case Ping => «context.stop(self)¦» } }
      class Parent extends Actor { def receive = { case name: String => context.child(name) match {
        case Some(child) => child ! Ping // here
        case None => context.actorOf(Props(new Child), name) ! Ping } } }`),
  ],
  [
    "a field that a callback writes through a method",
    "escaped-context",
    cache(`var last = 0
      def store(n: Int): Unit = last = n // here
      def receive = { case Go => load().foreach(n => «store(n)¦self ! Loaded(n)»); case Loaded(n) => store(n); case Ping => sender() ! last }`),
  ],
  [
    "a counter that only futures use",
    "escaped-context",
    cache("var total = 0; def receive = { case Go => «Future { total += 1 }¦total += 1» } // here"),
  ],
  [
    "the sender in a callback",
    "escaped-context",
    cache("def receive = { case Go => val asker = sender(); load().foreach(n => «sender()¦asker» ! n) } // here"),
  ],
  [
    "the sender in a stream",
    "escaped-context",
    cache(`def receive = { case Go => val asker = sender()
      akka.stream.scaladsl.Source(1 to 9).runForeach(n => «sender()¦asker» ! n) } // here`),
  ],
  [
    "the sender after a stream in Java",
    "escaped-context",
    {
      "Summer.java": `import akka.actor.*; import akka.stream.javadsl.*;
        public class Summer extends AbstractActor { public Receive createReceive() {
          return receiveBuilder().matchEquals("sum", m -> { ActorRef asker = getSender();
            Source.range(1, 9).runWith(Sink.head(), getContext().getSystem())
              .thenAccept(n -> «getSender()¦asker».tell(n, getSelf())); // here
          }).build(); } }`,
    },
  ],
  [
    "the sender after a stream",
    "escaped-context",
    cache(`def receive = { case Go => val asker = sender()
      akka.stream.scaladsl.Source(1 to 9).runWith(akka.stream.scaladsl.Sink.head).foreach(n => «sender()¦asker» ! n) } // here`),
  ],
];

test.each(FAULTS)("%s is found as %s", async (_, rule, files) => {
  await expectFound(files, rule);
});

const WAITS = `def waiting: Receive = { case Tick => context.become(receive); case Go => }`;

/** Each has a run with the fault, which need not be found. */
const NOT_PROVED: [name: string, rule: string, files: Pair][] = [
  [
    "two results of one send, for a state that takes one",
    "unhandled-message",
    cache(`def request(): Unit = self ! Tick // here
      def receive = { case Go => «request(); ¦»request(); context.become(waiting) }
      ${WAITS}`),
  ],
  [
    "the results of a send in a loop",
    "unhandled-message",
    cache(`def receive = { case Go => «for (_ <- 1 to 2) ¦»self ! Tick; context.become(waiting) } // here
      ${WAITS}`),
  ],
  [
    "a result that comes after a restart",
    "unhandled-message",
    cache(`def receive = { case Go => self ! Tick; context.become(waiting); case Ping => } // here
      def waiting: Receive = { case Tick => context.become(receive); case Go => ; case Ping => «throw new Exception¦» }`),
  ],
  [
    "a result that comes after another has ended the wait",
    "unhandled-message",
    cache(`def receive = { case Go => «self ! Loaded(1); ¦»self ! Tick; context.become(waiting) } // here
      def waiting: Receive = { case Tick => context.become(receive); case Go => «; case Loaded(_) => context.become(receive)¦» }`),
  ],
  [
    "a message that only a guard takes",
    "unhandled-message",
    classic(`class Sink extends Actor { def receive = { case Ping «if Ext.ok() ¦»=> } }
      object Main extends App { ActorSystem().actorOf(Props(new Sink)) ! Ping } // here`),
  ],
  [
    "a send to an actor whose parent stops",
    "dead-letter",
    classic(`class Sink extends Actor { def receive = { case Ping => } }
      class Parent extends Actor { val sink = context.actorOf(Props(new Sink))
        def receive = { case Go => sink ! Ping«; context.stop(self)¦» } } // here
      object Main extends App { ActorSystem().actorOf(Props(new Parent)) ! Go }`),
  ],
  [
    "a send to an actor that gets a PoisonPill",
    "dead-letter",
    classic(`class Sink extends Actor { def receive = { case Ping => } }
      object Main extends App { val sink = ActorSystem().actorOf(Props(new Sink))«; sink ! PoisonPill¦»
        sink ! Ping } // here`),
  ],
  [
    "an ask whose reply only a successful future sends",
    "unanswered-ask",
    classic(`class Server extends Actor { def receive = { case Ping => val asker = sender(); «Future(Ext.work()).foreach(_ => asker ! Pong)¦asker ! Pong» } }
      object Main extends App { ActorSystem().actorOf(Props(new Server)).ask(Ping)(Timeout(1.second)).foreach(println) } // here`),
  ],
];

test.each(NOT_PROVED)("%s is proved free of %s only once it is mended", async (_, rule, files) => {
  const { fault, faulty, mended } = await variantsOf(files, rule);
  expect([faulty, mended].map(({ proved }) => proved.includes(fault))).toEqual([false, true]);
});
