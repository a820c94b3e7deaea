package oracle;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** The compiled classes of one program. Instrumented, they tell the line of each call and let the schedule decide. */
final class Classes implements Opcodes {
  static final String LOADER = "program";

  // These match "owner.name(descriptor".
  private static final Pattern LIBRARY = Pattern.compile("(org/apache/pekko|scala/concurrent|java/util/concurrent)/.*|.*FSM\\$State;");
  /** What another actor could notice, so that the order matters. */
  private static final Pattern VISIBLE = Pattern.compile(
      ".*\\.(\\$bang|\\$qmark|tell|forward|ask|actorOf|spawn|stop|publish|subscribe|unsubscribe|watch|unwatch|terminate|pipe"
          + "|schedule|start\\w*Timer|cancel|success|failure|complete|try[A-Z]|isCompleted|replying|child).*");
  private static final Pattern LOGS = Pattern.compile(".*(/LoggingAdapter|slf4j/Logger)\\..*|.*\\.println\\(.*");
  private static final Pattern WAITS = Pattern.compile("java/util/concurrent/CompletableFuture\\.(join|get)\\(\\).*");
  private static final Pattern REPLACED = Pattern.compile(
      "java/lang/Thread\\.sleep\\(J\\).*|scala/concurrent/ExecutionContext\\$(Implicits\\$)?\\.global\\(.*"
          + "|java/util/concurrent/CompletableFuture\\.(supply|run)Async\\(L[^;]*;\\).*");
  private static final Pattern UNCONTROLLED = Pattern.compile(
      "java/lang/(Thread\\.(start|sleep)|System\\.exit|Object\\.wait).*|java/util/Timer\\..*"
          + "|java/util/concurrent/(Executors\\.|ForkJoinPool\\.|CountDownLatch\\.await|\\w*Future\\.get\\(|\\w+\\.\\w+Async\\((?!.*Executor;)).*");

  private final Path folder;
  private final Map<String, byte[]> instrumented = new HashMap<>();

  Classes(Path folder) {
    this.folder = folder;
  }

  static void start(ClassLoader loader, String main, List<String> args) throws ReflectiveOperationException {
    var method = loader.loadClass(main).getMethod("main", String[].class);
    method.setAccessible(true);
    method.invoke(null, (Object) args.toArray(String[]::new));
  }

  List<Map<String, String>> mains() throws IOException {
    var mains = new ArrayList<Map<String, String>>();
    try (var files = Files.walk(folder)) {
      for (var file : files.filter(one -> one.toString().endsWith(".class")).sorted().toList()) {
        var type = read(file);
        for (var method : type.methods)
          if ((method.access & ACC_STATIC) != 0 && (method.name + method.desc).equals("main([Ljava/lang/String;)V"))
            mains.add(Map.of("name", type.name.replace('/', '.'), "file", type.sourceFile));
      }
    }
    return mains;
  }

  ClassLoader plain() throws IOException {
    return new URLClassLoader(new URL[] {folder.toUri().toURL()}, Classes.class.getClassLoader());
  }

  ClassLoader instrumented() {
    var loader = new ClassLoader(LOADER, Classes.class.getClassLoader()) {
      @Override
      protected Class<?> findClass(String name) throws ClassNotFoundException {
        var file = folder.resolve(name.replace('.', '/') + ".class");
        if (!instrumented.containsKey(name) && !Files.exists(file)) throw new ClassNotFoundException(name);
        var bytes = instrumented.computeIfAbsent(name, key -> instrument(read(file)));
        return defineClass(name, bytes, 0, bytes.length);
      }
    };
    loader.setDefaultAssertionStatus(true);
    return loader;
  }

  private static ClassNode read(Path file) {
    try {
      var type = new ClassNode();
      new ClassReader(Files.readAllBytes(file)).accept(type, 0);
      return type;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static byte[] instrument(ClassNode type) {
    for (var method : type.methods) if ((method.access & ACC_BRIDGE) == 0) instrument(type.sourceFile, method);
    var writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    type.accept(writer);
    return writer.toByteArray();
  }

  private static void instrument(String file, MethodNode method) {
    var code = method.instructions;
    boolean holdsLock = method.name.equals("<clinit>") || method.name.contains("$lzyINIT") || (method.access & ACC_SYNCHRONIZED) != 0;
    int line = 0;
    for (var instruction : code.toArray()) {
      int opcode = instruction.getOpcode();
      if (instruction instanceof LineNumberNode number) line = number.line;
      else if (opcode == MONITORENTER) code.insertBefore(instruction, call("lock", "()V"));
      else if (opcode == MONITOREXIT || (holdsLock && opcode >= IRETURN && opcode <= RETURN))
        code.insertBefore(instruction, call("unlock", "()V"));
      // Scala gives a class a forwarder for each method of a trait, with the line of the class.
      else if (instruction instanceof MethodInsnNode call && !call.name.equals(method.name + "$"))
        instrument(code, call, file + ":" + line);
    }
    if (holdsLock && code.size() > 0) code.insert(call("lock", "()V"));
  }

  private static void instrument(InsnList code, MethodInsnNode call, String site) {
    var target = call.owner + "." + call.name + call.desc;
    var before = new ArrayList<AbstractInsnNode>();
    boolean isVisible = VISIBLE.matcher(target).matches();
    if (isVisible || LIBRARY.matcher(target).matches())
      before.addAll(List.of(new LdcInsnNode(site), call("at", "(Ljava/lang/String;)V")));
    if (isVisible) before.add(call("pause", "()V"));
    if (LOGS.matcher(target).matches()) before.add(call("logs", "()V"));
    boolean isReplaced = REPLACED.matcher(target).matches();
    if (WAITS.matcher(target).matches()) before.addAll(List.of(new InsnNode(DUP), call("await", "(Ljava/lang/Object;)V")));
    else if (!isReplaced && UNCONTROLLED.matcher(target).matches())
      before.addAll(List.of(new LdcInsnNode(call.owner + "." + call.name), call("refuse", "(Ljava/lang/String;)V")));
    for (var instruction : before) code.insertBefore(call, instruction);
    if (!isReplaced) return;
    if (call.getOpcode() == INVOKESTATIC) code.set(call, call(call.name, call.desc));
    else code.set(call, call(call.name, "(Ljava/lang/Object;)" + Type.getDescriptor(scala.concurrent.ExecutionContextExecutor.class)));
  }

  private static MethodInsnNode call(String name, String descriptor) {
    return new MethodInsnNode(INVOKESTATIC, "oracle/Calls", name, descriptor);
  }
}
