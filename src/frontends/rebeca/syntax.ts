/** The syntax trees of models and of property files. */
import type { Location } from "../../support/location.js";

interface Spanned {
  readonly span: Location;
}

export interface Name extends Spanned {
  readonly name: string;
}

export interface TypeSyntax extends Name {
  readonly dimensions: readonly Expression[];
}

export type Expression = Spanned &
  (
    | { readonly kind: "number"; readonly value: number; readonly type: "int" | "float" | "double" | "char" }
    | { readonly kind: "literal"; readonly value: boolean | string | null }
    /** Also `self` and `super`. */
    | { readonly kind: "name"; readonly name: string }
    | { readonly kind: "member"; readonly object: Expression; readonly member: Name }
    | { readonly kind: "index"; readonly array: Expression; readonly index: Expression }
    | {
        readonly kind: "call";
        readonly receiver: Expression | undefined;
        readonly callee: Name;
        readonly operands: readonly Expression[];
        readonly after: Expression | undefined;
        readonly deadline: Expression | undefined;
      }
    | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
    | { readonly kind: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
    /** The operator is that of a compound assignment, as `+` is of `+=`. */
    | { readonly kind: "assign"; readonly operator: string; readonly target: Expression; readonly value: Expression }
    | { readonly kind: "step"; readonly operator: string; readonly target: Expression; readonly prefix: boolean }
    | { readonly kind: "conditional"; readonly test: Expression; readonly branches: readonly [Expression, Expression] }
    | { readonly kind: "choice"; readonly choices: readonly Expression[]; readonly texts: readonly string[] }
    | { readonly kind: "cast"; readonly type: TypeSyntax; readonly operand: Expression }
    | { readonly kind: "instanceof"; readonly type: TypeSyntax; readonly operand: Expression }
    | ({ readonly kind: "new" } & Instantiation)
    /** Only as the initial value of an array. */
    | { readonly kind: "items"; readonly items: readonly Expression[] }
  );

export type Call = Extract<Expression, { kind: "call" }>;

export interface Instantiation extends Spanned {
  readonly type: Name;
  readonly known: readonly Expression[];
  readonly operands: readonly Expression[];
}

export interface Declaration extends Name {
  readonly type: TypeSyntax;
  readonly value?: Expression;
}

export type Statement = Spanned &
  (
    | { readonly kind: "declare"; readonly variables: readonly Declaration[] }
    | { readonly kind: "expression"; readonly expression: Expression }
    | { readonly kind: "block"; readonly body: readonly Statement[] }
    | {
        readonly kind: "if";
        readonly test: Expression;
        readonly consequent: Statement;
        readonly alternative: Statement | undefined;
      }
    | {
        readonly kind: "loop";
        readonly start: readonly Statement[];
        readonly test: Expression | undefined;
        readonly update: readonly Expression[];
        readonly body: Statement;
      }
    | { readonly kind: "switch"; readonly subject: Expression; readonly cases: readonly Case[] }
    | { readonly kind: "return"; readonly value: Expression | undefined }
    | { readonly kind: "break" | "continue" }
  );

export interface Case extends Spanned {
  /** Nothing for the default. */
  readonly label: Expression | undefined;
  readonly body: Statement[];
}

export interface Annotation extends Name {
  readonly value: Expression | undefined;
}

export interface Member extends Name {
  readonly kind: "constructor" | "msgsrv" | "method";
  readonly annotations: readonly Annotation[];
  readonly result: TypeSyntax | undefined;
  readonly parameters: readonly Declaration[];
  /** Nothing if it is abstract. */
  readonly body: readonly Statement[] | undefined;
}

export interface ClassSyntax extends Name {
  readonly kind: "class" | "abstract class" | "interface";
  readonly parent: Name | undefined;
  readonly interfaces: readonly Name[];
  readonly queueSize: Expression | undefined;
  readonly known: Declaration[];
  readonly state: Declaration[];
  readonly members: Member[];
}

export interface Instance extends Instantiation, Name {
  readonly annotations: readonly Annotation[];
}

export interface ModelSyntax {
  readonly constants: readonly Declaration[];
  readonly classes: readonly ClassSyntax[];
  /** The word `main`. */
  readonly main: Location;
  readonly instances: readonly Instance[];
}

export interface Definition extends Name {
  readonly value: Expression;
}

export type PropertySyntax = Readonly<Record<"define" | "Assertion" | "LTL" | "TCTL", Definition[]>>;

/** Visits every expression in a piece of syntax, with those inside it. */
export function eachExpression(syntax: unknown, visit: (expression: Expression) => void): void {
  if (typeof syntax !== "object" || syntax === null) return;
  if ("kind" in syntax && EXPRESSIONS.has(String(syntax.kind))) visit(syntax as Expression);
  for (const [key, part] of Object.entries(syntax)) if (key !== "span") eachExpression(part, visit);
}

const EXPRESSIONS: ReadonlySet<string> = new Set<Expression["kind"]>([
  ...(["number", "literal", "name", "member", "index", "call", "unary", "binary"] as const),
  ...(["assign", "step", "conditional", "choice", "cast", "instanceof", "new", "items"] as const),
]);
