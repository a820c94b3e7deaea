import { remember } from "../../support/collections.js";
import { SourceError } from "../../support/errors.js";
import type { Location } from "../../support/location.js";
import type { Comment, Datum } from "./reader.js";

const DIRECTIVE = /actor-lint-bound[:=\s]+(\d+)(?!\w|\.\d)/;
/** A comment that is nothing but the directive and at most one word must be a right one. Others may be prose. */
const BARE = /^[;#|@\s]*actor-lint-bound\b[:=\s]*\S*[|#\s]*$/;

/**
 * Matches each `actor-lint-bound N` comment to its creates. After code, a comment belongs to that line; on a line of
 * its own, to the next line with code. It means the creates that start there, or else the first one inside a form
 * that starts or ends there.
 */
export function declaredBounds(data: readonly Datum[], comments: readonly Comment[]): Map<Location, number> {
  const bounds = new Map<Location, number>();
  const directives = comments.filter(({ text }) => DIRECTIVE.test(text) || BARE.test(text));
  const all = directives.length > 0 ? data.flatMap(flatten) : [];
  const byLine = new Map<number, Datum[]>();
  for (const datum of all) {
    for (const line of new Set([datum.span.line, datum.span.endLine])) remember(byLine, line, () => []).push(datum);
  }
  let next = 0;
  for (const { text, span } of directives) {
    const size = DIRECTIVE.exec(text)?.[1];
    if (!size) throw new SourceError("`actor-lint-bound` needs a whole number, as in `actor-lint-bound 3`", span);
    while ((all[next]?.span.line ?? Number.POSITIVE_INFINITY) <= span.line) next++;
    const line = byLine.has(span.line) ? span.line : (all[next]?.span.line ?? 0);
    const touching = byLine.get(line) ?? [];
    const starting = touching.filter((datum) => isCreate(datum) && datum.span.line === line);
    const ending = touching.filter((datum) => isCreate(datum) && datum.span.endLine === line);
    const inside = touching.flatMap(flatten).filter(isCreate);
    const creates = starting.length > 0 ? starting : [...ending, ...inside].slice(0, 1);
    if (creates.length === 0) throw new SourceError("this `actor-lint-bound` is not on or above a create", span);
    for (const create of creates) bounds.set(create.span, Number(size));
  }
  return bounds;
}

function flatten(datum: Datum): Datum[] {
  return datum.kind === "list" ? [datum, ...datum.items.flatMap(flatten)] : [datum];
}

function isCreate(datum: Datum): boolean {
  const head = datum.kind === "list" ? datum.items[0] : undefined;
  return head?.kind === "name" && (head.name === "create" || head.name === "a/create");
}
