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
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.typed.internal.adapter.ActorRefAdapter;
import org.apache.pekko.pattern.PromiseActorRef;

/** One run of a program under one schedule, and what was seen in it. `Event` in jvm.mjs describes the result. */
final class Run {
  static Run current;

  /** A message, with the line of the program that sent it. Pekko's own messages have no line. */
  record Letter(String site, Object message, ActorRef sender) {}

  final Schedule schedule;
  /** By envelope, or by node of a typed stash. */
  final Map<Object, Letter> letters = new IdentityHashMap<>();
  /** The lines that asked for a `Terminated` or a `ReceiveTimeout`. */
  final Map<Object, String> subscriptions = new HashMap<>();
  final Map<Object, String> callbacks = new IdentityHashMap<>();
  final Map<Object, ActorRef> stashed = new LinkedHashMap<>();
  final Map<PromiseActorRef, String> asks = new LinkedHashMap<>();
  Letter discarded;
  boolean isStartingAsk;
  boolean isTerminating;
  String refusal;

  private final Set<Map<String, Object>> events = new LinkedHashSet<>();
  private final Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Map<Throwable, String> origins = new IdentityHashMap<>();
  private final Set<Object> failed = new HashSet<>();
  private final Set<Object> stoppedWithParent = new HashSet<>();
  private boolean isRecording = true;

  Run(int seed) {
    schedule = new Schedule(seed);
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
      if (task.awaited != null) add("blocked", task.site, "", (ActorRef) task.actor, null, Map.of());
    asks.forEach((address, site) -> {
      if (!address.result().isCompleted())
        add("unanswered", site, "", null, new Letter(site, address, null), Map.of());
    });
    stashed.forEach((node, actor) -> {
      var letter = letters.get(node);
      if (actor.isTerminated()) add("left-in-stash", letter.site, describe(letter.message), actor, letter, Map.of());
    });
  }

  void failed(Throwable wrapped) {
    var task = schedule.current;
    var thrown = causeOf(wrapped);
    failed.add(task.actor);
    if (thrown instanceof LinkageError) refusal = thrown.toString();
    if (!seen.add(thrown)) return;
    var details = new HashMap<String, Object>(Map.of("exception", thrown.getClass().getSimpleName()));
    if (task.letter != null && task.letter.site != null) details.put("sentAt", task.letter.site);
    add("error", originOf(thrown), String.valueOf(thrown.getMessage()), (ActorRef) task.actor, task.letter, details);
  }

  void failedFuture(Throwable thrown) {
    add("failed-future", originOf(thrown), String.valueOf(thrown.getMessage()), null, null, Map.of());
  }

  void unhandled(Object message) {
    var task = schedule.current;
    if (task.letter != null) add("unhandled", task.letter.site, describe(message), (ActorRef) task.actor, task.letter, Map.of());
  }

  void logged() {
    var task = schedule.current;
    if (task.letter != null) add("logged", task.letter.site, "", (ActorRef) task.actor, task.letter, Map.of());
  }

  void lost(Object message, ActorRef sender, ActorRef receiver) {
    var letter = discarded != null && discarded.message == message ? discarded : new Letter(schedule.current.site, message, sender);
    discarded = null;
    var details = Map.<String, Object>of(
        "messageClass", message.getClass().getName(),
        "isTerminating", isTerminating,
        "hasFailedParent", stoppedWithParent.contains(receiver));
    add("dead-letter", letter.site, describe(message), receiver, letter, details);
  }

  /** Notes a child that Pekko stops because an actor above it has failed. */
  void stops(ActorRef parent, ActorRef child) {
    if (failed.contains(parent) || stoppedWithParent.contains(parent)) stoppedWithParent.add(child);
  }

  private void add(String kind, String site, String text, ActorRef actor, Letter letter, Map<String, Object> details) {
    if (!isRecording || (site == null && !kind.equals("error"))) return;
    var event = new HashMap<>(details);
    event.put("kind", kind);
    event.put("at", site == null ? "" : site);
    event.put("text", text.replaceAll("#-?\\d+", ""));
    event.put("actor", actor == null ? "" : actor.path().toStringWithoutAddress());
    var held = new ArrayList<Integer>();
    if (letter != null) for (var part : new Object[] {letter.message, letter.sender}) collectAsks(part, 4, held);
    event.put("asks", held);
    events.add(event);
  }

  /** Numbers the asks whose reply addresses are in a message. */
  private void collectAsks(Object value, int depth, List<Integer> found) {
    if (value instanceof PromiseActorRef address) found.add(new ArrayList<>(asks.keySet()).indexOf(address));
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
        if (Classes.LOADER.equals(frame.getClassLoaderName()) && !callee.equals(frame.getMethodName() + "$"))
          return frame.getFileName() + ":" + frame.getLineNumber();
        callee = frame.getMethodName();
      }
      return schedule.current.site;
    });
  }
}
