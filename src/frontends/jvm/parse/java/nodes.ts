import type { Source } from "../../../../source.js";
import type { Member } from "../../syntax.js";
import type { Node } from "../grammar.js";
import { type Range, Reading, unreadable } from "../reading.js";

/** These answer for the errors among their own children. */
const CONTAINERS = new Set(["block", "constructor_body", "class_body", "interface_body", "enum_body_declarations"]);

export class JavaReading extends Reading {
  private readonly removed: Set<Range>;

  constructor(
    source: Source,
    private readonly hasError: boolean,
    removed: readonly Range[],
  ) {
    super(source);
    this.removed = new Set(removed);
  }

  /** Whether it has an error outside the blocks and bodies in it. */
  isDamaged(node: Node): boolean {
    const pending = this.hasError ? [node] : [];
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (next.type === "ERROR" || next.type === "MISSING") return true;
      if (!CONTAINERS.has(next.type)) for (const child of next.children) pending.push(child);
    }
    return false;
  }

  /** Reads the statements or members of a container. Each that cannot be read leaves an `unparsed` one in its place. */
  each(nodes: readonly Node[], container: Range, read: (node: Node) => Member[]): Member[] {
    const members = nodes.flatMap((node) => {
      if (!node.isNamed && node.type !== "MISSING") return [];
      return this.attempt(
        () => (this.isDamaged(node) ? unreadable() : this.nested(1, () => read(node))),
        () => [this.skip(node)],
      );
    });
    for (const range of this.removed) {
      if (range.start < container.start || range.end > container.end) continue;
      this.removed.delete(range);
      const skipped = this.skip(range);
      const after = members.findIndex(({ span }) => span.line > skipped.span.line);
      members.splice(after < 0 ? members.length : after, 0, skipped);
    }
    return members;
  }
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
