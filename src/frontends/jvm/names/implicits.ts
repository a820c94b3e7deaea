/** Finds the implicit values, implicit classes, conversions and extension methods that the source has. */

import type { JvmClass } from "../../../ir/jvm/classes.js";
import { CONSTRUCTOR, type Method } from "../../../ir/jvm/members.js";
import type { ImplicitResolver, StaticImplicit } from "../../../ir/jvm/project.js";
import type { Scope } from "../../../ir/jvm/scope.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { remember } from "../../../support/collections.js";
import type { Project } from "./project.js";
import { containerOf } from "./resolution.js";

/** The companions of a conversion's types are looked into after every scope. */
const IN_COMPANION = 1000;

export class Implicits implements ImplicitResolver {
  private readonly found = new Map<string | JvmClass, Method[]>();

  constructor(private readonly project: Project) {}

  get hasConversions(): boolean {
    return this.project.directory.extending.length > 0;
  }

  *inScope(start: Scope): Generator<StaticImplicit> {
    for (const scope of start.file.isLibrary ? [] : start.chain) {
      yield* objectsOf(scope);
      for (const object of [scope.own, scope.objects.get("package")]) if (object?.isObject) yield* inObject(object);
      for (const one of scope.imports.toReversed()) {
        const container = containerOf(scope, one);
        const isImported = (name: string): boolean => one.isWildcard || one.names.some((each) => each.name === name);
        if (container?.kind === "object") yield* inObject(container.object, isImported);
      }
    }
  }

  *inCompanions({ of, args }: JvmType): Generator<StaticImplicit> {
    for (const type of of.lineage)
      if (!type.isLibrary && !type.isExternal && !type.isJava) yield* inObject(type.companion);
    for (const arg of args) yield* this.inCompanions(arg);
  }

  extensions(name: string): readonly Method[] {
    const hasMember = (type: JvmClass | undefined): boolean =>
      !!type?.features(name).some(({ owner }) => !owner?.isLibrary);
    return this.lookUp(name, `def ${name}`, (type) => [
      ...(type.methods.get(name) ?? []).filter(({ syntax }) => syntax.isExtension && type.isObject),
      ...conversionsOf(type).filter((one) => hasMember(targetOf(one))),
    ]);
  }

  conversionsTo(wanted: JvmClass): readonly Method[] {
    return this.lookUp(wanted, wanted.name, (type) =>
      conversionsOf(type).filter((one) => targetOf(one)?.extends(wanted)),
    );
  }

  /** Only the files that have the word are parsed. */
  private lookUp(key: string | JvmClass, word: string, find: (type: JvmClass) => readonly Method[]): Method[] {
    const { project } = this;
    return remember(this.found, key, () =>
      project.directory.extending
        .filter(({ text }) => text.includes(word))
        .flatMap((source) => project.load(source).classes)
        .flatMap(find),
    );
  }

  distance(method: Method, scope: Scope | undefined): number {
    const isClass = method.name === CONSTRUCTOR;
    const [holder, name] = isClass ? [method.owner?.around.owner, method.owner?.name] : [method.owner, method.name];
    const has = (type: JvmClass | undefined): boolean => !!type && !!holder && type.visible.includes(holder);
    const isPackaged = !holder || holder.name === "package";
    const home = method.scope.packageName;
    const distance = (scope?.chain ?? []).findIndex(
      (one) =>
        has(one.own) ||
        (isClass && one === method.owner?.around) ||
        (isPackaged && one.packages.includes(home)) ||
        one.imports.some((each) => {
          const from =
            each.isWildcard || each.names.some((other) => other.name === name) ? containerOf(one, each) : undefined;
          return from?.kind === "object"
            ? has(from.object)
            : isPackaged && from?.kind === "package" && from.path === home;
        }),
    );
    const isCompanion = [method.parameterTypes[0]?.of, targetOf(method)].some(
      (type) => type && holder?.companionOf === type,
    );
    return distance >= 0 ? distance : isCompanion ? IN_COMPANION : Number.POSITIVE_INFINITY;
  }
}

function* inObject(object: JvmClass, isImported = (_: string) => true): Generator<StaticImplicit> {
  for (const member of object.implicits) if (isImported(member.name)) yield { object, member };
  for (const { scope } of object.lineage) yield* objectsOf(scope, isImported);
}

function* objectsOf({ objects }: Scope, isImported = (_: string) => true): Generator<StaticImplicit> {
  for (const [name, object] of objects) if (object.has("implicit") && isImported(name)) yield { object };
}

/** The methods of an object, or the constructor of an implicit class, that turn one value into another. */
function conversionsOf(type: JvmClass): Method[] {
  const all = type.isObject
    ? [...type.methods.values()].flat().filter((method) => method.has("implicit"))
    : type.has("implicit")
      ? (type.methods.get(CONSTRUCTOR) ?? [])
      : [];
  return all.filter(
    ({
      syntax: {
        parameters: [first],
      },
    }) => first?.parameters.length === 1 && !first.isImplicit,
  );
}

function targetOf(method: Method): JvmClass | undefined {
  return method.name === CONSTRUCTOR ? method.owner : method.inferredType?.of;
}
