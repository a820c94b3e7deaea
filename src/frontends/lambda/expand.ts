import { SourceError } from "../../support/errors.js";
import type { Location } from "../../support/location.js";
import { suggest } from "../../support/words.js";
import { ACTOR_FORMS, SELF } from "./actor-forms.js";
import { BINDING_FORMS } from "./binding-forms.js";
import { builtinCall, builtinNames, builtinTakes, builtinValue } from "./builtins.js";
import { CONTROL_FORMS } from "./control-forms.js";
import { declareOnce, type Expansion, isKeyword } from "./form.js";
import { libraryDefinition, libraryNames } from "./library.js";
import { QUOTATION_FORMS, quote } from "./quotation.js";
import { type Datum, expressionCounter, MAX_NESTING } from "./reader.js";
import { Scope } from "./scope.js";
import { constant, type Expression, type Lambda, operation, type Step, sequence, VOID } from "./syntax.js";

const SPECIAL_FORMS = new Map(
  Object.entries({ ...BINDING_FORMS, ...CONTROL_FORMS, ...QUOTATION_FORMS, ...ACTOR_FORMS }),
);

/** Scheme that λα leaves out, so that its use is not mistaken for a misspelling. */
const UNSUPPORTED = new Set(
  `define-syntax let-syntax letrec-syntax define-record-type define-values let-values let*-values values
   call-with-values call/cc call-with-current-continuation dynamic-wind delay force parameterize guard
   with-exception-handler case-lambda eval import require load`.split(/\s+/),
);

type ListDatum = Extract<Datum, { kind: "list" }>;

/** Expands a whole file to the core language, and resolves its names. */
export function expandProgram(data: readonly Datum[], span: Location, boundAt: Expansion["boundAt"]): Expression {
  const expander = new Expander(boundAt);
  const program = expander.body(data, new Scope(), span);
  return sequence(expander.constants, program, span);
}

class Expander implements Expansion {
  readonly constants: Step[] = [];
  /** Each use of the library is a copy of it, so a program can grow a great deal here. */
  private readonly tally = expressionCounter();
  private depth = 0;

  constructor(readonly boundAt: Expansion["boundAt"]) {}

  nested<T>(levels: number, span: Location, expand: () => T): T {
    this.depth += levels;
    if (this.depth > MAX_NESTING) throw new SourceError(`the code is nested more than ${MAX_NESTING} deep`, span);
    const result = expand();
    this.depth -= levels;
    return result;
  }

  once(value: Expression, span: Location): Expression {
    if (value.kind === "literal") return value;
    const binding = { name: "constant", assigned: false };
    this.constants.push({ binding, value });
    return { kind: "reference", binding, span };
  }

  expression(datum: Datum, scope: Scope, name?: string): Expression {
    const { span } = datum;
    this.tally(span);
    switch (datum.kind) {
      case "literal":
        return constant(datum.literal);
      case "name":
        return this.reference(datum.name, scope, span);
      case "vector":
        return this.once(
          quote({ parts: [], span, scope, name, expand: this, malformed: refuse("#(datum ...)", span) }, datum),
          span,
        );
      case "list":
        return this.nested(1, span, () => this.compound(datum, scope, name));
    }
  }

  body(data: readonly Datum[], outer: Scope, span: Location): Expression {
    const scope = new Scope(outer);
    const items = splice(data, scope).map((datum) => ({ datum, definition: definitionOf(datum, outer) }));
    // A second definition of a name assigns it, as at the top level of Scheme.
    const declared = items.map(({ definition }) => {
      if (!definition) return undefined;
      const earlier = scope.own(definition.name);
      if (earlier) earlier.assigned = true;
      return { ...definition, first: !earlier, binding: earlier ?? scope.declare(definition.name) };
    });
    const steps = items.map(({ datum }, index): Step => {
      const definition = declared[index];
      if (!definition) return { value: this.expression(datum, scope) };
      const { name, first, binding, formals, parts } = definition;
      const value = this.nested(1, datum.span, (): Expression => {
        const standard = outer.isLibraryRoot ? name : undefined;
        if (formals) return { ...this.lambda(formals, parts, scope, datum.span), standard };
        return parts[0] ? this.expression(parts[0], scope, name) : VOID;
      });
      return first ? { binding, value } : { value: { kind: "assign", binding, value, span: datum.span } };
    });
    const result = declared.at(-1) ? undefined : steps.pop();
    return sequence(steps, result?.value ?? VOID, span, declared.some(Boolean));
  }

