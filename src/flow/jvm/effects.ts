/**
 * What a piece of code can do, by its text. A call on an instance counts as that of every method of its name in the actor
 * code, so the answer may say too much, which only makes the code be followed where it need not be. Where it says too
 * little, as of a call through other files, the probe of a skipped call finds that out.
 */

import type { JvmClass } from "../../ir/jvm/classes.js";
import { Method } from "../../ir/jvm/members.js";
import type { JvmProject } from "../../ir/jvm/project.js";
import type { Scope } from "../../ir/jvm/scope.js";
import type { Expression } from "../../ir/jvm/syntax.js";
import { lastName, type Node, pathOf, walkSyntax } from "../../ir/jvm/walk.js";
import { remember } from "../../support/collections.js";
import { classesOfActorCode } from "./actor-code.js";
import { type Definition, definitionsIn, initializersOf } from "./definitions.js";

export interface Effects {
  /** It uses the actor library, or something else that threads wait for. */
  communicates: boolean;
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

const FLAGS = ["communicates", "spawns", "throws", "mutates", "readsSender", "usesTurn"] as const;

/** What a call has from every method of its name. */
const CALLED = ["communicates", "spawns", "throws", "mutates"] as const;

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const COMMUNICATES =
  words(`! ? tell forward ask askWithStatus pipe pipeTo pipeToSelf actorOf spawn spawnAnonymous systemActorOf become
  unbecome stop stash unstash unstashAll watch watchWith unwatch goto goTo stay when whenUnhandled startWith unhandled sender
  getSender messageAdapter actorSelection eventStream getEventStream scheduler getScheduler timers getTimers startSingleTimer
  startTimerWithFixedDelay startTimerAtFixedRate setTimer cancelTimer cancel setReceiveTimeout terminate persist persistAll
  Behaviors ActorSystem Props receiveBuilder newReceiveBuilder ReceiveBuilder Await Future Promise CompletableFuture success
  failure trySuccess tryFailure complete completeExceptionally countDown await Effect thenReply thenUnstashAll`);
const THROWS = words("require assert assume ??? error checkArgument checkState");
const MUTATES =
  words(`add addAll put putAll putIfAbsent remove removeAll removeIf clear update append prepend enqueue dequeue
  push pop poll offer set addOne compute computeIfAbsent computeIfPresent merge getOrElseUpdate incrementAndGet decrementAndGet
  getAndIncrement getAndDecrement addAndGet getAndAdd getAndSet compareAndSet updateAndGet getAndUpdate next`);
const LIBRARY_WORDS = new Set([...COMMUNICATES, ...MUTATES, "children", "child"]);
const CAPITAL = /^\p{Lu}/u;

type Flags = Pick<Effects, "communicates" | "spawns" | "throws" | "mutates">;

export class EffectTable {
  private readonly direct = new Map<Node, Direct>();
  private readonly total = new Map<Node | JvmClass, Effects>();
  private ownFlags: Map<string, Flags> | undefined;

  constructor(private readonly project: JvmProject) {}

  /** `around` are the classes whose members the code sees. */
  private scan(node: Node, around: readonly JvmClass[]): Direct {
    const isOwn = (name: string, holder: string | undefined): boolean => {
      if (holder !== undefined) return this.definitions.get(name)?.some(({ type }) => type.name === holder) ?? false;
      const features = around.map((type) => type.features(name)).find(({ length }) => length > 0);
      return features?.every((one) => one instanceof Method && !one.isAbstract && !one.owner?.isLibrary) ?? false;
    };
    return remember(this.direct, node, () => scan(node, isOwn));
  }

  private get definitions(): ReturnType<typeof definitionsIn> {
    return definitionsIn(classesOfActorCode(this.project));
  }

  /** By callee, what the definitions in the actor code can do, with all that they call. */
  private get flags(): Map<string, Flags> {
    if (this.ownFlags) return this.ownFlags;
    const flags = new Map<string, Flags>();
    const callers = new Map<string, Set<string>>();
    for (const [name, definitions] of this.definitions) {
      for (const { type, node } of definitions) {
        const { communicates, spawns, throws, mutates, assigns, callees } = this.scan(node, classesAround(type.scope));
        const isConstructor = name === type.name;
        const isStatic = type.isObject || ("modifiers" in node && node.modifiers.includes("static"));
        const keys = isConstructor ? [name] : [name, ...(isStatic ? [`${type.name}.${name}`] : [`.${name}`])];
        for (const key of keys) {
          const all = remember(flags, key, () => ({
            communicates: false,
            spawns: false,
            throws: false,
            mutates: false,
          }));
          all.communicates ||= communicates;
          all.spawns ||= spawns;
          all.throws ||= throws;
          all.mutates ||= !isConstructor && (mutates || assigns.size > 0);
          for (const callee of callees) remember(callers, callee, () => new Set()).add(key);
        }
      }
    }
    for (const flag of CALLED) {
      const marked = new Set([...flags].flatMap(([name, own]) => (own[flag] ? name : [])));
      for (const name of marked) for (const caller of callers.get(name) ?? []) marked.add(caller);
      for (const name of marked) Object.assign(flags.get(name) ?? {}, { [flag]: true });
    }
    this.ownFlags = flags;
    return flags;
  }

  /** `scope` is where the code stands. */
  of(root: Node, scope: Scope): Effects {
    return remember(this.total, root, () => this.sum([root], scope));
  }

  communicatesByName(name: string): boolean {
    return COMMUNICATES.has(name) || this.flags.get(name)?.communicates === true;
  }

