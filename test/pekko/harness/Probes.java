package oracle;

import java.util.List;
import org.apache.pekko.actor.ActorCell;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.DeadLetter;
import org.apache.pekko.actor.Dropped;
import org.apache.pekko.actor.UnhandledMessage;
import org.apache.pekko.dispatch.Envelope;
import org.apache.pekko.dispatch.ExecutorServiceDelegate;
import org.apache.pekko.event.Logging;
import org.apache.pekko.pattern.PromiseActorRef;

/**
 * What `Agent` has Pekko call. Most probes carry the line of the program that caused a message from where it is sent to
 * where it is taken. Those in Scala's library are also called outside a run.
 */
public final class Probes {
  private static Run run() {
    return Run.current;
  }

  private static Schedule.Task task() {
    return Run.current.schedule.current;
  }

  public static ExecutorServiceDelegate executor() {
    return Executor.INSTANCE;
  }

  /** Pekko's own logger prints the time of day. */
  public static void log(Object event) {
    if (event instanceof Logging.Warning || event instanceof Logging.Error)
      System.out.println("[log] " + ((Logging.LogEvent) event).message());
  }

  public static void pause() {
    run().schedule.pause();
  }

  public static void takeSystemMessage(Object cell) {
    pause();
    task().actor = ((ActorCell) cell).self();
    task().letter = null;
    task().site = null;
  }

  public static void take(Object cell, Object envelope) {
    task().actor = ((ActorCell) cell).self();
    task().letter = run().letters.get(envelope);
    task().site = task().letter == null ? null : task().letter.site();
  }

  public static void send(Object sent) {
    var envelope = (Envelope) sent;
    run().letters.putIfAbsent(envelope, new Run.Letter(task().site, envelope.message(), envelope.sender()));
  }

  public static void discard(Object envelope) {
    run().discarded = run().letters.get(envelope);
  }

  public static void publish(Object event) {
    switch (event) {
      case DeadLetter dead -> run().lost(dead.message(), dead.sender(), dead.recipient());
      case Dropped dropped -> run().lost(dropped.message(), dropped.sender(), dropped.recipient());
      case UnhandledMessage unhandled -> run().unhandled(unhandled.message());
      // An FSM tells of a message without a case only in its log.
      case Logging.Warning warning when String.valueOf(warning.message()).matches("(?s)unhandled event .* in state .*") ->
          run().unhandled(warning.message());
      case Logging.Error error when error.logSource().equals("TaskInvocation") -> run().failed(error.cause());
      default -> {}
    }
  }

  public static void watch(Object cell, Object subject) {
    run().subscriptions.put(List.of(((ActorCell) cell).self(), subject), task().site);
  }

  public static void notifyWatcher(Object cell, Object subject) {
    task().site = run().subscriptions.get(List.of(((ActorCell) cell).self(), subject));
  }

  public static void setReceiveTimeout(Object cell) {
    run().subscriptions.put(((ActorCell) cell).self(), task().site);
  }

  public static void armReceiveTimeout(Object cell) {
    task().site = run().subscriptions.get(((ActorCell) cell).self());
  }

  public static void stash(Object node) {
    if (task().letter == null) return;
    run().letters.put(node, task().letter);
    run().stashed.put(node, (ActorRef) task().actor);
  }

  public static void unstash(Object node) {
    run().stashed.remove(node);
    task().letter = run().letters.get(node);
    task().site = task().letter == null ? null : task().letter.site();
  }

  public static void ask(Object address) {
    run().asks.put((PromiseActorRef) address, task().site);
    run().isStartingAsk = true;
  }

  public static void fail(Object thrown) {
    run().failed((Throwable) thrown);
  }

  public static void stop(Object cell, Object child) {
    run().stops(((ActorCell) cell).self(), (ActorRef) child);
  }

  /** A cell only logs what `postStop` and `preRestart` throw. */
  public static void logInCell(Object event) {
    if (event instanceof Logging.Error error) run().failed(error.cause());
  }

  public static void logError(Object text, Object thrown) {
    if ("failure during PreRestart".equals(text)) run().failed((Throwable) thrown);
  }

  public static void terminate() {
    run().isTerminating = true;
  }

  public static void await(Object future) {
    if (run() != null) Calls.await(future);
  }

  public static void addCallback(Object callback) {
    if (run() != null) run().callbacks.put(callback, task().site);
  }

  public static void runCallback(Object callback) {
    if (run() != null) task().site = run().callbacks.get(callback);
  }

  public static void failFuture(Object thrown) {
    if (run() != null) run().failedFuture((Throwable) thrown);
  }

  public static long nanoTime() {
    return run() == null ? System.nanoTime() : run().schedule.now;
  }

  public static int nextInt(Object generator) {
    return run().schedule.random.nextInt();
  }

  public static double nextDouble(Object generator) {
    return run().schedule.random.nextDouble();
  }
}
