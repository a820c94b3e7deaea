/**
 * The systems of a module. First come its main programs, which are closed. Then come the actor classes and the
 * behaviors, parents before their children. Each that no system has started so far is analyzed open.
 */

import { Continuation } from "../../eval/heap/continuation.js";
import { Site, type Value } from "../../eval/heap/heap.js";
import type { EntryPoint } from "../../eval/heap/moves.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Halt } from "../../eval/heap/signals.js";
import { Builtin } from "../../eval/heap/values.js";
import { behaviorIn, classesOfActorCode, isActorClass, messageTypeOf } from "../../flow/jvm/actor-code.js";
import { isTest, isTestCode } from "../../flow/jvm/test-code.js";
import type { JvmClass } from "../../ir/jvm/classes.js";
import { CONSTRUCTOR, type Feature, Field, Method } from "../../ir/jvm/members.js";
import type { JvmProject } from "../../ir/jvm/project.js";
import type { JvmType } from "../../ir/jvm/types.js";
import { type Node, namesIn, walkSyntax } from "../../ir/jvm/walk.js";
import { present } from "../../support/errors.js";
import { type Location, spanKey } from "../../support/location.js";
import type { Source } from "../../support/source.js";
import { allocate, callNested, initialize, NO_ARGUMENTS, positional } from "../jvm/calls/dispatch.js";
import { enter, nested, routineOf } from "../jvm/calls/functions.js";
import { readField } from "../jvm/objects/fields.js";
import { input } from "../jvm/objects/inputs.js";
import { anyOf, fieldOf, jvmHost, library, make } from "../jvm/objects/instances.js";
import { bareObject, begin, isApplication, objectOf } from "../jvm/objects/statics.js";
import { PlainThread } from "../jvm/threads/plain-threads.js";
import { AkkaActor } from "./actor.js";
import { blame } from "./failures.js";
import { spawn } from "./lifecycle.js";

export interface Candidate extends EntryPoint {
  readonly kind: "main" | "class" | "behavior";
  /** What a system that starts it has among its covered places. */
  readonly place: string;
  readonly owner: JvmClass;
  /** Another actor of the program spawns it, and so decides what it is given and sent. */
  readonly isChild?: boolean;
}

export function candidatesOf(project: JvmProject, files: readonly string[]): Candidate[] {
  const classes = files.flatMap((file) => project.classesIn(file));
  const holders = classes.flatMap((type) => (type.isObject ? type : type.isJava ? type.companion : []));
  const isExtended = (type: JvmClass): boolean =>
    classesOfActorCode(project).some((other) => other !== type && !other.isAbstract && other.extends(type));
  const actors = classes.filter(
    (type) => isActorClass(type) && type.syntax.form === "class" && !(type.isAbstract && isExtended(type)),
  );
  const factories = holders.flatMap(factoriesOf);
  const open = [...factories.map(behaviorSystem), ...actors.map(classSystem)];
  const mains = holders.flatMap((holder) => mainsOf(holder));
  const names = new Set<string>();
  return [...mains, ...parentsFirst(open)]
    .sort((a, b) => Number(isTest(a.location.file)) - Number(isTest(b.location.file)))
    .map((one) =>
      names.size === names.add(one.name).size ? { ...one, name: `${one.name}:${one.location.line}` } : one,
    );
}

function sourceOf({ around: { project, file } }: JvmClass): Source {
  return present(project.sources.get(file.path));
}

