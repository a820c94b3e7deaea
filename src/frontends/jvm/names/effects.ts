/**
 * What a piece of code can do, by its text. A call counts as that of every method of its name in the actor code, so the
 * answer may say too much, which only makes the code be followed where it need not be.
 */
import { remember } from "../../../support/collections.js";
import type { Expression } from "../syntax.js";
import { findNode, lastName, type Node, pathOf, walkSyntax } from "../walk.js";
import type { Project } from "./project.js";
import { type Scope, visibleIn } from "./scope.js";
import { CONSTRUCTOR, type JvmClass } from "./symbols.js";

export interface Effects {
  /** It uses the actor library, or something else that threads wait for. */
  acts: boolean;
  throws: boolean;
  spawns: boolean;
  /** It changes a collection or an atomic. */
  mutates: boolean;
  /** The variables that it assigns and does not declare. */
  readonly assigns: Set<string>;
  readonly mentions: Set<string>;
  /** It uses the sender, or anything else that belongs to a turn. */
  readsSender: boolean;
  usesTurn: boolean;
}

const FLAGS = ["acts", "spawns", "throws", "mutates", "readsSender", "usesTurn"] as const;

/** What a call has from every method of its name. */
const CALLED = ["acts", "spawns", "throws", "mutates"] as const;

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

interface Definition {
  readonly type: JvmClass;
  readonly node: Node;
}

type Flags = Pick<Effects, "acts" | "spawns" | "throws" | "mutates">;

export class EffectTable {
  private readonly direct = new Map<Node, Direct>();
  private readonly total = new Map<Node | JvmClass, Effects>();
  private readonly byFile = new Map<string, Map<string, Definition[]>>();
  private ownIndex: { byName: Map<string, Definition[]>; flags: Map<string, Flags> } | undefined;

  constructor(private readonly project: Project) {}

  private scan(node: Node): Direct {
    return remember(this.direct, node, () => scan(node));
  }

  /** What the definitions of each name in the actor code can do, with all that they call. */
  private get index(): NonNullable<EffectTable["ownIndex"]> {
    if (this.ownIndex) return this.ownIndex;
    const byName = definitionsIn(this.project.actorClasses);
    const flags = new Map<string, Flags>();
    const callers = new Map<string, Set<string>>();
    for (const [name, definitions] of byName) {
      const all = definitions.map(({ node }) => this.scan(node));
      const isConstructor = /^\p{Lu}/u.test(name);
      flags.set(name, {
        acts: all.some(({ acts }) => acts),
        spawns: all.some(({ spawns }) => spawns),
        throws: all.some(({ throws }) => throws),
        mutates: !isConstructor && all.some(({ mutates, assigns }) => mutates || assigns.size > 0),
      });
      for (const { mentions } of all)
        for (const callee of mentions)
          if (byName.has(callee) && !COMMON.has(callee)) remember(callers, callee, () => new Set()).add(name);
    }
    for (const flag of CALLED) {
      const marked = new Set([...flags].flatMap(([name, own]) => (own[flag] ? name : [])));
      for (const name of marked) for (const caller of callers.get(name) ?? []) marked.add(caller);
      for (const name of marked) Object.assign(flags.get(name) ?? {}, { [flag]: true });
    }
    this.ownIndex = { byName, flags };
    return this.ownIndex;
  }

  /** `scope` is where the code stands. */
  of(root: Node, scope: Scope): Effects {
    return remember(this.total, root, () => this.sum([root], scope));
  }

  actsByName(name: string): boolean {
    return ACTS.has(name) || this.index.flags.get(name)?.acts === true;
  }

  ofConstructor(type: JvmClass): Effects {
    return remember(this.total, type, () => {
      const all = this.sum(type.lineage.filter(({ isLibrary }) => !isLibrary).flatMap(initializersOf), type.scope);
      // To assign its own fields is all that most constructors do.
      const assigns = new Set([...all.assigns].filter((name) => type.features(name).length === 0));
      return {
        ...all,
        assigns,
        acts: all.acts || type.lineage.some(({ name, isLibrary }) => isLibrary && /^(Actor|Behavior)$/.test(name)),
      };
    });
  }

