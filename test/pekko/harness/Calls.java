package oracle;

import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import scala.concurrent.ExecutionContextExecutor;
import scala.concurrent.Future;

/** What `Classes` has the program call. */
public final class Calls {
  private static Schedule schedule() {
    return Run.current.schedule;
  }

  public static void at(String site) {
    schedule().current.site = site;
  }

  public static void pause() {
    schedule().pauseBeforeSend();
  }

  public static void lock() {
    schedule().current.locks++;
  }

  public static void unlock() {
    schedule().current.locks--;
  }

  public static void logs() {
    Run.current.logged();
  }

  public static void refuse(String method) {
    Run.current.refusal = "it calls " + method + ", which the schedule does not control";
    throw new UnsupportedOperationException(method);
  }

  public static void sleep(long millis) {
    var isOver = new boolean[1];
    schedule().setTimer(millis * 1_000_000, () -> isOver[0] = true);
    schedule().await(() -> isOver[0]);
  }

  /** Comes before the program's own wait, which then returns at once. So a wait never times out. */
  public static void await(Object future) {
    BooleanSupplier isDone = future instanceof Future<?> own ? own::isCompleted : ((CompletableFuture<?>) future)::isDone;
    var task = schedule().current;
    task.awaited = future;
    schedule().await(isDone);
    task.awaited = null;
  }

  public static ExecutionContextExecutor global(Object implicits) {
    return Executor.INSTANCE;
  }

  public static <T> CompletableFuture<T> supplyAsync(Supplier<T> code) {
    return CompletableFuture.supplyAsync(code, Executor.INSTANCE);
  }

  public static CompletableFuture<Void> runAsync(Runnable code) {
    return CompletableFuture.runAsync(code, Executor.INSTANCE);
  }
}
