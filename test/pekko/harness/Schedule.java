package oracle;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import org.apache.pekko.actor.ActorRef;

/**
 * Decides, from a seed, what runs next. Each task has a thread, but only the one that holds the turn runs. The clock is
 * virtual: it moves only when this class says so, and a timer may fire between any two steps.
 */
final class Schedule {
  private static final int MOST_FIRINGS = 30;

  /** Unwinds the tasks that are left when a run ends. Scala's `NonFatal` lets it pass. */
  static final class Ended extends VirtualMachineError {
    @Override
    public Throwable fillInStackTrace() {
      return this;
    }
  }

  static final class Task {
    /** Tasks of one owner, such as the turns of one actor, have one priority. */
    final Object owner;
    final Runnable code;
    final Semaphore turn = new Semaphore(0);
    Thread thread;
    BooleanSupplier isEnabled = () -> true;
    /** While it is positive the task holds a lock of the JVM, on which another would block for real. */
    int locks;
    /** The line of the program on whose behalf it runs. */
    String site;
    Run.Letter letter;
    ActorRef actor;
    Object awaited;
    Object tick;
    boolean isNearSend;

    Task(Object owner, String site, Runnable code) {
      this.owner = owner;
      this.site = site;
      this.code = code;
    }
  }

  record Timer(long deadline, String site, Runnable code) {}

  final SplittableRandom random;
  final List<Task> tasks = new ArrayList<>();
  private final List<Timer> timers = new ArrayList<>();
  private final Map<Object, Double> priorities = new IdentityHashMap<>();
  private final Semaphore ended = new Semaphore(0);
  /**
   * The enabled task with the highest priority runs, so one actor can stay far behind the others. These are the chances
   * that the running task gets a new priority: just before or after a send of the program, and at any other step.
   */
  private final double changeAtSend;
  private final double changeAtStep;
  private double lowest;
  private int stepsLeft;
  private int firings;
  Task current;
  /** In nanoseconds. Pekko takes 0 for no time at all. */
  long now = 1;
  boolean hasEnded;
  /** The run was stopped at a limit, though it could have gone on. */
  boolean isCut;

  Schedule(int seed, int mostSteps) {
    stepsLeft = mostSteps;
    random = new SplittableRandom(seed);
    changeAtSend = new double[] {0.15, 0.3, 0.5}[Math.floorMod(seed, 3)];
    changeAtStep = new double[] {0, 0.02, 0.08, 0.3}[Math.floorMod(seed, 4)];
  }

  /** Returns when nothing can run any more. */
  void start(Runnable main) {
    var task = new Task(main, null, main);
    // A virtual thread that waits within a class initializer would hold up all the others.
    task.thread = Thread.ofPlatform().daemon().unstarted(() -> perform(task));
    tasks.add(task);
    current = task;
    task.thread.start();
    ended.acquireUninterruptibly();
  }

  void unwind() throws InterruptedException {
    for (var task : List.copyOf(tasks)) {
      if (task.thread == null) continue;
      current = task;
      task.turn.release();
      task.thread.join();
    }
  }

  void submit(Object owner, Runnable code) {
    tasks.add(new Task(owner, current.site, code));
  }

  Timer setTimer(long delay, Runnable code) {
    // Any time may have passed since the last step, up to the next deadline.
    if (!timers.isEmpty() && random.nextInt(3) == 0) now = Math.max(now, timers.getFirst().deadline - 1);
    var timer = new Timer(now + Math.max(0, delay), current.site, code);
    timers.add(timer);
    timers.sort(Comparator.comparingLong(Timer::deadline));
    return timer;
  }

  /** Whether it was still to fire. */
  boolean cancel(Timer timer) {
    return timers.removeIf(other -> other == timer);
  }

  /** Lets other tasks run. */
  void pause() {
    if (current.locks == 0) await(() -> true);
  }

  void pauseBeforeSend() {
    current.isNearSend = true;
    pause();
    current.isNearSend = true;
  }

  void await(BooleanSupplier condition) {
    if (hasEnded) throw new Ended();
    var task = current;
    task.isEnabled = condition;
    if (!passTurn()) task.turn.acquireUninterruptibly();
    if (hasEnded) throw new Ended();
  }

  private void perform(Task task) {
    try {
      task.code.run();
    } catch (Throwable thrown) {
      if (!hasEnded) Run.current.failed(thrown);
    }
    if (hasEnded) return;
    tasks.remove(task);
    passTurn();
  }

  /** Whether the turn stays with the current task. */
  private boolean passTurn() {
    var next = choose();
    if (next == current) return true;
    if (next == null) {
      hasEnded = true;
      ended.release();
      return false;
    }
    current = next;
    if (next.thread != null) next.turn.release();
    else {
      next.thread = Thread.ofVirtual().unstarted(() -> perform(next));
      next.thread.start();
    }
    return false;
  }

  private Task choose() {
    if (random.nextDouble() < (current.isNearSend ? changeAtSend : changeAtStep)) priorities.remove(current.owner);
    current.isNearSend = false;
    Task best = null;
    for (var task : tasks)
      if (task.isEnabled.getAsBoolean() && (best == null || priorityOf(task.owner) > priorityOf(best.owner))) best = task;
    boolean canFire = !timers.isEmpty() && firings < MOST_FIRINGS;
    if (--stepsLeft < 0 || (best == null && !canFire)) {
      isCut = best != null || !timers.isEmpty();
      return null;
    }
    if (best != null && !(canFire && priorityOf(timers.getFirst()) > priorityOf(best.owner))) return best;
    var timer = timers.removeFirst();
    now = timer.deadline;
    firings++;
    tasks.add(new Task(timer, timer.site, timer.code));
    return tasks.getLast();
  }

  private double priorityOf(Object owner) {
    return priorities.computeIfAbsent(owner, key -> random.nextBoolean() ? --lowest : lowest * random.nextDouble() + random.nextDouble());
  }
}
