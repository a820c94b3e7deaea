/**
 * Whether some file of the run may change a field, by the texts alone. A name counts wherever it stands, whatever it
 * means there, so the answers may say too much.
 */

import type { Field } from "../../ir/jvm/members.js";
import { remember } from "../../support/collections.js";

/** The text on either side of a name. */
interface Mention {
  readonly before: string;
  readonly after: string;
}

const AROUND = 200;
const ASSIGNMENT = String.raw`(?:\s|/\*[^*]*\*/|//.*\n)*(?:(?:[-+*/%|&^:_]+|<<|>>>?)?=(?![=>])|\+\+|--)`;
const ASSIGNED = new RegExp(`^${ASSIGNMENT}`);
const STEPPED = /(\+\+|--)\s*[\w.]*$/;
const READER =
  /^\s*\.\s*(get|getOrElse|getOrDefault|contains\w*|size|length|isEmpty|nonEmpty|stream|for[eE]ach|map|filter|exists|indexOf|mkString|toList)\b/;
const INDEXED = new RegExp(String.raw`^\s*(?:\([^()]*\)|\[[^[\]]*\])(?!${ASSIGNMENT}|\s*[([])`);

/** All but the one that declares it. */
function mentionsOf(field: Field): Mention[] {
  const { project, file } = field.owner.around;
  const { name, span } = field.syntax;
  const word = new RegExp(`(?<![\\w$])${name.replace(/\W/g, "\\$&")}(?=_=|[^\\w$]|$)`, "g");
  const own = project.sources.get(file.path);
  const sources = field.has("private") && own ? [own] : [...project.sources.values()];
  return sources.flatMap(({ file: path, text }) => {
    const places = text.includes(name) ? Array.from(text.matchAll(word), ({ index }) => index) : [];
    const line = path === file.path ? text.split("\n", span.line - 1).join("\n").length : Number.POSITIVE_INFINITY;
    const declaration = places.find((index) => index >= line);
    return places
      .filter((index) => index !== declaration)
      .map((index) => ({
        before: text.slice(Math.max(0, index - AROUND), index),
        after: text.slice(index + name.length, index + name.length + AROUND),
      }));
  });
}

const [assigned, handedOut] = [new WeakMap<Field, boolean>(), new WeakMap<Field, boolean>()];

export function isAssigned(field: Field): boolean {
  return remember(assigned, field, () =>
    mentionsOf(field).some(({ before, after }) => ASSIGNED.test(after) || STEPPED.test(before)),
  );
}

/** Whether the collection or the atomic in it is used for anything but to read from. */
export function isHandedOut(field: Field): boolean {
  const isRead = ({ before, after }: Mention): boolean =>
    READER.test(after) ||
    (INDEXED.test(after) && !STEPPED.test(before)) ||
    (/\bfor\s*\([^()?]*(:|<-)\s*[\w.]*$/.test(before) && /^\s*\)/.test(after));
  return remember(handedOut, field, () => !mentionsOf(field).every(isRead));
}
