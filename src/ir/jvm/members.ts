/** The members of classes: methods and fields. */

import { Fixed } from "../../support/fixed.js";
import type { Location } from "../../support/location.js";
import type { JvmClass } from "./classes.js";
import { interned } from "./interned.js";
import type { Scope } from "./scope.js";
import type { Expression, MethodSyntax, Modifier, Parameter, ParameterList, TypeSyntax } from "./syntax.js";
import type { JvmType } from "./types.js";

export const CONSTRUCTOR = "<init>";

export class Method extends Fixed {
  readonly kind = "method";
  readonly scope: Scope;
  readonly name: string;
  readonly isAbstract: boolean;
  private ownLists: readonly ParameterList[] | undefined = undefined;
  private ownParameters: readonly Parameter[] | undefined = undefined;
  private types: (JvmType | undefined)[] | undefined = undefined;

  /** A method of a block has no owner. */
  constructor(
    readonly syntax: MethodSyntax,
    around: Scope,
    readonly owner?: JvmClass,
  ) {
    super();
    this.scope = around.inner(syntax.typeParameters);
    this.name = interned(syntax.name);
    this.isAbstract = !syntax.body && syntax.name !== CONSTRUCTOR;
  }

  /** Its lists of parameters, with the defaults that it inherits. Each parameter says whether it is implicit. */
  get lists(): readonly ParameterList[] {
    this.ownLists ??= this.syntax.parameters.map(({ parameters, isImplicit }, list) => ({
      isImplicit,
      parameters: parameters.map((parameter, index) => ({
        ...parameter,
        fallback: parameter.fallback ?? this.inheritedDefault(list, index),
        ...(isImplicit && { isImplicit }),
      })),
    }));
    return this.ownLists;
  }

  private inheritedDefault(list: number, index: number): Expression | undefined {
    const { owner, name } = this;
    if (!owner || owner.isLibrary || owner.isJava || name === CONSTRUCTOR) return undefined;
    return owner
      .features(name)
      .map((one) =>
        one instanceof Method && !one.owner?.isLibrary && this.overrides(one)
          ? one.syntax.parameters[list]?.parameters[index]?.fallback
          : undefined,
      )
      .find((fallback) => fallback !== undefined);
  }

  get parameters(): readonly Parameter[] {
    this.ownParameters ??= this.lists.flatMap(({ parameters }) => parameters);
    return this.ownParameters;
  }

  /** Whether the other method, of another class, takes the same parameters. */
  overrides(other: Method): boolean {
    const { owner } = this;
    if (!owner || !other.owner || owner === other.owner || other.has("private")) return false;
    const bindings = owner.type.bindings(other.owner);
    return (
      this.parameterTypes.length === other.parameterTypes.length &&
      other.parameterTypes.every((type, index) => {
        const own = this.parameterTypes[index]?.of;
        const bound = type?.substitute(bindings).of;
        return own === bound || (type?.parts.variable !== undefined && bound?.isAny === true);
      })
    );
  }

  get parameterTypes(): readonly (JvmType | undefined)[] {
    this.types ??= this.syntax.parameters.flatMap(({ parameters }) =>
      parameters.map(({ type }) => type && this.scope.type(type)),
    );
    return this.types;
  }

  get type(): JvmType | undefined {
    return this.syntax.result && this.scope.type(this.syntax.result);
  }

  /** Its declared type, or else the one that its body shows. */
  get inferredType(): JvmType | undefined {
    return this.scope.project.names.resultOf(this);
  }

  has(modifier: Modifier): boolean {
    return this.syntax.modifiers.includes(modifier);
  }
}

interface FieldParts {
  readonly name: string;
  readonly span: Location;
  readonly modifiers: readonly Modifier[];
  readonly isMutable: boolean;
  readonly type?: TypeSyntax;
  readonly value?: Expression;
  readonly parameter?: Parameter;
  readonly isAbstract?: boolean;
}

export class Field extends Fixed {
  readonly kind = "field";
  readonly name: string;
  private ownKey: string | undefined = undefined;
  private ownType: JvmType | undefined = undefined;

  constructor(
    readonly syntax: FieldParts,
    readonly owner: JvmClass,
  ) {
    super();
    this.name = interned(syntax.name);
  }

  get isAbstract(): boolean {
    return this.syntax.isAbstract === true;
  }

  get type(): JvmType | undefined {
    this.ownType ??= this.syntax.type && this.owner.scope.type(this.syntax.type);
    return this.ownType;
  }

  /** Its declared type, or else the one that its value shows. */
  get inferredType(): JvmType | undefined {
    return this.owner.scope.project.names.resultOf(this);
  }

  /** Its name in an instance. A `val` shares it with the one that it overrides; any other field hides that one. */
  get key(): string {
    if (this.ownKey) return this.ownKey;
    const hides = (): boolean =>
      this.owner.lineage.slice(1).some(({ fields }) => {
        const other = fields.get(this.name);
        return other && (other.has("private") || this.has("private") || this.owner.isJava);
      });
    // Traits that know nothing of each other may be mixed into one class.
    const { owner, name } = this;
    const isOwn = this.has("private") && owner.syntax.form === "trait" && !owner.isLibrary;
    this.ownKey = isOwn ? `${name}#${owner.name}` : hides() ? `${name}#${owner.lineage.length}` : name;
    return this.ownKey;
  }

  has(modifier: Modifier): boolean {
    return this.syntax.modifiers.includes(modifier);
  }
}

export type Feature = Method | Field;
