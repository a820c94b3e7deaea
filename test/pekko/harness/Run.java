package oracle;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.pekko.actor.ActorInitializationException;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.typed.internal.adapter.ActorRefAdapter;
import org.apache.pekko.dispatch.sysmsg.SystemMessage;
import org.apache.pekko.pattern.PromiseActorRef;

/** One run of a program under one schedule, and what was seen in it. `Event` in jvm.mjs describes the result. */
final class Run {
  static Run current;

  /** A message, with the line of the program that sent it. Pekko's own messages have no line. */
  record Letter(String site, Object message, ActorRef sender, boolean isScheduled) {}

  final Schedule schedule;
  /** By envelope, or by node of a typed stash. */
  final Map<Object, Letter> letters = new IdentityHashMap<>();
  /** The lines that asked for a `Terminated` or a `ReceiveTimeout`. */
  final Map<Object, String> subscriptions = new HashMap<>();
  final Map<Object, String> callbacks = new IdentityHashMap<>();
  final Map<Object, ActorRef> stashed = new LinkedHashMap<>();
  final Map<PromiseActorRef, String> asks = new LinkedHashMap<>();
  final Map<PromiseActorRef, ActorRef> askers = new HashMap<>();
  /** The actor to which each reply address was last sent. */
  final Map<PromiseActorRef, ActorRef> holders = new HashMap<>();
  /** The lines of the asks that have timed out. */
  final List<String> timedOut = new ArrayList<>();
  /** What has happened that actor-lint may assume not to happen. */
  final Set<String> circumstances = new TreeSet<>();
  /** The messages of periodic timers and receive timeouts that are not done with, each with its actor. */
  final Set<List<Object>> ticks = new HashSet<>();
  Letter discarded;
  boolean isStartingAsk;
  String refusal;

  private final Set<Map<String, Object>> events = new LinkedHashSet<>();
  private final Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Map<Throwable, String> origins = new IdentityHashMap<>();
  private boolean isRecording = true;

  Run(int seed, int mostSteps) {
    schedule = new Schedule(seed, mostSteps);
  }

  Collection<Map<String, Object>> events() {
    return events;
  }

  void perform(ClassLoader loader, String main, List<String> args) throws InterruptedException {
    current = this;
    try {
      schedule.start(() -> {
        try {
          Classes.start(loader, main, args);
        } catch (InvocationTargetException thrown) {
          if (!schedule.hasEnded) failed(thrown.getCause());
        } catch (ReflectiveOperationException failure) {
          refusal = failure.toString();
        }
      });
      noteWhatIsLeft();
      isRecording = false;
      schedule.unwind();
    } finally {
      current = null;
    }
    if (!Agent.unplaced.isEmpty()) refusal = "a probe does not fit " + Agent.unplaced;
    if (refusal != null) throw new IllegalStateException(main + " cannot be run: " + refusal);
  }

  private void noteWhatIsLeft() {
    for (var task : schedule.tasks)
      if (task.awaited != null) add("blocked", task.site, "", task.actor, null, Map.of());
    asks.forEach((address, site) -> {
      if (address.result().isCompleted()) return;
      var details = Map.<String, Object>of("holder", pathOf(holders.get(address)));
      add("unanswered", site, "", askers.get(address), new Letter(site, address, null, false), details);
    });
    stashed.forEach((node, actor) -> {
      var letter = letters.get(node);
      if (actor.isTerminated()) add("left-in-stash", letter.site, describe(letter.message), actor, letter, Map.of());
    });
  }

  void failed(Throwable wrapped) {
    var task = schedule.current;
    var thrown = causeOf(wrapped);
    if (thrown instanceof LinkageError) refusal = thrown.toString();
    // A supervisor that resumes a failed setup has no behavior to go on with, and Pekko says so in a second exception.
    if (!seen.isEmpty() && String.valueOf(thrown.getMessage()).startsWith("cannot use Same as initial")) return;
    if (!seen.add(thrown)) return;
    var details = new HashMap<String, Object>(Map.of("exception", thrown.getClass().getSimpleName()));
    if (task.letter != null && task.letter.site != null) details.put("sentAt", task.letter.site);
    add("error", originOf(thrown), String.valueOf(thrown.getMessage()), task.actor, task.letter, details);
  }

  void failedFuture(Throwable thrown) {
    add("failed-future", originOf(thrown), String.valueOf(thrown.getMessage()), null, null, Map.of());
  }

