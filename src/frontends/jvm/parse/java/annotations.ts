import { isInertAnnotation } from "../annotations.js";
import { childOfType, field, type Node, namedChildren } from "../grammar.js";
import { required } from "../reading.js";
import { type JavaReading, pathOf } from "./nodes.js";

export interface Annotation {
  /** Without its package, as in `Builder.Default`. */
  readonly name: string;
  readonly isLombok: boolean;
  /** The texts of its elements. One that has no name is `value`. */
  readonly options: ReadonlyMap<string, string>;
  readonly node: Node;
}

/** What a wildcard import from Lombok's packages can mean. */
const LOMBOK = new Set(
  `NoArgsConstructor RequiredArgsConstructor AllArgsConstructor Getter Setter Data Value With Wither WithBy Builder Singular
  SuperBuilder ToString EqualsAndHashCode NonNull Cleanup SneakyThrows Synchronized Locked Accessors FieldDefaults NonFinal
  PackagePrivate UtilityClass Delegate ExtensionMethod Tolerate Helper StandardException FieldNameConstants Jacksonized
  Slf4j XSlf4j Log Log4j Log4j2 CommonsLog JBossLog Flogger CustomLog`.split(/\s+/),
);

export function comesFromLombok({ imports }: JavaReading, [first = ""]: readonly string[]): boolean {
  const named = imports.find((path) => path.at(-1) === first);
  if (named || first === "lombok") return (named?.[0] ?? first) === "lombok";
  return (LOMBOK.has(first) || first === "val") && imports.some((path) => path[0] === "lombok" && path.at(-1) === "*");
}

export function annotationsOf(reading: JavaReading, declaration: Node): Annotation[] {
  return namedChildren(childOfType(declaration, "modifiers")).map((node) => {
    const path = pathOf(reading, required(field(node, "name")));
    const options = namedChildren(field(node, "arguments")).map((element): [string, string] => {
      const key = field(element, "key");
      return key
        ? [reading.text(key), reading.text(required(field(element, "value")))]
        : ["value", reading.text(element)];
    });
    const start = path.findIndex((part) => /^\p{Lu}/u.test(part));
    return {
      name: path.slice(start).join("."),
      isLombok: comesFromLombok(reading, path),
      options: new Map(options),
      node,
    };
  });
}

/** Whether a framework may take notice of a field or a method. Lombok's `@Value` is only for classes. */
export function isAnnotated(reading: JavaReading, declaration: Node): boolean {
  return annotationsOf(reading, declaration).some(
    ({ name, isLombok }) => (!isLombok || name === "Value") && !isInertAnnotation(name),
  );
}

export function lombokOf(reading: JavaReading, declaration: Node): Map<string, Annotation> {
  return new Map(annotationsOf(reading, declaration).flatMap((one) => (one.isLombok ? [[one.name, one]] : [])));
}
