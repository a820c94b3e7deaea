import type { ClassSyntax, Expression, Parent } from "../../../../ir/jvm/syntax.js";
import { required, scalaType, unreadable } from "../reading.js";
import { readMembers } from "./definitions.js";
import { readArguments } from "./expressions.js";
import { withObjectsAsValues } from "./inner-objects.js";
import { readSignature } from "./parameters.js";
import type { ScalaReading } from "./phrases.js";
import { cut, isComma, keyword, nameOf, type Pieces, rangeOf, type Statement, split, word } from "./pieces.js";
import { readIntersection, readType } from "./types.js";

type Template = Pick<ClassSyntax, "parents" | "selfTypes" | "selfName" | "members" | "isPartial">;

export function readClass(reading: ScalaReading, statement: Statement): ClassSyntax {
  const [form, name, ...rest] = statement.pieces;
  const end = rest.findIndex(
    (piece) => keyword(piece) === "extends" || word(piece) === "derives" || piece.kind === "block",
  );
  const template = end < 0 ? [] : rest.slice(keyword(rest[end]) === "extends" ? end + 1 : end);
  if (end >= 0 && template.length === 0) unreadable();
  const parts = readTemplate(reading, template);
  return {
    kind: "class",
    form: (["trait", "object"] as const).find((text) => text === keyword(form)) ?? "class",
    name: nameOf(name),
    modifiers: statement.modifiers,
    span: reading.span(statement),
    nameSpan: reading.span(required(name)),
    ...readSignature(reading, end < 0 ? rest : rest.slice(0, end), "class"),
    ...parts,
    ...(keyword(form) !== "object" && { members: withObjectsAsValues(parts.members) }),
  };
}

export function readNew(reading: ScalaReading, pieces: Pieces): Expression {
  const span = reading.span(rangeOf(pieces));
  if (pieces.length === 1) unreadable();
  const template = reading.nested(1, () => readTemplate(reading, pieces.slice(1)));
  const parent = template.parents[0] ?? { type: scalaType("AnyRef"), args: [] };
  if (template.parents.length === 1 && pieces.at(-1)?.kind !== "block") return { kind: "new", span, parent };
  const names = { name: "<anonymous>", span, nameSpan: reading.span(required(pieces[0])) };
  const anonymous: ClassSyntax = {
    kind: "class",
    form: "class",
    ...names,
    modifiers: [],
    typeParameters: [],
    parameters: [],
    ...template,
  };
  return { kind: "new", span, parent, anonymous };
}

/** The parents and the body. Early definitions, `extends { ... } with A`, become the first members. */
function readTemplate(reading: ScalaReading, pieces: Pieces): Template {
  const body = pieces.at(-1);
  let head = body?.kind === "block" ? pieces.slice(0, keyword(pieces.at(-2)) === "with" ? -2 : -1) : pieces;
  const early = head[0]?.kind === "block" ? head[0].statements : undefined;
  if (early) head = head.slice(2);
  head = required(split(head, (piece) => word(piece) === "derives")[0]);
  const constructors = head.length > 0 ? split(head, (piece) => keyword(piece) === "with" || isComma(piece)) : [];
  const parents = constructors.map((parent) => readParent(reading, parent));
  const { statements, ...self } = withoutSelf(reading, body?.kind === "block" ? body.statements : []);
  const members = readMembers(reading, [...(early ?? []), ...statements]);
  return { parents, ...self, members, ...(members.some(({ kind }) => kind === "unparsed") && { isPartial: true }) };
}

function readParent(reading: ScalaReading, pieces: Pieces): Parent {
  const first = pieces.findIndex((piece, at) => at > 0 && piece.kind === "(");
  const lists = first < 0 ? [] : pieces.slice(first);
  return {
    type: readType(reading, first < 0 ? pieces : pieces.slice(0, first)),
    args: lists.map((list) => (list.kind === "(" ? readArguments(reading, list) : unreadable())),
  };
}

/** In the outline, `self: T =>` looks like a function whose body is the rest of the class. */
function withoutSelf(
  reading: ScalaReading,
  statements: readonly Statement[],
): Pick<Template, "selfTypes" | "selfName"> & { statements: readonly Statement[] } {
  const [header, arrow, rest] = statements[0]?.pieces ?? [];
  if (header?.kind !== "(" || keyword(arrow) !== "=>" || rest?.kind !== "block") return { selfTypes: [], statements };
  const [[name], type] = cut(required(header.items[0]), ":");
  return {
    selfTypes: type ? readIntersection(reading, type) : [],
    ...(name?.kind === "name" && { selfName: name.text }),
    statements: [...rest.statements, ...statements.slice(1)],
  };
}
