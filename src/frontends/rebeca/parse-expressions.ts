import { PROBABILISTIC, refusal } from "./dialects.js";
import type { Annotation, Expression, Instantiation, Name, TypeSyntax } from "./syntax.js";
import type { Token, Tokens } from "./tokens.js";

/** From the loosest to the tightest. Only property files use the first. */
const LEVELS = ["->", "||", "&&", "|", "^", "&", "== !=", "< <= > >= instanceof", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(" ").map((operator) => [operator, index])));
const ASSIGNMENT = /^(|[-+*/%&|^]|<<|>>)=$/;
const PRIMITIVES = new Set(["boolean", "byte", "short", "int", "float", "double", "char"]);
const ESCAPES: Readonly<Record<string, string>> = { b: "\b", t: "\t", n: "\n", f: "\f", r: "\r" };

export function parseAnnotations(tokens: Tokens): Annotation[] {
  const annotations: Annotation[] = [];
  while (tokens.takes("@")) {
    const name = tokens.name("the name of an annotation");
    const [value] = tokens.takes("(") ? parseOperands(tokens) : [];
    annotations.push({ ...name, value });
  }
  return annotations;
}

export function parseType(tokens: Tokens): TypeSyntax {
  const name = tokens.name("a type");
  // The one generic type is the list of all rebecs, so its argument says nothing.
  if (tokens.takes("<")) tokens.list(">", () => tokens.name("a type"));
  const dimensions: Expression[] = [];
  while (tokens.takes("[")) {
    if (tokens.sees("]")) tokens.fail("an array needs its length in its type, as in `int[4]`");
    dimensions.push(tokens.nested(() => parseExpression(tokens), 20 * dimensions.length));
    tokens.expect("]");
  }
  return { ...name, dimensions };
}

/** What follows the name of a new rebec or of its class: `(known rebecs):(arguments)`. */
export function parseInstantiation(tokens: Tokens, type: Name): Omit<Instantiation, "span"> {
  tokens.expect("(", "and the known rebecs");
  const known = parseOperands(tokens);
  tokens.expect(":", "and the arguments of the constructor");
  tokens.expect("(");
  return { type, known, operands: parseOperands(tokens) };
}

export function parseInitializer(tokens: Tokens): Expression {
  const first = tokens.peek();
  if (!tokens.takes("{")) return parseExpression(tokens);
  const items = tokens.nested(() => tokens.list("}", () => parseInitializer(tokens)), 2);
  return { kind: "items", items, span: tokens.since(first) };
}

export function parseExpression(tokens: Tokens): Expression {
  return tokens.nested(() => {
    const first = tokens.peek();
    const left = parseBinary(tokens, 0);
    if (tokens.takes("?")) {
      const consequent = parseExpression(tokens);
      tokens.expect(":");
      const branches = [consequent, parseExpression(tokens)] as const;
      return { kind: "conditional", test: left, branches, span: tokens.since(first) };
    }
    const operator = ASSIGNMENT.exec(tokens.peek().text)?.[1];
    if (operator === undefined) return left;
    tokens.next();
    return { kind: "assign", operator, target: left, value: parseExpression(tokens), span: tokens.since(first) };
  }, 2);
}

function parseOperands(tokens: Tokens): Expression[] {
  return tokens.list(")", () => {
    parseAnnotations(tokens);
    return parseExpression(tokens);
  });
}

function parseBinary(tokens: Tokens, least: number): Expression {
  const first = tokens.peek();
  let left = parseUnary(tokens);
  for (let length = 1; ; length++) {
    const operator = tokens.peek().text;
    const level = PRECEDENCE.get(operator) ?? -1;
    if (level < least) return left;
    tokens.next();
    if (operator === "instanceof")
      left = {
        kind: "instanceof",
        operand: left,
        type: { ...tokens.name("a class"), dimensions: [] },
        span: tokens.since(first),
      };
    else {
      const right = tokens.nested(() => parseBinary(tokens, operator === "->" ? level : level + 1), length);
      left = { kind: "binary", operator, left, right, span: tokens.since(first) };
    }
  }
}

function parseUnary(tokens: Tokens): Expression {
  const first = tokens.peek();
  const { text } = first;
  const inner = (): Expression => tokens.nested(() => parseUnary(tokens));
  if (["+", "-", "!", "~"].includes(text) && tokens.takes(text))
    return { kind: "unary", operator: text, operand: inner(), span: tokens.since(first) };
  if (tokens.takes("++") || tokens.takes("--"))
    return { kind: "step", operator: text.slice(1), target: inner(), prefix: true, span: tokens.since(first) };
  if (!seesCast(tokens)) return parsePostfix(tokens);
  tokens.next();
  const type = parseType(tokens);
  tokens.expect(")");
  return { kind: "cast", type, operand: inner(), span: tokens.since(first) };
}