/** By how long a chain of mentions leads to each. */
function parentsFirst(candidates: readonly Candidate[]): Candidate[] {
  const topOf = ({ owner }: Candidate): JvmClass => owner.companionOf ?? owner;
  const spawns = new Map(
    candidates.map((one) => {
      const names = new Set<string>();
      for (const { syntax } of [topOf(one), topOf(one).companion]) {
        walkSyntax(syntax, (node) => {
          if (
            node.kind !== "apply" ||
            !/^(actorOf|spawn|spawnAnonymous)$/.test("name" in node.callee ? node.callee.name : "")
          )
            return;
          for (const name of namesIn(node)) names.add(name);
          walkSyntax(node, (part) => void (part.kind === "class-of" && names.add(part.type.path.at(-1) ?? "")));
          walkSyntax(node, (part) => void (part.kind === "name" && names.add(part.types?.[0]?.path.at(-1) ?? "")));
        });
      }
      return [one, names];
    }),
  );
  const depths = new Map(candidates.map((one) => [one, 0]));
  for (let round = 0; round < 6; round++)
    for (const [parent, names] of spawns)
      for (const child of candidates)
        if (topOf(child) !== topOf(parent) && names.has(topOf(child).name))
          depths.set(child, Math.max(depths.get(child) ?? 0, Math.min(6, (depths.get(parent) ?? 0) + 1)));
  // What is spawned may be made a line earlier, or by a method of the parent.
  const made = [...spawns].map(([parent, direct]) => {
    const names = new Set(direct);
    const follow = (node: Node): void => {
      if ((node.kind === "variable" || node.kind === "method") && direct.has(node.name))
        for (const name of namesIn(node)) names.add(name);
    };
    for (const { syntax } of [topOf(parent), topOf(parent).companion]) walkSyntax(syntax, follow);
    return [parent, names] as const;
  });
  const isChild = (child: Candidate): boolean =>
    made.some(
      ([parent, names]) =>
        topOf(child) !== topOf(parent) && names.has(topOf(child).name) && !isTestCode(sourceOf(parent.owner)),
    );
  return candidates
    .toSorted((a, b) => (depths.get(a) ?? 0) - (depths.get(b) ?? 0))
    .map((one) => ({ ...one, isChild: isChild(one) }));
}

function candidate(
  kind: Candidate["kind"],
  name: string,
  location: Location,
  place: Location,
  owner: JvmClass,
  start: EntryPoint["start"],
): Candidate {
  const site = new Site(location, name);
  const begun = (runtime: Runtime): void => {
    runtime.at = site;
    jvmHost(runtime).home = location.file;
    jvmHost(runtime).isOpen = kind !== "main";
    start(runtime);
  };
  return { kind, name: `${name} in ${location.file}`, location, place: spanKey(place), owner, start: begun };
}

const MAIN_ENDED = new Continuation((runtime, _, { ok, value }) => {
  if (!ok) blame(runtime, value, "nothing catches it, and main ends");
});

function mainsOf(holder: JvmClass): Candidate[] {
  const main = (name: string, location: Location, run: (runtime: Runtime) => Value): Candidate =>
    candidate("main", name, location, location, holder, (runtime) => {
      const plain = PlainThread.create(runtime, {});
      plain.run(runtime, () => run(runtime), MAIN_ENDED, true);
    });
  if (isApplication(holder)) {
    const run = (runtime: Runtime): Value => {
      begin(runtime, bareObject(runtime, holder));
      return initialize(runtime, bareObject(runtime, holder), holder, NO_ARGUMENTS, []);
    };
    return [main(holder.name, holder.syntax.nameSpan, run)];
  }
  const methods = [...holder.methods.values()]
    .flat()
    .filter((one) => one.has("main") || (one.name === "main" && one.parameterTypes[0]?.of.name === "Array"));
  return methods.map((method) =>
    main(method.has("main") ? method.name : holder.name, method.syntax.nameSpan, (runtime) => {
      runtime.callPolicy.essential.add(routineOf(method));
      return enter(runtime, routineOf(method), [], objectOf(runtime, holder), argumentsFor(runtime, method));
    }),
  );
}

/** Inputs, but for what only the actor itself can have. */
function argumentsFor(runtime: Runtime, { parameters, parameterTypes }: Method): Value[] {
  const { actor } = runtime;
  const context = actor instanceof AkkaActor ? fieldOf(actor.data.cell, "$context") : undefined;
  const own = (type: JvmType): Value => {
    if (!context || !type.of.isLibrary) return undefined;
    if (type.of.name === "ActorContext") return context;
    if (type.of.name === "TimerScheduler") return make(runtime, "akka.actor.TimerScheduler", { $self: actor });
    if (type.of.name === "StashBuffer")
      return make(runtime, "akka.actor.typed.scaladsl.StashBuffer", { $self: actor, capacity: 2 ** 31 - 1 });
    return undefined;
  };
  return parameters.map(({ isRepeated }, index) => {
    const type = parameterTypes[index]?.substitute(new Map()) ?? library(runtime, "scala.Any").type;
    return isRepeated
      ? anyOf(runtime, library(runtime, "scala.Seq").type, { outside: true })
      : (own(type) ?? input(runtime, type));
  });
}

