/** Selections, type arguments and chains of operators. */

import type { Argument, Expression } from "../../../../ir/jvm/syntax.js";
import type { Location } from "../../../../support/location.js";
import { type Node, namedChildren } from "../grammar.js";
import { type Range, required, unreadable } from "../reading.js";
import { operand, readArguments } from "./expressions.js";
import { associate, isAssignment, isRightAssociative } from "./operators.js";
import type { Phrase, ScalaReading, Unit } from "./phrases.js";
import { keyword, nameOf } from "./pieces.js";
import { readTypes } from "./types.js";

/** `target.name`, where the unit has the name and its type arguments. */
export function selection(reading: ScalaReading, target: Expression, unit: Unit, span: Location): Expression {
  const text = keyword(unit.pieces[0]);
  if (text === "this" || text === "super") {
    if (target.kind !== "name" && target.kind !== "select") unreadable();
    return withTypes(reading, { kind: text, span, qualifier: target.name }, unit);
  }
  return withTypes(
    reading,
    { kind: "select", span, target, name: text === "match" ? text : nameOf(unit.pieces[0]) },
    unit,
  );
}

/** Adds the type arguments that end the unit, if any do. */
export function withTypes(reading: ScalaReading, value: Expression, unit: Unit): Expression {
  const group = unit.pieces.at(-1);
  if (group?.kind !== "[" || keyword(unit.pieces[0]) === "new") return value;
  const types = readTypes(reading, group);
  const type = required(types[0]);
  const { endLine, endColumn } = reading.span(group);
  const span = { ...value.span, endLine, endColumn };
  const isNamed = unit.pieces[0]?.kind === "name";
  if (value.kind === "super") return { kind: "super", span, qualifier: required(type.path.at(-1)) };
  if (isNamed && value.kind === "name") {
    return value.name === "classOf" ? { kind: "class-of", span, type } : { ...value, span, types };
  }
  if (!isNamed || value.kind !== "select") return { kind: "select", span, target: value, name: "apply", types };
  if (value.name === "asInstanceOf") return { kind: "cast", span, value: value.target, type };
  if (value.name === "isInstanceOf")
    return { kind: "is", span, value: value.target, pattern: { kind: "type", span, type } };
  return { ...value, span, types };
}

/** The range includes any parentheses, which the value's own span does not. */
interface Operand extends Range {
  readonly value: Expression;
  /** What it is on the right of a method, if it is a list in parentheses. */
  readonly args?: readonly Argument[];
}

interface Operator {
  readonly text: string;
  readonly unit: Unit;
}

/** The grammar nests every chain to the left, so this flattens it and starts again. */
export function infixChain(phrase: Phrase, node: Node): Expression {
  const { reading } = phrase;
  const postfix = node.type === "postfix_expression" ? phrase.last(node) : undefined;
  const links: [Unit, Node][] = [];
  let first = postfix ? required(namedChildren(node)[0]) : node;
  while (first.type === "infix_expression") {
    const [left, operator, right] = namedChildren(first);
    links.push([phrase.first(required(operator)), required(right)]);
    first = required(left);
  }
  const chain = reading.nested(links.length, () => {
    let operands: Operand[] = [{ ...phrase.range(first), value: operand(phrase, first) }];
    let operators: Operator[] = [];
    const joined = (): Operand =>
      associate(operands, operators, (left, operator, right) => join(reading, left, operator, right));
    for (const [unit, right] of links.reverse()) {
      if (keyword(unit.pieces[0]) === "match") {
        operands = [matched(phrase, joined(), right)];
        operators = [];
      } else {
        const text = nameOf(unit.pieces[0]);
        operators.push({ text, unit });
        operands.push(rightOperand(phrase, text, right));
      }
    }
    return joined();
  });
  if (!postfix) return chain.value;
  const { value } = chain;
  const span = reading.span(chain, postfix);
  if (keyword(postfix.pieces[0]) !== "_") {
    nameOf(postfix.pieces[0]);
    return selection(reading, value, postfix, span);
  }
  if (value.kind === "select") return { kind: "reference", span, target: value.target, name: value.name };
  // In `f(a) _` the call already lacks a list of arguments, which says as much.
  return value.kind === "name" ? { kind: "reference", span, name: value.name } : value;
}

function matched(phrase: Phrase, subject: Operand, node: Node): Operand {
  const range = { start: subject.start, end: phrase.range(node).end };
  const match = (right: Expression): Expression => {
    if (right.kind === "select") return { ...right, target: match(right.target) };
    if (right.kind === "apply") return { ...right, callee: match(right.callee) };
    if (right.kind !== "cases") unreadable();
    return { kind: "match", span: phrase.reading.span(range), value: subject.value, cases: right.cases };
  };
  return { ...range, value: match(operand(phrase, node)) };
}

function rightOperand(phrase: Phrase, operator: string, node: Node): Operand {
  const range = phrase.range(node);
  const { start, end } = range;
  const list = phrase.piece(node);
  if (
    node.type !== "parenthesized_expression" ||
    list.kind !== "(" ||
    list.end !== end ||
    isRightAssociative(operator)
  ) {
    return { start, end, value: operand(phrase, node) };
  }
  const span = phrase.reading.span(range);
  const args = readArguments(phrase.reading, list);
  const items = args.map(({ name, value }): Expression => {
    return name === undefined ? value : { kind: "assign", span, target: { kind: "name", span, name }, value };
  });
  if (items.length > 1) return { start, end, args, value: { kind: "tuple", span, items } };
  // `actor ! ()` sends the unit value.
  return items[0]
    ? { start, end, args, value: items[0] }
    : { start, end, value: { kind: "constant", span, constant: { type: "unit" } } };
}

function join(reading: ScalaReading, left: Operand, { text, unit }: Operator, right: Operand): Operand {
  const span = reading.span(left, right);
  const [{ start }, { end }] = [left, right];
  if (text === "&&" || text === "||") {
    return { start, end, value: { kind: "binary", span, operator: text, left: left.value, right: right.value } };
  }
  if (isAssignment(text)) {
    return {
      start,
      end,
      value: {
        kind: "assign",
        span,
        target: left.value,
        operator: text.slice(0, -1),
        value: right.value,
        ...((right.args?.length ?? 0) > 1 && { isList: true }),
      },
    };
  }
  const [callee, args] = isRightAssociative(text)
    ? [selection(reading, right.value, unit, reading.span(unit, right)), [{ value: left.value }]]
    : [selection(reading, left.value, unit, reading.span(left, unit)), right.args ?? [{ value: right.value }]];
  return { start, end, value: { kind: "apply", span, callee, args, isInfix: true } };
}
