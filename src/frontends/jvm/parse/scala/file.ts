/**
 * Scala is read in three steps: tokens, an outline of statements and brackets (`layout.ts`), and the tree. In the last,
 * the grammar gives each expression and type its structure (`phrases.ts`).
 */

import type { FileSyntax, PackageSyntax } from "../../../../ir/jvm/syntax.js";
import { compareLocations } from "../../../../support/location.js";
import type { Source } from "../../../../support/source.js";
import { type Item, nest } from "../brackets.js";
import type { Grammar } from "../grammar.js";
import { required, unreadable } from "../reading.js";
import { readClass } from "./classes.js";
import { readMembers } from "./definitions.js";
import { looksLikeScala3, withScala3Keywords } from "./dialect.js";
import { outline } from "./layout.js";
import { ScalaReading, shapesOf } from "./phrases.js";
import { keyword, nameOf, type Statement, split } from "./pieces.js";
import { tokenize } from "./tokens.js";

export function scalaParser(grammar: Grammar): (source: Source) => FileSyntax {
  const shapes = shapesOf(grammar);
  return (source) => {
    const tokens = tokenize(source.text);
    const readAs = (isScala3: boolean): FileSyntax => {
      const reading = new ScalaReading(source, shapes);
      const items = nest(isScala3 ? withScala3Keywords(tokens) : tokens);
      const packages = readPackages(reading, outline(items, isScala3), [], []);
      const members = unreportedErrors(reading, items).map((range) => reading.skip(range));
      if (members.length > 0) packages.push({ clauses: [], members });
      return { file: source.file, language: "scala", packages, unparsed: reading.unparsed.sort(compareLocations) };
    };
    const isScala3 = looksLikeScala3(tokens);
    const likely = readAs(isScala3);
    if (likely.unparsed.length === 0) return likely;
    const other = readAs(!isScala3);
    // Much of Scala 3 passes for Scala 2 with another meaning, so a sign of it yields only to a flawless reading.
    return lostLines(other) < (isScala3 ? 1 : lostLines(likely)) ? other : likely;
  };
}

/** The brackets with an error that lie in what the tree leaves out, such as an annotation or the bound of a type. */
function unreportedErrors(reading: ScalaReading, items: readonly Item[], around?: Item): Item[] {
  return items.flatMap((item) => {
    if (item.kind === "brackets") return unreportedErrors(reading, item.items, item);
    if (item.kind !== "error") return [];
    const { line } = reading.span(item);
    return reading.unparsed.findLast((span) => span.line <= line && line <= span.endLine) ? [] : [around ?? item];
  });
}

function lostLines({ unparsed }: FileSyntax): number {
  return unparsed.reduce((sum, { line, endLine }) => sum + endLine - line + 1, 0);
}

/** Each run starts with the imports that stand before it, since they are in scope there. */
function readPackages(
  reading: ScalaReading,
  statements: readonly Statement[],
  outerClauses: PackageSyntax["clauses"],
  outerImports: PackageSyntax["members"],
): PackageSyntax[] {
  const packages: PackageSyntax[] = [];
  let [clauses, imports] = [outerClauses, outerImports];
  let run: Statement[] = [];
  const endRun = (): void => {
    const members = readMembers(reading, run);
    if (members.some(({ kind }) => kind !== "import")) packages.push({ clauses, members: [...imports, ...members] });
    imports = [...imports, ...members.filter(({ kind }) => kind === "import")];
    run = [];
  };
  const readClause = (statement: Statement): PackageSyntax[] => {
    const pieces = statement.pieces.slice(1);
    if (keyword(pieces[0]) === "object") {
      const object = readClass(reading, { ...statement, pieces });
      return [{ clauses: [...clauses, [object.name]], members: [...imports, { ...object, name: "package" }] }];
    }
    const body = required(pieces.at(-1));
    const steps = split(body.kind === "block" ? pieces.slice(0, -1) : pieces, (piece) => keyword(piece) === ".");
    const inner = [...clauses, steps.map((step) => (step.length === 1 ? nameOf(step[0]) : unreadable()))];
    if (body.kind === "block") return reading.nested(1, () => readPackages(reading, body.statements, inner, imports));
    clauses = inner;
    return [];
  };
  for (const statement of statements) {
    if (keyword(statement.pieces[0]) !== "package") run.push(statement);
    else {
      endRun();
      const skipped = (): PackageSyntax[] => [{ clauses, members: [reading.skip(statement)] }];
      packages.push(...reading.attempt(() => readClause(statement), skipped));
    }
  }
  endRun();
  return packages.length > 0 ? packages : [{ clauses, members: imports }];
}
