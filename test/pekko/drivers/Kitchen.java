import akka.actor.*;

class Driver {
  public static void main(String[] args) {
    ActorRef kitchen = ActorSystem.create().actorOf(Props.create(Kitchen.class));
    for (Object order : new Object[] {new Kitchen.Cake(), new Kitchen.Soup(), "fire"}) kitchen.tell(order, null);
  }
}
