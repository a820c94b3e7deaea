/**
 * Inputs of declared types. A path learns the class of one by its tests, and its fields by reading them. A witness
 * writes that down as `{ "$class": name, "$not": [names], field: value }`.
 */

import type { Value } from "../../../eval/heap/heap.js";
import type { Notation } from "../../../eval/heap/host.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Sort, Type } from "../../../eval/heap/types.js";
import { Unknown, type UnknownData } from "../../../eval/heap/unknown.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { CONSTRUCTOR, Field } from "../../../ir/jvm/members.js";
import type { Member } from "../../../ir/jvm/syntax.js";
import { JvmType } from "../../../ir/jvm/types.js";
import { isExpression, pathOf } from "../../../ir/jvm/walk.js";
import type { Json } from "../../../model/traces.js";
import { remember } from "../../../support/collections.js";
import { convert } from "../scalars/numbers.js";
import { readField } from "./fields.js";
import { anyOf, box, declaredOf, instance, jvmHost, library, listOf, sortsOf } from "./instances.js";
import { objectOf } from "./statics.js";

const types = new WeakMap<JvmType, Map<string, Type>>();

export function inputType(
  type: JvmType,
  range: { min?: number; max?: number } = {},
  literals?: readonly string[],
): Type {
  const facts = { declared: type, whole: type.isWhole, ...range };
  const make = (): Type =>
    new Type({ sorts: sortsOf(type) & ~Sort.null, facts, literals, notation: notationOf(type, range) });
  return remember(
    remember(types, type, () => new Map<string, Type>()),
    `${range.min} ${range.max} ${literals}`,
    make,
  );
}

/** Where everything is widened, what a path learns of an input would be lost at once. */
export function input(runtime: Runtime, type: JvmType, range?: { min: number; max: number }): Value {
  if (runtime.precision.places?.isTotal || !runtime.current)
    return anyOf(runtime, type, { ...range, outside: true, sorts: sortsOf(type) & ~Sort.null });
  return runtime.input(inputType(type, range));
}

/** Whether the field can have any value of its type, whatever the other fields have. */
function isFree(field: Field): boolean {
  const { owner, syntax, name } = field;
  if (name === "$name") return true;
  const constructors = owner.methods.get(CONSTRUCTOR) ?? [];
  if (syntax.parameter)
    return (
      !syntax.parameter.isByName &&
      !owner.members.some(isExpression) &&
      constructors.every(({ syntax: own }) => !own.isCompact && (!owner.isJava || !own.body))
    );
  const assigned = (member: Member, parameters: readonly string[]): string | undefined => {
    if (member.kind !== "assign" || member.operator) return undefined;
    const { target, value } = member;
    const isChecked = value.kind === "apply" && /NotNull$|NonNull$/.test(pathOf(value.callee)?.at(-1) ?? "");
    const source = isChecked ? value.args[0]?.value : value;
    return source?.kind === "name" && parameters.includes(source.name) && "name" in target ? target.name : undefined;
  };
  return (
    owner.isJava &&
    constructors.some((method) => {
      const members = method.syntax.body?.kind === "block" ? method.syntax.body.members : [];
      const names = members.map((member) =>
        assigned(
          member,
          method.parameters.map((one) => one.name),
        ),
      );
      return !method.has("private") && !names.includes(undefined) && names.includes(name);
    })
  );
}

/** The field of an input, if that is an input too. */
export function partOfInput(runtime: Runtime, whole: Unknown, field: Field, type: JvmType | undefined): Value {
  const { children } = whole.data;
  const known = children?.get(field.name);
  if (known || !type || !isFree(field)) return known;
  const own = inputType(type, {}, field.name === "$name" ? declaredOf(whole)?.of.syntax.cases : undefined);
  const part = new Unknown(runtime, { ...own.parts.facts, type: own });
  runtime.path.parts.push(part);
  whole.edit().children = new Map(
    [...(children ?? []), [field.name, part] as const].sort(([a], [b]) => (a < b ? -1 : 1)),
  );
  return part;
}

function nameOf(type: JvmClass): string {
  return type.isExternal ? `?${type.name}` : type.isObject ? `${type.qualified}.type` : type.qualified;
}

function classNamed(runtime: Runtime, near: JvmClass, name: Json | undefined): JvmClass | undefined {
  const { project, home } = jvmHost(runtime);
  if (typeof name !== "string") return undefined;
  return name.startsWith("?")
    ? project.external(name.slice(1))
    : project.classNamed(name, [near.around.file.path, home]);
}

