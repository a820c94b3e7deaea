/** What the text of a function says that it can do. */
import type { Atom, Variable } from "../../ir/ir.js";
import { atomsOf } from "../../ir/walk.js";
import type { Location } from "../../support/location.js";
import type { Value } from "./heap.js";
import { type Routine, walkWithin } from "./link.js";
import { Plain } from "./values.js";

/** They cover the closures that it makes, and not the functions that it calls. */
interface StaticEffects {
  readonly assigns: Set<Variable>;
  /** It sets a property, or calls a method that changes an array or a table. */
  mutates: boolean;
  /** Where it throws. */
  readonly throws: Location[];
  /** The constants that it compares anything with. */
  readonly compares: Set<string | undefined>;
  readonly imports: (readonly [specifier: string, name: string])[];
  /** The properties that it takes from its first argument, if it does nothing else with that. */
  takes: string[] | undefined;
}

const MUTATOR = /\.(push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear|assign)$/;
const cache = new WeakMap<Routine, StaticEffects>();

function textOf(atom: Atom | undefined): string | undefined {
  return atom?.kind === "literal" && "value" in atom.literal ? String(atom.literal.value) : undefined;
}

export function staticEffectsOf(routine: Routine): Readonly<StaticEffects> {
  const cached = cache.get(routine);
  if (cached) return cached;
  const [first] = routine.procedure.parameters;
  const found: StaticEffects = {
    assigns: new Set(),
    compares: new Set(),
    mutates: false,
    throws: [],
    imports: [],
    takes: first && [],
  };
  walkWithin(routine.procedure, (statement) => {
    const operands = atomsOf(statement);
    const operator = statement.kind === "let" && statement.operator.kind === "dynamic" ? statement.operator : undefined;
    const { name, label = "" } = operator ?? {};
    const [specifier, key] = [textOf(operands[0]), textOf(operands[1])];
    if (operands.some((atom) => atom.kind === "variable" && atom.variable === first)) {
      found.takes = name === "get" && key !== undefined && found.takes ? [...found.takes, key] : undefined;
    }
    if (statement.kind === "let" && statement.target && routine.captures.includes(statement.target))
      found.assigns.add(statement.target);
    if (name === "===" || name === "==") found.compares.add(specifier ?? key);
    found.mutates ||= name === "set" || name === "delete" || (name === "invoke" && MUTATOR.test(label));
    if (name === "throw" && statement.kind === "let") found.throws.push(statement.span);
    if ((name === "import" || name === "require") && specifier) found.imports.push([specifier, key ?? "*"]);
  });
  cache.set(routine, found);
  return found;
}

/** The parts of its arguments that a function can get at. Libraries pass much more than most functions take. */
export function takenBy(routine: Routine, args: readonly Value[]): Value[] {
  const { takes } = staticEffectsOf(routine);
  const { parameters, rest } = routine.procedure;
  const [first, ...others] = rest ? args : args.slice(0, parameters.length);
  const isSimple = takes && first instanceof Plain && first.data.prototype === undefined;
  return [...(isSimple ? takes.map((key) => first.data.properties.get(key)) : [first]), ...others];
}
