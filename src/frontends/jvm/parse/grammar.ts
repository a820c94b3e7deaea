/** The only module that talks to tree-sitter. */
import { readFileSync } from "node:fs";
import type * as TreeSitter from "web-tree-sitter";
import type { Language } from "../../../ir/jvm/syntax.js";
import { loadNow } from "../../../support/package.js";
import { assetPath } from "../assets.js";

/** A node of the grammar's tree as plain data, since each question to a real one is a call into WebAssembly. */
export interface Node {
  readonly type: string;
  readonly isNamed: boolean;
  readonly field: string | undefined;
  readonly start: number;
  readonly end: number;
  readonly children: Node[];
}

/**
 * Gives nothing for a text with an error. It stops at the first, since tree-sitter's recovery may move good code to
 * another place, may take quadratic time, and may overflow a stack that nothing guards.
 */
export type Grammar = (text: string) => Node | undefined;

/** Tree-sitter reports progress once in a hundred steps, and a valid text takes a few steps for each character. */
const REPORTS = { base: 2000, perCharacter: 0.1 };

let runtime: Promise<void> | undefined;

export async function loadGrammar(name: Language): Promise<Grammar> {
  const { Parser, Language } = loadNow<typeof TreeSitter>("web-tree-sitter");
  runtime ??= Parser.init();
  await runtime;
  const language = await Language.load(readFileSync(assetPath("grammars", `tree-sitter-${name}.wasm`)));
  const parser = new Parser().setLanguage(language);
  const named = language.types.map((_, id) => language.nodeTypeIsNamed(id));
  return (text) => {
    let reports = REPORTS.base + REPORTS.perCharacter * text.length;
    const tree = parser.parse(text, null, { progressCallback: ({ hasError }) => hasError || --reports < 0 });
    if (!tree) {
      parser.reset();
      return undefined;
    }
    const cursor = tree.walk();
    try {
      if (tree.rootNode.hasError) return undefined;
      return copy(cursor, () => {
        const id = cursor.nodeTypeId;
        const type = language.types[id] ?? "";
        const field = language.fields[cursor.currentFieldId] ?? undefined;
        return {
          type,
          isNamed: named[id] ?? true,
          field,
          start: cursor.startIndex,
          end: cursor.endIndex,
          children: [],
        };
      });
    } finally {
      cursor.delete();
      tree.delete();
    }
  };
}

/** Without recursion, since the tree is as deep as the longest chain of operators. */
function copy(cursor: TreeSitter.TreeCursor, current: () => Node): Node {
  const root = current();
  const parents: Node[] = [];
  for (let node = root; ; ) {
    if (node.isNamed && cursor.gotoFirstChild()) parents.push(node);
    else {
      while (!cursor.gotoNextSibling()) {
        if (!cursor.gotoParent()) return root;
        parents.pop();
      }
    }
    node = current();
    if (!node.type.endsWith("comment")) parents.at(-1)?.children.push(node);
  }
}

export function namedChildren(node: Node | undefined): Node[] {
  return node?.children.filter((child) => child.isNamed) ?? [];
}

export function field(node: Node, name: string): Node | undefined {
  return node.children.find((child) => child.field === name);
}

export function fields(node: Node, name: string): Node[] {
  return node.children.filter((child) => child.field === name && child.isNamed);
}

export function childOfType(node: Node | undefined, type: string): Node | undefined {
  return node?.children.find((child) => child.type === type);
}
