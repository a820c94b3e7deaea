/** Classes. Everything about them is worked out when it is first asked for. */

import { remember } from "../../support/collections.js";
import { Fixed } from "../../support/fixed.js";
import { interned } from "./interned.js";
import { CONSTRUCTOR, type Feature, Field, Method } from "./members.js";
import type { Scope } from "./scope.js";
import type { ClassSyntax, Member, Modifier, Parameter } from "./syntax.js";
import { JvmType } from "./types.js";
import { boundNames } from "./walk.js";

/** A class, a trait or an object. The static members of a Java class are those of its companion object. */
export class JvmClass extends Fixed {
  readonly methods = new Map<string, Method[]>();
  readonly fields = new Map<string, Field>();
  /** The types that are made of it, by their other parts. */
  readonly types = new Map<string, JvmType>();
  /** The scope of its body. */
  readonly scope: Scope;
  readonly members: readonly Member[];
  readonly name: string;
  readonly isObject: boolean;
  readonly isJava: boolean;
  readonly isLibrary: boolean;
  readonly isAny: boolean;
  /** Of an object, the class that it is the companion of. */
  companionOf: JvmClass | undefined = undefined;
  private ownCompanion: JvmClass | undefined = undefined;
  private ownParents: JvmType[] | undefined = undefined;
  private ownLineage: JvmClass[] | undefined = undefined;
  private ownComponents: Field[] | undefined = undefined;
  private ownImplicits: Feature[] | undefined = undefined;
  private ownQualified: string | undefined = undefined;
  private ownType: JvmType | undefined = undefined;
  private ancestry: Set<JvmClass> | undefined = undefined;
  private kinds: Set<string> | undefined = undefined;
  private readonly found = new Map<string, Feature[]>();

  /** An external class is known only by its name. */
  constructor(
    readonly syntax: ClassSyntax,
    readonly around: Scope,
    readonly isExternal = false,
  ) {
    super();
    this.name = interned(syntax.name);
    this.isObject = syntax.form === "object";
    this.isJava = around.file.language === "java";
    this.isLibrary = around.file.isLibrary && !isExternal;
    const isStatic = (member: Member): boolean =>
      member.kind === "static" ||
      (member.kind !== "class" && "modifiers" in member && member.modifiers.includes("static"));
    this.members = this.isJava ? syntax.members.filter((member) => isStatic(member) === this.isObject) : syntax.members;
    this.isAny = syntax.name === "Any" && this.isLibrary;
    this.scope = around.body(this);
    for (const { parameters, isImplicit } of syntax.parameters)
      for (const parameter of parameters) this.addParameter(isImplicit ? { ...parameter, isImplicit } : parameter);
    for (const member of this.members) this.add(member);
    const declares = (this.methods.get(CONSTRUCTOR) ?? []).some(
      ({ syntax: { parameters } }) =>
        this.isJava && (!this.has("case") || parameters[0]?.parameters.length === this.components.length),
    );
    if (!declares) this.add({ ...syntax, kind: "method", name: CONSTRUCTOR, modifiers: [], typeParameters: [] }, true);
  }

  private addParameter(parameter: Parameter): void {
    const { name, span, type, field, isImplicit, isRepeated } = parameter;
    const isPublic = field !== undefined || this.has("case");
    const modifiers: Modifier[] = [
      ...(isPublic ? [] : ["private" as const]),
      ...(isImplicit ? ["implicit" as const] : []),
    ];
    const whole = isRepeated && type ? { path: ["_root_", "scala", "Seq"], args: [type] } : type;
    this.fields.set(
      name,
      new Field({ name, span, modifiers, type: whole, isMutable: field === "var", parameter }, this),
    );
  }

  private add(member: Member, first = false): void {
    if (member.kind === "method") {
      const overloads = remember(this.methods, member.name, () => []);
      overloads.splice(first ? 0 : overloads.length, 0, new Method(member, this.scope, this));
    } else if (member.kind === "variable") {
      this.fields.set(member.name, new Field({ ...member, isAbstract: !member.value && !this.isJava }, this));
    } else if (member.kind === "destructuring") {
      const { span, modifiers, isMutable } = member;
      for (const name of boundNames(member.pattern))
        this.fields.set(name, new Field({ name, span, modifiers, isMutable }, this));
    }
  }

  get isAbstract(): boolean {
    return this.syntax.form === "trait" || this.has("abstract");
  }

  /** No other class extends it, as far as anyone would expect. */
  get isLeaf(): boolean {
    return !this.isAbstract && (this.isObject || this.has("final") || this.has("case") || !!this.syntax.cases);
  }

  get qualified(): string {
    this.ownQualified ??= [this.around.owner?.qualified ?? this.around.packageName, this.name]
      .filter(Boolean)
      .join(".");
    return this.ownQualified;
  }

