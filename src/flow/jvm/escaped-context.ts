/**
 * Finds the uses of a context outside its turn that the source alone shows: in a function for a future, the scheduler
 * or a stream, and in the actor's own methods that such a function calls. It needs no search to get there.
 */
import type { JvmClass } from "../../ir/jvm/classes.js";
import { Method } from "../../ir/jvm/members.js";
import type { Scope } from "../../ir/jvm/scope.js";
import type { Expression, Parameter } from "../../ir/jvm/syntax.js";
import { boundNames, childrenOf, lastName, type Node, pathOf, unwind } from "../../ir/jvm/walk.js";
import { type Alarm, createAlarm } from "../../model/alarms.js";
import type { Location } from "../../support/location.js";
import { isEffectMethod } from "./future-calls.js";

/** Only futures have these. */
const STAGES =
  /^((then(Apply|Accept|Run|Compose|Combine|AcceptBoth)|whenComplete|exceptionally(Compose)?)(Async)?|handleAsync|onComplete|onSuccess|transformWith)$/;
const COMBINATORS =
  /^(map|flatMap|foreach|filter|withFilter|collect|recover|recoverWith|andThen|transform|handle|onFailure)$/;
const STARTERS = /^(supplyAsync|runAsync|scheduleOnce|scheduleWithFixedDelay|scheduleAtFixedRate|runForeach)$/;
const RUNS = /^run(With|Fold|FoldAsync|Foreach|Reduce)$/;
const COMPLETE = /^(completedFuture|completedStage|failedFuture|failedStage)$/;
const OF_CLASSIC =
  /^(sender|getSender|become|unbecome|watch|watchWith|unwatch|children|getChildren|child|findChild|setReceiveTimeout)$/;
const OF_TYPED =
  /^(log|getLog|spawn|spawnAnonymous|stop|watch|watchWith|unwatch|children|getChildren|child|getChild|messageAdapter|setReceiveTimeout|cancelReceiveTimeout)$/;

const TYPED_CONTEXT = "akka.actor.typed.ActorContext";

const nameOf = (node: Expression): string => (node.kind === "name" || node.kind === "select" ? node.name : "");

function inherits(type: JvmClass | undefined, marker: string): boolean {
  return type?.lineage.some(({ name, isLibrary }) => isLibrary && name === marker) ?? false;
}

/** Whether it is the future that running a stream gives, or one that is made from it. */
function isStreamResult(node: Expression, scope: Scope): boolean {
  const { callee } = unwind(node);
  if (callee.kind === "name") {
    const term = scope.term(callee.name);
    const value = term?.kind === "local" && callee === node ? term.local.value : undefined;
    return value !== undefined && value.span.endLine < node.span.line && isStreamResult(value, scope);
  }
  if (callee.kind !== "select") return false;
  if (COMBINATORS.test(callee.name)) return isStreamResult(callee.target, scope);
  const text = scope.project.sources.get(scope.file.path)?.text ?? "";
  return (
    RUNS.test(callee.name) &&
    /\b(akka|pekko)\.stream\./.test(text) &&
    scope.typeOf(callee.target)?.of.isExternal !== false
  );
}

export function findEscapes(classes: readonly JvmClass[]): Alarm[] {
  return classes.flatMap((type) => new Search(type).run());
}

class Search {
  private readonly alarms: Alarm[] = [];
  private readonly followed = new Set<Method>();
  /** The functions that `Behaviors` calls with the context. */
  private readonly takingContext = new Set<Node>();

  constructor(private readonly type: JvmClass) {}

  run(): Alarm[] {
    for (const member of this.type.members) if (member.kind !== "class") this.visit(member, this.type.scope, undefined);
    return this.alarms;
  }

  /** `callback` is the call that has made the code run later, if one has. */
  private visit(node: Node, outer: Scope, callback: Location | undefined): void {
    const scope = this.scopeOf(node, outer);
    if (node.kind === "class") return;
    if (node.kind === "apply" || node.kind === "name" || node.kind === "select" || node.kind === "reference")
      this.visitCall(node, scope, callback, false);
    else for (const child of childrenOf(node)) this.visit(child, scope, callback);
  }

