/** Types, as far as they say what an unknown value can be. Equal types are one object. */

import { remember } from "../../support/collections.js";
import { Fixed } from "../../support/fixed.js";
import type { JvmClass } from "./classes.js";

export interface JvmTypeParts {
  readonly args?: readonly JvmType[];
  /** It is this type parameter. */
  readonly variable?: string;
  /** It is Java's class for a number or a truth value, and not the primitive type. */
  readonly isBoxed?: boolean;
  readonly union?: readonly JvmType[];
  /** The classes that tests have ruled out. */
  readonly excluded?: readonly JvmClass[];
  /**
   * An `exact` value was made by the constructor of an external class, and a `constant` is an external name. A `public`
   * one is a message from outside, which has no private class.
   */
  readonly flavor?: "exact" | "constant" | "public";
}

export type Scalar = "Int" | "Long" | "Double" | "Float" | "Char" | "Short" | "Byte" | "Boolean" | "String" | "Unit";

const SCALAR = /^(Int|Long|Double|Float|Char|Short|Byte|Boolean|String|Unit)$/;
const DEEPEST = 4;

function numbersOf(list: readonly Fixed[] = []): string {
  let text = "";
  for (const { uid } of list) text += `${uid},`;
  return text;
}

export class JvmType extends Fixed {
  readonly args: readonly JvmType[];
  readonly scalar: Scalar | undefined;
  readonly depth: number;
  private rests: Map<JvmClass, JvmType> | undefined = undefined;
  private narrowed: Map<JvmClass, JvmType> | undefined = undefined;

  private constructor(
    readonly of: JvmClass,
    readonly parts: JvmTypeParts,
  ) {
    super();
    this.args = parts.args ?? [];
    this.scalar = of.isLibrary && !of.isObject && SCALAR.test(of.name) ? (of.name as Scalar) : undefined;
    this.depth = 1 + Math.max(0, ...this.args.map(({ depth }) => depth));
  }

  static of(type: JvmClass, given: JvmTypeParts = {}): JvmType {
    const parts = given.args?.some(({ depth }) => depth >= DEEPEST) ? { ...given, args: [] } : given;
    const { args, variable = "", union, excluded, flavor = "", isBoxed } = parts;
    const key = `${numbersOf(args)} ${numbersOf(union)} ${numbersOf(excluded)} ${variable} ${flavor} ${isBoxed}`;
    return remember(type.types, key, () => new JvmType(type, parts));
  }

  get isWhole(): boolean {
    return this.scalar === "Int" || this.scalar === "Long" || this.scalar === "Short" || this.scalar === "Byte";
  }

  /** A whole number that is stored as this type changes how it computes. */
  get isWide(): boolean {
    return this.scalar === "Long" || this.scalar === "Double" || this.scalar === "Float";
  }

  /** It is a number or a truth value that cannot be null. */
  get isPrimitive(): boolean {
    return this.scalar !== undefined && this.scalar !== "String" && this.scalar !== "Unit" && !this.parts.isBoxed;
  }

  get isNumber(): boolean {
    return this.isWhole || this.isWide || this.scalar === "Char";
  }

  /** The value that stands for a number of this type, or nothing if that is no primitive of the host. */
  exactly(number: number): number | bigint | undefined {
    if (this.scalar === "Long") return Number.isInteger(number) ? BigInt(number) : undefined;
    return this.scalar === "Int" ? number : undefined;
  }

  /** The arguments that it gives to the type parameters of an ancestor. */
  bindings(ancestor: JvmClass): Map<string, JvmType> {
    const own = new Map(this.args.map((arg, index) => [this.of.syntax.typeParameters[index] ?? "", arg]));
    if (this.of === ancestor) return own;
    const parent = this.of.parents.find(({ of }) => of.extends(ancestor));
    return parent?.substitute(own).bindings(ancestor) ?? new Map();
  }

  /** Adds what its type parameters must be for it to be the actual type. The first binding of each stands. */
  unify(actual: JvmType | undefined, bindings: Map<string, JvmType>): void {
    const { variable } = this.parts;
    if (!actual || (actual.of.isAny && !actual.parts.variable)) return;
    if (variable && !bindings.has(variable)) bindings.set(variable, actual);
    if (this.args.length === 0) return;
    const given = actual.of === this.of ? undefined : actual.bindings(this.of);
    for (const [index, arg] of this.args.entries())
      arg.unify(given ? given.get(this.of.syntax.typeParameters[index] ?? "") : actual.args[index], bindings);
  }

  /** A parameter that has no binding becomes `Any`. */
  substitute(bindings: ReadonlyMap<string, JvmType>): JvmType {
    const { variable } = this.parts;
    if (variable) return bindings.get(variable) ?? this.of.type;
    if (this.args.length === 0) return this;
    return JvmType.of(this.of, { ...this.parts, args: this.args.map((arg) => arg.substitute(bindings)) });
  }

  /** The same value, seen as a subclass. The arguments that the subclass passes on to this class are kept. */
  narrow(subclass: JvmClass): JvmType {
    this.narrowed ??= new Map();
    return remember(this.narrowed, subclass, () => this.seenAs(subclass));
  }

  private seenAs(subclass: JvmClass): JvmType {
    const any = subclass.around.project.known("scala.Any");
    const names = subclass.syntax.typeParameters;
    const generic = JvmType.of(subclass, { args: names.map((variable) => JvmType.of(any, { variable })) });
    const passed = [...generic.bindings(this.of)];
    const own = this.bindings(this.of);
    const args = names.map(
      (name) => own.get(passed.find(([, type]) => type.parts.variable === name)?.[0] ?? "") ?? any.type,
    );
    const excluded = subclass.isLeaf
      ? []
      : this.parts.excluded?.filter((one) => one.extends(subclass) || one.isAbstract);
    return JvmType.of(subclass, { args, excluded, flavor: subclass.isLeaf ? undefined : this.parts.flavor });
  }

  without(type: JvmClass): JvmType {
    this.rests ??= new Map();
    return remember(this.rests, type, () => {
      const excluded = [...(this.parts.excluded ?? []), type].sort((a, b) => a.uid - b.uid);
      return JvmType.of(this.of, { ...this.parts, excluded });
    });
  }
}
