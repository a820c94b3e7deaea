/** Gives a class the members that Lombok would. They are written as Java, and read like any other code. */

import type { ClassSyntax, Member, Modifier } from "../../../../../ir/jvm/syntax.js";
import type { Location } from "../../../../../support/location.js";
import { field, type Node } from "../../grammar.js";
import { required } from "../../reading.js";
import { lombokOf } from "../annotations.js";
import { readMembers } from "../definitions.js";
import { JavaReading } from "../nodes.js";
import { builder, hasDefault, membersOf, nullChecks, UNKNOWN } from "./members.js";
import { type Annotations, type Outline, outlineOf, parametersOf } from "./outline.js";

const MODELLED = new Set(
  `NoArgsConstructor RequiredArgsConstructor AllArgsConstructor Getter Setter Data Value With Wither Builder Singular Default
  ToString EqualsAndHashCode NonNull SneakyThrows Synchronized Locked Accessors FieldDefaults NonFinal PackagePrivate
  UtilityClass StandardException FieldNameConstants Jacksonized Slf4j XSlf4j Log Log4j Log4j2 CommonsLog JBossLog Flogger CustomLog`.split(
    /\s+/,
  ),
);

/** All of its text lies at one place of the real file. */
class GeneratedReading extends JavaReading {
  constructor(
    around: JavaReading,
    text: string,
    private readonly place: Location,
  ) {
    super({ file: around.source.file, text }, [], around.grammar);
  }

  override span(): Location {
    return this.place;
  }
}

function generate(around: JavaReading, code: string, place: Location): Member[] {
  const reading = new GeneratedReading(around, `class Generated { ${code} }`, place);
  const body = required(field(required(around.grammar(reading.source.text)?.children[0]), "body"));
  const members = readMembers(reading, body.children, body, { isInterface: false, components: [] });
  around.unparsed.push(...reading.unparsed);
  return members;
}

/** The statements that `@NonNull` on the parameters of a method stands for. */
export function withNullChecks(reading: JavaReading, method: Node, statements: readonly Member[]): readonly Member[] {
  const checks = reading.usesLombok ? nullChecks(parametersOf(reading, method)) : "";
  if (!checks) return statements;
  const [first] = statements;
  const at = first?.kind === "apply" && /^(this|super)$/.test(first.callee.kind) ? 1 : 0;
  return statements.toSpliced(
    at,
    0,
    ...generate(reading, `{ ${checks} }`, reading.span(required(field(method, "name")))),
  );
}

function buildersOf(reading: JavaReading, type: Outline, declarations: readonly Node[]): string[] {
  return declarations.flatMap((node) => {
    const annotation = /^(constructor|method)_/.test(node.type) ? lombokOf(reading, node).get("Builder") : undefined;
    if (!annotation) return [];
    const result = field(node, "type");
    const maker = result ? `${type.name}.${reading.text(required(field(node, "name")))}` : `new ${type.name}`;
    const parameters = parametersOf(reading, node);
    return builder(type, { annotation, maker, parameters, type: result ? reading.text(result) : type.name });
  });
}

function isModelled(annotations: Annotations): boolean {
  return [...annotations.values()].every(
    ({ name, options }) => MODELLED.has(name.replace(/\..*/, "")) && !options.has("prefix"),
  );
}

/** Lombok leaves out a method if the class has one of that name with as many parameters. */
function isWritten(member: Member, written: readonly Member[]): boolean {
  const keyOf = (one: Member): string | undefined =>
    one.kind === "method" && one.name !== "<init>" ? `${one.name} ${one.parameters[0]?.parameters.length}` : undefined;
  return keyOf(member) !== undefined && written.some((one) => keyOf(one) === keyOf(member));
}

export function withLombok(
  reading: JavaReading,
  node: Node,
  declarations: readonly Node[],
  plain: ClassSyntax,
  outer: readonly string[],
): ClassSyntax {
  const type = outlineOf(reading, node, declarations, outer);
  const all = [type, ...type.properties].map(({ annotations }) => annotations);
  const builders = buildersOf(reading, type, declarations);
  if (builders.length === 0 && all.every(({ size }) => size === 0)) return plain;
  const isExact = all.every(isModelled);
  const change = (member: Member): Member => {
    if (member.kind !== "variable" && member.kind !== "method") return member;
    const more: Modifier[] = type.annotations.has("UtilityClass") ? ["static"] : [];
    const property = type.properties.find(({ name }) => name === member.name);
    if (member.kind === "method" || !property) return { ...member, modifiers: [...member.modifiers, ...more] };
    const value = hasDefault(property) ? undefined : member.value;
    if (!isExact && !property.isStatic && !(property.isFinal && value)) more.push("annotated");
    if (property.annotations.get("Getter")?.options.get("lazy") === "true") more.push("lazy");
    return { ...member, value, isMutable: !property.isFinal, modifiers: [...member.modifiers, ...more] };
  };
  const anyConstructor = isExact ? "" : `${type.name}(Object... all) { ${UNKNOWN}(all); }`;
  const generated = generate(reading, [...membersOf(type), ...builders, anyConstructor].join("\n"), plain.nameSpan);
  return {
    ...plain,
    modifiers: [...plain.modifiers, "annotated"],
    members: [...plain.members.map(change), ...generated.filter((member) => !isWritten(member, plain.members))],
  };
}
