/** "line:column", both counted from 1. */
export type Position = string;

export type Datum =
  | { kind: "list"; at: Position; items: Datum[] }
  | { kind: "symbol"; at: Position; name: string }
  | { kind: "literal"; at: Position; value: number | boolean | string };

/** The program is outside the oracle's subset. That is a defect of the test, never a fault of the program. */
export class Unsupported extends Error {}

const TOKEN = /\s+|;.*|[()[\]']|"(?:\\.|[^"\\])*"|[^\s()[\]';"]+|"/g;

function tokenize(text: string) {
  const tokens: { word: string; at: Position }[] = [];
  let line = 1;
  let column = 1;
  for (const [word] of text.matchAll(TOKEN)) {
    if (!/^[\s;]/.test(word)) tokens.push({ word, at: `${line}:${column}` });
    const lastBreak = word.lastIndexOf("\n");
    line += word.split("\n").length - 1;
    column = lastBreak < 0 ? column + word.length : word.length - lastBreak;
  }
  return tokens;
}

function atom(word: string, at: Position): Datum {
  if (word === ")" || word === "]" || word === '"') throw new Unsupported(`stray ${word} at ${at}`);
  if (word === "#t" || word === "#f") return { kind: "literal", at, value: word === "#t" };
  if (/^[+-]?\d+$/.test(word)) return { kind: "literal", at, value: Number(word) };
  if (word.startsWith('"')) return { kind: "literal", at, value: word.slice(1, -1) };
  return { kind: "symbol", at, name: word };
}

export function read(text: string): Datum[] {
  const tokens = tokenize(text);

  function datum(): Datum {
    const token = tokens.shift();
    if (!token) throw new Unsupported("the text ends inside a form");
    const { word, at } = token;
    if (word === "'") return { kind: "list", at, items: [atom("quote", at), datum()] };
    if (word !== "(" && word !== "[") return atom(word, at);
    const items: Datum[] = [];
    while (tokens[0]?.word !== (word === "(" ? ")" : "]")) items.push(datum());
    tokens.shift();
    return { kind: "list", at, items };
  }

  const forms: Datum[] = [];
  while (tokens.length > 0) forms.push(datum());
  return forms;
}