/** The methods and values of an object that give a behavior, and that other code can call. */
function factoriesOf(holder: JvmClass): Feature[] {
  const features = [...[...holder.methods.values()].flat(), ...holder.fields.values()];
  const isFactory = (one: Feature): boolean =>
    one.name !== CONSTRUCTOR && !one.isAbstract && behaviorIn(one.inferredType?.of) !== undefined;
  const all = features.filter((one) => isFactory(one) && !(one instanceof Field && !one.syntax.value));
  const texts = all.length > 1 ? [...holder.around.project.sources.values()].map(({ text }) => text) : [];
  const isEntry = ({ name }: Feature): boolean =>
    name === "apply" || texts.some((text) => text.includes(`${holder.name}.${name}(`));
  // A method that another of them mentions, and no other code calls, is one of that behavior's states.
  const mentions = new Map(
    all.map((one) => [one, namesIn(one instanceof Method ? one.syntax : (one.syntax.value ?? holder.syntax))]),
  );
  const isState = (one: Feature): boolean =>
    !isEntry(one) && all.some((other) => other.name !== one.name && mentions.get(other)?.has(one.name));
  const roots = all.filter((one) => !isState(one));
  const open = roots.filter((one) => !one.has("private"));
  const chosen = open.length > 0 ? open : roots.length > 0 ? roots : all.slice(0, 1);
  const entries = chosen.filter(isEntry);
  return [...entries, ...chosen.filter((one) => !entries.includes(one))];
}

/** Spawns an actor in a system that is open, and lets the environment send to it. `create` runs as its first step. */
function startOpen(
  runtime: Runtime,
  name: string,
  accepts: JvmType | undefined,
  isTyped: boolean,
  create: Builtin,
): void {
  const system = callNested(
    runtime,
    objectOf(runtime, library(runtime, "akka.actor.ActorSystem").companion),
    "$open",
    [],
  );
  const code = runtime.native(create);
  const construct = (qualified: string, args: readonly Value[]): Value => {
    const type = library(runtime, qualified);
    return nested(runtime, () =>
      initialize(runtime, allocate(runtime, type.type, undefined, []), type, positional(args.length), args),
    );
  };
  const cell = isTyped
    ? construct("akka.actor.typed.TypedCell", [construct("akka.actor.typed.Deferred", [code]), system])
    : construct("akka.actor.ClassicCell", [construct("akka.actor.Props", [code, null]), system]);
  const actor = spawn(runtime, { parent: undefined, system, cell, givenName: true, name, accepts });
  actor.edit().isRoot = true;
  if (jvmHost(runtime).isDoubtful) actor.escape(runtime);
  else actor.offer(runtime);
  runtime.assume(
    "the environment sends no message that is private, or that only the actor's own timers and adapters make",
  );
  runtime.assume(`${name} is started once, with any arguments of their declared types that it accepts`);
}

function behaviorSystem(feature: Feature): Candidate {
  const owner = feature.owner as JvmClass;
  const { span } = feature.syntax;
  const [location, place] =
    feature instanceof Method ? [feature.syntax.nameSpan, span] : [span, feature.syntax.value?.span ?? span];
  const isEntry = /^(apply|create)$/.test(feature.name) || owner.name === "package";
  const name = owner.name === "package" ? feature.name : isEntry ? owner.name : `${owner.name}.${feature.name}`;
  const create = new Builtin(name, ({ runtime }) => {
    const object = objectOf(runtime, owner);
    return feature instanceof Field
      ? readField(runtime, object, feature)
      : enter(runtime, routineOf(feature), [], object, argumentsFor(runtime, feature));
  });
  return candidate("behavior", name, location, place, owner, (runtime) =>
    startOpen(runtime, name, messageTypeOf(feature.inferredType), true, create),
  );
}

function classSystem(type: JvmClass): Candidate {
  const { name, nameSpan } = type.syntax;
  const constructors = type.methods.get(CONSTRUCTOR) ?? [];
  const chosen = type.isJava
    ? constructors.toSorted((a, b) => b.parameters.length - a.parameters.length)[0]
    : constructors[0];
  const create = new Builtin(name, ({ runtime }) => {
    if (!chosen) throw new Halt("excluded");
    return enter(
      runtime,
      routineOf(chosen),
      [],
      allocate(runtime, type.type, undefined, []),
      argumentsFor(runtime, chosen),
    );
  });
  return candidate("class", name, nameSpan, nameSpan, type, (runtime) =>
    startOpen(runtime, name, messageTypeOf(type.type), behaviorIn(type) !== undefined, create),
  );
}