  /** With the names that the node declares, which hide the actor's members and say what is a future. */
  private scopeOf(node: Node, outer: Scope): Scope {
    const variables: Pick<Parameter, "name" | "type">[] = [];
    if (node.kind === "lambda") variables.push(...node.parameters);
    const context = node.kind === "lambda" && this.takingContext.has(node) ? node.parameters[0] : undefined;
    if (node.kind === "method") variables.push(...node.parameters.flatMap(({ parameters }) => parameters));
    if (node.kind === "each") variables.push(node.variable);
    if ("cases" in node && node.kind !== "class")
      variables.push(...node.cases.flatMap(({ pattern }) => boundNames(pattern)).map((name) => ({ name })));
    if (node.kind === "block")
      variables.push(
        ...node.members.flatMap((member) =>
          member.kind === "variable" || member.kind === "method"
            ? [member]
            : member.kind === "destructuring"
              ? boundNames(member.pattern).map((name) => ({ name }))
              : [],
        ),
      );
    if (variables.length === 0) return outer;
    const scope = outer.inner();
    for (const one of variables) {
      const { name, type } = one;
      const value = "value" in one ? (one.value as Expression | undefined) : undefined;
      scope.locals.set(name, {
        name,
        variable: { id: 0, name },
        home: this,
        form: "value",
        type: one === context ? outer.project.known(TYPED_CONTEXT).type : type && outer.type(type),
        value,
      });
    }
    return scope;
  }

  /**
   * With `isAwaited`, the turn blocks until the future that the call gives is complete. `receiver` is for a method
   * reference, whose receiver is evaluated before it is called.
   */
  private visitCall(
    node: Expression,
    scope: Scope,
    callback: Location | undefined,
    isAwaited: boolean,
    receiver = { callback },
  ): void {
    const { callee, lists } = unwind(node);
    const name = callee.kind === "reference" ? callee.name : nameOf(callee);
    const target = callee.kind === "select" || callee.kind === "reference" ? callee.target : undefined;
    const what = callback && this.misuse(name, target, scope, lists.length > 0 || callee.kind === "reference");
    if (callback && what)
      this.alarms.push(
        createAlarm({ kind: "outside-turn", location: node.span, used: what, user: { location: callback } }),
      );
    const isOwn =
      (target === undefined && !scope.chain.some(({ locals }) => locals.has(name))) ||
      target?.kind === "this" ||
      (target === undefined && this.type.isJava);
    if (callback && isOwn && (lists.length > 0 || !this.type.isJava || callee.kind === "reference"))
      this.follow(name, lists[0]?.length, callback);
    const waits =
      /^(join|get)$/.test(name) ||
      (isAwaited && (name === "toCompletableFuture" || STAGES.test(name) || COMBINATORS.test(name)));
    const isLater = !isAwaited && this.runsLater(callee, name, scope);
    const [first] = lists[0] ?? [];
    if (first && /^Behaviors\.(setup|receive)$/.test(pathOf(callee)?.slice(-2).join(".") ?? ""))
      this.takingContext.add(first.value.kind === "block" ? (first.value.members.at(-1) ?? node) : first.value);
    const isAwait = pathOf(callee)?.at(-2) === "Await";
    const inner = target ?? (name === "" ? callee : undefined);
    if (inner?.kind === "apply") this.visitCall(inner, scope, receiver.callback, waits);
    else if (inner && inner !== node) this.visit(inner, scope, receiver.callback);
    for (const [list, args] of lists.entries()) {
      for (const { value } of args) {
        const isCode =
          value.kind === "lambda" ||
          value.kind === "cases" ||
          value.kind === "reference" ||
          (value.kind === "block" && this.endsInCode(value));
        const isByName =
          !this.type.isJava &&
          ((name === "Future" && list === 0) || (name === "scheduleOnce" && list === 1 && lists[0]?.length === 1));
        // The function that `pipeToSelf` and its like are given runs in a later turn of the actor.
        const later = isLater && (isCode || isByName) ? node.span : callback;
        if (isAwait && value.kind === "apply") this.visitCall(value, scope, callback, true);
        else if (value.kind === "reference") this.visitCall(value, scope, later, false, { callback });
        else if (value.kind === "block" && isCode && !isByName) this.visitEager(value, scope, callback, later);
        else
          this.visit(
            value,
            scope,
            /^(pipeToSelf|ask|askWithStatus|messageAdapter|become|setup|receive\w*|match\w*|onMessage\w*|create|Props)$/.test(
              name,
            ) &&
              (isCode || name === "Props")
              ? undefined
              : later,
          );
      }
    }
  }

