import { type Binding, type Expression, type Sequence, traverse } from "./syntax.js";

export interface DefinitionPlan {
  /** Procedures and behaviors that need no variable: each use mentions their code. */
  readonly known: Set<Binding>;
  /**
   * Bindings that something captures or reads before they have their value, and that therefore need a cell. `checked`
   * says that code may run in between, so that a read has to test the cell.
   */
  readonly early: Map<Binding, { readonly checked: boolean }>;
}

/** Decides how each binding of a sequence is held. Most need neither a cell nor a test, even when they are recursive. */
export function planDefinitions({ steps, recursive }: Sequence): DefinitionPlan {
  const positions = new Map<Binding, number>();
  const known = new Set<Binding>();
  steps.forEach(({ binding, value }, position) => {
    if (!binding) return;
    positions.set(binding, position);
    if (!binding.assigned && (value.kind === "lambda" || value.kind === "behavior")) known.add(binding);
  });
  const early: DefinitionPlan["early"] = new Map();
  if (!recursive) return { known, early };

  const firstCapture = new Map<Binding, number>();
  const followed = new Set<Binding>();
  steps.forEach((step, position) => {
    if (step.binding && known.has(step.binding)) return;
    const pending = [step.value];
    for (let value = pending.pop(); value; value = pending.pop()) {
      for (const binding of mentions(value, true)) {
        const defined = positions.get(binding);
        if (defined === undefined) continue;
        if (defined >= position) {
          known.delete(binding);
          if (!firstCapture.has(binding)) firstCapture.set(binding, position);
        } else if (known.has(binding) && !followed.has(binding)) {
          followed.add(binding);
          pending.push(...steps.slice(defined, defined + 1).map((earlier) => earlier.value));
        }
      }
    }
  });
  for (const [binding, captured] of firstCapture) {
    const between = steps.slice(captured, (positions.get(binding) ?? 0) + 1);
    const checked = between.some(({ value }) => runsCode(value) || mentions(value, false).has(binding));
    early.set(binding, { checked });
  }
  return { known, early };
}

function isCode(expression: Expression): boolean {
  return expression.kind === "lambda" || expression.kind === "behavior";
}

function mentions(expression: Expression, insideCode: boolean): Set<Binding> {
  const found = new Set<Binding>();
  traverse(expression, (part) => {
    if (part.kind === "reference" || part.kind === "assign") found.add(part.binding);
    return insideCode || !isCode(part);
  });
  return found;
}

/** Whether evaluating it can run a closure, or hand one to another actor. */
function runsCode(expression: Expression): boolean {
  let runs = false;
  traverse(expression, (part) => {
    runs ||=
      part.kind === "assign" || (part.kind === "operation" && ["call", "send", "set"].includes(part.operator.kind));
    return !runs && !isCode(part);
  });
  return runs;
}
