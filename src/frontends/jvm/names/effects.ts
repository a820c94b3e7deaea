/**
 * What a piece of code can do, by its text. A call counts as that of every method of its name in the actor code, so the
 * answer may say too much, which only makes the code be followed where it need not be.
 */
import { remember } from "../../../support/collections.js";
import type { Expression } from "../syntax.js";
import { findNode, lastName, type Node, pathOf, walkSyntax } from "../walk.js";
import type { Project } from "./project.js";
import { CONSTRUCTOR, type JvmClass } from "./symbols.js";

export interface Effects {
  /** It uses the actor library, or something else that threads wait for. */
  acts: boolean;
  throws: boolean;
  /** It changes a collection or an atomic. */
  mutates: boolean;
  /** The variables that it assigns and does not declare. */
  readonly assigns: Set<string>;
  readonly mentions: Set<string>;
  /** It uses the sender, or anything else that belongs to a turn. */
  readsSender: boolean;
  usesTurn: boolean;
}

const FLAGS = ["acts", "throws", "mutates", "readsSender", "usesTurn"] as const;

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const ACTS =
  words(`! ? tell forward ask askWithStatus pipe pipeTo pipeToSelf actorOf spawn spawnAnonymous systemActorOf become
  unbecome stop stash unstash unstashAll watch watchWith unwatch goto goTo stay when whenUnhandled startWith unhandled sender
  getSender messageAdapter actorSelection eventStream getEventStream scheduler getScheduler timers getTimers startSingleTimer
  startTimerWithFixedDelay startTimerAtFixedRate setTimer cancelTimer cancel setReceiveTimeout terminate persist persistAll
  Behaviors ActorSystem Props receiveBuilder newReceiveBuilder ReceiveBuilder Await Future Promise CompletableFuture success
  failure trySuccess tryFailure complete completeExceptionally countDown await`);
const THROWS = words("require assert assume ??? error checkArgument checkState");
const MUTATES =
  words(`add addAll put putAll putIfAbsent remove removeAll removeIf clear update append prepend enqueue dequeue
  push pop poll offer set addOne compute computeIfAbsent computeIfPresent merge getOrElseUpdate incrementAndGet decrementAndGet
  getAndIncrement getAndDecrement addAndGet getAndAdd getAndSet compareAndSet updateAndGet getAndUpdate next`);
/** Nearly every class has these, so only the methods of the caller's own file count. */
const COMMON =
  words(`apply unapply get map flatMap filter foreach forEach toString equals hashCode of create builder build
  size isEmpty contains copy value name id empty getInstance newBuilder run accept test`);

export class EffectTable {
  private readonly direct = new Map<Node, Effects>();
  private readonly total = new Map<Node | string | JvmClass, Effects>();
  private readonly byFile = new Map<string, Map<string, Node[]>>();
  private byName: Map<string, Node[]> | undefined;

  constructor(private readonly project: Project) {}

  private calleesOf(name: string, file: string): readonly Node[] {
    const { project } = this;
    this.byName ??= definitionsIn(project.actorClasses);
    const source = project.sources.get(file);
    const near =
      remember(this.byFile, file, () => definitionsIn(source ? project.load(source).classes : [])).get(name) ?? [];
    return COMMON.has(name) ? near : [...near, ...(this.byName.get(name) ?? [])];
  }

  of(root: Node): Effects {
    return remember(this.total, root, () => this.sum([root]));
  }

  ofName(name: string): Effects {
    return remember(this.total, name, () => ({
      ...this.sum(this.calleesOf(name, "")),
      ...(ACTS.has(name) && { acts: true }),
    }));
  }

  ofConstructor(type: JvmClass): Effects {
    return remember(this.total, type, () => {
      const all = this.sum(type.lineage.filter(({ isLibrary }) => !isLibrary).flatMap(initializersOf));
      // To assign its own fields is all that most constructors do.
      const assigns = new Set([...all.assigns].filter((name) => type.features(name).length === 0));
      return {
        ...all,
        assigns,
        acts: all.acts || type.lineage.some(({ name, isLibrary }) => isLibrary && /^(Actor|Behavior)$/.test(name)),
      };
    });
  }

