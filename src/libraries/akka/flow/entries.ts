/**
 * Where the flow analysis begins, since a program need not have a main. What creates actors goes first, and callers
 * before what they call, so that as little as possible is given unknown arguments.
 */
import { enter } from "../../../flow/interpreter/calls.js";
import type { PathResults } from "../../../flow/interpreter/library.js";
import { classOf, isInstance } from "../../../flow/interpreter/tests.js";
import { behaviorIn, isActorByHandler, isActorClass } from "../../../flow/jvm/actor-code.js";
import { type FlowSet, NOTHING, type Token } from "../../../flow/tokens.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { CONSTRUCTOR, type Feature, Method } from "../../../ir/jvm/members.js";
import { type Node, walkSyntax } from "../../../ir/jvm/walk.js";
import type { NamedPlace } from "../../../model/alarms.js";
import { groupBy, remember } from "../../../support/collections.js";
import { type FlowActor, OUTSIDER } from "./actors.js";
import type { Application } from "./application.js";
import { kindOf } from "./messages.js";
import { propsOf } from "./spawns.js";
import { anyArguments, FACTORY, instantiate } from "./turns.js";

export interface Entry extends NamedPlace {
  results: PathResults;
}

const CREATES = /^(actorOf|spawn|spawnAnonymous|systemActorOf|ActorSystem)$/;
const SENDS =
  /^(!|\?|tell|ask|askWithStatus|askWithReplyTo|forward|pipeTo|pipe|publish|subscribe|scheduleOnce|schedule)$/;

/** A name that more members have says nothing of which one is called. */
const MOST_NAMESAKES = 3;

const mentions = new WeakMap<Node, Set<string>>();

/** The names of values, members and classes. Those in nested classes belong to these. */
function mentionsOf(root: Node): Set<string> {
  return remember(mentions, root, () => {
    const names = new Set<string>();
    walkSyntax(root, (node) => {
      if (node.kind === "name" || node.kind === "select" || node.kind === "reference") names.add(node.name);
      const types =
        node.kind === "new"
          ? [node.parent.type]
          : node.kind === "class-of"
            ? [node.type]
            : "types" in node
              ? node.types
              : [];
      for (const { path } of types ?? []) names.add(path.at(-1) ?? "");
    });
    return names;
  });
}

function codeOf(feature: Feature): Node[] {
  if (!(feature instanceof Method)) return feature.syntax.value ? [feature.syntax.value] : [];
  const isPrimary = feature.name === CONSTRUCTOR && !feature.syntax.body;
  const members = isPrimary
    ? (feature.owner?.members ?? []).filter(({ kind }) => kind !== "method" && kind !== "class")
    : [];
  return feature.syntax.body ? [feature.syntax.body] : members;
}

function namesOf(feature: Feature): string[] {
  return codeOf(feature).flatMap((node) => [...mentionsOf(node)]);
}

export class Entries {
  readonly all: Entry[] = [];

  constructor(
    private readonly application: Application,
    private readonly classes: readonly JvmClass[],
  ) {}

  run(): void {
    const { flow } = this.application;
    const holders = this.classes.flatMap((type) => (type.isJava && !type.isObject ? [type, type.companion] : type));
    const isPlain = (type: JvmClass): boolean =>
      !isActorClass(type) && !isActorByHandler(type) && !type.visible.some((one) => one.isKind("Actor"));
    const features = holders
      .filter(isPlain)
      .flatMap((type) => [...[...type.methods.values()].flat(), ...(type.isObject ? type.fields.values() : [])]);
    const code = features.filter((one) => !one.isAbstract);
    const factories = code.filter(
      (one) => one.owner?.isObject && one.name !== CONSTRUCTOR && behaviorIn(one.inferredType?.of),
    );
    const plain = code.filter((one) => !behaviorIn(one.inferredType?.of) && !needsActor(one));
    const creators = this.leadingTo(plain, CREATES);
    this.inOrder(creators, (feature) => this.call(feature));
    const definitions = [
      ...factories,
      ...holders.filter((type) => this.isStartable(type)).flatMap((type) => type.methods.get(CONSTRUCTOR)?.[0] ?? []),
    ];
    this.inOrder(this.leadingTo(plain, SENDS), (feature) => this.call(feature));
    this.saturate();
    const start = (feature: Feature): void => {
      this.start(feature);
      this.saturate();
    };
    this.inOrder(definitions, start, true);
    while (flow.fillStarvedCells()) this.saturate();
    for (const actor of this.application.actors.values())
      for (const [wanted, arrival] of actor.fed) {
        // A send that was found later has made it needless.
        if (this.isReached(actor, wanted)) actor.fed.delete(wanted);
        else if (this.isFromOutside(wanted)) arrival.origin = "outside";
      }
  }