  ofConstructor(type: JvmClass): Effects {
    return remember(this.total, type, () => {
      const all = this.sum(type.lineage.filter(({ isLibrary }) => !isLibrary).flatMap(initializersOf), type.scope);
      // To assign its own fields is all that most constructors do.
      const assigns = new Set([...all.assigns].filter((name) => type.features(name).length === 0));
      return {
        ...all,
        assigns,
        communicates:
          all.communicates || type.lineage.some(({ name, isLibrary }) => isLibrary && /^(Actor|Behavior)$/.test(name)),
      };
    });
  }

  /** The methods of the classes around the code are followed one by one. Any other call counts by its callee. */
  private sum(roots: readonly Node[], scope: Scope): Effects {
    const { project, definitions, flags } = this;
    const near = definitionsIn(project.classesIn(scope.file.path));
    const visible = scope.chain.flatMap(({ own }) => (own ? own.visible.filter(({ isLibrary }) => !isLibrary) : []));
    const isOwn = ({ type }: Definition): boolean => visible.some((one) => type.extends(one));
    const all = blank();
    const found = new Map(roots.map((node) => [node, scope]));
    const calls = new Set<string>();
    for (const [node, where] of found) {
      const own = this.scan(node, classesAround(where));
      for (const flag of FLAGS) all[flag] ||= own[flag];
      for (const name of own.assigns) all.assigns.add(name);
      for (const name of own.mentions) all.mentions.add(name);
      for (const callee of own.callees) for (const flag of CALLED) all[flag] ||= flags.get(callee)?.[flag] === true;
      for (const name of own.bare) {
        if (calls.size === calls.add(name).size) continue;
        for (const { node: next, type } of [...(near.get(name) ?? []), ...(definitions.get(name) ?? []).filter(isOwn)])
          if (!found.has(next)) found.set(next, type.scope);
      }
    }
    return all;
  }
}

function classesAround({ chain }: Scope): JvmClass[] {
  return chain.flatMap(({ own }) => own ?? []);
}

/**
 * `bare` are the names without a receiver, or with `this` or `super`. A callee is `name` for those, `Holder.name` for a
 * member of an object or a static one, and `.name` for a member of any instance.
 */
type Direct = Effects & { readonly bare: ReadonlySet<string>; readonly callees: ReadonlySet<string> };

function blank(): Effects {
  return {
    communicates: false,
    spawns: false,
    throws: false,
    mutates: false,
    assigns: new Set(),
    mentions: new Set(),
    readsSender: false,
    usesTurn: false,
  };
}

/** A `throw`, or a check of the standard library. */
export function isThrow(node: Node, isOwn: (name: string) => boolean = () => false): boolean {
  const callee = node.kind === "apply" ? pathOf(node.callee)?.join(".") : undefined;
  const isCheck = callee !== undefined && THROWS.has(callee.replace(/^(sys|Preconditions)\./, "")) && !isOwn(callee);
  return node.kind === "throw" || node.kind === "assert" || isCheck || (node.kind === "name" && node.name === "???");
}

/** `isOwn` tells whether a name surely means a method of the program, and so nothing of a library that has it too. */
function scan(root: Node, isOwn: (name: string, holder: string | undefined) => boolean): Direct {
  const bare = new Set<string>();
  const callees = new Set<string>();
  const found = blank();
  const declared = new Set<string>();
  const mention = (name: string, target?: Expression): void => {
    const isBare = !target || target.kind === "this" || target.kind === "super";
    const last = isBare ? undefined : pathOf(target)?.at(-1);
    const holder = last !== undefined && CAPITAL.test(last) ? last : undefined;
    found.mentions.add(name);
    if (isBare && !CAPITAL.test(name)) bare.add(name);
    // An object may have inherited the method, and a constant is an instance.
    if (isBare || CAPITAL.test(name)) callees.add(name);
    else callees.add(holder && isOwn(name, holder) ? `${holder}.${name}` : `.${name}`);
    if (!LIBRARY_WORDS.has(name) || ((isBare || holder) && target?.kind !== "super" && isOwn(name, holder))) return;
    found.communicates ||= COMMUNICATES.has(name);
    found.mutates ||= MUTATES.has(name);
    found.spawns ||= /^(actorOf|spawn|spawnAnonymous)$/.test(name);
    found.readsSender ||= /^(sender|getSender|forward)$/.test(name);
    found.usesTurn ||= /^(become|unbecome|stash|unstashAll|actorOf|spawn|stop|children|child)$/.test(name);
  };
  const selected = new Set<Node | undefined>();
  walkSyntax(root, (node) => {
    if (node.kind === "select" || node.kind === "reference") {
      selected.add(node.target);
      mention(node.name, node.target);
    } else if (node.kind === "name") mention(node.name);
    else if (node.kind === "new") mention(lastName(node.parent.type));
    else if (node.kind === "variable" && node !== root) declared.add(node.name);
    else if (node.kind === "this" && !selected.has(node)) found.mentions.add("this");
    else if (node.kind === "unparsed") found.communicates = true;
    else if (node.kind === "assign") {
      const name = node.target.kind === "select" ? `.${node.target.name}` : pathOf(node.target)?.at(-1);
      found.mutates ||= node.operator !== undefined || name === undefined;
      if (name !== undefined) found.assigns.add(name);
    }
    found.throws ||= isThrow(node, (name) => isOwn(name, undefined));
  });
  const assigned = [...found.assigns].filter((name) => !declared.has(name));
  return { ...found, bare, callees, assigns: new Set(assigned.map((name) => name.replace(/^\./, ""))) };
}