  void unhandled(Object message) {
    var task = schedule.current;
    if (task.letter != null) add("unhandled", task.letter.site, describe(message), task.actor, task.letter, Map.of());
  }

  void logged() {
    var task = schedule.current;
    if (task.letter != null) add("logged", task.letter.site, "", task.actor, task.letter, Map.of());
  }

  void lost(Object message, ActorRef sender, ActorRef receiver) {
    if (message instanceof SystemMessage) return;
    var letter = discarded != null && discarded.message == message ? discarded : new Letter(schedule.current.site, message, sender, false);
    discarded = null;
    var details = Map.<String, Object>of("messageClass", message.getClass().getName(), "isScheduled", letter.isScheduled);
    add("dead-letter", letter.site, describe(message), receiver, letter, details);
  }

  private void add(String kind, String site, String text, ActorRef actor, Letter letter, Map<String, Object> details) {
    if (!isRecording || (site == null && !kind.equals("error"))) return;
    var event = new HashMap<>(details);
    event.put("kind", kind);
    event.put("at", site == null ? "" : site);
    event.put("text", text.replaceAll("#-?\\d+", ""));
    event.put("actor", pathOf(actor));
    var after = new TreeSet<>(circumstances);
    // The message of an ask that times out at once is still a dead letter of its own.
    if (!timedOut.isEmpty() && !(kind.equals("dead-letter") && timedOut.equals(List.of(site)))) after.add("ask-timeout");
    event.put("after", after);
    event.put("asks", asksIn(letter).stream().map(new ArrayList<>(asks.keySet())::indexOf).toList());
    events.add(event);
  }

  /** The reply addresses that a message holds. */
  List<PromiseActorRef> asksIn(Letter letter) {
    var found = new ArrayList<PromiseActorRef>();
    if (letter != null && !asks.isEmpty()) for (var part : new Object[] {letter.message, letter.sender}) collectAsks(part, 3, found);
    return found;
  }

  private void collectAsks(Object value, int depth, List<PromiseActorRef> found) {
    if (value instanceof PromiseActorRef address) found.add(address);
    else if (value instanceof ActorRefAdapter<?> typed) collectAsks(typed.classicRef(), depth, found);
    else if (value != null && depth > 0 && !(value instanceof ActorRef) && !value.getClass().getModule().isNamed())
      for (var field : value.getClass().getDeclaredFields()) {
        if (Modifier.isStatic(field.getModifiers()) || !field.trySetAccessible()) continue;
        try {
          collectAsks(field.get(value), depth - 1, found);
        } catch (IllegalAccessException failure) {
          throw new IllegalStateException(failure);
        }
      }
  }

  private static String pathOf(ActorRef actor) {
    return actor == null ? "" : actor.path().toStringWithoutAddress();
  }

  /** Never the program's own `toString`, which could do anything. */
  private static String describe(Object message) {
    return message instanceof String || message instanceof Number ? message.toString() : message.getClass().getSimpleName();
  }

  private static Throwable causeOf(Throwable thrown) {
    var name = thrown.getClass().getSimpleName();
    if (name.equals("TypedActorFailedException")) return causeOf((Throwable) ((scala.Product) thrown).productElement(0));
    boolean isWrapper = name.matches("(ActorInitialization|P(re|ost)Restart|InvocationTarget|Unstash|Completion|Execution)Exception|ExceptionInInitializerError");
    return isWrapper && thrown.getCause() != null ? causeOf(thrown.getCause()) : thrown;
  }

  /** The innermost line of the program on the stack, or else the line for which Pekko was working. */
  private String originOf(Throwable thrown) {
    return origins.computeIfAbsent(thrown, key -> {
      var callee = "";
      for (var frame : thrown.getStackTrace()) {
        // What lies beyond a future's callback has only happened to complete that future.
        if (frame.getClassName().equals("scala.concurrent.impl.Promise$Transformation")) break;
        // A trait's forwarder has the line of its class, and so has the constructor of an actor that is made with `new`.
        boolean isImplied = callee.equals(frame.getMethodName() + "$")
            || (thrown instanceof ActorInitializationException && frame.getMethodName().equals("<init>") && callee.equals("$init$"));
        if (Classes.LOADER.equals(frame.getClassLoaderName()) && !isImplied)
          return frame.getFileName() + ":" + frame.getLineNumber();
        callee = frame.getMethodName();
      }
      return schedule.current.site;
    });
  }
}
