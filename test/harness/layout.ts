/** Finds what goes against the layout of `src/` and `test/`, which docs/architecture.md describes. */
import path from "node:path/posix";
import { ts } from "ts-morph";

/** Each may import only from those before it. */
const ORDER =
  "support ir mailboxes model flow eval libraries frontends search rules report driver cli lsp index.ts".split(" ");

/** The imports that the order alone would allow, and that are refused all the same. */
const FORBIDDEN: Record<string, string[]> = {
  search: ["ir", "flow", "eval", "libraries", "frontends"],
  "eval/heap": ["eval/isolated"],
  "eval/isolated": ["eval/heap"],
  "libraries/jvm": ["libraries/akka"],
  rules: ["eval", "libraries", "frontends"],
  report: ["eval", "libraries", "frontends"],
};

/** These state facts, and leave it to `rules/` which finding a fact is. */
const WITHOUT_RULES = ["eval", "libraries", "frontends", "flow", "search"];

/** These share one vocabulary, so the name of a type has one meaning in all of them. */
const ONE_VOCABULARY = ["mailboxes", "model", "eval", "search", "rules"];
const EXPORTED_TYPE = /^export (?:declare |abstract |const )*(?:class|interface|type|enum) ([\w$]+)/gm;

/** The folders of `test/` that mirror none of `src/`. */
const OWN_TEST_FOLDERS = ["harness", "browser", "install", "pekko"];

/** The text of each file, by its path from `src/`. */
export type Tree = Record<string, string>;

interface Code {
  imports: string[];
  /** The strings, the parts of templates, and the patterns. */
  texts: string[];
  names: string[];
}

const isIn = (folder: string, file: string) => `${file}/`.startsWith(`${folder}/`);
const topOf = (file: string) => file.split("/")[0];

/** Comments are no code. A file that is not TypeScript, such as a model in Scala, gives only its quoted texts. */
function codeOf(file: string, text: string): Code {
  const code: Code = { imports: [], texts: [], names: [] };
  if (!/\.[cm]?[jt]s$/.test(file)) return { ...code, texts: [...text.matchAll(/"(.*?)"/g)].map(([, one]) => one) };
  const visit = (node: ts.Node) => {
    const specifier = specifierOf(node);
    if (specifier && ts.isStringLiteralLike(specifier)) code.imports.push(specifier.text);
    if (ts.isMemberName(node)) code.names.push(node.text);
    else if (ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) code.texts.push(node.text);
    ts.forEachChild(node, visit);
  };
  const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  visit(ts.createSourceFile(file, text, options));
  return { ...code, texts: code.texts.filter((one) => !code.imports.includes(one)) };
}

function specifierOf(node: ts.Node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) return node.argument.literal;
  if (ts.isExternalModuleReference(node)) return node.expression;
  return ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword && node.arguments[0];
}

function mayImport(file: string, target: string) {
  const rank = ORDER.indexOf(topOf(target));
  const isForbidden = Object.entries(FORBIDDEN).some(
    ([from, targets]) => isIn(from, file) && targets.some((folder) => isIn(folder, target)),
  );
  return rank >= 0 && rank <= ORDER.indexOf(topOf(file)) && !isForbidden;
}

/** An id without a hyphen is a plain word too, which a message may use. */
function hasId(text: string, id: string) {
  return id.includes("-") ? text.includes(id) && text.split(/[^\w-]+/).includes(id) : text === id;
}

export function sourceViolations(tree: Tree, ruleIds: readonly string[]): string[] {
  return Object.entries(tree).flatMap(([file, text]) => {
    const top = topOf(file);
    if (!ORDER.includes(top)) return top === file ? `${file} lies loose` : `${file} is in an unknown folder`;
    // Parsing every file takes seconds. So a file is parsed only if it fails with all of its text taken for code.
    const paths = [...text.matchAll(/["'`](\.\.?\/[^"'`\n]*)/g)].map(([, specifier]) => specifier);
    const isSuspect = violationsIn(file, { imports: paths, texts: text.split(/["'`]/), names: [] }, ruleIds).length > 0;
    return isSuspect ? violationsIn(file, codeOf(file, text), ruleIds) : [];
  });
}

function violationsIn(file: string, { imports, texts, names }: Code, ruleIds: readonly string[]) {
  const top = topOf(file);
  const targets = imports
    .filter((specifier) => specifier.startsWith("."))
    .map((specifier) => path.join(path.dirname(file), specifier).replace(/\.js$/, ".ts"));
  const ids = WITHOUT_RULES.includes(top) ? ruleIds.filter((id) => texts.some((one) => hasId(one, id))) : [];
  const namesAkka = top === "eval" && [...imports, ...texts, ...names].some((word) => /akka/i.test(word));
  return [
    ...[...new Set(targets)].filter((target) => !mayImport(file, target)).map((target) => `${file} imports ${target}`),
    ...ids.map((id) => `${file} names the rule ${id}`),
    ...(namesAkka ? [`${file} names Akka`] : []),
  ];
}

export function ambiguousTypes(tree: Tree): string[] {
  const exporters = new Map<string, Set<string>>();
  for (const [file, text] of Object.entries(tree).filter(([file]) => ONE_VOCABULARY.includes(topOf(file))))
    for (const [, name] of text.matchAll(EXPORTED_TYPE)) exporters.set(name, new Set(exporters.get(name)).add(file));
  return [...exporters].flatMap(([name, files]) => (files.size > 1 ? `${name} is in ${[...files].join(" and ")}` : []));
}

/** The folders, at any depth, that hold tests and have no twin among those of the source. */
export function unmirroredFolders(testFiles: readonly string[], sourceFiles: readonly string[]): string[] {
  return [...new Set(testFiles.map((file) => path.dirname(file)))].filter(
    (folder) =>
      folder !== "." && !OWN_TEST_FOLDERS.includes(topOf(folder)) && !sourceFiles.some((file) => isIn(folder, file)),
  );
}
