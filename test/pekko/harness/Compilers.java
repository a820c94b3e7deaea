package oracle;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;

/** The three compilers, kept warm. Each of Scala's has a class loader of its own, since their jars share packages. */
final class Compilers {
  private static final Map<String, ClassLoader> loaders = new HashMap<>();

  /** Whether it succeeded. The errors are printed. */
  static boolean compile(String language, List<String> words) throws Exception {
    var args = words.toArray(String[]::new);
    if (language.equals("java")) return ToolProvider.getSystemJavaCompiler().run(null, null, null, args) == 0;
    var loader = loaderOf(language);
    if (language.equals("scala2")) {
      var main = loader.loadClass("scala.tools.nsc.MainClass").getConstructor().newInstance();
      return (boolean) main.getClass().getMethod("process", String[].class).invoke(main, (Object) args);
    }
    var reporter = loader.loadClass("dotty.tools.dotc.Main").getMethod("process", String[].class).invoke(null, (Object) args);
    return !(boolean) reporter.getClass().getMethod("hasErrors").invoke(reporter);
  }

  private static ClassLoader loaderOf(String language) throws Exception {
    if (!loaders.containsKey(language)) {
      var jars = new ArrayList<URL>();
      for (var jar : System.getProperty("oracle." + language).split(File.pathSeparator)) jars.add(Path.of(jar).toUri().toURL());
      loaders.put(language, new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()));
    }
    return loaders.get(language);
  }
}