  private saturate(): void {
    do this.application.flow.fixpoint.solve();
    while (this.feedCases());
  }

  /** Those that mention one of these names, or a feature that does. */
  private leadingTo(features: readonly Feature[], wanted: RegExp): Feature[] {
    const found = new Set(features.filter((one) => namesOf(one).some((name) => wanted.test(name))));
    const byName = groupBy(features, nameOf);
    for (let size = 0, round = 0; size < found.size && round < 3; round++) {
      ({ size } = found);
      const names = new Set([...found].map(nameOf).filter((name) => (byName.get(name)?.length ?? 0) <= MOST_NAMESAKES));
      for (const one of features) if (!found.has(one) && namesOf(one).some((name) => names.has(name))) found.add(one);
    }
    return features.filter((one) => found.has(one));
  }

  /** Runs each that has not run by then. One that another mentions waits for that. */
  private inOrder(features: readonly Feature[], run: (feature: Feature) => void, byClass = false): void {
    const { flow } = this.application;
    const topOf = ({ owner }: Feature): JvmClass | undefined => owner?.companionOf ?? owner;
    const uses = (feature: Feature): string[] => {
      const top = topOf(feature);
      const around =
        byClass && top
          ? [top, top.companion]
              .flatMap(({ syntax }) => [...mentionsOf(syntax)])
              .filter((name) => name !== top.name && /^\p{Lu}/u.test(name))
          : [];
      return [...around, ...namesOf(feature).filter((name) => name !== nameOf(feature))];
    };
    const used = new Map(features.map((one) => [one, new Set(uses(one))]));
    for (let waiting = [...features]; waiting.length > 0; ) {
      const counts = new Map<string, number>();
      for (const one of waiting) for (const name of used.get(one) ?? []) counts.set(name, (counts.get(name) ?? 0) + 1);
      const rank = (one: Feature): number =>
        (counts.get(nameOf(one)) ?? 0) + (byClass && one.name !== nameOf(one) ? 0 : Number(one.has("private")));
      const least = Math.min(...waiting.map(rank));
      const due = waiting.filter((one) => rank(one) === least);
      for (const feature of due) {
        if (this.hasRun(feature)) continue;
        run(feature);
        flow.fixpoint.solve();
      }
      waiting = waiting.filter((one) => !due.includes(one) && !this.hasRun(one));
    }
  }

  private hasRun(feature: Feature): boolean {
    const { entered } = this.application.flow;
    const { owner, name } = feature;
    if (name === CONSTRUCTOR) return (owner?.methods.get(CONSTRUCTOR) ?? []).some((one) => entered.has(one));
    if (!owner?.isObject || !behaviorIn(feature.inferredType?.of)) return entered.has(feature);
    // A behavior that was only handed to unknown code has yet to be started.
    const isOwn = ({ definition }: FlowActor): boolean =>
      definition.owner === owner || definition.owner === owner.companionOf;
    return (
      entered.has(feature) &&
      ((name !== "apply" && name !== "create") || [...this.application.actors.values()].some(isOwn))
    );
  }

  /** An abstract class is started only if no other extends it. */
  private isStartable(type: JvmClass): boolean {
    if (!isActorClass(type) && !isActorByHandler(type)) return false;
    return !type.isAbstract || !this.classes.some((other) => other !== type && other.extends(type));
  }

