import type { Expression, TypeSyntax } from "../../../ir/jvm/syntax.js";
import type { Location } from "../../../support/location.js";
import { locator, type Source } from "../../../support/source.js";

/** Offsets into the source. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** The deepest tree that is made, so that whatever walks it may recurse. */
export const MAX_DEPTH = 400;

class Unreadable extends Error {}

/** One for all, since nobody sees its stack. */
const UNREADABLE = new Unreadable();

/** Gives up the innermost `attempt`. */
export function unreadable(): never {
  throw UNREADABLE;
}

export function required<T>(part: T | undefined): T {
  return part ?? unreadable();
}

export function scalaType(name: string, args: readonly TypeSyntax[] = []): TypeSyntax {
  return { path: ["_root_", "scala", name], args };
}

/** The state of reading one file. */
export class Reading {
  readonly unparsed: Location[] = [];
  private readonly locate: (start: number, end: number) => Location;
  private depth = 0;

  constructor(readonly source: Source) {
    this.locate = locator(source);
  }

  span(first: Range, last: Range = first): Location {
    const start = Math.min(first.start, this.source.text.length);
    // A part that is missing ends before it starts.
    return this.locate(start, Math.max(start, Math.min(last.end, this.source.text.length)));
  }

  text({ start, end }: Range): string {
    return this.source.text.slice(start, end);
  }

  /** Reads a part that will lie so many levels further down in the tree. */
  nested<T>(levels: number, read: () => T): T {
    this.depth += levels;
    if (this.depth > MAX_DEPTH) unreadable();
    const result = read();
    this.depth -= levels;
    return result;
  }

  /** If `read` gives up, what it has reported is taken back, and `otherwise` reports the whole. */
  attempt<T>(read: () => T, otherwise: () => T): T {
    const { depth } = this;
    const reported = this.unparsed.length;
    try {
      return read();
    } catch (error) {
      if (error !== UNREADABLE) throw error;
      this.depth = depth;
      this.unparsed.length = reported;
      return otherwise();
    }
  }

  /** Reports a part as unparsed. Its names are all its words, which errs on the safe side in strings and comments. */
  skip(range: Range): Expression & { kind: "unparsed" } {
    const span = this.span(range);
    this.unparsed.push(span);
    const names = new Set(this.text(range).match(/[\p{L}_][\p{L}\p{N}_]*/gu));
    for (const [name] of this.text(range).matchAll(/[\p{L}_$][\p{L}\p{N}_$]*|(?<=`)[^`\s][^`\r\n]*(?=`)/gu))
      names.add(name);
    return { kind: "unparsed", span, names: [...names] };
  }
}
