/** The members of Scala and Java classes as text, in A-normal form. */

import type { DynamicOperator } from "../dynamic.js";
import type { Literal, Program } from "../ir.js";
import { printProgram } from "../print.js";
import type { Feature } from "./members.js";
import { CONSTRUCTOR } from "./members.js";
import type { Operation, Signature } from "./operations.js";
import type { JvmType } from "./types.js";

export function printMember({ owner, name, kind }: Feature, program: Program): string {
  const holder = owner ? `${owner.isObject ? "object" : owner.syntax.form} ${owner.qualified}` : "";
  const title = name === CONSTRUCTOR ? "constructor" : `${kind} ${name}`;
  return printProgram({ ...program, name: `${title} of ${holder}` }, { literal: printLiteral, host: printHost });
}

/** A `real` is an `Int`, and an `integer` a `Long`. The other numbers are made by operations. */
function printLiteral(literal: Literal): string {
  if (!("value" in literal)) return literal.kind === "empty" ? "null" : "()";
  const { value } = literal;
  return typeof value === "string" ? JSON.stringify(value) : typeof value === "bigint" ? `${value}L` : String(value);
}

function printType({ of, args, parts }: JvmType): string {
  if (parts.union) return parts.union.map(printType).join(" | ");
  const name = parts.variable ?? (of.isObject ? `${of.name}.type` : of.name);
  return args.length > 0 ? `${name}[${args.map(printType).join(", ")}]` : name;
}

/** The lists as they are written, and then the values among which implicit arguments are looked for. */
function printArguments({ lists, names, spread, types = [] }: Signature, operands: readonly string[]): string {
  const rest = operands.map(
    (one, index) => `${names?.[index] ? `${names[index]} = ` : ""}${index === spread ? "..." : ""}${one}`,
  );
  const written = lists.map((count) => `(${rest.splice(0, count).join(", ")})`).join("");
  const typed = types.length > 0 ? `[${types.map(printType).join(", ")}]` : "";
  return `${typed}${written}${rest.length > 0 ? ` with implicits from ${rest.join(", ")}` : ""}`;
}

function printHost(operator: DynamicOperator, operands: readonly string[]): string {
  const operation = operator.operation as Operation;
  const [first = "", ...others] = operands;
  const all = operands.join(", ");
  switch (operation.name) {
    case "call": {
      const { method, signature, at, after } = operation;
      const start = at ? ` as in ${at.name}` : after ? ` as above ${after.name}` : "";
      return `call ${first}.${method}${printArguments(signature, others)}${start}`;
    }
    case "call-local":
      return `call ${first}${printArguments(operation.signature, others)}`;
    case "call-reference":
      return operation.isUnbound
        ? `call ${operation.method} on the first of ${others[0]}, with the rest`
        : `call ${first}.${operation.method}(...${others[0]})`;
    case "allocate": {
      const captured = operation.captures.map((name, index) => `${name} = ${others[index]}`).join(", ");
      return `allocate ${printType(operation.type)}${operation.type.of.outer ? ` inside ${first}` : ""}${captured && ` capturing ${captured}`}`;
    }
    case "initialize":
      return `initialize ${first} as ${operation.type.name}${printArguments(operation.signature, others)}`;
    case "get":
    case "set": {
      const place = `${first}.${typeof operation.field === "string" ? operation.field : operation.field.name}`;
      return operation.name === "get" ? `get ${place}` : `set ${place} := ${others[0]}`;
    }
    case "injected":
      return `injected ${operation.field.name} in place of ${first}`;
    case "object":
      return `object ${operation.object.qualified}`;
    case "external":
      return `external ${operation.path}`;
    case "outer":
      return `the ${operation.type.name} around ${first}`;
    case "is":
      return `${first} is ${printType(operation.type)}`;
    case "is-case":
      return `${first} is the constant ${operation.constant}`;
    case "coerce":
    case "cast":
    case "unbox":
      return `${operation.name} ${first} to ${printType(operation.type)}`;
    case "discards":
      return `note that ${first} is declared as ${printType(operation.type)}`;
    case "class-of":
      return `class of ${printType(operation.type)}`;
    case "zero":
      return `zero of ${printType(operation.type)}`;
    case "constant": {
      const { constant } = operation;
      const value = "value" in constant ? constant.value : "";
      return `${constant.type} ${typeof value === "string" ? JSON.stringify(value) : value}`;
    }
    case "operator":
      return others.length > 0
        ? `${first} ${operation.operator} ${others[0]}`
        : `${operation.operator.replace("unary_", "")}${first}`;
    case "text":
      return `concatenate(${all})`;
    case "interpolate":
      return `format(${all})`;
    case "array":
      return `array of ${printType(operation.type)} with sizes (${all})`;
    case "array-of":
      return `array of ${printType(operation.type)} with items (${all})`;
    case "force":
      return `force ${first}`;
    case "items":
      return `items of ${first}`;
    case "grows":
      return `${first} has a method +=`;
    case "throwing":
      return `note that ${first} is thrown`;
    case "no-match":
      return `no case matches ${first}`;
    case "matching":
      return `note that ${first} is matched`;
    case "catch-all":
      return `note that the catch-all takes ${first}`;
    case "unparsed":
      return `unparsed(${all})`;
    case "native":
      return `native ${operation.primitive}(${all})`;
  }
}
