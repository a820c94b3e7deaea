import type { Member } from "../../../../ir/jvm/syntax.js";
import { compareLocations } from "../../../../support/location.js";
import type { Source } from "../../../../support/source.js";
import type { Grammar, Node } from "../grammar.js";
import { type Range, Reading, unreadable } from "../reading.js";

export type Container = Range & { readonly type: string };

export class JavaReading extends Reading {
  private readonly removed: Range[];

  /** The paths of the file's imports. That of a wildcard ends in `*`. */
  readonly imports: (readonly string[])[] = [];
  readonly usesLombok: boolean;

  constructor(
    source: Source,
    removed: readonly Range[],
    readonly grammar: Grammar,
  ) {
    super(source);
    this.usesLombok = /(import\s+|@)lombok\./.test(source.text);
    this.removed = removed.toSorted((a, b) => a.start - b.start);
  }

  /** Reads the statements or members of a container. Each that cannot be read leaves an `unparsed` one in its place. */
  each(nodes: readonly Node[], container: Container, read: (node: Node) => Member[]): Member[] {
    const members = nodes.flatMap((node) => {
      if (!node.isNamed) return [];
      const readWhole = (): Member[] => {
        const result = this.nested(1, () => read(node));
        return this.takeRemoved(node).length > 0 ? unreadable() : result;
      };
      return this.attempt(readWhole, () => {
        this.takeRemoved(node);
        return [this.skip(node)];
      });
    });
    for (const range of this.takeRemoved(container)) {
      if (/^(case|default)\b/.test(this.text(range)) && container.type === "switch_block_statement_group") unreadable();
      const skipped = this.skip(range);
      const after = members.findIndex(({ span }) => compareLocations(span, skipped.span) > 0);
      members.splice(after < 0 ? members.length : after, 0, skipped);
    }
    return members;
  }

  /** Those in this range that no container further in has answered for. */
  private takeRemoved({ start, end }: Range): Range[] {
    if (this.removed.length === 0) return [];
    const first = firstFrom(this.removed, start);
    return this.removed.splice(first, firstFrom(this.removed, end) - first);
  }
}

function firstFrom(ranges: readonly Range[], offset: number): number {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((ranges[middle]?.start ?? 0) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The names in a qualified name, without any annotations and type arguments among them. */
export function pathOf(reading: Reading, node: Node): string[] {
  if (node.type === "identifier" || node.type === "type_identifier") return reading.text(node).split(".");
  if (node.type === "type_arguments" || node.type.endsWith("annotation")) return [];
  const path: string[] = [];
  const pending = [...node.children];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (/^(scoped_|generic_type|field_access)/.test(next.type)) pending.push(...next.children);
    else path.push(...pathOf(reading, next).reverse());
  }
  return path.reverse();
}