  lambda(formals: Datum, body: readonly Datum[], outer: Scope, span: Location): Lambda {
    const scope = new Scope(outer);
    const parameters = formals.kind === "list" ? formals.items.map((formal) => declareOnce(scope, formal)) : [];
    const tail = formals.kind === "list" ? formals.tail : formals;
    if (!tail) return { kind: "lambda", parameters, body: this.body(body, scope, span), span };
    const rest = { name: undefined, assigned: false };
    const convert = this.library("%arguments->list", scope, span);
    const value = operation({ kind: "call" }, [convert, { kind: "reference", binding: rest, span }], span);
    const steps = [{ binding: declareOnce(scope, tail), value }];
    return { kind: "lambda", parameters, rest, body: sequence(steps, this.body(body, scope, span), span), span };
  }

  /**
   * Each use gets its own copy, with the span of the use. A fault inside it is then reported in the user's code, and
   * values of unrelated calls are never joined.
   */
  library(name: string, user: Scope, span: Location): Expression {
    const scope = new Scope(undefined, user.library ?? name);
    const definition = libraryDefinition(name, span);
    if (!definition) throw new Error(`the library lacks ${name}`);
    return this.body([definition, { kind: "name", name, span }], scope, span);
  }

  private compound(datum: ListDatum, scope: Scope, name: string | undefined): Expression {
    const { span } = datum;
    const [head, ...parts] = datum.items;
    if (!head) throw new SourceError("`()` is not an expression; the empty list is written '()", span);
    if (datum.tail) throw new SourceError("a call cannot have a dot", datum.tail.span);
    const keyword = head.kind === "name" && !scope.lookup(head.name) ? head.name : undefined;
    const special = keyword === undefined ? undefined : SPECIAL_FORMS.get(keyword);
    if (special)
      return special.expand({ parts, span, scope, name, expand: this, malformed: refuse(special.usage, span) });
    if (keyword === "define") throw new SourceError("a definition cannot stand where a value is expected", span);

    const operands = (): Expression[] => parts.map((part) => this.expression(part, scope));
    // The library knows the optional arguments that a builtin of the same name lacks.
    const inPlace =
      keyword !== undefined && (builtinTakes(keyword, scope, parts.length) || !libraryNames().includes(keyword));
    const builtin = inPlace ? builtinCall(keyword, scope) : undefined;
    if (builtin) return builtin(operands(), span);
    const callee =
      keyword === undefined ? this.expression(head, scope) : this.reference(keyword, scope, head.span, span);
    return operation({ kind: "call" }, [callee, ...operands()], span);
  }

  /** `use` is the call that the name is the head of, or else the name itself. */
  private reference(name: string, scope: Scope, span: Location, use = span): Expression {
    const isSelf = name === "self" || name === "a/self";
    const binding = scope.lookup(name) ?? (isSelf ? scope.lookup(SELF) : undefined);
    if (binding) return { kind: "reference", binding, span };
    if (isSelf) return operation({ kind: "self" }, [], span);
    const visible = !name.startsWith("%") || scope.library !== undefined;
    if (visible && libraryNames().includes(name)) return this.library(name, scope, use);
    const value = builtinValue(name, scope, use);
    if (value) return value;
    if (SPECIAL_FORMS.has(name) || name === "define")
      throw new SourceError(`\`${name}\` is a keyword, not a value`, span);
    if (UNSUPPORTED.has(name)) throw new SourceError(`\`${name}\` is outside the Scheme that actor-lint reads`, span);
    const known = [...scope.names(), ...SPECIAL_FORMS.keys(), "define", ...builtinNames(), ...libraryNames()];
    const spellable = known.filter((candidate) => !candidate.startsWith("%") && candidate !== SELF);
    throw new SourceError(`\`${name}\` is not defined${suggest(name, spellable)}`, span);
  }
}

function refuse(usage: string, span: Location): (part?: Datum) => never {
  return (part) => {
    throw new SourceError(`malformed form; expected ${usage}`, part?.span ?? span);
  };
}

/** A `begin` among definitions adds its parts to them. */
function splice(data: readonly Datum[], scope: Scope): Datum[] {
  return data.flatMap((datum) =>
    datum.kind === "list" && !datum.tail && isKeyword(datum.items[0], "begin", scope)
      ? splice(datum.items.slice(1), scope)
      : [datum],
  );
}

function definitionOf(datum: Datum, scope: Scope): { name: string; formals?: Datum; parts: Datum[] } | undefined {
  if (datum.kind !== "list" || !isKeyword(datum.items[0], "define", scope)) return undefined;
  const [, target, ...parts] = datum.items;
  if (!datum.tail && target?.kind === "name" && parts.length <= 1) return { name: target.name, parts };
  if (!datum.tail && target?.kind === "list" && target.items[0]?.kind === "name" && parts.length > 0) {
    return { name: target.items[0].name, formals: { ...target, items: target.items.slice(1) }, parts };
  }
  return refuse("(define name value) or (define (name parameter ...) body ...)", datum.span)();
}
