import type { Expression, Member, MethodSyntax, Modifier } from "../../../../ir/jvm/syntax.js";
import { required, scalaType, unreadable } from "../reading.js";
import { readClass, readNew } from "./classes.js";
import { readEnum, withCompanionsMerged } from "./enums.js";
import { expressionOrGiveUp, readExpression } from "./expressions.js";
import { readImports } from "./imports.js";
import { readSignature } from "./parameters.js";
import { readPattern } from "./patterns.js";
import { COPIED, type ScalaReading } from "./phrases.js";
import { cut, isComma, keyword, nameOf, type Pieces, rangeOf, type Statement, split, word } from "./pieces.js";
import { readType } from "./types.js";

/** A statement that cannot be read is reported, and leaves an `unparsed` member. */
export function readMembers(reading: ScalaReading, statements: readonly Statement[]): Member[] {
  const { placeholders } = reading;
  const members = statements.flatMap((statement) =>
    reading.attempt(
      () => reading.nested(1, () => readStatement(reading, statement)),
      () => {
        reading.placeholders = placeholders;
        return [reading.skip(statement)];
      },
    ),
  );
  return withCompanionsMerged(members);
}

function readStatement(reading: ScalaReading, statement: Statement): Member[] {
  switch (keyword(statement.pieces[0])) {
    case "import":
    case "export":
      return readImports(reading, statement);
    case "class":
    case "trait":
    case "object":
      return [readClass(reading, statement)];
    case "enum":
      return readEnum(reading, statement);
    case "def":
      return [readMethod(reading, statement)];
    case "val":
    case "var":
      return readVariables(reading, statement);
    case "type":
      return [readAlias(reading, statement)];
    case "given":
      return [readGiven(reading, statement)];
    case "extension":
      return readExtension(reading, statement);
    default:
      return statement.modifiers.length > 0 ? unreadable() : [expressionOrGiveUp(reading, statement.pieces)];
  }
}

function readMethod(reading: ScalaReading, statement: Statement): MethodSyntax {
  let [head, body] = cut(statement.pieces, "=");
  const isProcedure = !body && !cut(head, ":")[1];
  if (isProcedure && head.at(-1)?.kind === "block") [head, body] = [head.slice(0, -1), head.slice(-1)];
  const [[, name, ...lists], result] = cut(head, ":");
  const isMacro = body && word(body[0]) === "macro" && body[1]?.kind === "name";
  return {
    kind: "method",
    name: keyword(name) === "this" ? "<init>" : nameOf(name),
    modifiers: statement.modifiers,
    span: reading.span(statement),
    nameSpan: reading.span(required(name)),
    ...readSignature(reading, lists, "method"),
    ...(result ? { result: readType(reading, result) } : isProcedure && { result: scalaType("Unit") }),
    ...(body && { body: isMacro ? reading.skip(rangeOf(body)) : readExpression(reading, body) }),
  };
}

function readVariables(reading: ScalaReading, statement: Statement): Member[] {
  const [head, initializer] = cut(statement.pieces.slice(1), "=");
  const [targets, type] = cut(head, ":");
  if (!type && !initializer) unreadable();
  const common = {
    span: reading.span(statement),
    modifiers: statement.modifiers,
    isMutable: keyword(statement.pieces[0]) === "var",
  };
  const depth = targets.some(isComma) ? COPIED : 0;
  const value = initializer && reading.nested(depth, () => readInitializer(reading, initializer));
  return split(targets, isComma).map((target): Member => {
    const [name] = target;
    if (target.length > 1 || name?.kind !== "name") {
      return { kind: "destructuring", ...common, pattern: readPattern(reading, target), value: required(value) };
    }
    const declared = type && { type: readType(reading, type) };
    return {
      kind: "variable",
      ...common,
      name: name.text,
      nameSpan: reading.span(name),
      ...declared,
      ...(value && { value }),
    };
  });
}

