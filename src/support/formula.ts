/** Linear temporal logic over numbered atoms. Nothing in this folder knows of actors or of a source language. */
export type Formula =
  | { readonly kind: "atom"; readonly atom: number }
  | { readonly kind: "not" | "next" | "always" | "eventually"; readonly operand: Formula }
  /** A weak until also holds if its left side holds for ever. */
  | { readonly kind: "and" | "or" | "until" | "weak-until"; readonly left: Formula; readonly right: Formula };

/** If the formula only says that some atoms always hold, those atoms. One state can then show that it is violated. */
export function invariantsOf(formula: Formula, always = false): number[] | undefined {
  if (formula.kind === "atom") return always ? [formula.atom] : undefined;
  if (formula.kind === "always") return invariantsOf(formula.operand, true);
  if (formula.kind !== "and") return undefined;
  const [left, right] = [invariantsOf(formula.left, always), invariantsOf(formula.right, always)];
  return left && right && [...left, ...right];
}

export function atomsOf(formula: Formula): number[] {
  if (formula.kind === "atom") return [formula.atom];
  return "operand" in formula ? atomsOf(formula.operand) : [...atomsOf(formula.left), ...atomsOf(formula.right)];
}

/** An endless run that has `length` different positions, and goes from the last back to `loop`. */
export interface Lasso {
  readonly length: number;
  readonly loop: number;
  holds(atom: number, position: number): boolean;
}

/** Whether the formula holds of the run. This is the definition, and uses no automaton. */
export function holdsOn(formula: Formula, lasso: Lasso): boolean {
  const { length, loop } = lasso;
  const after = (position: number): number => (position + 1 < length ? position + 1 : loop);
  const everywhere = (value: boolean): boolean[] => new Array<boolean>(length).fill(value);
  // Two passes from the end reach the fixed point: the first settles the start of the loop.
  const until = (left: boolean[], right: boolean[], weak: boolean): boolean[] => {
    const values = everywhere(weak);
    for (let pass = 0; pass < 2; pass++) {
      for (let at = length - 1; at >= 0; at--)
        values[at] = right[at] === true || (left[at] === true && values[after(at)] === true);
    }
    return values;
  };
  const truth = (part: Formula): boolean[] => {
    switch (part.kind) {
      case "atom":
        return Array.from({ length }, (_, position) => lasso.holds(part.atom, position));
      case "not":
        return truth(part.operand).map((value) => !value);
      case "next":
        return truth(part.operand).map((_, position, values) => values[after(position)] === true);
      case "always":
        return until(truth(part.operand), everywhere(false), true);
      case "eventually":
        return until(everywhere(true), truth(part.operand), false);
      case "until":
      case "weak-until":
        return until(truth(part.left), truth(part.right), part.kind === "weak-until");
      case "and":
      case "or": {
        const right = truth(part.right);
        return truth(part.left).map(
          (left, at) => (part.kind === "and" ? left && right[at] : left || right[at]) === true,
        );
      }
    }
  };
  return truth(formula)[0] === true;
}