  /** The class whose instance each of its instances knows, if it is an inner one. */
  get outer(): JvmClass | undefined {
    const { owner } = this.around;
    return owner && !owner.isObject && !this.isObject && !this.has("static") ? owner : undefined;
  }

  /** Its instances are equal if their components are. */
  get isStructural(): boolean {
    const isValueClass = this.syntax.parents[0]?.type.path.at(-1) === "AnyVal";
    return !this.isObject && (this.has("case") || isValueClass);
  }

  /** The fields of a case class or a record. */
  get components(): readonly Field[] {
    this.ownComponents ??= (this.syntax.parameters[0]?.parameters ?? []).flatMap(
      ({ name }) => this.fields.get(name) ?? [],
    );
    return this.ownComponents;
  }

  get companion(): JvmClass {
    if (this.isObject) return this;
    const bare = {
      form: "object",
      modifiers: [],
      typeParameters: [],
      parameters: [],
      parents: [],
      selfTypes: [],
    } as const;
    const members = this.isJava ? this.syntax.members.filter(({ kind }) => kind !== "class") : [];
    this.ownCompanion ??=
      this.around.objects.get(this.name) ??
      new JvmClass(
        { ...this.syntax, ...bare, members },
        this.isJava ? this.scope.statics() : this.around,
        this.isExternal,
      );
    this.ownCompanion.companionOf = this;
    return this.ownCompanion;
  }

  get type(): JvmType {
    this.ownType ??= JvmType.of(this);
    return this.ownType;
  }

  get parents(): readonly JvmType[] {
    if (this.ownParents) return this.ownParents;
    // A parent whose name leads back here finds none, so that a cycle in broken code ends.
    this.ownParents = [];
    const header = this.around.inner(this.syntax.typeParameters);
    const declared = this.syntax.parents.map(({ type }) => header.type(type));
    const isEnum = this.syntax.cases && !this.isObject;
    const parents = isEnum ? [...declared, this.around.project.known("java.lang.Enum").type] : declared;
    [this.ownLineage, this.ancestry] = [undefined, undefined];
    this.ownParents = parents.filter(({ of }) => !of.isAny && !of.lineage.includes(this));
    [this.ownLineage, this.ancestry] = [undefined, undefined];
    this.found.clear();
    return this.ownParents;
  }

  /** Itself and its ancestors, in the order in which their members override each other. */
  get lineage(): readonly JvmClass[] {
    if (this.ownLineage) return this.ownLineage;
    const { parents } = this;
    const all = parents.toReversed().flatMap(({ of }) => of.lineage);
    const linear = all.filter((one, index) => all.lastIndexOf(one) === index);
    // In Java a class's method wins over an interface's.
    const isTrait = ({ syntax }: JvmClass): number => Number(syntax.form === "trait");
    this.ownLineage = [this, ...(this.isJava ? linear.sort((a, b) => isTrait(a) - isTrait(b)) : linear)];
    return this.ownLineage;
  }

  /** The classes whose members are visible in its body: its lineage, and those of its self types. */
  get visible(): JvmClass[] {
    return [...this.lineage, ...this.syntax.selfTypes.flatMap((self) => this.around.type(self).of.lineage)];
  }

  get implicits(): Feature[] {
    this.ownImplicits ??= this.lineage
      .flatMap(({ methods, fields }): Feature[] => [
        ...fields.values(),
        ...[...methods.values()].flat().filter(({ syntax }) => syntax.parameters.every(({ isImplicit }) => isImplicit)),
      ])
      .filter((one) => one.has("implicit"));
    return this.ownImplicits;
  }

  get hasExternalAncestor(): boolean {
    return this.lineage.some(({ isExternal }) => isExternal);
  }

  /** Whether it is, or extends, the class of the library model that has this name. */
  isKind(name: string): boolean {
    this.kinds ??= new Set(this.lineage.flatMap((one) => (one.isLibrary ? one.name : [])));
    return this.kinds.has(name);
  }

  extends(other: JvmClass): boolean {
    this.ancestry ??= new Set(this.lineage);
    return this.ancestry.has(other) || other.isAny;
  }

  /** Its own and inherited members of a name: those that override first, and the private ones of ancestors last. */
  features(name: string): readonly Feature[] {
    const known = this.found.get(name);
    if (known) return known;
    const all = this.lineage.flatMap(({ methods, fields, isLibrary }): Feature[] => {
      const field = fields.get(name);
      // The private methods of the library model are none of the program's business.
      const own = methods.get(name)?.filter((one) => this.isLibrary || !isLibrary || !one.has("private"));
      return [...(own ?? []), ...(field ? [field] : [])];
    });
    const rank = (one: Feature): number => (one.has("private") ? 2 : one.isAbstract ? 1 : 0);
    this.found.set(interned(name), all);
    return all.sort((a, b) => rank(a) - rank(b));
  }

  has(modifier: Modifier): boolean {
    return this.syntax.modifiers.includes(modifier);
  }
}
