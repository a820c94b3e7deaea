import akka.actor.*;

class Driver {
  public static void main(String[] args) {
    ActorSystem system = ActorSystem.create();
    ActorRef sluice = system.actorOf(Props.create(Sluice.class, Sluice::new));
    sluice.tell("open", null);
    sluice.tell("shut", null);
    system.actorOf(Props.create(Gauge.class, Gauge::new)).tell("level", null);
  }
}
