/** The table of a model's classes and types. */
import { remember } from "../../support/collections.js";
import { suggest } from "../../support/words.js";
import type { ClassSyntax, Expression, ModelSyntax, Name, TypeSyntax } from "./syntax.js";
import { BUILT_IN_TYPES, type Class, fail, type Method, REBEC, sameTypes, type Type, VOID } from "./types.js";

const MAX_ITEMS = 100_000;

export function checkDistinct(names: readonly Name[], what: string): void {
  const seen = new Set<string>();
  for (const one of names)
    if (seen.size === seen.add(one.name).size) fail(`${what} ${one.name} is declared twice`, one);
}

export class Classes {
  /** A class comes after all that it extends. */
  readonly all = new Map<string, Class>();
  private readonly types = new Map(BUILT_IN_TYPES.map((type) => [type.name, type]));

  /** `sizeOf` evaluates the length of an array. */
  constructor(
    private readonly model: ModelSyntax,
    private readonly sizeOf: (length: Expression) => number,
  ) {
    checkDistinct(model.classes, "the class");
    for (const syntax of model.classes) this.declare(syntax, []);
  }

  /** Gives the classes their fields and methods. That waits for the constants, since a type may use them. */
  complete(): void {
    for (const one of this.all.values()) {
      this.addFields(one);
      this.addMethods(one);
    }
  }

  named(name: Name): Class {
    return (
      this.all.get(name.name) ?? fail(`there is no class ${name.name}${suggest(name.name, this.all.keys())}`, name)
    );
  }

  typeOf({ name }: Class): Type {
    return this.types.get(name) ?? REBEC;
  }

  resolve(syntax: TypeSyntax, mayBeVoid = false): Type {
    const { name, dimensions } = syntax;
    const base = name === "ArrayList" ? this.arrayOf(REBEC, this.model.instances.length) : this.types.get(name);
    if (!base) fail(`there is no type ${name}${suggest(name, this.types.keys())}`, syntax);
    if (base === VOID && (!mayBeVoid || dimensions.length > 0)) fail("only the result of a method can be void", syntax);
    const lengths = dimensions.map(this.sizeOf);
    if (lengths.reduce((product, length) => product * Math.max(length, 1), 1) > MAX_ITEMS)
      fail("an array may have at most 100,000 items", syntax);
    return lengths.reduceRight<Type>((item, length) => this.arrayOf(item, length), base);
  }

  arrayOf(item: Type, length: number): Type {
    const name = item.name.replace(/\[|$/, (rest) => `[${length}]${rest}`);
    return remember(this.types, name, (): Type => ({ kind: "array", name, item, length }));
  }

  /** The classes that a rebec of this one can have. */
  subclasses(of: Class | undefined): Class[] {
    return [...this.all.values()].filter(
      ({ ancestors, syntax }) => syntax.kind === "class" && (!of || ancestors.has(of)),
    );
  }

  private declare(syntax: ClassSyntax, heirs: readonly ClassSyntax[]): Class {
    const { name } = syntax;
    const known = this.all.get(name);
    if (known) return known;
    if (this.types.has(name)) fail(`${name} is the name of a built-in type`, syntax);
    if (heirs.includes(syntax)) fail(`${name} inherits from itself`, syntax);
    const inherit = (base: Name): Class => {
      const found = this.model.classes.find((other) => other.name === base.name);
      if (!found)
        fail(
          `there is no class ${base.name}${suggest(
            base.name,
            this.model.classes.map(({ name }) => name),
          )}`,
          base,
        );
      if ((found.kind === "interface") === (base === syntax.parent))
        fail(
          found.kind === "interface"
            ? `${base.name} is an interface; write \`implements\``
            : `${base.name} is no interface`,
          base,
        );
      return this.declare(found, [...heirs, syntax]);
    };
    const parent = syntax.parent && inherit(syntax.parent);
    const bases = [...(parent ? [parent] : []), ...syntax.interfaces.map(inherit)];
    const ancestors = new Set(bases.flatMap((base) => [...base.ancestors]));
    const made: Class = { name, syntax, parent, ancestors, fields: [], methods: [] };
    ancestors.add(made);
    this.all.set(name, made);
    this.types.set(name, { kind: "rebec", name, class: made });
    return made;
  }

  private addFields({ syntax: { known, state }, fields, parent }: Class): void {
    checkDistinct([...known, ...state], "the variable");
    fields.push(...(parent?.fields ?? []));
    for (const field of [...known, ...state]) {
      const [type, isKnown] = [this.resolve(field.type), known.includes(field)];
      if (field.value)
        fail(
          `${field.name} cannot get a value here; give it one in ${isKnown ? "main" : "the constructor"}`,
          field.value,
        );
      if (isKnown && type.kind !== "rebec") fail(`a known rebec needs a reactive class, not ${type.name}`, field.type);
      fields.push({ name: field.name, type, known: isKnown });
    }
  }

  private addMethods(owner: Class): void {
    const { methods, syntax } = owner;
    for (const member of syntax.members) {
      checkDistinct(member.parameters, "the parameter");
      const parameters = member.parameters.map(({ type }) => this.resolve(type));
      const method = {
        syntax: member,
        owner,
        parameters,
        result: member.result ? this.resolve(member.result, true) : VOID,
      };
      if (methods.some((other) => clash(other, method)))
        fail(`${member.name} is declared twice in ${owner.name}`, member);
      methods.push(method);
    }
    const bases = [...(owner.parent ? [owner.parent] : []), ...syntax.interfaces.map((name) => this.named(name))];
    for (const inherited of bases.flatMap((base) => base.methods)) {
      if (inherited.syntax.kind === "constructor") continue;
      const own = methods.find((method) => clash(method, inherited));
      const { name, kind } = inherited.syntax;
      if (!own) methods.push(inherited);
      else if (
        own.syntax.kind !== kind ||
        own.result !== inherited.result ||
        !sameTypes(own.parameters, inherited.parameters)
      )
        fail(
          `${name} overrides that of ${inherited.owner.name}, and so needs the same parameters and result`,
          own.syntax,
        );
    }
    const missing = methods.find((method) => !method.syntax.body);
    if (missing && syntax.kind === "class")
      fail(
        `${owner.name} is not abstract, and has no body for ${missing.syntax.name} of ${missing.owner.name}`,
        syntax,
      );
  }
}

/** Methods may share a name if their parameters differ. Message servers may not. */
function clash(a: Method, b: Method): boolean {
  const kinds = [a.syntax.kind, b.syntax.kind];
  if (a.syntax.name !== b.syntax.name || (kinds.includes("constructor") && kinds[0] !== kinds[1])) return false;
  return kinds.every((kind) => kind === "msgsrv") || sameTypes(a.parameters, b.parameters);
}
