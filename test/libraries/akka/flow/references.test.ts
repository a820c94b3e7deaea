import { expect, test } from "vitest";
import { classic, expectFound, type Pair, typed } from "../../../harness/protocols.js";

/** With two actors that take `Ping`, only the flow of the reference can tell the receiver. */
const sinks = (text: string) =>
  classic(`class Sink extends Actor { def receive = { case Ping => } }
    class Decoy extends Actor { def receive = { case Ping => ; case Other => } }\n${text}`);

const main = (body: string) => `object Main extends App { val system = ActorSystem(); ${body} }`;
const SINK = "system.actorOf(Props(new Sink))";

const typedMain = (behavior: string) => `object Main extends App {
  ActorSystem[Nothing](Behaviors.setup[Nothing] { context =>
    context.spawnAnonymous(${behavior}) ! «Other¦Ping» // here
    Behaviors.empty }, "main") }`;

const sentTo = (definition: string, made = "new Target") =>
  classic(`${definition}\n${main(`system.actorOf(Props(${made})) ! «Other¦Ping»`)} // here`);

const FLOWS: Record<string, Pair> = {
  "a constructor": sinks(`
    class Source(to: ActorRef) extends Actor { def receive = { case Go => to ! «Other¦Ping» } } // here
    ${main(`system.actorOf(Props(classOf[Source], ${SINK})) ! Go`)}`),
  "a field": sinks(`class Source extends Actor {
    var to: ActorRef = _
    override def preStart(): Unit = to = context.actorOf(Props(new Sink))
    def receive = { case Go => to ! «Other¦Ping» } } // here`),
  "a collection": sinks(`class Source extends Actor {
    var all = Map.empty[Int, ActorRef]
    def receive = {
      case id: Int => all += id -> context.actorOf(Props(new Sink))
      case Go => all.values.foreach(_ ! «Other¦Ping») } } // here`),
  "a list that is filled": sinks(`class Source extends Actor {
    val all = List.fill(3)(context.actorOf(Props(new Sink))) ++ Seq.tabulate(3)(n => context.actorOf(Props(new Sink)))
    def receive = { case Go => all.foreach(_ ! «Other¦Ping») } } // here`),
  "a message": sinks(`case class Meet(other: ActorRef)
    class Source extends Actor { def receive = { case Meet(other) => other ! «Other¦Ping» } } // here
    ${main(`system.actorOf(Props(new Source)) ! Meet(${SINK})`)}`),
  "the sender": classic(`
    class Server extends Actor { def receive = { case Ping => if (Ext.ok()) sender() ! Pong else sender() ! «Other¦Pong» } } // here
    class Client extends Actor { context.actorOf(Props(new Server)) ! Ping; def receive = { case Pong => } }`),
  "the parent": classic(`
    class Child extends Actor { context.parent ! «Other¦Pong»; def receive = { case Ping => } } // here
    class Parent extends Actor { context.actorOf(Props(new Child)); def receive = { case Pong => } }`),
  "a forward": sinks(`class Proxy(to: ActorRef) extends Actor { def receive = { case any => to.forward(any) } } // here
    ${main(`system.actorOf(Props(new Proxy(${SINK}))) ! «Other¦Ping»`)}`),
  "the sender of a forward": classic(`
    class Server extends Actor { def receive = { case Ping => if (Ext.ok()) sender() ! Pong else sender() ! «Other¦Pong» } } // here
    class Proxy extends Actor { val to = context.actorOf(Props(new Server)); def receive = { case Ping => to.forward(Ping) } }
    class Client extends Actor { context.actorOf(Props(new Proxy)) ! Ping; def receive = { case Pong => } }`),
  "a pipe": sinks(`class Source extends Actor {
    val to = context.actorOf(Props(new Sink))
    def receive = { case Go => Future.successful(1).map(_ => «Other¦Ping»).pipeTo(to) } } // here`),
  "the event stream": classic(`sealed trait Tide; case object Ebb extends Tide; case object Flood extends Tide
    class Gauge extends Actor { def receive = { case Go => context.system.eventStream.publish(«Ebb¦Flood») } } // here
    class Board extends Actor {
      context.system.eventStream.subscribe(self, classOf[Tide])
      def receive = { case Flood => } }`),
  "the class of the message": classic(`class Ferry extends Actor {
      def receive = { case Ping => sender() ! Pong; case Go => context.become(loading) }
      def loading: Receive = { case Other => context.become(receive)«¦; case Ping => sender() ! Pong» } }
    class Desk(ferry: ActorRef) { def next(): Future[Any] = ferry.ask(Ping)(Timeout(1.second)) } // here`),
  "a backoff supervisor": sinks(`import akka.pattern.{BackoffOpts, BackoffSupervisor}
    class Source extends Actor {
      val to = context.actorOf(BackoffSupervisor.props(BackoffOpts.onFailure(Props(new Sink), "a", 1.second, 9.seconds, 0)))
      def receive = { case Go => to ! «Other¦Ping» } } // here`),
  "a supervisor of the program's own": sinks(`
    class Guard(props: Props) extends Actor { val child = context.actorOf(props)
      def receive = { case any => child.forward(any) } } // here
    ${main(`system.actorOf(Props(new Guard(Props(new Sink)))) ! «Other¦Ping»
      system.actorOf(Props(new Guard(Props(new Decoy)))) ! Other`)}`),
  "an adapter": typed(`
    object Server { def apply(): Behavior[ActorRef[String]] = Behaviors.receiveMessage { to =>
      to ! "done" // here
      Behaviors.same } }
    object Client { private case class Wrapped(text: String) extends Msg
      def apply(): Behavior[Msg] = Behaviors.setup { context =>
        context.spawnAnonymous(Server()) ! context.messageAdapter[String](text => Wrapped(text))
        Behaviors.receiveMessagePartial { case «Go¦Wrapped(_)» => Behaviors.same } } }`),
  "the receptionist": typed(`import akka.actor.typed.receptionist._
    object Worker { val Key = ServiceKey[Msg]("worker")
      def apply(): Behavior[Msg] = Behaviors.setup { context =>
        context.system.receptionist ! Receptionist.Register(Key, context.self)
        Behaviors.receiveMessagePartial { case Ping => Behaviors.same } } }
    object Boss { private case class Found(listing: Receptionist.Listing) extends Msg
      def apply(): Behavior[Msg] = Behaviors.setup { context =>
        context.system.receptionist ! Receptionist.Subscribe(Worker.Key, context.messageAdapter[Receptionist.Listing](Found(_))) // here
        Behaviors.receiveMessagePartial { case «Go¦Found(_)» => Behaviors.same } } }`),
  "files and languages": {
    "a/src/Sink.java": `package a; import akka.actor.*;
      public class Sink extends AbstractActor {
        public record Put() {} public record Take() {}
        public static Props props() { return Props.create(Sink.class, Sink::new); }
        public Receive createReceive() { return receiveBuilder().match(Put.class, put -> {}).build(); } }`,
    "b/src/Source.scala": `package b; import akka.actor._
      class Source(to: ActorRef) extends Actor { def receive = { case "go" => to ! new a.Sink.«Take¦Put»() } } // here`,
    "c/src/Wiring.scala": `package c; import akka.actor._
      class Wiring(system: ActorSystem) { val source = system.actorOf(Props(new b.Source(system.actorOf(a.Sink.props())))) }`,
  },
};

