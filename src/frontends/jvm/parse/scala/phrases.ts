/**
 * The grammar reads one expression or type at a time, as a shape in which every name is `x` and all brackets are
 * empty. An error so stays in its phrase, and the few thousand shapes of a large project are each parsed once.
 */

import type { Parameter } from "../../../../ir/jvm/syntax.js";
import type { Source } from "../../../../support/source.js";
import { type Grammar, type Node, namedChildren } from "../grammar.js";
import { MAX_DEPTH, type Range, Reading, required, unreadable } from "../reading.js";
import type { Piece, Pieces } from "./pieces.js";

/** What the grammar sees as one word. */
export interface Unit extends Range {
  readonly shape: string;
  readonly pieces: Pieces;
}

/** Each word is padded to this, so that an offset tells which one it is. */
const WIDTH = 8;
const MAX_SHAPES = 50_000;

export type Shapes = (words: readonly string[]) => Node | undefined;

export function shapesOf(grammar: Grammar): Shapes {
  const known = new Map<string, Node | undefined>();
  return (words) => {
    const shape = words.join(" ");
    if (known.has(shape)) return known.get(shape);
    if (known.size >= MAX_SHAPES) known.clear();
    const tree = grammar(words.map((word) => word.padEnd(WIDTH)).join(""));
    const [definition, ...more] = namedChildren(tree);
    const node = more.length === 0 ? namedChildren(definition).at(-1) : undefined;
    known.set(shape, node);
    return node;
  };
}

/** The depth that a part counts as if it stands in the tree several times, so that its copies cannot multiply far. */
export const COPIED = MAX_DEPTH / 4;

export class ScalaReading extends Reading {
  /** The underscores that the expression now being read has met. */
  placeholders: Parameter[] = [];
  private names = 0;

  constructor(
    source: Source,
    readonly shapes: Shapes,
  ) {
    super(source);
  }

  /** A name that no program can write, not even in backquotes. */
  freshName(): string {
    return `\`${++this.names}`;
  }
}

export class Phrase {
  readonly root: Node;

  constructor(
    readonly reading: ScalaReading,
    sort: "val" | "type",
    private readonly units: readonly Unit[],
  ) {
    if (units.length === 0 || units.length > 3 * MAX_DEPTH) unreadable();
    this.root = required(reading.shapes([`${sort} x=`, ...units.map((unit) => unit.shape)]));
  }

  first(node: Node): Unit {
    return required(this.units[Math.floor(node.start / WIDTH) - 1]);
  }

  last(node: Node): Unit {
    return required(this.units[Math.floor((node.end - 1) / WIDTH) - 1]);
  }

  within(node: Node): Unit[] {
    return this.units.slice(Math.floor(node.start / WIDTH) - 1, Math.floor((node.end - 1) / WIDTH));
  }

  piece(node: Node): Piece {
    return required(this.first(node).pieces[0]);
  }

  range(node: Node): Range {
    return { start: this.first(node).start, end: this.last(node).end };
  }
}
