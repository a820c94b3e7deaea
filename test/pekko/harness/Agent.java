package oracle;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Makes Pekko call `Probes` as its classes are loaded. Its logic stays as it is. */
public final class Agent implements ClassFileTransformer, Opcodes {
  private static final String PEKKO = "org/apache/pekko/";
  private static final String FUTURE = "scala/concurrent/impl/Promise$Transformation";

  private enum Place { ENTRY, EXIT, RESULT, INSTEAD }

  /** A probe is given the result, or the listed of `this` (0) and the arguments. `method` may go on into the descriptor. */
  private record Probe(String owner, String method, Place place, String name, int... locals) {}

  private static final List<Probe> PROBES = List.of(
      new Probe(PEKKO + "dispatch/Dispatcher", "executorService(", Place.INSTEAD, "executor"),
      new Probe(PEKKO + "event/Logging$StandardOutLogger", "$bang(", Place.INSTEAD, "log", 1),
      // These check the jars and the config, and took most of the time of a run.
      new Probe(PEKKO + "util/ManifestInfo", "liftedTree1$1(", Place.INSTEAD, "skip"),
      new Probe("com/typesafe/config/impl/SimpleConfig", "checkValid(Lcom/typesafe/config/Config;", Place.INSTEAD, "skip"),
      new Probe(PEKKO + "dispatch/Mailbox", "processAllSystemMessages(", Place.ENTRY, "endTurn"),
      new Probe(PEKKO + "actor/ActorCell", "systemInvoke(", Place.ENTRY, "takeSystemMessage", 0),
      new Probe(PEKKO + "actor/ActorCell", "invoke(", Place.ENTRY, "take", 0, 1),
      new Probe(PEKKO + "actor/dungeon/Dispatch", "sendMessage(L" + PEKKO, Place.ENTRY, "send", 0, 1),
      new Probe(PEKKO + "actor/UnstartedCell", "sendMessage(L" + PEKKO, Place.ENTRY, "send", 0, 1),
      new Probe(PEKKO + "dispatch/Mailboxes", "onDeadLetterMailboxEnqueue(", Place.ENTRY, "discard", 2),
      new Probe(PEKKO + "event/SubchannelClassification", "publish(Ljava/lang/Object;)", Place.ENTRY, "publish", 1),
      new Probe(PEKKO + "actor/dungeon/DeathWatch", "watch(", Place.ENTRY, "watch", 0, 1),
      new Probe(PEKKO + "actor/dungeon/DeathWatch", "watchWith(", Place.ENTRY, "watch", 0, 1),
      new Probe(PEKKO + "actor/dungeon/DeathWatch", "watchedActorTerminated(", Place.ENTRY, "notifyWatcher", 0, 1),
      new Probe(PEKKO + "actor/dungeon/ReceiveTimeout", "setReceiveTimeout(", Place.ENTRY, "setReceiveTimeout", 0),
      new Probe(PEKKO + "actor/dungeon/ReceiveTimeout", "checkReceiveTimeout(", Place.ENTRY, "armReceiveTimeout", 0),
      new Probe(PEKKO + "actor/typed/internal/StashBufferImpl$Node", "<init>(", Place.EXIT, "stash", 0),
      new Probe(PEKKO + "actor/typed/internal/StashBufferImpl", "dropHeadForUnstash(", Place.RESULT, "unstash"),
      new Probe(PEKKO + "pattern/PromiseActorRef", "<init>(", Place.EXIT, "ask", 0),
      new Probe(PEKKO + "actor/dungeon/FaultHandling", "handleInvokeFailure(", Place.ENTRY, "fail", 2),
      new Probe(PEKKO + "actor/dungeon/FaultHandling", "handleInvokeFailure(", Place.ENTRY, "pause"),
      new Probe(PEKKO + "actor/dungeon/DeathWatch", "tellWatchersWeDied(", Place.ENTRY, "pause"),
      new Probe(PEKKO + "dispatch/MessageDispatcher", "detach(", Place.ENTRY, "pause"),
      new Probe(PEKKO + "actor/typed/internal/AbstractSupervisor", "isInstanceOfTheThrowableClass(", Place.ENTRY, "fail", 1),
      new Probe(PEKKO + "dispatch/MessageDispatcher", "reportFailure(", Place.ENTRY, "fail", 1),
      new Probe(PEKKO + "actor/dungeon/Children", "stop(", Place.ENTRY, "pause"),
      new Probe(PEKKO + "actor/ActorCell", "publish(", Place.ENTRY, "logInCell", 1),
      new Probe("org/slf4j/helpers/NOPLogger", "error(Ljava/lang/String;Ljava/lang/Throwable;", Place.ENTRY, "logError", 1, 2),
      new Probe(PEKKO + "actor/ActorSystemImpl", "terminate(", Place.ENTRY, "terminate"),
      new Probe("scala/concurrent/Await$", "result(", Place.ENTRY, "await", 1),
      new Probe("scala/concurrent/Await$", "ready(", Place.ENTRY, "await", 1),
      new Probe("scala/concurrent/Future$", "failed(", Place.ENTRY, "makeFailedFuture", 1),
      new Probe(FUTURE, "<init>(ILscala", Place.EXIT, "addCallback", 0),
      new Probe(FUTURE, "run(", Place.ENTRY, "runCallback", 0),
      new Probe(FUTURE, "handleFailure(", Place.ENTRY, "failFuture", 1));

