package oracle;

import java.util.List;
import java.util.concurrent.TimeoutException;
import org.apache.pekko.actor.ActorCell;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.Cell;
import org.apache.pekko.actor.DeadLetter;
import org.apache.pekko.actor.Dropped;
import org.apache.pekko.actor.ReceiveTimeout;
import org.apache.pekko.actor.UnhandledMessage;
import org.apache.pekko.actor.typed.internal.StashBufferImpl;
import org.apache.pekko.actor.typed.internal.adapter.ActorAdapter;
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

  public static void skip() {}

  public static void pause() {
    run().schedule.pause();
  }

  public static void endTurn() {
    run().ticks.remove(task().tick);
    task().tick = null;
    pause();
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
    var message = ((Envelope) envelope).message();
    if (message instanceof ReceiveTimeout) run().ticks.remove(List.of(task().actor, message));
    else if (isTick(message)) task().tick = List.of(task().actor, message);
    if (message instanceof ReceiveTimeout && ((ActorCell) cell).actor() instanceof ActorAdapter<?> typed && typed.ctx().receiveTimeoutMsg() == null)
      run().circumstances.add("cancelled-receive-timeout");
  }

  /** It may be called twice for one envelope, if the actor has not been started yet. */
  public static void send(Object cell, Object sent) {
    var envelope = (Envelope) sent;
    var message = envelope.message();
    var letter = new Run.Letter(task().site, message, envelope.sender(), task().owner instanceof Schedule.Timer);
    if (run().letters.putIfAbsent(envelope, letter) != null) return;
    for (var address : run().asksIn(letter)) run().holders.put(address, ((Cell) cell).self());
    if (letter.isScheduled() && isTick(message) && !run().ticks.add(List.of(((Cell) cell).self(), message)))
      run().circumstances.add(message instanceof ReceiveTimeout ? "second-receive-timeout" : "second-tick");
  }

  /** A timer with a key sends the same object each time. */
  private static boolean isTick(Object message) {
    return message instanceof ReceiveTimeout || message.getClass().getName().matches("org\\.apache\\.pekko\\..*(TimerMsg|FSM\\$Timer)");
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
    if (((ActorCell) cell).isWatching((ActorRef) subject)) return;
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
    var message = ((StashBufferImpl.Node<?>) node).message();
    var taken = task().letter.message();
    // A copy is the message of the line that stashes it.
    boolean isCopy = message != taken && message.getClass() == taken.getClass();
    run().letters.put(node, isCopy ? new Run.Letter(task().site, message, null, false) : task().letter);
    run().stashed.put(node, task().actor);
  }

  public static void unstash(Object node) {
    run().stashed.remove(node);
    task().letter = run().letters.get(node);
    task().site = task().letter == null ? null : task().letter.site();
  }

  public static void ask(Object address) {
    run().asks.put((PromiseActorRef) address, task().site);
    run().askers.put((PromiseActorRef) address, task().actor);
    run().isStartingAsk = true;
  }

  public static void fail(Object thrown) {
    run().failed((Throwable) thrown);
  }

  /** A cell only logs what `postStop` and `preRestart` throw. */
  public static void logInCell(Object event) {
    if (event instanceof Logging.Error error) run().failed(error.cause());
  }

  public static void logError(Object text, Object thrown) {
    if ("failure during PreRestart".equals(text)) run().failed((Throwable) thrown);
  }

  public static void terminate() {
    run().circumstances.add("terminate");
  }

  public static void await(Object future) {
    if (run() != null) Calls.await(future);
  }

  /** An ask to an actor that has stopped times out at once. */
  public static void makeFailedFuture(Object cause) {
    if (run() != null && cause instanceof TimeoutException timeout && String.valueOf(timeout.getMessage()).contains("already been terminated"))
      run().timedOut.add(task().site);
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
