import { parseAnnotations, parseExpression, parseInitializer, parseType } from "./parse-expressions.js";
import type { Case, Declaration, Expression, Statement } from "./syntax.js";
import type { Tokens } from "./tokens.js";

/** `type a, b = value;` */
export function parseDeclarations(tokens: Tokens): Declaration[] {
  parseAnnotations(tokens);
  const type = parseType(tokens);
  if (tokens.sees(";")) tokens.expected("the name of a variable");
  return tokens.list(";", () => {
    const name = tokens.name("the name of a variable");
    if (tokens.sees("["))
      tokens.fail(`the length of an array goes with its type, as in \`${type.name}[4] ${name.name}\``);
    return { ...name, type, value: tokens.takes("=") ? parseInitializer(tokens) : undefined };
  });
}

export function parseBlock(tokens: Tokens): Statement[] {
  return tokens.braced(() => parseStatement(tokens));
}

function parseStatement(tokens: Tokens): Statement {
  parseAnnotations(tokens);
  const span = tokens.spanOf(tokens.peek());
  const inner = (): Statement => tokens.nested(() => parseStatement(tokens), 2);
  if (tokens.sees("{")) return { kind: "block", body: tokens.nested(() => parseBlock(tokens)), span };
  if (tokens.takes(";")) return { kind: "block", body: [], span };
  if (tokens.takes("if")) {
    const [test, consequent] = [parseCondition(tokens), inner()];
    return { kind: "if", test, consequent, alternative: tokens.takes("else") ? inner() : undefined, span };
  }
  if (tokens.takes("while"))
    return { kind: "loop", start: [], test: parseCondition(tokens), update: [], body: inner(), span };
  if (tokens.takes("for")) {
    tokens.expect("(");
    const start = seesDeclaration(tokens)
      ? [parseSimple(tokens)]
      : tokens.list(";", () => statementOf(parseExpression(tokens)));
    const test = tokens.sees(";") ? undefined : parseExpression(tokens);
    tokens.expect(";");
    return { kind: "loop", start, test, update: tokens.list(")", () => parseExpression(tokens)), body: inner(), span };
  }
  if (tokens.takes("switch"))
    return { kind: "switch", subject: parseCondition(tokens), cases: parseCases(tokens), span };
  const word = (["break", "continue", "return"] as const).find((keyword) => tokens.takes(keyword));
  if (!word) return parseSimple(tokens);
  const value = word === "return" && !tokens.sees(";") ? parseExpression(tokens) : undefined;
  tokens.expect(";");
  return word === "return" ? { kind: word, value, span } : { kind: word, span };
}

function statementOf(expression: Expression): Statement {
  return { kind: "expression", expression, span: expression.span };
}

function parseSimple(tokens: Tokens): Statement {
  const span = tokens.spanOf(tokens.peek());
  if (seesDeclaration(tokens)) return { kind: "declare", variables: parseDeclarations(tokens), span };
  const expression = parseExpression(tokens);
  tokens.expect(";");
  return statementOf(expression);
}

function seesDeclaration(tokens: Tokens): boolean {
  if (!tokens.seesName()) return false;
  let ahead = tokens.peek(1).text === "<" && tokens.peek(3).text === ">" ? 4 : 1;
  for (let open = 0; open > 0 || tokens.peek(ahead).text === "["; ahead++) {
    const { kind, text } = tokens.peek(ahead);
    if (kind === "end") return false;
    open += text === "[" ? 1 : text === "]" ? -1 : 0;
  }
  return tokens.peek(ahead).kind === "name" && tokens.peek(ahead).text !== "instanceof";
}

function parseCondition(tokens: Tokens): Expression {
  tokens.expect("(");
  const test = parseExpression(tokens);
  tokens.expect(")");
  return test;
}

function parseCases(tokens: Tokens): Case[] {
  const cases: Case[] = [];
  tokens.braced(() => {
    parseAnnotations(tokens);
    const first = tokens.peek();
    if (tokens.takes("case") || tokens.takes("default")) {
      const label = first.text === "case" ? tokens.nested(() => parseExpression(tokens), cases.length >> 1) : undefined;
      cases.push({ label, body: [], span: tokens.since(first) });
      tokens.expect(":");
    } else {
      const { body } = cases.at(-1) ?? tokens.expected("`case` or `default`");
      // Each case is a block around those before it.
      body.push(tokens.nested(() => parseStatement(tokens), 2 + (cases.length >> 1)));
    }
  });
  return cases;
}