  /** The classes that read the clock or draw random numbers to decide something, and the calls that do. */
  private static final Set<String> IMPURE = Set.of(
      PEKKO + "actor/ActorCell$", PEKKO + "actor/ChildRestartStats", "scala/concurrent/duration/Deadline",
      "scala/concurrent/duration/Deadline$", PEKKO + "actor/typed/internal/RestartSupervisor$");
  private static final Map<String, String> PURE = Map.of(
      "nanoTime()J", "()J", "nextInt()I", "(Ljava/lang/Object;)I", "nextDouble()D", "(Ljava/lang/Object;)D");

  /** The JVM ignores what a transformer throws, so a run asks for these. */
  static final Set<String> unplaced = new ConcurrentSkipListSet<>();

  public static void premain(String options, Instrumentation instrumentation) {
    instrumentation.addTransformer(new Agent());
  }

  @Override
  public byte[] transform(ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
    if (loader != Agent.class.getClassLoader() || name == null) return null;
    var probes = PROBES.stream().filter(probe -> probe.owner.equals(name)).toList();
    if (probes.isEmpty() && !IMPURE.contains(name)) return null;
    unplaced.add(name);
    var type = new ClassNode();
    new ClassReader(bytes).accept(type, 0);
    for (var probe : probes)
      place(probe, type.methods.stream().filter(one -> (one.name + one.desc).replaceFirst("^org\\$.*\\$\\$", "").startsWith(probe.method)).findFirst().orElseThrow());
    if (IMPURE.contains(name)) type.methods.forEach(Agent::purify);
    var writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    type.accept(writer);
    var changed = writer.toByteArray();
    unplaced.remove(name);
    return changed;
  }

  private static void place(Probe probe, MethodNode method) {
    var result = probe.place == Place.INSTEAD ? Type.getReturnType(method.desc) : Type.VOID_TYPE;
    var call = new InsnList();
    for (int local : probe.locals) call.add(new VarInsnNode(ALOAD, local));
    if (probe.place == Place.RESULT) call.add(new InsnNode(DUP));
    var descriptor = "(" + "Ljava/lang/Object;".repeat(call.size()) + ")" + result.getDescriptor();
    call.add(new MethodInsnNode(INVOKESTATIC, "oracle/Probes", probe.name, descriptor));
    switch (probe.place) {
      case ENTRY -> method.instructions.insert(call);
      case EXIT, RESULT -> {
        var last = method.instructions.getLast();
        while (last.getOpcode() != (probe.place == Place.EXIT ? RETURN : ARETURN)) last = last.getPrevious();
        method.instructions.insertBefore(last, call);
      }
      case INSTEAD -> {
        call.add(new InsnNode(result.getOpcode(IRETURN)));
        method.instructions = call;
        method.localVariables = null;
        method.tryCatchBlocks.clear();
      }
    }
  }

  private static void purify(MethodNode method) {
    for (var instruction : method.instructions.toArray())
      if (instruction instanceof MethodInsnNode call && PURE.containsKey(call.name + call.desc))
        method.instructions.set(call, new MethodInsnNode(INVOKESTATIC, "oracle/Probes", call.name, PURE.get(call.name + call.desc)));
  }
}