  private sum(roots: readonly Node[]): Effects {
    const all = blank();
    const found = new Set(roots);
    for (const node of found) {
      const own = remember(this.direct, node, () => scan(node));
      for (const flag of FLAGS) all[flag] ||= own[flag];
      for (const name of own.assigns) all.assigns.add(name);
      for (const name of own.mentions) {
        const isNew = !all.mentions.has(name) || COMMON.has(name) || !this.project.isActorCode(node.span.file);
        all.mentions.add(name);
        if (isNew) for (const callee of this.calleesOf(name, node.span.file)) found.add(callee);
      }
    }
    return all;
  }
}

function initializersOf({ members }: JvmClass): Node[] {
  return members.filter(
    (member) => member.kind !== "class" && (member.kind !== "method" || member.name === CONSTRUCTOR),
  );
}

function definitionsIn(classes: readonly JvmClass[]): Map<string, Node[]> {
  const table = new Map<string, Node[]>();
  for (const type of classes) {
    // To mention a class is to run its constructor, or the `apply` of its companion.
    const own = type.isObject ? (type.methods.get("apply") ?? []).map(({ syntax }) => syntax) : initializersOf(type);
    remember(table, type.name, () => []).push(...own);
    for (const member of type.syntax.members) {
      const isCode =
        member.kind === "method" ? member.name !== CONSTRUCTOR : member.kind === "variable" && holdsCode(member.value);
      if (isCode && "name" in member) remember(table, member.name, () => []).push(member);
    }
  }
  return table;
}

function holdsCode(value: Expression | undefined): boolean {
  return value !== undefined && findNode(value, ({ kind }) => /^(lambda|cases|reference)$/.test(kind)) !== undefined;
}

function blank(): Effects {
  return {
    acts: false,
    throws: false,
    mutates: false,
    assigns: new Set(),
    mentions: new Set(),
    readsSender: false,
    usesTurn: false,
  };
}

function scan(root: Node): Effects {
  const found = blank();
  const declared = new Set<string>();
  const mention = (name: string): void => {
    found.acts ||= ACTS.has(name);
    found.mutates ||= MUTATES.has(name);
    found.readsSender ||= /^(sender|getSender|forward)$/.test(name);
    found.usesTurn ||= /^(become|unbecome|stash|unstashAll|actorOf|spawn|stop|children|child)$/.test(name);
    found.mentions.add(name);
  };
  const selected = new Set<Node | undefined>();
  walkSyntax(root, (node) => {
    if (node.kind === "select" || node.kind === "reference") selected.add(node.target);
    if (node.kind === "name" || node.kind === "select" || node.kind === "reference") mention(node.name);
    else if (node.kind === "new") mention(lastName(node.parent.type));
    else if (node.kind === "variable" && node !== root) declared.add(node.name);
    else if (node.kind === "this" && !selected.has(node)) found.mentions.add("this");
    else if (node.kind === "unparsed") found.acts = true;
    else if (node.kind === "assign") {
      const name = node.target.kind === "select" ? `.${node.target.name}` : pathOf(node.target)?.at(-1);
      found.mutates ||= node.operator !== undefined || name === undefined;
      if (name !== undefined) found.assigns.add(name);
    }
    const isCheck =
      node.kind === "apply" &&
      THROWS.has(
        pathOf(node.callee)
          ?.join(".")
          .replace(/^(sys|Preconditions)\./, "") ?? "",
      );
    found.throws ||=
      node.kind === "throw" || node.kind === "assert" || isCheck || (node.kind === "name" && node.name === "???");
  });
  const assigned = [...found.assigns].filter((name) => !declared.has(name));
  return { ...found, assigns: new Set(assigned.map((name) => name.replace(/^\./, ""))) };
}