function readInitializer(reading: ScalaReading, pieces: Pieces): Expression {
  const text = pieces.length <= 5 ? pieces.map((piece) => keyword(piece) || word(piece) || "?").join("") : "";
  const isZero = /^(_|((scala\.)?compiletime\.)?uninitialized)$/.test(text);
  return isZero ? { kind: "zero", span: reading.span(rangeOf(pieces)) } : readExpression(reading, pieces);
}

function readAlias(reading: ScalaReading, statement: Statement): Member {
  const [[, name, list], type] = cut(statement.pieces, "=");
  return {
    kind: "alias",
    name: nameOf(name),
    modifiers: statement.modifiers,
    span: reading.span(statement),
    nameSpan: reading.span(required(name)),
    typeParameters: readSignature(reading, list?.kind === "[" ? [list] : [], "method").typeParameters,
    ...(type && { type: readType(reading, type) }),
  };
}

/** One with parameters is an implicit method. One without a name is called after its type, as the compiler does. */
function readGiven(reading: ScalaReading, statement: Statement): Member {
  const [start] = statement.pieces;
  const [head, initializer] = cut(statement.pieces.slice(1), "=");
  const [before, after] = cut(head, ":");
  const name = after && before[0]?.kind === "name" ? before[0] : undefined;
  const conditions = split(after ?? before, (piece) => keyword(piece) === "=>");
  const instance = required(conditions.pop());
  const lists = [...(after ? before.slice(name ? 1 : 0) : [])];
  for (const condition of conditions) {
    const [list] = condition;
    const items = condition.length === 1 && list?.kind === "(" ? list.items : [condition];
    if (list?.kind === "[") lists.push(list);
    else if (start?.kind === "keyword") {
      lists.push({
        ...rangeOf(condition),
        kind: "(",
        items: items.map((item) => [{ ...start, text: "using" }, ...item]),
      });
    }
  }
  const signature = readSignature(reading, lists, "method");
  const typeEnd = instance.findIndex(
    (piece, at) => at > 0 && (piece.kind === "(" || piece.kind === "block" || keyword(piece) === "with"),
  );
  const type = readType(reading, typeEnd < 0 ? instance : instance.slice(0, typeEnd));
  const hasTemplate = !initializer && typeEnd >= 0;
  const value = hasTemplate
    ? readNew(reading, [required(start), ...instance])
    : initializer && readExpression(reading, initializer);
  const common = {
    name: name?.text ?? ["given", ...[type, ...type.args].map(({ path }) => path.at(-1))].join("_"),
    span: reading.span(statement),
    nameSpan: reading.span(name ?? required(start)),
  };
  const modifiers: Modifier[] = [...statement.modifiers, "implicit"];
  if (lists.length > 0)
    return { kind: "method", ...common, modifiers, ...signature, result: type, ...(value && { body: value }) };
  return {
    kind: "variable",
    ...common,
    modifiers: [...modifiers, "lazy"],
    isMutable: false,
    type,
    ...(value && { value }),
  };
}

function readExtension(reading: ScalaReading, statement: Statement): Member[] {
  const pieces = statement.pieces.slice(1);
  const end = pieces.findIndex((piece) => piece.kind !== "(" && piece.kind !== "[");
  const body = required(pieces[end]);
  const { typeParameters, parameters } = readSignature(reading, pieces.slice(0, end), "method");
  const lists = [...parameters.filter((list) => !list.isImplicit), ...parameters.filter((list) => list.isImplicit)];
  const start = pieces.findIndex(
    (piece, at) => at >= end && !/^(private|protected|override|final)$/.test(keyword(piece)),
  );
  const method = pieces.slice(start);
  if (body.kind === "block" ? end < pieces.length - 1 : keyword(method[0]) !== "def") unreadable();
  const members =
    body.kind === "block"
      ? readMembers(reading, body.statements)
      : readStatement(reading, { ...statement, pieces: method });
  return members.map((member) =>
    member.kind === "method"
      ? {
          ...member,
          typeParameters: [...typeParameters, ...member.typeParameters],
          parameters: [...lists, ...member.parameters],
          isExtension: true,
        }
      : member,
  );
}
