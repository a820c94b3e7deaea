package oracle;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Serves jvm.mjs. A request is a line of words between tabs, and its answer is a line of JSON. */
public final class Server {
  private static final ByteArrayOutputStream printed = new ByteArrayOutputStream();

  public static void main(String[] args) throws Exception {
    var answers = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    System.setOut(new PrintStream(printed, true, StandardCharsets.UTF_8));
    System.setErr(System.out);
    // A program that never returns must not keep this JVM alive.
    ProcessHandle.current().parent().ifPresent(parent -> parent.onExit().thenRun(() -> Runtime.getRuntime().halt(1)));
    for (String line; (line = requests.readLine()) != null; ) {
      Object answer;
      try {
        answer = Map.of("value", serve(List.of(line.split("\t"))));
      } catch (Throwable failure) {
        failure.printStackTrace();
        answer = Map.of("failure", takePrinted());
      }
      answers.println(Json.of(answer));
    }
    Runtime.getRuntime().halt(0);
  }

  private static Object serve(List<String> words) throws Exception {
    var rest = words.subList(2, words.size());
    return switch (words.get(0)) {
      case "compile" -> Map.of("ok", Compilers.compile(words.get(1), rest), "output", takePrinted());
      case "mains" -> new Classes(Path.of(words.get(1))).mains();
      case "print" -> print(new Classes(Path.of(words.get(1))), rest.get(0));
      case "run" -> run(new Classes(Path.of(words.get(1))), rest);
      default -> throw new IllegalArgumentException("no such request: " + words.get(0));
    };
  }

  /** Runs a main as it is, on the threads and the clock of the machine. */
  private static String print(Classes classes, String main) throws Exception {
    try {
      Classes.start(classes.plain(), main, List.of());
    } catch (InvocationTargetException thrown) {
      throw new IllegalStateException(main + " has failed", thrown.getCause());
    }
    return takePrinted();
  }

  private static List<Object> run(Classes classes, List<String> words) throws Exception {
    int first = Integer.parseInt(words.get(1));
    int count = Integer.parseInt(words.get(2));
    boolean hasStaticState = Boolean.parseBoolean(words.get(3));
    var runs = new ArrayList<Object>();
    ClassLoader loader = null;
    for (int seed = first; seed < first + count; seed++) {
      if (loader == null || hasStaticState) loader = classes.instrumented();
      var run = new Run(seed, Integer.parseInt(words.get(4)));
      run.perform(loader, words.get(0), words.subList(5, words.size()));
      runs.add(Map.of("seed", seed, "isCut", run.schedule.isCut, "events", run.events(), "output", takePrinted()));
    }
    return runs;
  }

  private static String takePrinted() {
    var text = printed.toString(StandardCharsets.UTF_8);
    printed.reset();
    return text;
  }
}
