/** The code of a file, member by member. */

import type { DynamicOperator } from "../../ir/dynamic.js";
import type { JvmClass } from "../../ir/jvm/classes.js";
import type { Feature } from "../../ir/jvm/members.js";
import type { Operation } from "../../ir/jvm/operations.js";
import type { JvmProject } from "../../ir/jvm/project.js";
import { walk } from "../../ir/walk.js";
import { compareLocations } from "../../support/location.js";
import { isLazy } from "./lazy-objects.js";

/** Any other field gets its value in a constructor. */
function hasCode(feature: Feature): boolean {
  if (feature.kind === "method") return !feature.isAbstract;
  return feature.syntax.value !== undefined && (feature.has("lazy") || isLazy(feature.owner));
}

function classMadeBy({ operation }: DynamicOperator): JvmClass | undefined {
  const own = operation as Operation | undefined;
  return own?.name === "allocate" ? own.type.of : own?.name === "object" ? own.object : undefined;
}

/** Lowers them all. The classes of blocks come to exist only by that, so they are found in the code that uses them. */
export function membersIn(project: JvmProject, file: string): Feature[] {
  const classes = new Set(project.classesIn(file));
  const members: Feature[] = [];
  for (const type of classes) {
    const hasStatics = type.isJava && type.companion.members.length > 0;
    for (const other of [...type.lineage, type.companionOf, hasStatics ? type.companion : undefined])
      if (other?.around.file.path === file) classes.add(other);
    // A companion that the source does not write has no code.
    const isImplied = type.isObject && type.members.length === 0 && type.companionOf?.syntax.span === type.syntax.span;
    for (const member of isImplied
      ? []
      : [...[...type.methods.values()].flat(), ...type.fields.values()].filter(hasCode)) {
      members.push(member);
      for (const { body } of project.lower(member).procedures)
        walk(body, (statement) => {
          const made =
            statement.kind === "let" && statement.operator.kind === "dynamic" && classMadeBy(statement.operator);
          if (made && made.around.file.path === file) classes.add(made);
        });
    }
  }
  return members.sort((a, b) => compareLocations(a.syntax.span, b.syntax.span));
}