  private endsInCode({ members }: Expression & { kind: "block" }): boolean {
    return /^(lambda|cases)$/.test(members.at(-1)?.kind ?? "");
  }

  /** A block that ends in a function runs at once, up to that function. */
  private visitEager(
    block: Expression & { kind: "block" },
    outer: Scope,
    now: Location | undefined,
    later: Location | undefined,
  ): void {
    const scope = this.scopeOf(block, outer);
    for (const member of block.members) this.visit(member, scope, member === block.members.at(-1) ? later : now);
  }

  private runsLater(callee: Expression, name: string, scope: Scope): boolean {
    if (name === "Future")
      return inherits(scope.typeOf({ kind: "apply", callee, args: [], span: callee.span })?.of, "Stage");
    if (callee.kind !== "select" || isEffectMethod(scope.project, scope.file.path, name)) return false;
    let root = callee.target;
    for (
      let inner = unwind(root).callee;
      inner.kind === "select" && STAGES.test(inner.name) && !inner.name.endsWith("Async");
      inner = unwind(root).callee
    )
      root = inner.target;
    if (STAGES.test(name) && !name.endsWith("Async") && COMPLETE.test(nameOf(unwind(root).callee))) return false;
    const type = scope.typeOf(callee.target)?.of;
    if (type && !type.isExternal && !type.isLibrary) return false;
    return (
      STARTERS.test(name) ||
      STAGES.test(name) ||
      (COMBINATORS.test(name) && (inherits(type, "Stage") || isStreamResult(callee.target, scope)))
    );
  }

  private misuse(name: string, target: Expression | undefined, scope: Scope, isCalled: boolean): string | undefined {
    if (this.type.isJava && !isCalled) return undefined;
    const isClassic = inherits(this.type, "Actor");
    const isInherited = (own: string): boolean =>
      (this.type.isJava || scope.term(own)?.kind !== "local") && this.type.features(own)[0]?.owner?.isLibrary === true;
    const word = /ender$/.test(name) ? `\`${name}()\`` : /og$/.test(name) ? "the context's logger" : `\`${name}\``;
    if (target === undefined || target.kind === "this")
      return isClassic && /^(sender|getSender|stash|unstashAll)$/.test(name) && isInherited(name) ? word : undefined;
    const holder = unwind(target).callee;
    const isOwn = holder.kind === "name" || (holder.kind === "select" && holder.target.kind === "this");
    const type = isOwn ? scope.typeOf(target)?.of : undefined;
    if (type?.isLibrary && type.name === "ActorContext")
      return (type.qualified === TYPED_CONTEXT ? OF_TYPED : OF_CLASSIC).test(name) ? word : undefined;
    return isClassic && name === "forward" && scope.typeOf(target)?.of.name === "ActorRef" ? "`forward`" : undefined;
  }

  /** Only a method that the name and the number of arguments leave no doubt about. */
  private follow(name: string, count: number | undefined, callback: Location): void {
    const methods = this.type
      .features(name)
      .filter((one) => one instanceof Method)
      .filter(
        ({ owner, syntax }) =>
          !owner?.isLibrary && (count === undefined || syntax.parameters[0]?.parameters.length === count),
      );
    const [method] = methods;
    const givesHandler =
      /^(Receive|Behavior|PartialFunction|StateFunction|Props)$/.test(lastName(method?.syntax.result)) ||
      name === "receive" ||
      method?.syntax.body?.kind === "cases";
    if (
      !method ||
      givesHandler ||
      this.followed.has(method) ||
      methods.some(({ owner }, index) => index > 0 && owner === method.owner)
    )
      return;
    this.followed.add(method);
    this.visit(method.syntax, method.scope, callback);
  }
}
