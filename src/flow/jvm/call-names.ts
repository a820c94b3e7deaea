/** A call starts where its receiver does, which in a chain of calls is lines above the name of its method. */

import type { JvmProject } from "../../ir/jvm/project.js";
import { unwind, walkSyntax } from "../../ir/jvm/walk.js";
import { remember } from "../../support/collections.js";
import { type Location, type RelatedLocation, spanKey } from "../../support/location.js";

/** By the place of a call, that of its method's name, if it is on another line. */
function namesOfCalls(project: JvmProject, file: string): Map<string, RelatedLocation> {
  const names = new Map<string, RelatedLocation>();
  for (const { syntax } of project.classesIn(file)) {
    walkSyntax(syntax, (node) => {
      const callee = node.kind === "apply" ? unwind(node).callee : undefined;
      if (callee?.kind !== "select" || callee.span.endLine === node.span.line)
        return node.kind !== "class" || node === syntax;
      const { name, span } = callee;
      const place = { ...span, line: span.endLine, column: Math.max(1, span.endColumn - name.length) };
      return names.set(spanKey(node.span), { ...place, message: `\`${name}\` is called here` });
    });
  }
  return names;
}

export function callNamesOf(project: JvmProject): (call: Location) => RelatedLocation | undefined {
  const files = new Map<string, Map<string, RelatedLocation>>();
  return (place) =>
    place.line === place.endLine
      ? undefined
      : remember(files, place.file, () => namesOfCalls(project, place.file)).get(spanKey(place));
}