  /** The methods of the classes around the code are followed one by one. Any other call counts by its name. */
  private sum(roots: readonly Node[], scope: Scope): Effects {
    const { byName, flags } = this.index;
    const { project } = this;
    const { path } = scope.file;
    const source = project.sources.get(path);
    const near = remember(this.byFile, path, () => definitionsIn(source ? project.load(source).classes : []));
    const around = scope.chain.flatMap(({ own }) => (own ? visibleIn(own).filter(({ isLibrary }) => !isLibrary) : []));
    const isOwn = ({ type }: Definition): boolean => around.some((one) => type.extends(one));
    const all = blank();
    const found = new Set(roots);
    const calls = new Set<string>();
    for (const node of found) {
      const own = this.scan(node);
      for (const flag of FLAGS) all[flag] ||= own[flag];
      for (const name of own.assigns) all.assigns.add(name);
      for (const name of own.mentions) {
        const callee = all.mentions.has(name) || COMMON.has(name) ? undefined : flags.get(name);
        for (const flag of CALLED) all[flag] ||= callee?.[flag] === true;
        if (!all.mentions.has(name) && COMMON.has(name))
          for (const { node: other } of near.get(name) ?? []) all.acts ||= this.scan(other).acts;
        all.mentions.add(name);
      }
      for (const name of own.bare) {
        if (calls.size === calls.add(name).size) continue;
        for (const definition of near.get(name) ?? []) found.add(definition.node);
        for (const definition of byName.get(name) ?? []) if (isOwn(definition)) found.add(definition.node);
      }
    }
    return all;
  }
}

/** `bare` are the names without a receiver, or with `this` or `super`. */
type Direct = Effects & { readonly bare: ReadonlySet<string> };

function initializersOf({ members }: JvmClass): Node[] {
  return members.filter(
    (member) => member.kind !== "class" && (member.kind !== "method" || member.name === CONSTRUCTOR),
  );
}

function definitionsIn(classes: readonly JvmClass[]): Map<string, Definition[]> {
  const table = new Map<string, Definition[]>();
  for (const type of classes) {
    // To mention a class is to run its constructor, or the `apply` of its companion.
    const own = type.isObject ? (type.methods.get("apply") ?? []).map(({ syntax }) => syntax) : initializersOf(type);
    remember(table, type.name, () => []).push(...own.map((node) => ({ type, node })));
    for (const node of type.syntax.members) {
      const isCode =
        node.kind === "method"
          ? node.name !== CONSTRUCTOR
          : node.kind === "variable" && (holdsCode(node.value) || node.modifiers.includes("lazy"));
      if (isCode && "name" in node) remember(table, node.name, () => []).push({ type, node });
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
    spawns: false,
    throws: false,
    mutates: false,
    assigns: new Set(),
    mentions: new Set(),
    readsSender: false,
    usesTurn: false,
  };
}

function scan(root: Node): Direct {
  const bare = new Set<string>();
  const found = blank();
  const declared = new Set<string>();
  const mention = (name: string): void => {
    found.acts ||= ACTS.has(name);
    found.mutates ||= MUTATES.has(name);
    found.spawns ||= /^(actorOf|spawn|spawnAnonymous)$/.test(name);
    found.readsSender ||= /^(sender|getSender|forward)$/.test(name);
    found.usesTurn ||= /^(become|unbecome|stash|unstashAll|actorOf|spawn|stop|children|child)$/.test(name);
    found.mentions.add(name);
  };
  const selected = new Set<Node | undefined>();
  walkSyntax(root, (node) => {
    if (node.kind === "select" || node.kind === "reference") selected.add(node.target);
    const target = node.kind === "select" || node.kind === "reference" ? node.target?.kind : undefined;
    if (
      "name" in node &&
      (node.kind === "name" || target === "this" || target === "super" || (node.kind === "reference" && !target)) &&
      !/^\p{Lu}/u.test(node.name)
    )
      bare.add(node.name);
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
  return { ...found, bare, assigns: new Set(assigned.map((name) => name.replace(/^\./, ""))) };
}
