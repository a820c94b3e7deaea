/** `Behaviors.stopped` and an FSM's `goto` only say what comes next. As a statement that is not the last, they do nothing. */

import type { JvmClass } from "../../ir/jvm/classes.js";
import type { Expression } from "../../ir/jvm/syntax.js";
import { type Node, pathOf, unwind, walkSyntax } from "../../ir/jvm/walk.js";
import { type Alarm, createAlarm } from "../../model/alarms.js";

/** The expressions whose value is that of the node. */
function resultsOf(node: Node | undefined): Expression[] {
  if (node?.kind === "if") return [...resultsOf(node.consequent), ...resultsOf(node.alternative)];
  if (node?.kind === "match") return node.cases.flatMap(({ body }) => resultsOf(body));
  if (node?.kind === "block") return resultsOf(node.members.at(-1));
  return node?.kind === "apply" || node?.kind === "select" ? [node] : [];
}

function actionOf(node: Expression, type: JvmClass): string | undefined {
  const { callee } = unwind(node);
  if (callee.kind === "select" && /^(using|replying|forMax)$/.test(callee.name))
    return callee.target.kind === "apply" || callee.target.kind === "name" ? actionOf(callee.target, type) : undefined;
  const path = pathOf(callee) ?? [];
  const term =
    path.length > 0 ? (path.length > 1 ? type.scope.path(path) : type.scope.term(path[0] ?? "", true)) : undefined;
  const owner = term?.kind === "member" ? term.owner.features(term.name)[0]?.owner : undefined;
  const name = path.at(-1) ?? "";
  const isAction =
    owner?.name === "Behaviors"
      ? name === "stopped"
      : /FSM$/.test(owner?.name ?? "") && /^(goto|goTo|stop)$/.test(name);
  return isAction && owner?.isLibrary ? path.join(".") : undefined;
}

export function findIgnoredActions(classes: readonly JvmClass[]): Alarm[] {
  const alarms = new Map<Expression, Alarm>();
  for (const type of classes) {
    walkSyntax(type.syntax, (node) => {
      if (node.kind === "class" && node !== type.syntax) return false;
      const statements = node.kind === "block" ? node.members.slice(0, type.isJava ? undefined : -1) : [];
      for (const result of statements.flatMap(resultsOf)) {
        const name = actionOf(result, type);
        if (name)
          alarms.set(
            result,
            createAlarm({ kind: "dropped-action", cause: "unused-behavior", location: result.span, name }),
          );
      }
      return true;
    });
  }
  return [...alarms.values()];
}