test.each(Object.entries(FLOWS))("a receiver is found through %s", async (_, files) => {
  const { fault, mended } = await expectFound(files, "unhandled-message");
  expect(mended.proved).toContain(fault);
});

const ACTORS: Record<string, Pair> = {
  "a trait": sentTo("trait Pinged extends Actor { def receive = { case Ping => } }; class Target extends Pinged"),
  "an anonymous class": sentTo("", "new Actor { def receive = { case Ping => } }"),
  "a class under an unknown base class": sentTo(
    "class Target extends com.example.MeteredActor { def receive: Receive = { case Ping => } }",
  ),
  "handlers joined by orElse": sentTo(`class Target extends Actor {
    def first: Receive = { case Go => }; def second: Receive = { case Ping => }
    def receive = first.orElse(second) }`),
  "an FSM": sentTo(`class Target extends FSM[String, Int] {
    startWith("idle", 0)
    when("idle") { case Event(Go, _) => goto("busy") }
    when("busy") { case Event(Go, _) => goto("idle") }
    whenUnhandled { case Event(Ping, _) => stay() } }`),
  "a classic persistent actor": sentTo(`class Target extends akka.persistence.PersistentActor {
    def persistenceId = "a"
    def receiveRecover: Receive = { case Other => }
    def receiveCommand: Receive = { case Ping => persist(Other)(_ => ()) } }`),
  "a supervised behavior": typed(`object Target { def apply(): Behavior[Msg] =
      Behaviors.supervise(Behaviors.receiveMessagePartial[Msg] { case Ping => Behaviors.same }).onFailure(SupervisorStrategy.restart) }
    ${typedMain("Target()")}`),
  "an event-sourced behavior": typed(`import akka.persistence.typed._; import akka.persistence.typed.scaladsl._
    object Target { def apply(): Behavior[Msg] = EventSourcedBehavior[Msg, String, Int](PersistenceId.ofUniqueId("a"), 0,
      (state, command) => command match { case Ping => Effect.persist("pinged"); case _ => Effect.unhandled },
      (state, event) => state + 1) }
    ${typedMain("Target()")}`),
  "a typed builder": {
    "Main.java": `import akka.actor.typed.*; import akka.actor.typed.javadsl.*;
      public class Main extends AbstractBehavior<Main.Msg> {
        interface Msg {} record Put() implements Msg {} record Take() implements Msg {}
        Main(ActorContext<Msg> context) { super(context); }
        public Receive<Msg> createReceive() { return newReceiveBuilder().onMessage(Put.class, put -> this).build(); }
        public static void main(String[] args) {
          ActorSystem.create(Behaviors.<Msg>setup(Main::new), "main").tell(new «Take¦Put»()); // here
        } }`,
  },
};

test.each(Object.entries(ACTORS))("the cases of %s are read", async (_, files) => {
  const { fault, mended } = await expectFound(files, "unhandled-message");
  expect(mended.proved).toContain(fault);
});
