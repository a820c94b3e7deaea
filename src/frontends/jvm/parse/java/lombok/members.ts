/** The members that Lombok's annotations stand for, as Java source. */
import type { Annotation } from "../annotations.js";
import { capitalized, type Outline, option, type Property } from "./outline.js";

/** A call into no known class, which gives an unknown and keeps its arguments. */
export const UNKNOWN = "lombok.Generated.value";

const LOGGERS = /^(Slf4j|XSlf4j|Log|Log4j2?|CommonsLog|JBossLog|Flogger|CustomLog)$/;

const declared = (all: readonly Property[]): string => all.map(({ type, name }) => `${type} ${name}`).join();
const named = (all: readonly Property[]): string => all.map(({ name }) => name).join();
const instanceFields = ({ properties }: Outline): Property[] => properties.filter(({ isStatic }) => !isStatic);

function checked({ name, annotations }: Property): string {
  const message = `"${name} is marked non-null but is null"`;
  return annotations.has("NonNull") ? `java.util.Objects.requireNonNull(${name}, ${message})` : name;
}

export function nullChecks(parameters: readonly Property[]): string {
  return parameters.map((one) => (one.annotations.has("NonNull") ? `${checked(one)};` : "")).join("");
}

export function hasDefault({ annotations }: Property): boolean {
  return annotations.has("Builder.Default") || annotations.has("Default");
}

/** Those that a constructor with all arguments takes. */
export function settable(type: Outline): Property[] {
  return instanceFields(type).filter((one) => !one.isFinal || one.initializer === undefined || hasDefault(one));
}

function constructors(type: Outline): string[] {
  const { name, annotations, typeParameters } = type;
  const all = settable(type);
  const required = all.filter(
    (one) => one.initializer === undefined && (one.isFinal || one.annotations.has("NonNull")),
  );
  const taking = (parameters: readonly Property[], factory: string | undefined): string[] => {
    const assignments = all.map((one) => {
      if (parameters.includes(one)) return `this.${one.name} = ${checked(one)};`;
      return hasDefault(one) ? `this.${one.name} = ${one.initializer};` : "";
    });
    const head = `(${declared(parameters)})`;
    return [
      `${name}${head} { ${assignments.join("")} }`,
      factory ? `static ${typeParameters} ${name} ${factory}${head} { return new ${name}(${named(parameters)}); }` : "",
    ];
  };
  const written = Object.entries({ NoArgs: [], RequiredArgs: required, AllArgs: all }).flatMap(([kind, parameters]) => {
    const annotation = annotations.get(`${kind}Constructor`);
    return annotation ? taking(parameters, option(annotation, "staticName")) : [];
  });
  if (written.length > 0 || type.hasConstructor || type.isRecord) return written;
  const factory = option(annotations.get("Value") ?? annotations.get("Data"), "staticConstructor");
  if (annotations.has("Value") || annotations.has("Builder")) return taking(all, factory);
  return annotations.has("Data") ? taking(required, factory) : [];
}

function accessors(type: Outline, property: Property): string[] {
  const { name, type: own, isStatic, isFinal } = property;
  const wants = (...names: string[]): boolean => {
    const first = (from: Outline | Property): Annotation | undefined =>
      names.flatMap((one) => from.annotations.get(one) ?? [])[0];
    const annotation = first(property) ?? (isStatic ? undefined : first(type));
    return annotation !== undefined && !option(annotation, "value")?.endsWith("NONE");
  };
  const isFluent = [property, type].map((one) => option(one.annotations.get("Accessors"), "fluent")).find(Boolean);
  const stem = capitalized(own === "boolean" ? name.replace(/^is(?=\P{Ll})/u, "") : name);
  const [getter, setter] =
    isFluent === "true" ? [name, name] : [(own === "boolean" ? "is" : "get") + stem, `set${stem}`];
  const [modifier, holder] = isStatic ? ["static", type.name] : ["", "this"];
  const others = settable(type).map((one) => (one === property ? checked(one) : `this.${one.name}`));
  return [
    wants("Getter", "Data", "Value") ? `${modifier} ${own} ${getter}() { return ${name}; }` : "",
    // Whether a setter returns its instance may be settled in a config file, and to return it does no harm.
    wants("Setter", "Data") && !isFinal
      ? `${modifier} ${type.name} ${setter}(${own} ${name}) {
          ${holder}.${name} = ${checked(property)}; return ${isStatic ? null : "this"}; }`
      : "",
    wants("With", "Wither") && settable(type).includes(property)
      ? `${type.name} with${stem}(${own} ${name}) { return new ${type.name}(${others.join()}); }`
      : "",
  ];
}

