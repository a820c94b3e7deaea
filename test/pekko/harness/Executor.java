package oracle;

import java.util.concurrent.ExecutorService;
import org.apache.pekko.dispatch.ExecutorServiceDelegate;
import scala.concurrent.ExecutionContextExecutor;

/** Stands for every thread pool: it hands its tasks to the schedule of the current run. */
final class Executor implements ExecutorServiceDelegate, ExecutionContextExecutor {
  static final Executor INSTANCE = new Executor();

  @Override
  public void execute(Runnable code) {
    Run.current.schedule.submit(code, code);
  }

  @Override
  public void reportFailure(Throwable thrown) {
    Run.current.failed(thrown);
  }

  @Override
  public ExecutorService executor() {
    throw new UnsupportedOperationException("a dispatcher only executes");
  }
}