function seesCast(tokens: Tokens): boolean {
  if (!tokens.sees("(") || !tokens.seesName(1) || tokens.peek(2).text !== ")") return false;
  const { kind, text } = tokens.peek(3);
  return (
    PRIMITIVES.has(tokens.peek(1).text) ||
    text === "(" ||
    (kind !== "symbol" && kind !== "end" && text !== "instanceof")
  );
}

function parsePostfix(tokens: Tokens): Expression {
  const first = tokens.peek();
  let value = parsePrimary(tokens);
  for (let length = 1; ; length++) {
    const { text } = tokens.peek();
    if (tokens.takes(".")) {
      const member = tokens.nested(() => tokens.name("the name of a message server or a variable"), 2 * length);
      value = tokens.sees("(")
        ? parseCall(tokens, first, value, member)
        : { kind: "member", object: value, member, span: tokens.since(first) };
    } else if (tokens.takes("[")) {
      const index = tokens.nested(() => parseExpression(tokens), length);
      tokens.expect("]");
      value = { kind: "index", array: value, index, span: tokens.since(first) };
    } else if (tokens.takes("++") || tokens.takes("--"))
      return { kind: "step", operator: text.slice(1), target: value, prefix: false, span: tokens.since(first) };
    else return value;
  }
}

function parseCall(tokens: Tokens, first: Token, receiver: Expression | undefined, callee: Name): Expression {
  tokens.expect("(");
  const operands = parseOperands(tokens);
  const times: Partial<Record<string, Expression>> = {};
  while (tokens.sees("after", "(") || tokens.sees("deadline", "(")) {
    if (times[tokens.peek().text]) tokens.fail(`this send has its \`${tokens.peek().text}\` already`);
    const { text } = tokens.next();
    tokens.next();
    times[text] = parseExpression(tokens);
    tokens.expect(")");
  }
  const { after, deadline } = times;
  return { kind: "call", receiver, callee, operands, after, deadline, span: tokens.since(first) };
}

function parsePrimary(tokens: Tokens): Expression {
  const first = tokens.peek();
  const { kind, text } = first;
  const span = tokens.spanOf(first);
  if (tokens.seesName() || text === "self" || text === "super") {
    tokens.next();
    return tokens.sees("(")
      ? parseCall(tokens, first, undefined, { name: text, span })
      : { kind: "name", name: text, span };
  }
  if (kind === "number") return parseNumber(tokens);
  if (kind === "string" || kind === "character") {
    const value = unescaped(tokens.next().text.slice(1, -1));
    return kind === "string"
      ? { kind: "literal", value, span }
      : { kind: "number", type: "char", value: (value.charCodeAt(0) << 24) >> 24, span };
  }
  if (tokens.takes("true") || tokens.takes("false") || tokens.takes("null"))
    return { kind: "literal", value: text === "null" ? null : text === "true", span };
  if (tokens.takes("new"))
    return { kind: "new", ...parseInstantiation(tokens, tokens.name("a class")), span: tokens.since(first) };
  if (tokens.takes("?")) return parseChoice(tokens, first);
  if (!tokens.takes("(")) tokens.expected("an expression");
  const inner = parseExpression(tokens);
  tokens.expect(")");
  return inner;
}

function parseChoice(tokens: Tokens, first: Token): Expression {
  tokens.expect("(", "and the values to choose from");
  const texts: string[] = [];
  const choices = tokens.list(")", () => {
    const start = tokens.peek();
    const choice = parseExpression(tokens);
    if (tokens.sees(":")) tokens.fail(refusal(PROBABILISTIC, "this choice has probabilities"), first);
    texts.push(tokens.textSince(start));
    return choice;
  });
  if (choices.length < 2) tokens.fail("a choice needs at least two values", first);
  return { kind: "choice", choices, texts, span: tokens.since(first) };
}

function parseNumber(tokens: Tokens): Expression {
  const negated = tokens.peek(-1).text === "-";
  const token = tokens.next();
  const [text, span] = [token.text.replaceAll("_", "").toLowerCase(), tokens.spanOf(token)];
  if (!/^0[xb]/.test(text) && /[.efd]/.test(text)) {
    const value = Number.parseFloat(text);
    return text.endsWith("f")
      ? { kind: "number", type: "float", value: Math.fround(value), span }
      : { kind: "number", type: "double", value, span };
  }
  const value = Number(text.replace(/l$/, "").replace(/^0(?=\d)/, "0o"));
  const limit = text.startsWith("0") ? 2 ** 32 - 1 : 2 ** 31 - (negated ? 0 : 1);
  if (!(value <= limit))
    tokens.fail(`${token.text} ${Number.isNaN(value) ? "is no number" : "is too large for an int"}`, token);
  return { kind: "number", type: "int", value: value | 0, span };
}

function unescaped(text: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|[0-7]{1,3}|.)/g, (_, code: string) => {
    if (code.length === 5) return String.fromCharCode(Number.parseInt(code.slice(1), 16));
    return /^[0-7]/.test(code) ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code);
  });
}