/** The fields that `equals` or `toString` looks at, or nothing if it takes more than their plain values. */
function shown(type: Outline, name: string): Property[] | undefined {
  const options = [...(type.annotations.get(name)?.options.keys() ?? [])];
  const all = instanceFields(type).filter(({ annotations }) => !annotations.has(`${name}.Exclude`));
  const hasGetter = (one: Property): boolean =>
    ["get", "is"].some((verb) => type.written.has(verb + capitalized(one.name)));
  const isPlain = all.every(
    (one) => !hasGetter(one) && !one.type.endsWith("]") && !one.annotations.has(`${name}.Include`),
  );
  return isPlain && options.every((key) => key === "callSuper") ? all : undefined;
}

function objectMethods(type: Outline): string[] {
  const { name, annotations } = type;
  const wants = (own: string): boolean => [own, "Data", "Value"].some((one) => annotations.has(one));
  const callsSuper = (own: string): boolean => option(annotations.get(own), "callSuper") === "true";
  const tests = shown(type, "EqualsAndHashCode")
    ?.filter(({ isTransient }) => !isTransient)
    .map((one) => ` && java.util.Objects.equals(this.${one.name}, other.${one.name})`);
  const parts = shown(type, "ToString")?.map((one) => `${one.name}=" + this.${one.name} + "`);
  const equality = [
    `boolean equals(Object given) { return given == this || given instanceof ${name} other && other.canEqual(this)
      ${callsSuper("EqualsAndHashCode") ? "&& super.equals(other)" : ""} ${tests?.join("") ?? `&& ${UNKNOWN}()`}; }`,
    `boolean canEqual(Object other) { return other instanceof ${name}; }`,
    `int hashCode() { return ${UNKNOWN}(); }`,
  ];
  const text = parts && !callsSuper("ToString") ? `"${type.path}(${parts.join(", ")})"` : `${UNKNOWN}()`;
  return [
    ...(wants("EqualsAndHashCode") ? equality : []),
    wants("ToString") ? `String toString() { return ${text}; }` : "",
  ];
}

/** What a builder calls in the end, and with what. */
export interface Product {
  readonly annotation: Annotation;
  readonly type: string;
  readonly maker: string;
  readonly parameters: readonly Property[];
}

/** One that the program completes by hand, or that collects items one by one, is left out, and so is unknown. */
export function builder(owner: Outline, { annotation, type, maker, parameters }: Product): string[] {
  const name = option(annotation, "builderClassName") ?? `${type.replace(/<.*/s, "").replace(/.*\./, "")}Builder`;
  if (owner.written.has(name) || parameters.some(({ annotations }) => annotations.has("Singular"))) return [];
  const prefix = option(annotation, "setterPrefix");
  const setterOf = (one: Property): string => (prefix ? prefix + capitalized(one.name) : one.name);
  const parts = parameters.map(
    (one) => `private ${one.type} ${one.name}; ${hasDefault(one) ? `private boolean ${one.name}$set;` : ""}
      ${name} ${setterOf(one)}(${one.type} ${one.name}) {
        this.${one.name} = ${checked(one)}; ${hasDefault(one) ? `${one.name}$set = true;` : ""} return this; }`,
  );
  const values = parameters.map((one) =>
    hasDefault(one) ? `${one.name}$set ? ${one.name} : ${one.initializer}` : one.name,
  );
  const copies = parameters.map((one) => `.${setterOf(one)}(this.${one.name})`);
  const start = option(annotation, "builderMethodName") ?? "builder";
  return [
    `static class ${name}${owner.typeParameters} { ${parts.join("")}
      ${type} ${option(annotation, "buildMethodName") ?? "build"}() { return ${maker}(${values.join()}); } }`,
    start ? `static ${name} ${start}() { return new ${name}(); }` : "",
    option(annotation, "toBuilder") === "true" ? `${name} toBuilder() { return new ${name}()${copies.join("")}; }` : "",
  ];
}

export function membersOf(type: Outline): string[] {
  const { name, annotations } = type;
  const annotation = annotations.get("Builder");
  return [
    ...constructors(type),
    annotations.has("StandardException")
      ? `${name}() {} ${name}(String text) { super(text); } ${name}(Throwable cause) { super(cause.getMessage(), cause); }
        ${name}(String text, Throwable cause) { super(text, cause); }`
      : "",
    ...type.properties.flatMap((one) => accessors(type, one)),
    ...objectMethods(type),
    ...(annotation ? builder(type, { annotation, type: name, maker: `new ${name}`, parameters: settable(type) }) : []),
    [...annotations.keys()].some((one) => LOGGERS.test(one)) ? `static final lombok.Logger log = ${UNKNOWN}();` : "",
  ];
}