  private call(feature: Feature): void {
    const { flow } = this.application;
    const { owner, name, syntax } = feature;
    if (!owner) return;
    const entry: Entry = {
      name: name === CONSTRUCTOR ? owner.name : `${owner.name}.${name}`,
      location: syntax.span,
      results: [],
    };
    const known = flow.instancesOf(owner).value === NOTHING ? undefined : flow.instancesOf(owner);
    const run = (): PathResults => {
      if (name === CONSTRUCTOR && !owner.isObject) return instantiate(flow, owner, undefined);
      const made = (): FlowSet => flow.collapsed(instantiate(flow, owner, undefined)).value;
      const receiver = owner.isObject ? flow.values.object(owner).alone : known ? flow.values.read(known) : made();
      return enter(flow, feature, receiver, anyArguments(flow, feature));
    };
    const task = (): void => {
      entry.results = flow.within({ agent: undefined }, run);
    };
    this.all.push(entry);
    flow.fixpoint.schedule(task);
  }

  private start(feature: Feature): void {
    const { application } = this;
    const { values } = application.flow;
    const { owner } = feature;
    if (!owner) return;
    const isClassic = feature.name === CONSTRUCTOR && !behaviorIn(owner);
    const location =
      feature.name === CONSTRUCTOR
        ? owner.syntax.nameSpan
        : feature instanceof Method
          ? feature.syntax.nameSpan
          : feature.syntax.span;
    const name = owner.name === "package" ? feature.name : owner.name;
    const definition = { name, location, owner, isTyped: !isClassic, key: `${(isClassic ? owner : feature).uid}` };
    const recipe = isClassic ? propsOf(application.flow, values.classToken(owner)) : values.model(FACTORY, feature);
    values.write(application.actorOf(definition, undefined, recipe).parents, values.model(OUTSIDER, undefined));
  }

  /** A case that no known send leads to is given a message all the same, so that all code is seen. Tells whether any was. */
  private feedCases(): boolean {
    const { application } = this;
    const { flow } = application;
    let hasFed = false;
    for (const actor of application.actors.values()) {
      for (const [wanted, site] of actor.cases) {
        if (actor.fed.has(wanted) || this.isReached(actor, wanted)) continue;
        const parts = {
          ...kindOf(flow, wanted),
          site,
          origin: "untraced",
          sender: flow.values.model(OUTSIDER, undefined),
        } as const;
        actor.fed.set(wanted, application.arrivalOf(actor, parts, wanted.alone));
        hasFed = true;
      }
    }
    return hasFed;
  }

  private isFromOutside(wanted: Token): boolean {
    const { flow, sent } = this.application;
    const type = classOf(flow, wanted);
    if (kindOf(flow, wanted).isPrivate) return false;
    if (!type || type.isLibrary) return true;
    return ![...sent, ...flow.made].some((one) => one.extends(type));
  }

  private isReached({ arrivals }: FlowActor, wanted: Token): boolean {
    const { flow } = this.application;
    const type = wanted.form.kind === "typed" ? wanted.form.type.of : undefined;
    if (type?.isAbstract && !type.isExternal) return false;
    return [...arrivals.values()].some(
      ({ message, parts }) =>
        parts.origin !== "untraced" &&
        message.value.tokens.some((token) =>
          type ? isInstance(flow, token, type) === true : token.form === wanted.form,
        ),
    );
  }
}

function nameOf({ name, owner }: Feature): string {
  return name === CONSTRUCTOR || name === "apply" || name === "create" ? (owner?.name ?? name) : name;
}

/** Only an actor can call it. */
function needsActor(feature: Feature): boolean {
  const takesContext = (method: Feature): boolean =>
    method instanceof Method &&
    method.parameterTypes.some((type) => /^(ActorContext|TimerScheduler|StashBuffer)$/.test(type?.of.name ?? ""));
  return takesContext(feature) || (feature.owner?.methods.get(CONSTRUCTOR) ?? []).some(takesContext);
}
