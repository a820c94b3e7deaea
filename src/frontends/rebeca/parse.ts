import type { Source } from "../../support/source.js";
import { parseAnnotations, parseExpression, parseInstantiation, parseType } from "./parse-expressions.js";
import { parseBlock, parseDeclarations } from "./parse-statements.js";
import type { ClassSyntax, Declaration, Instance, Member, ModelSyntax, Name, PropertySyntax } from "./syntax.js";
import { Tokens } from "./tokens.js";

export function parseModel(source: Source): ModelSyntax {
  const tokens: Tokens = new Tokens(source);
  const constants: Declaration[] = [];
  const classes: ClassSyntax[] = [];
  for (parseAnnotations(tokens); !tokens.sees("main"); parseAnnotations(tokens)) {
    if (tokens.peek().kind === "end") tokens.fail("the model has no `main`");
    if (tokens.takes("env")) constants.push(...parseDeclarations(tokens));
    else classes.push(parseClass(tokens));
  }
  const main = tokens.spanOf(tokens.next());
  const instances = tokens.braced(() => parseInstance(tokens));
  if (tokens.peek().kind !== "end") tokens.expected("the end of the file after `main`");
  return { constants, classes, main, instances };
}

export function parseProperties(source: Source): PropertySyntax {
  const tokens: Tokens = new Tokens(source);
  const blocks: PropertySyntax = { define: [], Assertion: [], LTL: [], TCTL: [] };
  tokens.expect("property");
  tokens.braced(() => {
    const block = (["define", "Assertion", "LTL", "TCTL"] as const).find((word) => tokens.takes(word));
    if (!block) tokens.expected("`define`, `Assertion`, `LTL` or `TCTL`");
    tokens.braced(() => {
      const name = tokens.name("a name");
      tokens.expect(block === "define" ? "=" : ":");
      blocks[block].push({ ...name, value: parseExpression(tokens) });
      tokens.expect(";");
    });
  });
  if (tokens.peek().kind !== "end") tokens.expected("the end of the file");
  return blocks;
}

function parseClass(tokens: Tokens): ClassSyntax {
  const kind = tokens.takes("interface") ? "interface" : tokens.takes("abstract") ? "abstract class" : "class";
  if (kind !== "interface" && !tokens.takes("reactiveclass"))
    tokens.expected(kind === "class" ? "`reactiveclass`, `interface`, `env` or `main`" : "`reactiveclass`");
  const name = tokens.name("the name of a class");
  const parent = kind !== "interface" && tokens.takes("extends") ? tokens.name("a class") : undefined;
  const interfaces: Name[] = [];
  if (tokens.takes(kind === "interface" ? "extends" : "implements")) {
    do interfaces.push(tokens.name("an interface"));
    while (tokens.takes(","));
  }
  if (kind !== "interface") tokens.expect("(", "and the size of the queue");
  if (kind !== "interface" && tokens.sees(")")) tokens.expected("the size of the queue");
  const queueSize = kind === "interface" ? undefined : parseExpression(tokens);
  if (queueSize) tokens.expect(")");
  const syntax: ClassSyntax = { ...name, kind, parent, interfaces, queueSize, known: [], state: [], members: [] };
  tokens.braced(() => {
    if (kind === "interface") {
      parseAnnotations(tokens);
      if (!tokens.sees("msgsrv")) tokens.expected("`msgsrv`");
    }
    const fields = tokens.takes("knownrebecs") ? syntax.known : tokens.takes("statevars") && syntax.state;
    if (fields) fields.push(...tokens.braced(() => parseDeclarations(tokens)).flat());
    else syntax.members.push(parseMember(tokens, syntax));
  });
  return syntax;
}

function parseMember(tokens: Tokens, owner: ClassSyntax): Member {
  const annotations = parseAnnotations(tokens);
  const isAbstract = tokens.takes("abstract") || owner.kind === "interface";
  if ((!tokens.seesName() && !tokens.sees("msgsrv")) || tokens.peek(1).text === "{")
    tokens.expected(`\`knownrebecs\`, \`statevars\`, \`msgsrv\`, a method or the \`}\` of ${owner.name}`);
  const kind = tokens.takes("msgsrv") ? "msgsrv" : tokens.peek(1).text === "(" ? "constructor" : "method";
  if (kind === "constructor" && !tokens.sees(owner.name))
    tokens.fail(
      `${tokens.peek().text} needs \`msgsrv\` or a type before it, since a constructor would be named ${owner.name}`,
    );
  const result = kind === "method" ? parseType(tokens) : undefined;
  const name = tokens.name(`the name of a ${kind === "msgsrv" ? "message server" : kind}`);
  tokens.expect("(", "and the parameters");
  const parameters = tokens.list(")", () => ({ type: parseType(tokens), ...tokens.name("the name of a parameter") }));
  if (isAbstract) tokens.expect(";", "since what is abstract has no body");
  return { ...name, kind, annotations, result, parameters, body: isAbstract ? undefined : parseBlock(tokens) };
}

function parseInstance(tokens: Tokens): Instance {
  const annotations = parseAnnotations(tokens);
  const first = tokens.peek();
  const type = tokens.name("a class");
  const { name } = tokens.name("the name of a rebec");
  const instance = { name, annotations, ...parseInstantiation(tokens, type), span: tokens.since(first) };
  tokens.expect(";");
  return instance;
}
