/** What the lowering of one procedure knows, and the ways to emit its operations. Types are checked as it goes. */
import { type Builder, literal, variable } from "../../../ir/builder.js";
import type { Atom, Create, PrimitiveName, Procedure, Semantics, Shape, Variable } from "../../../ir/ir.js";
import { remember } from "../../../support/collections.js";
import type { Location } from "../../../support/location.js";
import type { Classes } from "../classes.js";
import type { Expression, Instantiation, Name } from "../syntax.js";
import { type Class, type Field, fail, type Method, type Type, VOID } from "../types.js";

export type Constant = number | boolean | string | null | readonly Constant[];

export interface Typed {
  readonly atom: Atom;
  readonly type: Type;
  readonly constant?: Constant;
  /** Arithmetic on narrow integers is done in 32 bits, so its result may not fit the type until it is stored. */
  readonly loose?: boolean;
}

export interface Binding {
  readonly variable: Variable;
  readonly type: Type;
  /** What it is, if that keeps it from being assigned. */
  readonly fixed?: string;
}

/** A local method as the IR has it. The fields that it uses come before its arguments, and those that it changes after its result. */
export interface Callee {
  readonly procedure: Procedure;
  readonly uses: readonly Field[];
  readonly changes: readonly Field[];
  readonly results: Shape;
}

/** Thrown when the model turns out to need more of time than the lowering has assumed. It then starts again. */
export class NeedsTime extends Error {
  constructor(readonly time: NonNullable<Semantics["time"]>) {
    super();
  }
}

/** What all procedures of a model share. */
export interface Scope {
  readonly builder: Builder;
  readonly classes: Classes;
  readonly time: Semantics["time"];
  readonly hasTimers: boolean;
  readonly constants: ReadonlyMap<string, { readonly type: Type; readonly constant: Constant }>;
  readonly instances: ReadonlyMap<string, { readonly class: Class; readonly create: Create }>;
  readonly shapes: Map<Type, Shape>;
  /** The method as a rebec of the class runs it. */
  callee(self: Class, method: Method): Callee;
  instantiate(body: Body, syntax: Instantiation): Typed;
}

export const NOTHING = literal({ kind: "void" });

export const NO_VALUE: Typed = { atom: NOTHING, type: VOID };

/** What a method gives that ends without a `return`. That is an error only if the caller uses it. */
export const NO_RESULT = literal({ kind: "empty" });

export function integer(value: number): Atom {
  return literal({ kind: "integer", value: BigInt(value) });
}

export function text(value: string): Atom {
  return literal({ kind: "string", value });
}

export class Body {
  readonly builder: Builder;
  /** The fields that the procedure uses, with `sender` and the times. */
  readonly fields = new Map<Field, Binding>();
  /** The labels of the statements around the present one. */
  jumps: { readonly break?: number; readonly continue?: number } = {};
  /** Ends the procedure. */
  leave: (result: Atom) => void = () => {};
  /** Gives the names and members that only `main` or a property has. */
  outside: ((expression: Expression) => Typed | undefined) | undefined;
  private readonly blocks: Map<string, Binding>[] = [new Map()];

  constructor(
    readonly scope: Scope,
    /** The class of the rebec that runs it, which may have inherited the method. */
    readonly place?: { readonly self: Class; readonly method: Method },
  ) {
    this.builder = scope.builder;
  }

  needsTime(time: NonNullable<Semantics["time"]>): void {
    if (this.scope.time !== time && this.scope.time !== "absolute") throw new NeedsTime(time);
  }

  declare(name: Name, type: Type, held = this.builder.variable(name.name)): Binding {
    if (this.blocks.at(-1)?.has(name.name)) fail(`the variable ${name.name} is declared twice`, name);
    const binding = { variable: held, type };
    this.blocks.at(-1)?.set(name.name, binding);
    return binding;
  }

  scoped(build: () => void): void {
    this.blocks.push(new Map());
    build();
    this.blocks.pop();
  }

  local(name: string): Binding | undefined {
    return this.blocks.findLast((block) => block.has(name))?.get(name);
  }

  field(name: string): Binding | undefined {
    const field = this.place?.method.owner.fields.findLast((one) => one.name === name);
    return field && this.fields.get(field);
  }

  get names(): string[] {
    const fields = this.place?.method.owner.fields.map(({ name }) => name) ?? [...this.scope.instances.keys()];
    return [...this.blocks.flatMap((block) => [...block.keys()]), ...fields, ...this.scope.constants.keys()];
  }

  set(target: Variable, value: Atom, span: Location): void {
    this.builder.emit(target, { kind: "copy" }, [value], span);
  }

  primitive(name: PrimitiveName, operands: readonly Atom[], span: Location, label: string = name): Atom {
    return this.builder.compute({ kind: "primitive", name, label }, operands, span);
  }

  error(parts: readonly Atom[], span: Location, explicit = false): void {
    this.builder.emit(undefined, { kind: "error", explicit }, parts, span);
  }

  when(test: Atom, consequent: () => void, alternative = (): void => {}): void {
    this.builder.branch(test, consequent, alternative);
  }

  /** The value that one of two branches computes. */
  either(test: Atom, consequent: () => Atom, alternative: () => Atom, span: Location): Atom {
    const result = this.builder.variable();
    this.when(
      test,
      () => this.set(result, consequent(), span),
      () => this.set(result, alternative(), span),
    );
    return variable(result);
  }

  jump(label: number): void {
    this.builder.add({ kind: "jump", label });
  }

  shapeOf(array: Type): Shape {
    return remember(this.scope.shapes, array, (): Shape => ({ name: array.name, structural: true }));
  }

  isOf(rebec: Atom, name: string, classes: readonly Class[], span: Location): Atom {
    return this.builder.compute({ kind: "is", type: { name, classes: classes.map((one) => one.name) } }, [rebec], span);
  }

  constant(constant: Constant, type: Type, span: Location): Typed {
    const atom = (): Atom => {
      if (typeof constant === "number")
        return type.kind === "real" ? literal({ kind: "real", value: constant }) : integer(constant);
      if (typeof constant === "boolean") return literal({ kind: "boolean", value: constant });
      if (typeof constant === "string") return text(constant);
      if (constant === null || type.kind !== "array") return NOTHING;
      const items = constant.map((item) => this.constant(item, type.item, span).atom);
      return this.builder.compute({ kind: "make", shape: this.shapeOf(type), mutable: false }, items, span);
    };
    return { atom: atom(), type, constant };
  }

  /** What a variable holds until it is assigned. */
  blank(type: Type, span: Location): Typed {
    if (type.kind !== "array") return this.constant(BLANKS[type.kind], type, span);
    const item = this.blank(type.item, span);
    const fill = { kind: "fill", shape: this.shapeOf(type), mutable: false, label: type.name } as const;
    const atom = this.builder.compute(fill, [integer(type.length), item.atom], span);
    return { atom, type, constant: new Array<Constant>(type.length).fill(item.constant ?? null) };
  }
}

const BLANKS = { integer: 0, real: 0, timer: null, boolean: false, string: "", void: null, null: null, rebec: null };
