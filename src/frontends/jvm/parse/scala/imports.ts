import type { Import } from "../../../../ir/jvm/syntax.js";
import { required, unreadable } from "../reading.js";
import type { ScalaReading } from "./phrases.js";
import { isComma, keyword, nameOf, type Pieces, type Statement, split, word } from "./pieces.js";

/** An `export` is read as an import too. Importing givens counts as a wildcard. */
export function readImports(reading: ScalaReading, statement: Statement): Import[] {
  return split(statement.pieces.slice(1), isComma).map((clause) => {
    const steps = split(clause, (piece) => keyword(piece) === ".");
    const last = required(steps.pop());
    const selectors = last.length === 1 && last[0]?.kind === "(" ? last[0].items : [last];
    return {
      kind: "import",
      span: reading.span(statement),
      path: steps.map(([step, ...more]) =>
        more.length > 0 ? unreadable() : keyword(step) === "this" ? "this" : nameOf(step),
      ),
      names: selectors.filter((selector) => !isWildcard(selector)).map(renaming),
      isWildcard: selectors.some(isWildcard),
    };
  });
}

function isWildcard([first, ...more]: Pieces): boolean {
  return keyword(first) === "given" || (more.length === 0 && (keyword(first) === "_" || word(first) === "*"));
}

function renaming(selector: Pieces): Import["names"][number] {
  const [name, arrow, alias] = selector;
  if (selector.length === 1) return { name: nameOf(name), alias: nameOf(name) };
  if (selector.length !== 3 || (keyword(arrow) !== "=>" && word(arrow) !== "as")) unreadable();
  return { name: nameOf(name), alias: keyword(alias) === "_" ? "_" : nameOf(alias) };
}
