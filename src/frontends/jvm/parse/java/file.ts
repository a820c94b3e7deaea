import type { FileSyntax, Member } from "../../../../ir/jvm/syntax.js";
import { compareLocations } from "../../../../support/location.js";
import type { Source } from "../../../../support/source.js";
import type { Grammar } from "../grammar.js";
import { readMembers } from "./definitions.js";
import { JavaReading, pathOf } from "./nodes.js";
import { repair } from "./repair.js";

export function javaParser(grammar: Grammar): (source: Source) => FileSyntax {
  return (source) => {
    const { tree, removed } = repair(grammar, source.text);
    const reading = new JavaReading(source, removed, grammar);
    const whole = { type: "program", start: 0, end: Number.POSITIVE_INFINITY };
    const nodes = tree?.children ?? [];
    const clause = nodes.find((node) => node.type === "package_declaration");
    const rest = nodes.filter((node) => node !== clause);
    const members: Member[] = tree ? readMembers(reading, rest, whole) : [reading.skip(whole)];
    const packages = [{ clauses: clause ? [pathOf(reading, clause)] : [], members }];
    return { file: source.file, language: "java", packages, unparsed: reading.unparsed.sort(compareLocations) };
  };
}
