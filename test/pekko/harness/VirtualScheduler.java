package oracle;

import com.typesafe.config.Config;
import java.util.concurrent.ThreadFactory;
import org.apache.pekko.actor.AbstractSchedulerBase;
import org.apache.pekko.actor.Cancellable;
import org.apache.pekko.event.LoggingAdapter;
import scala.concurrent.ExecutionContext;
import scala.concurrent.duration.FiniteDuration;

/**
 * Pekko's scheduler on the virtual clock. A timer runs its code at once and not through the executor, so timers take
 * effect in the order of their deadlines. The timeouts of asks and of journals never come.
 */
public final class VirtualScheduler extends AbstractSchedulerBase {
  private final Run run = Run.current;

  public VirtualScheduler(Config config, LoggingAdapter log, ThreadFactory threads) {}

  private final class Handle implements Cancellable {
    Schedule.Timer timer;
    boolean isCancelled;

    @Override
    public boolean cancel() {
      boolean wasSet = run.schedule.cancel(timer);
      isCancelled |= wasSet;
      return wasSet;
    }

    @Override
    public boolean isCancelled() {
      return isCancelled;
    }
  }

  private static boolean isForJournal() {
    return StackWalker.getInstance().walk(frames -> frames
        .takeWhile(frame -> !Classes.LOADER.equals(frame.toStackTraceElement().getClassLoaderName()))
        .anyMatch(frame -> frame.getClassName().startsWith("org.apache.pekko.persistence.")));
  }

  @Override
  public Cancellable scheduleOnce(FiniteDuration delay, Runnable code, ExecutionContext executor) {
    var handle = new Handle();
    if (run.isStartingAsk) run.isStartingAsk = false;
    else if (!isForJournal()) handle.timer = run.schedule.setTimer(delay.toNanos(), code);
    return handle;
  }

  @Override
  @SuppressWarnings("deprecation")
  public Cancellable schedule(FiniteDuration first, FiniteDuration interval, Runnable code, ExecutionContext executor) {
    return scheduleWithFixedDelay(first, interval, code, executor);
  }

  @Override
  public double maxFrequency() {
    return 100;
  }
}
