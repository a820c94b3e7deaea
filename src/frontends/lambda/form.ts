import { SourceError } from "../../support/errors.js";
import type { Location } from "../../support/location.js";
import type { Datum } from "./reader.js";
import type { Scope } from "./scope.js";
import type { Binding, Expression, Lambda } from "./syntax.js";

/** What a special form needs from the expander to deal with its parts. */
export interface Expansion {
  /** `name` is the variable that the value is bound to, which names actors and procedures in reports. */
  expression(datum: Datum, scope: Scope, name?: string): Expression;
  /** Definitions and expressions, in a scope of their own. */
  body(data: readonly Datum[], scope: Scope, span: Location): Expression;
  lambda(formals: Datum, body: readonly Datum[], scope: Scope, span: Location): Lambda;
  /** A procedure of the standard library, whatever the program has bound to its name. */
  library(name: string, scope: Scope, span: Location): Expression;
  /** Builds a constant when the program starts, so that every use of it is the same object. */
  once(value: Expression, span: Location): Expression;
  /** Counts `levels` of nesting that a flat form such as `cond` expands to. */
  nested<T>(levels: number, span: Location, expand: () => T): T;
  /** The declared mailbox bound of the create at `span`. */
  boundAt(span: Location): number | undefined;
}

/** One use of a special form. */
export interface Form {
  /** What follows the keyword. */
  readonly parts: readonly Datum[];
  readonly span: Location;
  readonly scope: Scope;
  readonly name: string | undefined;
  readonly expand: Expansion;
  /** Refuses the form, or one part of it, and shows the right way to write it. */
  malformed(part?: Datum): never;
}

export interface SpecialForm {
  readonly usage: string;
  expand(form: Form): Expression;
}

export function itemsOf(form: Form, datum: Datum | undefined): readonly Datum[] {
  return datum?.kind === "list" && !datum.tail ? datum.items : form.malformed(datum);
}

export function nameOf(form: Form, datum: Datum | undefined): string {
  return datum?.kind === "name" ? datum.name : form.malformed(datum);
}

/** Whether `datum` is the keyword `name`, and not a variable that hides it. */
export function isKeyword(datum: Datum | undefined, name: string, scope: Scope): boolean {
  return datum?.kind === "name" && datum.name === name && !scope.lookup(name);
}

/** Declares a parameter or a `let` variable, of which one list may not have two of a name. */
export function declareOnce(scope: Scope, datum: Datum): Binding {
  if (datum.kind !== "name") throw new SourceError("expected the name of a variable", datum.span);
  if (scope.own(datum.name)) throw new SourceError(`\`${datum.name}\` is bound twice in this list`, datum.span);
  return scope.declare(datum.name);
}

export function expressions(form: Form, data: readonly Datum[]): Expression[] {
  return data.map((datum) => form.expand.expression(datum, form.scope));
}