function notationOf(base: JvmType, { min = 1 }: { min?: number }): Notation {
  return {
    write({ declared, children }: UnknownData, solve, scalar) {
      const type = declared instanceof JvmType ? declared : base;
      if (type.scalar) return base.scalar ? scalar() : { $class: nameOf(type.of), value: scalar() };
      const { excluded = [] } = type.parts;
      const fields = [...(children ?? [])].map(([name, part]) => [name, solve(part)] as const);
      return {
        $class: nameOf(type.of),
        ...(excluded.length > 0 && { $not: excluded.map(nameOf) }),
        ...Object.fromEntries(fields),
      };
    },
    complete(json, { items, text }) {
      if (items === 0 || !isRecord(json) || "$items" in json) return json;
      return {
        ...json,
        $items: Array.from({ length: items }, (_, index) => (/^\d+$/.test(text) ? text : "ab".charAt(index))),
      };
    },
    read(runtime, json) {
      const items = isRecord(json) && Array.isArray(json.$items) ? json.$items.map(String) : [];
      return read(
        runtime,
        base,
        json ?? (base.isWhole && runtime.path.script?.guess === undefined ? min : undefined),
        items,
      );
    },
  };
}

function isRecord(json: Json | undefined): json is { readonly [key: string]: Json } {
  return typeof json === "object" && json !== null && !Array.isArray(json);
}

/** What a witness gives for a type of collection that has no instances of its own. */
const USUAL_CLASSES: Readonly<Record<string, string>> = {
  "scala.Iterable": "scala.List",
  "scala.Seq": "scala.List",
  "scala.IndexedSeq": "scala.Vector",
};

/** What the witness leaves out is not known. A collection is the exception: it gets these texts, or as many other items. */
function read(runtime: Runtime, base: JvmType, json: Json | undefined, items: readonly string[]): Value {
  const unknown = (type: JvmType): Value => anyOf(runtime, type, { outside: true, sorts: sortsOf(type) & ~Sort.null });
  if (base.scalar) {
    if (typeof json === "number" && base.isNumber) return convert(runtime, box(runtime, "Double", json), base.scalar);
    return (typeof json === "string" && base.scalar === "String") ||
      (typeof json === "boolean" && base.scalar === "Boolean")
      ? json
      : unknown(base);
  }
  // A path has compared it with a literal.
  if (base.of.isAny && /^(string|number|boolean)$/.test(typeof json)) return json as Value;
  if (!isRecord(json)) return unknown(base);
  const named = classNamed(runtime, base.of, json.$class) ?? base.of;
  const excluded = (Array.isArray(json.$not) ? json.$not : []).flatMap(
    (name: Json) => classNamed(runtime, base.of, name) ?? [],
  );
  const narrowed = excluded.reduce(
    (type: JvmType, one) => type.without(one),
    named === base.of ? base : base.narrow(named),
  );
  const left = base.of.around.project
    .leavesOf(named)
    ?.filter((leaf) => !excluded.some((one) => leaf.extends(one)) && !leaf.has("private"));
  const type = left?.[0] && named.isAbstract && !left[0].isAbstract ? narrowed.narrow(left[0]) : narrowed;
  const { of } = type;
  if (type.scalar) return read(runtime, type, json.value, items);
  if (of.isObject) return objectOf(runtime, of);
  if (of.syntax.cases && of.isJava) {
    const constant = of.syntax.cases.find((name) => name === json.$name) ?? of.syntax.cases[0];
    return constant === undefined ? unknown(type) : readField(runtime, objectOf(runtime, of.companion), constant);
  }
  const has = (marker: string): boolean => of.isLibrary && of.lineage.some(({ name }) => name === marker);
  if (has("Indirect") || has("SortedItems") || has("SortedKeys") || has("Heap")) return unknown(type);
  if (has("Items")) {
    const list = (element: JvmType | undefined): Value =>
      listOf(
        runtime,
        items.map((text, index) =>
          element ? read(runtime, element, element.scalar === "String" ? text : index + 1, []) : new Unknown(runtime),
        ),
      );
    const usual = USUAL_CLASSES[of.qualified];
    return instance(runtime, usual ? library(runtime, usual) : of, {
      $items: list(type.args[0]),
      ...(of.features("$values").length > 0 && { $values: list(type.args[1]) }),
    });
  }
  if (of.isAbstract || (of.isLibrary && !of.has("case"))) return unknown(type);
  const made = instance(runtime, of);
  made.data.vague = true;
  for (const [name, part] of Object.entries(json)) {
    const field = of.features(name).find((one) => one instanceof Field);
    const declared = field?.type?.substitute(type.bindings(field.owner));
    if (field && declared) made.data.properties.set(field.key, read(runtime, declared, part, items));
  }
  return made;
}
