/** An enum as a sealed class with a companion that holds its cases. */
import type { ClassSyntax, Member } from "../../../../ir/jvm/syntax.js";
import { required } from "../reading.js";
import { readClass } from "./classes.js";
import type { ScalaReading } from "./phrases.js";
import { cut, isComma, keyword, type Statement, split } from "./pieces.js";

export function readEnum(reading: ScalaReading, statement: Statement): Member[] {
  const body = statement.pieces.at(-1);
  const statements = required(body?.kind === "block" ? body.statements : undefined);
  const isCase = ({ pieces }: Statement): boolean => keyword(pieces[0]) === "case";
  const rest = {
    ...required(body),
    kind: "block",
    hasBraces: true,
    statements: statements.filter((one) => !isCase(one)),
  } as const;
  const own = readClass(reading, { ...statement, pieces: [...statement.pieces.slice(0, -1), rest] });
  const members = statements.filter(isCase).flatMap((one) =>
    reading.attempt<Member[]>(
      () => readEnumCases(reading, one, own),
      () => [reading.skip(one)],
    ),
  );
  const cases = members.flatMap((member) => (member.kind === "class" ? [member.name] : []));
  const partial = cases.length < members.length && { isPartial: true as const };
  const { name, span, nameSpan } = own;
  const empty = { modifiers: [], typeParameters: [], parameters: [], parents: [], selfTypes: [] };
  return [
    { ...own, modifiers: [...own.modifiers, "sealed", "abstract"], cases, ...partial },
    { kind: "class", form: "object", name, span, nameSpan, ...empty, members, ...partial },
  ];
}

function readEnumCases(reading: ScalaReading, statement: Statement, owner: ClassSyntax): ClassSyntax[] {
  const [start, ...rest] = statement.pieces;
  return (cut(rest, "extends")[1] ? [rest] : split(rest, isComma)).map((pieces) => {
    const read = readClass(reading, { ...statement, pieces: [required(start), ...pieces] });
    const isObject = read.parameters.length === 0;
    const inherits = read.parents.length === 0;
    return {
      ...read,
      form: isObject ? "object" : "class",
      modifiers: [...read.modifiers, "case"],
      typeParameters:
        inherits && !isObject && read.typeParameters.length === 0 ? owner.typeParameters : read.typeParameters,
      parents: inherits ? [{ type: { path: [owner.name], args: [] }, args: [] }] : read.parents,
    };
  });
}

/** An enum may also have a companion that is written out, which then gets the cases. */
export function withCompanionsMerged(members: Member[]): Member[] {
  let result = members;
  members.forEach((member, at) => {
    const made = members[at + 1];
    if (member.kind !== "class" || !member.cases || made?.kind !== "class") return;
    const written = result.find(
      (other) => other !== made && other.kind === "class" && other.form === "object" && other.name === member.name,
    );
    if (written?.kind !== "class") return;
    const merged = { ...made, ...written, members: [...made.members, ...written.members] };
    result = result.filter((other) => other !== made).map((other) => (other === written ? merged : other));
  });
  return result;
}
